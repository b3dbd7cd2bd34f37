"""Rules for sums within sums, and for sums of products, that `simplify` cannot close.

They apply before `simplify`, while a goal's sums are still as the claim wrote them.
"""

from collections.abc import Iterator
from typing import Any

from checker.kernel.claims.line import Line
from checker.kernel.errors import require
from checker.kernel.rules.algebra import by_powers, comparison, without_quotient
from checker.kernel.rules.goals import Context, State, new_integers, rule
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import ONE, body_at, substitute
from checker.kernel.terms.case import Case
from checker.kernel.terms.formulas import (
    NEGATIVE,
    POSITIVE,
    SIGNS,
    Formula,
    Sign,
    all_of,
    atoms_in,
    compare,
    conjuncts,
    has_sign,
    implies,
    is_plain,
    map_literals,
)
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Atom, Poly


def settled(state: State) -> State:
    """The same goal, with the conditions on variables alone in its case."""
    parts = conjuncts(state.rest)
    others = all_of(*(x for x in parts if not is_plain(x)))
    return State(state.case.plus(*filter(is_plain, parts)), others)


def apart(state: State, part: int) -> tuple[Sign, State]:
    """One comparison, and the goal without it."""
    chosen, (case, rest) = comparison(state, part), settled(state)
    return chosen, State(case, all_of(*(x for x in conjuncts(rest) if x != chosen)))


def in_range(index: Poly, low: Poly, high: Poly) -> Formula:
    return all_of(compare(low, "<=", index), compare(index, "<=", high))


@rule(State)
def inner_sums(context: Context, state: State) -> list[State]:
    """Work out each sum that lies within another, for an outer index in its range."""
    case, rest = settled(state)
    rest = map_literals(rest, lambda x: has_sign(unnested(context, x.poly, case), x.signs))
    return [State(case, rest)]


def unnested(context: Context, poly: Poly, case: Case) -> Poly:
    """A term that equals this one within the case."""

    def change(atom: Atom) -> Poly | None:
        if atom.kind != "sum" or not any(x.kind == "sum" for x in atom.args[0].atoms):
            return None
        index, (_, low, high) = atoms.variable(f"#{case.depth}"), atom.args
        inside = case.plus(in_range(index, low, high), depth=1)
        simplify = context.simplifier(inside).poly
        body = simplify(unnested(context, body_at(atom, index), inside))
        body = simplify(body.mapped(lambda x: _telescoped(context, x, inside)))
        total = context.simplifier(case).poly(_by_parts(body, index, low, high))
        quotients = (x for x in atoms_in(total) if x.kind == "inverse")
        return atoms.replace_atoms(total, {x: _inverse(x.args[0], case) for x in quotients})

    return poly.mapped(change)


def _inverse(term: Poly, case: Case) -> Poly:
    """A geometric sum leaves 1/(q - 1) or 1/(1/q - 1) with q as a power, which hides the p."""
    for atom in term.atoms:
        if atom.kind == "unit" and atom.args[1] == ONE and case.shows(atom.args[0], "!="):
            plain, shift = without_quotient(term, atom)
            return _inverse(plain, case) * Poly.of(atom) ** shift
    return atoms.inverse(term)


def _telescoped(context: Context, atom: Atom, case: Case) -> Poly | None:
    """A partial sum of R alone, in terms of R."""
    if atom.kind != "partial" or [x.kind for x in atom.args[0].atoms] != ["R"]:
        return None
    line = Line.of(atom.args[0].atoms[0])
    subject, value, at_least_0 = line.identity("telescoped sum", atom.args[1])
    is_fixed = atom.name not in line.k.variables | line.p.variables
    is_proper = context.simplifier(case).formula(line.is_proper) is True
    holds = is_fixed and is_proper and case.shows(at_least_0, ">=")
    return value if holds and subject == Poly.of(atom) else None


