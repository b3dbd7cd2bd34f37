"""Claims about all the states 0..2^n - 1 of a line, or about how many meet a condition."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from checker.kernel.counting import digits
from checker.kernel.counting.digits import Formula, all_of, any_of, negated
from checker.kernel.counting.scope import Scope
from checker.kernel.counting.tableau import Branch
from checker.kernel.counting.weights import HALF
from checker.kernel.errors import Rejected, require
from theorems import syntax as s
from theorems.statement import Statement
from theorems.templates import filled

WHOLE, WORKS = "", "#"
Combination = Mapping[str, int]
"""Multiples of events: `WHOLE` always holds, and `WORKS` says that line-F works. An integer's
name says that it works once the component with that number is repaired."""
_MAX_EVENTS = 4


def _over_states(fold: s.Fold, body: s.Expr, scope: Scope) -> tuple[s.Expr, Formula]:
    """n, and what the body says of a state."""
    match fold.low, fold.high:
        case s.Num(0), s.Arith("-", s.Arith("^", s.Num(2), size), s.Num(1)):
            scope.need(scope.linear(size))
            state = s.Var(scope.fresh(fold.index))
            return size, digits.condition(s.substitute(body, {fold.index: state}), scope, state)
    raise Rejected("a range is not that of all states")


def counterexample(scope: Scope) -> Branch:
    """Of a statement that all states meet a condition."""
    match node := scope.opened(scope.statement.body):
        case s.Fold("all", body):
            return Branch(scope).plus(negated(_over_states(node, body, scope)[1]))
    raise Rejected("the statement is not about all states")


def with_line(statement: Statement) -> Statement:
    """The same claim, in which R is that of line-F at p = 1/2."""
    require(statement.system in (None, "line-F"), "the states are not those of line-F")
    if "p" in statement.reals:
        require(HALF in statement.given, "the states are not equally likely")
        return replace(statement, system="line-F")
    require("p" not in (*statement.integers, *statement.definitions), "p has another meaning")
    reals, given = (*statement.reals, "p"), (*statement.given, HALF)
    return replace(statement, system="line-F", reals=reals, given=given)


def miscount(fold: s.Fold, combination: Combination, scope: Scope) -> tuple[Branch, s.Expr]:
    """A state at which a sum's term is not the combination; and the sum, if there is none.

    The integers 0..2^n - 1 are the states of n components, each once. At p = 1/2 they are equally
    likely, so an event holds at 2^n times its chance of them.
    """
    match fold.body:
        case s.If(test, s.Num(1), s.Num(0)):
            size, counted = _over_states(fold, test, scope)
        case _:
            raise Rejected("a sum does not count states")
    require(len(combination) <= _MAX_EVENTS, "a count has too many events")
    length, chance = scope.linear(size), filled("0")
    events: list[tuple[Formula, int]] = [(counted, -1)]
    for name, times in combination.items():
        require(type(times) is int, "a multiple is no integer")
        own = filled("1")
        if name != WHOLE:
            repaired = () if name == WORKS else (scope.linear(s.Var(name)),)
            scope.need_system(length, *repaired)
            events.append((digits.line_works(scope, length, repaired), times))
            args = (size, s.Var(name), own) if repaired else (size,)
            own = s.SystemCall("R_given" if repaired else "R", args)
        own = own if abs(times) == 1 else s.Arith("*", s.Num(Fraction(abs(times))), own)
        is_first = chance == filled("0") and times > 0
        chance = own if is_first else s.Arith("+" if times > 0 else "-", chance, own)
    unequal = _unequal(events, combination.get(WHOLE, 0))
    return Branch(scope).plus(unequal), filled("2^x*y", size, chance)


def _unequal(events: Sequence[tuple[Formula, int]], constant: int) -> Formula:
    """The constant and the multiples of those events that hold do not add up to 0."""
    cases = []
    for truths in product((True, False), repeat=len(events)):
        pairs = list(zip(events, truths, strict=True))
        if constant + sum(times for (_, times), holds in pairs if holds):
            cases.append(all_of(*(x if holds else negated(x) for (x, _), holds in pairs)))
    return any_of(*cases)


def counts_in(node: s.Expr) -> list[s.Fold]:
    """The sums that stand under no other fold."""
    if isinstance(node, s.Fold | s.Gather):
        return [node] if isinstance(node, s.Fold) and node.name == "sum" else []
    return list(dict.fromkeys(x for child in s.children(node) for x in counts_in(child)))


def with_values(node: s.Expr, values: Mapping[s.Expr, s.Expr]) -> s.Expr:
    return values.get(node) or s.map_children(node, lambda child: with_values(child, values))
