"""Choosing rays, along which induction leaves only short lines."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import Any

from checker.kernel.claims.family import Family
from checker.kernel.claims.window import family_of
from checker.kernel.linear import Linear
from checker.kernel.rules.goals import State, Step
from checker.kernel.rules.lines import growth, growths, line_sizes
from checker.kernel.terms.case import Case
from checker.kernel.terms.formulas import Sign
from checker.kernel.terms.polynomials import Poly
from checker.provers.elimination import faces, rows_of
from checker.provers.lines.cones import by_cones, longest
from checker.provers.prover import Prover
from checker.provers.steps import applied, completed, written

_MAX_MOVING = 4


def by_rays(prover: Prover, line: Family, state: State) -> Step | None:
    """For a goal that is one inequality."""
    if step := prover.by(state, "evident"):
        return step
    if not isinstance(state.rest, Sign):
        return None
    poly, case = state.rest.poly, state.case
    sizes = line_sizes(poly)
    is_own = all(family_of(atom) == line for atom in poly.atoms if atom.kind == "R")
    if not is_own or not all(x.is_linear for x in (line.k, *sizes)):
        return None
    prover.session.spend(10)
    long = [size for size in sizes if not _is_short(size, case, line)]
    if not long:
        return by_cones(prover, line, state)
    for moving in _directions(poly, long, line):
        rays = _rays(poly, moving, case, line)
        goals = applied(prover.context, state, "ray", **rays) or []
        windows = [goal.case for goal in goals[1:] if not goal.case.is_empty]
        if windows and all(
            sum(not _is_short(x, w, line) for x in sizes) < len(long) for w in windows
        ):
            return completed({"rule": "ray", **rays}, goals, partial(by_rays, prover, line))
    return None


def _is_short(size: Poly, case: Case, line: Family) -> bool:
    return case.shows(size - longest(line, case), "<=")


def _directions(poly: Poly, long: list[Poly], line: Family) -> Iterator[list[str]]:
    """Sets of integers whose growing together lengthens at most one line in each term."""
    fixed = line.k.variables.union(
        line.p.variables, *(a.variables for a in poly.atoms if a.kind != "R")
    )
    names = sorted(frozenset().union(*(size.variables for size in long)) - fixed)[:_MAX_MOVING]
    for count in range(len(names), 0, -1):
        for moving in combinations(names, count):
            slopes = [growths(m, moving) for m in poly.terms]
            are_long = all(a.args[2] in long for a in poly.atoms if growth(a, moving))
            if are_long and [1] in slopes and all(x in ([], [1]) for x in slopes):
                yield list(moving)


def _rays(poly: Poly, moving: list[str], case: Case, line: Family) -> dict[str, Any]:
    names = sorted(line.k.variables.union(*(x.variables for x in (poly, *line_sizes(poly)))))
    rows = faces(rows_of(case), names)
    starts = [row for row in rows if sum(c for name, c in row.terms if name in moving) == 1]
    # What is the same all along a ray, including what the rows that are dropped imply of that.
    along = {name: Linear.variable(name).plus(Linear.variable("")) for name in moving}
    fixed = faces([row.substitute(along) for row in rows], names)
    return {"moving": moving, "starts": [*map(written, starts)], "fixed": [*map(written, fixed)]}
