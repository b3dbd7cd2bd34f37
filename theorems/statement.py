"""A formula, parsed and typed: what the checker and the typesetter work on."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TypeVar

from theorems import syntax as s
from theorems.definitions import parse_definitions
from theorems.errors import InputError, Problem, suggestion
from theorems.formal import POWER, Formal
from theorems.functions import BUILTINS, Sort
from theorems.lowering import Lowering
from theorems.parser import parse
from theorems.records import Formula, SystemDefinition
from theorems.render import render
from theorems.resolve import Resolver
from theorems.signatures import (
    CHOICE,
    COHERENT,
    PATHS,
    SYSTEM_FOLDS,
    SYSTEM_FUNCTIONS,
    SYSTEM_PARAMETERS,
)
from theorems.structures import Structure, compile_structure

T = TypeVar("T")


@dataclass(frozen=True)
class Vector:
    """`p[low..high]`: a family of reals whose length may depend on the integers."""

    name: str
    low: s.Expr
    high: s.Expr


@dataclass(frozen=True)
class Statement:
    """For all integers, reals and vectors that `given` admits, `body` holds."""

    system: str | None
    integers: tuple[str, ...]
    reals: tuple[str, ...]
    vectors: tuple[Vector, ...]
    given: tuple[s.Expr, ...]
    body: s.Expr
    search: tuple[s.Expr, ...]
    definitions: Mapping[str, s.Definition]
    series: tuple[str, ...] = ()
    """The formal variables."""
    structure: Structure | None = None
    """The system's definition, unless it is built in."""

    @cached_property
    def formal(self) -> Formal:
        return Formal(self.series, self.definitions)

    @cached_property
    def is_analytic(self) -> bool:
        """Whether it names a constant, a function or a limit that may be irrational.

        A power may be irrational too, but that shows only in the value of its exponent.
        """
        return any(
            (isinstance(node, s.Fold) and node.is_limit)
            or (isinstance(node, s.Builtin) and BUILTINS[node.name].of_balls is not None)
            for node in self.nodes_with_search
        )

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The declared integers that shape the system, such as k."""
        wanted = (*_parameters_of(self.system, self.structure), CHOICE)
        return tuple(name for name in wanted if name in self.integers)

    @cached_property
    def is_of_every_system(self) -> bool:
        return self.system == COHERENT and not self.structure

    @cached_property
    def system_nodes(self) -> list[s.SystemCall | s.Fold]:
        """Those of `given`, `search` and the body that read the system."""
        return [
            x
            for x in self.nodes_with_search
            if isinstance(x, s.SystemCall) or (isinstance(x, s.Fold) and x.name in SYSTEM_FOLDS)
        ]

    @cached_property
    def reaches(self) -> dict[str, set[str]]:
        """Those that each definition calls, perhaps through others."""
        return {
            name: {x.name for x in s.walk(own.body, self.definitions) if isinstance(x, s.Call)}
            for name, own in self.definitions.items()
        }

    def is_recursive(self, name: str) -> bool:
        return name in self.reaches[name]

    def nodes(self) -> Iterator[s.Expr]:
        """Every node of `given`, the body and the definitions that they call."""
        return iter(self._nodes)

    @cached_property
    def _nodes(self) -> list[s.Expr]:
        return list(s.walk(s.Logic("and", (*self.given, self.body)), self.definitions))

    @cached_property
    def nodes_with_search(self) -> list[s.Expr]:
        everything = s.Logic("and", (*self.given, *self.search, self.body))
        return list(s.walk(everything, self.definitions)) if self.search else self._nodes

    @property
    def called(self) -> list[s.Definition]:
        """The written definitions that `given` and the body reach."""
        nodes = self.nodes() if self.definitions else ()
        names = sorted({node.name for node in nodes if isinstance(node, s.Call)})
        return [x for x in map(self.definitions.__getitem__, names) if not x.is_derived]

    def variables_in(self, node: s.Expr) -> frozenset[str]:
        """The claim's variables that a node reads, through definitions and the system too."""
        known = self._variables.get(id(node))
        if known is None or known[0] is not node:
            known = self._variables[id(node)] = node, self._find_variables(node)
        return known[1]

    @cached_property
    def _variables(self) -> dict[int, tuple[s.Expr, frozenset[str]]]:
        return {}

    def _find_variables(self, node: s.Expr) -> frozenset[str]:
        names: set[str] = set()
        shape = (*self.parameters, *[CHOICE] * self.is_of_every_system)
        for part in s.walk(node, self.definitions):
            match part:
                case s.Var(name) | s.Element(name):
                    names.add(name)
                case s.SystemCall(name):
                    names.update(shape, ["p"] if SYSTEM_FUNCTIONS[name].reads_p else [])
                case s.Fold(name) if name in SYSTEM_FOLDS:
                    names.update(shape)
        for vector in self.vectors:
            if vector.name in names:
                names |= self.variables_in(vector.low) | self.variables_in(vector.high)
        return frozenset(names)

    @cached_property
    def content_hash(self) -> str:
        """Identifies what is claimed. Spacing, `search` and unused definitions do not count.

        Ledgers keep these hashes, so neither this recipe nor `render`'s output may change.
        """
        content: list[object] = [
            self.system,
            self.integers,
            self.reals,
            [(v.name, render(v.low), render(v.high)) for v in self.vectors],
            [render(condition) for condition in self.given],
            render(self.body),
            [(d.name, d.parameters, render(d.body)) for d in self.called],
            *([self.series] if self.series else []),
        ]
        if own := self.structure:
            content.append({own.kind: [own.content, own.parameters]})
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _parameters_of(system: str | None, structure: Structure | None) -> tuple[str, ...]:
    return structure.parameters if structure else SYSTEM_PARAMETERS[system] if system else ()


