"""The steps that draw one comparison from others, or from Cassini's identity."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from checker.kernel.claims.line import Line
from checker.kernel.derivation import Derivation
from checker.kernel.rules.algebra import comparison
from checker.kernel.rules.fixed_lines import fixed_line
from checker.kernel.rules.hypotheses import assumed_all, is_inherited, member
from checker.kernel.terms.atoms import variable
from checker.kernel.terms.factors import factors
from checker.kernel.terms.formulas import NEGATIVE, ZERO, conjuncts
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Poly
from checker.notes.page import listed
from checker.notes.spelling import Spelling, factor, power, product, total

if TYPE_CHECKING:
    from checker.notes.steps import Place

Write = Callable[["Place", Derivation], None]


def _least(write: Write, place: "Place", node: Derivation) -> None:
    state, step, spell = node.goal, node.step, place.spell
    variables, d = state.variables, place.page.letter("d")
    names = [spell.term(variables[name]) for name in step["moving"]]
    measure = spell.term(read(step["measure"], variables))
    place.say(
        f"If that fails, take a counterexample with the least ${measure}$. For"
        f" $1 <= {d} <= {step['steps']}$, the point with {listed(f'{x} - {d}' for x in names)} in"
        f" place of {listed(names)} is then no counterexample."
    )
    values = {name: variables[name] - 1 for name in step["moving"]}
    if any(is_inherited(state, x, values) for x in conjuncts(state.rest)):
        place.say("A hypothesis that keeps its terms there, on a smaller range, still holds.")
    place.say("We may thus show the claim, or that one of those points is a counterexample too.")
    write(place, node.then[0])


def _instance(write: Write, place: "Place", node: Derivation) -> None:
    state, spell = node.goal, place.spell
    whole = assumed_all(conjuncts(state.rest)[node.step["part"]])
    assert whole
    index, (_, low, high) = read(node.step["at"], state.variables), whole.args
    fact = place.context.simplifier(state.case).formula(member(whole, index))
    place.say(
        f"Since ${spell.term(low)} <= {spell.term(index)} <= {spell.term(high)}$, the hypothesis"
        f" on that range holds at ${spell.term(index)}$: {place.page.inline(spell.formula(fact))}."
    )
    write(replace(place, equal={}), node.then[0])


def _factored(spell: Spelling, weight: Poly, name: str) -> str:
    number, texts = Poly.of(1), []
    for part, times in factors(weight):
        if part.is_constant:
            number *= part**times
        else:
            sign = -1 if part.constant < 0 else 1
            number *= sign**times
            texts.append(power(factor(spell.term(part * sign)), times))
    return product(number.constant, [*texts, name])


def _weigh(_write: Write, place: "Place", node: Derivation) -> None:
    state, spell, page, terms = node.goal, place.spell, place.page, []
    page.facts.add("long recurrence")
    place.say("Where the goal fails, these terms have these signs:")
    for part, written in node.step["weights"]:
        poly, signs = comparison(state, part)
        sign, name = -1 if signs & NEGATIVE else 1, page.fresh("A")
        relation = "=" if signs == ZERO else ">=" if signs & ZERO else ">"
        page.display(place.depth, "let", name, f"{spell.term(poly * sign)} {relation} 0")
        terms.append(_factored(spell, read(written, state.variables) * sign, name))
    place.say("But the long recurrence, applied until only the shortest lines are left, gives")
    page.display(place.depth, "equation", total(terms), "0")
    place.say("That cannot be, since no term on the left is negative, and one is positive.")


def _state_cassini(place: "Place", line: Line) -> None:
    spell, at = place.spell.term, line.r
    x, r, s = (variable(f"Cassini's {name}") for name in "xrs")
    place.say(
        f"At $k = 2$ the long recurrence gives Cassini's identity, by induction on ${spell(x)}$."
        f" For ${spell(x)} >= -2$, ${spell(r)} >= 0$ and ${spell(s)} >= 0$,"
    )
    ratio = _factored(place.spell, -line.p * line.q, "1")
    right = f"({ratio})^({spell(x + 2)})*{spell(at(r - 2) * at(s - 2))}"
    left = spell(at(x + r) * at(x + s) - at(x) * at(x + r + s))
    place.page.display(place.depth, "equation", left, right)


def _cassini(write: Write, place: "Place", node: Derivation) -> None:
    state, spell, page = node.goal, place.spell, place.page
    line = fixed_line(place.context, state)[0]
    sizes = [read(x, state.variables) for x in node.step["sizes"]]
    a, b, c, d = (spell.term(line.r(x)) for x in sizes)
    if "Cassini's identity" not in page.facts:
        page.facts |= {"Cassini's identity", "long recurrence"}
        _state_cassini(place, line)
    place.say(
        f"By Cassini's identity, ${a}*{b}$ and ${c}*{d}$ are equal if they have the same sizes."
        " Otherwise the product that has the least of the four sizes is the smaller if that size is"
        " even, and the greater if it is odd."
    )
    write(replace(place, equal={}), node.then[0])


WRITERS = {"least": _least, "instance": _instance, "weigh": _weigh, "cassini": _cassini}
