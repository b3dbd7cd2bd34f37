"""Values that the hypotheses show to be at least 0, put together as a certificate says."""

from collections.abc import Mapping
from math import prod
from typing import Any, NamedTuple

from checker.kernel.errors import Unsupported, require
from checker.kernel.terms.atoms import ONE
from checker.kernel.terms.polynomials import Poly
from checker.kernel.vectors import folds, forms
from checker.kernel.vectors.goals import Goal, Hypothesis
from checker.kernel.vectors.places import Place
from checker.kernel.vectors.values import Values


class Signed(NamedTuple):
    """value >= 0, or > 0."""

    value: Poly
    is_strict: bool


def signed(goal: Goal, values: Values, tree: Any) -> Signed:
    """A tree is a positive integer, a sum or product of trees, or one of three kinds of fact.

    `row` is a linear form that the integers' conditions bound. `use` is a hypothesis, at one index
    of its range. `ratios` is a product of values that are at least 1, less 1.
    """
    if type(tree) is int:
        require(tree > 0, "a multiplier is not positive")
        return Signed(Poly.of(tree), True)
    if "sum" in tree:
        parts = [signed(goal, values, x) for x in tree["sum"]]
        return Signed(Poly.total(x.value for x in parts), any(x.is_strict for x in parts))
    if "product" in tree:
        parts = [signed(goal, values, x) for x in tree["product"]]
        return Signed(prod((x.value for x in parts), start=ONE), all(x.is_strict for x in parts))
    if "row" in tree:
        form = goal.form(tree["row"])
        require(goal.place.shows(form), "a linear form may be negative")
        return Signed(form, goal.place.shows(form - 1))
    if "ratios" in tree:
        parts = [ratio(goal, values, x) for x in tree["ratios"]]
        value = prod((x.value for x in parts), start=ONE)
        return Signed(value - 1, any(x.is_strict for x in parts))
    hypothesis, ends = _used(goal, values, tree, ("at", "at"))
    excess = hypothesis.excess(values, ends[0] if ends else None, goal.place)
    return Signed(excess, hypothesis.is_strict)


def ratio(goal: Goal, values: Values, use: Mapping[str, Any]) -> Signed:
    """A value that is at least 1, or above 1: the product of a hypothesis over a part of its range.

    Where u and v are positive units, u >= v says that u/v >= 1.
    """
    hypothesis, ends = _used(goal, values, use, ("from", "to"))

    def term(index: Poly | None, place: Place) -> Poly:
        return quotient(hypothesis.excess(values, index, place))

    if not ends:
        return Signed(term(None, goal.place), hypothesis.is_strict)
    value = folds.product(folds.segments(term, ends[0], ends[1], goal.place), goal.place)
    return Signed(value, hypothesis.is_strict and goal.place.shows(ends[1] - ends[0]))


def quotient(excess: Poly) -> Poly:
    """u/v, from u - v."""
    parts = [Poly({m: c}) for m, c in sorted(excess.terms.items(), key=lambda x: x[1])]
    signs = [c > 0 for part in parts for c in part.terms.values()]
    if signs != [False, True] or not all(map(forms.is_unit, parts)):
        raise Unsupported("a hypothesis does not compare two products")
    return parts[1] * (-parts[0]) ** -1


def _used(
    goal: Goal, values: Values, use: Mapping[str, Any], keys: tuple[str, str]
) -> tuple[Hypothesis, list[Poly]]:
    hypothesis = goal.hypotheses[use["use"]]
    if not hypothesis.fold:
        return hypothesis, []
    low, high = values.ends(hypothesis.fold, {}, goal.place)
    first, last = (goal.form(use[key]) for key in keys)
    is_within = goal.place.shows(first - low) and goal.place.shows(high - last)
    require(is_within, "a hypothesis is used outside its range")
    return hypothesis, [first, last]
