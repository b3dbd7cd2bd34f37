"""Linear conditions that no integers meet together, as a certificate shows them.

A *row* says that an integer form is at least 0. A *derivation* is a row, or a list of pairs of a
positive multiplier and a derivation: their sum, divided by the gcd of its coefficients, with the
constant rounded down. One that ends in "a negative number is at least 0" is a conflict.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from math import gcd
from operator import itemgetter
from typing import Any, NamedTuple

from checker.kernel.errors import require
from checker.kernel.linear import Linear, Terms

Rows = Mapping[Terms, int]
"""By its terms, the least constant that a row has."""


def rounded(row: Linear) -> Linear:
    """The row that says the same of integers, with coprime coefficients."""
    common = gcd(*[c for _, c in row.terms])
    if common <= 1:
        return row
    return Linear(tuple([(name, c // common) for name, c in row.terms]), row.constant // common)


def strongest(rows: Iterable[Linear], among: Rows | None = None) -> dict[Terms, int]:
    found = dict(among or {})
    for terms, constant in map(rounded, rows):
        found[terms] = min(constant, found.get(terms, constant))
    return found


def together(rows: Rows, more: Rows) -> dict[Terms, int]:
    found = dict(rows)
    for terms, constant in more.items():
        if found.setdefault(terms, constant) > constant:
            found[terms] = constant
    return found


@lru_cache(maxsize=4096)
def _opposite(terms: Terms) -> Terms:
    return tuple([(name, -c) for name, c in terms])


def row_of(data: Mapping[str, int]) -> Linear:
    """In a certificate a row maps each unknown to its coefficient, and "" to the constant."""
    require({*map(type, data.values())} <= {int}, "a row holds more than integers")
    return Linear(tuple(sorted(filter(all, data.items()))), data.get("", 0))


class Sum(NamedTuple):
    """Wherever there are rows with the terms of all its premises, it gives a row with `terms`."""

    terms: Terms
    premises: Rows
    constant: Callable[[Rows], int]
    """That row's constant, from theirs."""


def sum_of(derivation: Any) -> Sum:
    if isinstance(derivation, Mapping):
        terms, constant = row_of(derivation)
        return Sum(terms, {terms: constant}, itemgetter(terms))
    parts = [(times, sum_of(part)) for times, part in derivation]
    sums, premises = dict[str, Any](), dict[Terms, int]()
    for times, part in parts:
        require(times > 0, "a multiplier is not positive")
        for name, c in part.terms:
            sums[name] = sums.get(name, 0) + times * c
        premises = together(premises, part.premises)
    divisor = gcd(*sums.values()) or 1
    return Sum(
        tuple(sorted([(name, c // divisor) for name, c in sums.items() if c])),
        premises,
        lambda rows: sum([times * part.constant(rows) for times, part in parts]) // divisor,
    )


class Conflicts:
    """All the linear reasoning of one proof. A question is answered by looking it up."""

    def __init__(self, derivations: Iterable[Any] = ()) -> None:
        self.derivations: list[Any] = []
        self.used: set[int] = set()
        self._by_terms: dict[Terms, list[tuple[int, Rows]]] = defaultdict(list)
        for derivation in derivations:
            self.add(derivation)

    def add(self, derivation: Any) -> None:
        left, premises, constant = sum_of(derivation)
        is_absurd = not left and constant(premises) < 0
        require(is_absurd, "a sum of linear conditions is no contradiction")
        for terms in premises:
            self._by_terms[terms].append((len(self.derivations), premises))
        self.derivations.append(derivation)

    def pruned(self) -> list[Any]:
        """From now on, look among just those that were used. No answer given so far changes."""
        for found in self._by_terms.values():
            found[:] = [item for item in found if item[0] in self.used]
        return [self.derivations[number] for number in sorted(self.used)]

    def exclude(self, rows: Rows, involving: Iterable[Terms]) -> bool:
        """True only if no integers meet the rows: they are as strong as those of a conflict."""
        for terms in involving:
            opposite = rows.get(_opposite(terms))
            if opposite is not None and rows[terms] + opposite < 0:
                return True
            for number, premises in self._by_terms.get(terms, ()):
                for premise, constant in premises.items():
                    if (own := rows.get(premise)) is None or own > constant:
                        break
                else:
                    self.used.add(number)
                    return True
        return False
