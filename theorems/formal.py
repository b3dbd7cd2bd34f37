"""Which parts of a statement are formal power series, and where one may stand."""

from collections.abc import Collection, Iterator, Mapping

from theorems import syntax as s
from theorems.errors import InputError, at_column
from theorems.render import render

POWER = "power"
"""What a witness calls the first power at which two series differ."""
ANALYTIC = frozenset(
    ("sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
)
POLYNOMIAL = frozenset(("binomial", "rising", "falling"))
"""These take a series as their first argument."""

_ONLY_EQUAL = "series are compared only by = and !="
_Names = frozenset[str]


def free_locals(node: s.Expr) -> _Names:
    """Kept on the node, since compiling a tree asks it of every part."""
    found: _Names | None = getattr(node, "_free_locals", None)
    if found is not None:
        return found
    match node:
        case s.Local(name):
            found = frozenset([name])
        case s.Fold(_, body, index, low, high):
            found = free_locals(body) - {index} | free_locals(low) | free_locals(high)
        case s.Gather(_, body, indices, ranges, condition):
            found = free_locals(body) | free_locals(condition)
            for index, each in reversed(list(zip(indices, ranges, strict=True))):
                found = found - {index} | free_locals(each)
        case _:
            found = frozenset().union(*map(free_locals, s.children(node)))
    object.__setattr__(node, "_free_locals", found)
    return found


class Formal:
    def __init__(self, names: Collection[str], definitions: Mapping[str, s.Definition]) -> None:
        self._names, self._definitions = frozenset(names), definitions
        self._read: dict[int, tuple[s.Expr, tuple[_Names, _Names]]] = {}
        self._checked: set[tuple[str, _Names]] = set()
        self._of_definition: dict[str, _Names] = dict.fromkeys(definitions, frozenset())
        while names:
            found = {name: self.variables(x.body) for name, x in definitions.items()}
            if found == self._of_definition:
                break
            self._of_definition = found

    def variables(self, node: s.Expr) -> _Names:
        """Those in which it is a series, if no local holds one. A condition is none."""
        match node:
            case s.Var(name):
                return self._names & {name}
            case s.Compare() | s.Digits():
                return frozenset()
        found = frozenset[str]().union(*map(self.variables, s.children(node)))
        match node:
            case s.Coefficient(_, s.Var(name)):
                return found - {name}
            case s.Call(name):
                return found | self._of_definition[name]
        return found

    def reads(self, node: s.Expr) -> tuple[_Names, _Names]:
        """Its `variables` and its free locals, remembered for as long as the statement lives."""
        known = self._read.get(id(node))
        if known is None or known[0] is not node:
            known = self._read[id(node)] = node, (self.variables(node), free_locals(node))
        return known[1]

    def compares_series(self, node: s.Expr) -> bool:
        return isinstance(node, s.Compare) and any(map(self.variables, s.children(node)))

    def asserted(self, body: s.Expr) -> frozenset[s.Compare]:
        """The comparisons of series at which equal sides can only help the body to hold."""
        helps: dict[s.Compare, bool] = {}
        for node, wanted in self._comparisons(body, True, set()):
            helps[node] = helps.get(node, True) and wanted is (node.op == "=")
        return frozenset(node for node, does in helps.items() if does)

    def _comparisons(
        self, node: s.Expr, wanted: bool | None, entered: set[tuple[str, bool | None]]
    ) -> Iterator[tuple[s.Compare, bool | None]]:
        """Each with the truth that helps the whole, or None if either may."""
        if isinstance(node, s.Compare) and self.compares_series(node):
            yield node, wanted
        opposite = None if wanted is None else not wanted
        parts: list[tuple[s.Expr, bool | None]] = [(x, None) for x in s.children(node)]
        match node:
            case s.Not(operand):
                parts = [(operand, opposite)]
            case s.Logic("and" | "or", operands):
                parts = [(x, wanted) for x in operands]
            case s.Logic("implies", (premise, conclusion)):
                parts = [(premise, opposite), (conclusion, wanted)]
            case s.If(condition, then, otherwise):
                parts = [(condition, None), (then, wanted), (otherwise, wanted)]
            case s.Fold("all" | "any", body) | s.Gather("all" | "any", body):
                parts[0] = body, wanted
            case s.Call(name) if (name, wanted) not in entered:
                entered.add((name, wanted))
                parts.append((self._definitions[name].body, wanted))
        for part, truth in parts:
            yield from self._comparisons(part, truth, entered)

    def check_condition(self, node: s.Expr) -> None:
        """Of `given` or `search`, which may read a coefficient but no series."""
        self.check(node)
        if any(map(self.compares_series, s.walk(node, self._definitions))):
            cause = "a formal variable has no value, so it takes no condition"
            raise InputError(f"{cause}; drop this one, or declare the variable in 'reals'")

    def check(self, node: s.Expr, held: _Names = frozenset()) -> None:
        """Raise an `InputError` if a series stands for a number. The locals `held` are series."""

        def is_series(part: s.Expr) -> bool:
            return bool(self.variables(part) or free_locals(part) & held)

        def refuse(why: str, *parts: s.Expr) -> None:
            for part in filter(is_series, parts):
                raise at_column(part.column, f"'{render(part)}' is a formal series, and {why}")

        inner = held
        match node:
            case s.Compare("=" | "!=") | s.Coefficient() if free_locals(node) & held:
                cause = "a series that a definition or an integral is handed cannot be compared"
                raise at_column(node.column, f"{cause} there, or have a coefficient taken")
            case s.Compare(op, left, right) if op not in ("=", "!="):
                refuse(_ONLY_EQUAL, left, right)
            case s.Digits(value):
                refuse(_ONLY_EQUAL, value)
            case s.Coefficient(_, _, power):
                refuse("the power of a coefficient is an integer", power)
            case s.Arith("mod", left, right):
                refuse("'mod' takes numbers", left, right)
            case s.Builtin(name, args) | s.SystemCall(name, args) if name not in ANALYTIC:
                refuse(f"'{name}' takes a number here", *args[name in POLYNOMIAL :])
            case s.Element(_, index):
                refuse("an index is an integer", index)
            case s.Fold("integral", _, index, low, high) if is_series(low) or is_series(high):
                inner = held | {index}
            case s.Fold(_, _, index, low, high):
                refuse("the end of a range is an integer", low, high)
                inner = held - {index}
            case s.Gather(_, _, indices, ranges):
                refuse("a range holds numbers", *(x for each in ranges for x in each.args))
                inner = held - set(indices)
            case s.Call(name, args):
                pairs = zip(self._definitions[name].parameters, args, strict=True)
                self._check_definition(name, frozenset(x for x, arg in pairs if is_series(arg)))
        if isinstance(node, s.Fold | s.Gather) and node.name not in ("sum", "prod", "integral"):
            body = node.body
            if node.name not in ("all", "any") and (
                self.variables(body) or free_locals(body) & inner
            ):
                raise at_column(body.column, f"'{node.name}' takes numbers, and no formal series")
        for place, child in enumerate(s.children(node)):
            self.check(child, held if place and isinstance(node, s.Fold) else inner)

    def _check_definition(self, name: str, held: _Names) -> None:
        if (name, held) not in self._checked:
            self._checked.add((name, held))
            try:
                self.check(self._definitions[name].body, held)
            except InputError as error:
                if any(x.startswith("define ") for x in error.problems[0].place):
                    raise
                raise error.within("define " + name.partition("'")[0]) from None
