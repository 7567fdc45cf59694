"""``sage-nearsep verify FILE...``. This works without Sage."""

import itertools
import os
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from .._check.encoding import Json, parse_json
from .._check.record import Record
from .._check.verdict import Helpers, Request, Status, judge, judge_usual
from .._output.prose import describe
from .._output.typeset import wrap
from .._output.walks.subjects import subject_of
from .._runtime import forking, limits
from .._runtime.calls import own_deadline
from .._runtime.cores import cores
from .._runtime.deadline import Deadline
from .._runtime.lazy import has_sage, import_with_sage
from .._runtime.progress import shown
from .._text.syntax import parse
from .._text.vocabulary import sides_of
from . import BAD_INPUT, DONE, INVALID, UNDECIDED, files, outcome_of, worse

_CODES = {Status.VALID: DONE, Status.INVALID: INVALID}
_CHUNK = 2000  # lines in one task of a long file
_ALONE = 0.5  # seconds before further processes are worth their start


def _documents(path: str, encoding: str | None) -> Iterator[tuple[int, str]]:
    """Yield each line, or the whole file if it is one JSON text over several lines."""
    lines = files.lines(path, encoding, limits.CERTIFICATE_LENGTH)
    for number, line in lines:
        if line.strip() in ("{", "["):
            for _, more in lines:
                line += more
                if len(line) > limits.CERTIFICATE_LENGTH:
                    break
        yield number, line


def _orbit_certificate(record: Record) -> Record | None:
    from ..walks._census.upgrade import orbit_certificate

    return orbit_certificate(record)


def _compared_by_sage(request: Request, deadline: Deadline, record: Record) -> bool | None:
    if not has_sage():
        return None
    matching = import_with_sage("sage_nearsep._input.matching")
    return bool(matching.is_about(record, *request[:3], deadline))


@own_deadline
def _verdict(data: Json, options: Namespace) -> tuple[int, str]:
    """Return the exit code and the report for one line."""
    request = Request(options.polynomial, options.function, options.variables, options.field)
    deadline = Deadline(options.timeout)
    helpers = Helpers(_orbit_certificate, partial(_compared_by_sage, request, deadline))
    status, text, records = judge(data, request, helpers, deadline)
    if status is Status.VALID:
        text += subject_of(data, records)
    for record in records if options.proof else ():
        text += "\n" + wrap("  " + describe(record), "  ")
    return _CODES.get(status, UNDECIDED), text


class _Report(NamedTuple):
    code: int
    text: str
    is_error: bool = False  # then it goes to standard error


def _check_some(path: str, documents: list[tuple[int, str]], options: Namespace) -> list[_Report]:
    """Return the reports on some numbered lines of a file."""
    reports = []
    extras = options.polynomial, options.variables, options.proof, options.timeout == 0
    for number, text in documents:
        where = f"{path}, line {number}"
        place = where if len(options.files) > 1 else f"line {number}"
        try:
            if not any(extras) and (usual := judge_usual(text)):
                reports.append(_Report(DONE, f"{place}: {usual.text}"))
                continue
            data = parse_json(text)
            for item in data if isinstance(data, list) and data else [data]:
                code, message = _verdict(item, options)
                reports.append(_Report(code, f"{place}: {message}"))
        except Exception as error:  # whatever one line does, the others get their reports
            code, message = outcome_of(error)
            reports.append(_Report(code, f"{where}: {message}", True))
    return reports


def _tasks(options: Namespace) -> Iterator[Callable[[], list[_Report]]]:
    """Yield the checks of a few lines each; more at a time as a file proves long."""
    for path in options.files:
        count, problem = 0, "the file holds no certificate"
        some: list[tuple[int, str]] = []
        try:
            for count, document in enumerate(_documents(path, options.encoding), 1):
                some.append(document)
                if len(some) > min(count // 16, _CHUNK) or len(document[1]) > 10**5:
                    yield partial(_check_some, path, some, options)
                    some = []
        except (OSError, UnicodeError) as error:
            count, problem = 0, files.reason_of(error)
        yield partial(_check_some, path, some, options)
        if not count:
            yield partial(list, [_Report(BAD_INPUT, f"{path}: {problem}", True)])


def _reports(options: Namespace) -> Iterator[list[_Report]]:
    """Yield the reports in order. Other cores join in once the files prove long."""
    tasks, workers = _tasks(options), (options.workers or cores()) if hasattr(os, "fork") else 1
    end = time.monotonic() + _ALONE
    for task in tasks:
        yield task()
        if workers > 1 and time.monotonic() > end:
            break
    else:
        return
    try:
        yield from forking.in_order(tasks, workers)
    except forking.Died:
        yield [_Report(UNDECIDED, "a process was killed; the remaining lines are unchecked", True)]


def run(options: Namespace) -> int:
    texts = [text for text in (options.polynomial, options.function) if text is not None]
    parse(
        texts,
        [*itertools.chain(*sides_of(options.variables))] if options.variables else (),
        equations=1,
    )
    if options.polynomial is None and options.function is not None:
        raise ValueError("--function needs --polynomial")
    if options.workers is not None and options.workers < 1:
        raise ValueError("--workers must be a positive integer")
    code, reports = DONE, itertools.chain.from_iterable(_reports(options))
    # On a terminal, the reports themselves show the progress.
    for report in reports if options.quiet or sys.stdout.isatty() else shown(reports, "lines"):
        code = code if report.code == DONE else worse(code, report.code)
        if report.is_error:
            print(f"sage-nearsep: {report.text}", file=sys.stderr)
        else:
            print(report.text)
    return code
