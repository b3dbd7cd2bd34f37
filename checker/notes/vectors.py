"""The note on a claim about vectors: its cases, and each comparison in normal form."""

from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from checker.kernel.derivation import Derivation
from checker.kernel.proofs import Theorem
from checker.kernel.terms.atoms import ONE
from checker.kernel.terms.polynomials import Poly
from checker.kernel.vectors import forms
from checker.kernel.vectors.folds import Segment
from checker.kernel.vectors.goals import Goal, Hypothesis
from checker.kernel.vectors.reduction import Argument, values_for
from checker.kernel.vectors.signs import ratio, signed
from checker.kernel.vectors.values import Values
from checker.notes.page import Page, listed
from checker.notes.series import Note
from checker.notes.vector_terms import Terms
from theorems import syntax as s
from theorems.notes import NoteLine
from theorems.render import render

_KNOWN = {
    "reliability": (
        "A system's reliability is linear in that of each component: it is the mean of its values"
        " when that component works and when it has failed, weighted by their probabilities."
    ),
    "equal": "$R$ is the reliability when every component has $p$.",
    "line-F": "A working component cuts line-F into two lines that work independently.",
    "runs": (
        "Cycle-G works just when all its components do, or one has failed and the $k$ after it"
        " work. With more than $k$ components and at most $2k + 1$, no two of these events meet."
        " So its reliability is the sum of their probabilities, each a product. The kernel checks"
        " only the size, so for a claim that restates this sum the proof is no independent check."
    ),
    "optimal": "Components that are all alike are in an optimal arrangement.",
}
_NOTATION = {
    "unit": (
        "The entries are positive, and are repeated round the vector in both directions. Their"
        " prefix product is 1 at 0, and each step multiplies it by the next entry. So it is"
        " positive, and a product of consecutive entries is a quotient of two of its values."
    ),
    "partial": "A sum is a difference of two prefix sums, once its index is shifted or reversed.",
    "ratio": (
        "A hypothesis that compares two products gives their quotient, the greater over the lesser."
        " Over a range, these quotients are multiplied."
    ),
}


def write_reduction(page: Page, found: Argument, _theorems: list[Theorem], _note: Note) -> None:
    terms = Terms(page)
    writer = _Writer(page, terms)
    page.add(0, "heading", "Proof")
    writer.write(found.root, 0)
    page.say(0, "The kernel also checked that every term of the statement is defined.")
    known, notation = (
        [NoteLine(0, "text", x) for key, x in texts.items() if key in writer.used | terms.kinds]
        for texts in (_KNOWN, _NOTATION)
    )
    notation += (NoteLine(0, "let", f"${x}$") for x in terms.definitions)
    for heading, lines in (("Notation", notation), ("Taken as known, and not proved here", known)):
        page.lines[:0] = [NoteLine(0, "heading", heading), *lines] if lines else []


def _unit_between(value: Poly, known: Poly) -> Poly:
    """value/known, for two of one shape."""

    def units(of: Poly) -> Iterator[Poly]:
        for powers, c in of.terms.items():
            yield forms.monomial(tuple(x for x in powers if x[0].kind == "unit")) * c

    quotients = (x * next(units(known)) ** -1 for x in units(value))
    return next((x for x in quotients if known * x == value), ONE)


def _is_outside_any_fold(row: list[Segment], goal: Goal) -> bool:
    names = {*goal.integers, forms.BOUND}
    return all(x.variables <= names for span, term in row for x in (*span, term))


