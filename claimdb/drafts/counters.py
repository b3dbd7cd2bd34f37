"""LaTeX's counters, and the theorem environments that are declared on them."""

import re
from collections import Counter
from dataclasses import dataclass
from string import ascii_lowercase

from claimdb.drafts.macros import plain
from claimdb.drafts.parts import KINDS
from claimdb.drafts.stream import Stream
from claimdb.drafts.text import as_text
from claimdb.latex.spellings import table, words
from claimdb.latex.tokens import Token, written

LEVELS = {"chapter": 0, "section": 1, "subsection": 2, "subsubsection": 3, "paragraph": 4}
_BOOKS = words("book report scrbook scrreprt memoir amsbook")
_SPRINGER = words("llncs svjour svjour2 svjour3")
_ARTICLES = words(
    "article scrartcl extarticle amsart amsproc elsarticle IEEEtran subfiles standalone"
)
_SHARED_THEOREMS = {
    "acmart": "conjecture corollary definition example lemma proposition",
    "lipics": "claim corollary definition example exercise lemma note proposition remark",
}
_SPRINGER_THEOREMS = """case conjecture corollary definition example exercise lemma note problem
property proposition question solution remark"""
_ROMAN = "m 1000 cm 900 d 500 cd 400 c 100 xc 90 l 50 xl 40 x 10 ix 9 v 5 iv 4 i 1"
_STYLES = words(r"\arabic \roman \Roman \alph \Alph \@arabic \@roman \@Roman \@alph \@Alph")
_DECLARATIONS = words(
    r"""\newtheorem \renewtheorem \spnewtheorem \newdefinition \declaretheorem \newshadedtheorem
    \newframedtheorem \newmdtheoremenv"""
)
_NUMBER = re.compile(r"([-+]?\d{1,6})|\\value ?\{(\w+)\}")
_UNDECLARED = (
    KINDS
    | {word.lower(): word for word in KINDS.values()}
    | table(("defn dfn", "Definition"), ("rmk", "Remark"), ("theo", "Theorem"))
    | {
        word: word.title()
        for word in words("claim fact exercise problem question observation assumption property")
    }
)
"""Environments that a class or package which we cannot see may have declared."""


def usual_name(name: str) -> str | None:
    within = (word for word in list(KINDS.values())[:5] if word.lower() in name.lower())
    return _UNDECLARED.get(name.lower()) or next(within, None)


@dataclass(frozen=True)
class Declared:
    name: str
    counter: str
    """Empty if it has no numbers."""


def _styled(value: int, style: str) -> str:
    text = str(value)
    if style.lower() == "alph" and 0 <= value <= len(ascii_lowercase):
        text = ascii_lowercase[value - 1] if value else ""
    elif style.lower() == "roman":
        text = ""
        for letters, worth in re.findall(r"(\w+) (\d+)", _ROMAN):
            times, value = divmod(max(value, 0), int(worth))
            text += letters * times
    return text.upper() if style[0].isupper() else text


