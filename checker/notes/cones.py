"""The cases on which R has one closed form, and why the sign is plain on each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq_mpoly

from checker.kernel.claims.family import Family
from checker.kernel.claims.window import Window
from checker.kernel.proofs import Derivation
from checker.kernel.rules.cone_signs import exponentials, on_half_line, pieces, with_series
from checker.kernel.rules.cones import Cone, by_powers, exponent_of_q
from checker.kernel.rules.goals import Context
from checker.kernel.terms.atoms import variable
from checker.kernel.terms.formulas import ZERO, compare
from checker.kernel.terms.polynomials import Poly
from checker.notes.cone_terms import Lettered, expanded, factored, lettered
from checker.notes.page import counted, listed
from checker.notes.spelling import Spelling, factor, power, product, total

_MOST_UNFOLDED = 5
_SHOWN_OF_MANY = 2
_ROOMY = 45
"""While a note has fewer lines, each case shows its closed forms, and not just the first."""
_MOST_TERMS = 60
_TESTS = {"series": "the signs of coefficients", "rolle": "derivatives"}


class Leaf(NamedTuple):
    node: Derivation
    coordinates: list[tuple[Poly, str]]
    """Each in the claim's integers, with its relation to 0."""


def ratio_of(spell: Spelling, window: Family) -> str:
    """The chance of failing over that of working, as a factor."""
    if window.p.is_constant:
        return f"({window.p / window.q.constant})"
    return f"({factor(spell.term(window.p))}/{factor(spell.term(window.q))})"


