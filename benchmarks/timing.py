"""Timing a function or a whole command, and the rows that workloads report."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    workload: str
    measured: str
    target: str
    met: bool


class Finished(NamedTuple):
    seconds: float
    megabytes: float
    """The peak resident size of the largest process."""
    output: str


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def claimdb(*arguments: str | Path, folder: Path, source: Path | None = None) -> Finished:
    """Run the command as a user does, start-up included, on the ledger in `folder`.

    `source` holds another release to run.
    """
    unset = ("CLAIMDB_DB", "PYTHONDONTWRITEBYTECODE")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    environment |= {"PYTHONPATH": str(source)} if source else {}
    folder.mkdir(exist_ok=True)
    started = time.perf_counter()
    with subprocess.Popen(
        [Path(sys.executable).with_name("claimdb"), *arguments],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"claimdb {arguments} failed")
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return Finished(time.perf_counter() - started, usage.ru_maxrss / per_megabyte, output)


def best_of(runs: int, *arguments: str | Path, folder: Path) -> float:
    return min(claimdb(*arguments, folder=folder).seconds for _ in range(runs))
