"""The steps that use laws of the built-in functions, and those that rearrange comparisons."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from checker.kernel.derivation import Derivation
from checker.kernel.rules.algebra import by_powers, comparison
from checker.kernel.rules.laws import instance
from checker.kernel.terms.formulas import POSITIVE, ZERO, conjuncts, literals
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Poly
from checker.notes.page import walk
from checker.notes.spelling import factor, power

if TYPE_CHECKING:
    from checker.notes.steps import Place

Write = Callable[["Place", Derivation], None]
_RUN_ON = ("law", "addition", "factorise", "argument", "algebraic", "enclose")
_PLAIN = {"simplify", "keep", "options"}


def side_conditions(write: Write, place: "Place", node: Derivation, what: str) -> None:
    for side in node.then[:-1]:
        if {x.step["rule"] for x in walk(side)} <= _PLAIN:
            place.say(f"The conditions show that {what}.")
        else:
            write(replace(place.case(f"First, that {what}."), equal={}), side)


def _onward(write: Write, place: "Place", node: Derivation, is_known: bool = False) -> None:
    """The goal is stated again only after a run of equations."""
    after = node.then[-1]
    if is_known or after.step["rule"] in _RUN_ON:
        place = replace(place, goal=after.goal.rest)
    write(place, after)


def _rewritten(write: Write, place: "Place", node: Derivation, left: Poly, right: Poly) -> None:
    place.page.display(place.depth, "equation", place.spell.term(left), place.spell.term(right))
    _onward(write, place.rewriting({left.atoms[0]: right}), node)


def _law(write: Write, place: "Place", node: Derivation) -> None:
    step, by = node.step, f"By the law ${node.step['name']}$,"
    known = instance(step["name"], step["at"], node.goal)
    side_conditions(write, place, node, f"the law ${step['name']}$ applies")
    if step.get("rewrites") and known.sides and not step.get("conditional"):
        place.say(by)
        _rewritten(write, place, node, *known.sides)
        return
    if step.get("conditional"):
        values = ((x, read(term, node.goal.atoms)) for x, term in step["at"].items())
        at = (f"{place.page.inline(place.spell.term(value))} for ${x}$" for x, value in values)
        place.say(f"Use the law ${step['name']}$, with {' and '.join(at) or 'no variable'}.")
    else:
        place.say(f"{by} {place.page.inline(place.spell.formula(known.fact))}.")
    _onward(write, place, node, is_known=True)


def _combine(write: Write, place: "Place", node: Derivation) -> None:
    parts, known = conjuncts(node.goal.rest), node.goal.atoms
    place.say("Add to the goal these multiples of terms that are 0:")
    for number, times in node.step["multiples"]:
        zero = next(literals(parts[number])).poly
        terms = (factor(place.spell.term(x)) for x in (read(times, known), zero))
        place.page.display(place.depth, "equation", "*".join(terms), "0")
    write(replace(place, equal={}), node.then[0])


def _keep(write: Write, place: "Place", node: Derivation) -> None:
    write(place, node.then[0])


def _put(write: Write, place: "Place", node: Derivation) -> None:
    poly = comparison(node.goal, node.step["part"]).poly
    x = node.goal.variables[node.step["variable"]]
    value = x - poly / poly.coefficient(x.atoms[0])
    text = f"{place.spell.term(x)} = {place.spell.term(value)}"
    place.page.add(place.depth, "let", f"The conditions give {place.page.inline(text)}.")
    write(place.putting({x.text: value}), node.then[0])


def _argument(write: Write, place: "Place", node: Derivation) -> None:
    old, new = node.goal.atom(node.step["atom"]).args[0], read(node.step["term"], node.goal.atoms)
    text = place.page.inline(f"{place.spell.term(old)} = {place.spell.term(new)}")
    side_conditions(write, place, node, text)
    place.say("So the second may stand for the first.")
    _onward(write, replace(place, equal={}), node)


def _clear(write: Write, place: "Place", node: Derivation) -> None:
    base = place.spell.term(node.goal.atom(node.step["atom"]).args[0])
    side_conditions(write, place, node, place.page.inline(f"{base} != 0"))
    place.say("Clear that denominator, by an even power of it in an inequality.")
    write(replace(place, equal={}), node.then[-1])


def _eliminate(write: Write, place: "Place", node: Derivation) -> None:
    poly, atom = comparison(node.goal, node.step["part"]).poly, node.goal.atoms[node.step["atom"]]
    degree, lead = max(by_powers(poly, atom.atoms[0]).items())
    spell, inline = place.spell.term, place.page.inline
    side_conditions(write, place, node, inline(f"{spell(lead)} != 0"))
    scaled = (
        "" if lead.is_constant else " Multiply by that factor as needed, evenly in an inequality."
    )
    removed = inline(power(spell(atom), degree))
    place.say(f"Use {inline(f'{spell(poly)} = 0')} to remove {removed}.{scaled}")
    write(replace(place, equal={}), node.then[-1])


def _monotone(write: Write, place: "Place", node: Derivation) -> None:
    step, right = node.step, read(node.step["right"], node.goal.atoms)
    left = comparison(node.goal, step["part"]).poly + right
    a, b = (place.page.inline(place.spell.term(x)) for x in (left, right))
    sign = "positive" if step["function"] == "log" else "not negative"
    if comparison(node.goal, step["part"]).signs != ZERO:  # equal sides need no sign
        side_conditions(
            write, place, node, f"the lesser of {a} and {b} is {sign} if the goal fails"
        )
    images = {"square": "squares", "log": "logarithms", "exp": "exponentials"}[step["function"]]
    place.say(f"Compare the {images} of {a} and {b} instead.")
    write(replace(place, equal={}), node.then[-1])


def _squares(write: Write, place: "Place", node: Derivation) -> None:
    spell, known = place.spell.term, node.goal.atoms
    pairs = [(read(w, known), read(t, known)) for w, t in node.step["terms"]]
    texts = [(factor(spell(w)), power(factor(spell(t)), 2)) for w, t in pairs]
    total = " + ".join(square if w == "1" else f"{w}*{square}" for w, square in texts)
    case = node.goal.case
    is_strict = any(case.signs(w) == POSITIVE and case.shows(t, "!=") for w, t in pairs)
    place.say(f"No term on the right is negative{', and one is positive,' * is_strict} in")
    left = spell(Poly.total(w * t * t for w, t in pairs))
    place.page.display(place.depth, "equation", left, total or "0")
    _onward(write, place, node, is_known=True)


def _addition(write: Write, place: "Place", node: Derivation) -> None:
    atom, value = node.shown
    place.say("By the addition law,")
    _rewritten(write, place, node, Poly.of(atom), value)


def _factorise(write: Write, place: "Place", node: Derivation) -> None:
    atom, value = node.shown
    sign = "positive factors" if atom.name == "log" else "factors that are not negative"
    side_conditions(
        write, place, node, f"{place.page.inline(place.spell.term(atom.args[0]))} has {sign}"
    )
    place.say("By the law for a product,")
    _rewritten(write, place, node, Poly.of(atom), value)


def _algebraic(write: Write, place: "Place", node: Derivation) -> None:
    left, right, apart = node.shown
    place.say(
        f"These sides differ by an algebraic number of degree at most {apart.degree}, which by its"
        f" norm is 0 or at least $2^(-{apart.bits})$ in size. Ball arithmetic shows less, so"
    )
    if len(left.atoms) == 1 and left == Poly.of(left.atoms[0]):
        _rewritten(write, place, node, left, right)
    else:
        place.page.display(place.depth, "equation", *map(place.spell.term, (left, right)))
        _onward(write, place, node, is_known=True)


def _enclose(write: Write, place: "Place", node: Derivation) -> None:
    step = node.step
    term = place.spell.term(read(step["term"], node.goal.atoms))
    text = f"{step['low']} < {term} < {step['high']}"
    place.say(f"By ball arithmetic, {place.page.inline(text)}.")
    _onward(write, place, node, is_known=True)


WRITERS = {
    writer.__name__[1:]: writer
    for writer in (
        *(_law, _combine, _keep, _put, _argument, _clear, _eliminate, _monotone, _squares),
        *(_addition, _factorise, _algebraic, _enclose),
    )
}
"""Each takes first the function that writes any step."""
