"""The kinds of atom. Each has a value everywhere, so every rewriting rule is an identity.

Where a claim is undefined, these values mean nothing: definedness is proved separately.
Indices, exponents and the ends of ranges are always terms that are integers by their form.
"""

import math
from collections.abc import Callable, Container, Mapping
from functools import lru_cache, partial
from typing import Any, TypeVar

from flint import fmpq, fmpz

from checker.kernel.errors import Undefined, require
from checker.kernel.exact.numbers import INTEGER_FUNCTIONS
from checker.kernel.terms.formulas import Formula, atoms_in, has_sign, map_literals
from checker.kernel.terms.memory import remembered, shared
from checker.kernel.terms.polynomials import BINDERS, Atom, Poly, is_integer_monomial
from theorems.functions import BUILTINS, Sort

Term = TypeVar("Term", Poly, Formula)
ONE = Poly.of(1)
_MAX_FACTORED_BITS = 48
_MAX_FACTORIAL = 3000
_MAX_EVALUATED = 1000
_PLAIN_VALUES = {("exp", 0): 1, ("log", 1): 0, ("cos", 0): 1, ("sqrt", 1): 1} | {
    (name, 0): 0 for name in ("sqrt", "sin", "asin", "atan")
}


def _atom(text: str, kind: str, args: tuple[Any, ...], is_integer: bool, name: str = "") -> Poly:
    return Poly.of(Atom.make(text, kind, args, is_integer, name))


def variable(name: str, is_integer: bool = True) -> Poly:
    """One object, however it is asked for, so that what is built from it is `shared`."""
    return _variable(str(name), is_integer)


@lru_cache(maxsize=1024)
def _variable(name: str, is_integer: bool) -> Poly:
    return _atom(name, "variable", (), is_integer)


def fresh(stem: str, taken: Container[str]) -> Poly:
    """An integer whose name is not taken, and which no claim can spell."""
    name = f"{stem}#"
    return fresh(name, taken) if name in taken else variable(name)


def choice(condition: Formula, then: Poly, otherwise: Poly) -> Poly:
    if isinstance(condition, bool) or then == otherwise:
        return then if condition else otherwise
    text = f"(if {condition} then {then} else {otherwise})"
    return _atom(text, "if", (condition, then, otherwise), then.is_integer and otherwise.is_integer)


def indicator(condition: Formula) -> Poly:
    return choice(condition, ONE, Poly.of(0))


@shared
def floor(value: Poly) -> Poly:
    if value.is_integer:
        return value
    whole = Poly.total(
        Poly({m: fmpq(c.floor())}) for m, c in value.terms.items() if is_integer_monomial(m)
    )
    rest = value - whole
    return whole if rest.is_constant else whole + _atom(f"floor({rest})", "floor", (rest,), True)


@shared
def inverse(value: Poly) -> Poly:
    """1/value, and 0 at 0."""
    if len(value.terms) == 1 and all(atom.kind == "unit" for atom in value.atoms):
        return value**-1
    return _atom(f"(1/({value}))", "inverse", (value,), False) if value.terms else value


@remembered
def unit(base: Poly, exponent: Poly = ONE) -> Poly:
    """base^exponent, but 1 where the base is 0. It obeys the laws of exponents everywhere."""
    assert exponent.is_integer
    if not base.terms:
        return ONE
    result = ONE
    for factor, count in prime_powers(base.constant) if base.is_constant else [(base, 1)]:
        for monomial, c in exponent.terms.items():
            part = Poly({monomial: fmpq(1)})
            plain = factor.is_constant and not monomial
            atom = (
                factor if plain else _atom(f"[({factor})^({part})]", "unit", (factor, part), False)
            )
            if monomial and [factor] == [Poly.of(a) for a in factor.atoms if _is_exp(a)]:
                atom = unit(function("exp", factor.atoms[0].args[0] * part))
            result *= atom ** (count * int(c.p))
    return result


def _is_exp(atom: Atom) -> bool:
    return (atom.kind, atom.name) == ("function", "exp")


def prime_powers(number: fmpq) -> list[tuple[Poly, int]]:
    found = [(Poly.of(-1), 1)] if number < 0 else []
    for part, direction in ((fmpz(abs(number.p)), 1), (number.q, -1)):
        factors = part.factor() if part.bit_length() <= _MAX_FACTORED_BITS else [(part, 1)]
        found += [(Poly.of(int(prime)), direction * int(count)) for prime, count in factors]
    return found


def power(base: Poly, exponent: Poly) -> Poly:
    """0^0 is 1, and any other power of 0 is 0."""
    if (count := exponent.whole_value) is not None:
        return base**count if count >= 0 else inverse(base) ** -count
    if base.is_constant and base.terms:
        return unit(base, exponent)
    return _atom(f"(({base})^({exponent}))", "power", (base, exponent), False)


def factorial(value: Poly) -> Poly:
    """1 below 0."""
    if (count := value.whole_value) is not None and count <= _MAX_FACTORIAL:
        return Poly.of(math.factorial(max(count, 0)))
    return _atom(f"factorial({value})", "factorial", (value,), True)


def function(name: str, *args: Poly) -> Poly:
    """A built-in, and 0 where it has no value. A condition is 1 or 0.

    An argument that must be an integer is first rounded down.
    """
    entry = BUILTINS[name]
    count = 2 if entry.most is None else entry.least
    require(len(args) == count and not (entry.means or entry.is_total), f"{name} is no atom")
    require(name != "factorial", f"{name} is no atom")
    reals = count if entry.reals is None else entry.reals
    args = (*args[:reals], *map(floor, args[reals:]))
    values = [x for arg in args if (x := arg.whole_value) is not None]
    if len(values) == count == 1 and (name, *values) in _PLAIN_VALUES:
        return Poly.of(_PLAIN_VALUES[name, values[0]])
    if entry.of_integers and len(values) == count and max(map(abs, values)) <= _MAX_EVALUATED:
        try:
            return Poly.of(INTEGER_FUNCTIONS[name](*values) + 0)
        except Undefined:
            return Poly.of(0)
    is_integer = entry.is_whole or entry.result is Sort.TRUTH
    return _atom(f"{name}[{', '.join(map(str, args))}]", "function", args, is_integer, name)


