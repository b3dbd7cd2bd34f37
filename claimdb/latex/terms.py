"""Terms and their sums: implied products, slashes, powers and factorials."""

from collections.abc import Collection
from fractions import Fraction

from claimdb.latex import spellings as sp
from claimdb.latex.atoms import BRACKETS, Atoms
from claimdb.latex.cursor import call, free_names, operands
from claimdb.latex.folds import CYCLIC
from claimdb.latex.names import is_letter
from theorems import syntax as s
from theorems.errors import InputError
from theorems.render import render

_BIG = (r"\sum", r"\prod", r"\int")
_STARTS = sp.OPENING | {r"\frac", r"\binom", r"\sqrt", r"\infty", *_BIG}


class Terms(Atoms):
    def expression(self) -> s.Expr:
        outer, self.reaching = self.reaching, ()
        start = self.place
        sign = self.take() if self.peek() in ("+", "-") else "+"
        column, node = self.column, self.term()
        node = _negated(node) if sign == "-" else node
        is_one_term = sign == "+"
        while self.peek() in ("+", "-"):
            column, op, reaching, self.reaching = self.column, self.take(), self.reaching, ()
            is_fold, term = self.peek() in _BIG, self.term()
            is_loose = CYCLIC in reaching or (isinstance(term, s.Num) and _is_of_a_multiple(node))
            if set(reaching) & set(free_names(term)) or (reaching and is_loose and not is_fold):
                inside = f"'{op} {render(term)}' inside the sum or product before it"
                raise self.ambiguity(column, inside, "after it", BRACKETS)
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
                raise self._whose_remainder(node, modulus, column)
            node = s.Arith("mod", node, modulus)
            before = [token.text for token in self.tokens[:start]]
            if before[-1:] in (["="], ["!="]) and "mod" not in before:
                cure = r"write \pmod for the first, or brackets around the second"
                raise self.ambiguity(column, "a congruence", f"({render(node)})", cure)
        self.reaching = outer
        return node

    def _whose_remainder(self, left: s.Expr, modulus: s.Expr, column: int) -> InputError:
        near = s.Arith("mod", left, modulus)
        if self.starts_factor() or self.peek() in sp.OPERATORS:
            op = self.take() if self.peek() in sp.OPERATORS else "*"
            more = self.factor()
            far = s.Arith("mod", left, s.Arith(op, modulus, more))
            return self.ambiguity(column, f"({render(near)}){op}{render(more, 10)}", far, BRACKETS)
        whole = f"({render(left)}) mod {render(modulus)}"
        return self.ambiguity(column, whole, f"its last term alone mod {render(modulus)}", BRACKETS)

    def in_congruence(self) -> bool:
        """Whether a `≡` stands before this place, in the same clause and bracket."""
        depth = 0
        for token in reversed(self.tokens[: self.place]):
            depth += (token.text in sp.CLOSING) - (token.text in sp.OPENING)
            if depth < 0 or (depth == 0 and token.text in sp.ENDS_OF_A_SIDE - sp.RELATIONS):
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
                raise self.ambiguity(column, apart, below, rf"{BRACKETS}, or write \frac")
            if not op and before.isdigit() and is_fraction and _is_numeric_fraction(right):
                product, mixed = s.Arith("*", node, right), s.Arith("+", node, right)
                raise self.ambiguity(column, product, mixed, r"write \cdot or +")
            if index and not set(index) & set(free_names(right)):
                inside = f"{render(right)} inside the product"
                raise self.ambiguity(column, inside, "after it", BRACKETS)
            node, divisor = s.Arith(op or "*", node, right), right if op == "/" else None
        return node

    def starts_factor(self) -> bool:
        text = self.peek()
        if text == "|":
            return not self.open_bars and self.rest_of_side().count("|") % 2 == 0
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
        column, is_named = self.column, is_letter(self.peek()) and self.peek(1) in ("_", "^")
        if self.peek() in _BIG or self.sees("max", "_") or self.sees("min", "_"):
            return self.integral() if self.sees(r"\int") else self.fold()
        is_closed = self.sees(r"\sqrt")
        if self.sees_function():
            node = self.function()
        else:
            node = self.measure() or self.derivative() or self.atom()
        is_power = isinstance(node, s.Arith) and node.op == "^"
        is_raised = is_power and self.peek(-1) == "}" and not is_closed
        while self.peek() in ("^", "!", "_"):
            if self.sees("!", "!"):
                twice = call("factorial", call("factorial", node))
                raise self.ambiguity(column, twice, "the double factorial", r"write \prod")
            if self.takes("!"):
                if is_raised:
                    raise self.ambiguity(column, "a factorial of the power", "in it", BRACKETS)
                node = call("factorial", node)
            elif self.takes("_"):
                index = self.enclosed()
                rising, falling = (call(name, node, index) for name in ("rising", "falling"))
                cure = r"write x^{\overline{n}} or x^{\underline{n}}"
                raise self.ambiguity(column, rising, falling, cure)
            elif is_raised:
                raise self.ambiguity(column, "(a^b)^c", "a^(b^c)", BRACKETS)
            else:
                node, is_raised = self._power(node), True
        match node:
            case s.Arith("^", s.Var(name) | s.Call(name)) if is_named and self.sees("("):
                if (
                    name not in ("e", "pi", "π")
                    and not self.is_variable(name)
                    and self.starts_factor()
                ):
                    product = f"{render(node)}*(...)"
                    cure = r"write \cdot for a product"
                    raise self.ambiguity(column, f"a power of the function {name}", product, cure)
        return node

    def _power(self, base: s.Expr) -> s.Expr:
        if self.takes("^", "{", r"\circ", "}"):
            pi = s.Var("π" if all(map(self.is_variable, "pi")) else "pi")
            return s.Arith("/", s.Arith("*", base, pi), s.Num(Fraction(180)))
        for line, name in ((r"\overline", "rising"), (r"\underline", "falling")):
            if self.takes("^", "{", line):
                count = self.enclosed()
                self.expect("}")
                return call(name, base, count)
        return s.Arith("^", base, self.exponent())


def _negated(node: s.Expr) -> s.Expr:
    if isinstance(node, s.Arith) and node.op in ("*", "/"):
        return s.Arith(node.op, _negated(node.left), node.right)
    return s.Neg(node)


def _is_of_a_multiple(node: s.Expr) -> bool:
    """Whether it ends in a sum of 2k, whose 2 would stand outside if no more belonged to it."""
    match operands(node, "+", "-", "*")[-1]:
        case s.Fold("sum" | "prod", s.Arith("*", s.Num(), s.Var(name)), index):
            return name == index
    return False


def _is_numeric_fraction(node: s.Expr) -> bool:
    return isinstance(node, s.Arith) and all(isinstance(x, s.Num) for x in s.children(node))
