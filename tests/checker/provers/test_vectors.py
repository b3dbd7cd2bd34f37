"""Proofs about vectors, held to the witness evaluator and to a listing of states.

Set CLAIMDB_MUTANTS to try more mutants than the few that keep the suite quick.
"""

import os
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod

import pytest

from checker.deadline import Deadline
from checker.kernel.errors import Rejected, Undefined
from checker.kernel.systems import SYSTEMS
from checker.notes import note_on
from checker.provers import vectors
from checker.provers.task import Proof, Task
from checker.proving import theorem
from checker.witness.reference import Reference
from tests.checker.claims import statement
from tests.checker.forging import is_accepted, mutated
from tests.checker.test_mutations import mutate
from theorems.render import render

MUTANTS = int(os.environ.get("CLAIMDB_MUTANTS", "120"))
INSIDE = "all(0 < p[j] < 1 for j in 1..n)"
DEFINE = {
    "at": "at(j) := p[(j - 1) mod n + 1]",
    "run": "run(a, b) := prod(at(j) for j in a..b)",
    "back": "back(a, b) := prod(p[n + 1 - j] for j in a..b)",
    "fixed": "fixed(v) := reliability(if j = i then v else p[j] for j in 1..n)",
}
WHOLE = "reliability(p[j] for j in 1..n)"
BY_RUNS = f"{WHOLE} = run(1, n) + sum((1 - p[t])*run(t + 1, t + k) for t in 1..n)"
CUT = "fixed(1) = reliability(p[j] for j in 1..i-1) * reliability(p[j] for j in i+1..n)"
PIVOT = f"{WHOLE} = p[i]*fixed(1) + (1 - p[i])*fixed(0)"
WORKS_AT_T = "reliability(if j = t then 1 else p[j] for j in 1..n)"
LEADS = "all(p[j] > p[n + 1 - j] for j in 1..k)"


def claim(text, given, integers="n", system=None, reals="p[1..n]", inside=INSIDE):
    defined = {name: x for name, x in DEFINE.items() if f"{name}(" in text or name == "at"}
    defined = defined if "[1..n]" in reals else {}
    return statement(text, integers, reals, f"{given}; {inside}", system=system, **defined)


def pivotal(system, text=PIVOT, given="k >= 1"):
    more = ("m ", "; m >= 1") if system == "window-F" else ("", "")
    return claim(text, f"{given}; 1 <= i <= n{more[1]}", f"k {more[0]}n i", system, inside="")


