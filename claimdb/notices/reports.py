"""From a file of notices to a report on some works."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from claimdb.notices.crossref import read_crossref
from claimdb.notices.matching import Catalogue, NoticeReport
from claimdb.notices.retraction_watch import read_retraction_watch
from theorems.errors import InputError
from theorems.limits import MAX_NOTICES_BYTES
from theorems.records import Work
from theorems.standing import retraction_in_force
from theorems.text import read_text
from theorems.vocabulary import Status

if TYPE_CHECKING:
    from claimdb.ledger import Ledger
    from db.snapshot import Snapshot


def match_notices(path: Path, works: Sequence[Work]) -> NoticeReport:
    """Read a Retraction Watch CSV or Crossref JSON, told apart by content."""
    text = read_text(path, MAX_NOTICES_BYTES)
    is_json = text[:1000].lstrip().startswith(("{", "["))
    catalogue = Catalogue(works)
    try:
        read = read_crossref if is_json else read_retraction_watch
        listed = read(text, catalogue.may_hold)
    except InputError as error:
        raise error.within(str(path)) from None
    found = catalogue.match(listed.listings)
    gaps = [f"{path}: {gap}" for gap in listed.gaps]
    gaps += [f"{x.work.id} may be retracted: {x.suspicion}" for x in found if x.suspicion]
    if not works:
        gaps.append("there is no work to look for")
    return NoticeReport(
        notices_read=listed.count,
        works=len(works),
        without_doi=tuple(work.id for work in works if not work.doi),
        matches=tuple(dict.fromkeys(match for x in found for match in x.sure)),
        possible=tuple(dict.fromkeys(match for x in found for match in x.possible)),
        retracted=tuple(dict.fromkeys(x.work.id for x in found if x.retracted)),
        incomplete=tuple(dict.fromkeys(gaps)),
    )


def report_on_bibliographies(path: Path, files: Sequence[Path]) -> NoticeReport:
    from claimdb.notices.bibliography import read_bibliography

    return match_notices(path, read_bibliography(*files))


def record_matches(path: Path, ledger: "Ledger") -> NoticeReport:
    """Import the notices that match. The ledger's earlier ones count in the report too."""
    before = ledger.snapshot(evidence=False)
    report = match_notices(path, [view.work for view in {**before.cited, **before.papers}.values()])
    added = ledger.record_notices(match.notice for match in report.matches)
    after = ledger.snapshot(evidence=False) if added else before
    matches = tuple(replace(match, new=match.notice in added) for match in report.matches)
    works = dict.fromkeys(match.work for match in matches)
    retracted = tuple(work for work in works if _stands_retracted(work, after))
    return replace(report, matches=matches, retracted=retracted)


def _stands_retracted(work: str, snapshot: "Snapshot") -> bool:
    """By a notice, unless events have reinstated every claim of the work."""
    view = snapshot.papers.get(work) or snapshot.cited[work]
    statuses = {snapshot.claims[claim].status for claim in view.claims} - {Status.DRAFT}
    reinstated = statuses and Status.RETRACTED not in statuses
    return retraction_in_force(view.notices) is not None and not reinstated