def check_own_name(system: str) -> None:
    """Provers know the built-in systems by name."""
    if system.casefold() in map(str.casefold, SYSTEM_PARAMETERS):
        raise InputError(f"'{system}' is built in; choose another name")


@lru_cache(maxsize=256)
def structure_of(definition: SystemDefinition) -> Structure:
    return compile_structure(definition, compile_formula)


def _checked_system(formula: Formula) -> Structure | None:
    system, own = formula.system, formula.system_definition
    if own:
        if not system:
            raise InputError("it has a definition, but no name")
        check_own_name(system)
        return structure_of(own)
    if system and system not in SYSTEM_PARAMETERS:
        hint = suggestion(system, SYSTEM_PARAMETERS)
        hint = hint or f"; the systems are {', '.join(SYSTEM_PARAMETERS)}"
        raise InputError(f"unknown system '{system}'{hint}")
    if system == COHERENT and formula.series:
        raise InputError("a claim about every coherent system cannot have formal variables")
    return None


class _Problems(list[Problem]):
    def attempt(self, place: tuple[str, ...], step: Callable[[], T]) -> T | None:
        try:
            return step()
        except InputError as error:
            self.extend(error.within(*place).problems)
            return None

    def raise_any(self) -> None:
        if self:
            raise InputError(*self)


_VECTOR = re.compile(r"([^\[]+)\[(.+)\.\.(.+)\]\s*")


def _variable_name(text: str) -> str:
    try:
        node = parse(text)
    except InputError:
        node = None
    if not isinstance(node, s.Var):
        raise InputError(f"'{text}' cannot name a variable; list each name by itself")
    return node.name


def _declarations(
    formula: Formula, problems: _Problems
) -> tuple[list[str], list[str], list[str], dict[str, tuple[str, str]]]:
    integers: list[str] = []
    reals: list[str] = []
    series: list[str] = []
    vectors: dict[str, tuple[str, str]] = {}
    declared: set[str] = set()
    for key, texts, names in (
        ("integers", formula.integers, integers),
        ("reals", formula.reals, reals),
        ("series", formula.series, series),
    ):
        for text in texts:
            vector = _VECTOR.fullmatch(text) if key == "reals" and len(text) < 1000 else None
            try:
                name = _variable_name(vector[1] if vector else text)
                if name in declared:
                    raise InputError(f"'{name}' is declared twice")
                if name == POWER and formula.series:
                    raise InputError(f"a witness against a series has a '{POWER}'; rename this one")
                if name == PATHS and formula.system == COHERENT:
                    raise InputError(f"a witness names its system by '{PATHS}'; rename this one")
                if name == "q" and formula.system:
                    raise InputError("the system defines q as 1 - p; do not declare it")
            except InputError as error:
                problems.extend(error.within(key).problems)
                continue
            declared.add(name)
            if vector:
                vectors[name] = (vector[2], vector[3])
            else:
                names.append(name)
    return integers, reals, series, vectors


