"""Sums, products, integrals and derivatives: their limits, and how far each reaches."""

from dataclasses import replace
from itertools import pairwise, permutations

from claimdb.latex.cursor import (
    ONE,
    ZERO,
    call,
    free_names,
    is_sum,
    joined,
    may_be_fractional,
    operands,
)
from claimdb.latex.names import Names, is_letter
from claimdb.latex.spellings import INTEGER_LETTERS
from theorems import syntax as s
from theorems.render import render

CYCLIC = "cyclic index"
"""Stands for the index of a sum over the arrangements of the variables."""
_DIFFERENTIAL = s.Var("the differential")
_ARRANGEMENTS = {"cyc": True, "cyclic": True, "cycl": True, "sym": False}
_LIMITS = r"write the limits as _{k=a}^{b}, _{a \le k \le b}, _{k \ge a} or _{d \mid n}"

Clause = tuple[str, s.Range]


class Folds(Names):
    reaching: tuple[str, ...] = ()
    """The indices of the folds that end where the last term ended."""

    def fold(self) -> s.Expr:
        start, column, name = self.place, self.column, self.take().lstrip("\\")
        high = self.enclosed() if self.takes("^") else None
        if not self.takes("_", "{"):
            raise self.refusal(f"\\{name} has no limits; {_LIMITS}", column)
        word = "".join(self.outside_brackets())
        if word in _ARRANGEMENTS and name in ("sum", "prod"):
            self.place += self.end_of_bracket() + 1
            return self._arranged(name, _ARRANGEMENTS[word], column)
        if is_letter(word):
            return self._with_no_range(name, column)
        below = self.conditions(are_limits=True)
        self.expect("}")
        high = self.enclosed() if high is None and self.takes("^") else high
        unbounded = self._with_a_top_alone(below) if high is None else None
        if unbounded:
            below[0] = joined("and", [s.Compare("<=", ONE, unbounded), below[0]])
        clauses, filters = self._limits(below, high, column)
        indices, ranges = zip(*clauses, strict=True)
        for index, span in clauses:
            is_said = call("is_prime", s.Var(index)) in filters
            has_no_start = span.kind == "divisors" or s.Var(index) == unbounded
            if not is_said and _may_be_prime(name, index, None if has_no_start else span, high):
                primes, cure = f"{index} runs over the primes", rf"add {index} \text{{ prime}}"
                cure += f" to the limits, or rename {index}"
                raise self.ambiguity(column, primes, "over all integers", cure)
        if CYCLIC in self.bound and any(map(self.is_variable, indices)):
            raise self.refusal("this index is also a letter that is permuted; rename it", column)
        is_unsigned = all(x.kind == "divisors" or isinstance(x.args[0], s.Num) for x in ranges)
        with self.binding(*indices, is_unsigned=is_unsigned):
            body = self.term(indices if name == "prod" else ())
        if unbounded and not _begins_at_1(body, unbounded):
            one, other = (f"{render(unbounded)} runs from {x}" for x in ("1", "elsewhere"))
            raise self.ambiguity(column, one, other, "state the lower limit")
        self.reaching += indices
        known = {*indices, *(x for span in ranges for x in free_names(span))}
        for letter in free_names(joined("and", filters)):
            is_declared = self.is_variable(letter) and not self.notation.is_guessed
            if not (letter in known or is_declared) and self.is_local(letter, start):
                cure = "give its range, or declare it"
                raise self.ambiguity(column, f"{letter} runs too", f"{letter} is fixed", cure)
        if (
            name in ("sum", "prod")
            and len(clauses) == 1
            and ranges[0].kind == "span"
            and not filters
        ):
            return s.Fold(name, body, indices[0], *ranges[0].args)
        return s.Gather(name, body, indices, ranges, joined("and", filters))

    def _with_a_top_alone(self, below: list[s.Expr]) -> s.Expr | None:
        """The k of `k <= n`, if it is surely the one that runs, and has no other bound."""
        others = (x for each in below[1:] for x in s.conjuncts(each) if isinstance(x, s.Compare))
        if any(s.Var in map(type, s.children(x)) for x in others):
            return None
        match below[0]:
            case s.Compare("<" | "<=", s.Var(index), top) if not self.is_variable(index):
                if isinstance(top, s.Var):
                    return s.Var(index) if self.is_variable(top.name) or top.name in "xN" else None
                return None if render(top)[0] in "-0" else s.Var(index)
        return None

    def _with_no_range(self, name: str, column: int) -> s.Expr:
        r"""A `\sum_k` is over all the terms that a factor such as `\binom nk` leaves."""
        index = self.letter()
        self.expect("}")
        if name == "sum" and not self.bound and not self.sees("^"):
            with self.binding(index):
                body = self.term()
            self.reaching += (index,)
            for factor in operands(body, "*"):
                match factor:
                    case s.Call("binomial" | "stirling2", (top, s.Var(bottom))) if bottom == index:
                        if set(free_names(top)) <= INTEGER_LETTERS - {
                            index
                        } and not may_be_fractional(top):
                            self.provisos.append(s.Compare(">=", top, ZERO))
                            return s.Fold(name, body, index, ZERO, top)
        raise self.refusal(f"the range of {index} is not stated; {_LIMITS}", column)

    def _limits(
        self, below: list[s.Expr], high: s.Expr | None, column: int
    ) -> tuple[list[Clause], list[s.Expr]]:
        """A condition gives a range to a new index, or else filters the indices before it."""
        clauses: list[Clause] = []
        filters = []
        for condition in below:
            for part in [condition] if _middles(condition) else s.conjuncts(condition):
                indices = {index for index, _ in clauses}
                new = [x for x in _middles(part) if x not in indices]
                if indices.isdisjoint(free_names(part)):
                    clauses += self._clauses(part, high, column)
                elif not new or not indices.isdisjoint(_middles(part)):
                    filters.append(part)
                elif any(map(self.is_variable, new)):
                    cure = "write a second sum, or part the two bounds by a comma"
                    raise self.ambiguity(column, f"{new[0]} runs too", f"{new[0]} is fixed", cure)
                else:
                    clauses += self._clauses(part, high, column)
        for place, (index, _) in enumerate(clauses):
            if any(index in free_names(span) for _, span in clauses[:place]):
                raise self.refusal(f"give {index} its range before it bounds another", column)
        if not clauses:
            raise self.refusal(f"no index is given a range; {_LIMITS}", column)
        return clauses, filters

    def _clauses(self, below: s.Expr, high: s.Expr | None, column: int) -> list[Clause]:
        match below, high:
            case s.Compare("=", s.Var(index), low), s.Expr():
                return [(index, _span(low, high))]
            case s.Compare(">=" | ">" as op, s.Var(index), low), _ if self._runs(index, low):
                return [(index, _span(low, high or s.Infinity(), op == ">"))]
            case s.Call("divides", (s.Var(index), number)), None if index not in self.bound:
                return [(index, s.Range("divisors", (number,)))]
            case s.Logic("and", links), None if indices := _middles(below):
                if len(indices) == 1 or not any(map(self.is_variable, indices)):
                    rising = [x for x in links if isinstance(x, s.Compare)]
                    if rising[0].op[0] == ">":
                        rising = [s.Compare("<" + x.op[1:], x.right, x.left) for x in rising[::-1]]
                        indices.reverse()
                    top, is_open = rising[-1].right, rising[-1].op == "<"
                    if free_names(top) == ["x"] and not is_sum(top):  # by custom a real
                        top = call("ceil" if is_open else "floor", top)
                    spans = (_span(x.left, top, x.op == "<", is_open) for x in rising)
                    return list(zip(indices, spans, strict=False))
        raise self.refusal(f"cannot tell what runs over what in {render(below)}; {_LIMITS}", column)

    def _runs(self, index: str, low: s.Expr) -> bool:
        """Whether it is the left of `k >= m` that runs, and not the right."""
        if isinstance(low, s.Var):
            return self.is_variable(low.name) and not self.is_variable(index)
        return index not in self.bound

    def _arranged(self, name: str, is_cyclic: bool, column: int) -> s.Expr:
        letters = sorted(self.notation.variables)
        run = "".join(letters)
        if len(run) != len(letters) or len(run) not in (3, 4) or run not in "abcd wxyz":
            cause = "a cyclic or symmetric sum needs the variables to be a, b, c or x, y, z"
            raise self.refusal(f"{cause}, with one more at most", column)
        if fourth := {"abc": {"d"}, "xyz": {"w"}}.get(run, set()) & {x.text for x in self.tokens}:
            four = f"over {fourth.pop()} too"
            raise self.ambiguity(column, f"a sum over {run}", four, "declare or rename that letter")
        if CYCLIC in self.bound:
            raise self.ambiguity(column, "a sum within the first", "one after it", "add brackets")
        with self.binding(CYCLIC):
            body = self.copied(self.term())
        self.reaching += (CYCLIC,)
        turns = [letters[k:] + letters[:k] for k in range(len(letters))]
        factors = operands(body, "*") if name == "prod" else []
        for tail in (joined("*", factors[k:]) for k in range(1, len(factors))):
            turned = _renamed(tail, dict(zip(letters, turns[1], strict=True)))
            if {*operands(tail, "*", "+")} == {*operands(turned, "*", "+")}:
                inside = f"{render(tail)} inside the product"
                raise self.ambiguity(column, inside, "after it", "add brackets")
        orders = turns if is_cyclic else permutations(letters)
        terms = [_renamed(body, dict(zip(letters, order, strict=True))) for order in orders]
        return joined("+" if name == "sum" else "*", terms)

    def integral(self) -> s.Expr:
        column, limits = self.column, {}
        self.take()
        while self.peek() in ("_", "^") and self.peek() not in limits:
            script = self.take()
            limits[script] = self.enclosed()
        found = self._own_differential()
        if len(limits) < 2 or found is None or self.is_variable("d"):
            raise self.refusal(
                r"write an integral as \int_a^b ... \, dx, with no variable d", column
            )
        outer, start, self.place = self.differential, self.place, found + 1
        self.differential, index = self.peek(), self.letter()
        self.place = start
        is_unsigned = all(isinstance(x, s.Num | s.Infinity) for x in limits.values())
        with self.binding(index, is_unsigned=is_unsigned):
            body = _without_differential(self.term())
            if found == start and not outer and (self.starts_factor() or self.takes("*")):
                self.differential, self.reaching = "", (*self.reaching, index)
                body = self.term()  # \int dx\, f(x)
        self.differential = outer
        if body is None or _DIFFERENTIAL.name in free_names(body):
            raise self.refusal(f"put the whole integrand in brackets, before d{index}", column)
        return s.Fold("integral", body, index, limits["_"], limits["^"])

    def _own_differential(self) -> int | None:
        """The place of the first `dx` ahead that no inner integral takes."""
        inner = 0
        for place, (token, after) in enumerate(pairwise(self.tokens[self.place :]), self.place):
            inner += token.text == r"\int"
            if token.text == "d" and is_letter(after.text) and (inner := inner - 1) < 0:
                return place
        return None

    def measure(self) -> s.Expr | None:
        return _DIFFERENTIAL if self.differential and self.takes("d", self.differential) else None

    def derivative(self) -> s.Expr | None:
        r"""At a `\frac` that is no quotient."""
        column, mark = self.column, self.peek(2)
        if mark not in ("d", r"\partial") or self.is_variable(mark):
            return None
        if not self.takes(r"\frac", "{", mark, "}", "{", mark):
            if self.differential and self.peek(3) == self.differential:
                return None
            if self.peek(self.end_of_bracket(2) + 2) == mark:
                raise self.refusal(r"write a derivative as \frac{d}{dx}(...)", column)
            return None
        variable = s.Var(self.letter())
        self.expect("}")
        outer, self.varying = self.varying, variable.name
        body, self.varying = self.factor(), outer
        if self.starts_factor() or self.peek() in ("*", "/"):
            near = render(call("derivative", body, variable))
            raise self.ambiguity(column, f"{near} times the rest", "that of all", "add brackets")
        return call("derivative", body, variable)


