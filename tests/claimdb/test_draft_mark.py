import json

import pytest

from claimdb import InputError
from theorems.loader import load_papers

PAPER = """
[paper]
id = "p"

[defaults]
standing = "proved"
integers = ["n"]
given = ["n >= 1"]

[[claim]]
id = "false"
draft = true
statement = "n > 1"

[[claim]]
id = "user"
unchecked = "words"
uses = ["false"]

[[claim]]
id = "empty"
draft = true
given = ["n > 1", "n < 1"]
statement = "n > 0"

[[claim]]
id = "conjecture"
draft = true
standing = "conjectured"
part_of = "Conjecture 1"
statement = "n > 0"

[[claim]]
id = "other-part"
standing = "conjectured"
part_of = "Conjecture 1"
statement = "n >= 0"
"""


@pytest.fixture
def paper(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text(PAPER)
    return path


def test_a_draft_is_checked_and_accuses_nobody_until_its_mark_is_removed(cli, paper, tmp_path):
    run = cli.json("check", paper, "--strict", "--jobs", 1)
    assert (run["claims"][0]["status"], run["claims"][0]["verdict"]) == ("draft", "refuted")
    assert run["findings"] == run["failures"] == []
    assert sum(run["tally"]["drafts"].values()) == 3
    assert run["tally"]["results"]["false"] == run["tally"]["conjectures"]["proved"] == 0
    for command in (["list"], ["show", "p/false"], ["impact", "p/false"]):
        assert "draft" in (shown := cli(*command))
        assert "counterexample" not in shown
        assert "undermined" not in shown
    assert "rests on a draft" in cli("impact", "p/false")
    for name in ("r.json", "r.csv", "r.md", "r.tex"):
        cli("report", "-o", tmp_path / name)
        assert "draft" in (tmp_path / name).read_text()
    assert json.loads((tmp_path / "r.json").read_text())["claims"][0]["draft"] is True
    cli("report", "-o", tmp_path / "site")
    pages = [page.read_text() for page in (tmp_path / "site").rglob("*false*.html")]
    assert ['class="status draft"' in page for page in pages] == [True]

    paper.write_text(PAPER.replace("draft = true\n", ""))
    run = cli.json("check", paper, "--strict", "--jobs", 1, exits=1)
    kinds = {failure["kind"] for failure in run["failures"]}
    assert kinds == {"refuted", "undermined", "vacuous", "conjecture-proved"}
    assert all(result["cached"] for result in run["results"])
    cli("verify")


def test_a_fall_raises_no_finding_on_a_draft_or_through_it(cli, paper):
    last = '[[claim]]\nid = "last"\nunchecked = "words"\nuses = ["user"]\n'
    text = PAPER.replace('"false"\ndraft = true', '"false"').replace(
        '"user"', '"user"\ndraft = true'
    )
    paper.write_text(text + last)
    findings = cli.json("check", paper, "--jobs", 1)["findings"]
    assert [finding["claim"] for finding in findings] == ["p/false"]
    assert "if a draft's references are right (2)" in cli("impact", "p/false")


def test_the_mark_is_true_or_false(paper):
    paper.write_text(PAPER.replace("true", '"soon"'))
    with pytest.raises(InputError, match="draft: expected true or false"):
        load_papers([paper])
