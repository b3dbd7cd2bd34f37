"""The report for programs. `report.schema.json` describes it; keys are only ever added."""

import json
from dataclasses import asdict
from typing import Any

from claimdb.report import counts, wording
from claimdb.report.contents import STATUSES, Contents
from db.snapshot import ClaimView, ReadingView, WorkView
from theorems.records import Formula
from theorems.results import Result
from theorems.tally import category_of

Document = dict[str, Any]


def render(contents: Contents) -> str:
    snapshot = contents.snapshot
    document = {
        "format": 1,
        "caveat": wording.CAVEAT,
        "date": snapshot.time,
        "head": snapshot.head,
        "versions": dict(snapshot.versions),
        "filters": {"paper": contents.paper, "status": contents.status, "as_of": snapshot.as_of},
        "tally": counts.as_json(contents.tally()),
        "papers": [
            _work(view)
            | {"counts": {x.value: contents.counts[name][x] for x in STATUSES}}
            | {"tally": counts.as_json(contents.tally(name)), "assumptions": view.work.assumptions}
            for name, view in contents.papers.items()
        ],
        "cited": [_work(view) for view in snapshot.cited.values()],
        "findings": [_keys(finding, _FINDING) for finding in contents.findings],
        "claims": [_claim(claim) for claim in contents.claims.values()],
        "warnings": contents.warnings,
    }
    return json.dumps(document, indent=2, default=asdict) + "\n"


# The keys are spelt out, so that a change to a record cannot change the format by accident.
_FINDING = "claim kind severity summary known reading defect bases restated_by flaw echoed_by"
_RECORD = "role part_of echoes interprets locator latex departs draft"
_WORK = "id title authors year not_before venue doi note"
_NOTICE = "doi nature date notice_doi source reason"
_MOMENT = "date kind text by note"
_LINK = "claim base relation reading"
_FORMULA = "statement system integers reals series given search"
_RESULT = "method scope unbounded instances sides fails_on cautions reason outline lemmas trust"


def _keys(record: object, names: str) -> Document:
    return {name: getattr(record, name) for name in names.split()}


def _work(view: WorkView) -> Document:
    return _keys(view.work, _WORK) | {"notices": [_keys(x, _NOTICE) for x in view.notices]}


def provenance(claim: ClaimView) -> Document:
    """Where a record comes from, and how it is counted."""
    counted = {"category": category_of(claim.record), "outcome": counts.fate(claim)}
    return _keys(claim.record, _RECORD) | counted


def _claim(claim: ClaimView) -> Document:
    return {
        "claim": claim.id,
        **_keys(claim, "paper label status proved_by standing verdict"),
        "published": claim.record.standing,
        **_keys(claim.record, "summary note source"),
        **provenance(claim),
        "readings": [_reading(claim, reading) for reading in claim.readings],
        "notices": [_keys(notice, _NOTICE) for notice in claim.notices],
        "timeline": [_keys(moment, _MOMENT) for moment in claim.timeline],
        "rests_on": [_keys(link, _LINK) for link in claim.rests_on],
        "supports": [_keys(link, _LINK) for link in claim.supports],
    }


def _reading(claim: ClaimView, reading: ReadingView) -> Document:
    formula = reading.formula
    return {
        "reading": reading.name,
        **_keys(reading, "content_hash defect why unchecked survives stale verdict shows departs"),
        "formula": formula and _formula(formula),
        "result": reading.result and _result(reading.result),
        "checked": reading.check and _keys(reading.check, "entry run time search"),
        "command": wording.command_for(claim, reading),
    }


def _formula(formula: Formula) -> Document:
    document = _keys(formula, _FORMULA) | {"define": dict(formula.define)}
    if own := formula.system_definition:
        document["system_definition"] = asdict(own) | {"define": dict(own.define)}
    return document


def _result(result: Result) -> Document:
    witness = None if result.witness is None else dict(result.witness)
    return _keys(result, _RESULT) | {"witness": witness}
