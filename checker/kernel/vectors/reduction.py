"""A proof about vectors: the statement is taken apart, and each comparison is put in normal form.

The plan has a step for each goal, depth first. It brings the cases, the pivots and the signs.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from typing import Any

from checker.kernel.consequences import Consequences
from checker.kernel.derivation import Derivation
from checker.kernel.errors import Unsupported, require
from checker.kernel.terms.atoms import variable
from checker.kernel.terms.polynomials import Poly
from checker.kernel.vectors import forms
from checker.kernel.vectors.goals import Goal, Hypothesis, hypotheses_in, unfolded
from checker.kernel.vectors.places import Place, row_for
from checker.kernel.vectors.signs import signed
from checker.kernel.vectors.values import Values
from theorems import syntax as s
from theorems.admission import conditions_of, is_always_defined, is_bound
from theorems.statement import Statement

KIND = "vectors"

Step = Mapping[str, Any]


@dataclass(frozen=True)
class Argument:
    root: Derivation
    claims: tuple[Statement, ...] = ()


def reduced(statement: Statement, plan: Any) -> Argument:
    root = Derivation(first_goal(statement, Consequences(plan["multipliers"])), {})
    pending = [root]
    for step in plan["steps"]:
        require(bool(pending), "it has more steps than goals")
        node = pending.pop()
        shown: list[Any] = []
        node.then = [Derivation(x, {}) for x in subgoals(node.goal, step, shown)]
        node.step, node.shown = step, shown
        pending += reversed(node.then)
    require(not pending, "it leaves a goal open")
    return Argument(root)


def first_goal(statement: Statement, table: Consequences) -> Goal:
    """A bound excludes points wherever it stands, so those that are always defined go first."""
    require(not statement.series, "it speaks of series")
    conditions = conditions_of(statement.given)
    conditions.sort(key=lambda x: not (is_bound(x) and is_always_defined(x)))
    integers = {name: variable(name) for name in statement.integers}
    goal = Goal(statement, integers, Place(table, {}), tuple(conditions), statement.body)
    for vector in statement.vectors:
        values_for(goal, {}).range_of(vector.name)
    return goal


def values_for(goal: Goal, step: Step) -> Values:
    """With `entries` a step forgoes prefix products, and its terms read more plainly."""
    pivots = [goal.form(x) for x in step.get("pivots", ())]
    positive = frozenset() if "entries" in step else goal.positive
    values = Values(goal.statement, goal.integers, goal.place, positive, pivots, "runs" in step)
    for tree in step.get("divisors", ()):
        divisor = signed(goal, values, tree)
        require(divisor.is_strict, "a divisor may be 0")
        values.divisors.append(forms.shape(divisor.value))
    return values


def subgoals(goal: Goal, step: Step, shown: list[Any] | None = None) -> list[Goal]:
    """If they all hold, so does the goal. `shown` gets what a comparison's sides came to."""
    if "split" in step:
        row = row_for(goal.form(step["split"]))
        return [*goal.where([row]), *goal.where([row.negated_row()])]
    values = values_for(goal, step)
    if "absurd" in step:
        zero = signed(goal, values, step["absurd"])
        require(zero.is_strict and not zero.value.terms, "the hypotheses are not shown to conflict")
        return []
    if goal.unread:
        return _read(replace(goal, unread=goal.unread[1:]), goal.unread[0], values)
    match goal.body:
        case s.Logic("and", operands):
            return [replace(goal, body=x) for x in operands]
        case s.Logic("implies", (premise, conclusion)):
            return [replace(goal, unread=tuple(s.conjuncts(premise)), body=conclusion)]
        case s.Logic("iff", (left, right)):
            pairs = (left, right), (right, left)
            return [replace(goal, body=s.Logic("implies", pair)) for pair in pairs]
        case s.Call() as call:
            values.entered(call, {}, goal.place)
            return [replace(goal, body=unfolded(goal.statement, call))]
        case s.Fold("all") as fold:
            return _for_any_index(goal, fold, values, "induction" in step)
        case s.Fold("optimal") as fold:
            terms = {term for _, term in values.components(fold, {}, goal.place)}
            is_fixed = all(forms.BOUND not in term.variables for term in terms)
            require(is_fixed and len(terms) <= 1, "the components are not all alike")
            return []
        case s.Compare(op) as comparison if op != "!=":
            sides = sides_of(goal, comparison, values)
            if shown is not None:
                shown += [values, *sides]
            require_sign(goal, op, excess_of(op, *sides), values, step)
            return []
    raise Unsupported("the statement is more than comparisons under 'all', 'and' and 'implies'")


def _read(goal: Goal, condition: s.Expr, values: Values) -> list[Goal]:
    values.require_defined(condition, {}, goal.place)
    rows, kept = [], []
    for each in hypotheses_in(goal.statement, condition):
        if not each.fold and (excess := each.excess(values, None, goal.place)).is_linear:
            rows.append(row_for(-excess).negated_row() if each.is_strict else row_for(excess))
        else:
            kept.append(each)
    positive = goal.positive.union(*(_positive(goal, x, values) for x in kept))
    goal = replace(goal, hypotheses=(*goal.hypotheses, *kept), positive=positive)
    return goal.where(rows) if rows else [goal]


def _positive(goal: Goal, hypothesis: Hypothesis, values: Values) -> list[str]:
    """The vector, if it has entries and the hypothesis puts each of them above 0."""
    match hypothesis:
        case (s.Element(name, s.Local()), s.Num(least), is_strict, s.Fold() as fold):
            low, high = values.range_of(name)
            is_whole = values.ends(fold, {}, goal.place) == (low, high)
            if is_whole and (is_strict or least > 0) and goal.place.decides(high - low):
                return [name]
    return []


def _for_any_index(goal: Goal, fold: s.Fold, values: Values, by_induction: bool) -> list[Goal]:
    """The index becomes a new integer. By induction the body holds at all earlier ones."""
    statement, (low, high) = goal.statement, values.ends(fold, {}, goal.place)
    taken = {*goal.integers, *statement.reals, *(x.name for x in statement.vectors)}
    name = next(x for n in count() if (x := f"{fold.index}_{n}" if n else fold.index) not in taken)
    index, body = variable(name), s.substitute(fold.body, {fold.index: s.Var(name)})
    goal = replace(goal, integers={**goal.integers, name: index}, body=body)
    if by_induction:
        earlier = replace(fold, high=s.Arith("-", s.Var(name), s.Num(Fraction(1))), written=None)
        goal = replace(goal, hypotheses=(*goal.hypotheses, *hypotheses_in(statement, earlier)))
    return goal.where([row_for(index - low), row_for(high - index)])


def sides_of(goal: Goal, comparison: s.Compare, values: Values) -> list[Poly]:
    return [values.number(x, {}, goal.place) for x in (comparison.left, comparison.right)]


def excess_of(op: str, left: Poly, right: Poly) -> Poly:
    """It has the sign of the side that should be the greater, less the other."""
    return forms.cleared(right - left if "<" in op else left - right)


def require_sign(goal: Goal, op: str, excess: Poly, values: Values, step: Step) -> None:
    """An excess times a positive value is a positive unit times a value of known sign."""
    if op == "=":
        require(not excess.terms, "the sides of an equation have different normal forms")
        return
    known, times = signed(goal, values, step["sign"]), signed(goal, values, step.get("times", 1))
    require(times.is_strict, "an inequality is multiplied by what may be 0")
    require(known.is_strict or "=" in op, "an inequality is not shown to be strict")
    is_same = forms.shape(excess * times.value) == forms.shape(known.value)
    require(is_same, "the sides of an inequality do not differ by the value that is given")
