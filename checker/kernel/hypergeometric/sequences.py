"""Sequences in the normal form: each is written through its earliest terms."""

from collections.abc import Iterable
from operator import ge, gt

from flint import fmpq

from checker.kernel.claims.theory import Theory
from checker.kernel.errors import require
from checker.kernel.hypergeometric.domain import Domain
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import ONE, choice, function, indicator, inverse
from checker.kernel.terms.factors import factors
from checker.kernel.terms.formulas import Formula, all_of, any_of, atoms_in, compare
from checker.kernel.terms.polynomials import Atom, Poly

_BUILT_IN = ("harmonic", "fibonacci", "lucas", "stirling1", "stirling2")
_FOLDS = ("sum", "prod")
_ZERO = Poly.of(0)


def is_sequence(atom: Atom) -> bool:
    is_built_in = atom.kind == "function" and atom.name in _BUILT_IN
    return is_built_in or atom.kind in _FOLDS or atoms.is_call(atom)


def recurrence(theory: Theory, atom: Atom) -> tuple[Formula, Poly]:
    """A condition under which a term of a sequence equals a formula in earlier ones, and that."""
    if theory.unfolds(atom):
        return theory.unfolding(atom)
    if atom.kind == "sum":
        body, low, high = atom.args
        earlier, last = atoms.rebuilt(atom, body, low, high - 1), atoms.body_at(atom, high)
        return compare(high, ">=", low), earlier + last
    require(atom.kind == "function", f"{atom} cannot be unfolded")
    name, n = atom.name, atom.args[0]
    if name in ("fibonacci", "lucas"):
        return True, function(name, n - 1) + function(name, n - 2)
    k = atom.args[1]
    weight = n - 1 if name == "stirling1" else k
    step = weight * function(name, n - 1, k) + function(name, n - 1, k - 1)
    return compare(n, ">="), choice(compare(n, "="), indicator(compare(k, "=")), step)


def _closed_product(domain: Domain, atom: Atom) -> Poly | None:
    """One whose factors are linear in its index, or one over such, in rising powers."""
    body, low, high = atom.args
    index, count, value = atoms.variable(atom.name), high - low + 1, ONE
    for factor, times in factors(body):
        is_below = [factor] == [Poly.of(x) for x in factor.atoms if x.kind == "inverse"]
        for part, more in factors(factor.atoms[0].args[0]) if is_below else [(factor, 1)]:
            slope = part.coefficient(index.atoms[0])
            if atom.name in (rest := part - index * slope).variables:
                return None
            if not slope:
                whole = atoms.power(rest, count)
            elif (start := low + rest / slope).is_integer or domain.is_fractional(start):
                whole = atoms.power(Poly.of(slope), count) * function("rising", start, count)
            else:
                return None
            value *= (inverse(whole) if is_below else whole) ** (times * more)
    return value if domain.holds(compare(count, ">=")) else ONE


def _place(atom: Atom) -> tuple[object, list[fmpq]]:
    """Its family, and how far along each argument that varies it lies."""
    fixed, args = (atom.args[:2], atom.args[2:]) if atom.kind in _FOLDS else ((), atom.args)
    offsets = [arg.constant for arg in args if fixed or not arg.is_constant]
    return (fixed, *(arg - arg.constant for arg in args)), offsets


class Sequences:
    def __init__(self, theory: Theory, domain: Domain, terms: Iterable[Poly]) -> None:
        """The terms say which are the earliest, and which the latest."""
        self._theory, self._domain = theory, domain
        self._starts: dict[object, list[fmpq]] = {}
        self._ends: dict[object, list[fmpq]] = {}
        for atom in (atom for term in terms for atom in atoms_in(term) if is_sequence(atom)):
            family, offsets = _place(atom)
            self._starts[family] = list(map(min, offsets, self._starts.get(family, offsets)))
            self._ends[family] = list(map(max, offsets, self._ends.get(family, offsets)))

    def unfolded(self, atom: Atom) -> Poly | None:
        """An equal term, unless that would reach back before the earliest, or run on upwards."""
        domain = self._domain
        if atom.kind == "function" and atom.name.startswith("stirling"):
            n, k = atom.args
            is_first = all_of(compare(k, "="), compare(n, "!="))
            if domain.decided(any_of(compare(k, "<"), compare(k, ">", n), is_first)) is True:
                return _ZERO
            if domain.decided(all_of(compare(k, "=", n), compare(n, ">="))) is True:
                return ONE
        if atom.kind == "prod" and (closed := _closed_product(domain, atom)) is not None:
            return closed
        guard, value = recurrence(self._theory, atom)
        value, (family, offsets) = domain.plain(value), _place(atom)
        start = self._starts.setdefault(family, offsets)
        for part in filter(is_sequence, atoms_in(value)):
            other, theirs = _place(part)
            if other == family and self._runs_on(atom, part):
                return None
            if other == family and any(x < y for x, y in zip(theirs, start, strict=True)):
                return None
            if other != family and atoms.is_call(atom) and theirs and other not in self._starts:
                return None
        return value if domain.holds(guard) else None

    def _runs_on(self, atom: Atom, part: Atom) -> bool:
        """Whether a recursion calls itself at no earlier argument, and beyond the latest."""
        reaches = self._theory.definitions.statement.reaches
        if not (atoms.is_call(atom) and atoms.is_call(part) and atom.name in reaches[part.name]):
            return False
        (family, own), (_, theirs) = _place(atom), _place(part)
        return all(map(ge, theirs, own)) and any(map(gt, theirs, self._ends.get(family, own)))
