"""Few arrangements, one of which is optimal whatever the reliabilities are.

Fix an ordering of the positions, and compare arrangements like words: by the rank at its first
position, then at its second. Two kinds of step lead to an earlier word, and never to a less
reliable system:

- A symmetry that fixes the first few positions, and brings a lower rank to the next.
- Sorting some disjoint pairs of positions, all at once, so that each has its lower rank at its
  earlier position. `sorting_never_hurts` proves of such a set of pairs that nothing is lost.

So steps lead from any arrangement to one that admits no step, and those are the contenders. Any
ordering is sound; that of a good arrangement tends to leave the fewest.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from operator import add, ge

from checker.deciders.several.structure import Arrangement, Ordering, Structure, inverse
from checker.kernel.effort import budget
from checker.kernel.errors import TooLarge

Pair = tuple[int, int]

MAX_ARRANGEMENTS = 50_000
_SYMMETRIES_TRIED = 3


class Precedence:
    """Which positions must have a lower rank than which."""

    def __init__(self, size: int, pairs: Sequence[Pair]) -> None:
        self._under = [0] * size
        for low, high in pairs:
            self._under[high] |= 1 << low

    def _next(self, filled: int) -> list[int]:
        free = ~filled
        return [x for x, under in enumerate(self._under) if free >> x & 1 and not under & free]

    @cached_property
    def count(self) -> int:
        ways = Counter({0: 1})
        for _ in self._under:
            earlier, ways = ways, Counter()
            for filled, count in earlier.items():
                for position in self._next(filled):
                    ways[filled | 1 << position] += count
        return ways.total()

    def arrangements(self) -> Iterator[Arrangement]:
        if self.count > budget(MAX_ARRANGEMENTS):
            raise TooLarge(f"{len(self._under)} components have too many arrangements to compare")
        return map(inverse, self._orderings((), 0))

    def _orderings(self, start: Ordering, filled: int) -> Iterator[Ordering]:
        if len(start) == len(self._under):
            yield start
        for position in self._next(filled):
            yield from self._orderings((*start, position), filled | 1 << position)


def pairs_by_symmetry(structure: Structure, ordering: Ordering) -> list[Pair]:
    """What an arrangement must meet to admit no step of the first kind."""
    levels = zip(ordering, structure.moves(ordering), strict=True)
    return [(low, high) for low, places in levels for high in places if high != low]


def pairs_by_sorting(structure: Structure, ordering: Ordering) -> list[Pair]:
    """The same for those steps of the second kind that are found and proved."""
    rank, tried = inverse(ordering), set()
    above: list[set[int]] = [set() for _ in ordering]
    for distance in range(1, len(ordering)):
        for low, high in zip(ordering, ordering[distance:], strict=False):
            for exchange in () if high in above[low] else _exchanges(structure, low, high):
                pairs = tuple(sorted((a, b) for a, b in exchange.items() if rank[a] < rank[b]))
                if pairs not in tried and sorting_never_hurts(structure, pairs):
                    for a, b in pairs:
                        for x in (a, *(x for x in ordering if a in above[x])):
                            above[x] |= {b, *above[b]}
                    break
                tried.add(pairs)
    return [(low, high) for low in ordering for high in above[low]]


def _exchanges(structure: Structure, a: int, b: int) -> Iterator[dict[int, int]]:
    """Guesses at what to exchange along with a and b: nothing, or the rest of a reflection."""
    yield {a: b, b: a}
    for symmetry in islice(structure.symmetries({a: b, b: a}), _SYMMETRIES_TRIED):
        yield {x: y for x, y in symmetry.items() if symmetry[y] == x}
    positions = range(structure.size)
    yield {x: a + b - x for x in positions if a + b - x in positions}


def sorting_never_hurts(structure: Structure, pairs: Sequence[Pair]) -> bool:
    """True only if no exchange within some of these disjoint pairs gains, once they are sorted.

    Let a pair hold a <= b. Its four states weigh ab, (1-a)(1-b), a(1-b), and a(1-b) + (b-a), and
    an exchange only moves the weight b - a from one state to another. So what is lost by
    exchanging any of the pairs is a sum of products of these four factors, and of x or 1 - x for
    the other components. If no coefficient is negative, neither is the loss. With distinct
    reliabilities inside (0, 1), it is then positive, unless it is the zero polynomial.
    """

    def holds(kept: list[int], exchanged: list[int], left: int) -> bool:
        if not left:
            return all(map(ge, kept, exchanged))
        if min(kept) >= max(exchanged):
            return True
        neither, upper, lower, both = _quarters(kept)
        other_neither, other_upper, other_lower, other_both = _quarters(exchanged)
        coefficients = (
            (upper, other_lower),
            (upper, other_upper),
            (neither, other_neither),
            (both, other_both),
            ([*map(add, upper, lower)], [*map(add, other_upper, other_lower)]),
        )
        return all(holds(ours, theirs, left - 1) for ours, theirs in coefficients)

    paired = [x for pair in pairs for x in pair]
    table = structure.corners([*paired, *(x for x in range(structure.size) if x not in paired)])
    return holds(table, table, len(pairs))


def _quarters(table: list[int]) -> list[list[int]]:
    length = len(table) // 4
    return [table[start : start + length] for start in range(0, len(table), length)]
