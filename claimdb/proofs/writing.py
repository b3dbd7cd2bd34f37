"""A checked proof as a note, in plain text or LaTeX."""

import textwrap
from collections.abc import Iterator, Sequence

from claimdb.proofs.entries import ProofEntry
from claimdb.proofs.files import as_json
from claimdb.report import wording
from claimdb.report.formats import latex
from claimdb.report.typeset.lines import pieces
from claimdb.report.typeset.tex import math, text
from theorems.definitions import parse_definition
from theorems.notes import NoteLine
from theorems.records import Formula
from theorems.statement import compile_formula
from theorems.syntax import Call
from theorems.vocabulary import Verdict

_WIDTH = 100
_NO_BREAK = "\0"
_LONGEST_UNBROKEN = 50
_DEEPEST = 8
_CLOSER = r"\geometry{margin=20mm}\setlength{\parskip}{0.3ex}\AtBeginDocument{\small}"


def written(entries: Sequence[ProofEntry], format: str) -> str:
    if format == "json":
        return as_json(entries)
    if format == "latex":
        return latex.document("\n\n".join(_paragraphs(entries)), _CLOSER)
    return "\n".join(_lines(entries)) + "\n"


def _title(entry: ProofEntry) -> str:
    kind = "A proof" if entry.result.verdict is Verdict.PROVED else "A partial proof"
    reading = "as printed" if entry.reading == "printed" else f"in the reading {entry.reading}"
    return f"{kind} of {entry.claim}, {reading}"


def _standing(entries: Sequence[ProofEntry]) -> Iterator[str]:
    result = entries[-1].result
    assert result.trust
    only = "" if result.verdict is Verdict.PROVED else " only this:"
    yield "This is about the statement as formalised here, which may differ from its paper's."
    yield f"The proof covers{only} {result.scope}. Trust: {wording.trust_text(result.trust)}."


def _lemmas(entries: Sequence[ProofEntry]) -> Iterator[tuple[str, Formula]]:
    formulas = {compile_formula(x.formula).content_hash: x.formula for x in entries[:-1]}
    for number, ref in enumerate(entries[-1].result.lemmas, 1):
        title = (
            f"Lemma {number}, whose proof `{wording.proof_command(ref.claim, ref.reading)}` prints"
        )
        yield title, formulas[ref.content_hash]


def _lines(entries: Sequence[ProofEntry]) -> Iterator[str]:
    def rows(formula: Formula) -> Iterator[str]:
        return (f"  {name:9}  {wording.one_line(value)}" for name, value in formula_rows(formula))

    yield wording.one_line(_title(entries[-1]))
    yield from rows(entries[-1].formula)
    yield from (textwrap.fill(x, _WIDTH) for x in _standing(entries))
    for title, formula in _lemmas(entries):
        yield from ("", wording.one_line(title), *rows(formula))
    for line in entries[-1].note:
        yield from [""] * (line.kind in ("heading", "case"))
        yield _wrapped(line)


def _wrapped(line: NoteLine) -> str:
    parts = line.text.split("$")
    parts[1::2] = (
        x.replace(" ", _NO_BREAK) if len(x) < _LONGEST_UNBROKEN else x for x in parts[1::2]
    )
    indent = "  " * (line.depth + (line.kind != "heading") + 2 * line.is_displayed)
    return textwrap.fill(
        "".join(parts),
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent + "    " * line.is_displayed,
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(_NO_BREAK, " ")


def _paragraphs(entries: Sequence[ProofEntry]) -> Iterator[str]:
    yield rf"{{\Large {text(_title(entries[-1]))}\par}}\medskip"
    yield from latex.formula_paragraphs(entries[-1].formula, None)
    yield from (text(wording.signs(x)) for x in _standing(entries))
    for title, formula in _lemmas(entries):
        yield rf"\medskip\textbf{{{text(title.replace('`', ''))}.}}"
        yield from latex.formula_paragraphs(formula, None)
    for line in entries[-1].note:
        body = "".join(text(x) if isinstance(x, str) else math(x) for x in pieces(line.text))
        indent = min(line.depth, _DEEPEST) + 2 * line.is_displayed
        if line.kind == "heading":
            yield rf"\subsection*{{{body}}}"
        else:
            lead = r"\smallskip\leavevmode\llap{$\triangleright$ }" * (line.kind == "case")
            lead += r"\hangindent=2em " * line.is_displayed
            yield rf"{{\leftskip={indent}em {lead}{body}\par}}"


def formula_rows(formula: Formula) -> list[tuple[str, str]]:
    """With just the definitions that the claim calls, and no run of spaces to push text aside."""
    meaning = wording.system_meaning(formula)
    called = {x.name for x in compile_formula(formula).nodes() if isinstance(x, Call)}
    used = (x for x in formula.define if parse_definition(*x).name in called)
    rows = [
        ("statement", formula.statement),
        ("system", f"{formula.system}, {meaning}" if meaning else formula.system or ""),
        ("integers", ", ".join(formula.integers)),
        ("reals", ", ".join(formula.reals)),
        ("series", ", ".join(formula.series)),
        ("given", "; ".join(formula.given)),
        *(("where", f"{head} = {body}") for head, body in used),
    ]
    return [(name, " ".join(value.split())) for name, value in rows if value]
