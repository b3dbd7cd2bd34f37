"""Tactics that close a goal: by simplifying, by cases, and by z3."""

import operator
from functools import partial
from typing import Any

from checker.kernel.claims.theory import Theory, is_stepwise
from checker.kernel.effort import budget
from checker.kernel.rules.goals import Context, State, Step
from checker.kernel.rules.logic import is_light
from checker.kernel.rules.solver import query_of
from checker.kernel.terms import atoms
from checker.kernel.terms.formulas import Formula, atoms_in, negated, polys_in
from checker.kernel.terms.polynomials import BINDERS, Atom, Poly
from checker.provers import splitting
from checker.provers.elimination import Elimination
from checker.provers.session import Session
from checker.provers.steps import Tactic, by, give_up, written
from checker.provers.tactics import tactics

_MAX_UNFOLDINGS = 40
_MAX_GAP = 16
_MAX_LISTED_VALUES = 16
_FIRST_VALUES = 2


class Prover:
    def __init__(self, theory: Theory, session: Session, avoids_z3: bool = True) -> None:
        """Without `avoids_z3`, a goal that z3 closes is not tried by other rules too."""
        self.theory, self.session, self._avoids_z3 = theory, session, avoids_z3
        self.context = Context(theory, Elimination(), session.is_unsatisfiable, session.spend)
        self.by = partial(by, self.context)
        self._idle = tactics() if theory.definitions.is_general else []

    def simplified(self, state: State, then: Tactic = give_up) -> Step | None:
        return self.by(state, "simplify", then)

    def is_valid(self, premise: Formula, conclusion: Formula) -> bool:
        return self.refute(self.context.state(premise, negated(conclusion))) is not None

    def refute(self, given: State) -> Step | None:
        def by_residues(moduli: list[tuple[str, int]], state: State) -> Step | None:
            if not moduli:
                return self.simplified(state, self._unfolded)
            (name, modulus), *others = moduli
            if name not in state.variables:
                return by_residues(others, state)
            then = partial(by_residues, others)
            return self.by(state, "residues", then, variable=name, modulus=modulus)

        def closed(state: State) -> Step | None:
            if step := self._by_tactics(state):
                return step
            moduli = splitting.moduli_for(state)
            return by_residues(moduli, state) if moduli else self._unfolded(state)

        return self.simplified(given, closed)

    def _by_tactics(self, state: State) -> Step | None:
        """A tactic may hand its subgoals to `refute`, and is not tried on them again."""
        idle = self._idle
        try:
            for close in idle:
                self._idle = [other for other in idle if other is not close]
                if step := close(self, state):
                    return step
        finally:
            self._idle = idle
        return None

    def _unfolded(self, given: State) -> Step | None:
        """Each term of a sequence is written through the earliest that the goal holds."""
        first = [place for atom in atoms_in(given.rest) if (place := _place(atom))]

        def unfolded(kept: frozenset[Atom], rounds: int, state: State) -> Step | None:
            found = enumerate(atoms_in(state.rest))
            later = {n: a for n, a in found if a not in kept and _is_after(a, first)}
            later = {n: atom for n, atom in later.items() if self.theory.unfolds(atom)}
            if not later or not rounds:
                return (state is not given and self._by_tactics(state)) or self._by_solver(state)
            # One that may not apply stays beside its equation, and is not unfolded again.
            simplify = self.context.simplifier(state.case).formula
            kept |= {a for a in later.values() if simplify(self.theory.unfolding(a)[0]) is not True}
            then = partial(self.simplified, then=partial(unfolded, kept, rounds - 1))
            return self.by(state, "unfold", then, atoms=list(later))

        return unfolded(frozenset(), budget(_MAX_UNFOLDINGS), given)

    def _by_solver(self, state: State) -> Step | None:
        by_cases = partial(self.cases, self._plainly, state)
        # Cases soon settle conditions on the variables alone, and each query costs z3 a context.
        goes_first = self._avoids_z3 and is_light(state.rest)
        if goes_first and (own := self.session.aside(by_cases)):
            return own
        texts = query_of(self.context, state).texts()
        if (query := next(filter(self.session.is_unsatisfiable, texts), None)) is None:
            return None
        own = self.session.aside(by_cases) if self._avoids_z3 and not goes_first else None
        return own or {"rule": "solver", "query": query}

    def _plainly(self, state: State) -> Step | None:
        """At a glance, or once the case is told what two integers' bounds say of their product."""
        if step := self.by(state, "evident"):
            return step
        for pair in splitting.products_in(iter(polys_in(state.formula))):
            lows = [splitting.bounds_on(name, state)[0] for name in pair]
            if None not in lows:
                a, b = (Poly.of(name) - (low or 0) for name, low in zip(pair, lows, strict=True))
                if not state.case.shows(a * b, ">="):
                    then = partial(self.by_cases, close=self._plainly)
                    return self.by(state, "multiply", then, factors=[written(a), written(b)])
        return None

    def by_cases(self, given: State, close: Tactic) -> Step | None:
        """Split until only comparisons are left, with no `if` or floor, and `close` each case."""
        return self.simplified(given, partial(self.cases, close))

    def cases(self, close: Tactic, state: State) -> Step | None:
        """The same, for a goal that is simplified already."""
        self.session.spend(10)
        then = partial(self.by_cases, close=close)
        choice = splitting.by_options_or_floor(state)
        if not choice and (tactic := self._by_factor(state, then)):
            return tactic(state)
        choice = choice or splitting.by_condition_or_side(state)
        return self.by(state, choice[0], then, **choice[1]) if choice else close(state)

    def _by_factor(self, state: State, then: Tactic) -> Tactic | None:
        """In a size such as t*k, the first values of t are listed. After them t*k stands alone."""
        sizes = (atom.args[2] for atom in atoms_in(state.rest) if atom.kind == "R")
        for k, t in splitting.products_in(sizes):
            (least_k, _), (low, high) = (splitting.bounds_on(x, state) for x in (k, t))
            if low is None or least_k is None or low == high:
                continue
            if high is not None and high - low < _MAX_LISTED_VALUES:
                # The longest lines come first: a failure there is found soonest.
                term = written(Poly.of(t) - high)
                return partial(self.by, rule="split", then=then, term=term, relation=">=")
            if f"<{Poly.of(k) * Poly.of(t)}>" not in state.variables:
                # The product cannot be named inside a floor, so the floor is named first.
                for number, atom in enumerate(atoms_in(state.rest)):
                    if atom.kind == "floor" and (k, t) in splitting.products_in(iter(atom.args)):
                        return partial(self.by, rule="floor", then=then, atom=number)
                return partial(self._beyond, k, t, least_k, low + _FIRST_VALUES, then)
        return None

    def _beyond(
        self, k: Atom, t: Atom, least_k: int, least_t: int, then: Tactic, given: State
    ) -> Step | None:
        beyond = Poly.of(t) - least_t
        named = partial(self.by, rule="product", then=then, factors=[str(k), str(t)])

        def side(state: State) -> Step | None:
            if not state.case.shows(beyond, ">="):
                return then(state)
            factors = [written(beyond), written(Poly.of(k) - least_k)]
            return self.by(state, "multiply", named, factors=factors)

        each = partial(self.simplified, then=side)
        return self.by(given, "split", each, term=written(beyond), relation=">=")


def _place(atom: Atom) -> tuple[Any, list[Any]] | None:
    """The family of sequences that an atom belongs to, and how far along it lies."""
    if not (is_stepwise(atom) or atoms.is_call(atom)):
        return None
    body = atom.args[: atom.kind in BINDERS]
    args = atom.args[len(body) :]
    kind = "call" if atoms.is_call(atom) else atom.name if atom.kind == "function" else atom.kind
    return (kind, body, [arg - arg.constant for arg in args]), [arg.constant for arg in args]


def _is_after(atom: Atom, first: list[tuple[Any, list[Any]]]) -> bool:
    if not (place := _place(atom)):
        return False
    family, offsets = place
    gaps = (list(map(operator.sub, offsets, start)) for other, start in first if other == family)
    return any(min(gap) >= 0 and 0 < sum(gap) <= _MAX_GAP for gap in gaps)
