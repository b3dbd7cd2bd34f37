"""The facts about R that a note uses, each with its reason."""

import re
from collections.abc import Iterator
from functools import partial

from checker.notes.page import Page
from theorems import syntax as s
from theorems.notes import NoteLine

_FACTS: dict[str, tuple[str, str]] = {
    "I": (
        "The importance $I(i, n)$, or $I(i)$, is the reliability of $n$ components given that"
        " the one at $i$ works, less that given that it fails. A working component cuts the line"
        " in two, and $R(n)$ is $p$ times the first plus $q$ times the second. So for"
        " $1 <= i <= n$",
        "I(i, n) = (R(i - 1)*R(n - i) - R(n))/q",
    ),
    "JSI": (
        "The joint importance is symmetric in $i$ and $j$, and 0 if they are equal."
        " By conditioning on both components, for $1 <= i < j <= n$",
        "JSI(i, j, n) = (R(i - 1)*R(j - i - 1)*R(n - j) - R(i - 1)*R(n - i)"
        " - R(j - 1)*R(n - j) + R(n))/q^2",
    ),
    "R_given": (
        "Components that are known to work cut the line into parts, whose reliabilities multiply."
        " One that is known to fail is removed by conditioning. For one, at $1 <= i <= n$,",
        "R_given(n, i, 0) = (R(n) - p*R(i - 1)*R(n - i))/q",
    ),
    "long recurrence": (
        "The long recurrence comes from the place of the last working component. For $x >= 0$",
        "R(x) = sum(p*q^(j - 1)*R(x - j) for j in 1..k)",
    ),
    "short recurrence": (
        "The short recurrence counts the lines whose first run of $k$ failures ends at the last"
        " place. For $x >= -k$",
        "R(x + k) - R(x + k + 1) = p*q^k*R(x)",
    ),
    "closed form": (
        "The closed form is inclusion and exclusion over the places where $k$ failures in a row"
        " start, at place 1 or just after a working component. A binomial coefficient is 0 if its"
        " top is the smaller, so term $j$ vanishes for $x < j*k + j - 1$. For $x >= 0$",
        "R(x) = 1 + sum((-q^k)^j*p^(j - 1)*(p*binomial(x - j*k, j) + binomial(x - j*k, j - 1))"
        " for j in 1..floor(x/k))",
    ),
}
_OF_WINDOWS: dict[str, tuple[str, str]] = {
    "R": ("So for $x >= 0$", "R(x) = p^x*G(x)"),
    "R_given": (
        "If a component fails, those within $m - 1$ places of it must work, and the parts beyond"
        " them are independent. Several are taken alike, and one that is known to work is removed"
        " by conditioning. For one, at $1 <= i <= n$,",
        "R_given(n, i, 0) = p^(n - 1)*G(i - m)*G(n - i - m + 1)",
    ),
    "I": (
        "The importance $I(i, n)$, or $I(i)$, is the reliability given that component $i$ works,"
        " less that given that it fails. $R(n)$ is $p$ times the first plus $q$ times the second."
        " So",
        "I(i, n) = (R(n) - R_given(n, i, 0))/p",
    ),
    "JSI": (
        "The joint importance is 0 for $i = j$. Otherwise, by conditioning on both components,",
        "JSI(i, j, n) = (R_given(n, i, 0, j, 0) - R_given(n, i, 0) - R_given(n, j, 0) + R(n))/p^2",
    ),
    "recurrence of G": (
        "The recurrence comes from whether the last component works or fails. For $x >= 1$",
        "G(x) = G(x - 1) + (q/p)*G(x - m)",
    ),
    "closed form of G": (
        "The closed form counts the sets of $j$ failures, once the $m - 1$ places after each but"
        " the last are left out. For $x >= 1$",
        "G(x) = 1 + sum((q/p)^j*binomial(x - (j - 1)*(m - 1), j) for j in 1..ceil(x/m))",
    ),
}
_WINDOWS = (
    "$R(x)$ is the chance that, in a line of $x$ independent components, each working with chance"
    " $p$ and failing with chance $q = 1 - p$, any two failures are at least $m$ places apart. Here"
    " $k = 2$, $m >= 1$ and $0 < p < 1$. Let $G(x)$ be the sum of $(q/p)^j$ over the sets of $j$"
    " such failures. For $x <= 0$ both $R(x)$ and $G(x)$ are 1."
)
_USES = {
    "telescoped sum": "short recurrence",
    "longer sum": "long recurrence",
    "shorter sum": "long recurrence",
}
_MEANING = (
    "$R(x)$ is the chance that a line of $x$ independent components, each working with chance $p$"
    " and failing with chance $q = 1 - p$, has no $k$ failures in a row. Here $k >= 1$ and"
    " $0 < p < 1$. So $R(x) = 1$ for $0 <= x < k$, and $R(x) > 0$ for $x >= 0$. By convention"
    " $R(-1) = 1/p$, and $R(x) = 0$ for $x < -1$."
)
_DUAL = (
    "The claim's system is line-G, which works when $k$ components in a row work. That is just when"
    " line-F fails, with the two states exchanged. So for $x >= 0$"
)
_OF_LINE_G = {
    "I": "I(i, n) = (R(i - 1, k, q)*R(n - i, k, q) - R(n, k, q))/p",
    "JSI": "JSI(i, j, n) = (R(i - 1, k, q)*R(n - i, k, q) + R(j - 1, k, q)*R(n - j, k, q)"
    " - R(i - 1, k, q)*R(j - i - 1, k, q)*R(n - j, k, q) - R(n, k, q))/p^2",
    "R_given": "R_given(n, i, 1) = 1 - (R(n, k, q) - q*R(i - 1, k, q)*R(n - i, k, q))/p",
}
_FIBONACCI = (
    "The Fibonacci numbers of order $k$ count the lines with no $k$ failures in a row:"
    " $fibonacci(k, x) = 2^(x - k - 1)*{F}(x - k - 1, k, 1/2)$."
)


