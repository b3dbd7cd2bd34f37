"""What is known of the atoms: how each unfolds, and the facts that z3 is told about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.translate import Scope, Translator
from checker.kernel.claims.window import family_of
from checker.kernel.errors import require
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import ONE, body_at, floor, indicator, inverse, is_call, substitute
from checker.kernel.terms.formulas import (
    Formula,
    all_of,
    any_of,
    atoms_in,
    compare,
    implies,
    negated,
)
from checker.kernel.terms.polynomials import BINDERS, Atom, Poly

_MAX_PAIRED_ATOMS = 16
_LOWEST_MEASURE = -1000
"""Any fixed floor makes a falling measure end."""
_STEPS: dict[str, Callable[..., Poly]] = {
    "harmonic": lambda earlier, n: earlier + inverse(n),
    "catalan": lambda earlier, n: earlier * (4 * n - 2) * inverse(n + 1),
    "rising": lambda earlier, x, n: earlier * (x + n - 1),
    "falling": lambda earlier, x, n: earlier * (x - n + 1),
}
"""For n >= 1, each from its value at n - 1."""


def is_stepwise(atom: Atom) -> bool:
    """Whether it is built up along its last argument."""
    is_listed = atom.kind == "function" and atom.name in _STEPS
    return is_listed or atom.kind in ("partial", "prod", "power", "factorial")


@dataclass(frozen=True)
class Contract:
    """Where a recursive definition has a value, and what is known of that value."""

    inputs: tuple[Poly, ...]
    """A variable for each parameter, then for each of the claim's variables that it reads."""
    domain: Formula
    measure: Poly
    """An integer that falls with each recursive call."""
    promises: tuple[tuple[Formula, str], ...]
    """Where the value compares in a known way with 0."""

    def at(self, args: Sequence[Poly]) -> tuple[Formula, dict[str, Poly]]:
        """The condition that these arguments are in the domain, and the inputs' values."""
        values = {
            x.text: floor(arg) if x.is_integer else arg
            for x, arg in zip(self.inputs, args, strict=True)
        }
        whole = (compare(a, "=", b) for a, b in zip(values.values(), args, strict=True))
        return all_of(*whole, substitute(self.domain, values)), values


class OnTrial(NamedTuple):
    """The definition whose contract is being proved, and those that it is recursive with."""

    name: str
    group: list[str]


