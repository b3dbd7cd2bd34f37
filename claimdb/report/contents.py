"""What a report covers, sorted and folded the same way for every format."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from claimdb.report import counts
from claimdb.report.entries import Entry, Group, entries_of, grouped, is_retracted_elsewhere
from db.snapshot import ClaimView, Snapshot, WorkView
from theorems.findings import Finding, FindingKind, Severity
from theorems.tally import Tally, Wholes
from theorems.vocabulary import Standing, Status

STATUSES = (
    *(Status.COUNTEREXAMPLE, Status.RETRACTED, Status.AMENDED),
    *(Status.OPEN, Status.PROVED, Status.DRAFT),
)
"""From the least reliable."""

_NO_ERRATA = (FindingKind.UNDERMINED, FindingKind.CONJECTURE_PROVED, FindingKind.GAP_CLOSED)


@dataclass(frozen=True)
class Contents:
    snapshot: Snapshot
    paper: str | None = None
    status: Status | None = None

    @cached_property
    def claims(self) -> dict[str, ClaimView]:
        return {claim.id: claim for claim in self.snapshot.select(self.paper, self.status)}

    @cached_property
    def papers(self) -> dict[str, WorkView]:
        papers = self.snapshot.papers.items()
        return {name: view for name, view in papers if self.paper in (None, name)}

    @cached_property
    def counts(self) -> dict[str, Counter[Status]]:
        """Of claims, by paper."""
        return {name: Counter(c.status for c in self.claims_of(name)) for name in self.papers}

    @cached_property
    def wholes(self) -> Wholes:
        return counts.wholes(self.snapshot)

    def tally(self, paper: str | None = None) -> Tally:
        claims: Iterable[ClaimView] = self.claims_of(paper) if paper else self.claims.values()
        return self.wholes.tally(claim.record for claim in claims)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.snapshot.findings_of(self.claims.values())

    @cached_property
    def groups(self) -> list[Group]:
        return grouped(entries_of(self.snapshot, self.claims.values()))

    @property
    def filters(self) -> str:
        """In words; empty for the whole ledger."""
        given = {"paper": self.paper, "status": self.status, "as of": self.snapshot.as_of}
        return ", ".join(f"{name} {value}" for name, value in given.items() if value)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.snapshot.warnings_on(self.claims.keys())

    def claims_of(self, paper: str) -> list[ClaimView]:
        return [self.claims[name] for name in self.papers[paper].claims if name in self.claims]

    def errata_of(self, paper: str) -> list[Group]:
        """The findings on what cannot stand as this paper prints it, in their order."""
        own = (c for c in self.claims_of(paper) if not self._only_reports(c))
        entries = entries_of(self.snapshot, own)
        return grouped((e for e in entries if e.finding.kind not in _NO_ERRATA), _section_of)

    def corrected_elsewhere(self, paper: str) -> list[ClaimView]:
        return list(filter(self._only_reports, self.claims_of(paper)))

    def _only_reports(self, claim: ClaimView) -> bool:
        """It restates another paper's retracted result, or quotes one without asserting it."""
        is_asserted = claim.record.standing is Standing.PROVED
        return is_retracted_elsewhere(claim) or any(
            other.status is Status.RETRACTED or (finding.known and not is_asserted)
            for finding in claim.findings
            if claim.id in finding.restated_by
            if (other := self.snapshot.claims[finding.claim]).paper != claim.paper
        )


def _section_of(entry: Entry) -> str:
    if entry.finding.severity is Severity.MINOR:
        return "slight"
    if not entry.finding.claim.startswith(f"{entry.claim.paper}/"):
        return "repeated"
    if entry.finding.kind is FindingKind.CONJECTURE_REFUTED:
        return "conjectures"
    return "main" if entry.finding.severity is Severity.SERIOUS else "other"
