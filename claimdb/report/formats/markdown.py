"""The report for a pull request, in GitHub's Markdown."""

import re
from collections.abc import Iterable, Iterator

from claimdb.report import counts, wording
from claimdb.report.contents import Contents
from claimdb.report.entries import Entry, Group
from claimdb.report.typeset.vouch import vouched
from claimdb.report.values import sides_text
from db.snapshot import ReadingView
from theorems.tally import Category
from theorems.vocabulary import Status, Verdict

# Besides markup: mentions, references to issues, emoji codes and bare addresses.
_ACTIVE = re.compile(r"[\\`*_\[\]<>|~$&#!@]|:(?=\S)|(?<=www)\.", re.IGNORECASE)
_WORD_JOINER = "&#8288;"


def render(contents: Contents) -> str:
    return "\n\n".join(_blocks(contents)) + "\n"


def _text(plain: str) -> str:
    def escaped(found: re.Match[str]) -> str:
        return "\\" + found[0] + (_WORD_JOINER if found[0] in "@#:." else "")

    return _ACTIVE.sub(escaped, wording.one_line(plain).strip())


def _code(plain: str) -> str:
    text = wording.one_line(plain).strip()
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    return f"{fence} {text} {fence}" if len(fence) > 1 else f"`{text}`"


def _table(header: list[str], rule: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"|{'|'.join(row)}|" for row in (header, rule, *rows))


def _folded(title: str, body: str) -> str:
    return f"<details>\n<summary>{title}</summary>\n\n{body}\n\n</details>"


def _blocks(contents: Contents) -> Iterator[str]:
    snapshot = contents.snapshot
    yield "# Audit report" + (f" ({_text(contents.filters)})" if contents.filters else "")
    yield f"> {wording.CAVEAT} {wording.LEGEND}"
    yield from wording.headline(contents)
    columns = counts.columns(contents.tally())
    yield _table(
        ["paper", "title", "results", *(counts.HEADINGS[fate] for fate in columns)],
        ["---", "---", *["--:"] * (len(columns) + 1)],
        (
            [_text(name), _text(view.work.title), str(found.total())]
            + [str(found[fate]) for fate in columns]
            for name, view in contents.papers.items()
            for found in [contents.tally(name)[Category.RESULTS]]
        ),
    )
    yield from filter(None, [wording.small_print(contents)])
    for name, view in contents.papers.items():
        yield from (f"> {_code(name)}: {_text(wording.notice_text(x))}" for x in view.notices)
    yield from (_group(contents, group) for group in contents.groups)
    if not contents.groups:
        yield "No findings."
    assumed = [
        f"- {_code(name)}: {_text(wording.joined(view.work.assumptions))}"
        for name, view in contents.papers.items()
        if view.work.assumptions
    ]
    if assumed:
        yield _folded("Standing assumptions, by paper", "\n".join(assumed))
    yield from (f"Warning: {_text(warning)}" for warning in contents.warnings)
    rows = (
        [_text(c.id), wording.status_of(c), wording.verdict_of(printed) + _trust(printed)]
        for c in contents.claims.values()
        for printed in c.readings[:1]
    )
    every_claim = _table(["claim", "status", "verdict as printed"], ["---"] * 3, rows)
    yield _folded(f"All claims ({len(contents.claims)})", every_claim)
    yield (
        f"Ledger of {wording.date_of(snapshot)}; {_text(wording.versions_of(snapshot))}."
        f" Chain head {_code(snapshot.head)}."
    )


def _trust(reading: ReadingView) -> str:
    result = reading.result
    return (
        f" (trust: {result.trust}{wording.trust_limit(result)})" if result and result.trust else ""
    )


def _group(contents: Contents, group: Group) -> str:
    title = f"{group.title} ({len(group.entries)})"
    body = "\n".join(
        "\n  - ".join(
            [
                _lead(entry),
                *_provenance(entry),
                *(() if group.folded else _details(contents, entry)),
                *(
                    f"{_text(words[0].upper() + words[1:])} {', '.join(map(_code, names))}."
                    for words, names in entry.beneath
                ),
            ]
        )
        for entry in group.entries
    )
    return _folded(title, body) if group.folded else f"## {title}\n\n{body}"


def _lead(entry: Entry) -> str:
    claim, result = entry.claim, entry.reading.result
    label = f" ({_text(claim.label)})" if claim.label else ""
    line = f"- {_code(claim.id)}{label}: {_text(entry.summary)}."
    if claim.status is Status.RETRACTED:
        line += f" {wording.sentence(wording.status_of(claim))}"
    if result and result.witness:
        line += f" Witness: {_code(wording.witness_of(result))}."
    if result and result.cautions:
        line += f" {_text(wording.caution_text(result))}"
    return line


def _provenance(entry: Entry) -> Iterator[str]:
    record = entry.claim.record
    place = f"In the paper ({_text(record.locator)})" if record.locator else "In the paper"
    if pieces := vouched(record.latex):
        yield f"{place}: ${_code(' '.join(pieces))}$"
    elif record.latex.strip():
        yield f"{place}: {_code(record.latex)}"
    elif record.locator:
        yield f"{place}."
    if supplied := wording.departures(entry.claim, entry.reading):
        yield f"We supplied: {_text(supplied)}"


def _details(contents: Contents, entry: Entry) -> Iterator[str]:
    formula, result = entry.reading.formula, entry.reading.result
    if formula:
        given = f" given {_code(', '.join(formula.given))}" if formula.given else ""
        is_printed = entry.reading is entry.claim.readings[0]
        name = "" if is_printed else f", in the reading {_code(entry.reading.name)}"
        series = f" as formal series in {_code(', '.join(formula.series))}" * bool(formula.series)
        yield f"Ours{name}: {_code(formula.statement)}{series}{given}"
        if formula.system_definition:
            meaning = _text(wording.system_meaning(formula))
            yield f"The system {_code(formula.system or '')}: {meaning}."
    if result and result.sides:
        yield f"In {_code(result.sides.comparison)}, {_text(sides_text(result.sides))}."
    if result and (note := wording.iff_note(entry.reading, result)):
        yield note
    for other in entry.claim.readings:
        if other is not entry.reading and other.result:
            scope = f" for {_code(other.result.scope)}" if other.verdict is Verdict.VERIFIED else ""
            yield f"The reading {_code(other.name)} is {other.verdict}{scope}{_trust(other)}."
    if assumptions := contents.papers[entry.claim.paper].work.assumptions:
        yield f"Assumed: {_text(wording.joined(assumptions))}"
