"""Where a refuted statement holds and fails, over two of its integers near the witness."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from checker.kernel.errors import Undefined, Unsupported
from checker.kernel.exact.chart import Chart
from checker.kernel.exact.interval import real_range
from checker.kernel.linear import Bounds
from checker.kernel.points.instance import OnChart
from checker.pictures.metering import Budget, MeteredCompiler
from checker.provers.domain import Domain
from theorems.statement import Statement

HOLDS, FAILS, UNDEFINED, NOT_CHECKED, NOT_CLAIMED = "hfu?."
HOLDS_IN_PART = "p"
"""It holds at the values tried of a further integer, which has no bound."""

_STEPS, _STEPS_PER_PIECE = 5_000, 30
_ROWS, _COLUMNS = 6, 26
_MOST_ROWS, _MOST_COLUMNS = 14, 72
_INSTANCES_IF_UNBOUNDED = 8


def failure_map(
    statement: Statement, witness: Mapping[str, int], suspect: Chart | None
) -> dict[str, Any] | None:
    """`cells` has a string for each row and a letter for each column.

    A cell holds only if every point that it stands for was decided, for all of the real variable.
    `suspect` is a value of that variable to try first, since it usually spares isolating roots.
    """
    stated = Domain(replace(statement, search=())).stated
    bounds = {name: stated.overall(name) for name in statement.integers}
    free = [name for name, (low, high) in bounds.items() if low is None or low != high]
    axes = sorted(free, key=lambda name: name not in ("k", "n"))[:2]
    if not axes:
        return None
    axes.sort(key=lambda name: name == "n")
    *row_name, column_name = axes
    columns = _window(bounds[column_name], witness[column_name], _COLUMNS, _MOST_COLUMNS)
    rows = _window(bounds[axes[0]], witness[axes[0]], _ROWS, _MOST_ROWS) if row_name else range(1)
    order = (*axes, *(name for name in statement.integers if name not in axes))
    grid = _Grid(replace(statement, integers=order, search=()), suspect)
    known = [witness[name] for name in axes]
    letters = {}
    # Each row spreads out from the witness's column, and near rows get what far ones leave.
    for row in sorted(rows, key=lambda row: -abs(row - known[0])):
        grid.budget.steps = max(grid.budget.steps, 0) + _STEPS // len(rows)
        for column in sorted(columns, key=lambda column: abs(column - known[-1])):
            place = [row, column][-len(axes) :]
            letters[row, column] = FAILS if place == known else grid.cell(place)
    cells = ["".join(letters[row, column] for column in columns) for row in rows]
    used = [number for number, row in enumerate(cells) if row.strip(NOT_CLAIMED)]
    margin = min(len(row) - len(row.lstrip(NOT_CLAIMED)) for row in cells)
    return {
        "rows": {"name": row_name[0], "first": rows[used[0]]} if row_name else None,
        "columns": {"name": column_name, "first": columns[margin]},
        "cells": [row[margin:] for row in cells[used[0] : used[-1] + 1]],
        "also_over": [name for name in free if name not in axes],
    }


def _window(bounds: Bounds, witness: int, least: int, most: int) -> range:
    low, high = bounds
    low = witness - least // 2 if low is None else low
    last = max(low + least - 1, witness + least // 4)
    last = last if high is None else min(last, high)
    return range(max(low, last - most + 1), last + 1)


class _Grid:
    """The statement's leading integers are the map's axes."""

    def __init__(self, statement: Statement, suspect: Chart | None) -> None:
        self.budget = Budget(0)
        self._domain = Domain(statement)
        self._point = self._domain.point
        self._ranges: dict[tuple[int, ...], list[Bounds]] = {}
        covered = real_range(statement, statement.given)
        charts = dict.fromkeys([*filter(None, [suspect]), *covered.charts])
        self._deciders = [
            OnChart(MeteredCompiler(statement, self._point, chart, self.budget), covered.others)
            for chart in charts
        ]

    def cell(self, place: list[int]) -> str:
        try:
            return self._decide(len(place)) if self._enter(place) else NOT_CLAIMED
        except Undefined:
            return UNDEFINED
        except Unsupported:
            return NOT_CHECKED

    def _set(self, level: int, value: int) -> None:
        if self._point[level] != value:
            self._point[level] = value
            if level < len(self._point) - 1:
                self._domain.forget(level)
                for decider in self._deciders:
                    decider.compiler.forget(level)

    def _enter(self, place: list[int]) -> bool:
        for level, value in enumerate(place):
            if (leading := tuple(place[:level])) not in self._ranges:
                self._ranges[leading] = self._domain.stated.at(level, self._point)
            if not any(
                (low is None or low <= value) and (high is None or value <= high)
                for low, high in self._ranges[leading]
            ):
                return False
            self._set(level, value)
        return True

    def _points(self, level: int) -> Iterator[None]:
        self.budget.spend(1)
        if level == len(self._point):
            yield None
            return
        self.budget.spend(4)
        for values in self._domain.candidates(level):
            for value in values:
                self._set(level, value)
                yield from self._points(level + 1)

    def _decide(self, level: int) -> str:
        self._domain.is_narrowed = False
        instances = 0
        for _point in self._points(level):
            admitted = False
            for place, _, answer in (x for each in self._deciders for x in each.pieces()):
                self.budget.spend(_STEPS_PER_PIECE if place else 0)
                if isinstance(answer, Exception):
                    raise answer
                if answer is False:
                    return FAILS
                admitted |= bool(answer)
            instances += admitted
            if self._domain.is_narrowed and instances >= _INSTANCES_IF_UNBOUNDED:
                break
        if self._domain.is_narrowed:
            return HOLDS_IN_PART if instances else NOT_CHECKED
        return HOLDS if instances else NOT_CLAIMED
