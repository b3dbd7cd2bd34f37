"""Starting a paper file."""

import re
from importlib.resources import files
from pathlib import Path

from theorems.errors import InputError
from theorems.limits import MAX_ID_LENGTH

DEFAULT_ID = "my-paper"


def write_starter(path: Path) -> Path:
    """Write a commented paper file, whose id is the file's name. Never overwrites."""
    path, paper_id = named(path)
    template = files("claimdb").joinpath("starter.toml").read_text(encoding="utf-8")
    write_new(path, template.replace(DEFAULT_ID, paper_id))
    return path


def named(path: Path) -> tuple[Path, str]:
    """Where a new paper file goes, and its id."""
    if path.is_dir():
        path /= DEFAULT_ID
    if path.suffix.lower() != ".toml":
        path = path.with_name(f"{path.name}.toml")
    paper_id = re.sub(r"[^A-Za-z0-9._]+", "-", path.stem)[:MAX_ID_LENGTH].strip("._-")
    return path, paper_id or DEFAULT_ID


def write_new(path: Path, text: str) -> None:
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError("this file already exists; choose another name").within(
            str(path)
        ) from None
    except OSError as error:
        raise InputError(str(error.strerror).lower()).within(str(path)) from None