def _leaves(parent: Derivation) -> Iterator[Leaf]:
    """Each coordinate is followed as a form in the integers, with whether it is fixed at 0."""
    pending = []
    for root in reversed(parent.then):
        integers = enumerate(root.goal.variables.items())
        own = ((variable(x) - f[-1]) * f[at] for at, (x, f) in integers)
        axes = [root.goal.region.rows[number] for number in parent.step.get("axes", ())]
        pending.append((root, [(form, ">=") for form in axes or own]))
    while pending:
        node, forms = pending.pop()
        step = node.step
        if step["rule"] == "peel":
            at = step["coordinate"]
            changes = [(at, forms[at][0], "="), (at, forms[at][0] - 1, forms[at][1])]
        elif step["rule"] == "advance":
            at, row = step["coordinate"], node.goal.form(node.goal.region.rows[step["row"]])
            changes = [(at, forms[at][0] + row[-1] // row[at], forms[at][1])]
        elif step["rule"] == "order":
            a, b = step["first"], step["second"]
            gap = forms[a][0] - forms[b][0]
            changes = [(a, gap, forms[a][1]), (b, -gap - 1, forms[b][1])]
        else:
            if step["rule"] != "outside":
                yield Leaf(node, forms)
            continue
        for child, (at, form, op) in reversed(list(zip(node.then, changes, strict=True))):
            pending.append((child, [*forms[:at], (form, op), *forms[at + 1 :]]))


def write_cones(spell: Spelling, context: Context, node: Derivation, depth: int, name: str) -> None:
    """`name` is that of the term, with the sign that makes it positive."""
    page, leaves = spell.page, list(_leaves(node))
    if not leaves:
        page.say(depth, "No integers meet these conditions.")
        return
    region, big_q = leaves[0].node.goal.region, page.letter("Q")
    cover = counted(len(leaves), "case")
    q_to_k = power(spell.term(region.line.q), spell.term(region.line.k))
    is_window = isinstance(region.line, Window)
    page.facts.add("closed form of G" if is_window else "closed form")
    has_q = not is_window or any(atom.kind == "unit" for atom in region.poly.atoms)
    each = f"value of ${page.letter('G')}$" if is_window else "reliability"
    page.add(
        depth,
        "let",
        f"Put ${big_q} = {q_to_k}$. " * has_q + f"This range falls into {cover}. On each, the"
        f" closed form gives every {each} a fixed number of terms.",
    )
    is_many = len(leaves) > _MOST_UNFOLDED
    shown = len(page.cut(leaves, 1 if page.is_long else _SHOWN_OF_MANY if is_many else len(leaves)))
    for number, leaf in enumerate(leaves[:shown]):
        _Case(spell, context, leaf, depth + 1, name).write(not number or len(page.lines) < _ROOMY)
    if tests := Counter(_TESTS[leaf.node.step["rule"]] for leaf in leaves[shown:]):
        how = " and ".join(f"{number:,} by {test}" for test, number in tests.items())
        folded = counted(tests.total(), "more case")
        page.say(depth, f"Folded: {folded} of this kind. The kernel settled {how}.")


class _Case:
    def __init__(self, spell: Spelling, context: Context, leaf: Leaf, depth: int, name: str):
        self.spell, self.page, self.context = spell, spell.page, context
        self.leaf, self.depth, self.name = leaf, depth, name
        self.cone: Cone = leaf.node.goal
        line, count = self.cone.region.line, len(self.cone.variables)
        self.coordinates = [self.page.letter(f"x{at}", "abcd"[at % 4]) for at in range(count)]
        self.p, self.q = (factor(spell.term(x)) for x in (line.p, line.q))
        self.is_strict = not self.cone.region.signs & ZERO
        self.conclusion = f"${name} {'>' if self.is_strict else '>='} 0$"

    def _lettered(self, value: fmpq_mpoly, p: str, last: str) -> Lettered:
        return lettered(value, *self.coordinates, p or self.p, last or self.page.letter("Q"))

    def _expanded(self, value: fmpq_mpoly, p: str = "") -> str:
        return expanded(self._lettered(value, p, ""))

    def _product(self, value: fmpq_mpoly, *more: str, p: str = "", last: str = "") -> str:
        """With the plain factors taken out. Without `p`, a power of q is one of them."""
        return factored(self._lettered(value, p, last), "" if p else self.q, *more)

    def _in_powers(self, coefficients: Sequence[fmpq_mpoly]) -> str:
        parts = ((c, power(self.page.letter("Q"), j)) for j, c in enumerate(coefficients))
        return total(self._product(c, x) for c, x in parts if not c.is_zero())

    def _show(self, left: str, value: fmpq_mpoly, *more: str, p: str = "", last: str = "") -> None:
        if self.page.folds(len(value) > _MOST_TERMS):
            self.page.say(self.depth, f"(${left}$ has {len(value):,} terms, and is folded.)")
        else:
            self.page.display(
                self.depth, "equation", left, self._product(value, *more, p=p, last=last)
            )

    def _closed_form(self, size: Poly) -> str:
        cone = self.cone
        if isinstance(cone.region.line, Window):
            ratio = ratio_of(self.spell, cone.region.line)
            tops = enumerate((self._expanded(cone.affine(x)) for x in cone.excesses(size)), 1)
            return total(["1", *(f"{power(ratio, j)}*binomial({x}, {j})" for j, x in tops)])
        value, remainder = divmod(cone.scaled_r(size), cone.p)
        text = self._in_powers(by_powers(value, cone.ring[2]))
        return text if remainder.is_zero() else f"1/{self.p}"

    def write(self, with_lines: bool) -> None:
        page, cone, depth, spell = self.page, self.cone, self.depth, self.spell
        forms = cone.variables.items()
        conditions = (compare(*x) for x in self.leaf.coordinates)
        where = spell.conditions(sorted(conditions, key=lambda x: "<" in str(x)))
        put = listed(
            f"{spell.term(variable(x))} = {self._expanded(cone.affine(f))}" for x, f in forms
        )
        free = [x for at, x in enumerate(self.coordinates) if any(f[at] for _, f in forms)]
        over = f"Put {put}, with whole {listed(f'{x} >= 0' for x in free)}." if free else ""
        page.add(depth, "case", f"Case {where}. {over}".rstrip() if where else "The only case.")
        if len(free) > 1:
            pairs = zip(self.coordinates, self.leaf.coordinates, strict=True)
            back = (f"{x} = {spell.term(form)}" for x, (form, _) in pairs if x in free)
            page.say(depth, f"That is, {listed(back)}.")
        lines = [atom for atom in cone.region.poly.atoms if atom.kind == "R"]
        for atom in lines if with_lines else ():
            page.display(depth, "equation", spell.atom(atom), self._closed_form(atom.args[2]))
        if not cone.coefficients:
            page.say(depth, "All terms cancel:")
            page.display(depth, "equation", self.name, "0")
            return
        scale = self._write_value()
        if self.leaf.node.step["rule"] == "rolle":
            self._write_derivatives(scale)
        else:
            self._write_series(scale)

    def _write_value(self) -> fmpq_mpoly:
        """Names E, a positive multiple of the term. Returns what the kernel's is E times."""
        cone, (poly, _, line, _, _) = self.cone, self.cone.region
        exponents = (sum(e * exponent_of_q(a, line) for a, e in m) for m in poly.terms)
        of_q = min(exponents) + len(cone.powers) - len(cone.coefficients)
        base, times = cone.scale
        times *= max(sum(e for a, e in m if a.kind == "R") for m in poly.terms)
        of_p, of_other = (0, -times) if isinstance(line, Window) else (-times, 0)
        if cone.p.is_constant():
            scale, of_p, of_other = base**times, 0, 0
        else:
            common = min(
                x.term_content().degrees()[-2] for x in cone.coefficients if not x.is_zero()
            )
            scale, of_p = cone.p**common, of_p + common
        powers = ((self.p, of_p), (self.q, of_other), (self.page.letter("Q"), of_q))
        above, below = ([power(x, e * sign) for x, e in powers if e * sign > 0] for sign in (1, -1))
        name, value = self.page.letter("E"), self._in_powers([x / scale for x in cone.coefficients])
        multiple = product(1, [*below, self.name], above)
        if self.page.fits(value):
            self.page.display(self.depth, "let", name, f"{multiple} = {value}")
        else:
            self.page.display(self.depth, "let", name, multiple)
        return scale

    def _over_q(self, exponent: fmpq_mpoly) -> str:
        if self.q.startswith("1/") and self.q[2:].isdigit():
            return power(self.q[2:], self._expanded(exponent))
        return power(self.q, self._expanded(-exponent))

    def _write_series(self, scale: fmpq_mpoly) -> None:
        page, cone, depth, step = self.page, self.cone, self.depth, self.leaf.node.step
        *slopes, least = cone.k
        m, degree = cone.affine((*slopes, 0)), len(cone.coefficients) - 1
        value, left = with_series(self.context, cone, step["length"]) / scale, page.letter("E")
        s = page.letter("s")
        if degree and not m.is_zero():
            over_q, series = self._over_q(m), power(f"1 - {self.p}", self._expanded(-m))
            terms = (
                f"{self._expanded(cone.p**j)}*binomial({self._expanded(m + j - 1)}, {j})"
                for j in range(1, step["length"] + 1)
            )
            first, j = power(self.q, least), page.letter("j")
            general = f"{power(self.p, j)}*binomial({self._expanded(m - 1)} + {j}, {j})"
            page.say(
                depth,
                f"Now ${page.letter('Q')} = {first}*{power(self.q, self._expanded(m))}$. Put in the"
                f" binomial series of ${series}$. Its term ${j}$ is ${general}$, so its tail ${s}$"
                " is at least 0:",
            )
            page.display(depth, "let", s, " - ".join([over_q, "1", *terms]))
            left = f"{self._over_q(m * degree)}*{left}"
        if value.is_zero():
            page.say(depth, f"Put in the value of ${page.letter('Q')}$, and all terms cancel.")
            return
        if min(value.coeffs()) < 0:
            self._write_pieces(value, scale, left)
            return
        if degree:
            self._show(left, value, p=self.p, last=s)
        reason = "No coefficient is negative"
        if self.is_strict and cone.p.is_constant():
            reason += ", and the constant term is positive"
        elif self.is_strict:
            reason += f", and some term is a constant times a power of ${self.p}$"
        page.say(depth, f"{reason}. So {self.conclusion}.")

    def _write_pieces(self, value: fmpq_mpoly, scale: fmpq_mpoly, left: str) -> None:
        page, cone, t = self.page, self.cone, self.page.letter("t")
        ranges = list(pieces(cone, self.leaf.node.step.get("cuts", ())))
        for ends in ranges:
            low, high = (end.value for end in ends)
            top = factor(self._expanded(low + high * cone.ring[1], t))
            where = f"For ${low} < {self.p} < {high}$ put ${self.p} = {top}/(1 + {t})$"
            page.add(self.depth + 1, "case", f"{where}, with ${t} > 0$.")
            # The kernel's polynomial has a power of p more, which is shown only if it is needed.
            for more in (scale**0, scale):
                mapped = on_half_line(self.context, cone, value * more, ends)
                if min(mapped.coeffs()) > 0:
                    break
            cleared = power(f"1 + {t}", int((value * more).degrees()[-2]))
            self.depth += 1
            scaled = product(1, [cleared, self._expanded(more), left])
            self._show(scaled, mapped, p=t, last=page.letter("s"))
            self.depth -= 1
        strictly = f", and some term is a constant times a power of ${t}$" * self.is_strict
        page.say(self.depth, f"No coefficient is negative{strictly}. So {self.conclusion}.")
        if closed := sorted({x.value for ends in ranges for x in ends if x.is_closed}):
            at = listed(f"{self.p} = {x}" for x in closed)
            why = f", where the terms in ${t}$ alone keep a positive share" * self.is_strict
            page.say(self.depth, f"In the limit that extends to {at}{why}.")

    def _write_derivatives(self, scale: fmpq_mpoly) -> None:
        page, depth, g = self.page, self.depth, self.page.letter("g")
        chain = []
        for terms in exponentials(self.context, self.cone):
            chain.append(terms)
            if all(c.p > 0 for value, _ in terms for c in value.coeffs()):
                break

        def written(terms: Sequence[tuple[fmpq_mpoly, fmpq_mpoly]]) -> str:
            return total(self._product(c, power(self.q, self._expanded(-a))) for c, a in terms)

        first = product(1, [self._expanded(scale), page.letter("E")])
        page.say(depth, f"In powers of ${self.q}$,")
        page.display(depth, "let", f"{g}_0", f"{first} = {written(chain[0])}")
        if len(chain) > 1:
            exponents = ", ".join(f"${self._expanded(-x[0][1])}$" for x in chain[:-1])
            e = page.letter("e")
            page.say(
                depth,
                f"From each ${g}$ make the next: ${e}*{g}$, less ${self.q}$ times the derivative of"
                f" ${g}$ in ${self.q}$, where ${e}$ is in turn {exponents}. If the next is not"
                f" negative, ${g}/{self.q}^{e}$ does not rise with ${self.q}$, so it is at least"
                f" its value at ${self.q} = 1$. From ${g}_0$ on, those values are",
            )
            values = (sum((c for c, _ in terms), self.cone.p * 0) for terms in chain[:-1])
            page.say(depth, ", ".join(page.inline(self._product(x)) for x in values) + ". Last,")
            page.display(depth, "let", f"{g}_{len(chain) - 1}", written(chain[-1]))
        strictly = ", and one has a positive constant term" * self.is_strict
        page.say(depth, f"No coefficient here is negative{strictly}. So {self.conclusion}.")
