"""A run: each reading is answered from the ledger or by a worker, and stored as it finishes."""

import time
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from graphlib import TopologicalSorter
from pathlib import Path
from tempfile import TemporaryDirectory

from claimdb.outcomes import Outcome
from claimdb.run.fallbacks import DECISIVE, salvaged, undecided
from claimdb.run.plan import Key, Task
from claimdb.run.workers import Stopped, Workers
from claimdb.versions import versions
from db.chain import Draft
from db.journal import Journal
from db.results import Cut, Limits, Question, new_result, reusable
from theorems.records import Formula
from theorems.results import LemmaRef, Result
from theorems.vocabulary import Verdict

Progress = Callable[[int, int], None]

_SECONDS_BETWEEN_COMMITS, _MOST_UNSAVED = 0.25, 16
"""A commit costs about as much as a quick check."""


class Checking:
    def __init__(
        self, journal: Journal, tasks: Mapping[Key, Task], limits: Limits, jobs: int, cache: bool
    ) -> None:
        self._journal, self._tasks, self._limits, self._cache = journal, tasks, limits, cache
        self._workers: Workers[Question, Result] = Workers(jobs, limits, "claimdb.run.jobs")
        self._order = TopologicalSorter({key: task.needs for key, task in tasks.items()})
        self._outcomes: dict[Key, Outcome] = {}
        self._fresh: dict[str, Result] = {}
        self._waiting: dict[str, list[Key]] = {}
        self._unsaved: list[Draft] = []
        self._due = 0.0
        self._folder = TemporaryDirectory(prefix="claimdb-", ignore_cleanup_errors=True)

    def run(self, progress: Progress) -> tuple[Outcome, ...]:
        self._order.prepare()
        ready: deque[Key] = deque()
        with self._folder, self._workers as workers:
            try:
                while self._order.is_active():
                    ready += self._order.get_ready()
                    while ready and not workers.full:
                        self._begin(ready.popleft())
                        if not ready:
                            ready += self._order.get_ready()
                    if len(self._unsaved) >= _MOST_UNSAVED or time.monotonic() >= self._due:
                        self._save()
                    progress(len(self._outcomes), len(self._tasks))
                    if workers.busy:
                        self._collect(block=True)
            finally:
                self._collect(block=False)
                self._save()
        progress(len(self._outcomes), len(self._tasks))
        return tuple(self._outcomes[key] for key, task in self._tasks.items() if task.chosen)

    def _begin(self, key: Key) -> None:
        task = self._tasks[key]
        reading, offered = task.reading, self._lemmas_for(task)
        lemmas = tuple(ref for ref, _ in offered)
        checker, effort = versions()["checker"], self._limits.effort
        question = Question(*key, reading.content_hash, reading.formula, lemmas, checker, effort)
        if question.cache_key in self._waiting:
            self._waiting[question.cache_key].append(key)
        elif result := self._fresh.get(question.cache_key):
            self._finish(key, result, cached=False)
        elif (self._cache or not task.chosen) and (
            result := reusable(self._journal.connection, question, self._limits)
        ):
            self._finish(key, result, cached=True)
        elif reading.formula is None:
            self._waiting[question.cache_key] = [key]
            self._accept(question, undecided(reading.unchecked), None)
        else:
            from claimdb.run import jobs

            self._waiting[question.cache_key] = [key]
            arguments = (reading.formula, offered, self._limits, self._fallback(question))
            self._workers.submit(question, jobs.check, *arguments)

    def _fallback(self, question: Question) -> Path:
        return Path(self._folder.name, question.cache_key)

    def _lemmas_for(self, task: Task) -> list[tuple[LemmaRef, Formula]]:
        offered: dict[str, tuple[LemmaRef, Formula]] = {}
        for key in task.needs:
            reading = self._tasks[key].reading
            if reading.formula and self._outcomes[key].result.verdict is Verdict.PROVED:
                # With no search, a lemma is all that its content hash says.
                lemma = LemmaRef(*key, reading.content_hash), replace(reading.formula, search=())
                offered.setdefault(reading.content_hash, lemma)
        return list(offered.values())

    def _collect(self, block: bool) -> None:
        timeout = self._limits.timeout
        for question, answer in self._workers.finished(block):
            if isinstance(answer, Stopped):
                result = salvaged(self._fallback(question), answer, timeout)
                self._accept(question, result, None if result.verdict in DECISIVE else answer.cut)
            else:
                late = answer.verdict not in DECISIVE and answer.seconds >= timeout
                self._accept(question, answer, Cut.TIME if late else None)

    def _accept(self, question: Question, result: Result, cut: Cut | None) -> None:
        self._unsaved.append(new_result(question, result, self._limits, cut))
        self._fresh[question.cache_key] = result
        for key in self._waiting.pop(question.cache_key, ()):
            self._finish(key, result, cached=False)

    def _finish(self, key: Key, result: Result, cached: bool) -> None:
        self._outcomes[key] = Outcome(*key, result, cached)
        self._order.done(key)

    def _save(self) -> None:
        self._journal.append(self._unsaved)
        self._unsaved, self._due = [], time.monotonic() + _SECONDS_BETWEEN_COMMITS
