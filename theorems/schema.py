"""The tables of a paper file: their keys, and the values that each key takes."""

import datetime
import json
import re
from collections.abc import Iterable
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, PlainValidator

from theorems.dates import parse_date
from theorems.doi import find_doi
from theorems.errors import InputError, suggestion
from theorems.limits import MAX_ID_LENGTH
from theorems.structures import checked_sets
from theorems.text import plain_dashes, split_list
from theorems.vocabulary import Defect, EventType, Role, Shows, Standing

FORMAT = 1
"""The newest `format` that this release reads."""

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]*")
_PUBLISHED = (Standing.PROVED, Standing.CLAIMED, Standing.CONJECTURED)


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if type(value) is int and value.bit_length() < 64:
        return str(value)
    raise InputError("expected text in quotes" + ", not a list" * isinstance(value, list))


def _expression(value: object) -> str:
    _text(value)
    # Leading spaces stay, so that columns are true.
    return plain_dashes(str(value)).rstrip(" \t\n")


def _items(value: object) -> list[Any]:
    return value if isinstance(value, list) else [] if value == "" else [value]


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(_text, _items(value)))


def _expressions(value: object) -> tuple[str, ...]:
    """A list; or one string, which is split at commas outside brackets."""
    if not isinstance(value, str):
        return tuple(map(_expression, _items(value)))
    return tuple(map(_expression, split_list(value)))


def _names(value: object) -> tuple[str, ...]:
    return tuple(name.strip() for name in _expressions(value))


def check_id(value: object) -> str:
    text = plain_dashes(_text(value))
    if len(text) > MAX_ID_LENGTH:
        raise InputError(f"an id may have at most {MAX_ID_LENGTH} characters")
    if not _ID.fullmatch(text):
        mended = re.sub(r"[^A-Za-z0-9._-]+", "-", text.rpartition("/")[2]).strip("._-")
        raise InputError(
            f"{text!r} cannot be an id: use letters, digits and . _ -, and begin with a letter or"
            " digit" + (f"; did you mean '{mended}'?" if mended else "")
        )
    return text


def _optional_id(value: object) -> str:
    return "" if value == "" else check_id(value)


def _ids(value: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(check_id, _names(value))))


def _reference(value: object) -> str:
    return "/".join(map(check_id, _text(value).split("/", 1)))


def _references(value: object) -> tuple[str, ...]:
    return tuple(map(_reference, _names(value)))


def _uses(value: object) -> tuple[str, ...]:
    """References to claims, or to one reading of a claim: `paper/claim#reading`."""
    parts = (name.partition("#") for name in _names(value))
    return tuple(
        _reference(claim) + (mark and mark + check_id(name)) for claim, mark, name in parts
    )


def check_word(value: object, words: Iterable[str]) -> str:
    known = {word.casefold(): word for word in words}
    text = plain_dashes(_text(value))
    if text.casefold() in known:
        return known[text.casefold()]
    raise InputError(
        f"{text!r} is not one of {', '.join(known.values())}{suggestion(text, known.values())}"
    )


def _standing(value: object) -> str:
    if _text(value).casefold() in (Standing.RETRACTED, Standing.REFUTED):
        raise InputError(
            f"give the standing as published ({', '.join(_PUBLISHED)}),"
            f' and add an [[event]] with type = "{_text(value).casefold()}"'
        )
    return check_word(value, _PUBLISHED)


def _system(value: object) -> str | None:
    return plain_dashes(_text(value)) or None


def _sets(value: object) -> str:
    checked_sets(value)
    return json.dumps(value)


def _flag(value: object) -> bool:
    if isinstance(value, bool):
        return value
    if isinstance(value, str) and value.strip().casefold() in ("true", "false"):
        return value.strip().casefold() == "true"
    raise InputError("expected true or false")


