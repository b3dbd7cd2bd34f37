"""All importances of a 6 by 6 lattice that fails on any 2 by 2 block, beside relibmss."""

import operator
from collections.abc import Iterator
from functools import reduce
from importlib.util import find_spec
from itertools import product
from pathlib import Path

from flint import fmpq

from benchmarks.timing import Row, claimdb, seconds
from checker.kernel.exact.chart import chart_of
from checker.kernel.systems.stated import system_of
from checker.kernel.systems.tables import tables_for
from theorems.loader import load_papers
from theorems.statement import compile_formula

SIDE = 6
SIZE = SIDE * SIDE
_PAPER = f"""
[paper]
id = "lattice"

[define]
"at(r, c)" = "x[{SIDE}(r - 1) + c]"

[system.lattice]
works = '''all(at(r, c) + at(r, c + 1) + at(r + 1, c) + at(r + 1, c + 1) > 0
               for r in 1..{SIDE - 1} for c in 1..{SIDE - 1})'''

[[claim]]
id = "corners"
system = "lattice"
integers = ["n", "i"]
reals = ["p"]
given = ["n = {SIZE}", "1 <= i <= n", "0 < p < 1"]
statement = "I(1) <= I(i)"
"""


def _by_relibmss(p: float, found: list[float]) -> None:
    import relibmss

    system = relibmss.BSS(vars=[str(i) for i in range(SIZE)])
    x = [system.defvar(str(i)) for i in range(SIZE)]
    corners = (SIDE * r + c for r, c in product(range(SIDE - 1), repeat=2))
    works = reduce(
        operator.and_, (x[i] | x[i + 1] | x[i + SIDE] | x[i + SIDE + 1] for i in corners)
    )
    importances = system.getbdd(works).bmeas({str(i): p for i in range(SIZE)})
    found += (importances[str(i)] for i in range(SIZE))


def run(folder: Path) -> Iterator[Row]:
    path, ours = folder / "lattice.toml", []
    path.write_text(_PAPER, encoding="utf-8")
    statement = compile_formula(load_papers([path])[0].claims[0].readings[0].formula)

    def by_claimdb() -> None:
        tables = tables_for(system_of(statement, []), chart_of(fmpq(0), fmpq(1)))
        ours.extend(tables.importance(i, SIZE) for i in range(1, SIZE + 1))

    taken = seconds(by_claimdb)
    title = f"all {SIZE} importances of the lattice"
    yield Row(f"{title}, exactly and for every p", f"{taken:.2f} s", "2 s", taken < 2)
    whole = claimdb("check", path, folder=folder)
    is_met = whole.seconds < 2 and "1 proved" in whole.output
    yield Row(
        "`claimdb check` that a corner matters least", f"{whole.seconds:.2f} s", "2 s", is_met
    )
    if not find_spec("relibmss"):
        yield Row("the same by relibmss", "not installed", "the same values", False)
        return
    theirs: list[float] = []
    _by_relibmss(0.5, [])  # it loads the library
    taken = seconds(lambda: _by_relibmss(0.75, theirs))
    # The chart has p = t / (1 + t). Floats only compare the two programs, and decide no claim.
    exact = [fmpq(top(3), bottom(3)) for top, bottom in (x.fraction() for x in ours)]
    agree = all(abs(float(a) - b) < 1e-12 for a, b in zip(exact, theirs, strict=True))
    yield Row(
        f"{title} by relibmss, in floats at one p", f"{taken:.3f} s", "the same values", agree
    )
