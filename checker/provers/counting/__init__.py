"""Claims that count a system's states: cutsets by their size, and strings of bits."""

from checker.provers.task import Declined, Proof, Task
from theorems import syntax as s


def prove(task: Task) -> Proof | Declined:
    nodes = list(task.statement.nodes())
    has_cutsets = any(isinstance(x, s.SystemCall) and x.name == "cutsets" for x in nodes)
    has_bits = any(map(_is_over_states, nodes)) and any(map(_is_digit, nodes))
    if not (has_cutsets or has_bits):
        return Declined()
    from checker.provers.counting.planning import planned

    return planned(task, has_cutsets)


def _is_over_states(node: s.Expr) -> bool:
    match node:
        case s.Fold(high=s.Arith("-", s.Arith("^", s.Num(2)), s.Num(1))):
            return True
    return False


def _is_digit(node: s.Expr) -> bool:
    match node:
        case s.Arith("mod", s.Builtin("floor"), s.Num(2)):
            return True
    return False
