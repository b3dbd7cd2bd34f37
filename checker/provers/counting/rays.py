"""Searches for the steps that settle the coefficients of a generating polynomial."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, product
from typing import Any

from checker.kernel.counting.coefficients import RULES, Goal, ray_conditions
from checker.kernel.counting.polynomials import facts_of
from checker.kernel.errors import Rejected
from checker.kernel.linear import Linear
from checker.provers.elimination import written_row
from checker.provers.session import Session
from checker.provers.task import NO_PROOF

Step = dict[str, Any]
_MAX_DEPTH = 4
_GOAL_COST = 10


def shown(goal: Goal, session: Session) -> Step:
    """The shallowest argument, or else `Rejected`."""
    for depth in range(_MAX_DEPTH + 1):
        with suppress(Rejected):
            return _closed(goal, depth, session, is_first=True)
    raise Rejected(NO_PROOF)


def _closed(goal: Goal, depth: int, session: Session, is_first: bool = False) -> Step:
    session.spend(_GOAL_COST)
    if goal.scope.is_empty:
        return {"rule": "empty"}
    (settled,) = RULES["settle"](goal)
    if settled.polynomial != goal.polynomial:
        return {"rule": "settle", "then": [_closed(settled, depth, session, is_first)]}
    with suppress(Rejected):
        RULES["evident"](goal)
        return {"rule": "evident"}
    with suppress(Rejected):
        RULES["evident"](*RULES["bound"](goal))
        return {"rule": "bound", "then": [{"rule": "evident"}]}
    for rule, arguments in _moves(goal, is_first) if depth else ():
        with suppress(Rejected):
            then = [_closed(x, depth - 1, session) for x in RULES[rule](goal, **arguments)]
            return {"rule": rule, **arguments, "then": then}
    raise Rejected(NO_PROOF)


def _moves(goal: Goal, is_first: bool) -> Iterator[tuple[str, Step]]:
    scope = goal.scope
    sizes = list(dict.fromkeys(size for term in goal.polynomial.terms for size in term.sizes))
    directions = list(_directions(goal, sizes))
    if is_first and directions:
        # An induction passes through lines shorter than those that the claim speaks of.
        yield "widen", {"rows": []}
        yield "widen", {"rows": [written_row(x) for x in sizes if scope.shows(x)]}
    for direction in directions:
        yield "ray", {"direction": written_row(direction)}
    for size in sizes:
        last = size.shifted(-1)
        if last in sizes and scope.shows(last):
            yield "unfold", {"size": written_row(size)}
    if not directions:
        for row in (x for size in sizes for rows, _ in facts_of(scope).initial(size) for x in rows):
            if not (scope.shows(row) or scope.shows(row.negated_row())):
                yield "split", {"row": written_row(row)}


def _directions(goal: Goal, sizes: list[Linear]) -> Iterator[Linear]:
    """Those that move one or two integers by 1."""
    names = sorted({name for size in sizes for name, _ in size.terms} - {"k"})
    for count in (1, 2):
        for moved, signs in product(combinations(names, count), product((1, -1), repeat=count)):
            with suppress(Rejected):
                ray_conditions(goal, direction := Linear(tuple(zip(moved, signs, strict=True))))
                yield direction
