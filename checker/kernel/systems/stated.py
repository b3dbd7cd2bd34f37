"""The system that a statement speaks of, as the kernel and the search read it."""

from collections.abc import Iterable

from checker.kernel.systems import system_for
from checker.kernel.systems.base import System
from checker.kernel.systems.coherent import coherent_system
from theorems.statement import Statement


def system_of(statement: Statement, parameters: Iterable[int]) -> System:
    """At these values of `statement.parameters`."""
    assert statement.system
    if statement.structure:
        from checker.kernel.systems.own import own_system  # it needs the compiler, which needs this

        return own_system(statement.structure, *parameters)
    if statement.is_of_every_system:
        return coherent_system(*parameters)
    return system_for(statement.system, *parameters)
