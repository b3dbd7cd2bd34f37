"""A place in a cleaned formula, what its names mean, and the ways to refuse it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from itertools import islice, takewhile

from claimdb.latex import spellings as sp
from claimdb.latex.tokens import Token
from theorems import syntax as s
from theorems.errors import InputError, at_column
from theorems.render import render

ZERO, ONE, TWO = (s.Num(Fraction(value)) for value in range(3))
_LARGEST_COPY = 1_000


@dataclass(frozen=True)
class Notation:
    variables: Collection[str] = ()
    """Before a bracket, these are factors."""
    functions: Collection[str] = ()
    """Before a bracket, these are applied."""
    customary: Mapping[str, str] = field(default_factory=lambda: sp.CUSTOMARY)
    least_natural: int | None = None
    """Where the natural numbers begin, if that is settled."""
    is_guessed: bool = False
    """Whether nobody declared the variables, so that one of them may be an index."""


def call(name: str, *args: s.Expr) -> s.Expr:
    return s.Call(name, args)


def joined(op: str, parts: list[s.Expr]) -> s.Expr:
    if op not in ("and", "or"):
        return reduce(lambda left, right: s.Arith(op, left, right), parts)
    if op == "and":
        parts = [part for part in parts if part != s.Truth(True)] or [s.Truth(True)]
    return parts[0] if len(parts) == 1 else s.Logic(op, tuple(parts))


def has_property(node: s.Expr, word: str) -> s.Expr:
    if word == "prime":
        return call("is_prime", node)
    return s.Compare("=", s.Arith("mod", node, TWO), ONE if word == "odd" else ZERO)


def operands(node: s.Expr, *ops: str) -> list[s.Expr]:
    """The terms of a sum, or the factors of a product."""
    if isinstance(node, s.Arith) and node.op in ops:
        return [*operands(node.left, *ops), *operands(node.right, *ops)]
    return [node]


def is_sum(node: s.Expr) -> bool:
    return isinstance(node, s.Arith) and node.op in ("+", "-")


def may_be_fractional(node: s.Expr) -> bool:
    """Whether it could be other than whole, though its variables are whole."""
    match node:
        case s.Arith("/") | s.Call("sqrt" | "log" | "exp" | "harmonic") | s.Var("e" | "pi" | "π"):
            return True
        case s.Arith() | s.Neg() | s.If():
            return any(map(may_be_fractional, s.children(node)))
    return isinstance(node, s.Num) and node.places > 0


def free_names(node: s.Expr) -> list[str]:
    """In the order of reading."""
    if isinstance(node, s.Var):
        return [node.name]
    bound = node.indices if isinstance(node, s.Gather) else ()
    names = [x for child in s.children(node) for x in free_names(child) if x not in bound]
    if isinstance(node, s.Fold):
        inner = (name for name in free_names(node.body) if name != node.index)
        names = [*free_names(node.low), *free_names(node.high), *inner]
    return list(dict.fromkeys(names))


class Cursor(ABC):
    def __init__(self, tokens: list[Token], notation: Notation) -> None:
        self.tokens, self.notation, self.place = tokens, notation, 0
        self.bound: list[str] = []
        self.provisos: list[s.Expr] = []
        """Conditions outside which the formula says nothing."""
        self.customs: set[str] = set()
        """The customary letters that were read as such."""
        self.open_bars = 0
        self.differential = ""
        self.varying = ""
        """The variable of the derivative that this place stands under."""
        self.unsigned: set[s.Expr] = set()
        """The indices whose limits keep them from being negative."""

    @abstractmethod
    def expression(self) -> s.Expr: ...

    @abstractmethod
    def factor(self) -> s.Expr: ...

    @abstractmethod
    def term(self, index: Collection[str] = ()) -> s.Expr: ...

    @abstractmethod
    def conditions(self, are_limits: bool = False) -> list[s.Expr]: ...

    @abstractmethod
    def starts_factor(self) -> bool: ...

    def peek(self, ahead: int = 0) -> str:
        place = self.place + ahead
        return self.tokens[place].text if 0 <= place < len(self.tokens) else ""

    @property
    def column(self) -> int:
        if self.peek():
            return self.tokens[self.place].at
        return self.tokens[-1].at + 1 if self.tokens else 1

    @property
    def is_spaced(self) -> bool:
        return bool(self.peek()) and self.tokens[self.place].spaced

    def take(self) -> str:
        self.place += 1
        return self.peek(-1)

    def sees(self, *texts: str) -> bool:
        return all(self.peek(ahead) == text for ahead, text in enumerate(texts))

    def takes(self, *texts: str) -> bool:
        found = self.sees(*texts)
        self.place += found * len(texts)
        return found

    def expect(self, text: str) -> None:
        if not self.takes(text):
            raise self.unexpected() if self.peek() else self.refusal(f"a '{text}' is missing")

    def enclosed(self, opening: str = "{", closing: str = "}") -> s.Expr:
        return self.listed(opening, closing, most=1)[0]

    def listed(self, opening: str, closing: str, most: int | None = None) -> list[s.Expr]:
        self.expect(opening)
        outer, self.open_bars = self.open_bars, 0
        items = [self.expression()]
        while len(items) != most and self.takes(","):
            items.append(self.expression())
        self.expect(closing)
        self.open_bars = outer
        return items

    def outside_brackets(self) -> Iterator[str]:
        """The texts from here to the end of the innermost bracket, less those in inner ones."""
        depth = 0
        for token in self.tokens[self.place :]:
            if (depth := depth - (token.text in sp.CLOSING)) < 0:
                return
            if depth == 0:
                yield token.text
            depth += token.text in sp.OPENING

    def rest_of_side(self) -> list[str]:
        return list(takewhile(lambda x: x not in sp.ENDS_OF_A_SIDE, self.outside_brackets()))

    def is_variable(self, name: str) -> bool:
        return name in self.bound or name in self.notation.variables

    @contextmanager
    def binding(self, *names: str, is_unsigned: bool = False) -> Iterator[None]:
        outer, indices = (self.bound, self.unsigned), set(map(s.Var, names))
        self.bound = [*self.bound, *names]
        self.unsigned = self.unsigned | indices if is_unsigned else self.unsigned - indices
        yield
        self.bound, self.unsigned = outer

    def is_local(self, name: str, start: int) -> bool:
        """Whether the letter stands only between that place and this one."""
        outside = (*self.tokens[:start], *self.tokens[self.place :])
        return all(name not in (x.text.lstrip("\\"), sp.GREEK.get(x.text)) for x in outside)

    def copied(self, node: s.Expr, most: int = _LARGEST_COPY) -> s.Expr:
        """A part that stands twice, or holds one that does. Copies of copies grow fast."""
        if any(islice(s.walk(node), most, None)):
            raise self.refusal("written out, the formula would be too long")
        return node

    def end_of_bracket(self, ahead: int = 0) -> int:
        """How far ahead the innermost bracket closes that is open so far `ahead`."""
        depth = 0
        while self.peek(ahead) and (depth or self.peek(ahead) not in sp.CLOSING):
            depth += (self.peek(ahead) in sp.OPENING) - (self.peek(ahead) in sp.CLOSING)
            ahead += 1
        return ahead

    def is_one_bracket(self) -> bool:
        """Whether the braces that open here hold one pair of round brackets, and no more."""
        return self.sees("{", "(") and self.peek(self.end_of_bracket(2) + 1) == "}"

    def refusal(self, cause: str, column: int | None = None) -> InputError:
        return at_column(column or self.column, cause)

    def ambiguity(
        self, column: int, one: s.Expr | str, other: s.Expr | str, cure: str
    ) -> InputError:
        first, second = (x if isinstance(x, str) else render(x) for x in (one, other))
        return at_column(column, f"this has two readings: {first} or {second}; {cure}")

    def unexpected(self) -> InputError:
        text = self.peek()
        if not text:
            return self.refusal("the formula ends too soon")
        if text in sp.LACKING:
            return self.refusal(sp.LACKING[text])
        if text == sp.GAP:
            return self.refusal("a wide gap parts two formulas, and cannot stand here")
        if text[0] == "\\" and text not in sp.OPENING | sp.CLOSING | sp.RELATIONS:
            return self.refusal(f"{text} has no meaning in the claim language")
        if len(text) > 1 and text.isalpha():
            return self.refusal(f"the word '{text}' has no meaning here")
        return self.refusal(f"unexpected '{text}'")
