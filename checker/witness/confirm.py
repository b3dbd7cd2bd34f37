"""Confirming a witness against the claim's own statement."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import permutations
from typing import Any, NamedTuple

from checker.kernel.errors import Irrational, Rejected, Undefined, Unsupported, require
from checker.kernel.reals.numbers import Real
from checker.kernel.reals.truth import Tie
from checker.kernel.series.questions import is_question
from checker.kernel.walker import Locals
from checker.witness.conventions import in_order
from checker.witness.decimals import decimal
from checker.witness.reference import Reference
from checker.witness.series import SeriesReference
from theorems import syntax as s
from theorems.errors import InputError
from theorems.render import render
from theorems.results import Sides
from theorems.signatures import PATHS
from theorems.statement import Statement
from theorems.structures import Structure, parse_sets

_RATIONAL = re.compile(r"(-?\d+)(?:/(0*[1-9]\d*))?")
_MAX_CALLS_FOLLOWED = 20


class Confirmed(NamedTuple):
    cautions: tuple[str, ...]
    sides: Sides | None = None
    """The comparison that fails, if one is to blame."""
    powers: Mapping[str, str] = {}
    """If its sides are series, the first power at which they differ."""


def _numbers(texts: set[str]) -> dict[str, Any]:
    numbers: dict[str, Any] = {}
    for text in texts:
        if found := _RATIONAL.fullmatch(text):
            # Going through Decimal avoids Python's limit on the digits of an int.
            value = Fraction(int(Decimal(found[1])), int(Decimal(found[2] or 1)))
            numbers[text] = value.numerator if value.denominator == 1 else value
    if roots := {text for text in texts if text.startswith("root of ")}:
        from checker.witness.algebraic import irrationals

        numbers |= irrationals(roots)
    return numbers


def with_its_system(
    statement: Statement, witness: Mapping[str, str]
) -> tuple[Statement, Mapping[str, str]]:
    """The statement about the one coherent system that the witness names, and the other values."""
    if not (statement.is_of_every_system and PATHS in witness):
        return statement, witness
    try:
        paths = parse_sets(witness[PATHS])
    except InputError as error:
        raise Rejected(f"the witness's paths: {error}") from None
    # If the paths are minimal, each component in one of them matters.
    require(not any({*a} < {*b} for a, b in permutations(paths, 2)), "a path is not minimal")
    used = sorted({component for path in paths for component in path})
    is_whole = used == [*range(1, len(used) + 1)] and witness.get("n") == str(len(used))
    require(is_whole, "the witness's system does not need just the components 1..n")
    values = {name: text for name, text in witness.items() if name != PATHS}
    return replace(statement, structure=Structure.of_sets("paths", paths)), values


def _evaluated(
    statement: Statement, witness: Mapping[str, str], task: Callable[[Reference], Confirmed]
) -> Confirmed:
    """On exact numbers where they will do, and else on intervals."""
    statement, witness = with_its_system(statement, witness)
    numbers = _numbers(set(witness.values()))
    values = {name: numbers.get(text, text) for name, text in witness.items()}
    has_roots = not all(isinstance(x, int | Fraction) for x in numbers.values())
    if len(numbers) == len(set(witness.values())):
        if statement.series:
            return task(SeriesReference(statement, values))
        with suppress(Irrational):
            if has_roots or not statement.is_analytic:
                return task(Reference(statement, values))
    if has_roots or statement.series:
        raise Unsupported("a series or a root cannot be confirmed among inexact values")
    from checker.witness.inexact import at_rising_precision

    return at_rising_precision(statement, values, task)


def _require_every_value(reference: Reference) -> None:
    statement, values = reference.statement, reference.values
    for name in statement.integers:
        if not isinstance(values.get(name), int):
            raise Rejected(f"the witness gives no integer for {name}")
    needed = list(statement.reals)
    for vector in statement.vectors:
        indices = reference.indices(s.Fold("all", vector.low, "", vector.low, vector.high), {})
        entries = [f"{vector.name}[{j}]" for j in indices]
        if any(name.startswith(f"{vector.name}[") and name not in entries for name in values):
            raise Rejected(f"the witness has values outside the vector {vector.name}")
        needed += entries
    if missing := [name for name in needed if name not in values]:
        raise Rejected(f"the witness gives no value for {missing[0]}")
    reference.conventions = frozenset()  # a vector may be empty without any


def _evaluate(reference: Reference, bounds_anywhere: bool = True) -> bool:
    _require_every_value(reference)
    if condition := reference.excluded_by(bounds_anywhere):
        raise Rejected(f"the witness does not satisfy '{render(condition)}'")
    return bool(reference.value(reference.statement.body, {}))


def confirm_undefined(
    statement: Statement, witness: Mapping[str, str], bounds_anywhere: bool = True
) -> Confirmed:
    def confirm(reference: Reference) -> Confirmed:
        if isinstance(reference, SeriesReference):
            reference.is_thorough = True
        try:
            _evaluate(reference, bounds_anywhere)
        except Undefined:
            return Confirmed(())
        raise Rejected("the statement is defined at the witness")

    return _evaluated(statement, witness, confirm)


def confirm_false(statement: Statement, witness: Mapping[str, str]) -> Confirmed:
    """Raise `Rejected` unless the witness refutes the statement."""
    return _evaluated(statement, witness, _confirm_false)


def _confirm_false(reference: Reference) -> Confirmed:
    try:
        if _evaluate(reference):
            raise Rejected("the statement holds at the witness")
    except Undefined as undefined:
        raise Rejected(f"the statement is undefined at the witness: {undefined}") from None
    cautions, sides = in_order(reference.conventions), _culprit(reference)
    powers = reference.powers() if isinstance(reference, SeriesReference) else {}
    return Confirmed(cautions, sides, powers)


def _culprit(reference: Reference) -> Sides | None:
    """Follow the false statement down to the comparison that makes it so."""
    node: s.Expr = reference.statement.body
    local: Locals = {}
    wanted, calls = True, 0

    def is_wrong(part: s.Expr, local: Locals) -> bool:
        value = reference.value(part, local)
        return not isinstance(value, Tie) and bool(value != wanted)

    while True:
        match node:
            case s.Compare(op, left, right):
                required = s.Compare(op if wanted else s.NEGATED[op], left, right)
                return _sides(reference, required, node, local)
            case s.Digits():
                return _sides(reference, node if wanted else s.Not(node), node, local)
            case s.Not(operand):
                node, wanted = operand, not wanted
            case s.Logic("iff", (left, right)):
                node, wanted = right, wanted == reference.value(left, local)
            case s.Logic("implies", (premise, conclusion)):
                is_idle = reference.value(premise, local) is False
                node, wanted = (premise, True) if is_idle else (conclusion, wanted)
            case s.Logic(op, operands):
                # When every operand is at fault, the last is usually the point of the claim.
                order = operands if (op == "and") == wanted else operands[::-1]
                node = next(part for part in order if is_wrong(part, local))
            case s.If(condition, then, otherwise):
                node = then if reference.value(condition, local) else otherwise
            case s.Fold("all" | "any" as name, body, index) if (name == "all") == wanted:
                scopes = ({**local, index: j} for j in reference.indices(node, local))
                node, local = body, next(scope for scope in scopes if is_wrong(body, scope))
            case s.Gather("all" | "any" as name, body) if (name == "all") == wanted:
                inner = (scope for scope in reference.scopes(node, local) if is_wrong(body, scope))
                node, local = body, next(inner)
            case s.Call(name, args) if (calls := calls + 1) <= _MAX_CALLS_FOLLOWED:
                definition = reference.statement.definitions[name]
                values = [reference.value(arg, local) for arg in args]
                node, local = definition.body, dict(zip(definition.parameters, values, strict=True))
            case _:
                return None


def _sides(reference: Reference, shown: s.Expr, comparison: s.Expr, local: Locals) -> Sides | None:
    def text(value: Any, other: Any = None) -> str:
        if isinstance(value, Real):
            return decimal(value, other)
        if isinstance(value, int | Fraction):
            top, bottom = (str(Decimal(part)) for part in value.as_integer_ratio())
            return top if bottom == "1" else f"{top}/{bottom}"
        names = (name for name, known in reference.values.items() if known is value.field.root)
        return str(value.text(next(names, None)))

    read = {node.name for node in s.walk(comparison) if isinstance(node, s.Local)}
    where = ", ".join(f"{name} = {text(value)}" for name, value in local.items() if name in read)
    if isinstance(reference, SeriesReference) and is_question(reference.statement, comparison):
        if not (coefficients := reference.blamed(comparison, local)):
            return None
        left, right = coefficients
    else:
        left, right = (reference.value(side, local) for side in s.children(comparison))
    right = left if isinstance(left, Real) and left == right else right
    place = f" at {where}" if where else ""
    return Sides(render(shown) + place, text(left, right), text(right, left))
