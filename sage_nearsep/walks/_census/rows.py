"""The rows of a census file. The manual's page on formats describes them."""

import itertools
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..._algebra.curve import Curve
from ..._algebra.field import coefficient_field
from ..._algebra.pencils import degree
from ..._arith.meter import flaw
from ..._arith.places import RATIONALS, Place
from ..._check import encoding
from ..._check.encoding import Json, check_version, to_data
from ..._check.kinds import Loop, Multiplier
from ..._check.lines import rows, usual
from ..._check.loops import Path
from ..._check.record import Record
from ..._check.walks.kinds import Nature
from ..._check.walks.record import ModelRecord, certificate_data
from ..._input.input_ring import InputRing
from ..._runtime.calls import protected
from ..._runtime.deadline import Deadline
from ..._search.separation import rectangles
from ..._search.separation.solver import Verdict, orbit_size
from ..._search.walks.facts import Facts
from ..._search.walks.nature import minima
from ..._search.walks.nature.rules import find_nature
from ...errors import UndecidedError
from .tasks import Heading, Task, subject_text

_SMALL = set(itertools.product((-1, 0, 1), repeat=2))
_Polynomials = dict[int, tuple[int, rectangles.Weights]]  # by the position of a task


class Settings(NamedTuple):
    timeout: float | None
    decouple: bool
    nature: bool = False


@dataclass
class Outcome:
    """The part of a row behind its heading."""

    status: str
    orbit_size: int | None = None
    degrees: list[int] | None = None
    invariants: list[str] | None = None
    certificate: Json = None
    message: str | None = None

    def line(self, heading: Heading, **further: Json) -> bytes:
        return (heading.text() + json.dumps(vars(self) | further)[1:]).encode()


@dataclass
class _Decoupling:
    """The further keys of a census that asks whether xy decouples."""

    decouples: bool | None = None
    decoupling: list[str] | None = None
    decoupling_certificate: Json = None
    decoupling_message: str | None = None


@dataclass
class _Nature:
    """The further keys of a census that asks for the nature of the series."""

    algebraic: bool | None = None
    d_finite: bool | None = None
    d_algebraic: bool | None = None
    nature_certificate: Json = None
    nature_message: str | None = None


def failure(heading: Heading, error: Exception | str, settings: Settings) -> bytes:
    status = "undecided" if isinstance(error, UndecidedError) else "failed"
    named = status == "failed" and isinstance(error, Exception)
    name = "ValueError" if isinstance(error, ValueError) else type(error).__name__
    outcome = Outcome(status, message=f"{name}: {error}" if named else str(error))
    further = vars(_Decoupling()) if settings.decouple else {}
    return outcome.line(heading, **further, **(vars(_Nature()) if settings.nature else {}))


def texts_of(verdict: Verdict) -> list[str] | None:
    record, pair = verdict
    return [*map(str, InputRing.of(record.modulus, record.names).pair(pair))] if pair else None


@protected
def _decoupling(task: Task, curve: Curve, facts: Facts, timeout: float | None) -> _Decoupling:
    try:
        verdict = facts.decoupling(curve, task.names, (0, 0), Deadline(timeout))
    except UndecidedError as error:
        return _Decoupling(decoupling_message=str(error))
    return _Decoupling(verdict.pair is not None, texts_of(verdict), to_data(verdict.record))


@protected
def _nature(task: Task, known: ModelRecord | None, facts: Facts, timeout: float | None) -> _Nature:
    if task.heading.t is not None:
        return _Nature(nature_message="the nature needs an indeterminate t, but t has a value")
    try:
        record = known or find_nature(task.model(), facts, Deadline(timeout)).record
    except UndecidedError as error:
        return _Nature(nature_message=str(error))
    return _Nature(*record.proof_of(Nature).answers, certificate_data(record))


@protected
def _verdicts(
    task: Task, curve: Curve, known: Record | None, facts: Facts, timeout: float | None
) -> tuple[Verdict, Verdict]:
    """Return the verdicts on the kernel, and on the kernel without its repeated factors."""
    deadline = Deadline(timeout)
    verdict = facts.invariants(curve, task.names, deadline, Verdict(known) if known else None)
    return verdict, facts.orbit(curve, task.names, deadline)


def classified(
    task: Task,
    settings: Settings,
    facts: Facts,
    known: Record | None = None,
    nature: ModelRecord | None = None,
) -> bytes:
    """Return the row of a model, whose verdict and whose nature may be known already."""
    heading, modulus, names, terms = task
    # With a transcendental t, the kernel is linear in it and so irreducible.
    curve = Curve(coefficient_field(modulus, len(names.parameters)), terms, heading.t is None)
    verdict, points = _verdicts(task, curve, known, facts, settings.timeout)
    size, degrees = orbit_size(points), [*map(degree, verdict.pair)] if verdict.pair else None
    outcome = Outcome(
        "finite" if size else "infinite", size, degrees, texts_of(verdict), to_data(verdict.record)
    )
    further = {} if points is verdict else {"orbit_certificate": to_data(points.record)}
    if settings.decouple:
        further |= vars(_decoupling(task, curve, facts, settings.timeout))
    if settings.nature:
        further |= vars(_nature(task, nature, facts, settings.timeout))
    return outcome.line(heading, **further)


