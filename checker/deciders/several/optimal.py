"""Whether components that depend on the reals are optimally placed, on one path."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import combinations
from typing import Any, TypeVar

from checker.deciders.several.arrangements import Arrangements, arrangements_of
from checker.deciders.several.path import Path
from checker.deciders.several.region import Fact
from checker.deciders.several.structure import Ordering, Symmetry, inverse
from checker.deciders.several.values import ANY, NOT_NEGATIVE, POSITIVE, ZERO, Symbolic
from checker.kernel.errors import Unsupported
from checker.kernel.systems.base import System

T = TypeVar("T")


def is_optimal(path: Path, system: System, values: Sequence[Any]) -> bool:
    arrangements = arrangements_of(system, len(values))
    if not any(type(value) is Symbolic for value in values):
        return arrangements.is_optimal_at(values)
    if all(value == values[0] for value in values):
        return True
    rising = path.recall(lambda: _known_ordering(path, values))
    if rising and _if_in_reach(path, lambda: arrangements.beaten_at(inverse(rising)) is None):
        return True
    if winner := _if_in_reach(path, lambda: _winner(path, arrangements, values)):
        return _is_an_image(path, values, *winner)

    @cache
    def reliability(placed: tuple[int, ...]) -> Any:
        return system.reliability([(values[x], 1 - values[x]) for x in placed])

    def lead(rival: Sequence[int]) -> Any:
        placed = tuple(rising[rank] for rank in rival) if rising else rival
        return reliability(tuple(range(len(values)))) - reliability(placed)

    rivals = arrangements.contenders if rising else arrangements.distinct
    return all(path.holds(partial(lead, rival), NOT_NEGATIVE) for rival in rivals)


def _if_in_reach(path: Path, shortcut: Callable[[], T]) -> T | None:
    def question() -> T | None:
        try:
            return shortcut()
        except Unsupported:
            return None

    return path.recall(question)


def _known_ordering(path: Path, values: Sequence[Any]) -> Ordering | None:
    """None unless the values are known to lie in [0, 1], and in what order."""

    def is_ordered(a: Any, b: Any) -> bool:
        return path.is_known(b - a, NOT_NEGATIVE)

    rising = inverse([sum(is_ordered(other, value) for other in values) for value in values])
    ladder = [0, *(values[x] for x in rising), 1]
    return rising if all(map(is_ordered, ladder, ladder[1:])) else None


def _winner(
    path: Path, arrangements: Arrangements, values: Sequence[Any]
) -> tuple[Ordering, list[dict[int, Symmetry]]] | None:
    """None unless the values' ordering is all that matters."""
    inside = all(path.is_known(v, POSITIVE) and path.is_known(1 - v, POSITIVE) for v in values)
    if not inside or not all(path.is_known(a - b, ANY - ZERO) for a, b in combinations(values, 2)):
        return None
    return arrangements.winner


def _is_an_image(
    path: Path, values: Sequence[Any], ordering: Ordering, moves: list[dict[int, Symmetry]]
) -> bool:
    """Whether some symmetry makes distinct values rise along the ordering.

    It must bring to each position in turn the least of the values that it still can.
    """

    def cases(places: Sequence[int]) -> dict[int, list[Fact]]:
        return {
            x: [(path.signed_like(values[y] - values[x]), POSITIVE) for y in places if y != x]
            for x in places
        }

    def is_below(a: int, b: int) -> bool:
        return path.holds(lambda: values[b] - values[a], POSITIVE)

    for level, places in enumerate(moves):
        # Once the symmetries can put the rest in any order, it is enough that they are greater.
        if all(len(later) == count for count, later in enumerate(moves[level:][::-1], 1)):
            return not level or all(is_below(ordering[level - 1], x) for x in ordering[level:])
        if len(places) > 1:
            symmetry = places[path.choose(partial(cases, list(places)))]
            values = [values[symmetry[x]] for x in range(len(values))]
        if level and not is_below(ordering[level - 1], ordering[level]):
            return False
    return True
