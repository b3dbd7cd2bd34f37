"""The integers that a part of a claim may read, and the linear conditions that they meet."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Self

from flint import fmpq

from checker.kernel.effort import budget
from checker.kernel.errors import Rejected, require
from checker.kernel.linear import Linear, floor_rows, rows_for
from checker.kernel.recurrence.region import floor_name
from checker.kernel.systems import SYSTEMS
from checker.kernel.terms.conflicts import Conflicts, Rows, row_of, strongest
from theorems import syntax as s
from theorems.admission import conditions_of, is_always_defined
from theorems.render import render
from theorems.signatures import SYSTEM_PARAMETERS
from theorems.statement import Statement

ZERO, ONE = Linear(), Linear((), 1)
K, M = Linear.variable("k"), Linear.variable("m")
_MAX_CALLS = 200


@dataclass(frozen=True)
class Scope:
    statement: Statement
    conflicts: Conflicts
    names: frozenset[str]
    rows: Rows = field(default_factory=dict)
    _calls: Iterator[int] = field(default_factory=count)

    @classmethod
    def of(cls, statement: Statement, conflicts: Conflicts) -> "Scope":
        """`given` is defined everywhere, and the rows hold wherever it does."""
        is_plain = not (statement.vectors or statement.series)
        require(is_plain and all(map(is_always_defined, statement.given)), "'given' is not plain")
        scope = cls(statement, conflicts, frozenset(statement.integers))
        for condition in conditions_of(statement.given):
            floors: list[Linear] = []
            with suppress(Rejected):
                rows = scope.rows_of(condition, floors)
                scope = scope.where(*rows, *floors)
        return scope

    def where(self, *rows: Linear) -> "Scope":
        return replace(self, rows=strongest(rows, self.rows))

    @property
    def is_empty(self) -> bool:
        return self.conflicts.exclude(self.rows, self.rows)

    def shows(self, *rows: Linear) -> bool:
        return all(self.where(row.negated_row()).is_empty for row in rows)

    def need(self, *rows: Linear) -> None:
        for row in rows:
            require(self.shows(row), f"it is not shown that {row} >= 0")

    def need_system(self, size: Linear, member: Linear | None = None) -> None:
        """That the system exists at this size, and has this component."""
        system = self.statement.system
        # The built-in automata have every size from 0 on, once their parameters are positive.
        if system is None or system not in SYSTEMS:
            raise Rejected("nothing is known of this system")
        self.need(size, *(self.linear(s.Var(x)).shifted(-1) for x in SYSTEM_PARAMETERS[system]))
        if member is not None:
            self.need(member.shifted(-1), size.minus(member))

    def read(self, data: Mapping[str, int]) -> Linear:
        """A form, as a certificate writes it."""
        require(self.names.issuperset(filter(None, data)), "a step reads an unknown integer")
        return row_of(data)

    def linear(self, node: s.Expr, floors: list[Linear] | None = None) -> Linear:
        """An integer form that equals the node, which is then defined.

        With `floors`, a floor becomes one more integer, and the rows that fix it are put there.
        """
        match node:
            case s.Num(value) if value.denominator == 1:
                return Linear((), value.numerator)
            case s.Var(name) if name in self.names:
                return Linear.variable(name)
            case s.Neg(operand):
                return self.linear(operand, floors).times(-1)
            case s.Arith("+" | "-" | "*" as op, left, right):
                a, b = self.linear(left, floors), self.linear(right, floors)
                if op != "*":
                    return a.plus(b, 1 if op == "+" else -1)
                if not (a.terms and b.terms):
                    return a.times(b.constant) if a.terms else b.times(a.constant)
            case s.Builtin("floor" | "ceil" as name, (s.Arith("/", top, s.Num(value)),)):
                if floors is not None and value.denominator == 1 and value > 0:
                    form = self.linear(top, floors).shifted((name == "ceil") * (int(value) - 1))
                    form = form.times(fmpq(1, int(value)))
                    floors += floor_rows(form, floor_name(form))
                    return Linear.variable(floor_name(form))
        raise Rejected(f"{render(node)} is not linear in the integers")

    def rows_of(self, node: s.Expr, floors: list[Linear] | None = None) -> list[Linear]:
        """Rows that together say what a comparison does."""
        if not isinstance(node, s.Compare) or node.op == "!=":
            raise Rejected(f"{render(node)} is no linear condition")
        return rows_for(node.op, self.linear(s.Arith("-", node.left, node.right), floors))

    def fresh(self, name: str) -> str:
        own = self.statement
        while name in (*self.names, *own.reals, *own.definitions):
            name += "_"
        return name

    def with_new(self, stem: str) -> tuple["Scope", str]:
        name = self.fresh(stem)
        return replace(self, names=self.names | {name}), name

    def enter(self, fold: s.Fold) -> tuple["Scope", str, Linear, Linear, s.Expr]:
        """The scope of a fold's body, its index as a new integer, its ends, and that body."""
        low, high = self.linear(fold.low), self.linear(fold.high)
        inner, name = self.with_new(fold.index)
        index = Linear.variable(name)
        body = s.substitute(fold.body, {fold.index: s.Var(name)})
        return inner.where(index.minus(low), high.minus(index)), name, low, high, body

    def opened(self, node: s.Expr) -> s.Expr:
        """A call is replaced by what it means. Its arguments are defined, even if none is read."""
        while isinstance(node, s.Call):
            require(next(self._calls) < budget(_MAX_CALLS), "the statement is too long")
            require(not self.statement.is_recursive(node.name), f"'{node.name}' calls itself")
            require(all(map(_is_total, node.args)), "an argument may be undefined")
            own = self.statement.definitions[node.name]
            node = s.substitute(own.body, dict(zip(own.parameters, node.args, strict=True)))
        return node


@dataclass(frozen=True)
class Scoped:
    """What is to be shown at each integer point of a scope. Two rules hold of any such goal."""

    scope: Scope

    def where(self, *rows: Linear) -> Self:
        return replace(self, scope=self.scope.where(*rows))

    def empty(self) -> list[Self]:
        require(self.scope.is_empty, "a case is not empty")
        return []

    def split(self, row: Mapping[str, int]) -> list[Self]:
        form = self.scope.read(row)
        return [self.where(form), self.where(form.negated_row())]


def _is_total(node: s.Expr) -> bool:
    match node:
        case s.Arith("+", left, s.Arith("^", s.Num(base), exponent)) if base > 0:
            return _is_total(left) and is_always_defined(exponent)
    return is_always_defined(node)
