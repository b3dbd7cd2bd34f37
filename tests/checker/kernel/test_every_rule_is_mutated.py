"""Proofs that between them use every rule of the wider language, offered for mutated claims.

Set CLAIMDB_MUTANTS to try more than the few that keep the suite quick.
"""

import os
from dataclasses import replace
from functools import cache
from random import Random
from unittest.mock import patch

import pytest

from checker.deadline import Deadline
from checker.kernel.rules.goals import RULES
from checker.provers import general, sums
from checker.provers.steps import steps_in
from checker.provers.task import Proof, Task
from tests.checker import forging
from tests.checker.claims import searched, statement
from tests.checker.provers import generators

COUNT = int(os.environ.get("CLAIMDB_MUTANTS", "60"))
TESTED_WITH_THE_LINES = {"cone_signs", "cones", "lines", "logic", "sequences", "solver"}
TESTED_WITH_THE_LINES |= {"fixed_lines", "hypotheses", "line_formulas", "nested_sums"}

# A row is "statement | integers | reals | given | a definition".
TRUE = [
    "x <= asin(x) <= pi*x/2 | | x | 0 <= x <= 1",
    "sum(binomial(n, j) for j in -n..2n) = 2^n | n | | n >= 0",
    "gcd(2^n + 1, 2^n - 1) = 1 | n | | n >= 1",
    "sqrt(x^2) = abs(x) | | x |",
    "tan(x/2) = sin(x)/(1 + cos(x)) | | x | -pi < x < pi",
    "(1 + 1/n)^n < e | n | | n >= 1",
    "fibonacci(-n) = (-1)^(n + 1)*fibonacci(n) | n | |",
    "(sin(x)/x)^2 + tan(x)/x > 2 | | x | 0 < x < pi/2",
    "sqrt(x + y) <= sqrt(x) + sqrt(y) | | x y | x >= 0; y >= 0",
    "sum(binomial(n + 1, j) for j in 0..n + 1 if j mod 2 = 0) = 2^n | n | | n >= 0",
    "cos(sin(x)) > sin(cos(x)) | | x |",
    "(x^(1/n))^n = x | n | x | x > 0; n >= 1",
    "divides(a - b, a^n - b^n) | a b n | | n >= 0",
    "sum(stirling2(n + 1, j) for j in 1..n + 1) = bell(n + 1) | n | | n >= 0",
    "(x - y)/(log(x) - log(y)) < (x + y)/2 | | x y | x > 0; y > 0; x != y",
    "sum(abs(n - j)*binomial(2n, j) for j in 0..2n) = n*binomial(2n, n) | n | | n >= 0",
    "C(n) = catalan(n) | n | | n >= 0"
    " | C(m) := if m = 0 then 1 else sum(C(j)*C(m - 1 - j) for j in 0..m - 1)",
    "if x > 1 then T(2n) = 2*T(n)^2 - 1 else T(n + 1)^2 - T(n)*T(n + 2) = 1 - x^2 | n | x | n >= 0"
    " | T(i) := if i = 0 then 1 else if i = 1 then x else 2x*T(i - 1) - T(i - 2)",
]


@cache
def proved(row):
    parts = [x.strip() for x in row.split("|")]
    claim = statement(*parts[:4], **dict(zip("f", parts[4:], strict=False)))
    task = Task(claim, (), Deadline())
    # The method for sums would take some that the tactics can prove too.
    with patch.object(sums, "prove", return_value=None):
        outcome = general.prove(task)
    return claim, (outcome if isinstance(outcome, Proof) else sums.prove(task)).certificate


def has_a_witness(claim):
    near = ";".join(f"-6 <= {name} <= 8" for name in claim.integers)
    search = statement("true", " ".join(claim.integers), search=near).search
    return searched(replace(claim, search=search)).witness is not None


def test_the_proofs_use_every_rule():
    trees = (tree for row in TRUE for tree in proved(row)[1]["steps"].values())
    used = {step["rule"] for tree in trees for step in steps_in(tree)}
    modules = {name: function.__module__.split(".")[-1] for name, (_, function) in RULES.items()}
    assert {name for name in RULES if modules[name] not in TESTED_WITH_THE_LINES} <= used


@pytest.mark.parametrize("row", TRUE)
def test_no_mutant_that_is_false_is_accepted(row):
    (original, certificate), rng, rejected = proved(row), Random(f"{row}{COUNT}"), 0
    assert forging.is_accepted(original, certificate)
    for _ in range(COUNT // 10):
        claim = generators.mutated(original, rng)
        offered = [certificate, *(forging.mutated(certificate, rng) for _ in range(3))]
        if any(forging.is_accepted(claim, each) for each in offered):
            assert not has_a_witness(claim), claim
        else:
            rejected += 1
    assert rejected
