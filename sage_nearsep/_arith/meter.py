"""The price of exact arithmetic, and where a check runs.

A certificate may come from a stranger, so a short one must not be able to exhaust the machine.
Each step of a check states its price first. A cheap check runs in this process. One that exceeds
its allowance starts again in a process of its own, with limits on time and memory.
"""

import math
from collections.abc import Callable
from typing import Protocol, TypeVar

from .._runtime import limits
from .failures import Flaw

T = TypeVar("T")


QUICK = 3e7  # the price of a check that may run unwatched: about 0.3 s


class Costly(Exception):
    """The next step is priced above the allowance. The caller may repeat the check with more."""


class Meter:
    """Each step is priced before it runs, in products of two machine words (about 10 ns).

    A price never decides whether a proof is valid.
    """

    PYTHON_STEP = 20  # the price of one arithmetic operation in the interpreter

    def __init__(self, allowance: float = math.inf) -> None:
        self._left, self.is_limited = allowance, allowance < math.inf

    def require_confinement(self) -> None:
        """Say that the following steps have no prices, and so must run under the hard limits."""
        if self.is_limited:
            raise Costly

    def affords(self, work: float) -> bool:
        return work <= self._left

    def spend(self, work: float) -> None:
        if work > self._left:
            raise Costly
        if work > 10_000:
            limits.checkpoint()
        if self.is_limited:
            self._left -= work


class Watch(Protocol):
    def check(self) -> None:
        """Raise an exception if the time is up."""

    def confine(self, step: Callable[[], T]) -> T:
        """Run a step in a process that is killed when it exceeds its time or its memory."""


def run(check: Callable[[Meter], T], watch: Watch) -> T:
    """Run a cheap check at once. One that proves costly starts again, confined."""
    watch.check()
    try:
        return check(Meter(QUICK))
    except Costly:
        return watch.confine(lambda: check(Meter()))


def flaw(check: Callable[[Meter], object], watch: Watch) -> str | None:
    """Return the first hypothesis that fails, or ``None`` if the check passes."""
    try:
        run(check, watch)
    except Flaw as failure:
        return str(failure)
    return None
