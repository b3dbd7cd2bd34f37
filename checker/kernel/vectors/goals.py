"""What is left to prove in one case, and what may be assumed there."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from checker.kernel.linear import Linear
from checker.kernel.terms.conflicts import row_of, strongest
from checker.kernel.terms.polynomials import Poly
from checker.kernel.vectors import forms
from checker.kernel.vectors.places import Place, form_of, row_for
from checker.kernel.vectors.values import Values
from theorems import syntax as s
from theorems.statement import Statement


class Hypothesis(NamedTuple):
    """greater >= lesser, or >, for each index of the fold if there is one."""

    greater: s.Expr
    lesser: s.Expr
    is_strict: bool
    fold: s.Fold | None = None

    def excess(self, values: Values, index: Poly | None, place: Place) -> Poly:
        """It has the sign of greater - lesser."""
        local = {self.fold.index: index} if self.fold and index is not None else {}
        greater, lesser = (values.number(x, local, place) for x in (self.greater, self.lesser))
        return forms.cleared(greater - lesser)


@dataclass(frozen=True)
class Goal:
    """The unread conditions are defined, each where the earlier ones hold, and imply the body."""

    statement: Statement
    integers: Mapping[str, Poly]
    """Each in terms of those that no equation has fixed."""
    place: Place
    unread: tuple[s.Expr, ...]
    body: s.Expr
    hypotheses: tuple[Hypothesis, ...] = ()
    positive: frozenset[str] = frozenset()

    def form(self, data: Any) -> Poly:
        """A certificate's linear form. It can name only the goal's own integers."""
        terms, constant = row_of(data)
        return Poly.total(self.integers[name] * c for name, c in terms) + Poly.of(constant)

    def where(self, rows: Iterable[Linear]) -> list["Goal"]:
        """No goal if no integers are left. An equation that the rows imply fixes an integer."""
        place = self.place.where(rows)
        if place.is_empty:
            return []
        for row in (Linear(*x) for x in place.rows.items()):
            names = [x for x in self.integers if abs(row.coefficient(x)) == 1]
            if names and place.implies(row.times(-1)):
                name = names[-1]
                value = form_of(Linear.variable(name).plus(row, -row.coefficient(name)))
                integers = {x: forms.at(old, value, name) for x, old in self.integers.items()}
                left = [forms.at(form_of(Linear(*x)), value, name) for x in place.rows.items()]
                place = Place(place.table, strongest(map(row_for, left)))
                return replace(self, integers=integers, place=place).where(())
        return [replace(self, place=place)]


def unfolded(statement: Statement, call: s.Call) -> s.Expr:
    """It says the same as the call, where the arguments are defined."""
    definition = statement.definitions[call.name]
    return s.substitute(definition.body, dict(zip(definition.parameters, call.args, strict=True)))


def hypotheses_in(
    statement: Statement, node: s.Expr, fold: s.Fold | None = None
) -> Iterator[Hypothesis]:
    """Comparisons that follow from a condition that is defined and true."""
    match node:
        case s.Call(name) if not statement.is_recursive(name):
            yield from hypotheses_in(statement, unfolded(statement, node), fold)
        case s.Logic("and", operands):
            for operand in operands:
                yield from hypotheses_in(statement, operand, fold)
        case s.Fold("all", body) if not fold:
            yield from hypotheses_in(statement, body, node)
        case s.Compare(op, left, right):
            if op in (">", ">=", "="):
                yield Hypothesis(left, right, op == ">", fold)
            if op in ("<", "<=", "="):
                yield Hypothesis(right, left, op == "<", fold)
