"""Polynomials on a cone, spelt in a note's letters. The same few recur in most notes."""

from dataclasses import dataclass, field
from functools import lru_cache, reduce

from flint import fmpq, fmpq_mpoly

from checker.notes.spelling import factor, power, product, total


@dataclass(frozen=True)
class Lettered:
    """A polynomial, with a letter for each coordinate, then for p, and last for Q."""

    value: fmpq_mpoly = field(compare=False)
    letters: tuple[str, ...]
    text: str


def lettered(value: fmpq_mpoly, *letters: str) -> Lettered:
    return Lettered(value, letters, value.str())


@lru_cache(maxsize=2048)
def expanded(poly: Lettered) -> str:
    exponents = [[*map(int, x)] for x in poly.value.monoms()]
    terms = zip(exponents, poly.value.coeffs(), strict=True)
    return total(
        product(c, [power(x, e) for x, e in zip(poly.letters, powers, strict=True) if e])
        for powers, c in sorted(terms, key=lambda x: (x[0][-1], x[0][-2], sum(x[0])))
    )


@lru_cache(maxsize=2048)
def factored(poly: Lettered, q: str, *more: str) -> str:
    """With the plain factors taken out. If `q` is given, a power of 1 - p is one of them."""
    if (value := poly.value).is_zero():
        return "0"
    common, complement, times = value.term_content(), 1 - value.context().gens()[-2], 0
    value /= common
    while q and (value % complement).is_zero():
        value, times = value / complement, times + 1
    numbers = value.coeffs()
    scale = reduce(fmpq.gcd, numbers, fmpq(0)) * (-1 if all(c.p < 0 for c in numbers) else 1)
    plain = [expanded(lettered(common, *poly.letters)), power(q, times)]
    rest = expanded(lettered(value / scale, *poly.letters))
    if scale == 1 and {*plain, *more} == {"1"}:
        return rest
    return product(scale, [*plain, factor(rest), *more])
