"""Threads that help the calling one, as far as the system lets them start."""

from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from .._runtime import limits

Task = TypeVar("Task")
T = TypeVar("T")


class Crew:
    """At most ``size`` threads work at a time, and the caller's is one of them."""

    def __init__(self, size: int) -> None:
        self._helpers = size - 1
        self._pool = ThreadPoolExecutor(max(self._helpers, 1))  # it starts threads on demand

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    def map(self, function: Callable[[Task], T], tasks: Sequence[Task], is_shared: bool) -> list[T]:
        """Return the results in order. Unless the work ``is_shared``, the caller does it all."""
        waiting = deque(enumerate(tasks))
        results: dict[int, T] = {}

        def work() -> None:
            while True:
                limits.checkpoint()  # only the caller's thread has a deadline
                try:
                    position, task = waiting.popleft()
                except IndexError:
                    return
                results[position] = function(task)

        futures: list[Future[None]] = []
        try:
            while is_shared and len(futures) < min(self._helpers, len(tasks) - 1):
                try:
                    futures.append(self._pool.submit(work))
                except RuntimeError:  # the system refuses a further thread
                    self._helpers = len(futures)
            work()
        finally:
            waiting.clear()
            wait(futures)
        for future in futures:
            future.result()
        return [results[position] for position in range(len(tasks))]
