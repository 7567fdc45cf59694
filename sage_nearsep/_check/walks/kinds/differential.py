"""A linear differential equation for the series of the walks with one end.

An *operator* lists the polynomials in t that multiply the derivatives, from the order 0 on.
"""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ...._arith.failures import oversized, require
from ...._arith.field import FlintField, Polynomial
from ...._arith.meter import Meter
from ...._arith.terms import Terms, X
from ...._runtime import limits
from ..algebraic.pairs import require_free_names
from ..counts import first_counts
from ..differential.combinations import Connection
from ..differential.expansions import TIME, step_fraction
from ..differential.exponents import as_univariate, greatest_exponent
from ..differential.recurrence import recurrence_of
from ..differential.residues import ResidueSystem, with_end
from ..frames import frame
from ..model import StatedModel
from ..steps import End, require_end
from .algebraic import FOR_NUMBERS, AlgebraicProof, HalfPlaneProof, ScaledProof
from .non_negative import NonNegativePart


def _operator(field: FlintField, stated: Sequence[Terms]) -> list[Polynomial]:
    operator = [*map(field.polynomial, stated)]
    require(operator and not operator[-1].is_zero(), "an operator has no leading coefficient")
    require(all(max(p.degrees()[:2]) <= 0 for p in operator), "an operator involves x or y")
    return operator


def _image_of_counts(
    model: StatedModel, end: End, operator: list[Polynomial], size: int, field: FlintField
) -> Polynomial:
    """Return the image of the counted series under an operator, modulo t^size."""
    t = field.ring.gen(TIME)
    unit = t / model.common_denominator(field)
    counts = first_counts(model, end, size + len(operator), field)
    derivative = sum((count * unit**n for n, count in enumerate(counts)), 0 * t)
    image = 0 * t
    for coefficient in operator:
        image += coefficient * derivative
        derivative = derivative.derivative(TIME)
    return image % t**size


@dataclass(frozen=True)
class ByResidues:
    """Lemmas 41 to 43, for the model that ``frame`` gives. The operator ``left`` is Lambda."""

    part: NonNegativePart
    system: ResidueSystem
    left: tuple[Terms, ...]
    reversed: int = 0

    def connection(self, model: StatedModel, end: End, field: FlintField) -> Connection:
        top, bottom = map(field.polynomial, self.part.function)
        P = with_end((top, bottom), end)
        return self.system.connection(field, step_fraction(model, field), P)

    def check(self, given: StatedModel, given_end: End, L: list[Polynomial], meter: Meter) -> None:
        model, end = frame(given, given_end, is_reversed=bool(self.reversed))
        require(end, "no walk reaches the end")
        assert end

        # Lemmas 41 and 42: the series Q of this end is a combination of the v_k.
        self.part.check(model, meter)
        field = model.field(meter)
        connection = self.connection(model, end, field)

        # Lambda L Q is the combination 0.
        Lambda = _operator(field, self.left)
        image = connection.applied(Lambda, connection.applied(L, connection.series))
        is_zero = all(w.is_zero() for w in image.entries)
        require(is_zero, "the operator does not follow from the system")

        # Lemma 43: L Q vanishes up to the term t^e, and so it is 0.
        e = greatest_exponent([*map(as_univariate, Lambda)])
        if e >= limits.EQUATION_PRECISION:
            raise oversized("an exponent of the left operator", limits.EQUATION_PRECISION)
        first_terms = _image_of_counts(model, end, L, e + 1, field)
        require(first_terms.is_zero(), "the first counts do not satisfy the equation")


def image_of_root(field: FlintField, E: Polynomial, L: list[Polynomial], time: int) -> Polynomial:
    """Return the numerator of an operator's value at a simple root x of an equation E."""
    E_x, E_t = E.derivative(X), E.derivative(time)

    def derived(p: Polynomial) -> Polynomial:
        """Return E_x times the total derivative in t. That of x is -E_t/E_x."""
        return field.product(p.derivative(time), E_x) - field.product(p.derivative(X), E_t)

    # The k-th derivative of x is top/E_x^(2k), and the sum so far is total/E_x^(2k).
    top = field.ring.gen(X)
    total = field.product(L[0], top)
    for k, coefficient in enumerate(L[1:]):
        top = field.product(derived(top), E_x) - 2 * k * field.product(top, derived(E_x))
        total = field.product(total, E_x, E_x) + field.product(coefficient, top)
    return total


Route = ByResidues | AlgebraicProof | HalfPlaneProof | ScaledProof


@dataclass(frozen=True)
class DifferentialProof:
    """The ``operator`` is L. Unless the ``route`` is by residues, it is an algebraic equation."""

    kind: ClassVar[str] = "differential-equation"
    claim: ClassVar[str] = "differential equation"

    end: End
    operator: tuple[Terms, ...]
    route: Route = dataclasses.field(
        metadata={"one_of": {"residues": ByResidues, **FOR_NUMBERS, "scaled": ScaledProof}}
    )

    def recurrence(self, model: StatedModel) -> list[Terms]:
        """Return the recurrence for the counts that this proof implies."""
        return recurrence_of(model, self.operator)

    def check(self, model: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        require_free_names(model)
        require_end(self.end)
        field = model.field(meter)
        L = _operator(field, self.operator)
        if isinstance(self.route, ByResidues):
            self.route.check(model, self.end, L, meter)
            return

        # The series is a root of E. That is irreducible, so its roots are simple.
        require(self.route.end == self.end, "the algebraic equation has another end")
        self.route.check(model, meter)
        E = field.polynomial(self.route.equation)
        image = image_of_root(field, E, L, model.time)
        require(field.divides(E, image), "the operator does not kill the algebraic series")
