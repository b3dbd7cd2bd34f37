"""The `[system.NAME]` tables of a paper file."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from theorems.errors import InputError, Problem
from theorems.mistakes import Mistakes
from theorems.records import SystemDefinition
from theorems.schema import SystemTable, check_id
from theorems.statement import check_own_name, structure_of
from theorems.structures import KINDS
from theorems.toml_source import UNREADABLE

Definitions = Mapping[str, tuple[str, str]]


def own_systems(
    tables: Mapping[str, Any], definitions: Definitions, mistakes: Mistakes
) -> dict[str, SystemDefinition | None]:
    """None for one whose mistakes have been noted."""
    found: dict[str, SystemDefinition | None] = {}
    for name, table in tables.items():
        is_new = name.casefold() not in map(str.casefold, found)
        found[name] = None
        try:
            if table is not UNREADABLE:
                if not isinstance(table, dict):
                    raise InputError("head each system with its name, as in [system.bridge]")
                if not is_new:
                    raise InputError(f"'{name}' is used twice")
                check_own_name(check_id(name))
                found[name] = _definition(name, table, definitions, mistakes)
        except InputError as error:
            mistakes.add(("system", name), error.problems[0], (f"system {name}",))
    return found


def _definition(
    name: str, table: dict[str, Any], definitions: Definitions, mistakes: Mistakes
) -> SystemDefinition | None:
    section = mistakes.validate(SystemTable, table, ("system", name), f"system {name}")
    if section.faulty:
        return None
    if len(kinds := [*filter(section.sets, KINDS)]) != 1:
        has = f"it has {' and '.join(kinds)}" if kinds else "it has no definition"
        raise InputError(f"{has}; give just one of {', '.join(KINDS)}")
    text, parameters = getattr(section.table, kinds[0]), section.table.parameters
    definition = SystemDefinition(kinds[0], text, parameters, tuple(definitions.values()))
    try:
        works = structure_of(definition).works
    except InputError as error:
        for problem in error.problems:
            mistakes.add(_location(name, problem, definitions), problem, section.place)
        return None
    used = (definitions[x] for x in (works.definitions if works else ()) if x in definitions)
    return replace(definition, define=tuple(used))


def _location(name: str, problem: Problem, definitions: Definitions) -> tuple[str, ...]:
    key, _, detail = problem.place[0].partition(" ")
    return ("define", definitions[detail][0]) if detail in definitions else ("system", name, key)
