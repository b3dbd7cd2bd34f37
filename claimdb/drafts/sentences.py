"""A passage as sentences of words and formulas."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from claimdb.drafts.parts import Math, Passage
from claimdb.drafts.text import as_text
from claimdb.latex.spellings import words
from claimdb.latex.tokens import PARAGRAPH, Pile, Token, written

MARK, ITEM = "§", r"\item"
UNSEEN = words(
    r"""{ } \emph \textit \textbf \textup \textrm \textnormal \em \it \bf \rm \itshape \upshape
    \normalfont \noindent \qed \qedhere \hfill \medskip \smallskip \bigskip \nobreak \relax \/ \@
    \xspace \leavevmode \allowdisplaybreaks \ignorespaces \sloppy \textsl \sl \slshape \textsc \sc
    \scshape \bfseries \textsf \sf \indent"""
)
_SPACES = words(r"~ \, \; \quad \\ \newline") | {r"\ "}
_CITATIONS = words(r"\cite \citep \citet \index \vspace")
_LISTS = words(r"\begin{enumerate} \end{enumerate} \begin{itemize} \end{itemize}")
_LABEL = r"(?:[a-e1-9]|i+|iv|vi*)"
_NUMBERED_ITEM = re.compile(rf"\\item *\[ *\(?{_LABEL}[).]? *\]|(?<!\S)\((?!\d){_LABEL}\)")


@dataclass(eq=False)
class Sentence:
    parts: list[str | Math] = field(default_factory=list)

    @cached_property
    def formulas(self) -> list[Math]:
        return [part for part in self.parts if isinstance(part, Math)]

    @cached_property
    def skeleton(self) -> str:
        """Its words in lower case, with `§0`, `§1`, ... for its formulas; a space after each."""
        numbers = iter(range(len(self.parts)))
        shown = (x.lower() if isinstance(x, str) else f"{MARK}{next(numbers)}" for x in self.parts)
        return "".join(f"{part} " for part in shown)

    def __str__(self) -> str:
        shown = (x if isinstance(x, str) else f"${written(x.tokens)}$" for x in self.parts)
        return re.sub(r" ([,;:)]|-\w|' ?s\b)|(\() ", r"\1\2", " ".join(shown)).replace(
            "' s ", "'s "
        )


def _parts(passage: Passage) -> list[str | Math]:
    parts: list[str | Math] = []
    run: list[Token] = []
    for piece in (*passage.pieces, None):
        if isinstance(piece, Token):
            run.append(piece)
            continue
        pile, text = Pile(run), ""
        while pile.waiting:
            token = pile.waiting.pop().text
            if token in _CITATIONS:
                pile.option()
                pile.argument()
            elif token in _LISTS:
                pile.option()
                text += " "
            elif token.endswith("ref"):
                pile.argument()
                text += r" \ref "
            elif token not in UNSEEN:
                is_command = token[0] == "\\" and token not in _SPACES
                text += f" {token} " if is_command else " " if token in _SPACES else token
        text = re.sub(r"(?i)\bnon-? ?(?=negative|zero|positive)", "non", text.replace(MARK, "S"))
        text = _NUMBERED_ITEM.sub(r" \\item ", text)
        parts += re.findall(r"\\\S+|\d+(?:\.\d+)*|-?[^\W\d]+|\S", text)
        parts += [piece] if piece else []
        run = []
    return parts


def sentences_of(passage: Passage) -> list[Sentence]:
    found, parts = [Sentence()], _parts(passage)
    for part, following in zip(parts, [*parts[1:], ""], strict=False):
        ends = part in (".", "?", PARAGRAPH)
        if not ends:
            found[-1].parts.append(part)
        if isinstance(part, Math):
            is_capital = isinstance(following, str) and following[:1].isupper()
            has_stop = re.search(
                r"(?<!\\right)\.(\W|\\qedhere|\\end\{\w+\})*$", written(part.tokens)
            )
            ends = bool(has_stop) or (part.is_display and is_capital)
        if ends and found[-1].parts:
            found.append(Sentence())
    return [sentence for sentence in found if sentence.parts]


def wording_of(passage: Passage) -> str:
    """The passage on one line, with its formulas as LaTeX."""
    texts, run = [], []
    for piece in (*passage.pieces, None):
        if isinstance(piece, Token):
            run.append(piece)
            continue
        texts += [as_text(run), f"${written(piece.tokens)}$" if piece else ""]
        run = []
    return re.sub(r"\$ ([-,.;:)])", r"$\1", " ".join(filter(None, texts)))
