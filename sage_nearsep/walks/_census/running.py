"""One run of a census: read the rows of earlier runs, retry the open ones, and go on."""

import contextlib
import numbers
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import Executor
from typing import Any

from ..._runtime import progress as bars
from ..._runtime.calls import protected_in_any_thread
from ..._runtime.garbage import collected_rarely
from . import report
from .journal import Journal
from .report import OnFailure, Summary
from .rows import Settings, parse
from .tasks import is_stored_row_of
from .workers import Entry, classified, entries_of

_SAVING_INTERVAL = 10  # the least number of seconds between two rewrites of the file in a retry


def _stored(
    journal: Journal, entries: Iterator[Entry], path: Any, settings: Settings, retry: bool
) -> Iterator[tuple[bytes, Entry]]:
    """Yield the rows of earlier runs, each with the model that it must be about."""
    for number, line in journal.earlier():
        entry = next(entries, None)
        if not (entry and entry.task and entry.task.is_answered_by(line) and line.endswith(b"}")):
            row = parse(line, f"{path}, line {number}")
            given = entry.model._given if entry and entry.model else None
            was_unreadable = retry and row["status"] == "failed" and row["steps"] is None
            if entry is None or not (
                was_unreadable or is_stored_row_of(row, entry.heading, given, entry.task)
            ):
                raise ValueError(
                    f"{path} belongs to another list of models, from its row {row['index']} on; "
                    "pass the same models in the same order, or another path"
                )
        for option, key in ("decouple", report.DECOUPLES), ("nature", report.NATURE):
            if (key in line) != getattr(settings, option):
                raise ValueError(
                    f"{path} was written with {option}={key in line}; pass that again, or "
                    f"another path"
                )
        yield line, entry


def _retry(
    journal: Journal,
    entries: list[Entry],
    results: Iterator[list[bytes]],
    count: Callable[[list[bytes]], None],
) -> None:
    """Put new rows in the places of open ones. What is finished is saved, whatever ends the run."""
    positions = (entry.heading.position for entry in entries)
    unsaved: dict[int, bytes] = {}
    due = time.monotonic() + _SAVING_INTERVAL
    try:
        for lines in results:
            unsaved.update((next(positions), line) for line in lines)
            count(lines)
            if unsaved and (start := time.monotonic()) > due:
                journal.replace(unsaved)
                unsaved.clear()
                due = time.monotonic() + max(_SAVING_INTERVAL, 10 * (time.monotonic() - start))
    finally:
        if unsaved:
            journal.replace(unsaved)


@protected_in_any_thread
def run_census(
    models: Iterable[Any],
    path: Any,
    workers: int | None,
    executor: Executor | None,
    settings: Settings,
    progress: bool | None,
    retry: bool,
    on_failure: OnFailure | None = None,
) -> Summary:
    """The arguments are those of ``census``. ``on_failure`` takes the place of ``failures``."""
    if workers is not None and not (isinstance(workers, numbers.Integral) and workers > 0):
        raise ValueError(f"workers must be a positive integer or None, not {workers!r}")
    if retry and path is None:
        raise ValueError("retry needs the path of a census file")
    summary, entries = Summary(settings.decouple, settings.nature), entries_of(models, settings)
    with contextlib.ExitStack() as stack:
        stack.enter_context(collected_rarely())
        total = len(models) if isinstance(models, Sized) else None
        bar = stack.enter_context(bars.bar("models", total, progress))

        def count(lines: list[bytes]) -> None:
            report.count(summary, lines, on_failure)
            bar.set_postfix_str(f"{summary.counts['finite']} finite", refresh=False)
            bar.update(len(lines))

        def rows(entries: Iterator[Entry]) -> Iterator[list[bytes]]:
            found: Any = classified(entries, workers and int(workers), executor, settings)
            return stack.enter_context(contextlib.closing(found))

        journal = None if path is None else stack.enter_context(contextlib.closing(Journal(path)))
        again = []
        for line, entry in _stored(journal, entries, path, settings, retry) if journal else ():
            if retry and report.is_open(line):
                again.append(entry)
            else:
                count([line])
        if journal and again:
            _retry(journal, again, rows(iter(again)), count)
        for lines in rows(entries):
            if journal:
                journal.append(lines)
            count(lines)
    return summary
