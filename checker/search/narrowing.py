"""Searching a statement within other bounds than its own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from checker.deadline import Deadline
from checker.kernel.effort import budget
from checker.kernel.errors import OverBudget
from checker.kernel.points.every_system import has_to_choose
from checker.provers.domain import Domain, Implied, compared, literal
from checker.search.sweep import Limits, Sweep
from theorems import syntax as s
from theorems.admission import conditions_of, is_always_defined, is_bound
from theorems.statement import Statement

_FAR = 10**30
_MOVES = 4


def within(limits: Limits) -> tuple[s.Expr, ...]:
    lows = compared(">=", {name: low for name, (low, _) in limits.items()})
    return (*lows, *compared("<=", {name: high for name, (_, high) in limits.items()}))


def whole_sweep(statement: Statement, deadline: Deadline) -> Sweep:
    """The statement's own search, within any bounds that z3 finds in nonlinear conditions."""
    domain = Domain(statement)
    if _may_be_finite(domain):
        from checker.provers.bounds import implied_bounds

        domain = Domain(statement, Implied(implied_bounds(statement)))
    return Sweep(domain, deadline)


def declared_sweep(statement: Statement, deadline: Deadline) -> Sweep:
    """The same, with no window on an integer that `search` bounds only nonlinearly."""
    sweep = whole_sweep(statement, deadline)
    domain = sweep.domain
    nonlinear = domain.searched.not_linear_in
    if nonlinear == domain.stated.not_linear_in and nonlinear.intersection(statement.parameters):
        return sweep  # a product with the system's k is linear once k is fixed
    is_open = any(None in domain.overall[name] for name in nonlinear)
    if not (is_open and any(nonlinear & statement.variables_in(x) for x in statement.search)):
        return sweep
    from checker.provers.bounds import implied_bounds

    bounds = (x for x in conditions_of(statement.given) if is_bound(x) and is_always_defined(x))
    found = implied_bounds(replace(statement, given=(*bounds, *statement.search)))
    return Sweep(Domain(statement, domain.implied._replace(search=found)), deadline)


def _may_be_finite(domain: Domain) -> bool:
    """Whether bounds on the integers in nonlinear conditions would make the domain finite."""
    statement, stated = domain.statement, domain.stated
    if all(None not in stated.overall(name) for name in statement.integers):
        return False
    # A product with the system's k is linear once k is fixed, as it is in the search.
    if stated.not_linear_in.intersection(statement.parameters):
        return False
    supposed = dict.fromkeys(sorted(stated.not_linear_in), (-_FAR, _FAR))
    return all(None not in stated.overall(name, supposed) for name in statement.integers)


def beyond_the_windows(empty: Sweep, deadline: Deadline) -> Iterator[Sweep]:
    """Searches from the nearest point past the windows that z3 thinks admitted.

    z3 cannot read every condition, so if one turns out empty too, the next lies further on.
    """
    declared, starts = empty.statement.search, dict[tuple[str, str], int]()
    for _ in range(budget(_MOVES)):
        statement, domain = empty.statement, empty.domain
        if not domain.windows_used:
            return
        from checker.provers.suspects import admitted_point as suggested

        past = tuple(
            s.Compare(s.NEGATED[op], s.Var(name), literal(edge))
            for (name, op), edge in domain.windows_used.items()
        )
        further = (s.Logic("or", past),) if _is_cheap_to_admit(statement) else ()
        asked = replace(statement, search=(*statement.search, *further))
        start = {}
        for name, value in suggested(asked, deadline).items():
            if domain.overall[name][1] is None and value > domain.edge(name, "<="):
                start[name, ">="] = value
            if domain.overall[name][0] is None and value < domain.edge(name, ">="):
                start[name, "<="] = value
        if not start:
            return
        starts |= start
        bounds = (s.Compare(op, s.Var(name), literal(x)) for (name, op), x in starts.items())
        moved = replace(statement, search=(*declared, *bounds))
        yield (empty := Sweep(Domain(moved, domain.implied), deadline))


def _is_cheap_to_admit(statement: Statement) -> bool:
    """Whether far points can be tried on the off chance: `given` builds no growing polynomial."""
    integers = set(statement.integers)
    parts = conditions_of(statement.given)
    return all(statement.variables_in(x) <= integers or is_always_defined(x) for x in parts)


def short_of_the_gaps(sweep: Sweep, deadline: Deadline) -> Sweep | None:
    """The search with its default windows drawn in, if that avoids every point that was too hard.

    Only a window moves: what `given` and `search` bound was asked for, and is never given up.
    """
    domain, names = sweep.domain, sweep.statement.integers
    windows = dict(domain.windows_used)
    for gap in sweep.gaps:
        sides = []
        for name, value, centre in zip(names, gap.point, domain.centre, strict=True):
            op, step = ("<=", 1) if value > centre else (">=", -1)
            if value != centre and (name, op) in windows:
                is_inside = step * value <= step * windows[name, op]
                sides.append((not is_inside, abs(value - centre), (name, op), value - step))
        if not sides or not isinstance(gap.obstacle, OverBudget):
            return None
        is_avoided, _, side, edge = max(sides)
        windows[side] = windows[side] if is_avoided else edge
    if windows == domain.windows_used:
        return None
    return Sweep(Domain(sweep.statement, domain.implied, windows), deadline)


def lies_within(domain: Domain, limits: Limits, deadline: Deadline) -> bool:
    """Whether no point of a search is admitted outside the limits."""
    ends = [(end, limits[name]) for name in limits for end in domain.overall[name]]
    if all(end is not None and low <= end <= high for end, (low, high) in ends):
        return True
    sweep = Sweep(Domain(replace(domain.statement, body=s.Truth(False)), domain.implied), deadline)
    sweep.proved = limits
    return sweep.run(until=1) is None and sweep.is_complete


def admitted_point(domain: Domain, limits: Limits, deadline: Deadline) -> dict[str, str] | None:
    """One within the limits, at which the second evaluator confirms that `false` is refuted."""
    statement = domain.statement
    # With its body gone, the claim may no longer show that it needs a coherent system.
    has_a_system = compared(">=", {"n": 1}) if has_to_choose(statement) else ()
    search = (*statement.search, *within(limits), *has_a_system)
    bare = replace(statement, body=s.Truth(False), search=search)
    sweep = Sweep(Domain(bare, domain.implied), deadline)
    sweeps = chain([sweep], beyond_the_windows(sweep, deadline))
    found = next(filter(None, (each.run() for each in sweeps)), None)
    return found.witness if found and not found.undefined else None
