"""Classify models in a helper process, on behalf of an executor's worker.

Workers are often threads, where Sage cannot start and PARI crashes; and a model that
crashes must take no worker with it. So this module does not load Sage, and tasks and results
are plain bytes. A helper ends when its input closes, hence also when its owner is killed.
"""

import contextlib
import os
import pickle
import select
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any

_local = threading.local()
_GRACE = 60  # seconds beyond the timeouts after which a silent helper is killed


def _end(process: Any) -> None:
    process.kill()
    with contextlib.suppress(OSError):
        process.stdin.close()
    process.stdout.close()
    process.wait()


class _Helper:
    def __init__(self) -> None:
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
        self.owner = os.getpid()
        self._process: Any = subprocess.Popen(
            [
                sys.executable,
                "-c",
                f"import sys; sys.path = {paths!r}; import {__name__} as h; h.serve()",
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # Ctrl-C is for the owner
        )
        self._buffer = b""
        self.end = weakref.finalize(self, _end, self._process)
        if self.receive(600, bool) != b"ready":
            self.end()
            raise RuntimeError(f"a helper process could not start Sage with {sys.executable}")

    def send(self, models: list[bytes], timeout: float | None) -> None:
        with contextlib.suppress(BrokenPipeError):  # receive() will notice
            pickle.dump((models, timeout), self._process.stdin)
            self._process.stdin.flush()

    def receive(self, seconds: float, cancelled: Callable[[], bool]) -> bytes | None:
        """Return the next line, or ``None`` if the helper has died or hangs."""
        deadline, output = time.monotonic() + seconds, self._process.stdout.fileno()
        while b"\n" not in self._buffer:
            if cancelled() or time.monotonic() > deadline:
                return None
            if select.select([output], [], [], 0.2)[0]:
                chunk = os.read(output, 1 << 16)
                if not chunk:
                    return None
                self._buffer += chunk
        line, _, self._buffer = self._buffer.partition(b"\n")
        return line


def classify(
    models: list[bytes], timeout: float | None, cancelled: Callable[[], bool] = bool
) -> list[bytes | None]:
    """Return the outcome of each pickled model as JSON; ``None`` if it killed two helpers."""
    lines: list[bytes | None] = []
    patience = float("inf") if timeout is None else 2 * timeout + _GRACE
    suspect = -1
    while len(lines) < len(models) and not cancelled():
        helper = getattr(_local, "helper", None)
        if helper is None or helper.owner != os.getpid():
            helper = _local.helper = _Helper()
        helper.send(models[len(lines) :], timeout)
        while len(lines) < len(models) and (line := helper.receive(patience, cancelled)):
            lines.append(line)
        if len(lines) < len(models):
            helper.end()
            _local.helper = None
            if suspect == len(lines):
                lines.append(None)
            else:
                suspect = len(lines)
    return lines


def serve() -> None:
    """The helper's side."""
    output = os.dup(1)
    os.dup2(2, 1)  # whatever a library prints stays out of the results
    import json

    from ._rows import outcome, without_answer

    with contextlib.suppress(EOFError, BrokenPipeError), open(output, "w", buffering=1) as results:
        print("ready", file=results)
        while True:
            models, timeout = pickle.load(sys.stdin.buffer)
            for model in models:
                try:
                    row = outcome(pickle.loads(model), timeout)
                except Exception as error:
                    row = without_answer("failed", f"{type(error).__name__}: {error}")
                print(json.dumps(row), file=results)
