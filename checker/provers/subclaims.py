"""The claims that a method leaves to the others, and the certificate that joins their proofs."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from checker.deadline import Deadline
from checker.kernel import proofs
from checker.kernel.errors import Rejected, Undefined, Unsupported
from checker.provers import method_module
from checker.provers.task import Proof, Task
from checker.provers.z3_calls import is_unsatisfiable
from theorems.statement import Statement


def first_proof(
    claim: Statement, methods: Iterable[str], deadline: Deadline
) -> proofs.Theorem | None:
    """One that covers the whole domain."""
    for name in methods:
        with suppress(Rejected, Undefined, Unsupported):
            outcome = method_module(name).prove(Task(claim, (), deadline))
            if isinstance(outcome, Proof):
                checked = proofs.check(claim, outcome.certificate, (), is_unsatisfiable)
                if not checked.limits:
                    return checked
    return None


def joined(kind: str, theorems: Sequence[proofs.Theorem], **choices: Any) -> dict[str, Any]:
    return {
        "kind": kind,
        "version": proofs.VERSION,
        **choices,
        "proofs": [x.certificate for x in theorems],
        "queries": list(dict.fromkeys(query for x in theorems for query in x.queries)),
    }
