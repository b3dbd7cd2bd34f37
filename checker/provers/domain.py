"""The integer points to search or to slice: each variable's range, found by elimination."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from checker.kernel.linear import Bounds, Linear, range_of
from checker.kernel.points.ranges import Ranges, merged
from checker.kernel.points.relaxation import Relaxer
from checker.provers.elimination import project
from theorems import syntax as s
from theorems.admission import conditions_of
from theorems.signatures import MOST_COHERENT
from theorems.statement import Statement

PARAMETER_WINDOW = 12
DIAGRAM_WINDOW = 20
"""For n, where each size has a decision diagram of its own."""
WINDOW_BY_FREE_INTEGERS = (200, 200, 60, 30, 12)
"""The default bound on an unbounded integer, by how many are neither pinned nor the system's."""

Windows = Mapping[tuple[str, str], int]
"""By an integer and `<=` or `>=`, where the search stops on that side if nothing bounds it."""


def literal(value: int | Fraction) -> s.Expr:
    if value.denominator != 1:
        return s.Arith("/", literal(value.numerator), literal(value.denominator))
    return s.Num(Fraction(value)) if value >= 0 else s.Neg(literal(-value))


def compared(op: str, values: Mapping[str, int | Fraction]) -> tuple[s.Expr, ...]:
    return tuple(s.Compare(op, s.Var(name), literal(value)) for name, value in values.items())


class Implied(NamedTuple):
    """Bounds known to follow from `given`, and from `given` with `search`."""

    given: Sequence[s.Expr] = ()
    search: Sequence[s.Expr] = ()


class _Ranges(Ranges):
    @property
    def not_linear_in(self) -> set[str]:
        return self._plan(0).dropped

    def overall(self, name: str, within: Mapping[str, tuple[int, int]] | None = None) -> Bounds:
        """The bounds on one integer when the others are free, or `within` some limits."""
        more = [
            row
            for other, (low, high) in (within or {}).items()
            for row in (Linear(((other, 1),), -low), Linear(((other, -1),), high))
        ]
        projected = (project([*rows, *more], [name]) for rows in self._plan(0).cases)
        ranges = [range_of(name, rows, {}) for rows in projected if rows is not None]
        lows, highs = [r[0] for r in ranges], [r[1] for r in ranges]
        low = None if None in lows else min((x for x in lows if x is not None), default=1)
        return low, None if None in highs else max((x for x in highs if x is not None), default=0)


def _needs_diagrams(statement: Statement) -> bool:
    is_sized = bool(statement.structure and statement.structure.depends_on_size)
    return is_sized or any(node.name == "fussell_vesely" for node in statement.system_nodes)


class Domain:
    """Candidates for the points that `given` and `search` admit; the decider has the last word."""

    def __init__(
        self, statement: Statement, implied: Implied | None = None, windows: Windows | None = None
    ) -> None:
        """`windows` replace default ones."""
        self.implied, self._windows = implied or Implied(), windows or {}
        self.statement = statement
        self.point = [0] * len(statement.integers)
        self.relaxer = Relaxer(statement, self.point)
        given = conditions_of([*statement.given, *self.implied.given])
        self.stated = _Ranges(statement.integers, self.relaxer, given, project)
        self.searched = self.stated
        if search := conditions_of([*statement.search, *self.implied.search]):
            self.searched = _Ranges(statement.integers, self.relaxer, [*given, *search], project)
        self.is_narrowed = False
        """Whether `search` or a default window has left out a candidate so far."""
        self.windows_used: dict[tuple[str, str], int] = {}

    @cached_property
    def overall(self) -> dict[str, Bounds]:
        """What `given` and `search` say of each integer by itself."""
        return {name: self.searched.overall(name) for name in self.statement.integers}

    @cached_property
    def centre(self) -> list[int]:
        """Each integer's value nearest 0."""
        return [max(low or 0, 0) + min(high or 0, 0) for low, high in self.overall.values()]

    def forget(self, level: int) -> None:
        self.relaxer.compiler.forget(level)
        self.stated.forget(level)
        self.searched.forget(level)

    def edge(self, name: str, op: str) -> int:
        """Where the window ends on one side of an integer."""
        if (name, op) in self._windows:
            return self._windows[name, op]
        parameters = self.statement.parameters
        free = [
            other
            for other, (low, high) in self.overall.items()
            if other not in parameters and (low is None or low != high)
        ]
        size = WINDOW_BY_FREE_INTEGERS[min(len(free), len(WINDOW_BY_FREE_INTEGERS) - 1)]
        size = PARAMETER_WINDOW if name in parameters else size
        direction = 1 if op == "<=" else -1
        start = direction * (self.overall[name][direction < 0] or 0)
        if name == "n" and self.statement.is_of_every_system:
            return direction * max(MOST_COHERENT, start)
        if name == "n" and _needs_diagrams(self.statement):
            size = min(size, DIAGRAM_WINDOW)
        return direction * (size if 2 * start <= size else start + size)

    def _window(self, name: str, op: str) -> int:
        if (name, op) not in self.windows_used:
            self.windows_used[name, op] = self.edge(name, op)
        return self.windows_used[name, op]

    def candidates(self, level: int) -> Iterator[range]:
        """Increasing, disjoint ranges for integer number `level`, at the current point."""
        name = self.statement.integers[level]
        ranges = self.searched.at(level, self.point)
        closed = [
            (
                self._window(name, ">=") if low is None else low,
                self._window(name, "<=") if high is None else high,
            )
            for low, high in ranges
        ]
        if not self.is_narrowed:
            self.is_narrowed = not all(
                low is not None
                and high is not None
                and any(a <= low and high <= b for a, b in closed)
                for low, high in self.stated.at(level, self.point)
            )
        return merged(closed)
