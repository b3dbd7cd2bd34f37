"""The data for a refutation's pictures, as JSON. No verdict rests on it.

`difference`: left side minus right side of the failing comparison, against the real variable.
`importance`: I, or JSI with one position fixed, at each position of the witness's system.
`map`: what happens at the integer points around the witness.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from checker.kernel.errors import Undefined
from checker.kernel.exact.chart import Chart, chart_of
from checker.kernel.exact.interval import real_range
from checker.pictures.failure_map import failure_map
from checker.pictures.metering import Budget, MeteredCompiler
from checker.provers.domain import literal
from checker.witness.confirm import with_its_system
from theorems import syntax as s
from theorems.render import render
from theorems.results import Result
from theorems.statement import Statement
from theorems.vocabulary import Verdict

Json = dict[str, Any]

_STEPS = 15_000
_SAMPLES = 40
_MAX_POSITIONS = 250
_MAX_DIGITS = 100_000
_NUMBER = r"-?[\d./]+"


def exhibits(statement: Statement, result: Result) -> Json:
    """Those that suit the statement and fit the budget. This never raises."""
    found: Json = {}
    one_real = len(statement.reals) <= 1 and not (statement.vectors or statement.series)
    if result.verdict is not Verdict.REFUTED or not one_real:
        return found
    refutation = _Refutation(statement, result)
    for name, make in (("difference", _difference), ("importance", _importance), ("map", _map)):
        # A picture that cannot be made, for whatever cause, must not cost the verdict.
        with suppress(Exception):
            if exhibit := make(refutation):
                found[name] = exhibit
    return found


def _chart_at(value: Fraction) -> Chart:
    at = fmpq(value.numerator, value.denominator)
    return Chart(at, at)


def _rounded(value: Any) -> str:
    top, bottom = (Decimal(int(part)) for part in (value.numerator, value.denominator))
    return str(Context(prec=9).divide(top, bottom))


class _Refutation:
    def __init__(self, statement: Statement, result: Result) -> None:
        self.result, self.is_of_every_system = result, statement.is_of_every_system
        self.statement, self.witness = with_its_system(statement, result.witness or {})

    @property
    def point(self) -> list[int]:
        return [int(self.witness[name]) for name in self.statement.integers]

    @property
    def real(self) -> Fraction | None:
        """The witness's real, if it is rational."""
        text = self.witness[self.statement.reals[0]] if self.statement.reals else "0"
        return Fraction(text) if re.fullmatch(_NUMBER, text) else None

    @cached_property
    def comparison(self) -> s.Expr | None:
        """The one that the result names, with its indices and parameters filled in."""
        statement, sides = self.statement, self.result.sides
        if sides is None:
            return None
        stated = re.fullmatch(
            rf"(?:not )?(.*?)(?: at ((?:\w+ = {_NUMBER},? ?)+))?", sides.comparison
        )
        assert stated
        nodes = (x for x in statement.nodes() if isinstance(x, s.Compare | s.Digits))
        node = next((x for x in nodes if render(x) == stated[1]), None)
        values = {name: Fraction(x) for name, x in re.findall(r"(\w+) = ([^,]+)", stated[2] or "")}
        # A parameter that moves with the real variable cannot be frozen at the witness.
        moving = any(
            set(statement.reals) & statement.variables_in(argument)
            for call in statement.nodes()
            if isinstance(call, s.Call)
            for argument in call.args
        )
        if node is None or (values and moving):
            return None
        return s.substitute(node, {name: literal(x) for name, x in values.items()})


def _failing_parts(fails_on: str, name: str) -> Iterator[tuple[Fraction | None, Fraction | None]]:
    """The ends of each part of the failing set; an irrational end is taken to its decimals."""
    parts, _, named = fails_on.partition(", where ")
    roots = dict(re.findall(rf"(r\d+) = root of [^(]+\(({_NUMBER}),", named))
    for part in parts.split(" or "):
        words = part.split()
        ends = [Fraction(roots.get(x, x)) for x in words if x in roots or re.fullmatch(_NUMBER, x)]
        if len(ends) != 1:
            yield (ends[0], ends[1]) if ends else (None, None)
        else:
            assert words[0] == name
            yield None if "<" in words[1] else ends[0], None if ">" in words[1] else ends[0]


