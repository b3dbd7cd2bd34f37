"""From a syntax tree to its normal form. Whatever gets a value here is defined."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from checker.kernel.errors import Unsupported, require
from checker.kernel.exact.numbers import rational
from checker.kernel.systems import SYSTEMS
from checker.kernel.terms.atoms import ONE
from checker.kernel.terms.polynomials import Poly
from checker.kernel.vectors import folds, forms, systems
from checker.kernel.vectors.places import Place, Span, row_for
from theorems import syntax as s
from theorems.signatures import SYSTEM_PARAMETERS
from theorems.statement import Statement

Locals = Mapping[str, Poly]

_MAX_NODES = 200_000
_MAX_TURNS = 4
_MAX_EXPONENT = 16


class Unsigned(Unsupported):
    """A proof must show the sign of a divisor."""

    def __init__(self, divisor: Poly) -> None:
        super().__init__("a divisor is not shown to differ from 0")
        self.divisor = divisor


@dataclass
class Values:
    statement: Statement
    integers: Mapping[str, Poly]
    outermost: Place
    positive: frozenset[str]
    """The vectors that have entries, and only positive ones."""
    pivots: Sequence[Poly] = ()
    by_runs: bool = False
    divisors: list[Poly] = field(default_factory=list)
    """The shapes of values that are shown to be positive."""
    rows_read: list[list[folds.Segment]] = field(default_factory=list)
    """The components of each reliability, for a reader."""
    _nodes: int = 0
    _ranges: dict[str, Span] = field(default_factory=dict)
    _calls: dict[tuple[object, ...], Poly] = field(default_factory=dict)

    def number(self, node: s.Expr, local: Locals, place: Place) -> Poly:
        self._count()
        match node:
            case s.Num(value):
                return Poly.of(rational(value.numerator, value.denominator))
            case s.Var(name):
                return forms.real(name) if name in self.statement.reals else self.integers[name]
            case s.Local(name):
                return local[name]
            case s.Element(name, index):
                return self._element(name, index, local, place)
            case s.Neg(operand):
                return -self.number(operand, local, place)
            case s.If(condition, then, otherwise):
                taken = then if self._holds(condition, local, place) else otherwise
                return self.number(taken, local, place)
            case s.Call(name):
                body, args = self.entered(node, local, place)
                if (key := (name, place, *args.values())) not in self._calls:
                    self._calls[key] = self.number(body, args, place)
                return self._calls[key]
            case s.Fold("sum" | "prod" | "reliability"):
                return self._fold(node, local, place)
            case s.SystemCall("R" | "I", args):
                return self._equal_components([self.whole(x, local, place) for x in args], place)
            case s.Arith(op, left, right):
                a, b = self.number(left, local, place), self.number(right, local, place)
                return self._arith(op, a, b, place)
            case s.Builtin("abs", (operand,)):
                a = self.number(operand, local, place)
                return place.ordered(-a, a)[1]
            case s.Builtin("min" | "max" as name, (left, right)):
                a, b = self.number(left, local, place), self.number(right, local, place)
                return place.ordered(a, b)[name == "max"]
        raise Unsupported("a term is beyond the normal form for vectors")

    def whole(self, node: s.Expr, local: Locals, place: Place) -> Poly:
        return _whole(self.number(node, local, place))

    def ends(self, node: s.Fold, local: Locals, place: Place) -> tuple[Poly, Poly]:
        return self.whole(node.low, local, place), self.whole(node.high, local, place)

    def entered(self, call: s.Call, local: Locals, place: Place) -> tuple[s.Expr, Locals]:
        definition = self.statement.definitions[call.name]
        args = [self.number(arg, local, place) for arg in call.args]
        return definition.body, dict(zip(definition.parameters, args, strict=True))

    def range_of(self, name: str) -> Span:
        if name not in self._ranges:
            vector = next(x for x in self.statement.vectors if x.name == name)
            # Its ends must be the same at every place, so they are read where nothing is known.
            anywhere = Place(self.outermost.table, {})
            self._ranges[name] = Span(
                *(self.whole(x, {}, anywhere) for x in (vector.low, vector.high))
            )
        return self._ranges[name]

    def require_defined(self, node: s.Expr, local: Locals, place: Place) -> None:
        """Of a condition. It asks more than it must, since it reads every operand."""
        self._count()
        match node:
            case s.Logic() | s.Not() | s.Truth():
                for operand in s.children(node):
                    self.require_defined(operand, local, place)
            case s.Call():
                self.require_defined(*self.entered(node, local, place), place)
            case s.Fold("all" | "any", body, index):

                def check(j: Poly, there: Place) -> None:
                    self.require_defined(body, {**local, index: j}, there)

                list(place.pieces(check, *self.ends(node, local, place)))
            case s.Fold("optimal"):
                self.components(node, local, place)
            case s.Compare(_, left, right):
                self.number(left, local, place)
                self.number(right, local, place)
            case _:
                raise Unsupported("a condition is beyond the normal form for vectors")

    def components(self, node: s.Fold, local: Locals, place: Place) -> list[folds.Segment]:
        self._system(place)
        return folds.segments(
            partial(self._term, node, local), *self.ends(node, local, place), place
        )

    def _count(self) -> None:
        self._nodes += 1
        if self._nodes > _MAX_NODES:
            raise Unsupported("the statement is too long")

    def _holds(self, node: s.Expr, local: Locals, place: Place) -> bool:
        self._count()
        match node:
            case s.Compare(op, left, right):
                excess = self.number(left, local, place) - self.number(right, local, place)
                if op in ("=", "!="):
                    return place.is_zero(excess) == (op == "=")
                return place.decides(excess if op in (">=", "<") else -excess) == ("=" in op)
            case s.Not(operand):
                return not self._holds(operand, local, place)
            case s.Logic("and" | "or" as op, operands):
                truths = (self._holds(x, local, place) for x in operands)
                return all(truths) if op == "and" else any(truths)
            case s.Call():
                return self._holds(*self.entered(node, local, place), place)
        raise Unsupported("an 'if' tests more than comparisons of integers")

    def _element(self, name: str, index: s.Expr, local: Locals, place: Place) -> Poly:
        low, high = self.range_of(name)
        length, position = high - low + 1, None
        match index:
            case s.Arith("+", s.Arith("mod", turned, modulus), start) if name in self.positive:
                if [self.number(x, local, place) for x in (modulus, start)] == [length, low]:
                    position = self.whole(turned, local, place) + 1
        if position is None:
            j = self.whole(index, local, place)
            if not (place.decides(j - low) and place.decides(high - j)):
                raise Unsupported(f"an index may lie outside '{name}'")
            if name not in self.positive:
                return forms.entry(name, j)
            position = j - low + 1
        return forms.prefix(name, length, position) * forms.prefix(name, length, position - 1) ** -1

    def _arith(self, op: str, left: Poly, right: Poly, place: Place) -> Poly:
        match op:
            case "+" | "-":
                return left + right if op == "+" else left - right
            case "*":
                return left * right
            case "/":
                return left * self._inverse(right)
            case "^" if right.whole_value in range(_MAX_EXPONENT + 1):
                return left ** int(right.constant)
            case "mod" if place.decides(_whole(right) - 1):
                for _ in range(_MAX_TURNS):
                    if not place.decides(_whole(left)):
                        left += right
                    elif place.decides(left - right):
                        left -= right
                    else:
                        return left
        raise Unsupported(f"a '{op}' is beyond the normal form for vectors")

    def _inverse(self, divisor: Poly) -> Poly:
        """Its sign must hold outside any fold, since an empty sum may still show the quotient."""
        if forms.is_unit(divisor):
            return divisor**-1
        for sign in (1, -1):
            size = divisor * sign
            is_known = size.is_linear and self.outermost.implies(row_for(-size).negated_row())
            if is_known or forms.shape(forms.cleared(size)) in self.divisors:
                return forms.reciprocal(size) * sign
        raise Unsigned(divisor)

    def _term(self, node: s.Fold, local: Locals, index: Poly, place: Place) -> Poly:
        return self.number(node.body, {**local, node.index: index}, place)

    def _fold(self, node: s.Fold, local: Locals, place: Place) -> Poly:
        body, (low, high) = partial(self._term, node, local), self.ends(node, local, place)
        if node.name == "reliability":
            return self._reliability(body, place.span(low, high) or Span(low, low - 1), place)
        parts = folds.segments(body, low, high, place)
        return folds.total(parts) if node.name == "sum" else folds.product(parts, place)

    def _system(self, place: Place) -> str:
        """A built-in one has a reliability at every size, once its integers are at least 1."""
        name = self.statement.system
        if name is None or name not in SYSTEMS:
            raise Unsupported("it is not known at which sizes the system is defined")
        if not all(place.decides(self.integers[x] - 1) for x in SYSTEM_PARAMETERS[name]):
            raise Unsupported("the system may be undefined")
        return name

    def _reliability(self, body: folds.Body, span: Span, place: Place) -> Poly:
        name, parts = self._system(place), systems.cut_at(self.pivots, body, span, place)
        self.rows_read.append(parts)
        if not self.by_runs:
            return systems.by_pivots(name, parts)
        require(name == "cycle-G", "only cycle-G is summed over its runs")
        return systems.by_runs(self.integers["k"], parts, span, place)

    def _equal_components(self, args: list[Poly], place: Place) -> Poly:
        """R(size), or I(i, size)."""
        require("p" in self.statement.reals, "R and I need a single p")
        p, span = forms.real("p"), Span(ONE, args[-1])
        within = [args[0] - 1, span.high - args[0]] if args[1:] else [span.high]
        if not all(map(place.decides, within)):
            raise Unsupported("a size may be negative, or a component out of range")
        if not args[1:]:
            return self._reliability(lambda *_: p, span, place)

        def fixed(state: Poly, j: Poly, there: Place) -> Poly:
            return state if there.is_zero(j - args[0]) else p

        works, fails = (
            self._reliability(partial(fixed, x), span, place) for x in (ONE, forms.ZERO)
        )
        return works - fails


def _whole(value: Poly) -> Poly:
    if not (value.is_linear and value.is_integer):
        raise Unsupported("an index is not a linear form with integer coefficients")
    return value
