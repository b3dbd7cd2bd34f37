"""Asking z3 about a query, within a budget of work."""

from fractions import Fraction
from functools import lru_cache

from flint import fmpq

from checker.kernel.effort import rlimit, spending
from checker.kernel.rules.query import NONLINEAR, REALS, Query
from checker.kernel.terms.polynomials import Atom

_RLIMIT = 150_000
_NLSAT_RLIMIT = 20_000
"""Low, because the cost of a unit of work grows with the algebraic numbers that z3 meets."""
_ALLOWANCE_FOR_A_CHECK = 50
"""Another release of z3 may need more work for the same query."""


def is_unsatisfiable(text: str) -> bool:
    """The prover's usual budget is tried first, since z3 may have just answered within that."""
    with spending(1):
        answer = solve(text)
    return (solve(text, _ALLOWANCE_FOR_A_CHECK) if answer == "unknown" else answer) == "unsat"


def solve(text: str, allowance: int = 1) -> str:
    """`sat`, `unsat` or `unknown`."""
    return _run(text, text.startswith(REALS), allowance)[0]


def rationals_of_model(query: Query) -> dict[Atom, Fraction] | None:
    """The rational values at some solution. Only nlsat finds one where there are products."""
    text = query.with_integers()
    for by_nlsat in (False, True) if text.startswith(NONLINEAR) else (False,):
        answer, model = _run(text, by_nlsat, 1)
        if answer == "sat":
            return {atom: model.get(name, Fraction()) for atom, name in query.names.items()}
        if answer == "unsat":
            break
    return None


def _run(text: str, by_nlsat: bool, allowance: int) -> tuple[str, dict[str, Fraction]]:
    return _asked(text, by_nlsat, rlimit(allowance * (_NLSAT_RLIMIT if by_nlsat else _RLIMIT)))


@lru_cache(maxsize=512)
def _asked(text: str, by_nlsat: bool, limit: int) -> tuple[str, dict[str, Fraction]]:
    # z3's ready-made strategies switch tactics by the clock, so they are not used.
    import z3

    context = z3.Context()
    if by_nlsat:
        steps = ("simplify", "propagate-values", "solve-eqs", "qfnra-nlsat")
        solver = z3.Then(*steps, ctx=context).solver()
    else:
        solver = z3.SimpleSolver(ctx=context)
        # On products of integers the newer arithmetic solver can run on past its rlimit.
        solver.set("arith.solver", 2 if text.startswith(NONLINEAR) else 6)
    solver.set("rlimit", limit)
    try:
        solver.from_string(text)
        answer = str(solver.check())
    except z3.Z3Exception:
        return "unknown", {}
    model = solver.model() if answer == "sat" else []
    values = ((name.name(), model[name]) for name in model)
    rationals = (
        (name, fmpq(x.as_string()))
        for name, x in values
        if z3.is_int_value(x) or z3.is_rational_value(x)
    )
    return answer, {name: Fraction(int(x.p), int(x.q)) for name, x in rationals}
