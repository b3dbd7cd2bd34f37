"""From comparisons of cutset counts to goals about their generating polynomials."""

from collections.abc import Iterator

from checker.kernel.counting.coefficients import Goal
from checker.kernel.counting.polynomials import Polynomial, Term, facts_of, monomial, working
from checker.kernel.counting.scope import ONE, K, Scope
from checker.kernel.errors import Rejected, require
from checker.kernel.linear import Linear
from theorems import syntax as s
from theorems.render import render


def goals_of(node: s.Expr, scope: Scope) -> Iterator[tuple[s.Expr, Goal]]:
    """If each goal holds then so does its comparison, and the node is defined and true.

    The difference of the sides is the coefficient of t^0 in the goal's polynomial.
    """
    scope.need(*facts_of(scope).proper)
    match node := scope.opened(node):
        case s.Logic("and", operands):
            for operand in operands:
                yield from goals_of(operand, scope)
        case s.Logic("implies", (premise, conclusion)):
            rows = [row for part in s.conjuncts(premise) for row in scope.rows_of(part)]
            yield from goals_of(conclusion, scope.where(*rows))
        case s.Fold("all"):
            inner, *_, body = scope.enter(node)
            yield from goals_of(body, inner)
        case s.Compare("=" | ">=" | "<=" as op, left, right):
            difference = s.Arith("-", right, left) if op == "<=" else s.Arith("-", left, right)
            yield node, Goal(scope, generating(difference, scope), op == "=")
        case _:
            raise Rejected(f"{render(node)} is no equation or weak inequality")


def generating(node: s.Expr, scope: Scope) -> Polynomial:
    """The node is defined throughout the scope, and is the coefficient of t^0 in this."""
    match node := scope.opened(node):
        case s.Num(value) if value.denominator == 1:
            return monomial(times=value.numerator)
        case s.Neg(operand):
            return Polynomial({}) - generating(operand, scope)
        case s.Arith("+" | "-" as op, left, right):
            a, b = generating(left, scope), generating(right, scope)
            return a + b if op == "+" else a - b
        case s.Arith("*", s.Num() as factor, other) | s.Arith("*", other, s.Num() as factor):
            return generating(factor, scope) * generating(other, scope)
        case s.Builtin("binomial", args):
            top, d = map(scope.linear, args)
            scope.need(top)
            return monomial(d.times(-1), top)
        case s.SystemCall("cutsets", args):
            d, size, *member = map(scope.linear, args)
            scope.need_system(size, *member)
            if not member:
                return monomial(d.times(-1)) * (monomial(free=size) - working(size))
            failed = monomial(ONE, size.shifted(-1)) - facts_of(scope).with_failed(member[0], size)
            return monomial(d.times(-1)) * failed
        case s.Fold("sum"):
            inner, index, low, high, body = scope.enter(node)
            total = Polynomial({})
            for term, c in generating(body, inner).terms.items():
                total += monomial(times=c) * _summed(term, index, low, high, scope)
            return total
    raise Rejected(f"{render(node)} is no sum of cutset counts and binomials")


def _summed(term: Term, index: str, low: Linear, high: Linear, scope: Scope) -> Polynomial:
    """Each step must bring one more t, and take one from the power of 1 + t or from one size.

    The first sum is geometric, and telescopes since (1 + t) - t = 1. The other must have k terms:
    it is the right side of the long recurrence.
    """
    length = high.minus(low).shifted(1)
    forms = (term.shift, term.free, *term.sizes)
    rise, *falls = (form.coefficient(index) for form in forms)
    require(rise == 1 and [x for x in falls if x] == [-1], "a sum has no closed form")
    shift, *rest = (form.substitute({index: low}) for form in forms)
    at = falls.index(-1)
    rest[at] = rest[at].shifted(1)
    first = Polynomial({Term(shift, rest[0], tuple(sorted(rest[1:]))): 1})
    if at == 0:
        scope.need(length)
        return first - first * monomial(length, length.times(-1))
    require(scope.statement.system == "line-F", "a sum has no closed form")
    require(scope.shows(length.minus(K), K.minus(length)), "a sum does not have k terms")
    scope.need(rest[at])
    return first
