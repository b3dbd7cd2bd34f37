"""`try` and `decide`, and how the public values show themselves."""

import dataclasses
import re
from xml.etree import ElementTree

import pytest

import claimdb
from tests.claimdb.ledgers import start, write_paper
from theorems.errors import InputError
from theorems.records import Formula
from theorems.undeclared import with_all_declared


def test_it_says_how_it_read_the_formula_and_stores_nothing(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = " ".join(cli("try", "-n^2 > x - 2^n", "--given", "n >= 1, x = 0", "--reals", "x").split())
    assert "integers n (not declared: n) reals x given n >= 1; x = 0 refuted" in out
    assert "witness n = 2, x = 0" in out
    assert not list(tmp_path.iterdir())


def test_a_proof_says_what_was_assumed_of_the_letters(cli):
    out = " ".join(cli("try", "v - e + f = 2", "--given", "v = 2, f = e").split())
    assert "constants e given" in out and "proved" in out
    assert "verdict='proved', integers=('n',)" in repr(claimdb.decide("n^2 >= n"))
    assert claimdb.decide("e^2 >= 4", reals="e", given="e >= 1").verdict == "refuted"


def test_its_json_is_that_of_check(cli, tmp_path):
    statement = "is_prime(n^2 + n + 41)"
    (checked,) = cli.json("check", write_paper(tmp_path, {"a": statement}))["results"]
    document = cli.json("try", statement, "--integers", "n", "--given", "n >= 0")
    own = {"claim": None, "seconds": None}
    assert [result | own for result in document["results"]] == [checked | own]
    assert document["formula"]["integers"] == ["n"] and document["undeclared"] == []


def test_latex_is_converted_in_the_formula_and_in_given():
    decision = claimdb.decide(r"\sum_{j=0}^n \binom{n}{j} = 2^n", given=r"n \ge 0", latex=True)
    assert isinstance(decision, claimdb.Result) and decision.verdict == "proved"
    assert decision.formula.statement == "sum(binomial(n, j) for j in 0..n) = 2^n"
    assert decision.formula.given == ("n >= 0",)
    with pytest.raises(InputError, match=r"^given 1: "):
        claimdb.decide("n > 0", given="1/2n > 0", latex=True)


@pytest.mark.parametrize(
    ("formula", "integers", "reals"),
    [
        (Formula("(1 + x)^n >= 1 + n*x"), "n", "x"),
        (Formula("sum(j*x for j in a..b) < e^pi"), "a b", "x"),
        (Formula("gcd(a, b) <= floor(x)*(-1)^r"), "a b r", "x"),
        (Formula("factorial(floor(x)) >= integral(t for t in 0..y)"), "", "x y"),
        (Formula("binomial(x, r) >= 0"), "r", "x"),
        (Formula("(-x)^y > 0", given=("x < 0",)), "", "x y"),
        (Formula("n > x", reals=("n",), integers=("x",)), "x", "n"),
        (Formula("a[1] > theta", reals=("a[1..t]",)), "t", "a[1..t] theta"),
        (Formula("I(i) > q", "window-F"), "k m n i", "p"),
        (Formula("cutsets(2, s) > 0", "line-F"), "k s", ""),
    ],
)
def test_the_sorts_of_undeclared_variables(formula, integers, reals):
    declared, _ = with_all_declared(formula)
    assert (" ".join(declared.integers), " ".join(declared.reals)) == (integers, reals)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["exp(i*pi) = -1"], "complex numbers"),
        (["phi^2 = phi + 1"], "golden ratio"),
        (["e^2 >= 4", "--given", "e >= 1"], "'e' is not declared, so it is the constant"),
        (["pi > 1", "--given", "0 < pi < x"], "'pi' is not declared"),
        (["x*y = xy"], "did you mean 'x*y'"),
        (["n > 0", "--given", "n >"], "given 1: column 4"),
        (["R(n) > 0", "--system", "lin-F"], "did you mean 'line-F'"),
        (["n > 0", "--effort", "0"], "the effort must be"),
        ([""], "empty"),
    ],
)
def test_bad_input_exits_2(cli, arguments, cause):
    assert not cli("try", *arguments, exits=2)
    assert cause in cli.stderr


def test_a_formula_that_runs_out_of_time_is_undecided():
    statement = "totient(n) + harmonic(m) > 0"
    decision = claimdb.decide(statement, given="1 <= n <= 10^9, 1 <= m <= 10^3", timeout=0.01)
    assert decision.verdict == "undecided" and "out of time" in decision.reason


def test_try_loads_no_database_library_and_no_solver(tmp_path):
    arguments = ("try", "is_prime(n^2 + n + 41)", "--given", "n >= 0")
    with start("-X", "importtime", "-m", "claimdb", *arguments, cwd=tmp_path) as process:
        out, timings = process.communicate()
    imported = {line.split()[-1].partition(".")[0] for line in timings.splitlines()}
    assert "n = 40" in out and "flint" in imported
    assert not imported & {"sqlalchemy", "alembic", "pydantic", "z3", "sympy", "jinja2"}


def test_a_notebook_gets_mathematics_and_text_stays_text(ledger, tmp_path):
    label = "<script>alert(1)</script>"
    run = ledger.check(write_paper(tmp_path, {"a": {"statement": "n^2 < 1", "label": label}}))
    claim, decision = run.claims[0], claimdb.decide("n^2 < 1", given="n >= 0")
    for value in (run, claim, claim.readings[0], run.outcomes[0], run.outcomes[0].result, decision):
        page = ElementTree.fromstring(re.sub("<wbr>|&emsp;", "", value._repr_html_()))
        assert page.find(".//math//msup") is not None and page.find(".//script") is None
        assert (label in "".join(page.itertext())) == (value is run or value is claim)


def test_an_irrational_witness_is_shown_in_words():
    assert "<mtext>x&#160;=&#160;about&#160;-1.41" in claimdb.decide("x^2 != 2")._repr_html_()


def test_every_repr_is_short(story, tmp_path):
    long = {"statement": f"n + {'1' * 900} < 0", "label": "long " * 200}
    pending = [story.check(write_paper(tmp_path, {"a": long})), story.diff(), story.claims()]
    kinds = set()
    while pending:
        value = pending.pop()
        if dataclasses.is_dataclass(value):
            kinds.add(name := type(value).__name__)
            assert name not in claimdb.__all__ or len(repr(value)) < 300, repr(value)
            pending += vars(value).values()
        elif isinstance(value, tuple | dict):
            pending += value.values() if isinstance(value, dict) else value
    assert {"Snapshot", "Run", "ClaimView", "ReadingView", "Result", "Finding", "Diff"} <= kinds
    assert "claims=<" in repr(story.snapshot())
