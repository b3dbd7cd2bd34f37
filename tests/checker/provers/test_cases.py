"""A domain taken in parts: large k at once, and each smaller k by a recurrence."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import pytest

from checker.check import check
from checker.deadline import Deadline
from checker.kernel.cases.reduction import reduced
from checker.kernel.errors import Rejected
from checker.notes import note_on
from checker.provers import all_k, cases, recurrence
from checker.provers.subclaims import first_proof, joined
from checker.provers.task import Declined, Proof, Task
from checker.proving import theorem
from checker.replay import replay
from checker.witness.reference import Reference
from tests.checker import forging
from tests.checker.claims import line, searched, statement
from tests.checker.provers import generators
from tests.claimdb.note_reader import Reader
from theorems.records import Formula
from theorems.statement import compile_formula
from theorems.vocabulary import Trust, Verdict


def ordering(multiples, given="k >= 2"):
    domain = f"{given}; {multiples}; t*k + 1 < i <= ceil(n/2); p = 1/2"
    return line("I(t*k + 1) < I(i)", domain, integers="k n t i")


def outcome(method, claim):
    return method.prove(Task(claim, (), Deadline()))


@cache
def certificate():
    return outcome(cases, ordering("1 <= t <= 3")).certificate


def test_every_point_lies_in_just_one_part():
    claim = statement("true", "a b", given="a != 0")
    parts = reduced(claim, [{"a": 2, "b": -3, "": -1}, {"b": -1}, {"a": -1, "": 2}]).claims
    sizes = [0] * len(parts)
    for a, b in product(range(-4, 5), repeat=2):
        value = Reference(claim, {"a": a, "b": b}).value
        (inside,) = (at for at, x in enumerate(parts) if all(value(y, {}) for y in x.given[1:]))
        assert inside == [2 * a - 3 * b >= 1, b <= 0, a <= 2, True].index(True)
        sizes[inside] += 1
    assert all(sizes)
    assert all(x.given[0] == claim.given[0] and x.body == claim.body for x in parts)


@pytest.mark.parametrize("form", [{"p": 1}, {"x": 1}, {"k": Fraction(1, 2)}, {"k": "1"}])
def test_a_condition_is_an_integer_form_in_the_integers(form):
    with pytest.raises(Rejected):
        reduced(ordering("t = 1"), [form])


def test_the_values_of_a_bounded_integer_may_each_have_a_proof_of_their_own():
    claim, plan = (
        statement("2^t*n >= n + t", "t n", given="1 <= t <= 2; n >= 1"),
        [{"t": -1, "": 1}],
    )
    proofs = [first_proof(x, ["direct"], Deadline()) for x in reduced(claim, plan).claims]
    assert not theorem(claim, joined("cases", proofs, plan=plan)).limits
    assert not forging.is_accepted(claim, joined("cases", proofs[:1], plan=plan))


def test_what_fails_for_all_k_at_once_is_proved_in_two_parts():
    claim = ordering("t = 7")
    assert isinstance(outcome(all_k, claim), Declined)
    result = check(claim)
    assert (result.verdict, result.method, result.trust) == (Verdict.PROVED, "cases", Trust.KERNEL)
    assert [x["kind"] for x in result.certificate["proofs"]] == ["all_k", "recurrence"]
    assert not replay(claim, result).limits


def test_a_claim_that_fails_at_a_small_k_alone_is_not_proved():
    claim = line("I(2k + 1) < I(2k - 1)", "k >= 3; 2k + 1 <= ceil(n/2); p = 1/2")
    large, small = reduced(claim, [{"k": 1, "": -4}]).claims
    assert isinstance(outcome(all_k, large), Proof)
    assert searched(small).witness
    assert isinstance(outcome(cases, claim), Declined)


def test_a_box_that_does_not_cover_its_part_is_rejected():
    claim = ordering("1 <= t <= 3")
    small = reduced(claim, certificate()["plan"]).claims[1]
    short = recurrence.prove_within(Task(small, (), Deadline()), {"k": (2, 3)})
    forged = certificate() | {"proofs": [certificate()["proofs"][0], short.certificate]}
    with pytest.raises(Rejected, match="only in part"):
        theorem(claim, forged)


def test_no_mutant_that_is_false_is_accepted():
    original, rng, rejected = ordering("1 <= t <= 3"), Random(5), 0
    assert forging.is_accepted(original, certificate())
    assert not forging.is_accepted(ordering("1 <= t <= 3", "k >= 1"), certificate())
    assert not forging.is_accepted(ordering("t >= 1"), certificate())
    near = line("true", "", "0 <= k <= 5; n <= 40; -1 <= t <= 5; i >= -1", "k n t i").search
    for _ in range(12):
        claim = generators.mutated(original, rng)
        if any(
            forging.is_accepted(claim, x)
            for x in (certificate(), forging.mutated(certificate(), rng))
        ):
            assert searched(replace(claim, search=near)).witness is None, claim
        else:
            rejected += 1
    assert rejected


def test_the_note_names_the_parts_and_proves_each():
    claim = ordering("1 <= t <= 3")
    texts = [x.text for x in note_on(claim, theorem(claim, certificate()))]
    for lemma, where in (("Lemma 1", "k >= t + 2"), ("Lemma 2", "k < t + 2")):
        assert {f"{lemma} takes the points with ${where}$.", lemma} <= {*texts}


def test_cones_whose_coordinates_are_rows_are_written_truly():
    given = ("k >= 5", "k <= n <= 2k", "p = 1/2")
    formula = Formula("R(n + 1) < R(n)", "line-F", ("k", "n"), ("p",), given)
    claim, reader = compile_formula(formula), Reader(formula, Random(1))
    checked = theorem(claim, outcome(all_k, claim).certificate)
    assert "axes" in str(checked.certificate) and "advance" in str(checked.certificate)
    reader.read(note_on(claim, checked, is_full=True))
    assert reader.false == []
    assert reader.seen["checked"] >= 10
