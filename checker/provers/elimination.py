"""Fourier-Motzkin elimination, and the multipliers with which the kernel can follow it."""

from collections.abc import Collection, Iterable
from functools import lru_cache
from math import gcd
from operator import itemgetter
from typing import Any

from checker.kernel.consequences import MEASURED, Consequences, measuring
from checker.kernel.linear import Linear, Terms
from checker.kernel.terms.case import Case
from checker.kernel.terms.conflicts import Conflicts, Rows, rounded

_MAX_ROWS = 60
_NAME = itemgetter(0)

Source = Linear | tuple[tuple[int, Any], ...]
"""A given row, or the multiples of others that were added to get one."""
Vector = tuple[int, ...]
_Table = dict[Vector, tuple[int, Source]]


class Empty(Exception):
    """Some rows have turned out to have no integer point."""


class Elimination(Conflicts):
    """Answers as the kernel will, once it is handed the conflicts that were found."""

    def exclude(self, rows: Rows, involving: Iterable[Terms]) -> bool:
        if super().exclude(rows, involving):
            return True
        if (source := _conflict(rows.items())) is not None:
            self.add(_written(source))
        return source is not None


class Projection(Consequences):
    """Answers as the kernel will, once it is handed the derivations that were found."""

    def least(self, rows: Rows, terms: Terms) -> int | None:
        known = super().least(rows, terms)
        keep = frozenset([MEASURED])
        found = _eliminated(tuple(_opposed((*rows.items(), (measuring(terms), 0)), keep)), keep)
        for left, (constant, source) in found.items():
            if not left:
                self.add(_written(source, constants=False))
                raise Empty
            if known is None or -constant > known:
                self.add(_written(source, constants=False))
                known = -constant
        return known

    def within(self, rows: Rows, names: frozenset[str]) -> Rows:
        known = super().within(rows, names)
        for terms, (constant, source) in _eliminated(tuple(rows.items()), names).items():
            if constant < known.get(terms, constant + 1):
                self.add(_written(source, constants=False))
        return super().within(rows, names)


def written_row(row: Linear) -> dict[str, int]:
    return {str(name): c for name, c in (*row.terms, ("", row.constant)) if c}


def rows_of(case: Case) -> list[Linear]:
    return [Linear(*row) for row in case.rows.items()]


def faces(rows: Iterable[Linear], keep: Iterable[str]) -> list[Linear]:
    """The rows of a projection, less those that the others imply."""
    kept = project(rows, keep) or []
    for row in list(kept):
        others = [other for other in kept if other != row]
        if _conflict({*others, row.negated_row()}) is not None:
            kept = others
    return kept


def project(rows: Iterable[Linear], keep: Iterable[str]) -> list[Linear] | None:
    """Rows in `keep` alone that every integer point of `rows` satisfies; None if it has none."""
    left = _eliminated(tuple(rows), frozenset(keep))
    return None if () in left else [Linear(terms, row[0]) for terms, row in left.items()]


def _conflict(given: Collection[tuple[Terms, int]]) -> Source | None:
    rows = given if len(given) > _MAX_ROWS else _opposed(given)
    left = rows and _eliminated(tuple(sorted(rows)), frozenset(), _MAX_ROWS)
    return left[()][1] if left else None


def _opposed(
    rows: Collection[tuple[Terms, int]], keep: Collection[str] = ()
) -> Collection[tuple[Terms, int]]:
    """Less those that an unknown can meet by growing, or by falling, at no cost to the others."""
    while True:
        rising, falling = set(keep), set(keep)
        for terms, _ in rows:
            for name, c in terms:
                if c > 0:
                    rising.add(name)
                else:
                    falling.add(name)
        if not (free := rising ^ falling):
            return rows
        rows = [row for row in rows if free.isdisjoint(map(_NAME, row[0]))]


@lru_cache(maxsize=20_000)
def _eliminated(
    given: tuple[tuple[Terms, int], ...], keep: frozenset[str], most: int | None = None
) -> dict[Terms, tuple[int, Source]]:
    """A contradiction comes alone, and has no terms. Past `most` rows, nothing is found."""
    names = sorted({name for terms, _ in given for name, _ in terms})
    zeros = dict.fromkeys(names, 0)
    rows = _strongest([(tuple((zeros | dict(x[0])).values()), x[1], Linear(*x)) for x in given], {})
    columns = [column for column, name in enumerate(names) if name not in keep]
    while columns and any(map(any, rows)):
        if most and len(rows) > most:
            return {}
        entries = list(zip(*rows, strict=True))
        at = min(columns, key=lambda column: _pairs(entries[column]))
        columns.remove(at)
        combined: list[tuple[Vector, int, Source]] = []
        uppers = [row for row in rows.items() if row[0][at] < 0]
        for lower, (first, below) in rows.items():
            for upper, (second, above) in uppers if lower[at] > 0 else ():
                common = gcd(lower[at], upper[at])
                a, b = -upper[at] // common, lower[at] // common
                vector = tuple([a * x + b * y for x, y in zip(lower, upper, strict=True)])
                combined.append((vector, a * first + b * second, ((a, below), (b, above))))
        rows = _strongest(combined, {x: row for x, row in rows.items() if not x[at]})
    return {
        tuple([term for term in zip(names, vector, strict=True) if term[1]]): row
        for vector, row in rows.items()
    }


def _pairs(column: Vector) -> int:
    """How many rows the elimination of its unknown would add."""
    rising = len([c for c in column if c > 0])
    return rising * (len(column) - column.count(0) - rising)


def _strongest(rows: Iterable[tuple[Vector, int, Source]], strongest: _Table) -> _Table:
    for vector, constant, source in rows:
        common = gcd(*vector)
        if common > 1:
            vector, constant = tuple([c // common for c in vector]), constant // common
        if not common and constant < 0:
            return {vector: (constant, source)}
        if common and (vector not in strongest or constant < strongest[vector][0]):
            strongest[vector] = constant, source
    return strongest


def _written(source: Source, constants: bool = True) -> Any:
    """As a certificate has it. A sum that needed no rounding is merged into the one above."""
    if isinstance(source, Linear):
        return written_row(source if constants else Linear(source.terms))
    return [[times, _written(part, constants)] for part, times in _merged(source).items()]


def _merged(source: tuple[tuple[int, Any], ...]) -> dict[Source, int]:
    parts: dict[Source, int] = {}
    for multiplier, part in source:
        is_plain_sum = not isinstance(part, Linear) and (x := _total(part)) == rounded(x)
        for inner, times in (_merged(part) if is_plain_sum else {part: 1}).items():
            parts[inner] = parts.get(inner, 0) + multiplier * times
    return parts


def _total(source: tuple[tuple[int, Any], ...]) -> Linear:
    total = Linear()
    for multiplier, part in source:
        total = total.plus(part if isinstance(part, Linear) else rounded(_total(part)), multiplier)
    return total
