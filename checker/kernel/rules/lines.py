"""Rules for the reliability R of a line, for every k at once."""

from collections.abc import Iterator, Sequence
from typing import Any

from checker.kernel.claims.family import Family
from checker.kernel.claims.window import family_of
from checker.kernel.errors import Rejected, require
from checker.kernel.rules.goals import Context, State, rule
from checker.kernel.terms.case import Case
from checker.kernel.terms.formulas import (
    ANY_SIGN,
    ZERO,
    Sign,
    atoms_in,
    compare,
    has_sign,
    mirrored,
)
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Atom, Monomial, Poly


def _line_in(context: Context, case: Case, term: Poly, *others: Family) -> Family:
    """The one line that is spoken of. The case must show k >= 1 and 0 < p < 1."""
    (line,) = {*others, *(family_of(x) for x in atoms_in(term, bodies=True) if x.kind == "R")}
    names = line.k.variables | line.p.variables
    require(not any(x.startswith("@") for x in names), "k or p varies in a sum")
    require(context.simplifier(case).formula(line.is_proper) is True, "k or p may be out of range")
    return line


@rule(State)
def rewrite(context: Context, state: State, atoms: list[Any]) -> list[State]:
    """Replace each R, or partial sum of R, by one of `Line.identity`, whose condition the case
    shows."""
    values = {}
    for number, name, *arguments in atoms:
        atom = state.atom(number, "R", "partial")
        line = _line_in(context, state.case, Poly.of(atom))
        subject, value, at_least_0 = line.identity(name, atom.args[-1], *arguments)
        require(subject == Poly.of(atom), f"'{name}' is not about {atom}")
        require(state.case.shows(at_least_0, ">="), f"'{name}' may not hold of {atom}")
        values[atom] = value
    return [state.rewriting(values)]


def line_sizes(poly: Poly) -> list[Poly]:
    return [atom.args[2] for atom in poly.atoms if atom.kind == "R"]


def sign_to_show(context: Context, state: State, *others: Family) -> tuple[Poly, int, Family]:
    """For a goal that is one comparison: its term, the signs that refute it, and its line."""
    if not isinstance(state.rest, Sign) or state.rest.signs == ZERO:
        raise Rejected("the goal is not one inequality")
    poly, line = state.rest.poly, _line_in(context, state.case, state.rest.poly, *others)
    sizes = (line.k, *line_sizes(poly))
    require(all(x.is_linear and x.is_integer for x in sizes), "a size is not linear")
    return poly, ANY_SIGN ^ state.rest.signs, line


def rows_shown(state: State, terms: Sequence[Any]) -> list[Poly]:
    """Integer linear forms that the case shows to be at least 0."""
    variables = state.variables
    rows = [read(term, variables) for term in terms]
    for row in rows:
        is_form = row.is_linear and row.is_integer
        require(is_form and state.case.shows(row, ">="), f"the case does not show {row} >= 0")
    return rows


def slope(form: Poly, moving: Sequence[str]) -> int:
    return sum(int(form.coefficient(atom).p) for atom in set(form.atoms).intersection(moving))


def growth(atom: Atom, moving: Sequence[str]) -> int:
    return slope(atom.args[2], moving) if atom.kind == "R" else 0


def growths(term: Monomial, moving: Sequence[str]) -> list[int]:
    """For each R that changes, by how much, times its exponent."""
    return [growth(atom, moving) * times for atom, times in term if growth(atom, moving)]


@rule(State)
def ray(
    context: Context, state: State, moving: list[str], starts: list[Any], fixed: list[Any]
) -> Iterator[State]:
    """Induction along rays on which the `moving` integers grow together by 1.

    The `fixed` rows stay the same on a ray and the `starts` grow by 1, so it begins where the
    least of those is 0. In each term at most one R grows, by 1, and nothing else changes. The
    growing terms then obey the family's recurrence, whose weights are not negative. So does the
    whole, with 1 less the weights' sum, times the terms that stand still, added. A sign that it
    has at a ray's first k points it has at all later ones, unless what is added has the opposite.
    """
    poly, signs, line = sign_to_show(context, state)
    edges, along = rows_shown(state, starts), rows_shown(state, fixed)
    others = (line.k, line.p, *(Poly.of(atom) for atom in poly.atoms if atom.kind != "R"))
    variables = state.variables
    require(all(variables[name].is_integer for name in moving), "only integers can move")
    require(all(x.variables.isdisjoint(moving) for x in others), "more than the lines change")
    require({slope(x, moving) for x in edges} == {1}, "the starts do not grow by 1")
    require(not any(slope(x, moving) for x in along), "a fixed row changes")
    grown = {m: growths(m, moving) for m in poly.terms}
    require(all(x in ([], [1]) for x in grown.values()), "a term has more than one growing line")
    still = Poly({m: c for m, c in poly.terms.items() if not grown[m]})
    harmless = (mirrored(signs) if line.is_growing else signs) | ZERO
    yield State(state.case, has_sign(still, ANY_SIGN ^ harmless))

    reals = [x for x in state.case.assumed if not any(a.is_integer for a in x.poly.atoms)]
    for number, edge in enumerate(edges):
        least = [other - edge - int(at < number) for at, other in enumerate(edges)]
        held = [compare(row, ">=") for row in (*along, *least, edge, line.k - 1 - edge)]
        if False not in held:
            window = state.case.blank.plus(*reals, *held)
            for size in (atom.args[2] for atom in poly.atoms if growth(atom, moving)):
                is_covered = window.shows(size - edge + line.k - line.recurs_from, ">=")
                require(is_covered, "the recurrence may not hold after the first k points")
            yield State(window, state.rest)
