"""The words for what the checker, the literature and a report say of a claim."""

from enum import StrEnum

PRINTED = "printed"
"""The name of the reading that is the claim as published."""


class Verdict(StrEnum):
    """The checker's word for one reading."""

    PROVED = "proved"
    VERIFIED = "verified"
    REFUTED = "refuted"
    VACUOUS = "vacuous"
    UNDECIDED = "undecided"
    ERROR = "error"

    @property
    def holds(self) -> bool:
        return self in (Verdict.PROVED, Verdict.VERIFIED)


class Trust(StrEnum):
    """What a proof rests on."""

    KERNEL = "kernel"
    SOLVER = "solver"
    """Some step rests on z3's word."""


class Standing(StrEnum):
    """The literature's word for a claim."""

    PROVED = "proved"
    CLAIMED = "claimed"
    CONJECTURED = "conjectured"
    RETRACTED = "retracted"
    REFUTED = "refuted"


class Status(StrEnum):
    """The one word that a report leads with."""

    RETRACTED = "retracted"
    AMENDED = "amended"
    COUNTEREXAMPLE = "counterexample"
    PROVED = "proved"
    OPEN = "open"
    DRAFT = "draft"


class Defect(StrEnum):
    """What is wrong with a printed reading."""

    BOUNDARY = "boundary"
    MISPRINT = "misprint"
    SUBSTANTIVE = "substantive"


class Role(StrEnum):
    """What a claim is to its paper."""

    RESULT = "result"
    STEP = "step"
    PROSE = "prose"


class Shows(StrEnum):
    """What a reading is there to show of the printed one."""

    TIES = "ties"
    """If it holds: the printed reading fails only where its two sides are equal."""
    SLIP = "slip"
    """If it holds: it repairs the printed reading, and serves every proof that uses that."""
    FAILURE = "failure"
    """If it fails: it is a case of the printed reading whose witness makes the point better."""


class EventType(StrEnum):
    """What the literature did to a claim."""

    RETRACTED = "retracted"
    GAP = "gap"
    CORRECTED = "corrected"
    PROVED = "proved"
    REFUTED = "refuted"
    REINSTATED = "reinstated"
