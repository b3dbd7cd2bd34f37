"""Finding the multiples of the splitting formula that cancel a goal's convolutions.

The formula is no law: each certificate that uses it proves it.
"""

from itertools import permutations
from typing import Any

from checker.kernel.claims.line import Line
from checker.kernel.rules.algebra import by_powers
from checker.kernel.rules.goals import Context, State
from checker.kernel.rules.line_formulas import stated
from checker.kernel.rules.nested_sums import unnested
from checker.kernel.terms.atoms import body_at, substitute, unit, variable
from checker.kernel.terms.case import Case
from checker.kernel.terms.factors import factors
from checker.kernel.terms.formulas import atoms_in
from checker.kernel.terms.polynomials import Atom, Poly
from checker.provers.steps import written

SPLITTING = {
    "integers": ["k", "x", "y"],
    "given": ["k >= 1", "0 <= x <= y", "0 < p < 1"],
    "equation": "R(y) = R(x)*R(y - x) - p^2*q^k*sum(R(x - s)"
    "*sum(q^(r + s - k - 2)*R(y - x - r) for r in k + 2 - s..k) for s in 2..k)",
}
"""Two working lines work end to end, unless k failures in a row span the joint."""

Families = dict[Poly, list[Atom]]
"""Partial sums, by their term."""


def normal(context: Context, term: Poly, case: Case) -> Poly:
    return context.simplifier(case).poly(unnested(context, term, case))


def open_sums(term: Poly) -> Families:
    """The partial sums for which a line has no identity."""
    found: Families = {}
    for atom in (x for x in term.atoms if x.kind == "partial"):
        lines = (Line.of(x) for x in atom.args[0].atoms if x.kind == "R")
        known = [x.partial_sum(atom.args[1], weighted) for x in lines for weighted in (False, True)]
        if Poly.of(atom) not in known:
            found.setdefault(atom.args[0], []).append(atom)
    return found


def uses_for(context: Context, state: State, term: Poly, case: Case) -> list[dict[str, Any]]:
    """One instance for each convolution that runs over about k terms."""
    uses, term = [], normal(context, term, case)
    for family in open_sums(term).values():
        for lower, upper in permutations(family, 2):
            if at := _point_for(lower, upper):
                zero = normal(context, substitute(stated(SPLITTING)[1], at), case)
                own, wanted = (by_powers(x, lower).get(1) for x in (zero, term))
                if own and wanted and (times := _quotient(-wanted, own, at["p"])):
                    values = {name: written(x) for name, x in at.items()}
                    uses.append({"at": values, "times": written(times, state.atoms)})
    return uses


def _point_for(lower: Atom, upper: Atom) -> dict[str, Poly] | None:
    """The formula has the sum of R(j) W(y - k - 2 - j)/q^j over x - k - 1 < j <= x - 2, in which
    W is the partial sum of R(j)/q^j."""
    index = variable("#")
    found = atoms_in(body_at(lower, index))
    lines, inner = ([x for x in found if x.kind == kind] for kind in ("R", "partial"))
    if len(lines) != 1 or len(inner) != 1:
        return None
    k, p = Line.of(lines[0]).k, Line.of(lines[0]).p
    y = inner[0].args[1] + index + k + 2
    if not (upper.args[1] - lower.args[1] - k).is_constant or index.text in y.variables:
        return None
    return {"k": k, "p": p, "x": lower.args[1] + k + 1, "y": y}


def _quotient(top: Poly, bottom: Poly, p: Poly) -> Poly | None:
    """If the bottom is a product of powers."""
    top, bottom = (_with_powers(x, p) for x in (top, bottom))
    is_product = len(bottom.terms) == 1 and all(x.kind == "unit" for x in bottom.atoms)
    return top * bottom**-1 if is_product else None


def _with_powers(term: Poly, p: Poly) -> Poly:
    """Factors p and 1 - p become powers, which can be divided by."""
    units = (x for x in term.atoms if x.kind == "unit")
    least = ((x, min(dict(m).get(x, 0) for m in term.terms)) for x in units)
    result = Poly({tuple(x for x in least if x[1]): Poly.of(1).constant})
    powers = {sign * base: sign * unit(base) for base in (p, 1 - p) for sign in (1, -1)}
    for factor, count in factors(term * result**-1):
        result *= powers.get(factor, factor) ** count
    return result
