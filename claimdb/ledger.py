"""The public interface: everything that the command line does, as methods of one class."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from sqlite3 import Connection

from claimdb import arguments
from claimdb._packages import own_packages
from claimdb.files.throwaway import MEMORY, Throwaway
from claimdb.notices import NoticeReport
from claimdb.outcomes import ProofVerification, Run, Suggestions, Verification
from claimdb.report import current_report, default_path, write_report
from claimdb.strict import Failure, failures
from claimdb.versions import versions
from db.chain import Fault
from db.connection import DamagedLedger, is_blank, open_ledger
from db.events import entry_of, new_event, new_notices, new_undoing
from db.history import Diff, end_of_run, read_diff, read_history
from db.journal import Journal
from db.literature import as_recorded
from db.reading import read_snapshot, read_summaries
from db.removal import Removal, remove_paper
from db.results import Limits
from db.snapshot import ClaimSummary, ClaimView, Moment, Snapshot, passing
from theorems.dates import parse_date
from theorems.errors import InputError
from theorems.findings import Finding
from theorems.impact import Dependent
from theorems.records import Event
from theorems.standing import Nature, Notice
from theorems.vocabulary import EventType, Status, Verdict

StrPath = str | os.PathLike[str]
Date = str | int

SUGGESTING_SECONDS = 8.0


def _no_progress(done: int, total: int) -> None:
    pass


class Ledger:
    """A ledger file: `path`, else `$CLAIMDB_DB`, else `claimdb.sqlite` in the working folder.

    Each call opens and closes the file. Bad input raises `InputError`, and stores nothing.
    `:memory:` names a throwaway ledger, which lasts as long as this object.
    """

    def __init__(self, path: StrPath | None = None) -> None:
        chosen = path or os.environ.get("CLAIMDB_DB") or "claimdb.sqlite"
        self._throwaway = Throwaway() if os.fspath(chosen) == MEMORY else None
        if self._throwaway:
            chosen = self._throwaway.folder / "claimdb.sqlite"
        self.path = Path(os.path.expanduser(chosen))

    @property
    def is_throwaway(self) -> bool:
        return self._throwaway is not None

    def __repr__(self) -> str:
        return f"Ledger({MEMORY if self._throwaway else str(self.path)!r})"

    @own_packages()
    def check(
        self,
        *targets: StrPath,
        search: str | Sequence[str] = (),
        timeout: float = Limits.timeout,
        memory: int = Limits.memory,
        jobs: int | None = None,
        cache: bool = True,
        effort: int = Limits.effort,
        progress: Callable[[int, int], None] = _no_progress,
    ) -> Run:
        """Check paper files, papers or claims (by default the bundled papers), and store it all."""
        from claimdb.files.selection import Selection
        from claimdb.run.checking import Checking
        from claimdb.run.plan import plan

        limits, jobs = arguments.limits(timeout, memory, effort), arguments.jobs(jobs)
        selection = Selection(self.path, targets, cache, jobs)
        conditions = [search] if isinstance(search, str) else search
        tasks = plan(selection.claims, selection.chosen, conditions, selection.followers)
        with self._journal("check", create=True) as journal:
            journal.change(lambda: selection.lacking(journal.connection))
            try:
                outcomes = Checking(journal, tasks, limits, jobs, cache).run(progress)
            except KeyboardInterrupt:
                with suppress(KeyboardInterrupt):
                    journal.settle()
                raise
            snapshot = journal.settle()
        claims = tuple(snapshot.claims[c] for c in selection.chosen if c in snapshot.claims)
        warnings = selection.warnings(snapshot)
        return Run(journal.run, outcomes, claims, snapshot.findings_of(claims), warnings, snapshot)

    @own_packages()
    def audit(
        self,
        *files: StrPath,
        search: str | Sequence[str] = (),
        timeout: float = Limits.timeout,
        memory: int = Limits.memory,
        jobs: int | None = None,
        cache: bool = True,
        effort: int = Limits.effort,
        progress: Callable[[int, int], None] = _no_progress,
    ) -> Run:
        """Check as `check` does, then bring the HTML report beside the ledger up to date."""
        run = self.check(
            *files,
            search=search,
            timeout=timeout,
            memory=memory,
            jobs=jobs,
            cache=cache,
            effort=effort,
            progress=progress,
        )
        folder = default_path(self.path)
        page = current_report(folder, run.head)
        page = page or write_report(self.snapshot(), folder, "html", jobs=arguments.jobs(jobs))
        return replace(run, report=page)

    def failures(self, run: Run, *, since: int | None = None) -> tuple[Failure, ...]:
        """The findings and vacuous readings of a run's claims, or those new `since` another."""
        with self._open() as connection:
            upto = None if since is None else end_of_run(connection, since)
            then = read_snapshot(connection, upto=upto, evidence=()) if upto else None
        return tuple(failures(run.claims, run.snapshot, then))

    @own_packages()
    def report(
        self,
        path: StrPath | None = None,
        *,
        format: str | None = None,
        paper: str | None = None,
        status: str | None = None,
        as_of: Date | None = None,
    ) -> Path:
        """Write a report, by default as HTML beside the ledger. Return the file to open."""
        target = Path(path) if path else default_path(self.path, format or "html")
        return write_report(
            self.snapshot(as_of), target, format, paper, status, arguments.jobs(None)
        )

    def snapshot(
        self,
        as_of: Date | None = None,
        *,
        evidence: bool | Collection[str] = True,
        around: str | Collection[str] | None = None,
    ) -> Snapshot:
        """Everything at once, unless `around` names the claim or claims whose relations are wanted.

        Results carry certificates and exhibits for all claims, none, or those in `evidence`.
        """
        with self._open() as connection:
            wanted = evidence if isinstance(evidence, Collection) else None if evidence else ()
            return read_snapshot(connection, arguments.date(as_of), evidence=wanted, around=around)

    def claims(
        self,
        *,
        paper: str | None = None,
        status: str | None = None,
        verdict: str | None = None,
        as_of: Date | None = None,
    ) -> tuple[ClaimSummary, ...]:
        """The claims that pass every filter, in the order of their papers."""
        wanted_status = arguments.word(Status, status, "status") if status else None
        wanted_verdict = arguments.word(Verdict, verdict, "verdict") if verdict else None
        with self._open() as connection:
            claims = read_summaries(connection, arguments.date(as_of), paper)
        return passing(claims, paper, wanted_status, wanted_verdict)

    def claim(self, claim_id: str, *, as_of: Date | None = None) -> ClaimView:
        claim = self.snapshot(as_of, evidence=[claim_id], around=claim_id).claim(claim_id)
        return claim if claim.id == claim_id else self.claim(claim.id, as_of=as_of)

    @own_packages()
    def proof(
        self,
        target: str,
        *,
        format: str = "text",
        full: bool = False,
        timeout: float = Limits.timeout,
        memory: int = Limits.memory,
    ) -> str:
        """The proof of a claim as printed, or of `claim#reading`, once it is checked again."""
        from claimdb.proofs.checking import Failed, checked
        from claimdb.proofs.entries import entries_for
        from claimdb.proofs.writing import written

        chosen = arguments.word(arguments.ProofFormat, format, "format")
        limits, (claim_id, _, reading) = arguments.limits(timeout, memory), target.partition("#")
        claim = self.claim(claim_id)
        with self._open() as connection:
            entries = entries_for(connection, claim, reading)
        try:
            return written(checked(entries, limits, None if chosen == "json" else full), chosen)
        except Failed as failed:
            fate = "does not stand" if failed.wrong else "could not be checked"
            raise InputError(f"the stored proof of {target} {fate}: {failed}") from None

    @own_packages()
    def suggest(
        self,
        target: str,
        *,
        timeout: float = SUGGESTING_SECONDS,
        memory: int = Limits.memory,
        effort: int = Limits.effort,
    ) -> Suggestions:
        """Small changes that make a refuted claim, or `claim#reading`, hold. Nothing is stored."""
        from claimdb.suggesting import failing_reading, suggestions_for

        limits = arguments.limits(timeout, memory, effort)
        with self._open() as connection:
            claim, reading = failing_reading(connection, target)
        return suggestions_for(claim, reading, limits)

    def findings(self, *, as_of: Date | None = None) -> tuple[Finding, ...]:
        """Most serious first."""
        return self.snapshot(as_of, evidence=False).findings

    def history(self, claim_id: str, *, as_of: Date | None = None) -> tuple[Moment, ...]:
        """One timeline of the literature's acts and the ledger's, also for a removed claim."""
        with self._open() as connection:
            return read_history(connection, claim_id, arguments.date(as_of))

    def impact(self, claim_id: str, *, as_of: Date | None = None) -> tuple[Dependent, ...]:
        return self.snapshot(as_of, evidence=False, around=claim_id).impact(claim_id)

    def diff(self, old: int | None = None, new: int | None = None) -> Diff:
        """What changed between two runs: by default, the last two."""
        with self._open() as connection:
            return read_diff(connection, old, new)

    def record(
        self, claim_id: str, type: str, *, date: Date, by: str, note: str = "", survives: str = ""
    ) -> int:
        """Enter an event, unless the same one is in force. Return its entry."""
        kind = arguments.word(EventType, type, "event")
        event = Event(kind, claim_id, parse_date(str(date)), by, note, survives)
        with self._journal("record") as journal:
            arguments.require_recordable(event, read_snapshot(journal.connection, evidence=()))
            event = as_recorded(journal.connection, event)
            journal.change(lambda: new_event(journal.connection, event))
            return entry_of(journal.connection, event) or 0

    def remove(self, paper: str) -> Removal:
        """Take a paper out of lists and reports, until its file is checked again."""
        with self._journal("remove") as journal:
            return remove_paper(journal, paper)

    def undo(self, entry: int, *, note: str = "") -> int:
        """Cancel a recorded event or a notice by a later entry, and return that entry."""
        arguments.storable([note])
        with self._journal("undo") as journal:
            return journal.change(lambda: new_undoing(journal.connection, entry, note))[0].id

    @own_packages()
    def notices(
        self, path: StrPath, *, bib: StrPath | Sequence[StrPath] | None = None
    ) -> NoticeReport:
        """Record the notices of a Retraction Watch CSV or Crossref JSON that match by DOI.

        With `bib`, report on those BibTeX files instead, and leave the ledger alone.
        """
        from claimdb.notices.reports import record_matches, report_on_bibliographies

        if bib is None:
            return record_matches(Path(path), self)
        files = [bib] if isinstance(bib, str | os.PathLike) else bib
        return report_on_bibliographies(Path(path), [Path(file) for file in files])

    def record_notice(self, notice: Notice) -> bool:
        """Return False if the ledger had it already."""
        return bool(self.record_notices([notice]))

    def record_notices(self, notices: Iterable[Notice]) -> list[Notice]:
        """Enter notices in one step, and return those that were new."""
        checked = [
            replace(
                notice,
                nature=arguments.word(Nature, notice.nature, "nature"),
                date=notice.date and parse_date(notice.date),
            )
            for notice in notices
        ]
        for notice in checked:
            arguments.storable(list(vars(notice).values()))
            if not notice.doi:
                raise InputError("a notice needs the DOI of the work that it concerns")
        with self._journal("notices") as journal:
            entries = journal.change(lambda: new_notices(journal.connection, checked))
        return [Notice(**{**e.fields, "nature": Nature(e.fields["nature"])}) for e in entries]

    @own_packages()
    def verify(
        self,
        head: str | None = None,
        *,
        timeout: float = Limits.timeout,
        memory: int = Limits.memory,
        jobs: int | None = None,
        progress: Callable[[int, int], None] = _no_progress,
    ) -> Verification:
        """Re-check the chain, witnesses and certificates. `head` must be a hash in the chain."""
        from claimdb.run.verifying import verify

        limits, jobs = arguments.limits(timeout, memory), arguments.jobs(jobs)
        known_head = None if head is None else arguments.head(head)
        try:
            with self._open() as connection:
                return verify(connection, known_head, limits, jobs, progress)
        except DamagedLedger as error:
            return Verification("", 0, 0, (Fault(None, str(error)),))

    @own_packages()
    def verify_proof(
        self, path: StrPath, *, timeout: float = Limits.timeout, memory: int = Limits.memory
    ) -> ProofVerification:
        """Check a proof in JSON. The ledger is not opened, and need not exist."""
        from claimdb.proofs.checking import verification
        from claimdb.proofs.files import read_proof

        return verification(read_proof(Path(path)), arguments.limits(timeout, memory))

    @own_packages()
    def export(self, path: StrPath | None = None) -> str:
        """Write the whole ledger as JSON Lines, by default to stdout. Return the chain head."""
        from claimdb.files.moving import export_ledger

        return export_ledger(self._started(), None if path is None else Path(path))

    @own_packages()
    def import_(self, path: StrPath) -> str:
        """Read an export into a new ledger, or into an earlier state of it. Return the head."""
        from claimdb.files.moving import import_ledger

        return import_ledger(self.path, Path(path))

    def _started(self) -> Path:
        if self._throwaway and is_blank(self.path):
            raise InputError(f"{MEMORY} is a throwaway ledger, and nothing was checked into it")
        return self.path

    @contextmanager
    def _open(self, create: bool = False) -> Iterator[Connection]:
        path = self.path if create else self._started()
        with own_packages(), open_ledger(path, create) as connection:
            yield connection

    @contextmanager
    def _journal(self, command: str, create: bool = False) -> Iterator[Journal]:
        with self._open(create) as connection:
            yield Journal(connection, command, versions())
