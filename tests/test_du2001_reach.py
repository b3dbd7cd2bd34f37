"""The default search of du2001 reaches the cases in which Lemma 6 says something."""

from dataclasses import replace
from functools import cache

import pytest

from tests.checker.claims import searched
from theorems.bundle import bundled_paths
from theorems.loader import load_papers
from theorems.statement import compile_formula

# Theorem 1's assignment for k = 5, turned so that each component leads its prime.
OPTIMUM = (2, 4, 6, 8, 10, 11, 9, 7, 5, 3, 1)


@cache
def formulas():
    (paper,) = load_papers([path for path in bundled_paths() if path.stem == "du2001"])
    return {f"{c.id}#{r.name}": r.formula for c in paper.claims for r in c.readings}


def verdict(reading, *more, without="", **changes):
    """Within the reading's own search, and some more conditions."""
    formula = formulas()[f"du2001/{reading}"]
    assert not without or without in formula.given
    given = (*(x for x in formula.given if x != without), *formula.search, *more)
    return searched(compile_formula(replace(formula, given=given, search=(), **changes))).verdict


def at(ranks):
    return "k = 5", "m = 1", *(f"p[{j}] = {rank}/12" for j, rank in enumerate(ranks, 1))


def test_theorem_1_is_decided_where_it_first_needs_lemma_6():
    assert verdict("thm-1#printed", "k = 4") == "proved"
    spoilt = "optimal(p[if j = 4 then 8 else if j = 6 then 7 else rank(j)] for j in 1..n)"
    assert verdict("thm-1#printed", "k = 4", statement=spoilt) == "refuted"


@pytest.mark.parametrize(
    ("reading", "needed"),
    [
        ("lem-6-a#printed", "best"),
        ("lem-6-b#printed", "best"),
        ("lem-6-b#one-exchange", "loss(m + 2, k - m - 1) >= 0"),
    ],
)
def test_lemma_6_is_searched_where_it_needs_optimality(reading, needed):
    assert verdict(reading, *at(OPTIMUM)) in ("verified", "proved")
    assert verdict(reading, *at((2, 4, 5, 8, 10, 11, 9, 7, 6, 3, 1))) == "vacuous"
    assert verdict(reading, "k = 5", "m = 1", without=needed) == "refuted"
    assert verdict(reading, "k <= 4", without=needed) == "proved"


@pytest.mark.parametrize("reading", ["eq-13#printed", "lem-6-proof-2#mended-term"])
def test_the_case_that_the_proof_rules_out_is_searched(reading):
    trailing = (2, 4, 10, 7, 9, 11, 6, 8, 5, 3, 1)
    assert verdict(reading, *at(trailing)) == "proved"
    assert verdict(reading, "k <= 4") == "vacuous"
