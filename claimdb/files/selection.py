"""From the files and ids that a user names to the papers to store and the claims to check."""

import hashlib
import os
import sqlite3
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import islice
from pathlib import Path

from claimdb.files.taken_ids import id_warnings
from claimdb.run.plan import needing
from claimdb.sharing import overlapped
from claimdb.versions import versions
from db.chain import Draft, read_head
from db.connection import decoding, is_blank, open_ledger
from db.current import has_results
from db.loads import new_loads, read_loads, recall
from db.papers import changed_versions, read_holdings, read_papers, read_removed
from db.snapshot import Snapshot
from theorems.bundle import bundled_paths
from theorems.errors import InputError, claim_suggestion
from theorems.holdings import Holdings
from theorems.limits import MAX_PAPER_BYTES
from theorems.losses import losses
from theorems.records import Formula, Paper
from theorems.renames import Renames

Target = str | os.PathLike[str]

_SLOW_TO_READ = 200_000
"""In bytes."""
_MOST_COMPILED_AHEAD = 1_000
"""Each stays in the memory of every worker."""
_NEEDED_LATER = ("checker.notes", "claimdb.report.html.site", "latex2mathml.converter")


class Selection:
    """No targets mean the bundled papers. Nothing is written here, so bad input stores nothing."""

    def __init__(
        self, ledger: Path, targets: Sequence[Target], cache: bool = True, jobs: int = 1
    ) -> None:
        self._cache, self._jobs = cache, jobs
        self._bundle = {path.stem: path for path in bundled_paths()}
        self._before = Holdings()
        self._users_own: set[str] = set()
        self._removed: set[str] = set()
        self._known_loads: dict[str, tuple[list[str], str]] = {}
        self._new_loads: dict[str, Sequence[Paper]] = {}
        if not is_blank(ledger):
            self._read(ledger)

        files = [Path(target) for target in targets if _is_file(target)]
        ids = [str(target) for target in targets if not _is_file(target)]
        self.papers = self._load(files if targets else list(self._bundle.values()), self._before)
        chosen = [claim.id for paper in self.papers for claim in paper.claims]
        after = self._before.after(self.papers)
        if companions := self._load(self._companions(ids, after), after):
            self.papers += companions
            after = after.after(companions)

        self._after = after
        self.claims = after.claims
        """All that the ledger will hold once the papers are stored."""
        ids = [after.renames.current_id(name) for name in ids]
        if unknown := [n for n in ids if n not in self.claims and n not in after.papers]:
            raise InputError(*map(self._unknown, unknown))
        for name in ids:
            chosen += after.renames.in_use.get(name, [name])
        self.chosen = tuple(dict.fromkeys(chosen))
        self.followers = self._relying_on_renamed(ledger)
        """The checked claims whose lemmas change id, since their results name the old one."""

    def warnings(self, snapshot: Snapshot) -> tuple[str, ...]:
        """On what storing the papers did, then the ledger's standing ones that concern them."""
        taken, displaced = id_warnings(self._before, self.papers, self._bundle)
        lost = losses(self._before, self._after, displaced)
        last_id = self._after.renames.last_id
        named = {last_id(event.claim) for paper in self.papers for event in paper.events}
        loaded = {paper.work.id for paper in self.papers}
        missing = {
            name
            for name in self._after.named_claims() - self.claims.keys()
            if last_id(name).partition("/")[0] in loaded
        }
        told = {name for loss in lost for name in (loss.subject, last_id(loss.subject))}
        concerned = {*self.chosen, *named, *missing} - told
        return (*taken, *(loss.warning for loss in lost), *snapshot.warnings_on(concerned))

    def lacking(self, connection: sqlite3.Connection) -> list[Draft]:
        """The entries that a ledger needs to hold these papers."""
        shipped = {path.resolve() for path in self._bundle.values()}
        bundled = {p.work.id for p in self.papers if Path(p.path).resolve() in shipped}
        changes = changed_versions(connection, self.papers, bundled)
        return changes + new_loads(connection, self._new_loads)

    def _read(self, ledger: Path) -> None:
        with open_ledger(ledger) as connection, decoding():
            upto = read_head(connection).entry
            self._before = read_holdings(connection, upto)
            records = read_papers(connection, upto)
            self._removed = set(read_removed(connection, upto))
            self._known_loads = read_loads(connection)
        self._users_own = {name for name, record in records.items() if not record.bundled}

    def _relying_on_renamed(self, ledger: Path) -> list[str]:
        left = self._before.renames.claims_in_use - self.claims.keys()
        renamed = set(map(self._after.renames.current_id, left)) & self.claims.keys()
        if not renamed:
            return []
        with open_ledger(ledger) as connection:
            upto = read_head(connection).entry
            return [
                name
                for name in needing(self.claims, renamed)
                if has_results(connection, self.claims[name].readings[0].content_hash, upto)
            ]

    def _companions(self, ids: Sequence[str], holdings: Holdings) -> list[Path]:
        """The bundled papers tell each other's history, so the id of one brings them all.

        A user's own paper of the same id keeps its place, and a removed one must be named.
        """
        named = {name.partition("/")[0] for name in ids}
        taken = {paper.work.id for paper in self.papers} | self._users_own | (self._removed - named)
        spare = {
            name: path
            for name, path in self._bundle.items()
            if name not in taken and holdings.renames.current_id(name) == name
        }
        return list(spare.values()) if named & spare.keys() else []

    def _unknown(self, name: str) -> str:
        if os.path.isdir(name):
            return f"{name}: this is a folder; name the paper files in it"
        if (paper := self._after.renames.last_id(name).partition("/")[0]) in self._removed:
            return f"'{paper}' was removed from the ledger; name its file to bring it back"
        known = list(dict.fromkeys([*self.claims, *self._after.papers, *self._bundle]))
        return f"'{name}' is not a file, a paper or a claim{claim_suggestion(name, known)}"

    def _load(self, paths: Sequence[Path], holdings: Holdings) -> list[Paper]:
        paths = list({path.absolute(): path for path in paths}.values())
        if not paths:
            return []
        fingerprint = self._fingerprint(paths)
        load = self._known_loads.get(fingerprint)
        if self._cache and load and (papers := recall(load, holdings.papers)):
            return [replace(p, path=str(path)) for p, path in zip(papers, paths, strict=True)]

        read = partial(_read_papers, paths, holdings.renames)
        is_shared = self._jobs > 1 and _size(paths) > _SLOW_TO_READ
        papers = _read_aside(read) if is_shared else read()
        if fingerprint and fingerprint == self._fingerprint(paths):  # not saved again meanwhile
            self._new_loads[fingerprint] = tuple(papers)
        return papers

    def _fingerprint(self, paths: Sequence[Path]) -> str:
        """Of all that loading reads: the files, the bundle that they may restate, and the code."""
        digest = hashlib.sha256(versions()["checker"].encode())
        try:
            for path in (*paths, *self._bundle.values()):
                if not path.is_file() or path.stat().st_size > MAX_PAPER_BYTES:
                    return ""
                digest.update(hashlib.sha256(path.read_bytes()).digest())
        except OSError:
            return ""
        return digest.hexdigest()


