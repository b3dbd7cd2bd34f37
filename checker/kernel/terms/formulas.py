"""Formulas about the signs of polynomials, with every negation pushed inside."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

from checker.kernel.terms.polynomials import BINDERS, Atom, Operand, Poly

NEGATIVE, ZERO, POSITIVE = 1, 2, 4
ANY_SIGN = 7
SIGNS = {"<": 1, "=": 2, "<=": 3, ">": 4, "!=": 5, ">=": 6}
"""Each comparison with 0, as the set of signs that make it true."""
COMPARISONS = {signs: op for op, signs in SIGNS.items()}


class Sign(NamedTuple):
    """The sign of `poly` is one of `signs`."""

    poly: Poly
    signs: int

    @property
    def variables(self) -> frozenset[str]:
        return self.poly.variables

    @property
    def layout(self) -> str:
        return f"{self.signs}\n{self.poly.layout}"

    def __repr__(self) -> str:
        return f"{self.poly} {COMPARISONS[self.signs]} 0"


class Junction(NamedTuple):
    is_and: bool
    parts: tuple["Formula", ...]

    @property
    def variables(self) -> frozenset[str]:
        return variables_in(self)

    @property
    def layout(self) -> str:
        return f"{self}\n" + "".join([f"({poly.layout})" for poly in polys_in(self)])

    def __repr__(self) -> str:
        return "(" + (" and " if self.is_and else " or ").join(map(repr, self.parts)) + ")"


Formula: TypeAlias = bool | Sign | Junction


def sign_of(number: Any) -> int:
    return POSITIVE if number > 0 else NEGATIVE if number < 0 else ZERO


def mirrored(signs: int) -> int:
    return signs & ZERO | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2


def has_sign(poly: Poly, signs: int) -> Formula:
    if not any(poly.terms) or signs in (0, ANY_SIGN):
        return bool(signs & sign_of(poly.constant.p))
    primitive, keeps_sign = poly.primitive
    return Sign(primitive, signs if keeps_sign else mirrored(signs))


def compare(left: Poly, op: str, right: Operand = 0) -> Formula:
    return has_sign(left - right, SIGNS[op])


def junction(is_and: bool, parts: Iterable[Formula]) -> Formula:
    kept: dict[Formula, None] = {}
    for part in parts:
        if isinstance(part, bool):
            if part != is_and:
                return part
        elif isinstance(part, Junction) and part.is_and == is_and:
            kept.update(dict.fromkeys(part.parts))
        else:
            kept[part] = None
    return Junction(is_and, tuple(kept)) if len(kept) > 1 else next(iter(kept), is_and)


def all_of(*parts: Formula) -> Formula:
    return junction(True, parts)


def any_of(*parts: Formula) -> Formula:
    return junction(False, parts)


def negated(formula: Formula) -> Formula:
    if isinstance(formula, Sign):
        return Sign(formula.poly, ANY_SIGN ^ formula.signs)
    if isinstance(formula, Junction):
        return Junction(not formula.is_and, tuple(map(negated, formula.parts)))
    return not formula


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return any_of(negated(premise), conclusion)


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    if isinstance(formula, Junction) and formula.is_and:
        return formula.parts
    return () if formula is True else (formula,)


def is_plain(formula: Formula) -> bool:
    """Whether it is one comparison of polynomials in the variables alone."""
    return isinstance(formula, Sign) and formula.poly.is_plain


def literals(formula: Formula) -> Iterator[Sign]:
    if isinstance(formula, Sign):
        yield formula
    elif isinstance(formula, Junction):
        for part in formula.parts:
            yield from literals(part)


def map_literals(formula: Formula, change: Callable[[Sign], Formula]) -> Formula:
    if isinstance(formula, Junction):
        return junction(formula.is_and, (map_literals(part, change) for part in formula.parts))
    return change(formula) if isinstance(formula, Sign) else formula


def polys_in(term: Poly | Formula) -> list[Poly]:
    if isinstance(term, Junction):
        return [poly for part in term.parts for poly in polys_in(part)]
    return [term] if isinstance(term, Poly) else [term.poly] if isinstance(term, Sign) else []


def variables_in(term: Poly | Formula) -> frozenset[str]:
    return frozenset().union(*[poly.variables for poly in polys_in(term)])


def atoms_in(term: Poly | Formula, bodies: bool = False) -> list[Atom]:
    """Every atom, inner ones first; those under a binder only if `bodies`."""
    found: dict[Atom, None] = {}
    _gather(term, bodies, found)
    return list(found)


def _gather(term: Poly | Formula, bodies: bool, found: dict[Atom, None]) -> None:
    if isinstance(term, Junction):
        for part in term.parts:
            _gather(part, bodies, found)
    elif not isinstance(term, bool):
        for atom in term.atoms if isinstance(term, Poly) else term.poly.atoms:
            if atom not in found:
                for arg in atom.args[atom.kind in BINDERS and not bodies :]:
                    _gather(arg, bodies, found)
                found[atom] = None
