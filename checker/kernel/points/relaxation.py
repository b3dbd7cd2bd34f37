"""Linear consequences of a claim's conditions, from which the integers' ranges are read.

Whatever is not linear is dropped, so the ranges may be too wide but are never too narrow: outside
them some condition is defined and false, and is a bound in the sense of `theorems.admission`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from checker.kernel.errors import Undefined, Unsupported
from checker.kernel.exact import numbers
from checker.kernel.exact.cells import Cell
from checker.kernel.exact.chart import chart_of
from checker.kernel.linear import Linear, floor_rows, rows_for
from checker.kernel.points.compiler import Compiler
from checker.kernel.points.operations import Code
from theorems import syntax as s
from theorems.admission import is_always_defined
from theorems.statement import Statement

_MAX_CASES = 64
_NO_REALS = chart_of(fmpq(0), fmpq(0))

Rows = tuple[Linear, ...]


class _Case(NamedTuple):
    """Where `rows` hold, an expression equals `form`."""

    rows: Rows
    form: Linear


class Relaxer:
    def __init__(self, statement: Statement, point: list[int]) -> None:
        self._statement = statement
        self.compiler = Compiler(statement, point, Cell(_NO_REALS))
        self._code: dict[int, Code] = {}
        self._fixed: frozenset[str] = frozenset()
        self._floors = self._drops = 0
        self.dropped: set[str] = set()
        """The open integers in whatever the last relaxation had to drop."""

    def relax(self, conditions: Sequence[s.Expr], level: int) -> list[Rows]:
        """Cases that cover the conditions, with the integers before `level` fixed."""
        self._fixed = frozenset(self._statement.integers[:level])
        self.dropped, self._floors = set(), 0
        return self._all([self._condition(node, True) for node in conditions])

    def _drop(self, node: s.Expr) -> None:
        self._drops += 1
        self.dropped |= (
            self._statement.variables_in(node).intersection(self._statement.integers) - self._fixed
        )

    @staticmethod
    def _all(parts: list[list[Rows]]) -> list[Rows]:
        cases: list[Rows] = [()]
        for part in parts:
            if len(cases) * len(part) <= _MAX_CASES or len(cases) == 1 or len(part) == 1:
                cases = [rows + more for rows in cases for more in part]
        return cases

    def _condition(self, node: s.Expr, wanted: bool) -> list[Rows]:
        match node:
            case s.Truth(value):
                return [()] if value == wanted else []
            case s.Not(operand):
                return self._condition(operand, not wanted)
            case s.Logic("and" | "or" | "implies" as op, operands):
                is_conjunction, parts = (op == "and") == wanted, []
                for position, operand in enumerate(operands):
                    drops, is_premise = self._drops, op == "implies" and position == 0
                    parts.append(self._condition(operand, wanted != is_premise))
                    # Where this one is undefined, those after it are never read.
                    if is_conjunction and drops < self._drops and not is_always_defined(operand):
                        break
                if is_conjunction:
                    return self._all(parts)
                return [rows for part in parts for rows in part]
            case s.Compare(op, left, right):
                op = op if wanted else s.NEGATED[op]
                if op == "!=":
                    self._drops += 1
                    return [()]
                if cases := self._combine("-", self._number(left), self._number(right)):
                    return [(*rows, *rows_for(op, form)) for rows, form in cases]
        self._drop(node)
        return [()]

    def _number(self, node: s.Expr) -> list[_Case] | None:
        if isinstance(node, s.Num):
            return [_Case((), Linear((), numbers.rational(*node.value.as_integer_ratio())))]
        if self._statement.variables_in(node) <= self._fixed:
            try:
                if id(node) not in self._code:
                    self._code[id(node)] = self.compiler.compile(node)
                return [_Case((), Linear((), self._code[id(node)](())))]
            except (Undefined, Unsupported):
                return None
        match node:
            case s.Var(name) if name in self._statement.integers:
                return [_Case((), Linear.variable(name))]
            case s.Neg(operand):
                return self._combine("-", [_Case((), Linear())], self._number(operand))
            case s.Arith(op, left, right):
                return self._combine(op, self._number(left), self._number(right))
            case s.Builtin("floor" | "ceil" | "abs" as name, (operand,)):
                return self._combine(name, self._number(operand), [_Case((), Linear())])
            case s.Builtin("min" | "max" as name, (first, *others)):
                cases = self._number(first)
                for other in others:
                    cases = self._combine(name, cases, self._number(other))
                return cases
        return None

    def _combine(
        self, op: str, left: list[_Case] | None, right: list[_Case] | None
    ) -> list[_Case] | None:
        if left is None or right is None or len(left) * len(right) > _MAX_CASES:
            return None
        combined = []
        for a in left:
            for b in right:
                if (cases := self._apply(op, a.form, b.form)) is None:
                    return None
                combined += [_Case(a.rows + b.rows + rows, form) for rows, form in cases]
        return combined

    def _apply(self, op: str, a: Linear, b: Linear) -> list[_Case] | None:
        divisor = b.constant if not b.terms else 0
        match op:
            case "+" | "-":
                return [_Case((), a.plus(b, 1 if op == "+" else -1))]
            case "*" if not (a.terms and b.terms):
                return [_Case((), a.times(b.constant) if a.terms else b.times(a.constant))]
            case "/" if divisor:
                return [_Case((), a.times(numbers.divide(1, divisor)))]
            case "mod" if divisor:
                rows, quotient = self._floor(a.times(numbers.divide(1, divisor)))
                return [_Case(rows, a.plus(quotient, -divisor))]
            case "floor":
                return [self._floor(a)]
            case "ceil":
                rows, negated = self._floor(a.times(-1))
                return [_Case(rows, negated.times(-1))]
            case "abs":
                return self._apply("max", a, a.times(-1))
            case "min" | "max":
                relation = "<=" if op == "min" else ">="
                pairs = ((a, b), (b, a))
                return [_Case(tuple(rows_for(relation, x.minus(y))), x) for x, y in pairs]
        return None

    def _floor(self, form: Linear) -> _Case:
        self._floors += 1
        name = f"#{self._floors}"
        return _Case(tuple(floor_rows(form, name)), Linear.variable(name))
