"""A method that declines every claim."""

from checker.provers.task import Declined, Proof, Task


def prove(task: Task) -> Proof | Declined:
    return Declined()