TRUE = [
    *map(pivotal, SYSTEMS),
    pivotal("k-out-of-n-F", f"derivative({WHOLE}, p[i]) = fixed(1) - fixed(0)"),
    pivotal("line-F", f"sum({WORKS_AT_T} - {WORKS_AT_T} for t in 1..n) = 0"),
    pivotal("line-F", CUT),
    claim(
        f"({WHOLE} - fixed(0))/p[i] = (fixed(1) - {WHOLE})/(1 - p[i])",
        "k >= 1; 1 <= i <= n",
        "k n i",
        "line-G",
    ),
    claim(
        "reliability(if j = i then 1 else p for j in 1..n) = R(n) + (1 - p)*I(i)",
        "k >= 1; 1 <= i <= n",
        "k n i",
        "cycle-F",
        "p",
        "",
    ),
    claim("optimal(p for j in 1..n)", "k >= 1; n >= 1", "k n", "line-F", "p", ""),
    claim(BY_RUNS, "1 <= k < n <= 2k + 1", "k n", "cycle-G"),
    claim("run(i + 1, i + n) = back(1, n)", "n >= 1", "n i"),
    claim("run(1, i)*run(i + 1, n) = run(1, n)", "n >= 1; 0 <= i <= n", "n i"),
    claim("sum((1 - p[t])*run(1, t - 1) for t in 1..n) = 1 - run(1, n)", "n >= 0"),
    claim("sum(run(1, t) for t in n+1..2n) = run(1, n)*sum(run(1, t) for t in 1..n)", "n >= 1"),
    claim(
        "sum(at(t - i)*at(t - i + 1) for t in 1..n) = sum(at(-t)*at(1 - t) for t in 1..n)",
        "n >= 1; i = n",
        "n i",
    ),
    claim(
        "sum(p[t + 1] - p[t] for t in 0..n-1) = p[n] - p[0]", "n >= 0", reals="p[0..n]", inside=""
    ),
    claim(
        "prod(p[t + 1]/p[t] for t in 2..n) = p[n + 1]/p[2]",
        "n >= 1",
        reals="p[2..n+1]",
        inside="all(p[j] > 0 for j in 2..n+1)",
    ),
    claim("run(1, i) > run(1, n)", "0 <= i < n", "n i"),
    claim("run(1, i) >= run(1, n)", "n >= 1; 0 <= i <= n", "n i"),
    claim(
        "all((1 - p[n])*run(1, t) > (1 - p[1])*back(1, t) for t in 1..k)",
        f"k >= 1; n = 2k; {INSIDE}; {LEADS}",
        "k n",
    ),
    claim(
        "all(p[t] > 0 for t in 1..n)",
        "n >= 1; p[1] > 0",
        inside="all(p[j + 1] >= p[j] for j in 1..n-1)",
    ),
    claim(
        "p[i] + n*e < p[n]", "1 <= i < n; e < (p[n] - p[i])/n", "n i", reals="e p[1..n]", inside=""
    ),
]
BAD = {
    "two runs fit": claim(BY_RUNS, "1 <= k < n <= 2k + 2", "k n", "cycle-G"),
    "a run wraps onto itself": claim(BY_RUNS, "1 <= k <= n <= 2k + 1", "k n", "cycle-G"),
    "runs of another system": claim(BY_RUNS, "1 <= k < n <= 2k + 1", "k n", "cycle-F"),
    **{f"{x} is not cut": pivotal(x, CUT) for x in SYSTEMS if x != "line-F"},
    "a reliability varies in a sum": pivotal(
        "line-F", f"sum({WORKS_AT_T} for t in 1..n) = n*fixed(1)"
    ),
    "no such system": pivotal("line-F", given="k >= 0"),
    "unlike components": claim("optimal(p[j] for j in 1..n)", "k >= 1; n >= 1", "k n", "line-F"),
    "a range turned round": claim("run(1, i)*run(i + 1, n) = run(1, n)", "n >= 1; i >= 0", "n i"),
    "an empty product": claim("run(1, i) > run(1, n)", "n >= 1; 0 <= i <= n", "n i"),
    "outside the vector": claim("p[n + 1] = p[1]", "n >= 1"),
    "undefined on both sides": claim("0*p[i] = 0", "n >= 1; 0 <= i <= n", "n i"),
    "undefined in a condition": claim("p[1] = p[1]", "n >= 1; p[n + 1] > 0"),
    "undefined in a premise": claim("p[0] > 0 implies p[1] = p[1]", "n >= 1"),
    "divides before it is positive": claim("p[1] > 0", "n >= 1; 1/p[1] > 0"),
    "an entry may be 0": claim("p[1]/p[1] = 1", "n >= 1", inside="all(p[j] >= 0 for j in 1..n)"),
    "one entry is left out": claim("p[1] > 0", "n >= 1", inside="all(p[j] > 0 for j in 2..n)"),
    "a divisor may be 0": claim("(p[1] - p[n])/(p[1] - p[n]) = 1", "n >= 1; p[1] >= p[n]"),
    "a divisor is positive only in a fold": claim(
        "sum(1/n for t in 1..n) = 1", "n >= 0", inside=""
    ),
    "no entries to go round": claim("at(1) = at(1)", "n >= 0"),
    "no first case": claim(
        "all(p[t] > 0 for t in 1..n)", "n >= 1", inside="all(p[j + 1] >= p[j] for j in 1..n-1)"
    ),
    **{
        f"a hypothesis under '{word}'": claim("p[1] > 0", "n >= 1", inside=x.format(INSIDE))
        for word, x in {
            "or": "{} or n >= 2",
            "not": "not {}",
            "implies": "n = 1 implies {}",
            "all": "all({} for t in n..1)",
        }.items()
    },
    "a hypothesis over no index": claim("p[1] > 0", "n >= 1", inside="all(p[1] > 0 for j in n..1)"),
    "the other vector": statement(
        "r[n] > 0", "n i m", "p[1..n] r[1..n]", "n >= 1; all(p[j] > 0 for j in 1..n)"
    ),
    "a system is defined only in a fold": claim(
        f"sum({WHOLE} for t in 1..k) = k*{WHOLE}", "k >= 0; n >= 1", "k n", "line-F"
    ),
    "beyond the hypothesis": claim(
        "run(1, k + 1) > back(1, k + 1)", f"k >= 1; n = 2k; {INSIDE}; {LEADS}", "k n"
    ),
}


def certificate_for(of):
    outcome = vectors.prove(Task(of, (), Deadline()))
    return outcome.certificate if isinstance(outcome, Proof) else None


@cache
def certificate(number):
    return certificate_for(TRUE[number])


