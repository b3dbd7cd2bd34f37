"""Each rule applies where its side conditions hold, and is rejected where one does not."""

import pytest

from checker.deadline import Deadline
from checker.kernel.claims.claim import Claim, as_lemma
from checker.kernel.claims.contracts import breaches
from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.theory import Theory
from checker.kernel.errors import Rejected
from checker.kernel.rules.goals import RULES, Context, subgoals
from checker.kernel.rules.solver import query_of
from checker.kernel.terms.conflicts import Conflicts
from checker.kernel.terms.formulas import atoms_in
from checker.provers.elimination import Elimination
from checker.provers.prover import Prover
from checker.provers.session import Session
from checker.provers.z3_calls import is_unsatisfiable
from tests.checker.claims import statement
from tests.checker.provers.tables import every_k, from_n


def term(constant=0, **coefficients):
    return [[constant], *([c, name] for name, c in coefficients.items())]


def failure_of(claim):
    """A context, and the simplified goal that the claim fails nowhere."""
    definitions = Definitions(claim)
    context = Context(Theory(definitions), Elimination(), is_unsatisfiable)
    fails = Claim(definitions, context.theory.requirement).failures()["statement holds"]
    (state,) = subgoals(context, context.state(fails), {"rule": "simplify"})
    return context, state


def place(state, kind):
    return next(at for at, atom in enumerate(atoms_in(state.rest)) if atom.kind == kind)


def apply(claim, rule, **arguments):
    """An argument may be a function of the goal."""
    context, state = failure_of(claim)
    values = {name: x(state) if callable(x) else x for name, x in arguments.items()}
    return list(subgoals(context, state, {"rule": rule, **values}))


def on_cone(claim, rule, rows=(), **arguments):
    context, state = failure_of(claim)
    step = {"rule": "cones", "line": [term(k=1), term(p=1)], "rows": [term(-2, k=1), *rows]}
    (cone,) = subgoals(context, state, step)
    return list(subgoals(context, cone, {"rule": rule, **arguments}))


def advance(row, coordinate):
    claim = every_k("R(n) < 1", "k >= 4; n >= 0")
    return on_cone(claim, "advance", [row, N], row=1, coordinate=coordinate)


def with_axes(*axes):
    rows = [term(-2, k=1), term(-1, n=1, k=-3), term(n=2, k=-1)]
    step = {"line": [K, term(p=1)], "rows": rows, "axes": axes}
    return apply(every_k("R(n) < 1", "k >= 2; n > 3k"), "cones", **step)


def about_k(text, reals="0 < p < 1"):
    return every_k(text, "k >= 2; n = 0", reals)


def rewritten(given, *identity, reals="0 < p < 1"):
    claim = every_k("R(n) < 1/2", given, reals)
    return apply(claim, "rewrite", atoms=lambda state: [[place(state, "R"), *identity]])


def ray(text="R(n+1) < R(n)", given="k >= 2; n >= k", **changes):
    step = {"moving": ["n"], "starts": [term(n=1, k=-1)], "fixed": [term(-2, k=1)]}
    return apply(every_k(text, given), "ray", **step | changes)


def induction(claim=None, **changes):
    step = {"variable": "n", "start": term(), "bases": 1, "earlier": [{"n": term(-1, n=1)}]}
    return apply(claim or from_n("2^n > n*x", 0, "x", "x < 1"), "induction", **step | changes)


def lemma(**at):
    context, state = failure_of(from_n("2^n > n*x", 0, "x", "x < 1"))
    context.lemmas.append(as_lemma(from_n("n^2 >= n"), context.theory.definitions)[0])
    return subgoals(context, state, {"rule": "lemma", "number": 0, "at": at})


def solver(claim, query=None):
    context, state = failure_of(claim)
    step = {"rule": "solver", "query": query or query_of(context, state).with_integers()}
    return subgoals(context, state, step)


def evident(given):
    context, state = failure_of(statement("floor(x) > 0", "n", "x", given))
    return subgoals(context, state.plus(state.case.formula, FAILS_AT_ZERO), {"rule": "evident"})


FAILS_AT_ZERO = failure_of(statement("n > 0", "n"))[1].formula
MIXED = statement("floor(x/2) + abs(n) > m*n", "n m", "x", "n >= -3; m >= 1")
EITHER = statement("abs(n) > 1 and floor(x) > 1", "n", "x")
VARYING = from_n("sum(fibonacci(j^2 + 1, j^2 + j + 2) for j in 1..n) < fibonacci(n, 3n)", 1)
K, N = term(k=1), term(n=1)

