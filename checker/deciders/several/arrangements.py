"""The ways to place ranked components in a system, and whether one of them is always best."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, combinations
from random import Random
from typing import Any

from flint import fmpq

from checker.deciders.several.contenders import Precedence, pairs_by_sorting, pairs_by_symmetry
from checker.deciders.several.forms import GapForms
from checker.deciders.several.structure import Arrangement, Ordering, Structure, Symmetry, inverse
from checker.deciders.several.values import Poly
from checker.kernel.effort import budget
from checker.kernel.errors import OverBudget, TooLarge
from checker.kernel.systems.base import System

Vector = tuple[fmpq, ...]
"""Reliabilities in increasing order."""

_MAX_STATES = 2**13
_GRIDS = (10, 20, 100)
_TRIES_A_GRID = 40
_TERMS_TRIED = 200
_MAX_DOUBTS = 40


@dataclass(frozen=True)
class Invariance:
    """Either an arrangement that is always optimal, or vectors that share no optimal one."""

    best: Arrangement | None
    vectors: tuple[Vector, ...] = ()


class Arrangements:
    def __init__(self, system: System, size: int) -> None:
        if size > (most := budget(_MAX_STATES).bit_length() - 1):
            raise TooLarge(
                f"{size} components have too many arrangements to go through",
                f"keep to {most} components with 'search', or raise --effort",
            )
        self.size, self._structure = size, Structure(system, size)
        self._plain = tuple(range(size))
        self._grids = [grid for grid in _GRIDS if grid > size]
        self._even = tuple(fmpq(rank + 1, self._grids[0]) for rank in self._plain)
        self._forms = GapForms(size, self._structure.is_rising)
        self._steps: dict[Arrangement, Precedence] = {}
        self._beaten_at: dict[frozenset[tuple[int, int]], Vector | str | None] = {}

    @cached_property
    def _by_symmetry(self) -> Precedence:
        return Precedence(self.size, pairs_by_symmetry(self._structure, self._plain))

    @cached_property
    def distinct(self) -> list[Arrangement]:
        """One arrangement for each polynomial."""
        return list(self._by_symmetry.arrangements())

    @cached_property
    def _guess(self) -> Arrangement:
        """A good arrangement: at one vector, no exchange and no reversed stretch improves on it."""
        current = self._plain
        while True:
            near = [current]
            for a, b in combinations(self._plain, 2):
                before, between, after = current[:a], current[a + 1 : b], current[b + 1 :]
                for middle in (between, between[::-1]):
                    near.append((*before, current[b], *middle, current[a], *after))
            if (best := self._best_first(near)[0]) == current:
                return current
            current = best

    def _best_first(self, among: Sequence[Arrangement]) -> list[Arrangement]:
        ratings = dict(zip(among, self._structure.ratings(self._even, among), strict=True))
        return sorted(ratings, key=ratings.__getitem__, reverse=True)

    def _steps_towards(self, arrangement: Arrangement) -> Precedence:
        if arrangement not in self._steps:
            given = self._structure, inverse(arrangement)
            pairs = pairs_by_symmetry(*given) + pairs_by_sorting(*given)
            self._steps[arrangement] = Precedence(self.size, pairs)
        return self._steps[arrangement]

    @cached_property
    def contenders(self) -> list[Arrangement]:
        """For any arrangement, one of these is at least as reliable at every vector in [0, 1]."""
        found = self._best_first(list(self._steps_towards(self._guess).arrangements()))
        # The best of them may be a better guess, and leave fewer.
        again = self._steps_towards(found[0])
        return self._best_first(list(again.arrangements())) if again.count < len(found) else found

    def is_optimal_at(self, values: Sequence[Any]) -> bool:
        """Whether no rearrangement of these numbers is more reliable."""
        rising, own = sorted(values), inverse(inverse(values))

        def beats(rivals: Sequence[Arrangement]) -> bool:
            ours, theirs = (self._structure.ratings(rising, x) for x in ([own], rivals))
            return all(map(next(ours).__ge__, theirs))

        are_chances = all(0 <= value <= 1 for value in values)
        return beats([self._guess]) and beats(self.contenders if are_chances else self.distinct)

    def _shortfall(self, own: dict[int, int], rival: Arrangement) -> Poly | None:
        """The lead over a rival in the gaps, if it has a negative coefficient."""
        difference = dict(own)
        for ranks, coefficient in self._structure.polynomial(rival).items():
            difference[ranks] = difference.get(ranks, 0) - coefficient
        terms = {ranks: c for ranks, c in difference.items() if c}
        return self._forms.shortfall(terms) if terms else None

    def _trials(self, lead: Poly) -> Iterator[Vector]:
        random = Random(0)
        for grid in self._grids:
            for _ in range(budget(_TRIES_A_GRID)):
                marks = sorted(random.sample(range(1, grid), self.size))
                yield tuple(fmpq(mark, grid) for mark in marks)
        # A term weighs most where the gaps are in proportion to its exponents.
        negative = [powers for powers, coefficient in lead.terms() if coefficient < 0]
        for powers in random.sample(negative, min(len(negative), budget(_TERMS_TRIED))):
            for sharpness in (1, 2, 4):
                *marks, grid = accumulate(int(power) ** sharpness for power in powers)
                yield tuple(fmpq(mark, grid) for mark in marks)

    def beaten_at(self, arrangement: Arrangement) -> Vector | None:
        """Reliabilities at which the arrangement is not optimal; None if it always is."""
        key = frozenset(self._structure.polynomial(arrangement).items())
        if key not in self._beaten_at:
            self._beaten_at[key] = self._find_defeat(arrangement)
        if isinstance(found := self._beaten_at[key], str):
            raise OverBudget(found)
        return found

    def _find_defeat(self, arrangement: Arrangement) -> Vector | str | None:
        def loses(rival: Arrangement, vector: Vector) -> bool:
            ours, theirs = self._structure.ratings(vector, [arrangement, rival])
            return bool(ours < theirs)

        if loses(self.contenders[0], self._even):
            return self._even
        own, doubts = self._structure.polynomial(arrangement), 0
        for rival in self.contenders:
            if (lead := self._shortfall(own, rival)) is None:
                continue
            for vector in self._trials(lead):
                if loses(rival, vector):
                    return vector
            if (doubts := doubts + 1) > budget(_MAX_DOUBTS):
                break
        return "an arrangement was neither proved always optimal nor beaten" if doubts else None

    def _optimal_at(self, vector: Vector) -> list[Arrangement]:
        values = list(self._structure.ratings(vector, self.contenders))
        most = max(values)
        return [each for each, value in zip(self.contenders, values, strict=True) if value == most]

    @cached_property
    def invariance(self) -> Invariance:
        """If any arrangement is optimal at each of some vectors, then so is a contender."""
        vectors = [self._even]
        optima = [self._optimal_at(vectors[0])]
        left = optima[0]
        while left:
            if (vector := self.beaten_at(left[0])) is None:
                return Invariance(left[0])
            found = set(self._optimal_at(vector))
            for earlier, its_optima in zip(vectors, optima, strict=True):
                if found.isdisjoint(its_optima):
                    return Invariance(None, (earlier, vector))
            vectors.append(vector)
            optima.append(sorted(found))
            left = [each for each in left if each in found]
        return Invariance(None, tuple(vectors))

    @cached_property
    def winner(self) -> tuple[Ordering, list[dict[int, Symmetry]]] | None:
        """An invariant optimum's ordering, and the symmetries' moves along it.

        With distinct reliabilities strictly between 0 and 1, its images are the only optima. Its
        lead over any arrangement is the sum of the gains of the steps to a contender, and of its
        lead over that. Each of these is the zero polynomial or is positive there.
        """
        if (best := self.invariance.best) is None:
            return None
        return inverse(best), self._structure.moves(inverse(best))


@lru_cache(maxsize=32)
def arrangements_of(system: System, size: int) -> Arrangements:
    return Arrangements(system, size)
