"""The first release's files, out of the git history."""

import subprocess
from pathlib import Path

from benchmarks.timing import Row

COMMIT = "0164803"


def unpacked(folder: Path) -> Path | None:
    """None where there is no git, or no history that far back."""
    archive, target = folder / "first-release.tar", folder / "first-release"
    target.mkdir()
    try:
        for command in (
            ["git", "-C", Path(__file__).parents[1], "archive", "-o", archive, COMMIT],
            ["tar", "-xf", archive, "-C", target],
        ):
            subprocess.run(command, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return target


def missing(workload: str, target: str) -> Row:
    cause = f"not measured: it needs git, and a clone whose history holds commit {COMMIT}"
    return Row(workload, cause, target, False)
