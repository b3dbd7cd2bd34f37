"""The lines of a note, as words and formulas."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import Any

from claimdb.report.typeset import boxes as b
from claimdb.report.typeset.layout import layout
from theorems.errors import InputError
from theorems.parser import parse

_TOKEN = re.compile(r"\d+(?:\.\d+)?|\w+|[<>!]=|\.\.|\S")
_WORD = re.compile(r"(?<![^\W\d])[^\W\d_]{2}|[\[~]")
_SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠", "-": "−", **{x: x for x in "+=<>"}}


def runs(text: str) -> list[tuple[str, bool]]:
    """Each with whether it is a formula."""
    return [(x, at % 2 == 1) for at, x in enumerate(text.split("$")) if x]


def pieces(text: str) -> "list[str | b.Row]":
    return [row_of(x) if is_math else x for x, is_math in runs(text)]


def row_of(formula: str) -> b.Row:
    """A polynomial is set as it is written, which takes less time and less room."""
    if _WORD.search(formula):
        with suppress(InputError, RecursionError):
            row: b.Row = _subscripted(layout(parse(formula)))
            return row
    return _as_written(_TOKEN.findall(formula)[::-1])


def _name(text: str) -> b.Box:
    stem, _, number = text.rpartition("_")
    is_numbered = stem and number.isdigit()
    return b.Scripts(b.Name(stem), [b.Number(number)], []) if is_numbered else b.Name(text)


def _raised(base: b.Box, exponent: b.Row) -> b.Box:
    if isinstance(base, b.Scripts) and not base.above:
        return replace(base, above=exponent)
    return b.Scripts(base, [], exponent)


def _subscripted(part: Any) -> Any:
    match part:
        case b.Name(text):
            return _name(text)
        case b.Scripts(b.Name(text), [], above):
            return _raised(_name(text), _subscripted(above))
        case list() | tuple():
            return type(part)(map(_subscripted, part))
        case b.Over() | b.Scripts(b.Fenced() | b.Mark()) | b.Fenced() | b.Cases():
            return type(part)(*map(_subscripted, vars(part).values()))
    return part


def _as_written(tokens: list[str]) -> b.Row:
    """Up to a closing bracket. The next token is the last."""
    row: b.Row = []
    while tokens and (token := tokens.pop()) != ")":
        if token == "(":
            row += [b.Mark("("), *_as_written(tokens), b.Mark(")")]
        elif token == "^":
            first = tokens.pop()
            row[-1] = _raised(row[-1], _as_written(tokens if first == "(" else [first]))
        elif token == "*":
            term = takewhile(lambda box: not isinstance(box, b.Sign), reversed(row))
            needs_dot = tokens[-1][0].isdigit() or b.Mark("/") in term
            row.append(b.Sign("⋅") if needs_dot else b.TIMES)
        elif token in _SIGNS:
            is_unary = not row or isinstance(row[-1], b.Sign) or row[-1] == b.Mark(",")
            row.append((b.Mark if is_unary else b.Sign)(_SIGNS[token]))
        elif token[0].isdigit():
            row.append(b.Number(token))
        else:
            row.append(_name(token) if token.isidentifier() else b.Mark(token))
    return row
