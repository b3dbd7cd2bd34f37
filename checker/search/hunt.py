"""The long search, in metered steps: many reals, and integers far beyond the windows."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from checker.deadline import Deadline
from checker.deciders.outcome import Failure, Sampled
from checker.deciders.samples.decider import Sampler
from checker.kernel.effort import budget
from checker.kernel.errors import ENGINE_LIMITS
from checker.kernel.points.every_system import has_to_choose
from checker.kernel.points.exhaustion import pinned_reals
from checker.search.confirming import Counterexample, counterexample
from checker.search.progress import Point
from checker.search.sweep import Sweep
from theorems import syntax as s
from theorems.functions import BUILTINS
from theorems.signatures import LATER_SYSTEM_FUNCTIONS

_STEPS_NEARBY, _STEPS_FAR = 240_000, 120_000
_REVISITED = (0, 1, 2, 3, 5, 9, 20)
_NEXT = range(1, 1_000)
_NUDGES = (0, 1, 2)
_FAR = (300, 500, 1_000, 3_000, 10_000, 20_000, *(10**x for x in (5, 6, 9, 12, 18, 30, 100)))
_RICH_IN_DIVISORS = (30_030, 720_720)
"""Arithmetic functions take their extreme values at such numbers."""
_UNMETERED = ("cutsets", *LATER_SYSTEM_FUNCTIONS)
"""No step is counted for these, and at a far size one value would take all the time."""


def hunt(sweep: Sweep, deadline: Deadline) -> Counterexample | None:
    """What it sees at a gap takes the place of what the sweep saw there."""
    statement, point = sweep.statement, [0] * len(sweep.statement.integers)
    conditions = [*statement.given, *statement.search]
    sampler, pinned = Sampler(statement, conditions, point), pinned_reals(statement, conditions)
    sampled = [n for n, gap in enumerate(sweep.gaps) if isinstance(gap.obstacle, Sampled)]
    revisited = [sampled[n] for n in _REVISITED if n < len(sampled)]
    for number in revisited:
        deadline.check()
        point[:] = sweep.gaps[number].point
        with suppress(*ENGINE_LIMITS):
            outcome = sampler.sample(budget(_STEPS_NEARBY) // len(revisited))
            if isinstance(outcome, Failure):
                return counterexample(statement, tuple(point), outcome)
            sweep.gaps[number] = replace(sweep.gaps[number], obstacle=outcome)
    if any(node.name in _UNMETERED for node in statement.system_nodes):
        return None
    far = [size + odd for size in sorted((*_FAR, *_RICH_IN_DIVISORS)) for odd in (0, 1)]
    for sizes in (_NEXT, far) if pinned is not None else (far,):
        until = sampler.ladder.steps + budget(_STEPS_FAR)
        for point[:] in _far_points(sweep, sizes):
            deadline.check()
            if sampler.ladder.steps > until:
                break
            with suppress(*ENGINE_LIMITS):
                found = sampler.sample() if pinned is None else sampler.at(pinned, is_metered=True)
                if isinstance(found, Failure):
                    return counterexample(statement, tuple(point), found)
    return None


def is_worth_a_hunt(sweep: Sweep) -> bool:
    """The classical functions of integers have many patterns that hold only for a while."""
    is_classical = any(
        (isinstance(x, s.Builtin) and not BUILTINS[x.name].is_reserved)
        or (isinstance(x, s.Range) and x.kind == "divisors")
        for x in sweep.statement.nodes()
    )
    is_open = is_classical and bool(sweep.domain.windows_used) and not sweep.statement.series
    # The sampler takes one system, and does not go through the coherent ones.
    is_left = not (sweep.is_exhaustive or has_to_choose(sweep.statement))
    return (sweep.has_used_balls or is_open) and is_left


def _far_points(sweep: Sweep, sizes: Iterable[int]) -> Iterator[Point]:
    """Each integer that has a window by itself, and then all of them together."""
    domain, names = sweep.domain, sweep.statement.integers
    sides = [x for x in domain.windows_used if x[0] not in sweep.statement.parameters]
    groups = [[side] for side in sides] + [sides[::-1]] * (len({x for x, _ in sides}) > 1)
    for size, group in product(sizes, groups):
        if all(size <= abs(domain.windows_used[side]) for side in group):
            continue
        far = {name: size * (1 if op == "<=" else -1) for name, op in group}
        near = list(zip(names, domain.centre, strict=True))
        yield from dict.fromkeys(
            tuple(far.get(name, x + nudge * (domain.overall[name][1] != x)) for name, x in near)
            for nudge in _NUDGES
        )
