"""The window system: it fails when some m consecutive components hold k failures."""

from functools import lru_cache

from checker.kernel.systems.automaton import Automaton

Ages = tuple[int, ...]


def window_f(k: int, m: int) -> Automaton:
    """A line shorter than m counts as one window."""

    @lru_cache(maxsize=10_000)
    def step(ages: Ages, works: bool) -> Ages | None:
        """A state lists how far back each failure lies that can still share a window."""
        ages = ages if works else (0, *ages)
        if len(ages) >= k:
            return None
        return tuple(age + 1 for age in ages if age + 1 < m)

    return Automaton((), step, negative_size=lambda _size, _one_over_p: 1)
