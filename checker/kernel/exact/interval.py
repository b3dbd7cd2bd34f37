"""The range of the real variable, read from the conditions that are linear in it alone."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from flint import fmpq, fmpq_poly

from checker.kernel.exact.chart import Chart, chart_of
from theorems import syntax as s
from theorems.statement import Statement


@dataclass
class RealRange:
    """The charts that cover the range, left to right, and the conditions that it left over."""

    charts: list[Chart]
    others: list[s.Expr] = field(default_factory=list)


def _polynomial(node: s.Expr, statement: Statement) -> fmpq_poly | None:
    match node:
        case s.Num(value):
            return fmpq_poly([fmpq(value.numerator, value.denominator)])
        case s.Var(name) if name in statement.reals:
            return fmpq_poly([0, 1])
        case s.Call(name, ()) if not any(
            isinstance(part, s.Call) for part in s.walk(statement.definitions[name].body)
        ):
            return _polynomial(statement.definitions[name].body, statement)
        case s.Neg(operand):
            inner = _polynomial(operand, statement)
            return None if inner is None else -inner
        case s.Arith("+" | "-" | "*" | "/" as op, left, right):
            a, b = _polynomial(left, statement), _polynomial(right, statement)
            if a is None or b is None:
                return None
            if op == "/":
                return a / b[0] if b.degree() == 0 else None
            return a + b if op == "+" else a - b if op == "-" else a * b
    return None


def _bound(condition: s.Expr, statement: Statement) -> tuple[str, fmpq] | None:
    if not isinstance(condition, s.Compare) or condition.op == "!=":
        return None
    if statement.variables_in(condition).isdisjoint(statement.reals):
        return None
    line = _polynomial(s.Arith("-", condition.left, condition.right), statement)
    if line is None or line.degree() != 1:
        return None
    return condition.op if line[1] > 0 else s.MIRRORED[condition.op], -line[0] / line[1]


def real_range(statement: Statement, conditions: Iterable[s.Expr]) -> RealRange:
    """For a statement with at most one real. With none, the range is a single idle point."""
    result = RealRange([])
    # An end is (value, offset); the offset moves an open end inward when ends are compared.
    lows: list[tuple[fmpq, int]] = []
    highs: list[tuple[fmpq, int]] = []
    for condition in (part for whole in conditions for part in s.conjuncts(whole)):
        if (bound := _bound(condition, statement)) is None:
            result.others.append(condition)
            continue
        op, value = bound
        if op in (">", ">=", "="):
            lows.append((value, int(op == ">")))
        if op in ("<", "<=", "="):
            highs.append((value, -int(op == "<")))
    low, high, zero = max(lows, default=None), min(highs, default=None), fmpq(0)
    if not statement.reals:
        ends: list[tuple[fmpq | None, fmpq | None]] = [(zero, zero)]
    elif low is None and high is None:
        ends = [(None, zero), (zero, zero), (zero, None)]
    elif low and high and low >= high:
        ends = [(low[0], low[0])] if low == high else []
    else:
        ends = [(low[0] if low else None, high[0] if high else None)]
        if low and not low[1]:
            ends.insert(0, (low[0], low[0]))
        if high and not high[1]:
            ends.append((high[0], high[0]))
    result.charts = [chart_of(*pair) for pair in ends]
    return result
