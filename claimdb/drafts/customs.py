"""Letters such as the F of the Fibonacci numbers: whether a paper uses them as custom does."""

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from checker.kernel.errors import Undefined, Unsupported
from checker.kernel.walker import Locals
from checker.witness.reference import Reference
from claimdb.drafts.parts import Math
from claimdb.drafts.sentences import Sentence
from claimdb.latex import spellings as sp
from claimdb.latex.cursor import Notation, free_names
from claimdb.latex.formulas import read
from claimdb.latex.tokens import tokenized, written
from theorems import syntax as s
from theorems.errors import InputError
from theorems.records import Formula
from theorems.render import render
from theorems.statement import compile_formula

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
_MOST_STEPS = _LARGEST_VALUE = 1_000


class _Brief(Reference):
    """Gives up early, since a source may hold any formula."""

    steps = 0

    def value(self, node: s.Expr, local: Locals) -> Any:
        self.steps += 1
        value = super().value(node, local)
        is_large = isinstance(value, int | Fraction) and abs(Fraction(value)) > _LARGEST_VALUE
        if is_large or self.steps > _MOST_STEPS:
            raise Unsupported("it takes too long")
        return value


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
    pieces = re.split(r",|\\q?quad\b", as_equation(math))
    return any(_fails(piece, key) for piece in pieces if key in piece)


def _fails(source: str, key: str) -> bool:
    try:
        body = read(tokenized(source), Notation(set("jkmn"), (), {key: sp.CUSTOMARY[key]})).whole
        match s.conjuncts(body)[0], free_names(body):
            case s.Compare("=", s.Call(name, (s.Num() | s.Var(),))), ([] | [_]) as names:
                claim = compile_formula(Formula(render(body), integers=tuple(names)))
                at = (_Brief(claim, dict.fromkeys(names, index)) for index in _INDICES)
                return name == sp.CUSTOMARY[key] and not all(x.value(claim.body, {}) for x in at)
    except Undefined:
        return True
    except (InputError, RecursionError, Unsupported):
        pass
    return False
