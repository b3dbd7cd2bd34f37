"""Choosing among the rules for nested sums, by the sums that `simplify` would leave."""

from collections.abc import Callable, Iterator
from functools import partial

from checker.kernel.claims.line import Line
from checker.kernel.errors import Rejected
from checker.kernel.linear import Linear
from checker.kernel.rules.algebra import comparison
from checker.kernel.rules.goals import State, Step
from checker.kernel.rules.nested_sums import flattened, in_range, settled
from checker.kernel.terms import atoms
from checker.kernel.terms.case import Case
from checker.kernel.terms.factors import cleared
from checker.kernel.terms.formulas import (
    NEGATIVE,
    POSITIVE,
    SIGNS,
    Formula,
    Junction,
    Sign,
    atoms_in,
    compare,
    conjuncts,
    literals,
)
from checker.kernel.terms.polynomials import Atom, Poly
from checker.provers.all_k import LineCases
from checker.provers.convolutions.splitting import SPLITTING, normal, open_sums, uses_for
from checker.provers.elimination import faces, rows_of
from checker.provers.method import Attempt, RuleMethod
from checker.provers.steps import Tactic, steps_in, written
from checker.provers.task import Declined

_MAX_GAP = 8
_ACCOUNTS = {
    "recognise": "By induction, a recursive definition of the claim is the reliability of a line.",
    "auxiliary": "A formula for R of a line cut in two, proved here too, removes convolutions.",
    "expand": "R is replaced by its closed form, which the kernel takes as known.",
    "steady": "A difference of two sides is 0 at the least value of an integer, and never changes.",
    "positive_terms": "A multiple sum has the sign of its terms.",
    "inner_sums": "Inner sums telescope, or are summed by parts.",
}


