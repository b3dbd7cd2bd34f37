"""Sorts for the variables that a lone formula does not declare."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from theorems import syntax as s
from theorems.admission import conditions_of
from theorems.errors import InputError
from theorems.functions import BUILTINS
from theorems.parser import parse
from theorems.records import Formula
from theorems.signatures import SYSTEM_PARAMETERS
from theorems.statement import Statement, compile_formula

_GREEK = "alpha|beta|delta|epsilon|theta|kappa|lambda|mu|nu|rho|sigma|tau|xi|omega"
# A longer name may be a product or a slip, and e, E, I, π, φ and γ may be constants.
_LETTER = re.compile(rf"(?![eEIπφγ]$)([^\W\d_]|{_GREEK})(_?\d+)?")
_COUNTERS = "ijklmnN"


def with_all_declared(formula: Formula) -> tuple[Formula, tuple[str, ...]]:
    """The formula with each free letter declared, and those letters.

    A letter from i to n is an integer, and so is one that stands where only an integer may. Any
    other is a real.
    """
    names = (*formula.integers, *formula.reals, *formula.series)
    taken = {name.partition("[")[0].strip() for name in names}
    parameters = SYSTEM_PARAMETERS.get(formula.system or "", ())
    of_system = [*parameters, "n", "p"] if formula.system else []
    in_ranges = {x for real in formula.reals for x in re.findall(r"\w+", real.partition("[")[2])}
    written = sorted(name for name in _names_in(formula) | in_ranges if _LETTER.fullmatch(name))
    free = [x for x in dict.fromkeys([*of_system, *written]) if x not in taken]
    free = [x for x in free if not (formula.system and x == "q")]

    def declaring(integers: list[str], reals: list[str]) -> Formula:
        return replace(
            formula, integers=(*formula.integers, *integers), reals=(*formula.reals, *reals)
        )

    counters = [x for x in free if x in (*parameters, *in_ranges) or _is_counter(x)]
    trial = compile_formula(declaring(counters, [x for x in free if x not in counters]))
    parts = (*trial.given, trial.body, *trial.search)
    used = in_ranges.union(parameters, *map(trial.variables_in, parts))
    whole = {name for node in _whole_places(trial) for name in _summands(node)}
    if "i" in free and "i" in used - whole and "i" not in _bounded(trial):
        raise InputError(
            "'i' is not declared, and complex numbers are not in the language; "
            "if the claim is for all its values, declare it in 'integers' or 'reals'"
        )
    for condition in conditions_of(trial.given):
        if (constants := constants_in(condition)) and not trial.variables_in(condition):
            raise InputError(
                f"'{constants[0]}' is not declared, so it is the constant, and 'given' cannot "
                "bound it; if it is a variable, declare it in 'integers' or 'reals'"
            )
    integers = [x for x in free if x in used and (x in counters or x in whole)]
    reals = [x for x in free if x in used and x not in integers]
    return declaring(integers, reals), (*integers, *reals)


def constants_in(node: s.Expr) -> list[str]:
    """`e` and `pi`, which a writer may have meant as variables."""
    return sorted({x.name for x in s.walk(node) if isinstance(x, s.Builtin) and not x.args})


def _is_counter(name: str) -> bool:
    return name.rstrip("_0123456789") in [*_COUNTERS]


def _names_in(formula: Formula) -> set[str]:
    """An index of a sum is among them. A mistake is left for the compiler to name."""
    names: set[str] = set()
    for text in (formula.statement, *formula.given, *formula.search):
        with suppress(InputError):
            names.update(x.name for x in s.walk(parse(text)) if type(x) is s.Var)
    return names


def _bounded(statement: Statement) -> set[str]:
    return set[str]().union(*map(statement.variables_in, statement.given))


def _whole_places(statement: Statement) -> Iterator[s.Expr]:
    for node in statement.nodes():
        match node:
            case s.Fold(name, _, _, low, high) if name != "integral":
                yield from (low, high)
            case s.Range(kind, args) if kind != "list":
                yield from args
            case s.SystemCall(_, args):
                yield from args
            case s.Builtin("congruent", args):
                yield from args  # it takes fractions, but is seldom meant to
            case s.Builtin(name, args) if (reals := BUILTINS[name].reals) is not None:
                yield from args[reals:]
            case s.Arith("mod", left, right):
                yield from (left, right)
            case s.Element(_, index) | s.Coefficient(_, _, index):
                yield index
            case s.Arith("^", s.Neg(s.Num()), exponent):
                yield exponent


def _summands(node: s.Expr) -> Iterator[str]:
    """The variables of a polynomial. One under a floor need be no integer for it to be one."""
    if isinstance(node, s.Var):
        yield node.name
    elif isinstance(node, s.Arith | s.Neg):
        for child in s.children(node):
            yield from _summands(child)
