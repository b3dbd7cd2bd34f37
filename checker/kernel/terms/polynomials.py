"""Polynomials in atoms.

A term is identified by its text, and ordered by it, so no result depends on what ran before.
"""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import chain, islice
from typing import Any, TypeAlias

from flint import fmpq

from checker.kernel.effort import budget
from checker.kernel.errors import Unsupported
from checker.kernel.terms.memory import once, shared

_MAX_PRODUCT_TERMS = 8_000
_MAX_EXPANDED_POWER = 128
_MAX_ATOM_TEXT = 20_000
_MAX_POWER_BITS = 200_000
_MOST_PARTS_SHARED = 10
_0, _1 = fmpq(0), fmpq(1)

BINDERS = ("sum", "prod", "partial")
"""These bind their `name` in their first argument."""


class Atom(str):
    """A variable, or a function of terms. `atoms` gives each kind its meaning."""

    __slots__ = ("args", "is_integer", "kind", "name", "variables")
    kind: str
    name: str
    args: tuple[Any, ...]
    is_integer: bool
    variables: frozenset[str]

    @classmethod
    def make(
        cls, text: str, kind: str, args: tuple[Any, ...], is_integer: bool, name: str = ""
    ) -> "Atom":
        if len(text) > budget(_MAX_ATOM_TEXT):
            raise Unsupported("a term grows too large")
        atom = cls(text)
        atom.kind, atom.name, atom.args, atom.is_integer = kind, name, args, is_integer
        read = [arg.variables for arg in args]
        if kind in BINDERS:
            read[0] -= {name}
        atom.variables = frozenset([text]) if kind == "variable" else frozenset().union(*read)
        return atom

    @property
    def size(self) -> int:
        return len(self)

    @property
    def layout(self) -> str:
        """Its text, and all that this hides."""
        args = "".join([f"({arg.layout})" for arg in self.args])
        return f"{self}\n{self.kind} {self.name} {self.is_integer:d}{args}"


Monomial: TypeAlias = tuple[tuple[Atom, int], ...]
Operand: TypeAlias = "Poly | int | fmpq"


def _times(left: Monomial, right: Monomial) -> Monomial:
    if not left or not right:
        return left or right
    if left[-1][0] < right[0][0]:
        return left + right
    if right[-1][0] < left[0][0]:
        return right + left
    merged = dict(left)
    for atom, exponent in right:
        if total := merged.get(atom, 0) + exponent:
            merged[atom] = total
        else:
            merged.pop(atom, 0)
    return tuple(sorted(merged.items()))


def _collected(terms: Iterable[tuple[Monomial, fmpq]]) -> "Poly":
    sums: dict[Monomial, fmpq] = {}
    for monomial, c in terms:
        sums[monomial] = sums[monomial] + c if monomial in sums else c
    return Poly(sums if all(sums.values()) else {m: c for m, c in sums.items() if c})


def monomial_text(monomial: Monomial) -> str:
    return "*".join([atom if power == 1 else f"{atom}^{power}" for atom, power in monomial])


def is_integer_monomial(monomial: Monomial) -> bool:
    return all(atom.is_integer for atom, _ in monomial)


