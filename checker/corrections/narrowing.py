"""Conditions on the integers that leave out every failing point, and little else.

A set of points is an integer, with a bit for each.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, permutations

from checker.corrections.conditions import ADDED, BOUND, links_of, with_link
from checker.corrections.edits import Edit, instead, shifted
from checker.corrections.points import Judge, Point
from checker.provers.domain import literal
from theorems import syntax as s
from theorems.errors import InputError
from theorems.parser import parse
from theorems.records import Formula
from theorems.render import render
from theorems.statement import compile_formula

_LEAST_SHARE, _LEAST_BESIDE_A_MISPRINT = 1 / 3, 2 / 3
"""Of the scattered points, so many must be left."""

_PER_SHARE_LOST = 1.0
_PER_STEP, _PER_TERM = 0.03, 0.15
_OFFSETS = range(-2, 4)
_MOST_MOVED = 4
_MOST_OFFERED = 4
_MOST_COMBINED = (400, 25)
"""The cheapest conditions from which two, and three, are chosen."""


@dataclass(frozen=True)
class _Condition:
    cost: float
    new: s.Expr
    old: s.Compare | None
    """The comparison of `given` that it replaces."""
    excluded: int
    needs_a_proof: bool = False


class Narrowing:
    def __init__(
        self,
        formula: Formula,
        points: Sequence[Point],
        scattered: Collection[Point],
        decided: Collection[Point],
    ) -> None:
        self._formula, self._points, self._decided = formula, points, decided
        self._names = formula.integers
        self._varying = _varying(points)
        self._scattered = self.set_of(scattered.__contains__) or self.set_of(lambda _: True)
        cheapest: dict[int, _Condition] = {}
        for each in sorted([*self._moved(), *self._added()], key=lambda x: x.cost):
            if each.excluded and self._share_left(each.excluded) >= _LEAST_SHARE:
                cheapest.setdefault(each.excluded, each)
        self._conditions = list(cheapest.values())

    def set_of(self, test: Callable[[Point], bool]) -> int:
        return _bits(map(test, self._points))

    def _share_left(self, excluded: int) -> float:
        return (self._scattered & ~excluded).bit_count() / self._scattered.bit_count()

    def _moved(self) -> Iterator[_Condition]:
        """Each bound of `given`, drawn in."""
        for link in links_of(self._formula):
            if link.op in ("=", "!="):
                continue
            # The side that moves is the one that is not the bare variable.
            on_left = isinstance(link.left, s.Num) or (
                isinstance(link.right, s.Var) and not isinstance(link.left, s.Var)
            )
            step = 1 if (link.op[0] == "<") == on_left else -1
            for distance in range(1, _MOST_MOVED + 1):
                if distance == 1 and "=" in link.op and not _has_a_number(link):
                    new = replace(link, op=link.op[0])
                elif on_left:
                    new = replace(link, left=shifted(link.left, step * distance))
                else:
                    new = replace(link, right=shifted(link.right, step * distance))
                alone = Formula(render(new), integers=self._names)
                with suppress(InputError):  # it is not about the integers alone
                    excluded = self.set_of(Judge(compile_formula(alone)).fails)
                    yield _Condition(BOUND + _PER_STEP * (distance - 1), new, link, excluded)

    def _added(self) -> Iterator[_Condition]:
        for at in self._varying:  # a bound on a fixed integer would be one on another, disguised
            variable, values = s.Var(self._names[at]), [point[at] for point in self._points]
            for value in sorted(set(values)):
                cost = ADDED + _PER_STEP * min(abs(value), _MOST_MOVED)
                at_least, other = self._compared(cost, variable, literal(value), values, value)
                # A high bound on one integer may only have cleared the search's bound on another.
                is_high = value - min(values) > _MOST_MOVED and len(self._varying) > 1
                yield replace(self._as_raised(at_least), needs_a_proof=is_high)
                # The last value that can be decided may be the first of many that fail.
                yield replace(other, needs_a_proof=all(x[at] <= value for x in self._decided))
            for remainder in (0, 1):
                parity = s.Compare("=", s.Arith("mod", variable, literal(2)), literal(remainder))
                excluded = _bits(x % 2 != remainder for x in values)
                yield _Condition(ADDED + 2 * _PER_TERM, parity, None, excluded)
            others = [x for x in range(len(self._names)) if x != at]
            sums = [{x: times} for x in others for times in (1, 2, 3)]
            sums += ({x: 1, y: z} for x, y in permutations(others, 2) for z in (1, 2, -1))
            for terms in sums:
                text = " + ".join(f"{times}*{self._names[x]}" for x, times in terms.items())
                bound = parse(text.replace("+ -", "- ").replace("1*", ""))
                gaps = [
                    p[at] - sum(p[x] * times for x, times in terms.items()) for p in self._points
                ]
                size = _PER_TERM * len(terms) + _PER_STEP * sum(abs(x) - 1 for x in terms.values())
                for offset in _OFFSETS:
                    cost = ADDED + size + _PER_STEP * abs(offset)
                    yield from self._compared(cost, variable, shifted(bound, offset), gaps, offset)

    def _compared(
        self, cost: float, left: s.Expr, right: s.Expr, values: Sequence[int], edge: int
    ) -> Iterator[_Condition]:
        """`left` is `right` at a point whose value is `edge`."""
        yield _Condition(cost, s.Compare(">=", left, right), None, _bits(x < edge for x in values))
        yield _Condition(cost, s.Compare("!=", left, right), None, _bits(x == edge for x in values))

    def _as_raised(self, bound: _Condition) -> _Condition:
        """In place of a lower bound that `given` has on the same integer, if there is one."""
        name, value = s.children(bound.new)
        for link in links_of(self._formula):
            match link:
                case s.Compare(">" | ">=", left, s.Num()) if left == name:
                    new = bound.new
                case s.Compare("<" | "<=", s.Num(), right) if right == name:
                    new = s.Compare("<=", value, name)
                case _:
                    continue
            return _Condition(BOUND + _PER_STEP * _MOST_MOVED, new, link, bound.excluded)
        return bound

    def _single_cases(self, failing: int) -> Iterator[_Condition]:
        """Such as `k != 3 or n != 13`, for a failing point that stands alone."""
        point = self._points[failing.bit_length() - 1]
        for pair in combinations(self._varying, 2):
            tests = [s.Compare("!=", s.Var(self._names[at]), literal(point[at])) for at in pair]
            excluded = _bits(all(x[at] == point[at] for at in pair) for x in self._points)
            yield _Condition(ADDED + 4 * _PER_TERM, s.Logic("or", tuple(tests)), None, excluded)

    def of(self, edit: Edit, failing: int, most: int) -> Iterator[tuple[Edit, int]]:
        """The edit with at most so many conditions more, and the points that they leave out."""
        useful = [
            x for x in (*self._conditions, *self._single_cases(failing)) if x.excluded & failing
        ]
        useful.sort(key=lambda x: self._cost([x]))
        covers: list[tuple[_Condition, ...]] = [(x,) for x in useful if not failing & ~x.excluded]
        partial = [x for x in useful if failing & ~x.excluded]
        for count, among in zip(range(2, most + 1), _MOST_COMBINED, strict=False):
            if count > 2 and covers:
                break
            covers += (x for x in combinations(partial[:among], count) if not failing & ~_union(x))
        offered: list[int] = []
        least = _LEAST_BESIDE_A_MISPRINT if edit.is_misprint else _LEAST_SHARE
        for cover in sorted(covers, key=self._cost):
            excluded = _union(cover)
            is_new = all(earlier & ~excluded for earlier in offered)
            if is_new and self._leaves(least, excluded) and len(offered) < _MOST_OFFERED:
                offered.append(excluded)
                yield _with(edit, cover, self._cost(cover)), excluded

    def _cost(self, cover: Sequence[_Condition]) -> float:
        return sum(x.cost for x in cover) + _PER_SHARE_LOST * (1 - self._share_left(_union(cover)))

    def _leaves(self, share: float, excluded: int) -> bool:
        """Nor may it pin an integer that was free."""
        if self._share_left(excluded) < share:
            return False
        left = [x for at, x in enumerate(self._points) if not excluded >> at & 1]
        return _varying(left) == self._varying


def _varying(points: Sequence[Point]) -> list[int]:
    return [at for at, values in enumerate(zip(*points, strict=True)) if len(set(values)) > 1]


def _has_a_number(link: s.Compare) -> bool:
    return isinstance(link.left, s.Num) or isinstance(link.right, s.Num)


def _bits(flags: Iterable[bool]) -> int:
    return sum(1 << at for at, flag in enumerate(flags) if flag)


def _union(conditions: Iterable[_Condition]) -> int:
    excluded = 0
    for each in conditions:
        excluded |= each.excluded
    return excluded


def _with(edit: Edit, cover: Sequence[_Condition], cost: float) -> Edit:
    given, words = edit.formula.given, list(edit.words)
    for each in cover:
        if each.old and isinstance(each.new, s.Compare):
            given = with_link(given, each.old, each.new)
            words.append(instead(each.new, each.old))
        else:
            given = (*given, render(each.new))
            words.append(f"given {render(each.new)}")
    formula, needs_a_proof = replace(edit.formula, given=given), any(x.needs_a_proof for x in cover)
    return Edit(edit.cost + cost, tuple(words), formula, edit.is_misprint, needs_a_proof)
