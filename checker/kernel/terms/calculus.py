"""Terms as functions of one real: where they are smooth, their derivatives, and when they are 0."""

from collections import Counter
from collections.abc import Callable, Iterator
from math import prod

from flint import fmpq

from checker.kernel.errors import require
from checker.kernel.terms.atoms import ONE, function, inverse, power, prime_powers
from checker.kernel.terms.constants import is_function
from checker.kernel.terms.factors import factors
from checker.kernel.terms.formulas import SIGNS, Sign
from checker.kernel.terms.polynomials import Atom, Poly

_SLOPES: dict[str, Callable[[Poly], Poly]] = {
    "inverse": lambda u: -(inverse(u) ** 2),
    "sqrt": lambda u: inverse(function("sqrt", u)) / 2,
    "exp": lambda u: function("exp", u),
    "log": inverse,
    "sin": lambda u: function("cos", u),
    "cos": lambda u: -function("sin", u),
    "asin": lambda u: inverse(function("sqrt", 1 - u * u)),
    "atan": lambda u: inverse(1 + u * u),
}


def is_smooth(atom: Atom) -> bool:
    return atom.kind == "inverse" or is_function(atom, *_SLOPES)


def applied_to(atom: Atom, u: Poly) -> Poly:
    return inverse(u) if atom.kind == "inverse" else function(atom.name, u)


def conditions(term: Poly, t: Atom, is_closed: bool = False) -> Iterator[Sign]:
    """Where these hold, the term is differentiable in t and its atoms obey their laws. If they hold
    up to a point, and the closed ones hold at it, the term is continuous up to that point."""
    for atom in term.atoms:
        if not is_smooth(atom):
            require(atom == t or t not in atom.variables, f"{atom} may not be smooth")
            continue
        u = atom.args[0]
        yield from conditions(u, t, is_closed)
        if atom.kind == "inverse" or atom.name == "log":
            yield Sign(u, SIGNS["!=" if atom.kind == "inverse" else ">"])
        elif atom.name in ("sqrt", "asin"):
            op = ">=" if is_closed or t not in u.variables else ">"
            yield Sign(u if atom.name == "sqrt" else 1 - u * u, SIGNS[op])


def derivative(term: Poly, t: Atom) -> Poly:
    """It is right where the term's `conditions` hold."""
    parts = []
    for atom in (a for a in term.atoms if t in a.variables):
        lowered = {
            tuple((a, e - (a == atom)) for a, e in m if (a, e) != (atom, 1)): c * dict(m)[atom]
            for m, c in term.terms.items()
            if atom in dict(m)
        }
        inner = ONE
        if atom != t:
            inner = _SLOPES[atom.name or atom.kind](atom.args[0]) * derivative(atom.args[0], t)
        parts.append(Poly(lowered) * inner)
    return Poly.total(parts)


def as_real(term: Poly, x: Atom, t: Poly, needs: list[Sign]) -> Poly:
    """The term with a real t for x, and with its powers written through exp and log. The two agree
    at t = x if what is added to `needs` holds there."""

    def raised(atom: Atom, count: int) -> Poly:
        if is_smooth(atom):
            return applied_to(atom, as_real(atom.args[0], x, t, needs)) ** count
        if atom.kind == "unit" and atom.args[1] == ONE:
            needs.append(Sign(base := as_real(atom.args[0], x, t, needs), SIGNS["!="]))
            return power(base, Poly.of(count))
        if x not in atom.variables or atom == x:
            return (t if atom == x else Poly.of(atom)) ** count
        require(atom.kind in ("unit", "power"), f"{atom} is no function of a real")
        base, exponent = (as_real(arg, x, t, needs) for arg in atom.args)
        needs.append(Sign(base, SIGNS[">"]))
        return function("exp", exponent * count * function("log", base))

    return Poly.total(
        prod((raised(*item) for item in m), start=Poly.of(c)) for m, c in term.terms.items()
    )


# What follows keeps a term's value where its `conditions` hold.


def lowered(term: Poly, square: str = "") -> Poly:
    """With one exp in a product, no square of a root, and none of `square`, which is sin or cos."""
    parts = []
    for monomial, c in term.terms.items():
        exps = [(a, e) for a, e in monomial if is_function(a, "exp")]
        exps = exps if sum(e for _, e in exps) > 1 else []
        part = Poly.of(c)
        if exps:
            part *= function("exp", cancelled(Poly.total(a.args[0] * e for a, e in exps)))
        for atom, e in monomial:
            if e > 1 and is_function(atom, "sqrt", square):
                u, other = atom.args[0], "sin" if atom.name == "cos" else "cos"
                value = u if atom.name == "sqrt" else 1 - function(other, u) ** 2
                part *= value ** (e // 2) * Poly.of(atom) ** (e % 2)
            elif (atom, e) not in exps:
                part *= Poly.of(atom) ** e
        parts.append(part)
    return term if (total := Poly.total(parts)) == term else lowered(total, square)


def factored(term: Poly, square: str = "") -> tuple[fmpq, dict[Poly, int]]:
    """A rational, and polynomials without quotients with their exponents."""
    content, found, pending = fmpq(1), Counter[Poly](), [(term, 1)]
    while pending:
        poly, times = pending.pop()
        if not (poly := lowered(poly, square)).terms:
            return fmpq(0), {}
        if quotients := [atom for atom in poly.atoms if atom.kind == "inverse"]:
            atom = max(quotients, key=len)
            top, most = poly.over_power_of(atom)
            pending += [(top, times), (atom.args[0], -times * most)]
            continue
        for part, count in factors(poly):
            primitive, last = part.primitive[0], max(part.terms)
            content *= (part.terms[last] / primitive.terms[last]) ** (count * times)
            found[primitive] += count * times
    return content, {base: n for base, n in found.items() if n and base != ONE}


def cancelled(term: Poly) -> Poly:
    if all(atom.kind != "inverse" for atom in term.atoms):
        return lowered(term)
    content, powers = factored(term)
    return prod((power(base, Poly.of(n)) for base, n in powers.items()), start=Poly.of(content))


def tidied(term: Poly, log_of_size: Callable[[Poly], Poly]) -> Poly:
    """Arguments are cancelled, and a logarithm is split into those of its factors' sizes."""

    def log(u: Poly) -> Poly:
        content, powers = factored(u)
        parts = [function("log", p) * n for p, n in prime_powers(abs(content) or fmpq(1))]
        for base, n in powers.items():
            atom = base.atoms[0]
            if base == Poly.of(atom) and is_function(atom, "exp", "sqrt"):
                parts.append((atom.args[0] if atom.name == "exp" else log(atom.args[0]) / 2) * n)
            else:
                parts.append(log_of_size(base) * n)
        return Poly.total(parts)

    def change(atom: Atom) -> Poly | None:
        if not is_smooth(atom):
            return None
        u = atom.args[0].mapped(change)
        return log(u) if atom.name == "log" else applied_to(atom, cancelled(u))

    return term.mapped(change)


def vanishes(term: Poly) -> bool:
    return not factored(tidied(term, lambda u: function("log", u * u) / 2), "cos")[0]
