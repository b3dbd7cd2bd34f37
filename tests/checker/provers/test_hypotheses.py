"""Proofs from hypotheses about a range, and from Cassini's identity.

Set CLAIMDB_MUTANTS to try more than the few that keep the suite quick.
"""

import os
from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

import pytest

from checker.deadline import Deadline
from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.line import Line
from checker.kernel.claims.theory import Theory
from checker.kernel.errors import Rejected
from checker.kernel.rules.fixed_lines import cassini_signs, shortened
from checker.kernel.rules.goals import Context, State, subgoals
from checker.kernel.terms import atoms
from checker.kernel.terms.formulas import SIGNS, all_of, compare, conjuncts
from checker.kernel.terms.polynomials import Poly
from checker.notes import note_on
from checker.provers.elimination import Elimination
from checker.provers.steps import steps_in, written
from checker.provers.task import Declined, Proof, Task
from checker.proving import prove
from tests.checker import forging
from tests.checker.claims import line, searched, statement
from tests.checker.kernel.test_line import PROBABILITIES, Exact
from tests.checker.provers import generators
from theorems.vocabulary import Trust

COUNT = int(os.environ.get("CLAIMDB_MUTANTS", "60"))

# A row is "statement | given | integers besides k and n | the system".
BEYOND = "k = 3; c >= 4; c < i; 2i <= n + 1; 0 < p < 1 | c i"
FIRST = "all(I(c - 3, m) < I(c + 1, m) for m in 2c - 2..n - 1)"
SECOND = "all(I(c, m) < I(c - 1, m) for m in 2c - 1..n - 1)"
HALF = "1 <= i < j; 2j <= n + 1; 0 < p < 1 | i j"
ALTERNATES = "if i mod 2 = 0 then I(i) > I(j) else I(i) < I(j)"
TRUE = [
    f"{FIRST} and {SECOND} implies I(c) < I(i) | {BEYOND}",
    f"I(c) < I(i) | {BEYOND.replace(' |', f'; {FIRST}; {SECOND} |')}",
    f"{FIRST} and {SECOND} implies I(c) < I(i) | {BEYOND} | line-G",
    "all(I(j) < I(j + 1) for j in 1..c) implies I(i - 1) < I(i + 1)"
    " | k = 4; 2 <= i <= c < n; p = 1/3 | c i",
    "I(i - k, n - k) < I(i + 1, n - k) implies I(i) < I(i + 1)"
    " | 2 <= k <= 3; k < i < n - k; 0 < p < 1 | i",
    f"{ALTERNATES} | k = 2; {HALF}",
    f"{ALTERNATES} | k = 2; {HALF} | line-G",
    "R(n)^2 > R(n - 1)*R(n + 1) iff n mod 2 = 1 | k = 2; n >= 0; 0 < p < 1",
    f"if k = 1 then I(i) = I(j) else {ALTERNATES} | 1 <= k <= 2; {HALF}",
]
FALSE = [
    f"{FIRST} implies I(c) < I(i) | {BEYOND}",
    f"{FIRST} and {SECOND} implies I(c) > I(i) | {BEYOND}",
    f"{FIRST} and {SECOND.replace('n - 1', 'n - 9')} implies I(c) < I(i) | {BEYOND}",
    f"{FIRST} and {SECOND} implies I(c) < I(i) | {BEYOND.replace('c < i', 'c <= i')}",
    f"{ALTERNATES} | k = 3; {HALF}",
    f"{ALTERNATES} | k = 2; {HALF.replace('2j <= n + 1', 'j <= n')}",
    f"{ALTERNATES.replace('= 0', '= 1')} | k = 2; {HALF}",
    "R(n)^2 > R(n - 1)*R(n + 1) iff n mod 2 = 1 | k = 2; n >= -3; 0 < p < 1",
]
UNDEFINED = [f"{FIRST.replace('2c - 2', 'c')} and {SECOND} implies I(c) < I(i) | {BEYOND}"]


def claim_in(row):
    text, given, integers, system = [x.strip() for x in f"{row}||".split("|")][:4]
    return line(text, given, "", f"k n {integers}", system or "line-F")


def attempt(claim):
    return prove("hypotheses", Task(claim, (), Deadline()))


@cache
def proved(row):
    return claim_in(row), attempt(claim_in(row))


def has_a_witness(claim):
    near = ";".join(f"-4 <= {x} <= {4 if x == 'k' else 16}" for x in claim.integers)
    search = statement("true", " ".join(claim.integers), search=near).search
    return searched(replace(claim, search=search)).witness is not None


@pytest.mark.parametrize("row", TRUE)
def test_a_true_claim_is_proved_and_written_out(row):
    claim, proof = proved(row)
    assert proof.trust is Trust.KERNEL
    rules = {x["rule"] for x in steps_in(proof.certificate["steps"]["statement holds"])}
    text = " ".join(x.text for x in note_on(claim, proof.checked, is_full=True))
    assert ("Cassini's identity" in text) == ("cassini" in rules)
    assert ("But the long recurrence" in text) == ("weigh" in rules)
    assert ("one of those points is a counterexample" in text) == ("least" in rules)
    assert rules & {"cassini", "weigh"} and "prod(" not in text


@pytest.mark.parametrize("row", FALSE + UNDEFINED)
def test_a_wrong_claim_is_not_proved_by_any_certificate(row):
    claim = claim_in(row)
    assert has_a_witness(claim) if row in FALSE else not searched(claim).verdict.holds
    assert isinstance(attempt(claim), Declined)
    assert not any(forging.is_accepted(claim, proved(x)[1].certificate) for x in TRUE[::5])


