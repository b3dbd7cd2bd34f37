"""Claims about vectors of any length, and about systems whose components differ."""

from checker.provers.task import Declined, Proof, Task
from theorems import syntax as s


def prove(task: Task) -> Proof | Declined:
    statement = task.statement
    nodes = statement.system_nodes if statement.system else ()
    if statement.vectors or any(isinstance(x, s.Fold) for x in nodes):
        from checker.provers.vectors.planning import planned

        return planned(task)
    return Declined()
