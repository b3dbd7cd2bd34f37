"""The exact value of a part of a formula, if a little arithmetic gives it. It gives no verdict."""

from fractions import Fraction
from math import isqrt
from typing import Any

from checker.kernel.errors import ENGINE_LIMITS, Undefined, Unsupported
from checker.kernel.walker import Locals
from checker.witness.reference import Reference
from theorems import syntax as s
from theorems.errors import InputError
from theorems.records import Formula
from theorems.render import render
from theorems.statement import compile_formula

_MOST_STEPS, _MOST_BITS, _LARGEST_ARGUMENT = 2_000, 10_000, 100


def difference(left: s.Expr, right: s.Expr, point: dict[str, int]) -> Fraction | None:
    try:
        equation = render(s.Compare("=", left, right))
        claim = compile_formula(Formula(equation, integers=tuple(point)))
        first, second = (_Brief(claim, point).value(x, {}) for x in s.children(claim.body))
        return Fraction(first - second)
    except (InputError, Undefined, *ENGINE_LIMITS):
        return None


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


class _Brief(Reference):
    """Gives up early, since a source may hold any formula."""

    steps = 0

    def value(self, node: s.Expr, local: Locals) -> Any:
        self.steps += 1
        if self.steps > _MOST_STEPS or isinstance(node, s.Gather):
            raise Unsupported("it takes too long")
        if _bits(value := super().value(node, local)) > _MOST_BITS:
            raise Unsupported("it is too large")
        return value

    def power(self, base: Any, exponent: Any) -> Any:
        if _bits(base) * abs(exponent) > _MOST_BITS:
            raise Unsupported("it is too large")
        return super().power(base, exponent)

    def built_in(self, name: str, args: list[Any]) -> Any:
        if name == "sqrt":
            root = Fraction(*map(isqrt, abs(args[0]).as_integer_ratio()))
            if root * root == args[0]:
                return root
        if max(map(abs, args), default=0) > (
            _MOST_BITS if name == "binomial" else _LARGEST_ARGUMENT
        ):
            raise Unsupported("it is too large")
        return super().built_in(name, args)
