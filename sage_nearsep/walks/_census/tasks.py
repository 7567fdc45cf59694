"""One model of a census as plain data, and how a row is tied to it."""

import dataclasses
import json
import pickle
from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from ..._arith.names import Names
from ..._arith.places import Modulus
from ..._arith.terms import A, Terms, X, Y
from ..._check.encoding import Json, subject
from ..._check.lines import rows
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import Step
from ..._input.input_ring import InputRing
from ..._input.walks.given import GivenModel
from ..._output.walks.fields import where_of
from ..._runtime.calls import require_main_thread
from ..._text import syntax, trees
from ..._text.vocabulary import is_constant, is_number

_START = json.dumps({"format": rows.FORMAT, "version": rows.VERSION})[:-1]


class _Texts(dict[Json, str]):
    """The JSON of steps and of terms, which recur in row after row."""

    def __missing__(self, key: Json) -> str:
        if len(self) > 10_000:
            self.clear()
        is_term = type(key[0]) is tuple
        value = subject((), Names(()), dict([key]))["polynomial"][0] if is_term else key
        self[key] = text = json.dumps(value)
        return text


_text = _Texts().__getitem__


class Heading(NamedTuple):
    """The part of a row that says which model it is about."""

    position: int
    steps: list[Step] | None = None
    weights: list[str] | None = None
    t: str | None = None
    where: str | None = None
    parameters: list[str] | None = None  # only if a reader could take one for a product

    def steps_text(self) -> str:
        return f"[{', '.join(map(_text, self.steps))}]" if self.steps else "null"

    def text(self) -> str:
        """Return the start of the row's line."""
        steps = self.steps_text()
        weights, t, where = map(json.dumps, self[2:5]) if any(self[2:]) else ["null"] * 3
        names = f'"parameters": {json.dumps(self.parameters)}, ' if self.parameters else ""
        return (
            f'{_START}, "index": {self.position}, "steps": {steps}, "weights": {weights}, '
            f'"t": {t}, "where": {where}, {names}'
        )


@lru_cache(maxsize=64)
def _field_text(modulus: Modulus, names: Names) -> str:
    return json.dumps(subject(modulus, names, {}))[1:-2]


def subject_text(modulus: Modulus, names: Names, terms: Terms) -> str:
    """Return the keys of a certificate that say which curve it is about, as JSON."""
    return f"{_field_text(modulus, names)}{', '.join(map(_text, sorted(terms.items())))}]"


class Task(NamedTuple):
    """A model's heading, and its kernel as a certificate stores it."""

    heading: Heading
    modulus: Modulus
    names: Names
    terms: Terms

    def model(self) -> StatedModel:
        """Return the walks from the origin, given a kernel with an indeterminate t."""
        model = StatedModel(self.modulus, self.names, tuple(self.heading.steps or ()), (0, 0))
        if self.heading.weights is None:
            return model
        (a, b), time = model.shift, model.time
        parts: dict[Step | None, Terms] = defaultdict(dict)
        for e, c in self.terms.items():
            key = (e[X] - a, e[Y] - b) if e[time] else None
            parts[key][(0, 0, *e[A:time], 0, *e[time + 1 :])] = -c if e[time] else c
        weights = tuple(parts[step] for step in model.steps)
        return dataclasses.replace(model, weights=weights, denominator=parts[None])

    def is_answered_by(self, line: bytes) -> bool:
        """Whether a row, as this release writes it, is for this model, and its certificate too."""
        heading = self.heading.text().encode()
        start = line.find(b'"certificate": ', len(heading)) + 15
        return line.startswith(heading) and (
            line.startswith(b"null", start)
            or line.startswith(subject_text(*self[1:]).encode(), line.find(b'"variables": ', start))
        )


def _parameters(names: Names) -> list[str] | None:
    """Return the parameters if a row must list them, since one reads as a product or a number."""
    reserved = any(is_constant(name) or is_number(name) for name in names.parameters)
    known = [*rows.WEIGHT_NAMES, names.generator]
    is_clear = not reserved and syntax.parse(names.parameters, names.variables, known).trees == [
        *map(trees.symbol, names.parameters)
    ]
    return None if is_clear else list(names.parameters)


def task_of(position: int, given: GivenModel) -> Task:
    """Algebraic weights are written in the generator of the certificate's field."""
    input_ring, weights, t, where = given.input_ring, given.weights.values(), given.t, None
    modulus, names = input_ring.field.modulus, input_ring.names
    if input_ring.field.degree > 1:
        require_main_thread()
        own, where = InputRing.of(modulus, names), where_of(input_ring)
        weights = {step: given.scalar(w, own) for step, w in given.values.items()}.values()
        t = None if t is None else given.scalar(given.time, own)
    texts = [*map(str, weights)] if given.is_weighted else None
    heading = Heading(position, list(given.weights), texts, None if t is None else str(t), where)
    if not given.is_plain:
        heading = heading._replace(parameters=_parameters(names))
    return Task(
        heading, modulus, names, given.plain_terms() if given.is_plain else given.curve.terms
    )


def is_stored_row_of(
    row: Json, heading: Heading, given: GivenModel | None, task: Task | None
) -> bool:
    """Whether a row of an earlier run is for this model."""
    if "where" not in row and given and heading.where:
        # Such a row has its weights as the model prints them, and only its certificate tells more.
        printed = [*map(str, given.weights.values())] if given.is_weighted else None
        t = None if given.t is None else str(given.t)
        heading = heading._replace(weights=printed, t=t, where=None)
    steps: Json = heading.steps and [*map(list, heading.steps)]
    stated = [row.get(key) for key in ("index", "steps", "weights", "t", "where")]
    if stated != [*heading._replace(steps=steps)[:5]]:
        return False
    certificate = row["certificate"]
    if task is None or not isinstance(certificate, dict):
        return certificate is None
    negated = {e: -c for e, c in task.terms.items()}
    return any(
        subject(task.modulus, task.names, terms).items() <= certificate.items()
        for terms in (task.terms, negated)
    )


def pack(task: Task, companion: object) -> bytes:
    """Return a task as bytes. Plain tuples are pickled several times faster than named ones."""
    return pickle.dumps((task.heading[:], task.modulus, task.names[:], task.terms, companion))


def unpack(data: bytes) -> Task:
    heading, modulus, names, terms, _ = pickle.loads(data)
    return Task(Heading(*heading), modulus, Names(*names), terms)
