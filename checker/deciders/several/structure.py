"""A system's reliability as a multilinear polynomial, and the symmetries that it has.

Nothing else is assumed of the system, not even that it is monotone.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import lcm
from typing import Any

from flint import fmpq, fmpz_mpoly_ctx

from checker.kernel.systems.base import System

Arrangement = tuple[int, ...]
"""Position by position, the rank of the component there; 0 is the least reliable."""
Ordering = tuple[int, ...]
"""The positions, from that of the least reliable component up."""
Symmetry = dict[int, int]
"""A permutation of the positions that leaves the polynomial as it is."""


def inverse(permutation: Sequence[int]) -> tuple[int, ...]:
    """An arrangement's ordering, or an ordering's arrangement."""
    return tuple(sorted(range(len(permutation)), key=permutation.__getitem__))


class Structure:
    def __init__(self, system: System, size: int) -> None:
        self.size = size
        ring = fmpz_mpoly_ctx.get(("x", size + 1), "lex")
        slots, zero = ring.gens()[:size], ring.constant(0)
        working = zero + system.reliability([(x, 1 - x) for x in slots])
        failing = zero + system.reliability([(1 - x, x) for x in slots])
        self.is_rising = len(working) <= len(failing)
        """Whether the polynomial is in the chances of working. Those of failing may be shorter."""
        terms = list((working if self.is_rising else failing).terms())
        self._terms = [([x for x in range(size) if powers[x]], int(c)) for powers, c in terms]
        self._homogeneous = ring.from_dict({(*e[:size], size - sum(e)): c for e, c in terms})

    def polynomial(self, arrangement: Sequence[int]) -> dict[int, int]:
        """The coefficients of the reliability, by the set of ranks in each term, as bits."""
        bits = [1 << rank for rank in arrangement]
        return {sum([bits[x] for x in positions]): c for positions, c in self._terms}

    def ratings(self, values: Sequence[Any], among: Sequence[Arrangement]) -> Iterator[Any]:
        """The arrangements' reliabilities at these numbers, all times one positive number."""
        scale = lcm(*(int(fmpq(value).q) for value in values))
        whole = [fmpq((value if self.is_rising else 1 - value) * scale).p for value in values]
        return (self._homogeneous(*[whole[rank] for rank in each], scale) for each in among)

    def corners(self, positions: Sequence[int]) -> list[int]:
        """The reliability in each state, whose binary digits stand for these positions in turn."""
        table = [0] * 2**self.size
        for state, coefficient in self.polynomial(inverse(positions[::-1])).items():
            table[state] = coefficient
        # Each pass sums over the last digit and moves it to the front.
        for _ in positions:
            table = table[::2] + [a + b for a, b in zip(table[::2], table[1::2], strict=True)]
        return table if self.is_rising else table[::-1]

    @cached_property
    def _columns(self) -> list[list[bool]]:
        return [[x in positions for positions, _ in self._terms] for x in range(self.size)]

    def symmetries(self, start: Symmetry) -> Iterator[Symmetry]:
        """Every symmetry that agrees with `start`.

        Each term is labelled by its coefficient, its degree, and which of the positions mapped
        so far it holds; and again by which of their images it holds. A symmetry keeps the two
        lists of labels alike but for order, and once all positions are mapped, nothing else does.
        """
        sources = [*start, *(x for x in range(self.size) if x not in start)]

        def labelled(labels: list[int], position: int) -> list[int]:
            return [2 * x + held for x, held in zip(labels, self._columns[position], strict=True)]

        def extended(images: list[int], ours: list[int], theirs: list[int]) -> Iterator[Symmetry]:
            if len(images) == self.size:
                yield dict(zip(sources, images, strict=True))
                return
            source = sources[len(images)]
            wanted = sorted(ours := labelled(ours, source))
            for image in [start[source]] if source in start else range(self.size):
                if image not in images and sorted(found := labelled(theirs, image)) == wanted:
                    yield from extended([*images, image], ours, found)

        labels = [c * (self.size + 1) + len(positions) for positions, c in self._terms]
        return extended([], labels, labels)

    def moves(self, ordering: Ordering) -> list[dict[int, Symmetry]]:
        """For each position in turn, where the symmetries that fix those before it can take it.

        Each such place comes with one symmetry that does so.
        """
        levels = []
        for level, position in enumerate(ordering):
            fixed = {x: x for x in ordering[:level]}
            levels.append({position: {x: x for x in ordering}})
            for place in ordering[level + 1 :]:
                if found := next(self.symmetries({position: place} | fixed), None):
                    levels[-1][place] = found
        return levels
