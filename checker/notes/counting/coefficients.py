"""The argument about the coefficients of generating polynomials."""

from checker.kernel.counting.coefficients import ray_conditions
from checker.kernel.counting.cutsets import generating
from checker.kernel.counting.polynomials import Polynomial, Term, facts_of
from checker.kernel.counting.reduction import Counting
from checker.kernel.counting.scope import Scope
from checker.kernel.derivation import Derivation
from checker.kernel.linear import Linear, sum_text
from checker.kernel.terms.conflicts import row_of
from checker.notes.counting.conditions import comparison, new_rows
from checker.notes.page import Page, listed
from theorems import syntax as s
from theorems.render import render

_MEANING = (
    "Let the coefficient of ${t}^{d}$ in ${W}({x})$ count the working states of ${x}$ components"
    " that have ${d}$ failures. All states together give $(1 + {t})^{x}$. So for ${x} >= 0$ each"
    " coefficient of ${W}({x})$ lies between those of $1$ and $(1 + {t})^{x}$, and"
    " $cutsets({d}, {x})$ is that of ${t}^{d}$ in $(1 + {t})^{x} - {W}({x})$."
)
_FACTS = {
    "line-F": (
        "A line shorter than $k$ always works, so ${W}({x}) = (1 + {t})^{x}$ for $0 <= {x} < k$."
        " Put ${W}(-1) = 1$, and 0 below that. By the place of the first working component, for"
        " ${x} >= 0$",
        "${W}({x}) = sum({t}^({j} - 1)*{W}({x} - {j}) for {j} in 1..k)$",
        "A component ${i}$ that works cuts the line in two. So $cutsets({d}, {x}, {i})$ is the"
        " coefficient of ${t}^{d}$ in",
        "${t}*(1 + {t})^({x} - 1) - {W}({x}) + {W}({i} - 1)*{W}({x} - {i})$",
    ),
    "window-F": (
        "Here $k = 2$, so in a working state the $m - 1$ components on either side of a failed one"
        " work. Put ${W}({x}) = 1$ for ${x} <= 0$. By the state of the last component, for"
        " ${x} >= 1$",
        "${W}({x}) = {W}({x} - 1) + {t}*{W}({x} - m)$",
        "For the same reason $cutsets({d}, {x}, {i})$ is the coefficient of ${t}^{d}$ in",
        "${t}*(1 + {t})^({x} - 1) - {t}*{W}({i} - m)*{W}({x} - {i} - m + 1)$",
    ),
}
_BINOMIALS = "For ${x} >= 0$, $binomial({x}, {d})$ is that of ${t}^{d}$ in $(1 + {t})^{x}$."
_SUMS = (
    "The powers of $1 + {t}$ in it make geometric sums, and any values of ${W}$ make one side of"
    " the recurrence. So the sum is that coefficient in"
)
_SHORT = (
    "The recurrence at ${x}$, less ${t}$ times that at ${x} - 1$, says that"
    " ${W}({x}) = (1 + {t})*{W}({x} - 1) - {t}^k*{W}({x} - k - 1)$ for ${x} >= 1$."
)
_REWRITES = {
    "settle": "Putting in the first values of ${W}$ turns it into",
    "unfold": "Writing ${W}({size})$ by the recurrence turns it into",
    "bound": "Put $1$ for each ${W}({x})$ in a term that is added, and $(1 + {t})^{x}$ in one that"
    " is taken away. That raises no coefficient, and gives",
}


def write_coefficients(page: Page, found: Counting) -> None:
    letters = {"t": page.fresh("t"), "W": page.fresh("W"), **{x: x for x in "xdij"}}
    page.add(0, "heading", "Facts used")
    for text in (_MEANING, *_FACTS[page.statement.system or ""]):
        page.say(0, text.format(**letters))
    if any(isinstance(x, s.Builtin) and x.name == "binomial" for x in page.statement.nodes()):
        page.say(0, _BINOMIALS.format(**letters))
    page.add(0, "heading", "Proof")
    for node, argument in found.shown:
        assert isinstance(node, s.Compare)
        scope = argument.goal.scope
        where = listed(new_rows(scope, Scope.of(page.statement, scope.conflicts)))
        claim = page.inline(page.quoted(render(node)))
        page.say(0, f"We show {claim}{where and ', where '}{where}.")
        _Writer(page, letters, node, argument).write(argument, 0)


