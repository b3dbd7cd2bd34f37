"""Components with distinct reliabilities, and their best arrangements."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product
from math import prod

import pytest

from checker.kernel.errors import Unsupported
from checker.kernel.systems import system_for
from checker.replay import Rejected, replay
from checker.witness.arrangements import has_invariant_optimum
from tests.checker.claims import searched, statement

SYSTEMS = ["line-F", "line-G", "cycle-F", "cycle-G", "window-F"]
RANKED = "0 <= p[1]; all(p[j] <= p[j+1] for j in 1..n-1); p[n] <= 1"
DISTINCT = "all(0 < p[j] < 1 and all(p[i] != p[j] for i in 1..j-1) for j in 1..n)"
ODD_THEN_EVEN = "optimal(p[if 2j <= n + 1 then 2j - 1 else 2(n + 1 - j)] for j in 1..n)"
AS_PLACED = "optimal(p[j] for j in 1..n)"


def works(system, state, k=2, m=3):
    n = len(state)
    if system == "window-F":
        return all(state[start : start + m].count(0) < k for start in range(n))
    row = state + state[: k - 1] if system.startswith("cycle") and n >= k else state
    run = (int(system.endswith("G")),) * k
    return any(row[start : start + k] == run for start in range(n)) == system.endswith("G")


def working_states(system, n):
    return [state for state in product((0, 1), repeat=n) if works(system, state)]


def by_listing(system, chances):
    return sum(
        prod(p if up else 1 - p for p, up in zip(chances, state, strict=True))
        for state in working_states(system, len(chances))
    )


def claim(text, system, given, reals="p[1..n]", integers="k m n"):
    return statement(text, integers, reals, f"m = 3; {given}", system=system)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("n", [1, 2, 5])
def test_reliability_is_the_sum_over_working_states(system, n):
    terms = [
        "*".join(f"{'qp'[up]}[{j}]" for j, up in enumerate(state, 1))
        for state in working_states(system, n)
    ]
    for extra, verdict in (("0", "proved"), ("p[1]*q[n]", "refuted")):
        text = f"reliability(p[j] for j in 1..n) = {' + '.join([*terms, extra])}"
        assert searched(claim(text, system, f"k = 2; n = {n}")).verdict == verdict


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize(
    ("reals", "integers", "more"),
    [("p x", "k m n", "x > 0"), ("p", "k m n", "0 < p < 1"), ("", "k m n p", "-1 <= p <= 2")],
)
def test_one_p_for_all_components(system, reals, integers, more):
    def with_states(a, b):
        return f"reliability(if j = 1 then {a} else if j = 3 then {b} else p for j in 1..n)"

    joint = f"{with_states(1, 1)} - {with_states(1, 0)} - {with_states(0, 1)} + {with_states(0, 0)}"
    true = (
        f"R(n) = {with_states('p', 'p')} and R_given(n, 1, 0, 3, 1) = {with_states(0, 1)}"
        f" and I(3) = {with_states('p', 1)} - {with_states('p', 0)} and JSI(1, 3) = {joint}"
    )
    for text, verdict in ((true, "proved"), ("I(1) = R(n)", "refuted"), ("I(n + 1) = 0", "error")):
        made = claim(text, system, f"k = 2; 3 <= n <= 5; {more}", reals, integers)
        assert searched(made).verdict == verdict


@pytest.mark.parametrize("system", SYSTEMS)
def test_optimal_at_numbers_agrees_with_a_listing(system):
    orders = list(permutations([Fraction(x, 10) for x in (1, 3, 6, 8)]))
    values = [by_listing(system, order) for order in orders]
    for order, value in zip(orders, values, strict=True):
        pinned = "; ".join(f"p[{j}] = {p}" for j, p in enumerate(order, 1))
        result = searched(claim(AS_PLACED, system, f"k = 2; n = 4; {pinned}"))
        assert result.verdict == ("proved" if value == max(values) else "refuted")


@pytest.mark.parametrize(
    ("text", "given", "verdict"),
    [
        (ODD_THEN_EVEN, f"1 <= k <= 3; n = 2k + 1; {RANKED}", "proved"),
        (ODD_THEN_EVEN, f"k = 2; n = 6; {RANKED}", "refuted"),
        (ODD_THEN_EVEN, "k = 2; n = 5; all(p[j] <= p[j+1] for j in 1..n-1)", "refuted"),
        (AS_PLACED, f"k = 2; n = 5; {RANKED}", "refuted"),
        ("p[k] > p[k+2]", f"k = 3; n = 7; {DISTINCT}; p[1] > p[n]; {AS_PLACED}", "proved"),
        ("p[k] > p[k+2]", f"k = 3; n = 7; {DISTINCT}; p[1] > p[n]", "refuted"),
        ("p[1] > p[2]", f"k = 2; n = 5; {DISTINCT}; p[1] > p[n]; {AS_PLACED}", "refuted"),
        ("p[2] > p[4]", f"k = 2; n = 5; p[1] > p[n]; {AS_PLACED}", "refuted"),
        ("1 = 2", f"k = 2; n = 5; {DISTINCT}; {RANKED}; {AS_PLACED}", "vacuous"),
        (f"not {AS_PLACED}", f"k = 2; n = 5; {DISTINCT}; {RANKED}", "proved"),
        (f"not {AS_PLACED}", f"k = 2; n = 5; {RANKED}", "refuted"),
        (ODD_THEN_EVEN, f"4 <= k <= 5; n = 2k + 1; {RANKED}", "proved"),
        (AS_PLACED, f"k = 5; n = 11; {RANKED}", "refuted"),
        ("p[1] > p[2]", f"k = 5; n = 11; {DISTINCT}; {AS_PLACED}", "undecided"),
        (ODD_THEN_EVEN, f"k = 7; n = 15; {RANKED}", "undecided"),
    ],
)
def test_optimal_on_the_g_cycle(text, given, verdict):
    assert searched(claim(text, "cycle-G", given)).verdict == verdict


@pytest.mark.parametrize("system", ["line-F", "cycle-F"])
def test_an_invariant_optimum_exists_for_pairs(system):
    given = "k = 2; 0 <= n <= 6"
    assert searched(claim("has_invariant_optimum(n)", system, given, "")).verdict == "proved"
    denied = claim("not has_invariant_optimum(n)", system, "k = 2; n = 5", "")
    assert searched(denied).verdict == "refuted"


@pytest.mark.parametrize(("system", "n"), [("line-G", 5), ("cycle-G", 6)])
def test_vectors_with_no_common_optimum_are_the_witness(system, n):
    made = claim("has_invariant_optimum(n)", system, "k = 2; 1 <= n <= 7", "")
    result = searched(made)
    assert (result.verdict, result.witness["n"]) == ("refuted", str(n))

    def optima(name):
        vector = [Fraction(result.witness[f"{name}[{j}]"]) for j in range(1, n + 1)]
        orders = [order for order in permutations(range(n)) if n == 5 or order[0] == 0]
        values = {order: by_listing(system, [vector[x] for x in order]) for order in orders}
        return {order for order in orders if values[order] == max(values.values())}

    assert not optima("p'") & optima("p''")
    same = {f"p''[{j}]": result.witness[f"p'[{j}]"] for j in range(1, n + 1)}
    bare = {name: value for name, value in result.witness.items() if "'" not in name}
    for witness in ({**result.witness, **same}, {**result.witness, "p'[1]": "1"}, bare):
        with pytest.raises(Rejected):
            replay(made, replace(result, witness=witness))


def test_the_kernel_takes_no_invariant_optimum_on_trust():
    assert has_invariant_optimum(system_for("cycle-G", 2), 5, {})
    with pytest.raises(Unsupported):
        has_invariant_optimum(system_for("cycle-G", 2), 6, {})


@pytest.mark.parametrize(
    ("given", "verdict"),
    [
        ("k = 2; n = -1", "error"),
        ("k = 0; n = 3", "error"),
        ("k = 3; n = 11", "undecided"),
        ("k = 2; n = 14", "undecided"),
    ],
)
def test_sizes_out_of_reach(given, verdict):
    assert searched(claim("has_invariant_optimum(n)", "line-F", given, "")).verdict == verdict
