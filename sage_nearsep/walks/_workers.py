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

from .._runtime.calls import WrongThread, checkpoint, interruptible, is_main_thread
from .._runtime.forking import cores
from . import _helper, _rows
from ._kernel import kernel_of
from ._rows import Settings
from ._tasks import Heading, Task, pack, task_of
from .model import WalkModel

_BATCH = 1024  # the most models in one; NumPy's calls then cost a tenth of its arithmetic
_WAIT = 0.2  # seconds after which a batch leaves, although its models come slowly
_ATTEMPTS = 3  # of a batch that the executor itself loses


class Entry(NamedTuple):
    heading: Heading
    model: WalkModel | None
    task: Task | None
    line: bytes = b""  # a bad model's row is complete already


def entries_of(models: Iterable[Any], settings: Settings) -> Iterator[Entry]:
    for index, given in enumerate(interruptible(models)):
        try:
            model = given if isinstance(given, WalkModel) else WalkModel(given)
            task = task_of(index, kernel_of(model))
        except WrongThread:
            raise
        except Exception as error:
            message = f"{type(error).__name__}: {error} (in {given!r:.200})"
            yield Entry(
                Heading(index), None, None, _rows.failure(Heading(index), message, settings)
            )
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
        yield from _accepted(batch, _rows.classify([e.task for e in batch if e.task], settings))
        if time.monotonic() > end:
            return


def _has_succeeded(future: Any) -> bool:
    """Wait for a batch. Dask cancels the batches in flight when its cluster restarts."""
    while not future.done():
        checkpoint()
        with contextlib.suppress(FutureTimeout, CancelledError):
            future.exception(0.05)
    return not future.cancelled() and future.exception() is None


def _elsewhere(
    entries: Iterator[Entry], submit: Callable[[list[bytes]], Any], width: int, settings: Settings
) -> Iterator[list[bytes]]:
    """Classify through an executor, with a bounded number of batches in flight."""
    flight: deque[tuple[list[Entry], list[bytes], Any]] = deque()
    try:
        for batch in itertools.chain(_batches(entries, 3 * width, settings), [[]]):
            # A subclass travels along, since it may have a meaning to the process that loads it.
            payload = [
                pack(e.task, None if type(e.model) is WalkModel else e.model)
                for e in batch
                if e.task
            ]
            flight += [(batch, payload, submit(payload))] if batch else []
            while flight and (not batch or len(flight) >= width or flight[0][2].done()):
                sent, payload, future = flight.popleft()
                for _ in range(_ATTEMPTS - 1):
                    if _has_succeeded(future):
                        break
                    future = submit(payload)
                if not _has_succeeded(future) and future.cancelled():
                    raise RuntimeError(f"the executor cancelled one batch {_ATTEMPTS} times")
                died = "the process for this model died or hung"
                lines = [
                    line or _rows.failure(entry.heading, died, settings)
                    for line, entry in zip(future.result(), (e for e in sent if e.task))
                ]
                yield from _accepted(sent, [lines])
    finally:
        for _, _, future in flight:
            future.cancel()


def classified(
    entries: Iterator[Entry], workers: int | None, executor: Executor | None, settings: Settings
) -> Iterator[list[bytes]]:
    """Yield the rows in the order of the models, several at a time."""

    def submit(executor: Executor, tasks: list[bytes], **options: Any) -> Any:
        work = partial(_helper.classify, **options)
        return executor.submit(work, tasks, tuple(settings), uuid.uuid4().hex)

    if executor is not None:
        yield from _elsewhere(
            entries, partial(submit, executor), 3 * max(workers or 0, 8), settings
        )
        return
    count = workers or cores()
    if is_main_thread():
        if count == 1:
            yield from _here(entries, settings, float("inf"))
        elif workers is None:  # a short census is over before helpers could start
            yield from _here(entries, settings, 2)
    stop, pool = threading.Event(), ThreadPoolExecutor(count)
    try:
        yield from _elsewhere(
            entries, partial(submit, pool, cancelled=stop.is_set), 3 * count, settings
        )
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
