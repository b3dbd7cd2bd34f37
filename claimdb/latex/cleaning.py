"""A formula's tokens less all that only shapes the page, with each sign in one spelling.

Afterwards every argument stands in braces, and a word is one token with no backslash.
"""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from claimdb.latex import spellings as sp
from claimdb.latex.spellings import GAP, ROW, words
from claimdb.latex.tokens import PARAGRAPH, Pile, Token, outermost, split, written
from theorems.errors import at_column

THIN, MEDIUM = r"\,", r"\;"
_SPACES = sp.table((r"\, \: \> \thinspace \medspace", THIN), (r"\; ~ \thickspace", MEDIUM))
_SPACES[r"\ "] = MEDIUM
_UNSEEN = words(
    r"""\! \displaystyle \textstyle \scriptstyle \limits \nolimits \nonumber \notag \allowbreak
    \nobreak \qedhere \relax \mathstrut \strut \middle \protect \xspace \displaybreak
    \negthinspace \/ \- $ \( \) \[ \]"""
) | {" ", PARAGRAPH}
_SIZES = frozenset(
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
)
_UNSEEN_ARGUMENT = words(r"\label \tag \vphantom \phantom \hphantom \vspace \color \textcolor")
_WRAPPERS = words(
    r"""\ensuremath \boxed \mathop \mathrel \mathbin \mathord \mathopen \mathclose \mathclap
    \smash \lefteqn \shoveleft \shoveright"""
)
_BRACES = {r"\underbrace": "_", r"\overbrace": "^"}
_STACKED = words(r"\overset \underset \stackrel")
_CITATION = re.compile(
    r"|\([\d.]+\)|\(?\\(eq|c)?ref[\w:.-]*\)?|[AGHQ]M\W*[AGHQ]M|C[-.B]*S\.?|Nesb(itt|\.)"
    r"|Cauchy(\W*Schwarz)?|Bernoulli|Chebyshev|H\W*[oö]lder|Jensen|Minkowski|Muirhead|Schur|Young"
)
_TEXT = words(r"\text \textrm \textup \textnormal \textit \mbox \hbox")
_UPRIGHT = words(r"\mathrm \operatorname \mathit")
_ARGUMENTS = {r"\frac": 2, r"\binom": 2} | dict.fromkeys(
    words(r"^ _ \sqrt \pmod \underline \overline \mathbb"), 1
)
_INFIX = {
    r"\over": ("", r"\frac", ""),
    r"\choose": ("", r"\binom", ""),
    r"\atop": ("", r"\atop", ""),
    r"\brace": (r"\{", r"\atop", r"\}"),
    r"\brack": ("[", r"\atop", "]"),
}
_LAYOUTS = words(
    "equation displaymath math align aligned alignat alignedat flalign eqnarray gather gathered"
    " multline multlined split"
)
_MATRICES = {"pmatrix": "()", "psmallmatrix": "()", "bmatrix": "[]", "Bmatrix": (r"\{", r"\}")}
_STACKS = words("array matrix smallmatrix")
_BESIDE_A_SUM = sp.RELATIONS | {"", "+", ",", ".", "&", ROW}


def cleaned(tokens: Sequence[Token]) -> list[Token]:
    depth = 0
    for token in tokens:
        if (depth := depth + (token.text == "{") - (token.text == "}")) < 0:
            raise at_column(token.at, "this '}' closes nothing")
    if depth:
        raise at_column(tokens[-1].at + 1, "a '}' is missing")
    return _clean(tokens)


def _clean(tokens: Sequence[Token]) -> list[Token]:
    return _Cleaner(tokens).level()


def _braced(at: Token, *groups: list[Token]) -> list[Token]:
    return [x for group in groups for x in (*at.spelling("{"), *group, *at.spelling("}"))]


def _as_list(rows: list[Token]) -> list[Token]:
    return [x._replace(text=";") if x.text == ROW else x for x in rows]