_compiled_ahead: dict[Formula, Statement] = {}


def keep_compiled(statements: Mapping[Formula, Statement]) -> None:
    """What another process has compiled, in place of what was kept before."""
    _compiled_ahead.clear()
    _compiled_ahead.update(statements)


def compile_formula(formula: Formula) -> Statement:
    """Parse and type a formula, or raise an `InputError` with all that is wrong in it."""
    if statement := _compiled_ahead.get(formula):
        return statement
    problems = _Problems()
    structure = problems.attempt(("system",), lambda: _checked_system(formula))
    integers, reals, series, ranges = _declarations(formula, problems)
    available = problems.attempt((), lambda: parse_definitions(formula.define)) or {}
    problems.raise_any()

    parameters = _parameters_of(formula.system, structure)
    resolver = Resolver(formula.system, integers, reals, ranges, available, series, parameters)
    range_resolver = Resolver(None, integers, (), (), {})

    def typed(key: str, text: str, sort: Sort = Sort.TRUTH, using: Resolver = resolver) -> s.Expr:
        return problems.attempt((key,), lambda: using.resolve(parse(text), sort)) or s.Truth(True)

    def conditions(key: str, texts: tuple[str, ...]) -> tuple[s.Expr, ...]:
        return tuple(typed(f"{key} {number}", text) for number, text in enumerate(texts, 1))

    vectors = tuple(
        Vector(name, *(typed("reals", end, Sort.NUMBER, range_resolver) for end in ends))
        for name, ends in ranges.items()
    )
    given = conditions("given", formula.given)
    body = typed("statement", formula.statement)
    search = conditions("search", formula.search)
    definitions = problems.attempt((), resolver.used_definitions) or {}
    for part in (x for v in vectors for end in (v.low, v.high) for x in s.walk(end)):
        has_base = isinstance(part, s.Builtin) and part.name == "log" and len(part.args) == 2
        if has_base or isinstance(part, s.Call | s.Gather | s.Derivative):
            what = "call a definition" if isinstance(part, s.Call) else f"hold {render(part)}"
            problems.append(Problem(f"a vector's range cannot {what}", ("reals",)))
    problems.raise_any()
    declared = tuple(integers), tuple(reals), vectors
    statement = Statement(
        formula.system, *declared, given, body, search, definitions, tuple(series), structure
    )
    statement = _lowered(statement) if resolver.needs_lowering else statement
    try:
        return _with_series_checked(statement) if series else statement
    except RecursionError:
        raise InputError("written out, the formula nests too deep") from None


def _with_series_checked(statement: Statement) -> Statement:
    """Less the formal variables that it does not use, as when `[defaults]` declares them."""
    problems, formal = _Problems(), statement.formal
    checks: list[tuple[str, Callable[[s.Expr], None], s.Expr]] = [
        ("statement", formal.check, statement.body)
    ]
    for key, nodes in (("given", statement.given), ("search", statement.search)):
        checks += [(f"{key} {at}", formal.check_condition, x) for at, x in enumerate(nodes, 1)]
    for key, check, node in checks:
        try:
            check(node)
        except InputError as error:
            is_placed = any(x.startswith("define ") for x in error.problems[0].place)
            problems.extend((error if is_placed else error.within(key)).problems)
    problems.raise_any()
    used = frozenset().union(*(statement.variables_in(node) for _, _, node in checks))
    return replace(statement, series=tuple(name for name in statement.series if name in used))


def _lowered(written: Statement) -> Statement:
    problems, lowering = _Problems(), Lowering(written.system, written.series, written.definitions)

    def lowered(key: str, node: s.Expr) -> s.Expr:
        return problems.attempt((key,), lambda: lowering.of(node)) or node

    def conditions(key: str, nodes: tuple[s.Expr, ...]) -> tuple[s.Expr, ...]:
        return tuple(lowered(f"{key} {number}", node) for number, node in enumerate(nodes, 1))

    lowering.check((*written.given, written.body, *written.search))
    given, search = conditions("given", written.given), conditions("search", written.search)
    body = lowered("statement", written.body)
    definitions = problems.attempt((), lowering.definitions) or {}
    problems.raise_any()
    return replace(written, given=given, body=body, search=search, definitions=definitions)
