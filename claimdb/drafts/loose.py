r"""Statements and proofs that have no `\begin` and `\end`."""

import re
from dataclasses import dataclass
from itertools import takewhile

from claimdb.drafts.parts import Math
from claimdb.drafts.sentences import UNSEEN
from claimdb.drafts.stream import Stream
from claimdb.latex.spellings import words
from claimdb.latex.tokens import PARAGRAPH, Token, tokenized, written

_QED = words(r"\qed \Box \square \blacksquare \qedsymbol \endproof")
_HEADING = re.compile(r"Proof( of (\{[^{}]*\}|\.\d|[^.:])+?)?[} ]*([.:](?!\d)|$)")
_LONGEST_HEADING, _LONGEST_STATEMENT = 100, 5_000


@dataclass(frozen=True)
class Loose:
    name: str
    endings: frozenset[str]
    nesting: int | None = None
    """Within braces deeper than this, nothing ends it."""

    def ends_at(self, text: str, stream: Stream) -> bool:
        return text in self.endings and (self.nesting is None or stream.nesting <= self.nesting)


LOOSE_PROOF = Loose("loose proof", frozenset(_QED))


def loose_statement(name: str, stream: Stream) -> Loose:
    r"""`\lemma` does as `\begin{lemma}`. With no `\endlemma`, it is taken to last a paragraph."""
    closing = f"\\end{name}"
    is_closed = any(x.text == closing for x in stream.waiting[-_LONGEST_STATEMENT:])
    return Loose(name, frozenset([closing] + [PARAGRAPH] * (not is_closed)), stream.nesting)


def proof_heading(token: Token, before: list[Token | Math], stream: Stream) -> list[Token] | None:
    r"""That of a paragraph which begins as `{\bf Proof of Lemma 2.}` does, or of such a section."""
    if token.text == r"\proof":
        return stream.option() or []
    if token.text != "P":
        return None
    texts = (x.text if isinstance(x, Token) else "$" for x in reversed(before))
    lead = set(takewhile(lambda text: text not in (PARAGRAPH, "\\\\"), texts)) - {" "}
    if not lead <= UNSEEN:
        return None
    line = takewhile(lambda x: x.text != PARAGRAPH, stream.waiting[:-_LONGEST_HEADING:-1])
    text = written([token, *line])
    found = _HEADING.match(text)
    # In plain type, "Proof of Lemma 2 is omitted." is a sentence.
    is_set_off = found and ("{" in lead or not found[1] or not found[3])
    return tokenized(found[0]) if found and is_set_off else None
