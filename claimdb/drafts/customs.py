"""Letters such as the F of the Fibonacci numbers: whether a paper uses them as custom does."""

import re
from collections.abc import Iterator

from claimdb.drafts.parts import Math
from claimdb.drafts.sentences import Sentence
from claimdb.latex import spellings as sp
from claimdb.latex.cursor import Notation, free_names
from claimdb.latex.formulas import read
from claimdb.latex.tokens import tokenized, written
from claimdb.latex.values import difference
from theorems import syntax as s
from theorems.errors import InputError

_NAMES = {
    "fibonacci": "fibonacci (number|sequence)",
    "lucas": "lucas (number|sequence)",
    "harmonic": "harmonic number",
    "catalan": "catalan (number|sequence)",
    "binomial": "binomial coefficient",
    "gamma": "gamma function",
    "zeta": "riemann",
    "totient": "totient|euler ' s (phi )?function",
    "mobius": "bius function",
}
_UNUSUAL = re.compile(
    r"generaliz|generalis|polynomial|analog|order|shifted|-(fibonacci|lucas|catalan)"
)
_INDICES = (2, 3)


def customs_in(sentences: list[Sentence]) -> Iterator[tuple[str, bool]]:
    """The letters that a paper calls by their customary names, and whether it keeps to that."""
    for key, meaning in sp.CUSTOMARY.items():
        naming = (x for x in sentences if re.search(_NAMES[meaning], x.skeleton))
        first = next((x for x in naming if any(_has(key, math) for math in x.formulas)), None)
        if first and not _UNUSUAL.search(first.skeleton):
            setting = (x for x in sentences if x is first or _sets_a_value(x))
            yield key, not any(_belies(key, math) for x in setting for math in x.formulas)


def defines(sentence: Sentence) -> bool:
    signs = ("".join(sp.SIGNS.get(x.text, x.text) for x in m.tokens) for m in sentence.formulas)
    return bool(re.search(r"\b(defin|let)", sentence.skeleton)) or any(":=" in x for x in signs)


def as_equation(math: Math) -> str:
    return re.sub(r": ?=|\\colon(eqq?|equals)\b|\\triangleq", "=", written(math.tokens))


def _has(key: str, math: Math) -> bool:
    text = "".join(x.text for x in math.tokens)
    return key in text or key[:-1] == text


def _sets_a_value(sentence: Sentence) -> bool:
    sources = map(as_equation, sentence.formulas)
    return defines(sentence) or any(re.search(r"[A-Z]_\{?[012]\}? ?=", x) for x in sources)


def _belies(key: str, math: Math) -> bool:
    """Whether it gives the sequence a value, or a formula, that the customary one does not have."""
    source = as_equation(math)
    is_shifted = key == "F_" and re.search(r"F_0=(F_1=)?1|F_2=2", re.sub("[{} &]", "", source))
    pieces = re.split(r"[,;]|\\q?quad\b", source)
    return bool(is_shifted) or any(_fails(piece, key) for piece in pieces if key in piece)


def _fails(source: str, key: str) -> bool:
    try:
        body = read(tokenized(source), Notation(set("jkmn"), (), {key: sp.CUSTOMARY[key]})).whole
    except InputError:
        return False
    match s.conjuncts(body)[0]:
        case s.Compare("=", s.Call(name, (s.Num() | s.Var(),))) if name == sp.CUSTOMARY[key]:
            names = free_names(body)[:1]
            links = [
                s.children(x) for x in s.conjuncts(body) if isinstance(x, s.Compare) and x.op == "="
            ]
            return any(
                difference(x, y, dict.fromkeys(names, n)) for x, y in links for n in _INDICES
            )
    return False
