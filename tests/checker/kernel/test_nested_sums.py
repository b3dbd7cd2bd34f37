"""Nested sums and convolutions of R: what is proved, and that nothing false is.

Set CLAIMDB_MUTANTS to try more than the few that keep the suite quick.
"""

import os
from copy import deepcopy
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import pytest
from flint import fmpq

from checker.deadline import Deadline
from checker.kernel.claims.theory import OnTrial
from checker.kernel.errors import Rejected
from checker.kernel.rules.goals import RULES, subgoals
from checker.kernel.rules.line_formulas import closed_sum
from checker.kernel.rules.nested_sums import settled, unnested
from checker.kernel.terms.atoms import substitute
from checker.kernel.terms.formulas import atoms_in, literals
from checker.kernel.terms.polynomials import Poly
from checker.notes import note_on
from checker.provers import convolutions
from checker.provers.convolutions.splitting import SPLITTING
from checker.provers.method import Attempt
from checker.provers.session import Session
from checker.provers.steps import steps_in
from checker.provers.task import Declined, Proof, Task
from checker.proving import theorem
from tests.checker import forging
from tests.checker.claims import line, searched, statement
from tests.checker.kernel.test_line import Exact
from tests.checker.provers import generators

COUNT = int(os.environ.get("CLAIMDB_MUTANTS", "60"))
PROPER = "k >= 2; 0 < p < 1"
ACROSS = (
    "sum(p*q^l*R(i - 1 - l)*sum(p*q^m*R(n - 1 - m) for m in k - l - 1..k - 1) for l in 0..k - 1)"
)
COPY = "f(x) := if x < k then 1 else sum(p*q^j*f(x - 1 - j) for j in 0..k - 1)"
ALTERNATING = (
    "sum((-1)^j*2^(n - j*k - j)*factorial(n - j*k)*(n - j*k + j + 1)"
    "/(factorial(j)*factorial(n - j*k - j + 1)) for j in 0..floor((n + 1)/(k + 1)))"
)


def claim(text, given, **define):
    return line(text, f"{PROPER}; {given}", integers="k n i", **define)


TRUE = {
    "split": claim(f"R(i)*R(n) - R(i + n + 1) = q*{ACROSS}", "i >= 0; n >= 0"),
    "positive": claim(f"{ACROSS} > 0", "i >= 0; n >= 0; i + n + 1 >= k"),
    "not negative": claim(f"-{ACROSS} <= 0", ""),
    "telescope": claim("sum(I(m + 1) - I(m) for m in 1..i - 1) = I(i) - I(1)", "1 <= i <= n"),
    "by parts": claim(
        "sum(q^j*sum(R(m)/q^m for m in 0..j) for j in 0..n) = "
        "sum(R(m)*(1 - q^(n + 1 - m))/p for m in 0..n)",
        "n >= 0",
    ),
    "copy": claim("f(n + 1) = R(n) - p*q^k*f(n - k)", "n >= k", f=COPY),
    "closed": statement(f"fibonacci(k, n + k + 1) = {ALTERNATING}", "k n", given="k >= 1; n >= 0"),
}
WRONG = [
    ("split", claim(f"R(i)*R(n) - R(i + n + 1) = q*{ACROSS}", "i >= -1; n >= 0")),
    ("split", claim(f"R(i)*R(n) - R(i + n + 1) = q*{ACROSS}", "i >= 0; n >= -2")),
    ("split", claim(f"R(i)*R(n) - R(i + n + 1) = p*{ACROSS}", "i >= 0; n >= 0")),
    ("positive", claim(f"{ACROSS} > 0", "i >= 0; n >= 0; i + n + 2 >= k")),
    ("positive", claim(f"{ACROSS} < 0", "i >= 0; n >= 0; i + n + 1 >= k")),
    ("not negative", claim(f"-{ACROSS} < 0", "")),
    ("telescope", claim("sum(I(m + 1) - I(m) for m in 1..i - 1) = I(i) - I(1)", "0 <= i <= n")),
    ("telescope", claim("sum(I(m + 1) - I(m) for m in 1..i - 1) = I(i)", "1 <= i <= n")),
    ("copy", claim("f(n + 1) = R(n) - p*q^k*f(n - k)", "n >= k - 1", f=COPY)),
    ("copy", claim("f(n) = R(n)", "n >= 0", f=COPY.replace("x < k", "x <= k"))),
    ("copy", claim("f(n) = R(n)", "n >= 0", f=COPY.replace("x < k", "x < k - 1"))),
    ("closed", statement(f"fibonacci(k, n + k) = {ALTERNATING}", "k n", given="k >= 1; n >= 0")),
]


