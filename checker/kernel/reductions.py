"""Proofs that bring a claim down to other claims, each with a certificate of its own."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any, Protocol

from theorems.statement import Statement

KINDS = ("cases", "counting", "vectors")
"""Each has a module `checker.kernel.KIND.reduction`, with `reduced(statement, plan)`."""


class Reduction(Protocol):
    @property
    def claims(self) -> Sequence[Statement]:
        """If each is proved, the statement is defined and true wherever `given` admits."""


def reduced(kind: str, statement: Statement, plan: Any) -> Reduction:
    """Raise `Rejected` unless the plan applies to the statement."""
    assert kind in KINDS
    found: Reduction = import_module(f"checker.kernel.{kind}.reduction").reduced(statement, plan)
    return found
