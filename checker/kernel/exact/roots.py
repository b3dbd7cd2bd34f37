"""Real roots of integer polynomials, by Descartes' rule of signs and bisection."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from checker.kernel.exact.numbers import sign

_STRETCH = fmpz_poly([1, 2])
SIMPLE_RATIONALS = tuple(
    fmpq(sixths, 6) for sixths in (0, 6, 12, 3, -6, 18, -12, 2, 4, 9, -3, 24, 30, 60, 1)
)


def descartes_sign(poly: Any) -> int | None:
    """The sign on t > 0 if no two coefficients differ in sign, or else None."""
    whole = poly.numer() if isinstance(poly, fmpq_poly) else poly
    # FLINT negates the height if any coefficient is negative.
    if (height := whole.height_bits(signed=True)) >= 0:
        return int(height > 0)
    return -1 if (-whole).height_bits(signed=True) > 0 else None


def _variations(poly: fmpz_poly) -> int:
    signs = [c > 0 for c in poly.coeffs() if c]
    return sum(a != b for a, b in pairwise(signs))


def _reversed(poly: fmpz_poly) -> fmpz_poly:
    return fmpz_poly(poly.coeffs()[::-1])


def _isolate(squarefree: fmpz_poly) -> Iterator[tuple[fmpq, fmpq]]:
    """Intervals that hold one positive root each. Only a rational root can be an end."""
    coefficients = squarefree.coeffs()
    above_all_roots = fmpq(max(map(abs, coefficients)) // abs(coefficients[-1]) + 2)
    # Each entry is the polynomial under t -> (a t + b) / (c t + d).
    pending = [(squarefree, 1, 0, 0, 1)]
    while pending:
        poly, a, b, c, d = pending.pop()
        variations = _variations(poly)
        if variations == 1:
            first, second = fmpq(b, d), fmpq(a, c) if c else above_all_roots
            yield min(first, second), max(first, second)
        elif variations:
            if poly(1) == 0:
                yield fmpq(a + b, c + d), fmpq(a + b, c + d)
            # Both halves are stretched, or a very large or small root would take as many steps.
            pending.append((poly(_STRETCH), 2 * a, a + b, 2 * c, c + d))
            pending.append((_reversed(poly)(_STRETCH), 2 * b, a + b, 2 * d, c + d))


class Root:
    """The one root of an irreducible polynomial in [low, high]. A rational has low == high."""

    def __init__(self, poly: fmpz_poly, low: fmpq, high: fmpq) -> None:
        self.poly, self.low, self.high = poly, low, high

    @classmethod
    def at(cls, value: fmpq) -> "Root":
        return cls(fmpz_poly([-value.p, value.q]), value, value)

    @property
    def is_rational(self) -> bool:
        return self.low == self.high

    def refine(self) -> None:
        middle = (self.low + self.high) / 2
        if sign(self.poly(middle)) == sign(self.poly(self.low)):
            self.low = middle
        else:
            self.high = middle

    def compare(self, other: "Root") -> int:
        """The sign of self - other. Unless that is 0, their intervals end up apart."""
        if self.poly == other.poly:
            low, high = max(self.low, other.low), min(self.high, other.high)
            if low <= high and self.poly(low) * self.poly(high) <= 0:
                return 0
        while self.low <= other.high and other.low <= self.high:
            self.refine()
            other.refine()
        return 1 if self.low > other.high else -1

    def __lt__(self, other: "Root") -> bool:
        return self.compare(other) < 0


def positive_roots(poly: Any) -> tuple[Root, ...]:
    """The distinct roots in t > 0 of a non-zero polynomial, in increasing order."""
    if descartes_sign(poly) is not None:
        return ()
    return _positive_roots(tuple(fmpq_poly(poly).numer().coeffs()))


@lru_cache(maxsize=256)
def _positive_roots(coefficients: tuple[Any, ...]) -> tuple[Root, ...]:
    poly = fmpz_poly(list(coefficients))
    squarefree = poly // poly.gcd(poly.derivative())
    # Factoring is the slow step, and most polynomials have no root to name.
    if next(_isolate(squarefree), None) is None:
        return ()
    roots = []
    for factor, _ in squarefree.factor()[1]:
        if factor.degree() > 1:
            roots += [Root(factor, low, high) for low, high in _isolate(factor)]
        elif (value := fmpq(-factor[0], factor[1])) > 0:
            roots.append(Root.at(value))
    return tuple(sorted(roots))


def real_roots(poly: Any) -> list[Root]:
    """The distinct real roots of a non-zero polynomial, in increasing order."""
    mirror = fmpz_poly([0, -1])
    below = [
        Root.at(-x.low)
        if x.is_rational
        else Root(_leading_positive(x.poly(mirror)), -x.high, -x.low)
        for x in reversed(positive_roots(fmpq_poly(poly).numer()(mirror)))
    ]
    return [*below, *([] if poly(0) else [Root.at(fmpq(0))]), *positive_roots(poly)]


def _leading_positive(poly: fmpz_poly) -> fmpz_poly:
    """Equal roots are known by equal polynomials, so the leading coefficient is kept positive."""
    return poly if poly.leading_coefficient() > 0 else -poly


def roots_bound(poly: fmpz_poly, low: fmpq, high: fmpq) -> int:
    """An upper bound on the number of roots in (low, high); exact when it is 0 or 1."""
    on_unit_interval = fmpq_poly(poly)(fmpq_poly([low, high - low])).numer()
    return _variations(_reversed(on_unit_interval)(fmpz_poly([1, 1])))
