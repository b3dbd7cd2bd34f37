"""Deciding an instance for every value of several reals.

The paths through the statement cover all real points. It holds when every path that does not
end in "true" or "not admitted" has an empty region, and some admitted point exists.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, cast

from checker.deciders.describe import root_text
from checker.deciders.outcome import MAX_QUERIES, Failure
from checker.deciders.several.evaluator import Evaluator
from checker.deciders.several.lines import point_on, symmetric_lines
from checker.deciders.several.path import Path
from checker.deciders.several.region import Region, everywhere
from checker.deciders.several.sampling import has_sample, samples
from checker.deciders.several.solver import query_for, rationalised, solve
from checker.deciders.several.values import Symbolic
from checker.kernel.effort import budget
from checker.kernel.errors import TooLarge, Undefined, Unsupported
from checker.kernel.exact import numbers
from checker.kernel.exact.roots import Root
from checker.witness.arrangements import vector_name
from theorems import syntax as s
from theorems.statement import Statement

MAX_REALS = 200
_POINTS_TRIED = 40
_LINES_TRIED = 120
_PATHS_BEFORE_SAMPLING = 300


@dataclass(frozen=True)
class _End:
    """How a path ends; None if the conditions exclude it. A failure lacks the reals' values."""

    path: Path
    outcome: bool | Failure | Unsupported | None

    @property
    def region(self) -> Region:
        return self.path.region


