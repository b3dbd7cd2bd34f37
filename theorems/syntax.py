"""The syntax tree that every engine and the typesetter share.

The parser writes every name as a `Var` and every application as a `Call`. `theorems.resolve`
then sorts them into the other kinds and checks their types, so an engine meets no unknown name.
`theorems.lowering` writes out each `Derivative`, and most of the `Gather`s, in plainer terms.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import is_not
from typing import Any, ClassVar


@dataclass(frozen=True)
class Expr:
    column: int = field(default=0, compare=False, repr=False, kw_only=True)
    written: "Expr | None" = field(default=None, compare=False, repr=False, kw_only=True)
    """What the author wrote, if this node stands in for that. It is for showing and hashing."""
    child_fields: ClassVar[tuple[str, ...]] = ()


@dataclass(frozen=True)
class Num(Expr):
    """A non-negative literal, with the decimal places to which it was written."""

    value: Fraction
    places: int = 0


@dataclass(frozen=True)
class Truth(Expr):
    value: bool


@dataclass(frozen=True)
class Var(Expr):
    """One of the claim's own variables, also inside a definition."""

    name: str


@dataclass(frozen=True)
class Infinity(Expr):
    """It stands only at the upper end of a `Fold`, or negated at either end."""


@dataclass(frozen=True)
class Local(Expr):
    """A definition's parameter, or the index of a fold."""

    name: str


@dataclass(frozen=True)
class Element(Expr):
    """`p[i]`: one real of a vector; undefined outside the vector's range."""

    name: str
    index: Expr
    child_fields = ("index",)


@dataclass(frozen=True)
class Neg(Expr):
    operand: Expr
    child_fields = ("operand",)


@dataclass(frozen=True)
class Arith(Expr):
    """`op` is one of + - * / ^ mod."""

    op: str
    left: Expr
    right: Expr
    child_fields = ("left", "right")


@dataclass(frozen=True)
class Compare(Expr):
    """`op` is one of < <= = != >= >. A chain is the `and` of its links."""

    op: str
    left: Expr
    right: Expr
    child_fields = ("left", "right")


@dataclass(frozen=True)
class Digits(Expr):
    """`value ~ 0.123`: the value, rounded or cut off after the last digit, is the decimal."""

    value: Expr
    printed: Expr
    child_fields = ("value", "printed")

    @property
    def meaning(self) -> Expr:
        """The same condition as plain comparisons."""
        value, printed = self.value, self.printed
        if isinstance(printed, Neg):
            value, printed = Neg(value), printed.operand
        assert isinstance(printed, Num)
        unit = Fraction(1, 10**printed.places)
        error = Arith("-", value, printed)
        return Logic(
            "and", (Compare("<=", Neg(Num(unit / 2)), error), Compare("<", error, Num(unit)))
        )


@dataclass(frozen=True)
class Not(Expr):
    operand: Expr
    child_fields = ("operand",)


@dataclass(frozen=True)
class Logic(Expr):
    """`and` and `or` over any number of operands; `implies` and `iff` over two."""

    op: str
    operands: tuple[Expr, ...]
    child_fields = ("operands",)


@dataclass(frozen=True)
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr
    child_fields = ("condition", "then", "otherwise")


@dataclass(frozen=True)
class Fold(Expr):
    """`name(body for index in low..high)`. The index is an integer, but in an `integral`."""

    name: str
    body: Expr
    index: str
    low: Expr
    high: Expr
    child_fields = ("body", "low", "high")

    @property
    def is_limit(self) -> bool:
        """Whether it has other than finitely many terms."""
        return self.name == "integral" or is_infinite(self.low) or is_infinite(self.high)


@dataclass(frozen=True)
class Range(Expr):
    """`kind` is "span" with two ends, "list" with its members, or "divisors" with one number."""

    kind: str
    args: tuple[Expr, ...]
    child_fields = ("args",)


@dataclass(frozen=True)
class Gather(Expr):
    """`name(body for i in r for j in t ... if condition)`. Later ranges may read earlier indices.

    An engine meets one only with finite ranges, and only as a sum, prod, all, any, min or max.
    """

    name: str
    body: Expr
    indices: tuple[str, ...]
    ranges: tuple[Range, ...]
    condition: Expr = Truth(True)
    child_fields = ("body", "ranges", "condition")


@dataclass(frozen=True)
class Derivative(Expr):
    body: Expr
    variable: Expr
    child_fields = ("body", "variable")


