"""One row of a formula, with what it says of its own number."""

import re
from dataclasses import dataclass, field

from claimdb.drafts.counters import Counters
from claimdb.drafts.stream import BODY, Stream
from claimdb.latex.spellings import ROW
from claimdb.latex.tokens import PARAGRAPH, Token, written

_NEVER_INLINE = (r"\begin{equation}", r"\begin{align}", r"\begin{proof}", r"\end{document}")


@dataclass
class Row:
    tokens: list[Token] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    tag: list[Token] | None = None
    declines_number: bool = False
    is_last: bool = True


def read_row(stream: Stream, counters: Counters, closing: str, has_rows: bool) -> Row:
    """A formula that is never closed ends with its paragraph, as in TeX."""
    row, depth = Row(), 0
    while (token := stream.next()) and token.text != PARAGRAPH:
        text = token.text
        if text == closing and (depth <= 0 or closing != "$"):
            break
        name = text[7:-1] if text.startswith(r"\begin{") else None
        if name in counters.theorems or (closing == "$" and text in _NEVER_INLINE):
            stream.put_back([token])  # the formula was left open, or the dollar sign began none
            break
        if text == ROW and has_rows and depth <= 0:
            if stream.waiting and stream.waiting[-1].text in ("*", "["):
                stream.takes("*")
                stream.option()
            row.is_last = False
            break
        if text == r"\label":
            row.labels.append(written(stream.expanded(stream.argument())))
        elif text == r"\tag":
            stream.takes("*")
            row.tag = stream.argument()
        elif text in (r"\eqno", r"\leqno") and closing == "$":
            row.tag = [x for x in stream.until("$") if x.text not in ("(", ")")]
            break
        elif text in (r"\nonumber", r"\notag"):
            row.declines_number = True
        elif found := re.fullmatch(r"(\\begin|\\end)\{(.*)\}", text):
            if f"begin {found[2]}" not in stream.macros:
                depth += 1 if found[1] == r"\begin" else -1
                row.tokens += token.spelling(found[1], "{", *found[2], "}")
        elif text != BODY and not (text[0] == "\\" and counters.obeyed(token)):
            depth += (text == "{") - (text == "}")
            row.tokens.append(token)
    return row
