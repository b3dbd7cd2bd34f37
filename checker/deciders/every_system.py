"""The search's decider for a claim about every coherent system."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace

from checker.deciders.outcome import Decider, Failure
from checker.kernel.effort import budget
from checker.kernel.errors import OverBudget, Unsupported
from checker.kernel.points.every_system import EachSystem
from checker.kernel.reals.truth import Unsettled
from theorems.signatures import PATHS
from theorems.statement import Statement

_OBSTACLES_PASSED = 30


class EverySystem:
    def __init__(
        self,
        statement: Statement,
        point: list[int],
        make: Callable[[Statement, list[int]], Decider],
    ) -> None:
        self._each = EachSystem(statement, point, make)
        self.inner = self._each.decider

    @property
    def method(self) -> str:
        return self.inner.method

    @property
    def queries(self) -> Sequence[str]:
        return self.inner.queries

    def forget(self, level: int) -> None:
        """Each point starts afresh."""

    def decide(self) -> bool | Failure:
        """A system that cannot be decided is passed over, since a later one may still fail."""
        is_admitted, obstacles = False, list[Unsupported]()
        for decider in self._each.turns():
            try:
                outcome = decider.decide()
            except Unsupported as obstacle:
                obstacles.append(obstacle)
                if isinstance(obstacle, OverBudget) or len(obstacles) > budget(_OBSTACLES_PASSED):
                    break
                continue
            if isinstance(outcome, Failure):
                named = {PATHS: json.dumps(self._each.paths)} if self._each.paths else {}
                return replace(outcome, values={**outcome.values, **named})
            is_admitted |= outcome
        if obstacles and isinstance(obstacles[0], Unsettled):  # what it saw is of one system only
            cause = "its irrational values could not be decided for every coherent system"
            raise Unsupported(cause, "fix the reals in 'given', or state it with no such values")
        if obstacles:
            raise obstacles[0]
        return is_admitted
