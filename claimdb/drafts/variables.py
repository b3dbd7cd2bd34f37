"""Which variables of a drafted formula are whole, and what is supplied where a paper is silent."""

import re
from collections.abc import Collection, Iterator

from claimdb.latex.atoms import is_unsigned
from claimdb.latex.cursor import ZERO, call, free_names, joined, may_be_fractional
from claimdb.latex.sets import is_whole
from theorems import syntax as s
from theorems.errors import InputError
from theorems.flaws import listed
from theorems.functions import BUILTINS
from theorems.records import Formula
from theorems.render import render

_CUSTOMARY_INTEGERS = ("j", "k", "l", "m", "n", "ell")
_CUSTOMARY_REALS = tuple("abcdrstuvwxyz")


def _whole_places(node: s.Expr) -> Iterator[s.Expr]:
    """The parts that make sense, or are nearly always meant, only as integers."""
    for part in s.walk(node):
        match part:
            case s.Fold(name, _, _, low, high) if name != "integral":
                yield from (low, high)
            case s.Call("binomial", (top, bottom)) if set(free_names(top)) & set("xyz"):
                yield bottom
            case s.Range(_, ends) | s.Builtin("congruent", ends) | s.Call("binomial", ends):
                yield from ends
            case s.Arith("^", s.Neg(), exponent):
                yield exponent
            case s.Arith("mod", left, right):
                yield from (left, right)
            case s.Call(name, arguments) if name not in BUILTINS:
                yield from arguments if name.endswith("_sub") else ()
            case s.Call(name, arguments) if (reals := BUILTINS[name].reals) is not None:
                yield from arguments[reals:]


def _divisors(node: s.Expr) -> set[str]:
    """The variables at whose 0 the formula would be undefined."""
    found: set[str] = set()
    for part in s.walk(node):
        match part:
            case s.Arith("/" | "mod", _, last) | s.Builtin("congruent", (_, _, last)):
                found.update(_factors(last))
            case s.Range("divisors", (last,)) | s.Call("totient" | "mobius" | "log", (last,)):
                found.update(_factors(last))
    return found


def _factors(node: s.Expr) -> list[str]:
    match node:
        case s.Arith("*", left, right):
            return _factors(left) + _factors(right)
        case s.Arith("^", base) | s.Call("sqrt", (base,)):
            return _factors(base)
    return [node.name] if isinstance(node, s.Var) else []


def _unrounded(node: s.Expr) -> list[str]:
    if isinstance(node, s.Call) and node.name in ("floor", "ceil"):
        return []
    return (
        [node.name]
        if isinstance(node, s.Var)
        else [x for y in s.children(node) for x in _unrounded(y)]
    )


def _addends_and_factors(node: s.Expr) -> list[str]:
    """The variables that could be solved for, as those within a function or a sum could not."""
    match node:
        case s.Arith("+" | "-" | "*" | "/") | s.Neg() | s.Compare():
            return [x for part in s.children(node) for x in _addends_and_factors(part)]
        case s.Arith("^", base):
            return _addends_and_factors(base)
    return [node.name] if isinstance(node, s.Var) else []


def _with_plain_roots(node: s.Expr, unsigned: set[s.Expr]) -> s.Expr:
    """An odd root needs no branch for negative numbers where there are none."""
    match node:
        case s.If(_, s.Neg(s.Arith("^", s.Neg(radicand))), s.Arith("^", base) as power):
            first = s.conjuncts(node.condition)[0]
            if first == s.Compare("<", base, ZERO) and radicand == base:
                node = power if is_unsigned(base, unsigned) else node
    return s.map_children(node, lambda child: _with_plain_roots(child, unsigned))


