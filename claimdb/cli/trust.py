"""`verify`, `export` and `import`."""

from pathlib import Path
from typing import Annotated

import typer

from claimdb.cli.options import Db, Jobs, Json, Memory, Timeout
from claimdb.cli.proof import describe_verification
from claimdb.cli.terminal import complain, print_json, progress_bar, say
from claimdb.ledger import Ledger
from claimdb.outcomes import NOT_INSTALLED, Verification
from db.results import Limits
from theorems.errors import InputError


def verify(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="A proof in JSON, to check instead of the ledger."),
    ] = None,
    head: Annotated[
        str | None,
        typer.Option("--head", metavar="HASH", help="A head that the chain must pass through."),
    ] = None,
    timeout: Timeout = Limits.timeout,
    memory: Memory = Limits.memory,
    jobs: Jobs = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Re-check a ledger, or one proof's file.

    For a ledger: its hash chain, statuses, witnesses and certificates.
    """
    if file is not None:
        if head is not None:
            raise InputError("--head is for a ledger, and a proof's file has no chain")
        proof = Ledger(db).verify_proof(file, timeout=timeout, memory=memory)
        describe_verification(proof, as_json)
        return
    with progress_bar("Verifying") as progress:
        found = Ledger(db).verify(
            head, timeout=timeout, memory=memory, jobs=jobs, progress=progress
        )
    if as_json:
        print_json({"ok": found.ok, **vars(found)})
    else:
        _describe(found)
    if not found.ok:
        raise typer.Exit(1 if found.faults else 3)


def _describe(found: Verification) -> None:
    if found.faults:
        say("The ledger does not verify.", bold=True)
        for fault in found.faults:
            say(f"  {fault}")
    else:
        unfinished = "Nothing wrong was found, but not everything was checked."
        say("The ledger verifies." if found.ok else unfinished, bold=True)
        say(f"Entries in the chain: {found.entries:,}")
        say(f"Witnesses and certificates re-checked: {found.replayed:,}")
        say(f"Chain head: {found.head}")
    if found.not_checked:
        is_limited = any(NOT_INSTALLED not in str(replay) for replay in found.not_checked)
        advice = " A higher --timeout or --memory may help." * is_limited
        say(f"Not checked: {len(found.not_checked):,}.{advice}")
        for replay in found.not_checked:
            say(f"  {replay}")
    for note in found.notes:
        say(note)


def export(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="PATH", help="The file; by default stdout."),
    ] = None,
    db: Db = None,
) -> None:
    """Write the whole ledger as JSON Lines."""
    head = Ledger(db).export(output)
    (say if output else complain)(f"Chain head: {head}")


def import_(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that `export` wrote.")],
    db: Db = None,
) -> None:
    """Read an exported ledger into a new one, or an earlier copy."""
    say(f"Chain head: {Ledger(db).import_(file)}")
