"""A proof by going through a finite domain.

The certificate's `multipliers` derive each integer's bounds from `given`, `skipped` lists
conditions that those bounds make idle, and `points` is how many points are admitted.

The one part is named "points". Its `Derivation` has the statement for a goal, the rule "exhaust",
and an `Exhausted` in `shown`. A certificate that is `by` "search" has no part: see `proofs.check`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

from checker.kernel.consequences import Consequences
from checker.kernel.errors import Irrational, Undefined, Unsupported, require
from checker.kernel.exact.interval import real_range
from checker.kernel.exact.numbers import rational
from checker.kernel.linear import Linear
from checker.kernel.points.enclosing import Ladder
from checker.kernel.points.every_system import EachSystem, has_to_choose
from checker.kernel.points.instance import Instance
from checker.kernel.points.ranges import Ranges, is_linear_comparison, merged
from checker.kernel.points.relaxation import Relaxer, Rows
from checker.kernel.terms.conflicts import strongest
from theorems import syntax as s
from theorems.admission import conditions_of, is_always_defined
from theorems.statement import Statement

KIND = "exhaustion"
_POINTS_KEPT, _POINTS_A_STEP = 100, 64

OnProgress = Callable[[int], None]
"""Told how many more points have been tried. It may raise, to give the proof up."""


class Exhausted(NamedTuple):
    total: int
    first: list[tuple[int, ...]]
    """The first hundred points, with the integers in the statement's order."""


def runs(
    statement: Statement, table: Consequences, point: list[int]
) -> Iterator[tuple[int, range]]:
    """Sets all integers of `point` but the last, and gives values for that one, with the first
    level that has changed. At any other point a bound in `given` is defined and false."""

    relaxer, changed = Relaxer(statement, point), 0

    def project(rows: Rows, names: Sequence[str]) -> list[Linear]:
        return [Linear(*row) for row in table.within(strongest(rows), frozenset(names)).items()]

    def visit(level: int) -> Iterator[tuple[int, range]]:
        nonlocal changed
        found: list[Any] = ranges.at(level, point)
        require(all(None not in ends for ends in found), "an integer is not shown to be bounded")
        for values in merged(found):
            if level == len(point) - 1:
                yield changed, values
                changed = level
                continue
            for point[level] in values:
                changed = min(changed, level)
                relaxer.compiler.forget(level)
                ranges.forget(level)
                yield from visit(level + 1)

    ranges = Ranges(statement.integers, relaxer, conditions_of(statement.given), project)
    return visit(0) if point else iter([(0, range(1))])


def is_convex(statement: Statement, condition: s.Expr) -> bool:
    """Whether it plainly holds along a run of the last integer if it does at both ends."""
    reads_no_real = statement.variables_in(condition) <= set(statement.integers)
    return reads_no_real and is_linear_comparison(statement, condition, statement.integers[-1:])


def exhaust(
    statement: Statement, table: Consequences, skipped: Sequence[int], on_progress: OnProgress
) -> Exhausted:
    """`given` bounds each integer in terms of those before it, and the statement holds at each
    point within the bounds. A skipped condition must hold at each, or the count would be wrong."""
    parts = conditions_of(statement.given)
    tested = [x for number, x in enumerate(parts) if number not in skipped]
    require(all(is_always_defined(parts[x]) for x in skipped), "it skips what may be undefined")
    require(all(is_convex(statement, parts[x]) for x in skipped), "it skips what is not linear")
    point = [0] * len(statement.integers)
    compiler = Relaxer(statement, point).compiler
    idle = [compiler.compile(parts[x]) for x in skipped]
    total, first, moving = 0, [], point or [0]
    decide: Callable[[], Any]
    on_balls: Callable[[], bool]
    if has_to_choose(statement):
        each = EachSystem(statement, point, lambda one, at: Instance(one, tested, at))
        instance, roughly = each.decider, _on_balls(each.statement, tested, each.point)
        decide, on_balls = (partial(each.in_all, x) for x in (instance.decide, roughly))
    else:
        instance = Instance(statement, tested, point)
        decide, on_balls = instance.decide, _on_balls(statement, tested, point)
    for changed, values in runs(statement, table, point):
        instance.forget(changed)
        compiler.forget(changed)
        for moving[-1] in (values[0], values[-1]):
            require(all(holds(()) for holds in idle), "it skips a condition that excludes a point")
        for start in range(values.start, values.stop, _POINTS_A_STEP):
            step = range(start, min(start + _POINTS_A_STEP, values.stop))
            for moving[-1] in step:
                try:
                    is_admitted = decide()
                except Irrational:
                    is_admitted = on_balls()
                if is_admitted:
                    total += 1
                    if total <= _POINTS_KEPT:
                        first.append(tuple(point))
            on_progress(len(step))
    return Exhausted(total, first)


def pinned_reals(statement: Statement, conditions: Sequence[s.Expr]) -> dict[str, Any] | None:
    """The value of each real, if the conditions leave just one."""
    if len(statement.reals) > 1 or statement.vectors:
        return None
    charts = real_range(statement, conditions).charts
    if len(charts) != 1 or not charts[0].is_point:
        return None
    return dict.fromkeys(statement.reals, rational(charts[0].low))


def _on_balls(
    statement: Statement, conditions: Sequence[s.Expr], point: list[int]
) -> Callable[[], bool]:
    """`Instance.decide`, for a point at which a value need not be rational."""
    values, ladder = pinned_reals(statement, conditions), cache(lambda: Ladder(statement, point))

    def decide() -> bool:
        if values is None:
            raise Irrational("balls cannot cover the range of a real")
        answer = ladder().answer(conditions, values)
        require(answer is not False, "a point of the domain does not bear it out")
        return bool(answer)

    return decide


def admits(statement: Statement, point: list[int]) -> bool:
    """True only if `given` admits these integers, with some value of the real."""
    bare = replace(statement, body=s.Truth(True))
    with suppress(Undefined, Unsupported):
        answers = [answer for _, answer in Instance(bare, bare.given, point).answers()]
        if any(answer is True for answer in answers):
            return True
        if any(isinstance(answer, Irrational) for answer in answers):
            return _on_balls(bare, bare.given, point)()
    return False
