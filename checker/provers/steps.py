"""Writing the steps of a certificate, by trying the kernel's rules."""

from collections.abc import Callable, Container, Iterable, Iterator
from typing import Any

from checker.kernel.errors import Rejected, Unsupported
from checker.kernel.linear import Linear
from checker.kernel.rules.goals import Context, Step, subgoals
from checker.kernel.terms.notation import FUNCTIONS
from checker.kernel.terms.polynomials import Atom, Poly

Tactic = Callable[[Any], Step | None]
"""Gives the steps that close a goal, or None."""


def give_up(_goal: Any) -> None:
    return None


def by(
    context: Context, goal: Any, rule: str, then: Tactic = give_up, **arguments: Any
) -> Step | None:
    """The step, if the rule applies and `then` closes each of its subgoals."""
    step = {"rule": rule, **arguments}
    return completed(step, _attempted(context, goal, step), then)


def completed(step: dict[str, Any], goals: Iterable[Any], then: Tactic) -> Step | None:
    """The step, if `then` closes each of the goals that it leaves."""
    for subgoal in goals:
        if subgoal is None or (closed := then(subgoal)) is None:
            return None
        step.setdefault("then", []).append(closed)
    return step


def applied(context: Context, goal: Any, rule: str, **arguments: Any) -> list[Any] | None:
    """The subgoals, or None if the rule does not apply."""
    found = list(_attempted(context, goal, {"rule": rule, **arguments}))
    return None if any(x is None for x in found) else found


def _attempted(context: Context, goal: Any, step: Step) -> Iterator[Any]:
    try:
        yield from subgoals(context, goal, step)
    except (Rejected, LookupError, ValueError):
        yield None


def steps_in(step: Step) -> Iterator[Step]:
    pending = [step]
    while pending:
        yield (step := pending.pop())
        pending += reversed(step.get("then", ()))


def written(term: Poly | Linear, known: Container[str] = ()) -> list[Any]:
    """The inverse of `checker.kernel.terms.notation.read`. `known` may be a goal's `atoms`."""
    if isinstance(term, Linear):
        return [*([c, str(name)] for name, c in term.terms), [term.constant]]
    return [
        [int(c.p) if c.q == 1 else str(c), *(x for a, e in monomial for x in _factors(a, e, known))]
        for monomial, c in sorted(term.terms.items())
    ]


def _factors(atom: Atom, exponent: int, known: Container[str]) -> list[Any]:
    factor: Any = str(atom)
    if atom.kind in (*FUNCTIONS, "function"):
        factor = [atom.name or atom.kind, *(written(arg, known) for arg in atom.args)]
    elif atom.kind != "variable" and atom not in known:
        raise Unsupported(f"a certificate cannot name {atom}")
    return [factor] * exponent if exponent > 0 else [["inverse", [[1, factor]]]] * -exponent
