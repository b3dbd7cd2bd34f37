"""The published record that a ledger holds, as it stood at a date."""

import sqlite3
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from itertools import chain

from db.chain import read_head
from db.events import read_events, read_notices, read_undoings
from db.papers import read_claim_versions, read_claims, read_papers, read_removed, read_renames
from db.snapshot import Moment
from theorems.dates import today
from theorems.doi import doi_key
from theorems.flaws import listed
from theorems.impact import find_circles, links_of
from theorems.records import Claim, Event, Work
from theorems.standing import (
    Literature,
    Notice,
    date_of,
    derive_literature,
    happened_by,
    retraction_in_force,
)
from theorems.status import Source
from theorems.vocabulary import EventType

_EVENT_TEXT = {
    EventType.RETRACTED: "retracted",
    EventType.GAP: "gap found in the proof",
    EventType.CORRECTED: "corrected",
    EventType.PROVED: "proved",
    EventType.REFUTED: "refuted",
    EventType.REINSTATED: "reinstated",
}


def event_moment(event: Event, entry: int | None = None) -> Moment:
    text = _EVENT_TEXT[event.type]
    if event.survives:
        text = f"partly retracted; the reading '{event.survives}' survives"
    return Moment(event.date, event.type.value, text, event.by, event.note, entry)


def notice_moment(notice: Notice, entry: int) -> Moment:
    text = f"notice on {notice.doi}: {notice.nature}"
    if notice.notice_doi:
        text += f" ({notice.notice_doi})"
    return Moment(notice.date, "notice", text, notice.source, notice.reason, entry)


def as_recorded(connection: sqlite3.Connection, event: Event) -> Event:
    """As the ledger has it, perhaps under an old id; or else under the current one."""
    upto = read_head(connection).entry
    renames = read_renames(connection, read_papers(connection, upto), upto)
    undone = read_undoings(connection, upto)
    for entry, other in read_events(connection, upto).items():
        if entry not in undone and renames.event(other) == renames.event(event):
            return other
    return replace(event, claim=renames.current_id(event.claim))


