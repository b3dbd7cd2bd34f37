"""All that the rules assume of the line systems. docs/system-proofs.md derives each fact.

R is the reliability of line-F, and every formula here needs k >= 1 and 0 < p < 1.
The tests hold each one to the system's definition.
"""

from collections.abc import Sequence
from math import factorial
from typing import Any

from checker.kernel.claims.family import Family
from checker.kernel.errors import require
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import ONE, choice, inverse, unit
from checker.kernel.terms.formulas import Formula, all_of, compare, implies
from checker.kernel.terms.memory import remembered
from checker.kernel.terms.polynomials import Atom, Poly

MAX_CLOSED_TERMS = 100


class Line(Family):
    """A component that works cuts the line, and the sequence is the reliability itself."""

    name, recurs_from, is_growing = "", 0, False

    @classmethod
    def of(cls, atom: Atom) -> "Line":
        require(atom.name == cls.name, f"{atom} is not the reliability of line-F")
        return cls(*atom.args[:2])

    def cut(self, size: Poly, *positions: Poly) -> Poly:
        result, last = ONE, Poly.of(0)
        for position in (*positions, size + 1):
            result, last = result * self.r(position - last - 1), position
        return result

    @remembered
    def initial_values(self, size: Poly) -> Sequence[tuple[Formula, Poly]]:
        return [
            (all_of(compare(size, "<", self.k), compare(size, ">=")), ONE),
            (compare(size, "<=", -2), Poly.of(0)),
            (compare(size, "=", -1), unit(self.p) ** -1),
        ]

    def excesses(self, size: Poly) -> tuple[Poly, Poly, int]:
        return size, self.k, 0

    @remembered
    def partial_sum(self, end: Poly, is_weighted: bool) -> Poly:
        """Of R(j), or of R(j)/q^j."""
        j = atoms.variable("#")
        return atoms.fold(
            "partial", j, self.r(j) * (unit(self.q, j) ** -1 if is_weighted else 1), end
        )

    @remembered
    def identity(self, name: str, x: Poly, terms: int = 0) -> tuple[Poly, Poly, Poly]:
        k, always, over_p = self.k, Poly.of(0), unit(self.p) ** -1
        over_run = over_p * self.q_to_k**-1

        def weighted(end: Poly) -> Poly:
            return self.partial_sum(end, True)

        def next_k(end: Poly) -> Poly:
            """The sum of R(j)/q^j over end < j <= end + k, by the long recurrence."""
            return self.r(end + k + 1) * over_p * unit(self.q, end + k) ** -1

        match name:
            case "short recurrence":
                return self.r(x), (self.r(x + k) - self.r(x + k + 1)) * over_run, x + k
            case "closed form":
                return self.r(x), self._written_out(x, terms), k * terms + terms - 2 - x
            case "telescoped sum":
                total = (self.r(k + 1) - self.r(x + k + 1)) * over_run
                value = choice(compare(x + k, ">=", -1), total, -1 - over_p)
                return self.partial_sum(x, False), value, always
            case "longer sum":
                return weighted(x), weighted(x + k) - next_k(x), x + k + 1
            case "shorter sum":
                value = choice(compare(x, ">=", -1), weighted(x - k) + next_k(x - k), -over_p)
                return weighted(x), value, always
            case "last term":
                return weighted(x), weighted(x - 1) + self.r(x) * unit(self.q, x) ** -1, always
        return super().identity(name, x)

    def _written_out(self, size: Poly, terms: int) -> Poly:
        """R, case by case, where its closed form has at most so many terms."""
        require(terms >= 1, "a closed form has at least one term")
        require(terms <= MAX_CLOSED_TERMS, "a line is too long for its closed form")
        value = choice(compare(size, "=", -1), unit(self.p) ** -1, Poly.of(0))
        for count in range(terms):
            excesses = [size - self.k * j for j in range(1, count + 1)]
            formula = Poly.of(closed_form(excesses, self.p, self.q_to_k))
            value = choice(compare(size, ">=", self.k * count), formula, value)
        return value

    @remembered
    def bounds(self, size: Poly) -> Formula:
        value = self.r(size)
        return all_of(
            *(implies(where, compare(value, "=", x)) for where, x in self.initial_values(size)),
            implies(
                compare(size, ">=", self.k), all_of(compare(value, ">"), compare(value, "<", 1))
            ),
        )

    def decreases(self, shorter: Poly, longer: Poly) -> Formula:
        applies = all_of(
            compare(shorter, ">=", -1), compare(shorter, "<", longer), compare(longer, ">=", self.k)
        )
        return implies(applies, compare(self.r(shorter), ">", self.r(longer)))


def fibonacci(order: Poly, x: Poly) -> Poly:
    """The built-in Fibonacci number counts the working states of x - order - 1 components."""
    size = x - order - 1
    return unit(Poly.of(2), size) * Line(order, inverse(Poly.of(2))).r(size)


def closed_form(excesses: Sequence[Any], p: Any, q_to_k: Any) -> Any:
    """R(x) for x >= 0, from those of x - k, x - 2k, ... that are not negative, in any ring.

    Term j is 0 where 0 <= x - jk <= j - 2, so there it may be left out.
    """
    total = 1
    for j, excess in enumerate(excesses, 1):
        term = p * (excess - j + 1) + j
        for step in range(j - 1):
            term *= p * (excess - step)
        total += term * (-q_to_k) ** j / factorial(j)
    return total