def points(of, rng, most=5):
    """Small integers, with entries that rise, fall, tie or vanish."""
    every = list(product(range(-1, most + 1), repeat=len(of.integers)))
    for integers in rng.sample(every, min(len(every), 400)):
        for kind in ("any", "rising", "falling", "edges"):
            values = dict(zip(of.integers, integers, strict=True))
            values |= {name: Fraction(rng.randint(1, 9), 1000) for name in of.reals}
            for vector in of.vectors:
                low, high = (Reference(of, values).value(x, {}) for x in (vector.low, vector.high))
                indices = range(low, high + 1)
                entries = [Fraction(rng.randint(1, 96), 97) for _ in indices]
                if kind == "edges":
                    entries = [rng.choice([-1, *[0] * 5, 1, 1, Fraction(1, 2)]) for _ in indices]
                elif kind != "any":
                    entries.sort(reverse=kind == "falling")
                values |= {f"{vector.name}[{j}]": x for j, x in zip(indices, entries, strict=True)}
            yield values


def failure(of, rng, most=5):
    """A point at which the claim is false or undefined."""
    for values in points(of, rng, most):
        reference = Reference(of, values)
        try:
            if not reference.excluded_by() and not reference.value(of.body, {}):
                return values
        except Undefined:
            return values
    return None


@pytest.mark.parametrize("number", range(len(TRUE)))
def test_a_true_claim_is_proved_by_the_kernel_alone(number):
    assert theorem(TRUE[number], certificate(number)).trust == "kernel"


@pytest.mark.parametrize("name", BAD)
def test_a_false_or_undefined_claim_is_not_proved(name):
    assert failure(BAD[name], random.Random(0))
    assert certificate_for(BAD[name]) is None
    assert not any(is_accepted(BAD[name], certificate(x)) for x in range(len(TRUE)))


def test_what_one_proof_remembers_does_not_serve_a_claim_that_only_looks_like_it():
    turn = "prod(p[(j - 1) mod ({0}) + 1] for j in i+1..i+n) = prod(p[j] for j in 1..n)"
    for length, holds in (("n", True), ("m", False)):
        given = f"1 <= n <= m; all(p[j] > 0 for j in 1..{length})"
        of = statement(turn.format(length), "n m i", f"p[1..{length}]", given)
        assert bool(certificate_for(of)) == holds
    whole = statement("x >= 1", "n x", "p[1..n]", "x > 0")
    assert not is_accepted(statement("x >= 1", "n", "x p[1..n]", "x > 0"), certificate_for(whole))


def test_a_mutant_is_accepted_only_if_it_holds():
    rng, accepted = random.Random(MUTANTS), 0
    for _ in range(MUTANTS):
        number = rng.randrange(len(TRUE))
        mutant = mutate(TRUE[number], rng)
        tried = certificate_for(mutant), certificate(number), mutated(certificate(number), rng)
        if any(is_accepted(mutant, x) for x in tried if x):
            accepted += 1
            assert not failure(mutant, rng, 3), (mutant.given, mutant.body)
    assert MUTANTS // 20 <= accepted <= MUTANTS // 2


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ({"sign": {"ratios": [{"use": 1, "from": {"i": 1, "": 1}, "to": {"n": 1}}]}}, "strict"),
        ({"sign": {"ratios": [{"use": 1, "from": {"i": 1}, "to": {"n": 1}}]}}, "outside its range"),
        ({"sign": 1}, "do not differ"),
        ({"sign": -1}, "not positive"),
        ({"sign": {"row": {"i": -1}}}, "may be negative"),
        ({"sign": 1, "times": {"sum": []}}, "may be 0"),
        ({"sign": 1, "divisors": [{"row": {"i": 1}}]}, "divisor may be 0"),
        ({"absurd": {"sum": []}}, "not shown to conflict"),
        ({"absurd": 1}, "not shown to conflict"),
        ({"split": {"#0": 1}}, "malformed"),
        ({"split": {"i": 1, "": -1}}, "leaves a goal open"),
    ],
)
def test_a_wrong_step_is_rejected(last, cause):
    right = certificate_for(claim("run(1, i) >= run(1, n)", "n >= 1; 0 <= i <= n", "n i"))
    plan = {**right["plan"], "steps": [*right["plan"]["steps"][:-1], last]}
    with pytest.raises(Rejected, match=cause):
        theorem(BAD["an empty product"], {**right, "plan": plan})


@pytest.mark.parametrize("system", ["bridge", "coherent"])
def test_nothing_is_assumed_of_another_system(system):
    assert not is_accepted(replace(TRUE[0], system=system), certificate(0))


@pytest.mark.parametrize("term", ["signature(1)", "mttf(n)", "barlow_proschan(1)"])
def test_no_other_function_is_read_as_a_reliability(term):
    of = claim(f"{term} = {term} + 0*p[1]", "k >= 1; n >= 1", "k n", "line-F")
    assert certificate_for(of) is None


