"""Proofs to read. A note is written from what the kernel checked, and no proof rests on one."""

from dataclasses import replace
from importlib import import_module

from checker.kernel.claims.line import Line
from checker.kernel.effort import spending
from checker.kernel.proofs import Theorem
from checker.kernel.rules.goals import Context
from checker.kernel.terms.atoms import variable
from checker.kernel.terms.formulas import conjuncts
from checker.notes.differences import differences
from checker.notes.facts import facts
from checker.notes.page import Page, walk
from checker.notes.slices import write_points, write_slices
from checker.notes.spelling import Spelling
from checker.notes.steps import Place, write
from theorems.notes import NoteLine
from theorems.statement import Statement

_EFFORT = 10_000
_ROUTINE = {"simplify", "evident", "options", "split", "floor", "choice", "multiply"}
_PARTS = {"given": "the conditions", "statement": "the statement", "lemma": "a lemma"}
_FOLDED = "The kernel checked what is folded too, and the option --full prints it."


def note_on(statement: Statement, theorem: Theorem, is_full: bool = False) -> list[NoteLine]:
    page = Page(statement, is_full)
    with spending(_EFFORT):
        if theorem.reduced:
            writer = import_module(f"{__name__}.{theorem.certificate['kind']}")
            writer.write_reduction(page, *theorem.reduced, note_on)
        elif theorem.context:
            page.lines = _by_rules(page, theorem, theorem.context)
        elif theorem.certificate["kind"] == "recurrence":
            write_slices(page, theorem.parts)
        else:
            write_points(page, theorem.parts["points"].shown[0] if theorem.parts else None)
    if page.claims_q != "q":
        renamed = f"The claim defines its own $q$, which is ${page.claims_q}$ here. So $q = 1 - p$."
        page.lines.insert(0, NoteLine(0, "text", renamed))
    if page.is_folded:
        page.say(0, _FOLDED)
    return page.lines


def _by_rules(page: Page, theorem: Theorem, context: Context) -> list[NoteLine]:
    statement, definitions = page.statement, context.theory.definitions
    own = Line(variable("k"), variable("p", False)) if statement.system == "line-F" else None
    start = Place(Spelling(page, own), context)
    *others, (_, main) = theorem.parts.items()
    page.add(0, "heading", "Proof")
    equal = {page.quoted(x): value for x, value in differences(definitions, context.theory).items()}
    write(replace(start, equal=equal), main)
    length = len(page.lines)
    for part, node in others:
        kind, _, name = part.partition(" ")
        rules = {x.step["rule"] for x in walk(node)}
        if kind == "contract":
            _write_contract(start, name)
            if "solver" in rules:
                start.say("That induction has a step on z3's word.")
            if not page.folds(True):
                write(start, node)
        elif rules - _ROUTINE:
            page.add(0, "heading", f"Every term of {_PARTS[kind]} is defined")
            write(start, node)
    if len(page.lines) == length:
        start.say("The kernel also checked that every term of the statement is defined.")
    has_fibonacci = any(map(definitions.is_fibonacci, statement.definitions))
    lines = list(facts(page, has_fibonacci)) if definitions.uses_line else []
    if page.functions:
        lines.append(NoteLine(0, "heading", "Partial sums"))
        lines += (NoteLine(0, "let", f"${x} = {body}$") for x, body in page.functions.items())
    return lines + page.lines


def _write_contract(place: Place, name: str) -> None:
    contract, spell = place.context.theory.contracts[name], place.spell
    parameters = contract.inputs[: len(place.page.statement.definitions[name].parameters)]
    name = place.page.quoted(name)
    call = f"{name}({', '.join(map(spell.term, parameters))})"
    place.page.add(0, "heading", f"The recursion of ${name}$ ends")
    where = spell.conditions(conjuncts(contract.domain))
    measure = spell.term(contract.measure)
    place.say(f"By induction on ${measure}$, ${call}$ has a value{where and ' where '}{where}.")
    for condition, relation in contract.promises:
        where = spell.conditions([condition])
        place.say(f"By the same induction, ${call} {relation} 0${where and ' for '}{where}.")
