"""From a regular expression to the least automaton that watches for it anywhere in a line."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from checker.kernel.effort import budget
from checker.kernel.errors import OverBudget, Undefined
from checker.kernel.systems.automaton import Automaton
from theorems.patterns import Count, Either, Pattern, Repeat, Row

MAX_STATES = 5_000
_START, _MET = 0, 1
_FREE = ""

Places = frozenset[int]


def _require_small(states: int) -> None:
    if states > budget(MAX_STATES):
        raise OverBudget(f"the pattern needs more than {budget(MAX_STATES):,} states")


class _Graph:
    """The pattern is a walk from _START to _MET. An arrow is free, or needs its symbol."""

    def __init__(self, pattern: Pattern, count: Callable[[Count], int]) -> None:
        self._count, self._places = count, 2
        self._arrows: dict[tuple[int, str], list[int]] = defaultdict(list)
        self._arrows[_START, "."].append(_START)
        self._arrows[self._after(pattern, _START), _FREE].append(_MET)

    def _new(self, symbol: str, *sources: int) -> int:
        _require_small(self._places // 4)
        for source in sources:
            self._arrows[source, symbol].append(self._places)
        self._places += 1
        return self._places - 1

    def _after(self, pattern: Pattern, place: int) -> int:
        """Where a walk from the place ends. No arrow that this adds leads back to the place."""
        match pattern:
            case Row(parts):
                for part in parts:
                    place = self._after(part, place)
                return place
            case Either(options):
                return self._new(_FREE, *(self._after(option, place) for option in options))
            case Repeat():
                return self._repeated(pattern, place)
        return self._new(pattern, place)

    def _repeated(self, repeat: Repeat, place: int) -> int:
        least = self._count(repeat.least)
        most = None if repeat.most is None else self._count(repeat.most)
        if least < 0 or (most is not None and most < least):
            counts = least if most in (None, least) else f"from {least} to {most}"
            raise Undefined(f"a part of a pattern cannot come {counts} times")
        for _ in range(least):
            place = self._new(_FREE, self._after(repeat.body, place))
        ends = [self._new(_FREE, place)]
        if most is None:
            self._arrows[self._after(repeat.body, ends[0]), _FREE].append(ends[0])
        for _ in range(least, most or 0):
            ends.append(self._new(_FREE, self._after(repeat.body, ends[-1])))
        return self._new(_FREE, *ends)

    def _along(self, places: Iterable[int], symbols: Iterable[str]) -> set[int]:
        return {y for symbol in symbols for x in places for y in self._arrows.get((x, symbol), ())}

    def closure(self, places: Iterable[int], end: str = "") -> Places:
        """With all that no further component is needed for, at that end of the line."""
        found = fresh = set(places)
        while fresh := self._along(fresh, (_FREE, end)) - found:
            found |= fresh
        return frozenset(found)

    def step(self, places: Places, works: bool) -> Places:
        after = self.closure(self._along(places, (".", "01"[works])))
        return frozenset([_MET]) if _MET in places or _MET in after else after


def automaton_for(pattern: Pattern, count: Callable[[Count], int], works: bool) -> Automaton:
    """By sets of places, and then Moore's merging of those that no line tells apart."""
    graph = _Graph(pattern, count)
    sets, numbers = [graph.closure([_START], "^"), frozenset([_MET])], {frozenset([_MET]): _MET}
    steps: list[list[int]] = []
    for places in sets:
        _require_small(len(sets))
        afters = [graph.step(places, False), graph.step(places, True)]
        for after in afters:
            if numbers.setdefault(after, len(sets)) == len(sets):
                sets.append(after)
        steps.append([numbers[after] for after in afters])
    is_met = [_MET in graph.closure(places, "$") for places in sets]
    classes, known = [*map(int, is_met)], 0
    while len({*classes}) > known:
        known, first = len({*classes}), dict[tuple[int, ...], int]()
        classes = [
            first.setdefault((classes[at], classes[off], classes[on]), at)
            for at, (off, on) in enumerate(steps)
        ]

    def step(state: int, is_working: bool) -> int | None:
        after = classes[steps[state][is_working]]
        return None if after == classes[_MET] else after

    at_end = frozenset(x for x in classes if is_met[x])
    return Automaton(
        classes[_START], step, met_at_end=at_end, is_monotone=False, pattern_works=works
    )
