"""Rules that show some formulas about bits to have no solution. Any bit may have either value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce

from checker.kernel.counting.digits import Formula, Junction, Quantifier, negated, put
from checker.kernel.counting.scope import Scoped
from checker.kernel.errors import Rejected, require
from checker.kernel.linear import Linear


@dataclass(frozen=True)
class Branch(Scoped):
    """No integers in the scope, and no state, make all of the formulas true."""

    formulas: tuple[Formula, ...] = ()

    def plus(self, formula: Formula) -> "Branch":
        match formula:
            case Linear():
                return self.where(formula)
            case Junction(True, parts):
                return reduce(Branch.plus, parts, self)
        return self if formula in self.formulas else Branch(self.scope, (*self.formulas, formula))


def options(branch: Branch, of: int) -> list[Branch]:
    """One part of an `or` holds."""
    match branch.formulas[of]:
        case Junction(False, parts):
            return [branch.plus(part) for part in parts]
    raise Rejected("a formula has no options")


def witness(branch: Branch, of: int, name: str) -> list[Branch]:
    """What an `any` speaks of gets a name that no integer of the scope has."""
    match branch.formulas[of]:
        case Quantifier(False, index, low, high, body) if name.isidentifier():
            scope, name = branch.scope.with_new(name)
            value = Linear.variable(name)
            scope = scope.where(value.minus(low), high.minus(value))
            return [Branch(scope, branch.formulas).plus(put(body, index, value))]
    raise Rejected("a formula has no witness")


def instance(branch: Branch, of: int, at: Mapping[str, int]) -> list[Branch]:
    """An `all` holds at each integer that is shown to be in its range."""
    match branch.formulas[of]:
        case Quantifier(True, index, low, high, body):
            value = branch.scope.read(at)
            branch.scope.need(value.minus(low), high.minus(value))
            return [branch.plus(put(body, index, value))]
    raise Rejected("a formula has no instances")


def clash(branch: Branch, of: int, against: int) -> list[Branch]:
    """No formula holds together with its negation."""
    is_denied = branch.formulas[of] == negated(branch.formulas[against])
    require(is_denied, "two formulas do not clash")
    return []


RULES: dict[str, Callable[..., list[Branch]]] = {
    x.__name__: x for x in (Branch.empty, Branch.split, options, witness, instance, clash)
}
