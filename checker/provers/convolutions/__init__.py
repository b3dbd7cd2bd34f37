"""Claims about a line with nested sums, sums of products, or a recursion of their own, for all k.

The sums are removed, and what is left goes to the tactics of `all_k`.
"""

from dataclasses import replace

from checker.kernel.claims.definitions import Definitions
from checker.provers.task import Declined, Proof, Task
from theorems import syntax as s
from theorems.statement import Statement

_LINES = ("line-F", "line-G")


def _applies(statement: Statement) -> bool:
    """A quick test that some sum has more to it than one R and powers."""
    own = dict(statement.definitions)
    if "fibonacci" in own:  # it stands for an R, so its own sum does not count
        own["fibonacci"] = replace(own["fibonacci"], body=s.Truth(True))
    elif statement.system not in _LINES:
        return False

    def weight(node: s.Expr) -> int:
        match node:
            case s.SystemCall("R") | s.Call("fibonacci") | s.Fold("sum"):
                return 1
            case s.SystemCall() | s.Builtin("factorial" | "binomial"):
                return 2
            case s.Call(name):
                return sum(isinstance(x, s.Call) and x.name == name for x in s.walk(own[name].body))
        return 0

    sums = (x for x in s.walk(statement.body, own) if isinstance(x, s.Fold) and x.name == "sum")
    if not any(sum(map(weight, s.walk(x.body, own))) > 1 for x in sums):
        return False
    definitions = Definitions(statement)
    return definitions.uses_line and definitions.is_translatable


def prove(task: Task) -> Proof | Declined:
    if not _applies(task.statement):
        return Declined()
    from checker.provers.convolutions.method import METHOD

    # Later methods may do without z3, and give their own reasons if they fail too.
    outcome = METHOD.prove(replace(task, lemmas=()))
    is_kept = isinstance(outcome, Proof) and not outcome.certificate["queries"]
    return outcome if is_kept else Declined()
