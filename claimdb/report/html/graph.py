"""What rests on what in a paper, drawn left to right with one picture for each connected part."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from statistics import fmean

from markupsafe import Markup

from claimdb.report.contents import Contents
from claimdb.report.html.addresses import claim_page
from claimdb.report.html.svg import canvas, tag, text
from claimdb.report.wording import one_line, status_of, tone_of
from theorems.impact import Link, find_circles
from theorems.vocabulary import Status

GLYPHS = {
    Status.COUNTEREXAMPLE: "✕",
    Status.DRAFT: "✎",
    Status.RETRACTED: "⊘",
    Status.AMENDED: "△",
    Status.OPEN: "○",
    Status.PROVED: "✓",
}

_HEIGHT, _LANE, _GAP, _GUTTER = 22, 2, 6, 40
_CHARACTER, _LONGEST_NAME = 6.7, 32
_SWEEPS = 4

Slot = tuple[str, int]
"""A claim in a column. Past its own column, that is a lane for the lines that leave it."""


def dependency_graphs(contents: Contents, paper: str, root: str) -> list[Markup]:
    claims = contents.claims_of(paper)
    links = dict.fromkeys(x for claim in claims for x in (*claim.rests_on, *claim.supports))
    parts = sorted(_connected_parts(list(links)), key=len, reverse=True)
    return [_Drawing(contents, paper, root, part).svg() for part in parts]


def _connected_parts(links: Sequence[Link]) -> Iterator[list[Link]]:
    touching = defaultdict(list)
    for link in links:
        touching[link.base].append(link)
        touching[link.claim].append(link)
    while touching:
        names, part = [next(iter(touching))], []
        for name in names:
            for link in touching.pop(name, []):
                part.append(link)
                names += (link.base, link.claim)
        yield list(dict.fromkeys(part))


def _columns(links: Sequence[Link]) -> dict[str, int]:
    """Each claim stands right of all that it rests on, except around a circle."""
    needs: dict[str, list[str]] = {name: [] for x in links for name in (x.base, x.claim)}
    for link in links:
        needs[link.claim].append(link.base)
    for circle in find_circles(needs):
        for name, base in pairwise(circle):
            needs[name] = [other for other in needs[name] if other != base]
    column: dict[str, int] = {}
    for name in TopologicalSorter(needs).static_order():
        column[name] = max((column[base] + 1 for base in needs[name]), default=0)
    for name in needs:
        users = [column[x.claim] for x in links if x.base == name] if not needs[name] else []
        column[name] = max(column[name], min(users, default=0) - 1)
    return {name: column[name] for name in needs}


class _Drawing:
    def __init__(self, contents: Contents, paper: str, root: str, links: Sequence[Link]) -> None:
        self._contents, self._paper, self._root = contents, paper, root
        self._column = column = _columns(links)
        self._routes: dict[Link, list[Slot]] = {}
        for link in links:
            lanes = range(column[link.base] + 1, column[link.claim])
            ends = [(name, column[name]) for name in (link.base, link.claim)]
            self._routes[link] = [ends[0], *((link.base, x) for x in lanes), ends[1]]
        self._stacks: list[list[Slot]] = [[] for _ in range(max(column.values()) + 1)]
        for slot in dict.fromkeys(slot for route in self._routes.values() for slot in route):
            self._stacks[slot[1]].append(slot)
        self._y = self._place()
        self._edges = [1.0]
        for stack in self._stacks:
            letters = max((len(self._name(x)) for x, at in stack if column[x] == at), default=0)
            self._edges.append(self._edges[-1] + 28 + _CHARACTER * letters + _GUTTER)

    def _name(self, claim: str) -> str:
        name = claim.removeprefix(f"{self._paper}/")
        return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"

    def _size(self, slot: Slot) -> int:
        return _HEIGHT if self._column[slot[0]] == slot[1] else _LANE

    def _place(self) -> dict[Slot, float]:
        """Sweep back and forth, moving each slot level with its neighbours in the last column."""
        neighbours: dict[tuple[Slot, int], list[Slot]] = defaultdict(list)
        for route in self._routes.values():
            for before, after in pairwise(route):
                neighbours[after, 1].append(before)
                neighbours[before, -1].append(after)
        y = {slot: 0.0 for stack in self._stacks for slot in stack}
        for direction in (1, -1) * _SWEEPS + (1,):
            for stack in self._stacks[::direction]:
                wanted = {x: fmean(y[n] for n in neighbours[x, direction] or [x]) for x in stack}
                stack.sort(key=wanted.__getitem__)
                y |= self._spread(stack, wanted)
        top = min(y[slot] - self._size(slot) / 2 for slot in y)
        return {slot: value - top + 2 for slot, value in y.items()}

    def _spread(self, stack: Sequence[Slot], wanted: Mapping[Slot, float]) -> dict[Slot, float]:
        """The nearest heights that keep the order without overlap: colliding slots pool."""
        offsets = [0.0]
        for above, below in pairwise(stack):
            offsets.append(offsets[-1] + (self._size(above) + self._size(below)) / 2 + _GAP)
        pools: list[tuple[float, int]] = []
        for slot, offset in zip(stack, offsets, strict=False):
            total, count = wanted[slot] - offset, 1
            while pools and pools[-1][0] / pools[-1][1] > total / count:
                earlier = pools.pop()
                total, count = total + earlier[0], count + earlier[1]
            pools.append((total, count))
        shifts = (total / count for total, count in pools for _ in range(count))
        return {x: shift + offset for x, shift, offset in zip(stack, shifts, offsets, strict=False)}

    def svg(self) -> Markup:
        parts = [*map(self._line, self._routes), *map(self._node, self._column)]
        width, height = self._edges[-1] - _GUTTER + 2, max(self._y.values()) + _HEIGHT / 2 + 3
        legible = f"min-width: {width * 0.8:.0f}px"
        size = round(width), round(height)
        return canvas("graph", *size, "What rests on what", parts, role="group", style=legible)

    def _line(self, link: Link) -> Markup:
        route = self._routes[link]
        path = f"M{self._edges[route[0][1] + 1] - _GUTTER:.1f} {self._y[route[0]]:.1f}"
        for before, after in pairwise(route):
            x, y, bend = self._edges[after[1]], self._y[after], _GUTTER / 2
            path += f"C{x - bend:.1f} {self._y[before]:.1f} {x - bend:.1f} {y:.1f} {x:.1f} {y:.1f}"
            path += f"H{self._edges[after[1] + 1] - _GUTTER:.1f}" if after != route[-1] else ""
        base = self._contents.snapshot.claims.get(link.base)
        title = tag("title", "", one_line(f"{link.claim} {link.relation} {link.base}"))
        return tag("path", f"edge {link.relation} {tone_of(base) if base else ''}", title, d=path)

    def _node(self, name: str) -> Markup:
        claim, column = self._contents.snapshot.claims.get(name), self._column[name]
        x, y = self._edges[column], self._y[name, column]
        width = self._edges[column + 1] - _GUTTER - x
        status = status_of(claim) if claim else "not in the ledger"
        parts = (
            tag("title", "", one_line(f"{name}: {status}")),
            tag("rect", x=x, y=y - _HEIGHT / 2, width=width, height=_HEIGHT, rx=3),
            text("glyph middle", x + 11, y + 4, GLYPHS[tone_of(claim)] if claim else "?"),
            text("", x + 21, y + 4, self._name(name)),
        )
        outside = "" if name.startswith(f"{self._paper}/") else " outside"
        style = f"node {tone_of(claim) if claim else 'open'}{outside}"
        if name in self._contents.claims:
            return tag("a", style, *parts, href=self._root + claim_page(name))
        return tag("g", style, *parts)