@dataclass(frozen=True)
class Coefficient(Expr):
    """That of `variable ^ power` in a formal series."""

    body: Expr
    variable: Expr
    power: Expr
    child_fields = ("body", "variable", "power")


@dataclass(frozen=True)
class Application(Expr):
    name: str
    args: tuple[Expr, ...]
    child_fields = ("args",)


@dataclass(frozen=True)
class Builtin(Application):
    """floor, gcd and the like. The constants are those with no arguments."""


@dataclass(frozen=True)
class SystemCall(Application):
    """R, I and the like. A size that was left out is filled in as `n`."""


@dataclass(frozen=True)
class Call(Application):
    """A use of a definition. `q` is one, with no arguments."""


@dataclass(frozen=True)
class Definition:
    name: str
    parameters: tuple[str, ...]
    body: Expr

    @property
    def is_derived(self) -> bool:
        """Whether `theorems.derivatives` made it. No file can spell such a name."""
        return "'" in self.name


def is_infinite(end: Expr) -> bool:
    return isinstance(end.operand if isinstance(end, Neg) else end, Infinity)


def children(node: Expr) -> Iterator[Expr]:
    found: list[Expr] = []
    for name in node.child_fields:
        child = getattr(node, name)
        if type(child) is tuple:
            found += child
        else:
            found.append(child)
    return iter(found)


def map_children(node: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """The node with each child changed; the very same node when none does change."""
    changed: dict[str, Any] = {}
    for name in node.child_fields:
        child = getattr(node, name)
        if isinstance(child, tuple):
            children = tuple(map(change, child))
            if any(map(is_not, children, child)):
                changed[name] = children
        elif (new := change(child)) is not child:
            changed[name] = new
    return replace(node, written=None, **changed) if changed else node


def walk(node: Expr, definitions: Mapping[str, Definition] | None = None) -> Iterator[Expr]:
    """Every node of a tree and, when `definitions` is given, of those that it calls."""
    pending, entered = [node], set()
    while pending:
        node = pending.pop()
        yield node
        if node.child_fields:
            pending += children(node)
        if definitions and isinstance(node, Call) and node.name not in entered:
            entered.add(node.name)
            pending.append(definitions[node.name].body)


def locals_in(node: Expr) -> set[str]:
    """Every local name that a tree reads or binds."""
    names: set[str] = set()
    for part in walk(node):
        match part:
            case Local(name) | Fold(_, _, name):
                names.add(name)
            case Gather(_, _, indices):
                names.update(indices)
    return names


def substitute(node: Expr, values: Mapping[str, Expr]) -> Expr:
    """With each free `Local` replaced. An index that would capture a value's name is renamed."""
    if node.written:
        plain = substitute(replace(node, written=None), values)
        return replace(plain, written=substitute(node.written, values))
    if isinstance(node, Local):
        return values.get(node.name, node)
    if not isinstance(node, Fold | Gather):
        return map_children(node, lambda child: substitute(child, values))
    read = frozenset().union(*map(locals_in, values.values()))
    taken, inner = {*read, *locals_in(node)}, dict(values)

    def bound(index: str) -> str:
        name = index
        while index in read and name in taken:
            name += "_"
        taken.add(name)
        inner[index] = Local(name)
        return name

    if isinstance(node, Fold):
        low, high = substitute(node.low, values), substitute(node.high, values)
        index = bound(node.index)
        return Fold(node.name, substitute(node.body, inner), index, low, high)
    ranges, indices = [], []
    for index, each in zip(node.indices, node.ranges, strict=True):
        ranges.append(Range(each.kind, tuple(substitute(x, inner) for x in each.args)))
        indices.append(bound(index))
    body, condition = substitute(node.body, inner), substitute(node.condition, inner)
    return Gather(node.name, body, tuple(indices), tuple(ranges), condition)


def conjuncts(node: Expr) -> list[Expr]:
    if isinstance(node, Logic) and node.op == "and":
        return [part for operand in node.operands for part in conjuncts(operand)]
    return [node]


NEGATED = {"<": ">=", "<=": ">", "=": "!=", "!=": "=", ">=": "<", ">": "<="}
MIRRORED = {"<": ">", "<=": ">=", "=": "=", "!=": "!=", ">=": "<=", ">": "<"}


def fails_only_by_iff(node: Expr) -> bool:
    """Whether the condition can be false only where the two sides of an `iff` disagree."""
    match node:
        case Logic("iff", _):
            return True
        case Logic("and", parts):
            return all(map(fails_only_by_iff, parts))
        case Logic("implies", (_, inner)) | Fold("all", inner):
            return fails_only_by_iff(inner)
    return False
