"""A source's tokens in the order that TeX would meet them, with simple macros expanded."""

from dataclasses import replace
from pathlib import Path
from posixpath import join

from claimdb.drafts.files import END_OF_FILE, Folder, place_of
from claimdb.drafts.macros import AS_IT_WAS, DEFINERS, Macro, plain
from claimdb.latex.spellings import words
from claimdb.latex.tokens import Pile, Token, written
from theorems.errors import InputError

MAX_DEPTH = 100
MAX_EXPANDED = 3_000_000
BODY = r"\body of an environment"

_KEPT = words(
    r"""\begin \end \label \ref \eqref \cref \Cref \autoref \title \author \chapter \section
    \subsection \subsubsection \appendix \newtheorem \input \include \tag \item \par \and \thanks
    \[ \] \( \) \maketitle \cite \footnote \else \fi"""
)
"""A paper may restyle these, but they go on meaning the same."""
_NO_CONDITIONALS = words(r"\iff \ifdef \ifundef \ifcsdef \ifdefempty")
_CHOICES = {
    **dict.fromkeys(
        words(
            r"""\ifthenelse \iftoggle \ifbool \ifblank \ifstrempty \IfFileExists \@ifundefined
            \@ifpackageloaded \@ifclassloaded \ifdef \ifundef \ifcsdef \ifdefempty"""
        ),
        1,
    ),
    r"\ifstrequal": 2,
}
"""How many arguments come before the two branches."""
_UNKNOWN = r"\ifunknown"


