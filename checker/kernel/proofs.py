"""From a certificate to a proof. Nothing outside the kernel can make one."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from checker.kernel import reductions
from checker.kernel.calculus import elimination
from checker.kernel.claims.claim import Claim, as_lemma
from checker.kernel.claims.contracts import breaches
from checker.kernel.claims.definitions import Definitions
from checker.kernel.claims.theory import Theory
from checker.kernel.consequences import Consequences
from checker.kernel.derivation import Derivation as Derivation
from checker.kernel.effort import spending
from checker.kernel.errors import Rejected, Undefined, Unsupported, require
from checker.kernel.points import exhaustion
from checker.kernel.recurrence import certificate as recurrence
from checker.kernel.rules import (  # noqa: F401
    algebra,
    cone_signs,
    convolutions,
    divisibility,
    elementary,
    fixed_lines,
    hypotheses,
    identities,
    laws,
    line_formulas,
    logic,
    nested_sums,
    recurrences,
    remainders,
    sequences,
    solver,
    spans,
)
from checker.kernel.rules.goals import Context, Step, subgoals
from checker.kernel.series import reduction
from checker.kernel.terms.conflicts import Conflicts
from checker.kernel.terms.formulas import Formula
from theorems.statement import Statement
from theorems.vocabulary import Trust

VERSION = 2
GENERAL = "general"
"""The kind of certificate that asks for the general translation."""
_EFFORT = 10_000
"""A check searches for nothing, so no budget should stop it."""
_MALFORMED = (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError)

Certificate = Mapping[str, Any]


@dataclass(frozen=True)
class Theorem:
    """Given its lemmas, a statement is defined and true where `given` admits, within `limits`."""

    certificate: Certificate
    """The one that was checked, less the multipliers that no step looked up."""
    limits: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    lemmas: tuple[str, ...] = ()
    """Their content hashes."""
    queries: tuple[str, ...] = ()
    """Those on which z3's word was taken."""
    parts: Mapping[str, Derivation] = field(default_factory=dict)
    context: Context | None = None
    by_search: bool = False
    """Whether the word of the search was taken for a finite domain."""
    reduced: "tuple[Any, list[Theorem]] | None" = None
    """A `Reduction` of the claim to others, and their proofs."""

    @property
    def trust(self) -> Trust:
        """A lemma may rest on z3, and the kernel is not told whether it does."""
        return Trust.SOLVER if self.queries or self.by_search or self.lemmas else Trust.KERNEL


def check(
    statement: Statement,
    certificate: Certificate,
    lemmas: Iterable[Statement],
    is_unsatisfiable: Callable[[str], bool],
    is_exhausted: Callable[[Statement, Certificate], bool] = lambda *_: False,
) -> Theorem:
    """Raise `Rejected` unless the certificate proves the statement from some of the lemmas.

    `is_exhausted` is the search's word on a finite domain that the kernel cannot go through: one
    with several reals or arrangements, or with bounds that only z3 shows.
    """
    with rejecting():
        _require_exact(certificate)
        require(certificate["version"] == VERSION, "its certificate is of an unknown version")
        if certificate["kind"] == exhaustion.KIND and certificate.get("by") == "search":
            require(is_exhausted(statement, certificate), "the domain's points do not bear it out")
            return Theorem(certificate, by_search=True)
        with spending(_EFFORT):
            if certificate["kind"] == exhaustion.KIND:
                found = by_exhaustion(statement, certificate)
                is_counted = found.certificate["points"] == certificate["points"]
                require(is_counted, "the domain has another number of points than it says")
                return found
            if certificate["kind"] == recurrence.KIND:
                table = Consequences(certificate["multipliers"])
                limits, parts = recurrence.check(statement, certificate, table)
                return Theorem({**certificate, "multipliers": table.used}, limits, parts=parts)
            if reduced := _reduction(statement, certificate):
                return _by_reduction(reduced, certificate, is_unsatisfiable)
            return _by_rules(statement, certificate, lemmas, is_unsatisfiable)


@contextmanager
def rejecting() -> Iterator[None]:
    """Anyone may have written the evidence, so whatever it breaks counts against it."""
    try:
        yield
    except (Undefined, Unsupported) as obstacle:
        raise Rejected(f"it cannot be checked: {obstacle}") from None
    except RecursionError:
        raise Rejected("it nests too deep to be checked") from None
    except _MALFORMED as error:
        raise Rejected(f"it is malformed: {error!r}") from None


