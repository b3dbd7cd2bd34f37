"""A proof for all large k, joined to proofs for each smaller one.

On a line t*k long the first power of q^k decides a sign once k is a little above t. Below that the
cones do badly, and a recurrence for each k does well.
"""

from collections.abc import Iterator

from checker.kernel.cases.reduction import reduced
from checker.kernel.claims.definitions import Definitions
from checker.kernel.linear import Linear
from checker.kernel.proofs import VERSION
from checker.provers import method_module
from checker.provers.domain import Domain
from checker.provers.elimination import written_row
from checker.provers.task import Declined, Proof, Task
from theorems import syntax as s
from theorems.render import render
from theorems.statement import Statement

NAME = "cases"
_MARGIN = 2
_MOST_MULTIPLES = 12


def prove(task: Task) -> Proof | Declined:
    statement = task.statement
    if not statement.parameters or not (large := _large(statement)) or not task.survives_more():
        return Declined()
    plan = [written_row(large)]
    parts, certificates = reduced(statement, plan).claims, []
    for part, method in zip(parts, ("all_k", "recurrence"), strict=True):
        proof = method_module(method).prove(Task(part, (), task.deadline))
        if not isinstance(proof, Proof) or proof.limits:
            return Declined()
        certificates.append(proof.certificate)
    above, below = (render(part.given[-1]) for part in parts)
    outline = (
        f"Where {above}, induction along rays and closed forms prove it at once.",
        f"Where {below}, a linear recurrence proves it for each {statement.parameters[-1]}.",
    )
    # The parts are long, so they are checked just once, with the whole.
    choices = {"plan": plan, "proofs": certificates, "queries": certificates[0]["queries"]}
    return Proof(NAME, outline, {"kind": NAME, "version": VERSION, **choices})


def _large(statement: Statement) -> Linear | None:
    """A form that is at least 0 where k counts as large, if k has values on both sides."""
    definitions, k = Definitions(statement), statement.parameters[-1]
    if not (definitions.uses_line and definitions.is_translatable):
        return None
    ranges = Domain(statement).stated
    least, greatest = ranges.overall(k)
    if least is None or greatest is not None:
        return None
    multiples = {Linear((), 1): 1}
    for factor in _factors_of(k, statement):
        match factor:
            case s.Num(value) if value.denominator == 1:
                multiples[Linear((), int(value))] = int(value)
            case s.Var(name) if name in statement.integers:
                if (high := ranges.overall(name)[1]) is None:
                    return None
                multiples[Linear.variable(name)] = high
    multiple, most = max(multiples.items(), key=lambda item: item[1])
    if most > _MOST_MULTIPLES or least >= most + _MARGIN:
        return None
    return Linear.variable(k).plus(multiple, -1).shifted(-_MARGIN)


def _factors_of(k: str, statement: Statement) -> Iterator[s.Expr]:
    for node in statement.nodes():
        if isinstance(node, s.Arith) and node.op == "*" and s.Var(k) in (node.left, node.right):
            yield node.left if node.right == s.Var(k) else node.right
