import json
import os
import random
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import claimdb
from claimdb.report.notes import stored_note
from claimdb.report.typeset.lines import pieces
from claimdb.report.typeset.tex import tex
from claimdb.run import jobs
from tests.claimdb.ledgers import write_paper
from tests.claimdb.note_reader import Reader
from tests.claimdb.report.tools import compile_latex
from theorems.vocabulary import Trust

PAPER = Path(__file__).with_name("proofs.toml")
WITH_FORMULAS = [
    "half",
    "pieces",
    "derivatives",
    "falls",
    "floors",
    "joint",
    "sums",
    "dual",
    "cycle",
    "window",
    "mended",
]
PLAIN = {
    "factorial": {"statement": "factorial(n) > 2^n", "given": ["n >= 4"]},
    "residues": "(n^3 - n) mod 6 = 0",
    "recursion": "h(n) >= 2",
}


@pytest.fixture(scope="module")
def _checked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proofs")
    define = '[define]\n"h(m)" = "if m = 0 then 2 else h(m-1)^2 + 1"'
    ledger = claimdb.Ledger(folder / "ledger.sqlite")
    ledger.check(PAPER, write_paper(folder, PLAIN, rest=define), jobs=2)
    return ledger.path


@pytest.fixture
def proofs(ledger, _checked):
    shutil.copy(_checked, ledger.path)
    return ledger


def note_of(ledger, claim):
    reading = ledger.claim(claim).readings[-1]
    return reading, stored_note(reading.content_hash, reading.result)


def read(formula, note):
    reader = Reader(formula, random.Random(1))
    reader.read(note)
    return reader


def saved(ledger, target, change=lambda data: None):
    data = json.loads(ledger.proof(target, format="json"))
    change(data)
    path = ledger.path.with_name("proof.json")
    path.write_text(json.dumps(data))
    return path


@pytest.mark.parametrize("claim", [*(f"t/{x}" for x in WITH_FORMULAS), "a/factorial"])
def test_every_equation_is_true_as_printed(proofs, claim):
    reading, note = note_of(proofs, claim)
    reader = read(reading.formula, note)
    assert reader.false == []
    assert reader.seen["checked"] >= 2


@pytest.mark.parametrize(
    ("right", "wrong"),
    [("= 2D", "= D"), ("/384", "/192"), ("D/Q^2", "D/Q"), ("p*q^(j - 1)*D", "p*q^j*D")],
)
def test_the_reader_sees_a_wrong_factor(proofs, right, wrong):
    reading, note = note_of(proofs, "t/half")
    changed = [line._replace(text=line.text.replace(right, wrong)) for line in note]
    assert read(reading.formula, changed).false


def test_a_note_has_its_facts_its_induction_and_its_cases(proofs):
    text = " ".join(proofs.proof("t/half").split())
    for part in (
        "I(i, n) = (R(i - 1)*R(n - i) - R(n))/q",
        "I(2k - 1) - I(2k + 1) = 2D",
        "induction on m = n - 4k - 1",
        "window 0 <= m < k",
        "Put k = 4 + a + b and n = 20 + 5a + 4b",
    ):
        assert part in text
    assert "Folded" not in text


def test_what_is_folded_is_counted_and_can_be_had_in_full(proofs):
    short, full = (proofs.proof("t/cycle", full=x) for x in (False, True))
    assert short.startswith("A partial proof") and "2 <= k <= 12" in short
    assert "Folded: 9 more cases" in short and "Folded" not in full
    assert (short.count("Case k ="), full.count("Case k =")) == (2, 11)


def test_a_reading_with_no_proof_points_to_one_that_has(proofs):
    with pytest.raises(claimdb.InputError, match=r"refuted.*claimdb proof 't/mended#long'"):
        proofs.proof("t/mended")
    with pytest.raises(claimdb.InputError, match="did you mean 'long'"):
        proofs.proof("t/mended#lnog")
    assert "R(n)" in proofs.proof("t/mended#long")


@pytest.mark.parametrize("claim", ["t/half", "t/derivatives", "t/sums", "t/window", "a/recursion"])
def test_the_latex_compiles_to_a_page_or_two(proofs, tmp_path, claim):
    (tmp_path / "note.tex").write_text(proofs.proof(claim, format="latex"), encoding="utf-8")
    assert re.search(r"\([12] pages?,", compile_latex(tmp_path / "note.tex").replace("\n", ""))


