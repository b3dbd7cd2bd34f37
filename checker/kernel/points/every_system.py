"""Deciding one integer point for every coherent system."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Generic, Protocol, TypeVar

from checker.kernel.systems.coherent import listing, up_to_labels
from theorems import syntax as s
from theorems.signatures import CHOICE, MOST_COHERENT
from theorems.statement import Statement


class _Decider(Protocol):
    def forget(self, level: int) -> None: ...


D = TypeVar("D", bound=_Decider)


def has_to_choose(statement: Statement) -> bool:
    return statement.is_of_every_system and bool(statement.system_nodes)


def _names_no_component(node: s.SystemCall | s.Fold) -> bool:
    if isinstance(node, s.SystemCall) and node.name == "cutsets":
        return len(node.args) == 2
    return node.name in ("R", "signature", "mttf", "has_invariant_optimum")


class EachSystem(Generic[D]):
    """`decider` has one more integer, which numbers the system. It follows the caller's point."""

    def __init__(
        self, statement: Statement, point: list[int], make: Callable[[Statement, list[int]], D]
    ) -> None:
        self._outer, self.point, self._n = point, [*point, 0], statement.integers.index("n")
        self._ignores_labels = all(map(_names_no_component, statement.system_nodes))
        self.statement = replace(statement, integers=(*statement.integers, CHOICE))
        self.decider = make(self.statement, self.point)

    def _numbers(self, size: int) -> Sequence[int]:
        if not self._is_listed:  # of too many, the one try fails if it reads the system
            return [0] if size > 0 else []
        return up_to_labels(size) if self._ignores_labels else range(len(listing(size)))

    @property
    def _is_listed(self) -> bool:
        return 1 <= self.point[self._n] <= MOST_COHERENT

    def turns(self) -> Iterator[D]:
        """The decider, set to each system in turn."""
        self.point[:-1] = self._outer
        self.decider.forget(-1)
        for number in self._numbers(self.point[self._n]):
            self.point[-1] = number
            yield self.decider
            self.decider.forget(len(self._outer))

    def in_all(self, decide: Callable[[], bool]) -> bool:
        """Whether any system is admitted. `decide` raises where one fails, so all are tried."""
        return sum(decide() for _ in self.turns()) > 0

    @property
    def paths(self) -> Sequence[Sequence[int]]:
        """Of the system in hand, if there is one."""
        return listing(self.point[self._n])[self.point[-1]][0] if self._is_listed else ()
