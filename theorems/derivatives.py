"""Derivatives, by the rules of the calculus.

They are taken part by part, so one is undefined wherever that of some part is. A part that may
jump is refused, and so is a limit that would have to change places with the derivative.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import islice

from theorems import syntax as s
from theorems.errors import InputError, at_column
from theorems.functions import BUILTINS
from theorems.limits import MAX_EXPRESSION_NODES
from theorems.render import render
from theorems.signatures import SYSTEM_FUNCTIONS
from theorems.templates import filled

ZERO, ONE = s.Num(Fraction(0)), s.Num(Fraction(1))
_MOST_DERIVED = 60
_HIGHEST_ORDER = 6
_FORMAL = "°"
"""It ends the name of a derivative in a parameter that is handed a formal series."""


def _plus(*terms: s.Expr) -> s.Expr:
    kept = [term for term in terms if term != ZERO] or [ZERO]
    return reduce(lambda left, right: s.Arith("+", left, right), kept)


def _minus(left: s.Expr, right: s.Expr) -> s.Expr:
    return left if right == ZERO else s.Arith("-", left, right)


def _times(left: s.Expr, right: s.Expr) -> s.Expr:
    if ZERO in (left, right):
        return ZERO
    # In p[i], what reads only p[j] is constant, whether or not it has a slope in p[j].
    if isinstance(right, s.If) and right.otherwise == ZERO:
        return s.If(right.condition, _times(left, right.then), ZERO)
    return right if left == ONE else left if right == ONE else s.Arith("*", left, right)


def _fresh(*nodes: s.Expr) -> s.Local:
    name, taken = "j", set().union(*map(s.locals_in, nodes))
    while name in taken:
        name += "_"
    return s.Local(name)


def _refused(node: s.Expr, why: str) -> InputError:
    return at_column(node.column, f"the derivative of '{render(node)}' is not taken: {why}")


class Derivatives:
    """A variable is a `Var`, a `Local` or an `Element`. A call's derivative is a new definition."""

    def __init__(
        self, system: str | None, series: Collection[str], written: Mapping[str, s.Definition]
    ) -> None:
        self._system, self._series, self._written = system, series, written
        self._parameters = {name: x.parameters for name, x in written.items()}
        self._pending: list[tuple[str, str, s.Expr]] = []
        self._formal_parameter: s.Expr | None = None
        self._read: dict[str, set[str]] = {}

    def _is_formal(self, variable: s.Expr) -> bool:
        is_declared = isinstance(variable, s.Var) and variable.name in self._series
        return is_declared or variable is self._formal_parameter

    def completed(self, definitions: dict[str, s.Definition]) -> dict[str, s.Definition]:
        """With each derivative of a definition that has been called for."""
        for count, (name, source, variable) in enumerate(self._pending):  # it grows meanwhile
            try:
                if count > _MOST_DERIVED or name.count("'") > _HIGHEST_ORDER:
                    raise RecursionError
                self._formal_parameter = variable if name.endswith(_FORMAL) else None
                body = self.of(definitions[source].body, variable)
                if next(islice(s.walk(body), MAX_EXPRESSION_NODES, None), None):
                    raise RecursionError
            except (InputError, RecursionError) as error:
                endless = InputError("it needs derivatives of too high an order, or without end")
                cause = error if isinstance(error, InputError) else endless
                raise cause.within("define " + source.partition("'")[0]) from None
            definitions[name] = s.Definition(name, self._parameters[name], body)
        return definitions

    def varies(self, node: s.Expr, variable: s.Expr) -> bool:
        """It may say so of a node that does not, as when an index hides the variable."""
        if isinstance(variable, s.Local):
            return variable in s.walk(node)
        assert isinstance(variable, s.Var | s.Element)
        return any(variable.name in self._read_by(part) for part in s.walk(node))

    def _read_by(self, node: s.Expr) -> Collection[str]:
        if not isinstance(node, s.Call):
            return _read_by_itself(node)
        # A definition's derivative reads no more than the definition does.
        if (name := node.name.partition("'")[0]) not in self._read:
            parts = s.walk(s.Call(name, ()), self._written)
            self._read[name] = {x for part in parts for x in _read_by_itself(part)}
        return self._read[name]

    def of(self, node: s.Expr, variable: s.Expr) -> s.Expr:
        if not self.varies(node, variable):
            return ZERO
        match node:
            case s.Var() | s.Local():
                return ONE
            case s.Element(_, index) if isinstance(variable, s.Element):
                self._require_fixed(node, variable, index)
                return s.If(s.Compare("=", index, variable.index), ONE, ZERO)
            case s.Neg(operand):
                return _minus(ZERO, self.of(operand, variable))
            case s.Arith(op) if op != "mod":
                return self._arith(node, variable)
            case s.If(condition, then, otherwise):
                self._require_fixed(node, variable, condition)
                return s.If(condition, self.of(then, variable), self.of(otherwise, variable))
            case s.Builtin(name, (first, *others)) if BUILTINS[name].slope:
                self._require_fixed(node, variable, *others)
                return _times(filled(BUILTINS[name].slope, *node.args), self.of(first, variable))
            case s.Call():
                return self._call(node, variable)
            case s.SystemCall("R" | "R_given" | "I" | "JSI" | "cutsets" | "has_invariant_optimum"):
                self._require_fixed(node, variable, *node.args)
                return self._in_p(node)
            case s.Fold("sum" | "prod" | "reliability" | "integral"):
                return self._fold(node, variable)
            case s.Gather("sum", _, (index,), ranges):
                self._require_fixed(node, variable, *ranges)
                body, own = _apart(node.body, index, variable)
                return s.Gather("sum", self.of(body, variable), (own.name,), ranges)
            case s.Coefficient(body, own, power):
                self._require_fixed(node, variable, power)
                return s.Coefficient(
                    ZERO if own == variable else self.of(body, variable), own, power
                )
        raise _refused(node, "it may jump, or the language has no function for it")

    def _require_fixed(self, node: s.Expr, variable: s.Expr, *parts: s.Expr) -> None:
        for part in parts:
            if self.varies(part, variable):
                why = f"'{render(part)}' changes with {render(variable)}"
                raise _refused(node, f"{why}; state the claim for each piece, with 'given'")

    def _arith(self, node: s.Arith, variable: s.Expr) -> s.Expr:
        u, v = node.left, node.right
        du, dv = self.of(u, variable), self.of(v, variable)
        match node.op:
            case "+":
                return _plus(du, dv)
            case "-":
                return _minus(du, dv)
            case "*":
                return _plus(_times(du, v), _times(u, dv))
            case "/":
                return s.Arith("/", _minus(du, _times(replace(node, written=None), dv)), v)
        if dv != ZERO:
            return _plus(
                _times(filled("y*x^y/x", u, v), du), _times(filled("x^y*log(x)", u, v), dv)
            )
        if isinstance(v, s.Num) and v.value >= 1:
            return _times(_times(v, s.Arith("^", u, replace(v, value=v.value - 1))), du)
        return _times(filled("if y = 0 then 0 else y*x^(y - 1)", u, v), du)

    def _call(self, node: s.Call, variable: s.Expr) -> s.Expr:
        """The chain rule: through each argument, and through what the body reads by itself."""
        terms, parameters = [], self._parameters[node.name]
        for place, (name, arg) in enumerate(zip(parameters, node.args, strict=True), 1):
            if (inner := self.of(arg, variable)) != ZERO:
                mark = str(place) + _FORMAL * self._is_formal(variable)
                derived = self._derived(node.name, mark, s.Local(name))
                terms.append(_times(s.Call(derived, node.args), inner))
        if isinstance(variable, s.Local) or not self.varies(s.Call(node.name, ()), variable):
            return _plus(*terms)
        assert isinstance(variable, s.Var | s.Element)
        if isinstance(variable, s.Var):
            return _plus(
                *terms, s.Call(self._derived(node.name, variable.name, variable), node.args)
            )
        which = f"i'{len(parameters)}"
        element = s.Element(variable.name, s.Local(which))
        derived = self._derived(node.name, variable.name, element, which)
        return _plus(*terms, s.Call(derived, (*node.args, variable.index)))

    def _derived(self, source: str, mark: str, variable: s.Expr, *more: str) -> str:
        if (name := f"{source}'{mark}") not in self._parameters:
            self._parameters[name] = (*self._parameters[source], *more)
            self._pending.append((name, source, variable))
        return name

    def _in_p(self, node: s.SystemCall) -> s.Expr:
        """Reliability is linear in each component's, so its derivative sums the importances."""
        name, args = node.name, node.args
        if name in ("I", "JSI"):
            *positions, size = args
            slope = self._contrast(size, (), positions)
            return slope if name == "I" else s.If(s.Compare("=", *positions), ZERO, slope)
        slope = self._contrast(args[0], args[1:], [])
        if name == "R" and self._system == "line-F":  # R(-1) is 1/p
            below = filled("-x/y", node, s.Var("p"))
            return s.If(s.Compare("<", args[0], ZERO), below, slope)
        return slope

    def _contrast(self, size: s.Expr, known: tuple[s.Expr, ...], open: list[s.Expr]) -> s.Expr:
        """The derivative of R given some components, differenced in the states of others."""
        if open:
            works, fails = (
                self._contrast(size, (*known, open[0], x), open[1:]) for x in (ONE, ZERO)
            )
            return s.Arith("-", works, fails)
        j = _fresh(size, *known)
        works, fails = (s.SystemCall("R_given", (size, *known, j, x)) for x in (ONE, ZERO))
        term: s.Expr = s.Arith("-", works, fails)
        for position in known[::2]:
            term = s.If(s.Compare("=", j, position), ZERO, term)
        return s.Fold("sum", term, j.name, ONE, size)

    def _fold(self, node: s.Fold, variable: s.Expr) -> s.Expr:
        body, own = _apart(node.body, node.index, variable)
        if node.is_limit and self.varies(body, variable) and not self._is_formal(variable):
            raise _refused(node, "it need not be the limit of the derivatives")
        slope, ends = self.of(body, variable), (node.low, node.high)
        termwise = s.Fold(node.name, slope, own.name, *ends)
        if node.name == "integral":
            moves = [self.of(end, variable) for end in ends]
            if moves != [ZERO, ZERO]:
                self.of(body, own)  # refuses an integrand that may jump
            low, high = (
                _times(s.substitute(body, {own.name: end}), move)
                for end, move in zip(ends, moves, strict=True)
            )
            return _plus(_minus(high, low), ZERO if slope == ZERO else termwise)
        self._require_fixed(node, variable, *ends)
        if node.name == "sum":
            return termwise
        other = _fresh(body, slope, variable, own, *ends)

        def pinned(value: s.Expr) -> s.Expr:
            rest = s.If(s.Compare("=", other, own), value, s.substitute(body, {own.name: other}))
            return s.Fold(node.name, rest, other.name, *ends)

        # Both are linear in each of their terms.
        change = pinned(ONE) if node.name == "prod" else s.Arith("-", pinned(ONE), pinned(ZERO))
        if own.name in s.locals_in(node.low) | s.locals_in(node.high):
            raise _refused(node, f"its range reads another {own.name}; rename the index")
        return s.Fold("sum", _times(slope, change), own.name, *ends)


def _apart(body: s.Expr, index: str, variable: s.Expr) -> tuple[s.Expr, s.Local]:
    """The body and its index, renamed if the variable has that name in it."""
    if index not in s.locals_in(variable):
        return body, s.Local(index)
    own = _fresh(body, variable)
    return s.substitute(body, {index: own}), own


def _read_by_itself(node: s.Expr) -> Collection[str]:
    if isinstance(node, s.Var | s.Element):
        return (node.name,)
    return ("p",) if isinstance(node, s.SystemCall) and SYSTEM_FUNCTIONS[node.name].reads_p else ()
