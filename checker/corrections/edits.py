"""The small changes to a formula's statement, each with a cost that says how much it alters."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from checker.provers.domain import literal
from theorems import syntax as s
from theorems.parser import parse
from theorems.records import Formula
from theorems.render import render
from theorems.results import Result, Sides
from theorems.statement import Statement

_WEAKER = 1.0
_INDEX = _SIGN = _LETTER = 1.5
_CONSTANT, _FACTOR = 1.8, 2.0
_TERM = _RELATION = 2.2
_EVERYWHERE, _PER_CHARACTER = 0.1, 0.002
_DIVIDING = 0.01
"""So that a factor on one side comes before a divisor on the other."""
_LOOSENING = 1.0
"""More for a change to a term of an inequality, since most of those that hold just say less."""

_LONGEST_SHOWN, _LONGEST_FACTOR = 40, 7
_WEAK = {"<": "<=", ">": ">="}
_OTHER_OPERATOR = {"+": "-", "-": "+", "*": "/", "/": "*"}
_OTHER_FUNCTION = {"floor": "ceil", "ceil": "floor", "min": "max", "max": "min"}
_ZERO, _ONE, _TWO = (literal(x) for x in range(3))


@dataclass(frozen=True)
class Edit:
    cost: float
    words: tuple[str, ...]
    formula: Formula
    is_misprint: bool = False
    """Otherwise it concerns only the edge of the claim."""
    needs_a_proof: bool = False
    """Whether it could well hold on a search just because that ends."""


@dataclass(frozen=True)
class _Place:
    node: s.Expr
    parents: tuple[s.Expr, ...] = ()
    """The nearest comes first."""

    @property
    def is_in_index(self) -> bool:
        return any(map(_is_index, (self.node, *self.parents), self.parents))


def _places(place: _Place) -> Iterator[_Place]:
    yield place
    for child in s.children(place.node):
        yield from _places(_Place(child, (place.node, *place.parents)))


def with_node(tree: s.Expr, old: s.Expr, new: s.Expr, everywhere: bool = False) -> s.Expr:
    """A place is known by its column, since `a < b < c` holds b twice."""
    if (everywhere or tree.column == old.column) and tree == old:
        return new
    return s.map_children(tree, lambda child: with_node(child, old, new, everywhere))


def instead(new: s.Expr, old: s.Expr) -> str:
    is_long = len(render(old)) > _LONGEST_SHOWN
    if is_long and isinstance(old, s.Compare) and isinstance(new, s.Compare) and new.op != old.op:
        return f"{new.op} in place of {old.op}"
    return f"{render(new)} in place of {render(old)}"


def shifted(node: s.Expr, by: int) -> s.Expr:
    """`n - 1` and 1 give `n`."""
    match node:
        case s.Num(value, 0):
            return literal(value + by)
        case s.Neg(s.Num(value, 0)):
            return literal(by - value)
        case s.Arith("+" | "-" as op, left, s.Num(value, 0)) if value.denominator == 1:
            node, by = left, by + int(value if op == "+" else -value)
    return s.Arith("+" if by > 0 else "-", node, literal(abs(by))) if by else node


def of_the_statement(formula: Formula, statement: Statement, result: Result) -> Iterator[Edit]:
    tree = parse(formula.statement)
    length = len(render(tree))
    columns: dict[tuple[s.Expr, s.Expr], set[int]] = defaultdict(set)

    def edit(cost: float, words: str, new: s.Expr) -> Edit:
        changed, is_misprint = replace(formula, statement=render(new)), cost > _WEAKER + _EVERYWHERE
        growth = (len(changed.statement) - length) * is_misprint
        return Edit(cost + _PER_CHARACTER * max(growth, 0), (words,), changed, is_misprint)

    for place in _places(_Place(tree)):
        old, shown = place.node, _context(place)
        for cost, new in (*_changes(place, statement), *_from_the_witness(place, result.sides)):
            yield edit(cost, instead(with_node(shown, old, new), shown), with_node(tree, old, new))
            columns[old, new].add(old.column)
            # Another value for a variable throughout would only be a special case.
            if len(columns[old, new]) == 2 and not isinstance(old, s.Var):
                words = f"{instead(new, old)} throughout"
                yield edit(cost + _EVERYWHERE, words, with_node(tree, old, new, everywhere=True))
    yield edit(_WEAKER + _EVERYWHERE, "each strict inequality made weak", _weak(tree))


def _weak(node: s.Expr) -> s.Expr:
    if isinstance(node, s.Compare):
        return replace(node, op=_WEAK.get(node.op, node.op))
    return s.map_children(node, _weak)


def _context(place: _Place) -> s.Expr:
    """Enough around a node to tell a reader where it is."""
    shown = place.node
    for parent in place.parents:
        if isinstance(parent, s.Fold) and shown is not parent.body:
            return s.Range("span", (parent.low, parent.high))
        if isinstance(parent, s.Logic) or len(render(parent)) > _LONGEST_SHOWN:
            break
        if isinstance(parent, s.Compare) and len(render(parent)) > _LONGEST_SHOWN // 2:
            break
        shown = parent
        if isinstance(parent, s.Application | s.Element | s.Range):
            break
    return shown


def _is_sum(node: s.Expr) -> bool:
    return isinstance(node, s.Arith) and node.op in "+-"


def _is_product(node: s.Expr) -> bool:
    return isinstance(node, s.Arith) and node.op in "*/"


def _changes(place: _Place, statement: Statement) -> Iterator[tuple[float, s.Expr]]:
    node, parent = place.node, next(iter(place.parents), None)
    match node:
        case s.Compare(op):
            if op in _WEAK:
                yield _WEAKER, replace(node, op=_WEAK[op])
            if s.MIRRORED[op] != op:
                yield _SIGN, replace(node, op=s.MIRRORED[op])
            if op != "=":
                yield _RELATION, replace(node, op="=")
            return
        case s.Logic("iff", (first, second)):
            yield _RELATION, s.Logic("implies", (first, second))
            yield _RELATION, s.Logic("implies", (second, first))
    relation = next((x for x in place.parents if isinstance(x, s.Compare | s.Digits)), None)
    is_inequality = isinstance(relation, s.Compare) and relation.op != "="
    if isinstance(node, s.Logic | s.Not | s.Range | s.Digits | s.Truth) or parent is None:
        return
    if isinstance(parent, s.Digits) and node is parent.printed:
        return
    if is_inequality and parent is relation and node == _ZERO:
        return  # a sign is all that it claims
    if _is_index(node, parent):
        yield from ((_INDEX, shifted(node, by)) for by in (-1, 1))
    extra = _LOOSENING * (is_inequality and not place.is_in_index)
    yield from ((cost + extra, new) for cost, new in _in_place(place, statement))
    if place.is_in_index or node == _ZERO or (_is_sum(node) and _is_sum(parent)):
        return
    if _is_side(node, parent) or (_is_sum(parent) and not is_inequality):
        yield from ((cost + extra, new) for cost, new in _with_a_factor(place, statement))
        yield from () if is_inequality else _with_a_sign(place, statement)


def _is_side(node: s.Expr, parent: s.Expr) -> bool:
    is_body = isinstance(parent, s.Fold | s.Gather) and parent.name == "sum"
    return is_body or isinstance(parent, s.Compare | s.Builtin)


def _is_index(node: s.Expr, parent: s.Expr) -> bool:
    match parent:
        case s.Arith("^", _, exponent):
            return node is exponent
        case s.Fold():
            return node is not parent.body
    return isinstance(parent, s.Call | s.Element | s.Range)


def _in_place(place: _Place, statement: Statement) -> Iterator[tuple[float, s.Expr]]:
    """A sign, a letter or a constant for another, or a factor or a term less."""
    match node := place.node:
        case s.Num(value, 0):
            least = int(not isinstance(place.parents[0], s.Compare))
            is_offset = place.is_in_index and _is_sum(place.parents[0])
            digits = () if is_offset or isinstance(place.parents[0], s.Fold) else range(10)
            for x in sorted({*digits, value - 1, value + 1} - {value}):
                if x >= least:
                    yield _INDEX if abs(x - value) == 1 else _CONSTANT, literal(x)
            yield from ((_LETTER, x) for x in _letters(place, statement))
        case s.Var():
            yield from ((_LETTER, x) for x in _letters(place, statement) if x != node)
            yield from ((_CONSTANT, x) for x in (_ONE, _TWO))
            if node.name in statement.integers and _is_product(place.parents[0]):
                yield from ((_CONSTANT, shifted(node, by)) for by in (-1, 1))
        case s.Element(name) if statement.system and name in "pq":
            yield _LETTER, replace(node, name="pq".replace(name, ""))
        case s.Neg(operand):
            yield _SIGN, operand
        case s.Call(name) if name in _OTHER_FUNCTION:
            yield _LETTER, replace(node, name=_OTHER_FUNCTION[name])
        case s.Arith(op, left, right):
            if op in _OTHER_OPERATOR:
                yield _SIGN if op in "+-" else _FACTOR, replace(node, op=_OTHER_OPERATOR[op])
            kept = (left, right) if op in "*+" else (left,)
            yield from ((_TERM if op in "+-" else _FACTOR, x) for x in kept)
            if op == "-":
                yield _CONSTANT, s.Arith(op, right, left)


def _with_a_factor(place: _Place, statement: Statement) -> Iterator[tuple[float, s.Expr]]:
    for factor in (_TWO, *_letters(place, statement)):
        yield _FACTOR, _times(factor, place.node)
        yield _FACTOR + _DIVIDING, s.Arith("/", place.node, factor)


def _with_a_sign(place: _Place, statement: Statement) -> Iterator[tuple[float, s.Expr]]:
    """A sign that a term or a side may have lost, or a side's last 1."""
    node, parent = place.node, place.parents[0]
    if not (isinstance(node, s.Neg) or (_is_sum(parent) and node is not next(s.children(parent)))):
        yield _SIGN, s.Neg(node)
    if isinstance(parent, s.Compare):
        yield from ((_CONSTANT, shifted(node, by)) for by in (-1, 1))
    for letter in _letters(place, statement):
        if render(letter) not in (*statement.reals, *statement.series, "q"):
            yield _RELATION, _times(s.Arith("^", s.Neg(_ONE), letter), node)


