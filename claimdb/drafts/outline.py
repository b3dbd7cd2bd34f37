"""One pass through a source, which finds and numbers its statements and equations."""

import re
from pathlib import Path

from claimdb.drafts.counters import LEVELS, Counters, Declared, usual_name
from claimdb.drafts.displays import read_row
from claimdb.drafts.loose import LOOSE_PROOF, Loose, loose_statement, proof_heading
from claimdb.drafts.macros import AS_IT_WAS, plain
from claimdb.drafts.parts import Equation, Item, Math, Passage, Proof, Source, Theorem
from claimdb.drafts.stream import BODY, Stream
from claimdb.drafts.text import as_text, names_in
from claimdb.latex.spellings import words
from claimdb.latex.tokens import PARAGRAPH, Token, written

_ALIGNED = words("align alignat xalignat flalign gather eqnarray IEEEeqnarray")
_NUMBERED = _ALIGNED | words("equation multline dmath")
_DISPLAYS = _NUMBERED | {"displaymath"}
_UNREAD = words("empheq numcases subnumcases subeqnarray dgroup")
_FLOATS = words("figure table algorithm")
_PROOF = re.compile(r"(?i)(sub|IEEE)?proof(of|sketch)?|pf|prf|pro?of\w*|soln|demo|beweis")


def read_source(path: Path) -> Source:
    return _Outline(path).read()


class _Outline:
    def __init__(self, path: Path) -> None:
        self._stream = Stream(path)
        self._counters = Counters(self._stream)
        self._source = Source(unexpanded=self._stream.unexpanded, warnings=self._stream.warnings)
        self._open: list[tuple[str, Theorem | Proof]] = []
        self._recent: list[list[Theorem]] = [[]]
        """For the text and each open proof, the statements that a proof might be of."""
        self._loose: Loose | None = None
        self._restated: dict[str, Theorem] = {}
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
            elif self._loose and self._loose.ends_at(token.text, self._stream):
                self._end_loose(is_marked=True)
                if token.text.startswith(r"\end{"):
                    self._obeyed(token)
            elif not ((token.text[0] == "\\" and self._obeyed(token)) or self._begins_loose(token)):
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
                is_read = stream.unexpanded.isdisjoint(x.text for x in content[:1])
                self._authors += [content] * is_read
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
        elif text in self._restated:
            self._end_loose()
            self._recent[-1].append(self._restated[text])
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
        self._end_loose()
        is_numbered = not stream.takes("*") and LEVELS[level] <= counters.values["secnumdepth"]
        stream.option()
        stream.put_back([*stream.argument(), *token.spelling(PARAGRAPH)])
        if is_numbered and (self._is_main_matter or level != "chapter"):
            self._note_branch()
            if level == "chapter" and not (counters.is_of_a_book or counters.values[level]):
                stream.warn(token, "how this class numbers within chapters is not known", True)
            counters.step(level)
        else:
            counters.pass_unnumbered(level)
        if LEVELS[level] <= 1:
            self._source.sections.append(Passage())
            self._recent[0].clear()

    def _begins_loose(self, token: Token) -> bool:
        if self._documents and not self._has_begun:
            return False  # it is being restyled, as in \patchcmd{\proof}
        stream, name = self._stream, token.text[1:]
        if name in self._counters.theorems and token.depth != AS_IT_WAS:
            if stream.macros.keys().isdisjoint((token.text, f"begin {name}")):
                self._begin(token, name)
                self._loose = loose_statement(name, stream)
                return True
        elif (heading := proof_heading(token, self._passage.pieces, stream)) is not None:
            self._end_loose()
            if not self._open:
                self._begin_proof(LOOSE_PROOF.name, heading)
                self._loose = LOOSE_PROOF
        return False

    def _end_loose(self, is_marked: bool = False) -> None:
        if loose := self._loose:
            self._loose, inner = None, self._passage
            self._end(loose.name)
            if loose is LOOSE_PROOF and not is_marked and inner is not self._passage:
                self._passage.pieces += inner.pieces  # it may have run on into the text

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
            above = self._source.proofs[-1].heading if self._loose is LOOSE_PROOF else []
            self._end_loose()
            self._begin_proof(name, stream.expanded(stream.option() or []) or above)
        elif name == "restatable":
            title, kind, command = stream.option(), stream.name(), "\\" + stream.name()
            declared = counters.theorems.get(kind)
            self._restated[command] = self._begin_theorem(token, name, declared, title)
        elif name in counters.theorems:
            self._begin_theorem(token, name, counters.theorems[name], stream.option())
        elif usual_name(stem) and not self._wraps_a_theorem(name):
            self._begin_theorem(token, name, None, stream.option())
        else:
            return f"begin {name}" in stream.macros
        return True

    def _wraps_a_theorem(self, name: str) -> bool:
        macro = self._stream.macros.get(f"begin {name}")
        inner = re.findall(r"\\(?:begin ?\{)?([\w*]+)", written(macro.body or ()) if macro else "")
        return any(x in self._counters.theorems for x in inner)

    def _begin_theorem(
        self, token: Token, name: str, declared: Declared | None, title: list[Token] | None
    ) -> Theorem:
        self._end_loose()
        number: str | None = "" if declared or name.endswith("*") else None
        if declared and declared.counter:
            self._counters.step(declared.counter)
            number = self._counters.printed(declared.counter, token)
        word = declared.name if declared else usual_name(name.rstrip("*")) or "Theorem"
        theorem = Theorem(word, number, token, Passage(outer=self._passage))
        theorem.usual_name = usual_name(name.rstrip("*")) or ""
        theorem.title = as_text(self._stream.expanded(title or []))
        self._add(theorem)
        self._recent[-1].append(theorem)
        self._open.append((name, theorem))
        return theorem

    def _begin_proof(self, name: str, heading: list[Token]) -> None:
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
        options = written(self._stream.option() or ()) if kind == "dmath" else ""
        labels = re.findall(r"label ?= ?\{?([^{},]*)", options)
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
        if any(x.text in LOOSE_PROOF.endings for x in row.tokens[-1:]):
            self._end_loose(is_marked=True)
