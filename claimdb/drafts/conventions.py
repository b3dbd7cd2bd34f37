"""What a paper settles once for all its formulas: definitions, and letters that it reserves."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import takewhile

from claimdb.drafts.customs import as_equation, customs_in, defines
from claimdb.drafts.files import place_of
from claimdb.drafts.parts import Equation, Item, Math, Passage, Source, Theorem
from claimdb.drafts.sentences import Sentence, sentences_of
from claimdb.latex import spellings as sp
from claimdb.latex.atoms import SUBSCRIPTED_BINOMIAL
from claimdb.latex.cleaning import cleaned
from claimdb.latex.cursor import Notation, free_names
from claimdb.latex.formulas import read
from claimdb.latex.names import is_letter
from claimdb.latex.tokens import Pile, Token, tokenized
from theorems import syntax as s
from theorems.errors import InputError
from theorems.render import render

_INTRODUCES = re.compile(
    r"\b(let|fix|assum|suppos|denot|defin|where|set|put|writ|here|tak|the case)"
    r"|is (an? )?(odd|even|prime)\b"
)
_FOR_GOOD = re.compile(
    r"\b(throughout|always|henceforth|sequel|now on|what follows|this (paper|note))"
)
_OTHER_MEANINGS = {
    r"\log": re.compile(r"(binary|decimal|common) logarithm|logarithms? .{0,40}\bbase "),
    r"\pi": re.compile(
        r"\$\\pi\$ (be|is|denotes?) an? (?!irrat|transc)|(permutation|partition) \$\\pi\b"
    ),
}
_NATURALS_FROM_0 = re.compile(
    r"[$,] ?\{?\\mathbb\W*N\W*=\W*(\\left\W*)?0"
    r"|\\mathbb\W*N\}?\$ (is|be|denotes?|for|to denote) the (set of )?(all )?nonnegative integers"
)
_ON_ALL_LETTERS = re.compile(
    r"\ball (the |our )?(variable|letter|parameter|indice)s (\w+ ){0,3}(are|denote|range|take) "
    r"|\bwe (shall |will )?work (in|over) "
)


@dataclass(frozen=True)
class Definition:
    head: str
    body: str
    formula: Math
    place: str


def _name(letter: str) -> str:
    return sp.GREEK.get(letter, letter.lstrip("\\"))


def letters_in(formulas: list[Math]) -> set[str]:
    """Those that stand somewhere with no subscript or bracket after them, and so are numbers."""
    found: set[str] = set()
    indices: set[str] = set()
    for math in formulas:
        try:
            pile = Pile(cleaned(math.tokens))
        except (InputError, RecursionError):
            continue
        while pile.waiting:
            text = pile.waiting.pop().text
            if text == r"\mathbb":
                pile.argument()
            elif text in (r"\sum", r"\prod") and pile.takes("_"):
                limits = pile.argument()
                indices.update(_indices([x.text for x in limits]))
                pile.put_back([*limits, Token("}")])
            elif is_letter(text):
                power = pile.argument() if pile.takes("^") else []
                if pile.upcoming() not in ("(", "_"):
                    found.add(_name(text))
                pile.put_back([Token("^"), *power, Token("}")] if power else [])
    return found - indices - {"π"}


def _indices(limits: list[str]) -> Iterator[str]:
    for before, text, after in zip(["", *limits], limits, limits[1:], strict=False):
        is_between = before in sp.ORDERS and after in sp.ORDERS
        if is_letter(text) and (is_between or (not before and after in ("=", ">=", ">"))):
            yield _name(text)


def _head(math: Math) -> str | None:
    """The function on the left of an equation."""
    try:
        texts = [x.text.removeprefix(":") for x in cleaned(math.tokens)]
    except (InputError, RecursionError):
        return None
    if "=" not in texts[2:]:
        return None
    if texts[0] == r"\binom" and "_" in texts[: texts.index("=")]:
        return SUBSCRIPTED_BINOMIAL
    is_applied = is_letter(texts[0]) and texts[1] in ("(", "_")
    return _name(texts[0]) if is_applied else None


class Conventions:
    def __init__(self, source: Source) -> None:
        self.sentences, self.around = cache(sentences_of), cache(self._around)
        self._sections = source.sections
        notes = [
            x for x in source.items if isinstance(x, Theorem) and x.kind in ("def", "notation")
        ]
        self._introductions: dict[str, list[tuple[Passage, Sentence, bool]]] = {}
        for passage in (*source.sections, *(note.passage for note in notes)):
            for sentence in self.sentences(passage):
                is_for_good = bool(_FOR_GOOD.search(sentence.skeleton))
                is_telling = is_for_good or _INTRODUCES.search(sentence.skeleton)
                for name in _subjects(sentence) if is_telling else ():
                    found = self._introductions.setdefault(name, [])
                    found.append((passage, sentence, is_for_good))
        running = [x for section in source.sections for x in self.sentences(section)]
        defining = [x for note in notes for x in self.sentences(note.passage)]
        stated = (self.sentences(x.passage) for x in source.items if isinstance(x, Theorem))
        self.overruled = {
            key: sentence
            for sentence in reversed([*running, *defining])
            for key, words in _OTHER_MEANINGS.items()
            if words.search(str(sentence))
        }
        """The sentences that give a sign another meaning than ours."""
        self.least_natural = int(
            not any(_NATURALS_FROM_0.search(str(x)) for x in (*running, *defining))
        )
        self._on_all_letters = [x for x in running if _ON_ALL_LETTERS.search(x.skeleton)][:1]
        self._on_binomials = [x for x in (*running, *defining) if _is_on_binomials(x)][:1]
        named = dict(customs_in([*running, *(x for each in stated for x in each)]))
        self.customary = {key: sp.CUSTOMARY[key] for key, is_kept in named.items() if is_kept}
        defining += (x for x in running if defines(x))
        self.definitions = _definitions(defining, source.unexpanded)
        for key in named:
            self.definitions.pop(_name(key[:-1]), None)

    def _around(self, passage: Passage) -> dict[Math, list[Sentence]]:
        """The sentence of each formula, and the one after it."""
        found = self.sentences(passage)
        return {math: found[k : k + 2] for k, x in enumerate(found) for math in x.formulas}

    def notation(self, formulas: list[Math]) -> Notation:
        # Such a letter may well name a function, even where it stands by itself.
        factors = {x for x in letters_in(formulas) if not re.fullmatch("[fghφψA-JLO-Z]|varphi", x)}
        return Notation(
            factors, set(self.definitions), self.customary, self.least_natural, is_guessed=True
        )

    def introduction(self, name: str, item: Item, words: str) -> Sentence | None:
        """A sentence with such words, outside the item, that may say what this letter is."""
        section = item.passage
        while section.outer:
            section = section.outer
            if section.outer and not words and (found := self._mention(name, section)):
                return found  # a proof's own variables are whatever it has made them
        for sentence in self.earlier(name, item):
            is_its_own = isinstance(item, Equation) and item.display in sentence.formulas
            if re.search(words, sentence.skeleton) and not (words and is_its_own):
                return sentence
        return None

    def general(self, has_variables: bool, called: set[str]) -> list[Sentence]:
        """The sentences on all letters, or all binomials."""
        return self._on_all_letters * has_variables + self._on_binomials * ("binomial" in called)

    def earlier(self, name: str, item: Item, is_far: bool = False) -> Iterator[Sentence]:
        """Those on this letter in the item's section, or for good; or else in any before it."""
        section = item.passage
        while section.outer:
            section = section.outer
        before = set(takewhile(lambda x: x is not section, self._sections if is_far else ()))
        for passage, sentence, is_for_good in self._introductions.get(name, ()):
            is_near = section in (passage, passage.outer)
            if (is_for_good or is_near or passage in before) and _precedes(sentence, item, is_near):
                yield sentence

    def _mention(self, name: str, passage: Passage) -> Sentence | None:
        return next((x for x in self.sentences(passage) if name in letters_in(x.formulas)), None)


