"""Notes on proofs that take some integers one value at a time, or all of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, chain
from math import prod
from typing import Any

from flint import fmpq, fmpq_poly

from checker.kernel.exact.chart import Ratio, Value
from checker.kernel.linear import Linear
from checker.kernel.points.every_system import has_to_choose
from checker.kernel.proofs import Derivation
from checker.kernel.recurrence.algebra import is_constant
from checker.kernel.recurrence.grid import box
from checker.kernel.recurrence.rules import Compared, Goal, Proportion
from checker.kernel.recurrence.signs import Block
from checker.kernel.recurrence.terms import (
    VARIABLE,
    Atom,
    Law,
    Operator,
    Polynomial,
    Quotient,
    is_zero,
)
from checker.kernel.systems.stated import system_of
from checker.kernel.terms.atoms import variable
from checker.kernel.terms.formulas import compare
from checker.kernel.terms.polynomials import Poly
from checker.notes.page import Page, counted, listed, walk
from checker.notes.spelling import Spelling, factor, power, product, rendered, total
from theorems import syntax as s

_SLICES, _CASES, _VALUES, _POINTS, _DEGREE = 2, 4, 6, 12, 16
"""How much is shown before the rest is folded."""
_SEQUENCES = (
    "Sums, products and partial sums of sequences that obey linear recurrences with constant"
    " coefficients obey such a recurrence too, of an order that can be counted. Powers and"
    " polynomials are such sequences. One of order $r$ that starts with $r$ zeros is 0."
)
_SYSTEM = (
    "With its parameters fixed, the system is a finite automaton that reads the components in turn."
    " So its reliability and importances obey the characteristic recurrence of one matrix, in the"
    " length of each gap between the ends and the components that are named."
)
_COHERENT = (
    "Each point is taken with every coherent system of $n$ components: every monotone function of"
    " their states that depends on them all. If the statement names no component, one system stands"
    " for all that differ only in how their components are numbered."
)


def write_points(page: Page, found: Any) -> None:
    """`found` is what the kernel met, or None if the search went through the domain instead."""
    statement = page.statement
    page.add(0, "heading", "Proof")
    if found is None:
        page.say(0, "The domain has finitely many integer points, and the search decided each.")
        page.say(0, "The kernel cannot go through such a domain, so it takes the search's word.")
        return
    if statement.integers:
        shown = page.cut(found.first, _POINTS)
        rows = (", ".join(map(str, x)) for x in (statement.integers, *shown))
        names, *points = (f"({row})" if statement.integers[1:] else row for row in rows)
        rest = f" and {found.total - len(shown):,} more" * (found.total > len(shown))
        admitted = counted(found.total, "point")
        page.say(0, f"The conditions admit {admitted}: {names} = {', '.join(points)}{rest}.")
    if has_to_choose(statement):
        page.say(0, _COHERENT)
    real = "".join(f", for every admitted ${x}$ at once" for x in statement.reals)
    where = "At each, the" if statement.integers else "The"
    how = "exact and ball arithmetic" if statement.is_analytic else "exact arithmetic"
    page.say(0, f"{where} kernel evaluated the statement in {how}{real}. It is true.")


def write_slices(page: Page, parts: Mapping[str, Derivation]) -> None:
    page.add(0, "heading", "Facts used")
    page.say(0, _SEQUENCES)
    if page.statement.system:
        page.say(0, _SYSTEM)
    page.add(0, "heading", "Proof")
    slices = [node for name, node in parts.items() if name.startswith("slice")]
    fixed = sorted(slices[0].goal.context.fixed)
    if fixed and slices[0].goal.context.fixed != slices[-1].goal.context.fixed:
        low, high = (x.goal.context.fixed for x in (slices[0], slices[-1]))
        ranges = listed(f"{low[x]} <= {x} <= {high[x]}" for x in fixed)
        page.say(0, f"Take {ranges} one value at a time.")
        if confined := [x for x in fixed if f"bounds on {x}" in parts]:
            page.say(0, f"That is every value of {listed(confined)} that the conditions admit.")
    cases = [(node, found) for node in slices if (found := _cases(node))]
    if len(cases) < len(slices):
        page.say(0, "Values that the conditions exclude are passed over.")
    shown = page.cut(cases, _SLICES)
    for node, found in shown:
        where = listed(_slice(node.goal))
        if where:
            page.add(1, "case", f"Case {where}.")
        depth = 2 if where else 1
        for case in page.cut(found, _CASES):
            _Case(page, case, depth).write()
        if folded := len(found) - len(page.cut(found, _CASES)):
            page.say(depth - 1, f"Folded: {counted(folded, 'more case')} of this kind.")
    if rest := cases[len(shown) :]:
        first, last = (listed(_slice(x.goal)) for x, _ in (rest[0], rest[-1]))
        span = f"from {first} to {last}" if rest[1:] else first
        page.say(0, f"Folded: {counted(len(rest), 'more case')} of this kind, {span}.")


def _cases(root: Derivation) -> list[Derivation]:
    """A premise that is false, and a region that is empty, leave nothing to read."""
    is_idle = ("empty", "branch")
    return [x for x in walk(root) if x.shown or not (x.then or x.step["rule"] in is_idle)]


def _slice(goal: Goal) -> Iterator[str]:
    yield from (f"{name} = {value}" for name, value in goal.context.fixed.items())
    chart = goal.context.cell.chart
    for x in goal.context.statement.reals:
        ends = (str(end) for end in (chart.low, x, chart.high) if end is not None)
        yield f"{x} = {chart.low}" if chart.is_point else " < ".join(ends)


class _Case:
    def __init__(self, page: Page, node: Derivation, depth: int) -> None:
        self.page, self.node, self.depth = page, node, depth
        self.goal: Goal = node.goal
        self.spell = Spelling(
            page, names={x: re.sub(r"#\d+", "", x) for x in node.goal.region.names}
        )

    def say(self, text: str) -> None:
        self.page.say(self.depth, text)

    def _poly(self, form: Linear) -> Poly:
        return Poly.total(variable(x) * fmpq(c) for x, c in form.terms) + fmpq(form.constant)

    def _form(self, form: Linear) -> str:
        return self.spell.term(self._poly(form))

    def _value(self, value: Value) -> str:
        """A function of the chart's own variable, written in the claim's real."""
        if not isinstance(value, Ratio) or value.chart.is_point:
            return str(value.constant() if isinstance(value, Ratio) else value)
        a, b, x = fmpq_poly(value.chart.top), fmpq_poly(value.chart.bottom), fmpq_poly([0, 1])
        up, down = b[0] * x - a[0], a[1] - b[1] * x
        parts = [fmpq_poly(part) for part in value.fraction()]
        degree = max(part.degree() for part in parts)
        top, bottom = (
            sum((part[j] * up**j * down ** (degree - j) for j in range(degree + 1)), x * 0)
            for part in parts
        )
        common = top.gcd(bottom)
        (c, above), (d, below) = self._factors(top // common), self._factors(bottom // common)
        return product(c / d, above, below) if c else "0"

    def _factors(self, poly: fmpq_poly) -> tuple[fmpq, list[str]]:
        real, found = self.page.statement.reals[0], []
        c, parts = poly.factor() if poly.degree() <= _DEGREE else (fmpq(1), [(poly, 1)])
        for part, times in sorted(parts, key=lambda x: (x[0].degree(), x[0][0] != 0)):
            if part[0] < 0:
                part, c = -part, c * (-1) ** times
            text = total(product(x, [power(real, j)]) for j, x in enumerate(part.coeffs()) if x)
            is_q = text == "1 - p" and self.page.statement.system
            found.append(power("q" if is_q else factor(text), times))
        return c, found

    def write(self) -> None:
        goal, page, region = self.goal, self.page, self.goal.region
        rows = (compare(self._poly(Linear(*row)), ">=") for row in region.rows.items())
        known = [self.spell.formula(row) for row in rows if row is not True]
        known += (f"{self.spell.names[x]} = {self._form(y)}" for x, y in region.solved.items())
        for name, value in goal.local.items():
            if isinstance(value, Linear) or is_constant(value):
                text = self._form(value) if isinstance(value, Linear) else self._value(value)
                known += [f"{name} = {text}"] * (text != name)
        page.add(self.depth, "case", f"Where {listed(known)}:" if known else "Everywhere:")
        self.say(f"The goal is {page.inline(page.quoted(rendered(goal.node)))}.")
        blocks = [x for x in self.node.shown if isinstance(x, Block)]
        last = self.node.shown[-1] if self.node.shown else None
        difference = last.difference if isinstance(last, Compared) else None
        main = blocks.pop() if isinstance(difference, Polynomial | Quotient) else None
        for block in page.cut(blocks, 1):
            self.depth += 1
            page.add(self.depth, "case", "First, the sign of a term within it.")
            self._write_block(block)
            self.depth -= 1
        if folded := len(blocks) - len(page.cut(blocks, 1)):
            self.say(f"Folded: {counted(folded, 'more sign')} of that kind.")
        if isinstance(goal.node, s.Compare) and difference is not None:
            self._write_comparison(goal.node, difference, main)
        elif isinstance(last, Proportion):
            self.say(
                "With denominators cleared, the difference of the first two sides is"
                f" {page.inline(self._value(last.factor))} times that of the second two, and that"
                " factor has one sign. For the first less that multiple of the second is 0:"
            )
            self._write_block(last.block)
        else:
            left = "What it still asks is shown below" if self.node.then else "It holds throughout"
            self.say(f"{left}, by exact evaluation of its parts.")

    def _write_comparison(self, node: s.Compare, value: Any, block: Block | None) -> None:
        sides = (
            (node.right, node.left) if block and "<" in block.relation else (node.left, node.right)
        )
        difference = self.page.quoted(rendered(s.Arith("-", *sides)))
        if block is None:
            text = self._form(value) if isinstance(value, Linear) else self._value(value)
            self.page.display(self.depth, "equation", difference, text)
            self.say("That has the sign that is wanted.")
        elif isinstance(value, Quotient):
            self.say(f"With positive denominators cleared, {self.page.inline(difference)} becomes")
            self._write_block(block)
        else:
            self._write_block(block, difference)

    def _atom(self, atom: Atom) -> str:
        family, args, context = atom.family, [*map(self._form, atom.args)], self.goal.context
        if family is VARIABLE:
            return factor(args[0])
        if family.base is not None:
            return power(self._value(family.base), args[0])
        for name, *others in (key for key, own in context.families.items() if own == family):
            filled = (args[0] if x is None else self._value(x) for x in others)
            return f"{name}({', '.join(filled)})"
        if family.name.startswith("sum["):
            return f"{self.page.letter(family.name, 'T')}({args[0]})"
        # The arguments of a system's functions are the gaps around the named components.
        *ends, last = accumulate((gap.shifted(1) for gap in atom.args), Linear.plus)
        places, size = [*map(self._form, ends)], self._form(last.shifted(-1))
        if family.name in ("I", "JSI"):
            return f"{family.name}({', '.join([*places, size])})"
        states = zip(places, re.findall("[01]", family.name), strict=True)
        text = f"R_given({', '.join([size, *chain(*states)])})" if places else f"R({size})"
        statement = context.statement
        system = system_of(statement, (context.fixed[x] for x in statement.parameters))
        return f"(1 - {text})" if system.pattern_works else text

    def _write_laws(self, difference: Polynomial) -> None:
        """Of the sequences other than powers and polynomials."""
        x, u, by_law = self.page.letter("X"), self.page.letter("z"), dict[Law, Atom]()
        for atom in difference.atoms():
            if atom.family.law:
                by_law.setdefault(atom.family.law, atom)
        for law, atom in by_law.items():
            subject = f"${self._atom(atom)}$" + ", a partial sum," * atom.family.name.startswith(
                "sum["
            )
            each = " in each gap" * (len(atom.args) > 1)
            if law.operators and len(law.operators) == 1:
                left, right = self._recurrence(law.operators[0], x, u)
                self.say(f"Here {subject} obeys {self.page.inline(f'{left} = {right}')}{each}.")
            else:
                self.say(f"Here {subject} obeys a recurrence of order {law.order}{each}.")

    def _recurrence(self, operator: Operator, name: str, u: str) -> tuple[str, str]:
        def at(shift: int) -> str:
            return f"{name}({u} + {shift})" if shift else f"{name}({u})"

        lags = ((c, at(len(operator) - j)) for j, c in enumerate(operator, 1) if not is_zero(c))
        return at(len(operator)), total(self._times(c, [x]) for c, x in lags)

    def _times(self, value: Value, factors: Sequence[str]) -> str:
        text = self._value(value)
        is_negative = text.startswith("-") and factor(text[1:]) == text[1:]
        return product(-1 if is_negative else 1, [factor(text[is_negative:]), *factors])

    def _write_block(self, block: Block, difference: str = "") -> None:
        page, depth, name, axes = self.page, self.depth, self.page.letter("D"), block.grid.axes
        terms = block.difference.times(-1 if "<" in block.relation else 1).terms.items()
        page.display(
            depth,
            "let",
            name,
            difference or total(self._times(c, [*map(self._atom, x)]) for x, c in terms),
        )
        self._write_laws(block.difference)
        names = [page.letter(f"u{at}", "uvw"[at % 3]) for at in range(len(axes))]
        if axes:
            put = listed(f"{u} = {self._form(x.form)}" for u, x in zip(names, axes, strict=True))
            free = {x for axis in axes for x, _ in axis.form.terms}
            apart = ", taken as independent" * (len(axes) > len(free))
            page.add(depth, "let", f"Write it as a function of {put}{apart}, from 0 on.")
        for at, (u, axis, size) in enumerate(zip(names, axes, block.shape, strict=True)):
            if size == axis.size and not (block.chains and block.chains[at]):
                self.say(f"Only ${u} < {size}$ occurs.")
            elif block.relation == "=":
                self.say(f"In ${u}$, ${name}$ obeys a recurrence of order {size}.")
            else:
                self._write_chain(block.chains[at], u, name, len(axes) > 1)
        window = listed(f"{u} < {size}" for u, size in zip(names, block.shape, strict=True))
        count = counted(prod(block.shape), "point") + (window and f" with {window}")
        sign = {"=": "0", ">": "positive", "<": "positive"}.get(block.relation, "at least 0")
        self.say(f"So ${name}$ is {sign} everywhere, since it is at the {count}.")
        if block.relation != "=":
            points = list(box(block.shape))
            shown = page.cut(points, _VALUES)
            for point in shown:
                left = f"{name}({', '.join(map(str, point))})" if point else name
                page.display(depth, "equation", left, self._value(block.grid.at(point)))
            if len(shown) < len(points):
                self.say(f"Folded: {counted(len(points) - len(shown), 'more value')}.")

    def _write_chain(
        self, operators: Sequence[Operator], u: str, name: str, has_others: bool
    ) -> None:
        fixed = f", with all but ${u}$ fixed" * has_others
        self.say(f"The sign is carried along ${u}${fixed}, since no coefficient is negative in")
        names = [name, *(self.page.letter(f"G{at}", "G") for at in range(1, len(operators)))]
        for at, operator in enumerate(operators):
            left, right = self._recurrence(operator, names[at], u)
            if names[at + 1 :]:
                self.page.display(
                    self.depth, "let", left, f"{right} + {names[at + 1]}({u})".removeprefix("0 + ")
                )
            else:
                self.page.display(self.depth, "equation", left, right)
        if names[1:]:
            self.say(f"These define {listed(names[1:])}, none of whose first values is negative.")
