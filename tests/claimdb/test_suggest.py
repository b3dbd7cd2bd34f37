"""`suggest`, from the ledger to a reading that loads."""

import pytest

from claimdb.run import jobs
from tests.claimdb.ledgers import write_paper
from theorems.errors import InputError

SQUARES = {"statement": "2^n > n^2", "given": ["n >= 1"]}


def test_the_whole_output_can_be_pasted(cli, ledger, tmp_path):
    earlier = '[[claim.reading]]\nname = "suggested-1"\ngiven = ["n >= 2"]\n'
    path = write_paper(tmp_path, {"a": SQUARES}, rest=earlier)
    head, text = ledger.check(path).head, path.read_text()
    printed, found = cli("suggest", "a/a"), cli.json("suggest", "a/a")["suggestions"]
    assert (ledger.snapshot().head, path.read_text()) == (head, text)
    assert "no evidence of what the author meant" in printed
    first = [found[0][key] for key in ("defect", "statement", "given", "verdict")]
    assert first == ["boundary", "2^n > n^2", ["n >= 5"], "proved"]

    path.write_text(text + printed)
    (claim,) = ledger.check(path).claims
    assert claim.status == "amended"
    assert [x.verdict for x in claim.readings[2:]] == [x["verdict"] for x in found]


def test_another_reading_keeps_its_own_keys(ledger, tmp_path):
    other = '[[claim.reading]]\nname = "real"\nintegers = []\nreals = ["n"]\n'
    path = write_paper(tmp_path, {"a": "n^2 >= n"}, rest=other)
    ledger.check(path)
    with pytest.raises(InputError, match=r"its verdict is proved.*ask for a/a#real"):
        ledger.suggest("a/a")
    found = ledger.suggest("a/a#real")
    assert "<math" in found._repr_html_()
    path.write_text(path.read_text() + found.suggestions[0].toml)
    assert ledger.check(path).claims[0].readings[-1].formula == found.suggestions[0].formula


def test_a_restatement_sends_the_reading_to_the_claim_that_has_the_formula(ledger, tmp_path):
    ledger.check(write_paper(tmp_path, {"a": SQUARES, "b": {"restates": ["a"]}}))
    assert ledger.suggest("a/b").claim == "a/a"


def test_finding_nothing_is_no_error_but_a_wrong_id_is(cli, ledger, tmp_path):
    ledger.check(write_paper(tmp_path, {"a": "n + 1 = n"}))
    assert "No small change was found" in cli("suggest", "a/a")
    for target in ("a/b", "a/a#other"):
        cli("suggest", target, exits=2)
        assert "has no" in cli.stderr


def test_what_was_found_outlives_a_crash(ledger, tmp_path, monkeypatch):
    def leave_and_fail(path, found, leave=jobs.leave):
        leave(path, found)
        raise MemoryError

    ledger.check(write_paper(tmp_path, {"a": SQUARES}))
    assert "out of time" in ledger.suggest("a/a", timeout=1e-6).cut_short
    monkeypatch.setattr(jobs, "leave", leave_and_fail)
    found = ledger.suggest("a/a")
    assert [x.given for x in found.suggestions] == [("n >= 5",)] and "memory" in found.cut_short
