"""A proof as plain values, and finding one in the ledger."""

from dataclasses import dataclass
from sqlite3 import Connection

from claimdb.report.wording import proof_command
from db.results import read_formula, read_results, replayable_results
from db.snapshot import ClaimView, ReadingView
from theorems.errors import InputError, suggestion
from theorems.notes import NoteLine
from theorems.records import Formula
from theorems.results import Result
from theorems.vocabulary import Verdict


@dataclass(frozen=True)
class ProofEntry:
    """A statement with its certificate. In a list, each may rest on those before it."""

    claim: str
    reading: str
    formula: Formula
    result: Result
    """Once checked, its scope, trust and lemmas are those of the proof alone."""
    note: tuple[NoteLine, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.claim}#{self.reading}"


def has_proof(reading: ReadingView) -> bool:
    return bool(reading.result and reading.result.certificate)


def named_reading(claim: ClaimView, name: str) -> ReadingView:
    """With no name, the printed one."""
    readings = {reading.name: reading for reading in claim.readings}
    if name and name not in readings:
        hint = suggestion(name, readings) or f"; it has {', '.join(readings)}"
        raise InputError(f"{claim.id} has no reading '{name}'{hint}")
    return readings[name] if name else claim.readings[0]


def state_of(claim: ClaimView, reading: ReadingView) -> str:
    if reading.verdict:
        return f"its verdict is {reading.verdict}"
    if reading.formula:
        return f"it has no current result, so run `claimdb check {claim.id}`"
    return "it is not formalised"


def entries_for(connection: Connection, claim: ClaimView, name: str) -> list[ProofEntry]:
    """A reading's proof, after those of its lemmas. Each of these is an earlier entry."""
    reading = named_reading(claim, name)
    if not (reading.formula and reading.result and reading.check and has_proof(reading)):
        raise InputError(_no_proof(claim, reading))
    found = {
        reading.check.entry: ProofEntry(claim.id, reading.name, reading.formula, reading.result)
    }
    pending = [reading.check.entry]
    stored = replayable_results(connection, reading.check.entry) if reading.result.lemmas else {}
    proofs = [(x, r.content_hash) for x, r in stored.items() if r.verdict == Verdict.PROVED]
    while pending:
        user = pending.pop()
        for ref in found[user].result.lemmas:
            entry = max((x for x, own in proofs if x < user and own == ref.content_hash), default=0)
            if entry and entry not in found:
                result = read_results(connection, [entry], evidence=True)[entry]
                formula = read_formula(connection, entry)
                assert formula
                found[entry] = ProofEntry(ref.claim, ref.reading, formula, result)
                pending.append(entry)
    return [found[entry] for entry in sorted(found)]


def _no_proof(claim: ClaimView, reading: ReadingView) -> str:
    cause = state_of(claim, reading)
    others = " or ".join(
        f"`{proof_command(claim.id, x.name)}`" for x in claim.readings if has_proof(x)
    )
    advice = f". Another reading has one: ask for {others}" if others else ""
    return f"the reading '{reading.name}' of {claim.id} has no proof: {cause}{advice}"
