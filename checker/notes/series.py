"""The note on a claim about series. Each claim that it rests on has a note of its own."""

from collections.abc import Callable, Iterator

from flint import fmpq_mpoly

from checker.kernel.proofs import Theorem
from checker.kernel.series.closed_forms import expression, literal, plus
from checker.kernel.series.reduction import Identity, Reduction
from checker.kernel.series.tower import Quotient
from checker.notes.page import Page, listed
from theorems import syntax as s
from theorems.notes import NoteLine
from theorems.render import render
from theorems.statement import Statement

Note = Callable[[Statement, Theorem, bool], list[NoteLine]]


def write_reduction(page: Page, reduction: Reduction, theorems: list[Theorem], note: Note) -> None:
    numbers = iter(range(1, len(theorems) + 1))
    page.add(0, "heading", "Proof")
    for each in reduction.identities:
        if each.forms:
            _write_equation(page, each, numbers)
        else:
            page.say(
                0,
                f"Both sides of {page.inline(render(each.node))} are rational functions. By Lemma"
                f" {next(numbers)} they agree between 0 and 1, so they are the same series.",
            )
    if reduction.rest:
        page.say(0, f"With that put in, what remains of the claim is Lemma {next(numbers)}.")
    write_lemmas(page, reduction.claims, theorems, note)


def write_lemmas(page: Page, claims: list[Statement], theorems: list[Theorem], note: Note) -> None:
    for number, (claim, theorem) in enumerate(zip(claims, theorems, strict=True), 1):
        page.add(0, "heading", f"Lemma {number}")
        where = f", for {listed(map(render, claim.given))}" if claim.given else ""
        page.say(0, f"{page.inline(render(claim.body))}{where}.")
        for line in note(claim, theorem, page.is_full):
            is_heading = line.kind == "heading"
            page.lines.append(NoteLine(line.depth, "text", f"{line.text}.") if is_heading else line)


def _write_equation(page: Page, shown: Identity, numbers: Iterator[int]) -> None:
    assert shown.forms and shown.difference
    tower, (x,) = shown.forms.tower, page.statement.series
    letters = [page.fresh(f"g_{at}") for at in range(1, len(tower.meanings) + 1)]
    variables = [s.Var(name) for name in (x, *tower.parameters, *letters)]
    d, numerator, t = page.letter("θ"), page.letter("N"), page.letter("t")

    def poly(value: fmpq_mpoly) -> str:
        return render(expression(value, variables))

    def quotient(value: Quotient) -> str:
        top, bottom = (expression(part, variables) for part in (value.top, value.bottom))
        return render(top if value.bottom.is_one() else s.Arith("/", top, bottom))

    def derived(name: str, times: int) -> str:
        return f"{d}(" * times + name + ")" * times

    page.say(
        0,
        f"To show {page.inline(render(shown.node))}, write ${d}$ for ${x}$ times the derivative"
        f" in ${x}$.",
    )
    sums = {}
    for own, _, _ in shown.forms.sequences.values():
        sums[own.name] = name = page.fresh("S")
        power = s.Arith("^", s.Var(t), plus(s.Local(own.index), -own.start))
        term = s.Arith("*", own.term, power)
        whole = s.Fold("sum", term, own.index, literal(own.start), s.Infinity())
        page.display(0, "let", f"{name}({t})", render(whole))
        lemmas = " and ".join(f"Lemma {next(numbers)}" for _ in own.claims)
        page.say(
            0,
            f"By {lemmas}, its coefficients obey a recurrence. Summed over ${own.index}$, that"
            f" is an equation for ${name}$, which is used below.",
        )
    for name, argument, value in tower.rational_sums:
        page.display(0, "equation", f"{sums[name]}({quotient(argument)})", quotient(value))
    slopes = tower.slopes[1 + len(tower.parameters) :]
    for letter, (text, args), slope in zip(letters, tower.meanings, slopes, strict=True):
        name, _, times = text.partition("(")[0].partition(":")
        text = f"{derived(sums[name], int(times))}({{}})" if times else text
        if times and int(times):
            page.say(
                0,
                f"Let ${letter}$ be ${derived(sums[name], int(times))}$ at"
                f" {page.inline(quotient(args[0]))}.",
            )
        elif name == "integral":
            page.say(
                0, f"Let ${letter}$ be the integral of {page.inline(quotient(args[0]))} from 0."
            )
        else:
            page.display(0, "let", letter, text.format(*map(quotient, args)))
        page.display(1, "equation", derived(letter, 1), quotient(slope))
    if shown.start is None:
        page.say(0, "The difference of the two sides has the numerator")
    else:
        page.say(
            0,
            "Take from the series the sum that has the stated coefficients from index"
            f" ${shown.start}$ on, and the terms before those. What is left has the numerator",
        )
    page.display(0, "let", numerator, poly(shown.difference.form.top))
    if shown.difference.form.top.is_zero():
        return
    terms = (f"({poly(p)})*{derived(numerator, at)}" for at, p in enumerate(shown.equation) if p)
    page.say(0, f"Differentiating gives {page.inline(' + '.join(terms) + ' = 0')}.")
    lead = f"If ${numerator}$ were not 0, the lowest terms of that equation would make its order"
    if shown.last_root < 0:
        page.say(0, f"{lead} negative or no integer. So ${numerator} = 0$.")
    else:
        page.say(
            0,
            f"{lead} at most ${shown.last_root}$. But expanding shows that it has no term so"
            f" low. So ${numerator} = 0$.",
        )
