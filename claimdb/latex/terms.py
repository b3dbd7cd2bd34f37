"""Expressions that stand for numbers."""

from collections.abc import Collection
from fractions import Fraction
from itertools import takewhile

from claimdb.latex import spellings as sp
from claimdb.latex.cursor import ONE, call, free_names, is_sum, joined, may_be_fractional
from claimdb.latex.folds import CYCLIC, Folds
from theorems import syntax as s
from theorems.limits import MAX_DIGITS
from theorems.render import render

SUBSCRIPTED_BINOMIAL = "binomial_sub"
_FENCES = {
    r"\lfloor": (r"\rfloor", "floor"),
    r"\lceil": (r"\rceil", "ceil"),
    r"\lvert": (r"\rvert", "abs"),
}
_BIG = (r"\sum", r"\prod", r"\int")
_STARTS = sp.OPENING | {r"\frac", r"\binom", r"\sqrt", r"\infty", *_BIG}
_ENDS_OF_A_SIDE = sp.RELATIONS | sp.CONNECTIVES | {",", sp.GAP, "for", "if"}
_BRACKETS = "add brackets"


class Terms(Folds):
    def expression(self) -> s.Expr:
        outer, self.reaching = self.reaching, ()
        sign = self.take() if self.peek() in ("+", "-") else "+"
        column, node = self.column, self.term()
        node = _negated(node) if sign == "-" else node
        is_one_term = sign == "+"
        while self.peek() in ("+", "-"):
            column, op, reaching, self.reaching = self.column, self.take(), self.reaching, ()
            is_fold, term = self.peek() in _BIG, self.term()
            if set(reaching) & set(free_names(term)) or (CYCLIC in reaching and not is_fold):
                inside = f"'{op} {render(term)}' inside the sum or product before it"
                raise self.ambiguity(column, inside, "after it", _BRACKETS)
            node, is_one_term = s.Arith(op, node, term), False
            self.reaching += reaching
        if self.sees("mod") and not self.in_congruence():
            column, _, modulus = self.column, self.take(), self.factor()
            if (
                not is_one_term
                or self.reaching
                or self.starts_factor()
                or self.peek() in sp.OPERATORS
            ):
                whole = f"({render(node)}) mod {render(modulus)}"
                raise self.ambiguity(column, whole, "mod between other operands", _BRACKETS)
            node = s.Arith("mod", node, modulus)
        self.reaching = outer
        return node

    def in_congruence(self) -> bool:
        """Whether a `≡` stands before this place, in the same clause and bracket."""
        depth = 0
        for token in reversed(self.tokens[: self.place]):
            depth += (token.text in sp.CLOSING) - (token.text in sp.OPENING)
            if depth < 0 or (depth == 0 and token.text in _ENDS_OF_A_SIDE - sp.RELATIONS):
                return False
            if depth == 0 and token.text in ("≡", "≢"):
                return True
        return False

    def term(self, index: Collection[str] = ()) -> s.Expr:
        """`index` is that of a product which this term stands under."""
        node, divisor = self.factor(), None
        while self.peek() in ("*", "/") or self.starts_factor():
            if self.differential and self.peek(-2) == "d" and self.peek(-1) == self.differential:
                break
            column, before = self.column, self.peek(-1)
            op = self.take() if self.peek() in ("*", "/") else ""
            is_fraction = self.sees(r"\frac")
            right = s.Neg(self.factor()) if op and self.takes("-") else self.factor()
            if divisor is not None and isinstance(node, s.Arith):
                apart = f"({render(node)}){op or '*'}{render(right, 10)}"
                below = s.Arith("/", node.left, s.Arith(op or "*", divisor, right))
                raise self.ambiguity(column, apart, below, rf"{_BRACKETS}, or write \frac")
            if not op and before.isdigit() and is_fraction and _is_numeric_fraction(right):
                product, mixed = s.Arith("*", node, right), s.Arith("+", node, right)
                raise self.ambiguity(column, product, mixed, r"write \cdot or +")
            if index and not set(index) & set(free_names(right)):
                inside = f"{render(right)} inside the product"
                raise self.ambiguity(column, inside, "after it", _BRACKETS)
            node, divisor = s.Arith(op or "*", node, right), right if op == "/" else None
        return node

    def starts_factor(self) -> bool:
        text = self.peek()
        if text == "|":
            side = takewhile(lambda x: x not in _ENDS_OF_A_SIDE, self.outside_brackets())
            return not self.open_bars and list(side).count("|") % 2 == 0
        if text == "(":
            return not self.sees_aside()
        return text.isdigit() or text in _STARTS or self.sees_name()

    def sees_aside(self) -> bool:
        """Whether a bracket opens here that holds a modulus or a condition, and no number."""
        if not self.takes("("):
            return False
        inside = list(self.outside_brackets())
        if inside[:1] == ["("] and inside[1:] == [")"]:
            found = self.sees_aside()
        else:
            is_modulus = inside[:1] in (["mod"], [r"\mod"])
            words = sp.RELATIONS | sp.CONNECTIVES | {"even", "odd", "prime"}
            found = is_modulus or not words.isdisjoint(inside)
        self.place -= 1
        return found

    def factor(self) -> s.Expr:
        column = self.column
        if self.peek() in _BIG:
            return self.integral() if self.sees(r"\int") else self.fold()
        if self.sees_function():
            node = self.function()
        else:
            node = self.measure() or self.derivative() or self._atom()
        is_raised = isinstance(node, s.Arith) and node.op == "^" and self.peek(-1) == "}"
        while self.peek() in ("^", "!", "_"):
            if self.sees("!", "!"):
                twice = call("factorial", call("factorial", node))
                raise self.ambiguity(column, twice, "the double factorial", r"write \prod")
            if self.takes("!"):
                if is_raised:
                    raise self.ambiguity(column, "a factorial of the power", "in it", _BRACKETS)
                node = call("factorial", node)
            elif self.takes("_"):
                index = self.enclosed()
                rising, falling = (call(name, node, index) for name in ("rising", "falling"))
                cure = r"write x^{\overline{n}} or x^{\underline{n}}"
                raise self.ambiguity(column, rising, falling, cure)
            elif is_raised:
                raise self.ambiguity(column, "(a^b)^c", "a^(b^c)", _BRACKETS)
            else:
                node, is_raised = self._power(node), True
        match node:
            case s.Arith("^", s.Var(name)) if self.sees("(") and self.starts_factor():
                if name not in ("e", "pi") and not self.is_variable(name):
                    product = f"{render(node)}*(...)"
                    cure = f"for a product, declare {name} as a variable or write \\cdot"
                    raise self.ambiguity(column, f"a power of the function {name}", product, cure)
        return node

    def _power(self, base: s.Expr) -> s.Expr:
        for line, name in ((r"\overline", "rising"), (r"\underline", "falling")):
            if self.takes("^", "{", line):
                count = self.enclosed()
                self.expect("}")
                return call(name, base, count)
        return s.Arith("^", base, self.exponent())

    def _atom(self) -> s.Expr:
        text = self.peek()
        if text.isdigit() or (text == "." and self.peek(1).isdigit()):
            return self._number()
        if self.sees_name():
            return self.named()
        if self.takes(r"\infty"):
            return s.Infinity()
        if self.takes(r"\frac"):
            return s.Arith("/", self.enclosed(), self.enclosed())
        if self.takes(r"\binom"):
            return self._binomial(self.enclosed(), self.enclosed())
        if self.takes(r"\sqrt"):
            return self._root()
        if text in _FENCES:
            closing, name = _FENCES[text]
            return call(name, self.enclosed(text, closing))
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
        exponent = s.Arith("/", ONE, degree)
        # An odd root of a negative number is real, but such a power is undefined.
        if isinstance(degree, s.Num) and degree.value % 2 == 1 and "-" in render(radicand):
            size = s.Arith("^", call("abs", radicand), exponent)
            return s.Arith("*", call("sign", radicand), size)
        return s.Arith("^", radicand, exponent)

    def _between_bars(self) -> s.Expr:
        column = self.column
        self.take()
        self.open_bars += 1
        inner = self.expression()
        self.expect("|")
        self.open_bars -= 1
        is_followed = not self.sees("|") and self.starts_factor()
        side = takewhile(lambda x: x not in _ENDS_OF_A_SIDE, self.outside_brackets())
        if is_followed and "|" in side:
            near = f"abs({render(inner)})*..."
            cure = r"write \lvert and \rvert"
            raise self.ambiguity(column, near, f"abs({render(inner)}*abs(...)...)", cure)
        return call("abs", inner)

    def _in_braces(self) -> s.Expr:
        column = self.column
        if self.takes("{", "}") and self.peek() in ("^", "_"):  # {}^nC_k
            top = self.take() and self.enclosed()
            if top and self.takes("C", "_"):
                return call("binomial", top, self.enclosed())
            raise self.refusal("a script stands before its letter", column)
        start, inner = self.place + 1, self.enclosed()
        end, self.place = self.place, start
        is_one_factor = self.starts_factor() and bool(self.factor()) and self.place == end - 1
        self.place = end
        if not is_one_factor and (is_sum(inner) or self.peek() in ("^", "!", "_")):
            printed = f"{render(inner)} with no brackets, as it is printed"
            raise self.ambiguity(column, f"({render(inner)})", printed, _BRACKETS)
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
        is_stacked = self.peek(1) == r"\frac"
        inner, *others = self.listed(opening, closing)
        if others:
            pair_or_set = "a set" if opening == r"\{" else "a tuple or an interval"
            common = call("lcm" if opening == "[" else "gcd", inner, *others)
            raise self.ambiguity(column, common, pair_or_set, r"write \gcd or \operatorname{lcm}")
        if opening == "(":
            match inner:
                case s.Arith("/", _, s.Var("p" | "q" | "m" | "n")) if is_stacked:
                    if not self.sees("^"):
                        symbol = "a Legendre or Jacobi symbol"
                        raise self.ambiguity(column, inner, symbol, "drop the brackets")
        elif not is_sum(inner) or sum(map(may_be_fractional, _terms(inner))) == 1:
            whole = call("floor", inner)
            part = whole if opening == "[" else s.Arith("-", inner, whole)
            raise self.ambiguity(
                column, f"({render(inner)})", part, r"write ( ) or \lfloor \rfloor"
            )
        return inner

    def _cases(self) -> s.Expr:
        column, branches = self.column, []
        self.take()
        otherwise = None
        while otherwise is None and not self.sees(r"\endcases"):
            value = self.expression()
            self._skip(",", sp.GAP)
            self.expect(r"\when")
            self._skip(sp.GAP, "if", "for", "when")
            if self.takes("otherwise") or self.takes("else"):
                otherwise = value
            else:
                branches.append((joined("and", self.conditions()), value))
            self._skip(",", ".", ";", r"\case")
        self.expect(r"\endcases")
        if not branches or (otherwise is None and self.bound):
            raise self.refusal("these cases need a last one that says 'otherwise'", column)
        if otherwise is None:
            self.provisos.append(joined("or", [condition for condition, _ in branches]))
            otherwise = branches.pop()[1]
        for condition, value in reversed(branches):
            otherwise = s.If(condition, value, otherwise)
        return otherwise

    def _skip(self, *texts: str) -> None:
        while self.peek() in texts:
            self.take()


def _negated(node: s.Expr) -> s.Expr:
    if isinstance(node, s.Arith) and node.op in ("*", "/"):
        return s.Arith(node.op, _negated(node.left), node.right)
    return s.Neg(node)


def _is_numeric_fraction(node: s.Expr) -> bool:
    return isinstance(node, s.Arith) and all(isinstance(x, s.Num) for x in s.children(node))


def _terms(node: s.Expr) -> list[s.Expr]:
    return [x for side in s.children(node) for x in _terms(side)] if is_sum(node) else [node]
