"""Rules for a goal that assumes an `all`."""

from typing import Any

from checker.kernel.errors import Rejected, require
from checker.kernel.rules.goals import Context, State, rule
from checker.kernel.rules.lines import slope
from checker.kernel.terms.atoms import ONE, body_at, substitute
from checker.kernel.terms.formulas import (
    SIGNS,
    Formula,
    Sign,
    all_of,
    compare,
    conjuncts,
    negated,
)
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Atom, Poly


def assumed_all(condition: Formula) -> Atom | None:
    """An `all` says that a product is not 0. This is that product, if the condition is one."""
    if not isinstance(condition, Sign) or condition.signs != SIGNS["!="]:
        return None
    atom = condition.poly.atoms[0]
    return atom if atom.kind == "prod" and condition.poly == Poly.of(atom) else None


def member(product: Atom, index: Poly) -> Formula:
    """That one of its factors is not 0."""
    factor = body_at(product, index)
    for atom in factor.atoms:
        if atom.kind == "if" and (factor, *atom.args[1:]) == (Poly.of(atom), ONE, Poly.of(0)):
            condition: Formula = atom.args[0]
            return condition
    return compare(factor, "!=")


@rule(State)
def instance(context: Context, state: State, part: int, at: Any) -> list[State]:
    """An `all` holds at an integer that the case shows to be in its range."""
    if (product := assumed_all(conjuncts(state.rest)[part])) is None:
        raise Rejected("that condition is no 'all'")
    index, (_, low, high) = read(at, state.variables), product.args
    is_inside = state.case.shows(index - low, ">=") and state.case.shows(high - index, ">=")
    require(index.is_integer and is_inside, f"{index} may be outside the range")
    return [state.plus(member(product, index))]


def is_inherited(state: State, condition: Formula, values: dict[str, Poly]) -> bool:
    """Whether it is an `all` of which, at those values, only the range changes, and shrinks."""
    if (product := assumed_all(condition)) is None:
        return False
    body, low, high = product.args
    gaps = substitute(low, values) - low, high - substitute(high, values)
    return body.variables.isdisjoint(values) and all(state.case.shows(x, ">=") for x in gaps)


@rule(State)
def least(
    context: Context, state: State, measure: Any, moving: list[str], steps: int
) -> list[State]:
    """The measure is an integer form that the case shows to be at least 0. If there is a solution,
    take one where it is least. It falls when the `moving` integers fall together, by 1 to `steps`,
    so at each such point some condition fails. That is no `all` whose range has only shrunk."""
    variables, parts = state.variables, conjuncts(state.formula)
    size = read(measure, variables)
    require(size.is_linear and size.is_integer, "the measure is no integer form")
    require(state.case.shows(size, ">=") and slope(size, moving) > 0, "the measure may not fall")
    require(all(variables[name].is_integer for name in moving), "only integers can move")
    earlier = []
    for step in range(1, steps + 1):
        context.spend(1)
        values = {name: variables[name] - step for name in moving}
        others = all_of(*(x for x in parts if not is_inherited(state, x, values)))
        earlier.append(negated(substitute(others, values)))
    return [state.plus(*earlier)]
