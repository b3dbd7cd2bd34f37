"""The sign decision against z3 and sympy, on generated polynomials."""

import operator
from fractions import Fraction
from itertools import pairwise

import sympy
import z3
from flint import fmpq_poly, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from checker.kernel.exact.roots import descartes_sign, positive_roots
from tests.checker.claims import searched, statement

X = sympy.Symbol("x")
OPS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}

# Products of small factors are rich in ties and in double and irrational roots.
factors = st.tuples(st.lists(st.integers(-4, 4), min_size=2, max_size=3), st.integers(1, 2))
polynomials = st.lists(factors, min_size=1, max_size=3)
comparisons = st.tuples(polynomials, st.sampled_from(sorted(OPS)))
ends = st.none() | st.tuples(st.fractions(-2, 2, max_denominator=3), st.sampled_from(["<", "<="]))


def text(factors):
    return "*".join(
        "(" + " + ".join(f"({c})*x^{d}" for d, c in enumerate(cs)) + f")^{power}"
        for cs, power in factors
    )


def value(factors, x):
    total = x - x + 1
    for coefficients, power in factors:
        factor = x - x
        for c in reversed(coefficients):
            factor = factor * x + c
        for _ in range(power):
            total = total * factor
    return total


@given(comparisons, comparisons, st.sampled_from(["and", "or", "implies", "iff"]), ends, ends)
def test_boolean_combinations_agree_with_z3(first, second, joint, low, high):
    x = z3.Real("x")
    a, b = (OPS[op](value(poly, x), 0) for poly, op in (first, second))
    body = {"and": z3.And, "or": z3.Or, "implies": z3.Implies, "iff": operator.eq}[joint](a, b)
    solver, conditions = z3.SolverFor("QF_NRA"), []
    if low:
        solver.add(OPS[low[1]](z3.RealVal(str(low[0])), x))
        conditions.append(f"{low[0]} {low[1]} x")
    if high:
        solver.add(OPS[high[1]](x, z3.RealVal(str(high[0]))))
        conditions.append(f"x {high[1]} {high[0]}")
    if solver.check() == z3.unsat:
        wanted = "vacuous"
    else:
        wanted = {"sat": "refuted", "unsat": "proved"}[str(solver.check(z3.Not(body)))]
    claim = f"{text(first[0])} {first[1]} 0 {joint} {text(second[0])} {second[1]} 0"
    assert searched(statement(claim, "", "x", ";".join(conditions))).verdict == wanted


@given(polynomials, polynomials)
def test_a_quotient_is_undefined_exactly_when_sympy_finds_a_pole(top, bottom):
    poly = sympy.Poly(value(bottom, X), X)
    has_pole = poly.is_zero or poly.count_roots(0, 1) > 0
    result = searched(statement(f"(({text(top)})/({text(bottom)}))^2 >= 0", "", "x", "0 <= x <= 1"))
    assert result.verdict == ("error" if has_pole else "proved")


@given(
    polynomials
    | st.lists(st.integers(-(10**9), 10**9), min_size=2, max_size=12).map(lambda c: [(c, 1)])
)
def test_positive_roots_agree_with_sympy(factors):
    poly = sympy.Poly(value(factors, X), X)
    if poly.is_zero:
        return
    found = positive_roots(fmpz_poly([int(c) for c in reversed(poly.all_coeffs())]))
    assert len(found) == poly.count_roots(0, None) - (poly.eval(0) == 0)
    for root in found:
        low, high = (sympy.Rational(Fraction(str(end))) for end in (root.low, root.high))
        assert poly.count_roots(low, high) >= 1
    assert all(a < b for a, b in pairwise(found))


def test_roots_far_apart_and_close_together():
    poly = fmpz_poly([-(10**40), 1]) * fmpz_poly([-1, 10**40]) * fmpz_poly([-2, 0, 1])
    poly *= fmpz_poly([-(2 * 10**44 + 1), 0, 10**44])
    assert [root.is_rational for root in positive_roots(poly)] == [True, False, False, True]


@given(st.lists(st.sampled_from([0, 0, 1, -1, 5, 2**62, -(2**62), 2**70, -(2**70)]), max_size=4))
def test_descartes_sign_is_that_of_every_coefficient(coefficients):
    signs = {1 if c > 0 else -1 for c in coefficients if c}
    expected = None if len(signs) > 1 else sum(signs)
    assert descartes_sign(fmpz_poly(coefficients)) == expected
    assert descartes_sign(fmpq_poly(coefficients) / 6) == expected