# For each rule, a step that stands, and then steps that break a condition, with the complaint.
CASES = {
    "evident": (lambda: evident("n >= 1"), {"plainly false": lambda: evident("n >= 0")}),
    "focus": (
        lambda: apply(MIXED, "focus", part=0, relation=">="),
        {"no weaker": lambda: apply(MIXED, "focus", part=0, relation=">")},
    ),
    "options": (
        lambda: apply(EITHER, "options", part=0),
        {"no 'or'": lambda: apply(MIXED, "options", part=0)},
    ),
    "choice": (
        lambda: apply(MIXED, "choice", atom=lambda state: place(state, "if")),
        {"kind": lambda: apply(MIXED, "choice", atom=lambda state: place(state, "floor"))},
    ),
    "floor": (
        lambda: apply(MIXED, "floor", atom=lambda state: place(state, "floor")),
        {"kind": lambda: apply(MIXED, "floor", atom=lambda state: place(state, "if"))},
    ),
    "residues": (
        lambda: apply(MIXED, "residues", variable="n", modulus=2),
        {"not positive": lambda: apply(MIXED, "residues", variable="n", modulus=0)},
    ),
    "multiply": (
        lambda: apply(MIXED, "multiply", factors=[term(3, n=1), term(m=1)]),
        {"negative": lambda: apply(MIXED, "multiply", factors=[term(2, n=1), term(m=1)])},
    ),
    "product": (
        lambda: apply(MIXED, "product", factors=["m", "n"]),
        {"not an integer": lambda: apply(MIXED, "product", factors=["m", "x"])},
    ),
    "induction": (
        induction,
        {
            "needs an integer": lambda: induction(variable="x"),
            "may be none": lambda: induction(earlier=[{"n": term("-1/2", n=1)}]),
            "given a value": lambda: induction(start=term(x=1)),
            "start is not fixed": lambda: induction(start=term(-1, n=1)),
            "not fixed": lambda: induction(bases=-1),
        },
    ),
    "unfold": (
        lambda: apply(
            from_n("factorial(n) > n"), "unfold", atoms=lambda x: [place(x, "factorial")]
        ),
        {"cannot be": lambda: apply(MIXED, "unfold", atoms=lambda x: [place(x, "floor")])},
    ),
    "lemma": (
        lambda: lemma(n=term(1, n=2)),
        {"each variable": lemma, "may be none": lambda: lemma(n=term(x=1))},
    ),
    "solver": (
        lambda: solver(from_n("floor(n/2) + floor(n/3) <= n")),
        {
            "does not state": lambda: solver(MIXED, "(assert false)"),
            "does not find": lambda: solver(from_n("floor(n/2) + floor(n/3) < n")),
        },
    ),
    "rewrite": (
        lambda: rewritten("k >= 1; n >= -k", "short recurrence"),
        {
            "may not hold": lambda: rewritten("k >= 1; n >= -k - 1", "short recurrence"),
            "closed form' may": lambda: rewritten("k >= 1; n <= 2k + 1", "closed form", 2),
            "one term": lambda: rewritten("k >= 1; n <= 2k", "closed form", 0),
            "too long": lambda: rewritten("k >= 1; n <= 2k", "closed form", 10**9),
            "not about": lambda: rewritten("k >= 1; n >= 0", "last term"),
            "no identity": lambda: rewritten("k >= 1; n >= 0", "anything"),
            "k or p": lambda: rewritten("k >= 0; n >= 0", "short recurrence"),
            "out of range": lambda: rewritten("k >= 1", "closed form", 1, reals="0 < p <= 1"),
            "varies in a sum": lambda: apply(
                VARYING, "rewrite", atoms=lambda x: [[place(x, "partial"), "longer sum"]]
            ),
        },
    ),
    "ray": (
        ray,
        {
            "does not show n": lambda: ray(starts=[term(-1, n=1, k=-1)]),
            "does not show k": lambda: ray(fixed=[term(-3, k=1)]),
            "only integers": lambda: ray(moving=["n", "p"]),
            "more than the lines": lambda: ray("n*R(n+1) < R(n)"),
            "than the lines": lambda: ray(moving=["k"]),
            "do not grow": lambda: ray(starts=[]),
            "grow by 1": lambda: ray(starts=[term(n=2)]),
            "fixed row": lambda: ray(fixed=[N]),
            "one growing": lambda: ray("R(n)^2 < R(n+1)"),
            "than one": lambda: ray("R(2n) < R(n)"),
            "may not hold": lambda: ray("R(n - 2k - 1) < R(n)"),
            "not linear": lambda: ray("R(k*n) < R(n)"),
            "one inequality": lambda: ray("R(n+1) != R(n)"),
        },
    ),
    "cones": (
        lambda: on_cone(about_k("R(k) < 1"), "peel", coordinate=0),
        {
            "does not show": lambda: on_cone(about_k("R(k) < 1"), "rolle", [term(-3, k=1)]),
            "no polynomial": lambda: on_cone(about_k("R(k) < factorial(k)"), "rolle"),
            "power of q": lambda: on_cone(about_k("R(k) > p^k"), "rolle"),
            "one axis": lambda: with_axes(0),
            "no coordinates": lambda: with_axes(0, 0),
            "integer points": lambda: with_axes(0, 2),
            "two formulas": lambda: on_cone(about_k("R(k + 3) < 1"), "rolle"),
        },
    ),
    "peel": (
        lambda: on_cone(about_k("R(k) < 1"), "peel", coordinate=0),
        {"no such": lambda: on_cone(about_k("R(k) < 1"), "peel", coordinate=-1)},
    ),
    "advance": (
        lambda: advance(term(-7, k=2), 0),
        {
            "not grow": lambda: advance(term(-7, k=2, n=1), 0),
            "grow so": lambda: advance(term(-7, k=2), 1),
        },
    ),
    "order": (
        lambda: on_cone(every_k("R(n) < 1", "k >= 2; n >= 0"), "order", [N], first=0, second=1),
        {
            "not two": lambda: on_cone(about_k("R(k) < 1"), "order", first=0, second=0),
            "coordinates": lambda: on_cone(about_k("R(k) < 1"), "order", first=0, second=-1),
        },
    ),
    "outside": (
        lambda: outside(2),
        {"may meet": lambda: outside(1)},
    ),
    "series": (
        lambda: on_cone(about_k("R(k) > p"), "series", length=1),
        {
            "negative": lambda: on_cone(about_k("R(k) > k*p"), "series", length=1),
            "may be 0": lambda: on_cone(about_k("R(k) > 3/4", "1/2 <= p < 1"), "series", length=1),
            "too long": lambda: on_cone(about_k("R(k) > p"), "series", length=10**9),
            "is too long": lambda: on_cone(
                every_k("R(k) > p", "k >= 10^12; n = 0"), "series", [term(-(10**12), k=1)], length=1
            ),
            "not inside": lambda: on_cone(about_k("R(k) > p"), "series", length=1, cuts=["2"]),
            "shown to be 0": lambda: on_cone(about_k("R(k) = p"), "series", length=1),
            "must not be": lambda: on_cone(about_k("R(k) < 1 - q^k"), "series", length=0),
        },
    ),
    "rolle": (
        lambda: on_cone(about_k("R(k) < k*p"), "rolle"),
        {
            "may be negative": lambda: on_cone(about_k("R(k) < (k - 1)*p"), "rolle"),
            "may be 0": lambda: on_cone(about_k("R(k) > 1 - q^2"), "rolle"),
            "an inequality": lambda: on_cone(about_k("R(k) = k*p"), "rolle"),
        },
    ),
}
HAVE_NO_CONDITION = {"simplify", "split"}