def _precedes(sentence: Sentence, item: Item, is_near: bool) -> bool:
    first = next((token for math in sentence.formulas for token in math.tokens), item.start)
    return not is_near or first.file != item.start.file or first.at <= item.start.at


def _is_on_binomials(sentence: Sentence) -> bool:
    is_setting = re.search(r"convention|gaussian|\bwe (set|put|take|agree)", sentence.skeleton)
    return bool(is_setting and re.search(r"\$\{?(\\[dt]?binom|\w ?\\choose)", str(sentence)))


def _subjects(sentence: Sentence) -> set[str]:
    """The letters that stand by themselves in its formulas, or as a side of a relation."""
    found = set()
    for math in sentence.formulas:
        texts = ["", *(sp.SIGNS.get(x.text, x.text) for x in math.tokens if x.text != " "), ""]
        beside = sp.RELATIONS | {"", ",", ".", ":", "&", sp.GAP}
        for before, text, after in zip(texts, texts[1:], texts[2:], strict=False):
            if is_letter(text) and before in beside and after in beside:
                found.add(_name(text))
    return found


def _definitions(sentences: list[Sentence], unexpanded: set[str]) -> dict[str, Definition]:
    """The functions that are given one closed formula, and nowhere another."""
    found: dict[str, list[Definition | None]] = {}
    for sentence in sentences:
        for math in sentence.formulas:
            if head := _head(math):
                is_plain = not re.search(
                    r"\b(if|when|otherwise|where|odd|even|prime)\b", sentence.skeleton
                )
                is_plain &= unexpanded.isdisjoint(x.text for x in math.tokens)
                found.setdefault(head, []).append(_defined(head, math) if is_plain else None)
    return {
        name: first
        for name, (first, *others) in found.items()
        if first and all(x and (x.head, x.body) == (first.head, first.body) for x in others)
    }


def _defined(name: str, math: Math) -> Definition | None:
    try:
        reading = read(tokenized(as_equation(math)), Notation(letters_in([math]), {name}, {}))
    except InputError:
        return None
    match reading.body:
        case s.Compare("=", s.Call(_, parameters) as head, body) if not reading.given:
            names = [x.name for x in parameters if isinstance(x, s.Var)]
            is_closed = set(free_names(body)) <= {*names, "pi"}
            calls_itself = any(isinstance(x, s.Call) and x.name == name for x in s.walk(body))
            if len(set(names)) == len(parameters) and is_closed and not calls_itself:
                return Definition(render(head), render(body), math, place_of(math.tokens[0]))
    return None
