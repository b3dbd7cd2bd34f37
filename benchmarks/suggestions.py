"""`suggest`, on the boundary cases and misprints of the first release's corpus.

Each is copied to a file that has its printed reading alone. One that restates another of them is
the same finding, and is left out. A correction counts if, pasted into that file, `check` passes it.

It is the recorded one if some recorded correction has the same statement, once like terms are
collected, has the same conditions on the reals, and admits the same of a sample of the printed
reading's integer points.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks import first_release
from benchmarks.timing import Row, claimdb
from checker.corrections.points import Candidates, Judge
from checker.corrections.triviality import gist
from theorems import syntax as s
from theorems.admission import conditions_of
from theorems.loader import load_papers
from theorems.records import Claim, Formula
from theorems.statement import compile_formula

WANTED, SECONDS = 40, 10
WORKLOAD = "`suggest`, on the first release's boundary cases and misprints"


def _recorded(claim: Claim) -> list[Formula]:
    return [x.formula for x in claim.readings if x.formula and x.defect in ("boundary", "misprint")]


def _cases(papers: Path) -> list[Claim]:
    claims = (
        claim for paper in load_papers(sorted(papers.glob("*.toml"))) for claim in paper.claims
    )
    amended = {claim.id: claim for claim in claims if _recorded(claim)}
    return [claim for claim in amended.values() if amended.keys().isdisjoint(claim.restates)]


def _printed_alone(name: str, formula: Formula) -> str:
    keys = {"id": "claim", "statement": formula.statement, "system": formula.system or ""}
    lists = {key: getattr(formula, key) for key in ("integers", "reals", "given", "search")}
    lines = [f'format = 1\n[paper]\nid = "{name}"\n[define]']
    lines += (f"{json.dumps(head)} = {json.dumps(body)}" for head, body in formula.define)
    lines += ["[[claim]]", *(f"{key} = {json.dumps(x)}" for key, x in (keys | lists).items())]
    return "\n".join([*lines, ""])


def _meaning(formula: Formula, printed: Formula) -> object:
    statement, candidates = compile_formula(formula), Candidates(compile_formula(printed))
    if statement.integers != printed.integers:
        return None
    integers = set(statement.integers)
    given = conditions_of(statement.given)
    on_reals = {x for x in given if statement.variables_in(x) - integers}
    on_integers = tuple(x for x in given if x not in on_reals)
    bare = Judge(replace(statement, given=on_integers, search=(), body=s.Truth(True)))
    admitted = [*filter(bare.admits, [*candidates.small(), *candidates.scattered()])]
    return gist(replace(statement, given=())), on_reals, admitted


def _ranks(claim: Claim, printed: Formula, found: list[dict[str, Any]]) -> list[int]:
    """Of the suggestions that are recorded."""
    recorded = [_meaning(formula, printed) for formula in _recorded(claim)]
    formulas = (replace(printed, statement=x["statement"], given=(*x["given"],)) for x in found)
    return [at for at, formula in enumerate(formulas) if _meaning(formula, printed) in recorded]


def run(folder: Path) -> Iterator[Row]:
    if not (old := first_release.unpacked(folder)):
        yield first_release.missing(WORKLOAD, str(WANTED))
        return
    cases = {f"case-{at}": x for at, x in enumerate(_cases(old / "theorems" / "papers"))}
    printed = {name: x for name, claim in cases.items() if (x := claim.readings[0].formula)}
    files = {name: folder / f"{name}.toml" for name in cases}
    for name, path in files.items():
        path.write_text(_printed_alone(name, printed[name]), encoding="utf-8")
    claimdb("check", *files.values(), folder=folder)

    times, ranks = [], []
    for name, path in files.items():
        finished = claimdb("suggest", f"{name}/claim", "--json", folder=folder)
        times.append(finished.seconds)
        found = json.loads(finished.output)["suggestions"]
        ranks.append(_ranks(cases[name], printed[name], found))
        if found and finished.seconds < SECONDS:
            with path.open("a", encoding="utf-8") as file:
                file.write(found[0]["toml"])
    results = json.loads(claimdb("check", *files.values(), "--json", folder=folder).output)
    verdicts = [x["verdict"] for x in results["results"] if x["reading"] != "printed"]
    proved, verified = verdicts.count("proved"), verdicts.count("verified")
    assert proved + verified == len(verdicts)

    measured = (
        f"{len(verdicts)} of {len(cases)} are corrected: {proved} proved, {verified} verified"
    )
    yield Row(WORKLOAD, measured, str(WANTED), len(verdicts) >= WANTED)
    measured = f"the slowest takes {max(times):.1f} s, and the median {median(times):.1f} s"
    yield Row("the same", measured, f"{SECONDS} s", max(times) < SECONDS)
    first, listed = sum(0 in x for x in ranks), sum(map(bool, ranks))
    measured = f"the recorded correction comes first for {first}, and is listed for {listed}"
    yield Row("the same", measured, "none", True)
