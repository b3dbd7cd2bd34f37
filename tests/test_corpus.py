"""One audit of the bundled papers, and what it must find by itself."""

import json
import re
from collections import Counter
from pathlib import Path

import pytest

import claimdb


@pytest.fixture(scope="module")
def ledger(tmp_path_factory):
    ledger = claimdb.Ledger(tmp_path_factory.mktemp("corpus") / "claimdb.sqlite")
    assert ledger.audit(timeout=600).warnings == ()
    return ledger


@pytest.fixture(scope="module")
def claims(ledger):
    return ledger.snapshot().claims


def readings(claims):
    return [(claim, reading) for claim in claims.values() for reading in claim.readings]


def test_every_reading_is_decided_or_says_why_it_cannot_be(claims):
    assert not [
        (claim.id, reading.name)
        for claim, reading in readings(claims)
        if not (reading.unchecked or reading.verdict.holds or reading.verdict == "refuted")
    ]


def test_every_refuted_claim_has_a_reading_that_holds(claims):
    refuted = [claim for claim in claims.values() if claim.verdict == "refuted"]
    assert len(refuted) > 50
    assert not [c.id for c in refuted if not any(r.verdict.holds for r in c.readings)]


@pytest.mark.parametrize(
    ("claim", "witness"),
    [
        ("chang2002/conj-1", {"k": "3", "n": "65", "t": "10", "i": "33", "p": "1/2"}),
        ("chang2002/conj-eq-2.8-a", {"k": "15", "n": "94", "p": "1/15"}),
        ("chang2002/conj-eq-2.10", {"k": "5", "n": "25", "i": "13", "p": "1/42"}),
        ("chang2002/conj-thm-3.8", {"k": "3", "t": "9", "n": "55", "p": "1/2"}),
        ("chang1999/thm-3.8", {"k": "2", "m": "3", "n": "13", "t": "2", "p": "2/3"}),
        ("chang-chen/cor-3.26-shape", {"k": "2", "n": "5", "i": "3", "p": "1/3"}),
    ],
)
def test_headline_counterexamples(claims, claim, witness):
    assert claims[claim].status == "counterexample"
    assert claims[claim].readings[0].result.witness == witness


def test_nearly_all_proofs_and_every_conjecture_need_no_solver(ledger, claims):
    proofs = [(c, r.result) for c, r in readings(claims) if r.result and r.result.certificate]
    solver = [claim for claim, result in proofs if result.trust != "kernel"]
    assert 50 * len(solver) <= len(proofs)
    assert not [claim.id for claim in solver if claim.standing == "conjectured"]
    page = (Path(__file__).parents[1] / "docs/proofs.md").read_text(encoding="utf-8")
    assert f"{len(proofs) - len(solver)} of the {len(proofs)} bundled proofs" in page
    assert ledger.path.stat().st_size < 20_000_000


def test_one_printed_decimal_is_wrong(claims):
    decimals = [claim for claim in claims.values() if "-decimals" in claim.id]
    wrong = [claim.id for claim in decimals if claim.verdict != "proved"]
    assert len(decimals) >= 15
    assert wrong == ["chang2002/ex-3-decimals"]


def test_the_manual_says_what_blocks_each_reading_that_is_only_verified(claims):
    page = (Path(__file__).parents[1] / "docs/corpus.md").read_text(encoding="utf-8")
    listed, paper = set(), ""
    for row in re.findall(r"(?m)^\| (`.*?) \|", page.partition("## What is only verified")[2]):
        for own, name in re.findall(r"`(?:([\w-]+)/)?([^`]+)`", row):
            paper = own or paper
            listed.add(f"{paper}/{name}" + "#printed" * ("#" not in name))
    verified = {f"{c.id}#{r.name}" for c, r in readings(claims) if r.verdict == "verified"}
    assert verified == listed
    assert len(verified) <= 60 and f"\n{len(verified)} readings have no proof" in page


