"""The precision of FLINT's balls. It is one setting for all threads, and it is the user's too."""

import contextlib
import os
import threading
from collections.abc import Iterator

from flint import ctx

from .._runtime import limits

_SERIES_TERMS = 10  # FLINT cuts each series off after so many terms; the checker needs three
_PATIENCE = 0.05  # seconds between two looks at the deadline, while another thread has its turn


class _Turn:
    """The right to change the settings, which one thread has at a time."""

    lock = threading.RLock()

    @classmethod
    def renew(cls) -> None:
        """A forked process lacks the thread that may have held the lock."""
        cls.lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_Turn.renew)


@contextlib.contextmanager
def precision(bits: int) -> Iterator[None]:
    """Compute with so many bits, and put the user's settings back afterwards."""
    lock = _Turn.lock
    while not lock.acquire(timeout=_PATIENCE):
        limits.checkpoint()
    users_bits, users_terms = ctx.prec, ctx.cap
    try:
        ctx.prec = bits
        ctx.cap = _SERIES_TERMS
        yield
    finally:
        ctx.prec = users_bits
        ctx.cap = users_terms
        lock.release()
