"""Choosing identities that bring an expression in R to a normal form, in which 0 is plain.

R(x) = R(x-1) - p q^k R(x-k-1) trades a step of k in the size for a step of 1. So all the lines
whose sizes differ by multiples of k and constants are written through the longest of them.
"""

from collections.abc import Iterable
from typing import Any

from checker.kernel.claims.line import Line
from checker.kernel.claims.window import family_of
from checker.kernel.terms.case import Case
from checker.kernel.terms.polynomials import Atom, Poly

_MAX_WRITTEN_MULTIPLE = 4

Identities = dict[Atom, list[Any]]
"""For some atoms, the name and arguments of an identity in `Line.identity`."""


def _is_r(atom: Atom, line: Line) -> bool:
    return atom.kind == "R" and family_of(atom) == line


def _is_partial_sum(atom: Atom, line: Line, is_weighted: bool) -> bool:
    return atom.kind == "partial" and Poly.of(atom) == line.partial_sum(atom.args[1], is_weighted)


def closed_sums(found: Iterable[Atom], line: Line, _case: Case) -> Identities:
    """Each partial sum of R(j), in terms of R."""
    return {atom: ["telescoped sum"] for atom in found if _is_partial_sum(atom, line, False)}


def raised(found: Iterable[Atom], line: Line, case: Case) -> Identities:
    """One step towards the normal form, for each atom that needs one and is sure to allow it."""
    if len(line.k.atoms) != 1 or not line.k.is_linear:
        return {}
    k = line.k.atoms[0]
    families: dict[tuple[str, Poly], list[Atom]] = {}
    for atom in found:
        if _is_r(atom, line) or _is_partial_sum(atom, line, True):
            size = atom.args[-1]
            family = size - size.constant - Poly.of(k) * size.coefficient(k)
            families.setdefault((atom.kind, family), []).append(atom)
    chosen: Identities = {}
    # Sums come first, since rewriting them brings in more lines.
    for (kind, _), members in sorted(families.items(), key=lambda item: item[0][0] == "R"):
        if kind == "R" and any(atom.kind == "partial" for atom in chosen):
            break
        top = max(atom.args[-1].coefficient(k) for atom in members)
        least = min(atom.args[-1].constant for atom in members)
        for atom in members:
            size = atom.args[-1]
            if size.coefficient(k) + line.k.coefficient(k) <= top and line.k.coefficient(k) > 0:
                if case.shows(size + line.k + int(kind == "partial"), ">="):
                    chosen[atom] = ["short recurrence" if kind == "R" else "longer sum"]
            elif kind == "partial" and size.constant > least:
                chosen[atom] = ["last term"]
    return chosen


def written_out(found: Iterable[Atom], line: Line, case: Case) -> Identities:
    """Each R of a short line, and each short weighted sum, in closed form case by case."""
    chosen: Identities = {}
    for atom in found:
        if _is_r(atom, line):
            for terms in range(1, _MAX_WRITTEN_MULTIPLE + 1):
                if case.shows(line.k * terms + terms - 2 - atom.args[2], ">="):
                    chosen[atom] = ["closed form", terms]
                    break
        elif _is_partial_sum(atom, line, True) and case.shows(atom.args[1] - line.k * 3, "<"):
            chosen[atom] = ["shorter sum"]
    return chosen
