"""Rows that follow from others, by the multipliers that a certificate brings.

A derivation is written as in `terms.conflicts`, but its rows have no constants: they take those of
the rows at hand. So it is sound wherever its rows occur, and one serves many cases.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from checker.kernel.linear import Linear, Terms
from checker.kernel.terms.conflicts import Rows, Sum, sum_of

MEASURED = "#"


@lru_cache(maxsize=4096)
def measuring(terms: Terms) -> Terms:
    """The row # >= terms. It holds of the integer # = terms, so a bound on # is one on them."""
    return Linear.variable(MEASURED).minus(Linear(terms)).terms


class Consequences:
    def __init__(self, derivations: Iterable[Any] = ()) -> None:
        self.derivations: list[Any] = []
        self._used: set[int] = set()
        self._by_first: dict[Terms, list[tuple[int, Sum]]] = defaultdict(list)
        for derivation in derivations:
            self.add(derivation)

    def add(self, derivation: Any) -> None:
        total = sum_of(derivation)
        # It is filed under one of its rows: that which measures, or else the rarest.
        first = min(sorted(total.premises), key=self._commonness)
        self._by_first[first].append((len(self.derivations), total))
        self.derivations.append(derivation)

    def _commonness(self, terms: Terms) -> int:
        return -1 if MEASURED in dict(terms) else len(self._by_first.get(terms, ()))

    @property
    def used(self) -> list[Any]:
        """These alone would have given the same answers."""
        return [self.derivations[number] for number in sorted(self._used)]

    def _sums(self, rows: Rows, firsts: Iterable[Terms]) -> Iterator[tuple[int, Sum]]:
        listed = (x for first in firsts for x in self._by_first.get(first, ()))
        return (x for x in listed if x[1].premises.keys() <= rows.keys())

    def least(self, rows: Rows, terms: Terms) -> int | None:
        """A lower bound on the terms, where the rows hold."""
        best, source, first = rows.get(terms), None, measuring(terms)
        rows = {**rows, first: 0}
        for number, total in self._sums(rows, [first]):
            if total.terms == ((MEASURED, 1),):
                constant = total.constant(rows)
                if best is None or constant < best:
                    best, source = constant, number
        self._used.update(() if source is None else [source])
        return None if best is None else -best

    def within(self, rows: Rows, names: frozenset[str]) -> Rows:
        """Rows in these names alone that follow from the rows."""
        found = {x: rows[x] for x in rows if names.issuperset(dict(x))}
        for number, total in self._sums(rows, rows):
            if names.issuperset(dict(total.terms)):
                constant = total.constant(rows)
                if constant < found.get(total.terms, constant + 1 if total.terms else 0):
                    found[total.terms] = constant
                    self._used.add(number)
        return found
