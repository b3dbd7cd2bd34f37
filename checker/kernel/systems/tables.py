"""R, I and JSI of one system on one chart, tabulated once and shared between claims.

With p = works / bottom and q = fails / bottom, a probability over x components is a polynomial
in `works` and `fails` over bottom^x. The tables keep just that numerator.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpq

from checker.kernel.errors import Undefined
from checker.kernel.exact.cells import Cell
from checker.kernel.exact.chart import Chart, Ratio, Value, chart_of
from checker.kernel.exact.numbers import binomial
from checker.kernel.systems.automaton import Automaton, State
from checker.kernel.systems.base import System, Weights, check_component, check_length, known_states
from checker.kernel.systems.diagrams import FALSE, TRUE
from checker.kernel.systems.sized import Sized

_MAX_REMEMBERED = 20_000


class Tables(ABC):
    def __init__(self, system: System, chart: Chart) -> None:
        self.system, self.chart = system, chart
        self._weights: Weights = (chart.top, chart.bottom - chart.top)
        self._remembered: dict[tuple[Any, ...], Ratio] = {}

    def reliability(self, cell: Cell, size: int) -> Value:
        if size >= 0:
            return self._from_avoiding(self._avoiding(size), size)
        if self.system.negative_size is None:
            raise Undefined(f"a system cannot have {size} components")
        value: Value = self.system.negative_size(size, lambda: cell.divide(1, self.chart.variable))
        return value

    def conditional(self, size: int, *pairs: int) -> Ratio:
        key = (size, *pairs)
        if key not in self._remembered:
            if len(self._remembered) >= _MAX_REMEMBERED:
                self._remembered.clear()
            known = known_states(size, pairs)
            avoiding = self._avoiding_given(size, known)
            self._remembered[key] = self._from_avoiding(avoiding, size - len(known))
        return self._remembered[key]

    def importance(self, i: int, size: int) -> Ratio:
        return self.conditional(size, i, 1) - self.conditional(size, i, 0)

    def joint_importance(self, i: int, j: int, size: int) -> Value:
        if i == j:
            self.conditional(size, i, 1)  # it is 0 only if the system has this size
            return 0
        both, only_i, only_j, neither = (
            self.conditional(size, i, a, j, b) for a in (1, 0) for b in (1, 0)
        )
        return both - only_i - only_j + neither

    def _from_avoiding(self, avoiding: Any, degree: int) -> Ratio:
        if self.system.pattern_works:
            avoiding = self.chart.bottom_power(degree) - avoiding
        return Ratio(avoiding, degree, None, self.chart)

    def _weights_at(self, position: int, known: dict[int, bool]) -> Weights:
        if position not in known:
            return self._weights
        return (1, 0) if known[position] else (0, 1)

    def _avoiding(self, size: int) -> Any:
        return self._avoiding_given(size, {})

    @abstractmethod
    def _avoiding_given(self, size: int, known: dict[int, bool]) -> Any:
        """The weight of the states that do not hold the pattern: those that work, unless in G."""


class DiagramTables(Tables):
    """One pass from each end serves all components, so only what lies between them is walked."""

    system: Sized

    def __init__(self, system: Sized, chart: Chart) -> None:
        super().__init__(system, chart)
        self._passes: dict[int, tuple[list[dict[int, Any]], list[dict[int, Any]]]] = {}

    def _both_ways(self, size: int) -> tuple[list[dict[int, Any]], list[dict[int, Any]]]:
        """After each component: the weight that comes to each node, and that goes on to work."""
        if size not in self._passes:
            diagram, (up, down) = self.system.diagram(size), self._weights
            before, after = [{diagram.root: self.chart.one}], [{TRUE: self.chart.one, FALSE: 0}]
            for position in range(1, size + 1):
                before.append(diagram.advance(before[-1], position, self._weights))
            for position in range(size, 0, -1):
                rest, nodes = after[-1], diagram.layers[position - 1]
                pairs = ((node, *diagram.store.branches(node, position)) for node in nodes)
                after.append({node: rest[on] * up + rest[off] * down for node, off, on in pairs})
            self._passes[size] = before, after[::-1]
        return self._passes[size]

    def _avoiding_given(self, size: int, known: dict[int, bool]) -> Any:
        diagram, (before, after) = self.system.diagram(size), self._both_ways(size)
        first, last = min(known, default=1), max(known, default=0)
        vector = before[first - 1]
        for position in range(first, last + 1):
            vector = diagram.advance(vector, position, self._weights_at(position, known))
        return sum(
            (value * after[last][node] for node, value in vector.items()), 0 * self.chart.one
        )


class AutomatonTables(Tables):
    system: Automaton

    def __init__(self, system: Automaton, chart: Chart) -> None:
        super().__init__(system, chart)
        self._prefixes: list[dict[State, Any]] = [{system.start: chart.one}]
        self._suffixes: dict[int, dict[State, Any]] = defaultdict(dict)

    @cached_property
    def recurrences(self) -> list[tuple[Ratio, ...]]:
        """Each c stands for x(u) - c[0] x(u-1) - c[1] x(u-2) - ..., for a gap of u free components.

        Applied one after another they give 0. Their product is the characteristic polynomial of
        the automaton's matrix (Cayley-Hamilton), which has a block for each class of states that
        reach each other.
        """
        blocks: dict[frozenset[State], list[State]] = {}
        for state in self.system.states:
            blocks.setdefault(frozenset(self.system.reached_from(state)), []).append(state)
        return [*map(self._recurrence, blocks.values())]

    def _recurrence(self, block: list[State]) -> tuple[Ratio, ...]:
        """From the traces of the block's powers, by Newton's identities."""
        system = self.system
        walks: dict[State, dict[State, Any]] = {s: {s: self.chart.one} for s in block}
        traces: list[Any] = []
        found: list[Any] = []
        for length in range(1, len(walks) + 1):
            walks = {s: system.advance(vector, self._weights) for s, vector in walks.items()}
            trace = sum((vector.get(s, 0) for s, vector in walks.items()), 0 * self.chart.one)
            earlier = sum(c * t for c, t in zip(found, reversed(traces), strict=True))
            found.append((trace - earlier) // length)
            traces.append(trace)
        return tuple(Ratio(c, degree, None, self.chart) for degree, c in enumerate(found, 1))

    def _prefix(self, size: int) -> dict[State, Any]:
        while len(self._prefixes) <= size:
            self._prefixes.append(self.system.advance(self._prefixes[-1], self._weights))
        return self._prefixes[size]

    def _suffix(self, states: set[State], size: int) -> dict[State, Any]:
        """From each of these states, the weight that avoids the pattern over the last components.

        Only the states that are reached are filled in, since there may be very many.
        """
        found, step, missing = self._suffixes, self.system.step, []
        for length in range(size, -1, -1):
            if not (states := {x for x in states if x is not None and x not in found[length]}):
                break
            missing.append((length, states))
            states = {step(x, works) for x in states for works in (True, False) if length}
        for length, states in reversed(missing):
            for state in states:
                if length:
                    after = self.system.advance({state: 1}, self._weights).items()
                    found[length][state] = sum(value * found[length - 1][x] for x, value in after)
                else:
                    found[length][state] = self.system.at_end({state: 1})
        return found[size]

    def _avoiding_given(self, size: int, known: dict[int, bool]) -> Any:
        if self.system.wraps(size):
            components = [self._weights_at(x, known) for x in range(1, size + 1)]
            return self.chart.one * self.system.avoiding(components)
        first, last = min(known, default=size + 1), max(known, default=size)
        vector = self._prefix(first - 1)
        for position in range(first, last + 1):
            vector = self.system.advance(vector, self._weights_at(position, known))
        rest = self._suffix(set(vector), size - last)
        return sum((value * rest[state] for state, value in vector.items()), 0 * self.chart.one)


class RunTables(AutomatonTables):
    """Faster formulas for a line that watches for a run. Tests hold them to the automaton."""

    def __init__(self, system: Automaton, chart: Chart) -> None:
        super().__init__(system, chart)
        assert system.run_length
        self._k = system.run_length
        self._breaks, self._extends = self._weights[:: -1 if system.pattern_works else 1]
        self._divides = self._extends != 1
        self._plain: list[Any] = [chart.one]
        self._raised: list[Any] = [chart.bottom]

    def _avoiding(self, size: int) -> Any:
        plain, raised, k = self._plain, self._raised, self._k
        if size >= len(plain):
            run = self._extends**k if size >= k else 0
            for x in range(len(plain), size + 1):
                first_run = 0 if x < k else run if x == k else run * self._breaks * plain[x - k - 1]
                plain.append(raised[-1] - first_run)
                raised.append(plain[-1] * self.chart.bottom)
        return plain[size]

    def importance(self, i: int, size: int) -> Ratio:
        plain = self._plain
        if not 0 < i <= size < len(plain):
            check_component(i, size)
            self._avoiding(size)
        top = self._raised[i - 1] * plain[size - i] - plain[size]
        return Ratio(top // self._extends if self._divides else top, size - 1, None, self.chart)

    def joint_importance(self, i: int, j: int, size: int) -> Value:
        check_component(i, size)
        check_component(j, size)
        if i == j:
            return 0
        i, j = min(i, j), max(i, j)
        whole, plain, raised = self._avoiding(size), self._plain, self._raised
        top = raised[i - 1] * (raised[j - i - 1] * plain[size - j] - plain[size - i])
        top += whole - raised[j - 1] * plain[size - j]
        if self._divides:
            top //= self._extends**2
        return Ratio(-top if self.system.pattern_works else top, size - 2, None, self.chart)

    def _avoiding_given(self, size: int, known: dict[int, bool]) -> Any:
        if not known:
            return self._avoiding(size)
        # A component that breaks runs cuts the line in two; the other state is the remainder.
        breaking = not self.system.pattern_works
        cut = next((x for x, works in known.items() if works == breaking), min(known))
        left = {x: works for x, works in known.items() if x < cut}
        right = {x - cut: works for x, works in known.items() if x > cut}
        broken = self._avoiding_given(cut - 1, left) * self._avoiding_given(size - cut, right)
        if known[cut] == breaking:
            return broken
        free = self._avoiding_given(size, {x: works for x, works in known.items() if x != cut})
        return (free - self._breaks * broken) // self._extends


def tables_for(system: System, chart: Chart) -> Tables:
    if isinstance(system, Automaton):
        return _automaton_tables(system, chart)
    return _diagram_tables(system, chart)


@lru_cache(maxsize=256)
def _automaton_tables(system: Automaton, chart: Chart) -> Tables:
    # The run formulas divide by q (by p, for G), which must not be 0.
    divisor = chart.top if system.pattern_works else chart.bottom - chart.top
    return (RunTables if system.run_length and divisor != 0 else AutomatonTables)(system, chart)


# It holds those of every coherent system, on an interval and at both its ends.
_diagram_tables = lru_cache(maxsize=3 * 7_020)(DiagramTables)


def working_states(system: System, size: int, *pairs: int) -> Any:
    """Item w is the number of working states in which w of the other components work."""
    # With p = t / (1 + t), that is the coefficient of t^w.
    check_length(size)
    return tables_for(system, chart_of(fmpq(0), fmpq(1))).conditional(size, *pairs).top


def cutsets(system: System, d: int, size: int, member: int | None = None) -> int:
    """How many sets of d components, minimal or not, fail the system by failing."""
    pairs = () if member is None else (member, 0)
    working = working_states(system, size, *pairs)
    if not 0 <= d <= size:
        return 0
    return binomial(size - len(pairs) // 2, size - d) - int(working[size - d])
