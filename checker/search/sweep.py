"""Going through the integer points, the small ones first.

The search fills a small box around the point nearest 0, then a larger one, and so on, so that
wherever it stops it has covered every integer a little way. Within a box it keeps to `order`.
"""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from checker.deadline import Deadline
from checker.deciders import decider_for
from checker.deciders.every_system import EverySystem
from checker.deciders.inexact import BALLS, Inexact
from checker.deciders.outcome import MAX_QUERIES, Decider
from checker.deciders.series import caveat
from checker.kernel.effort import budget
from checker.kernel.errors import ENGINE_LIMITS, OverBudget, Undefined, Unsupported, as_obstacle
from checker.kernel.reals.truth import Unsettled
from checker.provers.domain import Domain
from checker.search.confirming import Counterexample, counterexample
from checker.search.linearity import is_enforced_by_ranges, leading_convex
from checker.search.order import inside, nearest_first, outside, rank, up_to
from checker.search.progress import Gap, Mark, Point
from theorems import syntax as s
from theorems.admission import conditions_of

Limits = Mapping[str, tuple[int, int]]

_FIRST_RADIUS = 4
_LONGEST_CHUNK = 1_024
# A search gives up once its gaps have cost this much. A budget spent in vain costs the most.
_GAP_ALLOWANCE, _COST_OF_A_BUDGET = 1_000, 125
_STEPS_A_COST, _MOST_FOR_A_TIE = 250, 50


