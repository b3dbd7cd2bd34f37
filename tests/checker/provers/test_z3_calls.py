"""z3's answers are remembered, each for its own budget."""

import pytest
import z3

from checker.check import check
from checker.kernel.effort import spending
from checker.provers import z3_calls
from tests.checker.claims import statement


@pytest.fixture
def asked(monkeypatch):
    texts, read = [], z3.Solver.from_string
    monkeypatch.setattr(z3.Solver, "from_string", lambda z, x: (texts.append(x), read(z, x)))
    z3_calls._asked.cache_clear()
    return texts


def test_a_fresh_proof_is_checked_without_asking_z3_again(asked):
    bernoulli = statement("(1 + x)^n >= 1 + n*x", "n", "x", "n >= 0; x >= -1")
    (query,) = check(bernoulli, methods=("induction",)).certificate["queries"]
    assert asked.count(query) == 1


def test_an_answer_is_not_taken_for_that_at_another_budget(monkeypatch):
    monkeypatch.setattr(z3_calls, "_RLIMIT", 1)
    query = "(declare-const x Int) (declare-const y Int) (assert (< (* 2 x) (* 2 y) (+ x x 2)))"
    assert z3_calls.solve(query) == "unknown"
    with spending(10_000):
        assert z3_calls.is_unsatisfiable(query)
        assert not z3_calls.is_unsatisfiable(query.replace("x x 2", "x x 3"))
    assert z3_calls.solve(query) == "unknown"
