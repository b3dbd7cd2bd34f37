"""Places where a value has one sign: a point, a root, or the span between two roots.

Evaluation starts on a whole chart. A sign that varies there raises `Split`, and the caller
starts again on each part. So short circuits, `if`, `abs` and zero divisors need no set algebra.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_poly

from checker.kernel.errors import Irrational, Undefined
from checker.kernel.exact import numbers
from checker.kernel.exact.chart import Chart, Ratio, Value
from checker.kernel.exact.numbers import Number
from checker.kernel.exact.roots import Root, descartes_sign, positive_roots


class Split(Exception):
    """A sign is not constant on the cell; `parts` cover it, from left to right."""

    def __init__(self, parts: "list[Cell]") -> None:
        self.parts = parts


class Cell:
    """Arithmetic that needs signs. This base class serves a chart that is one point."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart

    def _sign_of(self, top: Any) -> int:
        return numbers.sign(top)

    def _near(self, value: Ratio) -> Number:
        """The value somewhere in or next to the cell."""
        return self.constant(value)

    def sign(self, value: Value) -> int:
        if not isinstance(value, Ratio):
            return numbers.sign(value)
        sign = self._sign_of(value.top)
        return sign if value.divisor is None else sign * self._sign_of(value.divisor)

    def compare(self, left: Value, right: Value) -> int:
        """The sign of left - right."""
        if (
            type(left) is Ratio
            and type(right) is Ratio
            and left.degree == right.degree
            and left.divisor is right.divisor is None
        ):
            return self._sign_of(left.top - right.top)
        return self.sign(left - right)

    def divide(self, top: Value, bottom: Value) -> Value:
        if not isinstance(bottom, Ratio):
            if not isinstance(top, Ratio):
                return numbers.divide(top, bottom)
            return top * numbers.divide(1, bottom)
        if self.sign(bottom) == 0:
            raise Undefined("division by zero")
        return bottom.inverse() * top

    def power(self, base: Value, exponent: Value) -> Value:
        count = numbers.whole_exponent(self.constant(exponent))
        if not isinstance(base, Ratio):
            return numbers.power(base, count)
        return base**count if count >= 0 else self.divide(1, base**-count)

    def floor(self, value: Value) -> int:
        if not isinstance(value, Ratio):
            return numbers.floor(value)
        guess = numbers.floor(self._near(value))
        while self.sign(value - guess) < 0:
            guess -= 1
        while self.sign(value - guess - 1) >= 0:
            guess += 1
        return guess

    def constant(self, value: Value) -> Number:
        constant = value.constant() if isinstance(value, Ratio) else value
        if constant is None:
            raise Irrational(
                "an index or an exponent varies with the real variable",
                "declare what it reads in 'integers'",
            )
        return constant

    def integer(self, value: Value, role: str) -> int:
        return numbers.whole(self.constant(value), role)


class _Curve(Cell):
    """A cell of a chart in t."""

    def sample(self) -> fmpq:
        raise NotImplementedError

    def _near(self, value: Ratio) -> Number:
        # Asking for the divisor's sign moves the sample clear of its roots.
        self.sign(value)
        top, bottom = value.fraction()
        at = self.sample()
        return numbers.rational(top(at), bottom(at))


class Span(_Curve):
    """The open interval of t between two roots; None stands for 0 or for infinity."""

    def __init__(self, chart: Chart, left: Root | None = None, right: Root | None = None) -> None:
        super().__init__(chart)
        self.left, self.right = left, right

    def sample(self) -> fmpq:
        if self.right is None:
            return self.left.high + 1 if self.left else fmpq(1)
        left = self.left or Root.at(fmpq(0))
        left.compare(self.right)
        return (left.high + self.right.low) / 2

    def _sign_of(self, top: Any) -> int:
        sign = descartes_sign(top)
        if sign is not None:
            return sign
        inside = [
            root
            for root in positive_roots(top)
            if (self.left is None or self.left < root) and (self.right is None or root < self.right)
        ]
        if inside:
            raise Split(self._parts(inside))
        return numbers.sign(top(self.sample()))

    def _parts(self, roots: Sequence[Root]) -> list[Cell]:
        parts: list[Cell] = []
        for left, right in pairwise([self.left, *roots, self.right]):
            if parts and left:
                parts.append(AtRoot(self.chart, left))
            parts.append(Span(self.chart, left, right))
        return parts


class AtRoot(_Curve):
    def __init__(self, chart: Chart, root: Root) -> None:
        super().__init__(chart)
        self.root = root

    def sample(self) -> fmpq:
        return (self.root.low + self.root.high) / 2

    def _sign_of(self, top: Any) -> int:
        if not fmpq_poly(top) % self.root.poly:
            return 0
        for other in positive_roots(top):
            self.root.compare(other)
        return numbers.sign(top(self.sample()))

    def _near(self, value: Ratio) -> Number:
        while True:
            guess = super()._near(value)
            if self.sign(value - guess + 1) > 0 > self.sign(value - guess - 1):
                return guess
            self.root.refine()


def whole_cell(chart: Chart) -> Cell:
    return Cell(chart) if chart.is_point else Span(chart)


def signs_on(chart: Chart, value: Value) -> set[int]:
    """Every sign that a value takes on a chart."""
    try:
        return {whole_cell(chart).sign(value)}
    except Split as split:
        return {part.sign(value) for part in split.parts}
