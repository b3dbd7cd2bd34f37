"""Audit mathematical literature. Start from `Ledger`, or from `decide` for one formula."""

from claimdb._packages import own_packages as _own_packages

with _own_packages():
    from claimdb import display as _display
    from claimdb.deciding import decide
    from claimdb.ledger import Ledger
    from claimdb.notices import NoticeMatch, NoticeReport
    from claimdb.outcomes import (
        Decision,
        Outcome,
        ProofVerification,
        Run,
        Suggestion,
        Suggestions,
        Verification,
    )
    from claimdb.strict import Failure
    from db.history import Change, Diff
    from db.removal import Removal
    from db.snapshot import ClaimSummary, ClaimView, Moment, ReadingView, Snapshot
    from theorems.errors import InputError
    from theorems.findings import Finding
    from theorems.impact import Dependent
    from theorems.results import Result
    from theorems.standing import Nature, Notice
    from theorems.vocabulary import Standing, Status, Verdict

__all__ = [
    "Change",
    "ClaimSummary",
    "ClaimView",
    "Decision",
    "Dependent",
    "Diff",
    "Failure",
    "Finding",
    "InputError",
    "Ledger",
    "Moment",
    "Nature",
    "Notice",
    "NoticeMatch",
    "NoticeReport",
    "Outcome",
    "ProofVerification",
    "ReadingView",
    "Removal",
    "Result",
    "Run",
    "Snapshot",
    "Standing",
    "Status",
    "Suggestion",
    "Suggestions",
    "Verdict",
    "Verification",
    "decide",
]

_display.equip(globals()[name] for name in __all__)
