"""R and I through cutset counts, in any system.

Weigh a set of d failures among n components by its chance, p^(n-d) q^d. The cutsets then weigh
a = 1 - R(n) in all, and those that hold i weigh a_i, the chance that both i and the system fail.
So I(i) = a_i/q - (a - a_i)/p = a_i/(p q) - a/p, for 0 < p < 1.
"""

from dataclasses import replace

from checker.kernel.counting.scope import ZERO, Scope
from checker.kernel.errors import Rejected, require
from checker.kernel.linear import Linear
from theorems import syntax as s
from theorems.render import render
from theorems.templates import filled

_P = s.Var("p")
HALF = s.Compare("=", _P, filled("1/2"))
_PROPER = (s.Compare("<", filled("0"), _P), s.Compare("<", _P, filled("1")))
_PLAIN = s.Num | s.Var | s.Neg | s.Arith | s.Compare | s.Logic | s.Not | s.If | s.Builtin


class Weights:
    """Each total weight becomes a new real. What holds for all its values holds for the true one.

    A premise that compares the counts of every size is weakened to that comparison of the weights.
    A plain sum of the counts of every size is 2^n times their weight, if p = 1/2.
    """

    def __init__(self, scope: Scope) -> None:
        statement = scope.statement
        require("p" in statement.reals, "the weights need a real p")
        self._scope, self._conditions = scope, list(_PROPER)
        self.reals: dict[tuple[Linear, ...], str] = {}
        """By the size, and the member if there is one."""
        body = self._weakened(statement.body)
        self.claim = replace(
            statement,
            system=None,
            structure=None,
            reals=(*statement.reals, *self.reals.values()),
            body=s.Logic("and", (*dict.fromkeys(self._conditions), body)),
            search=(),
        )

    def _weakened(self, node: s.Expr) -> s.Expr:
        match node := self._scope.opened(node):
            case s.Logic("implies", (premise, conclusion)):
                parts = tuple(map(self._consequence, s.conjuncts(premise)))
                known = s.Logic("and", parts) if parts[1:] else parts[0]
                return s.Logic("implies", (known, self._equal(conclusion)))
        return self._equal(node)

    def _consequence(self, node: s.Expr) -> s.Expr:
        match node := self._scope.opened(node):
            case s.Fold("all", s.Compare("=" | ">=" | "<=" as op, left, right)):
                sides = (self._weighed(replace(node, body=side)) for side in (left, right))
                return s.Compare(op, *sides)
        return self._equal(node)

    def _equal(self, node: s.Expr) -> s.Expr:
        linear = self._scope.linear
        match node := self._scope.opened(node):
            case s.SystemCall("R", (size,)):
                return filled("1 - x", self._real(linear(size)))
            case s.SystemCall("I", (i, size)):
                own, whole = self._real(linear(size), linear(i)), self._real(linear(size))
                return filled("x/z/(1 - z) - y/z", own, whole, _P)
            case s.Fold("sum"):
                self._conditions.append(HALF)
                return filled("2^x*y", node.high, self._weighed(node))
        require(isinstance(node, _PLAIN), f"{render(node)} cannot be written through weights")
        return s.map_children(node, self._equal)

    def _weighed(self, fold: s.Fold) -> s.Expr:
        """The weighted sum of the fold's body, which adds and subtracts counts of one size."""
        inner, index, low, size, body = self._scope.enter(fold)
        require(low == ZERO, "a range of cutset sizes does not start at 0")

        def weighed(node: s.Expr) -> s.Expr:
            match node := inner.opened(node):
                case s.Arith("+" | "-") | s.Neg():
                    return s.map_children(node, weighed)
                case s.Arith("*", s.Num() as factor, other):
                    return s.Arith("*", factor, weighed(other))
                case s.SystemCall("cutsets", (s.Var(name), own, *member)) if name == index:
                    if inner.linear(own) == size:
                        return self._real(size, *map(self._scope.linear, member))
            raise Rejected(f"{render(node)} is no count of the cutsets of each size")

        return weighed(body)

    def _real(self, *key: Linear) -> s.Expr:
        self._scope.need_system(*key)
        name = self._scope.fresh(f"a_{len(self.reals) + 1}")
        return s.Var(self.reals.setdefault(key, name))
