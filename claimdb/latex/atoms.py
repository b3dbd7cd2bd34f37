"""Numbers, fractions, roots, cases, and whatever stands in brackets."""

from dataclasses import replace
from fractions import Fraction

from claimdb.latex import spellings as sp
from claimdb.latex.cursor import (
    ONE,
    ZERO,
    call,
    free_names,
    has_property,
    is_sum,
    joined,
    may_be_fractional,
    operands,
)
from claimdb.latex.folds import Folds
from claimdb.latex.names import is_letter
from claimdb.latex.tokens import written
from theorems import syntax as s
from theorems.limits import MAX_DIGITS
from theorems.render import render

SUBSCRIPTED_BINOMIAL = "binomial_sub"
_FENCES = {
    r"\lfloor": (r"\rfloor", "floor"),
    r"\lceil": (r"\rceil", "ceil"),
    r"\lvert": (r"\rvert", "abs"),
}
_BEFORE_A_TERM = sp.ENDS_OF_A_SIDE | sp.OPENING | {"", "+"}
BRACKETS = "add brackets"


class Atoms(Folds):
    def atom(self) -> s.Expr:
        text = self.peek()
        if text.isdigit() or (text == "." and self.peek(1).isdigit()):
            return self._number()
        if self.sees_name():
            return self.named()
        if self.takes(r"\infty"):
            return s.Infinity()
        if self.takes(r"\frac"):
            return self._fraction()
        if self.takes(r"\binom"):
            return self._binomial(self.enclosed(), self.enclosed())
        if self.takes(r"\sqrt"):
            return self._root()
        if text in _FENCES:
            column, (closing, name) = self.column, _FENCES[text]
            inner = self.enclosed(text, closing)
            return self._absolute(inner, column) if name == "abs" else call(name, inner)
        if text == "|":
            return self._between_bars()
        if text == r"\cases":
            return self._cases()
        if text == "{":
            return self._in_braces()
        if text in ("(", "[", r"\{"):
            return self._bracketed()
        raise self.unexpected()

    def _number(self) -> s.Expr:
        column, digits = self.column, ""
        while self.peek().isdigit() or (self.sees(".") and self.peek(1).isdigit()):
            if digits and self.is_spaced:
                run = [self.peek(k).isdigit() for k in range(4)]
                if "." not in digits and (run != [True, True, True, False] or self.peek(3) == "^"):
                    raise self.ambiguity(column, "one number", "a product", r"write \cdot")
            digits += self.take()
        whole, _, places = digits.partition(".")
        if "." in places or not digits.isascii() or len(digits) > MAX_DIGITS:
            raise self.refusal(r"this is no number; write a product with \cdot", column)
        if (
            self.sees(",")
            and all(self.peek(k).isdigit() for k in (1, 2, 3))
            and self.peek(1) == "0"
        ):
            raise self.ambiguity(column, "one number", "two", "write a number with no comma")
        return s.Num(Fraction(int(whole + places), 10 ** len(places)), len(places))

    def _fraction(self) -> s.Expr:
        column, top, bottom = self.column, self.enclosed(), self.enclosed()
        if self.sees("^"):
            power = self.exponent()
            whole = s.Arith("^", s.Arith("/", top, bottom), power)
            raise self.ambiguity(
                column, whole, s.Arith("/", s.Arith("^", top, power), bottom), BRACKETS
            )
        return s.Arith("/", top, bottom)

    def _binomial(self, top: s.Expr, bottom: s.Expr) -> s.Expr:
        if not self.takes("_"):
            return call("binomial", top, bottom)
        if SUBSCRIPTED_BINOMIAL not in self.notation.functions:
            raise self.refusal("a binomial with a subscript is the paper's own notation")
        return call(SUBSCRIPTED_BINOMIAL, top, bottom, self.enclosed())

    def _root(self) -> s.Expr:
        degree = self.enclosed("[", "]") if self.sees("[") else None
        radicand = self.enclosed()
        if degree is None:
            return call("sqrt", radicand)
        power = s.Arith("^", radicand, s.Arith("/", ONE, degree))
        is_whole = sp.INTEGER_LETTERS.issuperset(free_names(degree)) and not may_be_fractional(
            degree
        )
        if not is_whole or _is_even(degree) or is_unsigned(radicand, {degree, *self.unsigned}):
            return power
        # An odd root of a negative number is real, but such a power is undefined.
        self.copied(power)
        size = replace(power, left=call("abs", radicand))
        if self.varying in free_names(radicand):  # neither sign nor if has a derivative
            slope = s.Arith("/", radicand, call("abs", radicand))
            return s.Arith("*", slope, size) if isinstance(degree, s.Num) else power
        is_negative: s.Expr = s.Compare("<", radicand, ZERO)
        if not isinstance(degree, s.Num):
            is_negative = joined("and", [is_negative, has_property(degree, "odd")])
        elif "-" in render(radicand):
            return s.Arith("*", call("sign", radicand), size)
        # With no abs, which would tell a draft that the author has negative numbers in mind.
        return s.If(is_negative, s.Neg(replace(power, left=s.Neg(radicand))), power)

    def _between_bars(self) -> s.Expr:
        column = self.column
        self.take()
        self.open_bars += 1
        inner = self.expression()
        self.expect("|")
        self.open_bars -= 1
        is_followed = not self.sees("|") and self.starts_factor()
        if is_followed and "|" in self.rest_of_side():
            near = f"abs({render(inner)})*..."
            cure = r"write \lvert and \rvert"
            raise self.ambiguity(column, near, f"abs({render(inner)}*abs(...)...)", cure)
        return self._absolute(inner, column)

    def _absolute(self, inner: s.Expr, column: int) -> s.Expr:
        names = free_names(inner)
        if names and all(x.isupper() and not self.is_variable(x) for x in names):
            cure = f"declare {names[0]} if it is a number"
            raise self.ambiguity(column, call("abs", inner), "the size of a set", cure)
        return call("abs", inner)

    def _in_braces(self) -> s.Expr:
        column = self.column
        if self.takes("{", "}") and self.peek() in ("^", "_"):  # {}^nC_k
            top = self.take() and self.enclosed()
            if top and self.takes("C", "_"):
                return call("binomial", top, self.enclosed())
            raise self.refusal("a script stands before its letter", column)
        is_bracketed, inner = self.is_one_bracket(), self.enclosed()
        is_compound = isinstance(inner, s.Neg | s.Fold | s.Gather) or (
            isinstance(inner, s.Arith) and inner.op != "^"
        )
        if is_compound and not is_bracketed and (is_sum(inner) or self.peek() in ("^", "!", "_")):
            printed = f"{render(inner)} with no brackets, as it is printed"
            raise self.ambiguity(column, f"({render(inner)})", printed, BRACKETS)
        return inner

    def _bracketed(self) -> s.Expr:
        column, opening = self.column, self.peek()
        closing = {"(": ")", "[": "]", r"\{": r"\}"}[opening]
        if self.takes(opening, r"\atop"):
            pair = self.enclosed(), self.enclosed()
            self.expect(closing)
            if opening == "[":
                cure = r"write \operatorname{stirling1}(n, k) for the first"
                raise self.ambiguity(column, call("stirling1", *pair), "a q-binomial", cure)
            return self._binomial(*pair) if opening == "(" else call("stirling2", *pair)
        start, before, first = self.place, self.peek(-1), self.peek(1)
        if self.takes("["):
            if not sp.RELATIONS.isdisjoint(self.outside_brackets()):  # Iverson's bracket
                condition = joined("and", self.conditions())
                self.expect("]")
                return s.If(condition, ONE, ZERO)
            self.place = start
        inner, *others = self.listed(opening, closing)
        if others:
            pair_or_set = "a set" if opening == r"\{" else "a tuple or an interval"
            common = call("lcm" if opening == "[" else "gcd", inner, *others)
            if opening == "(" and self.peek() in ("=", "!=", ">") and self.peek(1) == "1":
                return common
            raise self.ambiguity(column, common, pair_or_set, r"write \gcd or \operatorname{lcm}")
        if opening == "(":
            self._refuse_a_symbol(inner, first, column)
            return inner
        # Brackets that group nothing are there to mean something else.
        is_operand = (
            before not in _BEFORE_A_TERM or self.starts_factor() or self.peek() in ("^", "*", "/")
        )
        is_outer = opening == "[" or any(x.text in "([" for x in self.tokens[start : self.place])
        is_group = is_sum(inner) and is_operand and is_outer and not self.sees("!")
        if not is_group or self._may_be_more_than_a_group(inner, before):
            whole = call("floor", inner)
            part = whole if opening == "[" else s.Arith("-", inner, whole)
            raise self.ambiguity(
                column, f"({render(inner)})", part, r"write ( ) or \lfloor \rfloor"
            )
        return inner

    def _may_be_more_than_a_group(self, inner: s.Expr, before: str) -> bool:
        """As the floor [x + y] is, the entry a[n + 1], or the q-number [n + 1]."""
        terms = operands(inner, "+", "-")
        factors = [x for term in terms for x in operands(term, "*")]
        if sum(map(may_be_fractional, terms)) == 1 or any(map(_invites_a_floor, factors)):
            return True
        if not all(isinstance(x, s.Var | s.Num | s.Element | s.Neg) for x in factors):
            return False
        is_entry = is_letter(before) and before not in "jkmn"
        is_whole = (sp.INTEGER_LETTERS | {"i"}).issuperset(free_names(inner))
        return is_entry or not is_whole or any(x.text == "q" for x in self.tokens)

    def _refuse_a_symbol(self, inner: s.Expr, first: str, column: int) -> None:
        """After round brackets, which some notations have as a part of them."""
        is_raised = self.sees("^")
        match inner:
            case s.Call("binomial") if first == r"\binom" and self.peek() not in ("^", "!"):
                raise self.ambiguity(column, inner, "a count of multisets", "drop the brackets")
            case s.Arith("/", top, bottom) if _may_be_jacobi(top, bottom):
                is_stacked, names = first == r"\frac", free_names(inner)
                if bottom in (s.Var("p"), s.Var("q")):
                    is_symbol = not is_raised or (is_stacked and not {"p", "q"} <= {*names})
                else:
                    is_short = len(names) <= 2 or bottom in (s.Var("m"), s.Var("n"))
                    is_symbol = is_stacked and is_short and not is_raised
                if is_symbol:
                    product = f"{render(top, 10)} \\cdot {render(bottom, 10)}^{{-1}}"
                    cure = f"drop the brackets, or write {product}"
                    raise self.ambiguity(column, inner, "a Legendre or Jacobi symbol", cure)

    def _cases(self) -> s.Expr:
        start, column, branches = self.place, self.column, []
        self.take()
        otherwise, moduli = None, []
        while otherwise is None and not self.sees(r"\endcases"):
            value = self.expression()
            end = self.place + (self.end_of_bracket(2) + 1 if self.sees(r"\pmod") else 0)
            moduli.append(self.tokens[self.place : end])
            self.place = end
            self._skip(",", sp.GAP)
            if self.peek() not in ("if", "for", "when", "otherwise"):
                self.expect(r"\when")
            self._skip(sp.GAP, "if", "for", "when")
            if self.takes("otherwise") or self.takes("else"):
                otherwise = value
            else:
                branches.append((joined("and", self.conditions()), value))
            self._skip(",", ".", ";", r"\case")
        self.expect(r"\endcases")
        if len(set(map(written, moduli))) > 1:
            raise self.refusal("these cases differ in their moduli; check each by itself", column)
        if not branches or (otherwise is None and self.bound):
            raise self.refusal("these cases need a last one that says 'otherwise'", column)
        for link in (x for condition, _ in branches for x in s.conjuncts(condition)):
            match link:
                case s.Compare("=", s.Var(), s.Arith() as form) if otherwise:  # n = 2k
                    for name in free_names(form):
                        if self.is_local(name, start):
                            some, this = (
                                f"{render(link)} for {x} {name}" for x in ("some", "one fixed")
                            )
                            raise self.ambiguity(column, some, this, "write a congruence")
        if otherwise is None:
            self.provisos.append(joined("or", [condition for condition, _ in branches]))
            otherwise = branches.pop()[1]
        self.tokens[self.place : self.place] = moduli[0]  # as if it stood once, after them all
        for condition, value in reversed(branches):
            otherwise = s.If(condition, value, otherwise)
        return otherwise

    def _skip(self, *texts: str) -> None:
        while self.peek() in texts:
            self.take()


def _may_be_jacobi(top: s.Expr, bottom: s.Expr) -> bool:
    above, below = {*free_names(top)}, {*free_names(bottom)}
    if top == ONE or above & below or may_be_fractional(top) or may_be_fractional(bottom):
        return False
    return bool(above | below) and not _is_even(bottom) and below.isdisjoint("xyzt")


def _invites_a_floor(factor: s.Expr) -> bool:
    match factor:
        case s.Arith("/", top, bottom):
            return top != ONE and not is_sum(bottom)
    return not isinstance(factor, s.Arith) and may_be_fractional(factor)


def _is_even(node: s.Expr) -> bool:
    return any(isinstance(x, s.Num) and x.value % 2 == 0 for x in operands(node, "*"))


def is_unsigned(node: s.Expr, known: set[s.Expr]) -> bool:
    """Whether it plainly cannot be negative, if these parts cannot."""
    match node:
        case s.Num() | s.Call("abs" | "sqrt" | "exp" | "factorial") | s.Var("pi" | "π"):
            return True
        case s.Arith("^", base, exponent):
            return _is_even(exponent) or is_unsigned(base, known)
        case s.Arith("+" | "*" | "/", left, right):
            return is_unsigned(left, known) and is_unsigned(right, known)
    return node in known
