"""Classify a stream of models in batches: here, in helper processes, or through an executor."""

import contextlib
import itertools
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from concurrent.futures import TimeoutError as FutureTimeout
from functools import partial
from typing import Any, NamedTuple

from ..._runtime.calls import WrongThread, checkpoint, interruptible, is_main_thread
from ..._runtime.cores import cores
from ..model import WalkModel
from . import helper, rows
from .rows import Settings
from .tasks import Heading, Task, pack, task_of

_BATCH = 1024  # the most models in one; NumPy's calls then cost a tenth of its arithmetic
_WAIT = 0.2  # seconds after which a batch leaves, although its models come slowly
_ATTEMPTS = 3  # of a batch that the executor itself loses


class Entry(NamedTuple):
    heading: Heading
    model: WalkModel | None
    task: Task | None
    line: bytes = b""  # a bad model's row is complete already


def entries_of(models: Iterable[Any], settings: Settings) -> Iterator[Entry]:
    """Yield the models as tasks. One that cannot be read gets its failed row at once."""
    for index, given in enumerate(interruptible(models)):
        try:
            model = given if isinstance(given, WalkModel) else WalkModel(given)
            task = task_of(index, model._given)
        except WrongThread:
            raise
        except Exception as error:
            message = f"{type(error).__name__}: {error} (in {given!r:.200})"
            yield Entry(Heading(index), None, None, rows.failure(Heading(index), message, settings))
        else:
            yield Entry(task.heading, model, task)


def _batches(entries: Iterator[Entry], share: int, settings: Settings) -> Iterator[list[Entry]]:
    """Yield batches that grow with the census, so that a short one is spread out too."""
    seen, most = 0, _BATCH // 16 if settings.decouple else _BATCH
    while True:
        batch, end = [], time.monotonic() + _WAIT
        for entry in itertools.islice(entries, min(1 + seen // share, most)):
            batch.append(entry)
            if time.monotonic() > end:
                break
        if not batch:
            return
        seen += len(batch)
        yield batch


def _accepted(batch: list[Entry], results: Iterable[list[bytes]]) -> Iterator[list[bytes]]:
    """Yield the rows of a batch, each only if it is for its own model."""
    waiting = deque(batch)
    for lines in itertools.chain(results, [[]]):
        found = []
        for line in [*lines, None]:
            while waiting and waiting[0].task is None:
                found.append(waiting.popleft().line)
            if line is not None:
                task = waiting.popleft().task if waiting else None
                if task is None or not task.is_answered_by(line):
                    raise RuntimeError("a worker returned another model's row; it was not written")
                found.append(line)
        yield found
    if waiting:
        raise RuntimeError("a worker returned too few rows")


def _here(entries: Iterator[Entry], settings: Settings, seconds: float) -> Iterator[list[bytes]]:
    """Classify in this process, for at most about so many seconds."""
    end = time.monotonic() + seconds
    for batch in _batches(entries, 2, settings):
        yield from _accepted(batch, rows.classify([e.task for e in batch if e.task], settings))
        if time.monotonic() > end:
            return


class _Shipment:
    """A batch that has been handed to an executor, which may lose it.

    When a Dask cluster restarts, it cancels some batches and never answers for others. So a
    change in its count of restarts is a loss too.
    """

    def __init__(self, executor: Executor, work: Callable[..., Any], batch: list[Entry]) -> None:
        self._executor, self._work, self.batch = executor, work, batch
        # A subclass travels along, since it may have a meaning to the process that loads it.
        self._tasks = [
            pack(e.task, None if type(e.model) is WalkModel else e.model) for e in batch if e.task
        ]
        self._send()

    def _restarts(self) -> object:
        return getattr(getattr(self._executor, "_client", None), "generation", None)

    def _send(self) -> None:
        self._restarts_before = self._restarts()
        self.future = self._executor.submit(self._work, self._tasks, uuid.uuid4().hex)

    def _has_succeeded(self) -> bool:
        while not self.future.done() and self._restarts() == self._restarts_before:
            checkpoint()
            with contextlib.suppress(FutureTimeout, CancelledError):
                self.future.exception(0.05)
        return self.future.done() and not self.future.cancelled() and not self.future.exception()

    def lines(self) -> list[bytes | None]:
        """Wait for the rows, and send the batch again if it is lost."""
        for _ in range(_ATTEMPTS - 1):
            if self._has_succeeded():
                break
            self._send()
        if not self._has_succeeded() and (self.future.cancelled() or not self.future.done()):
            raise RuntimeError(f"the executor cancelled one batch {_ATTEMPTS} times")
        return self.future.result()


def _elsewhere(
    entries: Iterator[Entry],
    executor: Executor,
    width: int,
    settings: Settings,
    cancelled: Callable[[], bool] = bool,
) -> Iterator[list[bytes]]:
    """Classify through an executor, with at most ``width`` batches in flight."""
    work = partial(helper.classify, settings=tuple(settings), cancelled=cancelled)
    flight: deque[_Shipment] = deque()

    def oldest() -> Iterator[list[bytes]]:
        shipment = flight.popleft()
        lines = [
            line or rows.failure(entry.heading, "the process for this model died or hung", settings)
            for line, entry in zip(shipment.lines(), (e for e in shipment.batch if e.task))
        ]
        return _accepted(shipment.batch, [lines])

    try:
        for batch in _batches(entries, 3 * width, settings):
            flight.append(_Shipment(executor, work, batch))
            while flight and (len(flight) >= width or flight[0].future.done()):
                yield from oldest()
        while flight:
            yield from oldest()
    finally:
        for shipment in flight:
            shipment.future.cancel()


def classified(
    entries: Iterator[Entry], workers: int | None, executor: Executor | None, settings: Settings
) -> Iterator[list[bytes]]:
    """Yield the rows in the order of the models, several at a time."""

    if executor is not None:
        yield from _elsewhere(entries, executor, 3 * max(workers or 0, 8), settings)
        return
    count = workers or cores()
    if is_main_thread():
        if count == 1:
            yield from _here(entries, settings, float("inf"))
        elif workers is None:  # a short census is over before helpers could start
            yield from _here(entries, settings, 2)
    stop, pool = threading.Event(), ThreadPoolExecutor(count)
    try:
        yield from _elsewhere(entries, pool, 3 * count, settings, stop.is_set)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
