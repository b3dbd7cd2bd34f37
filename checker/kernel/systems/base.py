"""What every system is: at each size, a function from its components' states to its own."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from checker.kernel.errors import Undefined

Weights = tuple[Any, Any]
"""What one component contributes when it works, and when it has failed."""


@dataclass(frozen=True, eq=False, kw_only=True)
class System(ABC):
    pattern_works: bool = False
    """Whether it watches for a pattern that makes it work, as in G, rather than fail, as in F."""
    cycle_from: int | None = None
    """For a cycle, the least size at which the pattern can wrap around."""
    negative_size: Callable[[int, Any], Any] | None = None
    """R(x) for x < 0 by the literature's convention, from x and a function that gives 1/p.

    It must be the same for every x <= -2.
    """

    def wraps(self, size: int) -> bool:
        return self.cycle_from is not None and size >= self.cycle_from

    @abstractmethod
    def reliability(self, components: Sequence[Weights], whole: Any = 1) -> Any:
        """The weight of the working states, when that of all states is `whole`.

        The weights may come from any commutative ring.
        """


def check_length(size: int) -> None:
    if size < 0:
        raise Undefined(f"a system cannot have {size} components")


def check_component(position: int, size: int) -> None:
    if not 1 <= position <= size:
        raise Undefined(f"component {position} is outside 1..{size}")


def known_states(size: int, pairs: Sequence[int]) -> dict[int, bool]:
    """Which components work, from the arguments of `R_given` that follow the size."""
    known: dict[int, bool] = {}
    for position, state in zip(pairs[::2], pairs[1::2], strict=True):
        check_component(position, size)
        if state not in (0, 1):
            raise Undefined(f"a component's state is 1 (works) or 0 (failed), not {state}")
        if known.setdefault(position, state == 1) != (state == 1):
            raise Undefined(f"component {position} cannot both work and fail")
    return known
