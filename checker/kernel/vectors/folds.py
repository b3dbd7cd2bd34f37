"""A fold's terms as a list of segments, each with one formula."""

from collections.abc import Callable, Iterable
from math import prod
from typing import NamedTuple

from checker.kernel.terms.atoms import ONE
from checker.kernel.terms.polynomials import Poly
from checker.kernel.vectors import forms
from checker.kernel.vectors.places import Place, Span

Body = Callable[[Poly, Place], Poly]


class Segment(NamedTuple):
    span: Span
    term: Poly
    """In `forms.INDEX`."""


def segments(body: Body, low: Poly, high: Poly, place: Place) -> list[Segment]:
    pieces = place.pieces(body, low, high)
    return [Segment(span, forms.at(term, forms.INDEX, index.text)) for span, index, term in pieces]


def total(parts: Iterable[Segment]) -> Poly:
    return Poly.total(forms.total(term, span) for span, term in parts)


def product(parts: Iterable[Segment], place: Place) -> Poly:
    factors = []
    for span, term in parts:
        if term.terms:
            factors.append(forms.product(term, span))
        elif place.decides(span.high - span.low):
            return forms.ZERO
    return prod(factors, start=ONE)
