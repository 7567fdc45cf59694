"""Run one step in a forked process, which can be killed at any moment."""

import contextlib
import gc
import io
import math
import os
import pickle
import select
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, TypeVar

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from . import limits

T = TypeVar("T")


class Died(Exception):
    """The process ended without an answer."""


_is_forked = False  # whether this process runs one step for its parent


def is_useful(memory: int | None) -> bool:
    """Whether a step should be forked. Windows cannot, and a forked step can be killed already."""
    return hasattr(os, "fork") and (memory is not None or not _is_forked)


def _polynomial(names: tuple[str, ...], terms: dict[Any, Any]) -> fmpq_mpoly:
    return fmpq_mpoly_ctx.get(names, "lex").from_dict(terms)


class _Pickler(pickle.Pickler):
    """Also takes FLINT's polynomials, which have no pickles of their own."""

    def reducer_override(self, value: Any) -> Any:
        if type(value) is fmpq_mpoly:
            return _polynomial, (value.context().names(), value.to_dict())
        return NotImplemented


def _pickled(value: object) -> bytes:
    file = io.BytesIO()
    _Pickler(file).dump(value)
    return file.getvalue()


def _end_with_parent() -> None:
    """Ask Linux to kill this process when its parent ends."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG


def is_readable(descriptor: int, seconds: float) -> bool:
    """Wait for data or the end of a pipe. Unlike ``select``, this takes any descriptor."""
    poll = select.poll()
    poll.register(descriptor, select.POLLIN)
    return bool(poll.poll(1000 * seconds))


class Forked(Generic[T]):
    """A step that runs in a process of its own, for at most so many seconds and further bytes."""

    def __init__(
        self, step: Callable[[], T], seconds: float = math.inf, memory: int | None = None
    ) -> None:
        self._reader, writer = os.pipe()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about a notebook's threads
            self._child = os.fork()
        if self._child == 0:
            os.close(self._reader)
            _answer_and_exit(step, writer, seconds, memory)
        os.close(writer)
        self._has_answered = False

    def end(self) -> None:
        os.close(self._reader)
        # Where SIGCHLD is ignored, the system has already disposed of a child that ended.
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            if not self._has_answered:
                os.kill(self._child, signal.SIGKILL)
            os.waitpid(self._child, 0)

    def result(self, tick: Callable[[], object]) -> T:
        """Return the step's value or raise its exception. ``tick`` may raise to end the wait."""
        chunks = []
        try:
            while not self._has_answered:
                tick()
                if is_readable(self._reader, 0.05):
                    chunks.append(os.read(self._reader, 1 << 20))
                    self._has_answered = not chunks[-1]
        finally:
            self.end()
        try:
            value, error = pickle.loads(b"".join(chunks))
        except (EOFError, pickle.UnpicklingError):
            raise Died from None
        if isinstance(error, MemoryError):
            raise Died
        if error is not None:
            raise error
        return value


def in_order(steps: Iterable[Callable[[], T]], workers: int) -> Iterator[T]:
    """Yield the values of the steps, of which several run at a time."""
    running: deque[Forked[T]] = deque()
    try:
        for step in steps:
            running.append(Forked(step))
            if len(running) > workers:  # one more than cores, so that none waits for the oldest
                yield running.popleft().result(limits.checkpoint)
        while running:
            yield running.popleft().result(limits.checkpoint)
    finally:
        for process in running:
            process.end()


def _cap_memory(extra: int) -> None:
    """Let this process grow by so many bytes, and then die without a word or a core file."""
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for number in signal.SIGABRT, signal.SIGSEGV:  # Sage would start a debugger
        signal.signal(number, signal.SIG_DFL)
    silence = os.open(os.devnull, os.O_WRONLY)
    os.dup2(silence, 1)
    os.dup2(silence, 2)
    with contextlib.suppress(FileNotFoundError), open("/proc/self/statm") as status:
        cap = int(status.read().split()[0]) * resource.getpagesize() + extra
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or cap < soft:
            resource.setrlimit(resource.RLIMIT_AS, (cap, hard))


def _answer_and_exit(
    step: Callable[[], object], writer: int, seconds: float, memory: int | None
) -> None:
    """Run the step in the forked process, and write its value or its exception."""
    global _is_forked
    try:
        _is_forked = True
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
        gc.freeze()  # a collection would write to every object of Sage, and so copy its pages
        if seconds < math.inf:  # the alarm ends the child even if its parent has been killed
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(min(int(seconds) + 2, 2**30))
        else:
            _end_with_parent()
        if "sage.interfaces.quit" in sys.modules:  # the parent keeps its running interfaces
            sys.modules["sage.interfaces.quit"].invalidate_all()
        if memory is not None:
            _cap_memory(memory)
        try:
            answer = _pickled((step(), None))
        except Exception as error:
            answer = _pickled((None, error))
        with open(writer, "wb") as pipe:
            pipe.write(answer)
    finally:
        os._exit(0)
