"""`try`, beside the first release's `check` on a file that holds the same claim."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks import first_release
from benchmarks.timing import Row, claimdb

CLAIMS = {
    "refuted": "is_prime(n^2 + n + 41)",
    "proved": "sum(j^3 for j in 1..n) = (n*(n+1)/2)^2",
}
PAPER = """format = 1
[paper]
id = "one"
[[claim]]
id = "claim"
integers = ["n"]
given = ["n >= 0"]
statement = "{}"
"""
RUNS, SHARE = 5, 0.6


def run(folder: Path) -> Iterator[Row]:
    if not (old := first_release.unpacked(folder)):
        yield first_release.missing("`try`", f"{SHARE}")
        return
    for verdict, statement in CLAIMS.items():
        (paper := folder / "one.toml").write_text(PAPER.format(statement))
        ours, theirs = [], []
        for number in range(RUNS):
            fresh = folder / f"{verdict}-{number}"
            theirs.append(claimdb("check", paper, "--json", folder=fresh, source=old))
            ours.append(claimdb("try", statement, "--given", "n >= 0", "--json", folder=fresh))
        assert {json.loads(x.output)["results"][0]["verdict"] for x in ours + theirs} == {verdict}
        now, then = min(ours).seconds, min(theirs).seconds
        measured = f"{now:.2f} s, or {now / then:.2f} of the first release's `check` ({then:.2f} s)"
        yield Row(f"`try`, on a claim that is {verdict}", measured, f"{SHARE}", now <= SHARE * then)
