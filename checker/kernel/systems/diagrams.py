"""Reduced, ordered decision diagrams: functions of the components' states, with any leaves."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from math import inf
from typing import Any, TypeVar

from checker.kernel.effort import budget
from checker.kernel.errors import OverBudget

T = TypeVar("T")

MAX_STEPS = 500_000
FALSE, TRUE = 0, 1
"""The nodes of the leaves 0 and 1, which stand for the truths too."""


class Diagrams:
    """A node is a number, larger than those below it. Equal functions have the same node."""

    def __init__(self) -> None:
        self.nodes: list[tuple[Any, Any, Any]] = [(inf, 0, 0), (inf, 1, 1)]
        """The component asked, and the nodes for when it has failed and when it works.

        A leaf comes after every component, and has its value in both places.
        """
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        self._chosen: dict[tuple[int, int, int], int] = {}
        self._steps = 0

    def spend(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS and self._steps > budget(MAX_STEPS):
            cause = f"the system's decision diagram takes more than {budget(MAX_STEPS):,} steps"
            raise OverBudget(cause, "number neighbouring components alike, or raise --effort")

    def _number(self, node: tuple[Any, Any, Any]) -> int:
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
        return self._numbers[node]

    def leaf(self, value: Hashable) -> int:
        return self._number((inf, value, value))

    def node(self, component: int, failed: int, works: int) -> int:
        """Those two must ask only about later components."""
        return failed if failed == works else self._number((component, failed, works))

    def state(self, component: int) -> int:
        return self.node(component, FALSE, TRUE)

    def is_leaf(self, node: int) -> bool:
        return self.nodes[node][0] is inf

    def value(self, leaf: int) -> Any:
        return self.nodes[leaf][1]

    def branches(self, node: int, component: int) -> tuple[int, int]:
        """For a node that asks about no earlier component."""
        asked, failed, works = self.nodes[node]
        return (failed, works) if asked == component else (node, node)

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if condition <= TRUE or then == otherwise:
            return then if condition else otherwise
        if (key := (condition, then, otherwise)) not in self._chosen:
            self.spend()
            first = min(self.nodes[x][0] for x in key)
            failed, works = zip(*[self.branches(x, first) for x in key], strict=True)
            self._chosen[key] = self.node(first, self.choose(*failed), self.choose(*works))
        return self._chosen[key]

    def either(self, conditions: Iterable[int]) -> int:
        """In pairs, so that the parts stay small for as long as they can."""
        parts = [*conditions] or [FALSE]
        while len(parts) > 1:
            pairs = zip(parts[::2], [*parts[1::2], FALSE], strict=False)
            parts = [self.choose(a, TRUE, b) for a, b in pairs]
        return parts[0]

    def below(self, root: int) -> list[int]:
        """The nodes of a diagram, each after those below it."""
        found, pending = {root}, [root]
        while pending:
            asked, *branches = self.nodes[pending.pop()]
            for branch in () if asked is inf else branches:
                if branch not in found:
                    found.add(branch)
                    pending.append(branch)
        return sorted(found)

    def values(self, root: int) -> Sequence[Any]:
        return [self.value(x) for x in self.below(root) if self.is_leaf(x)]

    def fold(self, root: int, of_leaf: Callable[[Any], T], of_node: Callable[[int, T, T], T]) -> T:
        found: dict[int, T] = {}
        for node in self.below(root):
            asked, failed, works = self.nodes[node]
            is_leaf = asked is inf
            found[node] = of_leaf(works) if is_leaf else of_node(asked, found[failed], found[works])
        return found[root]

    def then(self, root: int, diagram_for: Callable[[Any], int]) -> int:
        """In each state, the value of the diagram for the root's value there."""

        def of_node(component: int, failed: int, works: int) -> int:
            self.spend()
            return self.choose(self.state(component), works, failed)

        return self.fold(root, diagram_for, of_node)
