"""Boxes as MathML Core."""

import html
from functools import lru_cache
from itertools import pairwise

from claimdb.report.typeset import boxes as b
from claimdb.report.wording import one_line

_SHORTEST_PIECE = 14

_escape = lru_cache(maxsize=1024)(html.escape)


def mathml(row: b.Row) -> str:
    """Browsers do not break lines inside `<math>`, so a formula is a run of such elements."""
    pieces: list[b.Row] = [[]]
    for box, following in pairwise(row):
        piece = pieces[-1]
        piece.append(box)
        if isinstance(following, b.Cases) or (
            _may_end(piece) and (isinstance(box, b.Words) or b.width(piece) >= _SHORTEST_PIECE)
        ):
            pieces.append([])
    pieces[-1] += row[-1:]
    return "<wbr>".join(f'<math displaystyle="true">{_joined(piece)}</math>' for piece in pieces)


def _may_end(piece: b.Row) -> bool:
    last = piece[-1]
    if last is b.TIMES:
        return not isinstance(piece[-2], b.Name | b.Number)
    return isinstance(last, b.Sign | b.Words) or (isinstance(last, b.Mark) and last.text == ",")


def _joined(row: b.Row) -> str:
    return "".join(map(_element, row))


def _group(row: b.Row) -> str:
    return _element(row[0]) if len(row) == 1 else f"<mrow>{_joined(row)}</mrow>"


def _plain(mark: str) -> str:
    return f'<mo stretchy="false" lspace="0" rspace="0">{mark}</mo>'


def _element(box: b.Box) -> str:
    match box:
        case b.Name(text):
            return f"<mi>{_escape(text)}</mi>"
        case b.Number(text):
            return f"<mn>{text}</mn>"
        case b.Sign("mod" | "/" as text):
            return f'<mo lspace="0.25em" rspace="0.25em">{text}</mo>'
        case b.Sign(text):
            return f'<mo form="infix">{_escape(text)}</mo>'
        case b.Mark("," | "∑" | "∏" | "∫" as text):
            return f"<mo>{text}</mo>"
        case b.Mark(text):
            return f"<mo>{text}</mo>" if box is b.APPLIED or box is b.TIMES else _plain(text)
        case b.Words(text):
            return f"<mtext>{_escape(one_line(text)).replace(' ', '&#160;')}</mtext>"
        case b.Over(top, bottom, False):
            return f"<mfrac>{_group(top)}{_group(bottom)}</mfrac>"
        case b.Over(top, bottom):
            stack = f'<mfrac linethickness="0">{_group(top)}{_group(bottom)}</mfrac>'
            return f"<mrow><mo>(</mo>{stack}<mo>)</mo></mrow>"
        case b.Scripts(base, below, above):
            tag = "msubsup" if below and above else "msub" if below else "msup"
            if below and base in (b.Mark("∑"), b.Mark("∏")):
                tag = "munderover" if above else "munder"
            scripts = "".join(_group(script) for script in (below, above) if script)
            return f"<{tag}>{_element(base)}{scripts}</{tag}>"
        case b.Fenced(opening, inside, closing) if b.is_tall(inside):
            return f"<mrow><mo>{opening}</mo>{_group(inside)}<mo>{closing}</mo></mrow>"
        case b.Fenced(opening, inside, closing):
            return f"<mrow>{_plain(opening)}{_joined(inside)}{_plain(closing)}</mrow>"
        case b.Root(inside):
            return f"<msqrt>{_joined(inside)}</msqrt>"
        case b.Cases(branches):
            rows = (
                f"<mtr><mtd>{_joined(x)}</mtd><mtd>{_joined(y)}</mtd></mtr>" for x, y in branches
            )
            return f"<mrow><mo>{{</mo><mtable>{''.join(rows)}</mtable></mrow>"
    raise TypeError(box)
