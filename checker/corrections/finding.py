"""The search for corrections, the cheapest change first.

A change is screened at the witness, then on a table of points. One that still fails there may be
narrowed. What is left goes to the full check, and a witness from that joins the table.

No choice depends on the clock. It can only end the search, so a slower machine finds the same
changes, or the first few of them and says so.
"""

import math
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from itertools import count

from checker.check import check
from checker.corrections import conditions, edits, triviality
from checker.corrections.edits import Edit
from checker.corrections.narrowing import Narrowing
from checker.corrections.points import Candidates, Judge, Point, near
from checker.deadline import Deadline
from checker.kernel.effort import budget
from checker.kernel.errors import ENGINE_LIMITS, OutOfTime, as_obstacle
from theorems.errors import InputError
from theorems.records import Formula
from theorems.results import Result
from theorems.statement import Statement, compile_formula
from theorems.vocabulary import Verdict

_MOST = 5
_MARGIN = 1.0
"""A change that costs this much more than the best is of no interest."""
_WEIGHT_OF_A_TIE = 0.75
"""Below the margin, so that a weak inequality is offered beside a raised bound."""
_WORK, _WORK_FOR_THE_TABLE, _WORK_FOR_A_CHECK = 250_000, 40_000, 10_000
_SECOND_PROBE, _BLOCK = 12, 30
_FAILURES_FORGIVEN, _SHARE_FORGIVEN = 4, 0.4


@dataclass(order=True)
class _Step:
    cost: float
    order: int
    edit: Edit = field(compare=False)
    base: Edit | None = field(compare=False)
    """The edit that this one narrows, or itself once it is screened. None until then."""
    excluded: frozenset[Point] = field(compare=False)


