"""Binding the names of a parsed expression, and checking its types."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import repeat

from theorems import syntax as s
from theorems.definitions import parse_definitions
from theorems.errors import InputError, Problem, at_column, suggestion
from theorems.functions import BUILTINS, Signature, Sort
from theorems.hints import for_function, for_name
from theorems.parser import Glued
from theorems.signatures import (
    EVERY_FOLD,
    FUNCTIONS,
    LATER_SYSTEM_FUNCTIONS,
    OPERATORS,
    PRELUDE,
    SYSTEM_FOLDS,
    SYSTEM_FUNCTIONS,
    SYSTEM_PRELUDE,
    SYSTEM_PRELUDE_READS,
)

Locals = frozenset[str]

_CONSTANTS = {"e": "e", "pi": "pi", "π": "pi"}
_ENDLESS = ("sum", "prod", "all", "any", "integral")
_ONLY_AN_END = (
    "inf can only end a range, as in sum(e for j in 1..inf); a variable with no bound needs no"
    " condition, and limits and divergence are not in the language"
)


class Resolver:
    """Resolves the expressions of one reading, and gathers the definitions that they use."""

    def __init__(
        self,
        system: str | None,
        integers: Collection[str],
        reals: Collection[str],
        vectors: Collection[str],
        definitions: Mapping[str, s.Definition],
        series: Collection[str] = (),
        parameters: Collection[str] = (),
    ) -> None:
        """`parameters` are the integers that the system reads."""
        self._system, self._parameters = system, parameters
        self._integers = set(integers)
        self._scalars, self._series = {*integers, *reals, *series}, set(series)
        self._vectors = set(vectors)
        prelude = PRELUDE | SYSTEM_PRELUDE if system else PRELUDE
        self._available = parse_definitions(prelude.items()) | dict(definitions)
        self._own = definitions.keys()
        self._pending: list[str] = []
        self._used: dict[str, s.Definition] = {}
        self._sorts: dict[str, Sort] = {}
        self.needs_lowering = False

    def resolve(self, node: s.Expr, sort: Sort, local: Locals = frozenset()) -> s.Expr:
        return self._expect(node, sort, local)

    def used_definitions(self) -> dict[str, s.Definition]:
        """Every definition that the expressions resolved so far reach, itself resolved."""
        problems: list[Problem] = []
        while self._pending:
            definition = self._available[self._pending.pop()]
            sort = self._sorts[definition.name]
            try:
                body = self._expect(definition.body, sort, frozenset(definition.parameters))
            except InputError as error:
                problems += error.within(f"define {definition.name}").problems
            else:
                self._used[definition.name] = replace(definition, body=body)
        if problems:
            raise InputError(*problems)
        return dict(sorted(self._used.items()))

    def _sort_of(self, name: str) -> Sort:
        """The sort of a definition, from the first branch that shows one."""
        first = self._available[name]
        pending, entered = [(first.body, first)], {name}
        while pending:
            node, owner = pending.pop()
            match node:
                case s.If(_, then, otherwise):
                    pending += [(otherwise, owner), (then, owner)]
                case s.Var(name) if name in owner.parameters or name in self._scalars:
                    break
                case s.Var(name) | s.Call(name) if name in self._available:
                    if name not in entered:
                        entered.add(name)
                        pending.append((self._available[name].body, self._available[name]))
                case s.Application(name) if signature := FUNCTIONS.get(name):
                    return signature.result
                case s.Fold(name) | s.Gather(name) if name in EVERY_FOLD:
                    return EVERY_FOLD[name][1]
                case s.Truth() | s.Compare() | s.Digits() | s.Not() | s.Logic():
                    return Sort.TRUTH
                case _:
                    break
        return Sort.NUMBER

    def _expect(self, node: s.Expr, wanted: Sort, local: Locals) -> s.Expr:
        if isinstance(node, s.If):
            condition = self._expect(node.condition, Sort.TRUTH, local)
            then = self._expect(node.then, wanted, local)
            otherwise = self._expect(node.otherwise, wanted, local)
            return s.If(condition, then, otherwise, column=node.column)
        resolved, sort = self._infer(node, local)
        if sort is not wanted:
            raise at_column(node.column, f"expected {wanted}, but this is {sort}")
        return resolved

    def _infer(self, node: s.Expr, local: Locals) -> tuple[s.Expr, Sort]:
        match node:
            case s.Num():
                return node, Sort.NUMBER
            case s.Var():
                return self._name(node, local)
            case s.Element():
                return self._element(node, local), Sort.NUMBER
            case s.Call():
                return self._call(node, local)
            case s.Fold() | s.Gather():
                return self._fold(node, local)
            case s.Infinity():
                raise at_column(node.column, _ONLY_AN_END)
            case s.Compare() | s.Digits() | s.Builtin("congruent"):
                operand, result = Sort.NUMBER, Sort.TRUTH
            case s.Truth() | s.Not() | s.Logic():
                operand = result = Sort.TRUTH
            case _:
                operand = result = Sort.NUMBER
        # Few frames a level, so that the deepest expression fits Python's stack.
        return s.map_children(node, partial(self._expect, wanted=operand, local=local)), result

    def _name(self, node: s.Var, local: Locals) -> tuple[s.Expr, Sort]:
        name = node.name
        if name in local:
            return s.Local(name, column=node.column), Sort.NUMBER
        if name in self._scalars:
            return s.Var(name, column=node.column) if type(node) is Glued else node, Sort.NUMBER
        if name in self._vectors:
            raise at_column(node.column, f"'{name}' is a vector; write {name}[i]")
        if name in self._available:
            return self._call(s.Call(name, (), column=node.column), local)
        if name == "inf":
            raise at_column(node.column, _ONLY_AN_END)
        if type(node) is Glued:
            cause = "write a power of ten as 10^(-5), and a multiple of the constant as 2*e"
            raise at_column(node.column, cause)
        if name == "pi" and self._is_own("p", local) and self._is_own("i", local):
            raise at_column(node.column, "'pi' is ambiguous here; write π, p*i or p[i]")
        if name in _CONSTANTS and not self._is_own(_CONSTANTS[name], local):
            return s.Builtin(_CONSTANTS[name], (), column=node.column), Sort.NUMBER
        hint = for_name(name, {*local, *self._scalars, *self._available})
        raise at_column(node.column, f"unknown name '{name}'; {hint}")

    def _is_own(self, name: str, local: Locals) -> bool:
        return any(name in names for names in (local, self._scalars, self._vectors, self._own))

    def _element(self, node: s.Element, local: Locals) -> s.Expr:
        if node.name in self._vectors:
            return replace(node, index=self._expect(node.index, Sort.NUMBER, local))
        if node.name == "q" and self._system and "p" in self._vectors:
            index = self._expect(node.index, Sort.NUMBER, local)
            return s.Arith("-", s.Num(Fraction(1)), replace(node, name="p", index=index))
        cause = f"'{node.name}' is not a vector; declare one as reals = [\"{node.name}[1..n]\"]"
        raise at_column(node.column, cause)

    def _call(self, node: s.Call, local: Locals) -> tuple[s.Expr, Sort]:
        name = node.name
        args = tuple(map(self._expect, node.args, repeat(Sort.NUMBER), repeat(local)))
        if name in OPERATORS and not self._is_own(name, local):
            return self._operator(replace(node, args=args)), Sort.NUMBER
        if self._is_built_in(node, local):
            _check_arity(node, BUILTINS[name])
            self.needs_lowering |= name == "log"
            return s.Builtin(name, args, column=node.column), BUILTINS[name].result
        is_taken = name in LATER_SYSTEM_FUNCTIONS and self._is_own(name, local)
        if name in SYSTEM_FUNCTIONS and self._system and not is_taken:
            return self._system_call(s.Call(name, args, column=node.column), local)
        if name not in self._available:
            raise at_column(node.column, self._unknown_function(name, local))
        if self._system and name in SYSTEM_PRELUDE_READS and name not in self._own:
            _check_not_hidden(node, SYSTEM_PRELUDE_READS[name], local)
        parameters = self._available[name].parameters
        usage = f"{name}({', '.join(parameters)})" if parameters else f"{name}, or {name}*(...)"
        _check_arity(node, Signature(usage, len(parameters), len(parameters)))
        if name not in self._sorts:
            self._sorts[name] = self._sort_of(name)
            self._pending.append(name)
        return s.Call(name, args, column=node.column), self._sorts[name]

    def _is_built_in(self, node: s.Call, local: Locals) -> bool:
        """`fibonacci` is a ready definition too, which takes two arguments."""
        function = BUILTINS.get(node.name)
        if not function or (self._is_own(node.name, local) and not function.is_reserved):
            return False
        return node.name not in self._available or len(node.args) == function.least

    def _operator(self, node: s.Call) -> s.Expr:
        _check_arity(node, OPERATORS[node.name])
        variable = node.args[1]
        name = variable.name if isinstance(variable, s.Var) else None
        if node.name == "coefficient":
            if name not in self._series:
                cause = 'a coefficient is taken in a formal variable, declared as series = ["x"]'
                raise at_column(variable.column, cause)
            return s.Coefficient(*node.args, column=node.column)
        if not isinstance(variable, s.Var | s.Local | s.Element) or name in self._integers:
            cause = "a derivative is taken in a real or formal variable, such as x or p[i]"
            raise at_column(variable.column, cause)
        self.needs_lowering = True
        return s.Derivative(*node.args, column=node.column)

    def _unknown_function(self, name: str, local: Locals) -> str:
        if name in local or name in self._scalars:
            return f"'{name}' is a variable, not a function; to multiply, write {name}*(...)"
        if name in self._vectors:
            return f"'{name}' is a vector; write {name}[i]"
        if name in EVERY_FOLD:
            return f"write {name}(e for j in a..b)"
        if name in SYSTEM_FUNCTIONS:
            return f"'{name}' needs a system, such as system = \"line-F\", or a definition"
        ready = [*BUILTINS, *OPERATORS, *EVERY_FOLD, *(SYSTEM_FUNCTIONS if self._system else ())]
        own = [x for x in self._available if x not in BUILTINS or x in self._own]
        return f"unknown function '{name}'; {for_function(name, own, ready)}"

    def _system_call(self, node: s.Call, local: Locals) -> tuple[s.Expr, Sort]:
        name, args, signature = node.name, node.args, SYSTEM_FUNCTIONS[node.name]
        if name in self._available:
            raise at_column(
                node.column, f"both the system and [define] give '{name}'; rename yours"
            )
        _check_arity(node, signature)
        if name == "R_given" and len(args) % 2 == 0:
            raise at_column(node.column, f"each component needs a state: {signature.usage}")
        reads = ["p"] if signature.reads_p else []
        if signature.size_defaults_to_n and len(args) == signature.least:
            reads.append("n")
            args += (s.Var("n"),)
        self._check_system_reads(node, reads, local)
        return s.SystemCall(name, args, column=node.column), signature.result

    def _check_system_reads(self, node: s.Call | s.Fold, reads: list[str], local: Locals) -> None:
        names = (*self._parameters, *reads)
        _check_not_hidden(node, names, local)
        for name in names:
            if name == "p" and name in self._vectors:
                cause = f"'{node.name}' needs one p for all components"
                raise at_column(node.column, f"{cause}; write reliability(p[j] for j in 1..n)")
            if name not in (self._scalars if name == "p" else self._integers):
                key = "reals" if name == "p" else "integers"
                raise at_column(node.column, f"'{node.name}' reads {name}; declare it in '{key}'")

    def _fold(self, node: s.Fold | s.Gather, local: Locals) -> tuple[s.Expr, Sort]:
        name, folds = node.name, [x for x in EVERY_FOLD if self._system or x not in SYSTEM_FOLDS]
        if name not in folds:
            hint = suggestion(name, folds) or f"; those that do are {', '.join(folds)}"
            raise at_column(node.column, f"'{name}' does not run over a range here{hint}")
        body_sort, sort = EVERY_FOLD[name]
        if isinstance(node, s.Gather):
            return self._gather(node, local), sort
        span = s.Range("span", (node.low, node.high))
        if name in ("count", "min", "max"):
            return self._fold(
                s.Gather(name, node.body, (node.index,), (span,), column=node.column), local
            )
        if name in SYSTEM_FOLDS:
            self._check_system_reads(node, [], local)
        low, high = self._range(name, span, local).args
        body = self._expect(node.body, body_sort, local | {node.index})
        return replace(node, body=body, low=low, high=high), sort

    def _gather(self, node: s.Gather, local: Locals) -> s.Expr:
        if node.name in SYSTEM_FOLDS:
            raise at_column(node.column, f"write {node.name}(e for j in a..b), with no more")
        self.needs_lowering, ranges = True, []
        for index, each in zip(node.indices, node.ranges, strict=True):
            ranges.append(self._range(node.name, each, local))
            local |= {index}
        body = self._expect(node.body, EVERY_FOLD[node.name][0], local)
        condition = self._expect(node.condition, Sort.TRUTH, local)
        return replace(node, body=body, ranges=tuple(ranges), condition=condition)

    def _range(self, fold: str, each: s.Range, local: Locals) -> s.Range:
        if each.kind != "span":
            if fold == "integral":
                raise at_column(each.column, "an integral runs over a range a..b")
            if each.kind == "divisors" and "divisors" in self._own:
                raise at_column(each.column, "[define] gives 'divisors', so it is no range here")
            return replace(each, args=tuple(self._expect(x, Sort.NUMBER, local) for x in each.args))
        low, high = (self._end(end, local) for end in each.args)
        for end, outward in ((low, s.Neg(s.Infinity())), (high, s.Infinity())):
            if s.is_infinite(end) and fold not in _ENDLESS:
                raise at_column(end.column, f"'{fold}' needs a finite range")
            if s.is_infinite(end) and end != outward:
                raise at_column(end.column, "write the range upwards, as -inf..b or a..inf")
        return replace(each, args=(low, high))

    def _end(self, end: s.Expr, local: Locals) -> s.Expr:
        bare = end.operand if isinstance(end, s.Neg) else end
        if bare == s.Infinity() or (bare == s.Var("inf") and not self._is_own("inf", local)):
            infinity = s.Infinity(column=bare.column)
            return infinity if bare is end else s.Neg(infinity, column=end.column)
        return self._expect(end, Sort.NUMBER, local)


def _check_not_hidden(node: s.Call | s.Fold, reads: Collection[str], local: Locals) -> None:
    for name in reads:
        if name in local:
            cause = f"'{node.name}' reads the claim's {name}, which a local {name} hides here"
            raise at_column(node.column, f"{cause}; rename the local one")


def _check_arity(node: s.Call, signature: Signature) -> None:
    count = len(node.args)
    if count < signature.least or (signature.most is not None and count > signature.most):
        cause = f"'{node.name}' does not take {count} argument{'s' * (count != 1)}"
        raise at_column(node.column, f"{cause}; write {signature.usage}")
