"""The note on a claim whose domain is taken in parts."""

from checker.kernel.cases.reduction import Parts
from checker.kernel.proofs import Theorem
from checker.notes.page import Page, listed
from checker.notes.series import Note, write_lemmas
from theorems.render import render


def write_reduction(page: Page, parts: Parts, theorems: list[Theorem], note: Note) -> None:
    page.add(0, "heading", "Proof")
    page.say(0, "Every point lies in one of these parts, and a lemma proves the claim on each.")
    for number, claim in enumerate(parts.claims, 1):
        where = listed(map(render, claim.given[len(page.statement.given) :]))
        page.say(1, f"Lemma {number} takes the points{where and ' with '}{where}.")
    write_lemmas(page, parts.claims, theorems, note)