_OPENING = (
    json.dumps(vars(Outcome("infinite")))[1:].partition('"certificate"')[0]
    + f'"certificate": {{"format": "{encoding.FORMAT}", "version": {encoding.VERSION}, '
    + f'"claim": "{Loop.claim.value}", '
)
_NATURE = usual.NATURE.replace("*", "%s").replace("#", "%d")


def _loop_line(heading: Heading, record: Record, nature: ModelRecord | None = None) -> bytes:
    """Return what ``classified`` would for a rectangle, in a fifth of the time."""
    proof, own = record.proof, subject_text(record.modulus, record.names, record.polynomial)
    if isinstance(proof, Multiplier):
        prime, _, (t,) = proof.place
        data = f'{{"prime": {prime}, "root": 0, "values": [{t}], "points": {list(proof.points)}}}'
    else:
        data = json.dumps(encoding.proof_data(proof))
    end = "}"
    if nature and (angle := nature.proof_of(Nature).proof.irrational_angle):
        end = _NATURE % (heading.steps_text()[2:-2], angle.x, angle.y, angle.bits)
    return (
        f'{heading.text()}{_OPENING}{own}, "deflation": null, "kind": "{proof.kind}", '
        f'"proof": {data}}}, "message": null{end}'
    ).encode()


def _step_polynomial(task: Task) -> tuple[int, rectangles.Weights] | None:
    """Return c and the integer weights of a kernel c x^a y^b - t (...) with short steps."""
    heading, modulus, names, terms = task
    if heading.t is not None or modulus != RATIONALS or len(names.parameters) > 1:
        return None
    if heading.weights is None:
        scale, weights = 1, dict.fromkeys(heading.steps or (), 1)
    else:
        (a, b, _, _), scale = min(terms.items(), key=lambda item: item[0][3])
        weights = {(i - a, j - b): -c for (i, j, _, k), c in terms.items() if k}
    return (scale, weights) if weights.keys() <= rectangles.STEPS else None


def _irrational(tasks: Sequence[Task], chosen: _Polynomials) -> dict[int, ModelRecord]:
    """Return checked proofs by rule 5 for most of the chosen models with large steps."""
    records, deadline = {}, Deadline.current()
    for k, angle in zip(chosen, minima.search([weights for _, weights in chosen.values()])):
        model = tasks[k].model()
        # With small steps, further rules say whether the series is D-algebraic.
        if angle and not _SMALL.issuperset(model.reduced().steps):
            record = usual.irrational(model, angle)
            if not flaw(record.check, deadline):
                records[k] = record
    return records


def _refuted(tasks: Sequence[Task], chosen: _Polynomials) -> dict[int, Record]:
    """Return checked loops for most of the chosen models, by their position."""
    records, deadline = {}, Deadline.current()  # each check takes a fraction of a millisecond
    loops = rectangles.search([weights for _, weights in chosen.values()])
    for (k, (scale, _)), loop in zip(chosen.items(), loops):
        if loop:
            prime, level, is_closed, points = loop
            place = Place(prime, 0, (scale * pow(level, -1, prime**2) % prime**2,))
            proof = (
                Multiplier(place, points) if is_closed else Loop(Path(place, (), points, 1, 2), 0)
            )
            record = Record(*tasks[k][1:], proof)
            if not flaw(record.check, deadline):
                records[k] = record
    return records


def classify(tasks: Sequence[Task], settings: Settings) -> Iterator[list[bytes]]:
    """Yield the lines in order, and hold none back while a model may take long.

    Nothing that a model does wrong escapes as an exception.
    """
    chosen = {k: found for k, task in enumerate(tasks) if (found := _step_polynomial(task))}
    has_batch = chosen and settings.timeout != 0
    records = _refuted(tasks, chosen) if has_batch else {}
    natures = _irrational(tasks, chosen) if has_batch and settings.nature else {}
    lines: list[bytes] = []
    for k, task in enumerate(tasks):
        is_spliced = not settings.nature or (k in natures and task.heading.weights is None)
        if k in records and is_spliced and not settings.decouple:
            lines.append(_loop_line(task.heading, records[k], natures.get(k)))
            continue
        if lines:
            yield lines
        try:
            lines = [classified(task, settings, Facts(), records.get(k), natures.get(k))]
        except Exception as error:
            lines = [failure(task.heading, error, settings)]
    yield lines


def parse(line: bytes, where: str) -> Json:
    """Return a row as a dictionary, which has all keys. Their values are not checked."""
    keys = ["index", "steps", "weights", "t", *Outcome.__annotations__]
    try:
        row = json.loads(line)
        check_version(row, rows.FORMAT, rows.VERSION, "census row")
        if any(key not in row for key in keys) or row["status"] not in rows.STATUSES:
            raise ValueError(f"malformed census row: it needs {', '.join(keys)}")
    except (json.JSONDecodeError, UnicodeError, RecursionError):
        raise ValueError(f"{where}: not a census row; it is not valid JSON") from None
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    return row
