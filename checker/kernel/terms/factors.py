"""Clearing denominators, and factoring, so that signs become plain."""

from functools import lru_cache

from flint import fmpq, fmpq_mpoly_ctx

from checker.kernel.terms.atoms import ONE
from checker.kernel.terms.case import Case
from checker.kernel.terms.constants import surds_squared
from checker.kernel.terms.formulas import NEGATIVE, POSITIVE, Formula, Sign, has_sign, mirrored
from checker.kernel.terms.polynomials import Atom, Poly

_MAX_FACTORED_TERMS = 300
_MAX_FACTORED_DEGREE = 40

_Terms = list[tuple[list[tuple[int, int]], fmpq]]


def factors(poly: Poly) -> list[tuple[Poly, int]]:
    """Polynomials and exponents with this product. A large polynomial is left whole."""
    too_large = len(poly.terms) > _MAX_FACTORED_TERMS or poly.degree > _MAX_FACTORED_DEGREE
    if poly.is_constant or too_large or any(e < 0 for m in poly.terms for _, e in m):
        return [(poly, 1)]
    content, parts = _factored(poly)
    return [(Poly.of(content), 1), *((_in_atoms(x, poly.atoms), count) for x, count in parts)]


@lru_cache(maxsize=4096)
def _factored(poly: Poly) -> tuple[fmpq, list[tuple[_Terms, int]]]:
    """In the order of their texts. Atoms are given by place, since an equal polynomial in another
    proof may have other sorts."""
    atoms = poly.atoms
    ring = fmpq_mpoly_ctx.get(("x", len(atoms)))
    zeros = dict.fromkeys(atoms, 0)
    exponents = {tuple((zeros | dict(m)).values()): c for m, c in poly.terms.items()}
    content, factored = ring.from_dict(exponents).factor()
    parts = [
        ([([(at, int(e)) for at, e in enumerate(m) if e], c) for m, c in part.terms()], int(count))
        for part, count in factored
    ]
    return content, sorted(parts, key=lambda part: _in_atoms(part[0], atoms).text)


def _in_atoms(terms: _Terms, atoms: list[Atom]) -> Poly:
    return Poly({tuple([(atoms[at], e) for at, e in powers]): c for powers, c in terms})


def cleared(poly: Poly, case: Case) -> Poly:
    """The polynomial times or over a positive monomial, with no negative exponent."""
    scale = []
    for atom in poly.atoms:
        if atom.kind == "unit":
            least = min(dict(monomial).get(atom, 0) for monomial in poly.terms)
            least -= least % 2 if least % 2 and not case.shows(Poly.of(atom), ">") else 0
            scale += [(atom, -least)] if least else []
        elif atom.kind == "function" and all(atom in dict(monomial) for monomial in poly.terms):
            least = min(dict(monomial)[atom] for monomial in poly.terms)
            scale += [(atom, -least)] if case.shows(Poly.of(atom), ">") else []

    def base(atom: Atom) -> Poly | None:
        is_plain = atom.kind == "unit" and atom.args[1] == ONE and case.shows(atom.args[0], "!=")
        return atom.args[0] if is_plain else None

    scaled = poly * Poly({tuple(scale): fmpq(1)}) if scale else poly
    result = scaled.mapped(base)
    return result if result is scaled else cleared(surds_squared(result), case)


def reduced(literal: Sign, case: Case) -> Formula:
    """The same condition within the case, less the factors whose sign is known."""
    poly, signs = cleared(literal.poly, case), literal.signs
    if poly.degree > 1:
        parts = factors(poly)
        poly = ONE
        for factor, count in parts:
            known = case.signs(factor)
            if known not in (NEGATIVE, POSITIVE):
                poly *= factor**count
            elif known == NEGATIVE and count % 2:
                signs = mirrored(signs)
    return has_sign(poly, signs)
