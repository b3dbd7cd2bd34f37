"""Disagreements between the literature and the checker: what an auditor came for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from theorems.flaws import (
    Flaw,
    describe,
    flaw_of,
    listed,
    results_proved_with,
    telling_reading,
    under_our_meaning,
)
from theorems.impact import Dependencies, Effect, has_fallen
from theorems.records import Claim
from theorems.results import Result
from theorems.status import Assessment
from theorems.vocabulary import PRINTED, Defect, Role, Standing, Verdict


class FindingKind(StrEnum):
    """In order of gravity."""

    REFUTED = "refuted"
    SURVIVOR_REFUTED = "survivor-refuted"
    CONJECTURE_REFUTED = "conjecture-refuted"
    REFUTATION_CONTRADICTED = "refutation-contradicted"
    REPORTED = "reported"
    UNDEFINED = "undefined"
    UNDERMINED = "undermined"
    CONJECTURE_PROVED = "conjecture-proved"
    GAP_CLOSED = "gap-closed"
    RETRACTED_BUT_PROVED = "retracted-but-proved"
    BOUNDARY = "boundary"
    MISPRINT = "misprint"


class Severity(StrEnum):
    SERIOUS = "serious"
    NOTABLE = "notable"
    MINOR = "minor"


@dataclass(frozen=True)
class Finding:
    claim: str
    kind: FindingKind
    severity: Severity
    summary: str
    """One plain clause, to follow the claim's name."""
    known: bool = False
    """An event or a notice in the ledger reports it."""
    reading: str = PRINTED
    """The reading whose result is the evidence."""
    defect: Defect | None = None
    bases: tuple[str, ...] = ()
    """For `undermined`: the retracted or refuted claims, or work, that it rests on."""
    restated_by: tuple[str, ...] = ()
    """Claims that say the same, and so share this finding."""
    flaw: Flaw | None = None
    """For `refuted`: what kind of failure it is."""
    echoed_by: tuple[str, ...] = ()
    """Claims that repeat its error, or are further parts of its conjecture, and so share it too."""

    @property
    def claims(self) -> tuple[str, ...]:
        """All that share it, its own first."""
        return (self.claim, *self.restated_by, *self.echoed_by)

    def summary_for(self, claim: str) -> str:
        """Its words are about its own claim, which may be another paper's."""
        shared = "" if claim == self.claim else f"shares the finding on {self.claim}: "
        return shared + self.summary


CONJECTURES = (FindingKind.CONJECTURE_PROVED, FindingKind.CONJECTURE_REFUTED)

_SEVERITY_RANK = {severity: rank for rank, severity in enumerate(Severity)}
_KIND_RANK = {kind: rank for rank, kind in enumerate(FindingKind)}
_FLAW_RANK = {flaw: rank for rank, flaw in enumerate((None, *Flaw))}
_SEVERITIES = {Flaw.FALSE: Severity.SERIOUS, Flaw.TIE: Severity.MINOR, Flaw.PROSE: Severity.MINOR}
_NAMED_RESULTS = ("theorem", "corollary", "proposition", "lemma", "conjecture")


def derive_findings(
    assessments: Mapping[str, Assessment], dependencies: Dependencies
) -> tuple[Finding, ...]:
    """Most serious first; at equal severity, what has no report leads."""

    def gravity(finding: Finding) -> tuple[int, ...]:
        prominence = _prominence(assessments[finding.claim].claim, dependencies)
        return (
            _SEVERITY_RANK[finding.severity],
            finding.known,
            _KIND_RANK[finding.kind],
            _FLAW_RANK[finding.flaw],
            *prominence,
        )

    found = {name: list(_of_one_claim(name, assessments, dependencies)) for name in assessments}
    for finding in _undermined(assessments, dependencies):
        found[finding.claim].append(finding)
    findings = _conjectures_once(_folded(found, assessments), assessments)
    return tuple(sorted(findings, key=gravity))


def _prominence(claim: Claim, dependencies: Dependencies) -> tuple[int, bool, bool]:
    """Named results lead, then what is restated. A mere step towards another claim comes last."""
    label = claim.label.lower()
    ranks = (rank for rank, name in enumerate(_NAMED_RESULTS) if label.startswith(name))
    rank = next(ranks, len(_NAMED_RESULTS))
    relations = {link.relation for link in dependencies.links_to(claim.id)}
    is_step = rank == len(_NAMED_RESULTS) and relations == {"uses"}
    return rank, "restates" not in relations, is_step


def _of_one_claim(
    name: str, assessments: Mapping[str, Assessment], dependencies: Dependencies
) -> Iterator[Finding]:
    assessment = assessments[name]
    if assessment.claim.draft:
        return
    literature, failure = assessment.literature, _failure(assessment)
    if failure and failure.severity is Severity.SERIOUS:
        failure = _told_apart(failure, assessments, dependencies)
    if finding := failure or _proof(assessment) or _report(assessment):
        yield finding
    if literature.survives and assessment.verdict(literature.survives) is Verdict.REFUTED:
        yield Finding(
            assessment.claim.id,
            FindingKind.SURVIVOR_REFUTED,
            Severity.SERIOUS,
            "the part that its retraction keeps is false too",
            reading=literature.survives,
            defect=Defect.SUBSTANTIVE,
        )


