"""One case of a proof: what is assumed of the variables, and the signs that plainly follow."""

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import fmpq

from checker.kernel.linear import Linear
from checker.kernel.terms.atoms import body_at, fresh
from checker.kernel.terms.conflicts import Conflicts, Rows, strongest, together
from checker.kernel.terms.constants import constant_signs
from checker.kernel.terms.formulas import (
    ANY_SIGN,
    NEGATIVE,
    POSITIVE,
    SIGNS,
    ZERO,
    Formula,
    Sign,
    all_of,
    compare,
    conjuncts,
    has_sign,
    mirrored,
    sign_of,
)
from checker.kernel.terms.memory import once
from checker.kernel.terms.polynomials import Atom, Poly, monomial_text


class End(NamedTuple):
    value: fmpq
    is_closed: bool


def linear_form(poly: Poly) -> Linear | None:
    """A positive multiple of an integer polynomial, with each monomial as one unknown."""
    if not poly.has_integer_atoms:
        return None
    if not poly.is_integer:
        primitive, keeps_sign = poly.primitive
        poly = primitive if keeps_sign else -primitive
    terms = sorted((monomial_text(m), int(c.p)) for m, c in poly.terms.items() if m)
    return Linear(tuple(terms), int(poly.constant.p))


@lru_cache(maxsize=4096)
def _rows(poly: Poly, signs: int) -> Rows:
    """Rows that follow from one of these signs. Ask only where all atoms are integers: then the
    rows depend on the text alone."""
    form, gap = linear_form(poly), 0 if signs & ZERO else -1
    assert form is not None
    lower = [] if signs & NEGATIVE else [form.shifted(gap)]
    return strongest(lower + ([] if signs & POSITIVE else [form.times(-1).shifted(gap)]))


def product_signs(left: int, right: int) -> int:
    signs = (right if left & POSITIVE else 0) | (mirrored(right) if left & NEGATIVE else 0)
    return signs | (left & ZERO)