def _require_exact(certificate: Certificate) -> None:
    pending: list[Any] = [certificate]
    while pending:
        item = pending.pop()
        if isinstance(item, dict | list):
            pending += item.values() if isinstance(item, dict) else item
        elif item is not None and type(item) not in (int, str):
            raise Rejected(f"its certificate holds {item!r}, which is no integer or text")


@rejecting()
def by_exhaustion(
    statement: Statement, plan: Certificate, on_progress: exhaustion.OnProgress = lambda _: None
) -> Theorem:
    """Go through a finite domain, within the caller's budgets, and count its points."""
    _require_exact(plan)
    table = Consequences(plan["multipliers"])
    found = exhaustion.exhaust(statement, table, plan["skipped"], on_progress)
    parts = {"points": Derivation(statement, {"rule": "exhaust"}, shown=[found])}
    return Theorem({**plan, "multipliers": table.used, "points": found.total}, parts=parts)


def _reduction(statement: Statement, certificate: Certificate) -> reductions.Reduction | None:
    kind = certificate["kind"]
    if kind == reduction.KIND:
        choices = list(reversed(certificate["choices"]))
        return reduction.Reduction(statement, certificate["size"], lambda *_: choices.pop())
    if kind == elimination.KIND:
        plans = list(reversed(certificate["plans"]))
        return elimination.Elimination(statement, lambda *_: plans.pop())
    if kind in reductions.KINDS and "plan" in certificate:
        return reductions.reduced(kind, statement, certificate["plan"])
    return None


def _by_reduction(
    reduced: reductions.Reduction, certificate: Certificate, is_unsatisfiable: Callable[[str], bool]
) -> Theorem:
    pairs = zip(reduced.claims, certificate["proofs"], strict=True)
    theorems = [check(claim, proof, (), is_unsatisfiable) for claim, proof in pairs]
    require(not any(x.limits for x in theorems), "a claim that it needs is proved only in part")
    queries = tuple(dict.fromkeys(query for x in theorems for query in x.queries))
    require(set(queries) == set(certificate["queries"]), "it lists other queries than it uses")
    return Theorem(certificate, queries=queries, reduced=(reduced, theorems))


def _by_rules(
    statement: Statement,
    certificate: Certificate,
    lemmas: Iterable[Statement],
    is_unsatisfiable: Callable[[str], bool],
) -> Theorem:
    definitions = Definitions(statement, certificate["kind"] == GENERAL)
    require(definitions.is_translatable, "the rules cannot speak of this statement")
    context = Context(Theory(definitions), Conflicts(certificate["conflicts"]), is_unsatisfiable)
    steps, parts = certificate["steps"], {}

    def refute(part: str, formula: Formula) -> None:
        parts[part] = _derive(context, context.state(formula), steps[part])

    for group in certificate["contracts"]:
        for number, breach in enumerate(breaches(context.theory, group)):
            refute(f"contract {group[number]['name']}", breach)
        context.forget_constants()
    claim = Claim(definitions, context.theory.requirement)
    offered = {lemma.content_hash: lemma for lemma in lemmas} if certificate["lemmas"] else {}
    for number, content_hash in enumerate(certificate["lemmas"]):
        require(content_hash in offered, "a lemma that it rests on is missing")
        goal, undefined = as_lemma(offered[content_hash], definitions)
        refute(f"lemma {number}", undefined)
        context.lemmas.append(goal)
    for part, formula in claim.failures().items():
        refute(part, formula)
    queries = tuple(dict.fromkeys(context.queries))
    require(set(queries) == set(certificate["queries"]), "it lists other queries than it uses")
    used = context.conflicts.pruned()
    return Theorem(
        {**certificate, "conflicts": used},
        {},
        tuple(certificate["lemmas"]),
        queries,
        parts,
        context,
    )


def _derive(context: Context, goal: Any, step: Step) -> Derivation:
    root = Derivation(goal, step)
    pending = [root]
    while pending:
        node = pending.pop()
        goals = subgoals(context, node.goal, node.step)
        node.then = [Derivation(*x) for x in zip(goals, node.step.get("then", ()), strict=True)]
        node.shown, context.shown = context.shown, ()
        pending += reversed(node.then)
    return root
