"""What a check, a search for corrections and a verification return."""

from dataclasses import dataclass, field
from pathlib import Path

from db.chain import Fault
from db.snapshot import ClaimView, Snapshot
from theorems.findings import Finding
from theorems.records import Formula
from theorems.results import Result
from theorems.vocabulary import Defect, Trust

NOT_INSTALLED = "which is not installed"


@dataclass(frozen=True)
class Outcome:
    """This run's answer for one reading. The ledger may hold a stronger one from a wider search."""

    claim: str
    reading: str
    result: Result
    cached: bool


@dataclass(frozen=True)
class Run:
    number: int | None
    """None when there was nothing new to store."""
    outcomes: tuple[Outcome, ...]
    claims: tuple[ClaimView, ...]
    """The claims that were asked for, as the ledger now has them."""
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]
    snapshot: Snapshot = field(repr=False)
    report: Path | None = None
    """The first page of the HTML report, after an audit."""

    @property
    def head(self) -> str:
        return self.snapshot.head


@dataclass(frozen=True, kw_only=True)
class Decision(Result):
    """The result for a lone formula, with how it was read."""

    formula: Formula
    undeclared: tuple[str, ...] = ()
    """The variables whose sorts were supplied."""


@dataclass(frozen=True)
class Suggestion:
    """A changed reading that holds. That is no evidence of what the author meant."""

    change: str
    defect: Defect
    formula: Formula
    result: Result
    toml: str
    """The `[[claim.reading]]` to paste."""


@dataclass(frozen=True)
class Suggestions:
    claim: str
    """The claim that the readings go under: the one named, unless it only restates another."""
    reading: str
    suggestions: tuple[Suggestion, ...]
    """The least change comes first."""
    cut_short: str = ""
    """The limit that ended the search early, if one did."""


@dataclass(frozen=True)
class Verification:
    head: str
    entries: int
    replayed: int
    """Witnesses and certificates that were re-checked."""
    faults: tuple[Fault, ...]
    """The first bad entry comes first."""
    not_checked: tuple[Fault, ...] = ()
    """Replays that met a limit, or lack a solver. They say nothing against their entries."""
    notes: tuple[str, ...] = ()
    """Where the SQL views lag behind what the commands show."""

    @property
    def ok(self) -> bool:
        """Whether everything was checked, and nothing is wrong."""
        return not self.faults and not self.not_checked


@dataclass(frozen=True)
class ProofVerification:
    formula: Formula
    """What the file claims."""
    scope: str
    """What the proof was found to cover; empty unless it verifies."""
    trust: Trust | None
    lemmas: int
    fault: str = ""
    not_checked: str = ""
    """Why there is no answer. It says nothing against the proof."""
    partial: bool = False
    """Whether the scope is less than the stated domain. The claim may be false outside it."""

    @property
    def ok(self) -> bool:
        return self.trust is not None
