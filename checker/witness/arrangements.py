"""Confirming what a witness says about arrangements, by listing them all."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, count, pairwise, permutations, takewhile
from typing import Any

from checker.kernel.errors import Rejected, Undefined, Unsupported
from checker.kernel.systems.base import System

_MAX_SIZE = 9

Arrangement = tuple[int, ...]


def vector_name(number: int) -> str:
    """A witness gives its vectors of reliabilities as p', p'', ..., which no claim can declare."""
    return "p" + "'" * number


def _arrangements(system: System, size: int) -> Iterator[Arrangement]:
    if size > _MAX_SIZE:
        raise Unsupported(f"the arrangements of {size} components are too many to confirm")
    # Turning a cycle changes nothing, so its first component stays put.
    fixed = (0,) if system.wraps(size) else ()
    return (fixed + rest for rest in permutations(range(len(fixed), size)))


def _rating(system: System, values: Sequence[Any]) -> Callable[[Sequence[int]], Any]:
    """An arrangement's reliability, times a positive number that clears the denominators."""
    scale = 1
    if all(isinstance(value, int | Fraction) for value in values):
        scale = math.lcm(*(value.denominator for value in values))
        values = [int(value * scale) for value in values]
    weights, whole = [(value, scale - value) for value in values], scale ** len(values)
    return lambda arrangement: system.reliability([weights[x] for x in arrangement], whole)


def is_optimal(system: System, values: Sequence[Any], sign: Callable[[Any], int]) -> bool:
    rate = _rating(system, values)
    placed = range(len(values))
    own = rate(placed)

    def beats(others: Iterable[Sequence[int]]) -> bool:
        return all(sign(own - rate(other)) >= 0 for other in others)

    # One exchange that gains settles it, even where the arrangements are too many to list.
    exchanges = ([{a: b, b: a}.get(x, x) for x in placed] for a, b in combinations(placed, 2))
    return beats(exchanges) and beats(_arrangements(system, len(values)))


def _optima(system: System, vector: Sequence[Any]) -> set[Arrangement]:
    rate = _rating(system, vector)
    ratings = {each: rate(each) for each in _arrangements(system, len(vector))}
    most = max(ratings.values())
    return {each for each, rating in ratings.items() if rating == most}


def _vectors(witness: Mapping[str, Any]) -> Iterator[list[Any]]:
    for name in takewhile(lambda name: f"{name}[1]" in witness, map(vector_name, count(1))):
        keys = takewhile(witness.__contains__, map(f"{name}[{{}}]".format, count(1)))
        vector = [witness[key] for key in keys]
        rational = all(isinstance(value, int | Fraction) for value in vector)
        if not rational or any(a > b for a, b in pairwise([0, *vector, 1])):
            raise Rejected(f"{name} is not a list of rational reliabilities in increasing order")
        yield vector


def has_invariant_optimum(system: System, size: int, witness: Mapping[str, Any]) -> bool:
    """False by the witness's vectors of that size; with none, true by a proof made here."""
    if size < 0:
        raise Undefined("a system cannot have a negative size")
    if vectors := [vector for vector in _vectors(witness) if len(vector) == size]:
        if set.intersection(*(_optima(system, vector) for vector in vectors)):
            raise Rejected("the witness's reliabilities share an optimal arrangement")
        return False
    # Uneven steps, so that arrangements seldom tie by chance.
    trial = [Fraction(rank**3 + 7 * rank, size**3 + 9 * size + 1) for rank in range(1, size + 1)]
    if not _is_always_optimal(system, min(_optima(system, trial))):
        raise Unsupported("the second evaluator could not confirm an invariant optimum")
    return True


def _is_always_optimal(system: System, best: Arrangement) -> bool:
    """Each reliability is a sum of gaps that are at least 0 and add up to 1.

    So a lead is never negative if, made homogeneous in the gaps, it has no negative coefficient.
    """
    from sympy import ZZ, ring

    size = len(best)
    polynomials, *variables = ring([f"x{index}" for index in range(size + 1)], ZZ)
    whole = sum(variables)

    def reliability(arrangement: Arrangement) -> Any:
        weights = [(variables[x], 1 - variables[x]) for x in arrangement]
        return polynomials(system.reliability(weights))

    @cache
    def in_gaps(powers: tuple[int, ...], degree: int) -> Any:
        factors = [sum(variables[: rank + 1]) for rank in range(size) if powers[rank]]
        return math.prod(factors, start=whole ** (degree - len(factors)))

    own = reliability(best)
    for lead in {own - reliability(other) for other in _arrangements(system, size)}:
        degree = max(map(sum, lead), default=0)
        form = sum((in_gaps(powers, degree) * c for powers, c in lead.items()), polynomials.zero)
        while any(coefficient < 0 for coefficient in form.values()):
            if (degree := degree + 1) > size:
                return False
            form *= whole
    return True
