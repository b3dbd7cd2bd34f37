"""Short ways to write a statement in a test."""

from checker.check import check
from theorems.records import Formula, SystemDefinition
from theorems.statement import compile_formula


def statement(text, integers="", reals="", given="", search="", system=None, series="", **define):
    """Names are split on spaces, conditions on semicolons; a definition is F="F(n) := ..."."""
    own = system if isinstance(system, SystemDefinition) else None

    def conditions(joined):
        return tuple(part for part in joined.split(";") if part.strip())

    definitions = tuple(tuple(entry.split(":=")) for entry in define.values())
    names = tuple(integers.split()), tuple(reals.split())
    return compile_formula(
        Formula(
            text,
            "own" if own else system,
            *names,
            conditions(given),
            conditions(search),
            definitions,
            tuple(series.split()),
            own,
        )
    )


def line(text, given, search="", integers="k n", system="line-F", **define):
    return statement(text, integers, "p", given, search, system, **define)


def searched(claim):
    """The result with no proof method allowed."""
    return check(claim, methods=())


FIBONACCI = "F(n) := if n < 2 then n else F(n-1) + F(n-2)"