def attempt(stated):
    return convolutions.prove(Task(stated, (), Deadline()))


@cache
def certificate(name):
    return attempt(TRUE[name]).certificate


def fails_somewhere(stated):
    near = ";".join(f"-3 <= {x} <= {4 if x == 'k' else 9}" for x in stated.integers)
    search = statement("true", " ".join(stated.integers), search=near).search
    return searched(replace(stated, search=search)).witness is not None


def goal_of(stated):
    tried = Attempt(stated, (), Session(Deadline()))
    return tried.prover.context, tried.prover.context.state(
        tried.claim.failures()["statement holds"]
    )


@pytest.mark.parametrize("name", TRUE)
def test_a_true_claim_is_proved_by_the_kernel_and_has_a_note(name):
    checked = theorem(TRUE[name], certificate(name))
    assert checked.trust == "kernel"
    assert any(x.text.startswith("It is enough") for x in note_on(TRUE[name], checked, True))


def test_the_proofs_use_every_rule():
    used = {
        x["rule"] for name in TRUE for x in steps_in(certificate(name)["steps"]["statement holds"])
    }
    own = ("nested_sums", "line_formulas")
    assert {name for name, (_, rule) in RULES.items() if rule.__module__.endswith(own)} <= used


@pytest.mark.parametrize(("like", "wrong"), WRONG)
def test_a_claim_that_is_false_or_undefined_is_not_proved(like, wrong):
    assert fails_somewhere(wrong)
    assert not forging.is_accepted(wrong, certificate(like))
    assert not isinstance(attempt(wrong), Proof)


