"""A system as an automaton that reads the components and watches for one pattern."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from checker.kernel.systems.base import System, Weights

State = Hashable


@dataclass(frozen=True, eq=False)
class Automaton(System):
    start: State
    step: Callable[[Any, bool], State | None]
    """The state after a component that works (True) or not; None once the pattern is met."""
    run_length: int | None = None
    """For a line whose pattern is k like components in a row, that k."""
    met_at_end: frozenset[State] = frozenset()
    """The states in which the pattern is met if the line ends there."""
    is_monotone: bool = True
    """False if that is not known for every size."""

    @cached_property
    def states(self) -> list[State]:
        return self.reached_from(self.start)

    def reached_from(self, first: State) -> list[State]:
        found, seen = [first], {first, None}
        for state in found:
            for after in (self.step(state, True), self.step(state, False)):
                if after not in seen:
                    seen.add(after)
                    found.append(after)
        return found

    def at_end(self, vector: Mapping[State, Any]) -> Any:
        """The weight that avoids the pattern, if a line ends here."""
        return sum(value for state, value in vector.items() if state not in self.met_at_end)

    def advance(self, vector: Mapping[State, Any], weights: Weights) -> dict[State, Any]:
        """Read one more component. The weights may come from any commutative ring."""
        advanced: dict[State, Any] = {}
        for works, weight in zip((True, False), weights, strict=True):
            if type(weight) is int and weight == 0:
                continue
            for state, value in vector.items():
                if (after := self.step(state, works)) is not None:
                    term = value * weight
                    advanced[after] = advanced[after] + term if after in advanced else term
        return advanced

    def avoiding(self, components: Sequence[Weights]) -> Any:
        """The total weight of the component states that do not hold the pattern."""
        wraps = self.wraps(len(components))
        total = 0
        # A state of a cycle is a walk that ends where it began.
        for first in self.states if wraps else [self.start]:
            vector: dict[State, Any] = {first: 1}
            for weights in components:
                vector = self.advance(vector, weights)
            total += vector.get(first, 0) if wraps else self.at_end(vector)
        return total

    def reliability(self, components: Sequence[Weights], whole: Any = 1) -> Any:
        avoiding = self.avoiding(components)
        return whole - avoiding if self.pattern_works else avoiding
