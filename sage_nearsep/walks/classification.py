r"""
Classify many models in one run.

::

    sage: from sage_nearsep.walks import census, quadrant_models
    sage: census(quadrant_models(range(-1, 2)), progress=False)
    orbit size   models
             4       16
             6        5
             8        2
      infinite       56
     undecided        0
        failed        0
         total       79
"""

import contextlib
import itertools
import json
import numbers
import os
import pickle
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from typing import Any, NamedTuple

from .._check.encoding import Json
from .._runtime.deadline import Deadline
from . import _helper, _rows
from ._journal import Journal, whole_rows
from ._kernel import kernel_of
from ._report import Progress, Summary
from ._tasks import Heading, Task, is_stored_row_of, task_of
from .model import WalkModel

_BATCH = 48  # models in one task
_ATTEMPTS = 3  # of a task that the executor itself loses


class _Entry(NamedTuple):
    heading: Heading
    model: WalkModel | None
    task: Task | None
    line: bytes = b""  # a bad model's row is complete already

    def pickled(self) -> bytes:
        """A subclass travels along, since it may have a meaning to the process that loads it."""
        return pickle.dumps((self.task, None if type(self.model) is WalkModel else self.model))

    def accepted(self, line: bytes) -> bytes:
        if self.task is None or not self.task.is_answered_by(line):
            raise RuntimeError(
                f"a worker returned another model's row for the model {self.heading.position}; "
                "it was not written"
            )
        return line


def _entries(models: Iterable[Any]) -> Iterator[_Entry]:
    for index, given in enumerate(models):
        try:
            model = given if isinstance(given, WalkModel) else WalkModel(given)
            task = task_of(index, kernel_of(model))
        except Exception as error:
            line = _rows.failure(Heading(index), error, f" (in {given!r:.200})")
            yield _Entry(Heading(index), None, None, line)
        else:
            yield _Entry(task.heading, model, task)


def _here(entries: Iterator[_Entry], timeout: float | None, seconds: float) -> Iterator[bytes]:
    """Classify in this process, for at most about so many seconds."""
    end = time.monotonic() + seconds
    for entry in entries:
        yield entry.accepted(*_rows.classify([entry.task], timeout)) if entry.task else entry.line
        if time.monotonic() > end:
            return


