"""Values that depend on the reals: quotients of FLINT's multivariate polynomials."""

from math import comb
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from checker.kernel.effort import budget
from checker.kernel.errors import OverBudget, Unsupported
from checker.kernel.exact import numbers

Poly = Any
Signs = frozenset[int]
ANY: Signs = frozenset({-1, 0, 1})
ZERO: Signs = frozenset({0})
POSITIVE: Signs = frozenset({1})
NOT_NEGATIVE: Signs = frozenset({0, 1})

MAX_TERMS = 300_000
_MAX_DEGREE = 10_000
_MAX_PRODUCTS = 20_000_000


def ring_of(count: int) -> Any:
    return fmpq_mpoly_ctx.get(("x", max(count, 1)), "lex")


def scaled(signs: Signs, factor: int) -> Signs:
    return frozenset(sign * factor for sign in signs)


def variables_of(poly: Poly) -> list[int]:
    return [index for index, degree in enumerate(poly.degrees()) if degree > 0]


def _too_large() -> Unsupported:
    return OverBudget("a polynomial in the reals is too large to expand")


def _times(a: Poly, b: Poly) -> Poly:
    if len(a) * len(b) > budget(_MAX_PRODUCTS):
        raise _too_large()
    return a * b


class Symbolic:
    """top / bottom in lowest terms, never a constant. A `bottom` of None stands for 1.

    Whoever divides has shown the divisor to be non-zero, so cancelling hides nothing.
    """

    __slots__ = ("_hash", "bottom", "top")

    def __init__(self, top: Poly, bottom: Poly | None = None) -> None:
        self.top, self.bottom, self._hash = top, bottom, 0

    def __eq__(self, other: object) -> bool:
        return type(other) is Symbolic and (self.top, self.bottom) == (other.top, other.bottom)

    def __hash__(self) -> int:
        if not self._hash:
            top = self.top
            self._hash = hash((len(top), top.monomial(0), top.monomial(len(top) - 1)))
        return self._hash

    def _parts(self, value: Any) -> tuple[Poly, Poly]:
        ring = self.top.context()
        if type(value) is not Symbolic:
            return ring.constant(value), ring.constant(1)
        return value.top, ring.constant(1) if value.bottom is None else value.bottom

    def __add__(self, other: Any) -> Any:
        if self.bottom is None and type(other) is not Symbolic:
            return Symbolic(self.top + other)
        if self.bottom is None and other.bottom is None:
            return value_of(self.top + other.top)
        (a, b), (c, d) = self._parts(self), self._parts(other)
        return _quotient(_times(a, d) + _times(c, b), _times(b, d))

    def __mul__(self, other: Any) -> Any:
        if type(other) is not Symbolic:
            return Symbolic(self.top * other, self.bottom) if other else 0
        if self.bottom is None and other.bottom is None:
            return value_of(_times(self.top, other.top))
        (a, b), (c, d) = self._parts(self), self._parts(other)
        return _quotient(_times(a, c), _times(b, d))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Symbolic":
        return Symbolic(-self.top, self.bottom)

    def __sub__(self, other: Any) -> Any:
        if self.bottom is None and type(other) is Symbolic and other.bottom is None:
            return value_of(self.top - other.top)
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __pow__(self, exponent: int) -> Any:
        top, bottom = self._parts(self)
        for poly in (top, bottom):
            degree, width = int(poly.total_degree()) * exponent, len(variables_of(poly))
            if degree > budget(_MAX_DEGREE):
                raise _too_large()
            if min(comb(degree + width, width), comb(len(poly) + exponent, exponent)) > budget(
                MAX_TERMS
            ):
                raise _too_large()
        return _quotient(top**exponent, bottom**exponent)

    def inverse(self) -> Any:
        return _quotient(*reversed(self._parts(self)))


def value_of(poly: Poly) -> Any:
    """A polynomial as a `Symbolic`, or as a plain number if it is constant."""
    if poly.is_constant():
        return numbers.rational(fmpq(0) if poly.is_zero() else poly.leading_coefficient())
    if len(poly) > budget(MAX_TERMS):
        raise _too_large()
    return Symbolic(poly)


def _quotient(top: Poly, bottom: Poly) -> Any:
    common = top.gcd(bottom) * bottom.leading_coefficient()
    top, bottom = top / common, bottom / common
    return value_of(top) if bottom.is_one() else Symbolic(top, bottom)
