"""A row of a census: a model of walks, the verdict on it, and the certificate."""

from dataclasses import dataclass

from ..._arith.failures import Flaw, Unchecked, require
from ..._arith.field import FlintField, FlintFraction, degree
from ..._arith.meter import Meter
from ..._arith.terms import XY, A, X, Y, bidegree, degree_in
from ..._runtime import limits
from ..claims import Claim
from ..curve import has_same_components
from ..encoding import Json, check_version
from ..kinds import Generator, Loop, Multiplier
from ..record import Record
from ..walks.kinds.nature import Nature
from ..walks.model import OTHER_MODEL, plain_kernel
from ..walks.record import ModelRecord
from ..walks.rules import Answers
from .common import (
    Entries,
    Texts,
    check_all,
    check_curve,
    check_equal,
    check_nothing_else,
    check_pair,
    has_no_repeated_factor,
)
from .texts import compare_texts

FORMAT = "sage_nearsep.census"
VERSION = 1
STATUSES = ("finite", "infinite", "undecided", "failed")
# A weight is often named after its step, and then NE is no product of N and E.
_COMPASS = "N", "NE", "E", "SE", "S", "SW", "W", "NW"
WEIGHT_NAMES = (*_COMPASS, *map(str.lower, _COMPASS), *map(str.title, _COMPASS))


@dataclass(frozen=True)
class Row:
    """The manual's page on formats says what each field means."""

    index: int
    steps: tuple[tuple[int, int], ...] | None
    weights: tuple[str, ...] | None
    t: str | None
    where: str | None
    is_where_implied: bool
    parameters: tuple[str, ...] | None
    status: str
    orbit_size: int | None
    degrees: tuple[int, ...] | None
    invariants: tuple[str, ...] | None
    certificate: Record | None
    message: str | None
    orbit_certificate: Record | None
    decouples: bool | None
    decoupling: tuple[str, ...] | None
    decoupling_certificate: Record | None
    decoupling_message: str | None
    nature: Answers
    nature_certificate: ModelRecord | None
    nature_message: str | None
    unknown_keys: tuple[str, ...]
    start: tuple[int, int] = (0, 0)  # another start occurs only in a report

    @classmethod
    def from_data(cls, data: Json) -> "Row":
        check_version(data, FORMAT, VERSION, "census row")
        line = Entries(data, "census row")
        index, steps = line.take("index", int), line.several("steps", list)
        if index is None or index < 0:
            raise line.malformed("index", "a non-negative integer")
        for step in steps or ():
            if [*map(type, step)] != [int, int] or 2 * max(map(abs, step)) > limits.DEGREE:
                raise line.malformed(
                    "each step", f"two integers up to {limits.DEGREE // 2} in size"
                )
        status, record = line.take("status", str), line.record("certificate")
        if status not in STATUSES:
            raise line.malformed("status", "one of " + ", ".join(STATUSES))
        # A row without this key is written in the generator of its certificate.
        implied = record.where() if record and "where" not in line else None
        # Without the key of its certificate, a statement on the nature is a key that is not known.
        has_nature = "nature_certificate" in line
        return cls(
            index,
            steps and tuple(map(tuple, steps)),
            line.several("weights", str),
            line.take("t", str),
            line.take("where", str, is_optional=True) or implied,
            implied is not None,
            line.several("parameters", str, is_optional=True),
            status,
            line.take("orbit_size", int),
            line.several("degrees", int),
            line.several("invariants", str),
            record,
            line.take("message", str),
            line.record("orbit_certificate", is_optional=True),
            line.take("decouples", bool, is_optional=True),
            line.several("decoupling", str, is_optional=True),
            line.record("decoupling_certificate", is_optional=True),
            line.take("decoupling_message", str, is_optional=True),
            Answers(
                *[line.take(key, bool, is_optional=True) for key in Answers._fields if has_nature]
            ),
            line.model_record("nature_certificate"),
            line.take("nature_message", str, is_optional=True),
            line.rest(),
        )

    def check(self, meter: Meter) -> None:
        record = self.certificate
        if record is None:
            raise Flaw("the verdict has no certificate")
        record.check(meter)
        check_all(
            lambda: self._check_degrees(record, meter),
            lambda: self._check_orbit(record, meter),
            lambda: self._check_decoupling(record, meter),
            lambda: self._check_nature(meter),
            lambda: self._check_texts(record, meter),
            lambda: check_nothing_else(self.unknown_keys, self.message),
            lambda: check_nothing_else((), self.decoupling_message),
            lambda: check_nothing_else((), self.nature_message),
        )

    def _check_texts(self, record: Record, meter: Meter) -> None:
        """The polynomial is the kernel x^a y^b (1 - t S(x, y)), and the functions are as proved."""
        steps, names = self.steps or (), record.names
        require(steps and len(set(steps)) == len(steps), "the steps are not distinct")
        require(names.sides == (("x",), ("y",)), "the certificate's variables are not x and y")
        require(self.t is not None or "t" in names.parameters, "the certificate lacks t")
        weights = ("1",) * len(steps) if self.weights is None else self.weights
        require(len(weights) == len(steps), "each step needs one weight")
        a, b = (-min(0, *coordinates) for coordinates in zip(*steps))
        invariants, decoupling = self.invariants or (), self.decoupling or ()

        def check_pairs(field: FlintField, functions: list[FlintFraction]) -> None:
            check_pair(field, record, functions[: len(invariants)])
            if self.decoupling_certificate:
                check_pair(field, self.decoupling_certificate, functions[len(invariants) :])

        def statements(
            field: FlintField, question: list[FlintFraction], functions: list[FlintFraction]
        ) -> None:
            (time, *values), parts = question, [q for value in question for q in value]
            require(all(max(q.degrees()[XY]) <= 0 for q in parts), "a weight or t involves x or y")
            if self.t is None:
                position = A + 1 + names.parameters.index("t")
                weighty = field.minimal, *parts[2:]
                require(all(degree(q, position) <= 0 for q in weighty), "a weight involves t")
            require(not any(top.is_zero() for top, _ in values), "a step has the weight 0")
            kernel = _kernel(field, (a, b), [(a + i, b + j) for i, j in steps], values, time)
            check_all(
                lambda: check_curve(field, record, kernel, OTHER_MODEL),
                lambda: check_pairs(field, functions),
            )

        # Most rows of a large census have no text at all.
        written = self.weights, self.t, self.where, self.invariants, self.decoupling
        has_text = any(text is not None for text in written)
        plain = plain_kernel(steps, (a, b))
        if not has_text and len(record.modulus) == 2 and plain == record.polynomial:
            return check_pairs(record.field(meter), [])
        texts = Texts(
            question=["t" if self.t is None else self.t, *weights],
            answer=[*invariants, *decoupling],
            variables=("x", "y"),
            names=(*WEIGHT_NAMES, *(self.parameters or ())),
            where=self.where,
            is_where_implied=self.is_where_implied,
        )
        compare_texts(record, texts, meter, statements)

    def _check_degrees(self, record: Record, meter: Meter) -> None:
        proof = record.proof
        require(not record.claim.ignores_multiplicities, "the verdict is not the certificate's")
        degrees = _degrees(record.field(meter), proof) if isinstance(proof, Generator) else None
        require(self.degrees == degrees, "the verdict's degrees are not the certificate's")

    def _check_decoupling(self, record: Record, meter: Meter) -> None:
        """The verdict on xy is that of a valid certificate about this kernel and about xy."""
        proved = self.decoupling_certificate
        if proved is None:
            require(self.decouples is self.decoupling is None, "the decoupling has no certificate")
            return
        _check_same_points(proved, record, meter)
        require(proved.claim.has_function, "the verdict on xy is not the certificate's")
        require(
            self.decouples == (proved.claim is Claim.DECOUPLES),
            "the verdict on xy is not the certificate's",
        )
        field = proved.field(meter)
        top, bottom = map(field.polynomial, proved.r or ())
        xy = field.polynomial({(self.start[X] + 1, self.start[Y] + 1, 0): 1})
        check_equal(field, (xy, xy**0), (top, bottom), "the certificate's function is not xy")

    def check_model(self, proved: ModelRecord, meter: Meter) -> None:
        """A certificate about a model is valid, and about this model and this start."""
        proved.check(meter)
        model = proved.model
        is_same = set(model.steps) == set(self.steps or ()) and model.start == self.start
        require(is_same and self.t is None and self.certificate, OTHER_MODEL)
        assert self.certificate
        model.check_curve(self.certificate, meter)  # the kernel determines the weights

    def _check_nature(self, meter: Meter) -> None:
        """The three answers are those of a valid certificate for this model."""
        proved = self.nature_certificate
        if proved is None:
            require(self.nature == Answers(), "the nature has no certificate")
            return
        self.check_model(proved, meter)
        proof = proved.proof
        is_proved = isinstance(proof, Nature) and proof.answers == self.nature
        require(is_proved, "the nature is not the certificate's")

    def _check_orbit(self, record: Record, meter: Meter) -> None:
        """By Lemma 1, a generic orbit on a squarefree curve is a fibre, or else infinite."""
        field = record.field(meter)
        if radical := self.orbit_certificate:
            _check_same_points(radical, record, meter)
            record = radical
        size = None
        if isinstance(record.proof, Generator):
            size = _degrees(field, record.proof)[X] * bidegree(record.polynomial)[Y]
        elif record.claim is not Claim.NOT_NEAR_SEPARABLE:
            raise Flaw("the verdict is not the certificate's")
        elif not isinstance(record.proof, (Loop, Multiplier)) and not has_no_repeated_factor(
            record, meter
        ):
            raise RepeatedFactorInKernel("the kernel has a repeated factor, so its orbit is open")
        proved = "infinite" if size is None else "finite", size
        require((self.status, self.orbit_size) == proved, "the verdict is not the certificate's")


