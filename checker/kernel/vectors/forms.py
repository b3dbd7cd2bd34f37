"""Products and sums over spans, as polynomials in prefix products and prefix sums.

A vector with L positive entries is repeated in both directions. Its prefix product has P(0) = 1
and P(x) = P(x - 1) * (entry x) at every integer x, so P(x) > 0 and P(x + L) = P(x) * P(L). A
prefix sum of a term t has S(0) = 0 and S(x) = S(x - 1) + t(x) at every integer x. Each rewriting
here is an identity of these functions, so it needs no condition on the integers.
"""

from collections.abc import Iterator
from math import prod

from checker.kernel.errors import Unsupported
from checker.kernel.terms.atoms import ONE, variable
from checker.kernel.terms.memory import remembered, shared
from checker.kernel.terms.polynomials import Atom, Monomial, Poly
from checker.kernel.vectors.places import Span

BOUND = "@"
INDEX = variable(BOUND)
"""The terms of a product or a sum are written in this."""
ZERO = Poly.of(0)
_MAX_WRITTEN_OUT = 32


@remembered
def real(name: str) -> Poly:
    return Poly.of(Atom.make(f"${name}", "real", (), False, name))


def monomial(powers: Monomial) -> Poly:
    return Poly({powers: ONE.constant})


def is_unit(value: Poly) -> bool:
    """Whether it is a number other than 0 times powers of prefix products."""
    return len(value.terms) == 1 and all(atom.kind == "unit" for atom in value.atoms)


def powers_of(unit: Poly) -> dict[Atom, int]:
    (powers,) = unit.terms
    return dict(powers)


def _turns(position: Poly, length: Poly) -> int:
    """How many lengths to take off, so that positions a length apart come out the same."""
    if length.is_constant and not position.is_constant:
        return 0
    lead = max(length.terms)
    turns = int((position.terms.get(lead, 0) / length.terms[lead]).floor())
    if abs(turns) > _MAX_WRITTEN_OUT:
        raise Unsupported("an index goes round its vector too often")
    return turns


@remembered
def prefix(name: str, length: Poly, end: Poly) -> Poly:
    def atom(x: Poly) -> Poly:
        text = f"P[{name}; {length}]({x})"
        return Poly.of(Atom.make(text, "unit", (x, length), False, name)) if x.terms else ONE

    turns = _turns(end, length)
    return atom(end - length * turns) * atom(length) ** turns if turns else atom(end)


@remembered
def entry(name: str, index: Poly) -> Poly:
    """Of a vector that may hold 0. Outside the vector it stands for any fixed number."""
    return Poly.of(Atom.make(f"{name}[{index}]", "entry", (index,), False, name))


@remembered
def at(term: Poly, value: Poly, name: str = BOUND) -> Poly:
    """With a value for an index."""

    def change(atom: Atom) -> Poly | None:
        if name not in atom.variables:
            return None
        if atom.kind == "variable":
            return value
        if atom.kind == "unit":
            return prefix(atom.name, atom.args[1], at(atom.args[0], value, name))
        if atom.kind == "entry":
            return entry(atom.name, at(atom.args[0], value, name))
        raise Unsupported("a sum, a quotient or a reliability depends on an outer index")

    return term.mapped(change)


def _each(span: Span) -> list[Poly] | None:
    count = (span.high - span.low + 1).whole_value
    is_short = count is not None and count <= _MAX_WRITTEN_OUT
    return [span.low + step for step in range(count or 0)] if is_short else None


def positions_in(term: Poly) -> Iterator[tuple[Atom, int, Poly]]:
    """Atoms that are read at slope * INDEX + offset, for a slope of 1 or -1."""
    for atom in term.atoms:
        if atom.kind in ("unit", "entry"):
            slope = atom.args[0].coefficient(INDEX.atoms[0])
            if abs(slope) == 1:
                yield atom, int(slope), atom.args[0] - INDEX * slope


