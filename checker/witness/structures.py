"""The second evaluator's own reading of a paper's system. It shares no automaton or diagram."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from checker.kernel.errors import Undefined
from checker.kernel.systems.base import System, Weights
from checker.kernel.walker import Walker
from checker.witness.integers import integer
from checker.witness.state_formulas import StateFormula
from checker.witness.states import Space, States
from theorems import syntax as s
from theorems.patterns import Count
from theorems.statement import Statement
from theorems.structures import Structure


@dataclass(frozen=True, eq=False)
class Own(System):
    structure: Structure
    parameters: Mapping[str, int]
    evaluator: Callable[[Statement, Mapping[str, Any]], Walker]
    """For the parts that read no state."""
    _read: dict[int, tuple[Space, States]] = field(default_factory=dict)
    _automata: dict[int, System] = field(default_factory=dict)

    def at(self, size: int) -> tuple[Space, States]:
        """For one that is given by sets or by a formula."""
        if self.structure.sets and size != self.structure.size:
            raise Undefined(f"the system has {self.structure.size} components")
        if size not in self._read:
            space = Space(size)
            self._read[size] = space, self._working(space)
        return self._read[size]

    def _plain(self, statement: Statement, size: int) -> Walker:
        return self.evaluator(statement, {**self.parameters, "n": size})

    def _working(self, space: Space) -> States:
        if works := self.structure.works:
            return StateFormula(works, space, self._plain(works, len(space.works))).true_in()
        is_path = self.structure.kind == "paths"
        states = space.works if is_path else [~x for x in space.works]
        wholes = (reduce(operator.and_, [states[i - 1] for i in x]) for x in self.structure.sets)
        found = reduce(operator.or_, wholes)
        return found if is_path else ~found

    def _automaton(self, size: int) -> System:
        from checker.witness.patterns import automaton_for  # slow to load

        def count(of: Count) -> int:
            if isinstance(of, int):
                return of
            assert isinstance(of.body, s.Compare)
            return integer(self._plain(of, size).value(of.body.right, {}))

        if (key := size * self.structure.depends_on_size) not in self._automata:
            works = self.structure.kind == "working_pattern"
            self._automata[key] = automaton_for(self.structure.pattern, count, works)
        return self._automata[key]

    def reliability(self, components: Sequence[Weights], whole: Any = 1) -> Any:
        if self.structure.pattern:
            return self._automaton(len(components)).reliability(components, whole)
        space, working = self.at(len(components))
        return space.weight(working, components)


def working_states(system: System, size: int) -> tuple[Space, States]:
    if isinstance(system, Own) and not system.structure.pattern:
        return system.at(size)
    space = Space(size)
    return space, space.none | system.reliability([(x, ~x) for x in space.works])