def _by_parts(body: Poly, j: Poly, low: Poly, high: Poly) -> Poly:
    """The sum of the body. Let G(j) be the sum of g from `low` to j. Then that of g(j) Q(j) is
    G(high) Q(high) less that of G(j-1) (Q(j) - Q(j-1)); on an empty range all three are 0.
    This is used where Q is a partial sum whose end moves with j, and g is elementary."""
    ends = Poly.of(0)
    for inner in [x for x in body.atoms if x.kind == "partial"]:
        end = inner.args[1]
        slope = (end - substitute(end, {j.text: j - 1})).whole_value
        if slope in (1, -1) and j.text not in inner.args[0].variables:
            terms = by_powers(body, inner).get(1, Poly.of(0)).terms
            g = Poly({m: c for m, c in terms.items() if all(_is_elementary(x, j) for x, _ in m)})
            step = body_at(inner, end) if slope == 1 else -body_at(inner, end + 1)
            ends += _sum(g, j, low, high) * substitute(Poly.of(inner), {j.text: high})
            body -= g * Poly.of(inner) + _sum(g, j, low, j - 1) * step
    return ends + _sum(body, j, low, high)


def _is_elementary(atom: Atom, index: Poly) -> bool:
    return atom.kind in ("variable", "unit") or index.text not in atom.variables


def _sum(body: Poly, index: Poly, low: Poly, high: Poly) -> Poly:
    return atoms.fold("sum", index, body, low, high) if body.terms else body


@rule(State)
def steady(context: Context, state: State, part: int, along: str, start: Any) -> Iterator[State]:
    """A term D(x) is 0 if the integer x is at least a start s, D(s) is 0, and D(u) = D(u - 1) for
    each u with s < u <= x. Here x is a variable, or an atom where it stands outside all sums."""
    (term, signs), others = apart(state, part)
    x, first = state.atoms[along], read(start, state.variables)
    (u,) = new_integers(state, "u")
    require(signs == SIGNS["!="], "the goal is no equation")
    require(x.is_integer and first.is_integer, "only an integer can take steps")
    before, at_u, at_first = (moved(term, x.atoms[0], y) for y in (u - 1, u, first))
    yield others.plus(compare(x, "<", first))
    yield others.plus(compare(at_first, "!="))
    yield others.plus(in_range(u, first + 1, x), compare(at_u, "!=", before))


def moved(term: Poly, atom: Atom, to: Poly) -> Poly:
    return atoms.replace_atoms(term, {atom: to}) if atom.args else substitute(term, {atom: to})


def flattened(state: State, part: int) -> tuple[Poly, list[tuple[Poly, Poly, Poly]]]:
    """The greater side of an inequality less the other, as one multiple sum: its term, and each
    index with its ends, outermost first."""
    term, signs = comparison(state, part)
    require(signs != SIGNS["!="], "the goal is no inequality")
    term, ranges = -term if signs & POSITIVE else term, []
    for index in new_integers(state, "uvw"):
        if sums := [x for x in term.atoms if x.kind == "sum"]:
            powers = by_powers(term, sums[0])
            require(powers.keys() == {1}, "the term is no multiple of a sum")
            term = powers[1] * body_at(sums[0], index)
            ranges.append((index, sums[0].args[1], sums[0].args[2]))
    return term, ranges


@rule(State)
def positive_terms(context: Context, state: State, part: int, at: list[Any]) -> Iterator[State]:
    """A multiple sum is at least 0 if each of its terms is. It is then positive if the indices
    `at` are in range, and the term there is positive."""
    (_, signs), others = apart(state, part)
    term, ranges = flattened(state, part)
    inside = all_of(*(in_range(*x) for x in ranges))
    yield others.plus(inside, compare(term, "<"))
    if signs not in (NEGATIVE, POSITIVE):
        values = {x[0].text: read(y, state.variables) for x, y in zip(ranges, at, strict=True)}
        yield others.plus(substitute(implies(inside, compare(term, "<=")), values))
