"""The fast evaluator: a syntax tree compiled once to closures.

A part that does not read the innermost integer is computed once for each setting of the
integers that it does read.
"""

import operator
from collections.abc import Iterable
from typing import Any

from checker.kernel.errors import Irrational, Undefined, Unsupported
from checker.kernel.exact import numbers
from checker.kernel.exact.cells import Cell
from checker.kernel.exact.chart import Ratio
from checker.kernel.points.operations import BUILTINS, Code, Frame, Frames, fold, logic
from checker.kernel.recursion import Memo, Recursion
from checker.kernel.series.compiled import Compiled
from checker.kernel.series.questions import is_question
from checker.kernel.systems.base import System
from checker.kernel.systems.measures import OF_THE_STRUCTURE, fussell_vesely
from checker.kernel.systems.stated import system_of
from checker.kernel.systems.tables import tables_for
from theorems import syntax as s
from theorems.admission import conditions_of, is_bound
from theorems.formal import free_locals
from theorems.statement import Statement

Scope = tuple[str, ...]

_RING = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


class Compiler:
    """Compiled code reads the integers from `point` and takes its signs from `cell`.

    After changing integer number `level`, other than the last, call `forget(level)`.
    After changing the cell, call `forget()`.
    """

    def __init__(self, statement: Statement, point: list[int], cell: Cell) -> None:
        self.statement, self.point, self.cell = statement, point, cell
        self._levels = {name: level for level, name in enumerate(statement.integers)}
        self._last = len(point) - 1
        self._memos: list[tuple[int, Memo]] = []
        self._definitions: dict[str, Code] = {}
        self._recursion = Recursion()
        self._system_memo = self._memo(self._level_of(statement.parameters))

    def compile(self, node: s.Expr) -> Code:
        return self._code(node, (), self._last)

    def compile_within(self, node: s.Expr, scope: Scope) -> Code:
        """For a frame that holds these locals. A range gives its members."""
        if isinstance(node, s.Range):
            return self._members(node, scope, self._last)
        return self._code(node, scope, self._last)

    def compile_given(self, given: Iterable[s.Expr]) -> Code:
        """Whether some conditions admit the point, by the rule of `theorems.admission`."""
        tests = [(self.compile(part), is_bound(part)) for part in conditions_of(given)]

        def admits(frame: Frame) -> bool:
            undefined = None
            for test, counts_anywhere in tests:
                try:
                    if (undefined is None or counts_anywhere) and not test(frame):
                        return False
                except Undefined as error:
                    undefined = undefined or error
            if undefined:
                raise undefined
            return True

        return admits

    def forget(self, level: int = -1) -> None:
        for depends_on, memo in self._memos:
            if depends_on >= level:
                memo.clear()

    def system(self) -> System:
        values = [self.point[self._levels[name]] for name in self.statement.parameters]
        return system_of(self.statement, values)

    def _level_of(self, names: Any) -> int:
        return max((self._levels.get(name, -1) for name in names), default=-1)

    def _memo(self, level: int) -> Memo:
        self._memos.append((level, {}))
        return self._memos[-1][1]

    def _code(self, node: s.Expr, scope: Scope, level: int) -> Code:
        """`level` is that of the last integer on which the enclosing code depends."""
        if not node.child_fields or free_locals(node):
            return self._build(node, scope, level)
        own_level = self._level_of(self.statement.variables_in(node))
        code = self._build(node, scope, own_level)
        if own_level == self._last >= 0 or (own_level == level and not scope):
            return code
        memo = self._memo(own_level)

        def lifted(frame: Frame) -> Any:
            if not memo:
                memo[0] = code(frame)
            return memo[0]

        return lifted

    def _build(self, node: s.Expr, scope: Scope, level: int) -> Code:
        if self.statement.series and is_question(self.statement, node):
            return Compiled(self).code(node, scope)
        if isinstance(node, s.Gather):
            return self._gather(node, scope, level)
        if isinstance(node, s.Fold) and node.is_limit:
            return _beyond_fractions
        if isinstance(node, s.Fold):
            low, high = self._code(node.low, scope, level), self._code(node.high, scope, level)
            body = self._code(node.body, (*scope, node.index), level)
            return self._fold(
                node.name,
                body,
                self._index(low, "a range's end"),
                self._index(high, "a range's end"),
            )
        if isinstance(node, s.Digits):
            return self._build(node.meaning, scope, level)
        parts = [self._code(child, scope, level) for child in s.children(node)]
        match node:
            case s.Num(value):
                number = numbers.rational(value.numerator, value.denominator)
                return lambda _: number
            case s.Truth(truth):
                return lambda _: truth
            case s.Var(name) if name in self._levels:
                point, position = self.point, self._levels[name]
                return lambda _: point[position]
            case s.Var(name):
                return _beyond_fractions if name in self.statement.series else self._real(name)
            case s.Local(name):
                return operator.itemgetter(len(scope) - 1 - scope[::-1].index(name))
            case s.Element(name):
                return self._element(name, self._index(parts[0], "an index"))
            case s.Neg():
                return lambda frame: -parts[0](frame)
            case s.Not():
                return lambda frame: not parts[0](frame)
            case s.Arith(op):
                return self._arith(op, *parts)
            case s.Compare(op):
                return self._compare(op, *parts)
            case s.Logic(op):
                return logic(op, parts)
            case s.If():
                condition, then, otherwise = parts
                return lambda frame: then(frame) if condition(frame) else otherwise(frame)
            case s.Builtin(name):
                function = BUILTINS[name]
                return lambda frame: function(self.cell, *[part(frame) for part in parts])
            case s.SystemCall(name, args):
                role = f"an argument of {name}"
                indices = [
                    part if self._is_whole(arg) else self._index(part, role)
                    for arg, part in zip(args, parts, strict=True)
                ]
                return self._system_call(name, indices)
            case s.Call(name):
                call = self._definition(name)
                return lambda frame: call(tuple([part(frame) for part in parts]))
        raise TypeError(node)

    def _real(self, name: str) -> Code:
        variable = self.cell.chart.variable
        return lambda _: variable

    def _element(self, name: str, index: Code) -> Code:
        raise Unsupported("a vector needs the evaluator for several reals")

    def _is_whole(self, node: s.Expr) -> bool:
        match node:
            case s.Num(value):
                return value.denominator == 1
            case s.Var(name):
                return name in self._levels
            case s.Arith("+" | "-" | "*", left, right):
                return self._is_whole(left) and self._is_whole(right)
        return False

    def _index(self, code: Code, role: str) -> Code:
        def index(frame: Frame) -> int:
            value = code(frame)
            return value if type(value) is int else self.cell.integer(value, role)

        return index

    def _arith(self, op: str, left: Code, right: Code) -> Code:
        if op in _RING:
            apply = _RING[op]
            return lambda frame: apply(left(frame), right(frame))
        if op == "/":
            return lambda frame: self.cell.divide(left(frame), right(frame))
        if op == "^":
            return lambda frame: self.cell.power(left(frame), right(frame))

        def remainder(frame: Frame) -> Any:
            a, b = left(frame), right(frame)
            if type(a) is type(b) is int and b:
                return a % b
            return a - b * self.cell.floor(self.cell.divide(a, b))

        return remainder

    def _compare(self, op: str, left: Code, right: Code) -> Code:
        test = _TESTS[op]

        def compare(frame: Frame) -> Any:
            a, b = left(frame), right(frame)
            if type(a) is Ratio:
                is_alike = type(b) is Ratio and a.degree == b.degree
                if is_alike and a.chart.is_point and a.divisor is b.divisor is None:
                    return test(a.top, b.top)
            elif type(b) is not Ratio:
                return test(a, b)
            return test(self.cell.compare(a, b), 0)

        return compare

    def _fold(self, name: str, body: Code, low: Code, high: Code) -> Code:
        if name == "optimal":
            raise Unsupported(f"'{name}' needs the evaluator for several reals")

        def reliability(frame: Frame) -> Any:
            chances = [body((*frame, index)) for index in range(low(frame), high(frame) + 1)]
            return self.system().reliability([(p, 1 - p) for p in chances])

        def frames(frame: Frame) -> Iterable[Frame]:
            return map(frame.__add__, zip(range(low(frame), high(frame) + 1)))

        return reliability if name == "reliability" else self._folded(name, body, frames)

    def _folded(self, name: str, body: Code, frames: Frames) -> Code:
        return fold(name, body, frames)

    def _gather(self, node: s.Gather, scope: Scope, level: int) -> Code:
        ranges = []
        for index, each in zip(node.indices, node.ranges, strict=True):
            ranges.append(self._members(each, scope, level))
            scope = (*scope, index)
        body, condition = (self._code(x, scope, level) for x in (node.body, node.condition))

        def frames(frame: Frame, depth: int = 0) -> Iterable[Frame]:
            if depth < len(ranges):
                for member in ranges[depth](frame):
                    yield from frames((*frame, member), depth + 1)
            elif condition(frame):
                yield frame

        def extreme(frame: Frame) -> Any:
            if not (values := [*map(body, frames(frame))]):
                raise Undefined(f"'{node.name}' has nothing to choose from")
            return BUILTINS[node.name](self.cell, *values)

        return extreme if node.name in ("min", "max") else self._folded(node.name, body, frames)

    def _members(self, each: s.Range, scope: Scope, level: int) -> Code:
        args = [self._code(arg, scope, level) for arg in each.args]
        if each.kind == "list":
            return lambda frame: [arg(frame) for arg in args]
        first, last = (self._index(arg, "a range's end") for arg in (args[0], args[-1]))
        if each.kind == "divisors":
            return lambda frame: numbers.divisors(first(frame))
        return lambda frame: range(first(frame), last(frame) + 1)

    def _system_call(self, name: str, args: list[Code]) -> Code:
        if measure := OF_THE_STRUCTURE.get(name):
            return lambda frame: measure(self.system(), *[arg(frame) for arg in args])
        if name == "fussell_vesely":
            p = self._code(s.Var("p"), (), self._last)
            return lambda frame: self.cell.divide(
                *fussell_vesely(self.system(), p(frame), *[arg(frame) for arg in args])
            )
        if name == "has_invariant_optimum" or self.statement.reals != ("p",):
            raise Unsupported(
                f"'{name}' needs p to be the claim's only real", "declare p in 'reals'"
            )
        memo = self._system_memo
        changes_inside = self._level_of(self.statement.parameters) == self._last

        def tables() -> Any:
            found = tables_for(self.system(), self.cell.chart)
            if not changes_inside:
                memo[0] = found
            return found

        if name == "R":
            size = args[0]
            return lambda frame: (memo[0] if memo else tables()).reliability(self.cell, size(frame))
        if name == "I":
            i, size = args
            return lambda frame: (memo[0] if memo else tables()).importance(i(frame), size(frame))
        method = "joint_importance" if name == "JSI" else "conditional"
        return lambda frame: getattr(memo[0] if memo else tables(), method)(
            *[arg(frame) for arg in args]
        )

    def _definition(self, name: str) -> Code:
        if name in self._definitions:
            return self._definitions[name]
        definition = self.statement.definitions[name]
        level = self._level_of(self.statement.variables_in(definition.body))
        memo, recursion, point = self._memo(level), self._recursion, self.point
        changes_inside = level == self._last >= 0
        valid_for = [0]

        def call(args: Frame) -> Any:
            if changes_inside and valid_for[0] != point[-1]:
                valid_for[0] = point[-1]
                memo.clear()
            return recursion.call(memo, args, body)

        self._definitions[name] = call
        body = self._code(definition.body, definition.parameters, level)
        return call


def _beyond_fractions(_: Frame) -> Any:
    raise Irrational("an integral, an infinite range or a series has no exact value here")
