"""R, I, JSI and R_given as sequences.

Each is a sum of products of the automaton's matrix, raised to the lengths of the gaps between
the components named. So in each gap it obeys the matrix's characteristic recurrence.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise
from typing import Any

from checker.kernel.effort import budget
from checker.kernel.errors import Undefined, Unsupported
from checker.kernel.exact.cells import Cell
from checker.kernel.exact.chart import Value
from checker.kernel.linear import Linear
from checker.kernel.recurrence.algebra import Algebra, simplest, subtract
from checker.kernel.recurrence.terms import Family, Law, Operator, Polynomial, is_zero
from checker.kernel.systems.base import System
from checker.kernel.systems.tables import AutomatonTables, cutsets, tables_for

_MAX_STATES = 40
_MAX_REMEMBERED = 20_000
_NO_AUTOMATON = "the system has no automaton that serves every size"


class SystemCalls:
    def __init__(self, system: System, cell: Cell) -> None:
        self._system, self._cell = system, cell
        self._tables = tables_for(system, cell.chart)
        self._families: dict[str, Family] = {}

    @cached_property
    def _law(self) -> tuple[Law, int]:
        tables = self._tables
        if not isinstance(tables, AutomatonTables):
            raise Unsupported(_NO_AUTOMATON)
        if len(tables.system.states) > budget(_MAX_STATES):
            raise Unsupported(f"the system has more than {budget(_MAX_STATES)} states")
        # A cycle follows its matrix only once it is long enough to wrap.
        start, operators = self._system.cycle_from or 0, list[Operator]()
        for operator in tables.recurrences:
            while operator and is_zero(operator[-1]):
                operator, start = operator[:-1], start + 1
            operators += [operator] if operator else []
        if not operators:
            operators, start = [tables.recurrences[0][:1]], start - 1
        return Law(sum(map(len, operators)), tuple(operators)), start

    def value(self, algebra: Algebra, name: str, args: list[Linear]) -> Any:
        if name == "cutsets":
            cause = "cutset counts have no recurrence of fixed order"
            return cutsets(self._system, *(algebra.fixed(simplest(x), cause) for x in args))
        if name == "R":
            return self._reliability(algebra, args[0])
        if name == "R_given":
            states = [algebra.fixed(simplest(x), "a component's state varies") for x in args[2::2]]
            return self._conditional(algebra, args[0], args[1::2], states)
        if name not in ("I", "JSI"):
            raise Unsupported(f"'{name}' has no recurrence")
        *positions, size = args
        order = _in_order(algebra, positions, size)
        if len(order) < len(positions):
            if not isinstance(self._tables, AutomatonTables):
                raise Unsupported(_NO_AUTOMATON)
            return 0
        measure = self._tables.importance if name == "I" else self._tables.joint_importance
        return self._atom(algebra, name, measure, [positions[x[0]] for x in order], size)

    def _reliability(self, algebra: Algebra, size: Linear) -> Any:
        if algebra.region.holds(size):
            return self._conditional(algebra, size, [], [])
        below = -1 if algebra.region.holds(size.shifted(1)) else -2
        if self._system.negative_size is None:
            raise Undefined("a system cannot have a negative size")
        return self._system.negative_size(
            below, lambda: algebra.divide(1, self._cell.chart.variable)
        )

    def _conditional(
        self, algebra: Algebra, size: Linear, positions: Sequence[Linear], states: Sequence[Any]
    ) -> Any:
        order = _in_order(algebra, positions, size)
        if any(
            states[x] not in (0, 1) or states[x] != states[same[0]] for same in order for x in same
        ):
            raise Undefined("a component's state must be one of 0 and 1")
        known = [int(states[same[0]]) for same in order]
        flipped = self._system.pattern_works

        def avoiding(*args: int) -> Value:
            *places, length = args
            pairs = [x for pair in zip(places, known, strict=True) for x in pair]
            value = self._tables.conditional(length, *pairs)
            return 1 - value if flipped else value

        atom = self._atom(algebra, f"R{known}", avoiding, [positions[x[0]] for x in order], size)
        return subtract(1, atom) if flipped else atom

    def _atom(
        self,
        algebra: Algebra,
        name: str,
        measure: Callable[..., Value],
        positions: list[Linear],
        size: Linear,
    ) -> Any:
        """`measure(*positions, size)`, as a function of the gaps around increasing positions."""
        ends = [Linear(), *positions, size.shifted(1)]
        gaps = [algebra.region.reduce(b.minus(a).shifted(-1)) for a, b in pairwise(ends)]
        if not any(gap.terms for gap in gaps):
            return measure(*(algebra.region.reduce(x).constant for x in (*positions, size)))
        law, start = self._law
        for number, gap in enumerate(gaps):
            if gap.terms and not algebra.region.holds(gap.shifted(-start)):
                short = algebra.fixed(gap, "a gap is too short for its recurrence")
                gaps[number] = Linear((), short)
        if name not in self._families:

            @lru_cache(maxsize=_MAX_REMEMBERED)
            def from_gaps(*lengths: int) -> Value:
                *places, past_end = accumulate(length + 1 for length in lengths)
                return measure(*places, past_end - 1)

            self._families[name] = Family(name, from_gaps, law, start=start)
        return Polynomial.atom(self._families[name], *gaps)


def _in_order(algebra: Algebra, positions: Sequence[Linear], size: Linear) -> list[list[int]]:
    """The indices of the positions from left to right, with equal ones grouped."""
    holds = algebra.region.holds
    order: list[list[int]] = []
    for number, position in enumerate(positions):
        if not holds(position.shifted(-1)) or not holds(size.minus(position)):
            raise Undefined("a component is outside the system")
        ahead = [position.minus(positions[same[0]]) for same in order]
        place = sum(holds(lead.shifted(-1)) for lead in ahead)
        if place < len(order) and holds(ahead[place]):
            order[place].append(number)
        else:
            order.insert(place, [number])
    return order