class RepeatedFactorInKernel(Unchecked):
    """The row needs an ``orbit_certificate``."""


def _check_same_points(other: Record, record: Record, meter: Meter) -> None:
    """A further certificate is valid, and about the kernel up to its repeated factors."""
    require((other.modulus, other.names) == (record.modulus, record.names), OTHER_MODEL)
    other.check(meter)
    if other.polynomial != record.polynomial:
        field = record.field(meter)
        p, given = (field.polynomial(r.polynomial) for r in (other, record))
        require(has_same_components(field, p, given), OTHER_MODEL)


def _degrees(field: FlintField, proof: Generator) -> tuple[int, int]:
    """Return the degrees of f and g in lowest terms."""
    d, e = (degree_in(k, *h) - field.common_degree(h, k) for k, h in enumerate((proof.f, proof.g)))
    return d, e


def _kernel(
    field: FlintField,
    shift: tuple[int, int],
    steps: list[tuple[int, int]],
    weights: list[FlintFraction],
    time: FlintFraction,
) -> FlintFraction:
    """Return x^a y^b (1 - t S) as a fraction, for steps that are already shifted by (a, b)."""
    top, bottom = field.ring.constant(0), field.ring.constant(1)
    for (i, j), (above, below) in zip(steps, weights):
        term = field.product(above, field.polynomial({(i, j, 0): 1}), bottom)
        top, bottom = field.product(top, below) + term, field.product(bottom, below)
    bottom = field.product(bottom, time[1])
    first = field.product(field.polynomial({(*shift, 0): 1}), bottom)
    return first - field.product(top, time[0]), bottom
