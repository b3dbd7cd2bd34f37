"""Signatures, mean life, and the importances of Barlow and Proschan and of Fussell and Vesely.

Each speaks of the one moment at which a system fails, or of its minimal cuts, so it is undefined
unless the system is monotone.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from math import comb
from typing import Any

from flint import fmpq

from checker.kernel.errors import Undefined
from checker.kernel.exact.numbers import Number, rational
from checker.kernel.systems.automaton import Automaton
from checker.kernel.systems.base import System, check_component, check_length
from checker.kernel.systems.diagrams import FALSE, Diagrams
from checker.kernel.systems.sized import Diagram, Sized, unrolled
from checker.kernel.systems.tables import cutsets, working_states


@lru_cache(maxsize=16)
def _sized(system: Automaton) -> Sized:
    return Sized(partial(unrolled, system))


def _diagram(system: System, size: int) -> Diagram:
    return (system if isinstance(system, Sized) else _sized(system)).diagram(size)


def _require_monotone(system: System, size: int, name: str) -> None:
    check_length(size)
    is_known = isinstance(system, Automaton) and system.is_monotone
    if not (is_known or _diagram(system, size).is_monotone):
        raise Undefined(f"{name} needs a monotone system, but a failure can make this one work")


def _mean(counts: Any, others: int) -> Number:
    """The integral over 0 < p < 1 of the sum of counts[w] p^w q^(others - w)."""
    total = sum(fmpq(counts[w], comb(others, w)) for w in range(others + 1))
    return rational(total, others + 1)


def signature(system: System, j: int, size: int) -> Number:
    """It outlives j - 1 failures, but not j. All sets of so many are equally likely."""
    _require_monotone(system, size, "signature")
    if not 1 <= j <= size:
        raise Undefined(f"failure {j} is outside 1..{size}")
    working = working_states(system, size)
    before, after = (fmpq(working[size - d], comb(size, d)) for d in (j - 1, j))
    return rational(before - after)


def barlow_proschan(system: System, i: int, size: int) -> Number:
    """I(i), averaged over p."""
    _require_monotone(system, size, "barlow_proschan")
    return _mean(working_states(system, size, i, 1) - working_states(system, size, i, 0), size - 1)


def mttf(system: System, size: int) -> Number:
    """The integral of R at p = exp(-t), which is that of R / p over p."""
    _require_monotone(system, size, "mttf")
    if (working := working_states(system, size))[0]:
        raise Undefined("the system never fails, so it has no mean life")
    return _mean(working.right_shift(1), size - 1) if size else 0


def fussell_vesely(system: System, p: Any, i: int, size: int) -> tuple[Any, Any]:
    """The chances that a minimal cut with i in it has failed, and that the system has."""
    _require_monotone(system, size, "fussell_vesely")
    check_component(i, size)
    components = [(p, 1 - p)] * size
    return _cut_failed(system, i).reliability(components), 1 - system.reliability(components)


@lru_cache(maxsize=1024)
def _cut_failed(system: System, i: int) -> Sized:
    """Such a cut has failed just if i has, and mending some of the others would make i critical."""

    def build(store: Diagrams, size: int) -> int:
        root = _diagram(system, size).copied(store)

        def given(works: bool) -> int:
            def of_node(component: int, *branches: int) -> int:
                return branches[works] if component == i else store.node(component, *branches)

            return store.fold(root, store.leaf, of_node)

        def mended(component: int, failed: int, works: int) -> int:
            return store.node(component, store.either([failed, works]), works)

        critical = store.choose(given(False), FALSE, given(True))
        return store.choose(store.state(i), FALSE, store.fold(critical, store.leaf, mended))

    return Sized(build)


OF_THE_STRUCTURE: dict[str, Callable[..., Number]] = {
    "cutsets": cutsets,
    "signature": signature,
    "barlow_proschan": barlow_proschan,
    "mttf": mttf,
}
"""The functions of a system that read no reliability."""
