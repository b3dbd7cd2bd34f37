"""What all the regions of one proof share."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from checker.kernel.errors import Unsupported
from checker.kernel.linear import Linear
from checker.kernel.recurrence.algebra import NeedsFixed
from checker.kernel.recurrence.region import Region
from checker.kernel.recurrence.signs import Signs
from checker.kernel.recurrence.system_calls import SystemCalls
from checker.kernel.recurrence.terms import Family
from checker.kernel.recursion import Memo, Recursion
from checker.kernel.systems.stated import system_of
from theorems import syntax as s
from theorems.statement import Statement


class Context:
    """The statement, with some integers fixed and its real on one chart."""

    def __init__(
        self, statement: Statement, fixed: Mapping[str, int], signs: Signs, everywhere: Region
    ) -> None:
        self.statement, self.fixed, self.everywhere = statement, fixed, everywhere
        self.signs, self.cell, self.spend = signs, signs.cell, signs.spend
        self.variables: dict[str, Any] = {
            **dict.fromkeys(statement.reals, self.cell.chart.variable),
            **{name: Linear.variable(name) for name in statement.integers},
            **fixed,
        }
        self.recursion = Recursion()
        self.memos: dict[str, Memo] = {name: {} for name in statement.definitions}
        self.families: dict[tuple[Any, ...], Family | None] = {}
        self.recursive = {
            name: statement.variables_in(definition.body) & set(statement.integers) - set(fixed)
            for name, definition in statement.definitions.items()
            if any(
                isinstance(node, s.Call) and node.name == name
                for node in s.walk(definition.body, statement.definitions)
            )
        }
        """The recursive definitions, each with the varying integers that it reads."""

    @cached_property
    def system_calls(self) -> SystemCalls:
        statement = self.statement
        if varying := set(statement.parameters) - set(self.fixed):
            raise NeedsFixed(varying, "the system's size parameters vary")
        if "p" in statement.integers:
            raise Unsupported("p is not a real")
        values = (self.fixed[name] for name in statement.parameters)
        return SystemCalls(system_of(statement, values), self.cell)
