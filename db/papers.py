"""Versions of papers and claims."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from dataclasses import replace
from functools import cache

from db.chain import Draft, read_head
from db.encoding import PaperRecord, claim_from_json, paper_from_json, to_json
from db.events import read_events, read_notices, read_undoings
from theorems.holdings import Holdings
from theorems.records import Claim, Paper
from theorems.renames import Formerly, Renames
from theorems.standing import date_of


def _is_latest(kind: str) -> str:
    latest = f"SELECT max(entry) FROM {kind}_versions WHERE +entry <= ? GROUP BY {kind}"
    return f"entry IN ({latest}) AND record IS NOT NULL"


def _latest(connection: sqlite3.Connection, kind: str, upto: int) -> dict[str, str]:
    query = f"SELECT {kind}, record FROM {kind}_versions WHERE {_is_latest(kind)}"
    return dict(connection.execute(query, [upto]).fetchall())


def read_papers(connection: sqlite3.Connection, upto: int) -> dict[str, PaperRecord]:
    """Oldest first; those without a date come last."""
    records = map(paper_from_json, _latest(connection, "paper", upto).values())
    papers = (paper for paper in records if not paper.removed)
    in_order = sorted(papers, key=lambda paper: (date_of(paper.work) or "~", paper.work.id))
    return {paper.work.id: paper for paper in in_order}


def read_removed(connection: sqlite3.Connection, upto: int) -> dict[str, PaperRecord]:
    """The papers that were taken out or renamed, as they last were."""
    records = map(paper_from_json, _latest(connection, "paper", upto).values())
    return {paper.work.id: paper for paper in records if paper.removed}


def read_renames(
    connection: sqlite3.Connection, papers: Mapping[str, PaperRecord], upto: int
) -> Renames:
    def formerly(kind: str, path: str) -> Formerly:
        rows = connection.execute(
            f"SELECT {kind}, json_extract(record, ?2) FROM {kind}_versions AS own"
            " WHERE entry <= ?1 AND instr(record, '\"formerly\":') AND NOT EXISTS ("
            f"SELECT 1 FROM {kind}_versions WHERE {kind} = own.{kind}"
            " AND entry > own.entry AND entry <= ?1 AND record IS NOT NULL) ORDER BY entry",
            [upto, path],
        )
        return {name: tuple(json.loads(olds)) for name, olds in rows}

    in_use = {name: paper.claims for name, paper in papers.items()}
    return Renames(in_use, formerly("paper", "$.work.formerly"), formerly("claim", "$.formerly"))


def read_holdings(connection: sqlite3.Connection, upto: int) -> Holdings:
    records = read_papers(connection, upto)
    claims = read_claims(connection, records.values(), upto)
    undone = read_undoings(connection, upto)
    return Holdings(
        {
            name: Paper(r.work, tuple(claims[claim] for claim in r.claims), r.events, r.cited)
            for name, r in records.items()
        },
        read_renames(connection, records, upto),
        tuple(x for entry, x in read_events(connection, upto).items() if entry not in undone),
        tuple(x for entry, x in read_notices(connection, upto).items() if entry not in undone),
    )


def read_claims(
    connection: sqlite3.Connection,
    papers: Iterable[PaperRecord],
    upto: int,
    around: str | Collection[str] | None = None,
    renames: Renames | None = None,
    linked: bool = True,
) -> dict[str, Claim]:
    """As their files have them, unless `renames` is to be followed.

    `around` keeps just the claims that links join to that one, or those, if the ledger has them.
    Without `linked`, it keeps those alone.
    """
    renames = renames or Renames()
    centres = set(map(renames.current_id, [around] if isinstance(around, str) else around or ()))
    names = [claim for paper in papers for claim in paper.claims]
    if centres and centres.issubset(names):
        joined = _joined(connection, centres, set(names), upto, renames) if linked else centres
        names = [name for name in names if name in joined]
    rows = connection.execute(
        "SELECT value, (SELECT record FROM claim_versions WHERE claim = value AND entry <= ?"
        " ORDER BY entry DESC LIMIT 1) FROM json_each(?)",
        [upto, to_json(names)],
    )
    return {name: renames.claim(claim_from_json(record)) for name, record in rows.fetchall()}


def _joined(
    connection: sqlite3.Connection, claims: set[str], held: set[str], upto: int, renames: Renames
) -> set[str]:
    (links,) = connection.execute(
        "SELECT json_group_array(json_extract(record, '$.id', '$.uses', '$.restates', '$.echoes',"
        f" '$.part_of')) FROM claim_versions WHERE {_is_latest('claim')}",
        [upto],
    ).fetchone()
    neighbours = defaultdict(list)
    base_of = cache(lambda target: renames.current_id(target.partition("#")[0]))
    for name, uses, restates, echoes, whole in json.loads(links):
        targets = (base_of(target) for target in (*uses, *restates, echoes) if target)
        # Two claims that name the same missing one do not bear on each other.
        bases = [base for base in targets if base in held]
        for base in [*bases, f"{name.partition('/')[0]} {whole}"] if whole else bases:
            neighbours[name].append(base)
            neighbours[base].append(name)
    joined, pending = set(), list(claims)
    while pending:
        joined.add(name := pending.pop())
        pending += neighbours.pop(name, ())
    return joined


def read_claim_versions(
    connection: sqlite3.Connection, claim: str, upto: int
) -> list[tuple[int, str, Claim | None]]:
    """Entry, time and record of each version. None stands for a removal."""
    rows = connection.execute(
        "SELECT entry, time, record FROM claim_versions JOIN entries ON id = entry"
        " WHERE claim = ? AND entry <= ? ORDER BY entry",
        [claim, upto],
    ).fetchall()
    return [(entry, time, record and claim_from_json(record)) for entry, time, record in rows]


def removal(connection: sqlite3.Connection, names: Collection[str]) -> list[Draft]:
    """The entries that take out those of these papers that the ledger holds."""
    papers = read_papers(connection, read_head(connection).entry) if names else {}
    drafts = []
    for name in (name for name in names if name in papers):
        record = to_json(replace(papers[name], claims=(), removed=True))
        drafts.append(Draft("paper", {"paper": name, "record": record}))
        drafts += map(_departure, papers[name].claims)
    return drafts


def _departure(claim: str) -> Draft:
    return Draft("claim", {"claim": claim, "record": None})


def changed_versions(
    connection: sqlite3.Connection, papers: Collection[Paper], bundled: Container[str]
) -> list[Draft]:
    """The entries that make the ledger say what these papers say. What leaves comes first."""
    upto = read_head(connection).entry
    stored_papers = _latest(connection, "paper", upto)
    stored_claims = _latest(connection, "claim", upto)
    leaving = removal(connection, [old for paper in papers for old in paper.work.formerly])
    drafts = []
    for paper in papers:
        name = paper.work.id
        records = {claim.id: to_json(claim) for claim in paper.claims}
        record = to_json(
            PaperRecord(paper.work, tuple(records), paper.events, paper.cited, name in bundled)
        )
        if record != stored_papers.get(name):
            drafts.append(Draft("paper", {"paper": name, "record": record}))
            had = paper_from_json(stored_papers[name]).claims if name in stored_papers else ()
            leaving += (_departure(claim) for claim in had if claim not in records)
        drafts += [
            Draft("claim", {"claim": claim, "record": text})
            for claim, text in records.items()
            if text != stored_claims.get(claim)
        ]
    return leaving + drafts
