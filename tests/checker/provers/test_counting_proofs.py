"""Claims that count states: true, false and undefined ones, and their mutants.

Set CLAIMDB_MUTANTS to try more than the few that keep the suite quick.
"""

import os
import re
from dataclasses import replace
from functools import cache
from random import Random

import pytest

from checker.kernel.errors import Rejected
from checker.notes import note_on
from checker.provers import counting
from checker.provers.task import Declined, Proof
from checker.proving import theorem
from tests.checker import forging
from tests.checker.claims import searched, statement
from tests.checker.provers.tables import attempt
from theorems.errors import InputError
from theorems.parser import parse
from theorems.records import SystemDefinition
from theorems.vocabulary import Trust, Verdict

COUNT = int(os.environ.get("CLAIMDB_MUTANTS", "60"))
DEFINE = {
    "f": "f(a, d, x) := cutsets(d, x, a)",
    "up": "up(s, b) := floor(s/2^(b - 1)) mod 2 = 1",
    "ok": "ok(s, low, high) := all(any(up(s, y) for y in x..x + k - 1) for x in low..high - k + 1)",
    "idle": "idle(x) := 0",
    "loop": "loop(x) := loop(x)",
}
SMALL = {"k": "-1 <= k <= 3", "m": "-1 <= m <= 3", "n": "-1 <= n <= 7", "d": "-1 <= d <= 5"}
STATES = "for s in 0..2^n - 1"
INSIDE = "k >= 1; 1 <= i <= n"
WINDOW = "k = 2; m >= 1; 1 <= i <= n"
SIDES = "ok(s, 1, i - 1) and ok(s, i + 1, n)"

