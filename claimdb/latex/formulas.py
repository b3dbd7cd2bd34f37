"""Relations, and the conditions that an author sets beside them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from claimdb.latex import spellings as sp
from claimdb.latex.cleaning import cleaned
from claimdb.latex.cursor import Notation, free_names, has_property, joined
from claimdb.latex.names import is_letter
from claimdb.latex.relations import PROPERTIES, Relations
from claimdb.latex.rows import statements
from claimdb.latex.sets import is_whole
from claimdb.latex.spellings import GAP
from claimdb.latex.tokens import Token
from theorems import syntax as s
from theorems.errors import InputError, at_column
from theorems.limits import MAX_EXPRESSION_LENGTH, MAX_EXPRESSION_NODES
from theorems.render import render

__all__ = ["Reading", "has_property", "is_condition", "read"]

_LEADS = sp.words("for if when whenever where provided with")
_FILLERS = sp.words("all every any each that")


@dataclass(frozen=True)
class Reading:
    """`body` is a condition, or a number if the formula has no relation."""

    body: s.Expr
    given: tuple[s.Expr, ...] = ()
    customs: frozenset[str] = frozenset()

    @property
    def whole(self) -> s.Expr:
        given = joined("and", list(self.given))
        return self.body if given == s.Truth(True) else s.Logic("implies", (given, self.body))


def is_condition(node: s.Expr) -> bool:
    is_test = isinstance(node, s.Application) and node.name in ("divides", "is_prime", "congruent")
    return is_test or isinstance(node, s.Compare | s.Logic | s.Not | s.Digits | s.Truth)


def read(tokens: Sequence[Token], notation: Notation, as_conditions: bool = False) -> Reading:
    """One formula or several rows of them; or a list of conditions, such as `a, b > 0, c = 1`."""
    if len(tokens) > MAX_EXPRESSION_LENGTH:
        raise InputError(f"a formula may have at most {MAX_EXPRESSION_LENGTH:,} characters")
    try:
        rows = statements(cleaned(tokens))
        found = [_Formula(row, notation).read(as_conditions) for row in rows]
    except RecursionError:
        raise InputError("the formula nests too deep") from None
    if not found:
        raise InputError("the formula is empty")
    if len(found) == 1:
        return found[0]
    for row, reading in zip(rows, found, strict=True):
        if not is_condition(reading.body):
            cause = "this line has no relation, and no sign joins it to another"
            raise at_column(row[0].at, cause)
    if found[-1].given and not all(reading.given for reading in found):
        cause = "this has two readings: its condition is for this line alone, or for all the lines"
        raise at_column(rows[-1][0].at, f"{cause}; check each line by itself")
    customs = frozenset().union(*(reading.customs for reading in found))
    return Reading(joined("and", [reading.whole for reading in found]), (), customs)


def _is_bound(node: s.Expr, variables: Collection[str]) -> bool:
    """Whether it could only restrict one of these, as no one would assert it of all values."""
    if node in (has_property(s.Var(x), word) for x in variables for word in PROPERTIES):
        return True
    links = s.conjuncts(node)
    sides = [side for link in links for side in s.children(link)]
    if not all(isinstance(link, s.Compare) and link.op != "=" for link in links):
        return any(is_whole(side) in links for side in sides) or node == s.Truth(True)
    plain = [x.args[0] if isinstance(x, s.Call) and x.name == "abs" else x for x in sides]
    names = [name for side in dict.fromkeys(sides) for name in free_names(side)]
    return any(s.Var(name) in plain and names.count(name) == 1 for name in variables)


def _between_both(first: s.Expr, second: s.Expr) -> list[s.Expr]:
    """`0 < a, b, c < 1` as a chain for each letter, if these are the two sides of such a comma."""
    if not (isinstance(first, s.Compare) and first.op in sp.ORDERS):
        return []
    ends = [x for x in s.conjuncts(second) if isinstance(x, s.Compare) and x.op[0] == first.op[0]]
    letters = [first.right, *(x.left for x in ends)]
    if len(ends) < len(s.conjuncts(second)) or not all(isinstance(x, s.Var) for x in letters):
        return []
    outer = {s.Var(name) for x in (first.left, ends[0].right) for name in free_names(x)}
    if len({x.right for x in ends}) > 1 or len({*letters} - outer) < len(letters):
        return []
    return [joined("and", [replace(first, right=x), replace(ends[0], left=x)]) for x in letters]


class _Formula(Relations):
    def read(self, as_conditions: bool) -> Reading:
        given: list[s.Expr] = []
        if as_conditions:
            body = joined("and", s.conjuncts(joined("and", self.conditions())))
        else:
            if self._lead():
                given += [] if self._names_alone() else [self._comparison(is_condition=True)]
                if not (self._pause() or self.takes(":") or self.sees("then")):
                    raise self.unexpected()
                self.takes("then")
            body = self.copied(self._logic(), MAX_EXPRESSION_NODES)
            given += self._side_conditions(body)
            if given:
                self._require_condition(body, self.tokens[0].at)
        if self.peek():
            raise self.unexpected()
        return Reading(body, (*given, *self.provisos), frozenset(self.customs))

    def _pause(self) -> bool:
        start = self.place
        while self.peek() in (",", ";", GAP):
            self.take()
        return self.place > start

    def _lead(self) -> bool:
        start = self.place
        while self.peek() in _LEADS or (self.place > start and self.peek() in _FILLERS):
            self.take()
        while self.place > start and self.sees(GAP):
            self.take()
        return self.place > start

    def _names_alone(self) -> bool:
        """Passes over the `m, n` of "for all m, n", which restricts nothing."""
        length = 0
        while is_letter(self.peek(length)) and self.peek(length + 1) == ",":
            length += 2
        is_all = is_letter(self.peek(length)) and self.peek(length + 1) in ("", ":", ")")
        self.place += is_all * (length + 1)
        return is_all

    def _side_conditions(self, body: s.Expr) -> list[s.Expr]:
        given: list[s.Expr] = []
        while self.peek():
            is_parted, column = self._pause(), self.column
            is_bracketed = self.sees_aside() and self.takes("(")
            adds_more, is_led = self.peek() in ("with", "where", "provided"), self._lead()
            if not (is_parted or is_bracketed or is_led):
                break
            conditions = [] if is_led and self._names_alone() else self.conditions()
            if is_bracketed:
                self.expect(")")
            if given and not adds_more:
                several = "several formulas, each with its own"
                cure = "check each by itself, or join the conditions with commas"
                raise self.ambiguity(column, "one formula with all the conditions", several, cure)
            names = free_names(body)
            is_plain = all(_is_bound(x, names) for x in conditions) and not _is_bound(body, names)
            if not (is_bracketed or is_led or is_plain):
                other = joined("and", conditions)
                both, under = s.Logic("and", (body, other)), s.Logic("implies", (other, body))
                raise self.ambiguity(column, both, under, r"write \text{ and } or \text{ for }")
            given += conditions
        return given

    def conditions(self, are_limits: bool = False) -> list[s.Expr]:
        found = [self.copied(self._logic(is_condition=True))]
        while True:
            start = self.place
            if not self._pause() or self.sees_aside() or not self._sees_a_side():
                self.place = start
                return found
            column, is_spaced = self.column, self.is_spaced
            is_comma = self.tokens[start].text == ","
            found.append(self.copied(self._logic(is_condition=True)))
            shared = _between_both(*found[-2:]) if is_comma else []
            if shared and are_limits:
                found[-2:] = shared
            elif shared and not (is_spaced and len(free_names(found[-2])) > 1):
                both, each = joined("and", shared), joined("and", found[-2:])
                raise self.ambiguity(column, both, each, r"write \text{ and }")

    def _sees_a_side(self) -> bool:
        return self.starts_factor() or self.peek() in ("-", "|")

    def _logic(self, is_condition: bool = False) -> s.Expr:
        left = self._junction(is_condition)
        column = self.column
        for spelling in (("implies",), ("iff",), ("if", "and", "only", "if")):
            if self.takes(*spelling):
                op = "implies" if spelling == ("implies",) else "iff"
                right = self._junction(is_condition=True)
                self._require_condition(left, column)
                steps = [left, right]
                while op == "iff" and self.takes("iff"):
                    self.copied(steps[-1])
                    steps.append(self._junction(is_condition=True))
                if self.peek() in ("implies", "iff"):
                    nested = "a condition on another"
                    raise self.ambiguity(self.column, "a chain of steps", nested, "add brackets")
                return joined("and", [s.Logic(op, pair) for pair in pairwise(steps)])
        return left

    def _junction(self, is_condition: bool) -> s.Expr:
        column, parts, ops = self.column, [self._comparison(is_condition)], set()
        while self.peek(self.sees(",")) in ("and", "or"):
            self.takes(",")
            ops.add(self.take())
            self._require_condition(parts[0], column)
            parts.append(self._comparison(is_condition=True))
        if len(ops) > 1:
            raise self.ambiguity(column, "(a and b) or c", "a and (b or c)", "add brackets")
        return joined(ops.pop(), parts) if ops else parts[0]

    def _require_condition(self, node: s.Expr, column: int) -> None:
        if not is_condition(node):
            raise self.refusal(f"{render(node)} is a number, where a condition is needed", column)

    def _comparison(self, is_condition: bool) -> s.Expr:
        column = self.column
        if self.takes("not"):
            return s.Not(self._comparison(is_condition=True))
        if self.sees_aside():
            self.take()
            node = self._logic(is_condition=True)
            self.expect(")")
            return node
        subjects = [self.side()]
        while isinstance(subjects[-1], s.Var) and self.takes(","):
            subjects.append(self.side())
        start, parts = self.place, []
        for subject in subjects:  # a, b > 0
            self.place = start
            parts.append(self.said_of(subject, is_condition))
            if subjects[1:]:
                self.copied(joined("and", parts))
        if is_condition or subjects[1:]:
            self._require_condition(parts[0], column)
        return joined("and", parts)