class Poly:
    """Only an atom that is never 0, a `unit`, may have a negative exponent."""

    def __init__(self, terms: dict[Monomial, fmpq]) -> None:
        self.terms = terms
        self._hash: int | None = None

    @staticmethod
    def of(value: "Operand | Atom") -> "Poly":
        if isinstance(value, Poly):
            return value
        if type(value) is int and value in _SMALL:
            return _SMALL[value]
        if isinstance(value, Atom):
            return _of_atom(value)
        return Poly({(): fmpq(value)} if value else {})

    @staticmethod
    def total(parts: Iterable["Poly"]) -> "Poly":
        few = [*islice(rest := iter(parts), _MOST_PARTS_SHARED)]
        return _total_of(*few) if len(few) < _MOST_PARTS_SHARED else _total(chain(few, rest))

    @shared
    def __add__(self, other: Operand) -> "Poly":
        terms = self.terms.copy()
        for monomial, c in Poly.of(other).terms.items():
            if total := (terms.pop(monomial) + c if monomial in terms else c):
                terms[monomial] = total
        return Poly(terms)

    @shared
    def __neg__(self) -> "Poly":
        return Poly({monomial: -c for monomial, c in self.terms.items()})

    @shared
    def __sub__(self, other: Operand) -> "Poly":
        if not other:
            return self
        terms = self.terms.copy()
        for monomial, c in Poly.of(other).terms.items():
            if total := (terms.pop(monomial) - c if monomial in terms else -c):
                terms[monomial] = total
        return Poly(terms)

    def __rsub__(self, other: Operand) -> "Poly":
        return -self + other

    def _product(self, other: Operand) -> "Poly":
        own, factor = self.terms.items(), Poly.of(other).terms.items()
        if len(factor) > 1 and len(own) * len(factor) > budget(_MAX_PRODUCT_TERMS):
            raise Unsupported("a polynomial grows too large")
        if len(factor) == 1 or len(own) == 1:  # no two products are alike
            return Poly({_times(a, b): c * d for b, d in factor for a, c in own})
        return _collected((_times(a, b), c * d) for b, d in factor for a, c in own)

    @shared
    def __truediv__(self, divisor: int | fmpq) -> "Poly":
        return self * (1 / fmpq(divisor))

    __radd__ = __add__
    __mul__ = __rmul__ = shared(_product)

    @shared
    def __pow__(self, exponent: int) -> "Poly":
        if exponent in (0, 1):
            return self if exponent else Poly.of(1)
        if any(
            c.height_bits() * abs(exponent) > budget(_MAX_POWER_BITS) for c in self.terms.values()
        ):
            raise Unsupported("a power grows too large")
        if len(self.terms) == 1:
            ((monomial, c),) = self.terms.items()
            assert exponent > 0 or all(atom.kind == "unit" for atom, _ in monomial)
            return Poly({tuple((atom, e * exponent) for atom, e in monomial): c**exponent})
        assert exponent > 0
        if exponent > budget(_MAX_EXPANDED_POWER):
            raise Unsupported("a power grows too large")
        half = self ** (exponent // 2)
        return half * half * self ** (exponent % 2)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Poly) and self.terms == other.terms)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((frozenset(self.terms), self.constant.p))
        return self._hash

    def __repr__(self) -> str:
        return self.text

    @once
    def text(self) -> str:
        text = ""
        for is_negative, _, m, c in sorted([(c.p < 0, not m, m, c) for m, c in self.terms.items()]):
            size = "" if m and abs(c) == _1 else str(abs(c)) + "*" * bool(m)
            text += (" - " if is_negative else " + ") + size + monomial_text(m)
        return (text[3:] if text.startswith(" + ") else "-" + text[3:]) if text else "0"

    @once
    def layout(self) -> str:
        """Its text, and what `==` overlooks: the atoms' sorts, and the order of the terms."""
        order = map(monomial_text, self.terms)
        return "\n".join([self.text, *order, *[atom.layout for atom in self.atoms]])

    @once
    def size(self) -> int:
        """Roughly, the bytes that it takes besides its atoms."""
        return 100 * len(self.terms) + sum(map(fmpq.height_bits, self.terms.values())) // 4

    @once
    def is_plain(self) -> bool:
        """Whether its atoms are all variables."""
        return {atom.kind for atom in self.atoms} <= {"variable"}

    @once
    def atoms(self) -> list[Atom]:
        return sorted({atom for monomial in self.terms for atom, _ in monomial})

    @once
    def variables(self) -> frozenset[str]:
        return frozenset().union(*[atom.variables for atom in self.atoms])

    @property
    def constant(self) -> fmpq:
        return self.terms.get((), _0)

    @property
    def is_constant(self) -> bool:
        return not any(self.terms)

    @property
    def whole_value(self) -> int | None:
        return int(self.constant.p) if self.is_constant and self.constant.q == 1 else None

    @once
    def is_integer(self) -> bool:
        """Whether its form alone shows that it takes only integer values."""
        return self.has_integer_atoms and all(c.q == 1 for c in self.terms.values())

    @once
    def has_integer_atoms(self) -> bool:
        return all(atom.is_integer for atom in self.atoms)

    @once
    def degree(self) -> int:
        most = 0
        for monomial in self.terms:
            degree = 0
            for _, exponent in monomial:
                degree += abs(exponent)
            most = degree if degree > most else most
        return most

    @once
    def is_linear(self) -> bool:
        """Whether it is a linear form in integer variables."""
        for monomial in filter(None, self.terms):
            atom, exponent = monomial[0]
            if len(monomial) > 1 or exponent != 1 or atom.kind != "variable" or not atom.is_integer:
                return False
        return True

    def coefficient(self, atom: Atom) -> fmpq:
        return self.terms.get(((atom, 1),), _0)

    @property
    def primitive(self) -> tuple["Poly", bool]:
        """Its multiple with coprime integer coefficients, the last one positive, and whether
        that is a positive multiple."""
        return self._other_primitive or (self, True)

    @once
    def _other_primitive(self) -> tuple["Poly", bool] | None:
        """None if it is its own, since a term that held itself would be slow to be freed."""
        last = self.terms[max(self.terms)]
        size, keeps_sign = reduce(fmpq.gcd, self.terms.values(), _0), last.p > 0
        if size == _1:
            return None if keeps_sign else (-self, False)
        size = size if keeps_sign else -size
        return Poly({monomial: c / size for monomial, c in self.terms.items()}), keeps_sign

    def over_power_of(self, reciprocal: Atom) -> tuple["Poly", int]:
        """For an atom that is 1/x: a term without it, and the power of x that divides that."""
        most = max(dict(m).get(reciprocal, 0) for m in self.terms)
        top = Poly.total(
            Poly({tuple(x for x in m if x[0] != reciprocal): c})
            * reciprocal.args[0] ** (most - dict(m).get(reciprocal, 0))
            for m, c in self.terms.items()
        )
        return top, most

    def mapped(self, change: Callable[[Atom], "Poly | None"]) -> "Poly":
        """With each atom replaced, unless `change` gives None for it."""
        values = [*map(change, self.atoms)]
        return self._with(*values) if any(x is not None for x in values) else self

    @shared
    def _with(self, *values: "Poly | None") -> "Poly":
        new = {atom: x for atom, x in zip(self.atoms, values, strict=True) if x is not None}
        terms: list[tuple[Monomial, fmpq]] = []
        most = budget(_MAX_PRODUCT_TERMS)
        for monomial, c in self.terms.items():
            kept = tuple([item for item in monomial if item[0] not in new])
            if len(kept) == len(monomial):
                terms.append((monomial, c))
            else:
                part = Poly({kept: c})
                for atom, exponent in monomial:
                    if atom in new:
                        part = part._product(new[atom] if exponent == 1 else new[atom] ** exponent)
                terms += part.terms.items()
            if len(terms) > most:
                raise Unsupported("a polynomial grows too large")
        return _collected(terms)


@shared
def _of_atom(atom: Atom) -> Poly:
    return Poly({((atom, 1),): _1})


def _total(parts: Iterable[Poly]) -> Poly:
    return _collected(chain.from_iterable(part.terms.items() for part in parts))


@shared
def _total_of(*parts: Poly) -> Poly:
    return _total(parts)


_SMALL = {n: Poly.of(fmpq(n)) for n in range(-16, 17)}
