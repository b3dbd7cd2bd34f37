"""Random terms have the values of their normal forms, as a note prints these."""

import os
import random
from fractions import Fraction

from checker.kernel.errors import Rejected, Unsupported
from checker.kernel.vectors.places import Undecided
from checker.kernel.vectors.reduction import first_goal, subgoals, values_for
from checker.notes.page import Page
from checker.notes.vector_terms import Terms
from checker.provers.vectors.planning import Table
from checker.witness.reference import Reference
from tests.checker.claims import statement

COUNT = int(os.environ.get("CLAIMDB_MUTANTS", "60"))


def position(rng, indices):
    own = rng.choice(["", "", "-"]) + rng.choice(indices or ["0"])
    return f"{own} + {rng.choice(['0', '1', '-2', 'k', 'i', '-i', 'n', '-n', 'n - i', '2n'])}"


def entry(rng, indices, low, length):
    def plain():
        return f"p[({position(rng, indices)}) mod ({length}) + {low}]"

    if indices and rng.random() < 0.3:
        left = rng.choice(["{}", "{}", "abs({} - k)", "min({}, i)", "{} mod n"]).format(indices[-1])
        test = (
            f"{left} {rng.choice(['<', '<=', '=', '!=', '>', '>='])} {position(rng, indices[:-1])}"
        )
        return f"(if {test} then {rng.choice([plain(), plain(), 0, 1])} else {plain()})"
    return plain()


def term(rng, indices, *vector):
    index = f"j{len(indices)}"
    ends = f"for {index} in {position(rng, indices)}..{position(rng, indices)}"
    match rng.choice(
        ["prod", "entry", "two", "system"] if indices else ["sum", "sum", "prod", "system"]
    ):
        case "sum":
            return f"sum({term(rng, [index], *vector)} {ends})"
        case "prod":
            return f"prod({entry(rng, [*indices, index], *vector)} {ends})"
        case "system":
            body = entry(rng, [*indices, index], *vector)
            return f"reliability({body} for {index} in {rng.choice('112i')}..n)"
        case "two":
            return f"(1 - {entry(rng, indices, *vector)})*{term(rng, indices, *vector)}"
    return entry(rng, indices, *vector)


def normal_form(claim, step, point):
    """In the case that holds the point."""
    goal = first_goal(claim, Table())
    while True:
        try:
            if not goal.unread:
                return values_for(goal, step).number(claim.body.left, {}, goal.place)
            (goal,) = subgoals(goal, {})
        except Undecided as open_:
            row = open_.row
            holds = row.constant + sum(c * point[name] for name, c in row.terms) >= 0
            (goal,) = goal.where([row if holds else row.negated_row()])


def test_a_term_has_the_value_of_its_normal_form():
    rng, compared = random.Random(COUNT), 0
    for _ in range(COUNT):
        k = rng.randint(1, 3)
        is_odd, system = rng.random() < 0.5, rng.choice(["line-F", "cycle-G", "cycle-G"])
        n = 2 * k + 1 if is_odd else rng.randint(k + 1, 2 * k + 1)
        low, high, length = rng.choice(
            [(1, "n", "n"), (1, "n", "n"), (0, "n", "n+1"), (2, "4", "3")]
        )
        point = {"k": k, "n": n, "i": rng.randint(1, n)}
        given = f"1 <= k < n {'=' if is_odd else '<='} 2k + 1; 1 <= i <= n"
        setting = "k i n", f"p[{low}..{high}]", f"{given}; all(p[j] > 0 for j in {low}..{high})"
        claim = statement(f"{term(rng, [], low, length)} = 0", *setting, system=system)
        step = {"runs": 1} if system == "cycle-G" else {"pivots": [{"i": 1}]}
        try:
            form = normal_form(claim, step, point)
        except (Rejected, Unsupported):
            continue
        terms = Terms(Page(claim, True))
        if len(text := terms.of(form)) > 10_000:  # a claim cannot be so long
            continue
        define = {x: x.replace(" = ", " := ", 1) for x in terms.definitions}
        printed = statement(f"{text} = 0", *setting, system=system, **define)
        point |= {f"p[{j}]": Fraction(rng.randint(1, 30), 17) for j in range(8)}
        values = [Reference(x, point).value(x.body.left, {}) for x in (claim, printed)]
        assert values[0] == values[1], (claim.body, point)
        compared += 1
    assert compared >= COUNT // 2
