"""The compiler, on symbolic reals, and with the notions about arrangements."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from checker.deciders.several.arrangements import Vector, arrangements_of
from checker.deciders.several.optimal import is_optimal
from checker.deciders.several.path import Path
from checker.deciders.several.values import Symbolic
from checker.kernel.effort import current_effort
from checker.kernel.exact import numbers
from checker.kernel.points.named import NamedReals
from checker.kernel.points.operations import Code, Frame
from checker.kernel.systems.base import System, check_length
from checker.kernel.walker import SIGNS
from theorems.statement import Statement


@lru_cache(maxsize=32)
def _reliability_of(system: System, chances: tuple[Any, ...], _effort: int) -> Any:
    """Each path through an instance asks for it again."""
    return system.reliability([(p, 1 - p) for p in chances])


class Evaluator(NamedReals):
    cell: Path

    def __init__(self, statement: Statement, point: list[int], path: Path) -> None:
        super().__init__(statement, point, path)
        self.separating: dict[int, tuple[Vector, ...]] = {}
        """By size, the vectors that made `has_invariant_optimum` false on this path."""

    def start(self, path: Path, values: Mapping[str, Any]) -> None:
        """`values` holds the reals by name, and a vector's as `p[1]`, `p[2]`, ..."""
        self.cell, self._values, self.separating = path, values, {}
        self.forget()

    def _compare(self, op: str, left: Code, right: Code) -> Code:
        wanted = frozenset(SIGNS[op])

        def compare(frame: Frame) -> bool:
            a, b = left(frame), right(frame)
            if type(a) is Symbolic or type(b) is Symbolic:
                return self.cell.holds(lambda: a - b, wanted)
            return numbers.sign(a - b) in wanted

        return compare

    def _fold(self, name: str, body: Code, low: Code, high: Code) -> Code:
        if name not in ("optimal", "reliability"):
            return super()._fold(name, body, low, high)

        def of_components(frame: Frame) -> Any:
            values = [body((*frame, j)) for j in range(low(frame), high(frame) + 1)]
            if name == "optimal":
                return is_optimal(self.cell, self.system(), values)
            return _reliability_of(self.system(), tuple(values), current_effort())

        return of_components

    def _has_invariant_optimum(self, size: int) -> bool:
        check_length(size)
        invariance = arrangements_of(self.system(), size).invariance
        if invariance.best is None:
            self.separating[size] = invariance.vectors
        return invariance.best is not None
