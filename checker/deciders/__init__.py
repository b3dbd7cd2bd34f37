"""Deciding one integer point, for every value of the reals."""

from collections.abc import Sequence

from checker.deciders.every_system import EverySystem
from checker.deciders.inexact import Inexact, may_be_irrational
from checker.deciders.one_real import OneReal
from checker.deciders.outcome import Decider
from checker.deciders.series import ToAnOrder
from checker.deciders.several.decider import SeveralReals
from checker.kernel.points.every_system import has_to_choose
from theorems import syntax as s
from theorems.signatures import SYSTEM_FUNCTIONS
from theorems.statement import Statement


def decider_for(statement: Statement, conditions: Sequence[s.Expr], point: list[int]) -> Decider:
    """`conditions` stand in for `given`, and are evaluated in order."""
    if has_to_choose(statement):
        return EverySystem(statement, point, lambda one, at: _for_one_system(one, conditions, at))
    return _for_one_system(statement, conditions, point)


def _for_one_system(
    statement: Statement, conditions: Sequence[s.Expr], point: list[int]
) -> Decider:
    if may_be_irrational(statement) and not statement.series:
        return Inexact(statement, conditions, point, exact_decider)
    return exact_decider(statement, conditions, point)


def exact_decider(statement: Statement, conditions: Sequence[s.Expr], point: list[int]) -> Decider:
    exact = (SeveralReals if needs_several(statement) else OneReal)(statement, conditions, point)
    return ToAnOrder(exact, statement) if statement.series else exact


def needs_several(statement: Statement) -> bool:
    if statement.vectors or len(statement.reals) > 1:
        return True
    for node in statement.system_nodes:
        match node:
            case s.Fold("optimal") | s.SystemCall("has_invariant_optimum"):
                return True
            case s.SystemCall(name) if SYSTEM_FUNCTIONS[name].reads_p and "p" in statement.integers:
                return True
    return False
