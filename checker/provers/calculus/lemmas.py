"""The claims that a plan leaves, each put to the other methods once."""

from contextlib import suppress

from checker.deadline import Deadline
from checker.kernel import proofs
from checker.kernel.calculus.evaluation import Evaluation, Plan
from checker.kernel.calculus.settings import Setting
from checker.kernel.effort import budget
from checker.kernel.errors import OverBudget, Rejected
from checker.provers.subclaims import first_proof
from theorems import syntax as s
from theorems.errors import InputError
from theorems.render import render
from theorems.statement import Statement

_METHODS = ("direct", "sums", "general", "induction", "recurrence")
_FOR_A_QUESTION = ("direct", "general")
_MOST_FAILURES = 6


class Lemmas:
    def __init__(self, deadline: Deadline) -> None:
        self.deadline, self._failures = deadline, 0
        self._known: dict[tuple[str, bool], proofs.Theorem | None] = {}

    def _proof(self, claim: Statement, is_question: bool) -> proofs.Theorem | None:
        if (key := (claim.content_hash, is_question)) not in self._known:
            methods = _FOR_A_QUESTION if is_question else _METHODS
            self._known[key] = first_proof(claim, methods, self.deadline)
        return self._known[key]

    def holds(self, claim: Statement) -> bool:
        return self._proof(claim, is_question=True) is not None

    def is_theorem(self, claim: Statement) -> bool:
        """Like `holds`, but by every method."""
        return self._proof(claim, is_question=False) is not None

    def theorem(self, claim: Statement) -> proofs.Theorem:
        if not (found := self._proof(claim, is_question=False)):
            wanted = "its last step" if claim.body == s.Truth(False) else render(claim.body)
            raise Rejected(f"no proof was found of {wanted}")
        return found

    def bear_out(self, fold: s.Fold, setting: Setting, plan: Plan) -> bool:
        with suppress(InputError, Rejected):
            found = Evaluation(fold, setting, plan)
            for claim in found.claims:
                self.theorem(claim)
            if self.holds(setting.claim(s.Compare("=", found.value, found.value))):
                return True
        self._failures += 1
        if self._failures >= budget(_MOST_FAILURES):
            raise OverBudget(f"no value was proved for {render(fold)}")
        return False
