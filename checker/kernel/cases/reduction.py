"""A claim holds if it holds on each part of its domain.

The plan lists linear forms in the claim's integers. A part is where one is the first to be at
least 0, and the last part is where none is. So the values of a bounded t are taken by the forms
1 - t, 2 - t and so on.

A part's conditions are defined everywhere, and every point meets those of just one part. There they
are true, and stand last in `given`. So that part admits, excludes or leaves undefined the point
just as the claim does.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

from checker.kernel.errors import require
from checker.kernel.terms.conflicts import row_of
from theorems import syntax as s
from theorems.statement import Statement


class Parts(NamedTuple):
    claims: list[Statement]


def reduced(statement: Statement, plan: Sequence[Mapping[str, int]]) -> Parts:
    is_known = all(set(form) <= {"", *statement.integers} for form in plan)
    require(is_known, "a part's condition reads more than the claim's integers")
    sides = [(_side(form, 1), _side(form, -1)) for form in plan]
    holds, fails = ([s.Compare(op, *pair) for pair in sides] for op in (">=", "<"))
    parts = ((*fails[:at], *holds[at : at + 1]) for at in range(len(plan) + 1))
    return Parts([replace(statement, given=(*statement.given, *x), search=()) for x in parts])


def _side(form: Mapping[str, int], sign: int) -> s.Expr:
    """The terms of one sign, without it."""
    terms, constant = row_of(form).times(sign)
    parts: list[s.Expr] = [
        s.Var(name) if c == 1 else s.Arith("*", s.Num(Fraction(c)), s.Var(name))
        for name, c in terms
        if c > 0
    ]
    if constant > 0 or not parts:
        parts.append(s.Num(Fraction(max(constant, 0))))
    return reduce(partial(s.Arith, "+"), parts)
