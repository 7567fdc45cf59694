"""``sage-nearsep verify FILE...``. This works without Sage."""

import dataclasses
import itertools
import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from .._check import answers, claims, rows
from .._check.claims import Flaw, Meter, Unchecked, require
from .._check.encoding import Json, from_data, parse_json
from .._check.lines import check_all
from .._check.record import Record
from .._input.names import sides_of
from .._input.stated import Reader
from .._input.syntax import parse
from .._input.trees import names_in
from .._output.prose import describe, wrap
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.lazy import has_sage
from ..errors import UndecidedError
from . import BAD_INPUT, DONE, INVALID, UNDECIDED, files, upgrade, worse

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
        check_all(partial(_check_line, line, deadline), *request)
    except Flaw as flaw:
        return INVALID, f"INVALID: {flaw}"
    except Unchecked as reason:
        return UNDECIDED, f"unchecked: {reason}"
    assert record
    proof = "\n" + wrap("  " + describe(record), "  ") if options.proof else ""
    return DONE, f"valid: {record.claim.value}{proof}"


def run(options: Namespace) -> int:
    code = DONE
    texts = [text for text in (options.polynomial, options.function) if text is not None]
    parse(texts, [*itertools.chain(*sides_of(options.variables))] if options.variables else ())
    if options.polynomial is None and options.function is not None:
        raise ValueError("--function needs --polynomial")

    def report(where: str, error: object, severity: int = BAD_INPUT) -> int:
        print(f"sage-nearsep: {where}: {error}", file=sys.stderr)
        return worse(code, severity)

    for path in options.files:
        count = 0
        try:
            for number, text in _documents(path, options.encoding):
                count += 1
                where = f"{path}, line {number}"
                try:
                    data = parse_json(text)
                    for item in data if isinstance(data, list) and data else [data]:
                        result, message = _verdict(item, options)
                        code = worse(code, result)
                        print(f"{where if len(options.files) > 1 else f'line {number}'}: {message}")
                except UndecidedError as error:
                    code = report(where, error, UNDECIDED)
                except (TypeError, ValueError) as error:
                    code = report(where, error)
        except BrokenPipeError:
            raise
        except (OSError, UnicodeError) as error:
            code = report(path, f"cannot read the file: {getattr(error, 'strerror', error)}")
        else:
            code = code if count else report(path, "the file holds no certificate")
    return code
