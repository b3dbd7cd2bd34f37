"""Ten times the corpus, and a ledger of 100,000 results.

The copies are the bundled papers under new ids, each on a small domain of its own. Their checks
are cheap and none is reused, so the growth measured is that of loading, storing and reporting.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from itertools import count, islice
from pathlib import Path
from typing import Any

from benchmarks.timing import Row, best_of, claimdb
from claimdb.versions import versions
from db.chain import Draft
from db.connection import open_ledger
from db.journal import Journal
from db.reading import read_snapshot
from db.results import Limits, Question, new_result
from db.snapshot import Snapshot
from theorems.bundle import bundled_paths
from theorems.loader import load_papers
from theorems.records import Claim, Paper, Reading

COPIES = 10
RESULTS = 100_000
CLAIM = "c0-chang1999/thm-2.6"


def _table(header: str, keys: Mapping[str, Any]) -> str:
    lines = (f"{json.dumps(key)} = {json.dumps(value)}" for key, value in keys.items() if value)
    return "\n".join([header, *lines, ""])


def _formula_keys(reading: Reading, copy: int) -> dict[str, Any]:
    if not (formula := reading.formula):
        return {"unchecked": f"{reading.unchecked} ({copy})"}
    small = [f"0 <= {name} <= {6 if name == 'n' else 2}" for name in formula.integers]
    keys = asdict(replace(formula, given=(f"{copy} >= 0", *small, *formula.given)))
    return keys | {"define": None}


def _copy_of(paper: Paper, claims: Mapping[str, Claim], copy: int) -> str:
    def renamed(names: tuple[str, ...]) -> list[str]:
        return [f"c{copy}-{name}" for name in names]

    tables, define = [], {}
    for claim in paper.claims:
        keys = asdict(claim) | {"id": claim.id.partition("/")[2], "readings": None, "source": None}
        keys |= {"uses": renamed(claim.uses), "restates": renamed(claim.restates)}
        keys["echoes"] = claim.echoes and f"c{copy}-{claim.echoes}"
        if claim.restates and claims[claim.restates[0]].readings == claim.readings:
            tables.append(_table("[[claim]]", keys))
            continue
        printed, *others = claim.readings
        tables.append(_table("[[claim]]", keys | _formula_keys(printed, copy)))
        for reading in others:
            keys = {"name": reading.name, "defect": reading.defect, "why": reading.why}
            tables.append(_table("[[claim.reading]]", keys | _formula_keys(reading, copy)))
        define.update(pair for r in claim.readings if r.formula for pair in r.formula.define)
    for event in paper.events:
        keys = asdict(event) | {"claim": f"c{copy}-{event.claim}", "by": None}
        tables.append(_table("[[event]]", keys))
    work = {"id": f"c{copy}-{paper.work.id}", "year": paper.work.year}
    return "\n".join([_table("[paper]", work), _table("[define]", define), *tables])


def _write_copies(folder: Path, copies: int) -> list[Path]:
    papers = load_papers(bundled_paths())
    claims = {claim.id: claim for paper in papers for claim in paper.claims}
    folder.mkdir()
    for copy in range(copies):
        for paper in papers:
            path = folder / f"c{copy}-{paper.work.id}.toml"
            path.write_text(_copy_of(paper, claims, copy), encoding="utf-8")
    return sorted(folder.glob("*.toml"))


def _rechecks(snapshot: Snapshot) -> Iterator[Draft]:
    """The results that one run after another would store, each with a new checker."""
    for release in count():
        for claim in snapshot.claims.values():
            for r in claim.readings:
                assert r.result
                question = Question(claim.id, r.name, r.content_hash, r.formula, (), str(release))
                yield new_result(question, r.result, Limits(), None)


def _fill(ledger: Path) -> None:
    with open_ledger(ledger) as connection:
        journal = Journal(connection, "check", versions())
        drafts = islice(_rechecks(read_snapshot(connection, evidence=())), RESULTS)
        while batch := list(islice(drafts, 5000)):
            journal.append(batch)
        journal.settle()


def run(folder: Path) -> Iterator[Row]:
    folders = {copies: folder / f"times-{copies}" for copies in (1, COPIES)}
    one, many = (
        claimdb("audit", *_write_copies(place, copies), "--timeout", "1", folder=place)
        for copies, place in folders.items()
    )
    time, memory = many.seconds / one.seconds, many.megabytes / one.megabytes
    yield Row(
        f"{COPIES} times the corpus on small domains, cold, with the report",
        f"{time:.1f} times the time ({many.seconds:.0f} s), {memory:.1f} times the memory",
        f"{COPIES} times",
        max(time, memory) <= COPIES,
    )
    for copies, place in folders.items():
        _fill(place / "claimdb.sqlite")
        times = {
            command: best_of(5, command, *([] if command == "list" else [CLAIM]), folder=place)
            for command in ("list", "show", "history", "impact")
        }
        corpus = f"{copies} times the corpus" if copies > 1 else "the corpus"
        yield Row(
            f"look-ups among {RESULTS:,} results, of {corpus}",
            ", ".join(f"`{command}` {taken:.2f} s" for command, taken in times.items()),
            "1 s",
            max(times.values()) < 1,
        )