def _cost(obstacle: Unsupported) -> int:
    if isinstance(obstacle, Unsettled):
        return min(1 + obstacle.work // _STEPS_A_COST, _MOST_FOR_A_TIE)
    return _COST_OF_A_BUDGET if type(obstacle) is OverBudget else 1


@dataclass
class _Shell:
    """The points within `radius` of the centre, less those within `inner`."""

    inner: int
    radius: int
    unfinished: int = 0
    """The last level at which the shell before this one left anything out."""
    left_out_at: int = -1
    nearest_left_out: int | None = None
    rows: int = 0
    points: int = 0

    def following(self) -> "_Shell | None":
        if self.nearest_left_out is None:
            return None
        # Each shell walks the earlier ones' rows again, so thin ones must be few.
        growth = 2 if 4 * self.points >= self.rows else self.radius
        radius = max(growth * self.radius, self.nearest_left_out)
        return _Shell(self.radius, radius, self.left_out_at)


class Sweep:
    """A search that can be paused. A point that cannot be decided is noted, and passed over."""

    def __init__(self, domain: Domain, deadline: Deadline) -> None:
        statement = domain.statement
        self.statement, self.domain, self._deadline = statement, domain, deadline
        self.instances = 0
        self.gaps: list[Gap] = []
        self.mark = Mark()
        self.is_finished = False
        self.proved: Limits | None = None
        """A box that a proof covers, and that the search therefore skips."""
        self.before: Point | None = None
        """A failing point. Only it, and those that rank before it, are still wanted."""
        self.on_pause: Callable[[], None] = lambda: None
        self._wasted = 0
        self._shell = _Shell(-1, _FIRST_RADIUS)
        given, search = conditions_of(statement.given), conditions_of(statement.search)
        self._filters = [part for part in search if not is_enforced_by_ranges(statement, part)]
        convex = leading_convex(statement, given)
        self._convex = domain.relaxer.compiler.compile(s.Logic("and", tuple(convex)))
        self._deciders: list[Decider] = []
        self._quick = self._decider([part for part in given if part not in convex])
        self._steps = self._shells()

    def _decider(self, given: Sequence[s.Expr]) -> Decider:
        self._deciders.append(
            decider_for(self.statement, [*given, *self._filters], self.domain.point)
        )
        return self._deciders[-1]

    @property
    def method(self) -> str:
        return BALLS if self.has_used_balls else self._quick.method

    @property
    def has_used_balls(self) -> bool:
        deciders = (x.inner if isinstance(x, EverySystem) else x for x in self._deciders)
        return any(isinstance(x, Inexact) and x.has_used_balls for x in deciders)

    @cached_property
    def _full(self) -> Decider:
        """Unlike the quick one, it tests the convex conditions too."""
        return self._decider(self.statement.given)

    @property
    def is_complete(self) -> bool:
        """Whether every point of the search was decided, or lies in the proved box."""
        return self.is_finished and not self.gaps

    @property
    def is_exhaustive(self) -> bool:
        """Whether every point that `given` admits was decided."""
        is_whole = not (self.domain.is_narrowed or self._filters or self.proved is not None)
        return self.is_complete and is_whole and not self.caveat

    @property
    def caveat(self) -> str:
        """What is left open at the points that were decided, such as the far terms of a series."""
        return caveat(self._deciders, self.statement)

    @property
    def queries(self) -> list[str]:
        return [query for decider in self._deciders for query in decider.queries][:MAX_QUERIES]

    def run(
        self, until: int | None = None, pause: Callable[[], bool] = lambda: False
    ) -> Counterexample | None:
        """Go on to the end, to a failure, or until so many instances, or their worth, are done."""
        while self._wasted < budget(_GAP_ALLOWANCE):
            if (until is not None and self.instances + self._wasted >= until) or pause():
                break
            self._deadline.check()
            if (step := next(self._steps, self)) is self:
                break
            if isinstance(step, Counterexample) and not self._is_past(len(step.point)):
                self.before = step.point
                return step
            self.on_pause()
        return None

    def _shells(self) -> Iterator[Counterexample | None]:
        if not self.statement.integers:
            yield from self._decide(self._quick, [0])
        while self.statement.integers:
            yield from self._visit(0, self._shell.inner >= 0)
            self._reach(0)
            if (shell := self._shell.following()) is None:
                break
            self._shell = shell
        self.is_finished = self.before is None

    def _reach(self, depth: int, inclusive: bool = True) -> None:
        shell, point = self._shell, tuple(self.domain.point[:depth])
        self.mark = Mark(shell.inner, shell.radius, point, inclusive, self.instances)

    def _in_shell(self, level: int, is_old: bool) -> list[range]:
        """`is_old` says that the integers before this one lie within the shell's inner edge."""
        shell, centre = self._shell, self.domain.centre[level]
        ranges, before = list(self.domain.candidates(level)), self.before
        if before and before[:level] == tuple(self.domain.point[:level]):
            ranges = inside(ranges, *up_to(before[level], inclusive=True))
        low, high = centre - shell.radius, centre + shell.radius
        for far in outside(ranges, low, high):
            distance = min(abs(far.start - centre), abs(far.stop - 1 - centre))
            shell.nearest_left_out = min(distance, shell.nearest_left_out or distance)
            shell.left_out_at = max(level, shell.left_out_at)
        ranges = inside(ranges, low, high)
        if is_old and level >= shell.unfinished:
            ranges = outside(ranges, centre - shell.inner, centre + shell.inner)
        name = self.statement.integers[level]
        if self.proved and name in self.proved and self._is_proved(level, but=name):
            ranges = outside(ranges, *self.proved[name])
        return ranges

    def _is_proved(self, depth: int, but: str = "") -> bool:
        """Whether the leading integers put all that follows inside the proved box."""
        if self.proved is None:
            return False
        leading = dict(zip(self.statement.integers[:depth], self.domain.point, strict=False))
        return all(
            name == but or (name in leading and low <= leading[name] <= high)
            for name, (low, high) in self.proved.items()
        )

    def _is_past(self, depth: int) -> bool:
        before = self.before
        return before is not None and rank(self.domain.point[:depth]) > rank(before[:depth])

    def _visit(self, level: int, is_old: bool) -> Iterator[Counterexample | None]:
        point, shell, depth = self.domain.point, self._shell, level + 1
        ranges = self._in_shell(level, is_old)
        if depth == len(point):
            yield from self._visit_last(ranges)
            return
        for point[level] in nearest_first(ranges):
            if self._is_past(depth):
                return
            self.domain.forget(level)
            for decider in self._deciders:
                decider.forget(level)
            is_near = abs(point[level] - self.domain.centre[level]) <= shell.inner
            for step in self._visit(depth, is_old and is_near):
                yield step
                if self._is_proved(depth) or self._is_past(depth):
                    break
            self._reach(depth)
            yield None

    def _visit_last(self, ranges: list[range]) -> Iterator[Counterexample | None]:
        point, decider = self.domain.point, self._quick
        self._shell.rows += 1
        # Convex conditions that hold at both ends hold in between, so they are tested only there.
        try:
            trimmed = []
            for values in ranges:
                for end in (0, -1):
                    while values:
                        point[-1] = values[end]
                        if self._convex(()):
                            break
                        values = values[:-1] if end else values[1:]
                        yield None
                trimmed += [values] if values else []
            ranges = trimmed
        except (Undefined, *ENGINE_LIMITS):
            decider = self._full
        pending = iter(nearest_first(ranges))
        # A search that has come far has cheap instances, and need not pause so often.
        while chunk := list(islice(pending, min(1 + self.instances // 64, _LONGEST_CHUNK))):
            self._shell.points += len(chunk)
            if (yield from self._decide(decider, chunk)) or self._is_past(len(point)):
                return

    def _decide(
        self, decider: Decider, chunk: list[int]
    ) -> Generator[Counterexample | None, None, bool]:
        """Decide the points with these values of the last integer, and tell if one fails."""
        point, decide, depth = self.domain.point or [0], decider.decide, len(self.domain.point)
        last, pending, held = len(point) - 1, iter(chunk), 0
        while True:
            stop: Counterexample | Unsupported | None = None
            try:
                for point[last] in pending:
                    if (outcome := decide()) is True:
                        held += 1
                    elif outcome:
                        stop = counterexample(self.statement, tuple(self.domain.point), outcome)
                        break
            except ENGINE_LIMITS as error:
                stop = as_obstacle(error)
            self.instances, held = self.instances + held, 0
            self._reach(depth, inclusive=stop is None)
            if not isinstance(stop, Unsupported):
                self.instances += stop is not None
                yield stop
                return stop is not None
            self.gaps.append(Gap(stop.with_traceback(None), self.mark))
            self._wasted += _cost(stop)
            yield None
