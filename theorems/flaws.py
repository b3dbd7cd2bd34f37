"""What kind of failure a refuted claim has. It follows from the record, by one rule for all."""

from collections.abc import Iterable, Mapping
from enum import StrEnum

from theorems.impact import Dependencies, Effect, has_fallen
from theorems.status import Assessment
from theorems.vocabulary import PRINTED, Role, Shows, Standing, Verdict


class Flaw(StrEnum):
    """In order of gravity."""

    FALSE = "false"
    INTERPRETATION = "interpretation"
    QUOTATION = "quotation"
    SLIP = "slip"
    STEP = "step"
    TIE = "tie"
    PROSE = "prose"


def listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def flaw_of(assessment: Assessment) -> Flaw:
    """For a claim whose printed reading is refuted, and that no boundary or misprint excuses."""
    claim = assessment.claim
    if claim.role is Role.PROSE:
        return Flaw.PROSE
    witnessed = (assessment.results[name].sides for name in (PRINTED, *_failing_cases(assessment)))
    if assessment.shown(Shows.TIES) and all(x is None or x.left == x.right for x in witnessed):
        return Flaw.TIE
    if assessment.is_a_slip:
        return Flaw.SLIP
    if claim.role is Role.STEP:
        return Flaw.STEP
    if claim.interprets:
        return Flaw.INTERPRETATION
    return Flaw.QUOTATION if claim.source else Flaw.FALSE


def _failing_cases(assessment: Assessment) -> list[str]:
    cases = (r.name for r in assessment.claim.readings if r.shows is Shows.FAILURE)
    return [name for name in cases if assessment.verdict(name) is Verdict.REFUTED]


def telling_reading(assessment: Assessment) -> str:
    """The reading whose witness makes the point best: a case that the record picks, if it fails."""
    return next(iter(_failing_cases(assessment)), PRINTED)


def results_proved_with(
    step: str, assessments: Mapping[str, Assessment], dependencies: Dependencies
) -> list[Assessment]:
    """The nearest claims that need a step as printed, and are no steps themselves."""
    names, found = [step], []
    for name in names:
        for link in dependencies.links_to(name):
            needs_less = link.reading not in ("", PRINTED) and assessments[name].holds(link.reading)
            if link.relation == "uses" and link.claim not in names and not needs_less:
                user = assessments[link.claim]
                if user.claim.draft:
                    continue
                if user.claim.role is Role.STEP:
                    names.append(link.claim)
                elif user not in found:
                    found.append(user)
    return found


def describe(
    flaw: Flaw, assessment: Assessment, users: list[Assessment], dependencies: Dependencies
) -> str:
    """One clause, to follow the claim's name. `users` are the results whose proofs it serves."""
    claim = assessment.claim
    match flaw:
        case Flaw.PROSE:
            return "loosely worded: it fails if taken literally"
        case Flaw.TIE:
            ties = (r.name for r in claim.readings if r.shows is Shows.TIES)
            return f"fails only by ties; it holds once they are allowed{_extent(assessment, ties)}"
        case Flaw.SLIP:
            survives = bool(users) and all(x.is_a_slip or not has_fallen(x) for x in users)
            return "has a slip that can be repaired" + "; the proof survives it" * survives
        case Flaw.STEP:
            return _gap(assessment, users, dependencies)
        case Flaw.INTERPRETATION:
            return f"false{under_our_meaning(assessment)}"
        case Flaw.QUOTATION:
            source = assessment.source
            unseen = "" if source.is_seen else ", whose own wording we have not seen"
            return f"false as quoted from {source.name or claim.source}{unseen}"
    proved = claim.standing is Standing.PROVED or assessment.literature.reproved
    return "published as proved, but false" if proved else "claimed, but false"


def under_our_meaning(assessment: Assessment) -> str:
    """To follow "false", if the record gives words a meaning."""
    if not (words := listed([f'"{word}"' for word in assessment.claim.interprets])):
        return ""
    meaning = f" under our meaning of {words}, which the paper does not define"
    return meaning + _where_it_holds(assessment)


def _extent(assessment: Assessment, readings: Iterable[str]) -> str:
    return "" if Verdict.PROVED in map(assessment.verdict, readings) else ", as far as checked"


def _gap(step: Assessment, users: list[Assessment], dependencies: Dependencies) -> str:
    # The retraction of a whole paper, this step included, points to no step as its cause.
    withdrawn = [user.claim.id for user in users if user.literature.withdrawn]
    if withdrawn and not step.literature.withdrawn:
        return f"a gap in the proof of {listed(withdrawn)}, the likely cause of a known retraction"
    if not users:
        return "a step of a proof fails"
    effects = {dependencies.effect_of_a_fall(user.claim.id) for user in users}
    gap = f"a gap in the proof of {listed([user.claim.id for user in users])}"
    if effects <= {Effect.CONFIRMED, Effect.REPROVED}:
        return f"{gap}; the result stands"
    if effects <= {Effect.CONFIRMED, Effect.REPROVED, Effect.VERIFIED}:
        return f"{gap}; the result stands as far as it was checked"
    return gap


def _where_it_holds(assessment: Assessment) -> str:
    """The further conditions of a reading that says the same and holds."""
    printed, *others = assessment.claim.readings
    for reading in others:
        own, theirs = printed.formula, reading.formula
        if own and theirs and own.statement == theirs.statement and assessment.holds(reading.name):
            conditions = [x.strip() for x in theirs.given if x not in own.given]
            if conditions:
                return f"; it holds for {listed(conditions)}{_extent(assessment, [reading.name])}"
    return ""
