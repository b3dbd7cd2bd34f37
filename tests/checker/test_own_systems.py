"""A paper's own systems and the field's notions, against a listing of all states or all orders."""

import json
import re
from fractions import Fraction
from itertools import permutations, product
from math import factorial, prod
from random import Random

import pytest
from flint import fmpq

from checker.check import check
from checker.deadline import Deadline
from checker.kernel.errors import OverBudget, TooLarge, Undefined
from checker.kernel.exact.cells import whole_cell
from checker.kernel.exact.chart import chart_of
from checker.kernel.points.compiler import Compiler
from checker.kernel.systems.stated import system_of
from checker.provers.task import Declined, Task
from checker.proving import prove
from checker.replay import replay
from checker.witness.reference import Reference
from tests.checker.claims import line, statement
from tests.checker.test_systems import works as built_in_works
from theorems.records import SystemDefinition

P = Fraction(2, 7)
BRIDGE = [[1, 4], [2, 5], [1, 3, 5], [2, 3, 4]]


def own(kind, text, parameters="", **define):
    text = text if isinstance(text, str) else json.dumps(text)
    definitions = tuple(tuple(entry.split(":=")) for entry in define.values())
    return SystemDefinition(kind, text, tuple(parameters.split()), definitions)


def both(system, call, n, k=2):
    """The value by the kernel and by the second evaluator; None where it is undefined."""
    claim = line(f"{call} = 0", "", integers="k m n", system=system)
    chart = chart_of(fmpq(2, 7), fmpq(2, 7))
    compiler = Compiler(claim, [k, 3, n], whole_cell(chart))
    engines = (
        lambda x: compiler.cell.constant(compiler.compile(x)(())),
        lambda x: Reference(claim, {"k": k, "m": 3, "n": n, "p": P}).value(x, {}),
    )
    found = []
    for engine in engines:
        try:
            found.append(Fraction(str(engine(claim.body.left))))
        except Undefined:
            found.append(None)
    return found


def states(n):
    return list(product((0, 1), repeat=n))


def chance(event, n, **known):
    known = {int(name[1:]): up for name, up in known.items()}
    return sum(
        prod(P if up else 1 - P for i, up in enumerate(x, 1) if i not in known)
        for x in states(n)
        if all(x[i - 1] == up for i, up in known.items()) and event(x)
    )


def by_listing(works, n):
    yield "R(n)", chance(works, n)
    for i in range(1, n + 1):
        yield f"I({i})", chance(works, n, **{f"x{i}": 1}) - chance(works, n, **{f"x{i}": 0})
    if n >= 3:
        yield "R_given(n, 3, 0, 1, 1)", chance(works, n, x1=1, x3=0)
        pairs = product((0, 1), repeat=2)
        yield "JSI(1, 3)", sum((-1) ** (a + b) * chance(works, n, x1=a, x3=b) for a, b in pairs)
        failing = [x for x in states(n) if not works(x) and x.count(0) == 2]
        yield "cutsets(2, n) + 100cutsets(2, n, 2)", sum(101 - 100 * x[1] for x in failing)
    distinct = (
        prod(Fraction(1 + (j - 1) * (1 - up), j + 1) for j, up in enumerate(x, 1))
        for x in states(n)
        if works(x)
    )
    yield "reliability(1/(j + 1) for j in 1..n)", sum(distinct)


def by_orders(works, n):
    def after(failed):
        return works(tuple(int(i not in failed) for i in range(1, n + 1)))

    monotone = all(works(x) <= works((*x[:i], 1, *x[i + 1 :])) for x in states(n) for i in range(n))
    orders = list(permutations(range(1, n + 1)))
    ends = [
        (j, x[j - 1]) for x in orders for j in range(1, n + 1) if after(x[: j - 1]) > after(x[:j])
    ]
    cuts = [{i for i, up in enumerate(x, 1) if not up} for x in states(n) if not works(x)]
    minimal = [cut for cut in cuts if not any(other < cut for other in cuts)]
    found = {"mttf(n)": None}
    if cuts:
        lives = (sum(Fraction(1, n - d) for d in range(j)) for j, _ in ends)
        found["mttf(n)"] = Fraction(sum(lives), factorial(n))
    for i in range(1, n + 1):
        found[f"signature({i})"] = Fraction(sum(j == i for j, _ in ends), factorial(n))
        found[f"barlow_proschan({i})"] = Fraction(sum(x == i for _, x in ends), factorial(n))
        holding = [cut for cut in minimal if i in cut]
        top = chance(lambda x, sets=holding: any(not any(x[j - 1] for j in c) for c in sets), n)
        found[f"fussell_vesely({i})"] = top / (1 - chance(works, n)) if cuts else None
    return [(call, value if monotone else None) for call, value in found.items()]


def text_of(x):
    return "".join(map(str, x))


