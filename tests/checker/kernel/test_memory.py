"""Nothing that is remembered carries a sort or a budget from one proof into the next."""

import weakref

import pytest
from flint import fmpq

from checker.kernel.claims.line import Line
from checker.kernel.claims.window import Window
from checker.kernel.effort import budget, spending
from checker.kernel.errors import Rejected, Unsupported
from checker.kernel.rules import cone_signs  # noqa: F401
from checker.kernel.rules.cones import Cone, Region
from checker.kernel.rules.goals import Context, subgoals
from checker.kernel.terms.atoms import call, choice, floor, substitute, variable
from checker.kernel.terms.case import Case, End
from checker.kernel.terms.conflicts import Conflicts
from checker.kernel.terms.factors import factors
from checker.kernel.terms.formulas import SIGNS, compare
from checker.kernel.terms.memory import remembered, shared
from checker.kernel.terms.polynomials import Poly
from checker.kernel.vectors import forms
from checker.kernel.vectors.places import Span

LINE = Line(variable("k"), variable("p", False))
SORTS = (True, False, True)


def test_a_function_is_asked_once_for_each_sort_and_order_of_terms():
    asked = []
    ask = remembered(asked.append)
    x, y, real = variable("x"), variable("y"), variable("x", False)
    for term in (x + y, x + y, y + x, real + y, x + 2 * y, real + y):
        ask(term)
    assert len(asked) == 4


@pytest.mark.parametrize("term", [lambda x: variable("x", x), lambda x: call("f", (LINE.k,), x)])
def test_a_remembered_term_has_the_sorts_that_were_asked_for(term):
    for is_integer in SORTS:
        size = term(is_integer)
        assert LINE.r(size).atoms[0].args[2].is_integer == is_integer
        assert LINE.initial_values(size)[1][0].poly.is_integer == is_integer


def test_a_real_is_not_rounded_as_its_integer_namesake_was():
    for is_integer in SORTS:
        x = variable("x", is_integer)
        case = Case(Conflicts()).plus(compare(x, ">"))
        assert case.shows(x - 1, ">=") == is_integer
        assert case.plus(compare(x, "<", 1)).is_empty == is_integer


def test_what_a_high_effort_allowed_is_still_too_large_at_a_low_one():
    size = variable("x" * 15_000) + variable("y" * 15_000)
    with spending(2):
        LINE.r(size)
    with pytest.raises(Unsupported):
        LINE.r(size)


def test_what_a_low_effort_found_serves_a_high_one():
    asked = []
    ask = remembered(asked.append)
    for effort in (2, 3, 1, 2, 1):
        with spending(effort):
            ask(LINE.k)
    assert len(asked) == 2


def test_a_shared_term_is_still_too_large_at_a_low_effort():
    @shared
    def within_budget(term):
        if budget(1) < 2:
            raise Unsupported("too large")
        return term + 1

    with spending(2):
        assert within_budget(LINE.k) is within_budget(LINE.k)
    with pytest.raises(Unsupported):
        within_budget(LINE.k)


def test_large_terms_are_not_kept():
    many = Poly.total(LINE.k**x for x in range(200))
    for large in (Poly.of(7**50_000), many):
        copy = Poly(dict(large.terms))
        assert not (copy - large).terms
        kept = weakref.ref(copy), weakref.ref(large + 1)
        del copy
        assert [x() for x in kept] == [None, None]


def test_small_terms_are_not_kept_without_end(monkeypatch):
    monkeypatch.setattr("checker.kernel.terms.memory._BYTES_SHARED", 50_000)
    kept = [weakref.ref(LINE.k + number) for number in range(1_000, 2_000)]
    assert 0 < sum(x() is not None for x in kept) < 100


def test_a_linear_form_is_in_integer_variables_alone():
    k, n, real = LINE.k, variable("n"), LINE.p
    assert all(x.is_linear for x in (k * 0, k * 0 + 3, k / 2, 2 * k - n + 1))
    assert not any(x.is_linear for x in (real, k + real, k * n, k**2 + 1, floor(k / 2)))


def test_the_same_work_gives_the_same_term_and_keeps_each_sort():
    def built(is_integer):
        return substitute(floor(LINE.k * LINE.p - 1), {"p": variable("x", is_integer) + 2})

    for is_integer in SORTS:
        assert built(is_integer) is built(is_integer)
        assert built(is_integer).is_plain == is_integer