class SeveralReals:
    def __init__(
        self, statement: Statement, conditions: Sequence[s.Expr], point: list[int]
    ) -> None:
        has_reals = statement.reals or statement.vectors
        self.method = "exact case analysis" if has_reals else "exact comparison of arrangements"
        self.queries: list[str] = []
        self._statement = statement
        self._evaluator = evaluator = Evaluator(statement, point, Path(everywhere(0), []))
        self._admits = evaluator.compile_given(conditions)
        self._body = evaluator.compile(statement.body)
        self._ranges = [
            (vector.name, evaluator.compile(vector.low), evaluator.compile(vector.high))
            for vector in statement.vectors
        ]
        self._names: list[str] = []
        self._obstacle: Undefined | Unsupported | None = None

    def forget(self, level: int) -> None:
        """Nothing is kept from one instance to the next."""

    def decide(self) -> bool | Failure:
        self._name_reals()
        whole = everywhere(len(self._names))
        reals = dict(zip(self._names, map(Symbolic, whole.ring.gens()), strict=False))
        paths: list[Path] = []
        paths.append(Path(whole, paths))
        ends: list[_End] = []
        try:
            for path in paths:
                ends.append(self._follow(path, reals))
                if len(ends) == _PATHS_BEFORE_SAMPLING and (failure := self._first_sampled(ends)):
                    return failure
        finally:
            paths.clear()  # each holds the list, and the cycle would keep its polynomials
        if failure := self._find_failure(ends):
            return failure
        return self._has_point([end for end in ends if end.outcome is True])

    def _name_reals(self) -> None:
        """A vector with no proper range is an obstacle only where the conditions admit it."""
        self._names, self._obstacle = list(self._statement.reals), None
        self._evaluator.start(Path(everywhere(0), []), {})
        try:
            for name, *ends in self._ranges:
                low, high = (numbers.whole(end(()), f"an end of {name}'s range") for end in ends)
                if len(self._names) + high - low >= budget(MAX_REALS):
                    raise TooLarge(f"the claim has more than {budget(MAX_REALS)} reals")
                self._names += [f"{name}[{j}]" for j in range(low, high + 1)]
        except (Undefined, Unsupported) as obstacle:
            self._obstacle = obstacle

    def _follow(self, path: Path, reals: Mapping[str, Any]) -> _End:
        self._evaluator.start(path, reals)
        outcome: bool | Failure | Unsupported | None
        try:
            try:
                if not self._admits(()):
                    return _End(path, None)
            except Undefined as undefined:
                raise self._obstacle or undefined from None
            if self._obstacle:
                raise self._obstacle
            outcome = bool(self._body(())) or Failure(self._separating_vectors())
        except Undefined as undefined:
            outcome = Failure(self._separating_vectors(), undefined=str(undefined))
        except Unsupported as obstacle:
            outcome = obstacle
        return _End(path, outcome)

    def _separating_vectors(self) -> dict[str, str]:
        vectors = [v for found in self._evaluator.separating.values() for v in found]
        return {
            f"{vector_name(number)}[{j}]": str(value)
            for number, vector in enumerate(vectors, 1)
            for j, value in enumerate(vector, 1)
        }

    def _find_failure(self, ends: list[_End]) -> Failure | None:
        """Having no value counts before being false."""
        failing = [end for end in ends if isinstance(end.outcome, Failure)]
        undefined = [end for end in failing if getattr(end.outcome, "undefined", "")]
        false = [end for end in failing if not getattr(end.outcome, "undefined", "")]
        stuck = [end for end in ends if isinstance(end.outcome, Unsupported)]
        obstacle = None
        for group in (undefined, false + stuck):
            if failure := self._first_sampled(group):
                return failure
            for end in group:
                try:
                    if failure := self._solved_failure(end):
                        return failure
                except Unsupported as error:
                    # A pass is now out of reach, and each further query may use its whole budget.
                    obstacle = end.outcome if isinstance(end.outcome, Unsupported) else error
                    if found := self._on_lines(
                        [x for x in group if isinstance(x.outcome, Failure)]
                    ):
                        return self._at(cast(Failure, found[0].outcome), found[1])
                    break
        if obstacle:
            raise obstacle
        return None

    def _first_sampled(self, ends: list[_End]) -> Failure | None:
        doubtful = (end for end in ends if isinstance(end.outcome, Failure | Unsupported))
        return next(filter(None, map(self._sampled_failure, doubtful)), None)

    def _on_lines(self, ends: list[_End]) -> tuple[_End, list[Root]] | None:
        lines = symmetric_lines(len(self._names)) if self._names and ends else ()
        for line, end in islice(((x, end) for x in lines for end in ends), budget(_LINES_TRIED)):
            if point := point_on(line, end.region):
                return end, point
        return None

    def _sampled_failure(self, end: _End) -> Failure | None:
        for point in islice(samples(end.region), budget(_POINTS_TRIED) if self._names else 1):
            outcome = end.outcome
            if isinstance(outcome, Unsupported):
                reals = dict(zip(self._names, map(numbers.rational, point), strict=False))
                outcome = self._follow(Path(Region(end.region.ring), []), reals).outcome
            if isinstance(outcome, Failure):
                return self._at(outcome, [Root.at(value) for value in point])
            if str(outcome) == str(end.outcome):
                break  # The obstacle does not depend on the reals.
        return None

    def _solved_failure(self, end: _End) -> Failure | None:
        if isinstance(end.outcome, Unsupported) and has_sample(end.region):
            raise end.outcome
        if (point := self._solve(end.region)) is None:
            return None
        if isinstance(end.outcome, Unsupported):
            raise end.outcome
        assert isinstance(end.outcome, Failure)
        if len(point) > 2 and all(root is point[0] for root in point):
            return self._at(end.outcome, point)  # z3 is slow to round so many reals
        return self._at(end.outcome, rationalised(end.region, self._names, point))

    def _solve(self, region: Region) -> list[Root] | None:
        if region.is_plainly_empty():
            return None
        # z3 can be slow even to give up, so the likeliest line comes first.
        if self._names and (found := point_on(next(symmetric_lines(len(self._names))), region)):
            return found
        query = query_for(region, self._names)
        point = solve(query, len(self._names))
        if point is None and len(self.queries) < MAX_QUERIES:
            self.queries.append(query)
        return point

    def _at(self, failure: Failure, point: list[Root]) -> Failure:
        values, texts = {}, dict[str, str]()
        for name, root in zip(self._names, point, strict=False):
            # Equal irrationals get the same text, which spares the second evaluator work.
            values[name] = texts.setdefault(
                root_text(root, "x"), root_text(root, name.split("[")[0])
            )
        return replace(failure, values=values | dict(failure.values))

    def _has_point(self, ends: list[_End]) -> bool:
        regions = [end.region for end in ends]
        if any(map(has_sample, regions)):
            return True
        obstacle = None
        for region in regions:
            try:
                if self._solve(region) is not None:
                    return True
            except Unsupported as error:
                obstacle = error
        if obstacle and not self._on_lines(ends):
            raise obstacle
        return obstacle is not None