class Search:
    def __init__(self, formula: Formula, refutation: Result, seconds: float) -> None:
        self._formula, self._refutation, self._seconds = formula, refutation, seconds
        self._deadline = Deadline(seconds)
        self._statement = compile_formula(formula)
        self._judges = {formula: Judge(self._statement, self._spend, patience=math.inf)}
        self._points: list[Point] = []
        self._queue: list[_Step] = []
        self._order = count()
        self._tried: set[Hashable] = set()
        self._accepted: list[_Step] = []
        self._narrowing: Narrowing | None = None
        self._work = 0
        self.cut_short = ""
        """The limit that was met before every change had its verdict."""

    def corrections(self) -> Iterator[tuple[Edit, Result]]:
        """Each change that holds, with its result."""
        try:
            yield from self._corrections()
        except OutOfTime as error:
            self.cut_short = f"{error}; raise --timeout"
        except ENGINE_LIMITS as error:
            self.cut_short = str(as_obstacle(error))

    def _spend(self, work: int) -> None:
        self._work += work
        self._deadline.check()

    def _corrections(self) -> Iterator[tuple[Edit, Result]]:
        self._fill_the_table()
        arguments = (self._formula, self._statement, self._refutation)
        changes = [*edits.of_the_statement(*arguments), *conditions.of_the_reals(*arguments)]
        distinct: dict[Formula, Edit] = {self._formula: Edit(0, (), self._formula)}
        # Unlike a condition, an edit of the statement changes it also where it was right.
        share_right = 1 - len(self._failing) / len(self._points)
        for edit in sorted(changes, key=lambda x: x.cost):
            weight = 1 if edit.is_misprint else 0 if self._is_on_reals(edit) else _WEIGHT_OF_A_TIE
            cost = edit.cost + share_right * weight
            distinct.setdefault(edit.formula, replace(edit, cost=cost))
        for edit in distinct.values():
            self._push(edit)
        while self._queue and len(self._accepted) < _MOST:
            step = heappop(self._queue)
            if self._accepted and step.cost > self._accepted[0].cost + _MARGIN:
                return
            if self._work > budget(_WORK):
                self.cut_short = "the budget of work ran out; raise --effort"
                return
            self._deadline.check()
            with suppress(InputError, *ENGINE_LIMITS):  # an edit need not make sense
                if step.base is None:
                    self._screen(step.edit)
                elif result := self._checked(step):
                    self._accepted.append(step)
                    yield step.edit, result

    def _push(self, edit: Edit, base: Edit | None = None, excluded: Iterable[Point] = ()) -> None:
        heappush(self._queue, _Step(edit.cost, next(self._order), edit, base, frozenset(excluded)))

    def _point_of(self, result: Result) -> Point:
        return tuple(int((result.witness or {})[name]) for name in self._statement.integers)

    def _fill_the_table(self) -> None:
        candidates, printed = Candidates(self._statement), self._judges[self._formula]
        self._scattered = set(candidates.scattered())
        self._witness = self._point_of(self._refutation)
        self._points.append(self._witness)
        wanted = {*candidates.small(), *self._scattered}
        if not self._statement.vectors:  # a bound may look good only because the search ends
            wanted.update(Candidates(replace(self._statement, search=())).scattered())
        for point in sorted(wanted, key=_size):
            if self._work > budget(_WORK_FOR_THE_TABLE):
                break
            self._add([point])
        self._add(near(self._witness))
        self._failing = sorted(filter(printed.fails, self._points), key=_size) or [self._witness]

    def _add(self, points: Iterable[Point]) -> None:
        for point in points:
            if point not in self._points and self._judges[self._formula].admits(point):
                self._points.append(point)
                self._narrowing = None

    def _screen(self, edit: Edit) -> None:
        judge = self._judges.get(edit.formula) or Judge(compile_formula(edit.formula), self._spend)
        if edit.words and not self._is_promising(edit, judge):
            return
        self._judges[edit.formula] = judge
        if not any(map(judge.fails, self._points)):
            self._push(edit, edit)
            return
        if not self._narrowing:
            decided = [*filter(self._judges[self._formula].decides, self._points)]
            self._narrowing = Narrowing(self._formula, self._points, self._scattered, decided)
        failing = self._narrowing.set_of(judge.fails)
        most = 1 if edit.is_misprint else 2 if edit.words else 3
        for narrowed, excluded in self._narrowing.of(edit, failing, most):
            left_out = (x for at, x in enumerate(self._points) if excluded >> at & 1)
            self._push(narrowed, edit, left_out)

    def _is_promising(self, edit: Edit, judge: Judge) -> bool:
        """It must mend a failing point, and break few others. Most fall at the first two."""
        mends = [self._witness, self._failing[min(len(self._failing) // 2, _SECOND_PROBE)]]
        mends += [] if edit.is_misprint else self._failing
        if all(map(judge.fails, mends)):
            return False
        if triviality.says_less(judge.statement, self._statement):
            return False
        if self._is_on_reals(edit) and triviality.pins_a_real(judge.statement, self._witness):
            return False
        failures = 0
        for seen, point in enumerate(_mixed(self._points) if edit.is_misprint else ()):
            failures += judge.fails(point)
            if failures > _FAILURES_FORGIVEN + _SHARE_FORGIVEN * seen:
                return False
        return True

    def _checked(self, step: _Step) -> Result | None:
        """The result, if the change holds and adds to those that were accepted."""
        assert step.base
        statement = compile_formula(step.edit.formula)
        gist = triviality.gist(statement)
        if gist in self._tried or any(self._says_as_much(x, step) for x in self._accepted):
            return None
        self._tried.add(gist)
        judge, points = Judge(statement, self._spend), sorted(self._points, key=_size)
        if any(map(judge.fails, filter(self._judges[step.base.formula].fails, points))):
            self._push(step.base)  # the table has grown since it was screened
            return None
        if triviality.says_less(statement, self._statement):
            return None
        idle = triviality.idle_parts(statement, points)
        if idle and idle > triviality.idle_parts(self._statement, points):
            return None
        result = self._verdict(statement)
        if result.witness is not None:
            self._add(near(self._point_of(result)))
            self._push(step.base)
        is_enough = result.verdict is Verdict.PROVED or not step.edit.needs_a_proof
        return result if result.verdict.holds and is_enough else None

    def _says_as_much(self, accepted: _Step, step: _Step) -> bool:
        """Whether the step only narrows an accepted change further, or adds an edit to it.

        Of the conditions on the reals, the first that serves is enough.
        """
        assert accepted.base and step.base
        are_on_reals = self._is_on_reals(accepted.base) and self._is_on_reals(step.base)
        is_same = are_on_reals or accepted.base == step.base or not accepted.base.words
        return is_same and accepted.excluded <= step.excluded

    def _is_on_reals(self, edit: Edit) -> bool:
        """Of an edit that has not been narrowed."""
        return edit.formula.given != self._formula.given

    def _verdict(self, statement: Statement) -> Result:
        result = check(statement, timeout=self._seconds - self._deadline.elapsed)
        self._work += _WORK_FOR_A_CHECK
        if result.verdict is not Verdict.PROVED:
            self._deadline.check()  # with more time, it might have been another
        return replace(result, exhibits={})


def _size(point: Point) -> tuple[int, Point]:
    return sum(map(abs, point)), point


def _mixed(points: Iterable[Point]) -> Iterator[Point]:
    """Small ones first, since they are cheap, but not the edge of the domain all in a row."""
    ordered = sorted(points, key=_size)
    for start in range(0, len(ordered), _BLOCK):
        yield from sorted(ordered[start : start + _BLOCK], key=hash)
