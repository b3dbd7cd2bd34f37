"""A copy of what the rules derive, appended when it changes.

It feeds the SQL views, and spares look-ups a pass over every result ever stored. Each write
brings it up to date in the same transaction, except that a run's results are settled at its end.
"""

import json
import sqlite3
from collections.abc import Iterable
from typing import Any, NamedTuple

from db.chain import Draft
from db.encoding import to_json
from db.rules import by_todays_rules
from db.snapshot import ClaimSummary, ClaimView, Snapshot
from theorems.findings import Finding, FindingKind, Severity
from theorems.flaws import Flaw
from theorems.records import with_tuples
from theorems.standing import Nature
from theorems.status import Prover
from theorems.vocabulary import Defect, Standing, Status, Verdict


class Row(NamedTuple):
    status: str | None = None
    verdict: str | None = None
    standing: str | None = None
    proved_by: str | None = None
    label: str | None = None
    stale: int | None = None
    notices: str | None = None
    results: str | None = None
    findings: str | None = None


REMOVED = Row()
_SUMMARY = ("label", "status", "standing", "verdict", "proved_by", "stale", "notices")
_LATEST = "SELECT max(entry) FROM statuses WHERE +entry <= ? GROUP BY claim"
_LATEST_OF_THOSE_NAMED = (
    "SELECT (SELECT max(entry) FROM statuses WHERE claim = named.value AND entry <= ?)"
    " FROM json_each(?) AS named"
)


def _row(claim: ClaimView) -> Row:
    summary = claim.summarised()
    words = (claim.status, claim.verdict, claim.standing, claim.proved_by)
    own = [finding for finding in claim.findings if finding.claim == claim.id]
    results = {reading.name: reading.check.entry for reading in claim.readings if reading.check}
    texts = map(to_json, (summary.notices, results, own))
    values = (word and word.value for word in words)
    return Row._make((*values, claim.label, int(summary.stale), *texts))


def derived_rows(snapshot: Snapshot) -> dict[str, Row]:
    return {name: _row(claim) for name, claim in snapshot.claims.items()}


def stored_rows(
    connection: sqlite3.Connection, after: int, upto: int
) -> list[tuple[int, str, Row]]:
    """The entry, claim and row of each status in a stretch of the chain."""
    rows = connection.execute(
        f"SELECT entry, claim, {', '.join(Row._fields)} FROM statuses"
        " WHERE entry > ? AND entry <= ? ORDER BY entry",
        [after, upto],
    )
    return [(entry, claim, Row._make(row)) for entry, claim, *row in rows]


def settled_summaries(
    connection: sqlite3.Connection, claims: Iterable[str], upto: int
) -> dict[str, ClaimSummary]:
    rows = connection.execute(
        f"SELECT claim, {', '.join(_SUMMARY)} FROM statuses"
        f" WHERE entry IN ({_LATEST_OF_THOSE_NAMED}) AND status IS NOT NULL",
        [upto, to_json(list(claims))],
    ).fetchall()
    return {
        claim: ClaimSummary(
            claim,
            label,
            Status(status),
            Standing(standing),
            verdict and Verdict(verdict),
            prover and Prover(prover),
            bool(stale),
            tuple(map(Nature, json.loads(notices))),
        )
        for claim, label, status, standing, verdict, prover, stale, notices in rows
    }


def settled_findings(connection: sqlite3.Connection, upto: int) -> list[Finding]:
    query = f"SELECT findings FROM statuses WHERE entry IN ({_LATEST}) AND findings != '[]'"
    rows = connection.execute(query, [upto]).fetchall()
    return [_finding(data) for (text,) in rows for data in json.loads(text)]


def _finding(data: dict[str, Any]) -> Finding:
    words = {"kind": FindingKind, "severity": Severity, "defect": Defect, "flaw": Flaw}
    typed: dict[str, Any] = {name: word(data[name]) for name, word in words.items() if data[name]}
    return Finding(**with_tuples(data) | typed)


def is_settled(connection: sqlite3.Connection, upto: int) -> bool:
    """False while a run is under way, and after one was killed."""
    query = "SELECT 1 FROM results WHERE entry = ?"
    return connection.execute(query, [upto]).fetchone() is None


def is_up_to_date(connection: sqlite3.Connection, upto: int) -> bool:
    """Whether the copy is what today's rules derive, so that a look-up may take it."""
    return is_settled(connection, upto) and by_todays_rules(connection, upto)


def settled_entries(
    connection: sqlite3.Connection, claims: Iterable[str], upto: int
) -> dict[tuple[str, str], int]:
    """The entry of the current result, by claim and reading, as last settled."""
    rows = connection.execute(
        "SELECT claim, key, value FROM statuses, json_each(statuses.results)"
        f" WHERE statuses.entry IN ({_LATEST_OF_THOSE_NAMED})",
        [upto, to_json(list(claims))],
    )
    return {(claim, reading): entry for claim, reading, entry in rows}


def changed_statuses(connection: sqlite3.Connection, snapshot: Snapshot) -> list[Draft]:
    rows = connection.execute(
        f"SELECT claim, {', '.join(Row._fields)} FROM statuses WHERE entry IN ({_LATEST})",
        [snapshot.entries],
    )
    stored = {row[0]: row[1:] for row in rows}
    wanted = dict.fromkeys(stored, REMOVED) | derived_rows(snapshot)
    drafts = [
        Draft("status", {"claim": claim, **row._asdict()})
        for claim, row in wanted.items()
        if row != stored.get(claim)
    ]
    return drafts or ([] if is_settled(connection, snapshot.entries) else [Draft("checkpoint", {})])
