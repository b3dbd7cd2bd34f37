"""Rules that simplify a goal, split it, or close it at a glance."""

from collections.abc import Iterator, Mapping
from typing import Any

from checker.kernel.claims.simplify import Simplifier
from checker.kernel.errors import Rejected, require
from checker.kernel.rules.goals import Context, State, rule
from checker.kernel.terms import atoms
from checker.kernel.terms.case import Case
from checker.kernel.terms.formulas import (
    SIGNS,
    ZERO,
    Formula,
    Junction,
    Sign,
    all_of,
    atoms_in,
    compare,
    conjuncts,
    is_plain,
    negated,
)
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Poly


@rule(State)
def simplify(context: Context, state: State) -> list[State]:
    """Move the conditions on variables alone into the case, solve its linear equations, and
    rewrite the rest to an equal form within it. Nothing is left if they then contradict."""
    passes: list[Mapping[str, Poly] | Simplifier] = []
    context.shown, is_simple = passes, False
    while True:
        context.spend(1)
        parts = conjuncts(state.rest)
        plain = [part for part in parts if is_plain(part)]
        case = state.case.plus(*plain) if plain else state.case
        state = State(case, all_of(*[x for x in parts if not is_plain(x)]))
        if state.rest is False or case.is_empty:
            return []
        if solution := solution_in(case):
            state, is_simple = state.replacing(solution), False
            passes.append(solution)
        elif is_simple and not plain:
            return [] if case.blank.plus(*parts).is_empty else [state]
        else:
            # Conditions on the variables come first, since they simplify all the rest.
            simplifier, parts = context.simplifier(case), conjuncts(state.rest)
            light = all_of(*(simplifier.formula(x) if is_light(x) else x for x in parts))
            is_simple = not any(map(is_plain, conjuncts(light)))
            state = state._replace(rest=simplifier.formula(light) if is_simple else light)
            passes += [simplifier] if is_simple and light is not False else []


def is_light(formula: Formula) -> bool:
    return all(atom.kind in ("variable", "floor", "if") for atom in atoms_in(formula))


def solution_in(case: Case) -> dict[str, Poly]:
    """A variable that the case fixes in terms of the others. k is the last to go."""
    for poly, signs in case.assumed:
        if poly.degree > 1 or not (signs == ZERO or (signs & ZERO and case.shows(poly, "="))):
            continue
        for atom in sorted(poly.atoms, key=lambda atom: (atom.is_integer, atom == "k")):
            value = Poly.of(atom) - poly / poly.coefficient(atom)
            if (value.is_integer or not atom.is_integer) and (atom != "k" or value.is_constant):
                return {atom: value}
    return {}


@rule(State)
def evident(context: Context, state: State) -> list[State]:
    """The case is empty, or the signs of a comparison's terms show it to be false there."""
    case, parts = state.case, [*conjuncts(state.rest), *state.case.assumed]
    is_false = (x is False or (isinstance(x, Sign) and not case.allows(*x)) for x in parts)
    require(case.is_empty or any(is_false), "no condition is plainly false")
    return []


@rule(State)
def focus(context: Context, state: State, part: int, relation: str) -> list[State]:
    """Keep one comparison, or a weaker one of the same term, and drop the rest."""
    kept = conjuncts(state.rest)[part]
    if not isinstance(kept, Sign) or kept.signs & ~SIGNS[relation]:
        raise Rejected("that is no weaker comparison")
    return [State(state.case, Sign(kept.poly, SIGNS[relation]))]


@rule(State)
def options(context: Context, state: State, part: int) -> Iterator[State]:
    """One case for each operand of an `or`. It may assume that earlier plain ones fail."""
    parts = conjuncts(state.rest)
    chosen = parts[part]
    if not isinstance(chosen, Junction) or chosen.is_and:
        raise Rejected("that condition is no 'or'")
    operands = chosen.parts
    others = State(state.case, all_of(*(x for x in parts if x is not chosen)))
    for number, option in enumerate(operands):
        yield others.plus(option, *map(negated, filter(is_plain, operands[:number])))


@rule(State)
def split(context: Context, state: State, term: Any, relation: str) -> list[State]:
    """Either the term stands in this relation to 0, or it does not."""
    test = compare(read(term, state.variables), relation)
    return [state.plus(test), state.plus(negated(test))]


@rule(State)
def choice(context: Context, state: State, atom: int) -> list[State]:
    """An `if` has its first value where its condition holds, and its second elsewhere."""
    chosen = state.atom(atom, "if")
    condition, then, otherwise = chosen.args
    return [
        state.rewriting({chosen: then}).plus(condition),
        state.rewriting({chosen: otherwise}).plus(negated(condition)),
    ]


def _fresh(state: State, meaning: object) -> Poly:
    require(f"<{meaning}>" not in state.variables, f"<{meaning}> is already in use")
    return atoms.variable(f"<{meaning}>")


@rule(State)
def floor(context: Context, state: State, atom: int) -> list[State]:
    """The floor of x is an integer m with x - 1 < m <= x."""
    chosen = state.atom(atom, "floor")
    value, x = _fresh(state, chosen), chosen.args[0]
    between = compare(value, "<=", x), compare(x - 1, "<", value)
    return [state.rewriting({chosen: value}).plus(*between)]


@rule(State)
def residues(context: Context, state: State, variable: str, modulus: int) -> Iterator[State]:
    """For m >= 1, an integer is m*x + r for an integer x and one r from 0 to m - 1.
    A real is so too, for a real r with 0 <= r < m."""
    require(modulus >= 1, "a modulus is not positive")
    x = state.variables[variable]
    if x.is_integer:
        yield from (state.replacing({variable: x * modulus + r}) for r in range(modulus))
    else:
        moved = state.replacing({variable: _fresh(state, variable) * modulus + x})
        yield moved.plus(compare(x, ">="), compare(x, "<", modulus))


@rule(State)
def multiply(context: Context, state: State, factors: list[Any]) -> list[State]:
    """If the case shows a >= 0 and b >= 0, then a*b >= 0."""
    a, b = (read(term, state.variables) for term in factors)
    require(state.case.shows(a, ">=") and state.case.shows(b, ">="), "a factor may be negative")
    return [state.plus(compare(a * b, ">="))]


@rule(State)
def product(context: Context, state: State, factors: list[str]) -> list[State]:
    """A product of two integers is an integer, and may be taken as one of its own."""
    a, b = (state.variables[name] for name in factors)
    require(a.is_integer and b.is_integer, "a factor is not an integer")
    renamed = atoms.replace_product(state.formula, a * b, _fresh(state, a * b))
    return [State(state.case.blank, renamed)]
