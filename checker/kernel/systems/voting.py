"""k-out-of-n systems: G works, and F fails, when at least k components do so."""

from collections.abc import Callable

from checker.kernel.systems.automaton import Automaton


def _count_of(k: int, counted: bool) -> Callable[[int, bool], int | None]:
    def step(count: int, works: bool) -> int | None:
        count += works == counted
        return count if count < k else None

    return step


def k_out_of_n_g(k: int) -> Automaton:
    return Automaton(0, _count_of(k, True), pattern_works=True)


def k_out_of_n_f(k: int) -> Automaton:
    return Automaton(0, _count_of(k, False))