def _times(factor: s.Expr, node: s.Expr) -> s.Expr:
    if isinstance(node, s.Arith) and _is_product(node):
        return s.Arith(node.op, _times(factor, node.left), node.right)
    return s.Arith("*", factor, node)


def _letters(place: _Place, statement: Statement) -> list[s.Expr]:
    """Those that could stand here, and that would not cancel against a neighbour."""
    node, names = place.node, list(statement.integers)
    for child, parent in zip((node, *place.parents), place.parents, strict=False):
        if isinstance(parent, s.Fold | s.Gather) and child is parent.body:
            names += [parent.index] if isinstance(parent, s.Fold) else parent.indices
    if not place.is_in_index or render(node) in statement.reals:
        names += (*statement.reals, *statement.series, *["q"] * ("q" in statement.definitions))
    beside: list[s.Expr] = []
    for parent in place.parents if isinstance(node, s.Var | s.Num) else ():
        if not _is_sum(parent):
            break
        beside = list(s.walk(parent))
    return [s.Var(x) for x in dict.fromkeys(names) if s.Var(x) not in beside]


def _from_the_witness(place: _Place, sides: Sides | None) -> Iterator[tuple[float, s.Expr]]:
    """For a side of an equation, the constant or the constant factor that would do there."""
    node, parent = place.node, next(iter(place.parents), None)
    texts = (sides.left, sides.right) if sides else ()
    number = node.operand if isinstance(node, s.Neg) else node
    with suppress(ValueError, ZeroDivisionError):  # a side need not be a fraction
        if isinstance(parent, s.Digits) and isinstance(number, s.Num):
            for value in (Fraction(text.replace("...", "")) for text in texts):
                digits = s.Num(abs(round(value, number.places)), number.places)
                yield _INDEX, digits if value >= 0 else s.Neg(digits)
        if not (isinstance(parent, s.Compare) and parent.op == "=" and texts):
            return
        own, other = map(Fraction, texts if node is parent.left else texts[::-1])
        if isinstance(number, s.Num) and len(str(other)) <= _LONGEST_SHOWN:
            yield _CONSTANT, literal(other)
        elif other not in (0, -own) and len(str(ratio := other / own)) <= _LONGEST_FACTOR:
            scaled = node if ratio.numerator == 1 else _times(literal(ratio.numerator), node)
            over = s.Arith("/", scaled, literal(ratio.denominator))
            yield _FACTOR, scaled if ratio.denominator == 1 else over
