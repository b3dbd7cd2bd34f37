"""A system that a paper defines, parsed and typed. Each engine reads this for itself."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from theorems import syntax as s
from theorems.errors import InputError
from theorems.limits import MAX_COMPONENTS, MAX_SETS
from theorems.parser import parse
from theorems.patterns import Pattern, parse_pattern
from theorems.records import Formula, SystemDefinition

if TYPE_CHECKING:
    from theorems.statement import Statement

SETS = ("paths", "cuts")
PATTERNS = ("failing_pattern", "working_pattern")
KINDS = (*SETS, "works", *PATTERNS)
_TAKEN = {
    "n": "every system reads n, so leave it out",
    "x": "x holds the components' states",
    "p": "p is the components' reliability",
    "q": "q is 1 - p",
}

Sets = tuple[tuple[int, ...], ...]
Compile = Callable[[Formula], "Statement"]


@dataclass(frozen=True)
class Structure:
    """Its statements have the parameters and then n for their integers."""

    kind: str
    content: str
    """Identifies the definition, whatever its spacing."""
    parameters: tuple[str, ...] = ()
    sets: Sets = field(default=(), compare=False)
    works: "Statement | None" = field(default=None, compare=False)
    pattern: Pattern = field(default="", compare=False)
    depends_on_size: bool = field(default=False, compare=False)
    """Whether it is a formula, or a pattern with n in a count."""

    @property
    def size(self) -> int:
        """Of one that is given by sets."""
        return max(map(max, self.sets))

    @classmethod
    def of_sets(cls, kind: str, sets: Sets) -> "Structure":
        return cls(kind, json.dumps(sets), sets=sets)


def checked_sets(value: Any) -> Sets:
    """Lists of components, put in order."""
    if not (isinstance(value, list) and value and all(isinstance(x, list) for x in value)):
        raise InputError("expected lists of components, such as [[1, 2], [3]]")
    if len(value) > MAX_SETS:
        raise InputError(f"a system may have at most {MAX_SETS:,} paths or cuts")
    for number, members in enumerate(value, 1):
        if not members:
            raise InputError(f"set {number} is empty")
        if not all(type(x) is int for x in members):
            raise InputError(f"set {number}: a component is a whole number, with no quotes")
        if not all(1 <= x <= MAX_COMPONENTS for x in members):
            raise InputError(f"set {number}: components are numbered from 1 to {MAX_COMPONENTS}")
        if twice := [x for at, x in enumerate(members) if x in members[:at]]:
            raise InputError(f"set {number} has component {twice[0]} twice")
    return tuple(sorted({tuple(sorted(members)) for members in value}))


def parse_sets(text: str) -> Sets:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        value = None
    return checked_sets(value)


def compile_structure(definition: SystemDefinition, compile_formula: Compile) -> Structure:
    """A problem's place begins with the key at fault, or with a definition."""
    kind, text, parameters = definition.kind, definition.text, definition.parameters
    if kind not in KINDS:
        raise InputError(f"a system is given by one of {', '.join(KINDS)}, not by {kind!r}")
    for name in parameters:
        if cause := f"{kind} read none" if kind in SETS else _TAKEN.get(name):
            raise InputError(cause).within("parameters")
    bare = Formula("true", integers=(*parameters, "n"))
    _placed(lambda: compile_formula(bare), "parameters")
    try:
        if kind in SETS:
            return Structure.of_sets(kind, parse_sets(text))
        if kind in PATTERNS:
            return _by_pattern(definition, bare, compile_formula)
    except InputError as error:
        raise error.within(kind) from None
    formula = replace(bare, statement=text, reals=("x[1..n]",), define=definition.define)
    works = _placed(lambda: _exact(compile_formula(formula)), kind)
    return Structure(kind, works.content_hash, parameters, works=works, depends_on_size=True)


def _placed(step: Callable[[], "Statement"], key: str) -> "Statement":
    try:
        return step()
    except InputError as error:
        problems = []
        for problem in error.problems:
            is_defined = bool(problem.place) and problem.place[0].startswith("define ")
            cause = problem.cause.replace("'integers' or 'reals'", "'parameters'")
            place = problem.place if is_defined else (key, *problem.place[1:])
            problems.append(replace(problem, cause=cause, place=place))
        raise InputError(*problems) from None


def _exact(statement: "Statement") -> "Statement":
    if statement.is_analytic or any(isinstance(x.written, s.Derivative) for x in statement.nodes()):
        raise InputError("a system is defined by exact arithmetic, with no roots, logs or calculus")
    return statement


def _by_pattern(definition: SystemDefinition, bare: Formula, compile_formula: Compile) -> Structure:
    counts: list[Statement] = []

    def count(text: str) -> "Statement":
        parse(text)
        formula = replace(bare, statement=f"0 <= ({text})")
        counts.append(_placed(lambda: _exact(compile_formula(formula)), definition.kind))
        return counts[-1]

    pattern = parse_pattern(definition.text, count)
    return Structure(
        definition.kind,
        json.dumps(["".join(definition.text.split()), *(x.content_hash for x in counts)]),
        definition.parameters,
        pattern=pattern,
        depends_on_size=any("n" in x.variables_in(x.body) for x in counts),
    )
