"""The built-in systems, each built from its definition."""

from collections.abc import Callable
from functools import lru_cache

from checker.kernel.errors import Undefined
from checker.kernel.systems.automaton import Automaton
from checker.kernel.systems.consecutive import cycle_f, cycle_g, line_f, line_g
from checker.kernel.systems.voting import k_out_of_n_f, k_out_of_n_g
from checker.kernel.systems.window import window_f
from theorems.signatures import SYSTEM_PARAMETERS

SYSTEMS: dict[str, Callable[..., Automaton]] = {
    "line-F": line_f,
    "line-G": line_g,
    "cycle-F": cycle_f,
    "cycle-G": cycle_g,
    "window-F": window_f,
    "k-out-of-n-G": k_out_of_n_g,
    "k-out-of-n-F": k_out_of_n_f,
}


@lru_cache(maxsize=1024)
def system_for(name: str, *parameters: int) -> Automaton:
    for label, value in zip(SYSTEM_PARAMETERS[name], parameters, strict=True):
        if value < 1:
            raise Undefined(f"{name} needs {label} >= 1, not {value}")
    return SYSTEMS[name](*parameters)
