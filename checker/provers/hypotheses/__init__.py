"""Claims about a line with a small k, in which one comparison must be drawn from others.

The others are hypotheses, members of an `all`, or the claim itself on shorter lines. At k = 2,
Cassini's identity decides a comparison of two products by parity.
"""

from checker.provers.task import Declined, Proof, Task
from theorems import syntax as s
from theorems.statement import Statement


def _bounds_k(statement: Statement) -> bool:
    """Whether some comparison in `given` may hold k down to a number."""
    for node in (x for condition in statement.given for x in s.walk(condition)):
        match node:
            case s.Compare("=" | "<" | "<=", s.Var("k"), s.Num()):
                return True
            case s.Compare("=" | ">" | ">=", s.Num(), s.Var("k")):
                return True
    return False


def prove(task: Task) -> Proof | Declined:
    if task.statement.system not in ("line-F", "line-G") or not _bounds_k(task.statement):
        return Declined()
    from checker.provers.hypotheses.search import METHOD

    return METHOD.prove(task)
