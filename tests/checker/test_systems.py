"""Every system against a listing of all 2^n states."""

from fractions import Fraction
from itertools import combinations, product
from math import prod

import pytest
from flint import fmpq

from checker.kernel.exact.cells import whole_cell
from checker.kernel.exact.chart import chart_of
from checker.kernel.systems import system_for
from checker.kernel.systems.tables import AutomatonTables, cutsets, tables_for
from checker.witness.reference import Reference
from tests.checker.claims import line

SYSTEMS = [
    *((name, k) for name in ("line-F", "line-G", "cycle-F", "cycle-G") for k in (1, 2, 3)),
    *((name, k) for name in ("k-out-of-n-G", "k-out-of-n-F") for k in (1, 3)),
    *(("window-F", k, m) for k, m in ((1, 2), (2, 2), (2, 4), (3, 4), (3, 2))),
]


def works(state, name, k, m=None):
    n = len(state)
    if name.startswith("k-out"):
        return state.count(1) >= k if name.endswith("G") else state.count(0) < k
    if name == "window-F":
        return all(state[i : i + m].count(0) < k for i in range(n + 1))
    ring = state + state if name.startswith("cycle") and n >= k else state
    sought = (int(name.endswith("G")),) * k
    return any(ring[i : i + k] == sought for i in range(n)) == name.endswith("G")


def listed(system, n, p, known=None):
    known = known or {}
    return sum(
        prod(p if up else 1 - p for i, up in enumerate(state, 1) if i not in known)
        for state in product((0, 1), repeat=n)
        if works(state, *system) and all(state[i - 1] == up for i, up in known.items())
    )


def expected(system, n, p):
    yield "R", (n,), listed(system, n, p)
    for i in range(1, n + 1):
        yield "I", (i, n), listed(system, n, p, {i: 1}) - listed(system, n, p, {i: 0})
    for i, j in combinations(range(1, n + 1), 2):
        given = {(a, b): listed(system, n, p, {i: a, j: b}) for a in (0, 1) for b in (0, 1)}
        yield "JSI", (j, i, n), given[1, 1] + given[0, 0] - given[0, 1] - given[1, 0]
        for (a, b), value in given.items():
            yield "R_given", (n, i, a, j, b), value
    if n >= 4:
        yield "R_given", (n, 4, 0, 1, 0, 3, 1), listed(system, n, p, {1: 0, 3: 1, 4: 0})


def tabulated(tables, name, args, t):
    if name == "R":
        value = tables.reliability(whole_cell(tables.chart), *args)
    else:
        method = {"I": "importance", "JSI": "joint_importance", "R_given": "conditional"}[name]
        value = getattr(tables, method)(*args)
    top, bottom = value.fraction()
    return Fraction(str(fmpq(top) / bottom if t is None else top(t) / bottom(t)))


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
@pytest.mark.parametrize("p", [Fraction(0), Fraction(2, 7), Fraction(1)], ids=str)
def test_both_evaluators_match_a_listing_of_states(system, p):
    built, at = system_for(*system), fmpq(*p.as_integer_ratio())
    point = chart_of(at, at)
    engines = [(tables_for(built, point), None), (AutomatonTables(built, point), None)]
    if 0 < p < 1:
        engines.append((tables_for(built, chart_of(fmpq(0), fmpq(1))), at / (1 - at)))
    values = dict(zip("km", system[1:], strict=False), p=p)
    for n in range(7):
        for name, args, value in expected(system, n, p):
            for tables, t in engines:
                assert tabulated(tables, name, args, t) == value, (name, args)
            call = f"{name}({', '.join(map(str, args))})"
            claim = line(f"{call} = {value}", "", "", "k m n", system[0])
            assert Reference(claim, values).value(claim.body, {}), call


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_cutsets_are_all_failing_sets(system):
    values = dict(zip("km", system[1:], strict=False))
    for n in (0, 2, 5):
        failing = [x for x in product((0, 1), repeat=n) if not works(x, *system)]
        for d, member in product(range(-1, n + 2), [(), *((i,) for i in range(1, n + 1))]):
            count = sum(x.count(0) == d and all(x[i - 1] == 0 for i in member) for x in failing)
            assert cutsets(system_for(*system), d, n, *member) == count
            call = f"cutsets({', '.join(map(str, (d, n, *member)))})"
            claim = line(f"{call} = {count}", "", "", "k m n", system[0])
            assert Reference(claim, values).value(claim.body, {}), call


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_importance_obeys_the_characteristic_recurrence_in_each_gap(system):
    built = system_for(*system)
    tables = tables_for(built, chart_of(fmpq(0), fmpq(1)))
    start = built.cycle_from or 0
    gaps = range(start, start + len(built.states) + 3)
    for term in (lambda g: tables.importance(3, 3 + g), lambda g: tables.importance(g + 1, g + 2)):
        values = [*map(term, gaps)]
        for recurrence in tables.recurrences:
            values = [
                values[u] - sum(c * values[u - lag] for lag, c in enumerate(recurrence, 1))
                for u in range(len(recurrence), len(values))
            ]
        assert [value.top for value in values] == [0, 0, 0]
