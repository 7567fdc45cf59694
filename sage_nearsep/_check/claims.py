"""What a certificate may claim, and the ways in which a check ends early."""

import math
from collections.abc import Callable
from enum import Enum
from typing import Protocol, TypeVar

from .._runtime import limits

T = TypeVar("T")

_QUICK = 3e7  # the price of a check that may run unwatched: about 0.3 s


class Claim(Enum):
    NEAR_SEPARABLE = "near-separable"
    NOT_NEAR_SEPARABLE = "not near-separable"
    FINITE_ORBIT = "finite orbit"
    INFINITE_ORBIT = "infinite orbit"
    DECOUPLES = "decouples"
    DOES_NOT_DECOUPLE = "does not decouple"

    @property
    def has_function(self) -> bool:
        """Whether the claim is about a function r on the curve."""
        return self in (Claim.DECOUPLES, Claim.DOES_NOT_DECOUPLE)

    @property
    def ignores_multiplicities(self) -> bool:
        """Whether the claim is about the set of points, so that a repeated factor counts once."""
        return self not in (Claim.NEAR_SEPARABLE, Claim.NOT_NEAR_SEPARABLE)


class Flaw(Exception):
    """A hypothesis of a proof, or a statement beside it, does not hold."""


class Unchecked(Exception):
    """A statement cannot be compared with the certificate. It may be true or false."""


class Costly(Exception):
    """The next step is priced above the allowance. The caller may repeat the check with more."""


def require(condition: object, flaw: str) -> None:
    if not condition:
        raise Flaw(flaw)


def oversized(what: str, limit: int) -> ValueError:
    return ValueError(f"oversized certificate: {what} exceeds the limit of {limit}")


class Meter:
    """Each step is priced before it runs, in products of two machine words (about 10 ns).

    A price never decides whether a proof is valid.
    """

    PYTHON_STEP = 20  # the price of one arithmetic operation in the interpreter

    def __init__(self, allowance: float = math.inf) -> None:
        self._left, self.is_limited = allowance, allowance < math.inf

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
        return check(Meter(_QUICK))
    except Costly:
        return watch.confine(lambda: check(Meter()))


def flaw(check: Callable[[Meter], object], watch: Watch) -> str | None:
    """Return the first hypothesis that fails, or ``None`` if the check passes."""
    try:
        run(check, watch)
    except Flaw as failure:
        return str(failure)
    return None
