"""From a syntax tree to a term, with the conditions under which the two agree."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, reduce
from itertools import combinations
from math import factorial
from typing import Any, NamedTuple

from checker.kernel.claims import line
from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.family import Family, Known
from checker.kernel.claims.line import Line
from checker.kernel.claims.window import Window
from checker.kernel.effort import budget
from checker.kernel.errors import Unsupported
from checker.kernel.exact.numbers import rational
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import ONE, choice, floor, indicator, inverse
from checker.kernel.terms.formulas import (
    Formula,
    all_of,
    any_of,
    compare,
    implies,
    junction,
    negated,
    variables_in,
)
from checker.kernel.terms.polynomials import Poly
from theorems import syntax as s
from theorems.functions import BUILTINS, Sort
from theorems.templates import PARAMETERS, template

_MAX_NODES = 5_000
_MAX_KNOWN_COMPONENTS = 3
_MAX_BINOMIAL_DEGREE = 24

Requirement = Callable[[str, tuple[Poly, ...]], Formula]
"""A condition under which a call of a recursive definition is sure to have a value."""


class Scope(NamedTuple):
    variables: Mapping[str, Poly]
    local: Mapping[str, Poly]
    reached: Formula = True
    """Evaluation comes here only where this holds."""

    def where(self, condition: Formula) -> "Scope":
        return self._replace(reached=all_of(self.reached, condition))

    def fresh(self, name: str) -> Poly:
        """An integer that occurs nowhere in this scope. No claim can spell its name."""
        terms = (*self.variables.values(), *self.local.values(), self.reached)
        return atoms.fresh(name, frozenset().union(*map(variables_in, terms)))


class Translator:
    """Where all `obligations` hold, each translated tree is defined and equals its term.

    An obligation within a fold has the fold's index as a free variable.
    """

    def __init__(self, definitions: Definitions, requirement: Requirement) -> None:
        assert definitions.is_translatable
        self._definitions, self._requirement = definitions, requirement
        self.obligations: list[Formula] = []
        self._nodes = 0

    def condition(self, node: s.Expr, scope: Scope) -> Formula:
        value = self.value(node, scope)
        return compare(value, "!=") if isinstance(value, Poly) else value

    def number(self, node: s.Expr, scope: Scope) -> Poly:
        """A condition counts as 1 or 0."""
        value = self.value(node, scope)
        return value if isinstance(value, Poly) else indicator(value)

    def integer(self, value: Poly, scope: Scope) -> Poly:
        self._require(compare(value, "=", floor(value)), scope)
        return floor(value)

    def _require(self, condition: Formula, scope: Scope) -> None:
        self.obligations.append(implies(scope.reached, condition))

    def count_node(self) -> None:
        self._nodes += 1
        if self._nodes > budget(_MAX_NODES):
            raise Unsupported("the statement is too long")

    def value(self, node: s.Expr, scope: Scope) -> Poly | Formula:
        self.count_node()
        match node:
            case s.Num(value):
                return Poly.of(rational(value.numerator, value.denominator))
            case s.Truth(truth):
                return truth
            case s.Var(name):
                return scope.variables[name]
            case s.Local(name):
                return scope.local[name]
            case s.Digits():
                return self.value(node.meaning, scope)
            case s.Not(operand):
                return negated(self.condition(operand, scope))
            case s.Logic(op, operands):
                return self._logic(op, operands, scope)
            case s.If():
                return self._if(node, scope)
            case s.Fold():
                return self._fold(node, scope)
        args = [self.number(child, scope) for child in s.children(node)]
        match node:
            case s.Neg():
                return -args[0]
            case s.Compare(op):
                return compare(args[0], op, args[1])
            case s.Arith(op):
                return self._arith(op, args[0], args[1], scope)
            case s.Builtin(name):
                return self._builtin(name, args, scope)
            case s.SystemCall(name):
                return self._system_call(name, [self.integer(x, scope) for x in args], scope)
            case s.Call(name):
                return self._call(name, args, scope)
        raise TypeError(node)

    def _logic(self, op: str, operands: Sequence[s.Expr], scope: Scope) -> Formula:
        if op == "iff":
            left, right = (self.condition(operand, scope) for operand in operands)
            return all_of(implies(left, right), implies(right, left))
        parts: list[Formula] = []
        for operand in (s.Not(operands[0]), operands[1]) if op == "implies" else operands:
            parts.append(self.condition(operand, scope))
            scope = scope.where(parts[-1] if op == "and" else negated(parts[-1]))
        return junction(op == "and", parts)

    def _if(self, node: s.If, scope: Scope) -> Poly | Formula:
        test = self.condition(node.condition, scope)
        if isinstance(test, bool):
            return self.value(node.then if test else node.otherwise, scope)
        values = [
            self.value(node.then, scope.where(test)),
            self.value(node.otherwise, scope.where(negated(test))),
        ]
        if isinstance(values[0], Poly) and isinstance(values[1], Poly):
            return choice(test, values[0], values[1])
        then, otherwise = (compare(x, "!=") if isinstance(x, Poly) else x for x in values)
        return all_of(implies(test, then), any_of(test, otherwise))

    def enter(
        self, node: s.Fold, scope: Scope, mark: str = ""
    ) -> tuple[Poly, Formula, Scope, Poly, Poly]:
        """A fold's index, the condition that it is in range, its body's scope, and its ends."""
        low, high = (self.integer(self.number(end, scope), scope) for end in (node.low, node.high))
        index = scope.fresh(node.index + mark)
        inner = scope._replace(local={**scope.local, node.index: index})
        inside = all_of(compare(low, "<=", index), compare(index, "<=", high))
        return index, inside, inner.where(inside), low, high

    def _fold(self, node: s.Fold, scope: Scope) -> Poly | Formula:
        index, _, inner, low, high = self.enter(node, scope)
        body = self.number(s.Not(node.body) if node.name == "any" else node.body, inner)
        value = atoms.fold("sum" if node.name == "sum" else "prod", index, body, low, high)
        if node.name in ("sum", "prod"):
            return value
        return compare(value, "!=" if node.name == "all" else "=")

    def _arith(self, op: str, left: Poly, right: Poly, scope: Scope) -> Poly:
        if op in ("/", "mod"):
            self._require(compare(right, "!="), scope)
            quotient = left * inverse(right)
            return quotient if op == "/" else left - right * floor(quotient)
        if op == "^" and self._definitions.is_general and not right.is_integer:
            return self._real_power(left, right, scope)
        if op == "^":
            self._require(any_of(compare(right, ">="), compare(left, "!=")), scope)
            return atoms.power(left, self.integer(right, scope))
        return left * right if op == "*" else left + right if op == "+" else left - right

    def _real_power(self, base: Poly, exponent: Poly, scope: Scope) -> Poly:
        is_whole, is_positive = compare(exponent, "=", floor(exponent)), compare(base, ">")
        has_value = any_of(compare(exponent, ">="), compare(base, "!="))
        self._require(all_of(has_value, any_of(compare(base, ">="), is_whole)), scope)
        value = atoms.function("exp", exponent * atoms.function("log", base))
        otherwise = choice(is_whole, atoms.power(base, floor(exponent)), Poly.of(0))
        return choice(is_positive, value, otherwise)

    def _builtin(self, name: str, args: list[Poly], scope: Scope) -> Poly | Formula:
        match name, args:
            case "floor", [x]:
                return floor(x)
            case "ceil", [x]:
                return -floor(-x)
            case "abs", [x]:
                return choice(compare(x, ">="), x, -x)
            case "min" | "max", _:
                op = "<=" if name == "min" else ">="
                return reduce(lambda a, b: choice(compare(a, op, b), a, b), args)
            case "factorial", [x]:
                self._require(compare(x, ">="), scope)
                return atoms.factorial(self.integer(x, scope))
            case "binomial", [top, count]:
                return self._binomial(top, self.integer(count, scope), scope)
        return self._function(name, args, scope)

    def _function(self, name: str, args: list[Poly], scope: Scope) -> Poly | Formula:
        """As its entry in the table of built-ins says."""
        entry = BUILTINS[name]
        reals = len(args) if entry.reals is None else entry.reals
        args = [*args[:reals], *(self.integer(arg, scope) for arg in args[reals:])]
        inner = scope._replace(local=dict(zip(PARAMETERS, args, strict=False)))
        if entry.domain and not entry.where:
            raise Unsupported(f"proofs do not know where '{name}' is defined")
        if entry.where:
            self._require(self.condition(template(entry.where, Sort.TRUTH), inner), scope)
        if entry.means:
            return self.value(template(entry.means, entry.result), inner)
        if entry.most is None:
            return reduce(partial(atoms.function, name), args)
        return atoms.function(name, *args)

    def _binomial(self, top: Poly, count: Poly, scope: Scope) -> Poly:
        if (size := count.whole_value) is not None and 0 <= size <= _MAX_BINOMIAL_DEGREE:
            falling = reduce(Poly.__mul__, (top - step for step in range(size)), ONE)
            return falling / factorial(size)
        if self._definitions.is_general:
            return atoms.function("binomial", top, count)
        top = self.integer(top, scope)
        self._require(any_of(compare(top, ">="), compare(count, "<")), scope)
        below = inverse(atoms.factorial(count)) * inverse(atoms.factorial(top - count))
        inside = all_of(compare(count, ">="), compare(count, "<=", top))
        return choice(inside, atoms.factorial(top) * below, Poly.of(0))

    def _call(self, name: str, args: list[Poly], scope: Scope) -> Poly | Formula:
        definitions = self._definitions
        if definitions.is_fibonacci(name):
            self._require(compare(args[0], ">=", 1), scope)
            return line.fibonacci(*(self.integer(arg, scope) for arg in args))
        if name not in definitions.recursive:
            local = dict(zip(definitions[name].parameters, args, strict=True))
            return self.value(definitions[name].body, scope._replace(local=local))
        every = (*args, *(scope.variables[read] for read in definitions.reads(name)))
        self._require(self._requirement(name, every), scope)
        return atoms.call(name, every, name in definitions.keeping_integers)

    def _system_call(self, name: str, args: list[Poly], scope: Scope) -> Poly:
        system = self._definitions.statement.system
        k, p = scope.variables["k"], scope.variables["p"]
        # Line-G works just when line-F fails, with the two states exchanged.
        dual, is_window = system == "line-G", system == "window-F"
        own: Family = Line(k, 1 - p if dual else p)
        if is_window:
            own = Window(scope.variables["m"], 1 - p)
            self._require(compare(k, "=", 2), scope)
        self._require(own.is_proper, scope)
        size = args[-1] if name in ("I", "JSI") else args[0]
        for i in args[:-1] if name in ("I", "JSI") else args[1::2]:
            self._require(all_of(compare(i, ">=", 1), compare(i, "<=", size)), scope)
        if name == "I":
            return -own.importance(*args) if is_window else own.importance(*args)
        if name == "JSI":
            return own.joint_importance(*args) * (-1 if dual else 1)
        value = own.conditional(size, self._known(args[1:], dual or is_window, scope))
        self._require(not dual or compare(size, ">="), scope)
        return 1 - value if dual else value

    def _known(self, pairs: list[Poly], failure_cuts: bool, scope: Scope) -> Known:
        states: list[Any] = [state.whole_value for state in pairs[1::2]]
        if len(states) > _MAX_KNOWN_COMPONENTS or not set(states) <= {0, 1}:
            raise Unsupported("these states of components are beyond the solver")
        known = tuple(zip(pairs[::2], (bool(x) != failure_cuts for x in states), strict=True))
        for (i, cuts), (j, also_cuts) in combinations(known, 2):
            self._require(cuts == also_cuts or compare(i, "!=", j), scope)
        return known
