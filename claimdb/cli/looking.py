"""`list` and `show`."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any

import typer

from claimdb import arguments
from claimdb.cli import describe
from claimdb.cli.describe import Row
from claimdb.cli.documents import claim_in_full, claim_summary
from claimdb.cli.options import AsOf, ClaimId, Db, Json, PaperFilter, StatusFilter, VerdictFilter
from claimdb.cli.terminal import print_json, safe, say, table
from claimdb.ledger import Ledger
from claimdb.report.entries import UNREPORTED, entry_of
from claimdb.report.wording import (
    count,
    milder_status,
    proof_command,
    system_meaning,
    trust_limit,
    trust_text,
)
from db.connection import open_ledger
from db.reading import read_listed
from db.snapshot import ClaimSummary, ClaimView, ReadingView, Snapshot
from theorems.errors import InputError
from theorems.vocabulary import Role, Status


def list_claims(
    status: StatusFilter = None,
    verdict: VerdictFilter = None,
    paper: PaperFilter = None,
    as_of: AsOf = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """List claims with their status, standing and verdict."""
    ledger = Ledger(db)
    claims = ledger.claims(paper=paper, status=status, verdict=verdict, as_of=as_of)
    if as_json:
        print_json({"claims": [claim_summary(claim) for claim in claims]})
        return
    accused = [c.id for c in claims if c.status in (Status.COUNTEREXAMPLE, Status.RETRACTED)]
    with open_ledger(ledger.path) as connection:
        views = read_listed(connection, arguments.date(as_of), accused) if accused else {}
    rows = [
        (c.id, c.status, c.standing, describe.verdict(c), _flagged_label(c, views.get(c.id)))
        for c in claims
    ]
    table([("claim", "status", "standing", "verdict", "label"), *rows] if rows else [])
    say(count(len(claims), "claim"))


def _flagged_label(claim: ClaimSummary, view: ClaimView | None) -> str:
    natures = ", ".join(claim.notices)
    flags = filter(None, (view and milder_status(view), natures and f"notice: {natures}"))
    return " ".join([claim.label, *(f"[{flag}]" for flag in flags)]).lstrip()


def show(
    claim_id: ClaimId,
    as_of: AsOf = None,
    smt: Annotated[
        bool, typer.Option("--smt", help="Print the SMT-LIB queries of its proofs instead.")
    ] = False,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Show one claim: its readings, witnesses and proofs."""
    ledger = Ledger(db)
    snapshot = ledger.snapshot(as_of, evidence=[claim_id], around=claim_id)
    claim = snapshot.claims.get(claim_id) or ledger.claim(claim_id, as_of=as_of)
    if smt:
        _print_queries(claim, as_json)
        return
    if as_json:
        print_json(claim_in_full(claim, snapshot.papers[claim.paper].work.assumptions))
    else:
        say(describe.title(claim), bold=True)
        table([row for row in _claim_rows(claim, snapshot) if row[1]], 2)
        for reading in claim.readings:
            say()
            say(f"Reading '{reading.name}': {describe.verdict(reading)}", bold=True)
            table([(f"{name:9}", text) for name, text in _reading_rows(claim, reading) if text], 2)
        say()
        say("Timeline", bold=True)
        describe.print_timeline(claim.timeline)


def _listing(name: str, lines: Iterable[str]) -> Iterator[Row]:
    return (("" if number else name, line) for number, line in enumerate(lines))


def _claim_rows(claim: ClaimView, snapshot: Snapshot) -> Iterator[Row]:
    yield "summary", claim.record.summary
    yield "status", describe.status(claim)
    published = claim.record.standing
    since = "" if claim.standing is published else f" (published as {published})"
    yield "standing", f"{claim.standing}{since}"
    for finding in claim.findings:
        entry = entry_of(finding, claim, snapshot.claims)
        known = "known to the literature" if finding.known else UNREPORTED.lower()
        yield "finding", f"{describe.finding_text(entry)}; {finding.severity}, {known}"
        yield from (("", f"- {line}") for line in describe.lines_beneath(entry))
    yield "locator", claim.record.locator
    yield "latex", claim.record.latex
    yield from _listing("departs", claim.record.departs)
    yield "interprets", ", ".join(claim.record.interprets)
    yield from _listing("assumptions", snapshot.papers[claim.paper].work.assumptions)
    yield "role", "" if claim.record.role is Role.RESULT else claim.record.role
    yield "part of", claim.record.part_of
    for notice in claim.notices:
        yield "notice", f"{notice.nature} on {notice.doi} {notice.date}"
    yield "source", claim.record.source
    yield "formerly", ", ".join(claim.record.formerly)
    yield "note", claim.record.note
    yield "uses", ", ".join(claim.record.uses)
    yield "restates", ", ".join(claim.record.restates)
    yield "echoes", claim.record.echoes
    yield "supports", ", ".join(link.claim for link in claim.supports)


def _reading_rows(claim: ClaimView, reading: ReadingView) -> Iterator[Row]:
    if reading.survives:
        yield "retracted", "no: this is the part that survives"
    elif reading is claim.readings[0] and any(other.survives for other in claim.readings):
        yield "retracted", "yes: withdrawn in this form"
    yield "mends", reading.defect or ""
    yield "shows", reading.shows or ""
    yield "why", reading.why
    yield from _listing("departs", reading.departs)
    if formula := reading.formula:
        meaning = f", {system_meaning(formula)}" if formula.system_definition else ""
        yield "system", (formula.system or "") + meaning
        yield "integers", ", ".join(formula.integers)
        yield "reals", ", ".join(formula.reals)
        yield "series", ", ".join(formula.series)
        yield "given", "; ".join(formula.given)
        yield "statement", formula.statement
        yield from (("where", f"{head} = {body}") for head, body in formula.define)
    if not (reading.result and reading.check):
        cause = "it or a lemma was edited since its last check; " if reading.stale else ""
        yield "result", f"{cause}run `claimdb check {claim.id}`"
        return
    result, check = reading.result, reading.check
    yield from describe.result_rows(reading, result)
    yield "method", result.method
    yield from _listing("proof", result.outline)
    yield "in full", proof_command(claim.id, reading.name) if result.certificate else ""
    yield "trust", trust_text(result.trust) + trust_limit(result) if result.trust else ""
    yield "lemmas", ", ".join(f"{lemma.claim} ({lemma.reading})" for lemma in result.lemmas)
    versions = ", ".join(f"{name} {version}" for name, version in check.versions.items())
    yield "checked", f"{check.time[:10]}, run {check.run}, entry {check.entry}; {versions}"


def _queries(certificate: Any) -> Iterator[str]:
    """A certificate may be made of others, one for each case."""
    if isinstance(certificate, Mapping):
        for key, value in certificate.items():
            yield from value if key == "queries" else _queries(value)
    elif isinstance(certificate, list):
        for part in certificate:
            yield from _queries(part)


def _print_queries(claim: ClaimView, as_json: bool) -> None:
    queries = [
        {"reading": reading.name, "smt": query}
        for reading in claim.readings
        for query in _queries(reading.result and reading.result.certificate)
    ]
    if not queries:
        raise InputError(f"no current proof of {claim.id} rests on an SMT-LIB query")
    if as_json:
        print_json({"claim": claim.id, "queries": queries})
        return
    for number, query in enumerate(queries, 1):
        say(f"; {claim.id} ({query['reading']}): query {number} of {len(queries)}")
        typer.echo("\n".join([*map(safe, query["smt"].splitlines()), "(reset)"]))
