"""Rules that close a cone, by the sign of a polynomial in its coordinates, p and Q = q^k."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from copy import copy
from functools import wraps
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpq_mpoly

from checker.kernel.errors import require
from checker.kernel.rules.cones import Cone, by_powers
from checker.kernel.rules.goals import Context, rule
from checker.kernel.terms.case import End
from checker.kernel.terms.formulas import ZERO

_MAX_DEGREE = 10_000
"""FLINT ends the process when it cannot allocate a polynomial."""
_MOST_REMEMBERED = 20_000

Exponentials = list[tuple[fmpq_mpoly, fmpq_mpoly]]
"""Pairs (c, a), for the sum of all c e^(a y)."""


def _settled_once(close: Callable[..., list[Cone]]) -> Callable[..., list[Cone]]:
    """For a rule that leaves no goal, and reads only its arguments and the cone's `facts`.

    The same work is spent the second time, so that no search depends on what ran before it.
    """
    known: dict[Hashable, list[int]] = {}

    @wraps(close)
    def settle(context: Context, cone: Cone, **arguments: Any) -> list[Cone]:
        if (work := known.get(key := (cone.facts, repr(arguments)))) is not None:
            for amount in work:
                context.spend(amount)
            return []
        amounts: list[int] = []

        def spend(amount: int) -> None:
            amounts.append(amount)
            context.spend(amount)

        counting = copy(context)
        counting.spend = spend
        require(not close(counting, cone, **arguments), "it leaves a goal")
        if len(known) >= _MOST_REMEMBERED:
            known.clear()
        known[key] = amounts
        return []

    return settle


def with_series(context: Context, cone: Cone, length: int) -> fmpq_mpoly:
    """The value over a power of q^m, where k = c + m. The variable for Q now stands for s."""
    *slopes, c = cone.k
    degree = (len(cone.coefficients) - 1) * c
    require(max(length, degree) <= _MAX_DEGREE, "a series is too long")
    m, p = cone.affine((*slopes, 0)), cone.p
    series = term = p**0
    for j in range(length):
        term *= (m + j) * p / (j + 1)
        series += term
    series += 0 if m.is_zero() else cone.ring[2]
    total = p * 0
    for j, coefficient in enumerate(cone.coefficients):
        context.spend(1 + (len(total) * len(series) + len(coefficient) * j * c) // 1000)
        total = total * series + coefficient * (1 - p) ** (c * j)
    return total


def on_half_line(
    context: Context, cone: Cone, value: fmpq_mpoly, ends: Sequence[End]
) -> fmpq_mpoly:
    """With p set to (low + high t) / (1 + t), and the denominator cleared."""
    t = cone.ring[1]
    total, scale, top = t * 0, t**0, ends[0].value + ends[1].value * t
    bottom = 1 + t
    for coefficient in reversed(by_powers(value, t)):
        total, scale = total * top + coefficient * scale, scale * bottom
        context.spend(len(total) // 500)
    return total


def pieces(cone: Cone, cuts: Sequence[str]) -> Iterator[tuple[End, End]]:
    low, high = cone.region.ends
    ends = [low, *(End(fmpq(cut), True) for cut in cuts), high]
    require(all(low.value < x.value < high.value for x in ends[1:-1]), "a cut is not inside")
    return pairwise(ends)


@rule(Cone)
@_settled_once
def series(context: Context, cone: Cone, length: int, cuts: Sequence[str] = ()) -> list[Cone]:
    """By the binomial series, q^-m = 1 + C(m, 1) p + ... + C(m + d - 1, d) p^d + s with s >= 0.

    On each piece of p's range, mapped to t >= 0, the value then has no negative coefficient. For
    a strict sign it is also not 0 where the coordinates and s are, and p is admitted.
    """
    value, signs = with_series(context, cone, length), cone.region.signs
    if value.is_zero() or signs == ZERO:
        require(value.is_zero() and bool(signs & ZERO), "it is not shown to be 0, or must not be")
        return []
    coordinates, _, s = cone.ring
    corner = value.subs({str(x): 0 for x in (*coordinates, s)})
    for ends in pieces(cone, cuts):
        closed = [corner.subs({"p": end.value}) for end in ends if end.is_closed]
        require(
            bool(signs & ZERO) or not any(x.is_zero() for x in (corner, *closed)), "it may be 0"
        )
        require(
            _has_no_negative(on_half_line(context, cone, value, ends)), "a coefficient is negative"
        )
    return []


def exponentials(context: Context, cone: Cone) -> Iterator[Exponentials]:
    """The value with q = e^-y, then each g' - a g in turn, where a is the first exponent left."""
    (coordinates, t, q_to_k), k = cone.ring, cone.affine(cone.k)
    terms = [
        (c, -j * k - power)
        for j, coefficient in enumerate(cone.coefficients)
        for power, c in enumerate(by_powers(coefficient.compose(*coordinates, 1 - t, q_to_k), t))
        if not c.is_zero()
    ][::-1]
    yield terms
    while terms:
        (_, first), *others = terms
        terms = [(c * (a - first), a) for c, a in others]
        context.spend(1 + sum([len(c) for c, _ in terms]) // 300)
        yield terms


@rule(Cone)
@_settled_once
def rolle(context: Context, cone: Cone) -> list[Cone]:
    """For y > 0: if g(0) >= 0 and g' - a g >= 0 then g >= 0, strictly so if either is.

    With q = e^-y the value is a sum of exponentials, and each such step removes one of them,
    the least first, until no coefficient is negative.
    """
    signs, (low, high) = cone.region.signs, cone.region.ends
    require(signs != ZERO and low.value < high.value, "the rule is for an inequality on a range")
    is_strict = bool(signs & ZERO)
    for terms in exponentials(context, cone):
        if all(_has_no_negative(c) for c, _ in terms):
            require(is_strict or any(_has_constant(c) for c, _ in terms), "it may be 0")
            break
        at_zero = sum((c for c, _ in terms), cone.p * 0)
        require(_has_no_negative(at_zero), "a derivative may be negative at p = 0")
        is_strict = is_strict or _has_constant(at_zero)
    return []


def _has_no_negative(value: fmpq_mpoly) -> bool:
    coefficients = value.coeffs()
    return coefficients == [*map(abs, coefficients)]  # far quicker than comparing each with 0


def _has_constant(value: fmpq_mpoly) -> bool:
    return not value.is_zero() and not any(value.monomial(len(value) - 1))