def test_the_manual_says_what_the_report_says(ledger, claims):
    root = Path(__file__).parents[1]
    readme, page = ((root / x).read_text(encoding="utf-8") for x in ("README.md", "docs/corpus.md"))
    report = json.loads(ledger.report(format="json").read_text(encoding="utf-8"))
    for paper in report["papers"]:
        own = paper["tally"]["results"]
        cells = [own[x] for x in ("false", "retracted", "qualified", "proved", "verified")]
        assert f"| `{paper['id']}` | {' | '.join(map(str, [sum(own.values()), *cells]))} |" in page
    headline = re.search(r"\d+ results: (.*)", ledger.report(format="markdown").read_text("utf-8"))
    assert headline[1] in readme
    verdicts = Counter(reading.verdict for _, reading in readings(claims))
    assert ", ".join(f"{verdicts[x]} {x}" for x in claimdb.Verdict if verdicts[x]) in page
    for finding in ledger.findings():
        if finding.severity != "minor" and finding.kind != "undermined":
            assert f"`{finding.claim}`" in page
        if finding.severity == "serious" or finding.kind == "conjecture-refuted":
            shown = next(r for r in claims[finding.claim].readings if r.name == finding.reading)
            assert ", ".join(map(" = ".join, shown.result.witness.items())) in page


def test_only_false_results_are_serious_and_they_lead(ledger):
    findings = ledger.findings()
    serious = [f for f in findings if f.severity == "serious" and not f.known]
    assert [f.claim[10:] for f in findings[:3]] == ["thm-3.8", "cor-3.9", "cor-3.10"]
    assert serious == list(findings[:3])
    assert all("not seen the corrigenda" in f.summary for f in serious)
    kinds = Counter(finding.kind for finding in findings)
    assert (kinds["conjecture-refuted"], kinds["conjecture-proved"]) == (4, 6)
    assert len(ledger.claims(status="retracted")) == 3


@pytest.mark.parametrize(
    ("claim", "owner", "severity", "flaw"),
    [
        ("chang-chen/cor-3.25-shape", "chang-chen/cor-3.26-shape", "notable", "interpretation"),
        ("du2001/lem-6-proof-3", "du2001/lem-5", "notable", "slip"),
        ("du2001/intro-1", None, "notable", "quotation"),
        ("chang1999/thm-2.4-proof-4", None, "notable", "step"),
        ("chang1999/thm-2.6-repeat", None, "notable", "step"),
        ("chang2002/lem-4.10-proof-1", None, "notable", "step"),
        ("chang-chen/thm-3.15", "chang-chen/thm-3.14-i", "minor", None),
        ("chang-chen/concl-4", None, "minor", "prose"),
        ("chang1999/sec-3-cutsets", None, "minor", "prose"),
    ],
)
def test_each_failure_reads_as_its_kind(claims, claim, owner, severity, flaw):
    (finding,) = claims[claim].findings
    assert (finding.claim, finding.severity, finding.flaw) == (owner or claim, severity, flaw)


def test_every_record_can_be_found_on_the_page(ledger, claims):
    assert all(view.work.assumptions for view in ledger.snapshot().papers.values())
    places = {(claim.paper, claim.record.locator) for claim in claims.values()}
    assert len(places) == len(claims)
    assert all(locator for _, locator in places)


def test_the_story_of_a_retracted_theorem(ledger):
    claim = "chang1999/thm-2.6"
    standings = [ledger.claim(claim, as_of=year).standing for year in (1999, 2000, 2002)]
    assert standings == ["proved", "retracted", "refuted"]
    printed, *others = ledger.claim(claim).readings
    assert printed.verdict == "refuted"
    assert [reading.verdict.holds for reading in others if reading.survives] == [True]
    assert {"false", "survives"} <= {dependent.effect for dependent in ledger.impact(claim)}


def test_a_second_audit_reuses_everything(ledger):
    assert all(outcome.cached for outcome in ledger.audit(timeout=600).outcomes)


def test_every_witness_and_certificate_replays(ledger):
    verification = ledger.verify(timeout=600)
    assert verification.faults == ()
    assert verification.replayed > 400
