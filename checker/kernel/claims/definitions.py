"""What can be read off a statement's definitions without proving anything."""

from collections.abc import Collection
from functools import cache, cached_property

from theorems import syntax as s
from theorems.functions import BUILTINS
from theorems.records import Formula
from theorems.signatures import FOLDS
from theorems.statement import Statement, compile_formula

_WITH_TERMS = ("floor", "ceil", "abs", "min", "max", "factorial", "binomial")
"""The built-ins that need no general translation."""
_LINE_SYSTEMS = ("line-F", "line-G", "window-F")
_LINE_FUNCTIONS = ("R", "I", "JSI", "R_given")


@cache
def _built_in_fibonacci() -> s.Definition:
    formula = Formula("fibonacci(1, 1) = 1", None, (), (), (), (), ())
    return compile_formula(formula).definitions["fibonacci"]


class Definitions:
    def __init__(self, statement: Statement, is_general: bool = False) -> None:
        """A general translation takes every function, and every power and binomial. The other is
        simpler, since it obliges exponents and the tops of binomials to be integers."""
        self.statement, self.is_general = statement, is_general
        nodes = list(statement.nodes())
        calls = [node for node in nodes if isinstance(node, s.Call)]
        # With a fixed order and no system, `fibonacci` is unfolded like any other definition.
        self.uses_line = any(isinstance(node, s.SystemCall) for node in nodes) or any(
            self._is_built_in(x.name) and statement.variables_in(x.args[0]) for x in calls
        )
        self.recursive = [
            name
            for name in sorted({node.name for node in calls})
            if statement.is_recursive(name) and not self.is_fibonacci(name)
        ]

    def __getitem__(self, name: str) -> s.Definition:
        return self.statement.definitions[name]

    @cached_property
    def is_translatable(self) -> bool:
        """A quick test for what has no translation to terms."""
        for node in self.statement.nodes():
            match node:
                case s.SystemCall(name) if name not in _LINE_FUNCTIONS:
                    return False
                case s.SystemCall() if self.statement.system not in _LINE_SYSTEMS:
                    return False
                case s.Fold(name) if name not in FOLDS or node.is_limit:
                    return False
                case s.Element() | s.Gather():
                    return False
                case s.Var(name) if name in self.statement.series:
                    return False
                case s.Builtin(name) if name not in _WITH_TERMS and not self.is_general:
                    return False
        return not self.statement.vectors

    @property
    def is_arithmetic(self) -> bool:
        """Whether it translates with no recursion and no system."""
        return self.is_translatable and not (self.recursive or self.uses_line)

    def is_fibonacci(self, name: str) -> bool:
        """Whether it is the built-in one, and is to be written through R."""
        return self.uses_line and self._is_built_in(name)

    def _is_built_in(self, name: str) -> bool:
        return name == "fibonacci" and self[name] == _built_in_fibonacci()

    def reads(self, name: str) -> list[str]:
        """The claim's variables on which a definition depends. They become further arguments."""
        return sorted(self.statement.variables_in(self[name].body))

    def agrees_with(self, other: "Definitions") -> bool:
        """Whether each recursive definition here is the very same function there."""
        names = {reached for name in self.recursive for reached in self.statement.reaches[name]}
        same = all(other.statement.definitions.get(name) == self[name] for name in names)
        return (
            same
            and set(self.recursive) <= set(other.recursive)
            and not (names and self.uses_line and self.statement.system != other.statement.system)
        )

    @cached_property
    def keeping_integers(self) -> set[str]:
        """The definitions that give an integer if all that they read are integers."""
        names = set(self.statement.definitions)
        while dropped := {name for name in names if not is_whole(self[name].body, names, ())}:
            names -= dropped
        return names


def is_whole(node: s.Expr, functions: Collection[str], reals: Collection[str]) -> bool:
    match node:
        case s.Num(value):
            return value.denominator == 1
        case s.Var(name) | s.Local(name):
            return name not in reals
        case s.Builtin("floor" | "ceil" | "factorial") | s.Compare() | s.Logic() | s.Not():
            return True
        case s.Builtin(name) if name not in _WITH_TERMS:
            return BUILTINS[name].is_whole
        case s.Arith("^", base, s.Num(value)):
            return value.denominator == 1 and is_whole(base, functions, reals)
        case s.Arith("/" | "^") | s.SystemCall() | s.Element():
            return False
        case s.Call(name) if name not in functions:
            return False
        case s.Fold(name) if name not in ("sum", "prod"):
            return False
    return all(is_whole(child, functions, reals) for child in s.children(node))
