"""The kernel's terms and formulas, spelt in the claim language."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from flint import fmpq

from checker.kernel.claims.line import Line
from checker.kernel.claims.window import Window
from checker.kernel.rules.hypotheses import assumed_all, member
from checker.kernel.rules.logic import is_light
from checker.kernel.terms.atoms import ONE, body_at, is_call, variable
from checker.kernel.terms.formulas import COMPARISONS, Formula, Junction, any_of, negated
from checker.kernel.terms.polynomials import Atom, Monomial, Poly
from checker.notes.page import Page, listed
from theorems.functions import BUILTINS, Sort
from theorems.render import render
from theorems.syntax import Expr

_Q = 1 - variable("p", False)
_BOUNDS = re.compile(r"^(\w+) >(=?) (.+)\n\1 (<.*)$", re.MULTILINE)
_INNERMOST_BRACKETS = re.compile(r"\([^()]*\)")


def is_test(atom: Atom) -> bool:
    return atom.kind == "function" and BUILTINS[atom.name].result is Sort.TRUTH


def is_all(formula: Formula) -> bool:
    whole = assumed_all(formula)
    return whole is not None and [atom.kind for atom in whole.args[0].atoms] == ["if"]


def _outside_brackets(text: str) -> str:
    while (shorter := _INNERMOST_BRACKETS.sub("x", text)) != text:
        text = shorter
    return text


@lru_cache(maxsize=1024)
def factor(text: str) -> str:
    """With brackets, if it is a sum or has a sign."""
    return f"({text})" if re.search("[ -]", _outside_brackets(text)) else text


@lru_cache(maxsize=1024)
def power(base: str, exponent: str | int) -> str:
    if str(exponent) in ("0", "1"):
        return factor(base) if str(exponent) == "1" else "1"
    parts = (base, str(exponent))
    simple = r"\d+|[^\W\d]\w*"
    return "^".join(x if re.fullmatch(simple, _outside_brackets(x)) else f"({x})" for x in parts)


def rendered(node: Expr) -> str:
    """A tree of the statement, with 2k for 2*k."""
    return re.sub(r"(?<![\w.^/])(?<!mod )(?<!mod -)(?<!/-)(\d+)\*(?=[a-z]\b)", r"\1", render(node))


def product(c: fmpq | int, above: Iterable[str], below: Iterable[str] = ()) -> str:
    top, bottom = _times(abs(c.numerator), above), _times(c.denominator, below)
    if bottom != "1":
        top += (
            f"/{bottom}"
            if re.fullmatch(r"\d+|[^\W\d][\w^]*", _outside_brackets(bottom))
            else f"/({bottom})"
        )
    return f"-{top}" if c.numerator < 0 else top


def _times(number: object, factors: Iterable[str]) -> str:
    text = "*".join([x for x in factors if x != "1"])
    if number == 1:
        return text or "1"
    if not text:
        return str(number)
    return f"{number}{text}" if text[0].isalpha() else f"{number}*{text}"


def total(terms: Iterable[str]) -> str:
    """Of products. It starts with a positive one, if there is any."""
    parts = list(terms)
    first = next((x for x in parts if not x.startswith("-")), None)
    if first:
        parts.remove(first)
        parts.insert(0, first)
    return " + ".join(parts).replace("+ -", "- ") or "0"


@dataclass(frozen=True)
class Spelling:
    page: Page
    own: Line | None = None
    """The line whose reliability the claim calls R."""
    names: Mapping[str, str] = field(default_factory=dict)
    """Of variables that the claim does not name so."""
    _texts: dict[Poly | Atom, str] = field(default_factory=dict, init=False)

    def term(self, poly: Poly) -> str:
        return self._texts.get(poly) or self._texts.setdefault(poly, self._term(poly))

    def atom(self, atom: Atom) -> str:
        return self._texts.get(atom) or self._texts.setdefault(atom, self._atom(atom))

    def _term(self, poly: Poly) -> str:
        if self.page.statement.system and poly == _Q and "p" not in self.names:
            return "q"
        # So that p cancels against 1/p.
        units = {a.args[0]: Poly.of(a) for a in poly.atoms if a.kind == "unit" and a.args[1] == ONE}
        poly = poly.mapped(lambda atom: units.get(Poly.of(atom))) if units else poly
        order = sorted(poly.terms, key=lambda m: (not m, poly.terms[m].p < 0, m))
        return total(self.product(poly.terms[m], m) for m in order)

    def formula(self, formula: Formula, named: Mapping[Poly, str] | None = None) -> str:
        if isinstance(formula, bool):
            return str(formula).lower()
        if isinstance(formula, Junction):
            premises = [x for x in formula.parts if is_light(x)]
            if not formula.is_and and 0 < len(premises) < len(formula.parts):
                rest = any_of(*(x for x in formula.parts if x not in premises))
                premise = self.formula(negated(any_of(*premises)))
                return f"({premise}) implies ({self.formula(rest, named)})"
            parts = ((x, self.formula(x, named)) for x in formula.parts)
            joint = " and " if formula.is_and else " or "
            return joint.join(f"({text})" if isinstance(x, Junction) else text for x, text in parts)
        if is_all(formula):
            return self._fold("all", formula.poly.atoms[0], *formula.poly.atoms[0].args[1:])
        poly, op = formula.poly, COMPARISONS[formula.signs]
        if op in ("=", "!=") and (test := self._test(poly)):
            return f"not {test}" if op == "=" else test
        if named and poly in named:
            return f"{named[poly]} {op} 0"
        if named and -poly in named:
            return f"{named[-poly]} {op.translate(str.maketrans('<>', '><'))} 0"
        if len(poly.atoms) == poly.degree == 1:
            poly /= abs(poly.terms[max(poly.terms)])
        left = Poly({m: c for m, c in poly.terms.items() if m and c > 0})
        return f"{self.term(left)} {op} {self.term(left - poly)}"

    def _test(self, poly: Poly) -> str:
        """The built-in condition that a term counts as 1 or 0, if that is all of it."""
        atom = poly.atoms[0]
        if poly != Poly.of(atom) or not is_test(atom):
            return ""
        return f"{atom.name}({', '.join(map(self.term, atom.args))})"

    def conditions(self, formulas: Iterable[Formula]) -> str:
        """As a list in words, with a lower bound joined to the upper one that follows it."""
        text = "\n".join(self.formula(x) for x in formulas if x is not True)
        return listed(_BOUNDS.sub(r"\3 <\2 \1 \4", text).splitlines())

    def product(self, c: fmpq, monomial: Monomial, *more: str) -> str:
        exponents: dict[Poly, Poly] = {}
        above, below = [], []
        for atom, times in sorted(monomial, key=lambda x: (x[0].kind != "variable", x)):
            if atom.kind == "unit":
                base, exponent = atom.args
                exponents[base] = exponents.get(base, Poly.of(0)) + exponent * times
            elif atom.kind == "inverse":
                below.append(power(factor(self.term(atom.args[0])), times))
            else:
                above.append(power(self.atom(atom), times))
        for base, exponent in reversed(exponents.items()):
            is_below = all(x.p < 0 for x in exponent.terms.values())
            text = power(factor(self.term(base)), self.term(-exponent if is_below else exponent))
            (below if is_below else above).insert(0, text)
        return product(c, [*above, *more], below)

    def _atom(self, atom: Atom) -> str:
        match atom.kind, atom.args:
            case "variable", _:
                return self.names.get(atom) or self._name(atom)
            case "R", (_, _, size) if atom.name == Window.name:
                return f"{self.page.letter('G')}({self.term(size)})"
            case "R", (k, p, size):
                if Line(k, p) == self.own:
                    return f"R({self.term(size)})"
                self.page.facts.add("other lines")
                return f"{self.page.letter('F')}({', '.join(map(self.term, (size, k, p)))})"
            case "if", (condition, then, otherwise):
                branches = f"then {self.term(then)} else {self.term(otherwise)}"
                return f"(if {self.formula(condition)} {branches})"
            case "power", (base, exponent):
                return f"({power(self.term(base), self.term(exponent))})"
            case "function", args:
                return self._function(atom.name, args)
            case "partial", (_, end):
                return self._partial(atom, end)
            case "sum" | "prod", (_, low, high):
                return self._fold(atom.kind, atom, low, high)
        if is_call(atom):
            own = atom.args[: len(self.page.statement.definitions[atom.name].parameters)]
            name = self.page.quoted(atom.name)
            return f"{name}({', '.join(map(self.term, own))})" if own else name
        return f"{atom.kind}({', '.join(map(self.term, atom.args))})"

    def _function(self, name: str, args: tuple[Poly, ...]) -> str:
        text = f"{name}({', '.join(map(self.term, args))})" if args else name
        return f"(if {text} then 1 else 0)" if BUILTINS[name].result is Sort.TRUTH else text

    def _name(self, text: str) -> str:
        statement = self.page.statement
        if text in (*statement.integers, *statement.reals):
            return text
        stem = re.search(r"([^\W\d]\w*)['#]*$", text)
        return self.page.letter(text, stem[1] if stem else "j")

    def _fold(self, name: str, atom: Atom, low: Poly, high: Poly) -> str:
        index = variable(f"j#{atom.name}")
        body = (
            self.formula(member(atom, index)) if name == "all" else self.term(body_at(atom, index))
        )
        span = f"{self.term(low)}..{self.term(high)}"
        return f"{name}({body} for {self.term(index)} in {span})"

    def _partial(self, atom: Atom, end: Poly) -> str:
        """It runs backwards below 0, which no sum of the claim language does."""

        def up_to(x: Poly) -> str:
            return f"{self._fold('sum', atom, ONE, x)} - {self._fold('sum', atom, x + 1, ONE * 0)}"

        if any("#@" in name for name in atom.args[0].variables):
            return f"({up_to(end)})"
        x = variable("x#")
        return f"{self.page.function('S', self.term(x), up_to(x))}({self.term(end)})"
