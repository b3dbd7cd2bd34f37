"""Running text as a reader sees it: titles, names and the words of a statement."""

import re
from collections.abc import Iterable, Sequence
from functools import cache

from pylatexenc.latex2text import LatexNodes2Text

from claimdb.latex.spellings import words
from claimdb.latex.tokens import Pile, Token, split, written

_ASIDES = words(
    r"""\thanks \footnote \inst \orcidID \orcidlink \fnref \corref \tnoteref \thanksref \email
    \textsuperscript \label \index \IEEEauthorblockA \IEEEmembership \affiliation \color \vspace
    \hspace \todo \marginpar \ead \addressmark \authormark"""
)


@cache
def _converter(keep_formulas: bool) -> LatexNodes2Text:
    return LatexNodes2Text(math_mode="verbatim" if keep_formulas else "text")


def without_asides(tokens: Sequence[Token]) -> list[Token]:
    pile, kept = Pile(tokens), []
    while pile.waiting:
        token = pile.waiting.pop()
        if token.text in _ASIDES or token.text == r"\footnotemark":
            pile.takes("*")
            pile.option()
            if token.text in _ASIDES:
                pile.argument()
        else:
            kept.append(token)
    return kept


def as_text(tokens: Sequence[Token], keep_formulas: bool = True) -> str:
    source = written(without_asides(tokens))
    if re.search(r"[\\{}$~`'-]", source):
        try:
            source = _converter(keep_formulas).latex_to_text(source)
        except Exception:  # the library's errors have no common base
            source = re.sub(r"\\[A-Za-z]+|[{}]", "", source)
    return " ".join(source.split())


def names_in(fields: Iterable[list[Token]]) -> list[str]:
    r"""The authors. After `\\` comes an address."""
    found: list[str] = []
    for field in map(without_asides, fields):
        for author in split(field, r"\and", r"\And", r"\AND"):
            line = [
                x._replace(text=",") if x.text in (r"\quad", r"\qquad") else x
                for x in Pile(author).until("\\\\")
            ]
            text = re.sub(r"\$[^$]*\$", "", as_text(line))
            found += re.split(r",(?! *(?:Jr|Sr|II))|\band\b|&", text)
    return list(dict.fromkeys(filter(None, map(str.strip, found))))
