"""Working a thing out once.

A budget can only refuse a term, so an answer that was found at one effort serves any higher one.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar, cast

from checker.kernel.effort import current_effort

_MOST_REMEMBERED, _LONGEST_REMEMBERED = 4096, 10_000
_BYTES_SHARED, _LARGEST_SHARED, _BYTES_AN_ANSWER = 64_000_000, 8_000, 400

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
    known: dict[str, tuple[Any, int]] = {}

    @wraps(function)
    def call(*args: Any) -> Any:
        if (found := known.get(key := _layout(args))) and found[1] <= current_effort():
            return found[0]
        value = function(*args)
        if len(known) >= _MOST_REMEMBERED:
            known.clear()
        if len(key) <= _LONGEST_REMEMBERED:
            known[key] = value, current_effort()
        return value

    return cast(Function, call)


class _Answers(dict[tuple[object, ...], tuple[Any, int, object]]):
    """Those of all `shared` functions, each with its effort and its arguments."""

    size = 0

    def keep(self, key: tuple[object, ...], value: Any, args: tuple[Any, ...]) -> None:
        size = _BYTES_AN_ANSWER + value.size
        for arg in args:
            size += getattr(arg, "size", 0)
        if size <= _LARGEST_SHARED:
            if self.size + size > _BYTES_SHARED:
                self.clear()
                self.size = 0
            self[key], self.size = (value, current_effort(), args), self.size + size


_ANSWERS = _Answers()


def shared(function: Function) -> Function:
    """For a function from terms to a term. The very same objects give the very same term, which
    has worked out its text and form already. They are kept, so that no other takes their ids."""

    @wraps(function)
    def call(*args: Any) -> Any:
        # Most have two arguments, and this is much the quicker way to name those.
        key = (call, id(args[0]), id(args[1])) if len(args) == 2 else (call, *map(id, args))
        if (found := _ANSWERS.get(key)) and found[1] <= current_effort():
            return found[0]
        _ANSWERS.keep(key, value := function(*args), args)
        return value

    return cast(Function, call)


def _layout(arg: Any) -> str:
    if isinstance(arg, tuple):
        return "".join([f"({_layout(x)})" for x in arg])
    return f"={arg!r}" if type(arg) in (bool, int, str) else cast(str, arg.layout)
