"""The note that is stored with a proof, so that a report need not run the kernel.

It is stamped with the statement, the certificate and the code that checked it and wrote it.
A page shows it only while that stamp holds, and just then `verify` writes it again to compare.
"""

import hashlib
from collections.abc import Sequence
from functools import cache
from typing import Any

from db.encoding import to_json
from db.rules import source_digest
from theorems.notes import NoteLine
from theorems.results import Result

_EXHIBIT = "note"


@cache
def _code() -> str:
    return source_digest("checker/kernel/**/*.py", "checker/notes/**/*.py", "theorems/**/*.py")


def _stamp(content_hash: str, result: Result) -> str:
    return hashlib.sha256(to_json([_code(), content_hash, result.certificate]).encode()).hexdigest()


def as_exhibits(content_hash: str, result: Result, note: Sequence[NoteLine]) -> dict[str, Any]:
    return {_EXHIBIT: {"stamp": _stamp(content_hash, result), "lines": [*map(list, note)]}}


def stored_note(content_hash: str, result: Result) -> list[NoteLine]:
    stored = result.exhibits.get(_EXHIBIT)
    if not isinstance(stored, dict) or stored.get("stamp") != _stamp(content_hash, result):
        return []
    return [NoteLine(*line) for line in stored["lines"]]
