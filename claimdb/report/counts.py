"""The counts that lead every summary, from a snapshot and in words."""

from collections import Counter
from collections.abc import Iterator

from db.snapshot import ClaimView, Snapshot
from theorems.flaws import Flaw, listed
from theorems.standing import Literature
from theorems.status import Assessment
from theorems.tally import Category, Fate, Tally, Wholes, fate_of, own_flaw
from theorems.vocabulary import Status

OWN = (Category.RESULTS, Category.CONJECTURES)
COLUMNS = (
    *(Fate.FALSE, Fate.RETRACTED, Fate.FAILS, Fate.QUALIFIED),
    *(Fate.PROVED, Fate.VERIFIED, Fate.UNCHECKED),
)
HEADINGS = {fate: fate.value for fate in COLUMNS} | {
    Fate.FAILS: "fails as printed",
    Fate.VERIFIED: "only verified",
    Fate.UNCHECKED: "not checked",
}
MEANINGS = {
    Fate.FALSE: "False in substance, by the checker’s witness or the literature’s word.",
    Fate.RETRACTED: "Withdrawn, wholly or in part.",
    Fate.FAILS: "Refuted or undefined as printed, though no result is shown to be false.",
    Fate.QUALIFIED: "Holds once amended or qualified: it fails at a boundary, by a misprint, a tie"
    " or a repairable slip, or under our meaning of a word, and another reading holds.",
    Fate.PROVED: "Proved by the checker, in all its parts.",
    Fate.VERIFIED: "True as far as the checker went, which is not the whole stated domain.",
    Fate.UNCHECKED: "The checker decides nothing on some part: it rests on the literature, or is"
    " open.",
}
_PHRASES = HEADINGS | {
    Fate.FAILS: "failing as printed",
    Fate.QUALIFIED: "holding once amended or qualified",
    Fate.PROVED: "proved by the checker",
}
_NOUNS = {
    Category.RESULTS: "result",
    Category.CONJECTURES: "conjecture",
    Category.STEPS: "proof step",
    Category.RESTATEMENTS: "restatement",
    Category.QUOTATIONS: "quoted result",
    Category.PROSE: "informal remark",
    Category.DRAFTS: "draft",
}


def _assessment(claim: ClaimView) -> Assessment:
    literature = Literature(claim.standing, withdrawn=claim.status is Status.RETRACTED)
    return Assessment(
        claim.record, literature, {r.name: r.result for r in claim.readings if r.result}
    )


def flaw(claim: ClaimView) -> Flaw | None:
    return own_flaw(_assessment(claim), claim.findings)


def fate(claim: ClaimView) -> Fate:
    assessment = _assessment(claim)
    return fate_of(assessment, own_flaw(assessment, claim.findings))


def wholes(snapshot: Snapshot) -> Wholes:
    """Of the whole ledger, so that no filter passes off half of a false result as proved."""
    return Wholes((claim.record, fate(claim)) for claim in snapshot.claims.values())


def columns(tally: Tally) -> list[Fate]:
    """Few papers have a result that fails in no named way."""
    return [x for x in COLUMNS if x is not Fate.FAILS or any(tally[own][x] for own in OWN)]


def _counted(category: Category, found: Counter[Fate]) -> str:
    return f"{found.total():,} {_NOUNS[category]}{'s' * (found.total() != 1)}"


def lead(tally: Tally) -> Iterator[str]:
    """A sentence for the results, and one for the conjectures."""
    for category in OWN:
        if found := tally[category]:
            parts = ", ".join(f"{found[x]:,} {_PHRASES[x]}" for x in COLUMNS if found[x])
            yield f"{_counted(category, found)}: {parts}."


def apart(tally: Tally) -> str:
    parts = [_counted(x, found) for x, found in tally.items() if found and x not in OWN]
    return f"Counted apart: {listed(parts)}." if parts else ""


def as_json(tally: Tally) -> dict[str, dict[str, int]]:
    return {kind.value: {x.value: found[x] for x in COLUMNS} for kind, found in tally.items()}
