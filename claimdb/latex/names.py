"""Letters and words: variables, sequences and functions."""

from collections.abc import Iterator

from claimdb.latex import spellings as sp
from claimdb.latex.cursor import ONE, Cursor, call, free_names, is_sum, joined
from claimdb.latex.tokens import split
from theorems import syntax as s
from theorems.errors import InputError
from theorems.render import render

_NAMED_FUNCTIONS = {*sp.FUNCTIONS, *sp.RECIPROCALS, *sp.COTANGENTS}
_UNMARKED = sp.OPERATOR_NAMES | sp.words("mod for and det lim sqrt")
_NO_VARIABLE = {
    "e": "the base of the natural logarithm",
    r"\gamma": "Euler's constant",
    r"\phi": "the golden ratio",
    r"\varphi": "the golden ratio",
    r"\Delta": "a difference",
}


def is_letter(text: str) -> bool:
    is_latin = len(text) == 1 and text.isascii() and text.isalpha()
    return is_latin or text in sp.GREEK or text in sp.VARIANTS


class Names(Cursor):
    def sees_name(self) -> bool:
        text = self.peek()
        return is_letter(text) or self.sees_function() or self._is_own(text)

    def sees_function(self) -> bool:
        return self.peek() in _NAMED_FUNCTIONS and not self._is_own(self.peek())

    def _is_own(self, name: str) -> bool:
        return self.is_variable(name) or name in self.notation.functions

    def letter(self) -> str:
        """A Greek one goes by its name or by its character, whichever was declared."""
        if not (is_letter(self.peek()) or self._is_own(self.peek())):
            raise self.unexpected()
        text = self.take()
        if text[0] != "\\":
            return text
        character = sp.GREEK.get(text) or sp.VARIANTS[text]
        if text == r"\pi":
            return "π" if self._is_own("π") or all(map(self.is_variable, "pi")) else "pi"
        if text in sp.VARIANTS:
            plain = sp.SIGNS.get(character, character)
            is_alone = all(token.text != plain for token in self.tokens)
            others = (character, plain.lstrip("\\")) if is_alone else ()
            return next(filter(self._is_own, (text[1:], *others)), text[1:])
        return text[1:] if self._is_own(text[1:]) else character

    def _run_of_letters(self) -> Iterator[str]:
        run = ""
        while len(text := self.peek(len(run))) == 1 and text.isalpha() and len(run) < 30:
            yield (run := run + text)

    def named(self) -> s.Expr:
        column, spelling, runs = self.column, self.peek(), list(self._run_of_letters())
        for run in reversed(runs[1:]):
            if self._is_own(run):
                if all(map(self.is_variable, run)):
                    raise self.ambiguity(column, run, "*".join(run), f"write \\mathit{{{run}}}")
                self.place += len(run)
                return self._used(run, run, column)
            if self._may_be_a_word(run):
                cure = f"write \\operatorname{{{run}}}, or put \\cdot between the letters"
                raise self.ambiguity(column, f"the word '{run}'", "*".join(run), cure)
        return self._used(self.letter(), spelling, column)

    def _may_be_a_word(self, run: str) -> bool:
        after = self.peek(len(run))
        if run == "ln":
            return is_letter(after) or after.isdigit() or after in ("(", "|", r"\frac")
        is_declared = all(map(self._is_own, run)) and not self.notation.is_guessed
        return run in _UNMARKED or (len(run) > 2 and run.isupper() and not is_declared)

    def _used(self, name: str, spelling: str, column: int) -> s.Expr:
        is_applied = f"{spelling}(" in self.notation.customary and not self._is_own(name)
        is_applied &= spelling in (r"\Gamma", r"\zeta", r"\mu") and self.peek(2).isdigit()
        follower = self.peek(self.end_of_bracket(2) + 1) if self.sees("^") else ""
        power = self.exponent() if follower == "_" or (is_applied and follower == "(") else None
        if self.takes("_"):
            node = self._subscripted(name, spelling, column, power)
        elif self.sees("(") and not self.is_variable(name) and self.starts_factor():
            node = self._before_a_bracket(name, spelling, column)
        elif self._may_be_a_constant(spelling) and not self._is_own(name):
            cure = "declare the variable, or write out what it stands for"
            raise self.ambiguity(column, f"a variable {name}", _NO_VARIABLE[spelling], cure)
        else:
            node = s.Var(name)
        self._refuse_an_argument(node, column)
        return s.Arith("^", node, power) if power else node

    def _may_be_a_constant(self, spelling: str) -> bool:
        if spelling == "e":  # unless it is the fifth of five letters
            texts = [x.text for x in self.tokens]
            is_exponential = "e^" in "".join(texts) and "d^" not in "".join(texts)
            return {*"abcd"} <= {*texts}.difference(self.bound) and not is_exponential
        return spelling in _NO_VARIABLE

    def _refuse_an_argument(self, node: s.Expr, column: int) -> None:
        """Brackets after a letter, where no product would be written so: d(n), or P[x > 1]."""
        if not isinstance(node, s.Var | s.Element):
            return
        is_lone = self.sees("(") and self.peek(2) == ")" and is_letter(self.peek(1))
        is_operator = node.name.isupper() or node.name in ("f", "g", "h")
        if is_lone or (self.sees("[") and is_operator and not self.is_variable(node.name)):
            inside = self.peek(1) if is_lone else "..."
            applied, product = (
                f"the function {render(node)}({inside})",
                f"{render(node)}*({inside})",
            )
            raise self.ambiguity(column, applied, product, r"write \cdot for a product")

    def exponent(self) -> s.Expr:
        self.expect("^")
        column, is_bracketed = self.column, self.is_one_bracket()
        power = self.enclosed()
        if is_bracketed and not isinstance(power, s.Arith | s.Neg):
            other = f"the derivative, factorial power or member of order {render(power)}"
            raise self.ambiguity(column, f"the power {render(power)}", other, "drop the brackets")
        return power

    def _custom(self, name: str, key: str) -> str | None:
        if self._is_own(name) or key not in self.notation.customary:
            return None
        self.customs.add(key)
        return self.notation.customary[key]

    def _refuse_a_label(self, is_sequence: bool) -> None:
        """F_{mn} has a product for its index, but a_{mn} may be an entry, and R_{sys} a name."""
        for part in split(self.tokens[self.place + 1 : self.place + self.end_of_bracket(1)], ","):
            run = [x.text for x in part]
            is_product = is_sequence and len(run) == 2 and "".join(run).islower()
            if run[1:] and all(map(is_letter, run)) and (not is_product or run == ["i", "j"]):
                product, other = f"the index {'*'.join(run)}", "several indices, or a label"
                raise self.ambiguity(part[0].at, product, other, r"write \cdot")

    def _subscripted(self, name: str, spelling: str, column: int, power: s.Expr | None) -> s.Expr:
        self._refuse_a_label(f"{spelling}_" in self.notation.customary and not self._is_own(name))
        indices = self.listed("{", "}")
        whole = f"{name}_{render(indices[0])}"
        if len(indices) == 1 and self.is_variable(whole):
            if set(free_names(indices[0])) & set(self.bound):
                raise self.ambiguity(column, whole, f"{name}[{render(indices[0])}]", "rename one")
            return s.Var(whole)
        if name == "C" and not self._is_own(name) and (power or self.sees("^")):
            pair = (indices[0], power or self.exponent())
            cure = r"write \binom{n}{k}, or (C_n)^k for a power of a Catalan number"
            binomials = (render(call("binomial", *x)) for x in (pair, pair[::-1]))
            raised = s.Arith("^", call("catalan", pair[0]), pair[1])
            raise self.ambiguity(column, " or ".join(binomials), raised, cure)
        meaning = self._custom(name, f"{spelling}_") if len(indices) == 1 else None
        if meaning and isinstance(indices[0], s.Num) and self.peek() in sp.INTEGER_LETTERS:
            after = s.Var(self.peek())  # F_2n, with its braces forgotten
            inside = call(meaning, s.Arith("*", indices[0], after))
            outside = s.Arith("*", call(meaning, *indices), after)
            raise self.ambiguity(column, inside, outside, r"add braces, or write \cdot")
        is_applied = self.sees("(") and self.starts_factor() and not self.is_variable(name)
        # F_n(F_n + 1) is a product. F_n(x) is a polynomial.
        if is_applied and not (meaning and "_" in map(self.peek, range(self.end_of_bracket(1)))):
            arguments = self.listed("(", ")")
            product = s.Arith("*", call(meaning or name, *indices), arguments[0])
            applied = call(name, *indices, *arguments)
            raise self.ambiguity(column, applied, product, r"write \cdot for a product")
        if meaning or name in self.notation.functions:
            return call(meaning or name, *indices)
        if len(indices) == 1 and self.is_variable(name) and name not in self.bound:
            return s.Element(name, indices[0])
        if name == "B" and len(indices) == 1:
            cure = r"write \operatorname{bernoulli}(n) or \operatorname{bell}(n)"
            raise self.ambiguity(column, call("bernoulli", *indices), call("bell", *indices), cure)
        if len(indices) == 1 and isinstance(indices[0], s.Num) and not indices[0].places:
            return s.Var(whole)
        return call(name, *indices)

    def _before_a_bracket(self, name: str, spelling: str, column: int) -> s.Expr:
        arguments = self.listed("(", ")")
        is_fit = len(arguments) == (2 if name == "C" else 1)
        if meaning := is_fit and self._custom(name, f"{spelling}("):
            return call(meaning, *arguments)
        if name in self.notation.functions or len(arguments) > 1:
            return call(name, *arguments)
        product = f"{name}*({render(arguments[0])})"
        cure = f"for a product, declare {name} as a variable or write \\cdot"
        raise self.ambiguity(
            column, f"the function {render(call(name, *arguments))}", product, cure
        )

    def function(self) -> s.Expr:
        column, name = self.column, self.take()
        base = self.enclosed() if name == "log" and self.takes("_") else None
        power = self.exponent() if self.sees("^") else None
        if power and not (isinstance(power, s.Num) or (name in sp.CIRCULAR and free_names(power))):
            other = "an inverse or repeated function"
            cure = r"put the power after brackets, or write \arcsin and the like"
            raise self.ambiguity(column, f"{name}(x)^({render(power)})", other, cure)
        arguments = self._arguments(name, column)
        arguments = list(map(self.copied, arguments)) if name in sp.COTANGENTS else arguments
        node = _applied(name, [*arguments, *filter(None, [base])])
        return s.Arith("^", node, power) if power else node

    def _arguments(self, name: str, column: int) -> list[s.Expr]:
        closing = {"(": ")", "[": "]", r"\{": r"\}"}.get(self.peek())
        is_prefix = name in sp.OPERATOR_NAMES - {"gcd", "lcm", "min", "max"}
        if closing and (closing == ")" or name == "exp" or name in sp.CIRCULAR or not is_prefix):
            arguments = self.listed(self.peek(), closing)
            # Brackets around one letter or number can only be the function's own.
            is_atom = closing == ")" and isinstance(arguments[0], s.Var | s.Num)
            if is_prefix and self.sees("^") and name != "exp" and not is_atom:
                raise self._whose_power(name, arguments[0], column)
            if is_prefix and self.sees("!"):
                inside = call(name, call("factorial", *arguments))
                raise self.ambiguity(
                    column, inside, call("factorial", call(name, *arguments)), "add brackets"
                )
            is_angle = name in sp.CIRCULAR and is_sum(arguments[0])  # \sin(n+1)\,x
            is_whole = (
                name == "exp" or is_atom or (self.is_spaced and not is_angle) or not is_prefix
            )
            return arguments if is_whole else [self._alone(name, arguments, column)]
        if not is_prefix:
            raise self.refusal(f"{name} needs its arguments in brackets")
        if self.sees("{") and self.peek(self.end_of_bracket(1) + 1) == "^":
            raise self._whose_power(name, self.enclosed(), column)
        is_grouped, factors = self.sees("{"), [self.factor()]
        # sin 2nx is customary; log 2x is not.
        while name in sp.CIRCULAR and not is_grouped and is_letter(self.peek()):
            if self.is_spaced or self.sees("d", self.differential) or self.peek(1) in ("^", "_"):
                break
            factors.append(self.factor())
        argument = joined("*", factors)
        if self.peek(1) not in _NAMED_FUNCTIONS and self.takes("/"):
            divisor = self.factor()
            inside = call(name, s.Arith("/", argument, divisor))
            outside = s.Arith("/", call(name, argument), divisor)
            raise self.ambiguity(column, inside, outside, "add brackets")
        return [self._alone(name, [argument], column)]

    def _whose_power(self, name: str, argument: s.Expr, column: int) -> InputError:
        power = self.exponent()
        inside, outside = call(name, s.Arith("^", argument, power)), call(name, argument)
        return self.ambiguity(column, inside, s.Arith("^", outside, power), "add brackets")

    def _alone(self, name: str, arguments: list[s.Expr], column: int) -> s.Expr:
        """The argument, unless a factor follows that could be more of it, as in sin(n+1)x."""
        if len(arguments) > 1:
            raise self.refusal(f"{name} takes one argument", column)
        is_apart = self.sees_function() or self.peek() in (r"\sum", r"\prod", r"\int")
        if self.starts_factor() and not is_apart and not self.sees("d", self.differential):
            more = self.factor()
            inside = call(name, s.Arith("*", arguments[0], more))
            outside = s.Arith("*", call(name, *arguments), more)
            raise self.ambiguity(column, inside, outside, r"add brackets, or write \cdot")
        return arguments[0]


def _applied(name: str, arguments: list[s.Expr]) -> s.Expr:
    if name in sp.RECIPROCALS:
        return s.Arith("/", ONE, call(sp.RECIPROCALS[name], *arguments))
    if name in sp.COTANGENTS:
        return s.Arith("/", *(call(part, *arguments) for part in sp.COTANGENTS[name]))
    return call(sp.FUNCTIONS[name], *arguments)
