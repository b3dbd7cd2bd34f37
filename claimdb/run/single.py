"""One job in one worker, with no ledger."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from claimdb.run.workers import Stopped, Workers
from db.results import Limits

T = TypeVar("T")


def run_alone(job: Callable[[Path], T], limits: Limits, salvage: Callable[[Path, Stopped], T]) -> T:
    """`job` may leave what it has found in a file, which `salvage` reads if it is stopped."""
    workers: Workers[None, T] = Workers(1, limits, "claimdb.run.jobs")
    with TemporaryDirectory(prefix="claimdb-", ignore_cleanup_errors=True) as folder, workers:
        fallback = Path(folder, "found")
        workers.submit(None, job, fallback)
        while not (answers := workers.finished()):
            pass
        answer = answers[0][1]
        return salvage(fallback, answer) if isinstance(answer, Stopped) else answer