class Counters:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self.values = Counter({"secnumdepth": 3})
        self.theorems: dict[str, Declared] = {}
        self.labels: dict[str, str | None] = {}
        """The numbers of the labels met so far."""
        self._within: dict[str, set[str]] = {}
        self._aliases: dict[str, str] = {}
        self._class, self._theorem_digits, self._hides_numbers = "", "arabic", False
        self._new("chapter")
        self._new("equation")
        self._new("section")
        for outer, inner in zip(list(LEVELS)[1:], list(LEVELS)[2:], strict=False):
            self._new(inner, outer)

    @property
    def is_of_a_book(self) -> bool:
        return self._class in _BOOKS

    def step(self, name: str) -> None:
        self.values[self._own(name)] += 1
        self._reset_within(self._own(name))

    def pass_unnumbered(self, level: str) -> None:
        if self._class.startswith("scr"):  # KOMA-Script starts afresh at these headings too
            self._reset_within(level)

    def _reset_within(self, name: str) -> None:
        reached = [name]
        for outer in reached:
            reached += (x for x, y in self._within.items() if outer in y and x not in reached)
        for inner in reached[1:]:
            self.values[inner] = 0

    def printed(self, name: str, at: Token) -> str | None:
        """None if only TeX could tell."""
        return self.text_of(at.spelling(f"\\the{name}"))

    def text_of(self, tokens: list[Token]) -> str | None:
        stream, shown = self._stream, []
        rest, stream.waiting = stream.waiting, list(reversed(tokens))
        while token := stream.next():
            if token.text == r"\ref":
                shown += token.spelling(*self.labels.get(stream.name()) or [r"\theunknown"])
            elif not self.obeyed(token):
                shown.append(token)
        stream.waiting = rest
        is_known = not any(x.text in stream.unexpanded or x.text[:4] == r"\the" for x in shown)
        return as_text(shown, keep_formulas=False) if is_known else None

    def _own(self, name: str) -> str:
        return self._aliases.get(name, name)

    def _new(self, name: str, within: str = "", style: str = "arabic") -> None:
        self._within.setdefault(self._own(name), set()).update(filter(None, [self._own(within)]))
        self._show(name, f"\\the{within}." * bool(within) + f"\\{style}{{{name}}}")

    def _show(self, name: str, source: str) -> None:
        self._stream.define(f"\\the{name}", plain(source), is_global=True)

    def obeyed(self, token: Token) -> bool:
        stream, text = self._stream, token.text
        if text in _STYLES:
            value = self.values[self._own(stream.name().removeprefix(r"\c@"))]
            stream.put_back(token.spelling(*_styled(value, text.lstrip("\\@"))))
        elif text == r"\documentclass":
            self._document_class(token, written(stream.option() or ()), stream.name())
        elif text in _DECLARATIONS:
            self._theorem(token)
        elif text == r"\theoremnumbering":
            style = stream.name()
            self._theorem_digits = style if f"\\{style}" in _STYLES else "theunknown"
        elif text == r"\theoremstyle":
            self._hides_numbers = stream.name().startswith(("nonumber", "empty"))
        elif text == r"\newcounter":
            name, within = stream.name(), written(stream.option() or ())
            self._new(name, within)
            self._show(name, f"\\arabic{{{name}}}")
        elif text in (r"\newaliascnt", r"\sharecounter"):
            name, other = stream.name(), stream.name()
            self._aliases[name] = self._own(other)
            if text == r"\newaliascnt":
                self._show(name, f"\\the{other}")
        else:
            before = self._state() if stream.undecided else None
            if not self._changed(token):
                return False
            if stream.undecided and before != self._state():
                self.doubt_branch(stream.undecided)
        return True

    def _state(self) -> list[object]:
        return [(self.values[name], sorted(outer)) for name, outer in self._within.items()]

    def doubt_branch(self, conditional: Token) -> None:
        self._stream.warn(conditional, "both branches of this conditional were read", True)

    def _changed(self, token: Token) -> bool:
        stream, text = self._stream, token.text
        if text in (r"\numberwithin", r"\counterwithin", r"\@addtoreset"):
            is_shown = not stream.takes("*") and text != r"\@addtoreset"
            style, name, within = written(stream.option() or ()), stream.name(), stream.name()
            self._within.setdefault(self._own(name), set()).add(self._own(within))
            if is_shown:
                self._show(name, f"\\the{within}." + (style or r"\arabic") + f"{{{name}}}")
        elif text in (r"\counterwithout", r"\@removefromreset"):
            is_shown, name = not stream.takes("*") and "@" not in text, stream.name()
            self._within.get(self._own(name), set()).discard(stream.name())
            if is_shown:
                self._show(name, f"\\arabic{{{name}}}")
        elif text in (r"\setcounter", r"\addtocounter"):
            name, amount = self._own(stream.name()), written(stream.expanded(stream.argument()))
            if found := _NUMBER.fullmatch(amount):
                value = int(found[1]) if found[1] else self.values[self._own(found[2])]
                self.values[name] = value + self.values[name] * (text == r"\addtocounter")
            elif name in self._within:
                stream.warn(token, f"the value given to the counter '{name}' was not read", True)
        elif text in (r"\stepcounter", r"\refstepcounter"):
            self.step(stream.name())
        elif text == r"\appendix":
            self.begin_appendix()
        else:
            return False
        return True

    def begin_appendix(self) -> None:
        top = "chapter" if self.is_of_a_book else "section"
        for name in list(LEVELS)[LEVELS[top] : LEVELS[top] + 2]:
            self.values[name] = 0
        self._show(top, "Appendix~" * (self._class == "elsarticle") + f"\\Alph{{{top}}}")
        if self._class == "elsarticle":
            self.values["equation"] = 0
            self._within["equation"].add("section")
            self._show("equation", r"\Alph{section}.\arabic{equation}")

    def _document_class(self, token: Token, options: str, name: str) -> None:
        if self._class:
            return
        self._class = name = name.rpartition("/")[2]
        if name in _BOOKS:
            self.values["secnumdepth"] = {"memoir": 1, "amsbook": 3}.get(name, 2)
            self._new("section", "chapter")
            if name == "amsbook":
                self._show("section", r"\arabic{section}")
            else:
                self._new("equation", "chapter")
        elif name in _SPRINGER:
            self.values["secnumdepth"] = 2 if name == "llncs" else 3
            within = "section" * ("envcountsect" in options)
            for each in ("theorem", *_SPRINGER_THEOREMS.split()):
                counter = "theorem" if "envcountsame" in options else each
                self.theorems[each] = Declared(each.title(), counter)
                self._new(each, within)
                self._within[each].update(["section"] * ("envcountreset" in options))
            self.theorems["claim"] = Declared("Claim", "")
        elif sharing := _SHARED_THEOREMS.get(name.partition("-v")[0]):
            self._new("theorem", "section" * (name == "acmart" or "numberwithinsect" in options))
            for each in ("theorem", *sharing.split()):
                self.theorems[each] = Declared(each.title(), "theorem")
        elif name == "IEEEtran":
            self._show("section", r"\Roman{section}")
            self._show("subsection", r"\thesection-\Alph{subsection}")
        elif name not in _ARTICLES:
            self._stream.warn(token, f"the class '{name}' was taken to number as 'article' does")

    def _theorem(self, token: Token) -> None:
        stream, is_numbered = self._stream, not self._stream.takes("*")
        is_ntheorem = "ntheorem" in stream.packages
        is_numbered &= not (is_ntheorem and self._hides_numbers)
        if token.text == r"\declaretheorem":
            before, names, after = stream.option(), stream.name().split(","), stream.option()
            keys = dict(re.findall(r"(\w+) ?= ?\{?([^,{}]*)", written([*(before or after or ())])))
            title, shared, within = (
                next((keys[key].strip() for key in spellings.split() if key in keys), "")
                for spellings in (
                    "name title heading",
                    "sibling numberlike sharenumber",
                    "numberwithin parent within",
                )
            )
            is_numbered = keys.get("numbered", "").strip() != "no"
        else:
            stream.option()
            names, shared = [stream.name()], written(stream.option() or ())
            title = as_text(stream.expanded(stream.argument()))
            within = written(stream.option() or ())
        for name in map(str.strip, names):
            if stream.undecided and name in self.theorems:
                self.doubt_branch(stream.undecided)
            self.theorems[name] = Declared(title or name.title(), name * is_numbered)
            if is_ntheorem:  # its star drops the end mark, and keeps the number
                self.theorems[f"{name}*"] = self.theorems[name]
            if shared and shared != name:
                self._aliases[name] = self._own(shared)
                self._show(name, f"\\the{shared}")
            elif not shared:
                self._aliases.pop(name, None)
                self._new(name, within, self._theorem_digits)
