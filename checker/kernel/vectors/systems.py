"""The reliability of a system whose components differ."""

from collections.abc import Sequence
from functools import partial

from checker.kernel.errors import Unsupported, require
from checker.kernel.terms.atoms import ONE
from checker.kernel.terms.polynomials import Atom, Poly
from checker.kernel.vectors import folds, forms
from checker.kernel.vectors.folds import Body, Segment
from checker.kernel.vectors.forms import INDEX, ZERO
from checker.kernel.vectors.places import Place, Span

_MAX_PIVOTS = 8


def cut_at(pivots: Sequence[Poly], body: Body, span: Span, place: Place) -> list[Segment]:
    """Each pivot that lies in the span is a segment by itself."""
    if not pivots:
        return folds.segments(body, *span, place)
    pivot, *others = pivots
    parts = [span]
    if place.decides(pivot - span.low) and place.decides(span.high - pivot):
        parts = [Span(span.low, pivot - 1), Span(pivot, pivot), Span(pivot + 1, span.high)]
    return [x for part in parts for x in cut_at(others, body, part, place)]


def by_pivots(system: str, parts: Sequence[Segment]) -> Poly:
    """In atoms for rows of components, of which each single one works or has failed.

    A reliability is a sum over states of products with one factor, p or 1 - p, for each component.
    So in any system it is p times its value at 1, plus 1 - p times its value at 0. In line-F no
    run of failures passes a working component, so the lines on its two sides work independently.
    """
    single = [number for number, x in enumerate(parts) if x.span.low == x.span.high]
    if len(single) > _MAX_PIVOTS:
        raise Unsupported("a reliability has too many single components")
    for number in single:
        before, (span, term), after = parts[:number], parts[number], parts[number + 1 :]
        if term == ONE and system == "line-F":
            return by_pivots(system, before) * by_pivots(system, after)
        if term not in (ZERO, ONE):
            works, fails = ([*before, Segment(span, x), *after] for x in (ONE, ZERO))
            p = forms.at(term, span.low)
            return p * by_pivots(system, works) + (1 - p) * by_pivots(system, fails)
    if not parts and system == "line-F":
        return ONE
    row = tuple(
        x for (low, high), term in parts for x in (forms.at(term, INDEX + low - 1), high - low + 1)
    )
    atom = Atom.make(f"reliability{row}", "reliability", row, False)
    atom.variables -= {forms.BOUND}  # it binds the index in each of its terms
    return Poly.of(atom)


def by_runs(k: Poly, parts: Sequence[Segment], span: Span, place: Place) -> Poly:
    """Of cycle-G, as a sum over events that are shown to exclude each other.

    Follow k working components backwards: either all work, or one has failed and the k after it
    work. With more than k components, each of these events fixes the states of distinct ones, so
    its probability is a product. Two events exclude each other if one needs a component to work
    that the other needs to have failed.
    """
    size = span.high - span.low + 1
    require(place.shows(size - k - 1), "a run may reach the failed component before it")
    # Where neither of two failed components lies in the other's run, they are this far apart.
    require(not place.span(k + 1, size - k - 1), "two runs may begin in one state")
    again = [
        Segment(Span(low + size, high + size), forms.at(term, INDEX - size))
        for (low, high), term in parts
    ]

    def begins(own: Poly, failed: Poly, there: Place) -> Poly:
        run = []
        for (low, high), term in (*parts, *again):
            if there.decides(high - failed - 1) and there.decides(failed + k - low):
                first, last = there.ordered(low, failed + 1)[1], there.ordered(high, failed + k)[0]
                run += [Segment(x, term) for x in [there.span(first, last)] if x]
        return (1 - forms.at(own, failed)) * folds.product(run, there)

    events = (x for own, term in parts for x in folds.segments(partial(begins, term), *own, place))
    return folds.product(parts, place) + folds.total(events)
