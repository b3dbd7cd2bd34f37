"""From a claim in the ledger to corrections that are ready to paste."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from claimdb.outcomes import Suggestion, Suggestions
from claimdb.proofs.entries import named_reading, state_of
from claimdb.run import jobs
from claimdb.run.fallbacks import left_at
from claimdb.run.single import run_alone
from claimdb.run.workers import Stopped
from db.reading import read_snapshot
from db.results import Limits, read_formula
from db.snapshot import ClaimView, ReadingView
from theorems.errors import InputError
from theorems.records import Formula
from theorems.results import Result
from theorems.vocabulary import PRINTED, Defect, Verdict

_FAILING = (Verdict.REFUTED, Verdict.ERROR)
_ALWAYS_WRITTEN = ("statement", "given")
_KEYS = (*_ALWAYS_WRITTEN, "system", "integers", "reals", "series", "search")


def failing_reading(connection: Connection, target: str) -> tuple[ClaimView, ReadingView]:
    """The claim that holds the reading's formula, and the reading as it was searched."""
    claim_id, _, name = target.partition("#")
    snapshot = read_snapshot(connection, evidence=(), around=claim_id)
    claim = snapshot.claim(claim_id)
    reading = named_reading(claim, name)
    if not (reading.formula and reading.check and reading.verdict in _FAILING):
        others = " or ".join(
            f"{claim.id}#{x.name}" for x in claim.readings if x.verdict in _FAILING
        )
        advice = f". Another reading is: ask for {others}" if others else ""
        cause = f"the reading '{reading.name}' of {claim.id} is not refuted"
        raise InputError(f"{cause}: {state_of(claim, reading)}{advice}")
    formula = read_formula(connection, reading.check.entry)
    assert formula
    searched = replace(reading.formula, search=formula.search, define=formula.define)
    seen = {claim.id}
    while (base := snapshot.find(next(iter(claim.record.restates), ""))) and base.id not in seen:
        if base.record.readings != claim.record.readings:
            break
        seen.add((claim := base).id)
    return claim, replace(reading, formula=searched)


def suggestions_for(claim: ClaimView, reading: ReadingView, limits: Limits) -> Suggestions:
    def salvage(path: Path, stopped: Stopped) -> jobs.Corrections:
        return left_at(path) or [], stopped.reason

    assert reading.formula and reading.result
    job = partial(jobs.correct, reading.formula, reading.result, limits)
    found, cut_short = run_alone(job, limits, salvage)
    taken = {x.name.lower() for x in claim.readings}
    names = (name for number in count(1) if (name := f"suggested-{number}") not in taken)
    printed = claim.readings[0].formula
    suggestions = (_suggestion(x, next(names), reading, printed) for x in found)
    return Suggestions(claim.id, reading.name, tuple(suggestions), cut_short)


def _suggestion(
    found: dict[str, Any], name: str, changed: ReadingView, printed: Formula | None
) -> Suggestion:
    """It departs from the printed reading at least as far as the one that it changes."""
    change = found["change"]
    defect = max(Defect(found["defect"]), changed.defect or Defect.BOUNDARY, key=[*Defect].index)
    formula = Formula.from_json(found["formula"])
    origin = "" if changed.name == PRINTED else f" to the reading '{changed.name}'"
    why = f"Found by a search of small changes{origin}: {change}."
    keys: dict[str, Any] = {"name": name, "defect": defect, "why": why}
    keys |= {"departs": changed.departs} if changed.departs else {}
    lines = (f"{key} = {_toml(x)}" for key, x in (*keys.items(), *_own_keys(formula, printed)))
    toml = "\n".join(["[[claim.reading]]", *lines, ""])
    return Suggestion(change, defect, formula, Result.from_json(found["result"]), toml)


def _own_keys(formula: Formula, printed: Formula | None) -> Iterator[tuple[str, Any]]:
    """A reading takes the rest from the printed one."""
    for key in _KEYS:
        value = getattr(formula, key)
        if key in _ALWAYS_WRITTEN or not printed or value != getattr(printed, key):
            yield key, value if value is not None else ""


def _toml(value: str | tuple[str, ...]) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_toml, value))}]"
    # What a terminal would not show is escaped here, in a way that TOML reads back.
    text = json.dumps(" ".join(value.split()), ensure_ascii=False)
    return "".join(x if x.isprintable() else f"\\U{ord(x):08x}" for x in text)
