"""Regular expressions over the states of a line: 1 for a component that works, and 0 for not."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from theorems.errors import InputError, at_column
from theorems.limits import MAX_PATTERN_LENGTH, MAX_PATTERN_NESTING

if TYPE_CHECKING:
    from theorems.statement import Statement

Count: TypeAlias = "int | Statement"
"""A number, or else the right side of that statement's body."""

_SYMBOLS = "01.^$"
_REPEATS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_ALLOWED = "a pattern has 0 1 . ^ $ ( | ) * + ? and counts such as {k}, {k,} or {1,k}"


@dataclass(frozen=True)
class Row:
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Either:
    options: tuple["Pattern", ...]


@dataclass(frozen=True)
class Repeat:
    body: "Pattern"
    least: Count
    most: "Count | None"


Pattern: TypeAlias = str | Row | Either | Repeat
"""A text is one symbol: a state, `.` for either, or `^` or `$` for an end of the line."""


def parse_pattern(text: str, count: Callable[[str], Count]) -> Pattern:
    if len(text) > MAX_PATTERN_LENGTH:
        raise InputError(f"a pattern may have at most {MAX_PATTERN_LENGTH:,} characters")
    parser = _Parser(text, count)
    pattern = parser.either(0)
    if parser.peek():
        raise parser.error("this ')' closes nothing")
    return pattern


class _Parser:
    def __init__(self, text: str, count: Callable[[str], Count]) -> None:
        self._text, self._count, self._at = text, count, 0

    def error(self, cause: str) -> InputError:
        return at_column(self._at + 1, cause)

    def peek(self) -> str:
        while self._text[self._at : self._at + 1].isspace():
            self._at += 1
        return self._text[self._at : self._at + 1]

    def either(self, depth: int) -> Pattern:
        if depth > MAX_PATTERN_NESTING:
            raise self.error(f"a pattern may nest at most {MAX_PATTERN_NESTING} deep")
        options = [self._row(depth)]
        while self.peek() == "|":
            self._at += 1
            options.append(self._row(depth))
        return Either(tuple(options))

    def _row(self, depth: int) -> Pattern:
        parts = []
        while self.peek() not in ("", "|", ")"):
            parts.append(self._repeated(self._atom(depth)))
        if not parts:  # it would be found in every line, which nobody means
            raise self.error("expected 0, 1, '.' or '(' here")
        return Row(tuple(parts))

    def _atom(self, depth: int) -> Pattern:
        symbol, start = self.peek(), self._at
        if symbol in "*+?{":
            raise self.error(f"'{symbol}' has nothing to repeat; put a repeated part in brackets")
        if symbol not in f"({_SYMBOLS}":
            raise self.error(f"'{symbol}' is unknown; {_ALLOWED}")
        self._at += 1
        if symbol != "(":
            return symbol
        inner = self.either(depth + 1)
        if self.peek() != ")":
            raise at_column(start + 1, "this '(' is never closed")
        self._at += 1
        return inner

    def _repeated(self, body: Pattern) -> Pattern:
        if (symbol := self.peek()) in _REPEATS:
            self._at += 1
            return Repeat(body, *_REPEATS[symbol])
        if symbol != "{":
            return body
        if (end := self._text.find("}", self._at)) < 0:
            raise self.error("this '{' is never closed")
        try:
            repeat = Repeat(body, *self._counts(self._text[self._at + 1 : end]))
        except InputError as error:
            raise self.error(f"in this count, {error.problems[0].cause}") from None
        self._at = end + 1
        return repeat

    def _counts(self, text: str) -> tuple[Count, "Count | None"]:
        for at, character in enumerate(text):
            least, most = text[:at].strip(), text[at + 1 :].strip()
            if character == "," and least.count("(") == least.count(")"):
                return self._count(least) if least else 0, self._count(most) if most else None
        return (self._count(text),) * 2
