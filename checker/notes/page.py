"""A note while it is being written."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from typing import TypeVar

from checker.kernel.proofs import Derivation
from theorems.notes import Kind, NoteLine
from theorems.render import render
from theorems.signatures import SYSTEM_PRELUDE
from theorems.statement import Statement
from theorems.syntax import Call, Fold

T = TypeVar("T")

_LONGEST_FORMULA = 420
_MOST_LINES = 70
_NAME = re.compile(r"[^\W\d]\w*")


class Page:
    def __init__(self, statement: Statement, is_full: bool) -> None:
        self.statement, self.is_full = statement, is_full
        self.lines: list[NoteLine] = []
        self.is_folded = False
        self.facts: set[str] = set()
        """The names of those that the argument uses."""
        self.functions: dict[str, str] = {}
        self._taken = {
            *statement.integers,
            *statement.reals,
            *(x.name for x in statement.vectors),
            *statement.series,
            *statement.definitions,
        }
        self._taken |= {"R", "I", "k", "p", "q"}
        self._taken |= {x.index for x in statement.nodes() if isinstance(x, Fold)}
        self._letters: dict[str, str] = {}
        self.claims_q = self.fresh("q") if _redefines_q(statement) else "q"
        """A note keeps q for 1 - p, so one that the claim defines otherwise needs another name."""

    def quoted(self, formula: str) -> str:
        """A part of the claim, in the note's names."""
        return _NAME.sub(lambda name: self.claims_q if name[0] == "q" else name[0], formula)

    def add(self, depth: int, kind: Kind, text: str) -> None:
        self.lines.append(NoteLine(depth, kind, text))

    def say(self, depth: int, text: str) -> None:
        self.add(depth, "text", text)

    def display(self, depth: int, kind: Kind, left: str, right: str) -> None:
        if self.fits(right):
            self.add(depth, kind, f"${left} = {right}$")
        else:
            self.say(depth, f"(A formula of {len(right):,} characters for ${left}$ is folded.)")

    def inline(self, formula: str) -> str:
        return f"${formula}$" if self.fits(formula) else "(a long formula, folded)"

    def fits(self, formula: str) -> bool:
        return not self.folds(len(formula) > _LONGEST_FORMULA)

    def folds(self, is_long: bool) -> bool:
        self.is_folded |= is_long and not self.is_full
        return is_long and not self.is_full

    def cut(self, items: Sequence[T], most: int) -> Sequence[T]:
        """Those to show. To fold just one would save nothing."""
        return items[:most] if self.folds(len(items) > most + 1) else items

    @property
    def is_long(self) -> bool:
        return len(self.lines) > _MOST_LINES

    def fresh(self, stem: str) -> str:
        """A name that means nothing yet."""
        name = next(x for x in _variants(stem) if x not in self._taken)
        self._taken.add(name)
        return name

    def letter(self, key: str, stem: str = "") -> str:
        """The same name each time. Each case may define it anew."""
        if key not in self._letters:
            self._letters[key] = self.fresh(stem or key)
        return self._letters[key]

    def function(self, stem: str, parameter: str, body: str) -> str:
        """The name of a function that is defined ahead of the argument."""
        name = self.letter(body, stem)
        self.functions[f"{name}({parameter})"] = body
        return name


def _redefines_q(statement: Statement) -> bool:
    if not any(isinstance(x, Call) and x.name == "q" for x in statement.nodes()):
        return False
    q = statement.definitions["q"]
    return bool(statement.system and (q.parameters or render(q.body) != SYSTEM_PRELUDE["q"]))


def _variants(stem: str) -> Iterator[str]:
    return chain([stem], (f"{stem}_{number}" for number in count(1)))


def listed(formulas: Iterable[str]) -> str:
    *others, last = [f"${x}$" for x in formulas] or [""]
    return f"{', '.join(others)} and {last}" if others else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def walk(node: Derivation) -> Iterator[Derivation]:
    pending = [node]
    while pending:
        yield (node := pending.pop())
        pending += reversed(node.then)
