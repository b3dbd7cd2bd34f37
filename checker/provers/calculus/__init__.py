"""Integrals and infinite ranges. sympy proposes plans, and other methods prove what is left."""

from checker.kernel.calculus.elimination import KIND, Elimination, has_limit
from checker.kernel.calculus.evaluation import Evaluation, Plan
from checker.kernel.calculus.settings import Setting
from checker.kernel.errors import Rejected, Undefined, Unsupported
from checker.provers.calculus.lemmas import Lemmas
from checker.provers.subclaims import joined
from checker.provers.task import Declined, Proof, Task
from theorems import syntax as s
from theorems.render import render

_NAME = "calculus"


def prove(task: Task) -> Proof | Declined:
    statement, lemmas = task.statement, Lemmas(task.deadline)
    if statement.series or not has_limit(statement, statement.body):
        return Declined()
    plans: list[Plan] = []

    def choose(fold: s.Fold, setting: Setting) -> Plan:
        from checker.provers.calculus.planning import plans_for  # sympy is slow to load

        for plan in plans_for(fold, setting, lemmas):
            if plan["by"] != "value" or lemmas.bear_out(fold, setting, plan):
                plans.append(plan)
                return plan
        raise Rejected(f"no value was proved for {render(fold)}")

    try:
        found = Elimination(statement, choose)
        theorems = [lemmas.theorem(claim) for claim in found.claims]
    except (Rejected, Undefined, Unsupported) as obstacle:
        return Declined(f"{_NAME}: {obstacle}")
    return Proof(_NAME, tuple(_outline(found)), joined(KIND, theorems, plans=plans))


def _outline(found: Elimination) -> list[str]:
    lines = []
    for each in (x for x in found.shown if isinstance(x, Evaluation)):
        by = [f"{name}, which is taken as known" for name in dict.fromkeys(each.laws)]
        if each.primitive:
            kind = "the antiderivative" if each.fold.name == "integral" else "telescoping with"
            by.append(f"{kind} {render(each.primitive)}")
        lines.append(f"{render(each.fold)} converges, and has its value by {' and '.join(by)}.")
    return lines or ["The index of an infinite range is taken as one more variable."]
