"""Evaluation on a budget of steps, so that optional work ends soon, and alike on every machine."""

from functools import lru_cache
from typing import Any

from flint import fmpq_poly, fmpz_poly

from checker.kernel.errors import Unsupported
from checker.kernel.exact.cells import whole_cell
from checker.kernel.exact.chart import Chart, Ratio
from checker.kernel.points.compiler import Compiler, Scope
from checker.kernel.points.operations import Code, Frame
from checker.kernel.systems.automaton import Automaton
from checker.kernel.systems.sized import Sized
from theorems import syntax as s
from theorems.functions import BUILTINS
from theorems.signatures import SYSTEM_FOLDS
from theorems.statement import Statement

_MAX_ARGUMENT = 1_000
"""Of an exponent or a system's size: one step must stay short."""
_MAX_STATES = 100
_MAX_BITS = 400_000
_BITS_PER_STEP = 1_500
_TERMS_PER_STEP = 4


class Budget:
    """A step is about one call or one term of a fold, on small numbers; large values cost more."""

    def __init__(self, steps: int) -> None:
        self.steps = steps

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise Unsupported("the budget is spent")


def _bits(value: Any) -> int:
    if isinstance(value, int):
        return value.bit_length()
    if isinstance(value, Ratio):
        return _bits(value.top) + (0 if value.divisor is None else _bits(value.divisor))
    if isinstance(value, fmpq_poly):
        return _bits(value.numer())
    if isinstance(value, fmpz_poly):
        return int(len(value) * value.height_bits())
    return int(value.height_bits())


@lru_cache(maxsize=256)
def _steps_per_component(system: Automaton) -> int:
    if system.run_length:
        return 0
    states = {system.start}
    while after := {system.step(x, up) for x in states for up in (True, False)} - states - {None}:
        states |= after
        if len(states) > _MAX_STATES:
            raise Unsupported("the system is too large to picture")
    return len(states) * (len(states) if system.cycle_from else 2)


def _is_power(node: s.Expr) -> bool:
    return isinstance(node, s.Arith) and node.op == "^"


class MeteredCompiler(Compiler):
    """Its code raises `Unsupported` rather than overspend or start on a huge value."""

    def __init__(self, statement: Statement, point: list[int], chart: Chart, budget: Budget):
        super().__init__(statement, point, whole_cell(chart))
        self._budget = budget
        self._may_be_sized = bool(statement.structure) or statement.is_of_every_system
        self._is_plain_line = statement.system in ("line-F", "line-G")
        """Then the size of a value says all that it cost."""
        self._ceilings: dict[int, int] = {}
        self._built: set[tuple[Sized, int]] = set()
        self._repeated: set[int] = set()
        """Nodes, by identity, through which work or numbers can grow without end."""

    def move_to(self, chart: Chart) -> None:
        """Compiled code serves any chart."""
        self.forget()
        self.cell = whole_cell(chart)

    def _real(self, name: str) -> Code:
        return lambda _: self.cell.chart.variable

    def _build(self, node: s.Expr, scope: Scope, level: int) -> Code:
        match node:
            case s.Arith("^", _, exponent):
                self._ceilings[id(exponent)] = _MAX_ARGUMENT
            case s.SystemCall(_, args):
                self._ceilings |= dict.fromkeys(map(id, args), _MAX_ARGUMENT)
            case s.Builtin(name, args) if ceiling := BUILTINS[name].largest_pictured:
                self._ceilings |= dict.fromkeys(map(id, args), ceiling)
            case s.Call(_, args):
                self._repeated.update(map(id, args))
            case s.Fold(_, body):
                self._repeated.add(id(body))
        code = super()._build(node, scope, level)
        if isinstance(node, s.SystemCall) or (
            isinstance(node, s.Fold) and node.name in SYSTEM_FOLDS
        ):
            code = self._metered(code if self._is_plain_line else self._on_system(code))
        elif id(node) in self._repeated or isinstance(node, s.Application) or _is_power(node):
            code = self._metered(code)
        return self._capped(code, self._ceilings[id(node)]) if id(node) in self._ceilings else code

    def _system_call(self, name: str, args: list[Code]) -> Code:
        if not self._may_be_sized:
            return super()._system_call(name, args)
        at = {"R": 0, "R_given": 0, "cutsets": 1}.get(name, len(args) - 1)

        def size(frame: Frame) -> Any:
            """Each size of such a system has a diagram to build."""
            value, system = args[at](frame), self.system()
            if isinstance(system, Sized) and (system, value) not in self._built:
                self._budget.spend(value**2)
                self._built.add((system, value))
            return value

        return super()._system_call(name, [*args[:at], size, *args[at + 1 :]])

    def _metered(self, code: Code) -> Code:
        spend = self._budget.spend

        def metered(frame: Frame) -> Any:
            value = code(frame)
            if (bits := _bits(value)) > _MAX_BITS:
                raise Unsupported("a value is too large to picture")
            spend(1 + bits // _BITS_PER_STEP)
            return value

        return metered

    def _capped(self, code: Code, ceiling: int) -> Code:
        def capped(frame: Frame) -> Any:
            value = code(frame)
            if -ceiling <= (value if type(value) is int else self.cell.constant(value)) <= ceiling:
                return value
            raise Unsupported("an argument is too large to picture")

        return capped

    def _on_system(self, code: Code) -> Code:
        def on_system(frame: Frame) -> Any:
            system = self.system()
            steps = _steps_per_component(system) if isinstance(system, Automaton) else 0
            value = code(frame)
            if steps and isinstance(value, Ratio):
                self._budget.spend(steps * abs(value.degree) // _TERMS_PER_STEP)
            return value

        return on_system
