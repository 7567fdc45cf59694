"""A linear differential equation for the series of the walks with one end.

An *operator* lists the polynomials in t that multiply the derivatives, from the order 0 on.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from flint import fmpq_poly

from ...._arith.elements import order_in
from ...._arith.failures import oversized, require
from ...._arith.field import FlintField, Polynomial
from ...._arith.meter import Meter
from ...._arith.terms import Terms, X
from ...._runtime import limits
from ..counts import first_counts
from ..frames import frame
from ..model import StatedModel
from ..pairs import require_free_names
from ..recurrence import recurrence_of
from ..steps import End, require_end
from .algebraic import AlgebraicProof, HalfPlaneProof, ScaledProof
from .non_negative import NonNegativePart, step_fraction
from .periods import TIME, Connection, Periods, with_end


def _operator(field: FlintField, stated: Sequence[Terms]) -> list[Polynomial]:
    operator = [*map(field.polynomial, stated)]
    require(operator and not operator[-1].is_zero(), "an operator has no leading coefficient")
    require(all(max(p.degrees()[:2]) <= 0 for p in operator), "an operator involves x or y")
    return operator


def greatest_exponent(operator: Sequence[Polynomial]) -> int:
    """Return a bound for the order at 0 of each non-zero power series that an operator kills."""
    shifts = {k: order_in(p, TIME) - k for k, p in enumerate(operator) if not p.is_zero()}
    indicial = fmpq_poly()
    for k in (k for k, shift in shifts.items() if shift == min(shifts.values())):
        falling = math.prod((fmpq_poly([-j, 1]) for j in range(k)), start=fmpq_poly([1]))
        indicial += falling * operator[k].coeffs()[-1]
    return max([-1, *(int(root.p) for root, _ in indicial.roots() if root.q == 1)])


@dataclass(frozen=True)
class ByResidues:
    """Lemmas 41 to 43, for the model that ``frame`` gives.

    The operator ``left`` kills the image of the series under the stated operator.
    """

    part: NonNegativePart
    periods: Periods
    left: tuple[Terms, ...]
    reversed: int = 0

    def connection(self, model: StatedModel, end: End, field: FlintField) -> Connection:
        top, bottom = map(field.polynomial, self.part.function)
        return self.periods.connection(
            field, step_fraction(model, field), with_end((top, bottom), end)
        )

    def check(
        self, given: StatedModel, given_end: End, operator: list[Polynomial], meter: Meter
    ) -> None:
        model, end = frame(given, given_end, X, self.reversed)
        require(end, "no walk reaches the end")
        assert end
        self.part.check(model, meter)
        field = model.field(meter)
        connection, left = self.connection(model, end, field), _operator(field, self.left)
        image = connection.applied(left, connection.applied(operator, connection.series))
        require(
            all(w.is_zero() for w in image.entries), "the operator does not follow from the system"
        )

        # Lemma 43: the image vanishes beyond each exponent of the left operator, so it is 0.
        size, t = greatest_exponent(left) + 1, field.ring.gen(TIME)
        if size > limits.EQUATION_PRECISION:
            raise oversized("an exponent of the left operator", limits.EQUATION_PRECISION)
        counts = first_counts(model, end, size + len(operator), field)
        series = sum(
            (c * (t / model.common_denominator(field)) ** n for n, c in enumerate(counts)), 0 * t
        )
        total = 0 * t
        for coefficient in operator:
            total, series = total + coefficient * series, series.derivative(TIME)
        require((total % t**size).is_zero(), "the first counts do not satisfy the equation")


def _image_of_root(
    field: FlintField, equation: Polynomial, operator: list[Polynomial], time: int
) -> Polynomial:
    """Return the numerator of an operator's value at a simple root x of an equation E."""
    by_x, by_t = equation.derivative(X), equation.derivative(time)

    def derived(p: Polynomial) -> Polynomial:
        """Return E_x times the total derivative."""
        return field.product(p.derivative(time), by_x) - field.product(p.derivative(X), by_t)

    # The sum so far is total/E_x^(2k), and the k-th derivative is top/E_x^(2k).
    top = field.ring.gen(X)
    total = field.product(operator[0], top)
    for k, coefficient in enumerate(operator[1:]):
        top = field.product(derived(top), by_x) - 2 * k * field.product(top, derived(by_x))
        total = field.product(total, by_x, by_x) + field.product(coefficient, top)
    return total


@dataclass(frozen=True)
class DifferentialProof:
    """It has one of the four last parts. The three others prove an algebraic equation."""

    kind: ClassVar[str] = "differential-equation"
    claim: ClassVar[str] = "differential equation"

    end: End
    operator: tuple[Terms, ...]
    residues: ByResidues | None = None
    quadrant: AlgebraicProof | None = None
    half_plane: HalfPlaneProof | None = None
    scaled: ScaledProof | None = None

    def recurrence(self, model: StatedModel) -> list[Terms]:
        """Return the recurrence for the counts that this proof implies."""
        return recurrence_of(model, self.operator)

    def check(self, model: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        require_free_names(model)
        require_end(self.end)
        field = model.field(meter)
        operator = _operator(field, self.operator)
        equations = [q for q in (self.quadrant, self.half_plane, self.scaled) if q]
        require(len(equations) + bool(self.residues) == 1, "the equation needs exactly one proof")
        if self.residues:
            return self.residues.check(model, self.end, operator, meter)
        (algebraic,) = equations
        require(algebraic.end == self.end, "the algebraic equation has another end")
        algebraic.check(model, meter)  # so it is irreducible, and its roots are simple
        equation = field.polynomial(algebraic.equation)
        image = _image_of_root(field, equation, operator, model.time)
        require(field.divides(equation, image), "the operator does not kill the algebraic series")
