"""The instances of the hypotheses that may bear on a value."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from itertools import permutations
from typing import Any, NamedTuple

from checker.kernel.errors import Rejected, Unsupported
from checker.kernel.terms.polynomials import Atom, Poly
from checker.kernel.vectors import folds, forms
from checker.kernel.vectors.goals import Goal
from checker.kernel.vectors.places import Span
from checker.kernel.vectors.signs import quotient
from checker.kernel.vectors.values import Values

Tree = Any
"""As `kernel.vectors.signs.signed` reads it."""


class Fact(NamedTuple):
    tree: Tree
    value: Poly
    is_strict: bool


def written_form(form: Poly) -> dict[str, int]:
    return {str(m[0][0]) if m else "": int(c) for m, c in sorted(form.terms.items())}


class Facts:
    def __init__(self, goal: Goal, values: Values) -> None:
        self._goal, self._values, self._place = goal, values, goal.place
        self._near, self._between = cache(self._find_near), cache(self._find_between)

    @cached_property
    def plain(self) -> list[Fact]:
        """The hypotheses that have no index. Each value is at least 0."""
        found = []
        for number, each in enumerate(self._goal.hypotheses):
            with suppress(Rejected, Unsupported):
                if not each.fold:
                    excess = each.excess(self._values, None, self._place)
                    found.append(Fact({"use": number}, excess, each.is_strict))
        return found

    @cached_property
    def _ranged(self) -> list[tuple[int, bool, folds.Segment]]:
        found = []
        for number, each in enumerate(self._goal.hypotheses):
            with suppress(Rejected, Unsupported):
                if each.fold:
                    ends = self._values.ends(each.fold, {}, self._place)
                    parts = folds.segments(partial(each.excess, self._values), *ends, self._place)
                    found += [(number, each.is_strict, part) for part in parts]
        return found

    def _indices(self, term: Poly, span: Span, atoms: Iterable[Atom]) -> list[Poly]:
        """The span's ends, and those within it at which the term holds one of the atoms."""
        ends = span if self._place.shows(span.high - span.low) else ()
        return list(dict.fromkeys([*ends, *(x for y in atoms for x in self._near(term, span, y))]))

    def _find_near(self, term: Poly, span: Span, atom: Atom) -> list[Poly]:
        found = []
        for own, slope, offset in forms.positions_in(term):
            if (atom.kind, atom.name) == (own.kind, own.name):
                turns = [x * t for x in atom.args[1:] for t in (0, 1, -1, 2)] or [forms.ZERO]
                first = (atom.args[0] - offset) * slope
                found += [first + x for x in turns]
        shows = self._place.shows
        return [x for x in found if shows(x - span.low) and shows(span.high - x)]

    def instances(self, about: Poly) -> Iterator[Fact]:
        """Each value is at least 0."""
        yield from self.plain
        for number, is_strict, (span, term) in self._ranged:
            for index in self._indices(term, span, about.atoms):
                with suppress(Unsupported):
                    use = {"use": number, "at": written_form(index)}
                    yield Fact(use, forms.at(term, index), is_strict)

    @cached_property
    def plain_ratios(self) -> list[Fact]:
        found = []
        for fact in self.plain:
            with suppress(Unsupported):
                found.append(fact._replace(value=quotient(fact.value)))
        return found

    def ratios(self, about: Poly) -> Iterator[Fact]:
        """Each value is a unit, and at least 1."""
        yield from self.plain_ratios
        atoms = sorted({*about.atoms, *(x for fact in self.plain_ratios for x in fact.value.atoms)})
        for number, is_strict, ((low, high), term) in self._ranged:
            with suppress(Unsupported):
                step = quotient(term)
                if low == high:
                    yield Fact(_over(number, low, high), step, is_strict)
                    continue
                whole = forms.primitive(step)
                for ends in permutations(self._indices(whole, Span(low - 1, high), atoms), 2):
                    yield from self._between(number, is_strict, whole, *ends)

    def _find_between(
        self, number: int, is_strict: bool, whole: Poly, before: Poly, last: Poly
    ) -> list[Fact]:
        if not self._place.shows(count := last - before):
            return []
        value = forms.at(whole, last) * forms.at(whole, before) ** -1
        is_strict = is_strict and self._place.shows(count - 1)
        return [Fact(_over(number, before + 1, last), value, is_strict)]


def _over(number: int, first: Poly, last: Poly) -> Tree:
    return {"use": number, "from": written_form(first), "to": written_form(last)}
