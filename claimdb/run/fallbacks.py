"""What a worker had found when it was killed. It leaves that in a file as it goes."""

import json
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from claimdb.run.workers import Stopped
from db.encoding import to_json
from db.results import Cut
from theorems.results import Result
from theorems.vocabulary import Verdict

DECISIVE = (Verdict.PROVED, Verdict.REFUTED, Verdict.ERROR)
_LONGEST_FILE = 2**20
_ADVICE = {
    Cut.TIME: "raise --timeout, or narrow 'search'",
    Cut.MEMORY: "raise --memory, or narrow 'search'",
    Cut.CRASH: "check it again, with more --memory or a narrower 'search'",
}


def leave(path: Path, found: object) -> None:
    """As one more line, which is far quicker than replacing the file. A kill may cut it short."""
    line = b"\n" + to_json(found).encode("ascii")
    with suppress(OSError):  # a full disk must not cost the check
        with path.open("ab") as file:
            file.write(line)
            is_long = file.tell() > _LONGEST_FILE + len(line)
        if is_long:
            draft = path.with_suffix(".draft")
            draft.write_bytes(line)
            os.replace(draft, path)


def left_at(path: Path) -> Any:
    """The last line that is whole."""
    with suppress(OSError):
        for line in reversed(path.read_bytes().splitlines()):
            with suppress(ValueError):
                return json.loads(line)
    return None


def undecided(reason: str) -> Result:
    return Result(Verdict.UNDECIDED, "none", "nothing", reason=reason)


def salvaged(path: Path, stopped: Stopped, timeout: float) -> Result:
    """The result of a check that was stopped."""
    left = left_at(path)
    result = Result.from_json(left) if left else undecided("")
    result = replace(result, seconds=timeout if stopped.cut is Cut.TIME else 0.0)
    if result.verdict in DECISIVE:
        return result
    reasons = filter(None, (stopped.reason, _ADVICE[stopped.cut], result.reason))
    return replace(result, reason="; ".join(reasons))
