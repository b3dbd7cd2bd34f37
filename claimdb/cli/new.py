"""The `new` command."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from claimdb.cli.terminal import complain, say
from claimdb.files.starter import DEFAULT_ID, named, write_new, write_starter
from claimdb.report.wording import count


def new(
    file: Annotated[
        Path, typer.Argument(metavar="[FILE]", help="Its name becomes the paper's id.")
    ] = Path(f"{DEFAULT_ID}.toml"),
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="PAPER.tex", help="Draft its claims from LaTeX source."),
    ] = None,
) -> None:
    """Start a paper file, or draft one from LaTeX source."""
    if source is None:
        path = write_starter(file)
        say(f"Wrote {path}. Edit it, then run: claimdb check {shlex.quote(str(path))}")
        return
    from claimdb.drafts import drafted  # other commands start faster without it

    path, paper_id = named(file)
    draft = drafted(source, paper_id)
    write_new(path, draft.text)
    for warning in draft.warnings:
        complain(f"warning: {warning}")
    say(f"Wrote {path}: {count(draft.claims, 'draft claim')}, {draft.formulas:,} with a formula.")
    say(f"Compare each with the paper, then run: claimdb check {shlex.quote(str(path))}")
