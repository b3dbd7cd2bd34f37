"""Re-checking a ledger: its hash chain, all that is derived, then witnesses and certificates."""

import hashlib
import json
import sqlite3
from collections.abc import Container, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from checker.kernel.effort import spending
from claimdb.outcomes import Verification
from claimdb.run import jobs
from claimdb.run.checking import Progress
from claimdb.run.workers import Stopped, Workers
from claimdb.versions import versions
from db.chain import Fault, chain_faults, holds_hash, read_head
from db.encoding import to_json
from db.reading import read_snapshot
from db.results import (
    Limits,
    Replayable,
    read_evidence,
    read_formula,
    read_results,
    replayable_results,
)
from theorems.records import Formula
from theorems.results import Result
from theorems.vocabulary import Verdict

_STARTED_EARLY = 400


def verify(
    connection: sqlite3.Connection,
    known_head: str | None,
    limits: Limits,
    job_count: int,
    progress: Progress,
) -> Verification:
    head = read_head(connection)
    # Past a break the rows cannot be trusted even to parse.
    if faults := chain_faults(connection, head.entry):
        return Verification(head.hash, head.entry, 0, _in_order(faults))
    if known_head and not holds_hash(connection, known_head):
        cause = "its tail was cut off, its history was rewritten, or it is another ledger"
        faults.append(Fault(None, f"the chain does not pass through {known_head}: {cause}"))
    with Workers[bytes, str](job_count, limits, "claimdb.run.jobs") as workers:
        replays = _Replays(connection, workers, head.entry)
        assumed = replays.start_early()
        # These are slow to import, and the workers are busy by now.
        from db.faults.entries import entry_faults
        from db.faults.layout import layout_faults
        from db.faults.statuses import check_statuses

        faults += layout_faults(connection)
        statuses = check_statuses(connection, head.entry)
        # A replay checks the content hash of its formula. Only if some replay is skipped or
        # does not succeed must the entries be checked again, with every formula compiled here.
        for hashes in (assumed, ()):
            bad_entries = list(entry_faults(connection, head.entry, versions()["checker"], hashes))
            replays.run({fault.entry for fault in bad_entries}, progress)
            if len(replays.confirmed) == len(replays.results):
                break
    faults += [*bad_entries, *statuses.faults, *replays.rejected]
    if not faults:
        faults += _overruled_witnesses(connection, head.entry, replays)
    return Verification(
        head.hash,
        head.entry,
        len(replays.confirmed) + len(replays.rejected),
        _in_order(faults),
        _in_order(replays.not_checked),
        tuple(statuses.notes),
    )


def _in_order(faults: list[Fault]) -> tuple[Fault, ...]:
    return tuple(sorted(faults, key=lambda fault: (fault.entry is None, fault.entry)))


def _replay(
    effort: int, formula: Formula, content: str, stored: Result, evidence: str, lemmas: jobs.Offered
) -> str:
    """The evidence travels as text, so that it is decoded only here."""
    with spending(effort):
        return jobs.replay(formula, content, replace(stored, **json.loads(evidence)), lemmas)


