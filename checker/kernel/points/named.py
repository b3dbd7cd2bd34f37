"""The compiler, with a value for each real and for each member of a vector."""

from collections.abc import Mapping
from typing import Any

from checker.kernel.errors import Undefined, Unsupported
from checker.kernel.exact.cells import Cell
from checker.kernel.points.compiler import Compiler
from checker.kernel.points.operations import Code, Frame
from checker.kernel.systems.base import check_length, known_states
from theorems.statement import Statement


class NamedReals(Compiler):
    def __init__(self, statement: Statement, point: list[int], cell: Cell) -> None:
        super().__init__(statement, point, cell)
        self._values: Mapping[str, Any] = {}
        self._conditionals = self._memo(self._last)

    def _real(self, name: str) -> Code:
        return lambda _: self._values[name]

    def _element(self, name: str, index: Code) -> Code:
        def element(frame: Frame) -> Any:
            if (key := f"{name}[{index(frame)}]") not in self._values:
                raise Undefined(f"{key} is outside its vector")
            return self._values[key]

        return element

    def _system_call(self, name: str, args: list[Code]) -> Code:
        functions: dict[str, Any] = {
            "R": self._reliability,
            "R_given": self._conditional,
            "I": self._importance,
            "JSI": self._joint_importance,
            "has_invariant_optimum": self._has_invariant_optimum,
        }
        if name not in functions:
            return super()._system_call(name, args)
        return lambda frame: functions[name](*[arg(frame) for arg in args])

    def _p(self) -> Any:
        return self.point[self._levels["p"]] if "p" in self._levels else self._values["p"]

    def _reliability(self, size: int) -> Any:
        convention = self.system().negative_size
        if size < 0 and convention:
            return convention(size, lambda: self.cell.divide(1, self._p()))
        return self._conditional(size)

    def _conditional(self, size: int, *pairs: int) -> Any:
        if (size, *pairs) not in self._conditionals:
            check_length(size)
            known, free = known_states(size, pairs), (self._p(), 1 - self._p())
            fixed = {x: (1, 0) if works else (0, 1) for x, works in known.items()}
            components = [fixed.get(x, free) for x in range(1, size + 1)]
            self._conditionals[size, *pairs] = self.system().reliability(components)
        return self._conditionals[size, *pairs]

    def _importance(self, i: int, size: int, *pairs: int) -> Any:
        return self._conditional(size, i, 1, *pairs) - self._conditional(size, i, 0, *pairs)

    def _joint_importance(self, i: int, j: int, size: int) -> Any:
        if i == j:
            self._conditional(size, i, 1)  # it is 0 only if the system has this size
            return 0
        return self._importance(i, size, j, 1) - self._importance(i, size, j, 0)

    def _has_invariant_optimum(self, size: int) -> bool:
        raise Unsupported("arrangements are compared only at exact values")