def _difference(refutation: _Refutation) -> Json | None:
    statement, comparison = refutation.statement, refutation.comparison
    covered = real_range(statement, statement.given)
    if comparison is None or all(chart.is_point for chart in covered.charts):
        return None
    name = statement.reals[0]
    if name not in statement.variables_in(comparison):
        return None
    parts = list(_failing_parts(refutation.result.fails_on, name))
    range_ends = (covered.charts[0].low, covered.charts[-1].high)
    first, last = (None if end is None else Fraction(str(end)) for end in range_ends)
    known = [x for part in (*parts, (first, last, refutation.real)) for x in part if x is not None]
    margin = max(Fraction(1), (max(known) - min(known)) / 2)
    low = min(known) - margin if first is None else first
    high = max(known) + margin if last is None else last
    failing = [(low if a is None else a, high if b is None else b) for a, b in parts]
    compiler = MeteredCompiler(statement, refutation.point, _chart_at(low), Budget(_STEPS))
    difference = compiler.compile(s.Arith("-", *s.children(comparison)))
    admits = compiler.compile_given(covered.others)

    def value_at(x: Fraction) -> str | None:
        compiler.move_to(_chart_at(x))
        with suppress(Undefined):
            if admits(()):
                return _rounded(compiler.cell.constant(difference(())))
        return None

    def curve(start: Fraction, stop: Fraction) -> list[list[str | None]]:
        places = {start + (stop - start) * step / _SAMPLES for step in range(_SAMPLES + 1)}
        places |= {x for x in [refutation.real] if x is not None and start <= x <= stop}
        return [[_rounded(x), value_at(x)] for x in sorted(places)]

    exhibit: Json = {
        "variable": name,
        "failing": [[_rounded(a), _rounded(b)] for a, b in failing],
        "witness": None if refutation.real is None else _rounded(refutation.real),
        "curve": curve(low, high),
    }
    start, stop = next(
        (part for part in failing if part[0] <= (refutation.real or 0) <= part[1]), failing[0]
    )
    if start < stop and _is_hard_to_see(exhibit["curve"], start, stop):
        margin = (stop - start) / 8
        exhibit["close_up"] = curve(max(low, start - margin), min(high, stop + margin))
    return exhibit


def _is_hard_to_see(curve: list[list[str]], start: Fraction, stop: Fraction) -> bool:
    heights = {Fraction(x): abs(Decimal(y)) for x, y in curve if y}
    inside = [height for x, height in heights.items() if start <= x <= stop]
    return len(inside) < 4 or 0 < 10 * max(inside) < max(heights.values())


def _importance(refutation: _Refutation) -> Json | None:
    statement, real = refutation.statement, refutation.real
    if real is None or refutation.comparison is None:
        return None
    compiler = MeteredCompiler(statement, refutation.point, _chart_at(real), Budget(4 * _STEPS))

    def value(node: s.Expr) -> Any:
        return compiler.cell.constant(compiler.compile(node)(()))

    calls = [
        (node.name, [int(value(argument)) for argument in node.args])
        for node in s.walk(refutation.comparison)
        if isinstance(node, s.SystemCall)
        and node.name in ("I", "JSI")
        and not any(isinstance(part, s.Local) for part in s.walk(node))
    ][::-1]
    if not calls or calls[0][1][-1] > _MAX_POSITIONS:
        return None
    function, (*positions, size) = calls[0]
    alike = [args[:-1] for name, args in calls if (name, args[-1]) == (function, size)]
    # JSI is symmetric, so either position may be the fixed one: the more compared is.
    fixed = [max(positions, key=lambda i: sum(i in c for c in alike))] if function == "JSI" else []
    marked = [sum(call) - sum(fixed) for call in alike if set(fixed) <= set(call)]
    values = [
        str(value(s.SystemCall(function, tuple(map(literal, (*fixed, i, size))))))
        for i in range(1, size + 1)
    ]
    if sum(map(len, values)) > _MAX_DIGITS:
        return None
    marked = list(dict.fromkeys(marked))
    return {"function": function, "fixed": fixed, "marked": marked, "values": values}


def _map(refutation: _Refutation) -> Json | None:
    if refutation.is_of_every_system:  # the witness's system has only one size
        return None
    statement, real = refutation.statement, refutation.real
    witness = dict(zip(statement.integers, refutation.point, strict=True))
    at = None if real is None else fmpq(real.numerator, real.denominator)
    return failure_map(statement, witness, None if at is None else chart_of(at, at))
