"""The report for a spreadsheet: one row for each reading."""

import csv
import io
import re

from claimdb.report import counts, wording
from claimdb.report.contents import Contents
from claimdb.report.entries import evidence_for
from claimdb.report.values import short_set, sides_text
from db.snapshot import ClaimView, ReadingView
from theorems.tally import category_of

_COLUMNS = (
    *("claim", "paper", "label", "summary", "status", "proved_by", "standing", "reading"),
    *("verdict", "defect", "finding", "severity", "known", "statement", "given", "system"),
    *("method", "scope", "instances", "witness", "sides", "fails_on", "reason", "why", "note"),
    *("title", "authors", "notices", "as_of", "date", "versions", "head", "cautions"),
    *("caveat", "category", "part_of", "outcome", "flaw", "finding_on"),
    *("locator", "latex", "departs", "assumptions", "trust", "series"),
)
_LONGEST_CELL = 32_000
_FORMULA = re.compile(r"\s*[-=+@'＝＋－＠]")
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_NUMBER_OR_DATE = re.compile(
    rf"(?=.*\d)(?:[\d\s.,:/()%$e+-]|(?:{_MONTH})[a-z]{{0,6}})+|true|false", re.IGNORECASE
)


def render(contents: Contents) -> str:
    output = io.StringIO()
    output.write("\ufeff")  # without it, Excel does not read the file as UTF-8
    writer = csv.DictWriter(output, _COLUMNS, quoting=csv.QUOTE_ALL)
    writer.writeheader()
    for claim in contents.claims.values():
        for reading in claim.readings:
            row = _row(contents, claim, reading)
            writer.writerow({key: _cell(value) for key, value in row.items()})
    return output.getvalue()


def _cell(value: str | int | None) -> str | int | None:
    """An apostrophe keeps a spreadsheet from running text, or from reading 1/2 as a date."""
    if not isinstance(value, str):
        return value
    text = wording.one_line(value)
    text = f"{text[:_LONGEST_CELL]}…" if len(text) > _LONGEST_CELL else text
    converts = len(text) <= 64 and _NUMBER_OR_DATE.fullmatch(text)
    return f"'{text}" if converts or _FORMULA.match(text) else text


def _row(contents: Contents, claim: ClaimView, reading: ReadingView) -> dict[str, str | int | None]:
    snapshot, work = contents.snapshot, contents.papers[claim.paper].work
    row: dict[str, str | int | None] = {
        "claim": claim.id,
        "paper": claim.paper,
        "label": claim.label,
        "summary": claim.record.summary,
        "status": claim.status,
        "proved_by": claim.proved_by,
        "standing": claim.standing,
        "reading": reading.name,
        "verdict": wording.verdict_of(reading),
        "defect": reading.defect,
        "why": reading.why,
        "note": claim.record.note,
        "title": work.title,
        "authors": "; ".join(work.authors),
        "notices": " ".join(map(wording.notice_text, claim.notices)),
        "as_of": snapshot.as_of,
        "date": wording.date_of(snapshot),
        "versions": wording.versions_of(snapshot),
        "head": snapshot.head,
        "caveat": wording.CAVEAT,
        "category": category_of(claim.record),
        "part_of": claim.record.part_of,
        "outcome": counts.fate(claim),
        "flaw": counts.flaw(claim),
        "locator": claim.record.locator,
        "latex": claim.record.latex,
        "departs": wording.departures(claim, reading),
        "assumptions": wording.joined(work.assumptions),
    }
    if findings := [x for x in claim.findings if evidence_for(x, claim) is reading]:
        row["finding"] = "; ".join(finding.summary for finding in findings)
        row["finding_on"] = "; ".join(dict.fromkeys(finding.claim for finding in findings))
        row["severity"] = findings[0].severity
        row["known"] = "yes" if findings[0].known else "no"
    if formula := reading.formula:
        row["statement"], row["system"] = formula.statement, formula.system
        if formula.system_definition:
            row["system"] = f"{formula.system}: {wording.system_meaning(formula)}"
        row["given"], row["series"] = "; ".join(formula.given), ", ".join(formula.series)
    if result := reading.result:
        row |= {"method": result.method, "scope": result.scope, "reason": result.reason}
        row["instances"], row["trust"] = result.instances, result.trust
        row["witness"] = ", ".join(f"{x} = {value}" for x, value in (result.witness or {}).items())
        row["cautions"] = "; ".join(result.cautions)
        row["fails_on"] = short_set(result.fails_on)
        if result.sides:
            row["sides"] = f"{result.sides.comparison}: {sides_text(result.sides)}"
    return row
