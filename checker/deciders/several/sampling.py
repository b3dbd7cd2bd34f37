"""Simple rational points of a region, always the same ones, the simplest first."""

from collections.abc import Iterator, Sequence
from random import Random

from flint import fmpq

from checker.deciders.several.order import Bound
from checker.deciders.several.region import Region

_STEPS = (1, 2, 3, 4, 5, 6, 8, 10, 10, 12, 20, 20, 50, 100, 100, 1000)
"""Into how many parts a real's range is cut, round by round."""
_TRIES_A_ROUND = 12


def has_sample(region: Region) -> bool:
    # A fine grid meets strict conditions soonest.
    return any(samples(region, _STEPS[::-1]))


def samples(region: Region, rounds: Sequence[int] = _STEPS) -> Iterator[list[fmpq]]:
    if region.is_absurd:
        return
    order, random = region.order, Random(0)
    reals = range(region.ring.nvars())
    under = {real: {x for x, y in order.below if y == real != x} for real in reals}
    # Rationals are slow to hash, so each pair of bounds gets a number.
    ends = [(order.lows.get(x, (None,))[0], order.highs.get(x, (None,))[0]) for x in reals]
    kinds = [ends.index(each) for each in ends]
    for steps in rounds:
        for attempt in range(_TRIES_A_ROUND):
            # Reals with the same bounds draw together, and take the draws in an allowed order.
            groups: dict[int, list[int]] = {}
            for real in _shuffled(under, random):
                groups.setdefault(kinds[real], []).append(real)
            point = [fmpq(0)] * len(reals)
            for group in groups.values():
                low, high = order.lows.get(group[0]), order.highs.get(group[-1])
                draws = _draws(low, high, len(group), steps, attempt, random)
                for real, value in zip(group, draws, strict=False):
                    point[real] = value
            if region.solved:
                point = [poly(*point) for poly in region.solved]
            if region.contains(point):
                yield point


def _shuffled(under: dict[int, set[int]], random: Random) -> list[int]:
    """A random order in which each real comes after those under it."""
    weight = {real: random.random() for real in under}
    keys = {x: (max(map(weight.__getitem__, (x, *ys))), len(ys)) for x, ys in under.items()}
    return sorted(under, key=keys.__getitem__)


def _draws(
    low: Bound | None, high: Bound | None, count: int, steps: int, attempt: int, random: Random
) -> list[fmpq]:
    if low and high:
        start, unit = low[0], (high[0] - low[0]) / steps
    else:
        unit = fmpq(1, steps if attempt % 3 == 2 else 1)
        steps *= 2
        start = low[0] if low else high[0] - steps * unit if high else -steps * unit / 2
    marks = range(bool(low and low[1]), steps + 1 - bool(high and high[1]))
    if attempt % 2 == 0 and len(marks) >= count:
        chosen = random.sample(marks, count)
    else:
        chosen = random.choices(marks, k=count) if marks else []
    return [start + unit * mark for mark in sorted(chosen)]
