"""The tables, indexes, triggers and views, which the chain does not cover."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import cache

from db.chain import Fault
from db.connection import APPLICATION_ID
from db.schema import upgrade

_Layout = dict[tuple[str, str], tuple[str, list[str]]]


def layout_faults(connection: sqlite3.Connection) -> Iterator[Fault]:
    """Compare with a new ledger. A user may add anything but a trigger on what is ours."""
    wanted, found = _new_layout(), _layout(connection)
    ours = {name for _, name in wanted}
    remedy = "`export` and `import` rebuild it"
    for kind, name in wanted | found:
        if (kind, name) not in found:
            yield Fault(None, f"the {kind} {name} is missing; {remedy}")
        elif (kind, name) not in wanted:
            if kind == "trigger" and found[kind, name][0] in ours:
                yield Fault(None, f"the trigger {name} is not claimdb's; drop it")
        elif found[kind, name] != wanted[kind, name]:
            yield Fault(None, f"the {kind} {name} was altered; {remedy}")


@cache
def _new_layout() -> _Layout:
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as blank:
        upgrade(blank, APPLICATION_ID)
        return _layout(blank)


def _layout(connection: sqlite3.Connection) -> _Layout:
    """The table and the words of each definition, since SQLAlchemy's spacing may change."""
    rows = connection.execute(
        "SELECT type, name, lower(tbl_name), sql FROM sqlite_master"
        " WHERE sql NOT NULL AND tbl_name != 'alembic_version'"
    )
    words = re.compile(r"'[^']*'|--.*\n?|\w+|[^\s\"]")
    return {(kind, name): (table, words.findall(sql)) for kind, name, table, sql in rows}
