"""Window-F at k = 2 for every m: the facts against a listing of states, and the proofs."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import pytest

from checker.deadline import Deadline
from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.line import Line
from checker.kernel.claims.translate import Scope, Translator
from checker.kernel.claims.window import Window, closed_form
from checker.kernel.errors import Rejected
from checker.kernel.terms.atoms import variable
from checker.notes import note_on
from checker.provers import all_k
from checker.provers.task import Proof, Task
from checker.proving import theorem
from tests.checker import forging
from tests.checker.claims import line, searched, statement
from tests.checker.kernel.test_line import Exact, number
from tests.checker.kernel.test_rules import apply, term
from tests.checker.provers import generators
from tests.checker.test_systems import listed
from tests.claimdb.note_reader import Reader
from theorems.records import Formula, SystemDefinition
from theorems.statement import compile_formula

P = Fraction(2, 7)
RATIO = (1 - P) / P
WIDTHS = pytest.mark.parametrize("m", [1, 2, 3, 5])


@cache
def reliability(m, n, *known):
    return listed(("window-F", 2, m), n, P, dict(known)) if n >= 0 else 1


def g(m, x):
    return reliability(m, x) / P ** max(x, 0)


class Listed(Exact):
    """Evaluates terms, taking G from the listing."""

    def __init__(self, m):
        self.m, self.line = m, Window(number(m), number(1 - P))

    def r(self, size):
        return number(g(self.m, size))


@WIDTHS
def test_the_recurrence_the_bounds_and_the_closed_form(m):
    exact = Listed(m)
    for x in range(-m - 2, 10):
        assert (g(m, x) == g(m, x - 1) + RATIO * g(m, x - m)) == (x >= Window.recurs_from)
        assert exact(exact.line.bounds(number(x))) is True
        ((where, value),) = exact.line.initial_values(number(x))
        assert where == (value == exact.r(x))
        start, step, gap = exact.line.excesses(number(x))
        tops = [(start - step * j).whole_value for j in range(1, 12)]
        needed = [top for j, top in enumerate(tops, 1) if top >= j - 1 + gap]
        for excesses in (needed, [top for top in tops if top >= 0]):
            assert closed_form(excesses, 1 - P, 11) == g(m, x) * P**11


def given(m, n, *pairs):
    return reliability(m, n, *sorted(dict(zip(pairs[::2], pairs[1::2], strict=True)).items()))


def joint(m, n, a, b):
    states = product((0, 1), repeat=2)
    return sum((-1) ** (x + y) * given(m, n, a, x, b, y) for x, y in states) if a != b else 0


TERMS = {
    "R(n - 2a)": lambda m, n, a, b: reliability(m, n - 2 * a),
    "I(a)": lambda m, n, a, b: given(m, n, a, 1) - given(m, n, a, 0),
    "JSI(a, b)": joint,
    "R_given(n, a, 1, b, 1)": lambda m, n, a, b: given(m, n, a, 1, b, 1),
    "R_given(n, a, 0, b, 1, n, 0)": lambda m, n, a, b: given(m, n, a, 0, b, 1, n, 0),
}


@pytest.mark.parametrize("text", TERMS)
def test_importance_and_conditional_reliability(text):
    claim = line(f"{text} = 0", "", integers="k m n a b", system="window-F")
    translator = Translator(Definitions(claim), None)
    value = translator.number(
        claim.body.left, Scope({x: variable(x, x != "p") for x in "kmnabp"}, {})
    )
    for m, n in ((1, 3), (2, 5), (3, 6), (4, 3)):
        exact = Listed(m)
        for a, b in product(range(1, n + 1), repeat=2):
            point = {"k": 2, "m": m, "n": n, "a": a, "b": b, "p": P}
            if all(exact(x, **point) for x in translator.obligations):
                assert exact(value, **point) == number(TERMS[text](m, n, a, b))
            else:
                assert "n, 0" in text and b in (a, n)
    assert not all(exact(x, **point | {"k": 3, "a": 1, "b": 2}) for x in translator.obligations)


def test_a_window_is_never_taken_for_a_line():
    k, p = variable("k"), variable("p", False)
    assert Window(k, p) != Line(k, p)
    assert Window(k, p).r(k) != Line(k, p).r(k)
    with pytest.raises(Rejected):
        Line.of(Window(k, p).r(k).atoms[0])
    with pytest.raises(Rejected):
        Window(k, p).identity("short recurrence", k)


def formula(text, more, basic="k = 2; m >= 2; 0 < p < 1"):
    conditions = tuple(f"{basic}; {more}".split("; "))
    return Formula(text, "window-F", ("k", "m", "n", "i"), ("p",), conditions)


def window(*arguments):
    return compile_formula(formula(*arguments))


def proved(claim):
    outcome = all_k.prove(Task(claim, (), Deadline()))
    return theorem(claim, outcome.certificate) if isinstance(outcome, Proof) else None


AT_LEAST_A = SystemDefinition("works", "sum(x[i] for i in 1..n) >= a", ("a",))


@pytest.mark.parametrize("system", ["window-F", "coherent", AT_LEAST_A], ids=str)
def test_a_claim_that_does_not_call_its_system_needs_no_k(system):
    def claim(op):
        text = f"fibonacci(r, n + 1) {op} fibonacci(r, n)"
        return statement(text, "r n m a", given="r >= 2; n >= 1", system=system)

    assert proved(claim(">="))
    assert not proved(claim(">"))


def test_a_ray_needs_the_opposite_sign_of_what_stands_still():
    step = {"moving": ["n"], "starts": [term(-1, n=1)], "fixed": [term(-2, m=1)]}
    still = apply(window("R(n) > p^n", "n >= 1"), "ray", **step)[0]
    assert still.rest is False
    still = apply(window("R(n) < 5p^n", "n >= 1"), "ray", **step)[0]
    assert still.rest is True


def test_a_ray_starts_where_the_recurrence_does():
    def ray(least):
        step = {"moving": ["n"], "starts": [term(-least, n=1)], "fixed": [term(-2, m=1)]}
        return apply(window("I(1) > 0", f"n >= {least}"), "ray", **step)

    assert ray(1)
    with pytest.raises(Rejected, match="may not hold"):
        ray(0)


TRUE = [
    ("I(m) >= I(i)", "n >= 2m; 1 <= i <= n"),
    ("R(n) > p^n", "n >= 1; i = 0"),
    ("R(n) = p*R(n - 1) + q*p^(m - 1)*R(n - m)", "n >= m; i = 0"),
    ("R(n)*R(i) >= R(n + i)", "n >= 0; i >= 0"),
    ("R(m) < 1", "n = 0; i = 0"),
    ("I(1) < I(2)", "n >= 2m; i = 0; p = 1/3"),
]
NOT_TRUE = [
    ("I(m) > I(i)", "n >= 2m; 1 <= i <= n"),
    ("I(2m) >= I(2m + 1)", "n >= 4m + 1"),
    ("I(m + 1) <= I(m + 2)", "n >= 2m + 3"),
    ("R(n) < 1000p^n", "n >= 1; p = 1/2"),
    ("R(n) = p*R(n - 1) + q*p^(m - 1)*R(n - m)", "n >= m - 1"),
    ("I(1) <= I(i)", "n >= m; 1 <= i <= n + 1"),
    ("R(n) > p^n", "n >= 1", "k = 2; m >= 0; 0 < p < 1"),
    ("R(n) > p^n", "n >= 1", "k = 2; m >= 2; 0 < p <= 1"),
    ("R(n) > p^n", "n >= 1", "1 <= k <= 2; m >= 2; 0 < p < 1"),
]


@pytest.mark.parametrize("row", NOT_TRUE, ids=str)
def test_what_is_false_or_undefined_is_not_proved(row):
    claim = window(*row)
    assert not proved(claim)
    assert not any(forging.is_accepted(claim, x) for x in map(certificate_of, TRUE))


@cache
def certificate_of(row):
    return proved(window(*row)).certificate


@pytest.mark.parametrize("row", TRUE, ids=str)
def test_no_mutant_that_is_false_is_accepted(row):
    original, certificate, rng, rejected = window(*row), certificate_of(row), Random(str(row)), 0
    assert not certificate["queries"]
    near = line("true", "", "-2 <= k <= 3; -1 <= m <= 4; -2 <= n <= 9; -2 <= i <= 9", "k m n i")
    for _ in range(6):
        claim = generators.mutated(original, rng)
        offered = [certificate, *(forging.mutated(certificate, rng) for _ in range(2))]
        if any(forging.is_accepted(claim, each) for each in offered):
            assert searched(replace(claim, search=near.search)).witness is None, claim
        else:
            rejected += 1
    assert rejected


def test_a_note_says_which_sign_the_fixed_part_needs():
    of_line = line("R(n) < 2", "k >= 2; n >= 0; 0 < p < 1")
    for claim, sign in ((window(*TRUE[1]), "positive"), (of_line, "negative")):
        texts = [x.text for x in note_on(claim, proved(claim))]
        assert f"First, the fixed part must not be {sign}." in texts
        assert any("window" in x for x in texts) == (claim is of_line)


@pytest.mark.parametrize("row", TRUE, ids=str)
def test_the_equations_of_a_note_are_true(row):
    """The reader keeps the name G, and steps of k, for other things."""
    claim, own = window(*row), formula(*row)
    sequence = ("H(x)", "if x <= 0 then 1 else H(x - 1) + q/p*H(x - m)")
    reader = Reader(replace(own, define=(sequence,)), Random(1))
    note = [x._replace(text=x.text.replace("G(", "H(")) for x in note_on(claim, proved(claim))]
    start = [x.text for x in note].index("Proof")
    reader.read([x for x in note[start:] if not x.text.startswith("$D(")])
    for fact in (x.text.strip("$") for x in note[:start] if x.kind == "equation"):
        reader.check(fact, ["k = 2", "m >= 1", "x >= 1", "1 <= i <= n"], [])
    assert reader.false == []
    assert reader.seen["checked"] >= 3
