"""The steps of a proof about vectors, found by trying them on the kernel."""

from collections.abc import Iterator

from checker.kernel.consequences import Consequences
from checker.kernel.errors import Rejected, Unsupported
from checker.kernel.linear import Terms
from checker.kernel.terms.conflicts import Rows
from checker.kernel.terms.polynomials import Poly
from checker.kernel.vectors import forms
from checker.kernel.vectors.goals import Goal
from checker.kernel.vectors.places import Undecided
from checker.kernel.vectors.reduction import (
    KIND,
    Step,
    excess_of,
    first_goal,
    require_sign,
    sides_of,
    subgoals,
    values_for,
)
from checker.kernel.vectors.values import Unsigned
from checker.provers.elimination import Empty, Projection, written_row
from checker.provers.subclaims import joined
from checker.provers.task import Declined, Proof, Task
from checker.provers.vectors.facts import written_form
from checker.provers.vectors.signs import Signs
from theorems import syntax as s

_NAME = "normal form for vectors"
_MAX_GOALS = 80
_MAX_DIVISORS = 6


class Table(Projection):
    """Rows that no integers meet are no error here: the kernel asks about that by itself."""

    def least(self, rows: Rows, terms: Terms) -> int | None:
        try:
            return super().least(rows, terms)
        except Empty:
            return Consequences.least(self, rows, terms)


def planned(task: Task) -> Proof | Declined:
    statement, found = task.statement, Table()
    if any(statement.is_recursive(x.name) for x in statement.called):
        return Declined()
    try:
        steps = _Planner(task).steps(first_goal(statement, found))
    except (Rejected, Unsupported):
        return Declined()
    plan = {"steps": steps, "multipliers": found.derivations}
    return Proof(_NAME, tuple(_outline(steps)), joined(KIND, (), plan=plan))


def _outline(steps: list[Step]) -> Iterator[str]:
    keys = {key for step in steps for key in step}
    yield "Each side of a comparison is put in a normal form, which holds at every length."
    says = {
        "split": "The integers fall into cases, which are taken in turn.",
        "pivots": "A reliability is linear in that of each component, and is decomposed so.",
        "runs": "The cycle's reliability is summed over events that are shown to be exclusive.",
        "induction": "It goes by induction on an index.",
        "sign": "An inequality's sides differ by sums and products of values of known sign.",
    }
    yield from (line for key, line in says.items() if key in keys)
    yield "Every term is shown to be defined wherever it is evaluated."


class _Planner:
    def __init__(self, task: Task) -> None:
        self._deadline, self._goals = task.deadline, 0

    def steps(self, goal: Goal) -> list[Step]:
        self._deadline.check()
        self._goals += 1
        for start in _starts(goal) if self._goals <= _MAX_GOALS else ():
            step = start
            try:
                step, goals = _completed(goal, start)
                if "induction" in step:
                    return [step, *(x for each in goals for x in self._from_the_first(goal, each))]
                return self._after(step, goals)
            except (Rejected, Unsupported):
                if "split" in step:  # the case that failed has tried every start
                    break
        raise Rejected("no step closes a goal")

    def _after(self, step: Step, goals: list[Goal]) -> list[Step]:
        return [step, *(x for goal in goals for x in self.steps(goal))]

    def _from_the_first(self, outer: Goal, goal: Goal) -> list[Step]:
        """An induction takes its first index by itself."""
        assert isinstance(outer.body, s.Fold)
        low = values_for(goal, {}).whole(outer.body.low, {}, goal.place)
        *_, index = goal.integers.values()
        step = {"split": written_form(index - low - 1)}
        return self._after(step, subgoals(goal, step))


def _starts(goal: Goal) -> Iterator[Step]:
    body = None if goal.unread else goal.body
    if isinstance(body, s.Compare):
        nodes = list(s.walk(body, goal.statement.definitions))
        folds = {x.name for x in nodes if isinstance(x, s.Fold)}
        if "reliability" in folds and goal.statement.system == "cycle-G":
            yield {"runs": 1}
        goes_round = any(isinstance(x, s.Arith) and x.op == "mod" for x in nodes)
        if goal.positive and body.op == "=" and not ("prod" in folds or goes_round):
            yield {"entries": 1}
    yield {}
    if isinstance(body, s.Fold) and body.name == "all":
        yield {"induction": 1}


def _completed(goal: Goal, step: Step) -> tuple[Step, list[Goal]]:
    """With the divisors, pivots and signs that it turns out to need, or else a split."""
    for _ in range(_MAX_DIVISORS):
        try:
            if not goal.unread and isinstance(goal.body, s.Compare):
                return _closing(goal, goal.body, step), []
            return step, subgoals(goal, step)
        except Undecided as open_:
            step = {"split": written_row(open_.row)}
            return step, subgoals(goal, step)
        except Unsigned as unsigned:
            signs, divisor = Signs(goal, values_for(goal, step)), forms.cleared(unsigned.divisor)
            if not (tree := signs.tree(divisor, True) or signs.tree(-divisor, True)):
                raise
            step = {**step, "divisors": [*step.get("divisors", ()), tree]}
    raise Rejected("it has too many divisors")


def _closing(goal: Goal, comparison: s.Compare, step: Step) -> Step:
    values = values_for(goal, step)
    excess = excess_of(comparison.op, *sides_of(goal, comparison, values))
    spans = (x.span for row in values.rows_read for x in row)
    singles: dict[Poly, None] = dict.fromkeys(low for low, high in spans if low == high)
    pivots = [x for x in singles if x.variables.issubset(goal.integers)]  # no fold's index
    if pivots and not values.by_runs:
        step = {**step, "pivots": [written_form(x) for x in pivots]}
        values = values_for(goal, step)
        excess = excess_of(comparison.op, *sides_of(goal, comparison, values))
    if comparison.op == "=" and not excess.terms:
        return step
    if comparison.op not in ("=", "!="):
        signs = Signs(goal, values)
        if found := signs.closing(excess, is_strict="=" not in comparison.op):
            # The kernel's own questions about the integers need their multipliers too.
            step = {**step, **found}
            if "absurd" in step:
                subgoals(goal, step)
            else:
                require_sign(goal, comparison.op, excess, values, step)
            return step
    raise Rejected("the comparison is not shown")
