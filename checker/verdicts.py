"""Results, from what the search and the provers found."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from checker.deciders import exact_decider
from checker.deciders.one_real import OneReal
from checker.deciders.outcome import Sampled, Values
from checker.kernel.errors import ENGINE_LIMITS, OutOfTime, Unsupported
from checker.kernel.reals.truth import Agreement
from checker.provers.task import NO_BUDGET, NO_PROOF, Proof
from checker.scope import (
    covered_part,
    explained,
    point_text,
    proof_scope,
    search_limits,
    search_scope,
    unbounded_within,
)
from checker.search.confirming import Counterexample
from checker.search.progress import Gap
from checker.search.sweep import Sweep
from checker.witness.confirm import with_its_system
from theorems import syntax as s
from theorems.flaws import listed
from theorems.results import Result
from theorems.statement import Statement
from theorems.vocabulary import Verdict

_POINTS_NAMED = 3
MAY_BE_VACUOUS = (
    "it has a proof, but no point was confirmed to meet 'given'; "
    "if there is one, write the equations of 'given' before 'implies' instead"
)


def refutation(sweep: Sweep, found: Counterexample) -> Result:
    return Result(
        Verdict.ERROR if found.undefined else Verdict.REFUTED,
        sweep.method,
        search_scope(sweep),
        instances=sweep.instances,
        witness=found.witness,
        sides=found.confirmed.sides,
        fails_on=_failing_set(sweep.statement, found),
        reason=found.undefined,
        cautions=found.confirmed.cautions,
    )


def _failing_set(statement: Statement, found: Counterexample) -> str:
    """Over all that `given` admits, whatever `search` says of the real."""
    with suppress(*ENGINE_LIMITS):
        statement, _ = with_its_system(statement, found.witness)
        decider = exact_decider(statement, statement.given, list(found.point))
        if isinstance(decider, OneReal):
            return decider.failing_set(bool(found.undefined))
    return ""


def proved(sweep: Sweep, proof: Proof) -> Result:
    return Result(
        Verdict.VERIFIED if proof.limits else Verdict.PROVED,
        proof.method,
        proof_scope(sweep.statement, proof.limits),
        unbounded_within(sweep.statement, proof.limits),
        sweep.instances,
        outline=proof.outline,
        certificate=proof.certificate,
        trust=proof.trust,
        lemmas=proof.lemmas,
    )


def searched(sweep: Sweep, partial: Proof | None = None, reasons: Sequence[str] = ()) -> Result:
    """The result of a complete search with no failure. It may have skipped a partial proof."""
    assert sweep.is_complete
    if not (sweep.instances or partial):
        scope = "'given' admits no point"
        if not sweep.is_exhaustive:
            limits = listed(search_limits(sweep.domain))
            scope = explained(sweep.statement, f"{scope} inside the search, {limits}")
        return Result(Verdict.VACUOUS, sweep.method, scope, reason=scope)
    result = Result(
        Verdict.VERIFIED,
        sweep.method,
        search_scope(sweep),
        instances=sweep.instances,
        reason="; ".join(reasons),
    )
    return _with_partial(result, sweep.statement, partial)


def undecided(sweep: Sweep, partial: Proof | None, reason: str) -> Result:
    scope, instances = covered_part(sweep)
    method = sweep.method if instances else partial.method if partial else "none"
    result = Result(Verdict.UNDECIDED, method, scope, instances=instances, reason=reason)
    return _with_partial(result, sweep.statement, partial)


def _with_partial(result: Result, statement: Statement, partial: Proof | None) -> Result:
    if not partial:
        return result
    also = "" if result.scope == "nothing" else f"{result.scope}; also "
    scope = also + proof_scope(statement, partial.limits)
    result = replace(result, scope=scope, certificate=partial.certificate)
    return replace(result, trust=partial.trust, lemmas=partial.lemmas)


def why_unproved(statement: Statement, reasons: Sequence[str]) -> list[str]:
    """What the methods said, less what tells a reader nothing new."""
    telling = [x for x in dict.fromkeys(reasons) if x not in (NO_PROOF, NO_BUDGET)]
    if NO_BUDGET in reasons:
        return [*telling, NO_BUDGET]
    if reasons:
        return telling or [NO_PROOF]
    for fold in (x for x in statement.nodes() if isinstance(x, s.Gather)):
        kinds = {each.kind for each in fold.ranges}
        over = "divisors" if "divisors" in kinds else "a list" if "list" in kinds else "a range"
        return [f"no proof method takes '{fold.name}' over {over}"]
    return []


def advice_on(obstacle: Unsupported | OutOfTime) -> str:
    return f"{obstacle}; {obstacle.advice}"


def gap_text(statement: Statement, gaps: Sequence[Gap]) -> str:
    if isinstance(gaps[0].obstacle, Agreement | Sampled):
        return _numerical_evidence(statement, gaps)
    where = ", ".join(point_text(statement, gaps[0].point))
    more = f" and {len(gaps) - 1:,} more" if len(gaps) > 1 else ""
    return (f"at {where}{more}, " if where else "") + advice_on(gaps[0].obstacle)


def _numerical_evidence(statement: Statement, gaps: Sequence[Gap]) -> str:
    seen = Sampled()
    for gap in gaps:
        integers, obstacle = (
            dict(zip(statement.integers, map(str, gap.point), strict=True)),
            gap.obstacle,
        )
        if isinstance(obstacle, Sampled):
            seen.held += [{**integers, **x} for x in obstacle.held]
            seen.tied += [({**integers, **x}, digits) for x, digits in obstacle.tied]
            seen.stuck += [({**integers, **x}, cause) for x, cause in obstacle.stuck]
        elif isinstance(obstacle, Agreement):
            seen.tied.append((integers, obstacle.digits))
        else:
            seen.stuck.append((integers, obstacle))
    parts = []
    if 2 * len(seen.tied) > len(seen.held):
        # A few points that lose most digits to cancellation should not set the figure.
        digits = sorted(x for _, x in seen.tied)[len(seen.tied) // 4]
        where = _at([x for x, reached in seen.tied if reached >= digits])
        parts.append(f"the sides agree to {digits:,} digit{'s' * (digits > 1)}{where}")
    if len(seen.held) > len(seen.tied):
        parts.append(f"it holds{_at(seen.held)}")
    if seen.stuck and not parts:
        return f"{_at([x for x, _ in seen.stuck])}, {advice_on(seen.stuck[0][1])}".lstrip(", ")
    if not parts:
        return "no values of the reals were found that meet its hypotheses, and no proof was found"
    return f"{', '.join(parts)}, and {NO_PROOF}; {_remedy(statement, gaps, seen)}"


def _remedy(statement: Statement, gaps: Sequence[Gap], seen: Sampled) -> str:
    """More effort makes no pass of digits or of samples, so this says what can."""
    if not any(isinstance(gap.obstacle, Sampled) for gap in gaps):
        return "digits cannot show that the sides are equal, but can check a bound on their gap"
    if len(seen.held) > len(seen.tied) and len(statement.reals) == 1 and not statement.vectors:
        name = statement.reals[0]
        return f"only a proof covers a range of {name}, but 'search' can fix {name} at one value"
    return "only a proof covers a range of reals, so try the claim in another form"


def _at(points: Sequence[Values]) -> str:
    """Such as " at x = 1/2, 2, -3 and 37 more points"."""

    def grouped(texts: Collection[str]) -> str:
        return f"({', '.join(texts)})" if len(texts) > 1 else "".join(texts)

    if not points[0]:
        return ""
    named = [x for x in points[:_POINTS_NAMED] if x.keys() == points[0].keys()]
    texts = [grouped(x.values()) for x in named]
    if more := len(points) - len(named):
        texts.append(f"{more:,} more point{'s' * (more > 1)}")
    return f" at {grouped(points[0].keys())} = {listed(texts)}"