def _read_papers(paths: Sequence[Path], renames: Renames) -> list[Paper]:
    from theorems.loader import load_papers

    return load_papers(paths, renames)


def _read_aside(read: Callable[[], list[Paper]]) -> list[Paper]:
    """By a copy of this process. It compiles formulas for the workers and the report too."""
    from theorems.statement import Statement, compile_formula, keep_compiled

    def compiled() -> tuple[list[Paper], dict[Formula, Statement]]:
        papers = read()
        formulas = (r.formula for paper in papers for c in paper.claims for r in c.readings)
        first = islice(filter(None, formulas), _MOST_COMPILED_AHEAD)
        return papers, {formula: compile_formula(formula) for formula in first}

    papers, statements = overlapped(compiled, _import_what_a_run_needs)
    keep_compiled(statements)
    return papers


def _size(paths: Sequence[Path]) -> int:
    """Nothing if one is a pipe, since a failed copy leaves the files to be read a second time."""
    return sum(map(os.path.getsize, paths)) if all(map(os.path.isfile, paths)) else 0


def _import_what_a_run_needs() -> None:
    """And what each worker, and then the report, would otherwise stop to load."""
    from checker.provers import METHODS, method_module
    from theorems.parser import parse

    for name in ("claimdb.run.jobs", "db.writer", "alembic.command", *_NEEDED_LATER):
        import_module(name)
    for name in METHODS:
        method_module(name)
    parse("0")  # builds the parser's tables


def _is_file(target: Target) -> bool:
    if not isinstance(target, str) or target.lower().endswith(".toml"):
        return True
    return os.path.exists(target) and not os.path.isdir(target)