def outside(peels):
    """The cone k >= 2 + peels, in the region k <= 3."""
    context, state = failure_of(every_k("R(k) < 1", "2 <= k <= 3; n = 0"))
    rows = [term(-2, k=1), term(3, k=-1)]
    (cone,) = subgoals(context, state, {"rule": "cones", "line": [K, term(p=1)], "rows": rows})
    for _ in range(peels):
        cone = subgoals(context, cone, {"rule": "peel", "coordinate": 0})[1]
    return subgoals(context, cone, {"rule": "outside", "row": 1})


def test_every_rule_is_tested():
    """Those for the built-in functions have test files of their own."""
    files = ("cone_signs", "cones", "lines", "logic", "sequences", "solver")
    modules = {f"checker.kernel.rules.{name}" for name in files}
    own = {name for name, (_, rule) in RULES.items() if rule.__module__ in modules}
    assert own == CASES.keys() | HAVE_NO_CONDITION


@pytest.mark.parametrize(
    ("rule", "complaint"), [(rule, x) for rule, (_, wrong) in CASES.items() for x in wrong]
)
def test_a_wrong_side_condition_is_rejected(rule, complaint):
    right, wrong = CASES[rule]
    right()
    with pytest.raises(Rejected, match=complaint):
        wrong[complaint]()