class _Writer:
    def __init__(
        self, page: Page, letters: dict[str, str], node: s.Compare, root: Derivation
    ) -> None:
        self._page, self._letters = page, letters
        sides = [generating(side, root.goal.scope) for side in (node.left, node.right)]
        shifts = [set(term.shift.terms) for side in sides for term in side.terms]
        self._power = Linear(tuple(sorted(set.intersection(*shifts or [set()])))).times(-1)
        self._read_at = f"${_power(letters['t'], self._power) or letters['t'] + '^0'}$"
        self._write_sums(node, root.goal.scope)
        page.say(0, f"The two sides are the coefficients of {self._read_at} in")
        for side in sides:
            self._display(0, side)
        if root.goal.polynomial.terms:
            aim = "is 0" if root.goal.is_equation else "has no negative coefficient"
            page.say(0, f"It is enough that their difference {aim}:")
            self._display(0, root.goal.polynomial)

    def _write_sums(self, node: s.Expr, scope: Scope) -> None:
        """Inner ones first."""
        if not isinstance(node := scope.opened(node), s.Fold):
            for child in s.children(node):
                self._write_sums(child, scope)
            return
        inner, index, low, high, body = scope.enter(node)
        self._write_sums(body, inner)
        term = f"In the sum over ${low} <= {index} <= {high}$, the term"
        self._page.say(0, f"{term} is the coefficient of {self._read_at} in")
        self._display(0, generating(body, inner))
        self._page.say(0, _SUMS.format(**self._letters))
        self._display(0, generating(node, scope))

    def write(self, node: Derivation, depth: int) -> None:
        page, goal, rule = self._page, node.goal, node.step["rule"]
        if rule == "empty":
            page.say(depth, "No integers meet these conditions.")
        elif rule == "evident":
            is_zero = not goal.polynomial.expanded().terms
            page.say(
                depth, "Nothing is left." if is_zero else "No coefficient of that is negative."
            )
        elif rule == "widen":
            rows = listed(new_rows(node.then[0].goal.scope))
            page.say(depth, f"We show more: that this holds for all integers with {rows}.")
        elif rule == "ray":
            self._write_ray(node, depth)
        elif rule in _REWRITES:
            size = row_of(node.step.get("size", {}))
            if rule == "unfold" and page.statement.system == "line-F":
                page.say(depth, _SHORT.format(**self._letters))
            page.say(depth, _REWRITES[rule].format(size=size, **self._letters))
            self._display(depth, node.then[0].goal.polynomial)
        has_cases = rule in ("ray", "split")
        for each in node.then:
            if rule == "ray" and each.step["rule"] == "empty":
                continue
            if has_cases:
                rows_added = listed(new_rows(each.goal.scope, goal.scope))
                page.add(depth, "case", f"Case {rows_added}." if rows_added else "In one case:")
            self.write(each, depth + has_cases)

    def _write_ray(self, node: Derivation, depth: int) -> None:
        direction = row_of(node.step["direction"])
        moved = (Linear.variable(name).shifted(c) for name, c in direction.terms)
        pairs = zip(ray_conditions(node.goal, direction), node.then, strict=True)
        conditions = listed(comparison(row) for row, x in pairs if x.step["rule"] != "empty")
        t, w, order = self._letters["t"], self._letters["W"], facts_of(node.goal.scope).order
        self._page.say(
            depth,
            f"Use induction on the step from {listed(name for name, _ in direction.terms)} to"
            f" {listed(map(str, moved))}. In each term it raises the argument of one ${w}$ by 1,"
            f" and changes nothing else. So{conditions and ' where '}{conditions} the polynomial"
            f" obeys the recurrence of ${w}$: it is a sum of its values up to ${order}$ steps back,"
            f" times powers of ${t}$, and those lie in the present case."
            + " The other points are the base cases."
            * bool(conditions),
        )

    def _display(self, depth: int, polynomial: Polynomial) -> None:
        terms = sorted(polynomial.terms.items(), key=lambda item: item[1] < 0)
        text = sum_text((self._term(term), c) for term, c in terms)
        self._page.say(depth, self._page.inline(text))

    def _term(self, term: Term) -> str:
        t, w = self._letters["t"], self._letters["W"]
        powers = _power(t, term.shift.plus(self._power)), _power(f"(1 + {t})", term.free)
        return "*".join([*filter(None, powers), *(f"{w}({size})" for size in term.sizes)])


def _power(base: str, exponent: Linear) -> str:
    text = str(exponent)
    return {"0": "", "1": base}.get(
        text, f"{base}^{text}" if text.isalnum() else f"{base}^({text})"
    )
