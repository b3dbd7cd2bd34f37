"""Claims about the line systems and the k-step Fibonacci numbers, for every k at once, and about
window-F at k = 2, for every m.

I, JSI and conditional reliability are written through R, and the linear conditions are split
into cases. A case is closed by a normal form, by induction along rays, or by z3.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import product

from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.family import Family
from checker.kernel.claims.line import Line
from checker.kernel.claims.window import family_of
from checker.kernel.effort import budget
from checker.kernel.rules.goals import State, Step
from checker.kernel.terms.case import Case
from checker.kernel.terms.formulas import COMPARISONS, SIGNS, ZERO, Sign, atoms_in, conjuncts
from checker.kernel.terms.polynomials import BINDERS, Atom
from checker.provers.lines.normal_form import Identities, closed_sums, raised, written_out
from checker.provers.lines.rays import by_rays
from checker.provers.method import Attempt, RuleMethod
from checker.provers.steps import Tactic, give_up, steps_in
from checker.provers.task import Declined
from theorems import syntax as s
from theorems.statement import Statement

_MAX_RAISINGS = 12
_MAX_FIXED_K = 100
_OF_R = (
    "k",
    "R(x) = p R(x-1) + ... + p q^(k-1) R(x-k)",
    "R is a polynomial in its size, k, p and q^k",
    "R lies between 0 and 1 and falls with size",
)
_OF_G = (
    "m",
    "G(x) = G(x-1) + (q/p) G(x-m)",
    "G is a polynomial in its size, m and q/p",
    "G is at least 1",
)

Chooser = Callable[[list[Atom], Line, Case], Identities]


def _applies(statement: Statement) -> bool:
    definitions = Definitions(statement)
    return definitions.uses_line and definitions.is_translatable


def _has_windows(statement: Statement) -> bool:
    calls = (isinstance(node, s.SystemCall) for node in statement.nodes())
    return statement.system == "window-F" and any(calls)


class LineCases:
    def __init__(self, attempt: Attempt) -> None:
        self._attempt, self._prover = attempt, attempt.prover
        self.by_cases = partial(attempt.prover.by_cases, close=self._close)

    def _close(self, state: State) -> Step | None:
        if atoms := self._chosen(state, closed_sums):
            return self._prover.by(state, "rewrite", self.by_cases, atoms=atoms)
        if not _has_sums(state):
            return self._by_signs(state)
        without_sums: list[State] = []

        def finish(normal: State) -> Step | None:
            without_sums.extend([] if _has_sums(normal) else [normal])
            return self._by_signs(normal) if without_sums else None

        step = self._normalised(finish, state)
        return step if step or without_sums else self._by_signs(state)

    def _by_signs(self, state: State) -> Step | None:
        prover, has_lemmas = self._prover, bool(self._attempt.lemmas)
        parts = enumerate(conjuncts(state.rest))
        comparisons = {number: part for number, part in parts if isinstance(part, Sign)}
        if len(comparisons) > 1 or any(x.signs == SIGNS["!="] for x in comparisons.values()):
            if step := self._normalised(give_up, state):
                return step
            if atoms := self._chosen(state, written_out):
                return prover.by(state, "rewrite", self.by_cases, atoms=atoms)
        if has_lemmas and (step := self._by_solver(state)):
            return step
        if _has_sums(state):
            return None
        for part, line in product(reversed(comparisons), self._lines(state)):
            signs, rays = comparisons[part].signs, partial(by_rays, prover, line)
            # That a term is not 0 is shown by its having one sign.
            for relation in ("<=", ">=") if signs == ZERO else (COMPARISONS[signs],):
                if step := prover.by(state, "focus", rays, part=part, relation=relation):
                    return step
        return None if has_lemmas else self._by_solver(state)

    def _lines(self, state: State) -> list[Family]:
        """The lines that the state speaks of, and whose k and p it shows to be proper."""
        found = (family_of(atom) for atom in atoms_in(state.rest, bodies=True) if atom.kind == "R")
        simplify = self._prover.context.simplifier(state.case).formula
        return [line for line in dict.fromkeys(found) if simplify(line.is_proper) is True]

    def _chosen(self, state: State, choose: Chooser) -> list[list[object]]:
        found = atoms_in(state.rest)
        lines = (line for line in self._lines(state) if isinstance(line, Line))
        choices = (choose(found, line, state.case) for line in lines)
        return [[found.index(atom), *how] for chosen in choices for atom, how in chosen.items()]

    def _normalised(self, then: Tactic, state: State, done: int = 0) -> Step | None:
        if done == budget(_MAX_RAISINGS) or not (atoms := self._chosen(state, raised)):
            return then(state)
        again = partial(self._normalised, then, done=done + 1)
        simplified = partial(self._prover.simplified, then=again)
        return self._prover.by(state, "rewrite", simplified, atoms=atoms)

    def _by_solver(self, state: State) -> Step | None:
        return self._attempt.with_lemmas(state, state.rest, self._prover.refute)


def _has_sums(state: State) -> bool:
    return any(atom.kind in BINDERS for atom in atoms_in(state.rest))


def _argue(attempt: Attempt, fails: State) -> Step | Declined:
    if _is_k_small(attempt, fails) or _has_other_windows(attempt, fails):
        return Declined()
    return LineCases(attempt).by_cases(fails) or Declined("no proof was found for all k at once")


def _is_k_small(attempt: Attempt, fails: State) -> bool:
    """Then a proof for each k is simpler, and rests on the system's definition alone."""
    goal, k = attempt.claim.goal, "m" if _has_windows(attempt.statement) else "k"
    if k not in attempt.statement.parameters:
        return False
    return fails.case.plus(goal.given).shows(goal.variables[k] - _MAX_FIXED_K, "<=")


