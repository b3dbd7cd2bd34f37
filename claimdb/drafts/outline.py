"""One pass through a source, which finds and numbers its statements and equations."""

import re
from pathlib import Path

from claimdb.drafts.counters import LEVELS, Counters, Declared
from claimdb.drafts.displays import read_row
from claimdb.drafts.macros import plain
from claimdb.drafts.parts import KINDS, Equation, Item, Math, Passage, Proof, Source, Theorem
from claimdb.drafts.stream import BODY, Stream
from claimdb.drafts.text import as_text, names_in
from claimdb.latex.spellings import table, words
from claimdb.latex.tokens import PARAGRAPH, Token, written

_ALIGNED = words("align alignat xalignat flalign gather eqnarray IEEEeqnarray")
_NUMBERED = _ALIGNED | words("equation multline dmath")
_DISPLAYS = _NUMBERED | {"displaymath"}
_UNREAD = words("empheq numcases subnumcases subeqnarray dgroup")
_FLOATS = words("figure table algorithm")
_REFERENCES = words(r"\ref \eqref \cref \Cref \autoref \vref \labelcref \nameref \thref")
_PROOF = re.compile(r"(?i)(sub|IEEE)?proof(of|sketch)?|pf|prf|pro?of\w*|soln|demo|beweis")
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


def _undeclared(name: str) -> str | None:
    within = (word for word in list(KINDS.values())[:5] if word.lower() in name.lower())
    return _UNDECLARED.get(name.lower()) or next(within, None)


def read_source(path: Path) -> Source:
    return _Outline(path).read()


def references_in(tokens: list[Token]) -> list[str]:
    names = "|".join(map(re.escape, _REFERENCES))
    found = re.findall(rf"(?:{names})\*? ?\{{([^{{}}]*)\}}|\\hyperref\[(.*?)\]", written(tokens))
    return [label.strip() for pair in found for label in "".join(pair).split(",")]


