"""Saying exactly what a check covered."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from checker.kernel.exact.interval import real_range
from checker.kernel.linear import Bounds
from checker.kernel.points.every_system import has_to_choose
from checker.provers.domain import Domain
from checker.search.progress import Mark, Point, fewest
from checker.search.sweep import Limits, Sweep
from theorems import syntax as s
from theorems.flaws import listed
from theorems.render import render
from theorems.signatures import CHOICE
from theorems.statement import Statement

_MAX_GAPS_NAMED = 12


def _range_text(name: str, low: int | None, high: int | None) -> str:
    # Going through Decimal avoids Python's limit on the digits of an int.
    least, most = (None if end is None else Decimal(end) for end in (low, high))
    if least is None or most is None:
        return f"{name} <= {most}" if least is None else f"{name} >= {least}"
    return f"{name} = {least}" if low == high else f"{least} <= {name} <= {most}"


def point_text(statement: Statement, point: Point) -> list[str]:
    return [_range_text(name, x, x) for name, x in zip(statement.integers, point, strict=True)]


def _reals(statement: Statement) -> tuple[list[str], list[str]]:
    """The reals that range freely, and an equation for one that is pinned."""
    names = [*statement.reals, *(vector.name for vector in statement.vectors)]
    if len(statement.reals) == len(names) == 1:
        charts = real_range(statement, statement.given).charts
        if len(charts) == 1 and charts[0].is_point:
            return [], [f"{names[0]} = {charts[0].low}"]
    return names, []


def search_limits(domain: Domain) -> list[str]:
    """The bounds within which the search runs."""
    windows = [f"{name} {op} {Decimal(edge)}" for (name, op), edge in domain.windows_used.items()]
    return [*map(render, domain.statement.search), *windows]


def explained(statement: Statement, scope: str) -> str:
    """With the definitions that only `search` reads: a result outlives changes to those."""
    search = s.walk(s.Logic("and", statement.search), statement.definitions)
    names = dict.fromkeys(node.name for node in search if isinstance(node, s.Call))
    for node in statement.nodes() if names else ():
        if isinstance(node, s.Call):
            names.pop(node.name, None)
    meanings = [
        f"{render(s.Call(x.name, tuple(map(s.Local, x.parameters))))} = {render(x.body)}"
        for x in map(statement.definitions.__getitem__, names)
        if not x.is_derived
    ]
    return f"{scope}, where {listed(meanings)}" if meanings else scope


def _scope(statement: Statement, limits: Sequence[str], ending: str = "") -> str:
    free, pinned = _reals(statement)
    narrowed = {name for part in statement.search for name in statement.variables_in(part)}
    whole = [name for name in free if name not in narrowed]
    parts = [*limits, *pinned, *([f"all {listed(whole)}"] if whole else [])]
    parts += (
        ["every coherent system"] if CHOICE not in narrowed and has_to_choose(statement) else []
    )
    return explained(statement, (", ".join(parts) or "the whole stated domain") + ending)


def search_scope(sweep: Sweep) -> str:
    return _scope(sweep.statement, [*search_limits(sweep.domain), *filter(None, [sweep.caveat])])


def covered_part(sweep: Sweep) -> tuple[str, int]:
    """The scope of a search that was not completed, and the number of instances in it."""
    statement, gaps = sweep.statement, sweep.gaps
    marks = [*(gap.before for gap in gaps), sweep.mark][: _MAX_GAPS_NAMED + 1]
    mark = max(marks, key=lambda mark: mark.instances)
    if not mark.instances:
        return "nothing", 0
    boxes = [" and ".join(box) for box in _boxes(sweep.domain, mark)]
    reached = [f"({' or '.join(boxes)})"] if len(boxes) > 1 else filter(None, boxes)
    passed = (" and ".join(point_text(statement, gap.point)) for gap in gaps[: marks.index(mark)])
    exceptions = " or ".join(passed)
    ending = f", except at {exceptions}" if exceptions else ""
    limits = [*map(render, statement.search), *reached, *filter(None, [sweep.caveat])]
    return _scope(statement, limits, ending), mark.instances


def _boxes(domain: Domain, mark: Mark) -> Iterator[list[str]]:
    """Each as the ranges that say more than `given` and `search` do."""
    outer = [_with_windows(domain, name) for name in domain.statement.integers]
    cut = (tuple(map(_common, box, outer)) for box in mark.boxes(domain.centre))
    for box in fewest(box for box in cut if all(low <= high for low, high in box)):
        yield [
            _range_text(name, *_beyond(side, known))
            for side, (name, known) in zip(box, domain.overall.items(), strict=True)
            if side != known
        ]


def _with_windows(domain: Domain, name: str) -> Bounds:
    (low, high), windows = domain.overall[name], domain.windows_used
    return windows.get((name, ">="), low), windows.get((name, "<="), high)


def _common(side: tuple[int, int], bounds: Bounds) -> tuple[int, int]:
    (low, high), (least, most) = side, bounds
    return low if least is None else max(low, least), high if most is None else min(high, most)


def _beyond(side: tuple[int, int], known: Bounds) -> Bounds:
    low, high = side
    return (
        side
        if low == high
        else (None if low == known[0] else low, None if high == known[1] else high)
    )


def unbounded_within(statement: Statement, limits: Limits) -> tuple[str, ...]:
    """The integers on which neither `given` nor the limits put an upper bound."""
    ranges = Domain(statement).stated
    return tuple(name for name in statement.integers if ranges.overall(name, limits)[1] is None)


def proof_scope(statement: Statement, limits: Limits) -> str:
    if not limits:
        return "the whole stated domain"
    free, pinned = _reals(statement)
    stated = Domain(statement).stated
    covered, ranges = [], []
    for name in statement.integers:
        low, high = limits.get(name) or stated.overall(name)
        if low is None or high is None:
            covered.append(name)
        else:
            ranges.append(_range_text(name, low, high))
    whole = f"all {listed(covered + free)}, for " if covered + free else ""
    return whole + listed(ranges + pinned)