def _failure(assessment: Assessment) -> Finding | None:
    claim, literature = assessment.claim, assessment.literature
    known = literature.withdrawn or literature.corrected or literature.standing is Standing.REFUTED
    defect: Defect | None = Defect.SUBSTANTIVE
    if assessment.amendment:
        defect, severity = assessment.amendment.defect, Severity.MINOR
        kind, summary = FindingKind.MISPRINT, "has a misprint; the amended form holds"
        if defect is Defect.BOUNDARY:
            kind, summary = FindingKind.BOUNDARY, "fails at a boundary; the amended form holds"
    elif assessment.verdict() is Verdict.ERROR:
        kind, severity, defect = FindingKind.UNDEFINED, Severity.NOTABLE, None
        summary = "is undefined at a point that it admits"
    elif assessment.verdict() is not Verdict.REFUTED:
        return None
    elif _may_be_a_slip(assessment):
        kind, severity, defect = FindingKind.REFUTED, Severity.NOTABLE, None
        summary = "fails as printed, perhaps by a slip: its amended form is not yet decided"
    elif claim.standing is Standing.CONJECTURED and not literature.reproved:
        kind, severity = FindingKind.CONJECTURE_REFUTED, Severity.NOTABLE
        summary = f"the conjecture is false{under_our_meaning(assessment)}"
    else:
        kind, severity, summary = FindingKind.REFUTED, Severity.SERIOUS, ""
    reading = telling_reading(assessment) if defect else PRINTED
    return Finding(claim.id, kind, severity, summary, known, reading, defect)


def _told_apart(
    finding: Finding, assessments: Mapping[str, Assessment], dependencies: Dependencies
) -> Finding:
    """A failure in substance, with the severity and the words of its kind."""
    assessment = assessments[finding.claim]
    flaw, users = flaw_of(assessment), results_proved_with(finding.claim, assessments, dependencies)
    known = finding.known or (
        flaw is Flaw.STEP
        and any(x.literature.withdrawn or x.literature.gap for x in (assessment, *users))
    )
    summary = describe(flaw, assessment, users, dependencies)
    severity = _SEVERITIES.get(flaw, Severity.NOTABLE)
    if assessment.unseen_corrigenda and not known and severity is not Severity.MINOR:
        works = listed(list(assessment.unseen_corrigenda))
        summary += f"; we have not seen the corrigenda ({works}), which may cover it"
    return replace(finding, severity=severity, summary=summary, known=known, flaw=flaw)


def _may_be_a_slip(assessment: Assessment) -> bool:
    """A timeout on an amendment must not make a boundary case read like a false theorem."""
    mending = [reading for reading in assessment.claim.readings if reading.defect]
    return (
        assessment.literature.standing is not Standing.REFUTED
        and all(reading.defect is not Defect.SUBSTANTIVE for reading in mending)
        and any(assessment.verdict(r.name) in (None, Verdict.UNDECIDED) for r in mending)
    )


def _proof(assessment: Assessment) -> Finding | None:
    literature, severity = assessment.literature, Severity.NOTABLE
    if assessment.verdict() is not Verdict.PROVED:
        return None
    if literature.standing is Standing.REFUTED:
        kind, severity = FindingKind.REFUTATION_CONTRADICTED, Severity.SERIOUS
        summary = "reported false, but the checker proves it"
    elif literature.standing is Standing.RETRACTED:
        kind, summary = FindingKind.RETRACTED_BUT_PROVED, "retracted, but the checker proves it"
    elif literature.standing is Standing.CONJECTURED:
        kind, summary = FindingKind.CONJECTURE_PROVED, "the checker proves the conjecture"
    elif literature.gap:
        kind = FindingKind.GAP_CLOSED
        summary = "a gap in its proof was reported, but the checker proves it"
    else:
        return None
    return Finding(assessment.claim.id, kind, severity, summary)


def _report(assessment: Assessment) -> Finding | None:
    standing = assessment.literature.standing
    if standing not in (Standing.REFUTED, Standing.RETRACTED):
        return None
    summary = f"{standing} in the literature; the checker has no counterexample"
    return Finding(assessment.claim.id, FindingKind.REPORTED, Severity.NOTABLE, summary, known=True)


def _conjectures_once(
    findings: Iterable[Finding], assessments: Mapping[str, Assessment]
) -> Iterator[Finding]:
    """A conjecture in several parts is proved only if they all are, and is settled just once."""

    def whole(name: str) -> tuple[object, ...]:
        claim = assessments[name].claim
        return claim.whole, claim.role, bool(claim.restates)

    unproved = {
        whole(name)
        for name, x in assessments.items()
        if x.claim.draft or x.verdict() is not Verdict.PROVED
    }
    settled = defaultdict(list)
    for finding in findings:
        if finding.kind not in CONJECTURES:
            yield finding
        elif finding.kind is FindingKind.CONJECTURE_REFUTED or whole(finding.claim) not in unproved:
            settled[finding.kind, whole(finding.claim)].append(finding)
    for first, *others in settled.values():
        yield replace(
            first,
            known=any(part.known for part in (first, *others)),
            echoed_by=(*first.echoed_by, *(name for part in others for name in part.claims)),
        )


