"""The shapes that `--json` prints. Keys may be added, never changed or dropped."""

from typing import Any

from claimdb.outcomes import Decision, Run, Suggestions
from claimdb.report import counts
from claimdb.report.formats.json import provenance
from db.snapshot import ClaimSummary, ClaimView, ReadingView
from theorems.results import Result
from theorems.vocabulary import PRINTED

Document = dict[str, Any]

_RESULT_KEYS = (
    *("verdict", "method", "scope", "unbounded", "instances", "witness", "seconds"),
    *("sides", "fails_on", "reason", "outline", "lemmas", "cautions", "trust"),
)


def _result(result: Result | None) -> Document:
    return {key: result and getattr(result, key) for key in _RESULT_KEYS}


def claim_summary(claim: ClaimSummary) -> Document:
    return {
        "claim": claim.id,
        "label": claim.label,
        "status": claim.status,
        "standing": claim.standing,
        "verdict": claim.verdict,
        "proved_by": claim.proved_by,
        "stale": claim.stale,
        "notices": claim.notices,
    }


def _reading(reading: ReadingView) -> Document:
    return {
        "reading": reading.name,
        "formula": reading.formula,
        "content_hash": reading.content_hash,
        "unchecked": reading.unchecked,
        "defect": reading.defect,
        "why": reading.why,
        "shows": reading.shows,
        "departs": reading.departs,
        "survives": reading.survives,
        "stale": reading.stale,
        **_result(reading.result),
        "certificate": reading.result and reading.result.certificate,
        "check": reading.check,
    }


def claim_in_full(claim: ClaimView, assumptions: tuple[str, ...]) -> Document:
    return claim_summary(claim.summarised()) | {
        "published": claim.record.standing,
        "summary": claim.record.summary,
        "note": claim.record.note,
        "source": claim.record.source,
        "formerly": claim.record.formerly,
        **provenance(claim),
        "assumptions": assumptions,
        "readings": [_reading(reading) for reading in claim.readings],
        "findings": claim.findings,
        "timeline": claim.timeline,
        "rests_on": claim.rests_on,
        "supports": claim.supports,
    }


def run_document(run: Run) -> Document:
    current = {(c.id, r.name): r.verdict for c in run.claims for r in c.readings}
    results = [
        {
            "claim": outcome.claim,
            "reading": outcome.reading,
            **_result(outcome.result),
            "cached": outcome.cached,
            "current_verdict": current.get((outcome.claim, outcome.reading)),
        }
        for outcome in run.outcomes
    ]
    return {
        "results": results,
        "claims": [claim_summary(claim.summarised()) for claim in run.claims],
        "tally": counts.as_json(counts.wholes(run.snapshot).tally(c.record for c in run.claims)),
        "findings": run.findings,
        "warnings": run.warnings,
        "run": run.number,
        "head": run.head,
        "report": run.report and str(run.report),
    }


def decision_document(decision: Decision) -> Document:
    of_no_ledger = {"cached": False, "current_verdict": decision.verdict}
    return {
        "results": [{"claim": None, "reading": PRINTED, **_result(decision), **of_no_ledger}],
        "formula": decision.formula,
        "undeclared": decision.undeclared,
    }


def suggestions_document(found: Suggestions) -> Document:
    listed = [
        {"change": x.change, "defect": x.defect, "toml": x.toml}
        | {"statement": x.formula.statement, "given": x.formula.given, **_result(x.result)}
        for x in found.suggestions
    ]
    return vars(found) | {"suggestions": listed}