@pytest.mark.parametrize("name", TRUE)
def test_no_mutant_that_is_false_is_accepted(name):
    rng, rejected = Random(f"{name}{COUNT}"), 0
    for _ in range(COUNT // 15):
        mutant = generators.mutated(TRUE[name], rng)
        offered = [certificate(name), *(forging.mutated(certificate(name), rng) for _ in range(2))]
        if any(forging.is_accepted(mutant, each) for each in offered):
            assert not fails_somewhere(mutant), mutant
        else:
            rejected += 1
    assert rejected


@pytest.mark.parametrize(
    "stated",
    [
        claim("R(n) = sum(p*q^j*R(n - 1 - j) for j in 0..k - 1)", "n >= 0"),
        claim("sum(R(i)*R(j) for j in 0..n) > 0", "n >= 0; i >= 0"),
        statement("sum(factorial(j)*j for j in 0..n) = factorial(n + 1) - 1", "n", given="n >= 0"),
    ],
)
def test_plainer_sums_are_left_to_other_methods(stated):
    assert attempt(stated) == Declined()


def value(term, exact, point):
    """By going through every sum."""

    def of(atom):
        if atom.kind == "sum":
            low, high = (value(x, exact, point).whole_value for x in atom.args[1:])
            each = (substitute(atom.args[0], {atom.name: Poly.of(j)}) for j in range(low, high + 1))
            return Poly.total(value(x, exact, point) for x in each)
        if atom.kind == "if":
            test = exact(atom.args[0], **point)
            return value(atom.args[1 if test else 2], exact, point)
        if atom.kind == "power":
            base, exponent = (value(x, exact, point) for x in atom.args)
            return base**exponent.whole_value
        return exact(Poly.of(atom), **point)

    return term.mapped(of)


def test_working_out_inner_sums_keeps_the_value():
    rng, exact = Random(COUNT), Exact(2, Fraction(1, 3))
    for _ in range(COUNT // 4):
        outer = rng.choice(["1", "q^j", "1/q^j", "j", "R(n - j)", "p^j*R(j)"])
        inner = rng.choice(["R(m)", "R(i - m)", "q^m*R(i - m)", "R(m + j)/q^m", "m*R(m)"])
        low, high = rng.sample(["0", "j", "-j", "i - j", "k", "2j", "j - 4"], 2)
        text = f"sum({outer}*sum({inner} for m in {low}..{high}) for j in {rng.choice('0i')}..n)"
        context, state = goal_of(claim(f"{text} = 1", "n >= -2; i >= -3"))
        case, rest = settled(state)
        (term,) = (x.poly for x in literals(rest))
        after = unnested(context, term, case)
        assert after != term
        for n, i in product((-2, 0, 3), (-3, 2)):
            point = {"k": 2, "p": Fraction(1, 3), "n": n, "i": i}
            assert value(after, exact, point) == value(term, exact, point), (text, point)


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_the_closed_sum_is_the_chance_of_no_run(k):
    p, exact = fmpq(2, 7), Exact(k, Fraction(2, 7))
    for size in range(11):
        states = (x for x in map("".join, product("01", repeat=size)) if "0" * k not in x)
        listed = sum(p ** x.count("1") * (1 - p) ** x.count("0") for x in states)
        assert value(closed_sum(Poly.of(k), Poly.of(p), Poly.of(size)), exact, {}) == Poly.of(
            listed
        )


def first_step(name, rule):
    forged = deepcopy(certificate(name))
    return forged, next(
        x for x in steps_in(forged["steps"]["statement holds"]) if x["rule"] == rule
    )


@pytest.mark.parametrize(
    ("name", "rule", "change"),
    [
        ("split", "auxiliary", {"lemma": SPLITTING | {"given": ["k >= 1", "0 <= x", "0 < p < 1"]}}),
        ("split", "auxiliary", {"lemma": SPLITTING | {"given": [*SPLITTING["given"], "x > 0"]}}),
        ("split", "auxiliary", {"lemma": SPLITTING | {"equation": "R(x) >= 0"}}),
        ("split", "auxiliary", {"lemma": SPLITTING | {"equation": "R(x) = ("}}),
        ("split", "auxiliary", {"lemma": SPLITTING | {"equation": "fibonacci(2, x) = 0"}}),
        ("split", "auxiliary", {"uses": []}),
        ("telescope", "steady", {"start": [[2]]}),
        ("telescope", "steady", {"start": [["1/2"]]}),
        ("telescope", "steady", {"along": "p"}),
        ("positive", "positive_terms", {"at": [[[1, "k"]], [[0]]]}),
        ("positive", "positive_terms", {"at": [[["1/2"]], [[0]]]}),
        ("positive", "positive_terms", {"at": []}),
        ("copy", "recognise", {"p": [[1], [-1, "p"]]}),
    ],
)
def test_a_wrong_step_is_rejected(name, rule, change):
    forged, step = first_step(name, rule)
    step.update(change)
    assert not forging.is_accepted(TRUE[name], forged)


def test_a_definition_is_not_recognised_before_it_is_known_to_end():
    context, state = goal_of(TRUE["copy"])
    step = first_step("copy", "recognise")[1]
    assert len(list(subgoals(context, state, step))) == 2
    context.theory.on_trial = OnTrial("f", ["f"])
    with pytest.raises(Rejected):
        list(subgoals(context, state, step))


@pytest.mark.parametrize("k", [[["3/2"]], [[1, "k"], [1, "p"]]])
def test_no_line_is_made_whose_k_is_no_integer(k):
    """Every other rule takes that of an atom R to be one."""
    context, state = goal_of(TRUE["copy"])
    with pytest.raises(Rejected, match="no integer"):
        list(subgoals(context, state, first_step("copy", "recognise")[1] | {"k": k}))


def test_a_window_gets_no_formula_of_a_line():
    text = "sum(sum(R(j)/p^j for j in 0..l) for l in 0..n) = R(n)"
    context, state = goal_of(line(text, "k = 2; m >= 1; 0 < p < 1", "", "k m n", "window-F"))
    number = next(at for at, x in enumerate(atoms_in(state.rest)) if x.kind == "R")
    for step in ({"rule": "inner_sums"}, {"rule": "expand", "atom": number}):
        with pytest.raises(Rejected, match="not the reliability of line-F"):
            list(subgoals(context, state, step))


def test_a_note_ties_each_part_of_an_induction_to_its_term():
    stated = TRUE["telescope"]
    texts = [x.text for x in note_on(stated, theorem(stated, certificate("telescope")))]
    assert "$D(1) = 0$" in texts and "$D(u) - D(u - 1) = -D_1/q$" in texts
