"""Checking one formula, with no file and no ledger."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from claimdb import arguments
from claimdb._packages import own_packages
from claimdb.outcomes import Decision
from db.results import Limits
from theorems.errors import InputError
from theorems.records import Formula
from theorems.text import plain_dashes, split_list

Texts = str | Sequence[str]


@own_packages()
def decide(
    statement: str,
    *,
    integers: Texts = (),
    reals: Texts = (),
    series: Texts = (),
    given: Texts = (),
    search: Texts = (),
    system: str | None = None,
    latex: bool = False,
    timeout: float = Limits.timeout,
    memory: int = Limits.memory,
    effort: int = Limits.effort,
) -> Decision:
    """Check one formula, and store nothing. With `latex`, it and `given` are in LaTeX.

    The keywords are those of a paper file. A variable that they leave out is given a sort, and is
    named in the result's `undeclared`.
    """
    from claimdb.run import jobs
    from claimdb.run.fallbacks import salvaged
    from claimdb.run.single import run_alone
    from theorems.undeclared import with_all_declared

    limits = arguments.limits(timeout, memory, effort)
    written = Formula(
        _texts("statement", [statement])[0],
        _system(system),
        integers=_items("integers", integers),
        reals=_items("reals", reals),
        series=_items("series", series),
        given=_texts("given", given) if latex else _items("given", given),
        search=_items("search", search),
    )
    formula, undeclared = with_all_declared(_from_latex(written) if latex else written)
    job = partial(jobs.check, formula, (), limits, noted=False)
    result = run_alone(job, limits, partial(salvaged, timeout=timeout))
    return Decision(**vars(result), formula=formula, undeclared=undeclared)


def _texts(key: str, value: Texts) -> tuple[str, ...]:
    texts = [value] if isinstance(value, str) else value
    if not (isinstance(texts, Sequence) and all(isinstance(text, str) for text in texts)):
        raise InputError("expected text").within(key)
    arguments.storable(texts)
    return tuple(plain_dashes(text).rstrip() for text in texts)


def _items(key: str, value: Texts) -> tuple[str, ...]:
    return tuple(item.strip() for text in _texts(key, value) for item in split_list(text))


def _system(name: str | None) -> str | None:
    """In any case, as in a paper file."""
    from theorems.signatures import SYSTEM_PARAMETERS

    wanted = _texts("system", [name or ""])[0].strip()
    return next((x for x in SYSTEM_PARAMETERS if x.lower() == wanted.lower()), wanted or None)


def _from_latex(formula: Formula) -> Formula:
    from claimdb.latex import converted
    from theorems.signatures import SYSTEM_FUNCTIONS

    variables = (*formula.integers, *formula.reals, *formula.series, *["q"] * bool(formula.system))
    functions = SYSTEM_FUNCTIONS if formula.system else ()

    def plain(key: str, text: str) -> str:
        try:
            return converted(text, variables, functions, as_conditions=key != "statement")
        except InputError as error:
            raise error.within(key) from None

    given = tuple(plain(f"given {number}", text) for number, text in enumerate(formula.given, 1))
    return replace(formula, statement=plain("statement", formula.statement), given=given)