class _Outline:
    def __init__(self, path: Path) -> None:
        self._stream = Stream(path)
        self._counters = Counters(self._stream)
        self._source = Source(unexpanded=self._stream.unexpanded, warnings=self._stream.warnings)
        self._open: list[tuple[str, Theorem | Proof]] = []
        self._recent: list[list[Theorem]] = [[]]
        """For the text and each open proof, the statements that a proof might be of."""
        self._authors: list[list[Token]] = []
        self._floats = 0
        self._documents: list[str] = []
        r"""The files with a `\documentclass`. All but the first are parts of another."""
        self._has_begun = False
        self._is_main_matter = True
        self._groups: list[tuple[int, list[str]]] = []
        """For each open `subequations`, its parent's number and its labels."""

    @property
    def _passage(self) -> Passage:
        return self._open[-1][1].passage if self._open else self._source.sections[-1]

    def read(self) -> Source:
        last = self._stream.waiting[0]
        while token := self._stream.next():
            if token.text == r"\end{document}":
                if self._stream.undecided:
                    self._note_branch()
                elif token.file in self._documents[1:]:
                    self._stream.leave_file()
                else:
                    break
            elif token.text == "$" or token.text in (r"\[", r"\("):
                self._delimited(token)
            elif token.text[0] != "\\" or not self._obeyed(token):
                self._passage.pieces.append(token)
        else:
            if self._has_begun:
                cause = r"\end{document} was not reached; some text may have been missed"
                self._stream.warn(last, cause)
        self._source.authors = names_in(self._authors)
        return self._source

    def _obeyed(self, token: Token) -> bool:
        stream, text = self._stream, token.text
        if text.startswith(r"\begin{"):
            return self._begin(token, text[7:-1])
        if text.startswith(r"\end{"):
            return self._end(text[5:-1])
        if text == r"\documentclass" and token.file not in self._documents:
            self._documents.append(token.file)
        if text[1:] in LEVELS:
            self._heading(token, text[1:])
        elif text in (r"\title", r"\author"):
            stream.takes("*")
            stream.option()
            content = stream.expanded(stream.argument())
            if text == r"\author":
                self._authors.append(content)
            else:
                self._source.title = self._source.title or as_text(content)
        elif text == r"\label":
            stream.option()
            label = written(stream.expanded(stream.argument()))
            if self._floats:
                return True
            if self._groups:
                self._groups[-1][1].append(label)
            elif self._open and isinstance(theorem := self._open[-1][1], Theorem):
                theorem.labels.append(label)
                self._counters.labels[label] = theorem.number
        elif text == r"\mathtoolsset":
            if re.search(r"showonlyrefs(?! ?= ?false)", stream.name()):
                stream.warn(token, "showonlyrefs numbers only the equations that are cited", True)
        elif text in (r"\frontmatter", r"\mainmatter", r"\backmatter"):
            self._is_main_matter = text == r"\mainmatter"
        elif text == r"\refstepcounter":
            self._counters.step(name := stream.name())
            begun = self._open[-1][1] if self._open else None
            if isinstance(begun, Theorem) and begun.number is None and token.depth:
                begun.number = self._counters.printed(name, token)
        elif text == BODY:
            is_begun = self._open and self._open[-1][1] in self._source.items[-1:]
            if is_begun and all(x.depth for x in self._passage.pieces if isinstance(x, Token)):
                self._passage.pieces.clear()  # the heading that its definition prints
        else:
            return self._counters.obeyed(token)
        return True

    def _heading(self, token: Token, level: str) -> None:
        stream, counters = self._stream, self._counters
        if stream.upcoming() == "}" or (self._documents and not self._has_begun):
            return  # it is being restyled, as in \titleformat{\section}
        is_numbered = not stream.takes("*") and LEVELS[level] <= counters.values["secnumdepth"]
        stream.option()
        stream.put_back([*stream.argument(), *token.spelling(PARAGRAPH)])
        if is_numbered and (self._is_main_matter or level != "chapter"):
            self._note_branch()
            counters.step(level)
        else:
            counters.pass_unnumbered(level)
        if LEVELS[level] <= 1:
            self._source.sections.append(Passage())
            self._recent[0].clear()

    def _note_branch(self) -> None:
        if self._stream.undecided:
            self._counters.doubt_branch(self._stream.undecided)

    def _add(self, item: Item) -> None:
        self._note_branch()
        item.doubt = self._stream.doubt
        self._counters.labels |= dict.fromkeys(item.labels, item.number)
        self._source.items.append(item)

    def _begin(self, token: Token, name: str) -> bool:
        stream, counters, stem = self._stream, self._counters, name.removesuffix("*")
        if name == "document":
            if not self._has_begun and token.file not in self._documents[1:]:
                self._has_begun = True
                self._source.sections[:] = [Passage()]
        elif stem in _DISPLAYS or name == "math":
            if stem.endswith(("alignat", "IEEEeqnarray")):
                stream.argument()
            self._math(token, f"\\end{{{name}}}", stem)
        elif name == "subequations":
            counters.step("equation")
            parent = counters.printed("equation", token) or r"\theparent"
            stream.define(r"\theparentequation", plain(parent))
            stream.define(r"\theequation", plain(r"\theparentequation\alph{equation}"))
            self._groups.append((counters.values["equation"], []))
            counters.values["equation"] = 0
        elif stem in _FLOATS and name not in counters.theorems:
            self._floats += 1
            return False
        elif name in _UNREAD:
            stream.warn(token, f"the equations of '{name}' were not read", True)
            return False
        elif name == "appendices":
            counters.begin_appendix()
        elif _PROOF.fullmatch(stem) or (stem == "solution" and name not in counters.theorems):
            self._begin_proof(name)
        elif name == "restatable":
            title, kind = stream.option(), stream.name()
            stream.argument()
            self._begin_theorem(token, name, counters.theorems.get(kind), title)
        elif name in counters.theorems:
            self._begin_theorem(token, name, counters.theorems[name], stream.option())
        elif _undeclared(stem) and not self._wraps_a_theorem(name):
            self._begin_theorem(token, name, None, stream.option())
        else:
            return f"begin {name}" in stream.macros
        return True

    def _wraps_a_theorem(self, name: str) -> bool:
        macro = self._stream.macros.get(f"begin {name}")
        inner = re.findall(r"\\begin ?\{(.*?)\}", written(macro.body or ()) if macro else "")
        return any(x in self._counters.theorems for x in inner)

    def _begin_theorem(
        self, token: Token, name: str, declared: Declared | None, title: list[Token] | None
    ) -> None:
        number: str | None = "" if declared or name.endswith("*") else None
        if declared and declared.counter:
            self._counters.step(declared.counter)
            number = self._counters.printed(declared.counter, token)
        word = declared.name if declared else _undeclared(name.rstrip("*")) or "Theorem"
        theorem = Theorem(word, number, token, Passage(outer=self._passage))
        theorem.usual_name = _undeclared(name.rstrip("*")) or ""
        theorem.title = as_text(self._stream.expanded(title or []))
        self._add(theorem)
        self._recent[-1].append(theorem)
        self._open.append((name, theorem))

    def _begin_proof(self, name: str) -> None:
        heading = self._stream.expanded(self._stream.option() or [])
        follows = None
        if self._open and isinstance(around := self._open[-1][1], Theorem):
            follows = around
        elif recent := self._recent[-1]:
            # Remarks and examples may stand between a result and its proof.
            results = [x for x in recent if x.kind not in ("rem", "def", "ex")][-1:]
            is_example = recent[-1].kind == "ex" and not self._has_words_since(recent[-1])
            follows = recent[-1] if is_example else next(iter(results), None)
        proof = Proof(Passage(outer=self._passage), follows, heading)
        self._source.proofs.append(proof)
        self._recent.append([])
        self._open.append((name, proof))

    def _has_words_since(self, theorem: Theorem) -> bool:
        last = (x for x in reversed(self._passage.pieces) if isinstance(x, Token))
        word = next((x for x in last if x.text.isalpha()), None)
        return word is not None and word.file == theorem.start.file and word.at > theorem.start.at

    def _end(self, name: str) -> bool:
        if name.removesuffix("*") in _FLOATS and name not in self._counters.theorems:
            self._floats = max(self._floats - 1, 0)
        elif name == "subequations" and self._groups:
            self._counters.values["equation"], _ = self._groups.pop()
        elif any(name == opened for opened, _ in self._open):
            while True:
                opened, part = self._open.pop()
                if isinstance(part, Proof):
                    self._recent.pop()
                    pieces = part.passage.pieces
                    tokens = [y for x in pieces for y in (x.tokens if isinstance(x, Math) else [x])]
                    part.references = references_in(tokens)
                if opened == name:
                    break
            self._passage.pieces.append(Token(PARAGRAPH))
        else:
            return f"begin {name}" in self._stream.macros
        return True

    def _delimited(self, token: Token) -> None:
        waiting = self._stream.waiting
        if token.text == "$" and waiting and waiting[-1].text == "$":
            waiting.pop()
            self._math(token, "$", "displaymath")
            self._stream.takes("$")
        else:
            closing = {"$": "$", r"\(": r"\)", r"\[": r"\]"}[token.text]
            self._math(token, closing, "displaymath" if token.text == r"\[" else "math")

    def _math(self, start: Token, closing: str, kind: str) -> None:
        math = Math([], is_display=kind != "math")
        self._passage.pieces.append(math)
        labels: list[str] = []
        is_numbered = kind in _NUMBERED and not closing.endswith("*}")
        row = None
        while not (row and row.is_last):
            row = read_row(self._stream, self._counters, closing, kind in _ALIGNED)
            first = next((x for x in row.tokens if x.text != " "), start) if math.rows else start
            math.rows.append(row.tokens)
            labels += row.labels
            if row.tag is not None:
                number = self._counters.text_of(row.tag)
            elif is_numbered and not row.declines_number:
                self._counters.step("equation")
                number = self._counters.printed("equation", first)
            else:
                continue
            labels += self._groups[-1][1] if self._groups else []
            equation = Equation("Equation", number, first, self._passage, labels=labels)
            equation.display, equation.row = math, len(math.rows) - 1
            math.numbered.append(equation.row)
            equation.within = self._open[-1][1] if self._open else None
            self._add(equation)
            labels = []
