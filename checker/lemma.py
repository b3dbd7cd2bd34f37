"""An earlier result that a proof may build on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from theorems.results import LemmaRef
from theorems.statement import Statement


@dataclass(frozen=True)
class Lemma:
    """A reading that the checker itself has proved."""

    ref: LemmaRef
    compile: Callable[[], Statement]
    """Most are offered, and never read."""

    @cached_property
    def statement(self) -> Statement:
        return self.compile()
