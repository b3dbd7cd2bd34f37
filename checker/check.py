"""Deciding one statement: search a little, try to prove it, then search the rest."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from checker import verdicts
from checker.deadline import Deadline
from checker.kernel.effort import budget
from checker.kernel.errors import ENGINE_LIMITS, OutOfTime, as_obstacle
from checker.kernel.points.enclosing import glancing, has_limits
from checker.kernel.proofs import Theorem
from checker.lemma import Lemma
from checker.pictures.exhibits import exhibits
from checker.provers import METHODS
from checker.provers.domain import Domain, compared
from checker.provers.task import NO_PROOF, Declined, Proof, Task
from checker.proving import exhausted, prove, with_a_point
from checker.search.confirming import Counterexample
from checker.search.exhaustion import by_the_kernel_alone, proof_from
from checker.search.hunt import hunt, is_worth_a_hunt
from checker.search.narrowing import (
    beyond_the_windows,
    declared_sweep,
    lies_within,
    short_of_the_gaps,
    within,
)
from checker.search.sweep import Sweep
from theorems import syntax as s
from theorems.results import Result
from theorems.statement import Statement
from theorems.vocabulary import Trust, Verdict

_FIRST_INSTANCES, _MORE_INSTANCES = 64, 200
_FIRST_WITH_VECTORS, _FIRST_IN_ONE_REAL, _FIRST_IN_SEVERAL_REALS = 8, 8, 3
_INSTANCES_BEFORE_THE_KERNEL = 1_000
_SHARE_BEFORE_THE_PROVERS = 1 / 4
_INSTANCES_FOR_A_SMALLER_WITNESS = 300_000
_INSTANCES_WITH_LIMITS = 4
_WINDOWS_TRIED = 4
_SECONDS_BETWEEN_KEEPS, _GROWTH_BETWEEN_KEEPS = 0.05, 8

Keep = Callable[[Result], None]
OnProof = Callable[[Theorem], None]


def check(
    statement: Statement,
    lemmas: Sequence[Lemma] = (),
    timeout: float | None = None,
    methods: Sequence[str] = METHODS,
    keep: Keep | None = None,
    on_proof: OnProof = lambda _: None,
) -> Result:
    """`timeout` is a soft limit in seconds; a hard one needs a process that can be killed.

    `keep` is handed, now and then, the result to fall back on if that happens. `on_proof` is handed
    what the kernel accepted; the last is that of the result's certificate, if it has one.
    """
    deadline = Deadline(timeout)
    try:
        sweep = declared_sweep(statement, deadline)
        result = _Attempt(sweep, lemmas, deadline, methods, keep, on_proof).result()
        is_empty = result.verdict is Verdict.VACUOUS
        for moved in beyond_the_windows(sweep, deadline) if is_empty else ():
            further = _Attempt(moved, lemmas, deadline, methods, keep, on_proof).result()
            if further.verdict is not Verdict.VACUOUS:
                result = further
                break
    except (OutOfTime, *ENGINE_LIMITS) as error:
        result = Result(Verdict.UNDECIDED, "none", "nothing", reason=_reason(error))
    if keep and result.witness is not None:  # the pictures must not cost the verdict
        keep(result)
    return replace(result, exhibits=exhibits(statement, result), seconds=deadline.elapsed)


def _reason(error: Exception) -> str:
    return verdicts.advice_on(error if isinstance(error, OutOfTime) else as_obstacle(error))


def _first_instances(statement: Statement) -> int:
    """Fewer where the n-th has n reals, or is a sum of n polynomials in the reals."""
    if statement.vectors:
        return _FIRST_WITH_VECTORS
    is_along_one = len(statement.integers) == 1 and statement.reals and not statement.system
    if not (is_along_one and any(isinstance(node, s.Fold) for node in statement.nodes())):
        return _FIRST_INSTANCES
    return _FIRST_IN_ONE_REAL if len(statement.reals) == 1 else _FIRST_IN_SEVERAL_REALS


def _floors_several_reals(statement: Statement) -> bool:
    """Then one point splits into so many cases that it could leave the provers no time."""
    return len(statement.reals) > 1 and any(
        not statement.variables_in(node).isdisjoint(statement.reals)
        for node in statement.nodes()
        if (isinstance(node, s.Builtin) and node.name in ("floor", "ceil"))
        or (isinstance(node, s.Arith) and node.op == "mod")
    )


class _Attempt:
    """The work on one search, and what has come of it so far."""

    def __init__(
        self,
        sweep: Sweep,
        lemmas: Sequence[Lemma],
        deadline: Deadline,
        methods: Sequence[str],
        keep: Keep | None,
        on_proof: OnProof,
    ) -> None:
        self._on_proof = on_proof
        self._sweep, self._deadline, self._methods, self._keep = sweep, deadline, methods, keep
        self._task = Task(sweep.statement, lemmas, deadline, self._survives_more)
        self._found: Counterexample | None = None
        self._partial: Proof | None = None
        self._reasons: list[str] = []
        self._lacks_a_point = False
        self._kept_instances, self._kept_at = 0, 0.0
        sweep.on_pause = self._keep_progress

    @property
    def _why_unproved(self) -> list[str]:
        return verdicts.why_unproved(self._sweep.statement, self._reasons)

    def result(self) -> Result:
        try:
            return self._decide()
        except (OutOfTime, *ENGINE_LIMITS) as error:
            return self._undecided(_reason(error))

    def _decide(self) -> Result:
        sweep, deadline = self._sweep, self._deadline
        first = 0 if _floors_several_reals(sweep.statement) else _first_instances(sweep.statement)
        if has_limits(sweep.statement):
            # A close enclosure of a limit is dear, so the provers go before any but the roughest.
            look = Sweep(Domain(sweep.statement, sweep.domain.implied), deadline)
            with glancing():
                found = look.run(first, lambda: look.instances >= _INSTANCES_WITH_LIMITS)
            if found:
                return verdicts.refutation(look, found)
            first *= look.is_exhaustive
        found = sweep.run(first, lambda: deadline.has_used(_SHARE_BEFORE_THE_PROVERS))
        if found:
            return self._refuted(sweep, found)
        if sweep.is_exhaustive or (sweep.is_complete and not sweep.instances):
            return self._searched()
        self._keep_progress(now=True)
        if result := self._try_provers():
            return result
        is_hard = bool(sweep.gaps) or not first
        if is_hard and (result := self._at_single_reals()):
            return result
        if found := sweep.run(_INSTANCES_BEFORE_THE_KERNEL):
            return self._refuted(sweep, found)
        if result := self._by_the_kernel_alone():
            return result
        if found := sweep.run():
            return self._refuted(sweep, found)
        if result := self._hunted():
            return result
        if sweep.is_complete:
            return self._searched()
        self._keep_progress(now=True)
        if not is_hard and (result := self._at_single_reals()):
            return result
        return self._in_smaller_windows() or self._undecided()

    def _searched(self) -> Result:
        sweep = self._sweep
        if sweep.is_exhaustive and sweep.instances:
            self._keep_progress(now=True)
            outcome = exhausted(sweep)
            if isinstance(outcome, Declined):
                self._reasons.append(outcome.reason)
            elif proof := self._taken(outcome):
                return replace(verdicts.proved(sweep, proof), unbounded=())
        return verdicts.searched(sweep, self._partial, self._why_unproved)

    def _hunted(self) -> Result | None:
        sweep = self._sweep
        if not is_worth_a_hunt(sweep):
            return None
        self._keep_progress(now=True)
        found = hunt(sweep, self._deadline)
        return verdicts.refutation(sweep, found) if found else None

    def _by_the_kernel_alone(self) -> Result | None:
        sweep = self._sweep
        if sweep.is_finished or not sweep.instances:
            return None
        self._keep_progress(now=True)
        checked = by_the_kernel_alone(sweep, self._deadline)
        if not checked or not (proof := self._taken(proof_from(sweep, checked))):
            return None
        points = checked.certificate["points"]
        return replace(verdicts.proved(sweep, proof), unbounded=(), instances=points)

    def _taken(self, proof: Proof) -> Proof | None:
        """None if no point is found that it covers."""
        taken = with_a_point(proof, self._sweep.domain, self._deadline)
        if taken and taken.checked:
            self._on_proof(taken.checked)
        self._lacks_a_point |= not (taken or proof.limits)
        return taken

    def _survives_more(self) -> bool:
        self._found = self._found or self._sweep.run(_MORE_INSTANCES)
        return not self._found

    def _try_provers(self) -> Result | None:
        """A result if they settle the statement, or at least cover all of its search."""
        sweep = self._sweep
        for name in self._methods:
            try:
                outcome = prove(name, self._task)
            except ENGINE_LIMITS as error:
                outcome = Declined(str(as_obstacle(error)))
            if self._found:
                return self._refuted(sweep, self._found)
            proof = outcome if isinstance(outcome, Proof) else outcome.partial
            is_wanted = proof and not (proof.limits and self._partial)
            if proof and is_wanted and (proof := self._taken(proof)):
                if not proof.limits:
                    return verdicts.proved(sweep, self._without_z3(name, proof) or proof)
                self._partial, sweep.proved = proof, proof.limits
                self._keep_progress(now=True)
            if isinstance(outcome, Declined):
                self._reasons += [outcome.reason] if outcome.reason else []
                if outcome.suspect and (result := self._look_at(outcome.suspect)):
                    return result
        if self._partial and lies_within(sweep.domain, self._partial.limits, self._deadline):
            reason = "; ".join(self._why_unproved)
            return replace(verdicts.proved(sweep, self._partial), reason=reason)
        return None

    def _without_z3(self, method: str, proof: Proof) -> Proof | None:
        """What an earlier method left to z3 about remainders, the general one can often count."""
        statement = self._sweep.statement
        has_mod = any(isinstance(x, s.Arith) and x.op == "mod" for x in statement.nodes())
        is_left = method in ("direct", "induction") and "general" in self._methods
        if not (has_mod and is_left and proof.trust is Trust.SOLVER):
            return None
        if self._keep:
            self._keep(verdicts.proved(self._sweep, proof))
        with suppress(OutOfTime, *ENGINE_LIMITS):
            other = prove("general", replace(self._task, lemmas=()))
            if isinstance(other, Proof) and other.trust is Trust.KERNEL:
                return self._taken(other)
        return None

    def _look_at(self, suspect: Mapping[str, int | Fraction]) -> Result | None:
        """A proof may break down at a witness, even one beyond `search`."""
        there = replace(self._sweep.statement, search=compared("=", suspect))
        look = Sweep(Domain(there), self._deadline)
        found = look.run(_FIRST_INSTANCES)
        return self._refuted(look, found) if found else None

    def _at_single_reals(self) -> Result | None:
        """Where a whole range could not be decided, one value of each real still can be."""
        if not self._sweep.statement.reals:
            return None
        from checker.provers.suspects import failing_point

        suspect = failing_point(self._sweep.statement)
        return self._look_at(suspect) if suspect else None

    def _refuted(self, finder: Sweep, found: Counterexample) -> Result:
        """With the first witness in the order of the integers, if the budget reaches it."""
        result = verdicts.refutation(finder, found)
        self._sweep.on_pause = lambda: None
        if self._keep:
            self._keep(result)
        sweeps = [self._sweep]
        if finder is not self._sweep and found.point:  # a smaller one may lie between the two
            values = zip(finder.statement.integers, found.point, strict=True)
            around = within({name: (-abs(x), abs(x)) for name, x in values})
            sweeps.append(Sweep(Domain(replace(finder.statement, search=around)), self._deadline))
        with suppress(OutOfTime, *ENGINE_LIMITS):
            for sweep in sweeps:
                sweep.proved, sweep.before, first = self._sweep.proved, found.point, found
                until = sweep.instances + budget(_INSTANCES_FOR_A_SMALLER_WITNESS)
                while smaller := sweep.run(until):
                    found, result = smaller, verdicts.refutation(sweep, smaller)
                if found is not first:
                    break
        return result

    def _in_smaller_windows(self) -> Result | None:
        """A pass up to where the points grow too hard, if that keeps most of what was decided."""
        first = self._sweep
        sweep: Sweep | None = first
        for _ in range(_WINDOWS_TRIED):
            if not (sweep := sweep and short_of_the_gaps(sweep, self._deadline)):
                break
            sweep.proved = first.proved
            if found := sweep.run():
                return self._refuted(sweep, found)
            if sweep.is_complete and 2 * sweep.instances >= first.instances > 0:
                stop = f"the search stops there: {verdicts.gap_text(first.statement, first.gaps)}"
                return verdicts.searched(sweep, self._partial, [stop, *self._why_unproved])
        return None

    def _undecided(self, last: str = "") -> Result:
        sweep = self._sweep
        reasons = [verdicts.gap_text(sweep.statement, sweep.gaps)] if sweep.gaps else []
        if sweep.gaps and sweep.has_used_balls:
            reasons += [x for x in self._why_unproved if x != NO_PROOF]
        if self._lacks_a_point and sweep.has_used_balls:
            reasons = [verdicts.MAY_BE_VACUOUS]
        return verdicts.undecided(sweep, self._partial, "; ".join(filter(None, [last, *reasons])))

    def _keep_progress(self, now: bool = False) -> None:
        instances, time = self._sweep.instances, self._deadline.elapsed
        has_grown = instances > _GROWTH_BETWEEN_KEEPS * self._kept_instances
        is_due = has_grown or time > self._kept_at + _SECONDS_BETWEEN_KEEPS
        if self._keep and (now or (instances > self._kept_instances and is_due)):
            self._kept_instances, self._kept_at = instances, time
            self._keep(self._undecided())
