"""``sage-nearsep verify FILE...``. This works without Sage."""

import dataclasses
import itertools
import sys
import time
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from .._check import answers, claims, rows
from .._check.claims import Flaw, Meter, Unchecked, require
from .._check.encoding import Json, from_data, parse_json, unknown_keys
from .._check.lines import check_all, check_nothing_else
from .._check.record import Record
from .._input.names import sides_of
from .._input.stated import Reader
from .._input.syntax import parse
from .._input.trees import names_in
from .._output.prose import describe, wrap
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.forking import cores, follow_parent
from .._runtime.lazy import has_sage
from .._runtime.progress import shown
from ..errors import UndecidedError
from . import BAD_INPUT, DONE, INVALID, UNDECIDED, files, upgrade, worse

_CHUNK = 500  # lines in one task of a long file
_ALONE = 0.5  # seconds before further processes are worth their start
_Line = rows.Row | answers.Answer | Record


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


def _line(data: Json) -> _Line:
    kind = data.get("format") if isinstance(data, dict) else None
    if kind == rows.FORMAT:
        return rows.Row.from_data(data)
    return answers.Answer.from_data(data) if kind == answers.FORMAT else from_data(data)


def _check_line(line: _Line, deadline: Deadline) -> None:
    if isinstance(line, Record):
        return claims.run(line.check, deadline)
    try:
        claims.run(partial(line.check, Reader(deadline)), deadline)
    except rows.RepeatedFactorInKernel:
        assert isinstance(line, rows.Row) and line.certificate
        found = deadline.confine(partial(upgrade.orbit_certificate, line.certificate))
        if found is None or line.orbit_certificate:
            raise
        _check_line(dataclasses.replace(line, orbit_certificate=found), deadline)


def _check_request(record: Record, options: Namespace, deadline: Deadline) -> None:
    """The certificate is about the polynomial, the function and the variables of the options."""
    text, r, ours = options.polynomial, options.function, [*map(set, record.names.sides)]
    wanted = options.variables and [*map(set, sides_of(options.variables))]
    require(not wanted or wanted == ours, "the certificate has other variables")
    if text is None:
        return
    if not wanted and record.names.is_plane and {"x", "y"} <= names_in(parse([text]).trees[0]):
        is_usual = set(record.names.variables) == {"x", "y"}
        require(is_usual, "the certificate has other variables; see --variables")
    where = options.field and f"{options.field} = 0"

    def check(meter: Meter) -> None:
        answers.check_input(record, where, text, r, Reader(deadline), meter)

    try:
        claims.run(check, deadline)
    except (Flaw, Unchecked):
        # Sage compares over any two fields, and under other names for the variables.
        if where or not has_sage():
            raise
        from .._input.matching import is_about

        is_same = is_about(record, text, r, options.variables, deadline)
        require(is_same, f"the certificate is about another polynomial{' or function' * bool(r)}")


def _verdict(data: Json, options: Namespace) -> tuple[int, str]:
    line, deadline = _line(data), Deadline(options.timeout)
    if not isinstance(line, Record) and line.status in ("undecided", "failed", "error"):
        return UNDECIDED, f"no certificate ({line.status})"
    record = line if isinstance(line, Record) else line.certificate
    try:
        request = [partial(_check_request, record, options, deadline)] if record else []
        keys = unknown_keys(data) if isinstance(line, Record) else ()
        check_all(
            partial(_check_line, line, deadline), *request, partial(check_nothing_else, keys, None)
        )
    except Flaw as flaw:
        return INVALID, f"INVALID: {flaw}"
    except Unchecked as reason:
        return UNDECIDED, f"unchecked: {reason}"
    assert record
    proof = "\n" + wrap("  " + describe(record), "  ") if options.proof else ""
    return DONE, f"valid: {record.claim.value}{proof}"


class _Report(NamedTuple):
    code: int
    text: str
    is_error: bool = False  # then it goes to standard error


def _check_some(path: str, documents: list[tuple[int, str]], options: Namespace) -> list[_Report]:
    reports = []
    for number, text in documents:
        where = f"{path}, line {number}"
        try:
            data = parse_json(text)
            for item in data if isinstance(data, list) and data else [data]:
                code, message = _verdict(item, options)
                place = where if len(options.files) > 1 else f"line {number}"
                reports.append(_Report(code, f"{place}: {message}"))
        except UndecidedError as error:
            reports.append(_Report(UNDECIDED, f"{where}: {error}", True))
        except (TypeError, ValueError) as error:
            reports.append(_Report(BAD_INPUT, f"{where}: {error}", True))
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
            count, problem = 0, f"cannot read the file: {getattr(error, 'strerror', error)}"
        yield partial(_check_some, path, some, options)
        if not count:
            yield partial(list, [_Report(BAD_INPUT, f"{path}: {problem}", True)])


def _reports(options: Namespace) -> Iterator[list[_Report]]:
    """Yield the reports in order. Other cores join in once the files prove long."""
    tasks, workers = _tasks(options), options.workers or cores()
    end = time.monotonic() + _ALONE
    for task in tasks:
        yield task()
        if workers > 1 and time.monotonic() > end:
            break
    else:
        return
    import multiprocessing
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    sys.stdout.flush()  # a forked process would write the buffer again
    flight: deque[Future[list[_Report]]] = deque()
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), follow_parent)
    try:
        for task in tasks:
            flight.append(pool.submit(task))
            while flight and (len(flight) > 3 * workers or flight[0].done()):
                yield flight.popleft().result()
        yield from (future.result() for future in flight)
    except BrokenExecutor:
        yield [_Report(UNDECIDED, "a process was killed; the remaining lines are unchecked", True)]
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def run(options: Namespace) -> int:
    texts = [text for text in (options.polynomial, options.function) if text is not None]
    parse(texts, [*itertools.chain(*sides_of(options.variables))] if options.variables else ())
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
