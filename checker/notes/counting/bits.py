"""The argument about the bits of a state."""

from checker.kernel.counting.digits import Bit, Formula, Junction, Quantifier
from checker.kernel.counting.reduction import Counting
from checker.kernel.counting.tableau import Branch
from checker.kernel.derivation import Derivation
from checker.kernel.terms.conflicts import row_of
from checker.notes.counting.conditions import comparison, new_rows
from checker.notes.page import Page, listed
from theorems.render import render

_CITED = ("of", "against")
_BITS = (
    "Write ${bit}(b)$ for $floor(s/2^(b - 1)) mod 2 = 1$: in the state $s$, component $b$ works. If"
    " it does not, adding $2^(b - 1)$ to $s$ repairs it and changes no other component."
)
_COUNTS = (
    "The integers from $0$ to $2^n - 1$ are the states of $n$ components. At $p = 1/2$ they are"
    " equally likely. So $2^n*R(n)$ counts those in which line-F works, that is, in which any $k$"
    " components in a row hold one that works. Likewise $2^n*R_given(n, i, 1)$ counts those in"
    " which it works once component $i$ is repaired."
)


def write_bits(page: Page, found: Counting) -> None:
    page.add(0, "heading", "Facts used")
    page.say(0, _BITS.format(bit=page.letter("bit")))
    if found.by == "counts":
        page.say(0, _COUNTS)
    page.add(0, "heading", "Proof")
    for node, argument in found.shown:
        claim = page.inline(page.quoted(render(node)))
        if found.by == "counts":
            page.say(0, f"We show {claim}, state by state.")
            page.say(0, "Suppose that the two sides count some state differently.")
        else:
            page.say(0, f"Suppose that some state breaks {claim}.")
        if len(argument.goal.formulas) == 1 and argument.step["rule"] == "options":
            page.say(0, "(1) Then one of these cases holds.")
        else:
            _write_new(page, argument.goal, Branch(argument.goal.scope), 0)
        _write(page, argument, 0)


def _write(page: Page, node: Derivation, depth: int) -> None:
    step, branch = node.step, node.goal
    numbers = {key: f"({step[key] % len(branch.formulas) + 1})" for key in _CITED if key in step}
    if step["rule"] == "empty":
        page.say(depth, "No integers meet these conditions.")
    elif step["rule"] == "clash":
        page.say(depth, f"{numbers['of']} contradicts {numbers['against']}.")
    elif step["rule"] == "witness":
        (name,) = node.then[0].goal.scope.names - branch.scope.names
        page.say(depth, f"Let ${name}$ be as {numbers['of']} says.")
    elif step["rule"] == "instance":
        page.say(depth, f"Apply {numbers['of']} at ${row_of(step['at'])}$, which is in its range.")
    has_cases = step["rule"] in ("options", "split")
    for number, each in enumerate(node.then, 1):
        if step["rule"] == "options":
            page.add(depth, "case", f"Case {number} of {numbers['of']}.")
        elif has_cases:
            page.add(depth, "case", f"Case {listed(new_rows(each.goal.scope, branch.scope))}.")
        if step["rule"] != "split":
            _write_new(page, each.goal, branch, depth + has_cases)
        _write(page, each, depth + has_cases)


def _write_new(page: Page, branch: Branch, before: Branch, depth: int) -> None:
    if rows := new_rows(branch.scope, before.scope):
        page.say(depth, f"Then {listed(rows)}.")
    known = len(before.formulas)
    for number, formula in enumerate(branch.formulas[known:], known + 1):
        page.say(depth, f"({number}) {page.inline(_text(formula, page.letter('bit')))}")


def _text(formula: Formula, bit: str, is_part: bool = False) -> str:
    match formula:
        case Bit(position, is_set):
            return f"{'' if is_set else 'not '}{bit}({position})"
        case Junction(is_all, parts):
            text = (" and " if is_all else " or ").join(_text(x, bit, True) for x in parts)
            return f"({text})" if is_part else text or "false"
        case Quantifier(is_all, index, low, high, body):
            return f"{'all' if is_all else 'any'}({_text(body, bit)} for {index} in {low}..{high})"
    return comparison(formula)
