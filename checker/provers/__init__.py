"""The provers. Each is a module whose `prove(task)` proposes a certificate or declines.

Nothing here is trusted. A module is imported only when its turn comes, since z3 is slow to load.
"""

from importlib import import_module
from typing import Any

METHODS: tuple[str, ...] = (
    "counting",
    "vectors",
    "convolutions",
    "all_k",
    "sums",
    "cases",
    "recurrence",
    "hypotheses",
    "direct",
    "induction",
    "general",
    "series",
    "calculus",
)


def method_module(name: str) -> Any:
    return import_module(f"{__name__}.{name}")
