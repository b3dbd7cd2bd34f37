"""A look-up reads few claims, and says what the whole ledger does."""

from dataclasses import replace

import claimdb
from db.connection import open_ledger
from db.reading import read_listed
from tests.claimdb.ledgers import STORY, finite, write_paper


def test_a_listed_claim_is_as_in_the_whole_snapshot(tmp_path):
    claims = {
        "false": finite("n < 5"),
        "again": finite("n < 5", restates=["false"]),
        "echo": finite("n < 4", echoes="false"),
        "open": {"unchecked": "in words"},
        "quoted": {"unchecked": "in words", "restates": ["open"]},
        **{name: finite("n < 6", uses=["missing/lemma"]) for name in ("one", "other")},
    }
    ledger = claimdb.Ledger(tmp_path / "ledger.sqlite")
    ledger.check(*STORY, write_paper(tmp_path, claims), jobs=1)
    ledger.record("a/open", "refuted", date=2001, by="x")
    whole = ledger.snapshot(evidence=False).claims
    assert whole["a/quoted"].status == "counterexample"
    assert whole["a/again"].findings == whole["a/echo"].findings == whole["a/false"].findings

    def told(view):
        return replace(view, supports=(), timeline=(), findings=set(view.findings))

    with open_ledger(ledger.path) as connection:
        for name, view in whole.items():
            (listed,) = read_listed(connection, None, [name]).values()
            assert told(listed) == told(view)
    assert [*ledger.snapshot(around="a/one").claims] == ["a/one"]
