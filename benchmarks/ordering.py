"""One ordering claim: instance by instance, and as a user runs it."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import peers
from benchmarks.timing import Row, claimdb, seconds
from checker.check import check
from checker.kernel.systems.tables import _automaton_tables
from theorems.loader import load_papers
from theorems.statement import compile_formula

ALL_P, HALF = "0 < p < 1", "p = 1/2"
SAMPLE_EVERY = 100
TURNS = 3
PAPER = """format = 1
[paper]
id = "bench"
title = "An ordering"
[[claim]]
id = "thm-1"
system = "line-F"
integers = ["k", "n", "i"]
reals = ["p"]
given = ["3 <= k <= 8", "n <= {last}", "k + 1 < i <= ceil(n/2)", "{regime}"]
statement = "I(k+1) < I(i)"
"""


def _paper(folder: Path, regime: str, last: int) -> Path:
    path = folder / "ordering.toml"
    path.write_text(PAPER.format(last=last, regime=regime))
    return path


def _one_by_one(
    folder: Path, regime: str, last: int, loop: Callable[[int], int]
) -> tuple[float, float, int]:
    """Our time, the loop's, and the number of instances, on which the two must agree."""
    formula = load_papers([_paper(folder, regime, last)])[0].claims[0].readings[0].formula
    assert formula
    counts = set()

    def ours() -> None:
        _automaton_tables.cache_clear()
        result = check(compile_formula(formula), methods=())
        assert result.verdict == "proved"
        counts.add(result.instances)

    # Taking turns, both meet the machine at the same speed.
    turns = [(seconds(ours), seconds(lambda: counts.add(loop(last)))) for _ in range(TURNS)]
    own, theirs = map(min, zip(*turns, strict=True))
    (count,) = counts
    return own, theirs, count


def _as_a_user(folder: Path, regime: str, last: int) -> float:
    times = []
    for run in range(3):
        fresh = folder / f"user-{len(regime)}-{last}-{run}"
        finished = claimdb("check", _paper(folder, regime, last), "--json", folder=fresh)
        assert json.loads(finished.output)["results"][0]["verdict"] == "proved"
        times.append(finished.seconds)
    return min(times)


def run(folder: Path) -> Iterator[Row]:
    ours, loop, count = _one_by_one(folder, ALL_P, 100, peers.flint_loop)
    label = f"all p, n <= 100, {count:,} instances one by one ({ours:.2f} s)"
    sample = list(peers.sampled_differences(100, SAMPLE_EVERY))
    for name, decide, factor in (("z3", peers.by_z3, 100), ("sympy", peers.by_sympy, 10)):
        answers: list[bool] = []
        scaled = seconds(lambda: answers.extend(map(decide, sample))) * count / len(sample)  # noqa: B023
        assert all(answers)
        measured = f"{scaled / ours:,.0f} times as fast as {name} ({scaled:,.0f} s, sampled)"
        yield Row(label, measured, f"{factor} times", scaled >= factor * ours)
        label = "the same"
    measured = f"{ours / loop:.2f} times the time of a FLINT loop ({loop:.2f} s)"
    yield Row(label, measured, "2 times", ours <= 2 * loop)

    ours, integer_loop, count = _one_by_one(folder, HALF, 2000, peers.integer_loop)
    label = f"p = 1/2, n <= 2,000, {count:,} instances one by one ({ours:.1f} s)"
    measured = f"{ours / integer_loop:.2f} times the time of an integer loop ({integer_loop:.1f} s)"
    yield Row(label, measured, "3 times", ours <= 3 * integer_loop)

    flint_loop = seconds(lambda: peers.flint_loop(200))
    for name, regime, last, loop in (
        ("all p", ALL_P, 200, flint_loop),
        (HALF, HALF, 2000, integer_loop),
    ):
        near, far = (_as_a_user(folder, regime, n) for n in (last, 1000 * last))
        yield Row(
            f"`claimdb check`, {name}, n <= {last:,}",
            f"{near:.2f} s against the loop's {loop:.1f} s; {far:.2f} s for n <= {1000 * last:,}",
            "faster; flat in n",
            near < loop and far < 1.5 * near,
        )
