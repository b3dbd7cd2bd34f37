"""Phrases that span several formulas, each made into one."""

import re

from claimdb.drafts.parts import Math
from claimdb.drafts.sentences import MARK, Sentence
from claimdb.latex import spellings as sp
from claimdb.latex.names import is_letter
from claimdb.latex.tokens import Token, tokenized, written
from theorems.errors import InputError

_BOUNDS = sp.ORDERS | {r"\in", "!="}
_INDICES = tuple("ijklmn")
_DIVISIBILITY = {
    "is divisible by": r"({1}) \mid ({0})",
    "is a multiple of": r"({1}) \mid ({0})",
    "is not divisible by": r"({1}) \nmid ({0})",
    "is coprime to": r"\gcd({0}, {1}) = 1",
    "divides": r"({0}) \mid ({1})",
    "does not divide": r"({0}) \nmid ({1})",
}
_SEVERAL_OBJECTS = (
    rf"(divides?|divisible by|multiple of|prime to) \S+ (, |and )+{MARK}\d+ (?!is |be |divides )"
)
"""As in "n divides a and b"."""
Parts = list[str | Math]


def with_phrases_joined(sentence: Sentence) -> Sentence:
    if re.search(_SEVERAL_OBJECTS, sentence.skeleton):
        return sentence
    parts: Parts = []
    for part in sentence.parts:
        parts.append(part)
        if parts[-2:] == ["relatively", "prime"]:
            parts[-2:] = ["coprime"]
        for join in (_join_list, _join_divisibility, _join_property):
            join(parts)
    return Sentence(parts)


def _texts(part: str | Math) -> list[str]:
    """Those of a formula in the line, less subscripts."""
    if isinstance(part, str) or part.is_display:
        return []
    bare = tokenized(re.sub(r"_ ?(\{\w*\}|\w)", "", written(part.tokens)))
    return [sp.SIGNS.get(x.text, x.text) for x in bare if x.text != " "]


def _is_a_list(texts: list[str]) -> bool:
    return len(texts) % 2 == 1 and all(map(is_letter, texts[::2])) and set(texts[1::2]) <= {","}


def _join_list(parts: Parts) -> None:
    """In "$a$, $b$, $c > 0$" the bound is on all three."""
    if len(parts) < 3 or parts[-2] not in (",", "and") or isinstance(last := parts[-1], str):
        return
    start = -4 if parts[-3:-1] == [",", "and"] and len(parts) > 3 else -3
    if isinstance(first := parts[start], str):
        return
    before, after = _texts(first), _texts(last)
    cut = next((k for k, text in enumerate(after) if text in _BOUNDS), len(after))
    resumed = max((k + 1 for k, text in enumerate(before) if text in sp.ORDERS), default=0)
    ending, beginning = before[resumed:], after[:cut]
    if not (_is_a_list(ending) and _is_a_list(beginning)) or set(ending[::2]) & set(after):
        return  # as in "For all $x$, $x \le |x|$"
    if (ending[-1] in _INDICES) != (beginning[0] in _INDICES):
        return  # as in "For all $x$, $n \ge 1$"
    if resumed and after[cut:] and not {before[resumed - 1], after[cut]} <= {"<", "<="}:
        return
    if parts[-2] == ",":
        parts[start:] = [Math([[*first.tokens, Token(","), *last.tokens]], False)]
    elif after[cut:] and not resumed:
        cause = f"the bound in ${written(last.tokens)}$ is on {ending[-1]} too, or is not"
        raise InputError(f"this has two readings: {cause}")


def _source(part: str | Math) -> str:
    """Of a number, or a formula that is no relation and no list."""
    if isinstance(part, str):
        return part if part.isdecimal() else ""
    texts = _texts(part)
    is_term = texts and sp.RELATIONS.isdisjoint(texts) and not ("," in texts and _is_a_list(texts))
    return written(part.tokens) if is_term else ""


def _join_divisibility(parts: Parts) -> None:
    for words, template in _DIVISIBILITY.items():
        start = -len(words.split()) - 2
        if len(parts) >= -start and parts[start + 1 : -1] == words.split():
            sides = (_source(parts[start]), _source(parts[-1]))
            if all(sides) and r"\pi" not in sides[1]:
                parts[start:] = [Math([tokenized(template.format(*sides))], False)]


def _join_property(parts: Parts) -> None:
    """That of a letter is left in words, since it also says what the letter ranges over."""
    is_said = len(parts) > 2 and parts[-2] == "is" and parts[-1] in ("prime", "odd", "even")
    if is_said and (term := _source(parts[-3])) and not _is_a_list(_texts(parts[-3])):
        parts[-3:] = [Math([tokenized(rf"{term} \text{{ is {parts[-1]}}}")], False)]
