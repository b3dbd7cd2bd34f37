"""The note on a claim with integrals or infinite ranges. It names each law taken as known."""

from checker.kernel.calculus.elimination import Elimination
from checker.kernel.calculus.evaluation import Evaluation
from checker.kernel.calculus.laws import LAWS
from checker.kernel.proofs import Theorem
from checker.notes.page import Page, listed
from checker.notes.series import Note, write_lemmas
from theorems import syntax as s
from theorems.render import render

_CHANGES = {"integral": "derivative", "sum": "forward difference", "prod": "forward quotient"}


def write_reduction(page: Page, found: Elimination, theorems: list[Theorem], note: Note) -> None:
    pairs = zip(found.claims, theorems, strict=True)
    kept = {x.content_hash: (x, proof) for x, proof in pairs if not _is_routine(x.body)}
    numbers = {key: number for number, key in enumerate(kept, 1)}
    page.add(0, "heading", "Proof")
    before: tuple[s.Expr, ...] = ()
    for each in found.shown:
        # A fold has its value only where it is evaluated: under its guards and outer folds.
        if (guards := each.setting.statement.given[len(page.statement.given) :]) != before:
            where = listed(map(render, before := guards))
            page.say(
                0, f"The next steps are for {where}." if guards else "Now drop those conditions."
            )
        if isinstance(each, Evaluation):
            _write_evaluation(page, each, [numbers.get(x.content_hash) for x in each.claims])
        elif isinstance(each.value, s.Truth):
            says = "holds" if each.value.value else "fails"
            fold = page.inline(render(each.fold))
            page.say(0, f"{fold} {says}, by a lemma below in which its index is a variable.")
        else:
            page.say(0, "The right side here is shown to converge, so")
            page.display(0, "equation", render(each.fold), render(each.value))
    if last := numbers.get(found.claims[-1].content_hash):
        page.say(0, f"With that put in, what remains of the claim is Lemma {last}.")
    if len(kept) < len(found.claims):
        page.say(0, "The kernel also checked the ends of the ranges, and the plain arithmetic.")
    write_lemmas(page, [x for x, _ in kept.values()], [x for _, x in kept.values()], note)


def _is_routine(body: s.Expr) -> bool:
    """That an end is defined or whole, or a comparison of plain numbers."""
    match body:
        case s.Compare("=", left, right) if right in (left, s.Builtin("floor", (left,))):
            return True
    return not any(isinstance(x, s.Var | s.Application | s.Fold) for x in s.walk(body))


def _write_evaluation(page: Page, shown: Evaluation, lemmas: list[int | None]) -> None:
    fold, x = shown.fold, shown.variable.name
    for name in dict.fromkeys(shown.laws):
        law = LAWS[name].removeprefix("true implies ").replace("..inf", "..∞")
        page.say(0, f"This takes as known, and does not prove, {name}: {page.inline(law)}.")
    parts = ["a combination of the terms of what is known"] * bool(shown.laws)
    if shown.primitive:
        page.display(0, "let", name := page.fresh("G"), render(shown.primitive))
        parts.append(f"the {_CHANGES[fold.name]} of ${name}$ in ${x}$")
    by = f"By Lemma {lemmas[-1]}, the" if lemmas[-1] else "The"
    page.say(
        0,
        f"{by} term of {page.inline(render(fold))} is defined throughout the range, and is"
        f" {(' times ' if fold.name == 'prod' else ' plus ').join(parts)}.",
    )
    for end, value, vanishing in shown.limits:
        if vanishing:
            page.say(
                0,
                f"As ${x}$ tends to ${render(end)}$, it is known that"
                f" {listed(map(render, vanishing))} tend{'s' * (len(vanishing) == 1)} to 0."
                f" So ${name}$ tends to {page.inline(render(value))}.",
            )
    if others := sorted({number for number in lemmas[:-1] if number}):
        page.say(0, f"For what that needs, see {', '.join(f'Lemma {n}' for n in others)}.")
    page.say(0, "So it converges, and")
    page.display(0, "equation", render(fold), render(shown.value))
