"""What is known of the integers at one place in a statement, and ranges cut to suit it."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple, TypeVar

from checker.kernel.consequences import Consequences
from checker.kernel.errors import Unsupported, require
from checker.kernel.linear import Linear, Terms
from checker.kernel.terms.atoms import variable
from checker.kernel.terms.case import linear_form
from checker.kernel.terms.conflicts import Rows, rounded, strongest
from checker.kernel.terms.memory import once
from checker.kernel.terms.polynomials import Poly

T = TypeVar("T")

_MAX_PIECES = 64


class Undecided(Unsupported):
    """The value depends on whether a row holds, so a proof must take both cases."""

    def __init__(self, row: Linear) -> None:
        super().__init__(f"it is not known whether {row} >= 0")
        self.row = row


class Span(NamedTuple):
    """The integers low..high, where high >= low - 1."""

    low: Poly
    high: Poly


@lru_cache(maxsize=10_000)
def row_for(form: Poly) -> Linear:
    """It says that form >= 0. No real has the text of an integer here: see `forms.real`."""
    if not form.is_linear or (row := linear_form(form)) is None:
        raise Unsupported("a condition or an index is not linear in the integers")
    return rounded(row)


def form_of(row: Linear) -> Poly:
    return Poly.total(variable(name) * c for name, c in row.terms) + Poly.of(row.constant)


class Place:
    """Every answer holds at all integer points that meet the rows."""

    def __init__(self, table: Consequences, rows: Rows, depth: int = 0) -> None:
        self.table, self.rows, self._depth = table, rows, depth
        self._least: dict[Terms, int | None] = {}
        self._inner: dict[tuple[object, ...], Place] = {}

    def where(self, rows: Iterable[Linear], deeper: int = 0) -> "Place":
        """The same place each time, so that its answers are found once."""
        more = tuple(rows)
        if (key := (deeper, *more)) not in self._inner:
            self._inner[key] = Place(self.table, strongest(more, self.rows), self._depth + deeper)
        return self._inner[key]

    @once
    def is_empty(self) -> bool:
        return self.table.within(self.rows, frozenset()).get((), 0) < 0

    def implies(self, row: Linear) -> bool:
        if not row.terms:
            return bool(row.constant >= 0)
        if self.rows.get(row.terms, row.constant + 1) <= row.constant:
            return True
        if row.terms not in self._least:
            self._least[row.terms] = self.table.least(self.rows, row.terms)
        least = self._least[row.terms]
        return least is not None and least + row.constant >= 0

    def shows(self, form: Poly) -> bool:
        """Whether form >= 0 is known."""
        return self.implies(row_for(form))

    def decides(self, form: Poly) -> bool:
        """Whether form >= 0 is true."""
        if self.implies(row := row_for(form)):
            return True
        if self.implies(row.negated_row()):
            return False
        raise Undecided(row)

    def is_zero(self, form: Poly) -> bool:
        if any(self.implies(row_for(x).negated_row()) for x in (form, -form)):
            return False
        return self.decides(form) and self.decides(-form)

    def ordered(self, a: Poly, b: Poly) -> tuple[Poly, Poly]:
        """The lesser and the greater. A tie needs no case of its own."""
        if self.shows(b - a):
            return a, b
        return (b, a) if self.shows(a - b) or not self.decides(b - a) else (a, b)

    def span(self, low: Poly, high: Poly) -> Span | None:
        """None only if the range is empty."""
        before = low - 1
        return None if self.ordered(before, high)[1] == before else Span(low, high)

    def pieces(
        self, body: Callable[[Poly, "Place"], T], low: Poly, high: Poly
    ) -> Iterator[tuple[Span, Poly, T]]:
        """Spans that make up a range in order, each with an index and the body's value there.

        A span is cut where a condition on the index changes. No claim can spell the index's
        name, and those of the folds around it have other depths.
        """
        name = f"#{self._depth}"
        index, pending = variable(name), [(low, high)]
        for _ in range(_MAX_PIECES):
            if not pending:
                return
            if not (span := self.span(*pending.pop())):
                continue
            if span.low == span.high:
                yield span, index, body(span.low, self)
                continue
            inner = self.where(map(row_for, (index - span.low, span.high - index)), deeper=1)
            if inner.is_empty:
                continue
            try:
                value = body(index, inner)
            except Undecided as open_:
                if not (slope := open_.row.coefficient(name)):
                    raise
                pending += self._halves(span, index, open_.row, slope)
            else:
                yield span, index, value
        raise Unsupported("a range falls into too many pieces")

    def _halves(self, span: Span, index: Poly, row: Linear, slope: int) -> list[Span]:
        if abs(slope) != 1:
            raise Unsupported("a condition changes at a fraction of a range")
        last = form_of(row if slope < 0 else row.negated_row()) + index
        is_inside = self.decides(last - span.low + 1) and self.decides(span.high - last)
        require(is_inside, "a range is cut outside its ends")
        return [Span(last + 1, span.high), Span(span.low, last)]