class Variables:
    def __init__(
        self, body: s.Expr, given: list[s.Expr], reals: Collection[str], subjects: Collection[str]
    ) -> None:
        conditions = list(dict.fromkeys(x for each in given for x in s.conjuncts(each)))
        stated = {*subjects, *(name for x in conditions for name in free_names(x))}
        self._body, self._everything = body, joined("and", [*conditions, body])
        constants = {"pi", "π"} | (
            {"e"} if self._has_exponential() and "e" not in stated else set()
        )
        self.names = [x for x in free_names(self._everything) if x not in constants]
        self.unstated = [x for x in self.names if x not in subjects]
        """Those that no hypothesis is about, though one may name them."""
        self.unbounded = set(self.names) - stated
        self.has_sum = any(isinstance(x, s.Fold | s.Gather | s.Call) for x in s.walk(body))
        whole = [x for x in self.names if is_whole(s.Var(x)) in conditions]
        self._given = [
            x
            for x in conditions
            if x != s.Truth(True) and x not in (is_whole(s.Var(name)) for name in whole)
        ]
        equations = (x for x in self._given if isinstance(x, s.Compare) and x.op == "=")
        self._defined = {x.left.name for x in equations if isinstance(x.left, s.Var)}
        """As in "let m = min(x, y)": these are whatever their values are."""
        self._placed = {x for part in _whole_places(self._everything) for x in _unrounded(part)}
        self._guessed = [x for x in self.names if x not in whole and x not in reals]
        customary = set(_CUSTOMARY_INTEGERS) - self._defined
        self._integers = [
            x
            for x in self.names
            if x in whole or (x in self._guessed and (x in self._placed or x in customary))
        ]
        divisors = _divisors(self._everything)
        self._least = {
            x: int(x in divisors)
            for x in self._integers
            if x in self._guessed and not self._has_sign(x)
        }
        self._most = dict(reversed(list(self._tops())))
        self._positive = [
            x
            for x in self._guessed
            if x not in self._integers and self._is_tacitly_positive(x, stated)
        ]

    def _poles(self) -> list[str]:
        """The divisors of an identity between functions of reals of which nothing is said."""
        open_reals = self.unbounded - {*self._integers, *self._positive}
        quotients = (x for x in s.walk(self._body) if isinstance(x, s.Arith) and x.op == "/")
        divisors = (x.right for x in quotients if set() < set(free_names(x.right)) <= open_reals)
        return list(dict.fromkeys(map(render, divisors)))

    def _tops(self) -> Iterator[tuple[str, str]]:
        """Where nothing is said of k, `binomial(n, k)` is seldom meant beyond its row."""
        for node in s.walk(self._body):
            match node:
                case s.Call("binomial", (top, s.Var(name))) if name in self.unbounded:
                    if set(free_names(top)) <= set(self._integers) - {name}:
                        yield name, render(top)

    def _is_tacitly_positive(self, name: str, stated: Collection[str]) -> bool:
        """Inequalities, roots and logarithms are seldom meant of negative numbers."""
        about = [x for x in self._given if name in free_names(x)]
        is_open = all(  # the branch of an odd root for negative numbers is not the author's
            isinstance(x, s.Compare)
            and x.op == "="
            and not re.search(r"-|\b0\b", re.sub("if .*? else ", "", render(x)))
            for x in about
        )
        is_wanted = any(
            (isinstance(x, s.Compare) and x.op not in ("=", "!="))
            or (isinstance(x, s.Call) and x.name in ("sqrt", "log"))
            or (isinstance(x, s.Arith) and x.op == "^" and may_be_fractional(x.right))
            for x in s.walk(self._body)
        )
        absolute = (x for x in s.walk(self._body) if isinstance(x, s.Call) and x.name == "abs")
        is_signed = name in self._defined or any(name in free_names(x) for x in absolute)
        return is_wanted and is_open and not is_signed and (bool(about) or name not in stated)

    def _has_exponential(self) -> bool:
        return any(
            (
                isinstance(x, s.Arith)
                and x.op == "^"
                and x.left == s.Var("e")
                and free_names(x.right)
            )
            or (isinstance(x, s.Call) and x.name in ("log", "exp"))
            or (isinstance(x, s.Fold) and x.is_limit)
            for x in s.walk(self._everything)
        )

    def _has_sign(self, name: str) -> bool:
        for link in self._given:
            if isinstance(link, s.Compare) and link.op != "!=":
                low, high = (link.left, link.right)[:: 1 if "<" in link.op else -1]
                if high == s.Var(name) or (link.op == "=" and low == s.Var(name)):
                    return True
                is_negative = low == s.Var(name) and (isinstance(high, s.Neg) or high == ZERO)
                if is_negative or low == call("abs", s.Var(name)):
                    return True
        return False

    def sorts_overlooked(self, name: str) -> str | None:
        """A pattern for the words that would belie our guess at this letter; None if it is none."""
        if name not in self._guessed:
            return None
        other = "real" if name in self._integers else "integer|natural"
        return rf"\b(prime|odd|even|complex|matri(x|ce)|{other})s?\b"

    def require_plain(self, afterthoughts: Collection[str]) -> None:
        """Refuses a formula whose letters may well be other than any numbers at all."""
        nodes = list(s.walk(self._everything))
        indices = {x.index for x in nodes if isinstance(x, s.Fold)}
        indices.update(name for x in nodes if isinstance(x, s.Gather) for name in x.indices)
        is_infinite = any(isinstance(x, s.Infinity) for x in nodes)
        for name in self.names:
            if name in indices:
                raise InputError(f"{name} is used both as an index and outside its sum")
        if "p" in self._guessed and ("p" in self._integers or "p" in self.unstated):
            raise InputError("it does not say what p is, which may be a prime or a probability")
        for name in self.unstated:
            is_number = name in (*_CUSTOMARY_INTEGERS, *_CUSTOMARY_REALS) or name in self._placed
            if not is_number:
                raise InputError(f"it does not say what {name} is")
            if is_infinite and name not in self._integers:
                raise InputError(f"it does not say whether {name} is formal, or where it converges")
        for link in s.conjuncts(self._body):
            self._require_general(link, {*self.unbounded, *afterthoughts} - self._defined)

    def _require_general(self, link: s.Expr, loose: set[str]) -> None:
        """`n^2 = 8k + 1` is not meant of all k: a letter that stands just once is set by it."""
        names = [x.name for x in s.walk(link) if isinstance(x, s.Var)]
        for name in _addends_and_factors(link):
            if name in loose and names.count(name) == 1:
                raise InputError(f"{render(link)} may define {name}, or be meant of some {name}")

    def formula(self, define: tuple[tuple[str, str], ...]) -> Formula:
        supplied = (
            *(f"{x} >= {least}" for x, least in self._least.items()),
            *(f"{x} <= {most}" for x, most in self._most.items()),
            *(f"{x} > 0" for x in self._positive),
            *(f"{x} != 0" for x in self._poles()),
        )
        unsigned: set[s.Expr] = set(map(s.Var, (*self._least, *self._positive)))
        for link in self._given:
            match link:
                case s.Compare(">" | ">=", high, s.Num()) | s.Compare("<" | "<=", s.Num(), high):
                    unsigned.add(high)
        return Formula(
            render(_with_plain_roots(self._body, unsigned)),
            integers=tuple(self._integers),
            reals=tuple(x for x in self.names if x not in self._integers),
            given=(*supplied, *map(render, self._given)),
            define=define,
        )

    def departures(self) -> Iterator[str]:
        ranges: dict[str, list[str]] = {}
        for name in self._guessed:
            if name in self._integers:
                kind = f"integers from {self._least[name]}" if name in self._least else "integers"
                kind += f" to {self._most[name]}" if name in self._most else ""
            else:
                kind = "positive reals" if name in self._positive else "reals"
            ranges.setdefault(kind, []).append(name)
        for kind, names in ranges.items():
            yield f"{listed(names)}: taken over the {kind}, which the statement does not say"
        if poles := self._poles():
            yield f"{listed(poles)}: taken to differ from 0, which the statement does not say"