def _has_other_windows(attempt: Attempt, fails: State) -> bool:
    """The rules know window-F only at k = 2."""
    goal = attempt.claim.goal
    if not _has_windows(attempt.statement):
        return False
    return not fails.case.plus(goal.given).shows(goal.variables["k"] - 2, "=")


def _reduction(statement: Statement) -> str:
    if _has_windows(statement):
        return (
            "For every m at once, through G(x) = R(x)/p^x, which is 1 for x <= 0: a failed "
            "component cuts the line in two."
        )
    used = {node.name for node in statement.nodes() if isinstance(node, s.Application)}
    forms = {
        "I": "I(i) = (R(i-1) R(n-i) - R(n))/q",
        "JSI": "JSI is found by conditioning on its two components",
        "R_given": "a working component cuts the line in two",
        "fibonacci": "fibonacci(k, x + k + 1) = 2^x R(x) at p = 1/2",
    }
    known = [
        "R(x) is positive, and 1 for 0 <= x < k",
        *(text for name, text in forms.items() if name in used),
    ]
    if statement.system == "line-G":
        known.append("line-G works when line-F, with p and q exchanged, fails")
    return f"For every k at once, through the reliability R of line-F: {'; '.join(known)}."


def _outline(attempt: Attempt, argument: Step) -> list[str]:
    taken, statement = list(steps_in(argument)), attempt.statement
    steps = Counter(step["rule"] for step in taken)
    identities = {name for x in taken if x["rule"] == "rewrite" for _, name, *_ in x["atoms"]}
    k, recurrence, closed_form, bounds = _OF_G if _has_windows(statement) else _OF_R
    lines = [_reduction(statement)]
    moving = ([name.rstrip("#'") for name in x["moving"]] for x in taken if x["rule"] == "ray")
    rays = dict.fromkeys(" and ".join(names) + " together" * (len(names) > 1) for names in moving)
    if identities - {"closed form"}:
        lines.append("R(x) = R(x-1) - p q^k R(x-k-1) brings the terms to a normal form.")
    if rays:
        lines.append(
            f"{recurrence} has positive weights, so by induction along "
            f"{', then along '.join(rays)}, the first {k} values decide all later ones."
        )
    if steps["cones"] or "closed form" in identities:
        lines.append(f"On lines a few times {k} long, {closed_form}.")
    if count := steps["series"] + steps["rolle"]:
        cones = "one cone" if count == 1 else f"{count} cones"
        lines.append(
            f"What is left forms {cones} of integer points; on each, coefficients show the sign."
        )
    if steps["solver"]:
        lines.append(f"z3 does the rest, knowing that {bounds}.")
    if not (identities or rays or count or steps["solver"]):
        lines.append("The statement then simplifies to one that is plainly true.")
    return lines


prove = RuleMethod("all_k", "all k", _applies, _argue, _outline).prove