class _Writer:
    def __init__(self, page: Page, terms: Terms) -> None:
        self._page, self._terms = page, terms
        self.used: set[str] = set()
        """The keys of the facts and the notation that the argument needs."""
        self._inductive: set[Hypothesis] = set()

    def _quoted(self, node: s.Expr) -> str:
        return self._page.quoted(render(node))

    def write(self, node: Derivation, depth: int) -> None:
        page, goal, step = self._page, node.goal, node.step
        if "split" in step:
            form = goal.form(step["split"])
            left, right = self._terms.of(form - form.constant), -form.constant
            for each in node.then:
                op = ">=" if each.goal.place.shows(each.goal.form(step["split"])) else "<"
                case = [f"{left} {op} {right}", *self._fixed(goal, each.goal)]
                page.add(depth, "case", f"Case {listed(case)}.")
                self.write(each, depth + 1)
            return
        if "absurd" in step:
            formula = self._tree(goal, values_for(goal, step), step["absurd"], depth)
            page.say(depth, f"So ${formula}$ is both positive and 0, and this case cannot arise.")
        elif goal.unread:
            if not node.then:
                page.say(depth, f"Here ${self._quoted(goal.unread[0])}$ cannot hold.")
        else:
            self._write_body(node, depth)
        for each in node.then:
            if fixed := self._fixed(goal, each.goal):
                page.say(depth, f"Put in {listed(fixed)}.")
            self.write(each, depth)

    def _fixed(self, before: Goal, after: Goal) -> list[str]:
        """The integers that an equation has just fixed."""
        return [
            f"{name} = {self._terms.of(value)}"
            for name, value in after.integers.items()
            if value.text != name
            and (name not in before.integers or before.integers[name].text == name)
        ]

    def _write_body(self, node: Derivation, depth: int) -> None:
        page, goal, step = self._page, node.goal, node.step
        match goal.body:
            case s.Logic("implies", (premise, conclusion)):
                premise_, conclusion_ = (
                    page.inline(self._quoted(x)) for x in (premise, conclusion)
                )
                page.say(depth, f"Suppose that {premise_}, to show that {conclusion_}.")
            case s.Fold("all", _, _, low, high) if node.then:
                *_, index = node.then[0].goal.integers
                where = f"${self._quoted(low)} <= {index} <= {self._quoted(high)}$"
                how = ", by induction on it" if "induction" in step else ""
                self._inductive.update(node.then[0].goal.hypotheses[len(goal.hypotheses) :])
                claim = page.inline(self._quoted(node.then[0].goal.body))
                page.say(depth, f"Take any ${index}$ with {where}, to show {claim}{how}.")
            case s.Fold("all"):
                page.say(depth, f"The range of {page.inline(self._quoted(goal.body))} is empty.")
            case s.Fold("optimal"):
                self.used.add("optimal")
                page.say(depth, "All components are alike, so every arrangement is optimal.")
            case s.Compare() as comparison:
                self._write_comparison(node, comparison, depth)

    def _write_comparison(self, checked: Derivation, node: s.Compare, depth: int) -> None:
        page, terms, goal, step = self._page, self._terms, checked.goal, checked.step
        values, left, right = checked.shown
        page.say(depth, f"Consider {page.inline(self._quoted(node))}.")
        if values.rows_read:
            system = goal.statement.system or ""
            self.used |= {"runs"} if values.by_runs else {"reliability", system}
        if any(isinstance(x, s.SystemCall) for x in s.walk(node, goal.statement.definitions)):
            self.used.add("equal")
        for tree in step.get("divisors", ()):
            divisor = self._tree(goal, values, tree, depth)
            page.say(depth, f"A divisor is ${divisor}$ times a factor, and neither is 0.")
        if values.by_runs:
            rows = (x for x in values.rows_read if _is_outside_any_fold(x, goal))
            for row in dict.fromkeys(map(terms.reliability, rows)):
                how = f"sum {page.inline(row)} over the place where a run begins"
                page.say(depth, f"By what is taken as known of cycle-G, {how}.")
        elif values.pivots:
            page.say(
                depth, f"Decompose each reliability at {listed(map(terms.of, values.pivots))}."
            )
        if node.op == "=":
            how = "" if left == right else ", once they are multiplied by their divisors"
            page.say(depth, f"Both sides come to the same sum of terms{how}.")
            page.display(depth, "equation", self._quoted(node.left), terms.of(left))
            if left != right:
                page.display(depth, "equation", self._quoted(node.right), terms.of(right))
            return
        sides = (node.right, node.left) if "<" in node.op else (node.left, node.right)
        is_plain = isinstance(sides[1], s.Num) and not sides[1].value
        name = self._quoted(sides[0] if is_plain else s.Arith("-", *sides))
        excess: Poly = right - left if "<" in node.op else left - right
        page.display(depth, "equation", name, terms.of(excess))
        formula = self._tree(goal, values, step["sign"], depth)
        cleared = forms.cleared(excess)
        known, times = (signed(goal, values, step.get(x, 1)).value for x in ("sign", "times"))
        if (factor := _unit_between(cleared * times, known)) != ONE:
            formula = f"({terms.of(factor)})*({formula})"
        if "times" in step:
            formula = f"({formula})/({self._tree(goal, values, step['times'], depth)})"
        sign = "at least 0" if "=" in node.op else "positive"
        how = "" if cleared == excess else ", times its positive divisors,"
        page.say(depth, f"That difference{how} is ${formula}$, which is {sign}.")

    def _tree(self, goal: Goal, values: Values, tree: Any, depth: int) -> str:
        """It names each fact that the tree rests on."""
        if type(tree) is int:
            return str(tree)
        match tree:
            case {"sum": [1, {"ratios": _} as less_one]}:
                return self._tree(goal, values, less_one, depth).removesuffix(" - 1")
        if "sum" in tree:
            return " + ".join(self._tree(goal, values, x, depth) for x in tree["sum"]) or "0"
        if "product" in tree:
            return (
                "*".join(f"({self._tree(goal, values, x, depth)})" for x in tree["product"]) or "1"
            )
        if "row" in tree:
            return self._terms.of(goal.form(tree["row"]))
        if "ratios" in tree:
            self.used.add("ratio")
            names = [self._fact(goal, x, ratio(goal, values, x), 1, depth) for x in tree["ratios"]]
            return f"{'*'.join(names) or 1} - 1"
        return self._fact(goal, tree, signed(goal, values, tree), 0, depth)

    def _fact(self, goal: Goal, use: Any, known: tuple[Poly, bool], least: int, depth: int) -> str:
        page, (greater, lesser, is_strict, fold) = self._page, goal.hypotheses[use["use"]]
        why = page.inline(self._quoted(s.Compare(">" if is_strict else ">=", greater, lesser)))
        if fold:
            ends = [
                self._terms.of(goal.form(use[x])) for x in (("from", "to") if least else ("at",))
            ]
            if ends[0] != ends[-1]:
                why += f" for ${ends[0]} <= {fold.index} <= {ends[-1]}$"
            elif ends[0] != fold.index:
                why += f" with ${ends[0]}$ for ${fold.index}$"
        why += ", by induction" * (goal.hypotheses[use["use"]] in self._inductive)
        value = self._terms.of(known[0])
        name = page.letter(value, "r" if least else "g")
        line = f"Since {why}, ${name} = {value} {'>' if known[1] else '>='} {least}$."
        recent = takewhile(lambda x: x.kind != "equation", reversed(page.lines))
        if all(x.text != line for x in recent):
            page.say(depth, line)
        return name
