"""What a display's line breaks and gaps mean: a formula goes on, or another one begins."""

from itertools import pairwise

from claimdb.latex import spellings as sp
from claimdb.latex.cleaning import MEDIUM, THIN
from claimdb.latex.spellings import GAP, ROW
from claimdb.latex.tokens import Token, split
from theorems.errors import at_column

_PUNCTUATION = (",", ".", ";")
_JOINTS = sp.RELATIONS | sp.OPERATORS | sp.CONNECTIVES
_BLANKS = (GAP, "&", THIN, MEDIUM)
_MODULI = (r"\pmod", r"\mod", "mod")


def statements(tokens: list[Token]) -> list[list[Token]]:
    """The formulas of a display. A gap that is left in one of them parts two clauses."""
    found: list[list[Token]] = []
    for row in split(tokens, ROW):
        if found and goes_on(found[-1], row):
            more = _without_gaps(row)
            # Some authors print the sign on both sides of the break.
            is_repeated = bool(more and found[-1]) and more[0].text == found[-1][-1].text
            found[-1] += more[is_repeated and more[0].text in _JOINTS :]
        else:
            found.append(_without_gaps(row))
    for formula in found:
        while formula and formula[-1].text in (*_PUNCTUATION, GAP):
            formula.pop()
    return [formula for formula in found if formula]


def goes_on(above: list[Token], row: list[Token]) -> bool:
    """Whether a row is more of the formula above it."""
    texts = [x.text for x in row if x.text not in (GAP, THIN, MEDIUM)]
    first = next((x for x in row if x.text not in _BLANKS), None)
    last = next((x.text for x in reversed(above) if x.text not in _BLANKS), "")
    if first is None or last in _JOINTS:
        return True
    is_indented = any(x.text == GAP for x in row[: row.index(first)]) and texts[0] == "&"
    if first.text in ("+", "-") and not is_indented and not sp.RELATIONS.isdisjoint(texts):
        if last in _PUNCTUATION:
            return False
        if any(x.text in sp.RELATIONS for x in above) and texts[:2] != ["&", "+"]:
            if first.text == "-" and any(
                x == "&" and y in sp.RELATIONS for x, y in pairwise(texts)
            ):
                return False
            cause = "this line has two readings: more of the formula above, or a new formula"
            raise at_column(first.at, f"{cause}; end the line above with a comma, or join them")
    return first.text in _JOINTS or first.text in _MODULI or first.text in ("for", "if", "where")


def _without_gaps(row: list[Token]) -> list[Token]:
    relations = [place for place, x in enumerate(row) if x.text in sp.RELATIONS]
    done: list[Token] = []
    blanks: list[str] = []
    for place, token in enumerate(row):
        if token.text in _BLANKS:
            blanks.append(token.text)
            continue
        # `a = b\ n > 0` is no chain, though `a = b\ n` is a product.
        is_between = bool(relations) and relations[0] < place < relations[-1]
        is_wide = GAP in blanks or "&" in blanks or blanks.count(MEDIUM) > (not is_between)
        ahead = [x.text for x in row[place : place + 2]]
        is_joined = (
            not done
            or done[-1].text in _JOINTS | sp.OPENING
            or ahead[0] in (_JOINTS - {"-"}) | sp.CLOSING
            or any(text in _MODULI for text in ahead)
            or done[-1].text in _MODULI
        )
        if is_wide and not is_joined:
            done += token.spelling(GAP)
        done.append(token._replace(spaced=bool(blanks)))
        blanks = []
    return done