# A row is "system | statement | given".
TRUE = [
    f"line-F | cutset_dominates(k, i) | {INSIDE}; n >= k",
    f"line-F | cutset_dominates(i, 1) | {INSIDE}",
    f"line-F | f(i, d, n) = f(n + 1 - i, d, n) | {INSIDE}",
    "line-F | cutsets(d, n) <= binomial(n, d) and (n < k implies cutsets(d, n) = 0)"
    " | k >= 1; n >= 0",
    "line-F | f(i, d, n) = sum(f(i, d - j, n - j - 1) for j in 0..k - 1)"
    " + binomial(n - k - 1, d - k - 1) | k >= 1; n >= 2k + 1; 1 <= i <= ceil(n/2)",
    "line-F | cutsets(d, n) = cutsets(d, n - 1) + cutsets(d - 1, n - 1)"
    " + binomial(n - k - 1, d - k) - cutsets(d - k, n - k - 1) | k >= 1; n >= k + 1",
    f"window-F | cutset_dominates(m, i) | {WINDOW}; n >= m",
    "window-F | f(i, d, n) = f(i, d, n - 1) + f(i, d - 1, n - m) + binomial(n - 2, d - 2)"
    f" - binomial(n - m - 1, d - 2) | {WINDOW}; n >= i + m",
    f"line-G | cutset_dominates(i, 1) implies I(i) >= I(1) | {INSIDE}; 0 < p < 1",
    "cycle-F | 2^n*(1 - R(n)) = sum(cutsets(j, n) for j in 0..n) | k >= 1; n >= 0; p = 1/2",
    "line-F | 2^(n - 1)*I(i) = sum(2*cutsets(j, n, i) - cutsets(j, n) for j in 0..n)"
    f" | {INSIDE}; p = 1/2",
    f" | all({SIDES} and up(s, i) implies ok(s, 1, n) {STATES}) | {INSIDE}",
    f" | all(not up(s, i) and ok(s, 1, n) implies ok(s + 2^(i - 1), 1, n) {STATES}) | {INSIDE}",
    f" | count(not ok(s, 1, n) {STATES}) = 2^n - fibonacci(k, n + k + 1) | k >= 1; n >= 0",
    f"line-F | count({SIDES} {STATES}) = 2^n*R(i - 1)*R(n - i) | {INSIDE}; p = 1/2",
]
FALSE = [
    f"line-F | cutset_dominates(i, k) | {INSIDE}; n >= k",
    f"line-F | cutset_dominates(k + 1, i) | {INSIDE}; n >= 2k + 1",
    f"line-F | f(k, d, n) > f(i, d, n) | {INSIDE}; n >= k",
    f"line-F | f(k, d, n) = f(i, d, n) | {INSIDE}; n >= k",
    f"line-G | cutset_dominates(1, i) | {INSIDE}",
    "window-F | cutsets(d, n) = binomial(n, d) - binomial(n, d) | k = 2; m >= 1; n >= 0",
    f"window-F | f(i, d, n) = f(i, d, n - 1) + f(i, d - 1, n - m) | {WINDOW}; n >= i + m",
    "window-F | f(i, d, n) = f(i, d, n - 1) + f(i, d - 1, n - m) + binomial(n - 2, d - 2)"
    " - binomial(n - m - 1, d - 2) | k >= 2; m >= 1; i >= 1; n >= i + m",
    f"line-F | cutset_dominates(i, 1) implies I(i) > I(1) | {INSIDE}; 0 < p < 1",
    f"line-F | all(f(1, j, n) >= f(i, j, n) for j in 0..1) implies I(1) >= I(i)"
    f" | {INSIDE}; p = 1/2",
    "line-F | 2^n*(1 - R(n)) = sum(cutsets(j, n) for j in 0..n) | k >= 1; n >= 0; 0 < p < 1",
    f" | all({SIDES} implies ok(s, 1, n) {STATES}) | {INSIDE}",
    f" | all(ok(s, 1, n) implies ok(s + 2^(i - 1), 1, n) {STATES}) | {INSIDE}",
    f"line-F | count(ok(s, 1, n) {STATES}) = 2^n*R(n) | k >= 1; n >= 0; 0 < p < 1",
    f"line-G | count(ok(s, 1, n) {STATES}) = 2^n*R(n) | k >= 1; n >= 0; p = 1/2",
    f" | count(ok(s, 2, n) {STATES}) = fibonacci(k, n + k + 1) | k >= 1; n >= 0",
]
UNDEFINED = [
    f"line-F | cutset_dominates(k, i) | {INSIDE}",
    "line-F | f(i, d, n) = f(i, d, n) | k >= 1; 0 <= i <= n",
    "line-F | cutsets(d, n) >= 0*cutsets(d, n - 1) | k >= 1; n >= 0",
    "line-F | cutsets(d, n) <= binomial(n, d) | k >= 0; n >= 0",
    "line-F | cutsets(d, n) <= binomial(n, d) + idle(1/n) | k >= 1; n >= 0",
    "line-F | cutsets(d, n) <= binomial(n, d) | k >= 1; n >= 0; 1/n != 2",
    "line-F | cutset_dominates(i, 1) implies I(i) >= I(1) | k >= 1; 1 <= i <= n + 1; 0 < p < 1",
    f" | all(ok(s, 1, n) implies ok(s, 2, n) {STATES}) | k >= 1; n >= -1",
]


def claim_of(row):
    system, text, given = (x.strip() for x in row.split("|"))
    names = set(re.findall(r"\b[a-z]\b", f"{text} {given}")) | {"k", "n"}
    integers = [x for x in "kmnid" if x in names]
    search = "; ".join(SMALL.get(x, f"-1 <= {x} <= 8") for x in integers)
    search += "; n <= 4" * ("s" in names)
    reals = "p" * ("p" in names)
    return statement(text, " ".join(integers), reals, given, search, system or None, **DEFINE)


@cache
def proved(row):
    proof = attempt(counting, claim := claim_of(row))
    assert isinstance(proof, Proof), proof
    return claim, proof.certificate


@pytest.mark.parametrize("row", TRUE)
def test_a_true_claim_has_a_kernel_proof_and_a_note(row):
    claim, certificate = proved(row)
    checked = theorem(claim, certificate)
    assert checked.trust is Trust.KERNEL and not checked.limits
    formulas = [x for line in note_on(claim, checked, True) for x in line.text.split("$")[1::2]]
    assert len([parse(x) for x in formulas]) > 5


