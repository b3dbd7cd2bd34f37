"""Consecutive-k systems: F fails, and G works, when some k components in a row do so."""

from collections.abc import Callable
from typing import Any

from checker.kernel.systems.automaton import Automaton


def _run_of(k: int, counted: bool) -> Callable[[int, bool], int | None]:
    def step(run: int, works: bool) -> int | None:
        if works != counted:
            return 0
        return run + 1 if run + 1 < k else None

    return step


def _line_f_below_zero(size: int, one_over_p: Callable[[], Any]) -> Any:
    return one_over_p() if size == -1 else 0


def line_f(k: int) -> Automaton:
    return Automaton(0, _run_of(k, False), run_length=k, negative_size=_line_f_below_zero)


def line_g(k: int) -> Automaton:
    return Automaton(0, _run_of(k, True), pattern_works=True, run_length=k)


def cycle_f(k: int) -> Automaton:
    return Automaton(0, _run_of(k, False), cycle_from=k)


def cycle_g(k: int) -> Automaton:
    return Automaton(0, _run_of(k, True), pattern_works=True, cycle_from=k)
