"""LaTeX as a flat run of tokens. Formulas and macros do not nest as a tree of nodes would."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream
from pylatexenc.macrospec import LatexContextDb

PARAGRAPH = r"\par"


class Token(NamedTuple):
    text: str
    """A command with its backslash, or one character."""
    at: int = 0
    """Its column in a formula, or its line in a file."""
    file: str = ""
    depth: int = 0
    """How many macros were expanded, one within another, to give it."""
    spaced: bool = False
    """Whether the author put a thin space before it."""

    def spelling(self, *texts: str) -> list["Token"]:
        """Other tokens in its place."""
        return [self._replace(text=text) for text in texts]


class Lexer:
    """Gives each token's text and offset, less comments. A reader may move `position` on."""

    def __init__(self, source: str) -> None:
        self._walker = LatexWalker(source, LatexContextDb(), tolerant_parsing=True)
        self.position = 0

    def __iter__(self) -> Iterator[tuple[str, int]]:
        state = self._walker.make_parsing_state()
        while True:
            try:
                token = self._walker.get_token(self.position, None, False, parsing_state=state)
            except LatexWalkerEndOfStream:
                return
            self.position = token.pos + token.len
            if token.pre_space:
                yield PARAGRAPH if token.pre_space.count("\n") > 1 else " ", token.pos - 1
            if token.tok == "macro":
                yield "\\" + (" " if token.arg.isspace() else token.arg), token.pos
            elif token.arg == "$$":  # it may as well end one formula and begin the next
                yield from (("$", token.pos), ("$", token.pos + 1))
            elif token.tok != "comment":
                yield PARAGRAPH if token.arg == "\n\n" else token.arg, token.pos


def tokenized(source: str) -> list[Token]:
    return [Token(text, offset + 1) for text, offset in Lexer(source)]


def written(tokens: Iterable[Token]) -> str:
    """As source, on one line."""
    pieces = [""]
    for token in tokens:
        text = " " if token.text == PARAGRAPH else token.text
        if text[:1].isalnum() and pieces[-1][:1] == "\\" and pieces[-1][-1].isalpha():
            pieces.append(" ")
        pieces.append(text)
    return re.sub(" +", " ", "".join(pieces)).strip()


def outermost(tokens: Sequence[Token]) -> Iterator[tuple[int, str]]:
    """The place and text of each token that is in no inner group or environment."""
    depth = 0
    for place, token in enumerate(tokens):
        depth -= token.text in ("}", r"\end")
        if depth == 0:
            yield place, token.text
        depth += token.text in ("{", r"\begin")


def split(tokens: Sequence[Token], *marks: str) -> list[list[Token]]:
    """At these texts, where they are outermost."""
    cuts = [-1, *(place for place, text in outermost(tokens) if text in marks), len(tokens)]
    return [list(tokens[start + 1 : end]) for start, end in pairwise(cuts)]


class Pile:
    """Tokens still to be read, and the ways in which TeX takes arguments from them."""

    def __init__(self, tokens: Sequence[Token] = ()) -> None:
        self.waiting = list(reversed(tokens))

    def put_back(self, tokens: Sequence[Token]) -> None:
        self.waiting.extend(reversed(tokens))

    def upcoming(self) -> str:
        """The next text but for spaces, which stay; empty at the end."""
        return next((x.text for x in reversed(self.waiting) if x.text != " "), "")

    def skip_spaces(self) -> None:
        while self.waiting and self.waiting[-1].text == " ":
            self.waiting.pop()

    def takes(self, text: str) -> bool:
        if self.upcoming() != text:
            return False
        self.skip_spaces()
        self.waiting.pop()
        return True

    def until(self, *closing: str) -> list[Token]:
        """Up to these texts in a row outside braces, which are dropped; or else all."""
        taken: list[Token] = []
        depth, size = 0, len(closing)
        while self.waiting:
            taken.append(token := self.waiting.pop())
            ends = depth <= 0 and token.text == closing[-1]
            if ends and tuple(x.text for x in taken[-size:]) == closing:
                return taken[:-size]
            depth += (token.text == "{") - (token.text == "}")
        return taken

    def argument(self) -> list[Token]:
        if self.takes("{"):
            return self.until("}")
        self.skip_spaces()
        return [self.waiting.pop()] if self.upcoming() not in ("", "}") else []

    def option(self) -> list[Token] | None:
        return self.until("]") if self.takes("[") else None

    def name(self) -> str:
        return written(self.argument())
