"""What a paper file holds, as plain values. Importing this module loads no parser."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from theorems.vocabulary import Defect, EventType, Role, Shows, Standing


def with_tuples(data: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a record, from JSON, which has only lists."""
    return {key: _tuple(value) if type(value) is list else value for key, value in data.items()}


def _tuple(items: list[Any]) -> tuple[Any, ...]:
    return tuple([_tuple(item) if type(item) is list else item for item in items])


@dataclass(frozen=True)
class SystemDefinition:
    """A paper's own system as typed. `kind` is the key of its table whose value is `text`."""

    kind: str
    text: str
    parameters: tuple[str, ...] = ()
    define: tuple[tuple[str, str], ...] = ()
    """The definitions that `text` uses."""


@dataclass(frozen=True)
class Formula:
    """A statement as its author typed it; `theorems.statement` turns it into trees.

    `define` holds the (head, body) of just those definitions that the statement uses.
    """

    statement: str
    system: str | None = None
    integers: tuple[str, ...] = ()
    reals: tuple[str, ...] = ()
    given: tuple[str, ...] = ()
    search: tuple[str, ...] = ()
    define: tuple[tuple[str, str], ...] = ()
    series: tuple[str, ...] = ()
    """The formal variables."""
    system_definition: SystemDefinition | None = None

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Formula":
        """The inverse of `dataclasses.asdict`."""
        fields = with_tuples(data)
        if own := fields.get("system_definition"):
            fields["system_definition"] = SystemDefinition(**with_tuples(own))
        return cls(**fields)


@dataclass(frozen=True)
class Reading:
    """One way to read a claim. It has a formula, or else `unchecked` says why it cannot."""

    name: str
    formula: Formula | None
    content_hash: str
    unchecked: str = ""
    defect: Defect | None = None
    why: str = ""
    shows: Shows | None = None
    departs: tuple[str, ...] = ()
    """Each hypothesis, range or meaning that we supplied, beyond those of its claim."""


@dataclass(frozen=True)
class Claim:
    """`id`, `uses`, `restates` and `formerly` are full ids. The printed reading is the first.

    An entry of `uses` ends in `#name` when the proof needs only that reading.
    """

    id: str
    readings: tuple[Reading, ...]
    standing: Standing = Standing.CLAIMED
    label: str = ""
    summary: str = ""
    note: str = ""
    source: str = ""
    """The work that the paper credits with the result, when it only quotes it."""
    uses: tuple[str, ...] = ()
    restates: tuple[str, ...] = ()
    formerly: tuple[str, ...] = ()
    role: Role = Role.RESULT
    part_of: str = ""
    """A name that the parts of one result share."""
    echoes: str = ""
    """The full id of a claim whose error this one repeats."""
    interprets: tuple[str, ...] = ()
    """Words that the paper never defines, and to which the formula gives a meaning."""
    locator: str = ""
    latex: str = ""
    departs: tuple[str, ...] = ()
    draft: bool = False
    """Nobody has compared it with the paper yet, so its verdict says nothing of the paper."""

    @property
    def is_borrowed(self) -> bool:
        """It quotes or restates the result of another work."""
        papers = {name.partition("/")[0] for name in (self.id, *self.restates)}
        return bool(self.source) or len(papers) > 1

    @property
    def whole(self) -> tuple[str, str]:
        """Equal for the parts of one result, and for no other claims."""
        paper, _, name = self.id.partition("/")
        return paper, self.part_of or f"/{name}"


@dataclass(frozen=True)
class Event:
    """`date` is YYYY, YYYY-MM or YYYY-MM-DD. `survives` names the reading that is kept."""

    type: EventType
    claim: str
    date: str
    by: str = ""
    note: str = ""
    survives: str = ""


@dataclass(frozen=True)
class Work:
    """A bibliographic entry. `not_before` dates a work whose year is unknown."""

    id: str
    title: str = ""
    authors: tuple[str, ...] = ()
    year: int | None = None
    not_before: str = ""
    venue: str = ""
    doi: str = ""
    note: str = ""
    formerly: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    """For a paper, the standing assumptions that its records take."""


@dataclass(frozen=True)
class Paper:
    work: Work
    claims: tuple[Claim, ...] = ()
    events: tuple[Event, ...] = ()
    cited: tuple[Work, ...] = ()
    path: str = field(default="", compare=False)