class Library:
    """`all_claims` ignores the date, since the checker's lemmas hold at any.

    Every reference has followed the renames. `recalled` names a claim whose paper counts even
    if it was removed.
    """

    def __init__(
        self,
        connection: sqlite3.Connection,
        upto: int,
        as_of: str | None,
        around: str | Collection[str] | None,
        recalled: str = "",
        linked: bool = True,
    ) -> None:
        self._connection, self._upto = connection, upto
        papers = read_papers(connection, upto)
        undone = read_undoings(connection, upto)
        self.renames = renames = read_renames(connection, papers, upto)
        if recalled and (name := _paper_of(renames.last_id(recalled))) not in papers:
            papers |= {n: p for n, p in read_removed(connection, upto).items() if n == name}
        self.all_claims = read_claims(connection, papers.values(), upto, around, renames, linked)
        self.papers = {n: p for n, p in papers.items() if happened_by(date_of(p.work), as_of)}
        self.claims = {n: c for n, c in self.all_claims.items() if _paper_of(n) in self.papers}
        self._left_out = {c for p in papers.values() for c in p.claims} - self.claims.keys()

        works = {name: renames.work(paper.work) for name, paper in papers.items()}
        for cited in (renames.work(work) for paper in papers.values() for work in paper.cited):
            given = {key: x for key, x in vars(works.get(cited.id, cited)).items() if x}
            works[cited.id] = replace(cited, **given)
        self._dates = {name: date_of(work) for name, work in works.items()}
        self.works = {n: w for n, w in works.items() if happened_by(date_of(w), as_of)}

        filed = dict.fromkeys(renames.event(e) for paper in papers.values() for e in paper.events)
        recorded = ((entry, renames.event(e)) for entry, e in read_events(connection, upto).items())
        self._events: dict[str, list[tuple[int | None, Event]]] = defaultdict(list)
        for entry, event in (*((None, e) for e in filed), *recorded):
            if entry not in undone and happened_by(event.date, as_of):
                self._events[event.claim].append((entry, event))
        self._notices: dict[str, dict[int, Notice]] = defaultdict(dict)
        for entry, notice in read_notices(connection, upto).items():
            if entry not in undone and happened_by(notice.date, as_of):
                self._notices[doi_key(notice.doi)][entry] = notice

    def notices_on(self, work_id: str) -> dict[int, Notice]:
        work = self.works.get(work_id)
        return self._notices.get(doi_key(work.doi), {}) if work and self._notices else {}

    def flags(self, claim: Claim) -> dict[int, Notice]:
        return self.notices_on(_paper_of(claim.id)) | self.notices_on(claim.source)

    def source(self, claim: Claim) -> Source:
        if not claim.source:
            return Source()
        authors = self.works.get(claim.source, Work("")).authors
        surnames = [word for name in authors for word in name.partition(",")[0].split()[-1:]]
        is_retracted = retraction_in_force(self.notices_on(claim.source).values()) is not None
        return Source(listed(surnames), is_retracted, claim.source in self.papers)

    def unseen_corrigenda(self, claim: Claim) -> tuple[str, ...]:
        return tuple(self._corrigenda.get(_paper_of(claim.id), ()))

    @cached_property
    def _corrigenda(self) -> dict[str, dict[str, None]]:
        """What retracts a result that a paper only reports is no corrigendum of that paper."""
        found: dict[str, dict[str, None]] = defaultdict(dict)
        for _, event in chain.from_iterable(self._events.values()):
            is_unseen = event.by in self.works and event.by not in self.papers
            if is_unseen and event.type in (EventType.RETRACTED, EventType.CORRECTED):
                claim = self.all_claims.get(event.claim) or self._look_up(event.claim)
                if claim and not claim.is_borrowed:
                    found[_paper_of(claim.id)][event.by] = None
        return found

    def _look_up(self, claim_id: str) -> Claim | None:
        """One that `around` left out."""
        if claim_id not in self._left_out:
            return None
        *_, (_, _, claim) = read_claim_versions(self._connection, claim_id, self._upto)
        return claim and self.renames.claim(claim)

    def literature(self, claim: Claim) -> Literature:
        events = [event for _, event in self._events_on(claim)]
        notices = self.notices_on(_paper_of(claim.id)).values()
        return derive_literature(claim.standing, events, notices)

    def timeline(self, claim: Claim) -> tuple[Moment, ...]:
        paper = _paper_of(claim.id)
        work = self.works.get(paper, Work(paper))
        text = f"published as {claim.standing}"
        if work.year is None and work.not_before:
            text += ", then or later"
        if claim.source:
            text += f", credited to {claim.source}"
        moments = [Moment(date_of(work), "published", text, paper)]
        for entry, event in self._events_on(claim):
            moment = event_moment(event, entry)
            if event.claim != claim.id:
                moment = replace(moment, text=f"{moment.text} as {event.claim}")
            moments.append(moment)
        moments += (notice_moment(notice, entry) for entry, notice in self.flags(claim).items())
        return tuple(sorted(moments, key=lambda moment: moment.date))

    def warnings(self) -> tuple[str, ...]:
        """A claim that a warning concerns stands in it as a word by itself."""
        claims = self.all_claims
        needs, messages = {}, []
        for claim in claims.values():
            if links := links_of(claim):
                needs[claim.id] = [link.base for link in links]
            for link in links:
                if lack := self._lack(link.base, link.reading):
                    messages.append(f"{claim.id} {link.relation} {link.base}, {lack}")
            if claim.echoes and (lack := self._lack(claim.echoes, "")):
                messages.append(f"{claim.id} echoes {claim.echoes}, {lack}")
        for circle in find_circles(needs):
            messages.append(f"{' -> '.join(circle)} rest on each other in a circle")
        for name, events in self._events.items():
            for _, event in () if name in self._left_out else events:
                if lack := self._lack(name, event.survives):
                    messages.append(f"{name} is named by an event of {event.date}, {lack}")
                if slip := self._misdating(event):
                    act = f"the event '{event.type}' of {event.date}"
                    messages.append(f"{name} is named by {act}, {slip}; check the date")
        return tuple(messages)

    def _misdating(self, event: Event) -> str:
        if not happened_by(event.date, today()):
            return "which is in the future"
        works = self._origins(event.claim)
        if not any(happened_by(self._dates.get(work, ""), event.date) for work in works):
            first = min(works, key=self._dates.__getitem__)
            return f"which is before its paper ({first}, {self._dates[first]})"
        return ""

    def _origins(self, claim_id: str) -> list[str]:
        """The works that state a claim. One that is quoted or restated is older than its paper."""
        trail = [claim_id]
        sources: list[str] = []
        for name in trail:
            if claim := self.all_claims.get(name):
                trail += (base for base in claim.restates if base not in trail)
                sources += filter(None, [claim.source])
        return [*map(_paper_of, trail), *sources]

    def _lack(self, claim_id: str, reading: str) -> str:
        if claim_id not in self.all_claims:
            remedy = "load the paper that states it"
            if self.renames.last_id(_paper_of(claim_id)) in self.renames.in_use:
                remedy = "if it was renamed, list the old id in `formerly`"
            return f"but the ledger has no such claim; {remedy}"
        if reading and all(r.name != reading for r in self.all_claims[claim_id].readings):
            return f"but that claim has no reading '{reading}'"
        return ""

    def _events_on(self, claim: Claim) -> list[tuple[int | None, Event]]:
        """Its own, and refutations of the claims that it restates word for word."""
        events = list(self._events.get(claim.id, ()))
        trail = [claim.id]
        for name in trail:
            for base in self.all_claims[name].restates if name in self.all_claims else ():
                other = self.all_claims.get(base)
                same = other and other.readings[0].content_hash == claim.readings[0].content_hash
                if same and base not in trail:
                    trail.append(base)
                    theirs = self._events.get(base, ())
                    events += (pair for pair in theirs if pair[1].type is EventType.REFUTED)
        return events


def _paper_of(claim_id: str) -> str:
    return claim_id.partition("/")[0]
