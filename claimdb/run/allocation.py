"""Keeping a busy process from handing memory back to the system only to ask for it again."""

import ctypes
import sys
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_REUSED_BYTES = 2**25
_STACK_WORDS = 2**15


def reuse_freed_memory() -> None:
    """Else glibc hands back the 16 MB of each z3 query, and the next one faults them in again."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, _REUSED_BYTES)
        mallopt(_M_TRIM_THRESHOLD, 2 * _REUSED_BYTES)


def on_a_roomy_stack(call: Callable[[], T]) -> T:
    """CPython maps its stack in 16 kB pieces, and unmaps one at each return across its edge.

    For a vast frame, such as this one, it maps a piece with as much room again.
    """
    return call()


on_a_roomy_stack.__code__ = on_a_roomy_stack.__code__.replace(co_stacksize=_STACK_WORDS)
