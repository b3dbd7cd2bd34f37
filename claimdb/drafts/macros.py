"""The author's macros: how each is defined, and what it gives."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from claimdb.latex.spellings import words
from claimdb.latex.tokens import Pile, Token, tokenized, written

AS_IT_WAS = -1
r"""The depth of a token that `\let` copied: later definitions of its name do not reach it."""

_PROGRAMMING = words(
    r"""\expandafter \csname \futurelet \catcode \afterassignment \loop \noexpand \if \ifx \ifnum
    \ifcase"""
)
_COUNTING = re.compile(r"\\begin\{(equation|align|gather|multline|eqnarray|th|lem|prop|cor)\w*\}")


@dataclass(frozen=True)
class Macro:
    body: tuple[Token, ...] | None
    """None if only TeX could tell what it gives."""
    endings: tuple[tuple[str, ...], ...] = ()
    """What ends each argument; nothing, for one in braces."""
    default: tuple[Token, ...] | None = None
    """That of the first argument, if it is optional."""
    opening: tuple[str, ...] = ()
    is_delimiter: bool = False
    """A star or a size may follow its name."""
    may_count: bool = False
    """Though it is not expanded, it is seen to hold a statement or an equation."""

    def applied(self, call: Token, pile: Pile) -> list[Token]:
        """What it gives for the arguments on the pile. Its own tokens take the call's place."""
        if self.is_delimiter and not pile.takes("*"):
            pile.option()
        for text in self.opening:
            pile.takes(text)
        arguments: list[list[Token]] = []
        if self.default is not None:
            option = pile.option()
            arguments.append(_at(call, self.default) if option is None else option)
        for ending in self.endings[len(arguments) :]:
            arguments.append(pile.until(*ending) if ending else pile.argument())
        given: list[Token] = []
        body = iter(_at(call, self.body or ()))
        for token in body:
            following = next(body, token) if token.text == "#" else token
            if following is not token and following.text in "123456789"[: len(arguments)]:
                given += arguments[int(following.text) - 1]
            else:
                given.append(following)
        return given


_EMPTY = Macro(())


def _at(call: Token, tokens: tuple[Token, ...]) -> list[Token]:
    depth = max(call.depth, 0) + 1
    return [
        Token(x.text, call.at, call.file, AS_IT_WAS if x.depth == AS_IT_WAS else depth)
        for x in tokens
    ]


def plain(source: str) -> Macro:
    return Macro(tuple(tokenized(source)))


def _simple(body: list[Token], macro: Macro = _EMPTY) -> Macro:
    """The macro with this body, unless that is a program."""
    if any(x.text in _PROGRAMMING or ("@" in x.text[1:] and x.text != r"\@") for x in body):
        return Macro(None, may_count=bool(_COUNTING.search(written(body))))
    return replace(macro, body=tuple(body))


Definitions = Iterator[tuple[str, Macro]]


def _with_parameters(pile: Pile) -> Macro:
    count, default = written(pile.option() or ()), pile.option()
    endings = ((),) * (int(count) if count in tuple("123456789") else 0)
    return _simple(pile.argument(), Macro((), endings, None if default is None else tuple(default)))


def _command(pile: Pile) -> Definitions:
    pile.takes("*")
    yield pile.name(), _with_parameters(pile)


def _environment(pile: Pile) -> Definitions:
    pile.takes("*")
    name = pile.name()
    yield f"begin {name}", _with_parameters(pile)
    yield f"end {name}", _simple(pile.argument())


def _def(pile: Pile) -> Definitions:
    name = pile.name()
    opening, *parameters = "\0".join(x.text for x in pile.until("{")).split("#")
    endings = tuple(tuple(filter(None, part.split("\0")))[1:] for part in parameters)
    before = tuple(filter(None, opening.split("\0")))
    yield name, _simple(pile.until("}"), Macro((), endings, opening=before))


def _document_command(pile: Pile) -> Definitions:
    name, kinds, body = pile.name(), pile.name().replace(" ", ""), pile.argument()
    unread = [Token(r"\csname")] if kinds.strip("m") else []  # only plain arguments are taken
    yield name, _simple(body + unread, Macro((), ((),) * len(kinds)))


def _operator(pile: Pile) -> Definitions:
    pile.takes("*")
    yield pile.name(), plain(rf"\operatorname{{{pile.name()}}}")


def _delimiter(pile: Pile) -> Definitions:
    name, body = pile.name(), plain(rf"\left{pile.name()} #1\right{pile.name()}").body
    yield name, Macro(body, ((),), is_delimiter=True)


DEFINERS: dict[str, Callable[[Pile], Definitions]] = {
    **dict.fromkeys(
        words(r"\newcommand \renewcommand \providecommand \DeclareRobustCommand \newrobustcmd"),
        _command,
    ),
    **dict.fromkeys(words(r"\def \gdef \edef \xdef"), _def),
    **dict.fromkeys(words(r"\newenvironment \renewenvironment"), _environment),
    **dict.fromkeys(
        words(r"\NewDocumentCommand \RenewDocumentCommand \DeclareDocumentCommand"),
        _document_command,
    ),
    r"\DeclareMathOperator": _operator,
    r"\DeclarePairedDelimiter": _delimiter,
}
