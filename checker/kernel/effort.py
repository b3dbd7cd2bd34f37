"""`--effort`: one factor on every budget of work."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_EFFORT = ContextVar("effort", default=1)
current_effort = _EFFORT.get


def budget(base: int) -> int:
    return base * _EFFORT.get()


def rlimit(base: int) -> int:
    """A budget for z3, which keeps it in 32 bits."""
    return min(budget(base), 2**32 - 1)


@contextmanager
def spending(effort: int) -> Iterator[None]:
    token = _EFFORT.set(effort)
    try:
        yield
    finally:
        _EFFORT.reset(token)
