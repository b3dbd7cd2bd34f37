"""Rewriting a term to an equal and simpler one, within a case."""

from collections.abc import Callable
from functools import reduce

from checker.kernel.claims.theory import Theory
from checker.kernel.claims.window import FAMILIES
from checker.kernel.recursion import Memo, Recursion
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import ONE, body_at, choice, is_call, substitute
from checker.kernel.terms.case import Case
from checker.kernel.terms.constants import conjugates, square_root, surds_squared
from checker.kernel.terms.factors import factors, reduced
from checker.kernel.terms.formulas import (
    ANY_SIGN,
    COMPARISONS,
    SIGNS,
    ZERO,
    Formula,
    Sign,
    compare,
    has_sign,
    is_plain,
    map_literals,
    mirrored,
)
from checker.kernel.terms.polynomials import Atom, Poly
from checker.kernel.terms.sums import summed

_MAX_WRITTEN_OUT = 600


class Simplifier:
    def __init__(
        self,
        theory: Theory,
        spend: Callable[[int], None],
        case: Case,
        constants: "Simplifier | None" = None,
    ) -> None:
        """`constants` has no case. It works out the atoms with no variable, once for all cases."""
        self._theory, self._spend, self._case = theory, spend, case
        self._constants = constants or self
        self._values: Memo = {}
        self._literals: dict[Sign, Formula] = {}
        self._recursion = Recursion()

    def formula(self, formula: Formula) -> Formula:
        return map_literals(formula, self._literal)

    def conditions(self, formula: Formula) -> Formula:
        """Only the comparisons of plain variables are simplified, so no atom is changed."""
        return map_literals(formula, lambda x: self._literal(x) if is_plain(x) else x)

    def _literal(self, literal: Sign) -> Formula:
        if (decided := self._literals.get(literal)) is None:
            decided = self._literals[literal] = self._decided(literal)
        return decided

    def _decided(self, literal: Sign) -> Formula:
        result = has_sign(self.poly(literal.poly), literal.signs)
        if isinstance(result, Sign) and not result.poly.is_linear:
            result = reduced(result, self._case)
        if not isinstance(result, Sign):
            return result
        if not self._case.allows(result.poly, ANY_SIGN ^ result.signs):
            return True
        return self._case.allows(*result) and _without_floor(result)

    def poly(self, poly: Poly) -> Poly:
        result = poly if poly.is_plain else surds_squared(_signs_squared(poly.mapped(self._atom)))
        if work := len(result.terms) // 10:
            self._spend(work)
        return result

    def _atom(self, atom: Atom) -> Poly | None:
        if atom.kind == "variable":
            return None
        if not atom.variables and self._constants is not self:
            return self._constants._atom(atom)
        memo = self._values
        if is_call(atom):
            value: Poly = self._recursion.call(memo, atom, self._call)
            return value
        if atom not in memo:
            value = self._rewritten(atom)
            memo[atom] = None if value == Poly.of(atom) else value
        return memo[atom]  # type: ignore[no-any-return]

    def _call(self, atom: Atom) -> Poly:
        value = atoms.rebuilt(atom, *map(self.poly, atom.args))
        atom, contract = value.atoms[0], self._theory.contracts[atom.name]
        depth = substitute(contract.measure, contract.at(atom.args)[1]).whole_value
        if depth is None or not self._theory.unfolds(atom):
            return value
        unfolding = self._theory.unfolding(atom)
        self._spend(1 + len(unfolding[1].text) // 200)
        return self.poly(unfolding[1]) if self.formula(unfolding[0]) is True else value

    def _rewritten(self, atom: Atom) -> Poly:
        if atom.kind == "if":
            condition, then, otherwise = self.formula(atom.args[0]), *atom.args[1:]
            if isinstance(condition, bool):
                return self.poly(then if condition else otherwise)
            return choice(condition, self.poly(then), self.poly(otherwise))
        if atom.kind in ("sum", "prod", "partial"):
            return self._fold(atom, *(atoms.floor(self.poly(end)) for end in atom.args[1:]))
        args = [self.poly(arg) for arg in atom.args]
        match atom.kind, args:
            case "inverse", [value] if (
                len(value.terms) > 1 or value.variables or _has_function(value)
            ):
                return self._power(value, -ONE)
            case "power", [base, exponent]:
                return self._power(base, atoms.floor(exponent))
            case "function", [value] if atom.name == "sqrt" and value.is_constant:
                return square_root(value.constant)
            case "R", [k, p, size]:
                family = FAMILIES[atom.name](k, p)
                is_proper = self.formula(family.is_proper) is True
                for condition, value in family.initial_values(size) if is_proper else ():
                    if self.formula(condition) is True:
                        return value
        return Poly.of(atom) if tuple(args) == atom.args else atoms.rebuilt(atom, *args)

    def _power(self, base: Poly, exponent: Poly) -> Poly:
        """A power of a product is the product of the powers, also where a factor is 0."""
        result = ONE
        for factor, count in factors(base):
            if len(factor.terms) == 1 == factor.degree and factor.atoms[0].kind == "unit":
                ((((atom, sign),), c),) = factor.terms.items()
                inner = atoms.unit(atom.args[0], atom.args[1] * exponent * sign)
                part = atoms.power(Poly.of(c), exponent) * inner
            elif part_of_surds := self._power_of_surds(factor, exponent):
                part = part_of_surds
            elif factor.is_constant or not self._case.shows(factor, "!="):
                part = atoms.power(factor, exponent)
            elif self._case.shows(factor, "<"):
                part = atoms.unit(-ONE, exponent) * atoms.unit(-factor, exponent)
            else:
                part = atoms.unit(factor, exponent)
            result *= part**count
        return result

    def _power_of_surds(self, base: Poly, exponent: Poly) -> Poly | None:
        """No root stays in a denominator, and of two conjugate bases only one is used."""
        if not (found := conjugates(base)):
            return None
        other, norm = found
        if exponent == -ONE:
            return other / norm.constant
        if len(base.atoms) == 1 and base.constant * base.coefficient(base.atoms[0]) < 0:
            return atoms.power(norm, exponent) * self._power(other, -exponent)
        return None

    def _fold(self, atom: Atom, *ends: Poly) -> Poly:
        low, high = (ONE, ends[0]) if atom.kind == "partial" else ends
        count = (high - low + 1).whole_value
        if atom.kind != "partial" and self._case.shows(high - low, "<"):
            return ONE if atom.kind == "prod" else Poly.of(0)
        if count is not None and abs(count) <= _MAX_WRITTEN_OUT:
            self._spend(abs(count) // 8)
            steps = range(count) if count >= 0 else range(count, 0)
            terms = [self.poly(body_at(atom, low + step)) for step in steps]
            if atom.kind == "prod":
                return reduce(Poly.__mul__, terms, ONE)
            return Poly.total(terms) * (1 if count >= 0 else -1)
        if atom.kind != "sum":
            return atoms.rebuilt(atom, atom.args[0], *ends)
        self._spend(5)
        index = atoms.variable(f"#{self._case.depth}")
        inside = self._case.plus(compare(low, "<=", index), compare(index, "<=", high), depth=1)
        inner = Simplifier(self._theory, self._spend, inside, self._constants)
        total = self.poly(summed(inner.poly(body_at(atom, index)), index, low, high, self._case))
        return choice(self.formula(compare(high, ">=", low - 1)), total, Poly.of(0))


def _has_function(poly: Poly) -> bool:
    return any(atom.kind == "function" for atom in poly.atoms)


def _signs_squared(poly: Poly) -> Poly:
    """(-1)^x is its own inverse."""
    signs = [atom for atom in poly.atoms if atom.kind == "unit" and atom.args[0] == -ONE]
    if not signs:
        return poly
    return Poly.total(
        Poly({tuple((a, 1 if a in signs else e) for a, e in m if a not in signs or e % 2): c})
        for m, c in poly.terms.items()
    )


def _without_floor(literal: Sign) -> Formula:
    """An integer is at most floor(x) just when it is at most x."""
    poly, signs = literal
    floors = [atom for atom in poly.atoms if atom.kind == "floor"]
    if len(floors) != 1 or poly.degree > 1 or not poly.is_integer or signs in (ZERO, SIGNS["!="]):
        return literal
    if abs(c := poly.coefficient(floors[0])) != 1:
        return literal
    rest, op = poly * c - Poly.of(floors[0]), COMPARISONS[signs if c == 1 else mirrored(signs)]
    shift, op = {">=": (0, ">="), ">": (1, ">="), "<": (0, "<"), "<=": (1, "<")}[op]
    return compare(rest + floors[0].args[0], op, shift)
