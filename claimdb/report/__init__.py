"""Reports, made from a snapshot of the ledger alone.

Importing this loads no template engine and no parser, so that an idle audit stays quick.
"""

from enum import StrEnum
from importlib import import_module
from pathlib import Path

from claimdb import arguments
from claimdb.report.contents import Contents
from claimdb.report.files import holds_edition, write_file, write_folder
from db.snapshot import Snapshot
from theorems.errors import InputError
from theorems.vocabulary import Status

_FRONT_PAGE = "index.html"


class Format(StrEnum):
    """Each but the first is a module of `formats` with a function `render(contents) -> str`."""

    HTML = "html"
    MARKDOWN = "markdown"
    CSV = "csv"
    JSON = "json"
    LATEX = "latex"


SUFFIXES = {Format.MARKDOWN: ".md", Format.CSV: ".csv", Format.JSON: ".json", Format.LATEX: ".tex"}


def choose_format(name: str | None, path: Path | None) -> Format:
    """The one named, else the one that the path's suffix suggests, else HTML."""
    if name:
        return arguments.word(Format, name, "format")
    suffix = path.suffix.lower() if path else ""
    if suffix == ".pdf":
        raise InputError(f"{path}: there is no PDF format; write a .tex file and run pdflatex")
    return next((format for format in SUFFIXES if SUFFIXES[format] == suffix), Format.HTML)


def default_path(ledger: Path, format: str = Format.HTML) -> Path:
    return ledger.parent / f"claimdb-report{SUFFIXES.get(choose_format(format, None), '')}"


def current_report(folder: Path, head: str) -> Path | None:
    """The front page, if the folder holds the whole, intact site for this chain head."""
    return folder / _FRONT_PAGE if holds_edition(folder, head) else None


def render_report(
    snapshot: Snapshot, format: Format, paper: str | None = None, status: str | None = None
) -> bytes:
    """A report in any format that is one file."""
    module = import_module(f"claimdb.report.formats.{format}")
    return _encoded(module.render(_contents(snapshot, paper, status)))


def write_report(
    snapshot: Snapshot,
    path: Path,
    format: str | None = None,
    paper: str | None = None,
    status: str | None = None,
    jobs: int = 1,
) -> Path:
    """Return the file to open. For HTML, `path` is a folder."""
    chosen = choose_format(format, path)
    if chosen is not Format.HTML:
        write_file(path, render_report(snapshot, chosen, paper, status))
        return path
    from claimdb.report.html.site import pages
    from claimdb.sharing import shared_map

    contents = _contents(snapshot, paper, status)
    makers = pages(contents)
    made = shared_map(lambda make: _encoded(make()), list(makers.values()), jobs)
    files = dict(zip(makers, made, strict=True))
    write_folder(path, files, "" if contents.filters else snapshot.head)
    return path / _FRONT_PAGE


def _contents(snapshot: Snapshot, paper: str | None, status: str | None) -> Contents:
    return Contents(snapshot, paper, arguments.word(Status, status, "status") if status else None)


def _encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