class Theory:
    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self.contracts: dict[str, Contract] = {}
        self.on_trial: OnTrial | None = None

    def requirement(self, name: str, args: Sequence[Poly]) -> Formula:
        """Where a call's contract applies. On trial, that is only to calls that are smaller."""
        inside, values = self.contracts[name].at(args)
        if not self.on_trial or name not in self.on_trial.group:
            return inside
        caller, group = self.on_trial
        op = "<=" if group.index(name) < group.index(caller) else "<"
        measure = substitute(self.contracts[name].measure, values)
        own = self.contracts[caller].measure
        return all_of(inside, compare(measure, op, own), compare(own, ">=", _LOWEST_MEASURE))

    def body(self, name: str, args: Sequence[Poly]) -> tuple[Poly, Formula]:
        """A definition's body at some arguments, and the condition that it is defined there."""
        definition = self.definitions[name]
        count = len(definition.parameters)
        scope = Scope(
            dict(zip(self.definitions.reads(name), args[count:], strict=True)),
            dict(zip(definition.parameters, args[:count], strict=True)),
        )
        translator = Translator(self.definitions, self.requirement)
        return translator.number(definition.body, scope), all_of(*translator.obligations)

    def unfolds(self, atom: Atom) -> bool:
        if is_call(atom):
            return not (self.on_trial and atom.name in self.on_trial.group)
        return is_stepwise(atom)

    def unfolding(self, atom: Atom) -> tuple[Formula, Poly]:
        """A condition under which the atom equals a term in earlier atoms, and that term."""
        require(self.unfolds(atom), f"{atom} cannot be unfolded")
        if is_call(atom):
            return self.requirement(atom.name, atom.args), self.body(atom.name, atom.args)[0]
        *others, last = atom.args
        earlier = atoms.rebuilt(atom, *others, last - 1)
        if atom.kind == "partial":
            return True, earlier + body_at(atom, last)
        if atom.kind == "prod":
            return compare(last, ">=", others[1]), earlier * body_at(atom, last)
        if atom.kind == "function":
            return compare(last, ">=", 1), _STEPS[atom.name](earlier, *atom.args)
        return compare(last, ">=", 1), earlier * (others[0] if others else last)

    def facts(self, formula: Formula) -> Formula:
        """True statements about every atom of the formula, and of these statements."""
        found: dict[Atom, Formula] = {}
        pending = atoms_in(formula)
        while pending:
            if (atom := pending.pop()) not in found:
                found[atom] = self._facts_of(atom)
                pending += atoms_in(found[atom])
        return all_of(*found.values(), *_facts_of_pairs(list(found)))

    def _facts_of(self, atom: Atom) -> Formula:
        value = Poly.of(atom)
        match atom.kind, atom.args:
            case "if", (condition, then, otherwise):
                return all_of(
                    implies(condition, compare(value, "=", then)),
                    any_of(condition, compare(value, "=", otherwise)),
                )
            case "floor", (x,):
                return all_of(compare(value, "<=", x), compare(x, "<", value + 1))
            case "inverse", (x,):
                at_zero = all_of(compare(x, "="), compare(value, "="))
                return any_of(compare(value * x, "=", 1), at_zero)
            case "unit" | "power", (base, exponent):
                return _facts_of_power(value, base, exponent, atom.kind == "unit")
            case "factorial", (x,):
                small = implies(compare(x, "<=", 1), compare(value, "=", 1))
                return all_of(compare(value, ">=", 1), compare(value, ">=", x), small)
            case "prod", (_, low, high):
                return implies(compare(high, "<", low), compare(value, "=", 1))
            case "partial", (_, end):
                return implies(compare(end, "="), compare(value, "="))
            case "function", (divisor, dividend) if atom.name == "divides":
                is_exact = compare(dividend, "=", divisor * floor(dividend * inverse(divisor)))
                return compare(value, "=", indicator(is_exact))
            case "function", (n,) if atom.name in ("catalan", "harmonic"):
                return all_of(
                    compare(value, ">="), implies(compare(n, ">"), compare(value, ">=", 1))
                )
            case "function", (x, n) if atom.name in ("rising", "falling"):
                least = x if atom.name == "rising" else x - n + 1
                is_positive = all_of(compare(n, ">="), compare(least, ">"))
                at_zero = implies(compare(n, "="), compare(value, "=", 1))
                return all_of(implies(is_positive, compare(value, ">")), at_zero)
            case "R", (_, _, size):
                return implies(family_of(atom).is_proper, family_of(atom).bounds(size))
        return self.promises(atom) if is_call(atom) and self.unfolds(atom) else True

    def promises(self, atom: Atom) -> Formula:
        """What its contract says of a call."""
        value = Poly.of(atom)
        contract = self.contracts[atom.name]
        values = contract.at(atom.args)[1]
        kept = (implies(substitute(x, values), compare(value, op)) for x, op in contract.promises)
        return implies(self.requirement(atom.name, atom.args), all_of(*kept))


def _facts_of_power(value: Poly, base: Poly, exponent: Poly, is_unit: bool) -> Formula:
    vanishes, once = compare(base, "="), compare(exponent, ">=", 1)
    at_zero = (
        compare(value, "=", 1) if is_unit else any_of(compare(exponent, "="), compare(value, "="))
    )
    general = all_of(implies(vanishes, at_zero), any_of(vanishes, compare(value, "!=")))
    if exponent == ONE:
        return all_of(general, any_of(vanishes, compare(value, "=", base)))
    if base == -ONE:
        return compare(value, "=", 1 - 2 * (exponent - 2 * floor(exponent / 2)))
    positive = compare(base, ">")
    return all_of(
        general,
        implies(positive, compare(value, ">")),
        implies(any_of(compare(exponent, "="), compare(base, "=", 1)), compare(value, "=", 1)),
        implies(all_of(once, compare(base, ">=", 1)), compare(value, ">=", base)),
        implies(all_of(once, positive, compare(base, "<=", 1)), compare(value, "<=", base)),
    )


def _facts_of_pairs(found: list[Atom]) -> list[Formula]:
    """A function has one value at one point, and R falls as the line grows."""
    functions = [a for a in found if a.kind not in ("variable", "if", "floor", "inverse")]
    facts = []
    for a, b in combinations(functions[:_MAX_PAIRED_ATOMS], 2):
        has_body = a.kind in BINDERS
        if (a.kind, a.name, a.args[:has_body]) != (b.kind, b.name, b.args[:has_body]):
            continue
        pairs = zip(a.args[has_body:], b.args[has_body:], strict=True)
        differ = negated(all_of(*(compare(x, "=", y) for x, y in pairs)))
        facts.append(any_of(differ, compare(Poly.of(a), "=", Poly.of(b))))
        if a.kind == "R" and (line := family_of(a)) == family_of(b):
            x, y = a.args[2], b.args[2]
            facts.append(
                implies(line.is_proper, all_of(line.decreases(x, y), line.decreases(y, x)))
            )
    return facts
