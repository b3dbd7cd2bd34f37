"""What `--strict` fails on."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from db.snapshot import ClaimView, Snapshot
from theorems.findings import Finding, Severity
from theorems.vocabulary import Verdict

_GRAVEST_FIRST = list(Severity)


@dataclass(frozen=True)
class Failure:
    """`kind` is a finding's, or `vacuous`."""

    claim: str
    kind: str
    reading: str
    summary: str


def failures(
    claims: Sequence[ClaimView], now: Snapshot, then: Snapshot | None
) -> Iterator[Failure]:
    """The findings and vacuous readings of these claims, but for those that they had `then`."""
    ids = now.current_ids()
    earlier: dict[str, list[ClaimView]] = {claim.id: [] for claim in claims}
    for claim in then.claims.values() if then else ():
        earlier.get(ids.get(claim.id, claim.id), []).append(claim)

    def covers(old: Finding, new: Finding) -> bool:
        return (
            old.kind is new.kind
            and _GRAVEST_FIRST.index(old.severity) <= _GRAVEST_FIRST.index(new.severity)
            and {ids.get(base, base) for base in old.bases}.issuperset(new.bases)
        )

    for finding in now.findings_of(claims):
        for name in finding.claims:
            had = (old for claim in earlier.get(name, ()) for old in claim.findings)
            if name in earlier and not any(covers(old, finding) for old in had):
                summary = (
                    finding.summary_for(name) if name in finding.echoed_by else finding.summary
                )
                yield Failure(name, finding.kind.value, finding.reading, summary)
                break
    for claim in claims:
        for reading in _vacuous([claim]):
            if reading not in _vacuous(earlier[claim.id]):
                summary = f"its reading '{reading}' admits no point that was searched"
                yield Failure(claim.id, Verdict.VACUOUS.value, reading, summary)


def _vacuous(claims: Iterable[ClaimView]) -> list[str]:
    readings = (r for claim in claims if not claim.record.draft for r in claim.readings)
    return [reading.name for reading in readings if reading.verdict is Verdict.VACUOUS]
