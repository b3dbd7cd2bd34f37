"""The second evaluator: plain, slow, and on Python's own fractions.

It shares no arithmetic with the search, and takes R, I and JSI straight from their definitions.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

from checker.kernel.errors import Irrational, Undefined, Unsupported, require
from checker.kernel.reals.numbers import Real
from checker.kernel.recursion import Memo, Recursion
from checker.kernel.systems import system_for
from checker.kernel.systems.base import System, check_component, known_states
from checker.kernel.walker import SIGNS, Locals, Walker
from checker.witness import integers
from checker.witness.arrangements import has_invariant_optimum, is_optimal
from checker.witness.conventions import Convention, convention_at, is_integer
from checker.witness.integers import integer
from theorems import syntax as s
from theorems.admission import conditions_of, is_bound
from theorems.signatures import LATER_SYSTEM_FUNCTIONS
from theorems.statement import Statement

_RING = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_EXPONENT_ALWAYS_EXACT, _LONGEST_FRACTION, _LONGEST_INTEGER = 50_000, 10**6, 10**9


def sign(value: Any) -> int:
    if isinstance(value, int | Fraction):
        return (value > 0) - (value < 0)
    if isinstance(value, Real):
        return value.reals.sign(value)
    return 1 if math.floor(value) >= 0 else -1


def _divide(top: Any, bottom: Any) -> Any:
    if sign(bottom) == 0:
        raise Undefined("division by zero")
    return top * (Fraction(1) / bottom)


def _is_too_long(base: Any, count: int) -> bool:
    """Sums of fractions take quadratic time, so those get the lower limit."""
    if not isinstance(base, int | Fraction) or abs(count) <= _EXPONENT_ALWAYS_EXACT:
        return False
    bits = ((abs(base.numerator) * base.denominator).bit_length() - 1) * abs(count)
    return bits > (_LONGEST_INTEGER if base.denominator == 1 and count > 0 else _LONGEST_FRACTION)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "floor": math.floor,
    "ceil": lambda x: -math.floor(-x),
    "abs": lambda x: x * sign(x),
    "sign": sign,
    "min": lambda *args: reduce(lambda a, b: a if sign(a - b) <= 0 else b, args),
    "max": lambda *args: reduce(lambda a, b: a if sign(a - b) >= 0 else b, args),
    **integers.FUNCTIONS,
}


class Reference(Walker):
    """Evaluates a statement at one point. A vector's values are keyed `p[1]`, `p[2]`, ..."""

    def __init__(self, statement: Statement, values: Mapping[str, Any]) -> None:
        self.statement, self.values = statement, values
        self._memos: dict[str, Memo] = {name: {} for name in statement.definitions}
        self._reliabilities: dict[tuple[Any, ...], Any] = {}
        self._failing: dict[tuple[int, ...], int] = {}
        self._invariants: dict[int, bool] = {}
        self._recursion = Recursion()
        self.conventions: frozenset[str] = frozenset()
        """Those on which the values found so far rest."""

    @cached_property
    def system(self) -> System:
        parameters = {name: self.values[name] for name in self.statement.parameters}
        require(not self.statement.is_of_every_system, "the witness names no system by its paths")
        if not self.statement.structure:
            return system_for(self.statement.system or "", *parameters.values())
        from checker.witness.structures import Own  # `dd` is slow to load

        return Own(self.statement.structure, parameters, Reference)

    def compare(self, op: str, left: Any, right: Any) -> bool:
        return sign(left - right) in SIGNS[op]

    def indices(self, node: s.Fold, local: Locals) -> Iterable[int]:
        if node.is_limit:
            raise Irrational("an integral or an infinite range has no exact value")
        low, high = self.value(node.low, local), self.value(node.high, local)
        indices = range(integer(low), integer(high) + 1)
        if not indices:
            self.conventions |= {Convention.EMPTY_RANGE}
        return indices

    def junction(self, decisive: bool, truths: Iterable[bool]) -> bool:
        """An operand that decides it does so whatever the earlier ones rested on."""
        before = met = self.conventions
        for truth in truths:
            if truth == decisive:
                return decisive
            met, self.conventions = met | self.conventions, before
        self.conventions = met
        return not decisive

    def excluded_by(self, bounds_anywhere: bool = True) -> s.Expr | None:
        """The condition of `given` that excludes the point, by the rule of `theorems.admission`."""
        undefined = None
        for part in conditions_of(self.statement.given):
            try:
                is_read = undefined is None or (bounds_anywhere and is_bound(part))
                if is_read and not self.value(part, {}):
                    return part
            except Undefined as error:
                undefined = undefined or error
        if undefined:
            raise undefined
        return None

    def leaf(self, node: s.Expr, local: Locals) -> Any:
        if isinstance(node, s.Num):
            top, bottom = node.value.as_integer_ratio()
            return top if bottom == 1 else node.value
        if isinstance(node, s.Arith) and node.op in _RING:
            return _RING[node.op](self.value(node.left, local), self.value(node.right, local))
        if isinstance(node, s.Fold):
            indices = self.indices(node, local)
            terms = [self.value(node.body, {**local, node.index: j}) for j in indices]
            return self._fold(node.name, terms)
        if isinstance(node, s.Gather):
            return self._gather(node, local)
        args = [self.value(child, local) for child in s.children(node)]
        if convention := convention_at(node, args):
            self.conventions |= {convention}
        match node:
            case s.Call(name):
                return self._call(self.statement.definitions[name], tuple(args))
            case s.Var(name):
                return self.values[name]
            case s.Element(name):
                if (key := f"{name}[{integer(args[0])}]") not in self.values:
                    raise Undefined(f"{key} is outside its vector")
                return self.values[key]
            case s.Neg():
                return -args[0]
            case s.Arith("/"):
                return _divide(*args)
            case s.Arith("^"):
                return self.power(*args)
            case s.Arith("mod"):
                return args[0] - args[1] * math.floor(_divide(*args))
            case s.Builtin(name):
                return self.built_in(name, args)
            case s.SystemCall(name):
                return self._system_call(name, [integer(arg) for arg in args])
        raise TypeError(node)

    def power(self, base: Any, exponent: Any) -> Any:
        if not is_integer(exponent) or _is_too_long(base, int(exponent)):
            raise Irrational("a power has no exact value")
        return base ** int(exponent) if exponent >= 0 else _divide(1, base ** int(-exponent))

    def built_in(self, name: str, args: list[Any]) -> Any:
        if name not in FUNCTIONS:
            raise Irrational(f"'{name}' has irrational values")
        return FUNCTIONS[name](*args)

    def _call(self, definition: s.Definition, args: tuple[Any, ...]) -> Any:
        def body(args: tuple[Any, ...]) -> tuple[Any, frozenset[str]]:
            local = dict(zip(definition.parameters, args, strict=True))
            outer, self.conventions = self.conventions, frozenset()
            try:
                return self.value(definition.body, local), self.conventions
            finally:
                self.conventions = outer

        value, conventions = self._recursion.call(self._memos[definition.name], args, body)
        self.conventions |= conventions
        return value

    def scopes(self, node: s.Gather, local: Locals, depth: int = 0) -> Iterator[Locals]:
        """With each choice of its indices that meets its condition."""
        if depth == len(node.ranges):
            yield from [local] if self.value(node.condition, local) else []
            return
        each, index = node.ranges[depth], node.indices[depth]
        if each.kind == "span":
            members: Iterable[Any] = self.indices(s.Fold("", node.body, index, *each.args), local)
        else:
            args = [self.value(arg, local) for arg in each.args]
            members = args if each.kind == "list" else integers.divisors(args[0])
        for member in members:
            yield from self.scopes(node, {**local, index: member}, depth + 1)

    def _gather(self, node: s.Gather, local: Locals) -> Any:
        terms = (self.value(node.body, scope) for scope in self.scopes(node, local))
        if node.name in ("all", "any"):
            return self.junction(node.name == "any", terms)
        return self._fold(node.name, list(terms))

    def _fold(self, name: str, terms: list[Any]) -> Any:
        if name in ("min", "max"):
            if not terms:
                raise Undefined(f"'{name}' has nothing to choose from")
            return self.built_in(name, terms)
        if name == "sum":
            return sum(terms)
        if name == "prod":
            return math.prod(terms)
        if name == "reliability":
            return self.system.reliability([(p, 1 - p) for p in terms])
        return is_optimal(self.system, terms, sign)

    def _system_call(self, name: str, args: list[int]) -> Any:
        system = self.system
        match name, args:
            case "R", [size] if size < 0 and system.negative_size:
                return system.negative_size(size, lambda: _divide(1, self.values["p"]))
            case "R" | "R_given", [size, *pairs]:
                return self._reliability(size, *pairs)
            case "I", [i, size]:
                return self._reliability(size, i, 1) - self._reliability(size, i, 0)
            case "JSI", [i, j, size]:
                self._reliability(size, i, 1)  # even JSI(i, i) needs a system of this size
                states = [(a, b) for a in (0, 1) for b in (0, 1) if i != j]
                return sum((-1) ** (a + b) * self._reliability(size, i, a, j, b) for a, b in states)
            case "cutsets", [d, size, *member]:
                return self._cutsets(d, size, member)
            case "has_invariant_optimum", [size]:
                if size not in self._invariants:
                    self._invariants[size] = has_invariant_optimum(system, size, self.values)
                return self._invariants[size]
            case _, [*first, size] if name in LATER_SYSTEM_FUNCTIONS:
                return self._of_a_monotone_system(name, size, *first)
        raise Unsupported(f"'{name}' cannot be confirmed")

    def _of_a_monotone_system(self, name: str, size: int, i: int = 1) -> Any:
        from checker.witness.structures import working_states

        if name != "mttf":
            check_component(i, size)
        if self.statement.structure or name == "fussell_vesely":
            space, working = working_states(self.system, size)
            if not space.is_monotone(working):
                raise Undefined("the system is not monotone")
        if name == "fussell_vesely":
            components = [(self.values["p"], 1 - self.values["p"])] * size
            failed = space.weight(space.cut_failed(working, i), components)
            return _divide(failed, 1 - self._reliability(size))

        def share(d: int) -> Fraction:
            """Of the orders, those in which the system is down after d failures."""
            return Fraction(self._cutsets(d, size, []), math.comb(size, d))

        def ending(d: int) -> int:
            """The orders in which i is failure number d, and ends the system."""
            down = self._cutsets(d, size, [i])
            down_before = self._cutsets(d - 1, size, []) - self._cutsets(d - 1, size, [i])
            return (down - down_before) * math.factorial(d - 1) * math.factorial(size - d)

        if name == "signature":
            return share(i) - share(i - 1)
        if name == "barlow_proschan":
            return Fraction(sum(map(ending, range(1, size + 1))), math.factorial(size))
        if not self._cutsets(size, size, []):
            raise Undefined("the system never fails")
        # After d failures, the next takes 1/(size - d) on average.
        return sum((1 - share(d)) / (size - d) for d in range(size))

    def _weighted(self, size: int, pairs: Sequence[int], works: Any, fails: Any) -> Any:
        """The weight of the working states, as a share of (works + fails)^free components."""
        if size < 0:
            raise Undefined("a system cannot have a negative size")
        known = known_states(size, pairs)
        components = [
            (int(known[x]), int(not known[x])) if x in known else (works, fails)
            for x in range(1, size + 1)
        ]
        whole = (works + fails) ** (size - len(known))
        return self.system.reliability(components, whole), whole

    def _reliability(self, size: int, *pairs: int) -> Any:
        if (size, *pairs) not in self._reliabilities:
            p = self.values["p"]
            works, scale = p.as_integer_ratio() if isinstance(p, int | Fraction) else (p, 1)
            working, whole = self._weighted(size, pairs, works, scale - works)
            self._reliabilities[size, *pairs] = _divide(working, whole)
        return self._reliabilities[size, *pairs]

    def _cutsets(self, d: int, size: int, member: list[int]) -> int:
        # No count reaches the base, so digit f of the weight counts the states with f failures.
        base, others = 2 ** (max(size, 0) + 1), d - len(member)
        if (key := (size, *member)) not in self._failing:
            working, whole = self._weighted(size, [*member, 0] if member else [], 1, base)
            self._failing[key] = whole - working
        return self._failing[key] // base**others % base if 0 <= others <= size else 0