def test_a_polynomial_is_set_as_it_is_written():
    (row,) = pieces("$-2a*D_1^2 - q^(k - 1)*(x_2 + 1)^3 >= 3*2^k + 1/p*x$")
    shown = tex(row).replace("\\penalty9000 ", "")
    assert shown == r"-2aD_{1}^{2}-q^{k-1}(x_{2}+1)^{3}\ge 3\cdot 2^{k}+1/p\cdot x"


def test_the_page_shows_the_note_and_every_report_the_trust(proofs, tmp_path):
    front = proofs.report(tmp_path / "site")
    page = next(x for x in front.parent.rglob("*half*.html")).read_text(encoding="utf-8")
    assert "binomial series" in page and "<mn>384</mn>" in page and "kernel checked" in page
    report = json.loads(proofs.report(tmp_path / "r.json").read_text())
    trust = {x["claim"]: x["readings"][0]["result"]["trust"] for x in report["claims"]}
    assert (trust["t/half"], trust["a/factorial"], trust["t/mended"]) == ("kernel", "solver", None)
    for suffix, wanted in (
        ("csv", '"solver"'),
        ("md", "(trust: solver)"),
        ("tex", "Trust: kernel"),
    ):
        assert wanted in proofs.report(tmp_path / f"r.{suffix}").read_text(encoding="utf-8")


def test_a_forged_note_is_caught_and_one_of_another_certificate_is_not_shown(proofs):
    reading, note = note_of(proofs, "t/half")
    result, stored = reading.result, reading.result.exhibits["note"]
    forged = replace(result, exhibits={"note": {**stored, "lines": note[:-1]}})
    assert jobs.replay(reading.formula, reading.content_hash, result, []) == ""
    assert "note" in jobs.replay(reading.formula, reading.content_hash, forged, [])
    other = replace(result, certificate={**result.certificate, "steps": {}})
    assert stored_note(reading.content_hash, other) == []


@pytest.mark.parametrize("target", ["t/half", "t/cycle", "t/points", "a/factorial"])
def test_a_file_verifies_with_no_ledger(proofs, tmp_path, target):
    result = proofs.claim(target).readings[0].result
    found = claimdb.Ledger(tmp_path / "none.sqlite").verify_proof(saved(proofs, target))
    assert found.ok and found.trust is result.trust and result.scope.endswith(found.scope)
    assert not (tmp_path / "none.sqlite").exists()


@pytest.mark.parametrize(
    ("target", "keys"),
    [
        ("t/half", {"statement": "I(2k+1) > I(2k-1)"}),
        ("t/half", {"given": ["k >= 3", "2k + 1 <= ceil(n/2)", "p = 1/2"]}),
        ("t/half", {"given": ["k >= 4", "2k + 1 <= ceil(n/2)", "p = 1/2", "k < 2"]}),
        ("t/half", {"scope": "all n, for 4 <= k <= 5"}),
        ("t/half", {"certificate": {"version": 2}}),
        ("t/cycle", {"scope": "the whole stated domain"}),
        ("a/factorial", {"trust": "kernel"}),
    ],
)
def test_a_changed_file_does_not_verify(proofs, target, keys):
    found = proofs.verify_proof(saved(proofs, target, lambda data: data.update(keys)))
    assert found.fault and not found.ok and not found.scope


def test_a_lemma_comes_with_its_proof_and_is_never_assumed(ledger):
    ledger.check("chang1999/thm-2.6-proof-6", jobs=2)
    target = "chang1999/thm-2.6-proof-6"
    assert "Lemma 1" in ledger.proof(target)
    assert ledger.verify_proof(saved(ledger, target)).lemmas == 1

    def circular(data):
        data["lemmas"] = [{x: data[x] for x in data if x not in ("format", "lemmas")}]

    def unproved(data):
        data["lemmas"][0]["certificate"] = data["certificate"]

    for change in (lambda data: data.pop("lemmas"), circular, unproved):
        assert "lemma" in ledger.verify_proof(saved(ledger, target, change)).fault


