"""One paper file, read as far as it can be without looking at any other."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from theorems import schema
from theorems.errors import InputError
from theorems.limits import MAX_PAPER_BYTES
from theorems.mistakes import Mistakes, Section
from theorems.readings import ReadingBuilder
from theorems.records import Claim, Event, Paper, Reading, Work
from theorems.text import read_text
from theorems.toml_source import parse_toml
from theorems.vocabulary import PRINTED, EventType, Shows

T = TypeVar("T", bound=schema.Table)


class PaperFile:
    """A claim that borrows its readings through `restates` has none here."""

    def __init__(self, path: Path) -> None:
        text = read_text(path, MAX_PAPER_BYTES)
        try:
            data, syntax_errors = parse_toml(text)
        except InputError as error:
            raise error.within(str(path)) from None
        self.mistakes = Mistakes(str(path), text, syntax_errors)
        top = self.mistakes.validate(schema.FileTable, data, ())
        if top.table.format > schema.FORMAT:
            raise InputError(
                f"{top.table.format} is newer than this release reads ({schema.FORMAT});"
                " upgrade claimdb"
            ).within(str(path), "format")
        paper = top.table.paper if "paper" in top.table.model_fields_set else {"id": "unnamed"}
        own = self.mistakes.validate(schema.PaperTable, paper, ("paper",), "paper")
        self.id = own.table.id
        self.works = [own, *self._sections(schema.WorkTable, top, "work", "id")]
        self._check_distinct(self.works, "id")
        self._builder = ReadingBuilder(top.table.define, top.table.system, self.mistakes)
        self._defaults = self._builder.with_system(
            self.mistakes.validate(
                schema.DefaultsTable, top.table.defaults, ("defaults",), "defaults"
            )
        )
        if "defaults" in top.faulty:
            self._defaults = replace(self._defaults, faulty=frozenset(["integers"]))
        claims = self._sections(schema.ClaimTable, top, "claim", "id")
        claims = [*map(self._builder.with_system, claims)]
        self._check_distinct(claims, "id")
        self.claims = [(section, self._claim(section)) for section in claims]
        events = self._sections(schema.EventTable, top, "event", "")
        self.events = [(section, event) for section in events if (event := self._event(section))]

    def paper(self, claims: Iterable[Claim]) -> Paper:
        own, *cited = (Work(**dict(section.table)) for section in self.works)
        events = tuple(event for _, event in self.events)
        return Paper(own, tuple(claims), events, tuple(cited), self.mistakes.path)

    def _sections(
        self, model: type[T], parent: Section[schema.Table], key: str, named_by: str
    ) -> list[Section[T]]:
        tables: list[dict[str, Any]] = getattr(parent.table, key)
        sections = []
        for index, table in enumerate(tables):
            if self.mistakes.full:
                break
            name = table.get(named_by)
            label = name[:100] if name and isinstance(name, str) else f"number {index + 1}"
            location = (*parent.location, key, index)
            place = (*parent.place, f"{key} {label}")
            sections.append(self.mistakes.validate(model, table, location, *place))
        return sections

    def _check_distinct(self, sections: Iterable[Section[schema.Table]], key: str) -> None:
        seen: set[str] = set()
        for section in sections:
            name = getattr(section.table, key)
            if name and name.lower() in seen:
                self.mistakes.at(section, key, f"'{name}' is used twice")
            seen.add(name.lower())

    def _full_id(self, reference: str) -> str:
        return reference if "/" in reference else f"{self.id}/{reference}"

    def _claim(self, section: Section[schema.ClaimTable]) -> Claim:
        table = section.table
        return Claim(
            id=self._full_id(table.id),
            readings=self._readings(section),
            standing=(section if section.sets("standing") else self._defaults).table.standing,
            label=table.label,
            summary=table.summary,
            note=table.note,
            source=table.source,
            uses=tuple(dict.fromkeys(map(self._full_id, table.uses))),
            restates=tuple(dict.fromkeys(map(self._full_id, table.restates))),
            formerly=tuple(dict.fromkeys(map(self._full_id, table.formerly))),
            role=table.role,
            part_of=table.part_of,
            echoes=table.echoes and self._full_id(table.echoes),
            interprets=table.interprets,
            locator=table.locator,
            latex=table.latex,
            draft=table.draft,
            departs=table.departs,
        )

    def _readings(self, claim: Section[schema.ClaimTable]) -> tuple[Reading, ...]:
        if not (claim.sets("statement") or claim.table.unchecked or "unchecked" in claim.faulty):
            if claim.table.restates or "restates" in claim.faulty:
                for key in filter(claim.sets, (*schema.DomainTable.model_fields, "reading")):
                    cause = "a claim that takes its readings from 'restates' cannot change them"
                    self.mistakes.at(claim, key, f"{cause}; give it a 'statement' of its own")
                return ()
            cause = "'statement' is missing; if there can be none, say why in 'unchecked'"
            self.mistakes.at(claim, "", cause)
        readings = [self._builder.build(PRINTED, claim, [self._defaults])]
        sections = self._sections(schema.ReadingTable, claim, "reading", "name")
        self._check_distinct(sections, "name")
        for section in map(self._builder.with_system, sections):
            table = section.table
            if table.name.lower() == PRINTED:
                cause = f"'{PRINTED}' names the claim itself; choose another, such as 'amended'"
                self.mistakes.at(section, "name", cause)
            reading = self._builder.build(table.name, section, [claim, self._defaults])
            if table.shows is Shows.FAILURE and table.defect:
                cause = "a case of the printed reading mends nothing; leave out 'defect'"
                self.mistakes.at(section, "shows", cause)
            reading = replace(reading, defect=table.defect, why=table.why)
            readings.append(replace(reading, shows=table.shows, departs=table.departs))
        return tuple(readings)

    def _event(self, section: Section[schema.EventTable]) -> Event | None:
        table = section.table
        if not (table.type and table.claim):
            return None
        if table.survives and table.type is not EventType.RETRACTED:
            self.mistakes.at(section, "survives", "only a retraction has a part that survives")
        if table.survives == PRINTED:
            cause = "the printed reading cannot survive its own retraction; name another"
            self.mistakes.at(section, "survives", cause)
        claim = self._full_id(table.claim)
        return Event(table.type, claim, table.date, table.by or self.id, table.note, table.survives)
