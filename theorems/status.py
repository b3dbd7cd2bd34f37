"""The one word that a report leads with, from the literature's word and the checker's."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from theorems.records import Claim, Reading
from theorems.results import Result
from theorems.standing import Literature
from theorems.vocabulary import PRINTED, Defect, Shows, Standing, Status, Verdict


class Prover(StrEnum):
    """Whose proof a claim has."""

    LITERATURE = "literature"
    CHECKER = "checker"
    BOTH = "both"


@dataclass(frozen=True)
class Source:
    """The work that a claim is quoted from."""

    name: str = ""
    is_retracted: bool = False
    is_seen: bool = False
    """It has a paper file, so its own wording is on record."""


@dataclass(frozen=True)
class Assessment:
    """A claim with all that is known of it. `results` holds current results, by reading."""

    claim: Claim
    literature: Literature
    results: Mapping[str, Result]
    source: Source = Source()
    unseen_corrigenda: tuple[str, ...] = ()
    """Works that retract or correct claims of its paper, and are known only by citation."""

    def verdict(self, reading: str = PRINTED) -> Verdict | None:
        result = self.results.get(reading)
        return result.verdict if result else None

    def holds(self, reading: str) -> bool:
        verdict = self.verdict(reading)
        return verdict is not None and verdict.holds

    def shown(self, point: Shows) -> bool:
        return any(r.shows is point and self.holds(r.name) for r in self.claim.readings)

    @cached_property
    def amendment(self) -> Reading | None:
        """The reading that mends a failing printed one at a boundary or a misprint."""
        if self.claim.draft or self.verdict() not in (Verdict.REFUTED, Verdict.ERROR):
            return None
        slight = (Defect.BOUNDARY, Defect.MISPRINT)
        mending = (r for r in self.claim.readings if r.defect in slight and self.holds(r.name))
        return next(mending, None)

    @property
    def meant(self) -> str:
        """The reading that speaks for the claim: its amendment, or else the printed one."""
        return self.amendment.name if self.amendment else PRINTED

    @property
    def refuted(self) -> bool:
        """False in substance, by the word of the literature or of the checker."""
        by_literature = self.literature.standing is Standing.REFUTED
        is_false = by_literature or self.verdict() is Verdict.REFUTED
        return is_false and not self.amendment and not self.claim.draft

    @property
    def is_a_slip(self) -> bool:
        """False as printed, but with a repair that serves its users, and never withdrawn."""
        is_false = self.verdict() is Verdict.REFUTED
        return is_false and self.shown(Shows.SLIP) and not self.literature.withdrawn

    @cached_property
    def status(self) -> Status:
        if self.claim.draft:
            return Status.DRAFT
        if self.literature.withdrawn:
            return Status.RETRACTED
        if self.amendment:
            return Status.AMENDED
        if self.refuted:
            return Status.COUNTEREXAMPLE
        if self.literature.standing is Standing.PROVED or self.verdict() is Verdict.PROVED:
            return Status.PROVED
        return Status.OPEN

    @property
    def proved_by(self) -> Prover | None:
        """None unless the status is `proved`."""
        if self.status is not Status.PROVED:
            return None
        if self.verdict() is not Verdict.PROVED:
            return Prover.LITERATURE
        return Prover.BOTH if self.literature.standing is Standing.PROVED else Prover.CHECKER
