"""Rules that show every coefficient of a generating polynomial to be 0, or at least 0."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from checker.kernel.counting.polynomials import Polynomial, facts_of, monomial, working
from checker.kernel.counting.scope import K, Scoped
from checker.kernel.errors import require
from checker.kernel.linear import Linear
from checker.kernel.terms.conflicts import strongest

Form = Mapping[str, int]


@dataclass(frozen=True)
class Goal(Scoped):
    """At each integer point of the scope, no coefficient is negative; or each is 0.

    The scope always shows the rows that the system's facts need.
    """

    polynomial: Polynomial
    is_equation: bool


def widen(goal: Goal, rows: list[Form]) -> list[Goal]:
    """Prove more: keep only these consequences of the scope, and what the facts need."""
    forms = [*facts_of(goal.scope).proper, *map(goal.scope.read, rows)]
    goal.scope.need(*forms)
    return [replace(goal, scope=replace(goal.scope, rows=strongest(forms)))]


def settle(goal: Goal) -> list[Goal]:
    """Put in each initial value of W that the scope shows to apply."""

    def value(size: Linear, _: int) -> Polynomial:
        known = facts_of(goal.scope).initial(size)
        return next((x for rows, x in known if goal.scope.shows(*rows)), working(size))

    return [replace(goal, polynomial=goal.polynomial.replacing(value).expanded())]


def unfold(goal: Goal, size: Form) -> list[Goal]:
    """Write W at one size, which is at least 1, through two earlier values."""
    form, facts = goal.scope.read(size), facts_of(goal.scope)
    goal.scope.need(form.shifted(-1))
    found = goal.polynomial.replacing(lambda x, _: facts.unfolded(x) if x == form else working(x))
    return [replace(goal, polynomial=found.expanded())]


def slope(form: Linear, direction: Linear) -> int:
    return sum(c * direction.coefficient(name) for name, c in form.terms)


def ray_conditions(goal: Goal, direction: Linear) -> list[Linear]:
    """Where the recurrence applies along the direction, and reaches back only into the scope."""
    facts, conditions = facts_of(goal.scope), []
    require(not (slope(K, direction) or slope(facts.order, direction)), "a ray moves the system")
    for shift, free, sizes in goal.polynomial.terms:
        moving = [size for size in sizes if slope(size, direction)]
        is_still = not (slope(shift, direction) or slope(free, direction))
        require(is_still and [slope(x, direction) for x in moving] == [1], "a term is off the ray")
        conditions.append(moving[0].shifted(-facts.start))
    for row in map(Linear._make, goal.scope.rows.items()):
        if (rise := slope(row, direction)) > 0:
            conditions.append(row.plus(facts.order, -rise))
    return [Linear(*row) for row in strongest(conditions).items()]


def ray(goal: Goal, direction: Form) -> list[Goal]:
    """Induction along a direction in which each term has one W grow by 1, and nothing else change.

    Where `ray_conditions` hold, the polynomial obeys the recurrence of W: it is a sum of its
    values at up to `order` earlier points, times powers of t, and those points are in the scope.
    So a point that fails has an earlier one that fails. The sizes fall, and the conditions bound
    them below, so some point that fails breaks a condition. Those cases are the subgoals.
    """
    rows = ray_conditions(goal, goal.scope.read(direction))
    return [goal.where(row.negated_row()) for row in rows]


def bound(goal: Goal) -> list[Goal]:
    """W(x) counts the state with no failure, and at most all states: 1 <= W(x) <= (1 + t)^x.

    Products keep this order between polynomials with no negative coefficient. So the lower bound
    in the terms that are added, and the upper in those taken away, can only lower a coefficient.
    """
    scope, least = goal.scope, facts_of(goal.scope).positive_from
    require(not goal.is_equation, "bounds show no equation")
    for term, c in goal.polynomial.terms.items():
        scope.need(term.free)
        if c < 0:
            scope.need(*term.sizes)
        elif least is not None:
            scope.need(*(size.shifted(-least) for size in term.sizes))
    lower = goal.polynomial.replacing(lambda size, c: monomial(free=size) if c < 0 else monomial())
    return [replace(goal, polynomial=lower.expanded())]


def evident(goal: Goal) -> list[Goal]:
    """No term is left; or each is added, and neither W nor (1 + t)^x has a negative coefficient."""
    for term, c in goal.polynomial.expanded().terms.items():
        require(c > 0 and not goal.is_equation, "a term is left over")
        goal.scope.need(term.free)
    return []


RULES: dict[str, Callable[..., list[Goal]]] = {
    x.__name__: x for x in (Goal.empty, Goal.split, widen, settle, unfold, ray, bound, evident)
}
