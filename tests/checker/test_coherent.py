"""Claims about every coherent system."""

import json
from dataclasses import replace
from itertools import product

import pytest

from checker.check import check
from checker.kernel.systems.coherent import coherent_system, listing, up_to_labels
from checker.notes import note_on
from checker.provers.domain import Domain
from checker.replay import Rejected, replay
from checker.search.exhaustion import certificate_for
from claimdb.report.formats.latex import formula_paragraphs
from tests.checker import forging
from tests.checker.claims import statement
from theorems.records import Formula

OPEN = "0 < p < 1"


def claim(text, given, integers="n", reals="p", search=""):
    return statement(text, integers, reals, given, search, "coherent")


def test_the_counts_are_the_known_ones():
    assert [len(listing(n)) for n in range(1, 6)] == [1, 2, 9, 114, 6894]
    assert [len(up_to_labels(n)) for n in range(1, 6)] == [1, 2, 5, 20, 180]


def test_each_system_works_just_on_its_paths():
    for number, (paths, _) in enumerate(listing(4)):
        for x in product((0, 1), repeat=4):
            found = coherent_system(4, number).reliability([(up, 1 - up) for up in x])
            assert found == any(all(x[i - 1] for i in path) for path in paths)


@pytest.mark.parametrize(
    ("each", "verdict", "paths"),
    [
        (claim("sum(signature(j) for j in 1..n) = 1", "1 <= n <= 5", reals=""), "proved", None),
        (claim("I(i) > 0", f"1 <= i <= n <= 4; {OPEN}", "i n"), "proved", None),
        (claim("R(n) = p^n", f"1 <= n <= 4; {OPEN}; signature(1) = 1"), "proved", None),
        (
            claim("R(n) = p^n", f"1 <= n <= 4; {OPEN}; signature(1) > 0"),
            "refuted",
            [[1, 2], [1, 3]],
        ),
        # The first of each class holds, so this takes the other labellings.
        (claim("I(1) >= I(n)", f"1 <= n <= 3; {OPEN}"), "refuted", [[1, 2], [3]]),
        (
            claim("cutsets(1, n, 1) >= cutsets(1, n, 2)", "n = 3", reals=""),
            "refuted",
            [[1, 2], [2, 3]],
        ),
        (claim("j <= 2", "n = 3; 0 <= j <= cutsets(1, n)", "n j", ""), "refuted", [[1, 2, 3]]),
        (claim("R(n) <= sqrt(p)", f"n = 2; {OPEN}"), "refuted", [[1], [2]]),
        (
            claim(
                "reliability(p[j] for j in 1..n) <= p[1]",
                "n = 2; 0 < p[1] < p[2] < 1",
                "n",
                "p[1..n]",
            ),
            "refuted",
            [[1], [2]],
        ),
        (claim("R(n - 1) > 0", f"n = 3; {OPEN}"), "error", [[1, 2, 3]]),
        (claim("R(n) > 0", f"0 <= n <= 2; {OPEN}"), "proved", None),
        (claim("all(I(i) > 2 for i in 1..n)", f"n <= 0; {OPEN}"), "vacuous", None),
        (claim("false", "1 <= n <= 4; mttf(n) > 3", reals=""), "vacuous", None),
        (claim("R(n) > 0", f"n >= 3; {OPEN}"), "verified", None),
        (claim("R(n) > 0", f"4 <= n <= 6; {OPEN}"), "undecided", None),
        (claim("R(n) > 0", f"n >= 6; {OPEN}"), "undecided", None),
        (claim("R(n) <= p", f"n = 3; {OPEN}", search="mttf(n) < 1/2"), "verified", None),
    ],
)
def test_verdicts(each, verdict, paths):
    result = check(each)
    assert result.verdict == verdict
    assert json.loads((result.witness or {}).get("paths", "null")) == paths
    replay(each, result)


def test_a_bounded_check_says_what_it_covered():
    assert (
        check(claim("R(n) > 0", f"n >= 1; {OPEN}")).scope == "n <= 5, all p, every coherent system"
    )
    assert "too many to list" in check(claim("R(n) > 0", f"n = 6; {OPEN}")).reason


def test_the_kernel_goes_through_the_systems_itself():
    result = check(claim("R(n) >= p^n", f"n = 3; {OPEN}"))
    assert result.trust == "kernel"
    assert not forging.is_accepted(claim("R(n) <= p", f"n = 3; {OPEN}"), result.certificate)


@pytest.mark.parametrize("paths", ["[[1], [1, 2]]", "[[1]]", "[[1], [3]]", "[[1, 2]]", "[]", "x"])
def test_a_witness_must_name_a_coherent_system_that_fails(paths):
    false = claim("R(n) < p", f"n = 2; {OPEN}")
    result = replace(check(false), sides=None)
    replay(false, result)
    with pytest.raises(Rejected):
        replay(false, replace(result, witness={**result.witness, "paths": paths}))


def test_a_claim_that_is_only_sampled_says_so():
    result = check(claim("log(R(n)) < p", f"n = 1; {OPEN}"), methods=())
    assert result.verdict == "undecided"
    assert "one at a time" not in result.reason


def test_the_kernel_takes_irrational_values_in_every_system():
    true, false = (claim(f"R(n) < sqrt({x})", "n = 3; p = 1/2") for x in ("4/5", "3/4"))
    result = check(true)
    assert (result.verdict, result.trust) == ("proved", "kernel")
    with pytest.raises(Rejected):  # only the parallel system fails
        replay(false, result)


def test_a_proof_and_a_report_say_that_every_system_is_meant():
    each = claim("R(n) > 0", f"n = 2; {OPEN}")
    assert "every coherent system" in str(note_on(each, replay(each, check(each))))
    lead = next(formula_paragraphs(Formula("mttf(n) > 0", "coherent", ("n",)), None))
    assert lead.startswith("In every coherent system for all")


def test_a_proof_must_name_a_size_that_has_a_system():
    result = check(claim("R(n) > 0", f"0 <= n <= 2; {OPEN}"))
    assert result.certificate["point"]["n"] == "1"
    empty = claim("R(n) > 2", f"n = 0; {OPEN}")
    forged = certificate_for(Domain(empty), 0) | {"point": {"n": "0", "p": "1/2"}}
    with pytest.raises(Rejected, match="no admitted point"):
        replay(empty, replace(result, certificate=forged))
