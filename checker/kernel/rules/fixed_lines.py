"""Rules for the reliability R of a line whose k is a number."""

from collections.abc import Sequence
from typing import Any

from checker.kernel.claims.line import Line
from checker.kernel.errors import require
from checker.kernel.rules.algebra import comparison
from checker.kernel.rules.goals import Context, State, rule
from checker.kernel.terms.atoms import floor
from checker.kernel.terms.case import Case
from checker.kernel.terms.formulas import (
    NEGATIVE,
    POSITIVE,
    ZERO,
    Formula,
    Sign,
    all_of,
    any_of,
    atoms_in,
    compare,
    has_sign,
    map_literals,
    mirrored,
)
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Poly


def fixed_line(context: Context, state: State) -> tuple[Line, int]:
    """The one line that the goal speaks of outside its folds, and its k."""
    lines = {Line.of(atom) for atom in atoms_in(state.rest) if atom.kind == "R"}
    require(len(lines) == 1, "the goal is not about one line")
    (line,) = lines
    is_proper = context.simplifier(state.case).formula(line.is_proper) is True
    k = line.k.whole_value or 0
    require(is_proper and k >= 1, "k is no number, or p may be out of range")
    return line, k


def shortened(context: Context, case: Case, line: Line, terms: Sequence[Poly]) -> list[Poly]:
    """The same terms. Of the R whose sizes differ by constants, the long recurrence writes each
    through the k shortest, wherever the case shows that it holds."""
    k, simplify = line.k.whole_value or 0, context.simplifier(case).poly
    found = {x for term in terms for x in term.atoms if x.kind == "R" and Line.of(x) == line}
    families: dict[Poly, list[int]] = {}
    for size in (atom.args[2] for atom in found):
        families.setdefault(size - size.constant, []).append(int(size.constant))
    values: dict[Poly, Poly] = {}
    for stem, offsets in families.items():
        first = min(offsets) if stem.terms else 0
        for offset in range(first, max(offsets) + 1):
            context.spend(1)
            size = stem + offset
            values[size] = simplify(line.r(size))
            if offset >= first + k and case.shows(size, ">="):
                values[size] = line.p * Poly.total(
                    line.q**j * values[size - 1 - j] for j in range(k)
                )
    return [x.mapped(lambda a: values.get(a.args[2]) if a in found else None) for x in terms]


@rule(State)
def weigh(context: Context, state: State, weights: list[Any]) -> list[State]:
    """Each of some comparisons is multiplied by a weight of a known sign, so that it says that a
    term is at least 0, and one says that it is positive. Yet by the long recurrence they add up
    to 0."""
    simplifier, total, is_strict = context.simplifier(state.case), Poly.of(0), False
    for part, written in weights:
        (poly, signs), weight = comparison(state, part), read(written, state.variables)
        if simplifier.formula(compare(weight, ">")) is not True:
            require(simplifier.formula(compare(weight, "<")) is True, "a weight has no one sign")
            signs = mirrored(signs)
        require(not signs & NEGATIVE, "a weighted term may be negative")
        total, is_strict = total + weight * poly, is_strict or signs == POSITIVE
    require(is_strict, "no weighted term is positive")
    (total,) = shortened(context, state.case, fixed_line(context, state)[0], [total])
    require(simplifier.formula(compare(total, "=")) is True, "the weighted terms do not cancel")
    return []


def cassini_signs(a: Poly, b: Poly, c: Poly, d: Poly, signs: int) -> Formula:
    """That R(a) R(b) - R(c) R(d) has one of these signs, for k = 2 and a + b = c + d.

    For x >= -2 and r, s >= 0, R(x+r) R(x+s) - R(x) R(x+r+s) = (-pq)^(x+2) R(r-2) R(s-2). That is
    0 if r or s is, and otherwise has the sign of (-1)^x. Take for x the least of the four sizes.
    """
    ways = [compare(a, "=", x) for x in (c, d)] if signs & ZERO else []
    for pair, others, wanted in (((c, d), (a, b), signs), ((a, b), (c, d), mirrored(signs))):
        for x in pair:
            stem = x - x.constant
            parities = (
                compare(stem - floor(stem / 2) * 2, "=", (int(x.constant) + odd) % 2)
                for odd, sign in enumerate((POSITIVE, NEGATIVE))
                if wanted & sign
            )
            ways.append(all_of(*(compare(x, "<", y) for y in others), any_of(*parities)))
    return any_of(*ways)


@rule(State)
def cassini(context: Context, state: State, sizes: list[Any]) -> list[State]:
    """At k = 2, each comparison of R(a) R(b) with R(c) R(d) becomes one of sizes and parities, by
    `cassini_signs`. The case shows that no size is below -2."""
    line, k = fixed_line(context, state)
    a, b, c, d = ends = [read(size, state.variables) for size in sizes]
    require(k == 2 and a + b == c + d, "Cassini's identity is not about these lines")
    require(all(x.is_integer and state.case.shows(x + 2, ">=") for x in ends), "a size may be low")
    difference = line.r(a) * line.r(b) - line.r(c) * line.r(d)
    known = has_sign(context.simplifier(state.case).poly(difference), POSITIVE)

    def decided(literal: Sign) -> Formula:
        if not isinstance(known, Sign) or known.poly != literal.poly:
            return literal
        signs = literal.signs if known.signs == POSITIVE else mirrored(literal.signs)
        return cassini_signs(a, b, c, d, signs)

    return [State(state.case, map_literals(state.rest, decided))]
