"""The errata, for pdflatex. They need only the packages of a minimal installation."""

from collections.abc import Iterator

from claimdb.report import wording
from claimdb.report.contents import Contents
from claimdb.report.entries import Entry
from claimdb.report.typeset.formula import comparison, typeset
from claimdb.report.typeset.printed import as_tex
from claimdb.report.typeset.tex import math, text
from claimdb.report.values import short_set, sides_text
from db.snapshot import ClaimView, ReadingView
from theorems.findings import FindingKind
from theorems.records import Formula
from theorems.results import Result
from theorems.signatures import COHERENT
from theorems.vocabulary import Status, Verdict

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb}
\usepackage[a4paper,margin=27mm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\setlength{\lineskiplimit}{2pt}
\setlength{\lineskip}{3pt}
\raggedright
\newenvironment{reading}[1]
  {\list{}{\leftmargin=1.5em \topsep=0.4ex \parsep=0.5ex}\item\textit{#1}\par\nopagebreak}
  {\endlist}
% A character that the fonts lack prints as its code point, and copies from the PDF as itself.
\newcommand{\standin}[2]{\leavevmode\allowbreak
  \pdfliteral page{/Span<</ActualText<FEFF#2>>>BDC}{\footnotesize[U+#1]}\pdfliteral page{EMC}}
\newcommand{\provide}[3]{\ifdefined\pdfliteral\ifcsname u8:\detokenize{#1}\endcsname\else
  \DeclareUnicodeCharacter{#2}{\standin{#2}{#3}}\fi\fi}"""


def render(contents: Contents) -> str:
    return document("\n\n".join(_paragraphs(contents)))


def document(body: str, settings: str = "") -> str:
    characters = (
        rf"\provide{{{char}}}{{{ord(char):04X}}}{{{char.encode('utf-16-be').hex().upper()}}}"
        for char in sorted(set(body))
        if not char.isascii()
    )
    return "\n".join(
        [_PREAMBLE + settings, *characters, r"\begin{document}", body, "\\end{document}\n"]
    )


def _signs(plain: str) -> str:
    return text(wording.signs(plain))


def _paragraphs(contents: Contents) -> Iterator[str]:
    snapshot = contents.snapshot
    yield r"{\LARGE Proposed errata\par}\medskip"
    if contents.filters:
        yield text(f"Limited to: {contents.filters}.")
    yield text(wording.CAVEAT)
    yield from _counts(contents) if len(contents.papers) != 1 else ()
    yield rf"{{\small {text(wording.LEGEND)}\par"
    yield text(f"Ledger of {wording.date_of(snapshot)}; {wording.versions_of(snapshot)}.")
    yield rf"Chain head {{\footnotesize\texttt{{{text(snapshot.head)}}}}}\par}}"
    for name, view in contents.papers.items():
        yield rf"\section*{{\raggedright {text(view.work.title or name)}}}"
        doi = view.work.doi and f"doi:{view.work.doi}"
        yield text(", ".join(filter(None, (wording.citation(view.work), doi))))
        yield from (text(wording.notice_text(notice)) for notice in view.notices)
        yield from _counts(contents, name)
        assumed = wording.joined(view.work.assumptions)
        yield from _aside("Standing assumptions", assumed)
        errata = contents.errata_of(name)
        for group in errata:
            yield rf"\subsection*{{\raggedright {group.title}}}"
            for entry in group.entries:
                yield from _erratum(entry)
                yield from () if group.folded else _aside("Assumed", assumed)
        if not errata:
            yield "No errata."
        reported = ", ".join(claim.id for claim in contents.corrected_elsewhere(name))
        yield from _aside("It also reports results whose failure is already on record", reported)


def _counts(contents: Contents, paper: str | None = None) -> Iterator[str]:
    yield from map(text, wording.headline(contents, paper))
    yield rf"{{\small {text(wording.small_print(contents, paper))}\par}}"


def _aside(name: str, plain: str) -> Iterator[str]:
    if plain:
        yield rf"{{\footnotesize\textit{{{name}:}} {_signs(plain)}\par}}"


def _erratum(entry: Entry) -> Iterator[str]:
    claim, record = entry.claim, entry.claim.record
    name = rf"{text(wording.name_of(claim))}\quad{{\normalfont\small\texttt{{{text(claim.id)}}}}}"
    yield rf"\subsubsection*{{\raggedright {name}}}"
    yield _signs(wording.sentence(entry.summary + " (already reported)" * entry.finding.known))
    if claim.status is Status.RETRACTED:
        yield text(f"Status: {wording.status_of(claim)}.")
    if record.summary:
        yield text(record.summary)
    yield from _aside("Where", record.locator)
    if record.latex.strip():
        yield rf"{{\hangindent=3.5em \textit{{In the paper:}} {as_tex(record.latex)}\par}}"
    yield from _aside("We supplied", wording.departures(claim))
    # The retraction's own entry has all the readings.
    is_survivor = entry.finding.kind is FindingKind.SURVIVOR_REFUTED
    others = () if is_survivor else (x for x in claim.readings if x is not entry.reading)
    for reading in (entry.reading, *others):
        yield from _reading(claim, reading, entry.reading)
    for words, names in entry.beneath:
        ids = ", ".join(rf"\texttt{{{text(name)}}}" for name in names)
        yield rf"{{\small {_signs(words[0].upper() + words[1:])} {ids}.\par}}"


def _reading(claim: ClaimView, reading: ReadingView, first: ReadingView) -> Iterator[str]:
    is_printed = reading is claim.readings[0]
    shown = None if reading is first else first.formula
    title = "As printed, in our notation" if is_printed else f"Reading “{reading.name}”"
    role = wording.role_of(claim, reading)
    heading = f"{title}{f' ({role})' if role else ''}: {wording.verdict_of(reading)}."
    yield rf"\begin{{reading}}{{{text(heading)}}}"
    if reading.why:
        yield text(reading.why)
    yield from _aside("We supplied", wording.joined(reading.departs))
    yield from (
        formula_paragraphs(reading.formula, shown) if reading.formula else [text(reading.unchecked)]
    )
    if reading.formula and reading.result:
        yield _outcome(reading.result)
        if note := wording.iff_note(reading, reading.result):
            yield text(note)
    yield r"\end{reading}"


def formula_paragraphs(formula: Formula, first: Formula | None) -> Iterator[str]:
    """Definitions that the first reading has shown are not repeated."""
    parts = typeset(formula)
    sorts = (("integers", parts.integers), ("reals", parts.reals))
    names = " and ".join(f"{sort} {math(row)}" for sort, row in sorts if row)
    given = ",\\enspace\n".join(map(math, parts.given))
    system = (
        "every coherent system" if formula.system == COHERENT else f"the system {formula.system}"
    )
    setting = [
        f"in {text(system)}" if formula.system else "",
        f"as formal series in {math(parts.series)}" if parts.series else "",
        f"for all {names}" if names else "",
        f"with {given}" if given else "",
    ]
    if lead := " ".join(filter(None, setting)):
        yield rf"{lead[0].upper()}{lead[1:]}:\nopagebreak"
    yield rf"{{\leftskip=2em {math(parts.statement)}\par}}"
    if formula.system_definition and (not first or first.system != formula.system):
        yield text(f"The system {formula.system}: {wording.system_meaning(formula)}.")
    shown = typeset(first).definitions if first else []
    for number, row in enumerate(row for row in parts.definitions if row not in shown):
        yield rf"{{\small\hangindent=4em {'and' if number else 'where'} {math(row)}\par}}"


def _outcome(result: Result) -> str:
    where = f" at {_signs(wording.witness_of(result))}" if result.witness else ""
    if result.verdict is Verdict.ERROR:
        return f"It is undefined{where}: {_signs(result.reason)}."
    if result.verdict is not Verdict.REFUTED:
        reason = "" if result.verdict.holds else f" {wording.sentence(result.reason)}"
        limit = wording.trust_limit(result)
        trust = f" Trust: {wording.trust_text(result.trust)}{limit}." if result.trust else ""
        return _signs(f"Scope: {result.scope}.{reason}{trust}")
    outcome = f"It fails{where}"
    if sides := result.sides:
        outcome += f": in {math(comparison(sides.comparison))}, {text(sides_text(sides))}"
    if result.fails_on:
        outcome += f". That instance fails for {_signs(short_set(result.fails_on))}"
    return f"{outcome}. {_signs(wording.caution_text(result))}".rstrip()
