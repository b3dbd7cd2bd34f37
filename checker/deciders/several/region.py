"""A set of real points, given by the signs of some polynomials."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import combinations
from typing import Any

from flint import fmpq

from checker.deciders.several.gaps import gap_signs
from checker.deciders.several.order import Order, bound_of, difference_of
from checker.deciders.several.values import (
    ANY,
    ZERO,
    Poly,
    Signs,
    Symbolic,
    ring_of,
    scaled,
    value_of,
    variables_of,
)
from checker.kernel.effort import budget, current_effort
from checker.kernel.exact.numbers import sign

Fact = tuple[Poly, Signs]

_MAX_FACTORED_TERMS = 5_000
_MAX_REALS_ORDERED = 6
_MAX_TERMS_OVER_ORDERINGS = 15_000
_MOST_TERMS_SHARED = 3


@dataclass(frozen=True, eq=False)
class Region:
    """`facts` define it. The other fields hold what follows from them at a glance."""

    ring: Any
    facts: tuple[Fact, ...] = ()
    solved: tuple[Poly, ...] | None = None
    """Each real in terms of those that the linear equations leave free."""
    known: Mapping[Symbolic, Signs] = field(default_factory=dict)
    """The other facts, monic and in the free reals."""
    order: Order = field(default_factory=lambda: Order({}, {}, {}))
    is_absurd: bool = False
    is_shared: bool = False
    """Whether all claims use this one object. Many have the same short conditions."""

    def _shares(self, poly: Poly) -> bool:
        return self.is_shared and 0 < len(poly) <= _MOST_TERMS_SHARED

    def _monic(self, poly: Poly) -> tuple[Poly, int]:
        poly = poly.compose(*self.solved) if self.solved else poly
        if poly.is_zero():
            return poly, 0
        lead = poly.leading_coefficient()
        return poly / lead, sign(lead)

    def reduced(self, value: Symbolic) -> Any:
        """The value with the linear equations put in, so that a pinned real is a number."""
        if self.solved and value.bottom is None:
            return value_of(value.top.compose(*self.solved))
        return value

    def signs(self, poly: Poly, wanted: Signs = ZERO) -> Signs:
        """At least the signs that it takes; the work stops once they settle `wanted`."""
        if self._shares(poly):
            return _shared_signs(self, Symbolic(poly), wanted, current_effort())
        return self._signs(poly, wanted)

    def _signs(self, poly: Poly, wanted: Signs) -> Signs:
        monic, lead = self._monic(poly)
        if monic.is_constant():
            return frozenset({lead})
        signs = ANY
        for found in self._estimates(monic):
            signs &= scaled(found, lead)
            if signs <= wanted or not signs & wanted:
                break
        return signs

    def _estimates(self, monic: Poly) -> Iterator[Signs]:
        yield self.known.get(Symbolic(monic), ANY)
        if pair := difference_of(monic):
            yield self.order.signs(*pair)
            return
        if bound := bound_of(monic):
            yield self.order.signs_against(*bound)
            return
        if monic.total_degree() > 1 and len(monic) <= _MAX_FACTORED_TERMS:
            constant, factors = monic.factor()
            if len(factors) > 1 or factors[0][1] > 1:
                signs = {sign(constant)}
                for factor, power in factors:
                    found = self.signs(factor)
                    signs = {a * b ** int(power) for a in signs for b in found}
                yield frozenset(signs)
        yield gap_signs(monic, self.order.chains(variables_of(monic)))

    def where(self, poly: Poly, signs: Signs) -> "Region":
        if self._shares(poly):
            return _shared_part(self, Symbolic(poly), signs)
        return self._where(poly, signs, is_shared=False)

    def _where(self, poly: Poly, signs: Signs, is_shared: bool) -> "Region":
        facts = (*self.facts, (poly, signs))
        return replace(self._knowing(poly, signs), facts=facts, is_shared=is_shared)

    def _knowing(self, poly: Poly, signs: Signs) -> "Region":
        monic, lead = self._monic(poly)
        if monic.is_constant():
            return self if lead in signs else replace(self, is_absurd=True)
        key = Symbolic(monic)
        signs = scaled(signs, lead) & self.known.get(key, ANY)
        if pair := difference_of(monic):
            signs &= self.order.signs(*pair)
        if not signs:
            return replace(self, is_absurd=True)
        if signs == ZERO and monic.total_degree() == 1:
            return self._solving(monic)
        order = self.order if signs == ZERO else self.order.knowing(monic, signs)
        return replace(self, known={**self.known, key: signs}, order=order)

    def _solving(self, monic: Poly) -> "Region":
        images = list(self.ring.gens())
        images[variables_of(monic)[0]] -= monic
        solved = tuple(poly.compose(*images) for poly in self.solved or self.ring.gens())
        region = Region(self.ring, solved=solved, is_absurd=self.is_absurd)
        for key, signs in self.known.items():
            region = region._knowing(key.top, signs)
        return region

    def contains(self, point: Sequence[fmpq]) -> bool:
        return all(sign(poly(*point)) in signs for poly, signs in reversed(self.facts))

    def is_plainly_empty(self) -> bool:
        """Whether, in every ordering of the reals, the gaps contradict one of the facts."""
        pending, left = [self], budget(_MAX_TERMS_OVER_ORDERINGS)
        while pending:
            region = pending.pop()
            hard = [(key.top, s) for key, s in region.known.items() if not difference_of(key.top)]
            if (left := left - sum(len(poly) for poly, _ in hard) - 1) < 0:
                return False
            if region.is_absurd or any(
                not signs & gap_signs(poly, region.order.chains(variables_of(poly)))
                for poly, signs in reversed(hard)
            ):
                continue
            used = {x for poly, _ in hard if poly.total_degree() > 1 for x in variables_of(poly)}
            pairs = combinations(sorted(used), 2)
            pair = next((p for p in pairs if len(region.order.signs(*p)) > 1), None)
            if pair is None or len(used) > _MAX_REALS_ORDERED:
                return False
            difference = self.ring.gen(pair[0]) - self.ring.gen(pair[1])
            pending += [region.where(difference, frozenset({side})) for side in (0, 1, -1)]
        return True


@lru_cache(maxsize=256)
def everywhere(count: int) -> Region:
    return Region(ring_of(count), is_shared=True)


@lru_cache(maxsize=4096)
def _shared_part(region: Region, value: Symbolic, signs: Signs) -> Region:
    return region._where(value.top, signs, is_shared=True)


@lru_cache(maxsize=8192)
def _shared_signs(region: Region, value: Symbolic, wanted: Signs, _effort: int) -> Signs:
    return region._signs(value.top, wanted)