class Stream(Pile):
    r"""`\begin{name}` and `\end{name}` come as one token each."""

    def __init__(self, path: Path) -> None:
        self._folder = Folder(path)
        super().__init__(self._folder.main)
        self.macros = {r"\sb": plain("_"), r"\sp": plain("^")}
        self.warnings: list[str] = []
        self.doubt = ""
        """Why the numbers from here on may not be LaTeX's."""
        self.unexpanded: set[str] = set()
        self._saved: list[dict[str, Macro | None]] = []
        self._flags = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}
        self._flags |= {r"\ifpdf": True, r"\ifluatex": False, r"\ifxetex": False}  # as in pdfLaTeX
        self._conditionals: list[Token | None] = []
        """Those that are open: the token of one that is not decided."""
        self._excluded: set[str] = set()
        self._open_files = [(path.name, "")]
        self._packages: dict[str, list[str]] = {}
        self.packages: set[str] = set()
        """All that were asked for, in the folder or not."""
        self._expanded = 0

    @property
    def undecided(self) -> Token | None:
        """The conditional that this place stands in, if both its branches are being read."""
        return next(filter(None, self._conditionals), None)

    @property
    def nesting(self) -> int:
        return len(self._saved)

    def warn(self, token: Token, text: str, shifts_numbers: bool = False) -> None:
        if (warning := f"{place_of(token)}: {text}") not in self.warnings:
            self.warnings.append(warning)
        if shifts_numbers:
            self.doubt = self.doubt or warning

    def define(self, name: str, macro: Macro, is_global: bool = False) -> None:
        if self._saved and not is_global:
            self._saved[-1].setdefault(name, self.macros.get(name))
        self.macros[name] = macro

    def until(self, *closing: str) -> list[Token]:
        """As in TeX, an argument ends with its file at the latest."""
        taken = super().until(*closing)
        end = next((k for k, x in enumerate(taken) if x.text == END_OF_FILE), None)
        if end is not None:
            self.put_back(taken[end:] + taken[-1].spelling(*closing) * bool(self.waiting))
            cause = f"no {''.join(closing)} closes this, so the rest of the file was not read"
            self.warn(taken[0], cause, not taken[0].file.endswith(".sty"))
        return taken[:end]

    def expanded(self, tokens: list[Token]) -> list[Token]:
        rest, self.waiting = self.waiting, list(reversed(tokens))
        found = list(iter(self.next, None))
        self.waiting = rest
        return found

    def next(self) -> Token | None:
        while self.waiting:
            token = self.waiting.pop()
            text = token.text
            if text in ("{", r"\begingroup", r"\bgroup"):
                self._saved.append({})
            elif text in ("}", r"\endgroup", r"\egroup") or text.startswith(r"\end{"):
                self._close_group()
            elif text[0] == "\\":
                macro = self.macros.get(text) if token.depth != AS_IT_WAS else None
                if macro and macro.body is not None:
                    self._expand(token, macro)
                    continue
                if macro:
                    self._pass_over(token, text, macro)
                elif self._obeyed(token):
                    continue
                elif text == r"\begin":
                    if begun := self._begin(token):
                        return begun
                    continue
            return token
        return None

    def _pass_over(self, token: Token, name: str, macro: Macro) -> None:
        self.unexpanded.add(name)
        if macro.may_count:
            self.warn(token, f"only TeX could expand {name}, and what it holds was not read", True)

    def _close_group(self) -> None:
        for name, macro in (self._saved.pop() if self._saved else {}).items():
            self.macros.pop(name, None)
            self.macros.update({name: macro} if macro else {})

    def _expand(self, call: Token, macro: Macro) -> None:
        given = macro.applied(call, self)
        self._expanded += len(given) + 1
        if call.depth >= MAX_DEPTH or self._expanded > MAX_EXPANDED:
            limits = f"{MAX_DEPTH} deep, and to {MAX_EXPANDED:,} tokens in all"
            cause = f"{call.text} does not stop expanding; the limit for macros is {limits}"
            raise InputError(cause).within(place_of(call))
        self.put_back(given)

    def _obeyed(self, token: Token) -> bool:
        text = token.text
        if text in DEFINERS:
            self._definition(token, is_global=text in (r"\gdef", r"\xdef"))
        elif text == r"\global" and self.upcoming() in DEFINERS:
            self._definition(self.argument()[0], is_global=True)
        elif text in (r"\let", r"\LetLtxMacro", r"\NewCommandCopy"):
            self._let(token)
        elif text == r"\end":
            name = self.name()
            self.put_back(token.spelling(f"\\end{{{name}}}"))
            if (macro := self.macros.get(f"end {name}")) and macro.body:
                self._expand(token, macro)
        elif text in (r"\excludecomment", r"\excludeversion"):
            self._excluded.add(self.name())
        elif text in (r"\includecomment", r"\includeversion"):
            self._excluded.discard(name := self.name())
            self.define(f"begin {name}", Macro(()))
        else:
            return self._branched(token) or self._changed_file(token)
        return True

    def _definition(self, token: Token, is_global: bool) -> None:
        for name, macro in DEFINERS[token.text](self):
            if token.text in (r"\edef", r"\xdef") and macro.body:
                macro = replace(macro, body=tuple(self.expanded(list(macro.body))))
            if token.text != r"\providecommand" or name not in self.macros:
                self._set(token, name, macro, is_global)

    def _set(self, token: Token, name: str, macro: Macro, is_global: bool = False) -> None:
        old = self.macros.get(name)
        if self.undecided and old and written(old.body or ()) != written(macro.body or ()):
            macro = Macro(None)
        is_restyled = macro.body is None and token.file.endswith(".sty") and not old
        if name not in _KEPT and name not in DEFINERS and not is_restyled:
            self.define(name, macro, is_global)

    def _let(self, token: Token) -> None:
        name = self.name()
        self.takes("=")
        self.skip_spaces()
        other = self.argument() if token.text != r"\let" else self.waiting[-1:]
        del self.waiting[len(self.waiting) - (token.text == r"\let") :]
        if not other:
            return
        if name.startswith(r"\c@") and other[0].text.startswith(r"\c@"):
            counters = (name[3:], other[0].text[3:])
            self.put_back(token.spelling(r"\sharecounter", *"{{{}}}{{{}}}".format(*counters)))
        elif name.startswith(r"\if") and other[0].text in self._flags:
            self._flags[name] = self._flags[other[0].text]
        else:
            copy = Macro((other[0]._replace(depth=AS_IT_WAS),))
            self._set(token, name, self.macros.get(other[0].text, copy))

    def _begin(self, token: Token) -> Token | None:
        name = written(self.expanded(self.argument()))
        if name in self._excluded:
            closing = [r"\end", "{", *name, "}"][::-1]
            while self.waiting and [x.text for x in self.waiting[-len(closing) :]] != closing:
                self.waiting.pop()
            del self.waiting[-len(closing) :]
            return None
        self._saved.append({})
        macro = self.macros.get(f"begin {name}")
        if macro and macro.body is None:
            self._pass_over(token, f"\\begin{{{name}}}", macro)
        elif macro and macro.body and name != "proof":
            self._expand(token, replace(macro, body=(*macro.body, Token(BODY))))
        return token._replace(text=f"\\begin{{{name}}}")

    def _is_conditional(self, text: str) -> bool:
        is_command = text in _CHOICES or text in _NO_CONDITIONALS or text in self.macros
        return text in self._flags or (text.startswith(r"\if") and not is_command)

    def _branched(self, token: Token) -> bool:
        text = token.text
        if text == r"\newif":
            self._flags[self.name()] = False
        elif (flag := r"\if" + text[1:].removesuffix("true").removesuffix("false")) in self._flags:
            if self.undecided:
                del self._flags[flag]
            else:
                self._flags[flag] = text.endswith("true")
        elif text in _CHOICES:
            *_, first, second = (self.argument() for _ in range(_CHOICES[text] + 2))
            self.put_back([*token.spelling(_UNKNOWN), *first, *second, *token.spelling(r"\fi")])
        elif text in self._flags:
            if self._flags[text] or self._skip_branch() == r"\else":
                self._conditionals.append(None)
        elif self._is_conditional(text):
            for _ in range({r"\ifx": 2, r"\ifdefined": 1}.get(text, 0)):
                self.argument()
            self._conditionals.append(token)
            return False  # so that a formula which holds it is refused
        elif text == r"\else" and self._conditionals:
            if self._conditionals[-1] is None:
                self._skip_branch()
                self._conditionals.pop()
        elif text == r"\fi":
            del self._conditionals[-1:]
        else:
            return False
        return True

    def _skip_branch(self) -> str:
        depth = 0
        while self.waiting and self.waiting[-1].text != END_OF_FILE:
            text = self.waiting.pop().text
            if depth == 0 and text in (r"\else", r"\fi"):
                return text
            depth += self._is_conditional(text) - (text == r"\fi")
        if self.waiting:
            self.warn(self.waiting[-1], r"a conditional has no \fi, so the rest was skipped", True)
        return ""

    def _changed_file(self, token: Token) -> bool:
        text = token.text
        if text in (r"\input", r"\include", r"\subfile"):
            braced = self.upcoming() == "{"
            self._input(token, written(self.expanded(self.argument())) if braced else self._word())
        elif text in (r"\import", r"\subimport"):
            folder = join(self._open_files[-1][1] * (text == r"\subimport"), self.name())
            self._input(token, self.name(), folder)
        elif text in (r"\usepackage", r"\RequirePackage"):
            options = written(self.option() or ()).replace(" ", "").split(",")
            for name in reversed(self.name().replace(" ", "").split(",")):
                self.packages.add(name)
                if name == "autonum":
                    self.warn(token, "autonum numbers only the equations that are cited", True)
                if (found := self._folder.find(f"{name}.sty")) and found not in self._packages:
                    self._packages[found] = options
                    self._open(found, "")
        elif text == r"\DeclareOption":
            name, code = "*" if self.takes("*") else self.name(), self.argument()
            self.put_back(code if name in self._packages.get(token.file, ()) else [])
        elif text == r"\endinput":
            if not any(x and x.file == token.file for x in self._conditionals):
                self.leave_file()
        elif text == END_OF_FILE:
            # One that seems to be left open was some other command that begins with "if".
            self._conditionals = [x for x in self._conditionals if not x or x.file != token.file]
            del self._open_files[max(len(self._open_files) - 1, 1) :]
        else:
            return False
        return True

    def leave_file(self) -> None:
        while self.waiting and self.waiting[-1].text != END_OF_FILE:
            self.waiting.pop()

    def _word(self) -> str:
        self.skip_spaces()
        name = ""
        while self.waiting and self.waiting[-1].text[0] not in " \\}":
            name += self.waiting.pop().text
        return name

    def _input(self, token: Token, name: str, folder: str = "") -> None:
        folder, name = folder or self._open_files[-1][1], name.strip('"')
        names = [join(start, name) + end for start in (folder, "") for end in (".tex", "")]
        if not (found := self._folder.find(*names)):
            self.warn(token, f"'{name}' is not in the paper's folder, and was not read", True)
        elif any(found == open_file for open_file, _ in self._open_files):
            self.warn(token, f"'{name}' inputs itself, and was read only once")
        else:
            self._open(found, folder)

    def _open(self, found: str, folder: str) -> None:
        self._open_files.append((found, folder))
        self.put_back(self._folder.read(found))