def by_states(entries, works):
    states = (x for x in product((0, 1), repeat=len(entries)) if works("".join(map(str, x))))
    return sum(prod(p if x else 1 - p for p, x in zip(entries, s, strict=True)) for s in states)


@pytest.mark.parametrize(("k", "n"), [(k, n) for k in (1, 2, 3) for n in range(k + 1, 2 * k + 2)])
def test_the_facts_about_systems_agree_with_a_listing_of_states(k, n):
    entries = [Fraction(j * j + 1, 53) for j in range(n)]
    values = {"k": k, "n": n, "m": k + 1} | {f"p[{j}]": x for j, x in enumerate(entries, 1)}

    def right_side(of, **more):
        return Reference(of, values | more).value(of.body.right, {})

    runs = claim(BY_RUNS, "", "k n", "cycle-G")
    assert right_side(runs) == by_states(entries, lambda x: "1" * k in x + x)
    rules = (
        lambda x: "0" * k not in x,
        lambda x: "1" * k in x,
        lambda x: "0" * k not in x + x,
        lambda x: "1" * k in x + x,
        lambda x: all(x[j : j + k + 1].count("0") < k for j in range(n)),
        lambda x: x.count("1") >= k,
        lambda x: x.count("0") < k,
    )
    for system, works in zip(SYSTEMS, rules, strict=True):
        assert right_side(pivotal(system), i=k) == by_states(entries, works)
    for i in range(1, n + 1):
        working = [*entries[: i - 1], 1, *entries[i:]]
        assert right_side(pivotal("line-F", CUT), i=i) == by_states(working, rules[0])


@pytest.mark.parametrize("number", [7, 9, 13, 17, 21, 23])
def test_the_equations_of_a_note_are_true_as_printed(number):
    of, checked = TRUE[number], 0
    lines = note_on(of, theorem(of, certificate(number)), is_full=True)
    define = {name: x for name, x in DEFINE.items() if name in of.definitions}
    define |= {x.text: x.text[1:-1].replace(" = ", " := ", 1) for x in lines if x.kind == "let"}
    reals = " ".join(f"{x.name}[{render(x.low)}..{render(x.high)}]" for x in of.vectors)
    for line in (x for x in lines if x.kind == "equation" and not x.depth):
        text = line.text[1:-1]
        text = f"all({text} for t in 1..k)" if "(t)" in text else text
        given = "; ".join(map(render, of.given))
        printed = statement(text, " ".join(of.integers), reals, given, system=of.system, **define)
        assert not failure(printed, random.Random(0), 4)
        checked += 1
    assert checked


def note_of(of):
    return [x.text for x in note_on(of, theorem(of, certificate_for(of)), is_full=True)]


@pytest.mark.parametrize(
    ("of", "fact"),
    [
        (claim(BY_RUNS, "1 <= k < n <= 2k + 1", "k n", "cycle-G"), "no independent check"),
        (claim("reliability(1 for j in 1..1) = 1", "k >= 1; n >= 1", "k n", "line-F"), "cuts"),
        (claim("optimal(p[1] for j in 1..n)", "k >= 1; n >= 1", "k n", "line-G"), "alike"),
    ],
)
def test_a_note_begins_with_what_it_takes_as_known(of, fact):
    heading, *lines = note_of(of)
    assert heading == "Taken as known, and not proved here"
    assert any(fact in x for x in lines[: lines.index("Proof")])


def test_a_note_says_where_it_uses_the_induction():
    facts = [x for x in note_of(TRUE[-2]) if x.startswith("Since")]
    assert [x.startswith("Since $p[t] > 0$") for x in facts] == ["induction" in x for x in facts]
    assert any("induction" in x for x in facts)


def test_a_note_names_no_index_of_the_kernel():
    text = f"sum(0*{WORKS_AT_T} for t in 1..n) = 0"
    assert not any("#" in x for x in note_of(claim(text, "k >= 1; n = k + 1", "k n", "cycle-G")))


def test_a_note_keeps_to_the_entries_where_no_product_is_needed():
    lines = note_of(claim(PIVOT, "k >= 1; 1 <= i <= n", "k n i", "line-G"))
    assert not any("P(" in x for x in lines)


def test_a_note_gives_a_difference_in_full_and_in_names_of_its_own():
    given = "0 <= i < n; all(0 < r[j] < 1 for j in 1..n)"
    text = "prod(r[j] for j in 1..i) > prod(r[j] for j in 1..n)"
    lines = note_of(statement(text, "n i", "r[1..n]", given))
    assert "Since $1 > r[j]$ for $i + 1 <= j <= n$, $r_1 = P(i)/P(n) > 1$." in lines
    assert "That difference is $(P(n))*(r_1 - 1)$, which is positive." in lines
