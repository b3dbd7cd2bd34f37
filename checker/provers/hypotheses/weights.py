"""Weights, polynomials in p, with which some comparisons add up to a contradiction."""

from collections.abc import Iterator, Sequence
from functools import reduce

from flint import fmpq, fmpq_poly

from checker.kernel.terms.atoms import variable
from checker.kernel.terms.polynomials import Monomial, Poly

Vector = dict[Monomial | int, fmpq_poly]
"""The coefficient of each monomial and, under a term's number, the multiple that was taken."""

_ZERO, _P = fmpq_poly(), variable("p", False)


def _vector(number: int, term: Poly) -> Vector:
    vector: Vector = {number: fmpq_poly([1])}
    for monomial, c in term.terms.items():
        rest = tuple(item for item in monomial if item[0] != "p")
        vector[rest] = vector.get(rest, _ZERO) + fmpq_poly(
            [0] * dict(monomial).get(_P.atoms[0], 0) + [c]
        )
    return vector


def _less(vector: Vector, pivot: Vector, at: Monomial) -> Vector:
    """A combination of the two with no such monomial, and no common factor."""
    keys = {**vector, **pivot}
    mixed = {x: vector.get(x, _ZERO) * pivot[at] - pivot.get(x, _ZERO) * vector[at] for x in keys}
    common = reduce(fmpq_poly.gcd, mixed.values())
    return {key: value // common for key, value in mixed.items() if value != _ZERO}


def dependencies(terms: Sequence[Poly]) -> Iterator[dict[int, Poly]]:
    """For each term that depends on earlier ones, the weights that add them up to 0."""
    pivots: dict[Monomial, Vector] = {}
    for number, term in enumerate(terms):
        vector = _vector(number, term)
        for at, pivot in pivots.items():
            vector = _less(vector, pivot, at) if at in vector else vector
        if left := [key for key in vector if isinstance(key, tuple)]:
            pivots[min(left)] = vector
        else:
            yield {
                key: Poly.total(_P**e * fmpq(c) for e, c in enumerate(value.coeffs()) if c)
                for key, value in vector.items()
                if isinstance(key, int)
            }
