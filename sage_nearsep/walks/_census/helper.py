"""Classify models in a helper process, on behalf of an executor's worker.

Workers are often threads, where Sage cannot start and PARI crashes; and a model that
crashes must take no worker with it. So this module does not load Sage, and tasks and results
are plain bytes. A helper ends when its input closes, hence also when its owner is killed.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._runtime.forking import is_readable
from ..._runtime.garbage import collected_rarely

_local = threading.local()
_GRACE = 60  # seconds beyond the timeouts after which a silent helper is killed


def _end(process: Any) -> None:
    process.kill()
    with contextlib.suppress(OSError):
        process.stdin.close()
    process.stdout.close()
    process.wait()


class _Helper:
    """One helper process, which has Sage and answers with a line for each task."""

    def __init__(self, cancelled: Callable[[], bool]) -> None:
        # Python itself passes over the entries of sys.path that are no strings.
        paths = [
            str(Path(__file__).parents[3]),
            *(str(q) for q in sys.path if type(q) is str and q),
        ]
        self.owner = os.getpid()
        self._process: Any = subprocess.Popen(
            [
                sys.executable,
                "-c",
                f"import sys; sys.path = {paths!r}; import {__name__} as h; h.serve()",
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            start_new_session=True,  # Ctrl-C is for the owner
        )
        self._lines: deque[bytes] = deque()
        self._buffer = b""
        self.end = weakref.finalize(self, _end, self._process)
        if self.receive(600, cancelled) != b"ready":
            self.end()
            raise RuntimeError(f"a helper process could not start Sage with {sys.executable}")

    def send(self, tasks: list[bytes], settings: tuple[Any, ...]) -> None:
        with contextlib.suppress(BrokenPipeError):  # receive() will notice
            pickle.dump((tasks, settings), self._process.stdin)
            self._process.stdin.flush()

    def receive(self, seconds: float, cancelled: Callable[[], bool]) -> bytes | None:
        """Return the next line, or ``None`` if the helper has died or hangs."""
        if self._lines:
            return self._lines.popleft()
        deadline, output = time.monotonic() + seconds, self._process.stdout.fileno()
        while not self._lines:
            if cancelled() or time.monotonic() > deadline:
                return None
            if is_readable(output, 0.2):
                chunk = os.read(output, 1 << 16)
                if not chunk:
                    return None
                *lines, self._buffer = (self._buffer + chunk).split(b"\n")
                self._lines += lines
        return self._lines.popleft()


def classify(
    tasks: list[bytes], token: str, settings: tuple[Any, ...], cancelled: Callable[[], bool] = bool
) -> list[bytes | None]:
    """Return the row of each pickled task; ``None`` if it killed a helper that had no other.

    The token differs from call to call, so that no executor answers from its cache.
    """
    lines: list[bytes | None] = []
    patience = float("inf") if settings[0] is None else 4 * settings[0] + _GRACE
    singly = False  # after a death, since any task of the batch may be to blame
    while len(lines) < len(tasks) and not cancelled():
        # A helper is kept only once it has answered everything. After an interruption its pipe
        # would hold rows for other models.
        helper = vars(_local).pop("helper", None)
        if helper is None or helper.owner != os.getpid():
            helper = _Helper(cancelled)
        end = len(lines) + 1 if singly else len(tasks)
        try:
            helper.send(tasks[len(lines) : end], settings)
            while len(lines) < end and (line := helper.receive(patience, cancelled)):
                lines.append(line)
        finally:
            if len(lines) < end:
                helper.end()
        if len(lines) == end:
            _local.helper = helper
        elif singly:
            lines.append(None)
        else:
            singly = True
    return lines


@collected_rarely()
def serve() -> None:
    """The helper's side."""
    output = os.dup(1)
    os.dup2(2, 1)  # whatever a library prints stays out of the results
    from . import rows
    from .tasks import unpack

    with contextlib.suppress(EOFError, BrokenPipeError), open(output, "wb") as results:
        results.write(b"ready\n")
        results.flush()
        while True:
            pickles, settings = pickle.load(sys.stdin.buffer)
            tasks = [unpack(task) for task in pickles]
            for lines in rows.classify(tasks, rows.Settings(*settings)):
                results.write(b"\n".join([*lines, b""]))
                results.flush()
