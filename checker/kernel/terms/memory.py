"""Working a thing out once."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar, cast

from checker.kernel.effort import budget

_MOST_REMEMBERED, _LONGEST_REMEMBERED = 4096, 10_000

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])


class once(Generic[T]):
    """`functools.cached_property`, less the lock that it takes in Python 3.11."""

    def __init__(self, function: Callable[[Any], T]) -> None:
        self._function, self._name = function, function.__name__

    def __get__(self, instance: object, _: object = None) -> T:
        value = self._function(instance)
        setattr(instance, self._name, value)
        return value


def remembered(function: Function) -> Function:
    """For a function of its arguments alone. Its answers outlive a proof, and in the next one an
    equal term may be in other sorts. So it knows a term by its `layout`."""
    known: dict[tuple[int, str], Any] = {}

    @wraps(function)
    def call(*args: Any) -> Any:
        if (key := (budget(1), _layout(args))) in known:
            return known[key]
        value = function(*args)
        if len(known) >= _MOST_REMEMBERED:
            known.clear()
        if len(key[1]) <= _LONGEST_REMEMBERED:
            known[key] = value
        return value

    return cast(Function, call)


def _layout(arg: Any) -> str:
    if isinstance(arg, tuple):
        return "".join([f"({_layout(x)})" for x in arg])
    return f"={arg!r}" if type(arg) in (bool, int, str) else cast(str, arg.layout)