class _Tactics:
    def __init__(self, attempt: Attempt) -> None:
        self._prover, self._context = attempt.prover, attempt.prover.context
        self._by, self._all_k = attempt.prover.by, LineCases(attempt).by_cases

    def is_needed(self, state: State) -> bool:
        """Whether `all_k` would be left with a sum or a call of which it knows nothing."""
        if any(map(atoms.is_call, atoms_in(state.rest))):
            return True
        simplified = self._context.simplifier(settled(state).case).poly
        terms = (simplified(x.poly) for x in literals(state.rest) if _has_sums(x))
        sums = (x for term in terms for x in atoms_in(term) if x.kind == "partial")
        factors = ([y.kind for y in x.args[0].atoms if not _is_power(y)] for x in sums)
        return any(len(kinds) > 1 or "partial" in kinds for kinds in factors)

    def close(self, state: State) -> Step | None:
        has_calls = any(map(atoms.is_call, atoms_in(state.rest)))
        return self._recognised(state) if has_calls else self._by_comparison(state)

    def _by_comparison(self, state: State) -> Step | None:
        """Take cases until one comparison holds all the sums, and none is within an `if`."""
        for number, part in enumerate(conjuncts(state.rest)):
            if isinstance(part, Junction) and _has_sums(part):
                return self._by(state, "options", self._by_comparison, part=number)
        for number, atom in reversed(list(enumerate(atoms_in(state.rest)))):
            if atom.kind == "if" and _has_sums(Poly.of(atom)):
                return self._by(state, "choice", self._by_comparison, atom=number)
        for number, part in enumerate(conjuncts(state.formula)):
            if isinstance(part, Sign) and _has_sums(part):
                if part.signs == SIGNS["!="]:
                    return self._split(state, number) or self._expanded(state)
                return self._by_terms(state, number) or self._finished(state)
        return self._finished(state)

    def _recognised(self, state: State) -> Step | None:
        found = atoms_in(state.rest)
        number = next(at for at, x in enumerate(found) if atoms.is_call(x))
        for line in dict.fromkeys(Line.of(x) for x in atoms_in(state.rest, True) if x.kind == "R"):
            terms = {"k": written(line.k), "p": written(line.p)}
            if step := self._by(state, "recognise", self._by_comparison, atom=number, **terms):
                return step
        return None

    def _split(self, state: State, part: int) -> Step | None:
        uses = uses_for(self._context, state, comparison(state, part).poly, settled(state).case)
        if not uses:
            return None
        return self._by(state, "auxiliary", self._equation, part=part, lemma=SPLITTING, uses=uses)

    def _expanded(self, state: State) -> Step | None:
        """A lone R that is to equal a sum of factorials is compared with it term by term."""
        found = atoms_in(state.rest, bodies=True)
        lines = [x for x in found if x.kind == "R"]
        is_lone = len(lines) == 1 and lines[0] in atoms_in(state.rest)
        if not (is_lone and any(x.kind == "factorial" for x in found)):
            return self._equation(state)
        return self._by(state, "expand", self._termwise, atom=atoms_in(state.rest).index(lines[0]))

    def _termwise(self, state: State) -> Step | None:
        if step := self._prover.simplified(state):
            return step
        part = next(at for at, x in enumerate(conjuncts(state.formula)) if _has_sums(x))
        ends = {x.args[2] for x in comparison(state, part).poly.atoms if x.kind == "sum"}
        if len(ends) != 1:
            return None
        by_cases = partial(self._prover.by_cases, close=self._prover.refute)
        return self._by(state, "steady", by_cases, part=part, along=ends.pop().text, start=[])

    def _equation(self, state: State) -> Step | None:
        """If a sum would stay, step along an integer that moves its end and not its term."""
        case = settled(state).case
        for part in (at for at, x in enumerate(conjuncts(state.formula)) if _has_sums(x)):
            term = cleared(normal(self._context, comparison(state, part).poly, case), case)
            for body, family in open_sums(term).items():
                ends = {x: x.args[1] - x.args[1].constant for x in family}
                aligned = {x: atoms.rebuilt(x, body, end) for x, end in ends.items()}
                if body not in open_sums(term.mapped(aligned.get)):
                    continue
                moving = {y for x in ends.values() for y in x.variables} - body.variables
                for name in sorted(moving):
                    for start in _bounds(case, name, state.variables, 1):
                        along = {"part": part, "along": name, "start": written(start)}
                        if step := self._by(state, "steady", self._finished, **along):
                            return step
                return None
        return self._finished(state)

    def _by_terms(self, state: State, part: int) -> Step | None:
        """The term to be positive has each index as large as it can be with no R at 0."""
        try:
            term, ranges = flattened(state, part)
        except Rejected:
            return None
        sizes = [compare(x.args[-1], ">=", -1) for x in term.atoms if x.kind == "R"]
        region = settled(state).case.plus(*sizes, *(in_range(*x) for x in ranges))
        is_weak = comparison(state, part).signs in (NEGATIVE, POSITIVE)
        indices = [] if is_weak else [x[0] for x in ranges]

        def choose(at: dict[str, Poly], state: State) -> Step | None:
            if len(at) == len(indices):
                values = list(map(written, at.values()))
                return self._by(state, "positive_terms", self._all_k, part=part, at=values)
            index = indices[len(at)]
            known = state.variables | {x.text: x for x in indices[: len(at) + 1]}
            highs = (atoms.substitute(x, at) for x in _bounds(region, index.text, known, -1))
            return self._least(list(highs), lambda x: partial(choose, at | {index.text: x}), state)

        return choose({}, state)

    def _least(
        self, terms: list[Poly], then: Callable[[Poly], Tactic], state: State
    ) -> Step | None:
        """Go on with the least of some terms, case by case."""
        if len(terms) < 2:
            return then(terms[0])(state) if terms else None
        a, b, *others = terms
        if settled(state).case.shows(a - b, ">="):
            return self._least([b, *others], then, state)
        if settled(state).case.shows(a - b, "<="):
            return self._least([a, *others], then, state)
        each = partial(self._least, terms, then)
        return self._by(state, "split", each, term=written(a - b), relation="<=")

    def _finished(self, state: State) -> Step | None:
        by_cases = partial(self._prover.by_cases, close=self._aligned)
        sums = (x for x in atoms_in(state.rest) if x.kind == "sum")
        is_nested = any(_has_sums(x.args[0]) for x in sums)
        return self._by(state, "inner_sums", by_cases) if is_nested else by_cases(state)

    def _aligned(self, state: State) -> Step | None:
        """Partial sums whose ends lie a few terms apart are brought to the same end."""
        found = atoms_in(state.rest)
        families = open_sums(Poly.total(map(Poly.of, found))).values()
        later = [
            found.index(atom)
            for family in families
            for atom in family
            if any(0 < ((atom.args[1] - x.args[1]).whole_value or 0) <= _MAX_GAP for x in family)
        ]
        if later:
            then = partial(self._prover.by_cases, close=self._aligned)
            return self._by(state, "unfold", then, atoms=later)
        return None if families else self._all_k(state)


def _has_sums(term: Formula | Poly) -> bool:
    return any(x.kind == "sum" for x in atoms_in(term))


def _is_power(atom: Atom) -> bool:
    return all(x.kind in ("variable", "unit") for x in atoms_in(Poly.of(atom)))


def _bounds(case: Case, name: str, known: dict[str, Poly], side: int) -> Iterator[Poly]:
    """Linear bounds on an integer, in the known ones: lower for side 1, and upper for -1."""
    for row in faces(rows_of(case), known):
        if row.coefficient(name) == side:
            rest = row.minus(Linear(((name, side),)))
            yield Poly.total(known[x] * c for x, c in rest.terms) * -side - rest.constant * side


def _argue(attempt: Attempt, fails: State) -> Step | Declined:
    tactics = _Tactics(attempt)
    if not tactics.is_needed(fails):
        return Declined()
    return tactics.close(fails) or Declined()


def _outline(attempt: Attempt, argument: Step) -> list[str]:
    used = {step["rule"] for step in steps_in(argument)}
    return [
        "For every k at once, through the reliability R of line-F.",
        *(text for name, text in _ACCOUNTS.items() if name in used),
        "The recurrences and the closed form of R settle what is left.",
    ]


METHOD = RuleMethod("convolutions", "all k", lambda _: True, _argue, _outline)