def test_a_file_that_would_run_for_ever_is_stopped(proofs):
    endless = {"given": ["k = 3", "5 <= n <= 10^15", "p = 1/3"], "statement": "n > 0"}
    path = saved(proofs, "t/points", lambda data: data.update(endless))
    found = proofs.verify_proof(path, timeout=0.5)
    assert "out of time" in found.not_checked and not found.ok


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not a proof in JSON"),
        ("[1]", "not a proof"),
        ("[" * 100_000, "nests too deep"),
        ('{"certificate": ' + "[" * 700 + "]" * 700 + "}", "nests too deep"),
        ('{"statement": "1 = 1", "statement": "1 = 2"}', "comes twice"),
        ('{"statement": "1 = 1", "format": 7}', "format is 7"),
        ('{"statement": "1 = 1", "gievn": []}', "gievn: there is no such key"),
        (
            '{"format": 1, "statement": "x >", "scope": "", "trust": "kernel", "certificate": {}}',
            "statement: column",
        ),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_file_gets_a_clear_error(ledger, tmp_path, text, message):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(claimdb.InputError, match=f"bad.json: .*{message}"):
        ledger.verify_proof(tmp_path / "bad.json")


def test_a_first_release_certificate_is_brought_up_to_date(ledger):
    shutil.copy(Path(__file__).with_name("release-1.0.sqlite"), ledger.path)
    claims = ledger.snapshot().claims.values()
    proved = [f"{c.id}#{r.name}" for c in claims for r in c.readings if r.verdict == "proved"]
    assert proved
    for target in proved:
        assert ledger.verify_proof(saved(ledger, target)).trust in Trust


def without_solvers(*arguments):
    script = "import sys; sys.modules.update(z3=None, sympy=None); import claimdb.__main__"
    environment = os.environ | {"PYTHONPATH": str(Path(claimdb.__file__).parent.parent)}
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_only_solver_proofs_need_the_solvers(proofs):
    done = without_solvers("verify", saved(proofs, "t/half"))
    assert done.returncode == 0 and "I(2k+1) < I(2k-1)" in done.stdout and "kernel" in done.stdout
    done = without_solvers("verify", saved(proofs, "a/factorial"))
    assert done.returncode == 3 and "needs z3" in done.stdout
    done = without_solvers("verify", "--json", "--db", proofs.path)
    found = json.loads(done.stdout)
    assert done.returncode == 3 and found["faults"] == []
    claims = proofs.snapshot().claims.values()
    solver = [r.check.entry for c in claims for r in c.readings if r.result.trust is Trust.SOLVER]
    assert [x["entry"] for x in found["not_checked"]] == sorted(solver)


def test_the_commands(proofs, cli, tmp_path):
    path = tmp_path / "half.json"
    assert "kernel (" in cli("show", "t/half")
    assert "solver (" in cli("show", "a/factorial")
    cli("proof", "t/half", "-o", path)
    assert "the whole stated domain" in cli("verify", path)
    path.write_text(path.read_text().replace("k >= 4", "k >= 3"))
    assert not cli.json("verify", path, exits=1)["ok"]
    cli("proof", "t/mended", exits=2)


def test_a_partial_proof_says_so_wherever_it_is_shown(proofs, cli, tmp_path):
    path = saved(proofs, "t/cycle")
    assert "partial" in cli("verify", path).splitlines()[0]
    assert cli.json("verify", path)["partial"]
    assert not cli.json("verify", saved(proofs, "t/half"))["partial"]
    limit = "for the partial proof only"
    assert limit in cli("show", "t/cycle") and limit not in cli("show", "t/half")
    assert limit in proofs.report(tmp_path / "r.md").read_text(encoding="utf-8")
    page = next(proofs.report(tmp_path / "site").parent.rglob("cycle*.html"))
    text = page.read_text(encoding="utf-8")
    assert limit in text and "Its scope is all n and p, for 2 ≤ k ≤ 12." in text


def test_a_file_shows_no_idle_definition_and_cannot_push_text_aside(proofs, cli):
    keys = {"statement": "I(2k+1) <" + " " * 300 + "I(2k-1)", "define": {"p": "1/3"}}
    shown = cli("verify", saved(proofs, "t/half", lambda data: data.update(keys)))
    assert "I(2k+1) < I(2k-1)" in shown and "1/3" not in shown


def test_a_note_keeps_the_claims_own_q_apart_from_1_minus_p(ledger, tmp_path):
    keys = {"system": "line-F", "integers": ["k", "n"], "reals": ["p"]}
    keys |= {"given": ["k >= 2", "n >= 2k", "0 < p < 1"], "statement": "q*I(1) < q*I(2)"}
    ledger.check(write_paper(tmp_path, {"own": keys}, rest='[define]\nq = "p/2"'))
    text = ledger.proof("a/own")
    assert "q = p/2" in text and "its own q, which is q_1 here" in text
    assert "q_1*I(2) - q_1*I(1) = p*D/(2q)" in text
