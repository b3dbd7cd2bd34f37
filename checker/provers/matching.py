"""Values at which a lemma or an induction hypothesis speaks of a goal's own terms."""

from collections.abc import Iterator, Sequence
from itertools import islice

from checker.kernel.claims.claim import Goal
from checker.kernel.effort import budget
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import is_call, substitute
from checker.kernel.terms.formulas import Formula, atoms_in
from checker.kernel.terms.polynomials import Atom, Poly
from checker.provers.session import Session

_MAX_MATCHES = 400
_WORK_PER_MATCH = 16


def instances(
    goal: Goal, targets: Sequence[Atom], defaults: dict[str, Poly], limit: int, session: Session
) -> list[dict[str, Poly]]:
    """Values for the variables that make the most of its terms land among the targets."""
    marked = {x: atoms.variable(f"?{x}", v.is_integer) for x, v in goal.variables.items()}
    patterns = sequence_terms(substitute(goal.body, marked))
    ranked: dict[tuple[Poly, ...], int] = {}
    wanted = set(targets)
    misses: dict[tuple[object, ...], bool] = {}

    def is_missed(pattern: Atom, every: dict[str, Poly]) -> bool:
        key = (pattern, *[every[name] for name in _unknowns(pattern)])
        if key not in misses:
            misses[key] = not wanted.issuperset(substitute(Poly.of(pattern), every).atoms)
        return misses[key]

    for match in islice(_matches(patterns, targets, session), budget(_MAX_MATCHES)):
        loose = {f"?{x}": defaults[x] for x in marked if x in defaults and f"?{x}" not in match}
        every = {**loose, **match}
        values = tuple(every.get(f"?{x}", marked[x]) for x in marked)
        fits = all(
            x.is_integer or not v.is_integer for x, v in zip(values, marked.values(), strict=True)
        )
        if fits and len(every) == len(marked) and values not in ranked:
            ranked[values] = sum(is_missed(pattern, every) for pattern in patterns)
    best = sorted(ranked, key=ranked.__getitem__)[:limit]
    return [dict(zip(marked, values, strict=True)) for values in best]


def sequence_terms(formula: Formula) -> list[Atom]:
    return [atom for atom in atoms_in(formula) if atom.kind == "R" or is_call(atom)]


def _unknowns(term: Poly | Atom) -> list[str]:
    return [name for name in term.variables if name[0] == "?"]


def _matches(
    patterns: Sequence[Atom], targets: Sequence[Atom], session: Session
) -> Iterator[dict[str, Poly]]:
    """Values for some unknowns, each set of which sends at least one pattern to a target."""
    seen: set[frozenset[tuple[str, Poly]]] = set()
    matched: dict[tuple[Atom | Poly, ...], dict[str, Poly]] = {}

    def extensions(values: dict[str, Poly]) -> Iterator[dict[str, Poly]]:
        for pattern in patterns:
            if all(name in values for name in _unknowns(pattern)):
                continue
            args = [substitute(arg, values) for arg in pattern.args]
            for target in targets:
                if (pattern.kind, pattern.name) == (target.kind, target.name):
                    session.spend(_WORK_PER_MATCH)
                    if (pair := (target, *args)) not in matched:
                        matched[pair] = _matched(args, target)
                    more = values | matched[pair]
                    if len(more) > len(values) and (key := frozenset(more.items())) not in seen:
                        seen.add(key)
                        yield more
                        yield from extensions(more)

    return extensions({})


def _matched(args: Sequence[Poly], target: Atom) -> dict[str, Poly]:
    """The values that make these the target's arguments; none if that cannot be done."""
    values: dict[str, Poly] = {}
    for arg, wanted in zip(args, target.args, strict=True):
        if arg == wanted:
            continue
        gap = (substitute(arg, values) if values else arg) - wanted
        unknown = [atom for atom in gap.atoms if _unknowns(atom)]
        if len(unknown) == 1 and unknown[0].kind == "variable" and gap.coefficient(unknown[0]):
            value = Poly.of(unknown[0]) - gap / gap.coefficient(unknown[0])
            if _unknowns(value) or (unknown[0].is_integer and not value.is_integer):
                return {}
            values[unknown[0]] = value
        elif gap.terms:
            return {}
    return values
