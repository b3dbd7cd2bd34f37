"""The list of commands, and how each ends."""

import atexit
import gc
import io
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from claimdb.cli import checking, looking, new, notices, proof, suggest, tracking, trust, trying
from claimdb.cli.report import report
from claimdb.cli.terminal import complain, say
from theorems.errors import InputError

app = typer.Typer(
    name="claimdb",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

COMMANDS: dict[str, Callable[..., None]] = {
    "try": trying.try_,
    "audit": checking.audit,
    "check": checking.check,
    "list": looking.list_claims,
    "show": looking.show,
    "proof": proof.proof,
    "suggest": suggest.suggest,
    "history": tracking.history,
    "impact": tracking.impact,
    "diff": tracking.diff,
    "record": tracking.record,
    "remove": tracking.remove,
    "verify": trust.verify,
    "report": report,
    "new": new.new,
    "notices": notices.notices,
    "export": trust.export,
    "import": trust.import_,
}
for name, command in COMMANDS.items():
    app.command(name, context_settings=trying.SETTINGS if name == "try" else None)(command)


def _print_versions(wanted: bool) -> None:
    if wanted:
        from claimdb.versions import versions

        say(", ".join(f"{name} {version}" for name, version in versions().items()))
        raise typer.Exit


@app.callback()
def _top(
    context: typer.Context,
    db: Annotated[str | None, typer.Option("--db", hidden=True)] = None,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_versions, help="Print the versions in use."),
    ] = False,
) -> None:
    """Check the claims of mathematical papers, and track what becomes of them."""
    if db:  # `--db` may also come before the command
        context.default_map = {name: {"db": db} for name in COMMANDS}


def run() -> None:
    # A command builds many small values and few cycles; the default has it collect too often.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # else Python looks for cycles among them all as it ends
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="claimdb")
    except InputError as error:
        for problem in error.problems:
            complain(f"error: {problem}")
        sys.exit(2)
    except OSError as error:  # such as stdout on a full disk
        complain(f"error: {error}")
        sys.exit(2)
