"""The exact decider where it will do, and balls where a value need not be rational."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from checker.deciders.outcome import Decider, Failure
from checker.deciders.samples.decider import Sampler
from checker.kernel.errors import Irrational
from checker.kernel.points.exhaustion import pinned_reals
from theorems import syntax as s
from theorems.statement import Statement

BALLS = "ball arithmetic"

Exact = Callable[[Statement, Sequence[s.Expr], list[int]], Decider]


def may_be_irrational(statement: Statement) -> bool:
    def is_whole(node: s.Expr) -> bool:
        match node:
            case s.Num(value):
                return value.denominator == 1
            case s.Var(name):
                return name in statement.integers
            case s.Neg() | s.Arith("+" | "-" | "*"):
                return all(map(is_whole, s.children(node)))
        return False

    return statement.is_analytic or any(
        isinstance(node, s.Arith) and node.op == "^" and not is_whole(node.right)
        for node in statement.nodes_with_search
    )


class Inexact:
    def __init__(
        self, statement: Statement, conditions: Sequence[s.Expr], point: list[int], exact: Exact
    ) -> None:
        self._statement, self._conditions, self._point = statement, conditions, point
        self._make_exact, self.exact = exact, exact(statement, conditions, point)
        self._pinned = pinned_reals(statement, conditions)
        self._is_sampled = statement.is_analytic and self._pinned is None
        self.has_used_balls = False

    @property
    def method(self) -> str:
        return BALLS if self.has_used_balls else self.exact.method

    @property
    def queries(self) -> Sequence[str]:
        return self.exact.queries

    def forget(self, level: int) -> None:
        self.exact.forget(level)

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self._statement, self._conditions, self._point)

    def decide(self) -> bool | Failure:
        if not self._is_sampled:
            try:
                return self.exact.decide()
            except Irrational:
                pass
        self.has_used_balls = True
        if self._pinned is not None:
            return self.sampler.at(self._pinned)
        if self._admits_nothing():
            return False
        outcome = self.sampler.sample()
        if isinstance(outcome, Failure):
            return outcome
        if not outcome.count and self._admits_nothing(by_the_reals=True):
            return False
        raise outcome

    def _admits_nothing(self, by_the_reals: bool = False) -> bool:
        """On exact arithmetic. The conditions on the integers are cheap, and so go first."""
        statement, conditions = self._statement, list(self._conditions)
        bare = replace(statement, body=s.Truth(False), search=())
        if not by_the_reals:
            integers = set(statement.integers)
            ends = (n for n, x in enumerate(conditions) if statement.variables_in(x) - integers)
            conditions = conditions[: next(ends, None)]
            bare = replace(bare, reals=(), vectors=())
        bare = replace(bare, given=tuple(conditions))
        try:
            return bool(conditions) and not self._make_exact(bare, conditions, self._point).decide()
        except Irrational:
            return False
