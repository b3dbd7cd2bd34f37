"""Rules for lines a few times k long, where R is a polynomial in its size, k, p and q^k.

The integer points of a case are cut into cones: images of x1, x2, ... >= 0 under affine maps.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import dropwhile, product
from operator import mul, sub
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from checker.kernel.claims import window
from checker.kernel.claims.family import Family
from checker.kernel.claims.line import MAX_CLOSED_TERMS, closed_form
from checker.kernel.errors import Rejected, require
from checker.kernel.rules.goals import Context, State, rule
from checker.kernel.rules.lines import line_sizes, rows_shown, sign_to_show
from checker.kernel.terms.case import Case, End
from checker.kernel.terms.formulas import NEGATIVE
from checker.kernel.terms.memory import once
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Atom, Poly

Form = tuple[int, ...]
"""A coefficient for each coordinate, and last the constant."""


def is_nonnegative(form: Form) -> bool:
    return min(form) >= 0


def is_negative(form: Form) -> bool:
    return form[-1] < 0 and max(form) <= 0


class Region(NamedTuple):
    """Where all `rows` are at least 0 and p is within `ends`, `poly` is to have only `signs`."""

    poly: Poly
    signs: int
    line: Family
    rows: list[Poly]
    ends: tuple[End, End]


@dataclass
class Cone:
    """The goal that a region's claim holds where its integers are these forms."""

    region: Region
    variables: Mapping[str, Form]

    def form(self, linear: Poly) -> Form:
        weights = _weights(linear, tuple(self.variables))
        return tuple([sum(map(mul, weights, column)) for column in self._columns])

    @once
    def _columns(self) -> list[Form]:
        one = (*[0] * len(self.variables), 1)
        return list(zip(*self.variables.values(), one, strict=True))

    @once
    def facts(self) -> Hashable:
        """All that its value and the sign that it is to have depend on."""
        (poly, signs, line, _, ends), forms = self.region, tuple(self.variables.items())
        return poly, signs, line, *[(x.value.str(), x.is_closed) for x in ends], forms

    def moved(self, coordinate: int, by: Mapping[int, int]) -> "Cone":
        """With multiples of some coordinates, or of 1 (at -1), added to one coordinate."""
        changed = {}
        for name, form in self.variables.items():
            new = list(form)
            for other, times in by.items():
                new[other] += times * form[coordinate]
            changed[name] = tuple(new)
        return Cone(self.region, changed)

    @once
    def k(self) -> Form:
        return self.form(self.region.line.k)

    def excesses(self, size: Poly) -> Iterator[Form]:
        start, step, gap = self.region.line.excesses(size)
        return _excesses(self.form(start), self.form(step), gap)

    @once
    def ring(self) -> tuple[list[fmpq_mpoly], fmpq_mpoly, fmpq_mpoly]:
        return _ring(len(self.variables))

    @once
    def p(self) -> fmpq_mpoly:
        return _p(len(self.variables), self.fixed_p)

    @once
    def fixed_p(self) -> str:
        """Its one value, if it has just one."""
        low, high = self.region.ends
        return str(low.value) if low.value == high.value else ""

    def affine(self, form: Form) -> fmpq_mpoly:
        return _affine(form)

    @once
    def scale(self) -> tuple[fmpq_mpoly, int]:
        """A base and an exponent: that power of p or q clears the denominator of every R."""
        if not isinstance(self.region.line, window.Window):
            return self.p, 1  # R(-1) is 1/p
        sizes = line_sizes(self.region.poly)
        return 1 - self.p, max((len([*self.excesses(x)]) for x in sizes), default=0)

    def scaled_r(self, size: Poly) -> fmpq_mpoly:
        value = None
        if not isinstance(self.region.line, window.Window):
            value = _p_times_r(self.form(size), self.k, self.fixed_p)
        elif all(map(is_nonnegative, excesses := [*self.excesses(size)])):
            value = window.closed_form([*map(_affine, excesses)], self.p, self.scale[1])
        if value is None:
            raise Rejected(f"R({size}) has two formulas")
        return value

    def value(self) -> fmpq_mpoly:
        """The term on this cone, times powers of p, q and Q, and negated if it is to be < 0."""
        (poly, signs, line, *_), p, q_to_k = self.region, self.p, self.ring[2]
        values = {name: self.affine(form) for name, form in self.variables.items()}
        values |= {x: (p - line.p.constant) / line.p.coefficient(x) for x in line.p.atoms}
        values |= {a: self.scaled_r(a.args[2]) for a in poly.atoms if a.kind == "R"}
        total, scale = p * 0, self.scale[0] ** self.scale[1]
        for c, factors, of_scale, of_q in _evened(poly, line):
            term = c * scale**of_scale
            term *= q_to_k**of_q
            for atom, exponent in factors:
                term *= values[atom] if exponent == 1 else values[atom] ** exponent
            total += term
        return -total if signs & NEGATIVE else total

    @once
    def powers(self) -> list[fmpq_mpoly]:
        require(is_nonnegative(self.k), "k may be negative")
        return by_powers(self.value(), self.ring[2])

    @once
    def coefficients(self) -> list[fmpq_mpoly]:
        """Those of the value in Q, less any power of Q that divides it."""
        return list(dropwhile(fmpq_mpoly.is_zero, self.powers))