def test_a_term_that_has_gone_leaves_no_answer_for_one_at_its_address():
    for number in range(100, 3_000):
        assert (Poly.of(number) + 1).constant == number + 1
        assert (LINE.k * fmpq(number, 7)).coefficient(LINE.k.atoms[0]) == fmpq(number, 7)


@pytest.mark.parametrize("count", [0, 1, 9, 10, 11, 40])
def test_a_total_has_every_part(count):
    assert Poly.total(LINE.k**x for x in range(count)) == sum(
        (LINE.k**x for x in range(count)), Poly.of(0)
    )


def test_a_conflict_that_was_not_used_answers_nothing_after_pruning():
    def derivation(a, b):
        return [[1, {a: 1}], [1, {b: 1, a: -1}], [1, {b: -1, "": -1}]]

    def shows(a, b):
        case = Case(conflicts).plus(compare(variable(a), ">="))
        return case.plus(compare(variable(b), ">=", variable(a))).shows(variable(b), ">=")

    conflicts = Conflicts([derivation("a", "b"), derivation("c", "d")])
    assert shows("c", "d")
    assert conflicts.pruned() == [derivation("c", "d")]
    assert shows("c", "d")
    assert not shows("a", "b")


def test_a_sort_deep_within_an_atom_tells_two_terms_apart():
    for is_integer in SORTS:
        x = variable("x", is_integer)
        inner = choice(compare(x, ">"), LINE.k, LINE.k + 1)
        (condition, *_) = LINE.r(inner).atoms[0].args[2].atoms[0].args
        assert condition.poly.is_integer == is_integer


def test_a_number_is_not_taken_for_a_term():
    kind = remembered(type)
    assert [kind(x) for x in (0, Poly.of(0), "0", False)] == [int, Poly, str, bool]


def test_two_families_share_no_answer():
    assert LINE.r(LINE.k) != Window(LINE.k, LINE.p).r(LINE.k)


def test_factors_have_the_sorts_of_the_polynomial():
    for is_integer in SORTS:
        x = variable("x", is_integer)
        found = factors(2 * x * x - 2)
        assert found == [(Poly.of(2), 1), (x + 1, 1), (x - 1, 1)]
        assert found[1][0].is_integer == is_integer


@pytest.mark.parametrize("step", [{"rule": "series", "length": 1}, {"rule": "rolle"}])
def test_a_settled_cone_costs_the_same_again_and_settles_no_other(step):
    def work(poly=LINE.k - 1, signs=">", least=2, low=0):
        ends = End(fmpq(low, 2), False), End(fmpq(1), False)
        cone = Cone(Region(poly, SIGNS[signs], LINE, [], ends), {"k": (1, least)})
        spent = []
        assert not subgoals(Context(None, Conflicts(), None, spent.append), cone, step)
        return spent

    falling = 2 * LINE.p - 1
    assert work() == work()
    if step["rule"] == "series":
        assert work(falling, low=1) == work(falling, low=1) != []
    for other in ({"poly": LINE.k - 2}, {"signs": "<"}, {"least": 1}, {"poly": falling}):
        with pytest.raises(Rejected):
            work(**other)


@pytest.mark.parametrize(
    ("poly", "line", "is_closed"),
    [
        (2 * LINE.p - 1, LINE, True),
        (2 * LINE.p - 1, Line(LINE.k, LINE.q), False),
        (1 - LINE.r(LINE.k), Line(LINE.k + 1, LINE.p), False),
        (1 - LINE.r(LINE.k), Window(LINE.k, LINE.p), False),
    ],
)
def test_a_settled_cone_settles_none_with_another_end_or_line(poly, line, is_closed):
    def close(line, is_closed):
        ends = End(fmpq(1, 2), is_closed), End(fmpq(1), False)
        cone = Cone(Region(poly, SIGNS[">"], line, [], ends), {"k": (0, 2)})
        return subgoals(Context(None, Conflicts(), None), cone, {"rule": "series", "length": 0})

    assert not close(LINE, False)
    with pytest.raises(Rejected):
        close(line, is_closed)


def test_a_product_of_entries_that_took_more_effort_is_refused_at_less():
    term, span = 1 - forms.entry("x", forms.INDEX), Span(Poly.of(1), Poly.of(13))
    with spending(2):
        assert len(forms.product(term, span).terms) == 2**13
    with pytest.raises(Unsupported):
        forms.product(term, span)