class _Cleaner(Pile):
    def level(self, closing: str = "") -> list[Token]:
        r"""As far as `\over` would reach."""
        done: list[Token] = []
        while self.waiting and self.waiting[-1].text != closing:
            token = self.waiting.pop()
            if token.text in _INFIX:
                before, command, after = _INFIX[token.text]
                stacked = [*token.spelling(before, command), *_braced(token, done)]
                stacked += [*_braced(token, self.level(closing)), *token.spelling(after)]
                return [x for x in stacked if x.text]
            done += self._one(token, done[-1].text if done else "")
        return done

    def _one(self, token: Token, before: str) -> list[Token]:
        text = sp.SIGNS.get(token.text, token.text)
        if text in _UNSEEN:
            return []
        if text in _SPACES:
            return token.spelling(_SPACES[text])
        if text in _SIZES or text == r"\right":
            return self._delimiter("r" if text == r"\right" else text[-1])
        if text == r"\left":
            inner = [*self._delimiter("l"), *self.level(r"\right")]
            return inner[1:] if [x.text for x in inner[:2]] == [r"\{", r"\cases"] else inner
        if text in _UNSEEN_ARGUMENT or text == r"\hspace":
            self.takes("*")
            self.argument()
            return token.spelling(GAP) if text == r"\hspace" else []
        if text == r"\penalty":
            while self.waiting and self.waiting[-1].text.isdigit():
                self.waiting.pop()
            return []
        if text == "{" or text in _WRAPPERS:
            return self._group(token, self.until("}") if text == "{" else self.argument(), before)
        if text in _BRACES or text in _STACKED:
            return self._annotated(token, before)
        if text in _TEXT or text in _UPRIGHT:
            self.takes("*")
            return _words(self.argument(), is_text=text in _TEXT)
        if text == r"\rm":
            return _words(self.until("}"), is_text=False)
        if text == r"\begin":
            return self._environment(token)
        return self._sign(token._replace(text=text))

    def _annotated(self, token: Token, before: str) -> list[Token]:
        """A note such as "= 1" or "RH" may be a hypothesis, so only a citation is dropped."""
        if token.text in _BRACES:
            inside = self.argument()
            note = self.argument() if self.takes(_BRACES[token.text]) else []
        else:
            note, inside = self.argument(), self.argument()
            if sp.RELATIONS.isdisjoint(sp.SIGNS.get(x.text, x.text) for x in inside):
                return [token]
        if not _CITATION.fullmatch(re.sub(r"\\(text|math)[a-z]*|[{}]", "", written(note)).strip()):
            raise at_column(token.at, "this note may be a hypothesis; drop it, or state it as one")
        return self._group(token, inside, before)

    def _sign(self, token: Token) -> list[Token]:
        text = token.text
        if text in _ARGUMENTS:
            degree = self.option() if text == r"\sqrt" else None
            inner = [*token.spelling("["), *_clean(degree), *token.spelling("]")] if degree else []
            arguments = [self._argument(token, left) for left in reversed(range(_ARGUMENTS[text]))]
            if text == "_" and [x.text for x in arguments[0][:1]] == [r"\atop"]:
                stack = Pile(arguments[0][1:])
                arguments = [[*stack.argument(), *token.spelling(";"), *stack.argument()]]
            return [token, *inner, *_braced(token, *arguments)]
        if text == r"\genfrac":
            left, right, rule, _ = (_clean(self.argument()) for _ in range(4))
            command = r"\atop" if written(rule).startswith("0") else r"\frac"
            parts = _braced(token, self._argument(token), self._argument(token))
            return [*left, *token.spelling(command), *parts, *right]
        if text == r"\substack":
            return _as_list(_clean(self.argument()))
        if text == r"\not" and (negated := sp.NEGATED.get(self._coming())):
            self.argument()
            return token.spelling(negated)
        if text in (":", "<", ">") and self.takes("="):
            return token.spelling(text + "=")
        if text == "." and [x.text for x in self.waiting[-2:]] == [".", "."]:
            del self.waiting[-2:]
            return token.spelling(sp.DOTS)
        if text == ROW and self.waiting and self.waiting[-1].text in ("[", "*"):
            self.takes("*")
            self.option()
        return token.spelling(text[1:] if text[1:] in sp.OPERATOR_NAMES else text)

    def _coming(self) -> str:
        return sp.SIGNS.get(self.upcoming(), self.upcoming())

    def _argument(self, command: Token, to_follow: int = 1) -> list[Token]:
        if self.upcoming() == "{":
            return _clean(self.argument())
        self.skip_spaces()
        if not self.waiting:
            raise at_column(command.at, f"{command.text} lacks its argument")
        token = self.waiting.pop()
        name, digits = command.text, token.text + "".join(x.text for x in self.waiting[-1:])
        if token.text in ("(", "-"):
            raise at_column(token.at, f"{name} takes only the '{token.text}'; add braces")
        if len(digits) == 2 and digits.isdigit() and not to_follow:
            name += "{...}" * (_ARGUMENTS[name] - 1)
            readings = f"{name}{{{digits}}} or {name}{{{digits[0]}}}*{digits[1]}"
            raise at_column(token.at, f"this has two readings: {readings}; add braces")
        return self._one(token, "")

    def _delimiter(self, side: str) -> list[Token]:
        text = self._coming()
        text = f"\\{side}vert" if text == "|" and side in "lr" else text
        return [x._replace(text=text) for x in self.argument()[:1] if text != "."]

    def _group(self, token: Token, inside: list[Token], before: str) -> list[Token]:
        """Braces are not printed. They stay only where the author may have meant brackets."""
        inner, after = _clean(inside), self._coming()
        is_sum = any(text in "+-" for place, text in outermost(inner) if place)
        is_plain = (before in _BESIDE_A_SUM or before in sp.OPENING) and (
            after in _BESIDE_A_SUM or after in sp.CLOSING or after in ("-", r"\right")
        )
        is_base = after in ("^", "_", "!") and len(inner) != 1
        is_argument = before in sp.OPERATOR_NAMES and inner and inner[0].text != "("
        return (
            _braced(token, inner) if is_base or is_argument or (is_sum and not is_plain) else inner
        )

    def _environment(self, token: Token) -> list[Token]:
        name, inside, depth = self.name().removesuffix("*"), [], 1
        if name in ("array", "subarray", "alignat", "alignedat"):
            self.option()
            self.argument()
        while depth:
            if not self.waiting:
                raise at_column(token.at, f"\\end{{{name}}} is missing")
            inside.append(self.waiting.pop())
            depth += (inside[-1].text == r"\begin") - (inside[-1].text == r"\end")
        self.argument()
        inner = _clean(inside[:-1])
        is_aligned = any(x.text == "&" and y.text in sp.RELATIONS for x, y in pairwise(inner))
        if name in _LAYOUTS or (name == "array" and is_aligned):
            return inner
        if name == "subarray":
            return _as_list(inner)
        rows = [row for row in split(inner, ROW) if row]
        is_pair = len(rows) == 2 and all(x.text not in sp.RELATIONS | {"&"} for x in inner)
        if is_pair and (name in _MATRICES or name in _STACKS):
            left, right = _MATRICES.get(name, ("", ""))
            stacked = [*token.spelling(left, r"\atop"), *_braced(token, *rows)]
            return [x for x in (*stacked, *token.spelling(right)) if x.text]
        if name in ("cases", "dcases", "array"):
            marks = {ROW: r"\case", "&": r"\when"}
            body = [x._replace(text=marks.get(x.text, x.text)) for x in inner]
            return [*token.spelling(r"\cases"), *body, *token.spelling(r"\endcases")]
        return token.spelling(r"\matrix" if "matrix" in name else f"\\begin{{{name}}}")


def _words(tokens: list[Token], is_text: bool) -> list[Token]:
    """Runs of letters become words. Text may hold formulas between dollar signs."""
    done: list[Token] = []
    for number, part in enumerate(split(tokens, "$")):
        if number % 2 or any(x.text == r"\ensuremath" for x in part):
            done += _clean(part)
            continue
        part = [x for x in part if is_text or x.text != " "]
        for is_word, run in groupby(part, lambda x: x.text.isalpha() and x.text.isascii()):
            first, *rest = run
            if not is_word:
                done += _clean([first, *rest])
            elif rest or first.text != "a" or len(tokens) == 1:  # else it is the article
                done += first.spelling(first.text + "".join(x.text for x in rest))
    return done
