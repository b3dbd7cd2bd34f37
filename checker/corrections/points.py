"""A few integer points of a formula's domain, on which changes to it are screened."""

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random

from checker.deciders import decider_for
from checker.deciders.outcome import Failure
from checker.kernel.errors import ENGINE_LIMITS
from checker.provers.domain import Domain
from checker.search.order import inside, nearest_first
from theorems.admission import conditions_of
from theorems.statement import Statement

Point = tuple[int, ...]

_SMALL, _SCATTERED = 120, 150
_REACH_OF_ONE, _REACH_OF_SEVERAL = 200, 40
_NEAR, _PATIENCE = 3, 4
_LEAST_SIZE, _PER_DEAR, _PER_VECTOR = 10, 10, 50


class Judge:
    """Decides one statement at any integer point, for every value of its reals."""

    def __init__(
        self,
        statement: Statement,
        spend: Callable[[int], None] = lambda _: None,
        patience: float = _PATIENCE,
    ) -> None:
        """Points that cannot be decided are dear, so after `patience` of them it tries no more."""
        self.statement, self._spend, self._patience = statement, spend, patience
        self._point = [0] * len(statement.integers)
        integers = set(statement.integers)
        on_reals = [
            x for x in conditions_of(statement.search) if statement.variables_in(x) - integers
        ]
        self._decider = decider_for(statement, [*statement.given, *on_reals], self._point)
        self._known: dict[Point, bool | Failure | None] = {}

    def _outcome(self, point: Point) -> bool | Failure | None:
        if point not in self._known and self._patience > 0:
            self._spend(_work_at(point, self.statement))
            moved = [at for at, x in enumerate(point[:-1]) if x != self._point[at]]
            self._point[:] = point
            if moved:
                self._decider.forget(moved[0])
            try:
                self._known[point] = self._decider.decide()
            except ENGINE_LIMITS:
                self._known[point] = None
                self._patience -= 1
        return self._known.get(point)

    def fails(self, point: Point) -> bool:
        """A point that cannot be decided is left to the full check."""
        return isinstance(self._outcome(point), Failure)

    def admits(self, point: Point) -> bool:
        return self._outcome(point) is not False

    def decides(self, point: Point) -> bool:
        return self._outcome(point) is not None


def _work_at(point: Point, statement: Statement) -> int:
    """An estimate, since the deciders keep no count: polynomials grow with the integers."""
    size = _LEAST_SIZE + sum(map(abs, point))
    if statement.vectors:
        return _PER_VECTOR * size
    is_dear = statement.is_analytic or statement.series or len(statement.reals) > 1
    return _PER_DEAR * size if is_dear else size if statement.reals else _LEAST_SIZE


def near(point: Point) -> Iterator[Point]:
    """The point, and the next few along each axis, whatever `search` says of them."""
    yield point
    for distance in range(1, _NEAR + 1):
        for at, value in enumerate(point):
            for step in (distance, -distance):
                yield (*point[:at], value + step, *point[at + 1 :])


class Candidates:
    """Points of a statement's search, some of which `given` may yet exclude."""

    def __init__(self, statement: Statement) -> None:
        self._domain = Domain(statement)
        free = [low for low, high in self._domain.overall.values() if low is None or low != high]
        self._reach = _REACH_OF_SEVERAL if len(free) + len(statement.reals) > 1 else _REACH_OF_ONE

    def _values(self, level: int, radius: int) -> list[int]:
        centre = self._domain.centre[level]
        ranges = inside(self._domain.candidates(level), centre - radius, centre + radius)
        return list(nearest_first(ranges))

    def _set(self, level: int, value: int) -> None:
        self._domain.point[level] = value
        self._domain.forget(level)

    def _box(self, radius: int, level: int = 0) -> Iterator[Point]:
        if level == len(self._domain.point):
            yield tuple(self._domain.point)
            return
        for value in self._values(level, radius):
            self._set(level, value)
            yield from self._box(radius, level + 1)

    def small(self) -> list[Point]:
        found: dict[Point, None] = {}
        for radius in range(1, self._reach):
            found |= dict.fromkeys(islice(self._box(radius), 10 * _SMALL))
            if len(found) >= _SMALL:
                break
        return list(found)[:_SMALL]

    def scattered(self) -> list[Point]:
        """Spread over the search, and the same in every run."""
        random, found = Random(0), set[Point]()
        for _ in range(_SCATTERED):
            for level in range(len(self._domain.point)):
                if not (values := self._values(level, self._reach)):
                    break
                self._set(level, random.choice(values))
            else:
                found.add(tuple(self._domain.point))
        return sorted(found)
