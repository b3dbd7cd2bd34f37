"""Whether an `=` between two numbers may hold only once a decimal is rounded."""

import operator
from fractions import Fraction
from math import comb

from claimdb.latex.cursor import free_names
from theorems import syntax as s

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_LARGEST_BITS = 10_000


def is_decimal(node: s.Expr) -> bool:
    size = node.operand if isinstance(node, s.Neg) else node
    return isinstance(size, s.Num) and size.places > 0


def may_be_rounded(value: s.Expr, printed: s.Expr) -> bool:
    """Not if the two are plainly equal, or differ by more than rounding could explain."""
    units = [Fraction(1, 10**x.places) for x in s.walk(printed) if type(x) is s.Num and x.places]
    if not units or {*free_names(value), *free_names(printed)} - {"e", "pi", "π"}:
        return False
    difference = _exactly(s.Arith("-", value, printed))
    return is_decimal(printed) if difference is None else 0 < abs(difference) < sum(units)


def _exactly(node: s.Expr) -> Fraction | None:
    """The value, if a little arithmetic gives it. It chooses no verdict."""
    match node, [_exactly(child) for child in s.children(node)]:
        case s.Num(value), _:
            return value
        case s.Neg(), [Fraction() as a]:
            return -a
        case s.Arith(op), [Fraction() as a, Fraction() as b]:
            if op in _OPERATIONS and (b or op != "/"):
                return Fraction(_OPERATIONS[op](a, b))
            bits = max(a.numerator.bit_length(), a.denominator.bit_length()) * abs(b)
            if op == "^" and a and b.denominator == 1 and bits < _LARGEST_BITS:
                return a ** int(b)
        case s.Call("binomial"), [Fraction() as a, Fraction() as b]:
            if a.denominator == b.denominator == 1 and 0 <= b <= a < _LARGEST_BITS:
                return Fraction(comb(int(a), int(b)))
    return None
