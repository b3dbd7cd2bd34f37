"""The checked steps in words. A goal is that some conditions fail, so a note shows the opposite."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from checker.kernel.claims.line import Line
from checker.kernel.claims.window import Window, family_of
from checker.kernel.proofs import Derivation
from checker.kernel.rules.goals import Context, State
from checker.kernel.rules.lines import growth
from checker.kernel.rules.logic import is_light
from checker.kernel.rules.nested_sums import settled
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import replace_atoms, substitute
from checker.kernel.terms.formulas import (
    NEGATIVE,
    POSITIVE,
    ZERO,
    Formula,
    Sign,
    all_of,
    atoms_in,
    conjuncts,
    literals,
    negated,
)
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Atom, Poly
from checker.notes import hypotheses, integers, laws, nested_sums, spans
from checker.notes.cones import ratio_of, write_cones
from checker.notes.differences import as_multiple, over_powers, simplified
from checker.notes.identities import Writer
from checker.notes.page import Page, counted, listed, walk
from checker.notes.spelling import Spelling, factor, is_all, is_test, power

_UNSTATED = ("focus", "keep", "identity", "instance", "weigh")
_MOST_NAMED = 6
_MOST_REWRITES = 6
_BY = {"last term": "splitting off the last term", "longer sum": "the long recurrence"}
_BY |= {"shorter sum": "the long recurrence", "telescoped sum": "summing the short recurrence"}


def _oriented(literal: Sign) -> Poly:
    return -literal.poly if literal.signs & (NEGATIVE | POSITIVE) == NEGATIVE else literal.poly


@dataclass(frozen=True)
class Place:
    """What the reader knows on coming to a step."""

    spell: Spelling
    context: Context
    depth: int = 0
    equal: Mapping[str, Poly] = field(default_factory=dict)
    """Texts that the reader has seen, each with a term that equals it here."""
    named: Mapping[Poly, str] = field(default_factory=dict)
    assumed: tuple[Formula, ...] = ()
    goal: Formula | None = None

    @property
    def page(self) -> Page:
        return self.spell.page

    def say(self, text: str) -> None:
        self.page.say(self.depth, text)

    def case(self, text: str, *assumed: Formula) -> "Place":
        self.page.add(self.depth + 1, "case", text)
        return replace(self, depth=self.depth + 1, assumed=(*self.assumed, *assumed))

    def putting(self, values: Mapping[str, Poly]) -> "Place":
        own = self.spell.own
        own = own and Line(substitute(own.k, values), substitute(own.p, values))
        equal = {text: substitute(x, values) for text, x in self.equal.items()}
        return replace(self, spell=replace(self.spell, own=own), equal=equal, named={}, goal=None)

    def rewriting(self, values: Mapping[Atom, Poly]) -> "Place":
        return replace(self, equal={t: replace_atoms(x, values) for t, x in self.equal.items()})

    def stating(self, state: State) -> "Place":
        """Tell the reader what is new in a goal."""
        spell, page, parts = self.spell, self.page, conjuncts(state.case.formula)
        if ranges := [x for x in conjuncts(state.rest) if is_all(x)]:
            parts += tuple(ranges)
            state = state._replace(
                rest=all_of(*(x for x in conjuncts(state.rest) if not is_all(x)))
            )
        if new := [x for x in parts if x not in self.assumed]:
            is_more = self.assumed and all(x in parts for x in self.assumed)
            text = spell.conditions(new if is_more else parts)
            lead = "We may also assume" if is_more else "The range to cover is"
            page.add(self.depth, "let", f"{lead} {text}.")
        place = replace(self, assumed=parts, goal=state.rest)
        if state.rest is True:
            self.say("It is enough to show that no values meet these conditions.")
        if state.rest == self.goal or isinstance(state.rest, bool):
            return place
        goal, named, equal = negated(state.rest), dict(self.named), dict(self.equal)
        heavy = (x for x in literals(goal) if not is_light(x) and not is_test(x.poly.atoms[0]))
        terms = dict.fromkeys(map(_oriented, heavy))
        for term in terms if len(terms) <= _MOST_NAMED else ():
            if term not in named and (-term not in named or isinstance(goal, Sign)):
                name = named[term] = page.fresh("D")
                self.say("Let")
                page.display(self.depth, "let", name, spell.term(term))
                for text, value in self.equal.items():
                    if multiple := as_multiple(spell, value, term, name):
                        if (text, multiple) != (spell.term(term), name):
                            self.say("Then")
                            page.display(self.depth, "equation", text, multiple)
                        equal.pop(text, None)
                equal[name] = term
        if isinstance(goal, Sign) and _oriented(goal) in named:
            named.pop(-_oriented(goal), None)
        self.say(f"It is enough to show {page.inline(spell.formula(goal, named))}.")
        return replace(place, named=named, equal=equal)


def write(place: Place, node: Derivation) -> None:
    rule = node.step["rule"]
    if place.depth and place.page.folds(place.page.is_long and bool(node.then)):
        place.say(f"Folded: {counted(sum(1 for _ in walk(node)), 'step')} of the same kinds.")
    elif rule == "simplify":
        _simplify(place, node)
    elif rule in nested_sums.WRITERS:
        nested_sums.WRITERS[rule](write, place.stating(settled(node.goal)), node)
    else:
        _WRITERS.get(rule, _cases)(place if rule in _UNSTATED else place.stating(node.goal), node)


def _simplify(place: Place, node: Derivation) -> None:
    state, page = node.goal, place.page
    left = (node.then[0].goal if node.then else State(state.case, True)).variables
    solved = [x for name, x in state.variables.items() if name not in left]
    found = simplified(place.context, node, [*solved, *place.equal.values()])
    if found is None:
        place.say("It cannot fail here: once simplified, that would contradict the conditions.")
        return
    values = {x.text: y for x, y in zip(solved, found, strict=False) if x != y}
    if values:
        put = (
            f"{place.spell.term(x)} = {place.spell.term(values[x.text])}"
            for x in solved
            if x.text in values
        )
        page.add(place.depth, "let", f"The conditions give {listed(put)}.")
        place = place.putting(values)
    place = replace(place, equal=dict(zip(place.equal, found[len(solved) :], strict=True)))
    if node.then:
        write(place, node.then[0])
        return
    final = {t: x if over_powers(x)[1].terms else x * 0 for t, x in place.equal.items()}
    for text, value in final.items():
        if value not in place.named:
            page.display(place.depth, "equation", text, place.spell.term(value))
    if final and not any(x.terms for x in final.values()):
        place.say("That holds since all terms cancel.")
    else:
        place.say("With factors of known sign dropped, the goal then follows from the conditions.")


def _focus(place: Place, node: Derivation) -> None:
    write(place, node.then[0])


def _evident(place: Place, node: Derivation) -> None:
    place.say("That is plain from the signs of the terms.")


def _solver(place: Place, node: Derivation) -> None:
    place.say("This step is taken on z3's word. Its query is in the certificate.")


def _added(node: Derivation, child: Derivation) -> list[Formula]:
    return [x for x in conjuncts(child.goal.rest) if x not in conjuncts(node.goal.rest)]


def _cases(place: Place, node: Derivation) -> None:
    is_split = node.step["rule"] != "options"
    kinds = (
        f"{len(node.then)} cases" if is_split else f"{len(node.then)} ways in which it could fail"
    )
    place.say(f"There are {kinds}.")
    for number, child in enumerate(node.then, 1):
        added = _added(node, child)
        known = [x for x in added if is_light(x) or node.step["rule"] == "split"]
        texts = [place.spell.formula(x, place.named) for x in known]
        where = f": {listed(texts)}" if texts and all(map(place.page.fits, texts)) else ""
        inner = place.case(f"Case {number}{where}.", *known)
        if not child.then and known != added:
            ways = all_of(*(x for x in added if x not in known))
            inner = inner.stating(State(child.goal.case, ways))
        write(inner, child)


def _rewrite(place: Place, node: Derivation) -> None:
    values, by = {}, dict[str, list[Atom]]()
    simplifier = place.context.simplifier(node.goal.case)
    for number, name, *arguments in node.step["atoms"]:
        atom = node.goal.atom(number)
        line = next(Line.of(x) for x in atoms_in(Poly.of(atom), bodies=True) if x.kind == "R")
        values[atom] = line.identity(name, atom.args[-1], *arguments)[1]
        by.setdefault(name, []).append(atom)
    for name, rewritten in by.items():
        place.page.facts.add(name)
        place.say(f"By {_BY.get(name, f'the {name}')},")
        shown = place.page.cut(rewritten, _MOST_REWRITES)
        for atom in shown:
            value = simplifier.poly(values[atom])
            place.page.display(
                place.depth, "equation", place.spell.atom(atom), place.spell.term(value)
            )
        if len(rewritten) > len(shown):
            place.say(f"Folded: {counted(len(rewritten) - len(shown), 'like equation')}.")
    write(place.rewriting(values), node.then[0])


def _ray(place: Place, node: Derivation) -> None:
    spell, page, state, step = place.spell, place.page, node.goal, node.step
    term = _oriented(next(literals(negated(state.rest))))
    name, moving = place.named[term], step["moving"]
    line = next(family_of(x) for x in term.atoms if x.kind == "R")
    is_window = isinstance(line, Window)
    page.facts.add("recurrence of G" if is_window else "long recurrence")
    k, p, q = (factor(spell.term(x)) for x in (line.k, line.p, line.q))
    p, q = ("p", "q") if line == spell.own else (p, q)
    variables = state.variables
    starts = [spell.term(read(x, variables)) for x in step["starts"]]
    start = starts[0] if len(starts) == 1 else f"min({', '.join(starts)})"
    m, j = page.letter("h" if is_window else "m"), page.letter("j")
    names = listed(spell.term(variables[x]) for x in moving)
    grow = "grows by 1" if len(moving) == 1 else "grow together by 1"
    still = Poly({x: c for x, c in term.terms.items() if not any(growth(a, moving) for a, _ in x)})
    each = f"Each term of ${name}$" + " that changes" * bool(still.terms)
    one = f"value of ${page.letter('G')}$" if is_window else "reliability"
    place.say(
        f"Use induction on ${m} = {start}$, which is at least 0, as {names} {grow} and the rest"
        f" is fixed. {each} is a fixed factor times one {one} whose size grows with ${m}$."
    )
    right = f"sum({p}*{power(q, f'{j} - 1')}*{name}({m} - {j}) for {j} in 1..{k})"
    why, added = "no growing size is negative, so the long recurrence", f"+ {power(q, k)}"
    if is_window:
        ratio = ratio_of(spell, line)
        right, added = f"{name}({m} - 1) + {ratio}*{name}({m} - {k})", f"- {ratio}"
        why = "every growing size is positive, so the recurrence"
    if fixed := page.fresh("C") if still.terms else "":
        place.say("The other terms add up to")
        page.display(place.depth, "let", fixed, spell.term(still))
        right += f" {added}*{fixed}"
    place.say(f"Write ${name}({m})$ for ${name}$. For ${m} >= {k}$ {why} gives")
    page.display(place.depth, "equation", f"{name}({m})", right)
    if fixed:
        wanted = "must not be positive" if is_window else "must not be negative"
        is_equation = next(literals(negated(state.rest))).signs == ZERO
        inner = place.case(f"First, the fixed part {'must be 0' if is_equation else wanted}.")
        write(replace(inner, equal={fixed: still}, named={still: fixed}), node.then[0])
    first = "the range" if is_window else "the window"  # window-F has windows of its own
    place.say(f"The weights are positive, so only {first} $0 <= {m} < {k}$ is left.")
    for number, window in enumerate(node.then[1:], 1):
        write(place.case(f"Part {number} of {first}.") if node.then[2:] else place, window)


def _cones(place: Place, node: Derivation) -> None:
    term = _oriented(next(literals(negated(node.goal.rest))))
    name = place.named.get(term) or factor(place.spell.term(term))
    write_cones(place.spell, place.context, node, place.depth, name)


def _assumption(place: Place, node: Derivation) -> None:
    """A step that adds a true condition."""
    step, spell, variables = node.step, place.spell, node.goal.variables
    if step["rule"] == "multiply":
        factors = (f"{spell.term(read(x, variables))} >= 0" for x in step["factors"])
        why = f"From {listed(factors)}"
    else:
        own = Spelling(place.page)
        at = (
            f"{own.term(atoms.variable(x))} = {spell.term(read(y, variables))}"
            for x, y in step["at"].items()
        )
        why = f"From Lemma {step['number'] + 1}, taken at ({', '.join(f'${x}$' for x in at)}),"
    added = " and ".join(place.page.inline(spell.formula(x)) for x in _added(node, node.then[0]))
    place.say(f"{why} we have {added or 'nothing new'}.")
    write(replace(place, goal=node.then[0].goal.rest), node.then[0])


def _new_variable(place: Place, node: Derivation) -> None:
    state, step, child = node.goal, node.step, node.then[0]
    if step["rule"] == "floor":
        value = Poly.of(state.atom(step["atom"]))
    else:
        value = state.variables[step["factors"][0]] * state.variables[step["factors"][1]]
    new = child.goal.variables.keys() - state.variables
    fresh = {x: place.page.fresh("u") for x in sorted(new)}
    for name in fresh.values():
        place.page.add(
            place.depth, "let", f"Name the integer ${name} = {place.spell.term(value)}$."
        )
    spell = replace(place.spell, names={**place.spell.names, **fresh})
    place = replace(place, spell=spell)
    if step["rule"] == "floor":
        place = place.rewriting(dict(zip(value.atoms, map(atoms.variable, fresh), strict=False)))
    write(place, child)


def _residues(place: Place, node: Derivation) -> None:
    name, modulus, variables = node.step["variable"], node.step["modulus"], node.goal.variables
    x, new = variables[name], place.page.fresh("u")
    old, names = place.spell.term(x), {name: new}
    if x.is_integer:
        values = [x * modulus + r for r in range(modulus)]
        place.say(f"Split by the remainder of ${old}$ modulo {modulus}, with an integer ${new}$.")
    else:
        names[f"<{name}>"] = whole = place.page.fresh("u")
        values = [atoms.variable(f"<{name}>") * modulus + x]
        place.say(f"Take an integer ${whole}$ and a real ${new}$ with $0 <= {new} < {modulus}$.")
    spell = replace(place.spell, names={**place.spell.names, **names})
    for value, child in zip(values, node.then, strict=True):
        inner = replace(place, spell=spell, assumed=()).putting({name: value})
        write(inner.case(f"Case ${old} = {spell.term(value)}$."), child)


def _unfold(place: Place, node: Derivation) -> None:
    values = {}
    place.say("By definition,")
    for atom in map(node.goal.atom, node.step["atoms"]):
        guard, value = place.context.theory.unfolding(atom)
        left, right = place.spell.term(Poly.of(atom)), place.spell.term(value)
        if place.context.simplifier(node.goal.case).formula(guard) is True:
            place.page.display(place.depth, "equation", left, right)
            values[atom] = value
        else:
            where = place.page.inline(place.spell.formula(guard))
            place.say(f"{place.page.inline(f'{left} = {right}')} where {where}.")
    write(place.rewriting(values), node.then[0])


def _induction(place: Place, node: Derivation) -> None:
    step, spell, variables = node.step, place.spell, node.goal.variables
    x, first = spell.term(variables[step["variable"]]), read(step["start"], variables)
    place.say(f"Use induction on ${x}$, from ${spell.term(first)}$.")
    onward, below, *bases = node.then
    write(place.case(f"Case ${x} < {spell.term(first)}$."), below)
    for offset, base in enumerate(bases):
        inner = place.case(f"Base ${x} = {spell.term(first + offset)}$.")
        write(inner.putting({step["variable"]: first + offset}), base)
    inner = place.case(f"Step, for ${x} >= {spell.term(first + len(bases))}$.")
    for earlier in step["earlier"]:
        at = (
            f"${spell.term(read(y, variables))}$ for ${spell.term(variables[x])}$"
            for x, y in earlier.items()
        )
        inner.say(f"The goal may be assumed with {', '.join(at)}, wherever that is earlier.")
    write(inner, onward)


def _identity(place: Place, node: Derivation) -> None:
    def ordinary(depth: int, heading: str, child: Derivation) -> None:
        write(replace(place, depth=depth, equal={}).case(heading), child)

    Writer(place.spell, place.depth, ordinary).start(node)


_WRITERS: dict[str, Callable[[Place, Derivation], None]] = {
    "identity": _identity,
    "focus": _focus,
    "evident": _evident,
    "solver": _solver,
    "rewrite": _rewrite,
    "ray": _ray,
    "cones": _cones,
    "multiply": _assumption,
    "lemma": _assumption,
    **{rule: partial(writer, write) for rule, writer in laws.WRITERS.items()},
    **{rule: partial(writer, write) for rule, writer in integers.WRITERS.items()},
    **{rule: partial(writer, write) for rule, writer in spans.WRITERS.items()},
    **{rule: partial(writer, write) for rule, writer in hypotheses.WRITERS.items()},
    "floor": _new_variable,
    "product": _new_variable,
    "residues": _residues,
    "unfold": _unfold,
    "induction": _induction,
}