def _begins_at_1(term: s.Expr, index: s.Expr) -> bool:
    """Whether the term has no value at 0, and is not seen to lack one at 1."""
    parts = list(s.walk(term))
    bottoms = (x.right for x in parts if isinstance(x, s.Arith) and x.op == "/")
    factors = (x for bottom in bottoms for x in operands(bottom, "*"))
    divisors = [x.left if isinstance(x, s.Arith) and x.op == "^" else x for x in factors]
    if call("log", index) in divisors or s.Arith("-", index, ONE) in divisors:
        return False
    return index in divisors or any(call(x, index) in parts for x in ("log", "mobius", "totient"))


def _may_be_prime(name: str, index: str, span: s.Range | None, high: s.Expr | None) -> bool:
    """There is no `span` if the author gives the index no start."""
    letter = index.partition("_")[0]
    if span is None:
        return letter in ("p", "q", "P", "ell", "pi") or (name == "prod" and letter in ("l", "r"))
    low = render(span.args[0])
    if high:
        return letter == "p" and low in ("2", "3")
    return letter in ("p", "q") and low != "0" and (letter, low) != ("q", "1")


def _middles(chain: s.Expr) -> list[str]:
    """The i and j of `1 <= i < j <= n`, or of such a chain that falls."""
    links = [x for x in s.conjuncts(chain) if isinstance(x, s.Compare)]
    if len(links) < len(s.conjuncts(chain)) or {x.op[0] for x in links} not in ({"<"}, {">"}):
        return []
    joints = (x.right for x, y in pairwise(links) if x.right == y.left)
    names = [x.name for x in joints if isinstance(x, s.Var)]
    return names if len(names) == len(links) - 1 else []


