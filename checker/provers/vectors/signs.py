"""Writing a value as sums and products of values whose signs the hypotheses give."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from checker.kernel.terms.atoms import ONE
from checker.kernel.terms.factors import factors
from checker.kernel.terms.polynomials import Atom, Poly
from checker.kernel.vectors import forms
from checker.kernel.vectors.goals import Goal
from checker.kernel.vectors.values import Values
from checker.provers.vectors.facts import Fact, Facts, Tree, written_form

_MAX_RATIOS, _MAX_ADDENDS = 4, 3
_MAX_TERMS = 200
_MAX_TRIES = 20_000


def _factors(value: Poly) -> tuple[bool, list[Poly]]:
    """Whether their product has the value's sign, and the factors other than units."""
    parts = factors(forms.shape(value))
    is_positive = all(x.constant > 0 for x, _ in parts if x.is_constant)
    return is_positive, [x for x, times in parts if not x.is_constant for _ in range(times)]


def _joined(name: str, trees: Sequence[Tree]) -> Tree:
    return trees[0] if len(trees) == 1 else {name: list(trees)}


def _less_one(ratios: Sequence[Fact]) -> Tree:
    return {"ratios": [x.tree for x in ratios]}


class Signs:
    def __init__(self, goal: Goal, values: Values) -> None:
        self._place, self._facts, self._tries = goal.place, Facts(goal, values), 0

    def closing(self, excess: Poly, is_strict: bool) -> dict[str, Tree] | None:
        """What a step needs to show that the excess is positive, or at least 0."""
        if tree := self.tree(excess, is_strict):
            return {"sign": tree}
        if found := self._as_ratios(ONE, True):
            return {"absurd": _less_one(found)}
        own = forms.shape(excess)
        for fact in self._facts.instances(excess):
            if 2 < len(fact.value.terms) <= _MAX_TERMS and fact.is_strict >= is_strict:
                is_positive, parts = _factors(fact.value)
                for sign in (x for x in (1, -1) if own * x in parts):
                    parts.remove(own * sign)
                    if times := self._product(is_positive == (sign > 0), parts, True):
                        return {"sign": fact.tree, "times": times}
                    break
        return None

    def tree(self, value: Poly, is_strict: bool) -> Tree | None:
        """Its value is this one, up to a positive unit."""
        if not value.terms:
            return None if is_strict else {"sum": []}
        if len(value.terms) > _MAX_TERMS:
            return None
        is_positive, parts = _factors(value)
        found = self._product(is_positive, parts, is_strict)
        return found or (self._factor(value, is_strict) if len(parts) > 1 else None)

    def _product(self, is_positive: bool, parts: list[Poly], is_strict: bool) -> Tree | None:
        trees = []
        for factor in parts:
            if not (tree := self._factor(factor, is_strict)):
                tree, is_positive = self._factor(-factor, is_strict), not is_positive
            if not tree:
                return None
            trees.append(tree)
        return _joined("product", trees or [1]) if is_positive else None

    def _factor(self, value: Poly, is_strict: bool) -> Tree | None:
        value = forms.shape(value)
        if value.is_linear:
            is_shown = self._place.shows(value - int(is_strict))
            return {"row": written_form(value)} if is_shown else None
        if all(x.kind == "unit" for x in value.atoms) and (tree := self._units(value, is_strict)):
            return tree
        facts = list(self._facts.instances(value))
        for fact in facts:
            if fact.is_strict >= is_strict and forms.shape(fact.value) == value:
                return fact.tree
        addends = self._as_sum(value, is_strict, facts, _MAX_ADDENDS)
        return _joined("sum", addends) if addends else None

    def _units(self, value: Poly, is_strict: bool) -> Tree | None:
        """For a + b, a - b, and a - b - c + d, where these are products of entries."""
        terms = sorted(value.terms.items())
        added = [Poly({m: c}) for m, c in terms if c > 0]
        taken = [Poly({m: -c}) for m, c in terms if c < 0]
        match added, taken:
            case [a], [b]:
                found = self._as_ratios(a * b**-1, is_strict)
                return found and _less_one(found)
            case [_, _], []:
                for a, b in permutations(added):
                    if found := self._as_ratios(a * b**-1, False):
                        return {"sum": [2, _less_one(found)]}
            case [_, _], [b, c]:
                # With u = b/d, v = c/d and w = ad/bc, it is d((u - 1)(v - 1) + uv(w - 1)).
                for a, d in permutations(added):
                    u, v = (self._as_ratios(x * d**-1, False) for x in (b, c))
                    if u and v and (w := self._as_ratios(a * d * (b * c) ** -1, is_strict)):
                        first = {"product": [_less_one(u), _less_one(v)]}
                        second = {"product": [{"sum": [1, _less_one(u + v)]}, _less_one(w)]}
                        return {"sum": [first, second]}
        return None

    def _as_ratios(self, unit: Poly, is_strict: bool) -> list[Fact] | None:
        """The fewest whose product it is."""
        facts = [(fact, forms.powers_of(fact.value)) for fact in self._facts.ratios(unit)]
        searches = (self._ratios(unit, is_strict, facts, n) for n in range(1, _MAX_RATIOS + 1))
        return next((found for search in searches for found in search), None)

    def _ratios(
        self, unit: Poly, is_strict: bool, facts: list[tuple[Fact, dict[Atom, int]]], most: int
    ) -> Iterator[list[Fact]]:
        if unit == ONE and not is_strict:
            yield []
        elif most and self._has_tries():
            # Some factor must bring each atom, so the atom that fewest bring goes first.
            options = [
                [x for x, powers in facts if powers.get(atom, 0) * power > 0]
                for atom, power in forms.powers_of(unit).items()
            ]
            for fact in min(options or [[x for x, _ in facts if x.is_strict]], key=len):
                if most > 1 or fact.value == unit:
                    rest, still = unit * fact.value**-1, is_strict and not fact.is_strict
                    yield from ([fact, *x] for x in self._ratios(rest, still, facts, most - 1))

    def _as_sum(
        self, value: Poly, is_strict: bool, facts: list[Fact], most: int
    ) -> list[Tree] | None:
        if (constant := value.whole_value) is not None:
            return None if constant < is_strict else [constant] * (constant > 0)
        lead = max(value.terms)
        for fact in (x for x in facts if most and lead in x.value.terms and self._has_tries()):
            times = value.terms[lead] / fact.value.terms[lead]
            if times > 0 and times.q == 1:
                rest, still = value - fact.value * times, is_strict and not fact.is_strict
                if (others := self._as_sum(rest, still, facts, most - 1)) is not None:
                    return [
                        fact.tree if times == 1 else {"product": [int(times), fact.tree]},
                        *others,
                    ]
        return None

    def _has_tries(self) -> bool:
        self._tries += 1
        return self._tries <= _MAX_TRIES
