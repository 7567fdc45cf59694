"""Lemma 32: the minimal polynomial of the series of the walks between two points.

The certificate gives a solution of the system of Lemma 31, exactly, in an algebraic extension of
K(t). The true series solve that system too. Both lie in a ball on which the system takes no value
twice, so they are equal. The stated polynomial is then evaluated exactly in the extension.
"""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith import factoring
from ..._arith.elements import (
    Arithmetic,
    Ball,
    Element,
    Jet,
    ball_arithmetic,
    determinant,
    exact_arithmetic,
    jet_arithmetic,
)
from ..._arith.failures import oversized, require
from ..._arith.field import FlintField, Polynomial, degree
from ..._arith.meter import Meter
from ..._arith.terms import Terms, TermsFraction, X, Y
from ..._runtime import limits
from .model import StatedModel
from .pairs import KernelCurve, StatedPair
from .steps import Step
from .uniformiser import Uniformiser, mirrored


def value_at(
    p: Polynomial, z: Element, arithmetic: Arithmetic, bottom: Polynomial | None = None
) -> Element:
    """Return the value at z of a polynomial in x over K(t), perhaps over a denominator."""
    one = p**0
    require(
        degree(p, Y) <= 0 and degree(bottom or one, Y) <= 0 and degree(bottom or one, X) <= 0,
        "a polynomial has the wrong variable",
    )
    coefficients = [arithmetic.scalar(c, one) for c in arithmetic.field.coefficients(p, X)]
    total = arithmetic.horner(coefficients, z)
    return total if bottom is None else total * arithmetic.scalar(one, bottom)


def frame(model: StatedModel, end: Step, side: int) -> tuple[StatedModel, Step | None]:
    """Return the model with strides 1 and the given side first, and the end in it.

    The end is ``None`` if it lies in another class of the lattice than the start.
    """
    (a, b), (i, j), divided = model.strides, end, model.divided()
    is_reached = (i - model.start[X]) % a == (j - model.start[Y]) % b == 0
    point = (j // b, i // a) if side else (i // a, j // b)
    return mirrored(divided) if side else divided, point if is_reached else None


@dataclass(frozen=True)
class AlgebraicEquation:
    """In ``extension``, ``values`` and ``equation``, the exponent of x is that of z or of Q.

    z is the root of ``extension`` that lies near ``root``, a Laurent polynomial in t. If ``side``
    is 1, the invariants and the decoupling are those of the mirror image of the model.
    """

    kind: ClassVar[str] = "algebraic-equation"
    claim: ClassVar[str] = "algebraic equation"

    end: Step
    equation: Terms
    side: int
    invariants: StatedPair
    decoupling: StatedPair
    extension: Terms
    root: TermsFraction
    values: tuple[TermsFraction, ...]
    precision: int

    def _root_ball(self, field: FlintField) -> tuple[Ball, Arithmetic]:
        """Return a ball that holds a root, since Newton's map is a contraction of it."""
        top, bottom = map(field.polynomial, self.root)
        digits = 3 * (degree(top, Ball.TIME) + 10)
        if digits > 10 * limits.EQUATION_PRECISION:
            raise oversized("the precision", limits.EQUATION_PRECISION)
        balls, extension = ball_arithmetic(field, digits), field.polynomial(self.extension)
        require(max(*top.degrees()[:2], *bottom.degrees()[:2]) <= 0, "the root is no series in t")
        near = balls.scalar(top, bottom)
        jets = jet_arithmetic(balls)
        at_centre = value_at(extension, Jet(near, {0: balls.one}), jets)
        require(at_centre.slopes[0].excludes_zero(), "the root is not simple")
        ball = near.at_precision(
            min(near.precision, at_centre.value.order - at_centre.slopes[0].order)
        )
        slope = value_at(extension, Jet(ball, {0: balls.one}), jets).slopes[0]
        require(slope.excludes_zero(), "the root is not isolated")
        return ball, balls

    def check_series(self, system: Uniformiser) -> None:
        """The system takes no value twice on a ball round the stated and the true solution."""
        field, (z, balls) = system.field, self._root_ball(system.field)
        hull = []
        for k, (true, (top, bottom)) in enumerate(
            zip(system.true_values(self.precision), self.values)
        ):
            stated = value_at(field.polynomial(top), z, balls, field.polynomial(bottom))
            hull.append(Jet(true.at_precision((true - stated).order), {k: balls.one}))
        rows = [q.slopes for q in system.equations(hull, jet_arithmetic(balls))]
        require(
            determinant(rows, balls).excludes_zero(),
            "the solution may be another one than the series",
        )

    def check(self, given: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        require(min(self.end) >= 0 and self.side in (X, Y), "the end is outside the quadrant")
        model, end = frame(given, self.end, self.side)
        field = model.field(meter)
        system = Uniformiser(KernelCurve(model, field), self.invariants, self.decoupling)
        require(
            len(self.values) == system.count and self.precision > 0, "each unknown needs one value"
        )
        require(all(bottom for _, bottom in (*self.values, self.root)), "a denominator is 0")
        extension, equation = field.polynomial(self.extension), field.polynomial(self.equation)
        require(min(degree(extension, X), degree(equation, X)) > 0, "an equation lacks its unknown")
        self.check_series(system)
        # With x = lead * z, the extension has a monic polynomial.
        *lower, lead = field.coefficients(factoring.normalized(field, extension)[0], X)
        x = field.ring.gen(X)
        monic = sum(
            (c * lead ** (len(lower) - 1 - k) * x**k for k, c in enumerate(lower)), x ** len(lower)
        )
        exact = exact_arithmetic(field, monic)
        z = exact.scalar(x, lead)
        values = [
            value_at(field.polynomial(top), z, exact, field.polynomial(bottom))
            for top, bottom in self.values
        ]
        require(
            all(q.top.is_zero() for q in system.equations(values, exact)),
            "the values do not solve the system",
        )
        series = exact.zero if end is None else system.walks_to(end, values, exact)
        require(
            value_at(equation, series, exact).top.is_zero(),
            "the series does not satisfy the equation",
        )
        require(_is_irreducible(field, equation), "the equation is not irreducible")


def _is_irreducible(field: FlintField, equation: Polynomial) -> bool:
    """Whether a polynomial in x is irreducible over K(t)."""
    if field.degree == 1:
        return [k for q, k in equation.factor()[1] if degree(q, X) > 0] == [1]
    return [k for _, k in factoring.factors(field, equation)] == [1]
