"""Changes that hold because they no longer say anything."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from checker.corrections.conditions import STRICT
from checker.corrections.edits import with_node
from checker.corrections.points import Judge, Point
from theorems import syntax as s
from theorems.admission import conditions_of
from theorems.formal import free_locals
from theorems.functions import BUILTINS, Sort
from theorems.statement import Statement

Product = frozenset[tuple[Hashable, int]]
Sum = dict[Product, Fraction]

_CONSTANT: Product = frozenset()
_LARGEST_IN_A_POWER = 100
_NEXT_TO_NOTHING = 0.03
_ZERO = s.Num(Fraction(0))
# A part is reached just if the statement fails with one of these in its place.
_UNDEFINED = s.Arith("/", _ZERO, _ZERO)
_NO_TRUTH = s.Compare("=", _UNDEFINED, _ZERO)


def _one_term(term: Product, coefficient: Fraction) -> Sum:
    """A bracket that stands alone is opened."""
    match [*term]:
        case [(frozenset() as bracket, 1)] if coefficient == 1:
            return dict(bracket)
    return {term: coefficient}


class _Collected:
    """Like terms collected, and a variable that `given` fixes written out. No bracket is
    multiplied out, since an identity that needs that is worth stating."""

    def __init__(self, statement: Statement) -> None:
        self._fixed: dict[s.Expr, s.Expr] = {}
        for x in conditions_of(statement.given):
            match x:
                case s.Compare("=", s.Var() as name, value):
                    if {name, *self._fixed}.isdisjoint(s.walk(value)):
                        self._fixed[name] = value

    def sum(self, node: s.Expr) -> Sum:
        match node := self._fixed.get(node, node):
            case s.Num(value):
                return {_CONSTANT: value} if value else {}
            case s.Neg(operand):
                return {term: -x for term, x in self.sum(operand).items()}
            case s.Arith("+" | "-" as op, left, right):
                total = self.sum(left)
                for term, x in self.sum(right).items():
                    total[term] = total.get(term, 0) + (x if op == "+" else -x)
                return {term: x for term, x in total.items() if x}
            case s.Arith("*" | "/" as op, left, right):
                (first, a), (second, b) = self._product(left), self._product(right)
                if a and b:
                    powers = Counter(dict(first))
                    (powers.update if op == "*" else powers.subtract)(dict(second))
                    term = frozenset(x for x in powers.items() if x[1])
                    return _one_term(term, a * b if op == "*" else a / b)
                return {}
            case s.Arith("^", base, exponent):
                (term, x), power = self._product(base), self.sum(exponent)
                if not power or (not term and x == 1):
                    return {_CONSTANT: Fraction(1)}
                times = power.pop(_CONSTANT, Fraction(0))
                is_small = (
                    max(abs(int(times)), abs(x.numerator), x.denominator) <= _LARGEST_IN_A_POWER
                )
                if x and is_small and times.denominator == 1 and not power:
                    raised = frozenset((atom, own * int(times)) for atom, own in term)
                    return _one_term(raised, x ** int(times))
        parts = tuple(frozenset(self.sum(child).items()) for child in s.children(node))
        return {frozenset([((s.map_children(node, lambda _: _ZERO), parts), 1)]): Fraction(1)}

    def _product(self, node: s.Expr) -> tuple[Product, Fraction]:
        terms = self.sum(node)
        if len(terms) > 1:
            return frozenset([(frozenset(terms.items()), 1)]), Fraction(1)
        return next(iter(terms.items()), (_CONSTANT, Fraction(0)))

    def difference(self, node: s.Compare) -> Sum:
        """With the greater side first, and up to a constant term and a positive factor."""
        sides = (node.right, node.left) if node.op[0] == "<" else (node.left, node.right)
        terms = {term: x for term, x in self.sum(s.Arith("-", *sides)).items() if term}
        return {term: x / max(map(abs, terms.values())) for term, x in terms.items()}


def gist(statement: Statement) -> Hashable:
    """The same for two statements that differ only in the order or the spelling of terms."""
    return statement.given, frozenset(_Collected(statement).sum(statement.body).items())


def says_less(changed: Statement, printed: Statement) -> bool:
    """Whether it has lost its variables, or all its assertions are empty, or a new one is."""
    if _free_in_body(printed) and not _free_in_body(changed):
        return True
    # Sides that were printed alike may still say where a quotient has a value.
    is_edited = changed.body != printed.body
    empty = _empty_parts(changed, is_edited)
    is_all_empty = all(x in empty for x in s.walk(changed.body) if _is_assertion(x))
    return bool(empty) and (is_all_empty or not empty <= _empty_parts(printed, is_edited))


def _free_in_body(statement: Statement) -> frozenset[str]:
    pins = (x for x in conditions_of(statement.given) if isinstance(x, s.Compare) and x.op == "=")
    pinned = {x.left.name for x in pins if isinstance(x.left, s.Var) and isinstance(x.right, s.Num)}
    return statement.variables_in(statement.body) - pinned


def _is_assertion(node: s.Expr) -> bool:
    if isinstance(node, s.Builtin):
        return BUILTINS[node.name].result is Sort.TRUTH
    return isinstance(node, s.Compare | s.Digits)


def _empty_parts(statement: Statement, with_like_sides: bool) -> set[s.Expr]:
    """Assertions that have like sides, read no variable or repeat a hypothesis, and ranges that
    have at most one member."""
    collected, supposed = _Collected(statement), list[s.Expr]()
    for node in s.walk(statement.body):
        if isinstance(node, s.Logic) and node.op in ("implies", "iff"):
            supposed += s.conjuncts(node.operands[0])
    is_closed = not statement.variables_in(s.Logic("and", (statement.body, *statement.given)))

    def varies(node: s.Expr) -> bool:
        return bool(statement.variables_in(node) or free_locals(node))

    def is_empty(node: s.Expr) -> bool:
        others = [*conditions_of(statement.given), *(x for x in supposed if x is not node)]
        parts = [collected.sum(x) for x in s.children(node)]
        if is_closed and not free_locals(node):
            return len(parts) > 1 and len({*s.children(node)}) < len(parts)
        if not varies(node):
            return True
        match node:
            case s.Compare():
                stated = (collected.difference(x) for x in others if isinstance(x, s.Compare))
                return own in stated if (own := collected.difference(node)) else with_like_sides
            case s.Builtin("congruent" | "divides" as name):
                modulus = parts[-1] if name == "congruent" else parts[0]
                if parts[0] == parts[1] or modulus in ({_CONSTANT: 1}, {_CONSTANT: -1}):
                    return True
                if name == "congruent" and not any(map(varies, node.args[:2])):
                    return True
        return node in others or all(part.keys() <= {_CONSTANT} for part in parts)

    def is_short(span: s.Expr) -> bool:
        length = collected.sum(s.Arith("-", *reversed([*s.children(span)])))
        return all(term == _CONSTANT and x < 0 for term, x in length.items())

    nodes = [*s.walk(statement.body)]
    spans = (s.Range("span", (x.low, x.high)) for x in nodes if isinstance(x, s.Fold))
    return {*filter(is_short, spans), *(x for x in nodes if _is_assertion(x) and is_empty(x))}


def idle_parts(statement: Statement, points: Sequence[Point]) -> int:
    """How many parts of the conclusion are reached, or say more than 0 = 0, almost nowhere."""

    def often_fails(part: s.Expr, stand_in: s.Expr) -> bool:
        body = with_node(statement.body, part, stand_in)
        failing = filter(Judge(replace(statement, body=body)).fails, points)
        return next(islice(failing, int(_NEXT_TO_NOTHING * len(points)), None), None) is not None

    def is_idle(part: s.Expr) -> bool:
        match part:
            case s.Fold("sum" | "prod") | s.Gather("sum" | "prod"):
                is_limit = isinstance(part, s.Fold) and part.is_limit
                return not (is_limit or often_fails(part, replace(part, body=_UNDEFINED)))
            case s.Compare(_, left, right) if _ZERO not in (left, right) and is_general:
                both = tuple(s.Compare("=", side, _ZERO) for side in (left, right))
                trap = s.If(s.Logic("and", both), part, _NO_TRUTH)
                return not often_fails(part, trap)
        return _is_assertion(part) and not often_fails(part, _NO_TRUTH)

    is_general = len(points) > 1 or bool(statement.reals)
    return sum(map(is_idle, s.walk(statement.body)))


def pins_a_real(statement: Statement, point: Point) -> bool:
    """Whether nothing is left once the ends of the reals' ranges are taken away."""

    def opened(x: s.Expr) -> s.Expr:
        if isinstance(x, s.Compare) and statement.variables_in(x).intersection(statement.reals):
            return replace(x, op=STRICT.get(x.op, x.op))
        return x

    given = tuple(map(opened, conditions_of(statement.given)))
    return not Judge(replace(statement, given=given, body=s.Truth(True))).admits(point)
