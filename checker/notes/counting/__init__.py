"""The note on a claim that counts states. It begins with the facts that the kernel assumes."""

from checker.kernel.counting.reduction import Counting
from checker.kernel.proofs import Theorem
from checker.notes.counting.bits import write_bits
from checker.notes.counting.coefficients import write_coefficients
from checker.notes.page import Page
from checker.notes.series import Note, write_lemmas


def write_reduction(page: Page, found: Counting, theorems: list[Theorem], note: Note) -> None:
    if found.by == "weights":
        _write_weights(page, found)
    elif found.by == "coefficients":
        write_coefficients(page, found)
    else:
        write_bits(page, found)
    if found.claims:
        page.say(0, "With that put in, what remains of the claim is Lemma 1.")
    write_lemmas(page, list(found.claims), theorems, note)


def _write_weights(page: Page, found: Counting) -> None:
    d, x = page.fresh("h"), page.fresh("x")
    page.add(0, "heading", "Proof")
    page.say(
        0,
        f"With $q = 1 - p$, a set of ${d}$ among ${x}$ components is the set of those that fail"
        f" with chance $p^({x} - {d})*q^{d}$. Weigh each cutset by that chance:",
    )
    for (size, *member), name in found.weights.items():
        count = f"cutsets({', '.join(map(str, (d, size, *member)))})"
        page.display(0, "let", name, f"sum({count}*p^({size} - {d})*q^{d} for {d} in 0..{size})")
    for key, name in sorted(found.weights.items(), key=lambda item: len(item[0])):
        if len(key) == 1:
            page.say(0, f"The system fails with chance ${name}$, so $R({key[0]}) = 1 - {name}$.")
        elif whole := found.weights.get(key[:1]):
            page.say(
                0,
                f"It fails, and so does component ${key[1]}$, with chance ${name}$. Conditioning on"
                f" that component gives $I({key[1]}, {key[0]}) = {name}/q - ({whole} - {name})/p$.",
            )
    page.say(
        0,
        "The chances are positive, so a comparison of the counts of every size holds of these sums"
        f" too. At $p = 1/2$ every chance is $1/2^{x}$, so the plain sum of the counts is $2^{x}$"
        " times the weighted one.",
    )
