"""Terms as a certificate writes them.

A term is a list of products. A product lists its coefficient, as an integer or a text such as
"1/2", and then its factors: each the text of a variable or another atom of the goal, or the name
of a function with its terms.
"""

from collections.abc import Callable, Mapping
from functools import partial
from math import prod
from typing import Any

from flint import fmpq

from checker.kernel.terms import atoms
from checker.kernel.terms.polynomials import Poly

FUNCTIONS: dict[str, Callable[..., Poly]] = {
    "floor": atoms.floor,
    "inverse": atoms.inverse,
    "unit": lambda base, exponent: atoms.unit(base, atoms.floor(exponent)),
    "power": lambda base, exponent: atoms.power(base, atoms.floor(exponent)),
    "factorial": lambda value: atoms.factorial(atoms.floor(value)),
}


def read(data: Any, variables: Mapping[str, Poly]) -> Poly:
    def factor(item: Any) -> Poly:
        if isinstance(item, str):
            return variables[item]
        function = FUNCTIONS.get(item[0]) or partial(atoms.function, item[0])
        return function(*(read(arg, variables) for arg in item[1:]))

    return Poly.total(
        prod(map(factor, rest), start=Poly.of(c if type(c) is int else fmpq(c)))
        for c, *rest in data
    )
