"""Building the readings of a file's claims from their own keys and those they inherit."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from theorems.definitions import parse_definition
from theorems.errors import InputError, Problem
from theorems.limits import MAX_DEFINITIONS
from theorems.mistakes import Mistakes, Section
from theorems.own_systems import own_systems
from theorems.records import Formula, Reading
from theorems.schema import DomainTable, FormulaTable, check_word
from theorems.signatures import SYSTEM_PARAMETERS
from theorems.statement import compile_formula
from theorems.text import plain_dashes
from theorems.toml_source import UNREADABLE

T = TypeVar("T", bound=DomainTable)

_FORMULA_KEYS = ("statement", *DomainTable.model_fields)
_NAME = re.compile(r"[^\W\d]\w*")
_UNKNOWN_NAME = re.compile(r"unknown (?:name|function) '(\w+)'")


class ReadingBuilder:
    def __init__(self, define: dict[str, Any], systems: dict[str, Any], mistakes: Mistakes) -> None:
        self._mistakes = mistakes
        self._definitions: dict[str, tuple[str, str]] = {}
        self._broken: set[str] = set()
        if len(define) > MAX_DEFINITIONS:
            cause = f"a file may have at most {MAX_DEFINITIONS:,} definitions"
            raise InputError(cause).within(mistakes.path, "define")
        for head, body in define.items():
            try:
                if body is UNREADABLE:
                    raise InputError
                self._define(head, body)
            except InputError as error:
                self._broken.update(_NAME.findall(head)[:1])
                for problem in error.problems:
                    mistakes.add(("define", head), problem, (f"define {head}",))
        self._systems = own_systems(systems, self._definitions, mistakes)

    def with_system(self, section: Section[T]) -> Section[T]:
        """With its system's name as that was defined, or else with the key faulty."""
        if not section.table.system:
            return section
        try:
            name = check_word(section.table.system, [*SYSTEM_PARAMETERS, *self._systems])
            if self._systems.get(name, True):
                return replace(section, table=section.table.model_copy(update={"system": name}))
        except InputError as error:
            self._mistakes.at(section, "system", error.problems[0].cause)
        return replace(section, faulty=section.faulty | {"system"})

    def _define(self, head: str, body: object) -> None:
        if not (isinstance(body, str) or (type(body) is int and body.bit_length() < 64)):
            raise InputError('expected a formula in quotes, such as "n + 1"')
        entry = (head, plain_dashes(str(body)).rstrip(" \t\n"))
        name = parse_definition(*entry).name
        if self._definitions.setdefault(name, entry) is not entry:
            raise InputError(f"'{name}' is defined twice")

    def build(
        self, name: str, own: Section[FormulaTable], inherited: Sequence[Section[DomainTable]]
    ) -> Reading:
        """A key comes from the first section that sets it. A faulty reading has no hash."""
        sections = (own, *inherited)
        faulty = Reading(name, None, "")
        if own.sets("statement") and own.table.unchecked:
            self._mistakes.at(own, "unchecked", "give either 'statement' or 'unchecked', not both")
            return faulty
        for section in sections:
            if reason := getattr(section.table, "unchecked", ""):
                digest = hashlib.sha256(f"unchecked: {reason}".encode()).hexdigest()
                return Reading(name, None, digest, reason)
            if section.sets("statement"):
                break
        else:
            return faulty
        origins = {key: next((s for s in sections if s.sets(key)), own) for key in _FORMULA_KEYS}
        if self._mistakes.full or any(key in origin.faulty for key, origin in origins.items()):
            return faulty
        keys = {key: getattr(origin.table, key) for key, origin in origins.items()}
        keys["system_definition"] = self._systems.get(keys["system"])
        formula = Formula(**keys, define=tuple(self._definitions.values()))
        try:
            statement = compile_formula(formula)
        except InputError as error:
            for problem in error.problems:
                self._report(problem, own, origins)
            return faulty
        used = (self._definitions[x] for x in statement.definitions if x in self._definitions)
        return Reading(name, replace(formula, define=tuple(used)), statement.content_hash)

    def _report(
        self, problem: Problem, own: Section[FormulaTable], origins: dict[str, Section[DomainTable]]
    ) -> None:
        unknown = _UNKNOWN_NAME.match(problem.cause)
        if unknown and unknown[1] in self._broken:
            return
        key, _, detail = problem.place[0].partition(" ")
        if key == "define":
            head = self._definitions[detail][0] if detail in self._definitions else detail
            self._mistakes.add(("define", head), problem, own.place)
        else:
            self._mistakes.add((*origins[key].location, key), problem, own.place)
