"""What holds of a stored status, whichever release's rules derived it.

Releases differ in their findings, and in how they weigh rival results and events. They agree on
what the words mean. Whatever today's rules give passes too, so a new rule needs no change here
unless it takes back something that a release has stored.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any

from db.current import DECISIVE, STRENGTH
from db.faults.entries import UNREADABLE, strict_json
from db.snapshot import ClaimView, Moment, ReadingView, Snapshot
from db.statuses import REMOVED, Row
from theorems.findings import FindingKind, Severity
from theorems.standing import Nature, Notice
from theorems.status import Prover
from theorems.vocabulary import PRINTED, EventType, Standing, Status, Verdict

_FAILING = (Verdict.REFUTED, Verdict.ERROR)
_FALLEN = (Status.RETRACTED, Status.COUNTEREXAMPLE)
_DISOWNED = (Standing.RETRACTED, Standing.REFUTED)
# The verdicts of which a finding speaks, by its kind.
_EVIDENCE: dict[str, tuple[Verdict, ...]] = {
    **dict.fromkeys(("refuted", "survivor-refuted", "conjecture-refuted"), (Verdict.REFUTED,)),
    **dict.fromkeys(("boundary", "misprint"), _FAILING),
    "undefined": (Verdict.ERROR,),
    **dict.fromkeys(
        ("refutation-contradicted", "conjecture-proved", "gap-closed", "retracted-but-proved"),
        (Verdict.PROVED,),
    ),
}


def lasting_faults(
    connection: sqlite3.Connection,
    snapshot: Snapshot,
    rows: Mapping[str, Row],
    claims: Iterable[str],
) -> Iterator[tuple[str, str]]:
    """A cause for each of `claims` whose row no release would derive from the snapshot's state."""
    stored = _Stored(connection, snapshot, rows)
    for name in claims:
        if name not in snapshot.claims:
            yield name, "it has a status, but is not a claim of the ledger"
        elif rows.get(name, REMOVED).status is None:
            yield name, "it is a claim of the ledger, but has no status"
        else:
            try:
                cause = next(stored.causes(snapshot.claims[name]), "")
            except UNREADABLE:
                cause = "its status cannot be read"
            if cause:
                yield name, cause


class _Stored:
    def __init__(
        self, connection: sqlite3.Connection, snapshot: Snapshot, rows: Mapping[str, Row]
    ) -> None:
        self._connection, self._snapshot, self._rows = connection, snapshot, rows
        self._kinds: dict[str, set[str]] = defaultdict(set)
        for row in rows.values():
            try:
                for finding in strict_json(row.findings or "[]"):
                    for name in _concerned(finding):
                        self._kinds[name].add(finding["kind"])
            except UNREADABLE:
                continue  # reported with its own claim

    def causes(self, claim: ClaimView) -> Iterator[str]:
        row, summary = self._rows[claim.id], claim.summarised()
        chosen = strict_json(row.results or "")
        verdicts: dict[str, Verdict | None] = {}
        for reading in claim.readings:
            verdict = None
            if (entry := chosen.pop(reading.name, None)) is not None:
                verdict = self._verdict(entry, reading)
                if verdict is None:
                    yield f"its stored result for '{reading.name}' is not of that statement"
            if not self._may_be_current(reading, entry, verdict):
                yield f"its stored result for '{reading.name}' is not the current one"
            verdicts[reading.name] = verdict
        if chosen or row.verdict != verdicts[PRINTED] or (row.stale and row.verdict):
            yield "its stored verdict is not that of its result"
        if row.label != claim.label:
            yield "its stored label is not that of its record"
        sure = self._spelt_alike(claim)
        if not {n.nature for n in sure} <= {*strict_json(row.notices or "")} <= {*summary.notices}:
            yield "its stored notices are not those on its works"
        disputed = _was_reinstated(claim) or set(sure) != set(claim.notices)
        if row.standing not in {claim.standing, *_disputable_standings(claim, disputed)}:
            yield f"its stored standing is {row.standing}, but the entries give {claim.standing}"
        same_results = all(verdicts[r.name] == r.verdict for r in claim.readings)
        words = (row.status, row.standing, row.proved_by)
        as_today = same_results and words == (claim.status, claim.standing, claim.proved_by)
        if not as_today and not _status_fits(claim, row, verdicts, disputed):
            yield f"its results and events do not bear out its stored status, {row.status}"
        for finding in strict_json(row.findings or ""):
            if not self._has_grounds(finding, claim, verdicts):
                yield f"its stored finding '{finding['kind']}' has no grounds"
        if same_results and row.standing == claim.standing and self._lacks_a_finding(claim):
            yield "a finding on it is missing"

    def _spelt_alike(self, claim: ClaimView) -> list[Notice]:
        """The notices that every release finds. Later ones also see past text after a DOI."""
        names = (claim.id.partition("/")[0], claim.record.source)
        views = (self._snapshot.papers.get(n) or self._snapshot.cited.get(n) for n in names)
        return [n for v in views if v for n in v.notices if n.doi == v.work.doi.lower()]

    def _verdict(self, entry: int, reading: ReadingView) -> Verdict | None:
        row = self._connection.execute(
            "SELECT verdict FROM results WHERE entry = ? AND entry <= ? AND content_hash = ?",
            [entry, self._snapshot.entries, reading.content_hash],
        ).fetchone()
        return Verdict(row[0]) if row else None

    def _may_be_current(self, reading: ReadingView, entry: int, verdict: Verdict | None) -> bool:
        """A decisive result gives way only to a stronger one, or to another checker's word."""
        if verdict == reading.verdict:
            return True
        rivals = [(verdict, entry), (reading.verdict, reading.check.entry if reading.check else 0)]
        stronger, its_entry = max(rivals, key=lambda rival: STRENGTH[rival[0]] if rival[0] else -1)
        if stronger not in DECISIVE:
            return verdict is not None
        overruled = self._connection.execute(
            "SELECT 1 FROM results AS old JOIN results AS new USING (content_hash)"
            " WHERE old.entry = ? AND new.entry > old.entry AND new.entry <= ?"
            " AND new.checker != old.checker AND new.verdict != old.verdict"
            " AND new.cut_short IS NULL"
            " AND replace(new.search, ' ', '') = replace(old.search, ' ', '')",
            [its_entry, self._snapshot.entries],
        )
        return overruled.fetchone() is not None

    def _has_grounds(
        self, finding: Mapping[str, Any], claim: ClaimView, verdicts: Mapping[str, Verdict | None]
    ) -> bool:
        kind, row = FindingKind(finding["kind"]), self._rows[claim.id]
        Severity(finding["severity"])
        concerned = [self._snapshot.claims[name] for name in _concerned(finding)]
        if finding["claim"] != claim.id or finding["reading"] not in verdicts:
            return False
        if finding["known"] and not any(map(_is_reported, concerned)):
            return False
        if kind in _EVIDENCE and verdicts[finding["reading"]] not in _EVIDENCE[kind]:
            return False
        if any(f.kind is kind and set(finding["bases"]) <= set(f.bases) for f in claim.findings):
            return True
        match kind:
            case "reported":
                return row.standing in _DISOWNED
            case "undermined":
                return bool(finding["bases"]) and all(
                    self._could_undermine(base, claim) for base in finding["bases"]
                )
            case "boundary" | "misprint":
                return row.status in (Status.AMENDED, Status.RETRACTED)
        if verdicts[finding["reading"]] is Verdict.PROVED:
            return row.standing != Standing.PROVED
        return kind in _EVIDENCE

    def _could_undermine(self, base: str, claim: ClaimView) -> bool:
        if base == claim.record.source and claim.notices:
            return True
        return self._rows.get(base, REMOVED).status in _FALLEN and any(
            dependent.claim == claim.id for dependent in self._snapshot.impact(base)
        )

    def _lacks_a_finding(self, claim: ClaimView) -> bool:
        """Of those that every release reports, though under which claim and kind may change."""
        stored = self._kinds[claim.id]
        reproved = _was_reinstated(claim) or any(a.kind == EventType.PROVED for a in _acts(claim))
        for finding in claim.findings:
            if finding.claim != claim.id:
                continue
            if finding.kind in _EVIDENCE or finding.kind == "reported":
                if not stored - {"undermined"}:
                    return True
            elif finding.kind == "undermined" and not stored and not reproved:
                bases = {link.base for link in claim.rests_on}.intersection(finding.bases)
                if any(self._rows.get(base, REMOVED).status in _FALLEN for base in bases):
                    return True
        return False


