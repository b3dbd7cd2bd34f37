"""Results as HTML with MathML, which a notebook shows with no script. Users' text stays text."""

from collections.abc import Iterable, Iterator
from html import escape

from claimdb.outcomes import Decision, Outcome, Run, Suggestion, Suggestions
from claimdb.report import values, wording
from claimdb.report.typeset.boxes import Row, Words
from claimdb.report.typeset.formula import comparison, typeset
from claimdb.report.typeset.mathml import mathml
from db.snapshot import ClaimView, ReadingView
from theorems.records import Formula
from theorems.results import Result

Fact = tuple[str, str]
"""A label, and HTML."""

_MOST_CLAIMS = 20
# These classes keep MathJax from taking a dollar sign in a user's text for the start of TeX.
_TABLE = '<table class="tex2jax_ignore mathjax_ignore">{}</table>'
_ROW = '<tr><th style="text-align:right">{}</th><td style="text-align:left">{}</td></tr>'


def html(value: object) -> str:
    return _TABLE.format("".join(_ROW.format(*fact) for fact in _facts(value) if fact[1]))


def _text(text: str) -> str:
    return escape(wording.one_line(text))


def _facts(value: object) -> Iterator[Fact]:
    match value:
        case Decision():
            yield from _formula(value.formula)
            yield "not declared", _text(", ".join(value.undeclared))
            yield from _result(value)
        case Result():
            yield from _result(value)
        case Outcome():
            yield "claim", _text(f"{value.claim} ({value.reading})")
            yield from _result(value.result)
        case ReadingView():
            yield "reading", _text(value.name)
            yield from _formula(value.formula) if value.formula else ()
            yield from _result(value.result) if value.result else [("verdict", "not checked")]
        case ClaimView():
            yield "claim", f"<b>{_text(value.id)}</b> {_text(value.label)}"
            yield "status", _text(wording.status_of(value))
            yield from _each(value.readings)
        case Run():
            yield from _each(value.claims[:_MOST_CLAIMS])
            if more := len(value.claims[_MOST_CLAIMS:]):
                yield "and", wording.count(more, "more claim")
        case Suggestion():
            yield "change", f"<b>{_text(value.change)}</b>"
            yield from _formula(value.formula)
            yield from _result(value.result)
        case Suggestions():
            yield "claim", _text(f"{value.claim} ({value.reading})")
            fair = "A change that holds is no evidence of what the author meant."
            yield "note", fair if value.suggestions else "No small change was found that holds."
            yield "cut short", _text(value.cut_short)
            yield from _each(value.suggestions)


def _each(parts: Iterable[object]) -> Iterator[Fact]:
    return (fact for part in parts for fact in _facts(part))


def _maths(*rows: Row) -> str:
    return ";&emsp;".join(mathml(row) for row in rows if row)


def _formula(formula: Formula) -> Iterator[Fact]:
    parts = typeset(formula)
    yield "statement", _maths(parts.statement)
    yield "integers", _maths(parts.integers)
    yield "reals", _maths(parts.reals)
    yield "series in", _maths(parts.series)
    yield "given", _maths(*parts.given)
    yield "where", _maths(*parts.definitions)
    yield "system", _text(formula.system or "")


def _value(name: str, exact: str) -> Row:
    """Only a short fraction is typeset: the parser would take "about -1.4" for a difference."""
    if len(exact) <= values.LONG and values.rational(exact) is not None:
        return comparison(f"{name} = {exact}")
    return [Words(f"{name} = {values.brief(exact)}")]


def _result(result: Result) -> Iterator[Fact]:
    yield "verdict", f"<b>{result.verdict}</b>"
    yield "scope", _text(result.scope)
    yield "witness", _maths(*(_value(*pair) for pair in (result.witness or {}).items()))
    if sides := result.sides:
        yield "fails", f"{_maths(comparison(sides.comparison))}: {_text(values.sides_text(sides))}"
    yield "fails on", _text(values.short_set(result.fails_on))
    yield from (("caution", _text(caution)) for caution in result.cautions)
    yield "reason", _text(result.reason) if result.reason != result.scope else ""
    if result.trust:
        yield "trust", _text(wording.trust_text(result.trust) + wording.trust_limit(result))
