"""What rests on a claim, and what becomes of it when that claim falls."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from theorems.records import Claim
from theorems.status import Assessment
from theorems.vocabulary import Verdict


@dataclass(frozen=True)
class Link:
    """`claim` rests on `base`: on its one `reading`, if that is named."""

    claim: str
    base: str
    relation: str
    """`uses` or `restates`."""
    reading: str = ""


class Effect(StrEnum):
    """How a claim fares, given the state of one that it rests on."""

    FALSE = "false"
    RETRACTED = "retracted"
    UNDERMINED = "undermined"
    VERIFIED = "verified"
    CONFIRMED = "confirmed"
    REPROVED = "reproved"
    SURVIVES = "survives"
    UNAFFECTED = "unaffected"

    @property
    def meaning(self) -> str:
        return _MEANINGS[self]


_MEANINGS = {
    Effect.FALSE: "is itself false",
    Effect.RETRACTED: "is itself retracted",
    Effect.UNDERMINED: "the proof is undermined, and nothing confirms it",
    Effect.VERIFIED: "the proof is undermined but the checker verifies it on part of its domain",
    Effect.CONFIRMED: "the proof is undermined but the checker confirms it",
    Effect.REPROVED: "the proof is undermined but a later one was published",
    Effect.SURVIVES: "rests only on the part that survives",
    Effect.UNAFFECTED: "what it needs still stands",
}


@dataclass(frozen=True)
class Dependent:
    """`path` leads from the base to `claim`, one link a step."""

    claim: str
    effect: Effect
    path: tuple[Link, ...]


def links_of(claim: Claim) -> tuple[Link, ...]:
    return tuple(
        Link(claim.id, base, relation, reading)
        for relation, targets in (("uses", claim.uses), ("restates", claim.restates))
        for base, _, reading in (target.partition("#") for target in targets)
    )


def find_circles(needs: Mapping[str, Iterable[str]]) -> list[tuple[str, ...]]:
    """Circles that, once their links are cut, leave none. Each member needs the next."""
    remaining = {name: sorted(set(needs[name])) for name in sorted(needs)}
    circles = []
    while True:
        try:
            TopologicalSorter(remaining).prepare()
        except CycleError as error:
            circle = tuple(reversed(error.args[1]))
            for name, base in pairwise(circle):
                remaining[name].remove(base)
            circles.append(circle)
        else:
            return circles


def has_fallen(assessment: Assessment) -> bool:
    """Retracted or false in substance. A slip that an amendment mends brings nothing down."""
    return assessment.refuted or (assessment.literature.withdrawn and not assessment.claim.draft)


class Dependencies:
    """The graph of `uses` and `restates` over assessed claims."""

    def __init__(self, assessments: Mapping[str, Assessment]) -> None:
        self._assessments = assessments
        self._links_to: dict[str, list[Link]] = defaultdict(list)
        for assessment in assessments.values():
            for link in links_of(assessment.claim):
                self._links_to[link.base].append(link)

    def links_to(self, base: str) -> tuple[Link, ...]:
        return tuple(self._links_to.get(base, ()))

    def impact(self, base: str) -> tuple[Dependent, ...]:
        """Everything that rests on a claim, nearest first, each by a shortest path."""
        assessment = self._assessments[base]
        shaken = has_fallen(assessment) or assessment.literature.gap
        exposed = self.exposed_to(base) if shaken else {}
        on_the_whole = self._paths(base, lambda link: not self._on_surviving_part(link, base))
        dependents = []
        for claim, path in self._paths(base, lambda link: True).items():
            effect = self.effect_of_a_fall(claim)
            if claim not in exposed and effect not in (Effect.FALSE, Effect.RETRACTED):
                effect = Effect.UNAFFECTED if claim in on_the_whole else Effect.SURVIVES
            dependents.append(Dependent(claim, effect, exposed.get(claim, path)))
        return tuple(dependents)

    def exposed_to(self, base: str, with_drafts: bool = True) -> dict[str, tuple[Link, ...]]:
        """The claims whose proofs fail with `base`. One that is proved anyway shields its own."""

        def carries_the_fall(link: Link) -> bool:
            if not with_drafts and self._assessments[link.claim].claim.draft:
                return False
            proved_anyway = (Effect.CONFIRMED, Effect.REPROVED)
            if link.base != base and self.effect_of_a_fall(link.base) in proved_anyway:
                return False
            return not self._on_surviving_part(link, base)

        return self._paths(base, carries_the_fall)

    def effect_of_a_fall(self, claim: str) -> Effect:
        """What is left of a claim once its printed proof is gone."""
        assessment = self._assessments[claim]
        if assessment.refuted:
            return Effect.FALSE
        if assessment.literature.withdrawn:
            return Effect.RETRACTED
        if assessment.verdict(assessment.meant) is Verdict.PROVED:
            return Effect.CONFIRMED
        if assessment.literature.reproved:
            return Effect.REPROVED
        verified = assessment.verdict(assessment.meant) is Verdict.VERIFIED
        return Effect.VERIFIED if verified else Effect.UNDERMINED

    def spared_by_a_repair(self, dependent: Dependent) -> bool:
        return any(map(self._uses_a_slip, dependent.path))

    def _uses_a_slip(self, link: Link) -> bool:
        return link.relation == "uses" and self._assessments[link.base].is_a_slip

    def _on_surviving_part(self, link: Link, base: str) -> bool:
        """Whether a link to `base`, or to a claim that fell too, needs just what still stands."""
        assessment = self._assessments[link.base]
        if link.base != base and not has_fallen(assessment):
            return False
        if self._uses_a_slip(link):
            return True
        printed = self._assessments[link.claim].claim.readings[0]
        for reading in assessment.claim.readings[1:]:
            repeats = reading.formula and reading.content_hash == printed.content_hash
            kept = reading.name == assessment.literature.survives or assessment.holds(reading.name)
            if kept and (repeats or reading.name == link.reading):
                return assessment.verdict(reading.name) is not Verdict.REFUTED
        return False

    def _paths(self, base: str, follows: Callable[[Link], bool]) -> dict[str, tuple[Link, ...]]:
        paths: dict[str, tuple[Link, ...]] = {base: ()}
        queue = deque([base])
        while queue:
            for link in self._links_to.get(queue.popleft(), ()):
                if link.claim not in paths and follows(link):
                    paths[link.claim] = (*paths[link.base], link)
                    queue.append(link.claim)
        del paths[base]
        return paths
