"""`suggest`."""

from typing import Annotated

import typer

from claimdb.cli.documents import suggestions_document
from claimdb.cli.options import Db, Effort, Json, Memory
from claimdb.cli.terminal import complain, print_json, say
from claimdb.ledger import SUGGESTING_SECONDS, Ledger
from claimdb.report.wording import count
from db.results import Limits


def suggest(
    target: Annotated[
        str, typer.Argument(metavar="ID", help="A claim as printed, or ID#READING for another.")
    ],
    timeout: Annotated[
        float, typer.Option("--timeout", metavar="SECONDS", help="The time for the whole search.")
    ] = SUGGESTING_SECONDS,
    memory: Memory = Limits.memory,
    effort: Effort = Limits.effort,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Find small changes that make a refuted reading hold."""
    found = Ledger(db).suggest(target, timeout=timeout, memory=memory, effort=effort)
    if as_json:
        print_json(suggestions_document(found))
        return
    # All but the readings are comments, so the whole output can be pasted.
    name = f"{found.claim} ({found.reading})"
    if found.suggestions:
        say(f"# {count(len(found.suggestions), 'change')} to {name}, the least first.", bold=True)
        say("# A change that holds is no evidence of what the author meant: read the paper.")
        say(f"# Paste the one that you choose under the claim {found.claim}.")
    else:
        say(f"# No small change was found that makes {name} hold. There may be one.", bold=True)
    for number, suggestion in enumerate(found.suggestions, 1):
        say()
        say(f"# {number}. {suggestion.change}", bold=True)
        say(f"# {suggestion.result.verdict}: {suggestion.result.scope}")
        for line in suggestion.toml.splitlines():
            say(line)
    if found.cut_short:
        complain(f"note: some changes were not tried: {found.cut_short}")