def facts(page: Page, has_fibonacci: bool) -> Iterator[NoteLine]:
    statement = page.statement
    called = {x.name for x in statement.nodes() if isinstance(x, s.SystemCall)}
    yield NoteLine(0, "heading", "Facts used")
    if statement.system == "window-F" and called:
        yield from _of_windows(page, called)
        if not has_fibonacci:
            return
        called = set()
    yield from _of_lines(page, called, has_fibonacci)


def _of_windows(page: Page, called: set[str]) -> Iterator[NoteLine]:
    used = {"R", *called, *page.facts, *(["R_given"] if called - {"R"} else [])}
    named = partial(re.sub, r"\bG\(", f"{page.letter('G')}(")
    yield NoteLine(0, "text", named(_WINDOWS))
    for name, (reason, formula) in _OF_WINDOWS.items():
        if name in used:
            yield NoteLine(0, "text", reason)
            yield NoteLine(0, "equation", named(f"${formula}$"))


def _of_lines(page: Page, called: set[str], has_fibonacci: bool) -> Iterator[NoteLine]:
    statement, other = page.statement, page.letter("F")
    used = called | {_USES.get(name, name) for name in page.facts}
    is_own = statement.system == "line-F"

    def worded(text: str) -> str:
        return text if is_own else re.sub(r"\bR\(", f"{other}(", text)

    yield NoteLine(0, "text", worded(_MEANING))
    if "other lines" in used or not is_own:
        yield NoteLine(0, "text", worded(f"${other}(x, k, p)$ is $R(x)$ at this $k$ and this $p$."))
    if has_fibonacci:
        yield NoteLine(0, "text", _FIBONACCI.format(F=other))
    is_dual = statement.system == "line-G"
    if is_dual:
        yield NoteLine(0, "text", _DUAL)
        yield NoteLine(0, "equation", f"$R(x) = 1 - {other}(x, k, q)$")
    for name, (reason, formula) in _FACTS.items():
        if name in used:
            lead = f"In terms of ${other}$, for ${reason.split('$')[-2]}$"
            is_turned = is_dual and name in _OF_LINE_G
            yield NoteLine(0, "text", lead if is_turned else worded(reason))
            yield NoteLine(0, "equation", worded(f"${_OF_LINE_G[name] if is_turned else formula}$"))