@remembered
def primitive(term: Poly) -> Poly:
    """A unit G with G(INDEX) / G(INDEX - 1) = term."""
    found, rest = ONE, term
    for _ in range(_MAX_WRITTEN_OUT):
        if rest == ONE:
            return found
        if not is_unit(rest) or not (positions := list(positions_in(rest))):
            break
        last = max(positions, key=lambda x: x[1] * x[2].constant)[0]
        factor = Poly.of(last) ** powers_of(rest)[last]
        found, rest = found * factor, rest * at(factor, INDEX - 1) * factor**-1
    raise Unsupported("a product is not one of positive entries")


@remembered
def product(term: Poly, span: Span) -> Poly:
    if (indices := _each(span)) is not None:
        return prod((at(term, x) for x in indices), start=ONE)
    whole = primitive(term)
    return at(whole, span.high) * at(whole, span.low - 1) ** -1


@remembered
def total(term: Poly, span: Span) -> Poly:
    if (indices := _each(span)) is not None:
        return Poly.total(at(term, x) for x in indices)
    return Poly.total(_monomial_total(monomial(m), span) * c for m, c in term.terms.items())


def _parted(term: Poly) -> tuple[Poly, Poly]:
    """A monomial's factor that holds the index, and the rest."""
    ((powers, c),) = term.terms.items()
    moving = tuple(x for x in powers if BOUND in x[0].variables)
    return monomial(moving), monomial(tuple(x for x in powers if x not in moving)) * c


def _monomial_total(term: Poly, span: Span) -> Poly:
    """Terms that differ by a shift or a reversal of the index get the same prefix sum."""
    moving, fixed = _parted(term)
    if moving == ONE:
        return fixed * (span.high - span.low + 1)
    options = [(moving, ONE, 1, ZERO)]
    if INDEX.atoms[0] not in moving.atoms:
        options = [
            (*_parted(at(moving, (INDEX - offset) * slope)), slope, offset)
            for _, slope, offset in positions_in(moving)
        ] or options
    moved, factor, slope, offset = min(options, key=lambda x: x[0].text)
    low, high = [end * slope + offset for end in span][::slope]
    return fixed * factor * (_prefix_sum(moved, high) - _prefix_sum(moved, low - 1))


def _prefix_sum(term: Poly, end: Poly) -> Poly:
    def atom(x: Poly) -> Poly:
        text = f"S[{term}]({x})"
        return Poly.of(Atom.make(text, "partial", (term, x), False, BOUND)) if x.terms else ZERO

    length = next((x.args[1] for x in term.atoms if x.kind == "unit"), ONE)
    if is_unit(term) and not length.is_constant and (turns := _turns(end, length)):
        # If t(x + L) = g * t(x) for all x, then S(x + L) = S(L) + g * S(x).
        growth = at(term, INDEX + length) * term**-1
        if BOUND not in growth.variables:
            if turns > 0:
                return atom(length) + growth * _prefix_sum(term, end - length)
            return (_prefix_sum(term, end + length) - atom(length)) * growth**-1
    base, steps = end - end.constant, int(end.constant)
    if abs(steps) > _MAX_WRITTEN_OUT:
        return atom(end)
    if steps >= 0:
        return atom(base) + total(term, Span(base + 1, end))
    return atom(base) - total(term, Span(end + 1, base))


@shared
def shape(value: Poly) -> Poly:
    """The same for values that differ by a positive unit, so it has the value's sign."""
    if not value.terms:
        return value
    rows = [dict(m) for m in value.terms]
    least = [(x, -min(row.get(x, 0) for row in rows)) for x in value.atoms if x.kind == "unit"]
    scaled, keeps_sign = (value * monomial(tuple(x for x in least if x[1]))).primitive
    return scaled if keeps_sign else -scaled


def reciprocal(positive: Poly) -> Poly:
    return Poly.of(Atom.make(f"1/({positive})", "reciprocal", (positive,), False))


def cleared(value: Poly) -> Poly:
    """Times the positive values that it divides by."""
    while divisors := [x for x in value.atoms if x.kind == "reciprocal"]:
        # One that lies within another has the shorter text, and goes later.
        value, _ = value.over_power_of(max(divisors, key=len))
    return value
