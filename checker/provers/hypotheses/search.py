"""Choosing the cases, the members of each `all`, and the direction of an induction."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, product
from typing import Any

from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.line import Line
from checker.kernel.errors import Rejected
from checker.kernel.rules.fixed_lines import fixed_line, shortened
from checker.kernel.rules.goals import State, Step
from checker.kernel.rules.hypotheses import assumed_all, member
from checker.kernel.rules.lines import growths, line_sizes, slope
from checker.kernel.terms.atoms import variable
from checker.kernel.terms.formulas import (
    COMPARISONS,
    ZERO,
    Formula,
    Sign,
    atoms_in,
    conjuncts,
    literals,
)
from checker.kernel.terms.polynomials import Atom, Monomial, Poly
from checker.provers import splitting
from checker.provers.domain import Domain
from checker.provers.hypotheses.weights import dependencies
from checker.provers.lines.rays import by_rays
from checker.provers.method import Attempt, RuleMethod
from checker.provers.prover import Prover
from checker.provers.steps import Tactic, applied, steps_in, written
from checker.provers.task import Declined
from theorems.statement import Statement

_MAX_K = 8
_MAX_MEMBERS = 2
_MAX_MOVING = 4
_MAX_OFFSET = 40

Members = dict[Sign, dict[str, Any]]
"""The comparisons that the `all`s give, each with the arguments of its `instance`."""


class _Search:
    def __init__(self, prover: Prover, may_descend: bool = True) -> None:
        self._prover, self._may_descend = prover, may_descend
        self.by, self._context = prover.by, prover.context

    def refute(self, given: State) -> Step | None:
        return self._prover.simplified(given, self._by_cases)

    def _by_cases(self, state: State) -> Step | None:
        """Cassini's identity goes first, since it brings floors, and each is named only once."""
        self._prover.session.spend(10)
        if tactic := self._by_cassini(state) or self._by_values_of_k(state):
            return tactic(state)
        choice = splitting.by_options_or_floor(state) or splitting.by_condition_or_side(state)
        return self.by(state, choice[0], self.refute, **choice[1]) if choice else self._close(state)

    def _close(self, state: State) -> Step | None:
        """For a goal that has only comparisons left."""
        try:
            line, k = fixed_line(self._context, state)
        except Rejected:
            return self._by_rays(state)
        if k > _MAX_K:
            return None
        step = self._by_weights(line, state, {})
        if not step and (members := self._members(k, state)):
            step = self._by_weights(line, state, members)
        return step or self._by_rays(state) or self._by_descent(k, state)

    def _by_values_of_k(self, state: State) -> Tactic | None:
        low, high = splitting.bounds_on("k", state)
        if low is None or high is None or not low < high <= _MAX_K:
            return None
        term = written(state.variables["k"] - low)
        return partial(self.by, rule="split", then=self.refute, term=term, relation="<=")

    def _by_cassini(self, state: State) -> Tactic | None:
        for literal in literals(state.rest):
            if sizes := _balanced_sizes(literal.poly):
                after = applied(self._context, state, "cassini", sizes=sizes)
                if after and after[0].rest != state.rest:
                    return partial(self.by, rule="cassini", then=self.refute, sizes=sizes)
        return None

    def _by_weights(self, line: Line, state: State, members: Members) -> Step | None:
        """With as few members of the `all`s as will do."""
        own = [x for x in conjuncts(state.rest) if isinstance(x, Sign) and not assumed_all(x)]
        terms = [x.poly for x in (*own, *members)]
        if any(abs(size.constant) > _MAX_OFFSET for term in terms for size in line_sizes(term)):
            return None
        short = dict(zip(terms, shortened(self._context, state.case, line, terms), strict=True))
        for chosen in (
            x for count in range(_MAX_MEMBERS + 1) for x in combinations(members, count)
        ):
            self._prover.session.spend(5)
            parts, richer = [*own, *chosen], state.plus(*chosen)
            places = [*map(conjuncts(richer.formula).index, parts)]
            for found, sign in product(dependencies([short[x.poly] for x in parts]), (1, -1)):
                weights = [[places[at], written(x * sign)] for at, x in sorted(found.items())]
                if self.by(richer, "weigh", weights=weights):
                    return self._with([members[x] for x in chosen], weights, state)
        return None

    def _with(self, members: Sequence[dict[str, Any]], weights: Any, state: State) -> Step | None:
        if not members:
            return self.by(state, "weigh", weights=weights)
        then = partial(self._prover.simplified, then=partial(self._with, members[1:], weights))
        return self.by(state, "instance", then, **members[0])

    def _members(self, k: int, state: State) -> Members:
        found: Members = {}
        simplifier = self._context.simplifier(state.case)
        for part, condition in enumerate(conjuncts(state.rest)):
            if (whole := assumed_all(condition)) is None:
                continue
            for index in _indices(whole, k, state.rest):
                choice = {"part": part, "at": written(index)}
                if applied(self._context, state, "instance", **choice):
                    facts = conjuncts(simplifier.formula(member(whole, index)))
                    found |= {x: choice for x in facts if isinstance(x, Sign)}
        return found

    def _by_descent(self, k: int, state: State) -> Step | None:
        """With no hypothesis to carry along, rays have tried that."""
        if not self._may_descend or len(conjuncts(state.rest)) < 2:
            return None
        then = _Search(self._prover, may_descend=False).refute
        for moving in _directions(state.rest):
            if (measure := _measure(state, moving)) is not None:
                choice = {"measure": written(measure), "moving": moving}
                if step := self.by(state, "least", then, steps=k, **choice):
                    return step
        return None

    def _by_rays(self, state: State) -> Step | None:
        """One comparison may be false by itself."""
        for part, condition in enumerate(conjuncts(state.rest)):
            if isinstance(condition, Sign) and condition.signs != ZERO:
                relation = COMPARISONS[condition.signs]
                for line in [Line.of(x) for x in condition.poly.atoms if x.kind == "R"][:1]:
                    rays = partial(by_rays, self._prover, line)
                    if step := self.by(state, "focus", rays, part=part, relation=relation):
                        return step
        return None


