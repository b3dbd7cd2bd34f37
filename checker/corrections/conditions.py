"""Changing the text of `given`, and the changes to it that concern the reals."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from checker.corrections.edits import Edit, instead
from checker.provers.domain import literal
from theorems import syntax as s
from theorems.parser import parse
from theorems.records import Formula
from theorems.render import render
from theorems.results import Result
from theorems.statement import Statement

BOUND, ADDED = 1.0, 1.3
"""The costs of moving a bound and of adding a condition."""
STRICT = {"<=": "<", ">=": ">"}

_FOR_A_RELATION = {"!=": 0.0, "<=": 0.2, ">=": 0.2, "<": 0.25, ">": 0.25}
_RATIONAL = re.compile(r"(?<![\w/])-?\d{1,6}(?:/\d{1,6})?(?![\w/])")
_MOST_ENDS = 4


def with_link(given: Sequence[str], old: s.Compare, new: s.Compare) -> tuple[str, ...]:
    """`given` with one comparison changed. The other conditions stay as they were typed."""

    def changed(text: str) -> str:
        parts = s.conjuncts(parse(text))
        if old not in parts:
            return text
        links = tuple(new if x == old else x for x in parts)
        return render(s.Logic("and", links) if len(links) > 1 else new)

    return tuple(map(changed, given))


def links_of(formula: Formula) -> list[s.Compare]:
    parts = (x for text in formula.given for x in s.conjuncts(parse(text)))
    return [x for x in parts if isinstance(x, s.Compare)]


def of_the_reals(formula: Formula, statement: Statement, result: Result) -> Iterator[Edit]:
    """An end left out, a bound moved or added, or a value excluded."""
    reals = [s.Var(name) for name in statement.reals]

    def edit(cost: float, words: str, given: tuple[str, ...]) -> Edit:
        return Edit(cost, (words,), replace(formula, given=given))

    for link in links_of(formula):
        if link.op in STRICT and any(x in reals for x in s.walk(link)):
            new = replace(link, op=STRICT[link.op])
            yield edit(BOUND, instead(new, link), with_link(formula.given, link, new))
    added: list[s.Compare] = [s.Compare("!=", x, y) for x, y in combinations(reals, 2)]
    ends = _RATIONAL.findall(result.fails_on.partition(", where ")[0])[:_MOST_ENDS]
    for real in reals:
        texts = ("0", "1", "-1", *ends, (result.witness or {}).get(real.name, ""))
        values = [literal(Fraction(x)) for x in texts if _RATIONAL.fullmatch(x)]
        added += (s.Compare(op, real, x) for x in values for op in ("!=", ">=", ">", "<=", "<"))
    for condition in dict.fromkeys(added):
        cost = ADDED + _FOR_A_RELATION[condition.op]
        yield edit(cost, f"given {render(condition)}", (*formula.given, render(condition)))
