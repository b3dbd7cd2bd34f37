"""All that the rules assume of window-F at k = 2. docs/system-proofs.md derives each fact.

The line works when its failures lie at least a window's width apart. Here a failure is the state
that cuts, so `p` is the chance of failing, `q` that of working, and `k` the width.

The sequence is G(x): the sum of (p/q)^j over the sets of j such failures among x components, and 1
for x <= 0. As the last component works or fails, G(x) = G(x - 1) + (p/q) G(x - k) for x >= 1.
The tests hold each formula to the system's definition.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import factorial, prod
from typing import Any

from checker.kernel.claims.family import Family
from checker.kernel.claims.line import Line
from checker.kernel.terms.atoms import ONE, choice, unit
from checker.kernel.terms.formulas import Formula, all_of, compare
from checker.kernel.terms.polynomials import Atom, Poly


class Window(Family):
    name, recurs_from, is_growing = "window", 1, True

    def cut(self, size: Poly, *positions: Poly) -> Poly:
        """The k - 1 components on each side of a failure must work, and the rest are free."""
        value = unit(self.q, size - len(positions))
        for left, right in pairwise((1 - self.k, *positions, size + self.k)):
            value *= self.r(right - left - 2 * self.k + 1)
        if not positions:
            return choice(compare(size, ">="), value, ONE)
        are_apart = all_of(*(compare(b - a, ">=", self.k) for a, b in pairwise(positions)))
        return choice(are_apart, value, Poly.of(0))

    def initial_values(self, size: Poly) -> Sequence[tuple[Formula, Poly]]:
        return [(compare(size, "<="), ONE)]

    def bounds(self, size: Poly) -> Formula:
        return compare(self.r(size), ">=", 1)

    def excesses(self, size: Poly) -> tuple[Poly, Poly, int]:
        return size + self.k - 1, self.k - 1, 1


def closed_form(excesses: Sequence[Any], p: Any, power: int) -> Any:
    """G(x) times a power of q, in any ring. There are C(x - (j - 1)(k - 1), j) sets of j failures.

    The excesses are those tops, none negative, and at most `power` of them.
    """
    total = (1 - p) ** power
    for j, excess in enumerate(excesses, 1):
        falling = prod(excess - step for step in range(j))
        total += falling * p**j * (1 - p) ** (power - j) / factorial(j)
    return total


FAMILIES: dict[str, type[Family]] = {Line.name: Line, Window.name: Window}


def family_of(atom: Atom) -> Family:
    return FAMILIES[atom.name](*atom.args[:2])
