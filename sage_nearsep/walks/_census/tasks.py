"""One model of a census as plain data, and how a row is tied to it."""

import json
import pickle
from functools import lru_cache
from typing import NamedTuple

from flint import acb, ctx

from ..._arith.names import Names
from ..._arith.places import Modulus
from ..._arith.terms import Terms
from ..._check.encoding import Json, subject
from ..._check.lines import rows
from ..._input.constants import Roots
from ..._input.input_ring import InputRing
from ..._runtime.calls import require_main_thread
from ..._runtime.sage import AA, QQbar
from ..._text import algebraic, syntax, trees
from ..._text.spelling import equation_of
from ..._text.vocabulary import is_constant, is_number
from .._kernel import Kernel
from .._steps import Step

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

    def text(self) -> str:
        """Return the start of the row's line."""
        steps = f"[{', '.join(map(_text, self.steps))}]" if self.steps else "null"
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

    def is_answered_by(self, line: bytes) -> bool:
        """Whether a row, as this release writes it, is for this model, and its certificate too."""
        heading = self.heading.text().encode()
        start = line.find(b'"certificate": ', len(heading)) + 15
        return line.startswith(heading) and (
            line.startswith(b"null", start)
            or line.startswith(subject_text(*self[1:]).encode(), line.find(b'"variables": ', start))
        )


def _where(input_ring: InputRing) -> str:
    """Return the generator's equation, and for an embedded field the digits that tell the root."""
    constants, name = input_ring.constants, input_ring.names.generator
    equation = equation_of(constants.modulus, input_ring.names)
    if isinstance(constants, Roots):
        return equation
    if constants.parent not in (AA, QQbar) and constants.parent.coerce_embedding() is None:
        return equation
    roots, digits = algebraic.roots_of(constants.modulus), 15
    while True:
        value = constants.generator.n(digits=2 * digits)
        with ctx.workprec(8 * digits):
            ball, unit = acb(*(str(part) for part in (value.real(), value.imag()))), 10**digits
            near = [z for z in roots if not abs(z - ball) * unit > 10]
            if len(near) == 1:
                root = algebraic.refined(constants.modulus, near[0], 8 * digits) * unit
                real, imaginary = (round(q.mid().fmpq()) for q in (root.real, root.imag))
                break
        digits *= 2
    shown = [f"{abs(int(n)) // unit}.{abs(int(n)) % unit:0{digits}}?" for n in (real, imaginary)]
    text = "-" * (real < 0) + shown[0]
    if near[0].imag != 0:
        text += f" {'-' if imaginary < 0 else '+'} {shown[1]}*I"
    return f"{equation}, {name} = {text}"


def _parameters(names: Names) -> list[str] | None:
    """Return the parameters if a row must list them, since one reads as a product or a number."""
    reserved = any(is_constant(name) or is_number(name) for name in names.parameters)
    known = [*rows.WEIGHT_NAMES, names.generator]
    is_clear = not reserved and syntax.parse(names.parameters, names.variables, known).trees == [
        *map(trees.symbol, names.parameters)
    ]
    return None if is_clear else list(names.parameters)


def task_of(position: int, kernel: Kernel) -> Task:
    """Algebraic weights are written in the generator of the certificate's field."""
    input_ring, weights, t, where = kernel.input_ring, kernel.weights.values(), kernel.t, None
    modulus, names = input_ring.field.modulus, input_ring.names
    if input_ring.field.degree > 1:
        require_main_thread()
        own, where = InputRing.of(modulus, names), _where(input_ring)
        weights = {step: kernel.scalar(w, own) for step, w in kernel.values.items()}.values()
        t = None if t is None else kernel.scalar(kernel.time, own)
    texts = [*map(str, weights)] if kernel.is_weighted else None
    heading = Heading(position, list(kernel.weights), texts, None if t is None else str(t), where)
    if not kernel.is_plain:
        heading = heading._replace(parameters=_parameters(names))
    return Task(
        heading, modulus, names, kernel.plain_terms() if kernel.is_plain else kernel.curve.terms
    )


def is_stored_row_of(row: Json, heading: Heading, kernel: Kernel | None, task: Task | None) -> bool:
    """Whether a row of an earlier run is for this model."""
    if "where" not in row and kernel and heading.where:
        # Such a row has its weights as the model prints them, and only its certificate tells more.
        printed = [*map(str, kernel.weights.values())] if kernel.is_weighted else None
        t = None if kernel.t is None else str(kernel.t)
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
