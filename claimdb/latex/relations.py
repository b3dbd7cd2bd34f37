"""What is said of a number: a chain of relations, with its modulus, or a property."""

from fractions import Fraction
from itertools import pairwise

from claimdb.latex import spellings as sp
from claimdb.latex.cursor import call, free_names, has_property, joined
from claimdb.latex.names import is_letter
from claimdb.latex.sets import Sets
from theorems import syntax as s
from theorems.render import render

PROPERTIES = sp.words("even odd prime")


def _is_decimal(node: s.Expr) -> bool:
    size = node.operand if isinstance(node, s.Neg) else node
    return isinstance(size, s.Num) and size.places > 0


def _may_be_rounded(value: s.Expr, printed: s.Expr) -> bool:
    """Not if the two are plainly equal, or differ by more than rounding could explain."""
    units = [Fraction(1, 10**x.places) for x in s.walk(printed) if type(x) is s.Num and x.places]
    if not units or {*free_names(value), *free_names(printed)} - {"e", "pi", "π"}:
        return False
    from claimdb.latex.values import difference  # the evaluator is slow to load

    gap = difference(value, printed, {})
    return _is_decimal(printed) if gap is None else 0 < abs(gap) < sum(units)


def _is_operand(text: str, *brackets: str) -> bool:
    return text.isdigit() or is_letter(text) or text in brackets


class Relations(Sets):
    def side(self) -> s.Expr:
        """Only here, outside all brackets, can two bars each mean "divides"."""
        texts = ["", *self.rest_of_side(), ""]
        are_between = [
            _is_operand(texts[k - 1], *sp.CLOSING, "!")
            and _is_operand(texts[k + 1], "(", r"\binom", r"\frac")
            and texts[k + 1 : k + 3] not in (["x", "|"], ["y", "|"], ["z", "|"], ["t", "|"])
            for k, text in enumerate(texts)
            if text == "|"
        ]
        if are_between[:2] == [True, True]:
            column, self.open_bars = self.column, 1
            first, _, inner = self.expression(), self.take(), self.expression()
            chain = f"divides({render(first)}, {render(inner)}) and divides({render(inner)}, ...)"
            product = f"{render(first, 10)}*abs({render(inner)})*..."
            raise self.ambiguity(column, chain, product, r"write \mid, or \lvert and \rvert")
        return self.expression()

    def said_of(self, subject: s.Expr, is_condition: bool = False) -> s.Expr:
        for words in ((), ("is",), ("not",), ("is", "not")):
            if self.sees(*words) and self.peek(len(words)) in PROPERTIES:
                self.place += len(words)
                said = has_property(subject, self.take())
                return s.Not(said) if "not" in words else said
        if self.takes(r"\in"):
            return self.membership(subject)
        if self.sees("=") and isinstance(subject, s.Var) and (listed := self.list_of(subject)):
            return listed
        sides, relations, columns = [subject], [], []
        while self.peek() in sp.RELATIONS - {r"\in", ":="} or self.sees("|"):
            columns.append(self.column)
            relations.append(self.take())
            sides.append(self.side())
            if relations[-1] == "=" and _is_decimal(sides[-1]) and self.takes(sp.DOTS):
                relations[-1] = "≈"
        if len(relations) == 1 and (is_condition or relations[0] in "≡≢"):
            options = [sides[1], *self.more_numbers()] if isinstance(sides[1], s.Num) else []
            if options[1:] and relations[0] in ("=", "!=", "≡", "≢"):  # n = 0, 1
                modulus = self._modulus(relations)
                op = "≡" if modulus and relations == ["="] else relations[0]
                self.copied(joined("and", [subject] * len(options)))
                each = [self._link(op, subject, x, modulus, columns[0]) for x in options]
                return joined("or" if op in "=≡" else "and", each)
            if options[1:]:
                raise self.refusal("only = and its kin can stand before a list", columns[0])
        if relations.count(r"\mid") > 1 and set(relations) != {r"\mid"}:
            cure = r"write \lvert and \rvert, or state each link by itself"
            raise self.ambiguity(columns[0], "a chain of divisors", "an absolute value", cure)
        if relations.count("!=") > 1:
            raise self.ambiguity(columns[1], "neighbours differ", "all differ", "state each pair")
        modulus = self._modulus(relations)
        if modulus and set(relations) == {"="}:
            relations = ["≡"] * len(relations)
        links = zip(relations, pairwise(sides), columns, strict=True)
        found = [self._link(op, *pair, modulus, column) for op, pair, column in links]
        if modulus and self.peek() in ("≡", "≢"):  # each step with its own modulus
            found.append(self.said_of(sides[-1]))
        return joined("and", found) if found else subject

    def _modulus(self, relations: list[str]) -> s.Expr | None:
        column, modulus = self.column, None
        is_congruence = "≡" in relations or "≢" in relations
        if self.takes(r"\pmod"):
            modulus = self.enclosed()
        elif self.takes("(", "mod") or self.takes("(", r"\mod"):
            modulus = self.expression()
            self.expect(")")
        elif self.takes(r"\mod") or self.takes("mod"):
            modulus = self.enclosed() if self.sees("{") else self.term()
            if not is_congruence:
                remainder = f"the remainder on division by {render(modulus)}"
                raise self.ambiguity(column, "a congruence", remainder, r"write \pmod or \bmod")
        if modulus and not is_congruence and set(relations) != {"="}:
            raise self.refusal(r"a modulus needs \equiv before it", column)
        return modulus

    def _link(
        self, op: str, left: s.Expr, right: s.Expr, modulus: s.Expr | None, column: int
    ) -> s.Expr:
        if op in ("≡", "≢"):
            if modulus is None:
                cure = r"write = or add \pmod{m}"
                raise self.ambiguity(column, "an identity", "a congruence with no modulus", cure)
            congruence = s.Builtin("congruent", (left, right, modulus))
            return congruence if op == "≡" else s.Not(congruence)
        if op in ("|", r"\mid", r"\nmid"):
            divides = call("divides", left, right)
            return s.Not(divides) if op == r"\nmid" else divides
        for value, printed in ((left, right), (right, left)) if op == "=" else ():
            if _may_be_rounded(value, printed):
                rounded = (
                    s.Digits(value, printed) if _is_decimal(printed) else "one that is rounded"
                )
                cure = r"write \approx, or a fraction for an exact value"
                raise self.ambiguity(column, s.Compare(op, value, printed), rounded, cure)
            if any(map(_is_decimal, s.walk(printed))):
                break  # a calculation is rounded on its way to the right
        return s.Digits(left, right) if op == "≈" else s.Compare(op, left, right)
