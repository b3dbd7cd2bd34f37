"""Rules that bring in a formula for R: one that is proved on the spot, or its closed form."""

from collections.abc import Iterator, Mapping
from typing import Any

from checker.kernel.claims.claim import Claim, Goal
from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.line import Line
from checker.kernel.errors import Rejected, require
from checker.kernel.rules.goals import Context, State, rule
from checker.kernel.rules.nested_sums import apart
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import ONE, substitute
from checker.kernel.terms.formulas import (
    ZERO,
    Formula,
    Sign,
    all_of,
    compare,
    has_sign,
    negated,
)
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Atom, Poly
from theorems.errors import InputError
from theorems.records import Formula as Written
from theorems.statement import compile_formula


def stated(lemma: Mapping[str, Any]) -> tuple[Goal, Poly]:
    """An equation about line-F in the claim language, and the term that it says is 0."""
    integers, given = tuple(lemma["integers"]), tuple(lemma["given"])
    try:
        statement = compile_formula(Written(lemma["equation"], "line-F", integers, ("p",), given))
    except InputError as error:
        raise Rejected(f"its lemma cannot be read: {error}") from None
    definitions = Definitions(statement)
    require(definitions.is_translatable and not definitions.recursive, "its lemma has no terms")
    goal = Claim(definitions, lambda _name, _args: True).goal
    if not isinstance(goal.body, Sign) or goal.body.signs != ZERO:
        raise Rejected("its lemma is no equation")
    return goal, goal.body.poly


def point(state: State, goal: Goal, at: Mapping[str, Any]) -> dict[str, Poly]:
    return {name: read(at[name], state.variables) for name in goal.variables}


@rule(State)
def auxiliary(
    context: Context, state: State, part: int, lemma: Mapping[str, Any], uses: list[Any]
) -> Iterator[State]:
    """First show that a term is 0 under some conditions, whatever its variables are. Then any
    multiples of it, at values that meet the conditions, may be added to a comparison. The lemma's
    text only names the term, so it need not be defined."""
    (term, signs), others = apart(state, part)
    goal, zero = stated(lemma)
    points = [point(state, goal, use["at"]) for use in uses]
    for at, use in zip(points, uses, strict=True):
        term += read(use["times"], state.atoms) * substitute(zero, at)
    yield context.state(negated(goal.formula))
    yield others.plus(negated(all_of(*(substitute(goal.given, at) for at in points))))
    yield others.plus(has_sign(term, signs))


@rule(State)
def recognise(context: Context, state: State, atom: int, k: Any, p: Any) -> Iterator[State]:
    """A recursive definition is a line's R, within its contract, wherever its first argument x is
    an integer >= 0. For take a counterexample with the least x: there the definition unfolds, and
    the calls in it that have a smaller x are R. The terms k and p are in the contract's inputs."""
    theory, call = context.theory, state.atom(atom, "call", "integer call")
    contract = theory.contracts[call.name]
    x, inputs = contract.inputs[0], {y.text: y for y in contract.inputs}
    require(theory.unfolds(call) and x.is_integer, f"{call} has no integer to unfold along")
    line = Line(read(k, inputs), read(p, inputs))
    require(line.k.is_integer, "the k of a line is no integer")
    value = line.r(x)

    def through_r(formula: Formula, below: list[Poly]) -> Formula:
        def change(part: Atom) -> Poly | None:
            if not part.args:
                return None
            if (part.kind, part.name) != (call.kind, call.name):
                return atoms.rebuilt(part, *(atoms.map_atoms(y, change) for y in part.args))
            inside, at = contract.at(part.args)
            bounds = compare(at[x.text], ">="), *(compare(at[x.text], "<", y) for y in below)
            return atoms.choice(all_of(inside, *bounds), substitute(value, at), Poly.of(part))

        return atoms.map_atoms(formula, change)

    differs = compare(theory.body(call.name, contract.inputs)[0], "!=", value)
    yield context.state(contract.domain, compare(x, ">="), through_r(differs, [x]))
    yield State(state.case, through_r(state.rest, []))


def closed_sum(k: Poly, p: Poly, x: Poly) -> Poly:
    """The closed form of R(x) for x >= 0, as in `line.closed_form`, with any number of terms.

    Its last term is the last that is not 0, so no factorial here has a negative argument.
    """
    j = atoms.fresh("j", k.variables | p.variables | x.variables)
    excess = x - j * k
    below = atoms.inverse(atoms.factorial(j)) * atoms.inverse(atoms.factorial(excess - j + 1))
    powers = atoms.unit(-ONE, j) * atoms.unit(1 - p, j * k) * atoms.unit(p, j - 1)
    term = powers * atoms.factorial(excess) * below * (p * (excess - j + 1) + j)
    return 1 + atoms.fold("sum", j, term, ONE, atoms.floor((x + 1) * atoms.inverse(k + 1)))


@rule(State)
def expand(context: Context, state: State, atom: int) -> list[State]:
    """R(x) is its closed form, unless x is negative or the line is not proper."""
    chosen = state.atom(atom, "R")
    line, x = Line.of(chosen), chosen.args[2]
    applies = all_of(line.is_proper, compare(x, ">="))
    return [state.plus(negated(applies)), state.rewriting({chosen: closed_sum(line.k, line.p, x)})]
