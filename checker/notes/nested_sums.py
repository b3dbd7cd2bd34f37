"""The steps on nested sums, and those that bring in a formula for R."""

from dataclasses import replace
from typing import TYPE_CHECKING

from checker.kernel.claims.line import Line
from checker.kernel.derivation import Derivation
from checker.kernel.rules.algebra import comparison
from checker.kernel.rules.goals import new_integers
from checker.kernel.rules.line_formulas import closed_sum, point, stated
from checker.kernel.rules.nested_sums import flattened, moved, settled, unnested
from checker.kernel.terms.atoms import substitute, variable
from checker.kernel.terms.formulas import atoms_in, conjuncts
from checker.kernel.terms.notation import read
from checker.kernel.terms.polynomials import Poly
from checker.notes.laws import Write, side_conditions
from checker.notes.page import listed
from checker.notes.spelling import Spelling, factor

if TYPE_CHECKING:
    from checker.notes.steps import Place


def _naming(place: "Place", names: dict[str, str]) -> "Place":
    return replace(place, spell=replace(place.spell, names={**place.spell.names, **names}))


def _afresh(place: "Place", heading: str) -> "Place":
    """For a goal that does not follow from what the reader was told of the last."""
    return replace(place.case(heading), equal={}, goal=None)


def _name_of(place: "Place", term: Poly) -> str:
    if term not in place.named and -term in place.named:
        return f"(-{place.named[-term]})"
    return place.named.get(term) or factor(place.spell.term(term))


def _inner_sums(write: Write, place: "Place", node: Derivation) -> None:
    case = settled(node.goal).case
    place.page.facts.add("short recurrence")
    place.say(
        "Put in the first values of $R$, and work out the inner sums. By the short recurrence, a"
        " sum of consecutive values of $R$ telescopes. Where a power multiplies an inner sum, the"
        " two sums change places."
    )
    equal = {text: unnested(place.context, x, case) for text, x in place.equal.items()}
    write(replace(place, equal=equal), node.then[0])


def _steady(write: Write, place: "Place", node: Derivation) -> None:
    state, step, spell, page = node.goal, node.step, place.spell, place.page
    term = comparison(state, step["part"]).poly
    term = -term if term not in place.named and -term in place.named else term
    if not (name := place.named.get(term)):
        place.say("Let")
        page.display(place.depth, "let", name := page.fresh("D"), spell.term(term))
    along, first = state.atoms[step["along"]], read(step["start"], state.variables)
    x, start, u = spell.term(along), spell.term(first), page.fresh("u")
    (index,) = new_integers(state, "u")
    place = _naming(place, {index.text: u})
    place.say(
        f"Write ${name}({u})$ for ${name}$ with ${u}$ in place of ${x}$. It will be 0 at"
        f" ${u} = {start}$, and will not change as ${u}$ grows from there to ${x}$."
    )
    side_conditions(write, place, replace(node, then=node.then[:2]), f"${x} >= {start}$")
    at_first, at_u, before = (moved(term, along.atoms[0], y) for y in (first, index, index - 1))
    parts = (
        ("start", f"{name}({start})", at_first),
        ("step", f"{name}({u}) - {name}({u} - 1)", at_u - before),
    )
    for (part, text, value), child in zip(parts, node.then[1:], strict=True):
        write(replace(_afresh(place, f"The {part}, ${text} = 0$."), equal={text: value}), child)


def _positive_terms(write: Write, place: "Place", node: Derivation) -> None:
    state, step = node.goal, node.step
    term, ranges = flattened(state, step["part"])
    names = {index.text: place.page.letter(index.text, "u") for index, _, _ in ranges}
    place = _naming(place, names)
    spell = place.spell.term
    over = listed(f"{spell(low)} <= {spell(index)} <= {spell(high)}" for index, low, high in ranges)
    place.say(f"That is the sum of {place.page.inline(spell(term))} over {over}.")
    write(_afresh(place, "No term is negative."), node.then[0])
    for child in node.then[1:]:
        values = (spell(read(x, state.variables)) for x in step["at"])
        at = listed(f"{name} = {x}" for name, x in zip(names.values(), values, strict=True))
        write(_afresh(place, f"The term at {at} is in range, and is positive."), child)


def _auxiliary(write: Write, place: "Place", node: Derivation) -> None:
    state, step, page, spell = node.goal, node.step, place.page, place.spell
    goal, zero = stated(step["lemma"])
    letters = [x for x in goal.variables if x not in ("k", "p")]
    line = Line(variable("k"), variable("p", False))
    own = Spelling(page, line, {x: page.fresh(x) for x in letters})
    points = [point(state, goal, use["at"]) for use in step["uses"]]
    is_one_line = all(Line(at["k"], at["p"]) == line for at in points)
    letters += [] if is_one_line else ["k", "p"]
    name = page.fresh("E")
    call = f"{name}({', '.join(own.term(goal.variables[x]) for x in letters)})"
    place.say("Let")
    page.display(place.depth, "let", call, own.term(zero))
    where = own.conditions(conjuncts(goal.given))
    value = comparison(state, step["part"]).poly
    total = _name_of(place, value)
    for at, use in zip(points, step["uses"], strict=True):
        times = read(use["times"], state.atoms)
        value += times * substitute(zero, at)
        arguments = ", ".join(spell.term(at[x]) for x in letters)
        total += f" + {factor(spell.term(times))}*{name}({arguments})"
    place.say(f"It is shown below that ${name} = 0$ for {where}. So we may pass to ${total}$.")
    side_conditions(
        write, place, replace(node, then=node.then[1:]), "those arguments are in that range"
    )
    added = _afresh(place, "The claim, with those multiples added.")
    write(replace(added, equal={total: value}), node.then[2])
    lemma = _afresh(place, f"The proof that ${name} = 0$.")
    write(replace(lemma, spell=own, assumed=(), named={zero: name}), node.then[0])


def _recognise(write: Write, place: "Place", node: Derivation) -> None:
    call, spell = node.goal.atom(node.step["atom"]), place.spell
    inputs = place.context.theory.contracts[call.name].inputs
    k, p = (read(node.step[x], {y.text: y for y in inputs}) for x in ("k", "p"))
    count = len(place.page.statement.definitions[call.name].parameters)
    x, own = spell.term(inputs[0]), ", ".join(map(spell.term, inputs[:count]))
    same = f"{place.page.quoted(call.name)}({own}) = {spell.term(Line(k, p).r(inputs[0]))}"
    first = _afresh(place, f"First, ${same}$ for ${x} >= 0$, by induction on ${x}$.")
    first.say("Unfold the definition, and use the equation for its calls at smaller arguments.")
    write(replace(first, assumed=()), node.then[0])
    write(_afresh(place, "Now put that into the statement."), node.then[1])


def _expand(write: Write, place: "Place", node: Derivation) -> None:
    atom, spell = atoms_in(node.goal.rest)[node.step["atom"]], place.spell
    line, x = Line.of(atom), atom.args[2]
    place.page.facts.add("closed form")
    side_conditions(write, place, node, f"${spell.term(x)} >= 0$")
    place.say("The closed form is taken as known. Less its terms that are 0, it reads")
    value = closed_sum(line.k, line.p, x)
    place.page.display(place.depth, "equation", spell.atom(atom), spell.term(value))
    write(place.rewriting({atom: value}), node.then[1])


WRITERS = {
    writer.__name__[1:]: writer
    for writer in (_inner_sums, _steady, _positive_terms, _auxiliary, _recognise, _expand)
}
"""Each takes first the function that writes any step."""