RUN = "run(j) := if j = 0 then 0 else if x[j] = 1 then 0 else run(j - 1) + 1"
SYSTEMS = [
    (own("paths", BRIDGE), lambda x: any(all(x[i - 1] for i in s) for s in BRIDGE), [5]),
    (own("cuts", BRIDGE), lambda x: all(any(x[i - 1] for i in s) for s in BRIDGE), [5]),
    (own("paths", [[3], [1, 3]]), lambda x: x[2] == 1, [3]),
    (
        own("works", "sum(j*x[j] for j in 1..n) >= 2k", "k"),
        lambda x: sum(j * up for j, up in enumerate(x, 1)) >= 4,
        [0, 2, 5],
    ),
    (own("works", "count(x[j] = 1 for j in 1..n) mod 2 = 0"), lambda x: sum(x) % 2 == 0, [0, 4]),
    (
        own("works", "max(run(j) for j in 0..n) < k", "k", run=RUN),
        lambda x: "00" not in text_of(x),
        [1, 5],
    ),
    (own("works", "x[1] = 0 or x[1 + x[2]]/x[1] > 1/2"), lambda x: not x[0] or x[x[1]] == 1, [3]),
    (
        own("failing_pattern", "(0{k}.*){m - 1}", "k m"),
        lambda x: text_of(x).count("00") < 2,
        [0, 4, 5],
    ),
    (own("working_pattern", "^1|1{n - 1}$"), lambda x: x[0] == 1 or all(x[1:]), [1, 4]),
    *(
        (name, lambda x, name=name: built_in_works(x, name, 2, 3), [0, 1, 5])
        for name in ("line-F", "cycle-G", "window-F", "k-out-of-n-G", "k-out-of-n-F")
    ),
]


@pytest.mark.parametrize(("system", "works", "sizes"), SYSTEMS, ids=range(len(SYSTEMS)))
def test_every_notion_matches_a_listing(system, works, sizes):
    for n in sizes:
        for call, value in (*by_listing(works, n), *by_orders(works, n)):
            assert both(system, call, n) == [value, value], (call, n)


def tables_of(system, n):
    """In which states it works, by each evaluator; None where it has no value."""
    claim = statement("cutsets(0, n) = 0", "k n", system=system)
    kernel = system_of(claim, [2] * len(claim.parameters))
    found = []
    for each in (kernel, Reference(claim, {"k": 2}).system):
        try:
            found.append([each.reliability([(up, 1 - up) for up in x]) == 1 for x in states(n)])
        except Undefined:
            found.append(None)
    return found


def some_pattern(rng, depth):
    if not depth or rng.random() < 0.3:
        return rng.choice("0011.^$")
    parts = [some_pattern(rng, depth - 1) for _ in range(rng.randint(1, 3))]
    repeat = rng.choice(["", "", "*", "+", "?", "{k}", "{k,}", "{1,k}", "{,1}", "{0}"])
    return f"({rng.choice(['', '', '|']).join(parts)}){repeat}"


def test_patterns_mean_what_they_do_to_python():
    rng = Random(14)
    for _ in range(80):
        pattern = "".join(some_pattern(rng, 2) for _ in range(rng.randint(1, 3)))
        search = re.compile(pattern.replace("k", "2")).search
        for n in (1, 4) if "$" in pattern else (0, 1, 4):  # here `^` never comes after `$`
            found = [bool(search(text_of(x))) for x in states(n)]
            assert tables_of(own("working_pattern", pattern, "k"), n) == [found] * 2, pattern


def some_number(rng, depth, local):
    if not depth or rng.random() < 0.2:
        return rng.choice([*(f"x[{i}]" for i in (1, 2, 3, *local)), "1", "k", *local])
    a, b = (some_number(rng, depth - 1, local) for _ in range(2))
    index = f"j{depth}"
    body, test = some_number(rng, depth - 1, (*local, index)), some_test(rng, depth - 1, local)
    span = rng.choice(["1..n", "1..n", f"2..{a}", f"[1, {a}]", f"1..3 if x[{index}] = 1"])
    fold = f"{rng.choice(['sum', 'sum', 'prod', 'min'])}({body} for {index} in {span})"
    plain = f"({a} {rng.choice(['+', '+', '-', '*', '/', 'mod'])} {b})"
    return rng.choice([plain, plain, fold, f"(if {test} then {a} else {b})", f"max({a}, -{b})"])


def some_test(rng, depth, local):
    if not depth or rng.random() < 0.5:
        a, b = (some_number(rng, depth, local) for _ in range(2))
        return f"{a} {rng.choice(['<', '<=', '=', '!=', '>='])} {b}"
    a, b = (some_test(rng, depth - 1, local) for _ in range(2))
    inner = some_test(rng, depth - 1, (*local, f"i{depth}"))
    fold = f"{rng.choice(['all', 'any'])}({inner} for i{depth} in 1..n)"
    return rng.choice(
        [f"({a} {rng.choice(['and', 'or', 'implies', 'iff'])} {b})", fold, f"(not {a})"]
    )


