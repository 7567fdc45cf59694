"""Time limits, progress reports, and searches that take turns."""

import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, TypeVar

from ..errors import TooLargeError, UndecidedError
from . import forking, limits, progress
from .calls import checkpoint, current, own_deadline

T = TypeVar("T")

# A search yields the work done since its last yield, in estimated microseconds, and
# returns its result. Turns follow these estimates and not the time, so results repeat.
Search = Generator[float, None, T]

_PRIORITY = 50  # a search with priority gets so many times its share of the turns
_EXHAUSTED = "within the limits of the search", "See the manual's page on limits."

logger = logging.getLogger("sage_nearsep")
if logger.level == logging.NOTSET:  # some Sages let the root logger print all information
    logger.setLevel(logging.WARNING)


def with_priority(search: Search[T], priority: float = _PRIORITY) -> Search[T]:
    """Give a search more turns, or fewer. One that is almost sure to succeed gets nearly all."""
    try:
        while True:
            yield next(search) / priority
    except StopIteration as stop:
        return stop.value


def seconds(timeout: Any) -> float:
    """Return a user's timeout as a number, which is infinite for ``None``."""
    try:
        if isinstance(timeout, (str, bytes, bool)):
            raise TypeError
        value = math.inf if timeout is None else float(timeout)
    except (TypeError, ValueError):
        raise TypeError(f"timeout must be a number of seconds or None, not {timeout!r}") from None
    if not value >= 0:
        raise ValueError(f"timeout must be at least 0 seconds, or None; got {timeout}")
    return value


@dataclass(frozen=True)
class GivenUp:
    """Why a search has no result. Unless it ``is_timeout``, more time would not help."""

    reason: str
    is_timeout: bool


class Deadline:
    """The deadline of one call, and a record of what the call has tried.

    Within a protected call, a deadline never ends later than one that the call has made before.
    """

    def __init__(self, timeout: Any = None) -> None:
        self.timeout, self._start = seconds(timeout), time.monotonic()
        self._end = self._start + self.timeout
        outer = current.deadline
        if outer is not None and outer._end < self._end:
            self.timeout, self._end = outer.timeout, outer._end
        elif current.is_open and self.timeout < math.inf:
            current.deadline = self
        self._next_report = self._start + 1
        self._bar: Any = None
        self.tried: Counter[str] = Counter()

    @classmethod
    def current(cls) -> "Deadline":
        """Return a deadline that ends with that of the call under way, if that has one."""
        return cls(None)

    def remaining(self) -> float:
        return self._end - time.monotonic()

    def _account(self) -> str:
        return "; ".join(f"{what}: {state}" for what, state in self.tried.items())

    def undecided(self, reason: str, advice: str) -> UndecidedError:
        account = f" ({self._account()})" if self.tried else ""
        error = UndecidedError(f"undecided {reason}{account}. {advice}")
        error._reason = f"undecided {reason}"
        return error

    def check(self) -> None:
        """Raise the interrupt that has been held back, or ``UndecidedError`` if time is up."""
        if current.hold is not None:
            current.hold.deliver()
        now = time.monotonic()
        if now >= self._end:
            error = self.undecided(
                f"after {self.timeout:g} s",
                "Call again with a larger timeout, or with timeout=None.",
            )
            error._is_timeout = True
            raise error
        if now >= self._next_report:
            self._next_report = now + 1
            if self._bar is not None:
                self._bar.update()
            logger.info("searching for %.0f s; %s", now - self._start, self._account())

    def attempt(self, seconds: float, search: Callable[["Deadline"], T]) -> T | GivenUp:
        """Run a search that the call can do without, and give it at most so many seconds."""
        try:
            return own_deadline(lambda: search(Deadline(max(seconds, 0))))()
        except UndecidedError as error:
            self.check()
            return GivenUp(f"the search was {error._reason}", error._is_timeout)
        except TooLargeError as error:
            return GivenUp(str(error), False)

    def finish(self, search: Search[T]) -> T:
        """Run one search to its end."""
        while True:
            self.check()
            try:
                next(search)
            except StopIteration as stop:
                return stop.value

    def race(
        self, *entries: tuple[Search[T | None], float], failure: tuple[str, str] = _EXHAUSTED
    ) -> T:
        """Run searches in turns, each with its share of the work, until one has a result."""
        spent = dict.fromkeys(entries, 0.0)
        while spent:
            self.check()
            entry = min(spent, key=spent.__getitem__)
            try:
                spent[entry] += next(entry[0]) / entry[1]
            except StopIteration as stop:
                if stop.value is not None:
                    return stop.value
                del spent[entry]
        raise self.undecided(*failure)

    def guard(self, step: Callable[[], T], heavy: bool = True, memory: int | None = None) -> T:
        """Run a step that cannot watch the time, such as one call of PARI or Singular.

        A signal would leave those libraries in a broken state. So a heavy step runs in a
        forked process, which is killed at the deadline, at Ctrl-C, or when it needs more than
        ``memory``.
        """
        self.check()
        if not heavy or not forking.is_useful(memory):
            return step()
        try:
            return forking.Forked(step, self.remaining(), memory).result(self.check)
        except forking.Died:
            self.check()
            need = f"more than its limit of {memory // 10**6} MB" if memory else "more memory"
            raise self.undecided(
                "because an exact step was killed", f"It may have needed {need}."
            ) from None

    def confine(self, check: Callable[[], T]) -> T:
        """Run a costly check of a certificate, which may come from a stranger."""
        if not progress.is_watched():
            return self.guard(check, memory=limits.CHECK_MEMORY)
        with progress.bar("", None, bar_format="checking a certificate: {elapsed}") as self._bar:
            try:
                return self.guard(check, memory=limits.CHECK_MEMORY)
            finally:
                self._bar = None


class _CurrentCall(limits.Supervisor):
    """Applies the timeout of the call that this thread is in."""

    def checkpoint(self) -> None:
        checkpoint()

    def guard(self, step: Callable[[], T]) -> T:
        return Deadline.current().guard(step)


limits.supervisor = _CurrentCall()
