"""Values that depend on one real variable.

A chart writes the variable as top / bottom. At a point these are integers. On an open interval
they are linear in t > 0, so that Descartes' rule reads a sign straight off the coefficients.
"""

from functools import cache
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from checker.kernel.exact import numbers
from checker.kernel.exact.numbers import Number


class Chart:
    """The point low == high, or the open interval between them; None is an infinite end."""

    def __init__(self, low: fmpq | None, high: fmpq | None) -> None:
        self.low, self.high = low, high
        self.is_point = low is not None and low == high
        self.top: Any
        self.bottom: Any
        if low is not None and high is not None:
            scale = low.q.lcm(high.q)
            ends = [(low * scale).p, (high * scale).p]
            self.top = ends[0] if self.is_point else fmpz_poly(ends)
            self.bottom = scale if self.is_point else fmpz_poly([scale, scale])
        elif low is not None:
            self.top, self.bottom = fmpz_poly([low.p, low.q]), fmpz_poly([low.q])
        else:
            assert high is not None
            self.top, self.bottom = fmpz_poly([-high.q, high.p]), fmpz_poly([0, high.q])
        self.one: Any = fmpz(1) if self.is_point else fmpz_poly([1])
        self.variable = Ratio(self.top, 1, None, self)
        self._powers = {0: self.one}

    def bottom_power(self, exponent: int) -> Any:
        if exponent not in self._powers:
            self._powers[exponent] = self.bottom**exponent
        return self._powers[exponent]

    def lift(self, value: "Value") -> "Ratio":
        return value if isinstance(value, Ratio) else Ratio(_times(self.one, value), 0, None, self)


@cache
def chart_of(low: fmpq | None, high: fmpq | None) -> Chart:
    """Equal charts are one object, so that claims share their tables."""
    return Chart(low, high)


class Ratio:
    """top / (divisor * chart.bottom^degree), where a divisor of None stands for 1.

    Keeping the power of `bottom` apart spares a gcd at every step. Whoever divides has first
    made sure that the divisor has no zero where the value is used.
    """

    __slots__ = ("chart", "degree", "divisor", "top")

    def __init__(self, top: Any, degree: int, divisor: Any, chart: Chart) -> None:
        self.top, self.degree = top, degree
        self.divisor, self.chart = divisor, chart

    def __add__(self, other: "Value") -> "Ratio":
        chart = self.chart
        other = chart.lift(other)
        mine, theirs, divisor = self.top, other.top, self.divisor
        if divisor is None:
            if (divisor := other.divisor) is not None:
                mine = mine * divisor
        elif other.divisor is None:
            theirs = theirs * divisor
        elif divisor != other.divisor:
            common = divisor.gcd(other.divisor)
            missing = other.divisor // common
            mine, theirs, divisor = mine * missing, theirs * (divisor // common), divisor * missing
        excess = self.degree - other.degree
        if excess > 0:
            return Ratio(mine + theirs * chart.bottom_power(excess), self.degree, divisor, chart)
        if excess < 0:
            mine = mine * chart.bottom_power(-excess)
        return Ratio(mine + theirs, other.degree, divisor, chart)

    __radd__ = __add__

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.degree, self.divisor, self.chart)

    def __sub__(self, other: "Value") -> "Ratio":
        return self + -other

    def __rsub__(self, other: Number) -> "Ratio":
        return -self + other

    def __mul__(self, other: "Value") -> "Ratio":
        if not isinstance(other, Ratio):
            return Ratio(_times(self.top, other), self.degree, self.divisor, self.chart)
        top, degree = self.top * other.top, self.degree + other.degree
        if self.divisor is None and other.divisor is None:
            return Ratio(top, degree, None, self.chart)
        top, divisor = fmpq_poly(top), fmpq_poly(self.divisor or 1) * (other.divisor or 1)
        common = top.gcd(divisor)
        return _quotient(top // common, degree, divisor // common, self.chart)

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> "Ratio":
        """For an exponent of at least 0."""
        size = max(_bits(self.top, exponent), _bits(self.divisor or self.top, exponent))
        numbers.check_size(max(size, _bits(self.chart.bottom, exponent * abs(self.degree))))
        divisor = None if self.divisor is None else self.divisor**exponent
        return Ratio(self.top**exponent, self.degree * exponent, divisor, self.chart)

    def inverse(self) -> "Ratio":
        if self.chart.is_point:
            return Ratio(1 / fmpq(self.top), -self.degree, None, self.chart)
        return _quotient(fmpq_poly(self.divisor or 1), -self.degree, self.top, self.chart)

    def fraction(self) -> tuple[Any, Any]:
        """A plain numerator and denominator."""
        scale = self.chart.bottom_power(abs(self.degree))
        divisor = self.divisor or self.chart.one
        return (self.top, divisor * scale) if self.degree >= 0 else (self.top * scale, divisor)

    def constant(self) -> Number | None:
        """The value, if it does not vary."""
        top, bottom = self.fraction()
        if self.chart.is_point:
            return numbers.rational(top, bottom)
        quotient, remainder = divmod(fmpq_poly(top), fmpq_poly(bottom))
        return numbers.rational(quotient[0]) if not remainder and quotient.degree() < 1 else None

    def __repr__(self) -> str:
        return f"({self.top}; {self.degree}; {self.divisor})"

    def __eq__(self, other: object) -> bool:
        """Equal in form, which is enough for a cache key."""
        return isinstance(other, Ratio) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))


Value = Number | Ratio


def _times(top: Any, factor: Number) -> Any:
    if isinstance(factor, fmpq) and isinstance(top, fmpz_poly):
        top = fmpq_poly(top)
    return top * factor


def _quotient(top: fmpq_poly, degree: int, divisor: Any, chart: Chart) -> Ratio:
    if divisor.degree() == 0:
        return Ratio(top / divisor[0], degree, None, chart)
    return Ratio(top, degree, fmpq_poly(divisor), chart)


def _bits(base: Any, exponent: int) -> int:
    """About how many bits a power takes."""
    poly = fmpq_poly(base if isinstance(base, fmpz_poly | fmpq_poly) else [base])
    height = max(poly.numer().height_bits(), poly.denom().bit_length())
    return int((max(poly.degree(), 0) * exponent + 1) * height * exponent)
