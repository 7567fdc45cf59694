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
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping, Sized
from concurrent.futures import Executor
from typing import Any

from .._runtime import progress as bars
from .._runtime.deadline import Deadline
from .._runtime.garbage import collected_rarely
from . import _report
from ._journal import Journal, Reader, is_compressed
from ._kernel import kernel_of
from ._report import Summary
from ._rows import Settings, parse
from ._tasks import is_stored_row_of
from ._workers import Entry, classified, entries_of


def _stored(
    journal: Journal, entries: Iterator[Entry], path: Any, settings: Settings, retry: bool
) -> Iterator[tuple[bytes, Entry]]:
    """Yield the rows of earlier runs, each with the model that it must be about."""
    for number, line in journal.earlier():
        entry = next(entries, None)
        has_verdict = b'"decouples"' in line
        if not (entry and entry.task and entry.task.is_answered_by(line) and line.endswith(b"}")):
            row = parse(line, f"{path}, line {number}")
            kernel = kernel_of(entry.model) if entry and entry.model else None
            was_unreadable = retry and row["status"] == "failed" and row["steps"] is None
            if entry is None or not (
                was_unreadable or is_stored_row_of(row, entry.heading, kernel, entry.task)
            ):
                raise ValueError(
                    f"{path} belongs to another list of models, from its row {row['index']} on; "
                    "pass the same models in the same order, or another path"
                )
        if has_verdict != settings.decouple:
            raise ValueError(
                f"{path} was written with decouple={has_verdict}; pass that again, or another path"
            )
        yield line, entry


def census(
    models: Iterable[Any],
    path: Any = None,
    workers: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = 60,
    progress: bool | None = None,
    decouple: bool = False,
    retry: bool = False,
) -> Summary:
    r"""
    Classify each model, and return a summary that prints as a table.

    The models stream through in constant memory. One that fails or stays undecided is
    recorded as such and stops nothing.

    INPUT:

    - ``models`` -- an iterable of :class:`WalkModel`, or of anything that it accepts
    - ``path`` -- a file for one JSON line per model, with its certificate. If it holds the
      start of this census, from a run that was killed at any moment, the run resumes there.
      A name that ends in ``.gz`` gives a compressed file.
    - ``workers`` -- the number of local processes; by default one for each core. With an
      ``executor``, the number of its workers, if that is above 8.
    - ``executor`` -- any :class:`concurrent.futures.Executor` whose workers have this package
    - ``timeout`` -- seconds for each model
    - ``progress`` -- whether to show a bar; by default, in a terminal or a notebook
    - ``decouple`` -- whether each row also decides if `xy` decouples
    - ``retry`` -- whether the file's undecided and failed rows are tried again, in place

    OUTPUT: an object with ``total``, with ``counts`` for the statuses ``"finite"``,
    ``"infinite"``, ``"undecided"`` and ``"failed"``, and with ``orbit_sizes``, the number
    of models for each finite size. With ``decouple``, ``decoupling`` counts those verdicts.

    EXAMPLES::

        sage: from sage_nearsep.walks import census
        sage: summary = census(["gessel", "W S N E NE", "N S"], progress=False)
        sage: summary.counts
        {'failed': 1, 'finite': 1, 'infinite': 1, 'undecided': 0}
        sage: census(["gessel", "king"], progress=False, decouple=True).decoupling
        {'decouples': 1, 'does not decouple': 1, 'undecided': 0}
    """
    timeout = None if timeout is None else Deadline(timeout).timeout
    if isinstance(models, (str, bytes, Mapping)) or not isinstance(models, Iterable):
        raise TypeError("models must be a list or an iterator of models; put one model in a list")
    if workers is not None and not (isinstance(workers, numbers.Integral) and workers > 0):
        raise ValueError(f"workers must be a positive integer or None, not {workers!r}")
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {executor!r}")
    if retry and path is None:
        raise ValueError("retry needs the path of a census file")
    settings = Settings(timeout, bool(decouple))
    summary, entries = Summary(settings.decouple), entries_of(models, settings)
    with contextlib.ExitStack() as stack:
        stack.enter_context(collected_rarely())
        total = len(models) if isinstance(models, Sized) else None
        bar = stack.enter_context(bars.bar("models", total, progress))

        def count(lines: list[bytes]) -> None:
            _report.count(summary, lines)
            bar.set_postfix_str(f"{summary.counts['finite']} finite", refresh=False)
            bar.update(len(lines))

        def rows(entries: Iterator[Entry]) -> Iterator[list[bytes]]:
            found: Any = classified(entries, workers and int(workers), executor, settings)
            return stack.enter_context(contextlib.closing(found))

        journal = None if path is None else stack.enter_context(contextlib.closing(Journal(path)))
        again = []
        for line, entry in _stored(journal, entries, path, settings, retry) if journal else ():
            if retry and _report.is_open(line):
                again.append(entry)
            else:
                count([line])
        if journal and again:
            fresh = [line for lines in rows(iter(again)) for line in lines]
            journal.replace({entry.heading.position: line for entry, line in zip(again, fresh)})
            count(fresh)
        for lines in rows(entries):
            if journal:
                journal.append(lines)
            count(lines)
    return summary


def read_census(path: Any) -> Iterator[dict[str, Any]]:
    r"""
    Return an iterator over the rows of a census file, plain or compressed, as dictionaries.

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
        reader = Reader(file, path, is_compressed(file, path))
        yield from (parse(line, f"{path}, line {number}") for number, line in reader)
        with contextlib.suppress(ValueError):  # a whole row may lack only its line end
            yield parse(reader.rest, path)