def _date(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    return parse_date(_text(value))


def _year(value: object) -> int:
    try:
        return int(_date(value)[:4])
    except InputError:
        raise InputError("expected a year, such as 2002; leave the key out if unknown") from None


def _doi(value: object) -> str:
    doi = find_doi(text := _text(value))
    if text and not doi:
        raise InputError(f"{text!r} is not a DOI, such as 10.5555/abc; leave it out if unknown")
    return doi


def _systems(value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError("name a system in [defaults] or a claim, and define one in [system.NAME]")
    return value


def _tables(value: object) -> list[dict[str, Any]]:
    if not all(isinstance(item, dict) for item in _items(value)):
        raise InputError("expected tables, each under a heading in double brackets")
    return _items(value)


def _table(value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError("expected one table, under a heading in single brackets")
    return value


def _format(value: object) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,8}", text := _text(value)):
        raise InputError(f"expected a whole number; write format = {FORMAT}")
    return int(text)


Text = Annotated[str, PlainValidator(_text)]
Id = Annotated[str, PlainValidator(check_id)]
OptionalId = Annotated[str, PlainValidator(_optional_id)]
Date = Annotated[str, PlainValidator(_date)]
Names = Annotated[tuple[str, ...], PlainValidator(_names)]
Expressions = Annotated[tuple[str, ...], PlainValidator(_expressions)]
Texts = Annotated[tuple[str, ...], PlainValidator(_texts)]
OneTable = Annotated[dict[str, Any], PlainValidator(_table)]
Tables = Annotated[list[dict[str, Any]], PlainValidator(_tables)]


class Table(BaseModel):
    """Every key has a default, so that the sound keys of a faulty table can still be checked."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    required: ClassVar[tuple[str, ...]] = ()


class FileTable(Table):
    required = ("paper",)
    format: Annotated[int, PlainValidator(_format)] = FORMAT
    paper: OneTable = {}
    work: Tables = []
    define: OneTable = {}
    system: Annotated[dict[str, Any], PlainValidator(_systems)] = {}
    defaults: OneTable = {}
    claim: Tables = []
    event: Tables = []


class WorkTable(Table):
    required = ("id",)
    id: Id = ""
    title: Text = ""
    authors: Texts = ()
    year: Annotated[int | None, PlainValidator(_year)] = None
    not_before: Date = ""
    venue: Text = ""
    doi: Annotated[str, PlainValidator(_doi)] = ""
    note: Text = ""


class PaperTable(WorkTable):
    formerly: Annotated[tuple[str, ...], PlainValidator(_ids)] = ()
    assumptions: Texts = ()


class SystemTable(Table):
    parameters: Names = ()
    paths: Annotated[str, PlainValidator(_sets)] = ""
    cuts: Annotated[str, PlainValidator(_sets)] = ""
    works: Annotated[str, PlainValidator(_expression)] = ""
    failing_pattern: Annotated[str, PlainValidator(_expression)] = ""
    working_pattern: Annotated[str, PlainValidator(_expression)] = ""


class DomainTable(Table):
    system: Annotated[str | None, PlainValidator(_system)] = None
    integers: Names = ()
    reals: Names = ()
    series: Names = ()
    given: Expressions = ()
    search: Expressions = ()


class DefaultsTable(DomainTable):
    standing: Annotated[Standing, PlainValidator(_standing)] = Standing.CLAIMED


class FormulaTable(DomainTable):
    statement: Annotated[str, PlainValidator(_expression)] = ""
    unchecked: Text = ""
    departs: Texts = ()


class ReadingTable(FormulaTable):
    required = ("name",)
    name: Id = ""
    defect: Annotated[Defect | None, PlainValidator(lambda value: check_word(value, Defect))] = None
    why: Text = ""
    shows: Annotated[Shows | None, PlainValidator(lambda value: check_word(value, Shows))] = None


class ClaimTable(FormulaTable, DefaultsTable):
    required = ("id",)
    id: Id = ""
    label: Text = ""
    summary: Text = ""
    note: Text = ""
    source: OptionalId = ""
    uses: Annotated[tuple[str, ...], PlainValidator(_uses)] = ()
    restates: Annotated[tuple[str, ...], PlainValidator(_references)] = ()
    formerly: Annotated[tuple[str, ...], PlainValidator(_references)] = ()
    role: Annotated[Role, PlainValidator(lambda value: check_word(value, Role))] = Role.RESULT
    part_of: Text = ""
    echoes: Annotated[str, PlainValidator(_reference)] = ""
    interprets: Texts = ()
    locator: Text = ""
    latex: Text = ""
    draft: Annotated[bool, PlainValidator(_flag)] = False
    reading: Tables = []


class EventTable(Table):
    required = ("type", "claim", "date")
    type: Annotated[
        EventType | None, PlainValidator(lambda value: check_word(value, EventType))
    ] = None
    claim: Annotated[str, PlainValidator(_reference)] = ""
    date: Date = ""
    by: OptionalId = ""
    note: Text = ""
    survives: OptionalId = ""