def call(name: str, args: tuple[Poly, ...], keeps_integers: bool) -> Poly:
    """A recursive definition, and 0 where it has no value.

    Its text is no other atom's only because a claim cannot define `floor` or `factorial`.
    """
    text = f"{name}({', '.join(map(str, args))})"
    kind = "integer call" if keeps_integers else "call"
    return _atom(text, kind, args, keeps_integers and all(arg.is_integer for arg in args), name)


def is_call(atom: Atom) -> bool:
    return atom.kind in ("call", "integer call")


def reliability(k: Poly, p: Poly, size: Poly, name: str = "") -> Poly:
    """R(size) of line-F, or the sequence of the `Family` with that name; 0 where it has no value.

    Each is positive from -1 on and never negative, if k >= 1 and 0 < p < 1.
    """
    return _atom(f"R{name}[{k.text}, {p.text}]({size.text})", "R", (k, p, size), False, name)


@remembered
def fold(kind: str, index: Poly, body: Poly, *ends: Poly) -> Poly:
    """A `sum` or `prod` between two ends, or a `partial` sum up to one.

    A partial sum is 0 at 0, and from x - 1 to x it grows by its body at x, for every integer x.
    """
    inner = [int(a.name[1:]) for a in atoms_in(body, bodies=True) if a.kind in BINDERS]
    name = f"@{max(inner, default=0) + 1}"
    return _bound(kind, name, substitute(body, {index.text: variable(name)}), *ends)


def _bound(kind: str, name: str, body: Poly, *ends: Poly) -> Poly:
    text = f"{kind}({body} for {name} in {'..'.join(map(str, ends))})"
    return _atom(text, kind, (body, *ends), body.is_integer, name)


@remembered
def body_at(atom: Atom, index: Poly) -> Poly:
    body: Poly = atom.args[0]
    return substitute(body, {atom.name: index})


_CONSTRUCTORS: dict[str, Callable[..., Poly]] = {
    "if": choice,
    "floor": floor,
    "inverse": inverse,
    "unit": unit,
    "power": power,
    "factorial": factorial,
}


@shared
def rebuilt(atom: Atom, *args: Any) -> Poly:
    """The same function of other arguments. One that was an integer by its form stays so."""
    if atom.kind not in ("if", "floor", "inverse"):
        body = args[: atom.kind in BINDERS]
        pairs = list(zip(atom.args, args, strict=True))[len(body) :]
        args = (*body, *(floor(new) if old.is_integer else new for old, new in pairs))
    if atom.kind in BINDERS:
        return _bound(atom.kind, atom.name, *args)
    if is_call(atom):
        return call(atom.name, args, atom.kind == "integer call")
    if atom.kind == "function":
        return function(atom.name, *args)
    if atom.kind == "R":
        return reliability(args[0], args[1], args[2], atom.name)
    return _CONSTRUCTORS[atom.kind](*args)


def map_atoms(term: Term, change: Callable[[Atom], Poly | None]) -> Term:
    if isinstance(term, Poly):
        return term.mapped(change)
    return map_literals(term, lambda literal: has_sign(literal.poly.mapped(change), literal.signs))


def substitute(term: Term, values: Mapping[str, Poly]) -> Term:
    """Replace variables, all at once. An integer must be replaced by an integer."""
    return map_atoms(term, partial(_substituted, values, {}))


def _substituted(values: Mapping[str, Poly], done: dict[Atom, Poly], atom: Atom) -> Poly | None:
    if atom.kind == "variable":
        value = values.get(atom)
        if value is not None and atom.is_integer:
            require(value.is_integer, f"{atom} is an integer")
        return value
    if atom.variables.isdisjoint(values):
        return None
    if atom not in done:
        change = partial(_substituted, values, done)
        args = [map_atoms(arg, change) for arg in atom.args]
        if atom.kind in BINDERS and atom.name in values:
            free = {name: value for name, value in values.items() if name != atom.name}
            args[0] = substitute(atom.args[0], free)
        done[atom] = rebuilt(atom, *args)
    return done[atom]


def replace_atoms(term: Term, values: Mapping[Atom, Poly]) -> Term:
    """Replace atoms by terms equal to them, except under binders."""

    def change(atom: Atom) -> Poly | None:
        if atom in values or not atom.args:
            return values.get(atom)
        bound: int = int(atom.kind in BINDERS)
        args = (*atom.args[:bound], *(map_atoms(arg, change) for arg in atom.args[bound:]))
        return None if args == atom.args else rebuilt(atom, *args)

    return map_atoms(term, change)


def replace_product(formula: Formula, product: Poly, value: Poly) -> Formula:
    """Replace a product of variables where it is a whole term of a comparison or of R's size."""
    (monomial,) = product.terms

    def replaced(poly: Poly) -> Poly:
        return poly + (value - product) * poly.terms.get(monomial, 0)

    lines = [atom for atom in atoms_in(formula) if atom.kind == "R"]
    sized = replace_atoms(formula, {a: rebuilt(a, *map(replaced, a.args)) for a in lines})
    return map_literals(sized, lambda literal: has_sign(replaced(literal.poly), literal.signs))
