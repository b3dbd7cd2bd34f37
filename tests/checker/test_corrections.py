"""The search for corrections: what it finds, and what it must not offer."""

from itertools import count

import pytest

from checker import deadline
from checker.check import check
from checker.corrections import finding
from checker.corrections.finding import Search
from checker.kernel.effort import spending
from theorems.records import Formula
from theorems.statement import compile_formula
from theorems.undeclared import with_all_declared


def search_for(statement, *given, **keys):
    formula, _ = with_all_declared(Formula(statement, given=given, **keys))
    refutation = check(compile_formula(formula))
    assert refutation.witness is not None
    return Search(formula, refutation, 600)


def corrections(*texts, **keys):
    return search_for(*texts, **keys).corrections()


@pytest.mark.parametrize(
    ("statement", "given", "change"),
    [
        ("2^n > n^2", "n >= 1", "n >= 5 in place of n >= 1"),
        ("factorial(n) > 10^n", "1 <= n", "25 <= n in place of 1 <= n"),
        ("x^2 + y^2 > 2*x*y", "true", "x^2 + y^2 >= 2*x*y in place of"),
        ("(n - 90)^2/(n - 90) = n - 90", "n >= 1", "given n != 90"),
        ("(x^2 - 1)/(x - 1) = x + 1", "x > 0", "given x != 1"),
        ("x^2 >= x", "x >= 0", "given x >= 1"),
        ("n^2 ≡ 1 (mod 8)", "n >= 0", "given n mod 2 = 1"),
        ("sum(binomial(n, j) for j in 1..n) = 2^n", "n >= 0", "0..n in place of 1..n"),
        ("(x - y)*(x - y) = x^2 - y^2", "x > 0", "x + y"),
        ("binomial(n, k) = binomial(n, k - n)", "0 <= k <= n", "binomial(n, n - k) in place"),
        ("(n + m)^2 = n^2 + 2*n*n + m^2", "n >= 0", "2*m*n"),
        ("sum(j^2 for j in 1..n) = n*(n + 1)*(2n + 1)", "n >= 0", "6"),
        ("(x + y)^2 <= x^2 + y^2", "true", "2*(x^2 + y^2)"),
        ("sum(j for j in 1..n) = n*n/2", "n >= 0", "(n + 1)*n"),
        ("pi ~ 3.1419", "true", "pi ~ 3.1416"),
    ],
)
def test_the_least_change_comes_first(statement, given, change):
    edit, result = next(corrections(statement, given))
    assert change in "; ".join(edit.words) and result.verdict.holds
    assert check(compile_formula(edit.formula)).verdict is result.verdict


def test_a_chain_stays_a_chain():
    edit, _ = next(corrections("(x + 1)^2 = x^2 + 3x + 1 = x*(x + 2) + 1"))
    assert edit.formula.statement == "(x + 1)^2 = x^2 + 2*x + 1 = x*(x + 2) + 1"
    assert edit.is_misprint


def test_a_bound_that_only_clears_the_search_is_not_offered():
    """With k <= 12, as the search has it, `u >= 11` would be verified."""
    found = corrections("R(u) > R(v)", "k >= 2", "0 <= u < v", "p = 1/2", system="line-F")
    bound, weak = (next(found)[0].formula for _ in range(2))
    assert weak.statement == "R(u) >= R(v)" and bound.given[-1] == "v >= k"


@pytest.mark.parametrize(
    ("statement", "given", "search"),
    [
        ("n + 1 = n", "n >= 0", ()),  # both sides the same
        ("n^2 = 2n", "n >= 0", ()),
        ("n > 1", "n >= 1", ()),  # what `given` says
        ("n >= 5", "n >= 0", ()),
        ("x < 0", "0 <= x <= 1", ()),  # no point, or one
        ("is_prime(n^2 + n + 41)", "n >= 0", ("n <= 40",)),  # only the witness left out
        ("all(is_prime(n + j) for j in 1..1)", "n >= 1", ()),  # an empty range
    ],
)
def test_nothing_trivial_is_offered(statement, given, search):
    assert not [edit.words for edit, _ in corrections(statement, given, search=search)]


def test_a_congruence_keeps_a_side_that_varies():
    found = corrections("factorial(n - 1) ≡ 1 (mod n)", "is_prime(n)", search=("n <= 30",))
    statements = [edit.formula.statement for edit, _ in found]
    assert statements and all("factorial(n" in x for x in statements)


def test_a_fixed_integer_neither_stands_for_a_free_one_nor_caps_it():
    keys = {"system": "line-G", "search": ("n <= 6",)}
    found = corrections("has_invariant_optimum(n)", "k = 2", "n >= 2", **keys)
    assert not [edit.words for edit, _ in found]


def test_the_last_size_that_can_be_decided_is_not_just_left_out():
    found = corrections("signature(1) = 0 or signature(1) > 1/5", "n >= 1", system="coherent")
    assert "n != 5" not in next(found)[0].formula.given


def test_the_clock_only_ends_the_search(monkeypatch):
    def at_a_step_of(seconds):
        ticks = count()
        monkeypatch.setattr(deadline, "monotonic", lambda: seconds * next(ticks))
        search = search_for("factorial(n) > 10^n", "n >= 1")
        return [(x.words, result.verdict) for x, result in search.corrections()], search.cut_short

    whole, limit = at_a_step_of(0)
    assert whole and not limit
    for seconds in (0.1, 0.5, 10):
        found, limit = at_a_step_of(seconds)
        assert found == (whole[: len(found)] if "raise --timeout" in limit else whole)
    assert limit


def test_effort_multiplies_the_budget_of_work(monkeypatch):
    monkeypatch.setattr(finding, "_WORK", 100)
    search = search_for("2^n > n^2", "n >= 1")
    assert not [*search.corrections()] and "raise --effort" in search.cut_short
    with spending(100):
        assert next(corrections("2^n > n^2", "n >= 1"))


def test_a_witness_too_large_to_write_is_no_crash():
    search = search_for("n < 10^5000", "n >= 10^5000")
    assert not [*search.corrections()] and "too large" in search.cut_short
