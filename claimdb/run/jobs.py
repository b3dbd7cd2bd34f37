"""What a worker does: the only place where claimdb calls the checker."""

import json
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any

import checker.check
import checker.replay
from checker.kernel.effort import spending
from checker.kernel.proofs import Theorem
from checker.lemma import Lemma
from checker.scope import proof_scope
from claimdb.report.notes import as_exhibits, stored_note
from claimdb.run.fallbacks import leave
from db.encoding import to_json
from db.results import Limits
from theorems.notes import NoteLine
from theorems.records import Formula
from theorems.results import LemmaRef, Result
from theorems.statement import Statement, compile_formula
from theorems.vocabulary import Defect, Verdict

Offered = Sequence[tuple[LemmaRef, Formula]]
Examined = tuple[Result, list[NoteLine]]
Corrections = tuple[list[dict[str, Any]], str]
"""Each in JSON, and the limit that ended the search, if one did."""


def _lemmas(offered: Offered) -> list[Lemma]:
    return [Lemma(ref, partial(compile_formula, formula)) for ref, formula in offered]


def note_on(statement: Statement, checked: Theorem, full: bool = False) -> list[NoteLine]:
    import checker.notes  # slow to load, and a lone formula gets no note

    return checker.notes.note_on(statement, checked, full)


def check(
    formula: Formula, offered: Offered, limits: Limits, fallback: Path, noted: bool = True
) -> Result:
    start = time.monotonic()
    statement, keep = compile_formula(formula), partial(leave, fallback)
    accepted: list[Theorem] = []
    with spending(limits.effort):
        result = checker.check.check(
            statement, _lemmas(offered), limits.timeout, keep=keep, on_proof=accepted.append
        )
        if result.certificate and noted:
            keep(result)  # a limit that is met now costs only the note
            with suppress(Exception):
                note = note_on(statement, accepted[-1])
                result = replace(result, exhibits=as_exhibits(statement.content_hash, result, note))
    result = replace(result, seconds=math.ceil((time.monotonic() - start) * 10**4) / 10**4)
    # Through JSON, so that a fresh result is the very value that the ledger gives back.
    return Result.from_json(json.loads(to_json(result)))


def correct(formula: Formula, refutation: Result, limits: Limits, fallback: Path) -> Corrections:
    from checker.corrections.finding import Search

    found: list[dict[str, Any]] = []
    with spending(limits.effort):
        search = Search(formula, refutation, limits.timeout)
        for edit, result in search.corrections():
            defect = Defect.MISPRINT if edit.is_misprint else Defect.BOUNDARY
            parts = {"change": "; ".join(edit.words), "defect": defect, "result": result}
            found.append(json.loads(to_json(vars(edit) | parts)))
            found.sort(key=itemgetter("cost"))
            leave(fallback, found)
    return found, search.cut_short


def examine(
    formula: Formula, result: Result, offered: Offered, full: bool | None
) -> Examined | str:
    """A result cut down to what its proof shows, with a note unless `full` is None; or why the
    proof does not stand."""
    statement, lemmas = compile_formula(formula), _lemmas(offered)
    try:
        checked = checker.replay.replay_proof(statement, result, lemmas)
    except checker.replay.Rejected as error:
        return str(error) or "the checker rejects it"
    refs = {ref.content_hash: ref for ref, _ in offered}
    proved = Result(
        Verdict.VERIFIED if checked.limits else Verdict.PROVED,
        result.method,
        proof_scope(statement, checked.limits),
        certificate=checked.certificate,
        lemmas=tuple(refs[x] for x in checked.lemmas),
        trust=checked.trust,
    )
    return proved, [] if full is None else note_on(statement, checked, full)


def replay(formula: Formula, content_hash: str, result: Result, offered: Offered) -> str:
    """Return why a stored result does not stand, or nothing."""
    statement = compile_formula(formula)
    if statement.content_hash != content_hash:
        return "its formula does not match its content hash"
    lemmas = _lemmas(offered)
    try:
        checked = checker.replay.replay(statement, result, lemmas)
        note = stored_note(content_hash, result)
        if note and not (checked and note == note_on(statement, checked)):
            return "its stored note is not the one that its certificate gives"
    except checker.replay.Rejected as error:
        return str(error) or "the checker rejects it"
    return ""
