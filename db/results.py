"""Storing results, and finding one that can be reused."""

import hashlib
import json
import sqlite3
from collections.abc import Container, Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from db.chain import Draft
from db.connection import decoding
from db.encoding import plain, to_json
from db.searches import conditions_of, definitions_of
from db.snapshot import Check
from theorems.records import Formula
from theorems.results import LemmaRef, Result

EFFORT_SQL = "coalesce(iif(json_valid(details), json_extract(details, '$.asked.effort'), 1), 1)"
_ASKER = ("claim", "reading")
_IN_CONTENT_HASH = ("statement", "system", "integers", "reals", "series", "given")


class Cut(StrEnum):
    """What stopped a check before its end."""

    TIME = "time"
    MEMORY = "memory"
    CRASH = "crash"


@dataclass(frozen=True)
class Limits:
    """For one reading: seconds, megabytes of address space, and the factor on budgets of work."""

    timeout: float = 60.0
    memory: int = 4096
    effort: int = 1


@dataclass(frozen=True)
class Question:
    """All that a result depends on. `checker` identifies the checker's code and solvers."""

    claim: str
    reading: str
    content_hash: str
    formula: Formula | None
    lemmas: tuple[LemmaRef, ...]
    checker: str
    effort: int = 1

    @property
    def search(self) -> tuple[str, ...]:
        return self.formula.search if self.formula else ()

    @cached_property
    def cache_key(self) -> str:
        """Every field counts, the formula's too, unless it is listed as one that need not."""
        content = _fields_but(_ASKER, self)
        if formula := self.formula:
            respaced = {"search": conditions_of(formula), "define": definitions_of(formula)}
            content["formula"] = _fields_but(_IN_CONTENT_HASH, formula) | respaced
        return hashlib.sha256(to_json(content).encode()).hexdigest()


def _fields_but(left_out: Container[str], record: object) -> dict[str, Any]:
    return {name: value for name, value in plain(record).items() if name not in left_out}


def new_result(question: Question, result: Result, limits: Limits, cut: Cut | None) -> Draft:
    details = ("witness", "sides", "fails_on", "reason", "outline", "cautions", "trust")
    # The part of the question that has no column. Its lemmas are all that were on offer.
    asked = _fields_but((*_ASKER, "content_hash", "formula", "checker"), question)
    fields = {
        "claim": question.claim,
        "reading": question.reading,
        "content_hash": question.content_hash,
        "search": to_json(question.search),
        "checker": question.checker,
        "cache_key": question.cache_key,
        "verdict": result.verdict.value,
        "method": result.method,
        "scope": result.scope,
        "unbounded": to_json(result.unbounded),
        "instances": int(result.instances),
        "lemmas": to_json(result.lemmas),
        "seconds": float(result.seconds),
        "timeout": float(limits.timeout),
        "memory": int(limits.memory),
        "cut_short": cut and cut.value,
        "details": to_json({name: getattr(result, name) for name in details} | {"asked": asked}),
        "formula": question.formula and to_json(question.formula),
        "evidence": to_json({"certificate": result.certificate, "exhibits": result.exhibits}),
    }
    return Draft("result", fields)


def reusable(connection: sqlite3.Connection, question: Question, limits: Limits) -> Result | None:
    """A finished answer, or one that ran out of limits no lower than these. Never a crash."""
    row = connection.execute(
        "SELECT entry FROM results WHERE cache_key = ? AND +checker = ?"
        " AND (cut_short IS NULL OR cut_short != ? AND timeout >= ? AND memory >= ?)"
        " ORDER BY cut_short IS NULL DESC, entry DESC LIMIT 1",
        [question.cache_key, question.checker, Cut.CRASH.value, limits.timeout, limits.memory],
    ).fetchone()
    return read_results(connection, row, evidence=True)[row[0]] if row else None


@decoding()
def read_results(
    connection: sqlite3.Connection, entries: Iterable[int], evidence: bool
) -> dict[int, Result]:
    """Certificates and exhibits can be large, so they are read only on request."""
    rest = "details, evidence" if evidence else "details, '{}'"
    rows = connection.execute(
        "SELECT entry, verdict, method, scope, instances, seconds, unbounded, lemmas,"
        f" {rest} FROM results WHERE entry IN (SELECT value FROM json_each(?))",
        [to_json(list(entries))],
    ).fetchall()
    results = {}
    for entry, verdict, method, scope, instances, seconds, *texts in rows:
        unbounded, lemmas, details, exhibits = json.loads(f"[{','.join(texts)}]")
        details.pop("asked", None)
        details.update(exhibits, verdict=verdict, method=method, scope=scope, seconds=seconds)
        details.update(instances=instances, unbounded=unbounded, lemmas=lemmas)
        results[entry] = Result.from_json(details)
    return results


def read_evidence(connection: sqlite3.Connection, entry: int) -> str:
    """A result's certificate and exhibits, in JSON."""
    (text,) = connection.execute("SELECT evidence FROM results WHERE entry = ?", [entry]).fetchone()
    return str(text)


def read_versions(connection: sqlite3.Connection, runs: Iterable[int]) -> dict[int, dict[str, str]]:
    rows = connection.execute(
        "SELECT run, versions FROM runs CROSS JOIN entries ON id = entry"
        " WHERE run IN (SELECT value FROM json_each(?))",
        [to_json(list(runs))],
    )
    return {run: json.loads(versions) for run, versions in rows}


def read_checks(connection: sqlite3.Connection, entries: Iterable[int]) -> dict[int, Check]:
    rows = connection.execute(
        "SELECT entry, run, time, search FROM results JOIN entries ON id = entry"
        " WHERE entry IN (SELECT value FROM json_each(?))",
        [to_json(list(entries))],
    ).fetchall()
    versions = read_versions(connection, {run for _, run, _, _ in rows})
    return {
        entry: Check(entry, run, time, tuple(json.loads(search)), versions[run])
        for entry, run, time, search in rows
    }


@decoding()
def read_formula(connection: sqlite3.Connection, entry: int) -> Formula | None:
    """The formula that a result was found for, with the search that was in force."""
    (text,) = connection.execute("SELECT formula FROM results WHERE entry = ?", [entry]).fetchone()
    return Formula.from_json(json.loads(text)) if text else None


class Replayable(NamedTuple):
    name: str
    content_hash: str
    verdict: str
    effort: int


def replayable_results(connection: sqlite3.Connection, upto: int) -> dict[int, Replayable]:
    """By entry, each result with something to re-check."""
    rows = connection.execute(
        f"SELECT entry, claim || ' (' || reading || ')', content_hash, verdict, {EFFORT_SQL}"
        " FROM results WHERE entry <= ?"
        " AND (verdict IN ('proved', 'refuted', 'error') OR unbounded != '[]'"
        " OR evidence NOT LIKE '{\"certificate\":null,%') ORDER BY entry",
        [upto],
    )
    return {row[0]: Replayable._make(row[1:]) for row in rows}
