"""A formula in the components' states: each of its values, with the states that give it."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import count
from typing import Any

from checker.kernel.errors import Undefined
from checker.kernel.recursion import Memo, Recursion
from checker.kernel.systems.base import check_component
from checker.kernel.walker import Locals, Walker
from checker.witness import integers
from checker.witness.integers import integer
from checker.witness.states import Space, States
from theorems import syntax as s
from theorems.statement import Statement

Cases = dict[Any, States]

_UNDEFINED, _NO_TERM = "undefined", "no term"
_FOLDS: dict[str, tuple[Any, Callable[[Any, Any], Any]]] = {
    "sum": (0, operator.add),
    "prod": (1, operator.mul),
    "min": (_NO_TERM, min),
    "max": (_NO_TERM, max),
}


class StateFormula:
    def __init__(self, works: Statement, space: Space, plain: Walker) -> None:
        self._works, self._space, self._plain = works, space, plain
        self._memos: dict[str, Memo] = {name: {} for name in works.definitions}
        self._recursion = Recursion()

    def true_in(self) -> States:
        cases = self._cases(self._works.body, {})
        if _UNDEFINED in cases:
            raise Undefined("the system's formula has no value in some state")
        return cases.get(True, self._space.none)

    def _always(self, value: Any) -> Cases:
        return {value: self._space.all}

    def _split(self, parts: Sequence[Cases], then: Callable[..., Cases]) -> Cases:
        """`then` takes a value of each part."""
        if not parts:
            try:
                return then()
            except Undefined:
                return self._always(_UNDEFINED)
        found: Cases = {}
        for first, states in parts[0].items():
            is_lost = first == _UNDEFINED
            rest = self._always(first) if is_lost else self._split(parts[1:], partial(then, first))
            for value, there in rest.items():
                if both := states & there:
                    found[value] = found.get(value, self._space.none) | both
        return found

    def _cases(self, node: s.Expr, local: Locals) -> Cases:
        if "x" not in self._works.variables_in(node):
            return self._split([], lambda: self._always(self._plain.value(node, local)))
        match node:
            case s.Digits():
                return self._cases(node.meaning, local)
            case s.Logic("implies", (premise, conclusion)):
                return self._cases(s.If(premise, conclusion, s.Truth(True)), local)
            case s.Logic("and" | "or" as op, operands):
                return self._junction(
                    op == "or", (partial(self._cases, x, local) for x in operands)
                )
            case s.If(condition, then, otherwise):
                test = self._cases(condition, local)
                return self._split([test], lambda x: self._cases(then if x else otherwise, local))
            case s.Fold(name, body, index, low, high):
                span = s.Range("span", (low, high))
                return self._fold(s.Gather(name, body, (index,), (span,)), local, 0)
            case s.Gather():
                found = [self._fold(node, local, 0)]
                return self._split(
                    found, lambda x: self._always(_UNDEFINED if x == _NO_TERM else x)
                )
        args = [self._cases(child, local) for child in s.children(node)]
        return self._split(args, partial(self._applied, node))

    def _applied(self, node: s.Expr, *args: Any) -> Cases:
        if isinstance(node, s.Element):
            check_component(component := integer(args[0]), len(self._space.works))
            return {1: self._space.works[component - 1], 0: ~self._space.works[component - 1]}
        if isinstance(node, s.Call):
            own = self._works.definitions[node.name]
            found: Cases = self._recursion.call(
                self._memos[node.name],
                args,
                lambda x: self._cases(own.body, dict(zip(own.parameters, x, strict=True))),
            )
            return found
        names = map(str, count())
        bare = s.map_children(node, lambda _: s.Local(next(names)))
        return self._always(self._plain.value(bare, {str(n): x for n, x in enumerate(args)}))

    def _junction(self, decisive: bool, operands: Iterable[Callable[[], Cases]]) -> Cases:
        found = self._always(not decisive)
        for operand in operands:
            if (not decisive) not in found:
                break
            rest = {decisive: self._always(decisive), not decisive: operand()}
            found = self._split([found], rest.__getitem__)
        return found

    def _fold(self, node: s.Gather, local: Locals, depth: int) -> Cases:
        neutral, combine = _FOLDS.get(node.name, (node.name == "all", None))
        if depth == len(node.ranges):
            return self._split(
                [self._cases(node.condition, local)],
                lambda holds: self._cases(node.body, local) if holds else self._always(neutral),
            )
        each, index = node.ranges[depth], node.indices[depth]

        def combined(a: Any, b: Any) -> Cases:
            assert combine
            return self._always(b if a == _NO_TERM else a if b == _NO_TERM else combine(a, b))

        def over(*args: Any) -> Cases:
            members: Iterable[Any] = args
            if each.kind == "span":
                members = range(integer(args[0]), integer(args[1]) + 1)
            elif each.kind == "divisors":
                members = integers.divisors(args[0])
            terms = (partial(self._fold, node, {**local, index: x}, depth + 1) for x in members)
            if not combine:
                return self._junction(node.name == "any", terms)
            total = self._always(neutral)
            for term in terms:
                total = self._split([total, term()], combined)
            return total

        return self._split([self._cases(x, local) for x in each.args], over)
