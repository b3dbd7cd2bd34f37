"""The certificate for a finite domain."""

from collections.abc import Sequence
from contextlib import suppress
from math import prod
from typing import Any

from checker.deadline import Deadline
from checker.deciders import needs_several
from checker.kernel.effort import budget, current_effort, spending
from checker.kernel.errors import ENGINE_LIMITS, OverBudget, Rejected, Unsupported
from checker.kernel.points import exhaustion as kernel
from checker.kernel.points.relaxation import Relaxer
from checker.kernel.proofs import VERSION, Certificate, Theorem, by_exhaustion
from checker.provers.domain import Domain
from checker.provers.elimination import Projection
from checker.provers.task import Proof
from checker.search.narrowing import whole_sweep
from checker.search.sweep import Sweep
from theorems.admission import conditions_of, is_always_defined
from theorems.statement import Statement
from theorems.syntax import Infinity

_MAX_POINTS_UNSEARCHED, _MAX_RUNS_UNSEARCHED = 50_000_000, 100_000
"""The kernel does not take the small points first, so it may be slow to meet a failure."""
_HEAD_START, _SHARE_FOR_THE_KERNEL = 1 / 4, 1 / 2


def proof_from(sweep: Sweep, checked: Theorem) -> Proof:
    points = checked.certificate["points"]
    count = f"{points:,} integer point{'s' * (points != 1)}"
    step = f"The domain has {count}, each decided by {sweep.method}."
    return Proof(sweep.method, (step,), checked.certificate, checked=checked)


def certificate_for(domain: Domain, points: int, queries: Sequence[str] = ()) -> dict[str, Any]:
    if _is_for_the_kernel(domain):
        return _plan(domain.statement)[0] | {"points": points}
    certificate = {"kind": kernel.KIND, "version": VERSION, "points": points, "by": "search"}
    return certificate | {"effort": current_effort()} | ({"queries": queries} if queries else {})


def _is_for_the_kernel(domain: Domain) -> bool:
    statement = domain.statement
    has_tails = statement.series and any(isinstance(x, Infinity) for x in statement.nodes())
    return not (needs_several(statement) or domain.implied.given or has_tails)


def _plan(statement: Statement) -> tuple[dict[str, Any], int]:
    """A certificate but for its count, and the number of points that the kernel will try.

    It skips a condition that is linear in the last integer, and holds at both ends of every run.
    """
    table, point, size = Projection(), [0] * len(statement.integers), 0
    compiler = Relaxer(statement, point).compiler
    idle = {
        number: compiler.compile(part)
        for number, part in enumerate(conditions_of(statement.given) if point else ())
        if is_always_defined(part) and kernel.is_convex(statement, part)
    }
    for changed, values in kernel.runs(statement, table, point):
        compiler.forget(changed)
        size += values.stop - values.start
        for point[-1] in (values[0], values[-1]) if idle else ():
            try:
                idle = {number: holds for number, holds in idle.items() if holds(())}
            except Unsupported:
                idle = {}
    plan = {"kind": kernel.KIND, "version": VERSION, "multipliers": table.derivations}
    return plan | {"skipped": list(idle)}, size


def by_the_kernel_alone(sweep: Sweep, deadline: Deadline) -> Theorem | None:
    """The kernel would repeat a search of a finite domain, so it may as well go first.

    It gives way to the search at a point that fails or is too hard, or once it lags behind the
    clock. Only the search can name a witness, or the part that was covered.
    """
    statement, domain = sweep.statement, sweep.domain
    if statement.search or sweep.proved or sweep.gaps or not _is_for_the_kernel(domain):
        return None
    sides = [b - a + 1 for a, b in domain.overall.values() if a is not None and b is not None]
    if len(sides) < len(statement.integers) or prod(sides) > budget(_MAX_POINTS_UNSEARCHED):
        return None
    if prod(sides[:-1]) > budget(_MAX_RUNS_UNSEARCHED):
        return None
    done = 0

    def on_progress(points: int) -> None:
        nonlocal done
        done += points
        if deadline.has_used(_HEAD_START + _SHARE_FOR_THE_KERNEL * done / size):
            raise OverBudget("the kernel would not finish in time")

    with suppress(Rejected, *ENGINE_LIMITS):
        plan, size = _plan(statement)
        return by_exhaustion(statement, plan, on_progress)
    return None


def is_exhausted(statement: Statement, certificate: Certificate) -> bool:
    """By the search again, with the budgets that it had."""
    with spending(certificate["effort"]):
        sweep = whole_sweep(statement, Deadline())
        return not sweep.run() and sweep.is_exhaustive and sweep.instances == certificate["points"]