def test_formulas_mean_what_they_do_state_by_state():
    rng, kinds = Random(14), set()
    for _ in range(150):
        text = some_test(rng, 2, ())
        claim = statement(text, "k n", "x[1..n]")
        points = (
            {"k": 2, "n": 3} | {f"x[{i}]": up for i, up in enumerate(x, 1)} for x in states(3)
        )
        try:
            found = [bool(Reference(claim, point).value(claim.body, {})) for point in points]
        except Undefined:
            found = None
        kinds.add(found and len({*found}))
        assert tables_of(own("works", text, "k"), 3) == [found] * 2, text
    assert kinds == {None, 1, 2}


LATTICE = own(
    "works",
    "all(at(r, c) + at(r, c+1) + at(r+1, c) + at(r+1, c+1) > 0 for r in 1..5 for c in 1..5)",
    at="at(r, c) := x[6(r - 1) + c]",
)
RUNS = own("failing_pattern", "(0{k}.*){m}", "k m")
OPEN = "0 < p < 1"


@pytest.mark.parametrize(
    ("text", "given", "system", "verdict"),
    [
        ("all(I(1) <= I(i) for i in 1..n)", f"n = 36; {OPEN}", LATTICE, "proved"),
        ("I(1) < I(6)", f"n = 36; {OPEN}", LATTICE, "refuted"),
        ("R(n + 1) < R(n)", f"k = 2; m = 3; n >= 5; {OPEN}", RUNS, "proved"),
        ("R(n + 1) < R(n)", f"k = 2; m = 3; n >= 4; {OPEN}", RUNS, "refuted"),
        ("R(n) > 1/1000", "k = 2; m = 3; n >= 0; p = 9/10", RUNS, "refuted"),
        ("R(n) = 1 - p^n", f"n >= 0; {OPEN}", own("failing_pattern", "^1*$"), "proved"),
        ("I(1) = I(n)", f"k = 3; n >= 1; {OPEN}", "k-out-of-n-G", "proved"),
        ("has_invariant_optimum(n)", "n = 5", own("paths", [[1], [2, 3, 4, 5]]), "proved"),
        ("optimal(j/6 for j in 1..n)", "n = 5", own("paths", BRIDGE), "refuted"),
        ("R(n) >= 0", f"n >= 4; {OPEN}", own("paths", BRIDGE), "error"),
        ("I(6) >= 0", f"n = 5; {OPEN}", own("paths", BRIDGE), "error"),
        ("R(n) >= 0", f"n = 2; {OPEN}", own("works", "x[1] + x[3] > 0"), "error"),
        ("R(n) >= 0", f"k = -1; m = 1; n = 2; {OPEN}", RUNS, "error"),
        ("R(n) > 0", f"n = 201; {OPEN}", own("works", "x[1] = 1"), "undecided"),
    ],
)
def test_verdicts(text, given, system, verdict):
    integers = " ".join([*(x for x in "km" if f"{x} =" in given), "n"])
    claim = statement(text, integers, "p" * ("p " in given), given, system=system)
    result = check(claim)
    assert result.verdict == verdict
    replay(claim, result)


def test_a_system_past_its_size_says_so():
    def build(system, n):
        system_of(statement("cutsets(0, n) = 0", "n", system=system), []).reliability([(1, 1)] * n)

    with pytest.raises(OverBudget, match="the pattern needs more than 5,000 states"):
        build(own("failing_pattern", "0.{20}1"), 3)
    with pytest.raises(TooLarge, match="at most 200 components, not 201"):
        build(own("works", "x[1] = 1"), 201)
    with pytest.raises(OverBudget, match="decision diagram takes more than 500,000 steps"):
        build(own("works", "sum(2^j*x[j] for j in 1..n) != sum(2^j*x[n+1-j] for j in 1..n)"), 60)


@pytest.mark.parametrize("reals", ["p", "p y"])
def test_a_joint_importance_with_itself_needs_a_system_of_that_size(reals):
    claim = statement("JSI(1, 1) = 0", "n", reals, "n >= 5", system=own("paths", BRIDGE))
    result = check(claim)
    assert (result.verdict, result.witness["n"]) == ("error", "6")
    assert isinstance(prove("recurrence", Task(claim, (), Deadline())), Declined)


def test_a_mean_life_is_not_sought_at_far_sizes():
    claim = statement("mttf(n) = harmonic(n)", "k n", "", "k = 1; n >= 1", system="k-out-of-n-G")
    result = check(claim, timeout=60)
    assert (result.verdict, result.scope) == ("verified", "n <= 200")


def test_fussell_vesely_has_the_window_of_a_diagram():
    result = check(line("fussell_vesely(1) > 0", "k = 2; n >= 2; 0 < p < 1"), methods=())
    assert (result.verdict, result.scope) == ("verified", "n <= 20, all p")
