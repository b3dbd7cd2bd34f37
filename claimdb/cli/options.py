"""Options that several commands share."""

from typing import Annotated

import typer

from theorems.vocabulary import Status, Verdict

ClaimId = Annotated[str, typer.Argument(metavar="ID", help="A claim, such as chang1999/thm-2.6.")]
Db = Annotated[
    str | None,  # a Path would make one name of ./:memory: and :memory:
    typer.Option("--db", metavar="PATH", help="The ledger; else $CLAIMDB_DB, else claimdb.sqlite."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
AsOf = Annotated[
    str | None,
    typer.Option("--as-of", metavar="DATE", help="Leave out later papers, events and notices."),
]
PaperFilter = Annotated[str | None, typer.Option("--paper", metavar="ID", help="Only this paper.")]
StatusFilter = Annotated[
    Status | None, typer.Option("--status", case_sensitive=False, help="Only this status.")
]
VerdictFilter = Annotated[
    Verdict | None,
    typer.Option("--verdict", case_sensitive=False, help="Only this verdict, as printed."),
]
Timeout = Annotated[
    float, typer.Option("--timeout", metavar="SECONDS", help="The time allowed for a reading.")
]
Memory = Annotated[
    int, typer.Option("--memory", metavar="MB", help="The memory allowed for each worker.")
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", metavar="N", help="Workers; by default one a core.")
]
Effort = Annotated[
    int, typer.Option("--effort", metavar="N", help="Multiplies every budget of work, z3's too.")
]
