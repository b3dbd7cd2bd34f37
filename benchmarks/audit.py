"""The bundled papers, through the command line, and beside the first release on its own."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks import first_release
from benchmarks.timing import Finished, Row, best_of, claimdb

CLAIM = "chang1999/thm-2.6"
AUDITS, VERIFICATIONS = 2, 3


def _answers(output: str) -> list[Any]:
    keys = ("claim", "reading", "verdict", "scope", "witness")
    return [[result[key] for key in keys] for result in json.loads(output)["results"]]


def _by_turns(
    arguments: list[str], places: list[Path], old: Path | None
) -> tuple[Finished, Finished | None]:
    """The best run of each release. Taking turns, both meet the machine at the same speed."""
    ours, theirs = [], []
    for place in places:
        ours.append(claimdb(*arguments, folder=place))
        if old:
            theirs.append(claimdb(*arguments, folder=place / "first-release", source=old))
    return min(ours), min(theirs, default=None)


def _compared(workload: str, now: Finished, then: Finished | None, share: float) -> Row:
    if not then:
        return first_release.missing(workload, f"{share}")
    ratio = now.seconds / then.seconds
    measured = f"{now.seconds:.1f} s, or {ratio:.2f} of the first release's {then.seconds:.1f} s"
    return Row(workload, measured, f"{share}", ratio <= share)


def run(folder: Path) -> Iterator[Row]:
    old = first_release.unpacked(folder)
    places = [folder / f"audit-{number}" for number in range(AUDITS)]
    two, first = _by_turns(["audit", "--jobs", "2", "--json"], places, old)
    one = claimdb("audit", "--jobs", "1", "--json", folder=folder / "one")
    assert _answers(one.output) == _answers(two.output)
    # The command and its two workers are each at most as large as the largest.
    megabytes = 3 * two.megabytes
    yield Row(
        f"the whole audit, cold, {len(_answers(two.output))} readings and the report",
        f"{two.seconds:.1f} s, at most {megabytes:.0f} MB",
        "60 s, 1 GB",
        two.seconds < 60 and megabytes < 1000,
    )
    yield _compared("the same", two, first, 0.75)
    gain = one.seconds / two.seconds
    yield Row("the same", f"{gain:.2f} times as fast as `--jobs 1`", "1.6 times", gain >= 1.6)
    ledger = places[0]
    yield _compared("`verify`", *_by_turns(["verify"], [ledger] * VERIFICATIONS, old), 0.5)
    for label, arguments, limit in (
        ("the whole audit, nothing changed", ["audit"], 2),
        ("`report`, HTML", ["report", "-o", "site", "--format", "html"], 10),
        ("`list`", ["list"], 0.6),
        ("`show`", ["show", CLAIM], 0.6),
        ("`--help`", ["--help"], 0.6),
    ):
        taken = best_of(1 if arguments[0] == "report" else 5, *arguments, folder=ledger)
        yield Row(label, f"{taken:.2f} s", f"{limit} s", taken < limit)
