"""Linear forms and conditions, as a reader would write them."""

from checker.kernel.counting.scope import Scope
from checker.kernel.linear import Linear


def comparison(row: Linear, op: str = ">=") -> str:
    """With no negative term on either side."""
    left = Linear(tuple(x for x in row.terms if x[1] > 0), max(row.constant, 0))
    if op == ">=" and row.constant == -1 and any(c < 0 for _, c in row.terms):
        return f"{left} > {left.minus(row.shifted(1))}"
    return f"{left} {op} {left.minus(row)}"


def new_rows(scope: Scope, before: Scope | None = None) -> list[str]:
    """Two that are opposite make one equation."""
    known, found = before.rows.items() if before else (), dict[Linear, str]()
    for row in (Linear(*x) for x in scope.rows.items() if x not in known):
        if row.times(-1) in found:
            found[row.times(-1)] = "="
        elif row.terms or row.constant < 0:
            found[row] = ">="
    return [comparison(*x) for x in found.items()]