@lru_cache(maxsize=1024)
def _weights(linear: Poly, names: tuple[str, ...]) -> Form:
    found = dict.fromkeys(names, 0)
    for monomial, c in linear.terms.items():
        if monomial:
            found[monomial[0][0]] += int(c.p)
    return *found.values(), int(linear.constant.p)


@cache
def _ring(count: int) -> tuple[list[fmpq_mpoly], fmpq_mpoly, fmpq_mpoly]:
    """The coordinates, a variable for p, and one for Q = q^k."""
    names = (*(f"x{at}" for at in range(count)), "p", "Q")
    *coordinates, p, q_to_k = fmpq_mpoly_ctx.get(names).gens()
    return coordinates, p, q_to_k


def _p(count: int, fixed: str) -> fmpq_mpoly:
    p = _ring(count)[1]
    return p**0 * fmpq(fixed) if fixed else p


@lru_cache(maxsize=2048)
def _affine(form: Form) -> fmpq_mpoly:
    coordinates, p, _ = _ring(len(form) - 1)
    return sum((c * x for c, x in zip(form, coordinates, strict=False) if c), p**0 * form[-1])


def _excesses(form: Form, k: Form, gap: int = 0) -> Iterator[Form]:
    """size - jk for j = 1, 2, ..., until the term of R that it belongs to is plainly 0."""
    for j in range(1, MAX_CLOSED_TERMS):
        form = tuple(map(sub, form, k))
        if is_negative((*form[:-1], form[-1] - j + 1 - gap)):
            return
        yield form
    raise Rejected("a line is too long for its closed form")


@lru_cache(maxsize=1024)
def _p_times_r(size: Form, k: Form, fixed: str) -> fmpq_mpoly | None:
    """None unless one formula holds on the whole cone."""
    p, after = _p(len(k) - 1, fixed), (*size[:-1], size[-1] + 1)
    if is_negative(size):
        return p**0 if is_nonnegative(after) else p * 0 if is_negative(after) else None
    if not (is_nonnegative(size) and all(map(is_nonnegative, _excesses(size, k)))):
        return None
    excesses = [*map(_affine, _excesses(size, k))]
    return p * closed_form(excesses, p, _ring(len(k) - 1)[2])  # type: ignore[no-any-return]


@lru_cache(maxsize=64)
def _evened(poly: Poly, line: Family) -> list[tuple[fmpq, list[tuple[str, int]], int, int]]:
    """Each term without its powers of Q, with how many R it lacks to have as many as any other,
    and with how many Q it has more than the fewest."""
    lines = {m: sum(e for a, e in m if a.kind == "R") for m in poly.terms}
    of_q = {a: exponent_of_q(a, line) for a in poly.atoms}
    powers = {m: sum(e * of_q[a] for a, e in m) for m in poly.terms}
    most, least = max(lines.values()), min(powers.values())
    return [
        (c, [x for x in m if x[0].kind != "unit"], most - lines[m], powers[m] - least)
        for m, c in poly.terms.items()
    ]


def by_powers(value: fmpq_mpoly, generator: fmpq_mpoly) -> list[fmpq_mpoly]:
    found = []
    while not value.is_zero():
        value, remainder = divmod(value, generator)
        found.append(remainder)
    return found


