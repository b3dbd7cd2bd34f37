"""Cutting a case into cones on which a sign is plain. The cuts are Elliott's reduction."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from itertools import combinations, islice
from typing import Any

from checker.kernel.claims.family import Family
from checker.kernel.claims.line import Line
from checker.kernel.errors import Rejected
from checker.kernel.linear import range_of
from checker.kernel.rules.cones import Cone, Form, is_negative, is_nonnegative, solved
from checker.kernel.rules.goals import State, Step
from checker.kernel.rules.lines import line_sizes
from checker.kernel.terms.case import Case
from checker.kernel.terms.formulas import ZERO, Sign
from checker.kernel.terms.polynomials import Poly
from checker.provers.elimination import faces, project, rows_of
from checker.provers.prover import Prover
from checker.provers.steps import applied, written

_MAX_MULTIPLE, _MAX_TERMS = 9, 15
_MAX_COORDINATES = 5
_SERIES_LENGTHS = (1, 3, 6)
_MAX_PEELS = 6
_MAX_AXES_TRIED = 20
_PIECES_OF_THE_RANGE = (1, 2, 4, 8)


def _least_k(line: Family, case: Case) -> int:
    if not line.k.atoms or line.k != Poly.of(name := line.k.atoms[0]):
        return 1
    return range_of(name, project(rows_of(case), [name]) or [], {})[0] or 1


def longest(line: Family, case: Case) -> Poly:
    """The greatest size for which cones are worth a try. It is more where k is large."""
    return line.k * min(max(_MAX_MULTIPLE, _least_k(line, case) + 1), _MAX_TERMS)


def by_cones(prover: Prover, line: Family, state: State) -> Step | None:
    """For a goal that is one inequality, in lines a few times k long."""
    assert isinstance(state.rest, Sign)
    parts = (state.rest.poly, line.k, *line_sizes(state.rest.poly))
    names = sorted({a for x in parts for a in x.atoms if a.kind == "variable" and a.is_integer})
    if len(names) > _MAX_COORDINATES or (rows := project(rows_of(state.case), names)) is None:
        return None
    named: dict[str, Any] = {"line": [written(line.k), written(line.p)]}
    named |= {"family": line.name} if line.name else {}
    edges = {"rows": [*map(written, faces(rows, names))], **named}
    axes = _axes(prover, state, len(names), edges)
    if axes and (step := _cones(prover, state, edges | {"axes": axes})):
        return step
    for name in names:
        rows += project(rows, [name]) or []
    return _cones(prover, state, {"rows": [written(row) for row in dict.fromkeys(rows)], **named})


def _axes(prover: Prover, state: State, count: int, arguments: dict[str, Any]) -> list[int]:
    """Rows that can serve as coordinates. As a rule the fewest cuts are needed from the corner at
    which the lines are shortest, with axes that leave the changes of formula farthest from it."""
    cones = {}
    for root in (applied(prover.context, state, "cones", **arguments) or ())[:1]:
        rows, integers = root.region.rows, [*root.variables]
        for axes in islice(combinations(range(len(rows)), count), _MAX_AXES_TRIED):
            with suppress(Rejected):
                cones[axes] = Cone(root.region, solved([rows[x] for x in axes], integers))
    lengths = {axes: _length_at_the_corner(cone) for axes, cone in cones.items()}
    shortest = [axes for axes in cones if lengths[axes] == min(lengths.values())]
    return list(max(shortest, key=lambda axes: _room(cones[axes]), default=()))


def _length_at_the_corner(cone: Cone) -> tuple[bool, int]:
    """A cone on which k may be negative counts as longer than any other."""
    sizes = map(cone.form, line_sizes(cone.region.poly))
    return not is_nonnegative(cone.k), sum(size[-1] for size in sizes)


def _room(cone: Cone) -> int:
    changes = (_unsettled(cone, size) for size in line_sizes(cone.region.poly))
    return sum(abs(form[-1]) for form in changes if form)


def _cones(prover: Prover, state: State, arguments: dict[str, Any]) -> Step | None:
    def cut(cone: Cone) -> Step | None:
        return _cut(prover, range(len(cone.region.rows)), line_sizes(cone.region.poly), cone)

    try:
        return prover.by(state, "cones", cut, **arguments)
    except Rejected:  # the term has no value on a cone
        return None


def _cut(prover: Prover, rows: Iterable[int], sizes: list[Poly], cone: Cone) -> Step | None:
    """Any other row holds on the whole cone, and any other size has one formula there."""
    prover.session.spend()
    mixed = {}
    for number in rows:
        if is_negative(row := cone.form(cone.region.rows[number])):
            return {"rule": "outside", "row": number}
        if not is_nonnegative(row):
            mixed[number] = row
    # A bound on k comes last. It takes many cuts, and each later one would be made in each part.
    form = next((x for x in mixed.values() if x[:-1] != cone.k[:-1]), None)
    while not form and sizes and not (form := _unsettled(cone, sizes[0])):
        sizes = sizes[1:]
    if not (form := form or next(iter(mixed.values()), None)):
        return _close(prover, _MAX_PEELS, cone)
    # Each cut brings the sign of the form nearer to being plain.
    *slopes, constant = form
    up, down = slopes.index(max(slopes)), slopes.index(min(slopes))
    then = partial(_cut, prover, mixed, sizes)
    if constant < 0 and sum(map(abs, slopes)) == slopes[up]:
        for number in (x for x in mixed if mixed[x] == form):
            return prover.by(cone, "advance", then, row=number, coordinate=up)
    if slopes[up] <= 0 or slopes[down] >= 0:
        return prover.by(cone, "peel", then, coordinate=up if slopes[up] > 0 else down)
    first, second = (down, up) if constant < 0 else (up, down)
    return prover.by(cone, "order", then, first=first, second=second)


def _unsettled(cone: Cone, size: Poly) -> Form | None:
    """A form on whose sign the formula for this R still depends."""
    for form in map(cone.form, (size + 1, size) if isinstance(cone.region.line, Line) else ()):
        if not (is_negative(form) or is_nonnegative(form)):
            return form
    excesses = islice(cone.excesses(size), _MAX_TERMS + 1)
    return next((form for form in excesses if not is_nonnegative(form)), None)


def _close(prover: Prover, peels: int, cone: Cone) -> Step | None:
    """Near p = 0 the series may not do, and Rolle's theorem is tried. Then small k is split off."""
    prover.session.spend(2)
    (low, high), k = cone.region.ends, cone.form(cone.region.line.k)
    growing = [at for at, c in enumerate(k[:-1]) if c]
    if cone.region.signs == ZERO or (growing and len(cone.coefficients) <= 1):
        step = prover.by(cone, "series", length=0)
        if step or cone.region.signs == ZERO:
            return step
    elif not growing:
        for count in _PIECES_OF_THE_RANGE if low.value < high.value else (1,):
            cuts = [str(low.value + (high.value - low.value) * j / count) for j in range(1, count)]
            if step := prover.by(cone, "series", length=0, cuts=cuts):
                return step
        return None
    else:
        for length in _SERIES_LENGTHS:
            step = prover.by(cone, "series", length=length)
            if step := step or (
                prover.by(cone, "rolle") if length == 1 and not low.value else None
            ):
                return step
    if not peels or not cone.coefficients:
        return None
    # The face comes first: a failure there is found soonest.
    left = iter((peels, peels - 1))
    coordinate = growing[peels % len(growing)]
    return prover.by(cone, "peel", lambda x: _close(prover, next(left), x), coordinate=coordinate)
