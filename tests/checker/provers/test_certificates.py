"""Certificates are tied to their statement, and lemmas are used only as far as they go."""

import json
from dataclasses import replace

import pytest

from checker.check import check
from checker.kernel.errors import Rejected
from checker.lemma import Lemma
from checker.provers import all_k, direct, induction, session
from checker.provers.task import Declined
from checker.provers.z3_calls import solve
from checker.proving import theorem
from checker.replay import replay
from tests.checker.claims import FIBONACCI, statement
from tests.checker.provers.tables import HALF_LINE, attempt, every_k, from_n, ordering
from theorems.results import LemmaRef
from theorems.vocabulary import Verdict

BERNOULLI = from_n("(1 + x)^n >= 1 + n*x", 0, "x", "x >= -1")
PAIRS = [
    (direct, statement("n^2 >= n", "n"), statement("n^2 > n", "n")),
    (induction, BERNOULLI, from_n("(1 + x)^n >= 1 + n*x", 0, "x", "x >= -3")),
    (
        all_k,
        every_k("I(k-1) < I(k+1)", "k >= 2; n >= 2k + 1", HALF_LINE),
        every_k("I(k-1) < I(k+1)", "k >= 2; n >= 2k + 1"),
    ),
]


def lemma(name, claim):
    return Lemma(LemmaRef(f"paper/{name}", "printed", claim.content_hash), lambda: claim)


@pytest.mark.parametrize(("method", "true", "false"), PAIRS)
def test_a_stored_result_replays_for_its_own_statement_alone(method, true, false):
    result = check(true, methods=(method.__name__.rpartition(".")[2],))
    assert result.verdict is Verdict.PROVED
    stored = json.loads(json.dumps(result.certificate))
    replay(true, replace(result, certificate=stored))
    with pytest.raises(Rejected):
        replay(false, replace(result, certificate=stored))


def test_trust_says_whether_z3s_word_was_taken():
    plain, hard = check(PAIRS[2][1]), check(BERNOULLI, methods=("induction",))
    assert (plain.trust, hard.trust) == ("kernel", "solver")
    assert (bool(plain.certificate["queries"]), bool(hard.certificate["queries"])) == (False, True)
    with pytest.raises(Rejected, match="trust"):
        replay(BERNOULLI, replace(hard, trust=plain.trust))


@pytest.mark.parametrize(
    "corrupt",
    [
        lambda queries: [],
        lambda queries: queries[:-1],
        lambda queries: [*queries, "(assert false)"],
        lambda queries: ["(assert false)" for _ in queries],
        lambda queries: [q.replace("(check-sat)", "(assert false)") for q in queries],
        lambda queries: [q.replace("(>", "(<") for q in queries],
    ],
)
def test_corrupted_queries_are_rejected(corrupt):
    certificate = attempt(induction, BERNOULLI).certificate
    with pytest.raises(Rejected):
        theorem(BERNOULLI, {**certificate, "queries": corrupt(certificate["queries"])})


def test_a_query_that_has_a_model_is_rejected(monkeypatch):
    false = statement("n^2 > n", "n")
    with monkeypatch.context() as patch:
        patch.setattr(session, "solve", lambda *_: "unsat")
        forged = attempt(direct, false).certificate
    with pytest.raises(Rejected):
        theorem(false, forged)


def test_each_query_stands_alone_as_smt_lib():
    (query,) = attempt(induction, BERNOULLI).certificate["queries"]
    assert solve(query) == "unsat"
    assert query.endswith("(check-sat)\n")


ADDITION = statement(
    "F(a+b+1) = F(a)*F(b) + F(a+1)*F(b+1)", "a b", given="a >= 0; b >= 0", F=FIBONACCI
)


def test_only_the_lemmas_that_are_needed_are_listed():
    claim = from_n("F(n^2+n+1) = F(n^2)*F(n) + F(n^2+1)*F(n+1)", F=FIBONACCI)
    needed, idle = lemma("addition", ADDITION), lemma("size", from_n("F(n) < 2^n", F=FIBONACCI))
    proof = attempt(induction, claim, [idle, needed])
    assert proof.lemmas == (needed.ref,)
    theorem(claim, proof.certificate, [needed])
    with pytest.raises(Rejected):
        theorem(claim, proof.certificate, [idle])
    assert attempt(induction, idle.statement, [needed]).lemmas == ()


def test_a_proof_that_leans_on_a_lemma_is_never_the_kernels_alone():
    claim = PAIRS[2][1]
    checked = theorem(claim, attempt(all_k, claim).certificate)
    assert checked.trust == "kernel"
    assert replace(checked, lemmas=(BERNOULLI.content_hash,)).trust == "solver"


def test_a_lemma_holds_only_under_its_own_conditions():
    late = lemma("late", from_n("F(n) > 10^6", 31, F=FIBONACCI))
    assert isinstance(attempt(induction, from_n("F(n) > 10^6", 30, F=FIBONACCI), [late]), Declined)
    half = lemma("half", ordering("I(k + 1) < I(i)", "k >= 2; i > k + 1", HALF_LINE))
    false = ordering("I(i) > I(k + 1)", "k >= 2; i >= k + 1", HALF_LINE)
    assert isinstance(attempt(all_k, false, [half]), Declined)


def test_a_lemma_about_another_function_of_the_same_name_is_not_used():
    other = lemma("other", from_n("F(n) = 1", F="F(n) := if n <= 0 then 1 else F(n-1)"))
    assert isinstance(attempt(induction, from_n("F(n) = 1", F=FIBONACCI), [other]), Declined)


def test_a_lemma_about_a_line_serves_at_other_arguments():
    # Taken as proved here: no method reaches so far along the line.
    far = lemma("far", every_k("R(n + 20k) < R(n)*R(20k)", "k >= 2; n >= 1"))
    claim = every_k("R(n + 20k + 3) < R(n + 3)*R(20k)", "k >= 2; n >= 0")
    assert isinstance(attempt(all_k, claim), Declined)
    assert attempt(all_k, claim, [far]).lemmas == (far.ref,)
    beyond = every_k("R(n + 20k) < R(n)*R(20k)", "k >= 1; n >= 1")
    assert isinstance(attempt(all_k, beyond, [far]), Declined)


def test_a_lemma_that_no_proof_needs_is_not_compiled():
    unread = Lemma(LemmaRef("paper/unread", "printed", ""), lambda: 1 / 0)
    assert check(every_k("R(n + 1) <= R(n)", "k >= 2; n >= 1"), [unread]).verdict == "proved"
