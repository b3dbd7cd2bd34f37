"""The search for corrections: what it finds, and what it must not offer."""

import pytest

from checker.check import check
from checker.corrections.finding import Search
from theorems.records import Formula
from theorems.statement import compile_formula
from theorems.undeclared import with_all_declared


def corrections(statement, *given, **keys):
    formula, _ = with_all_declared(Formula(statement, given=given, **keys))
    refutation = check(compile_formula(formula))
    assert refutation.witness is not None
    return Search(formula, refutation, 600).corrections()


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
        ("(x + y)^2 <= x^2 + y^2", "true", "(x + y)^2/2"),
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