@pytest.mark.parametrize(
    ("row", "verdict"),
    [*((x, Verdict.REFUTED) for x in FALSE), *((x, Verdict.ERROR) for x in UNDEFINED)],
)
def test_a_false_or_undefined_claim_is_declined(row, verdict):
    claim = claim_of(row)
    assert searched(claim).verdict is verdict
    outcome = attempt(counting, claim)
    assert isinstance(outcome, Declined) and outcome.reason
    assert not any(forging.is_accepted(claim, proved(other)[1]) for other in TRUE)


@pytest.mark.parametrize(
    ("row", "said"),
    [
        (TRUE[0], "where $d >= 0$ and $n >= d$."),
        (TRUE[3], "We show $cutsets(d, n) = 0$, where $k > n$."),
        (TRUE[4], "$t^(j + 1)*(1 + t)^(n - j - 2) + "),
        (TRUE[6], "all integers with $k = 2$ and $m >= 1$."),
    ],
)
def test_a_note_gives_the_premises_and_the_terms_of_sums(row, said):
    claim, certificate = proved(row)
    assert any(said in line.text for line in note_on(claim, theorem(claim, certificate)))


@pytest.mark.parametrize("row", [TRUE[0], TRUE[8], TRUE[14]])
def test_no_fact_is_lent_to_another_system(row):
    claim, certificate = proved(row)
    own = statement("true", system=SystemDefinition("paths", "[[1, 2]]")).structure
    others = [replace(claim, system="own", structure=own), replace(claim, system="coherent")]
    if certificate["plan"]["by"] != "weights":
        others += [replace(claim, system=x) for x in ("cycle-F", "k-out-of-n-F")]
    for other in others:
        with pytest.raises(Rejected, match=r"is known of this system|not those of line-F"):
            theorem(other, certificate)


def test_a_recursion_is_not_opened():
    outcome = attempt(counting, claim_of("line-F | cutsets(d, n) >= loop(n) | k >= 1; n >= 0"))
    assert "calls itself" in outcome.reason


@pytest.mark.parametrize(
    "row",
    [
        "line-F | R(n) > 0 | k >= 1; n >= 0; 0 < p < 1",
        f" | sum(s {STATES}) >= 0 | n >= 0",
        f" | all(ok(s, 1, n) or not ok(s, 1, n) {STATES}) | k >= 1; n >= 0",
    ],
)
def test_other_claims_are_left_to_other_methods(row):
    assert attempt(counting, claim_of(row)) == Declined()


_SWAPS = [
    ("=", ">=", "<=", "<"),
    ("+", "-"),
    ("and", "or", "implies"),
    ("all", "any"),
    ("0", "1", "2"),
    ("k", "n", "i", "(k + 1)", "(n - 1)", "(i + 1)"),
]


def mutant(row, rng):
    system, rest = row.split("|", 1)
    tokens = re.findall(r"\d+|\w+|[<>]=|.", rest)
    at, swaps = rng.choice([(at, x) for at, y in enumerate(tokens) for x in _SWAPS if y in x])
    tokens[at] = rng.choice([x for x in swaps if x != tokens[at]])
    return f"{system}|{''.join(tokens)}"


@pytest.mark.parametrize("row", TRUE)
def test_no_mutant_that_is_false_or_undefined_is_accepted(row):
    (_, certificate), rng, rejected = proved(row), Random(f"{row}{COUNT}"), 0
    for _ in range(COUNT // 10):
        try:
            claim = claim_of(changed := mutant(row, rng))
        except InputError:
            continue
        offered = [certificate, *(forging.mutated(certificate, rng) for _ in range(3))]
        if isinstance(own := attempt(counting, claim), Proof):
            offered.append(own.certificate)
        if any(forging.is_accepted(claim, each) for each in offered):
            assert searched(claim).witness is None, changed
        else:
            rejected += 1
    assert rejected
