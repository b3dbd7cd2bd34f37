"""A draft as the text of a paper file."""

import re
from collections.abc import Iterator, Sequence

from claimdb.drafts.files import place_of
from claimdb.drafts.filling import NO_ASSERTIONS, Filling, tokens_of
from claimdb.drafts.hypotheses import shortened
from claimdb.drafts.links import Links, ids_of
from claimdb.drafts.parts import Equation, Item, Math, Proof, Source, Theorem
from claimdb.drafts.sentences import wording_of
from claimdb.latex.tokens import Token, outermost, written
from theorems.schema import FORMAT
from theorems.vocabulary import Role, Standing

_LONGEST_SUMMARY = 1_000
_HEADING = """\
# A draft. Compare each claim with the paper, mend it, and then delete its `draft = true`.
# Until then the claim is checked, but raises no finding.
"""
_OPEN_QUESTIONS = ("conj", "question", "open problem", "open question")

Value = str | Sequence[str]


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _quoted(text: str) -> str:
    """In single quotes wherever TOML would read a backslash as an escape."""
    text = _printable(text)
    if not re.search(r'[\\"]', text):
        return f'"{text}"'
    return f"'{text}'" if "'" not in text else "'''" + re.sub("''(?=')", "''{}", text) + " '''"


def _keys(**values: Value) -> Iterator[str]:
    for key, value in values.items():
        if isinstance(value, str) and value:
            yield f"{key} = {_quoted(value)}"
        elif value:
            yield f"{key} = [{', '.join(map(_quoted, value))}]"


def _latex(tokens: list[Token]) -> str:
    is_aligned = any(text in ("&", "\\\\") for _, text in outermost(tokens))
    source = written(tokens)
    return rf"\begin{{aligned}} {source} \end{{aligned}}" if is_aligned else source


def _own_formula(item: Item, filling: Filling) -> str:
    if isinstance(item, Equation):
        return _latex(tokens_of(item))
    formulas = [x for x in item.passage.pieces if isinstance(x, Math)]
    shown = filling.conclusions or [x for x in formulas if x.is_display]
    if shown:
        return r" \qquad ".join(_latex(math.tokens) for math in shown)
    runs = re.split(r"\$", wording_of(item.passage))
    parts = (run if k % 2 else rf"\text{{{run}}}" for k, run in enumerate(runs) if run)
    return " ".join(parts)


class Writer:
    def __init__(self, source: Source, fillings: dict[Item, Filling]) -> None:
        self._source, self._fillings = source, fillings
        self._ids, self._links = ids_of(source.items), Links(source)
        self._wholes = {x.within for x in source.items if isinstance(x, Equation)}

    def text(self, paper_id: str) -> str:
        source = self._source
        lines = [f"# {_printable(warning)}" for warning in source.warnings]
        lines += [f"format = {FORMAT}", "", "[paper]"]
        lines += _keys(id=paper_id, title=source.title, authors=source.authors)
        formulas = filter(None, (filling.formula for filling in self._fillings.values()))
        if define := dict(pair for formula in formulas for pair in formula.define):
            lines += ["", "[define]", *(f"{_quoted(x)} = {_quoted(y)}" for x, y in define.items())]
        for item, filling in self._fillings.items():
            lines += ["", "[[claim]]", *self._claim(item, filling)]
        return _HEADING + "\n".join(lines) + "\n"

    def _claim(self, item: Item, filling: Filling) -> Iterator[str]:
        within = item.within if isinstance(item, Equation) else None
        whole = within if isinstance(within, Theorem) else item
        kind = whole.kind if isinstance(whole, Theorem) else ""
        standing = Standing.PROVED if {item, whole} & self._links.proved else Standing.CLAIMED
        role = Role.PROSE if kind in (*NO_ASSERTIONS, "rem") else ""
        title = f"{item.title}: " if isinstance(item, Theorem) and item.title else ""
        words = title + wording_of(item.passage) if isinstance(item, Theorem) else filling.sentence
        yield from _keys(id=self._ids[item], label=item.label)
        yield "draft = true"
        yield from _keys(
            standing=Standing.CONJECTURED if kind in _OPEN_QUESTIONS else standing,
            role=Role.STEP if isinstance(within, Proof) else role,
            part_of=self._name_of_whole(whole) if whole in self._wholes else "",
            locator=place_of(item.start),
            summary=shortened(words, _LONGEST_SUMMARY),
            latex=_own_formula(item, filling),
            uses=[self._ids[base] for base in self._links.uses[item]],
            note=" ".join(self._notes(item)),
        )
        if formula := filling.formula:
            yield from _keys(integers=formula.integers, reals=formula.reals, given=formula.given)
            yield from _keys(statement=formula.statement, departs=filling.departs)
        else:
            yield from _keys(unchecked=filling.unchecked)
            yield from (f"# {line}" for line in _keys(statement=filling.offer))

    def _name_of_whole(self, whole: Item) -> str:
        is_exact = self._ids[whole].endswith(f"-{whole.number}")
        return whole.label if is_exact else f"{whole.label} ({self._ids[whole]})"

    def _notes(self, item: Item) -> Iterator[str]:
        if item.number is None:
            yield "Its number is set by a class, package or macro that was not read."
        elif item.doubt and item.number:
            yield f"Its number may differ in print, because of {item.doubt}."
        if circular := self._links.circular[item]:
            names = ", ".join(self._ids[base] for base in circular)
            yield f"Its proof also cites {names}, which `uses` leaves out to avoid a circle."
