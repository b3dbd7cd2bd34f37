"""Recorded events and outside notices, and the later entries that undo them."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, replace

from db.chain import Draft, read_head
from theorems.doi import doi_key
from theorems.errors import InputError
from theorems.records import Event
from theorems.standing import Nature, Notice, same_notice
from theorems.vocabulary import EventType


def read_undoings(connection: sqlite3.Connection, upto: int) -> dict[int, tuple[int, str, str]]:
    """By the entry undone: the entry that undoes it, with its time and note."""
    rows = connection.execute(
        "SELECT undoes, entry, time, note FROM undoings CROSS JOIN entries ON id = entry"
        " WHERE entry <= ?",
        [upto],
    )
    return {undoes: (entry, time, note) for undoes, entry, time, note in rows}


def read_events(connection: sqlite3.Connection, upto: int) -> dict[int, Event]:
    """By entry, undone ones too."""
    rows = connection.execute(
        "SELECT entry, type, claim, date, source, note, survives FROM events"
        " WHERE entry <= ? ORDER BY entry",
        [upto],
    )
    return {entry: Event(EventType(kind), *rest) for entry, kind, *rest in rows}


def read_notices(connection: sqlite3.Connection, upto: int) -> dict[int, Notice]:
    """By entry, undone ones too."""
    rows = connection.execute(
        "SELECT entry, doi, nature, date, notice_doi, source, reason FROM notices"
        " WHERE entry <= ? ORDER BY date, entry",
        [upto],
    )
    return {entry: Notice(doi, Nature(nature), *rest) for entry, doi, nature, *rest in rows}


def new_event(connection: sqlite3.Connection, event: Event) -> list[Draft]:
    """The entry for an event, unless the very same one is in force."""
    if entry_of(connection, event) is not None:
        return []
    fields = asdict(event)
    fields["type"], fields["source"] = event.type.value, fields.pop("by")
    return [Draft("event", fields)]


def entry_of(connection: sqlite3.Connection, event: Event) -> int | None:
    upto = read_head(connection).entry
    undone = read_undoings(connection, upto)
    same = (entry for entry, other in read_events(connection, upto).items() if other == event)
    return next((entry for entry in same if entry not in undone), None)


def new_notices(connection: sqlite3.Connection, notices: Iterable[Notice]) -> list[Draft]:
    """Entries for those not seen before. One that was undone does not come back."""
    upto = read_head(connection).entry
    recorded = read_notices(connection, upto)
    undone = {_name(recorded[x]) for x in read_undoings(connection, upto) if x in recorded}
    seen = _by_work(recorded.values())
    offered = [replace(x, doi=x.doi.lower(), notice_doi=x.notice_doi.lower()) for x in notices]
    known = _by_work([*recorded.values(), *offered])
    drafts = []
    for notice in offered:
        work = doi_key(notice.doi)
        if notice.notice_doi and _name(notice) in undone:
            continue
        if not any(same_notice(notice, other, known[work]) for other in seen[work]):
            seen[work].append(notice)
            drafts.append(Draft("notice", asdict(notice) | {"nature": notice.nature.value}))
    return drafts


def _name(notice: Notice) -> tuple[str, ...]:
    return doi_key(notice.doi), notice.nature, doi_key(notice.notice_doi)


def _by_work(notices: Iterable[Notice]) -> dict[str, list[Notice]]:
    by_work = defaultdict(list)
    for notice in notices:
        by_work[doi_key(notice.doi)].append(notice)
    return by_work


def new_undoing(connection: sqlite3.Connection, entry: int, note: str) -> list[Draft]:
    """The undoing of an entry, and then of any others that hold the same notice."""
    upto = read_head(connection).entry
    notices, undone = read_notices(connection, upto), read_undoings(connection, upto)
    if entry not in read_events(connection, upto) and entry not in notices:
        raise InputError(
            f"entry {entry} is not a recorded event or a notice; `claimdb history ID` numbers"
            " them. An event in a paper file is undone by editing the file"
        )
    if undoing := undone.get(entry):
        raise InputError(f"entry {entry} was already undone, by entry {undoing[0]}")
    copies = [x for x in _copies(entry, notices) if x != entry and x not in undone]
    return [Draft("undoing", {"undoes": x, "note": note}) for x in (entry, *copies)]


def _copies(entry: int, notices: dict[int, Notice]) -> list[int]:
    """Ledgers of the first release hold a notice once for each date that a source gave it."""
    if entry not in notices:
        return []
    work = doi_key(notices[entry].doi)
    on_work = {x: notice for x, notice in notices.items() if doi_key(notice.doi) == work}
    return [x for x in on_work if same_notice(notices[entry], on_work[x], on_work.values())]
