"""Sharing out pure work among forked copies of this process, which inherit all that it needs."""

import gc
import os
import pickle
import selectors
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any, TypeVar

S = TypeVar("S")
T = TypeVar("T")

_MOST_BATCHES = 64
"""Each is numbered by one byte."""
_WORTH_A_PROCESS = 25
_PATIENCE_SECONDS = 20.0
"""A copy never ends if it needs a lock that another thread held when it was made."""
_NO_ANSWER = (EOFError, TimeoutError, pickle.UnpicklingError)


def shared_map(work: Callable[[S], T], items: Sequence[S], jobs: int) -> list[T]:
    """What a copy fails to deliver is done here, so that any error is raised as with one job."""
    copies = min(jobs, len(items) // _WORTH_A_PROCESS) - 1 if hasattr(os, "fork") else 0
    if copies < 1:
        return [*map(work, items)]
    size = -(-len(items) // _MOST_BATCHES)
    batches = [items[start : start + size] for start in range(0, len(items), size)]

    def take_turns() -> dict[int, list[T]]:
        turns = iter(lambda: queue.read(1), b"")
        return {number: [*map(work, batches[number])] for (number,) in turns}

    with ExitStack() as stack:
        queue, filler = _pipe(stack)
        filler.write(bytes(range(len(batches))))
        filler.close()
        answers = []
        with suppress(OSError):  # no more processes are to be had
            for _ in range(copies):
                answers.append(stack.enter_context(_forked(take_turns)))
        done = take_turns()
        for answer in answers:
            with suppress(*_NO_ANSWER):
                done |= _received(answer)
    return [x for number, batch in enumerate(batches) for x in done.get(number) or map(work, batch)]


def overlapped(work: Callable[[], T], meanwhile: Callable[[], object]) -> T:
    """The answer of `work`, which a copy finds. If the copy fails, it is done here."""
    with ExitStack() as stack, suppress(OSError, *_NO_ANSWER):
        if hasattr(os, "fork"):
            answer = stack.enter_context(_forked(work))
            meanwhile()
            found: T = _received(answer)
            return found
    return work()


def _received(answer: IO[bytes]) -> Any:
    with selectors.DefaultSelector() as selector:
        selector.register(answer, selectors.EVENT_READ)
        if not selector.select(_PATIENCE_SECONDS):
            raise TimeoutError
    return pickle.loads(answer.read())


def _pipe(stack: ExitStack) -> tuple[IO[bytes], IO[bytes]]:
    """The reading end has no buffer, so that a reader takes only what it asks for."""
    reading, writing = os.pipe()
    return stack.enter_context(open(reading, "rb", 0)), stack.enter_context(open(writing, "wb"))


@contextmanager
def _forked(work: Callable[[], object]) -> Iterator[IO[bytes]]:
    """The pipe on which its answer will come."""
    with ExitStack() as stack:
        answer, sender = _pipe(stack)
        if not (child := os.fork()):
            try:
                gc.freeze()
                answer.close()  # or else it would wait for ever on a parent that was killed
                pickle.dump(work(), sender)
                sender.close()
            finally:
                os._exit(0)
        try:
            sender.close()
            yield answer
        finally:
            with suppress(OSError):  # the caller's program may reap its children by itself
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