def exponent_of_q(atom: Any, line: Family) -> int:
    """1 if the atom is q^k, and -1 if it is q^-k, as 2^k is at p = 1/2."""
    if atom.kind != "unit":
        return 0
    power = line.q_to_k
    require(Poly.of(atom) in (power, power**-1), f"{atom} is not a power of q^k")
    return 1 if Poly.of(atom) == power else -1


def _range_of_p(line: Family, case: Case) -> tuple[End, End]:
    if line.p.is_constant:
        return End(line.p.constant, True), End(line.p.constant, True)
    (real,) = line.p.atoms
    require(line.p.degree == 1 and real.kind == "variable", "p is not linear in one real")
    require(not real.is_integer, "p is not linear in one real")
    slope, bounds = line.p.coefficient(real), filter(None, case.interval(real))
    low, high = sorted(End(line.p.constant + slope * x.value, x.is_closed) for x in bounds)
    return low, high


def solved(rows: Sequence[Poly], integers: Sequence[Atom]) -> dict[str, Form]:
    """The integers as forms in the rows' values."""
    require(len(rows) == len(integers), "there is not one axis for each integer")
    matrix = [[*map(row.coefficient, integers), row.constant] for row in rows]
    affine = fmpq_mat([*matrix, [0] * len(rows) + [1]])
    require(abs(affine.det()) == 1, "the axes are no coordinates for the integer points")
    forms = (tuple(int(c.p) for c in form) for form in affine.inv().tolist())
    return dict(zip(integers, forms, strict=False))


@rule(State)
def cones(
    context: Context,
    state: State,
    line: list[Any],
    rows: list[Any],
    family: str = "",
    axes: Sequence[int] = (),
) -> Iterable[Cone]:
    """Of the case keep just some rows that it shows, and the range of p.

    The coordinates are the rows that `axes` names. Without those, an integer with a row n >= c is
    c + x for some x >= 0, and any other is x or -1 - x.
    """
    named = window.FAMILIES[family](*(read(x, state.variables) for x in line))
    poly, signs, own = sign_to_show(context, state, named)
    require(all(a.kind in ("variable", "R", "unit") for a in poly.atoms), "it is no polynomial")
    region = Region(poly, signs, own, rows_shown(state, rows), _range_of_p(own, state.case))
    forms = (poly, own.k, *region.rows, *line_sizes(poly))
    integers = sorted({a for x in forms for a in x.atoms if a.kind == "variable" and a.is_integer})
    if axes:
        return [Cone(region, solved([region.rows[number] for number in axes], integers))]
    sides = []
    for name in integers:
        axis = tuple(int(other == name) for other in integers)
        lows = [-int(x.constant.p) for x in region.rows if x - x.constant == Poly.of(name)]
        sides.append([(*axis, max(lows))] if lows else [(*axis, 0), (*(-x for x in axis), -1)])
    return (Cone(region, dict(zip(integers, chosen, strict=True))) for chosen in product(*sides))


@rule(Cone)
def peel(context: Context, cone: Cone, coordinate: int) -> list[Cone]:
    """A coordinate is 0, or is 1 more than a new one."""
    require(coordinate in range(len(cone.variables)), "there is no such coordinate")
    return [cone.moved(coordinate, {coordinate: -1}), cone.moved(coordinate, {-1: 1})]


@rule(Cone)
def advance(context: Context, cone: Cone, row: int, coordinate: int) -> list[Cone]:
    """If a row grows with one coordinate alone, the region begins where that makes up for the
    row's constant."""
    *slopes, constant = cone.form(cone.region.rows[row])
    require([at for at, c in enumerate(slopes) if c > 0] == [coordinate], "it does not grow so")
    return [cone.moved(coordinate, {-1: -(constant // slopes[coordinate])})]


@rule(Cone)
def order(context: Context, cone: Cone, first: int, second: int) -> list[Cone]:
    """Of two coordinates x and y, either x >= y or y > x. Their difference is a new one."""
    valid = range(len(cone.variables))
    require(first != second and first in valid and second in valid, "they are not two coordinates")
    return [cone.moved(first, {second: 1}), cone.moved(second, {first: 1, -1: 1})]


@rule(Cone)
def outside(context: Context, cone: Cone, row: int) -> list[Cone]:
    """A row of the region is negative on the whole cone."""
    require(is_negative(cone.form(cone.region.rows[row])), "the cone may meet the region")
    return []
