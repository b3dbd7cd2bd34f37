"""The systems that papers define, as the kernel and the search read them."""

from collections.abc import Sequence
from functools import lru_cache, partial

from checker.kernel.exact import numbers
from checker.kernel.systems.automaton import Automaton
from checker.kernel.systems.base import System
from checker.kernel.systems.diagrams import FALSE, TRUE, Diagrams
from checker.kernel.systems.formulas import Plain, Reader
from checker.kernel.systems.patterns import automaton_for
from checker.kernel.systems.sized import Sized, check_size, require_size, unrolled
from theorems import syntax as s
from theorems.patterns import Count
from theorems.structures import Structure


@lru_cache(maxsize=256)
def own_system(structure: Structure, *parameters: int) -> System:
    if structure.sets:
        return Sized(partial(_by_sets, structure))
    if structure.depends_on_size:
        return Sized(partial(_at_size, structure, parameters))
    return _automaton(structure, (*parameters, 0))


def _by_sets(structure: Structure, store: Diagrams, size: int) -> int:
    require_size(size, structure.size)
    is_path = structure.kind == "paths"

    def whole(members: Sequence[int]) -> int:
        """All of a path works, or all of a cut has failed."""
        node = TRUE
        for component in reversed(members):
            node = store.node(component, *((FALSE, node) if is_path else (node, FALSE)))
        return node

    some = store.either(map(whole, structure.sets))
    return some if is_path else store.choose(some, FALSE, TRUE)


def _at_size(structure: Structure, parameters: Sequence[int], store: Diagrams, size: int) -> int:
    check_size(size)
    if structure.works:
        return Reader(structure.works, (*parameters, size), store).root()
    return unrolled(_automaton(structure, (*parameters, size)), store, size)


def _automaton(structure: Structure, point: Sequence[int]) -> Automaton:
    def count(of: Count) -> int:
        if isinstance(of, int):
            return of
        assert isinstance(of.body, s.Compare)
        return numbers.whole(Plain(of, point).value(of.body.right, {}), "a count in the pattern")

    return automaton_for(structure.pattern, count, structure.kind == "working_pattern")
