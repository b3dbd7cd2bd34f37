"""Identities of series, by a differential equation. The other methods prove what that leaves."""

from dataclasses import replace
from typing import Any

from checker.kernel import proofs
from checker.kernel.errors import Rejected, Undefined, Unsupported
from checker.kernel.series.reduction import KIND, Reduction, is_rational
from checker.provers import METHODS
from checker.provers.annihilators import equation_for, recurrence_for
from checker.provers.domain import Domain
from checker.provers.subclaims import first_proof, joined
from checker.provers.task import Declined, Proof, Task
from theorems import syntax as s
from theorems.formal import free_locals
from theorems.render import render
from theorems.statement import Statement

_NAME = "generating functions"
_SIZE, _SIZE_WITH_PARAMETERS = 32, 12
_STARTS_TRIED = 3


class _Chooser:
    def __init__(self, statement: Statement, attempt: int) -> None:
        self._statement, self._attempt = statement, attempt
        self.choices: list[Any] = []
        self.has_other_choices = False

    def __call__(self, kind: str, *setting: Any) -> Any:
        self.choices.append(getattr(self, f"_{kind}")(*setting))
        return self.choices[-1]

    _recurrence, _equation = staticmethod(recurrence_for), staticmethod(equation_for)

    def _method(self, identity: s.Compare) -> str:
        has_choice = is_rational(self._statement, identity)
        self.has_other_choices |= has_choice and not self._attempt
        return "values" if has_choice and self._attempt else "equation"

    def _start(self, index: s.Var | s.Local, known: list[s.Expr]) -> int:
        if isinstance(index, s.Var):
            there = replace(self._statement, given=tuple(x for x in known if not free_locals(x)))
            return Domain(there).stated.overall(index.name)[0] or 0
        self.has_other_choices = True
        return self._attempt


def _proved(claim: Statement, task: Task) -> proofs.Theorem:
    # With more integers, that by recurrences spends long on proofs that cover only a part.
    skipped = (KIND, "recurrence") if len(claim.integers) > 1 else (KIND,)
    if found := first_proof(claim, (x for x in METHODS if x not in skipped), task.deadline):
        return found
    raise Rejected(f"no proof was found of {render(claim.body)}")


def prove(task: Task) -> Proof | Declined:
    statement, reasons = task.statement, []
    size = _SIZE_WITH_PARAMETERS if statement.integers or statement.reals else _SIZE
    for attempt in range(_STARTS_TRIED if statement.series else 0):
        chooser = _Chooser(statement, attempt)
        try:
            reduction = Reduction(statement, size, chooser)
            theorems = [_proved(claim, task) for claim in reduction.claims]
        except (Rejected, Undefined, Unsupported) as obstacle:
            reasons.append(f"{_NAME}: {obstacle}")
            if chooser.has_other_choices:
                continue
            break
        certificate = joined(KIND, theorems, size=size, choices=chooser.choices)
        return Proof(_NAME, tuple(_outline(reduction)), certificate)
    return Declined(reasons[-1] if reasons else "")


def _outline(reduction: Reduction) -> list[str]:
    lines = []
    for each in reduction.identities:
        lines += [f"It is proved that {render(claim.body)}." for claim in each.claims]
        lines.append(
            f"The difference of the series satisfies a linear differential equation of order"
            f" {len(each.equation) - 1}, and its first terms are 0."
            if each.forms
            else "The sides are rational functions with the same values, so they are equal."
        )
    return lines
