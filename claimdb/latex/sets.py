"""Ranges that are written as lists, intervals and sets of numbers."""

import re
from itertools import islice, pairwise, takewhile

from claimdb.latex import spellings as sp
from claimdb.latex.cursor import ZERO, call, joined
from claimdb.latex.spellings import DOTS
from claimdb.latex.terms import Terms
from theorems import syntax as s
from theorems.render import render


def is_whole(node: s.Expr) -> s.Expr:
    return s.Compare("=", node, call("floor", node))


class Sets(Terms):
    def list_of(self, subject: s.Expr) -> s.Expr | None:
        r"""At the `=` of `k = 0, 1, \dots, n`."""
        side = takewhile(lambda x: x not in sp.RELATIONS, islice(self.outside_brackets(), 1, None))
        if (",", DOTS) not in pairwise(side):
            return None
        self.take()
        return self._members(subject)

    def more_numbers(self) -> list[s.Expr]:
        """The rest of a list such as `0, 1, -1`. Three digits may be thousands, and are left."""
        ahead = " ".join(islice(self.outside_brackets(), 200))
        rest = re.match(
            r"(, (- )?\d( \d)?(?: |$))+(?=$|[;)]|(, |\. )?\\(case|pmod|mod|quad)|mod)", ahead
        )
        count = rest[0].count(",") if rest else 0
        return [self.expression() for _ in range(count) if self.takes(",")]

    def _members(self, subject: s.Expr) -> s.Expr:
        column, members = self.column, [self.expression()]
        while self.takes(",") and not self.sees(DOTS):
            members.append(self.expression())
        if not self.takes(DOTS):
            return joined("or", [s.Compare("=", subject, member) for member in members])
        values = [member.value for member in members if isinstance(member, s.Num)]
        steps = {later - earlier for earlier, later in pairwise(values)}
        if len(values) < len(members) or steps - {1} or values[0].denominator != 1:
            raise self.refusal("only a list of consecutive integers can be continued", column)
        bounds = [is_whole(subject), s.Compare("<=", members[0], subject)]
        if self.takes(","):
            bounds.append(s.Compare("<=", subject, self.expression()))
        return joined("and", bounds)

    def membership(self, subject: s.Expr) -> s.Expr:
        column = self.column
        if self.takes(r"\{"):
            node = self._members(subject)
            self.expect(r"\}")
            return node
        if self.peek() in ("(", "["):
            opening, low = self.take(), self.expression()
            self.expect(",")
            high = self.expression()
            if self.peek() not in (")", "]"):
                raise self.unexpected()
            ends = ((low, opening, (low, subject)), (high, self.take(), (subject, high)))
            links = [(op, pair) for end, op, pair in ends if not s.is_infinite(end)]
            return joined("and", [s.Compare("<" if op in "()" else "<=", *x) for op, x in links])
        name = self.peek(2)
        if name not in ("N", "Z", "R") or not self.takes(r"\mathbb", "{", name, "}"):
            raise self.refusal("this set is not in the claim language")
        script = ""
        if self.peek() in ("^", "_"):
            self.place += 2
            script = "".join(self.outside_brackets())
            self.place += self.end_of_bracket() + 1
        bounds = {"": "", ">0": ">", ">=0": ">="}
        if name != "R" or self.notation.least_natural:
            bounds["+"] = ">"
        if name == "N":
            bounds |= {"0": ">=", "*": ">", r"\ast": ">"}
            if not script and self.notation.least_natural is None:
                one, other = (f"{render(subject)} >= {least}" for least in (0, 1))
                raise self.ambiguity(column, one, other, "state the bound")
            bounds[""] = ">" if self.notation.least_natural else ">="
            self.customs.update([] if script else [r"\mathbb{N}"])
        if script == "+" and script not in bounds:
            one, other = (f"{render(subject)} {op} 0" for op in (">", ">="))
            raise self.ambiguity(column, one, other, "state the bound")
        if script not in bounds:
            raise self.refusal("this set is not in the claim language; state the bound", column)
        parts = [is_whole(subject)] if name != "R" else []
        parts += [s.Compare(bounds[script], subject, ZERO)] if bounds[script] else []
        return joined("and", parts)
