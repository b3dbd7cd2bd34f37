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
    arguments = ("suggest", "a/a", "--timeout", "600")
    printed, found = cli(*arguments), cli.json(*arguments)["suggestions"]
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
    other += 'defect = "substantive"\ndeparts = ["n is \\"real\\" \\u200d"]\n'
    path = write_paper(tmp_path, {"a": "n^2 >= n"}, rest=other)
    ledger.check(path)
    with pytest.raises(InputError, match=r"its verdict is proved.*ask for a/a#real"):
        ledger.suggest("a/a")
    found = ledger.suggest("a/a#real", timeout=600)
    assert "<math" in found._repr_html_()
    path.write_text(path.read_text() + found.suggestions[0].toml)
    _, changed, pasted = ledger.check(path).claims[0].readings
    assert pasted.formula == found.suggestions[0].formula and "reading 'real'" in pasted.why
    assert (pasted.defect, pasted.departs) == (changed.defect, changed.departs)


def test_a_papers_own_system_and_a_series_are_pasted_as_they_were_checked(cli, ledger, tmp_path):
    pair = {"system": "pair", "reals": ["p"], "given": ["n = 2"], "statement": "R(n) = 2p + p^2"}
    series = {"integers": [], "given": [], "series": ["x"]}
    series["statement"] = "sum(x^j for j in 0..inf) = 1/(1 + x)"
    for claim in (pair, series):
        path = write_paper(tmp_path, {"a": claim}, rest="[system.pair]\npaths = [[1], [2]]\n")
        ledger.check(path)
        first = ledger.suggest("a/a", timeout=600).suggestions[0]
        path.write_text(path.read_text() + first.toml)
        pasted = ledger.check(path).claims[0].readings[1]
        assert (pasted.formula, pasted.result.scope) == (first.formula, first.result.scope)
        assert pasted.verdict == first.result.verdict == "proved"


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
    found = ledger.suggest("a/a", timeout=600)
    assert [x.formula.given for x in found.suggestions] == [
        ("n >= 5",)
    ] and "memory" in found.cut_short
