"""``sage-nearsep verify FILE...``. This works without Sage."""

import dataclasses
import itertools
import os
import sys
import time
from argparse import Namespace
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from .._check import answers, claims, rows
from .._check.claims import Flaw, Unchecked, require
from .._check.encoding import Json, from_data, parse_json, unknown_keys
from .._check.field import Field, Quotient
from .._check.lines import Texts, check_all, check_nothing_else
from .._check.record import Record
from .._input.names import sides_of
from .._input.stated import Reader
from .._input.syntax import parse
from .._input.trees import names_in, names_under_roots
from .._output.prose import describe, wrap
from .._runtime import limits
from .._runtime.calls import own_deadline
from .._runtime.deadline import Deadline
from .._runtime.forking import cores, follow_parent
from .._runtime.lazy import has_sage, import_with_sage
from .._runtime.progress import shown
from . import BAD_INPUT, DONE, INVALID, UNDECIDED, files, outcome_of, upgrade, worse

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


def _request(record: Record, options: Namespace) -> Texts:
    """Return the texts of the options. Two names that the user left open are the variables."""
    texts = [text for text in (options.polynomial, options.function) if text is not None]
    variables = [*itertools.chain(*sides_of(options.variables))] if options.variables else []
    where = options.field and (options.field if "=" in options.field else f"{options.field} = 0")
    request = Texts(texts, equations=1, variables=variables, where=where)
    if variables or not record.names.is_plane:
        return request
    generator = names_in(parse([where], equations=1).trees[0]) if where else set()
    (tree,) = parse(texts[:1], declared=generator, equations=1).trees
    names = names_in(tree) - names_under_roots(tree) - generator
    own = sorted(names) if len(names) == 2 else ["x", "y"] if {"x", "y"} <= names else None
    if own is None or set(own) == set(record.names.variables):
        return request
    is_free = len(names) == 2 and not set(own) & set(record.names.parameters)
    require(is_free and own != ["x", "y"], "the certificate has other variables; see --variables")
    return request._replace(renaming=[*zip(own, record.names.variables)])


def _check_request(
    record: Record, options: Namespace, deadline: Deadline, notes: list[str]
) -> None:
    """The certificate is about the polynomial, the function and the variables of the options."""
    wanted = options.variables and [*map(set, sides_of(options.variables))]
    is_same = not wanted or wanted == [*map(set, record.names.sides)]
    require(is_same, "the certificate has other variables")
    if options.polynomial is None:
        return
    texts, reader = _request(record, options), Reader(deadline, outside=Unchecked)

    def statements(field: Field, question: list[Quotient], _: list[Quotient]) -> None:
        answers.check_question(field, record, *question)

    try:
        claims.run(lambda meter: reader(record, texts, meter, statements), deadline)
    except Unchecked:
        # Sage compares over any two fields. It is never asked about what the checker has refuted.
        if texts.where or not has_sage():
            raise
        matching = import_with_sage("sage_nearsep._input.matching")
        notes.append("Sage compared it with the polynomial")
        is_same = matching.is_about(
            record, options.polynomial, options.function, options.variables, deadline
        )
        require(is_same, "the certificate is about another polynomial or function")


@own_deadline
def _verdict(data: Json, options: Namespace) -> tuple[int, str]:
    line, deadline = _line(data), Deadline(options.timeout)
    if not isinstance(line, Record) and line.status in ("undecided", "failed", "error"):
        return UNDECIDED, f"no certificate ({line.status})"
    record = line if isinstance(line, Record) else line.certificate
    notes: list[str] = []
    try:
        request = [partial(_check_request, record, options, deadline, notes)] if record else []
        keys = unknown_keys(data) if isinstance(line, Record) else ()
        check_all(
            partial(_check_line, line, deadline), *request, partial(check_nothing_else, keys, None)
        )
    except Flaw as flaw:
        return INVALID, "; ".join([f"INVALID: {flaw}", *notes])
    except Unchecked as reason:
        return UNDECIDED, f"unchecked: {reason}"
    assert record
    proof = "\n" + wrap("  " + describe(record), "  ") if options.proof else ""
    return DONE, "; ".join([f"valid: {record.claim.value}", *notes]) + proof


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