class _Replays:
    def __init__(self, connection: sqlite3.Connection, workers: Workers[bytes, str], upto: int):
        self._connection, self._workers, self._upto = connection, workers, upto
        self._submitted: set[bytes] = set()
        self._digests: dict[int, bytes] = {}
        self._answers: dict[bytes, str | Stopped] = {}
        self.results: dict[int, Replayable] = {}
        self.confirmed: list[int] = []
        self.rejected: list[Fault] = []
        self.not_checked: list[Fault] = []

    def start_early(self) -> set[tuple[Formula | None, str]]:
        """Work for while the entries are checked. Only `run` decides which answers count.

        Return each formula that is to be replayed, with the content hash that it is stored under.
        """
        hashes = set()
        with suppress(Exception):  # an entry that cannot be read, which its check will name
            results = replayable_results(self._connection, self._upto)
            for entry, result in results.items():
                hashes.add((read_formula(self._connection, entry), result.content_hash))
                if len(self._submitted) < _STARTED_EARLY and not self._stored(entry).lemmas:
                    self._submit(entry, result, [])
        return hashes

    def run(self, skipped: Container[int | None], progress: Progress) -> None:
        workers, self.results = self._workers, replayable_results(self._connection, self._upto)
        digests: dict[int, bytes] = {}
        answers, self.confirmed, self.rejected, self.not_checked = self._answers, [], [], []
        for entry, lemmas in self._jobs(skipped):
            digests[entry] = self._submit(entry, self.results[entry], lemmas)
            while workers.full:
                answers.update(workers.finished())
                progress(len(answers), len(self.results))
        while workers.busy:
            answers.update(workers.finished())
        progress(len(self.results), len(self.results))
        for entry, digest in digests.items():
            self._file(entry, answers[digest])

    def _stored(self, entry: int) -> Result:
        return read_results(self._connection, [entry], evidence=False)[entry]

    def _submit(self, entry: int, row: Replayable, lemmas: list[Any]) -> bytes:
        """The same evidence is replayed once, and is known by its digest."""
        if entry in self._digests:
            return self._digests[entry]
        formula, content = read_formula(self._connection, entry), row.content_hash
        stored, evidence = self._stored(entry), read_evidence(self._connection, entry)
        text = to_json([content, formula, vars(stored) | {"seconds": 0}]) + evidence
        if (digest := hashlib.sha256(text.encode()).digest()) not in self._submitted:
            arguments = row.effort, formula, content, stored, evidence, lemmas
            self._workers.submit(digest, _replay, *arguments)
            self._submitted.add(digest)
        self._digests[entry] = digest
        return digest

    def _file(self, entry: int, answer: str | Stopped) -> None:
        name = self.results[entry].name
        # An exception points at what is stored; a worker that dies was most likely out of memory.
        if isinstance(answer, Stopped) and answer.reason.startswith("the checker crashed"):
            answer = f"it could not be re-checked: {answer.reason}"
        if isinstance(answer, Stopped):
            self.not_checked.append(Fault(entry, f"{name}: {answer.reason}"))
        elif answer:
            self.rejected.append(Fault(entry, f"{name}: {answer}"))
        else:
            self.confirmed.append(entry)

    def _jobs(self, skipped: Container[int | None]) -> Iterator[tuple[int, list[Any]]]:
        """Each replay's entry and lemmas. A lemma needs an earlier entry's proof."""
        connection, proofs = self._connection, dict[str, int]()
        for entry, (_, content, _, _) in self.results.items():
            if entry in skipped:
                continue
            result = self._stored(entry)
            if unproved := [ref for ref in result.lemmas if ref.content_hash not in proofs]:
                self._file(entry, f"no earlier entry proves its lemma {unproved[0].claim}")
                continue
            if result.verdict is Verdict.PROVED:
                proofs.setdefault(content, entry)
            lemmas = [(r, read_formula(connection, proofs[r.content_hash])) for r in result.lemmas]
            yield entry, lemmas


def _overruled_witnesses(
    connection: sqlite3.Connection, upto: int, replays: _Replays
) -> Iterator[Fault]:
    """A later checker has the last word on a search, but not against a witness that holds."""
    witnesses = {
        result.content_hash: entry
        for entry in replays.confirmed
        if (result := replays.results[entry]).verdict == Verdict.REFUTED
    }
    query = "SELECT content_hash, verdict FROM results WHERE entry <= ?"
    verdicts = connection.execute(query, [upto]).fetchall()
    if not any(content in witnesses and Verdict(word).holds for content, word in verdicts):
        return
    for claim in read_snapshot(connection, upto=upto, evidence=()).claims.values():
        for r in claim.readings:
            if r.content_hash in witnesses and r.check and r.verdict and r.verdict.holds:
                yield Fault(
                    r.check.entry,
                    f"{claim.id} ({r.name}): it is {r.verdict}, but the witness of entry"
                    f" {witnesses[r.content_hash]} holds; check it with a --search that reaches it",
                )
