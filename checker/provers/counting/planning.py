"""Chooses the argument for a claim that counts states, and proves the claims that it leaves."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from checker.kernel.counting import cutsets, states
from checker.kernel.counting.reduction import KIND, reduced_with
from checker.kernel.counting.scope import Scope
from checker.kernel.counting.states import WHOLE, WORKS, Combination
from checker.kernel.errors import OverBudget, Rejected
from checker.kernel.rules.goals import Step
from checker.kernel.terms.conflicts import Conflicts
from checker.provers.counting.branches import refuted
from checker.provers.counting.rays import shown
from checker.provers.elimination import Elimination
from checker.provers.session import Session
from checker.provers.steps import steps_in
from checker.provers.subclaims import first_proof, joined
from checker.provers.task import NO_BUDGET, NO_PROOF, Declined, Proof, Task
from theorems import syntax as s
from theorems.render import render
from theorems.signatures import SYSTEM_FUNCTIONS
from theorems.statement import Statement

_NAME = "counting states"
_OUTLINES = {
    "coefficients": "Cutset counts are the coefficients of polynomials that obey the system's"
    " recurrence. The claim is shown for all coefficients at once.",
    "weights": "R and I are written as sums of cutset counts, each weighed by its chance.",
    "states": "A state that breaks the condition would have a bit that is both set and clear.",
    "counts": "The states that are counted are described by whether the line works, so their"
    " number is 2^n times a reliability at p = 1/2.",
}
_METHODS_LEFT = ("all_k", "direct", "recurrence", "general")


def planned(task: Task, has_cutsets: bool) -> Proof | Declined:
    statement, found = task.statement, Elimination()
    try:
        plan = _plan(statement, has_cutsets, found, Session(task.deadline))
        if plan["by"] == "states" and not _has_instances(*plan["steps"]):
            # It is plain logic and empty ranges, which the algebraic methods take.
            return Declined()
        conflicts = Conflicts(found.derivations)
        claims = reduced_with(statement, plan, conflicts).claims
    except OverBudget:
        return Declined(NO_BUDGET)
    except Rejected as obstacle:
        return Declined(f"{_NAME}: {obstacle}")
    except RecursionError:
        return Declined(f"{_NAME}: the statement nests too deep")
    theorems, outline = [], [_OUTLINES[plan["by"]]]
    for claim in claims:
        if not (theorem := first_proof(claim, _METHODS_LEFT, task.deadline)):
            return Declined(f"{_NAME}: {NO_PROOF} of {render(claim.body)}")
        theorems.append(theorem)
        outline.append(f"It is proved that {render(claim.body)}.")
    plan["conflicts"] = conflicts.pruned()
    return Proof(_NAME, tuple(outline), joined(KIND, theorems, plan=plan))


def _has_instances(step: Step) -> bool:
    return any(x["rule"] == "instance" for x in steps_in(step))


def _plan(
    statement: Statement, has_cutsets: bool, found: Elimination, session: Session
) -> dict[str, Any]:
    calls = (x.name for x in statement.nodes() if isinstance(x, s.SystemCall))
    if has_cutsets and any(SYSTEM_FUNCTIONS[name].reads_p for name in calls):
        reduced_with(statement, {"by": "weights"}, found)
        return {"by": "weights"}
    if has_cutsets:
        goals = list(cutsets.goals_of(statement.body, Scope.of(statement, found)))
        return {"by": "coefficients", "steps": [shown(goal, session) for _, goal in goals]}
    if not (sums := states.counts_in(statement.body)):
        branch = states.counterexample(Scope.of(statement, found))
        return {"by": "states", "steps": [refuted(branch, session)]}
    scope = Scope.of(states.with_line(statement), found)
    events, steps = zip(*(_counted(fold, scope, session) for fold in sums), strict=True)
    return {"by": "counts", "events": list(events), "steps": list(steps)}


def _counted(fold: s.Fold, scope: Scope, session: Session) -> tuple[Combination, Step]:
    states.miscount(fold, {}, scope)
    for combination in _combinations(scope):
        with suppress(Rejected):
            return combination, refuted(states.miscount(fold, combination, scope)[0], session)
    raise Rejected("the states that are counted were not described by whether the line works")


def _combinations(scope: Scope) -> Iterator[Combination]:
    """The line works; it does after a repair; it does only then. And the opposite of each."""
    events = [{WORKS: 1}]
    for name in scope.statement.integers:
        events += [{name: 1}, {name: 1, WORKS: -1}] if name not in ("k", "n") else []
    yield from events
    yield from ({WHOLE: 1, **{name: -c for name, c in x.items()}} for x in events)
