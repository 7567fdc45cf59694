"""The verdict on one line of a file: a certificate, an answer, a census row or a report."""

import contextlib
import dataclasses
import itertools
from collections.abc import Callable, Iterable
from enum import Enum
from functools import partial
from typing import NamedTuple

from .._arith.failures import Flaw, Unchecked, require
from .._arith.field import FlintField, FlintFraction
from .._arith.meter import QUICK, Costly, Meter, Watch, run
from .._text.syntax import parse
from .._text.trees import names_in, names_under_roots
from .._text.vocabulary import sides_of
from .encoding import Json
from .lines import answers, reports, rows, usual
from .lines.common import Texts, check_all, check_nothing_else
from .lines.texts import compare_texts
from .record import Record
from .walks.record import AnyRecord, ModelRecord, claim_of, further_keys, read_certificate

Line = rows.Row | answers.Answer | reports.StatedReport | AnyRecord


class Request(NamedTuple):
    """What the user says that each certificate must be about, as texts."""

    polynomial: str | None = None
    function: str | None = None
    variables: str | None = None
    field: str | None = None


class Helpers(NamedTuple):
    """Two services from outside the trusted code, for what the checker alone leaves open."""

    # Finds the certificate that an old row lacks. What it finds is checked.
    orbit_certificate: Callable[[Record], Record | None]
    # Asks Sage whether a certificate fits the request; ``None`` without Sage. The report says so.
    is_about: Callable[[Record], bool | None]


class Status(Enum):
    VALID = "valid"
    INVALID = "INVALID"
    UNCHECKED = "unchecked"
    EMPTY = "no certificate"


class Judgement(NamedTuple):
    status: Status
    text: str
    records: tuple[AnyRecord, ...] = ()  # the certificates whose claims a valid line makes


def _valid(claims: Iterable[str], records: Iterable[AnyRecord] = ()) -> Judgement:
    return Judgement(Status.VALID, "valid: " + "; ".join(claims), tuple(records))


def _read_line(data: Json) -> Line:
    kind = data.get("format") if isinstance(data, dict) else None
    if kind == reports.FORMAT:
        return reports.StatedReport.from_data(data)
    if kind == rows.FORMAT:
        return rows.Row.from_data(data)
    return answers.Answer.from_data(data) if kind == answers.FORMAT else read_certificate(data)


def _check_line(line: Line, helpers: Helpers, watch: Watch) -> None:
    try:
        run(line.check, watch)
    except rows.RepeatedFactorInKernel:
        if not isinstance(line, rows.Row) or line.certificate is None:
            raise
        found = watch.confine(partial(helpers.orbit_certificate, line.certificate))
        if found is None or line.orbit_certificate:
            raise
        run(dataclasses.replace(line, orbit_certificate=found).check, watch)


def _requested_texts(record: Record, request: Request) -> Texts:
    """Return the texts of the request. Two names that the user left open are the variables."""
    texts = [text for text in (request.polynomial, request.function) if text is not None]
    variables = [*itertools.chain(*sides_of(request.variables))] if request.variables else []
    where = request.field and (request.field if "=" in request.field else f"{request.field} = 0")
    stated = Texts(texts, equations=1, variables=variables, where=where)
    if variables or not record.names.is_plane:
        return stated
    generator = names_in(parse([where], equations=1).trees[0]) if where else set()
    (tree,) = parse(texts[:1], declared=generator, equations=1).trees
    names = names_in(tree) - names_under_roots(tree) - generator
    own = sorted(names) if len(names) == 2 else ["x", "y"] if {"x", "y"} <= names else None
    if own is None or set(own) == set(record.names.variables):
        return stated
    is_free = len(names) == 2 and not set(own) & set(record.names.parameters)
    require(is_free and own != ["x", "y"], "the certificate has other variables; see --variables")
    return stated._replace(renaming=[*zip(own, record.names.variables)])


def _check_request(
    record: AnyRecord, request: Request, helpers: Helpers, watch: Watch, notes: list[str]
) -> None:
    """The certificate is about the polynomial, the function and the variables of the request."""
    if isinstance(record, ModelRecord):
        require(request.function is None, "the certificate is not about decoupling")
        if record.depends_on_embedding and request.polynomial is not None:
            raise Unchecked("a polynomial does not tell the weights from their conjugates")
        record = record.as_curve()
    wanted = request.variables and [*map(set, sides_of(request.variables))]
    is_same = not wanted or wanted == [*map(set, record.names.sides)]
    require(is_same, "the certificate has other variables")
    if request.polynomial is None:
        return
    texts = _requested_texts(record, request)

    def statements(field: FlintField, question: list[FlintFraction], _: object) -> None:
        answers.check_question(field, record, *question)

    try:
        run(lambda meter: compare_texts(record, texts, meter, statements, Unchecked), watch)
    except Unchecked:
        # Sage compares over any two fields. It is never asked about what the checker has refuted.
        answer = None if texts.where else helpers.is_about(record)
        if answer is None:
            raise
        notes.append("Sage compared it with the polynomial")
        require(answer, "the certificate is about another polynomial or function")


def _records_on_the_model(line: Line) -> list[ModelRecord]:
    """Return the certificates of the nature and of the equations in a row or a report."""
    found: list[ModelRecord | None] = []
    if isinstance(line, rows.Row):
        found = [line.nature_certificate]
    elif isinstance(line, reports.StatedReport):
        found = [line.row.nature_certificate, *line.equations.values()]
    return [record for record in found if record]


def judge_usual(text: str) -> Judgement | None:
    """Return the verdict on the usual row of a census if it is valid, and otherwise nothing."""
    with contextlib.suppress(Flaw, Costly, ValueError):  # ``judge`` will meet the same and say so
        if claims := usual.proved_claims(text, Meter(QUICK)):
            return _valid(claims)
    return None


def judge(data: Json, request: Request, helpers: Helpers, watch: Watch) -> Judgement:
    """Return the verdict on a line. It is valid only if each of its statements has been checked."""
    line = _read_line(data)
    if not isinstance(line, AnyRecord) and line.status in ("undecided", "failed", "error"):
        return Judgement(Status.EMPTY, f"no certificate ({line.status})")
    record = line if isinstance(line, AnyRecord) else line.certificate
    notes: list[str] = []
    checks = [partial(_check_line, line, helpers, watch)]
    if record and request != Request():
        checks.append(partial(_check_request, record, request, helpers, watch, notes))
    if isinstance(line, AnyRecord):
        checks.append(partial(check_nothing_else, further_keys(data), None))
    try:
        check_all(*checks)
    except Flaw as flaw:
        return Judgement(Status.INVALID, "; ".join([f"INVALID: {flaw}", *notes]))
    except Unchecked as reason:
        return Judgement(Status.UNCHECKED, f"unchecked: {reason}")
    assert record
    records = record, *_records_on_the_model(line)
    return _valid([*map(claim_of, records), *notes], records)
