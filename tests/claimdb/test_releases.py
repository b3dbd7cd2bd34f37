"""Each `release-*` file was written by that release. Never regenerate one."""

import shutil
from collections import Counter
from pathlib import Path

from theorems.loader import load_papers

HEAD = "b649b6feea28dc5a14f7389f442121cbaa5b07f7247f71bdcb50e47d5788b63f"


def restore(ledger, name):
    shutil.copy(Path(__file__).with_name(name), ledger.path)


def verified(ledger, head):
    verification = ledger.verify(head, jobs=1)
    return verification.ok, verification.replayed


def test_a_ledger_of_the_first_release_opens_verifies_and_grows(ledger):
    restore(ledger, "release-1.0.sqlite")
    assert ledger.snapshot().head == HEAD
    assert {claim.id: claim.status for claim in ledger.claims()} == {
        "old/thm-1": "retracted",
        "old/cor-false": "counterexample",
        "old/cor-true": "proved",
        "old/cor-part": "proved",
        "old/lem-edge": "amended",
        "old/euler": "counterexample",
        "old/fig-1": "proved",
        "new/quoted": "counterexample",
    }
    assert ledger.claim("old/cor-part").standing == "claimed"
    assert ledger.history("old/cor-true")[-1].kind == "undone"
    assert ledger.check("old/euler", jobs=1).claims[0].readings[0].result.witness == {"n": "40"}
    assert ledger.verify(HEAD, jobs=1).ok


def test_a_ledger_of_release_1_1_opens_and_verifies(ledger):
    head = "23dd59288e30ae46101172a86f575b0bd5bd0037039b69f46fd6392df13d783a"
    restore(ledger, "release-1.1.sqlite")
    assert ledger.snapshot().head == head
    assert Counter(claim.status for claim in ledger.claims()) == {
        "counterexample": 9,
        "retracted": 2,
        "proved": 14,
        "amended": 1,
        "open": 1,
    }
    assert "new" not in ledger.snapshot().papers
    assert ledger.claim("proofs/direct").record.formerly == ("proofs/square",)
    assert ledger.claim("kinds/thm-1-ii").record.locator == "Section 2, third display"
    assert verified(ledger, head) == (True, 27)


def test_the_evidence_of_release_1_1_for_the_wider_language_verifies(ledger):
    head = "5fce318043f263bc0bd75e6a130b1ff3eca47cdf4c660a2316aa49d9682b70bc"
    restore(ledger, "release-1.1-wider.sqlite")
    verdicts = Counter(claim.verdict for claim in ledger.claims())
    assert verdicts == {"proved": 27, "refuted": 5, "error": 1}
    assert verified(ledger, head) == (True, 33)


def test_a_proof_file_of_release_1_1_verifies(cli):
    shown = cli("verify", Path(__file__).with_name("release-1.1-proof.json"))
    assert "The proof verifies" in shown and "1 lemma" in shown


def test_a_ledger_of_release_1_2_opens_verifies_and_knows_its_paper(ledger):
    head = "c15e60ec45b3521ed1e504245ad53869796d0c9f49ac4a23035a85d422c202ee"
    restore(ledger, "release-1.2.sqlite")
    statuses = Counter(claim.status for claim in ledger.claims())
    assert statuses == {"proved": 17, "counterexample": 4, "draft": 3, "open": 1}
    assert verified(ledger, head) == (True, 23)
    (paper,) = load_papers([Path(__file__).with_name("release-1.2.toml")])
    assert [claim.readings for claim in paper.claims] == [
        ledger.claim(claim.id).record.readings for claim in paper.claims
    ]


def test_a_proof_file_of_release_1_2_verifies(cli):
    shown = cli("verify", Path(__file__).with_name("release-1.2-proof.json"))
    assert "The proof verifies" in shown and "[[1, 4], [2, 5]" in shown


def test_a_ledger_of_release_1_3_opens_and_verifies(ledger):
    head = "7023c9679ba68a04c2ba5d2efd6136bf3fe167464bb4dad18569d03aacb7b830"
    restore(ledger, "release-1.3.sqlite")
    assert Counter(claim.status for claim in ledger.claims()) == {"proved": 5, "draft": 3}
    assert verified(ledger, head) == (True, 7)