def _elsewhere(
    entries: Iterator[_Entry], submit: Callable[[list[bytes]], Any], width: int
) -> Iterator[bytes]:
    """Classify through an executor, with a bounded number of tasks in flight."""
    flight: deque[tuple[list[_Entry], list[bytes], Any]] = deque()
    try:
        for size in (min(1 + k // 4, _BATCH) for k in itertools.count()):
            batch = list(itertools.islice(entries, size))
            if batch:
                payload = [entry.pickled() for entry in batch if entry.task]
                flight.append((batch, payload, submit(payload)))
            if not flight:
                return
            if batch and len(flight) < width:
                continue
            batch, payload, future = flight.popleft()
            for _ in range(_ATTEMPTS - 1):
                if future.exception() is None:
                    break
                future = submit(payload)
            lines = iter(future.result())
            for entry in batch:
                died = _rows.Outcome("failed", message="the process for this model died or hung")
                line = next(lines, b"") if entry.task else entry.line
                line = died.line(entry.heading) if line is None else line
                yield entry.accepted(line) if entry.task else line
    finally:
        for _, _, future in flight:
            future.cancel()


def _lines(
    entries: Iterator[_Entry], workers: int | None, executor: Executor | None, timeout: float | None
) -> Iterator[bytes]:
    def submit(executor: Executor, tasks: list[bytes], **options: Any) -> Any:
        return executor.submit(
            partial(_helper.classify, **options), tasks, timeout, uuid.uuid4().hex
        )

    if executor is not None:
        yield from _elsewhere(entries, partial(submit, executor), 8 * (workers or 8))
        return
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    if threading.current_thread() is threading.main_thread():
        if (workers or cores) == 1:
            yield from _here(entries, timeout, float("inf"))
        elif workers is None:  # a short census is over before helpers could start
            yield from _here(entries, timeout, 2)
    stop, pool = threading.Event(), ThreadPoolExecutor(workers or cores)
    try:
        task = partial(submit, pool, cancelled=stop.is_set)
        yield from _elsewhere(entries, task, 8 * (workers or cores))
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _resume(journal: Journal, entries: Iterator[_Entry], path: Any) -> Iterator[Json]:
    for row in journal.earlier():
        entry = next(entries, None)
        kernel = kernel_of(entry.model) if entry and entry.model else None
        if entry is None or not is_stored_row_of(row, entry.heading, kernel, entry.task):
            raise ValueError(
                f"{path} belongs to another list of models, from its row {row['index']} on; "
                "pass the same models in the same order, or another path"
            )
        yield row


def census(
    models: Iterable[Any],
    path: Any = None,
    workers: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = 60,
    progress: bool | None = None,
) -> Summary:
    r"""
    Classify each model, and return a summary that prints as a table.

    The models stream through in constant memory. One that fails or stays undecided is
    recorded as such and stops nothing.

    INPUT:

    - ``models`` -- an iterable of :class:`WalkModel`, or of anything that it accepts
    - ``path`` -- a file for one JSON line per model, with its certificate. If it holds the
      start of this census, from a run that was killed at any moment, the run resumes there.
    - ``workers`` -- the number of local processes; by default one for each core. With an
      ``executor``, the number of its workers, if that is above 8.
    - ``executor`` -- any :class:`concurrent.futures.Executor` whose workers have this package
    - ``timeout`` -- seconds for each model
    - ``progress`` -- whether to show a bar; by default, in a terminal or a notebook

    OUTPUT: an object with ``total``, with ``counts`` for the statuses ``"finite"``,
    ``"infinite"``, ``"undecided"`` and ``"failed"``, and with ``orbit_sizes``, the number
    of models for each finite size

    EXAMPLES::

        sage: from sage_nearsep.walks import census
        sage: summary = census(["gessel", "W S N E NE", "N S"], progress=False)
        sage: summary.counts
        {'failed': 1, 'finite': 1, 'infinite': 1, 'undecided': 0}
    """
    timeout = None if timeout is None else Deadline(timeout).timeout
    if isinstance(models, (str, bytes, Mapping)) or not isinstance(models, Iterable):
        raise TypeError("models must be a list or an iterator of models; put one model in a list")
    if workers is not None and not (isinstance(workers, numbers.Integral) and workers > 0):
        raise ValueError(f"workers must be a positive integer or None, not {workers!r}")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    summary, entries = Summary(), _entries(models)
    bar = Progress(progress, len(models) if isinstance(models, Sized) else None)
    with contextlib.ExitStack() as stack:
        journal = None if path is None else stack.enter_context(contextlib.closing(Journal(path)))
        for row in _resume(journal, entries, path) if journal else ():
            summary._add(row)
            bar.update(summary)
        fresh: Any = _lines(entries, workers and int(workers), executor, timeout)
        for line in stack.enter_context(contextlib.closing(fresh)):
            if journal:
                journal.append(line)
            summary._add(json.loads(line))
            bar.update(summary)
    bar.update(summary, last=True)
    return summary


def read_census(path: Any) -> Iterator[dict[str, Any]]:
    r"""
    Return an iterator over the rows of a census file, as dictionaries.

    A torn last line, which a killed run may leave, is skipped.

    EXAMPLES::

        sage: from sage_nearsep import Certificate
        sage: from sage_nearsep.walks import census, read_census
        sage: path = tmp_filename(ext=".jsonl")
        sage: _ = census(["gessel"], path, progress=False)
        sage: row, = read_census(path)
        sage: row["orbit_size"], Certificate.from_json(row["certificate"]).verify()
        (8, True)
    """
    with open(os.fspath(path), "rb") as file:
        yield from whole_rows(file, path)
        with contextlib.suppress(ValueError):  # a whole row may lack only its line end
            yield _rows.parse(file.read(), path)
