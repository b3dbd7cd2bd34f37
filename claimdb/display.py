"""How the public values show themselves: briefly at a prompt, and typeset in a notebook.

It is added here, since the layers that define most of them cannot import the typesetter.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum
from operator import attrgetter
from typing import Any

from claimdb._packages import own_packages
from claimdb.outcomes import Decision, Outcome, Run, Suggestion, Suggestions
from db.snapshot import ClaimView, ReadingView, Snapshot, WorkView
from theorems.records import Claim, Formula, Reading, Work
from theorems.results import Result

_LONGEST_VALUE, _LONGEST = 70, 200
_TELLING: dict[type, str] = {
    Claim: "id label",
    ClaimView: "id label status verdict",
    Decision: "verdict witness formula.integers formula.reals scope reason formula",
    Outcome: "claim reading result",
    ReadingView: "name verdict formula",
    Result: "verdict witness scope reason",
    Run: "number outcomes findings",
    Snapshot: "papers claims findings entries as_of",
    Suggestion: "change defect result",
}
"""The attributes to show. Other types show their fields, as far as there is room."""
_WITHIN_OTHERS = (Claim, Formula, Reading, Work, WorkView)
_TYPESET = (ClaimView, Decision, Outcome, ReadingView, Result, Run, Suggestion, Suggestions)


def equip(public: Iterable[Any]) -> None:
    kind: Any
    for kind in (*filter(is_dataclass, public), *_WITHIN_OTHERS):
        kind.__repr__ = _brief
    for kind in _TYPESET:
        kind._repr_html_ = _html


def _brief(value: Any) -> str:
    names = _TELLING.get(type(value), "").split() or [field.name for field in fields(value)]
    parts: list[str] = []
    for name in names:
        if (part := attrgetter(name)(value)) not in (None, "", (), {}):
            parts.append(f"{name.rpartition('.')[2]}={_value(part)}")
            if len(", ".join(parts)) > _LONGEST:
                parts[-1] = "..."
                break
    return f"{type(value).__name__}({', '.join(parts)})"


def _value(value: Any) -> str:
    if isinstance(value, Enum):
        return repr(value.value)
    if isinstance(value, Formula):
        return _value(value.statement)
    if isinstance(value, Result):
        return f"<{value.verdict}>"
    if isinstance(value, Collection) and not isinstance(value, str):
        items = value.values() if isinstance(value, Mapping) else value
        is_plain = all(type(item) is str for item in items) and len(repr(value)) <= _LONGEST_VALUE
        return repr(value) if is_plain else f"<{len(value):,} item{'s' * (len(value) != 1)}>"
    text = repr(value)
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 4]}...{text[-1]}"


@own_packages()
def _html(value: Any) -> str:
    from claimdb.notebook import html

    return html(value)
