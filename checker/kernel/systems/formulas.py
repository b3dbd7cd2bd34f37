"""From a formula in the components' states to a decision diagram.

Every part of the formula has a diagram of its values. A leaf that is a text says why there is no
value in those states; it drops out wherever a guard keeps the part from being read.
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import accumulate, count
from typing import Any

from flint import fmpq

from checker.kernel.errors import Irrational, Undefined, Unsupported
from checker.kernel.exact import numbers
from checker.kernel.exact.cells import Cell
from checker.kernel.exact.chart import chart_of
from checker.kernel.points.compiler import Compiler
from checker.kernel.points.operations import Code
from checker.kernel.recursion import Memo, Recursion
from checker.kernel.systems.base import check_component
from checker.kernel.systems.diagrams import TRUE, Diagrams
from checker.kernel.walker import SIGNS, Locals
from theorems import syntax as s
from theorems.statement import Statement

_NEUTRAL = {"sum": 0, "prod": 1, "all": 1, "any": 0}
_COMBINE: dict[str, Callable[[Any, Any], Any]] = {
    "sum": operator.add,
    "prod": operator.mul,
    "min": min,
    "max": max,
}


class Plain:
    """Values that read no state, at one value of the parameters and of n."""

    def __init__(self, statement: Statement, point: Sequence[int]) -> None:
        self.compiler = Compiler(statement, [*point], Cell(chart_of(fmpq(0), fmpq(0))))
        self._code: dict[tuple[Any, ...], tuple[s.Expr, Code]] = {}

    def value(self, node: s.Expr, local: Locals) -> Any:
        if (key := (id(node), *local)) not in self._code:
            self._code[key] = node, self.compiler.compile_within(node, tuple(local))
        try:
            return self._code[key][1](tuple(local.values()))
        except Irrational as irrational:
            raise Unsupported(f"in the system's definition, {irrational}") from None


class Reader:
    def __init__(self, works: Statement, point: Sequence[int], store: Diagrams) -> None:
        self._works, self._size, self._store = works, point[-1], store
        self._plain, self._recursion = Plain(works, point), Recursion()
        self._memos: dict[str, Memo] = {name: {} for name in works.definitions}
        self._operations: dict[int, tuple[s.Expr, s.Expr]] = {}

    def root(self) -> int:
        root = self._of(self._works.body, {})
        for cause in (x for x in self._store.values(root) if isinstance(x, str)):
            raise Undefined(f"the system's formula has no value in some state: {cause}")
        return root

    def _guarded(self, diagram: Callable[..., int], *args: Any) -> int:
        self._store.spend()
        try:
            return diagram(*args)
        except Undefined as undefined:
            return self._store.leaf(str(undefined))

    def _then(self, parts: Sequence[int], diagram: Callable[..., int]) -> int:
        """`diagram` takes a value of each part."""
        if not parts:
            return self._guarded(diagram)

        def given(value: Any) -> int:
            if isinstance(value, str):
                return self._store.leaf(value)
            return self._then(parts[1:], partial(diagram, value))

        return self._store.then(parts[0], given)

    def _constant(self, node: s.Expr, local: Locals) -> int:
        return self._store.leaf(self._plain.value(node, local))

    def _reads_states(self, node: s.Expr) -> bool:
        return "x" in self._works.variables_in(node)

    def _of(self, node: s.Expr, local: Locals) -> int:
        if not self._reads_states(node):
            return self._guarded(self._constant, node, local)
        match node:
            case s.Compare():
                return self._guarded(self._compared, node, local)
            case s.Digits():
                return self._of(node.meaning, local)
            case s.Logic("and" | "or" as op, operands):
                return self._junction(op == "or", (self._of(x, local) for x in operands))
            case s.Logic("implies", (premise, conclusion)):
                return self._choice(
                    premise, local, partial(self._of, conclusion, local), lambda: TRUE
                )
            case s.If(condition, then, otherwise):
                branches = (partial(self._of, x, local) for x in (then, otherwise))
                return self._choice(condition, local, *branches)
            case s.Fold(name, body, index, low, high):
                span = (s.Range("span", (low, high)),)
                return self._fold(s.Gather(name, body, (index,), span), local)
            case s.Gather(name):
                return self._then([self._fold(node, local)], partial(self._found, name))
        args = [self._of(child, local) for child in s.children(node)]
        if isinstance(node, s.Element):
            return self._then(args, self._state)
        if isinstance(node, s.Call):
            return self._then(args, partial(self._call, self._works.definitions[node.name]))
        return self._then(args, partial(self._operation, node))

    def _state(self, index: Any) -> int:
        check_component(component := numbers.whole(index, "an index"), self._size)
        return self._store.state(component)

    def _call(self, definition: s.Definition, *args: Any) -> int:
        def body(args: Sequence[Any]) -> int:
            return self._of(definition.body, dict(zip(definition.parameters, args, strict=True)))

        node: int = self._recursion.call(self._memos[definition.name], args, body)
        return node

    def _operation(self, node: s.Expr, *values: Any) -> int:
        """The node's own operator on these values of its children."""
        if id(node) not in self._operations:
            names = map(str, count())
            self._operations[id(node)] = node, s.map_children(node, lambda _: s.Local(next(names)))
        local = {str(number): value for number, value in enumerate(values)}
        return self._constant(self._operations[id(node)][1], local)

    def _choice(
        self,
        condition: s.Expr,
        local: Locals,
        then: Callable[[], int],
        otherwise: Callable[[], int],
    ) -> int:
        return self._then([self._of(condition, local)], lambda x: then() if x else otherwise())

    def _junction(self, decisive: bool, operands: Iterator[int]) -> int:
        """Joined from the right, since later operands tend to ask about later components."""
        read, result = [], int(not decisive)
        for operand in operands:
            read.append(operand)
            if result not in self._store.values(operand):
                break

        def before(rest: int, operand: int) -> int:
            return self._then([operand], lambda x: x if x == decisive else rest)

        return reduce(before, reversed(read), result)

    def _fold(self, node: s.Gather, local: Locals, depth: int = 0) -> int:
        """`min` and `max` are None where they have no term."""
        neutral = self._store.leaf(_NEUTRAL.get(node.name))
        if depth == len(node.ranges):
            body = partial(self._of, node.body, local)
            return self._choice(node.condition, local, body, lambda: neutral)
        each, index = node.ranges[depth], node.indices[depth]

        def before(rest: int, part: int) -> int:
            return self._then([part, rest], partial(self._combined, node.name))

        def over(*args: Any) -> int:
            parts = (self._fold(node, {**local, index: x}, depth + 1) for x in _members(each, args))
            if node.name in ("all", "any"):
                return self._junction(node.name == "any", parts)
            return reduce(before, reversed([*parts]), neutral)

        return self._then([self._of(x, local) for x in each.args], over)

    def _combined(self, fold: str, a: Any, b: Any) -> int:
        return self._store.leaf(b if a is None else a if b is None else _COMBINE[fold](a, b))

    def _found(self, fold: str, value: Any) -> int:
        if value is None:
            raise Undefined(f"'{fold}' has nothing to choose from")
        return self._store.leaf(value)

    def _terms(self, node: s.Expr, sign: int, local: Locals) -> Iterator[tuple[int, int]]:
        """Signs and diagrams that add up to the node."""

        def are_plain(*parts: s.Expr) -> bool:
            return self._reads_states(node) and not any(map(self._reads_states, parts))

        match node:
            case s.Arith("+" | "-" as op, left, right):
                yield from self._terms(left, sign, local)
                yield from self._terms(right, sign if op == "+" else -sign, local)
            case s.Fold("sum", body, index, low, high) if are_plain(low, high):
                ends = [self._plain.value(end, local) for end in (low, high)]
                for member in _members(s.Range("span", (low, high)), ends):
                    yield from self._terms(body, sign, {**local, index: member})
            case s.Call(name, args) if are_plain(*args) and not self._works.is_recursive(name):
                own, values = (
                    self._works.definitions[name],
                    [self._plain.value(x, local) for x in args],
                )
                yield from self._terms(
                    own.body, sign, dict(zip(own.parameters, values, strict=True))
                )
            case _:
                yield sign, self._of(node, local)

    def _compared(self, node: s.Compare, local: Locals) -> int:
        """Term by term, and only for the partial sums that leave the answer open.

        The diagram of a whole sum is far larger, since it has a leaf for each value.
        """
        store, wanted = self._store, SIGNS[node.op]
        terms = [*self._terms(node.left, 1, local), *self._terms(node.right, -1, local)]
        leaves = [store.values(term) for _, term in terms]
        values = [
            [sign * x for x in own if not isinstance(x, str)]
            for (sign, _), own in zip(terms, leaves, strict=True)
        ]
        is_defined = [*map(len, values)] == [*map(len, leaves)]
        least, most = (
            [*accumulate((end(x, default=0) for x in reversed(values)), initial=0)][::-1]
            for end in (min, max)
        )

        def answers(at: int, total: Any) -> set[bool]:
            if not is_defined and at < len(terms):
                return {False, True}
            low, high = (numbers.sign(total + rest[at]) for rest in (least, most))
            return {sign in wanted for sign in range(low, high + 1)}

        totals: list[set[Any]] = [{0}]
        for at, own in enumerate(values):
            still_open = [total for total in totals[at] if len(answers(at, total)) > 1]
            store.spend(len(still_open) * len(own))
            totals.append({total + x for total in still_open for x in own})
        later: dict[Any, int] = {}

        def diagram(at: int, total: Any) -> int:
            if len(found := answers(at, total)) == 1:
                return int(found.pop())
            sign, term = terms[at]
            return self._then([term], lambda x: later[total + sign * x])

        for at in reversed(range(len(totals))):
            later = {total: diagram(at, total) for total in totals[at]}
        return later[0]


def _members(each: s.Range, args: Sequence[Any]) -> Iterable[Any]:
    if each.kind == "list":
        return args
    first, last = (numbers.whole(x, "a range's end") for x in (args[0], args[-1]))
    return numbers.divisors(first) if each.kind == "divisors" else range(first, last + 1)
