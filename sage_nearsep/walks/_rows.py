"""The rows of a census file. The manual's page on formats describes them."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .._algebra.curve import Curve
from .._algebra.field import coefficient_field
from .._algebra.pencils import degree
from .._check import rows
from .._check.encoding import Json, check_version, to_data
from .._input.input_ring import InputRing
from .._runtime.deadline import Deadline
from .._search.solver import decide, orbit_size, without_repeated_factors
from ..errors import UndecidedError
from ._tasks import Heading, Task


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


def failure(heading: Heading, error: Exception, note: str = "") -> bytes:
    if isinstance(error, UndecidedError):
        return Outcome("undecided", message=str(error)).line(heading)
    return Outcome("failed", message=f"{type(error).__name__}: {error}{note}").line(heading)


def _classified(task: Task, timeout: float | None) -> bytes:
    heading, modulus, names, terms = task
    # With a transcendental t, the kernel is linear in it and so irreducible.
    curve = Curve(coefficient_field(modulus, len(names.parameters)), terms, heading.t is None)
    verdict = decide(curve, names, "fibres", Deadline(timeout))
    points = without_repeated_factors(curve, verdict, Deadline(timeout))
    size, further = orbit_size(points), {}
    outcome = Outcome("finite" if size else "infinite", size, certificate=to_data(verdict.record))
    if verdict.pair:
        outcome.degrees = [*map(degree, verdict.pair)]
        outcome.invariants = [*map(str, InputRing.of(modulus, names).pair(verdict.pair))]
    if points is not verdict:
        further["orbit_certificate"] = to_data(points.record)
    return outcome.line(heading, **further)


def classify(tasks: Iterable[Task], timeout: float | None) -> Iterator[bytes]:
    """Yield the line of each task. Nothing that a model does wrong escapes as an exception."""
    for task in tasks:
        try:
            line = _classified(task, timeout)
        except Exception as error:
            line = failure(task.heading, error)
        yield line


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
