"""Building a snapshot from the ledger's rows."""

import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from db.chain import Head, read_head
from db.connection import decoding
from db.current import current_entries, has_results
from db.literature import Library
from db.papers import read_claim_versions, read_papers
from db.results import read_checks, read_results
from db.rules import versions_at
from db.snapshot import (
    Check,
    ClaimSummary,
    ClaimView,
    ReadingView,
    Snapshot,
    WorkView,
    require_paper,
)
from db.statuses import is_up_to_date, settled_entries, settled_findings, settled_summaries
from theorems.findings import Finding, derive_findings
from theorems.impact import Dependencies, links_of
from theorems.records import Claim
from theorems.results import Result
from theorems.status import Assessment


@decoding()
def read_snapshot(
    connection: sqlite3.Connection,
    as_of: str | None = None,
    upto: int | None = None,
    evidence: Collection[str] | None = None,
    around: str | Collection[str] | None = None,
    afresh: bool = False,
) -> Snapshot:
    """The state at entry `upto`. `evidence` limits certificates and exhibits to some claims.

    `around` allows it to leave out the claims that no chain of links joins to that one, or those.
    `afresh` chooses the current results anew even if the stored choice looks up to date.
    """
    head = read_head(connection, upto)
    if afresh or not is_up_to_date(connection, head.entry):
        library = Library(connection, head.entry, as_of, around=None)
        current = current_entries(connection, library.all_claims, head.entry)
    else:
        library = Library(connection, head.entry, as_of, around)
        current = settled_entries(connection, library.claims, head.entry)
    return _snapshot(connection, head, as_of, library, current, evidence)


def _snapshot(
    connection: sqlite3.Connection,
    head: Head,
    as_of: str | None,
    library: Library,
    current: Mapping[tuple[str, str], int],
    evidence: Collection[str] | None,
) -> Snapshot:
    results = read_results(connection, current.values(), evidence=evidence is None)
    if evidence:
        entries = (entry for (claim, _), entry in current.items() if claim in evidence)
        results |= read_results(connection, entries, evidence=True)
    checks = read_checks(connection, current.values())
    answers = {key: (results[entry], checks[entry]) for key, entry in current.items()}

    assessments = {
        claim.id: Assessment(
            claim,
            library.literature(claim),
            {
                r.name: answers[claim.id, r.name][0]
                for r in claim.readings
                if (claim.id, r.name) in answers
            },
            library.source(claim),
            library.unseen_corrigenda(claim),
        )
        for claim in library.claims.values()
    }
    dependencies = Dependencies(assessments)
    findings = derive_findings(assessments, dependencies)
    touching = _by_claim(findings)

    def claim_view(assessment: Assessment) -> ClaimView:
        claim = assessment.claim
        unanswered = len(assessment.results) < len(claim.readings)
        once_checked = _once_checked(connection, claim, head.entry) if unanswered else ()
        return ClaimView(
            claim,
            _reading_views(assessment, answers, once_checked),
            assessment.literature.standing,
            assessment.status,
            assessment.proved_by,
            assessment.amendment.name if assessment.amendment else "",
            tuple(touching.get(claim.id, ())),
            tuple(library.flags(claim).values()),
            library.timeline(claim),
            links_of(claim),
            dependencies.links_to(claim.id),
        )

    def work_view(name: str) -> WorkView:
        notices = tuple(library.notices_on(name).values())
        if paper := library.papers.get(name):
            return WorkView(library.works[name], paper.claims, notices, paper.bundled)
        return WorkView(library.works[name], notices=notices)

    return Snapshot(
        papers={name: work_view(name) for name in library.papers},
        cited={name: work_view(name) for name in sorted(library.works.keys() - library.papers)},
        claims={name: claim_view(assessment) for name, assessment in assessments.items()},
        findings=findings,
        head=head.hash,
        entries=head.entry,
        time=head.time,
        versions=versions_at(connection, head.entry),
        as_of=as_of,
        warnings=library.warnings(),
        dependencies=dependencies,
    )


@decoding()
def read_summaries(
    connection: sqlite3.Connection, as_of: str | None, paper: str | None
) -> list[ClaimSummary]:
    """Take the stored statuses if today's rules derived them."""
    upto = read_head(connection).entry
    papers = read_papers(connection, upto)
    require_paper(paper, papers)
    if as_of is None and is_up_to_date(connection, upto):
        names = [claim for record in papers.values() for claim in record.claims]
        summaries = settled_summaries(connection, names, upto)
        return [summaries[name] for name in names]
    snapshot = read_snapshot(connection, as_of, upto, evidence=())
    return [claim.summarised() for claim in snapshot.claims.values()]


@decoding()
def read_listed(
    connection: sqlite3.Connection, as_of: str | None, names: Collection[str]
) -> Mapping[str, ClaimView]:
    """These claims, as far as a list tells of them: with their findings, in any order, but perhaps
    without what they support, or the events of those that they restate.

    What follows from other claims is taken from the stored statuses, if today's rules derived them.
    """
    head = read_head(connection)
    if as_of or not is_up_to_date(connection, head.entry):
        return read_snapshot(connection, as_of, head.entry, evidence=(), around=names).claims
    library = Library(connection, head.entry, None, names, linked=False)
    current = settled_entries(connection, library.claims, head.entry)
    views = _snapshot(connection, head, None, library, current, evidence=()).claims
    touching = _by_claim(settled_findings(connection, head.entry))
    return {
        name: replace(
            views[name],
            standing=summary.standing,
            status=summary.status,
            proved_by=summary.proved_by,
            findings=tuple(touching.get(name, ())),
        )
        for name, summary in settled_summaries(connection, views, head.entry).items()
    }


def _by_claim(findings: Iterable[Finding]) -> dict[str, list[Finding]]:
    touching = defaultdict(list)
    for finding in findings:
        for name in finding.claims:
            touching[name].append(finding)
    return touching


def _reading_views(
    assessment: Assessment,
    answers: Mapping[tuple[str, str], tuple[Result, Check]],
    once_checked: Collection[str],
) -> tuple[ReadingView, ...]:
    views = []
    for r in assessment.claim.readings:
        result, check = answers.get((assessment.claim.id, r.name), (None, None))
        stale = result is None and r.name in once_checked
        survives = r.name == assessment.literature.survives
        record = (r.name, r.formula, r.content_hash, r.unchecked, r.defect, r.why)
        views.append(ReadingView(*record, result, check, stale, survives, r.shows, r.departs))
    return tuple(views)


def _once_checked(connection: sqlite3.Connection, claim: Claim, upto: int) -> set[str]:
    """The names of the readings that had a result in any version of the claim."""
    return {
        reading.name
        for _, _, version in read_claim_versions(connection, claim.id, upto)
        for reading in (version.readings if version else ())
        if has_results(connection, reading.content_hash, upto)
    }