@pytest.mark.parametrize("row", TRUE[::5])
def test_no_mutant_that_is_false_is_accepted(row):
    (original, proof), rng, rejected = proved(row), Random(f"{row}{COUNT}"), 0
    for _ in range(COUNT // 10):
        claim = generators.mutated(original, rng)
        offered = [proof.certificate, *(forging.mutated(proof.certificate, rng) for _ in range(3))]
        if any(forging.is_accepted(claim, x) for x in offered) or isinstance(attempt(claim), Proof):
            assert not has_a_witness(claim), claim
        else:
            rejected += 1
    assert rejected


def test_a_finite_domain_is_left_to_the_search():
    assert attempt(claim_in(f"{ALTERNATES} | k = 2; n <= 9; {HALF}")) == Declined()


@pytest.mark.parametrize("p", PROBABILITIES)
def test_cassinis_signs_are_those_of_the_system(p):
    r = cache(Exact(2, p).r)
    for a, b, c in product(range(-2, 5), repeat=3):
        if (d := a + b - c) >= -2:
            for op in "<=>":
                found = cassini_signs(*map(Poly.of, (a, b, c, d)), SIGNS[op])
                assert found is compare(r(a) * r(b), op, r(c) * r(d))


N, M, P = atoms.variable("n"), atoms.variable("m"), atoms.variable("p", False)
CONTEXT = Context(Theory(Definitions(line("true", ""))), Elimination(), lambda _: False)


def goal(*rest, least_n=0, p_below=1):
    bounds = compare(N, ">=", least_n), compare(P, ">"), compare(P, "<", p_below)
    return State(CONTEXT.state().case.plus(*bounds), all_of(*rest))


def r(size, k=2):
    return Line(Poly.of(k), P).r(size)


def every(body, low, high):
    return compare(atoms.fold("prod", M, atoms.indicator(body), low, high), "!=")


def taken(state, rule, **arguments):
    return list(subgoals(CONTEXT, state, {"rule": rule, **arguments}))


@pytest.mark.parametrize("k", [1, 2, 3])
def test_shortening_keeps_the_value_down_to_negative_sizes(k):
    term, exact = (
        r(N + 2, k) * r(N - 6, k) + r(N - 2, k) + r(Poly.of(5), k),
        Exact(k, PROBABILITIES[1]),
    )
    (short,) = shortened(CONTEXT, goal().case, Line(Poly.of(k), P), [term])
    assert short != term
    for n in range(9):
        assert exact(short - term, n=n, p=PROBABILITIES[1]) == Poly.of(0)


def test_an_all_is_taken_only_at_an_integer_in_its_range():
    state = goal(every(compare(r(M), ">", P), Poly.of(0), N), least_n=2)
    (after,) = taken(state, "instance", part=0, at=written(N - 2))
    assert compare(r(N - 2), ">", P) in conjuncts(after.rest)
    for index in (N - 3, N + 1, N / 2, P):
        with pytest.raises(Rejected):
            taken(state, "instance", part=0, at=written(index))
    with pytest.raises(Rejected):
        taken(State(state.case, state.rest._replace(signs=SIGNS["="])), "instance", part=0, at=[])


@pytest.mark.parametrize(
    ("size", "low", "high", "is_kept"),
    [(M, N * 0, N, False), (M + N, N * 0, N, True), (M, N, N * 2, True), (M, N * 0, -N, True)],
)
def test_a_least_counterexample_inherits_only_an_all_that_shrinks(size, low, high, is_kept):
    state = goal(every(compare(r(size), ">", P), low, high), compare(r(N), "<", P))
    (after,) = taken(state, "least", measure=written(N), moving=["n"], steps=1)
    assert ("prod" in str(conjuncts(after.rest)[-1])) == is_kept


@pytest.mark.parametrize(
    ("measure", "moving"), [(N - 1, "n"), (N * 0, "n"), (N / 2, "n"), (N, ""), (N, "np"), (P, "p")]
)
def test_a_measure_is_a_natural_number_that_falls(measure, moving):
    with pytest.raises(Rejected):
        state = goal(compare(r(N), "<", P))
        taken(state, "least", measure=written(measure), moving=[*moving], steps=1)


def test_weights_have_a_sign_and_cancel_where_the_recurrence_holds():
    def weigh(ops, weights=(P * 0 - 1, P, P * (1 - P)), **bounds):
        state = goal(*(compare(r(N - j), op) for j, op in enumerate(ops.split())), **bounds)
        first = len(conjuncts(state.case.formula))
        return taken(state, "weigh", weights=[*enumerate(map(written, weights), first)])

    assert weigh("<= > >=") == weigh("< = =") == []
    for wrong in (
        lambda: weigh("<= >= >="),
        lambda: weigh("<= > !="),
        lambda: weigh(">= > >"),
        lambda: weigh("<= > >", (Poly.of(-1), P, P)),
        lambda: weigh("<= > >", (P * 0,) * 3),
        lambda: weigh("<= > >", least_n=-1),
        lambda: weigh("<= > >", p_below=2),
    ):
        with pytest.raises(Rejected):
            wrong()


@pytest.mark.parametrize(
    ("k", "last", "bounds"),
    [(3, 1, {}), (2, 2, {}), (2, 1, {"least_n": -2}), (2, 1, {"p_below": 2})],
)
def test_cassinis_identity_has_its_conditions(k, last, bounds):
    state = goal(compare(r(N, k) ** 2, ">", r(N - 1, k) * r(N + last, k)), **bounds)
    with pytest.raises(Rejected):
        taken(state, "cassini", sizes=[*map(written, (N, N, N - 1, N + last))])
