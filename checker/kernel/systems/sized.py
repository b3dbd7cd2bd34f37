"""Systems that have a decision diagram at each size."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from checker.kernel.errors import TooLarge, Undefined
from checker.kernel.systems.automaton import Automaton
from checker.kernel.systems.base import System, Weights, check_length
from checker.kernel.systems.diagrams import FALSE, TRUE, Diagrams
from theorems.limits import MAX_COMPONENTS

Build = Callable[[Diagrams, int], int]
"""The node that is TRUE in the working states of so many components."""


@dataclass(frozen=True, eq=False)
class Diagram:
    store: Diagrams
    root: int
    size: int

    @cached_property
    def layers(self) -> list[set[int]]:
        """The nodes that some states of the first 0, 1, 2, ... components lead to."""
        layers = [{self.root}]
        for component in range(1, self.size):
            layers.append({x for node in layers[-1] for x in self.store.branches(node, component)})
        return layers

    def advance(
        self, vector: Mapping[int, Any], component: int, weights: Weights
    ) -> dict[int, Any]:
        """Carry the weight at each node past one more component."""
        advanced: dict[int, Any] = {}
        for node, value in vector.items():
            failed, works = self.store.branches(node, component)
            for after, weight in zip((works, failed), weights, strict=True):
                if after != FALSE and not (type(weight) is int and weight == 0):
                    term = value * weight
                    advanced[after] = advanced[after] + term if after in advanced else term
        return advanced

    def copied(self, store: Diagrams) -> int:
        return self.store.fold(self.root, store.leaf, store.node)

    @cached_property
    def is_monotone(self) -> bool:
        """Wherever the failed branch of a node works, so does the other."""
        store = Diagrams()
        inner = [store.nodes[x] for x in store.below(self.copied(store)) if not store.is_leaf(x)]
        return all(store.choose(failed, works, TRUE) == TRUE for _, failed, works in inner)


@dataclass(frozen=True, eq=False)
class Sized(System):
    build: Build
    _diagrams: dict[int, Diagram] = field(default_factory=dict)

    def diagram(self, size: int) -> Diagram:
        if size not in self._diagrams:
            check_length(size)
            store, kept = Diagrams(), Diagrams()
            built = Diagram(store, self.build(store, size), size)
            self._diagrams[size] = Diagram(kept, built.copied(kept), size)
        return self._diagrams[size]

    def reliability(self, components: Sequence[Weights], whole: Any = 1) -> Any:
        diagram = self.diagram(len(components))
        vector: dict[int, Any] = {diagram.root: 1}
        for position, weights in enumerate(components, 1):
            vector = diagram.advance(vector, position, weights)
        return vector.get(TRUE, 0)


def check_size(size: int) -> None:
    if size > MAX_COMPONENTS:
        cause = f"a decision diagram takes at most {MAX_COMPONENTS} components, not {size}"
        raise TooLarge(cause, "narrow 'search'")


def require_size(size: int, own: int) -> None:
    if size != own:
        raise Undefined(f"the system has {own} component{'s' * (own != 1)}, not {size}")


def unrolled(automaton: Automaton, store: Diagrams, size: int) -> int:
    check_size(size)
    states, wraps = automaton.states, automaton.wraps(size)

    def avoids(first: Any) -> int:
        ends = {first} if wraps else {*states} - automaton.met_at_end
        layer = {state: TRUE if state in ends else FALSE for state in states}
        for component in range(size, 0, -1):
            store.spend(len(states))
            layer = {
                state: store.node(
                    component, *[layer.get(automaton.step(state, x), FALSE) for x in (False, True)]
                )
                for state in states
            }
        return layer[first]

    avoiding = store.either(map(avoids, states if wraps else [automaton.start]))
    return store.choose(avoiding, FALSE, TRUE) if automaton.pattern_works else avoiding
