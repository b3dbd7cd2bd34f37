"""Generating polynomials in t, and all that is assumed of those of two systems.

W(x) counts the working states of x components, a state with d failures as t^d. The tests hold
each fact to a listing of all states.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import comb
from typing import NamedTuple

from checker.kernel.counting.scope import ONE, ZERO, K, M, Scope
from checker.kernel.errors import require
from checker.kernel.linear import Linear

_MAX_EXPANDED = 200


class Term(NamedTuple):
    """t^shift * (1 + t)^free * the product of W at each size."""

    shift: Linear = ZERO
    free: Linear = ZERO
    sizes: tuple[Linear, ...] = ()


@dataclass(frozen=True)
class Polynomial:
    """Integer multiples of terms. Negative powers of t are allowed."""

    terms: dict[Term, int]

    @classmethod
    def total(cls, parts: Iterable[tuple[Term, int]]) -> "Polynomial":
        found = Counter[Term]()
        for term, c in parts:
            found[term] += c
        return cls({term: c for term, c in found.items() if c})

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return self.total([*self.terms.items(), *other.terms.items()])

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + other * monomial(times=-1)

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        return self.total(
            (Term(a.shift.plus(b.shift), a.free.plus(b.free), (*sorted(a.sizes + b.sizes),)), c * d)
            for a, c in self.terms.items()
            for b, d in other.terms.items()
        )

    def replacing(self, value: Callable[[Linear, int], "Polynomial"]) -> "Polynomial":
        """With a value for each W, from its size and its term's multiple."""
        result = Polynomial({})
        for term, c in self.terms.items():
            product = monomial(term.shift, term.free, times=c)
            for size in term.sizes:
                product *= value(size, c)
            result += product
        return result

    def expanded(self) -> "Polynomial":
        """Powers of 1 + t that differ by a constant are written through the lowest of them."""
        parts = []
        for (shift, free, sizes), c in self.terms.items():
            alike = (x.free for x in self.terms if (x.free.terms, x.sizes) == (free.terms, sizes))
            gap = free.constant - min(alike).constant
            require(gap <= _MAX_EXPANDED, "a power is too large to write out")
            for d in range(gap + 1):
                parts.append((Term(shift.shifted(d), free.shifted(-gap), sizes), c * comb(gap, d)))
        return self.total(parts)


def monomial(shift: Linear = ZERO, free: Linear = ZERO, times: int = 1) -> Polynomial:
    return Polynomial.total([(Term(shift, free), times)])


def working(size: Linear) -> Polynomial:
    return Polynomial({Term(sizes=(size,)): 1})


class Line:
    """line-F. W(-1) = 1, W is 0 below that, and the *long recurrence* holds from 0 on:

    W(x) = W(x-1) + t W(x-2) + ... + t^(k-1) W(x-k), by the first component that works.
    """

    proper: tuple[Linear, ...] = (K.shifted(-1),)
    """The facts need these rows."""
    order, start = K, 0
    """From `start` on, W(x) is a sum of W(x-1), ..., W(x-order), each times a power of t or 0."""
    positive_from: int | None = -1
    """From here on, W holds the state with no failure."""

    def with_failed(self, i: Linear, size: Linear) -> Polynomial:
        """The working states in which i has failed. If it works, it cuts the line in two."""
        return working(size) - working(i.shifted(-1)) * working(size.minus(i))

    def initial(self, x: Linear) -> list[tuple[list[Linear], Polynomial]]:
        """Values of W(x), each with the rows that it needs."""
        return [
            ([x, K.minus(x).shifted(-1)], monomial(free=x)),
            ([x.shifted(1), x.negated_row()], monomial()),
            ([x.shifted(1).negated_row()], Polynomial({})),
        ]

    def unfolded(self, x: Linear) -> Polynomial:
        """W(x) for x >= 1: the long recurrence at x, less t times that at x - 1."""
        last = x.shifted(-1)
        return monomial(free=ONE) * working(last) - monomial(K) * working(last.minus(K))


class Window(Line):
    """window-F at k = 2. W(x) = 1 for x <= 0, and W(x) = W(x-1) + t W(x-m) from 1 on.

    Both formulas say that the m - 1 components on either side of a failed one must work.
    """

    proper = (K.shifted(-2), K.times(-1).shifted(2), M.shifted(-1))
    order, start = M, 1
    positive_from = None

    def with_failed(self, i: Linear, size: Linear) -> Polynomial:
        return monomial(ONE) * working(i.minus(M)) * working(size.minus(i).minus(M).shifted(1))

    def initial(self, x: Linear) -> list[tuple[list[Linear], Polynomial]]:
        return [([x.times(-1)], monomial())]

    def unfolded(self, x: Linear) -> Polynomial:
        return working(x.shifted(-1)) + monomial(ONE) * working(x.minus(M))


def facts_of(scope: Scope) -> Line:
    system = scope.statement.system
    require(system in ("line-F", "window-F"), "no recurrence is known of this system's cutsets")
    return Line() if system == "line-F" else Window()
