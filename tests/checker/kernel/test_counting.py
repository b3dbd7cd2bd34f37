"""What the kernel assumes in counting states, against a listing; and steps that it must refuse."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod

import pytest
from flint import fmpz_poly

from checker.kernel.counting import coefficients, digits, tableau
from checker.kernel.counting.coefficients import Goal
from checker.kernel.counting.digits import Bit, Junction, Quantifier
from checker.kernel.counting.polynomials import Line, Window, monomial, working
from checker.kernel.counting.scope import ONE, K, M, Scope
from checker.kernel.counting.tableau import Branch
from checker.kernel.counting.weights import Weights
from checker.kernel.errors import Rejected
from checker.kernel.linear import Linear
from checker.provers.elimination import Elimination
from checker.witness.reference import Reference
from tests.checker.claims import line, statement
from tests.checker.test_systems import SYSTEMS, listed, works
from theorems import syntax as s

T = fmpz_poly([0, 1])
N, X = Linear.variable("n"), Linear.variable("x")
WITH_FACTS = [
    *((Line(), ("line-F", k)) for k in (1, 2, 3, 4)),
    *((Window(), ("window-F", 2, m)) for m in (1, 2, 3, 5)),
]


def at(form, point):
    return form.constant + sum(c * point[name] for name, c in form.terms)


@cache
def counted(system, size, failed=None):
    """The working states, by their number of failures."""
    if size < 0:
        return fmpz_poly([int(size == -1 or system[0] == "window-F")])
    states = (x for x in product((0, 1), repeat=size) if not (failed and x[failed - 1]))
    counts = Counter(x.count(0) for x in states if works(x, *system))
    return fmpz_poly([counts[d] for d in range(size + 1)])


def value(polynomial, system, point):
    def term(shift, free, sizes):
        powers = T ** at(shift, point) * (1 + T) ** at(free, point)
        return powers * prod(counted(system, at(size, point)) for size in sizes)

    return sum((c * term(*x) for x, c in polynomial.terms.items()), fmpz_poly())


@pytest.mark.parametrize(("facts", "system"), WITH_FACTS)
def test_the_facts_about_generating_polynomials(facts, system):
    for size in range(-4, 9):
        point, own = {**dict(zip("km", system[1:], strict=False)), "n": size}, counted(system, size)
        assert all(at(row, point) >= 0 for row in facts.proper)
        for rows, initial in facts.initial(N):
            if all(at(row, point) >= 0 for row in rows):
                assert value(initial, system, point) == own
        if size >= 1:
            assert value(facts.unfolded(N), system, point) == own
        if size >= facts.start and system[0] == "line-F":
            lags = range(1, at(facts.order, point) + 1)
            assert own == sum(T ** (j - 1) * counted(system, size - j) for j in lags)
        if facts.positive_from is None or size >= facts.positive_from:
            assert own[0] == 1
        for i in range(1, size + 1):
            with_failed = facts.with_failed(Linear((), i), N)
            assert value(with_failed, system, point) == counted(system, size, i)


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_weights_give_r_and_i(system):
    p, n, i = Fraction(2, 7), 5, 2
    failing = [x for x in product((0, 1), repeat=n) if not works(x, *system)]
    weights = {
        size: sum(p ** sum(x) * (1 - p) ** x.count(0) for x in failing if size == 1 or not x[i - 1])
        for size in (1, 2)
    }
    importance = listed(system, n, p, {i: 1}) - listed(system, n, p, {i: 0})
    text = f"R({n}) = {listed(system, n, p)} and I({i}, {n}) = {importance}"
    claim = line(text, "k >= 1; m >= 1", integers="k m", system=system[0])
    found = Weights(Scope.of(claim, Elimination()))
    values = {"p": p, **{name: weights[len(key)] for key, name in found.reals.items()}}
    assert Reference(found.claim, values).value(found.claim.body, {})


def holds(formula, point, state):
    match formula:
        case Bit(position, is_set):
            return bool(state >> at(position, point) - 1 & 1) == is_set
        case Junction(is_all, parts):
            return (all if is_all else any)(holds(x, point, state) for x in parts)
        case Quantifier(is_all, index, low, high, body):
            values = range(at(low, point), at(high, point) + 1)
            return (all if is_all else any)(holds(body, point | {index: x}, state) for x in values)
    return at(formula, point) >= 0


def scope(given, system="line-F"):
    return Scope.of(statement("true", "k m n x", given=given, system=system), Elimination())


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_formula_for_a_line_that_works(k):
    for repaired in ((), (X,)):
        formula = digits.line_works(scope(""), N, repaired)
        for n, x, state in ((a, b, c) for a in range(6) for b in (1, 3) for c in range(2**a)):
            bits = tuple(int(state >> b & 1 or (bool(repaired) and b + 1 == x)) for b in range(n))
            point, expected = {"k": k, "n": n, "x": x}, works(bits, "line-F", k)
            assert holds(formula, point, state) == expected
            assert holds(digits.negated(formula), point, state) != expected


def test_adding_a_clear_bit_sets_it_and_changes_no_other():
    text = "not up(y, x) and up(y + 2^(x - 1), n)"
    claim = statement(text, "n x y", up="up(s, b) := floor(s/2^(b - 1)) mod 2 = 1")
    own = Scope(claim, Elimination(), frozenset("nx")).where(X.shifted(-1))
    formula = digits.condition(claim.body, own, s.Var("y"))
    for n, x, y in product(range(1, 5), range(1, 5), range(16)):
        point = {"n": n, "x": x, "y": y}
        assert holds(formula, point, y) == Reference(claim, point).value(claim.body, {})


def goal(polynomial, given="k >= 1; n >= 0", is_equation=False, system="line-F"):
    return Goal(scope(given, system), polynomial, is_equation)


WINDOW = {"given": "k = 2; m >= 1", "system": "window-F"}
WRONG_FOR_COEFFICIENTS = [
    ("empty", goal(working(N)), {}),
    ("split", goal(working(N)), {"row": {"y": 1}}),
    ("widen", goal(working(N)), {"rows": [{"n": 1, "": -1}]}),
    ("unfold", goal(working(N)), {"size": {"n": 1}}),
    ("ray", goal(working(K)), {"direction": {"k": 1}}),
    ("ray", goal(working(M), **WINDOW), {"direction": {"m": 1}}),
    ("ray", goal(working(N)), {"direction": {"n": -1}}),
    ("ray", goal(working(N)), {"direction": {"n": 2}}),
    ("ray", goal(working(N)), {"direction": {}}),
    ("ray", goal(working(N) - monomial()), {"direction": {"n": 1}}),
    ("ray", goal(working(N) * working(N)), {"direction": {"n": 1}}),
    ("ray", goal(working(N) * monomial(N)), {"direction": {"n": 1}}),
    ("ray", goal(working(N) * monomial(free=N)), {"direction": {"n": 1}}),
    ("bound", goal(working(N) - monomial(), is_equation=True), {}),
    ("bound", goal(working(N.shifted(-2)) - monomial()), {}),
    ("bound", goal(monomial(free=N) - working(N), **WINDOW), {}),
    ("bound", goal(working(N) * monomial(free=X)), {}),
    ("evident", goal(working(N), is_equation=True), {}),
    ("evident", goal(working(N) - monomial()), {}),
    ("evident", goal(monomial(free=N.shifted(-1))), {}),
]


@pytest.mark.parametrize(("rule", "own", "arguments"), WRONG_FOR_COEFFICIENTS)
def test_a_wrong_step_about_coefficients_is_refused(rule, own, arguments):
    with pytest.raises(Rejected):
        coefficients.RULES[rule](own, **arguments)


def test_a_ray_leaves_every_point_that_reaches_back_outside():
    cases = coefficients.ray(goal(working(N), "k >= 1; n >= -5; 2n >= x; m >= n"), {"n": 1})
    for k, n, x in product((1, 3), range(-5, 7), (-20, 3)):
        point = {"k": k, "n": n, "x": x, "m": 9}
        is_left = any(all(at(Linear(*r), point) >= 0 for r in c.scope.rows.items()) for c in cases)
        assert is_left == (2 * n >= x and (n < 0 or n - k < -5 or 2 * (n - k) < x))


B, C = Linear.variable("b"), Linear.variable("c")
EVERY, SOME = (Quantifier(is_all, "b", ONE, N, Bit(B)) for is_all in (True, False))
NESTED = Quantifier(False, "c", ONE, N, Quantifier(True, "b", ONE, N, Bit(B.plus(C))))
WRONG_FOR_BITS = [
    ("empty", (), {}),
    ("options", (EVERY,), {"of": 0}),
    ("witness", (EVERY,), {"of": 0, "name": "y"}),
    ("witness", (SOME,), {"of": 0, "name": "floor((n)/2)"}),
    ("witness", (NESTED,), {"of": 0, "name": "b"}),
    ("instance", (SOME,), {"of": 0, "at": {"": 1}}),
    ("instance", (EVERY,), {"of": 0, "at": {"": 0}}),
    ("instance", (EVERY,), {"of": 0, "at": {"n": 1, "": 1}}),
    ("split", (), {"row": {"y": 1}}),
    ("clash", (Bit(N), Bit(X, False)), {"of": 0, "against": 1}),
    ("clash", (Bit(N),), {"of": 0, "against": 0}),
]


@pytest.mark.parametrize(("rule", "formulas", "arguments"), WRONG_FOR_BITS)
def test_a_wrong_step_about_bits_is_refused(rule, formulas, arguments):
    with pytest.raises(Rejected):
        tableau.RULES[rule](Branch(scope("n >= 1"), formulas), **arguments)


def test_a_witness_never_takes_a_name_in_use():
    (branch,) = tableau.witness(Branch(scope("n >= 1"), (SOME,)), 0, "n")
    assert branch.formulas[-1] == Bit(Linear.variable("n_"))


def test_a_system_of_another_name_has_no_facts():
    with pytest.raises(Rejected, match="nothing is known"):
        scope("k >= 1; n >= 0", system=None).need_system(N)
