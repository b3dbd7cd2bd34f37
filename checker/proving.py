"""A prover proposes, and the kernel decides."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from flint import fmpz

from checker.deadline import Deadline
from checker.kernel import proofs
from checker.kernel.effort import spending
from checker.kernel.errors import Rejected, require
from checker.kernel.points.every_system import has_to_choose
from checker.kernel.points.exhaustion import admits
from checker.lemma import Lemma
from checker.provers import method_module
from checker.provers.domain import Domain
from checker.provers.task import Declined, Proof, Task
from checker.provers.z3_calls import is_unsatisfiable
from checker.search import exhaustion
from checker.search.narrowing import admitted_point
from checker.search.sweep import Limits, Sweep
from checker.witness.confirm import confirm_false
from theorems import syntax as s
from theorems.statement import Statement

EFFORT_FOR_A_WITNESS = 10_000
"""It may have been found at any effort, and confirming it searches for nothing."""
NO_POINT = "its scope holds no admitted point"


def theorem(
    statement: Statement,
    certificate: proofs.Certificate,
    lemmas: Sequence[Lemma] = (),
    is_exhausted: Callable[[Statement, proofs.Certificate], bool] = exhaustion.is_exhausted,
) -> proofs.Theorem:
    """Raise `Rejected` unless the kernel accepts the certificate."""
    statements = (lemma.statement for lemma in lemmas)
    return proofs.check(statement, certificate, statements, is_unsatisfiable, is_exhausted)


def confirm_point(statement: Statement, point: Mapping[str, str], limits: Limits) -> None:
    """Raise `Rejected` unless the point shows that a proof within these limits says something."""
    integers = {name: int(fmpz(point[name])) for name in statement.integers}
    require(all(low <= integers[x] <= high for x, (low, high) in limits.items()), NO_POINT)
    require(not has_to_choose(statement) or integers["n"] >= 1, NO_POINT)
    # The kernel goes first, since it needs no sympy for a prime or an irrational value.
    if not admits(statement, [*integers.values()]):
        with spending(EFFORT_FOR_A_WITNESS):
            confirm_false(replace(statement, body=s.Truth(False)), point)


def with_a_point(proof: Proof, domain: Domain, deadline: Deadline) -> Proof | None:
    """None if the search finds no admitted point within the proof's limits."""
    if (point := admitted_point(domain, proof.limits, deadline)) is None:
        return None
    return replace(proof, certificate={**proof.certificate, "point": point})


def _accepted(proposed: Proof, task: Task) -> Proof:
    """What a proof covers, rests on and trusts is the kernel's word, and never the prover's."""
    checked = theorem(task.statement, proposed.certificate, task.lemmas)
    offered = {x.statement.content_hash: x.ref for x in task.lemmas if checked.lemmas}
    lemmas = tuple(offered[x] for x in checked.lemmas)
    parts = (checked.certificate, lemmas, checked.limits, checked)
    return Proof(proposed.method, proposed.outline, *parts)


def prove(method: str, task: Task) -> Proof | Declined:
    outcome: Proof | Declined = method_module(method).prove(task)
    try:
        if isinstance(outcome, Proof):
            return _accepted(outcome, task)
        return replace(outcome, partial=outcome.partial and _accepted(outcome.partial, task))
    except Rejected as rejected:
        return Declined(f"the kernel rejected a proof: {rejected}")


def exhausted(sweep: Sweep) -> Proof | Declined:
    """Where the kernel has to take the search's word, that has just been given."""
    try:
        certificate = exhaustion.certificate_for(sweep.domain, sweep.instances, sweep.queries)
        checked = theorem(sweep.statement, certificate, (), lambda *_: sweep.is_exhaustive)
    except Rejected as rejected:
        return Declined(f"the kernel rejected a proof: {rejected}")
    return exhaustion.proof_from(sweep, checked)
