"""Searches for a refutation of some formulas about bits. A step that was not needed is dropped."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

from checker.kernel.counting.digits import Bit, Formula, Junction, Quantifier, negated
from checker.kernel.counting.tableau import RULES, Branch
from checker.kernel.errors import Rejected, require
from checker.kernel.linear import Linear
from checker.provers.elimination import written_row
from checker.provers.session import Session
from checker.provers.task import NO_PROOF

Step = dict[str, Any]
_STEP_COST = 5


class _Move(NamedTuple):
    """It names formulas by themselves, since their numbers change as steps are dropped."""

    rule: str
    formulas: tuple[Formula, ...] = ()
    choice: tuple[str, Any] | None = None

    def arguments(self, branch: Branch) -> Step:
        require(all(x in branch.formulas for x in self.formulas), "a formula is missing")
        numbers = zip(("of", "against"), map(branch.formulas.index, self.formulas), strict=False)
        return dict([*numbers, self.choice] if self.choice else numbers)


class _Tree(NamedTuple):
    move: _Move
    then: list["_Tree"]
    uses: frozenset[Formula]

    def written(self, branch: Branch) -> Step:
        arguments = self.move.arguments(branch)
        pairs = zip(self.then, RULES[self.move.rule](branch, **arguments), strict=True)
        then = [tree.written(each) for tree, each in pairs]
        return {"rule": self.move.rule, **arguments, **({"then": then} if then else {})}


def refuted(branch: Branch, session: Session) -> Step:
    """`Rejected` as soon as one branch stays open."""
    return _closed(branch, [], (), session).written(branch)


def _closed(
    branch: Branch, done: list[_Move], outer: tuple[Linear, ...], session: Session
) -> _Tree:
    """`outer` holds the witnesses of nested quantifiers, at which others are instantiated."""
    session.spend(_STEP_COST)
    if (move := next((x for x in _moves(branch, done, outer) if x not in done), None)) is None:
        raise Rejected(NO_PROOF)
    done = [*done, move]
    if move.rule == "witness" and isinstance(some := move.formulas[0], Quantifier):
        name = _name(branch, some.index)
        move = move._replace(choice=("name", name))
        outer += (Linear.variable(name),) * _is_nested(some)
    then = []
    for each in RULES[move.rule](branch, **move.arguments(branch)):
        then.append(tree := _closed(each, done, outer, session))
        if tree.uses.isdisjoint(each.formulas[len(branch.formulas) :]):
            with suppress(Rejected):
                tree.written(branch)
                return tree
    return _Tree(move, then, frozenset(move.formulas).union(*(x.uses for x in then)))


def _name(branch: Branch, index: str) -> str:
    scope = branch.scope
    return scope.fresh(f"{index}_{len(scope.names) - len(scope.statement.integers) + 1}")


def _moves(branch: Branch, done: list[_Move], outer: tuple[Linear, ...]) -> Iterator[_Move]:
    """Those that make no new cases come first."""
    scope, formulas = branch.scope, branch.formulas
    if scope.is_empty:
        yield _Move("empty")
    yield from (_Move("clash", (x, negated(x))) for x in formulas if negated(x) in formulas)
    bits = [x for x in formulas if isinstance(x, Bit)]
    quantifiers = sorted((x for x in formulas if isinstance(x, Quantifier)), key=_is_nested)
    yield from (_Move("witness", (x,)) for x in quantifiers if not x.is_all)
    splits = []
    for each in (x for x in quantifiers if x.is_all):
        for value in outer if _is_nested(each) else _triggers(each, bits):
            if (move := _Move("instance", (each,), ("at", written_row(value)))) in done:
                continue
            rows = [
                x for x in (value.minus(each.low), each.high.minus(value)) if not scope.shows(x)
            ]
            if not rows:
                yield move
            elif not scope.where(*rows).is_empty:
                splits.append(_Move("split", (), ("row", written_row(rows[0]))))
    for formula in reversed(formulas):
        if isinstance(formula, Junction):
            yield _Move("options", (formula,))
    yield from splits


def _parts(formula: Formula) -> Iterator[Formula]:
    yield formula
    if isinstance(formula, Junction | Quantifier):
        for part in formula.parts if isinstance(formula, Junction) else (formula.body,):
            yield from _parts(part)


def _is_nested(formula: Formula) -> bool:
    return sum(isinstance(x, Quantifier) for x in _parts(formula)) > 1


def _triggers(every: Quantifier, bits: list[Bit]) -> Iterator[Linear]:
    """The values of the index at which the body denies a known bit, or a row just fails."""
    parts = list(_parts(every.body))
    zeros = [x.shifted(1) for x in parts if isinstance(x, Linear)]
    for own, known in product(parts, bits):
        if isinstance(own, Bit) and own.is_set != known.is_set:
            zeros.append(own.position.minus(known.position))
    for zero in zeros:
        if (c := zero.coefficient(every.index)) in (1, -1):
            yield Linear.variable(every.index).plus(zero, -c)