def coverage_of(result: Result) -> str:
    """How much of a claim a `verified` result covers."""
    if result.unbounded or not result.instances:
        return f"for {result.scope}"
    return f"on {result.instances:,} instance{'s' * (result.instances != 1)} ({result.scope})"


def _after_a_fall(assessment: Assessment, effect: Effect) -> tuple[Severity, str] | None:
    match effect:
        case Effect.UNDERMINED:
            return Severity.NOTABLE, "nothing confirms it"
        case Effect.VERIFIED:
            covered = coverage_of(assessment.results[assessment.meant])
            return Severity.NOTABLE, f"the checker verifies it only {covered}"
        case Effect.CONFIRMED:
            return Severity.MINOR, "the checker proves it all the same"
    return None


def _is_a_gap(assessment: Assessment) -> bool:
    return assessment.claim.role is Role.STEP and not assessment.literature.withdrawn


def _undermined(
    assessments: Mapping[str, Assessment], dependencies: Dependencies
) -> Iterator[Finding]:
    bases: dict[str, list[str]] = defaultdict(list)
    for base, assessment in assessments.items():
        if assessment.source.is_retracted and not assessment.claim.draft:
            bases[base].append(assessment.claim.source)
        if has_fallen(assessment):
            for claim in dependencies.exposed_to(base, with_drafts=False):
                bases[claim].append(base)
    for claim, fallen in bases.items():
        if outcome := _after_a_fall(assessments[claim], dependencies.effect_of_a_fall(claim)):
            severity, confirmation = outcome
            are_gaps = all(x in assessments and _is_a_gap(assessments[x]) for x in fallen)
            how = "a gap in its proof" if are_gaps else "retracted or refuted"
            yield Finding(
                claim,
                FindingKind.UNDERMINED,
                severity,
                f"rests on {', '.join(fallen)} ({how}); {confirmation}",
                known=assessments[claim].literature.gap,
                reading=assessments[claim].meant,
                bases=tuple(fallen),
            )


def _excuses(finding: Finding, restatement: Claim, same_words: bool) -> bool:
    """Whether a milder finding covers a restatement that would be graver by itself."""
    is_proved = restatement.standing is Standing.PROVED
    if finding.kind is FindingKind.CONJECTURE_REFUTED and not is_proved:
        return True
    is_proved_anew = is_proved and restatement.is_borrowed
    return same_words and finding.flaw not in (Flaw.STEP, Flaw.PROSE) and not is_proved_anew


def _folded(
    found: Mapping[str, list[Finding]], assessments: Mapping[str, Assessment]
) -> Iterator[Finding]:
    """Count a finding once, for the claim that the others restate or echo."""

    def hides(other: Finding, finding: Finding) -> bool:
        return _SEVERITY_RANK[other.severity] > _SEVERITY_RANK[finding.severity]

    def restated(finding: Finding) -> Finding | None:
        claim = assessments[finding.claim].claim
        for base in filter(found.__contains__, claim.restates):
            printed = assessments[base].claim.readings[0]
            same_words = printed.content_hash == claim.readings[0].content_hash
            for other in found[base]:
                is_survivor = {x.kind is FindingKind.SURVIVOR_REFUTED for x in (other, finding)}
                alike = other.kind is finding.kind or (
                    other.defect is finding.defect is Defect.SUBSTANTIVE and len(is_survivor) == 1
                )
                is_excused = _excuses(other, claim, same_words)
                if finding.flaw and hides(other, finding) and not is_excused:
                    continue
                if alike or (same_words and base in finding.bases):
                    return other
        return None

    def echoed(finding: Finding) -> Finding | None:
        """A report of one of the two is no report of the other."""
        if not finding.defect or finding.kind is FindingKind.SURVIVOR_REFUTED:
            return None
        others = found.get(assessments[finding.claim].claim.echoes, ())
        alike = (x for x in others if x.defect and x.known == finding.known)
        return next((x for x in alike if not hides(x, finding)), None)

    repeats: dict[Finding, list[tuple[Finding, bool]]] = {
        finding: [] for own in found.values() for finding in own
    }
    for finding in list(repeats):
        chain, is_echo = [finding], False
        while (other := restated(chain[-1]) or echoed(chain[-1])) and other not in chain:
            is_echo |= not restated(chain[-1])
            chain.append(other)
        if other is None and len(chain) > 1:  # in a circle, each keeps its own
            repeats[chain[-1]].append((finding, is_echo))
            del repeats[finding]
    for finding, others in repeats.items():
        same = [other for other, is_echo in others if not is_echo]
        echoes = (other.claim for other, is_echo in others if is_echo)
        yield replace(
            finding,
            known=finding.known or any(other.known for other in same),
            restated_by=tuple(dict.fromkeys(other.claim for other in same)),
            echoed_by=tuple(dict.fromkeys((*finding.echoed_by, *echoes))),
        )
