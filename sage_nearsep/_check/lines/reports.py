"""A report on one model: a census row with a start, counts, the exponent and equations."""

import dataclasses
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from ..._arith.failures import Flaw, oversized, require
from ..._arith.meter import Meter
from ..._arith.places import RATIONALS
from ..._runtime import limits
from ..encoding import Json, ShapeReader, check_version
from ..record import Record
from ..walks import counts
from ..walks.angle import IrrationalAngle, RationalAngle
from ..walks.kinds import AsymptoticsProof, ClosedFormProof, CountFormulaProof
from ..walks.model import StatedModel
from ..walks.record import ModelRecord
from ..walks.steps import FREE, X_AXIS, End, has_forward_step
from . import rows
from .common import Entries, check_all

FORMAT = "sage_nearsep.report"
VERSION = 2  # in version 1, the excursions end at (0, 0) whatever the start is
EXCURSIONS = "algebraic_certificate"
EXCURSION_FORMULA = "excursion_formula_certificate"
# The key of each further certificate, with the claims that it may have. A key with "free" has a
# free end.
EQUATIONS = {
    "catalytic_certificate": ["catalytic equation"],
    EXCURSIONS: ["algebraic equation"],
    EXCURSION_FORMULA: [CountFormulaProof.claim, ClosedFormProof.claim],
    "free_algebraic_certificate": ["algebraic equation"],
    "non_negative_certificate": ["non-negative part"],
    "free_differential_certificate": ["differential equation"],
    "free_recurrence_certificate": ["recurrence", "recurrence of the least order"],
    "free_count_certificate": [CountFormulaProof.claim],
    "free_closed_form_certificate": [ClosedFormProof.claim],
    "free_asymptotics_certificate": [AsymptoticsProof.claim],
}
_MOST_COUNTS = 30


def first_counts(model: StatedModel, length: int, meter: Meter) -> list[str]:
    """Return the numbers of all walks of each length below the given one, for rational weights."""
    require(model.modulus == RATIONALS, "a weight is not rational")
    field = model.field(meter)
    bottom = model.in_generator()[-1][0]
    tops = counts.first_counts(model, (None, None), length, field)
    return [str((top.coeffs() or [fmpq(0)])[0] / bottom**n) for n, top in enumerate(tops)]


def exponent_text(angle: IrrationalAngle | RationalAngle) -> str:
    return (
        str(-1 - Fraction(angle.order, angle.turn))
        if isinstance(angle, RationalAngle)
        else "irrational"
    )


@dataclass(frozen=True)
class StatedReport:
    """The manual's page on formats says what each field means."""

    row: rows.Row
    counts: tuple[str, ...] | None
    exponent: str | None
    angle: IrrationalAngle | RationalAngle | None
    equations: dict[str, ModelRecord | None]
    version: int

    @property
    def status(self) -> str:
        return self.row.status

    @property
    def certificate(self) -> Record | None:
        return self.row.certificate

    @classmethod
    def from_data(cls, data: Json) -> "StatedReport":
        check_version(data, FORMAT, VERSION, "report")
        line, reader = Entries(data, "report"), ShapeReader(1, 0)
        start = reader.read(line.take("start", list), tuple[int, int], "start")
        if not 0 <= min(start) <= max(start) <= limits.START:
            raise line.malformed("start", "a point of the quadrant")
        numbers, exponent = line.several("counts", str), line.take("exponent", str)
        if len(numbers or ()) > _MOST_COUNTS:
            raise oversized("the number of counts", _MOST_COUNTS)
        angle = line.take("angle", dict)
        shape = IrrationalAngle if exponent == "irrational" else RationalAngle
        equations = {key: line.model_record(key) for key in EQUATIONS}
        rest = {key: data[key] for key in line.rest() if key in data}
        row = rows.Row.from_data(
            rest | {"format": rows.FORMAT, "version": rows.VERSION, "index": 0}
        )
        further = (
            *row.unknown_keys,
            *(key for key in line.rest() if key not in data or key == "index"),
        )
        row = dataclasses.replace(row, start=start, unknown_keys=further)
        return cls(
            row,
            numbers,
            exponent,
            None if angle is None else reader.read(angle, shape, "angle"),
            equations,
            data["version"],
        )

    def check(self, meter: Meter) -> None:
        check_all(lambda: self.row.check(meter), lambda: self._check_own_keys(meter))

    def _end_of(self, key: str) -> End:
        if key == EXCURSION_FORMULA:
            return self.row.start
        if key == EXCURSIONS:
            return self.row.start if self.version > 1 else (0, 0)
        return X_AXIS if key == "catalytic_certificate" else FREE

    def _check_own_keys(self, meter: Meter) -> None:
        for key, proved in self.equations.items():
            if proved:
                require(proved.proof.claim in EQUATIONS[key], f"{key} has another claim")
                require(proved.end == self._end_of(key), f"{key} has another end")
                require(not proved.depends_on_embedding, f"{key} needs rational weights")
                self.row.check_model(proved, meter)
        if self.counts is self.exponent is self.angle is None:
            return
        # The row has tied the model of this certificate to the steps and the weights.
        if self.row.nature_certificate is None:
            raise Flaw("the counts and the exponent need the certificate of the nature")
        model = self.row.nature_certificate.model
        model.check(meter)
        if self.counts is not None:
            require(
                list(self.counts) == first_counts(model, len(self.counts), meter),
                "a count is wrong",
            )
        if self.angle:
            require(model.modulus == RATIONALS, "a weight is not rational")
            require(has_forward_step(model.steps), "no step leads into the quadrant")
            try:  # dividing a coordinate keeps the angle, and the point may be that of either model
                self.angle.check(model.divided(), 0, meter)
            except Flaw:
                self.angle.check(model, 0, meter)
        require(
            self.exponent == (self.angle and exponent_text(self.angle)),
            "the exponent is not proved",
        )
