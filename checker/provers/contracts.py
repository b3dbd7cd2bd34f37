"""Guessing where each recursive definition ends, and what sign it has there."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import Any

from checker.kernel.claims.contracts import breaches
from checker.kernel.claims.definitions import Definitions, is_whole
from checker.kernel.errors import Unsupported
from checker.kernel.rules.goals import Step
from checker.provers.prover import Prover
from theorems import syntax as s

_LEAST_ARGUMENTS = (None, 0, 1, 2)
_CENTRES = (1, 2, 3, 0, 4, -1, 5)
"""Twice the middle of the first values of a definition that runs both ways."""

Group = list[dict[str, Any]]


def establish_contracts(prover: Prover) -> tuple[list[Group], dict[str, Step]]:
    """The contracts as a certificate lists them, and the steps that prove them."""
    definitions, groups, steps = prover.theory.definitions, [], dict[str, Step]()
    for names in _groups(definitions):
        found = next(
            filter(None, (_proved(prover, x) for x in _candidates(definitions, names))), None
        )
        if not found:
            raise Unsupported(f"no proof that {names[0]} is defined and its recursion ends")
        for op in () if "centre" in found[0][0] else (">=", ">"):
            stronger = (_proved(prover, _promising(found[0], least, op)) for least in (0, 1))
            found = next(filter(None, stronger), found)
        list(breaches(prover.theory, found[0]))  # puts them in force
        prover.context.forget_constants()
        groups.append(found[0])
        steps |= found[1]
    return groups, steps


def _groups(definitions: Definitions) -> list[list[str]]:
    """The definitions that call one another, each group after those that it needs."""
    found: dict[frozenset[str], list[str]] = {}
    reaches = definitions.statement.reaches
    for name in sorted(definitions.recursive, key=lambda name: len(reaches[name])):
        found.setdefault(frozenset(reaches[name]), []).append(name)
    return [_callees_first(definitions, group) for group in found.values()]


def _callees_first(definitions: Definitions, group: list[str]) -> list[str]:
    """An order in which a call that passes its arguments on unchanged goes backwards."""
    graph = {
        name: [
            node.name
            for node in s.walk(definitions[name].body)
            if isinstance(node, s.Call) and node.name in group
            if all(isinstance(arg, s.Local) for arg in node.args)
        ]
        for name in group
    }
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError:
        return group


def _real_parameters(definitions: Definitions) -> set[str]:
    """A guess at the parameters that are not always passed an integer."""
    calls = [node for node in definitions.statement.nodes() if isinstance(node, s.Call)]
    reals = set(definitions.statement.reals)
    while more := {
        parameter
        for node in calls
        for parameter, arg in zip(definitions[node.name].parameters, node.args, strict=True)
        if parameter not in reals and not is_whole(arg, definitions.keeping_integers, reals)
    }:
        reals |= more
    return reals


def _candidates(definitions: Definitions, names: list[str]) -> Iterator[Group]:
    """The widest domains come first."""
    reals = _real_parameters(definitions)
    counters = {x: [y for y in definitions[x].parameters if y not in reals] for x in names}
    count = min(map(len, counters.values()))
    measures: list[slice] = [slice(at, at + 1) for at in range(count)] + [slice(None)] * (count > 1)
    centres = [{"centre": x} for x in _CENTRES] * run_both_ways(definitions, names)
    for least in _LEAST_ARGUMENTS if count else ():
        for measure, more in product(measures, [{}, *centres] if least is None else [{}]):
            for promises in [[]] if more else ([], [[None, ">"]], [[None, ">="]]):
                yield [
                    {
                        "name": name,
                        "reals": [x for x in definitions[name].parameters if x in reals],
                        "least": least,
                        "measure": counters[name][measure],
                        "promises": promises,
                        **more,
                    }
                    for name in names
                ]


def run_both_ways(definitions: Definitions, names: list[str]) -> bool:
    """Whether these definitions seem to call one another at later and at earlier arguments."""
    nodes = [node for name in names for node in s.walk(definitions[name].body)]
    calls = (node for node in nodes if isinstance(node, s.Call) and node.name in names)
    ways = {(n, x.op) for call in calls for n, x in enumerate(call.args) if isinstance(x, s.Arith)}
    return any((place, "-") in ways for place, op in ways if op == "+")


def _promising(group: Group, least: int, op: str) -> Group:
    return [terms | {"promises": [*terms["promises"], [least, op]]} for terms in group]


def _proved(prover: Prover, group: Group) -> tuple[Group, dict[str, Step]] | None:
    """Whatever comes of it, the contracts are not left in force."""
    theory, steps = prover.theory, {}
    try:
        for terms, breach in zip(group, breaches(theory, group), strict=True):
            if (step := prover.refute(prover.context.state(breach))) is None:
                return None
            steps[f"contract {terms['name']}"] = step
        return group, steps
    finally:
        theory.on_trial = None
        for terms in group:
            theory.contracts.pop(terms["name"], None)
