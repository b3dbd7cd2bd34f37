"""The example of a published erratum says what its source does."""

import re
from pathlib import Path

import claimdb

EXAMPLE = Path(__file__).parents[1] / "examples" / "dlmf.toml"


def test_each_erratum_is_refuted_as_printed_and_holds_as_corrected(tmp_path):
    run = claimdb.Ledger(tmp_path / "claimdb.sqlite").check(EXAMPLE, jobs=1)
    verdicts = [[reading.verdict for reading in claim.readings] for claim in run.claims]
    assert [(printed, corrected.holds) for printed, corrected in verdicts] == [
        ("refuted", True)
    ] * 2


def test_a_paper_with_systems_of_its_own(tmp_path):
    ledger = claimdb.Ledger(tmp_path / "claimdb.sqlite")
    claims = ledger.check(EXAMPLE.with_name("reliability.toml"), jobs=1).claims
    for claim in claims:
        is_false = claim.record.summary.startswith("False")
        assert claim.verdict == "refuted" if is_false else claim.verdict.holds
    assert ledger.claim("reliability/unimodal").readings[0].result.witness["n"] == "5"
    assert set(ledger.claim("reliability/runs-middle").readings[0].result.exhibits) == {
        "difference",
        "importance",
        "map",
    }
    assert ledger.verify().faults == ()
    for format in ("markdown", "latex", "json"):
        text = ledger.report(tmp_path / format, format=format).read_text(encoding="utf-8")
        assert "[[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]]" in re.sub(r"[{}\\]", "", text)
    proof = tmp_path / "proof.json"
    proof.write_text(ledger.proof("reliability/runs-mirror", format="json"), encoding="utf-8")
    assert ledger.verify_proof(proof).ok
    proof.write_text(proof.read_text(encoding="utf-8").replace("(0{k}", "1(0{k}"), encoding="utf-8")
    assert ledger.verify_proof(proof).fault