def _indices(whole: Atom, k: int, rest: Formula) -> list[Poly]:
    """The last k + 1 of a range, which a recurrence reaches, and those that give a goal's size."""
    found = [whole.args[2] - back for back in range(k + 1)]
    j = variable("j#")
    own, wanted = (_sizes_in(x) for x in (member(whole, j), rest))
    for size, other in product(own, wanted):
        if abs(rate := slope(size, j.atoms)) == 1:
            found.append(j + (other - size) * rate)
    return [x for x in dict.fromkeys(found) if x.is_linear and x.variables.isdisjoint(j.atoms)]


def _sizes_in(formula: Formula) -> list[Poly]:
    return [atom.args[2] for atom in atoms_in(formula) if atom.kind == "R"]


def _sizes(monomial: Monomial) -> list[Poly]:
    return [atom.args[2] for atom, times in monomial if atom.kind == "R" for _ in range(times)]


def _balanced_sizes(poly: Poly) -> list[Any] | None:
    """a, b, c and d, if the term may be R(a) R(b) - R(c) R(d). A very short line has left it."""
    if len(poly.terms) != 2:
        return None
    fewer, more = sorted(map(_sizes, sorted(poly.terms)), key=len)
    if len(more) != 2 or not fewer:
        return None
    sizes = (*more, fewer[0], Poly.total(more) - fewer[0])
    return [*map(written, sizes)] if all(x.is_linear for x in sizes) else None


def _directions(rest: Formula) -> Iterator[list[str]]:
    """Integers whose falling together shortens one line in each term, and changes no `all`."""
    fixed = {x for part in conjuncts(rest) if (a := assumed_all(part)) for x in a.args[0].variables}
    terms = [m for x in literals(rest) if not assumed_all(x) for m in x.poly.terms]
    free = {str(x) for size in _sizes_in(rest) for x in size.variables} - fixed
    names = sorted(free)[:_MAX_MOVING]
    for count in range(len(names), 0, -1):
        for moving in combinations(names, count):
            if all(growths(m, moving) == [1] for m in terms):
                yield list(moving)


def _measure(state: State, moving: list[str]) -> Poly | None:
    """The simplest form that the case keeps from falling for ever."""
    variables = state.variables
    forms = [
        *(variables[x] for x in moving),
        *(x.poly * s for x in state.case.assumed for s in (1, -1)),
    ]
    fit = (x for x in forms if x.is_linear and slope(x, moving) > 0 and state.case.shows(x, ">="))
    return next(fit, None)


def _applies(statement: Statement) -> bool:
    definitions = Definitions(statement)
    if not (definitions.uses_line and definitions.is_translatable):
        return False
    # A finite domain is better gone through.
    ranges = Domain(statement).stated
    return any(None in ranges.overall(name) for name in statement.integers)


def _argue(attempt: Attempt, fails: State) -> Step | Declined:
    """A proof with none of this method's own rules is left to the others."""
    step = _Search(attempt.prover).refute(fails)
    is_own = step and any(x["rule"] in ("weigh", "cassini", "least") for x in steps_in(step))
    return step if step and is_own else Declined()


_OUTLINE = {
    "cassini": "At k = 2, Cassini's identity orders two products of R by the parity of a size.",
    "least": "Take a least counterexample, so that the claim holds on the k lines before it.",
    "instance": "A hypothesis about a range is applied at the members that are needed.",
    "weigh": "By the long recurrence, one difference is a positive combination of known ones.",
    "ray": "The long recurrence has positive weights, so the first k values decide a sign.",
}


def _outline(attempt: Attempt, argument: Step) -> list[str]:
    rules = {step["rule"] for step in steps_in(argument)}
    start = "The claim is written through the reliability R of line-F, and split into cases."
    return [start, *(text for rule, text in _OUTLINE.items() if rule in rules)]


METHOD = RuleMethod("hypotheses", "comparisons at a fixed k", _applies, _argue, _outline)
