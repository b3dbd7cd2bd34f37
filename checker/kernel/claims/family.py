"""What the systems with proofs for all k share: a component in one state cuts the line in two."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from checker.kernel.errors import Rejected
from checker.kernel.terms import atoms
from checker.kernel.terms.atoms import choice, inverse, unit
from checker.kernel.terms.formulas import Formula, all_of, compare
from checker.kernel.terms.memory import remembered
from checker.kernel.terms.polynomials import Poly

Known = tuple[tuple[Poly, bool], ...]
"""Positions, each with whether the component there is in the state that cuts."""


@dataclass(frozen=True)
class Family(ABC):
    """A system, and the sequence `r` through which it is written. The state that cuts has the
    chance p, and every formula needs k >= 1 and 0 < p < 1."""

    k: Poly
    p: Poly

    name: ClassVar[str]
    """That of its atoms, which are all of the kind R."""
    recurs_from: ClassVar[int]
    """From this size on, `r` is a combination of the k values before it. No weight is negative,
    some weight is positive, and none depends on the size."""
    is_growing: ClassVar[bool]
    """Whether those weights add up to more than 1. Otherwise they add up to less."""

    @property
    def layout(self) -> str:
        return f"{self.name}({self.k.layout})({self.p.layout})"

    @property
    def q(self) -> Poly:
        return 1 - self.p

    @property
    @remembered
    def q_to_k(self) -> Poly:
        return unit(self.q, self.k)

    @property
    @remembered
    def is_proper(self) -> Formula:
        return all_of(compare(self.k, ">=", 1), compare(self.p, ">"), compare(self.q, ">"))

    @remembered
    def r(self, size: Poly) -> Poly:
        return atoms.reliability(self.k, self.p, size, self.name)

    @abstractmethod
    def cut(self, size: Poly, *positions: Poly) -> Poly:
        """The reliability, given the state that cuts at some rising positions within the size."""

    @abstractmethod
    def initial_values(self, size: Poly) -> Sequence[tuple[Formula, Poly]]:
        """Conditions, each with the value of `r` under it."""

    @abstractmethod
    def bounds(self, size: Poly) -> Formula:
        """What z3 is told of `r`."""

    @abstractmethod
    def excesses(self, size: Poly) -> tuple[Poly, Poly, int]:
        """A start, a step and a gap. Term j of the closed form reads start - j*step, and is 0
        where that is below j - 1 + gap. So are all later terms."""

    def decreases(self, shorter: Poly, longer: Poly) -> Formula:
        return True

    def identity(self, name: str, x: Poly, terms: int = 0) -> tuple[Poly, Poly, Poly]:
        """A term, another that equals it, and one that must be at least 0 for that."""
        raise Rejected(f"there is no identity '{name}'")

    @remembered
    def importance(self, i: Poly, size: Poly) -> Poly:
        """The reliability if component i cuts, less that if it does not."""
        return (self.cut(size, i) - self.cut(size)) * inverse(self.q)

    @remembered
    def joint_importance(self, i: Poly, j: Poly, size: Poly) -> Poly:
        def ordered(i: Poly, j: Poly) -> Poly:
            top = self.cut(size, i, j) - self.cut(size, i) + self.cut(size) - self.cut(size, j)
            return top * inverse(self.q) ** 2

        otherwise = choice(compare(i, ">", j), ordered(j, i), Poly.of(0))
        return choice(compare(i, "<", j), ordered(i, j), otherwise)

    @remembered
    def conditional(self, size: Poly, known: Known, placed: Known = ()) -> Poly:
        """The reliability given some components, which are first put in order, case by case."""
        if not known:
            return self._conditional_in_order(size, placed)
        new, rest = known[0], known[1:]
        result = self.conditional(size, rest, (*placed, new))
        for at in reversed(range(len(placed))):
            before = self.conditional(size, rest, (*placed[:at], new, *placed[at:]))
            same = self.conditional(size, rest, placed)
            result = choice(compare(new[0], "=", placed[at][0]), same, result)
            result = choice(compare(new[0], "<", placed[at][0]), before, result)
        return result

    def _conditional_in_order(self, size: Poly, known: Known) -> Poly:
        for at, (position, cuts) in enumerate(known):
            if not cuts:
                before, after = known[:at], known[at + 1 :]
                free = self._conditional_in_order(size, (*before, *after))
                cutting = self._conditional_in_order(size, (*before, (position, True), *after))
                return (free - self.p * cutting) * inverse(self.q)
        return self.cut(size, *(position for position, _ in known))
