"""What a reader would count: each of a paper's own results once, and all else apart."""

from collections import Counter
from collections.abc import Iterable, Mapping
from enum import StrEnum

from theorems.findings import Finding, FindingKind
from theorems.flaws import Flaw, flaw_of
from theorems.records import Claim
from theorems.status import Assessment
from theorems.vocabulary import Role, Standing, Verdict


class Category(StrEnum):
    """What a claim is counted among. Only the first two are the paper's own results."""

    RESULTS = "results"
    CONJECTURES = "conjectures"
    STEPS = "steps"
    RESTATEMENTS = "restatements"
    QUOTATIONS = "quotations"
    PROSE = "prose"
    DRAFTS = "drafts"


class Fate(StrEnum):
    """How a claim came out, from the worst."""

    RETRACTED = "retracted"
    FALSE = "false"
    FAILS = "fails"
    """As printed, though no result of the paper is shown to be false."""
    QUALIFIED = "qualified"
    UNCHECKED = "unchecked"
    VERIFIED = "verified"
    PROVED = "proved"


Tally = dict[Category, Counter[Fate]]


def category_of(claim: Claim) -> Category:
    return Category.DRAFTS if claim.draft else _kind_of(claim)


def _kind_of(claim: Claim) -> Category:
    if claim.role is not Role.RESULT:
        return Category.STEPS if claim.role is Role.STEP else Category.PROSE
    if claim.source:
        return Category.QUOTATIONS
    if claim.restates:
        return Category.RESTATEMENTS
    return Category.CONJECTURES if claim.standing is Standing.CONJECTURED else Category.RESULTS


def own_flaw(assessment: Assessment, findings: Iterable[Finding]) -> Flaw | None:
    """An echo keeps its own. A restatement with no excuse takes that of the finding it shares."""
    if assessment.claim.draft or assessment.amendment:
        return None
    if assessment.verdict() is not Verdict.REFUTED:
        return None
    claim, flaw = assessment.claim, flaw_of(assessment)
    for finding in findings:
        if finding.kind is FindingKind.REFUTED and not finding.flaw:
            return None  # its amendment is undecided
        is_excused = flaw is Flaw.FALSE and claim.id in finding.restated_by
        if finding.flaw and (finding.claim == claim.id or is_excused):
            return finding.flaw
    is_conjecture = claim.standing is Standing.CONJECTURED and claim.role is Role.RESULT
    return Flaw.FALSE if is_conjecture and not claim.interprets else flaw


def fate_of(assessment: Assessment, flaw: Flaw | None) -> Fate:
    if assessment.claim.draft:
        return Fate.UNCHECKED
    if assessment.literature.withdrawn:
        return Fate.RETRACTED
    if assessment.amendment:
        return Fate.QUALIFIED
    if assessment.literature.standing is Standing.REFUTED:
        return Fate.FALSE
    match assessment.verdict():
        case Verdict.REFUTED if flaw is Flaw.FALSE:
            return Fate.FALSE
        case Verdict.REFUTED if flaw in (Flaw.INTERPRETATION, Flaw.SLIP, Flaw.TIE):
            return Fate.QUALIFIED if any(map(assessment.holds, assessment.results)) else Fate.FAILS
        case Verdict.REFUTED | Verdict.ERROR:
            return Fate.FAILS
        case Verdict.PROVED:
            return Fate.PROVED
        case Verdict.VERIFIED:
            return Fate.VERIFIED
    return Fate.UNCHECKED


class Wholes:
    """The parts of one result count as one, which takes the fate of its worst part."""

    def __init__(self, fates: Iterable[tuple[Claim, Fate]]) -> None:
        self._fates: dict[tuple[Category, tuple[str, str]], Fate] = {}
        for claim, fate in fates:
            # A result is not counted as proved while one of its parts is a draft.
            for key in ((category_of(claim), claim.whole), (_kind_of(claim), claim.whole)):
                self._fates[key] = min(fate, self._fates.get(key, fate), key=_RANKS.__getitem__)

    def fate(self, claim: Claim) -> Fate:
        return self._fates[category_of(claim), claim.whole]

    def tally(self, claims: Iterable[Claim]) -> Tally:
        """Of the wholes that have a part among these claims."""
        found: Tally = {category: Counter() for category in Category}
        for key in {(category_of(claim), claim.whole) for claim in claims}:
            found[key[0]][self._fates[key]] += 1
        return found


_RANKS: Mapping[Fate, int] = {fate: rank for rank, fate in enumerate(Fate)}
