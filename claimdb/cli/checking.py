"""`audit` and `check`."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from claimdb.cli import describe, summary
from claimdb.cli.documents import run_document
from claimdb.cli.options import Db, Effort, Jobs, Json, Memory, Timeout
from claimdb.cli.terminal import complain, print_json, progress_bar, say, table
from claimdb.ledger import Ledger
from claimdb.outcomes import Outcome, Run
from claimdb.report.wording import count
from claimdb.strict import Failure
from db.results import Limits
from theorems.errors import InputError
from theorems.vocabulary import Verdict

Search = Annotated[
    list[str] | None,
    typer.Option(
        "--search",
        metavar="CONDITION",
        help='Such as "n <= 200". It replaces the file\'s bound on that variable. Repeatable.',
    ),
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Read and check everything again.")]
Strict = Annotated[
    bool, typer.Option("--strict", help="Exit 1 if there is a finding or a vacuous claim.")
]
Since = Annotated[
    int | None,
    typer.Option("--since", metavar="RUN", help="With --strict: only for what is new since then."),
]


def audit(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE]...", help="Paper files; by default the bundled papers."),
    ] = None,
    search: Search = None,
    timeout: Timeout = Limits.timeout,
    memory: Memory = Limits.memory,
    effort: Effort = Limits.effort,
    jobs: Jobs = None,
    no_cache: NoCache = False,
    strict: Strict = False,
    since: Since = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Check what changed, summarise the findings and write the report."""
    ledger = _ledger(db, strict, since)
    # A throwaway ledger's report would be gone before anyone could open it.
    method = ledger.check if ledger.is_throwaway else ledger.audit
    run = _run(method, files or [], search, timeout, memory, effort, jobs, no_cache)
    if not as_json:
        summary.print_counts(run, by_paper=True)
        summary.print_findings(run)
        _print_unsettled(run)
        _print_totals(run)
    _finish(run, ledger.failures(run, since=since) if strict else None, since, as_json)


def check(
    targets: Annotated[
        list[str],
        typer.Argument(metavar="FILE-or-ID...", help="Paper files, or ids of papers or claims."),
    ],
    search: Search = None,
    timeout: Timeout = Limits.timeout,
    memory: Memory = Limits.memory,
    effort: Effort = Limits.effort,
    jobs: Jobs = None,
    no_cache: NoCache = False,
    strict: Strict = False,
    since: Since = None,
    as_json: Json = False,
    db: Db = None,
) -> None:
    """Check claims, store the results and print each one."""
    ledger = _ledger(db, strict, since)
    run = _run(ledger.check, targets, search, timeout, memory, effort, jobs, no_cache)
    if not as_json:
        _print_outcomes(run)
        summary.print_counts(run, by_paper=False)
        summary.print_findings(run)
        _print_totals(run)
    _finish(run, ledger.failures(run, since=since) if strict else None, since, as_json)


def _ledger(db: str | None, strict: bool, since: int | None) -> Ledger:
    ledger = Ledger(db)
    if since is not None:
        if not strict:
            raise InputError("--since narrows --strict; give both")
        ledger.diff(since, since)  # refuses an unknown run, before anything is stored
    return ledger


def _finish(run: Run, failures: Sequence[Failure] | None, since: int | None, as_json: bool) -> None:
    if as_json:
        print_json(run_document(run) | {"failures": failures})
    elif failures:
        say()
        cause = f"what is new since run {since}" if since else "these"
        say(f"--strict fails on {cause} ({len(failures)})", bold=True)
        table([(failure.kind, failure.claim, failure.summary) for failure in failures], 2)
    elif since:
        say(f"--strict passes: nothing is new since run {since}.")
    if failures:
        raise typer.Exit(1)


def _run(
    method: Callable[..., Run],
    targets: Sequence[str],
    search: Sequence[str] | None,
    timeout: float,
    memory: int,
    effort: int,
    jobs: int | None,
    no_cache: bool,
) -> Run:
    try:
        with progress_bar("Checking") as progress:
            run = method(
                *targets,
                search=search or (),
                timeout=timeout,
                memory=memory,
                effort=effort,
                jobs=jobs,
                cache=not no_cache,
                progress=progress,
            )
    except KeyboardInterrupt:
        complain("Interrupted. Finished results are stored, and the next run resumes from them.")
        raise typer.Exit(130) from None
    # The ledger does not know where a user's file is, so it cannot tell that it was edited.
    for name in dict.fromkeys(target.partition("/")[0] for target in _ids(targets, run)):
        if not run.snapshot.papers[name].bundled:
            complain(f"note: {name} is as the ledger last read it; after an edit, name its file")
    for warning in run.warnings:
        complain(f"warning: {warning}")
    return run


def _ids(targets: Sequence[str], run: Run) -> list[str]:
    return [name for name in targets if name in run.snapshot.claims or name in run.snapshot.papers]


def _print_outcomes(run: Run) -> None:
    outcomes = {(outcome.claim, outcome.reading): outcome for outcome in run.outcomes}
    for claim in run.claims:
        say(f"{describe.title(claim)}: {describe.status(claim)}", bold=True)
        for reading in claim.readings:
            if not (outcome := outcomes.get((claim.id, reading.name))):
                continue
            result = outcome.result
            effort = "stored result" if outcome.cached else f"{result.seconds:.2f} s"
            how = f"({result.method}; {effort})" if reading.formula else ""
            table([(f"{reading.name}:", result.verdict, how)], 2)
            rows = list(describe.result_rows(reading, result))
            if reading.result and reading.check and reading.verdict is not result.verdict:
                evidence = describe.evidence(reading.result)
                rows.append(("stands", f"{reading.verdict} by run {reading.check.run}: {evidence}"))
            table([(f"{name:8}", text) for name, text in rows], 4)
        say()


def _print_unsettled(run: Run) -> None:
    """Those that the checker tried and neither passed nor refuted."""
    unchecked = {(c.id, r.name) for c in run.claims for r in c.readings if r.formula is None}

    def unsettled(outcome: Outcome) -> bool:
        tried = (outcome.claim, outcome.reading) not in unchecked
        return tried and outcome.result.verdict in (Verdict.UNDECIDED, Verdict.VACUOUS)

    if outcomes := list(filter(unsettled, run.outcomes)):
        say(f"Not decided ({len(outcomes)})", bold=True)
        rows = [
            (o.result.verdict, f"{o.claim} ({o.reading})", o.result.reason or o.result.scope)
            for o in outcomes
        ]
        table(rows, 2)
        say()


def _print_totals(run: Run) -> None:
    verdicts = Counter(outcome.result.verdict for outcome in run.outcomes)
    tally = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in Verdict if verdicts[verdict])
    reused = sum(outcome.cached for outcome in run.outcomes)
    say(f"{count(len(run.outcomes), 'reading')}: {tally or 'none'}.")
    stored = f"Stored as run {run.number}" if run.number else "Nothing new to store"
    say(f"{len(run.outcomes) - reused} checked, {reused} reused. {stored}.")
    say(f"Chain head: {run.head}")
    if run.report:
        say(f"Report: {run.report}")