class Case:
    def __init__(self, conflicts: Conflicts, assumed: Sequence[Sign] = (), depth: int = 0) -> None:
        """`depth` counts the sums that have been entered, to name the next one's index."""
        self._conflicts, self.depth = conflicts, depth
        self._known: dict[Poly, int] = {}
        for poly, signs in assumed:
            self._known[poly] = self._known.get(poly, ANY_SIGN) & signs
        is_merged = len(self._known) < len(assumed)
        self.assumed = [Sign(*item) for item in self._known.items()] if is_merged else [*assumed]
        self._possible: dict[tuple[Poly, int], bool] = {}
        self._of_atoms: dict[Atom, int] = {}

    def plus(self, *conditions: Formula, depth: int = 0) -> "Case":
        """This case with more assumed. Only comparisons are kept."""
        more = [part for part in conjuncts(all_of(*conditions)) if isinstance(part, Sign)]
        return Case(self._conflicts, [*self.assumed, *more], self.depth + depth)

    @property
    def blank(self) -> "Case":
        return Case(self._conflicts)

    @once
    def formula(self) -> Formula:
        return all_of(*(has_sign(*literal) for literal in self.assumed))

    @once
    def rows(self) -> Rows:
        return reduce(together, [_rows(*x) for x in self.assumed if x.poly.has_integer_atoms], {})

    @once
    def is_empty(self) -> bool:
        return 0 in self._known.values() or self._conflicts.exclude(self.rows, self.rows)

    def _excludes(self, more: Rows) -> bool:
        return self._conflicts.exclude(together(self.rows, more), more) or self.is_empty

    def interval(self, atom: Atom) -> tuple[End | None, End | None]:
        """The tightest constant bounds that are assumed of one real."""
        lows, highs = [], []
        for poly, signs in self.assumed:
            if poly.atoms == [atom] and poly.degree == 1 and poly.coefficient(atom).p > 0:
                end = End(-poly.constant / poly.coefficient(atom), bool(signs & ZERO))
                lows += [] if signs & NEGATIVE else [end]
                highs += [] if signs & POSITIVE else [end]
        low = max(lows, key=lambda end: (end.value, not end.is_closed), default=None)
        return low, min(highs, default=None)

    def shows(self, poly: Poly, op: str) -> bool:
        """Whether `poly op 0` plainly holds throughout the case."""
        return not self.allows(poly, ANY_SIGN ^ SIGNS[op])

    def signs(self, poly: Poly) -> int:
        return sum(sign for sign in (NEGATIVE, ZERO, POSITIVE) if self.allows(poly, sign))

    def allows(self, poly: Poly, signs: int) -> bool:
        """False only if the polynomial has none of these signs anywhere in the case."""
        if (allowed := self._possible.get((poly, signs))) is None:
            literal = has_sign(poly, signs)
            allowed = self._allows(*literal) if isinstance(literal, Sign) else bool(literal)
            self._possible[poly, signs] = allowed
        return allowed

    def _allows(self, poly: Poly, signs: int) -> bool:
        signs &= self._known.get(poly, ANY_SIGN)
        if signs and not poly.is_linear:
            signs &= self._evident_signs(poly)
        if not signs or not poly.is_integer:
            return bool(signs)
        for part in (NEGATIVE, POSITIVE) if signs == SIGNS["!="] else (signs,):
            if not self._excludes(_rows(poly, part)):
                return True
        return False

    def _evident_signs(self, poly: Poly) -> int:
        atom = poly.atoms[0]
        if not poly.variables and (signs := constant_signs(poly)) != ANY_SIGN:
            return signs
        if len(poly.atoms) == poly.degree == 1 and atom.kind == "variable":
            return self._signs_on_interval(poly, atom)
        seen, may_vanish = 0, True
        for monomial, c in poly.terms.items():
            signs = sign_of(c.p)
            for atom, exponent in monomial:
                if (own := self._of_atoms.get(atom)) is None:
                    own = self._of_atoms[atom] = self._atom_signs(atom)
                signs = product_signs(signs, own if exponent % 2 else own & ZERO | POSITIVE)
            seen |= signs & ~ZERO
            may_vanish &= bool(signs & ZERO)
            if seen == NEGATIVE | POSITIVE:
                return ANY_SIGN
        return seen | (ZERO if may_vanish else 0)

    def _signs_on_interval(self, poly: Poly, atom: Atom) -> int:
        # The polynomial is primitive, so it increases.
        root, (low, high) = -poly.constant / poly.coefficient(atom), self.interval(atom)
        signs = ANY_SIGN
        if low and low.value >= root:
            signs &= POSITIVE | (ZERO if low == (root, True) else 0)
        if high and high.value <= root:
            signs &= NEGATIVE | (ZERO if high == (root, True) else 0)
        return signs

    def _atom_signs(self, atom: Atom) -> int:
        if not atom.variables and (signs := constant_signs(Poly.of(atom))) != ANY_SIGN:
            return signs
        match atom.kind:
            case "function" if atom.name == "exp":
                return POSITIVE
            case "function" if atom.name == "sqrt":
                return POSITIVE if self.shows(atom.args[0], ">") else ZERO | POSITIVE
            case "function" if atom.name == "log" and self.shows(atom.args[0], ">"):
                return self.signs(atom.args[0] - 1)
            case "function" if atom.name in ("fibonacci", "lucas"):
                if self.shows(atom.args[0], ">" if atom.name == "fibonacci" else ">="):
                    return POSITIVE
            case "function" if self._has_positive_factors(atom):
                return POSITIVE
            case "variable":
                return self.signs(Poly.of(atom))
            case "prod" if signs := self._signs_of_factors(atom):
                return signs
            case "factorial":
                return POSITIVE
            case "unit":
                return POSITIVE if self.shows(atom.args[0], ">=") else NEGATIVE | POSITIVE
            case "R":
                k, p, size = atom.args
                if all(self.shows(x, ">") for x in (k, p, 1 - p)):
                    return POSITIVE if self.shows(size + 1, ">=") else ZERO | POSITIVE
            case "power" if self.shows(atom.args[0], ">="):
                return ZERO | POSITIVE
        return self._known.get(Poly.of(atom), ANY_SIGN)

    def _signs_of_factors(self, atom: Atom) -> int:
        """Those that a product may have, if no factor is 0, and otherwise 0."""
        if any(x.kind == "if" for x in atom.args[0].atoms):
            return 0
        index = fresh("j", atom.variables.union(*(x.variables for x in self.assumed)))
        inside = self.plus(compare(atom.args[1], "<=", index), compare(index, "<=", atom.args[2]))
        signs = inside.signs(body_at(atom, index))
        return 0 if signs & ZERO else signs | POSITIVE

    def _has_positive_factors(self, atom: Atom) -> bool:
        match atom.name, atom.args:
            case "binomial" | "falling", (x, count):
                return self.shows(count, ">=") and self.shows(x - count + 1, ">")
            case "rising", (x, count):
                return self.shows(count, ">=") and self.shows(x, ">")
            case "catalan" | "bell", (n,):
                return self.shows(n, ">=")
            case "harmonic" | "gamma", (x,):
                return self.shows(x, ">")
        return False
