"""`try`."""

from typing import Annotated, Any

import typer

from claimdb.cli import describe
from claimdb.cli.documents import decision_document
from claimdb.cli.options import Effort, Json, Memory, Timeout
from claimdb.cli.terminal import print_json, say, table
from claimdb.deciding import decide
from claimdb.outcomes import Decision
from claimdb.report.wording import system_meaning
from db.results import Limits
from db.snapshot import ReadingView
from theorems.vocabulary import PRINTED

SETTINGS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}
"""A formula may begin with a minus sign, and hold an h."""


def _repeatable(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help)


Many = list[str] | None


def try_(
    context: typer.Context,
    formula: Annotated[str, typer.Argument(metavar="FORMULA", help='Such as "2^n > n^2".')],
    integers: Annotated[Many, _repeatable("--integers", "NAMES", 'Such as "k, n".')] = None,
    reals: Annotated[Many, _repeatable("--reals", "NAMES", 'Such as "x, p[1..n]".')] = None,
    series: Annotated[Many, _repeatable("--series", "NAMES", "Formal variables.")] = None,
    given: Annotated[Many, _repeatable("--given", "CONDITION", "A hypothesis. Repeatable.")] = None,
    search: Annotated[
        Many, _repeatable("--search", "CONDITION", "Bounds the search, not the claim. Repeatable.")
    ] = None,
    system: Annotated[
        str | None, typer.Option("--system", metavar="NAME", help="Such as line-F.")
    ] = None,
    latex: Annotated[
        bool, typer.Option("--latex", help="The formula and each --given are in LaTeX.")
    ] = False,
    timeout: Timeout = Limits.timeout,
    memory: Memory = Limits.memory,
    effort: Effort = Limits.effort,
    as_json: Json = False,
) -> None:
    """Check one formula, say how it was read, and store nothing."""
    if formula == "-h":
        typer.echo(context.get_help())
        return
    decision = decide(
        formula,
        integers=integers or (),
        reals=reals or (),
        series=series or (),
        given=given or (),
        search=search or (),
        system=system,
        latex=latex,
        timeout=timeout,
        memory=memory,
        effort=effort,
    )
    if as_json:
        print_json(decision_document(decision))
        return
    say("Read as", bold=True)
    table([(f"{name:9}", text) for name, text in _reading_rows(decision)], 2)
    table([(decision.verdict, f"({decision.method}; {decision.seconds:.2f} s)")])
    rows = describe.result_rows(ReadingView(PRINTED, decision.formula, ""), decision)
    table([(f"{name:9}", text) for name, text in rows], 2)


def _reading_rows(decision: Decision) -> list[describe.Row]:
    from theorems.statement import compile_formula
    from theorems.syntax import Logic
    from theorems.undeclared import constants_in

    formula = decision.formula

    def names(declared: tuple[str, ...]) -> str:
        supplied = ", ".join(x for x in declared if x in decision.undeclared)
        return ", ".join(declared) + f" (not declared: {supplied})" * bool(supplied)

    statement = compile_formula(formula)
    constants = constants_in(Logic("and", (statement.body, *statement.given)))
    system = filter(None, (formula.system, system_meaning(formula)))
    has_variables = formula.integers or formula.reals
    rows = [
        ("statement", formula.statement),
        ("system", ", ".join(system)),
        ("integers", names(formula.integers)),
        ("reals", names(formula.reals)),
        ("series", names(formula.series)),
        ("constants", ", ".join(constants)),
        ("given", "; ".join(formula.given) or "nothing, so every value" * bool(has_variables)),
        ("search", "; ".join(formula.search)),
    ]
    return [(name, text) for name, text in rows if text]