def _concerned(finding: Mapping[str, Any]) -> list[str]:
    """Its claim, and those that were folded into it."""
    lists = (v for key, v in finding.items() if key != "bases" and isinstance(v, list))
    folded = (name for names in lists for name in names if isinstance(name, str) and "/" in name)
    return [finding["claim"], *folded]


def _acts(claim: ClaimView) -> list[Moment]:
    return [moment for moment in claim.timeline if moment.kind != "published"]


def _is_reported(claim: ClaimView) -> bool:
    return bool(_acts(claim)) or any(finding.known for finding in claim.findings)


def _was_reinstated(claim: ClaimView) -> bool:
    natures = (notice.nature for notice in claim.notices)
    kinds = (act.kind for act in _acts(claim))
    return Nature.REINSTATEMENT in natures or EventType.REINSTATED in kinds


def _disputable_standings(claim: ClaimView, disputed: bool) -> set[str]:
    """Those that its record and events name, if it is open to debate which has the last word."""
    dates = sorted(act.date for act in _acts(claim))
    unordered = any(later.startswith(earlier) for earlier, later in combinations(dates, 2))
    if not unordered and not disputed:
        return set()
    aliases = {"gap": Standing.CLAIMED, "notice": Standing.RETRACTED}
    named = {aliases.get(act.kind, act.kind) for act in _acts(claim)}
    return {claim.record.standing, *named}.intersection(Standing)


def _status_fits(
    claim: ClaimView, row: Row, verdicts: Mapping[str, Verdict | None], disputed: bool
) -> bool:
    """`disputed` says that releases differ on whether a retraction is in force."""
    status, verdict = Status(row.status or ""), verdicts[PRINTED]
    if claim.record.draft or status is Status.DRAFT:
        return status is claim.status and row.proved_by is None
    retracted, retracted_today = status is Status.RETRACTED, claim.status is Status.RETRACTED
    if retracted != retracted_today and not disputed:
        return False
    provers = (row.standing == Standing.PROVED, verdict is Verdict.PROVED)
    names = {(1, 0): Prover.LITERATURE, (0, 1): Prover.CHECKER, (1, 1): Prover.BOTH}
    if row.proved_by != (names.get(provers) if status is Status.PROVED else None):
        return False
    false = verdict is Verdict.REFUTED or row.standing == Standing.REFUTED
    match status:
        case Status.RETRACTED:
            return True
        case Status.AMENDED:
            mended = (verdicts[r.name] for r in claim.readings if r.defect)
            return verdict in _FAILING and any(v and v.holds for v in mended)
        case Status.COUNTEREXAMPLE:
            return false
    return not false and any(provers) == (status is Status.PROVED)