def test_a_rule_takes_only_its_own_kind_of_goal():
    with pytest.raises(Rejected, match="another kind"):
        apply(MIXED, "peel", coordinate=0)


def test_a_cone_keeps_every_point_of_its_region():
    assert [x.variables for x in with_axes(0, 1)] == [{"k": (1, 0, 2), "n": (3, 1, 7)}]
    assert [advance(term(-c, k=2), 0)[0].k[-1] for c in (6, 7, 8)] == [3, 4, 4]


def test_a_split_leaves_both_sides():
    below, above = apply(
        statement("n != 7", "n m", given="m > 0"), "split", term=term(m=1), relation="<"
    )
    assert (str(below.rest), str(above.rest)) == ("m < 0", "m >= 0")


def test_simplify_closes_a_goal_only_with_a_conflict_that_the_certificate_brings():
    claim = statement("a <= c", "a b c", given="a <= b; b <= c")
    definitions = Definitions(claim)
    fails = Claim(definitions, None).failures()["statement holds"]
    rows = [{"a": -1, "b": 1}, {"b": -1, "c": 1}, {"a": 1, "c": -1, "": -1}]

    def left(*derivations):
        context = Context(Theory(definitions), Conflicts(derivations), is_unsatisfiable)
        return len(subgoals(context, context.state(fails), {"rule": "simplify"}))

    stronger = [*rows[:2], {"a": 1, "c": -1, "": -2}]
    assert [left(), left([[1, x] for x in rows]), left([[1, x] for x in stronger])] == [1, 0, 1]


@pytest.mark.parametrize(
    "derivation",
    [
        [[1, {"a": 1}], [1, {"a": -1}]],
        [[1, {"a": 1, "": -1}], [1, {"a": -2}]],
        [[1, {"a": 1}], [-1, {"a": 1, "": 1}]],
        [[1, [[1, {"a": 2, "": -2}]]], [1, {"a": -1, "": 1}]],
        [],
    ],
)
def test_a_sum_that_is_no_contradiction_is_rejected(derivation):
    Conflicts([[[1, [[1, {"a": 2, "": -1}]]], [1, {"a": -1}]]])  # it needs the rounding
    with pytest.raises(Rejected):
        Conflicts([derivation])


@pytest.mark.parametrize(
    ("body", "changes", "holds"),
    [
        ("if n <= 0 then 1 else a(n-1) + 1", {"promises": [[None, ">"]]}, True),
        ("if n <= 0 then 1 else a(n-1) - 1", {"promises": [[None, ">"]]}, False),
        ("if n = 0 then 1 else a(n-1)", {"least": 0}, True),
        ("if n = 0 then 1 else a(n-1)", {}, False),
        ("if n <= 0 then 1 else a(n-1)", {"measure": []}, False),
        ("if n <= 0 then 1 else a(n)", {}, False),
    ],
)
def test_a_contract_stands_only_if_the_recursion_ends_and_keeps_it(body, changes, holds):
    prover = Prover(
        Theory(Definitions(from_n("a(n) > 0", a=f"a(n) := {body}"))), Session(Deadline())
    )
    terms = {"name": "a", "reals": [], "least": None, "measure": ["n"], "promises": []}
    breach = next(breaches(prover.theory, [terms | changes]))
    assert bool(prover.refute(prover.context.state(breach))) == holds


def test_a_condition_of_the_case_may_be_the_one_that_is_plainly_false():
    def closed(given):
        context, state = failure_of(statement("n^2 != 0", "n", "", given))
        return subgoals(context, state, {"rule": "evident"})

    assert closed("n >= 1") == []
    with pytest.raises(Rejected, match="plainly false"):
        closed("n >= 0")
