"""Worker processes under hard limits of time and memory, which never outlive their parent."""

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Hashable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, Generic, TypeVar

from pebble import CONSTS, ProcessExpired, ProcessPool

from claimdb.outcomes import NOT_INSTALLED
from claimdb.run.allocation import on_a_roomy_stack, reuse_freed_memory
from db.results import Cut, Limits

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

_PR_SET_PDEATHSIG = 1
_PATIENCE_SECONDS = 0.25
_ATTEMPTS = 3
_JOBS_BETWEEN_FULL_COLLECTIONS = 500

# Stopping a pool waits for one poll, and the default of 0.1 s is longer than most checks.
CONSTS.sleep_unit = 0.02


@dataclass(frozen=True)
class Stopped:
    """Why a job gave no answer."""

    cut: Cut
    reason: str


@dataclass(frozen=True)
class _Job(Generic[K, T]):
    key: K
    call: Callable[[], T]
    attempt: int = 1


def default_jobs() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers(Generic[K, T]):
    """Runs jobs named by keys. The processes start with the first job and serve many."""

    def __init__(self, jobs: int, limits: Limits, preload: str) -> None:
        self._jobs, self._limits, self._preload = jobs, limits, preload
        self._pool: ProcessPool | None = None
        self._running: dict[Future[T], _Job[K, T]] = {}

    def __enter__(self) -> "Workers[K, T]":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.stop()  # type: ignore[no-untyped-call]
            self._pool.join()
            self._pool = None

    @property
    def busy(self) -> bool:
        return bool(self._running)

    @property
    def full(self) -> bool:
        """A short queue keeps the workers fed while the parent writes to the ledger."""
        return len(self._running) >= 8 * self._jobs

    def submit(self, key: K, function: Callable[..., T], *arguments: Any) -> None:
        self._schedule(_Job(key, partial(function, *arguments)))

    def finished(self, block: bool = True) -> list[tuple[K, T | Stopped]]:
        """The answers that are in. Blocking waits a short while for the first."""
        wait(self._running, _PATIENCE_SECONDS if block else 0, FIRST_COMPLETED)
        broken = self._pool is not None and not self._pool.active
        if broken:
            self.__exit__()
        answers, orphans = [], []
        for future in [future for future in self._running if broken or future.done()]:
            job = self._running.pop(future)
            if future.done() and not isinstance(future.exception(), BrokenProcessPool):
                answers.append((job.key, self._answer(future)))
            elif job.attempt == _ATTEMPTS:
                answers.append((job.key, Stopped(Cut.CRASH, "the workers keep dying")))
            else:
                orphans.append(replace(job, attempt=job.attempt + 1))
        # A worker that dies between jobs breaks the pool, through no fault of those queued.
        for job in orphans if block else ():
            self._schedule(job)
        return answers

    def _schedule(self, job: _Job[K, T]) -> None:
        self._pool = self._pool or self._start()
        hard_limit = self._limits.timeout + max(1.0, self._limits.timeout / 10)
        future: Future[T] = Future()
        with suppress(RuntimeError):  # the pool has broken, which `finished` will mend
            future = self._pool.schedule(partial(_afresh, job.call), timeout=hard_limit)
        self._running[future] = job

    def _start(self) -> ProcessPool:
        # Forking needs no __main__ guard in the caller's script, and with the checker loaded
        # beforehand a killed worker is replaced at once.
        import_module(self._preload)
        method = "fork" if hasattr(os, "fork") else "spawn"
        return ProcessPool(
            self._jobs,
            initializer=_confine,
            initargs=(os.getpid(), self._limits.memory),
            context=multiprocessing.get_context(method),
        )

    def _answer(self, future: Future[T]) -> T | Stopped:
        limits = self._limits
        match future.exception():
            case None:
                return future.result()
            case TimeoutError():
                return Stopped(Cut.TIME, f"out of time: stopped after {limits.timeout:g} s")
            case MemoryError():
                return Stopped(Cut.MEMORY, f"out of memory: the limit is {limits.memory} MB")
            case ImportError(name="z3" | "sympy" | "mpmath" as name):
                return Stopped(Cut.CRASH, f"it needs {name}, {NOT_INSTALLED}")
            case ProcessExpired(exitcode=code) if code == -signal.SIGABRT:
                cause = "as the arithmetic libraries do when a number outgrows memory"
                return Stopped(Cut.CRASH, f"the worker aborted, {cause} ({limits.memory} MB)")
            case ProcessExpired(exitcode=code):
                how = f"signal {-code}" if code < 0 else f"exit code {code}"
                return Stopped(Cut.CRASH, f"the worker crashed or was killed ({how})")
            case error:
                cause = f"{type(error).__name__}: {error}"[:500]
                return Stopped(Cut.CRASH, f"the checker crashed ({cause})")


def _afresh(call: Callable[[], T]) -> T:
    """Between jobs little is alive but what the checker remembers, so collecting costs least."""
    is_due = gc.get_count()[1] >= _JOBS_BETWEEN_FULL_COLLECTIONS
    gc.collect(2 if is_due else 0)
    return on_a_roomy_stack(call)


def _confine(parent: int, megabytes: int) -> None:
    # What was inherited stays, and most cycles are collected between jobs.
    gc.freeze()
    gc.set_threshold(1_000_000)
    reuse_freed_memory()
    # A Python handler would wait for a solver to return.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    # The arithmetic libraries print as they abort, and stdout may be carrying JSON.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
        _limit_memory(megabytes)
    else:
        threading.Thread(target=_exit_with_parent, daemon=True).start()


def _limit_memory(megabytes: int) -> None:
    """On top of what the parent had mapped, which in a notebook can be a great deal."""
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    inherited = 0
    with suppress(OSError):
        inherited = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    limit = inherited + megabytes * 2**20
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    if soft == resource.RLIM_INFINITY or limit < soft:
        resource.setrlimit(resource.RLIMIT_AS, (limit, hard))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
