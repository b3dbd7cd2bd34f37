"""Sets of the components' states, on the binary decision diagrams of `dd`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dd.bdd import BDD

from checker.kernel.systems.base import Weights, check_length


@dataclass(frozen=True)
class States:
    """They serve as weights too: a system's reliability is then the set in which it works."""

    bdd: Any
    node: int

    def _with(self, op: str, other: "States | int") -> "States":
        node = other.node if isinstance(other, States) else (self.bdd.false, self.bdd.true)[other]
        return States(self.bdd, self.bdd.apply(op, self.node, node))

    def __and__(self, other: "States | int") -> "States":
        return self._with("and", other)

    def __or__(self, other: "States | int") -> "States":
        return self._with("or", other)

    def __invert__(self) -> "States":
        return States(self.bdd, -self.node)

    def __rsub__(self, other: int) -> "States":
        return ~self & other

    def __bool__(self) -> bool:
        return bool(self.node != self.bdd.false)

    def __hash__(self) -> int:
        return self.node

    def __eq__(self, other: object) -> bool:
        return isinstance(other, States) and self.node == other.node

    __add__ = __radd__ = __or__
    __mul__ = __rmul__ = __and__


class Space:
    """All states of so many components. The last is asked first, as a line grows at that end."""

    def __init__(self, size: int) -> None:
        check_length(size)
        self._bdd, self._names = BDD(), [f"x{i}" for i in range(1, size + 1)]
        self._bdd.declare(*reversed(self._names))
        self.all, self.none = (States(self._bdd, x) for x in (self._bdd.true, self._bdd.false))
        self.works = [States(self._bdd, self._bdd.var(name)) for name in self._names]

    def _given(self, states: States, index: int, works: bool) -> States:
        return States(self._bdd, self._bdd.let({self._names[index]: works}, states.node))

    def weight(self, states: States, components: Sequence[Weights]) -> Any:
        vector = {states.node: 1}
        for level, weights in enumerate(reversed(components)):
            earlier, vector = vector, {}
            for node, value in earlier.items():
                asked, low, high = self._bdd.succ(node)
                branches = [x if node > 0 else -x for x in (high, low) if asked == level]
                for after, weight in zip(branches or (node, node), weights, strict=True):
                    vector[after] = vector.get(after, 0) + value * weight
        return vector.get(self.all.node, 0)

    def is_monotone(self, working: States) -> bool:
        indices = range(len(self.works))
        return not any(working & ~self._given(working, index, True) for index in indices)

    def cut_failed(self, working: States, component: int) -> States:
        """The failed components include a minimal cut that holds this one."""
        found = ~working & ~self.works[component - 1]
        for index, works in enumerate(self.works):
            found &= works | self._given(working, index, True)
        for index, works in enumerate(self.works):
            found |= ~works & self._given(found, index, True)
        return found
