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
_SUBJECT = re.compile(r"(?i)ref\b|\d|theorem|lemma|proposition|corollary|claim|main|result")
_LONGEST_HEADING, _LONGEST_STATEMENT = 100, 5_000


@dataclass(frozen=True)
class Loose:
    name: str
    endings: frozenset[str]
    nesting: int | None = None
    """Within braces deeper than this, nothing ends it; and it ends with those around it."""

    def ends_at(self, text: str, stream: Stream) -> bool:
        if self.nesting is None:
            is_qed = text == "Q" and re.match(r"\.? ?E\.? ?D", written(stream.waiting[:-7:-1]))
            return text in self.endings or bool(is_qed)
        return stream.nesting < self.nesting + (text in self.endings)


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
    lead = list(takewhile(lambda text: text in UNSEEN or text == " ", texts))
    last = before[-len(lead) - 1 : len(before) - len(lead)]
    if not all(isinstance(x, Token) and x.text in (PARAGRAPH, "\\\\") for x in last):
        return None
    line = takewhile(lambda x: x.text != PARAGRAPH, stream.waiting[:-_LONGEST_HEADING:-1])
    text = written([token, *line])
    found = _HEADING.match(text)
    if not found or (found[1] and not _SUBJECT.search(found[1])):
        return None  # as in "Proof of concept"
    # In plain type, "Proof of Lemma 2 is omitted." is a sentence.
    return tokenized(found[0]) if "{" in lead or not found[1] or not found[3] else None
