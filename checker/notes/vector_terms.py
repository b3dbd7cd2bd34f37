"""The normal form for vectors, in the claim language. Each name is defined before its use."""

from collections.abc import Sequence

from checker.kernel.linear import sum_text
from checker.kernel.terms.polynomials import Atom, Poly
from checker.kernel.vectors import forms
from checker.kernel.vectors.folds import Segment
from checker.kernel.vectors.places import Span
from checker.notes.page import Page
from theorems import syntax as s
from theorems.render import render


class Terms:
    def __init__(self, page: Page) -> None:
        self._page, self._j, self._x = page, page.fresh("u"), page.fresh("z")
        self._names: dict[str, str] = {}
        self.definitions: list[str] = []
        self.kinds: set[str] = set()
        """Those of the atoms that were written."""

    def of(self, value: Poly) -> str:
        terms = []
        for powers, c in sorted(value.terms.items(), key=lambda x: (x[1] < 0, not x[0], x[0])):
            above = [self._power(atom, e) for atom, e in powers if e > 0]
            below = [self._power(atom, -e) for atom, e in powers if e < 0]
            text = "*".join(above or ["1"] * bool(below))
            if below:
                text += f"/({'*'.join(below)})" if below[1:] else f"/{below[0]}"
            terms.append((text, c))
        return sum_text(terms)

    def reliability(self, parts: Sequence[Segment]) -> str:
        if not parts:
            return f"reliability(0 for {self._j} in 1..0)"
        *others, last = parts
        tests = (
            f"if {self._j} <= {self.of(x.span.high)} then {self.of(x.term)} else " for x in others
        )
        low, high = self.of(parts[0].span.low), self.of(last.span.high)
        return f"reliability({''.join(tests)}{self.of(last.term)} for {self._j} in {low}..{high})"

    def _power(self, atom: Atom, exponent: int) -> str:
        self.kinds.add(atom.kind)
        return self._atom(atom) + (f"^{exponent}" if exponent > 1 else "")

    def _atom(self, atom: Atom) -> str:
        j, x = self._j, self._x
        match atom.kind:
            case "unit":
                name = self._named("P", f"({x})", self._prefix_product(atom.name))
                return f"{name}({self.of(atom.args[0])})"
            case "partial":
                term = self.of(atom.args[0])
                body = f"sum({term} for {j} in 1..{x}) - sum({term} for {j} in {x} + 1..0)"
                return f"{self._named('S', f'({x})', body)}({self.of(atom.args[1])})"
            case "real":
                return atom.name
            case "entry":
                return f"{atom.name}[{self.of(atom.args[0])}]"
            case "reciprocal":
                return f"(1/({self.of(atom.args[0])}))"
            case "reliability":
                parts, end = [], forms.ZERO
                for term, length in zip(atom.args[::2], atom.args[1::2], strict=True):
                    parts.append(
                        Segment(Span(end + 1, end + length), forms.at(term, forms.INDEX - end))
                    )
                    end += length
                return self._named("A", "", self.reliability(parts))
        return j if atom == forms.BOUND else str(atom)

    def _prefix_product(self, name: str) -> str:
        vector = next(x for x in self._page.statement.vectors if x.name == name)
        j, x, length, index = self._j, self._x, f"({render(vector.high)})", self._j
        if (low := render(vector.low)) != "1":
            length = f"({render(s.Arith('-', vector.high, vector.low))} + 1)"
            index = f"{j} + ({low}) - 1"
        elif isinstance(vector.high, s.Var | s.Num):
            length = render(vector.high)
        whole, rest = (
            f"prod({name}[{index}] for {j} in 1..{end})" for end in (length, f"{x} mod {length}")
        )
        return f"{whole}^floor({x}/{length})*{rest}"

    def _named(self, stem: str, parameters: str, body: str) -> str:
        if body not in self._names:
            self._names[body] = self._page.fresh(stem)
            self.definitions.append(f"{self._names[body]}{parameters} = {body}")
        return self._names[body]