def _span(low: s.Expr, high: s.Expr, above: bool = False, below: bool = False) -> s.Range:
    """The integers between two ends, either of which may be left out."""
    return s.Range("span", (_end(low, above, "+"), _end(high, below, "-")))


def _end(end: s.Expr, is_open: bool, inwards: str) -> s.Expr:
    if s.is_infinite(end):
        return end
    if may_be_fractional(end):
        end = call("floor" if is_open == (inwards == "+") else "ceil", end)
    if is_open and isinstance(end, s.Num) and inwards == "+":
        return s.Num(end.value + 1)
    return s.Arith(inwards, end, ONE) if is_open else end


def _renamed(node: s.Expr, names: dict[str, str]) -> s.Expr:
    if isinstance(node, s.Var):
        return s.Var(names.get(node.name, node.name))
    return s.map_children(node, lambda child: _renamed(child, names))


def _without_differential(node: s.Expr) -> s.Expr | None:
    match node:
        case s.Arith("*", left, right) if right == _DIFFERENTIAL:
            return left
        case s.Arith("*", _, right) if inner := _without_differential(right):
            return replace(node, right=inner)
        case s.Arith("/", left, _) if inner := _without_differential(left):
            return replace(node, left=inner)
    return ONE if node == _DIFFERENTIAL else None
