"""Conditions on the binary digits of an integer, as formulas with quantifiers over positions.

Bit b of s is floor(s/2^(b-1)) mod 2. A formula speaks of the bits of one integer, the *state*.
"""

from dataclasses import dataclass, replace

from checker.kernel.counting.scope import ONE, K, Scope
from checker.kernel.errors import Rejected, require
from checker.kernel.linear import Linear, rows_for
from theorems import syntax as s
from theorems.render import render


@dataclass(frozen=True)
class Bit:
    position: Linear
    is_set: bool = True


@dataclass(frozen=True)
class Junction:
    is_all: bool
    parts: tuple["Formula", ...]


@dataclass(frozen=True)
class Quantifier:
    is_all: bool
    index: str
    low: Linear
    high: Linear
    body: "Formula"


Formula = Linear | Bit | Junction | Quantifier
"""A linear form is a row: it says that it is at least 0."""


def all_of(*parts: Formula) -> Formula:
    return parts[0] if len(parts) == 1 else Junction(True, parts)


def any_of(*parts: Formula) -> Formula:
    return parts[0] if len(parts) == 1 else Junction(False, parts)


def negated(formula: Formula) -> Formula:
    match formula:
        case Bit(position, is_set):
            return Bit(position, not is_set)
        case Junction(is_all, parts):
            return Junction(not is_all, tuple(map(negated, parts)))
        case Quantifier(is_all, _, _, _, body):
            return replace(formula, is_all=not is_all, body=negated(body))
    return formula.negated_row()


def put(formula: Formula, name: str, value: Linear) -> Formula:
    """No quantifier in the formula may bind the name, or one that the value reads."""
    match formula:
        case Bit(position, is_set):
            return Bit(position.substitute({name: value}), is_set)
        case Junction(is_all, parts):
            return Junction(is_all, tuple(put(part, name, value) for part in parts))
        case Quantifier(is_all, index, low, high, body):
            require(index != name and not value.coefficient(index), "an index is used twice")
            low, high = low.substitute({name: value}), high.substitute({name: value})
            return Quantifier(is_all, index, low, high, put(body, name, value))
    return formula.substitute({name: value})


def _bit(position: Linear, repaired: tuple[Linear, ...]) -> Formula:
    return any_of(*(all_of(*rows_for("=", position.minus(x))) for x in repaired), Bit(position))


def line_works(scope: Scope, size: Linear, repaired: tuple[Linear, ...]) -> Formula:
    """line-F works, with these components repaired: any k in a row hold one that works."""
    inner, first = scope.with_new("c")
    low, name = Linear.variable(first), inner.fresh("b")
    bit = _bit(Linear.variable(name), repaired)
    some = Quantifier(False, name, low, low.plus(K).shifted(-1), bit)
    return Quantifier(True, first, ONE, size.minus(K).shifted(1), some)


def condition(node: s.Expr, scope: Scope, state: s.Var, known: tuple[Formula, ...] = ()) -> Formula:
    """The node is defined throughout the scope. It says what this does, wherever `known` holds."""

    def part(child: s.Expr) -> Formula:
        return condition(child, scope, state, known)

    def repaired(number: s.Expr) -> tuple[Linear, ...]:
        """Adding 2^(b-1) to an integer whose bit b is clear sets that bit, and changes no other."""
        match number:
            case s.Arith("+", rest, s.Arith("^", s.Num(2), exponent)):
                others, position = repaired(rest), scope.linear(exponent).shifted(1)
                scope.need(position.shifted(-1))
                require(negated(_bit(position, others)) in known, "an addition may carry")
                return (*others, position)
        require(number == state, f"{render(number)} is not the state")
        return ()

    match node := scope.opened(node):
        case s.Not(operand):
            return negated(part(operand))
        case s.Logic("and", operands):
            found: tuple[Formula, ...] = ()
            for operand in operands:
                found += (condition(operand, scope, state, known + found),)
            return all_of(*found)
        case s.Logic("or", operands):
            return any_of(*map(part, operands))
        case s.Logic("implies", (premise, conclusion)):
            guard = part(premise)
            parts = guard.parts if isinstance(guard, Junction) and guard.is_all else (guard,)
            return any_of(negated(guard), condition(conclusion, scope, state, known + parts))
        case s.Logic("iff", operands):
            a, b = map(part, operands)
            return all_of(any_of(negated(a), b), any_of(negated(b), a))
        case s.Fold("all" | "any" as name):
            inner, index, low, high, body = scope.enter(node)
            require(index != state.name, "an index hides the state")
            return Quantifier(name == "all", index, low, high, condition(body, inner, state, known))
        case s.Compare("=", s.Arith("mod", s.Builtin("floor", (inside,)), s.Num(2)), s.Num(value)):
            match inside:
                case s.Arith("/", number, s.Arith("^", s.Num(2), exponent)) if value in (0, 1):
                    bit = _bit(scope.linear(exponent).shifted(1), repaired(number))
                    return bit if value else negated(bit)
            raise Rejected(f"{render(node)} is not about one bit")
    return all_of(*scope.rows_of(node))
