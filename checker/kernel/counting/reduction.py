"""Checks a plan of the kind `counting`. Its `by` names one of four arguments."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from checker.kernel.counting import coefficients, cutsets, states, tableau
from checker.kernel.counting.scope import Scope
from checker.kernel.counting.weights import Weights
from checker.kernel.derivation import Derivation
from checker.kernel.errors import Rejected
from checker.kernel.terms.conflicts import Conflicts
from theorems import syntax as s
from theorems.statement import Statement

KIND = "counting"
Plan = Mapping[str, Any]


@dataclass(frozen=True)
class Counting:
    by: str
    claims: Sequence[Statement] = ()
    shown: Sequence[tuple[s.Expr, Derivation]] = ()
    """Conditions that hold, each with its argument."""
    weights: Mapping[Any, str] = field(default_factory=dict)


def reduced(statement: Statement, plan: Plan) -> Counting:
    return reduced_with(statement, plan, Conflicts(plan["conflicts"]))


def reduced_with(statement: Statement, plan: Plan, conflicts: Conflicts) -> Counting:
    by = plan["by"]
    scope = Scope.of(states.with_line(statement) if by == "counts" else statement, conflicts)
    shown: list[tuple[s.Expr, Derivation]] = []
    match by:
        case "weights":
            weights = Weights(scope)
            return Counting(by, [weights.claim], weights=weights.reals)
        case "coefficients":
            goals = cutsets.goals_of(statement.body, scope)
            for (node, goal), step in zip(goals, plan["steps"], strict=True):
                shown.append((node, _derived(coefficients.RULES, goal, step)))
            return Counting(by, (), shown)
        case "states":
            (step,) = plan["steps"]
            argument = _derived(tableau.RULES, states.counterexample(scope), step)
            return Counting(by, (), [(statement.body, argument)])
        case "counts":
            values: dict[s.Expr, s.Expr] = {}
            sums = states.counts_in(statement.body)
            for fold, events, step in zip(sums, plan["events"], plan["steps"], strict=True):
                branch, values[fold] = states.miscount(fold, events, scope)
                argument = _derived(tableau.RULES, branch, step)
                shown.append((s.Compare("=", fold, values[fold]), argument))
            body = states.with_values(statement.body, values)
            return Counting(by, [replace(scope.statement, body=body, search=())], shown)
    raise Rejected(f"there is no argument by '{by}'")


def _derived(rules: Mapping[str, Callable[..., list[Any]]], goal: Any, step: Plan) -> Derivation:
    arguments = {key: value for key, value in step.items() if key not in ("rule", "then")}
    pairs = zip(rules[step["rule"]](goal, **arguments), step.get("then", ()), strict=True)
    return Derivation(goal, step, [_derived(rules, *pair) for pair in pairs])
