"""Linear forms and conditions, as a reader would write them."""

from checker.kernel.counting.scope import Scope
from checker.kernel.linear import Linear


def inequality(row: Linear) -> str:
    """With no negative term on either side."""
    left = Linear(tuple(x for x in row.terms if x[1] > 0), max(row.constant, 0))
    if row.constant == -1 and any(c < 0 for _, c in row.terms):
        return f"{left} > {left.minus(row.shifted(1))}"
    return f"{left} >= {left.minus(row)}"


def new_rows(scope: Scope, before: Scope) -> list[str]:
    rows = (Linear(*row) for row in scope.rows.items() if row not in before.rows.items())
    return [inequality(row) for row in rows if row.terms or row.constant < 0]
