"""Lemma 32: the minimal polynomial of the series of the walks between two points.

The certificate gives a solution of the system of Lemma 31, exactly, in an algebraic extension of
K(t). The true series solve that system too. Both lie in a ball on which the system takes no value
twice, so they are equal. The stated polynomial is then evaluated exactly in the extension.
"""

from dataclasses import dataclass
from typing import ClassVar

from ...._arith import factoring
from ...._arith.elements import (
    Arithmetic,
    Ball,
    Element,
    Exact,
    Jet,
    ball_arithmetic,
    determinant,
    exact_arithmetic,
    jet_arithmetic,
)
from ...._arith.failures import oversized, require
from ...._arith.field import FlintField, Polynomial, degree
from ...._arith.meter import Meter
from ...._arith.terms import Terms, TermsFraction, X, Y
from ...._runtime import limits
from ..model import StatedModel
from ..pairs import KernelCurve, StatedPair, require_free_names
from ..steps import Step
from ..uniformiser import Uniformiser


def value_at(
    p: Polynomial, z: Element, arithmetic: Arithmetic[Element], variable: int = X
) -> Element:
    """Return the value at z of a polynomial in one variable over K(t)."""
    require(degree(p, 1 - variable) <= 0, "a polynomial has the wrong variable")
    coefficients = [arithmetic.scalar(c, p**0) for c in arithmetic.field.coefficients(p, variable)]
    return arithmetic.horner(coefficients, z)


def frame(model: StatedModel, end: Step, side: int) -> tuple[StatedModel, Step | None]:
    """Return the model with strides 1 and the given side first, and the end in it.

    The end is ``None`` if it lies in another class of the lattice than the start.
    """
    (a, b), (i, j), divided = model.strides, end, model.divided()
    is_reached = (i - model.start[X]) % a == (j - model.start[Y]) % b == 0
    point = (j // b, i // a) if side else (i // a, j // b)
    return divided.mirrored() if side else divided, point if is_reached else None


@dataclass(frozen=True)
class AlgebraicProof:
    """In ``extension``, ``values`` and ``equation``, the exponent of x is that of z or of Q.

    z is the root of ``extension`` that lies near ``root``, a Laurent polynomial in t. The
    ``values`` are one fraction for each unknown, and a last one for the series of the walks. In
    their denominators, y stands for the derivative of the extension at z. If ``side`` is 1, the
    invariants and the decoupling are those of the model's mirror image.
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

    def _root_ball(self, field: FlintField) -> tuple[Ball, Ball, Arithmetic[Ball]]:
        """Return a ball that Newton's map contracts to a root, and the derivative on that ball."""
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
        # The root lies within one step of Newton's method, if the derivative keeps its first term.
        ball = near.at_precision(
            min(near.precision, at_centre.value.order - at_centre.slopes[0].order)
        )
        slope = value_at(extension, Jet(ball, {0: balls.one}), jets).slopes[0]
        require(slope.excludes_zero(), "the root is not isolated")
        return ball, slope, balls

    def check_series(self, system: Uniformiser) -> None:
        """The system takes no value twice on a ball round the stated and the true solution."""
        z, slope, balls = self._root_ball(system.field)
        stated = []
        for fraction in self.values:  # this also shows that no denominator is 0
            top, bottom = map(system.field.polynomial, fraction)
            stated.append(value_at(top, z, balls) * value_at(bottom, slope, balls, Y).inverse())
        # Lemma 32, on the least balls that hold both solutions.
        hull = [
            Jet(true.at_precision((true - stated[k]).order), {k: balls.one})
            for k, true in enumerate(system.true_values(self.precision))
        ]
        rows = [q.slopes for q in system.equations(hull, jet_arithmetic(balls))]
        require(
            determinant(rows, balls).excludes_zero(),
            "the solution may be another one than the series",
        )

    def check(self, given: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        require_free_names(given)
        require(min(self.end) >= 0 and self.side in (X, Y), "the end is outside the quadrant")
        model, end = frame(given, self.end, self.side)
        field = model.field(meter)
        system = Uniformiser(KernelCurve(model, field), self.invariants, self.decoupling)
        require(len(self.values) == system.count + 1, "each unknown needs one value")
        require(self.precision > 0, "the precision is too low")
        require(all(bottom for _, bottom in (*self.values, self.root)), "a denominator is 0")
        extension, equation = field.polynomial(self.extension), field.polynomial(self.equation)
        require(min(degree(extension, X), degree(equation, X)) > 0, "an equation lacks its unknown")
        self.check_series(system)

        # The stated values solve the system exactly. So by Lemma 32 they are the true series.
        exact = exact_arithmetic(field, extension)
        *values, series = (exact.scalar(*map(field.polynomial, value)) for value in self.values)

        def is_zero(element: Exact) -> bool:
            return field.divides(extension, element.top)

        is_solution = all(map(is_zero, system.equations(values, exact)))
        require(is_solution, "the values do not solve the system")

        # Lemma 31 gives the series of the walks, and its minimal polynomial is the stated one.
        walks = exact.zero if end is None else system.walks_to(end, values, exact)
        require(is_zero(walks - series), "the stated series is not that of the walks")
        is_root = is_zero(value_at(equation, series, exact))
        require(is_root, "the series does not satisfy the equation")
        require(_is_irreducible(field, equation), "the equation is not irreducible")


def _is_irreducible(field: FlintField, equation: Polynomial) -> bool:
    """Whether a polynomial in x is irreducible over K(t)."""
    if field.degree == 1:
        return [k for q, k in equation.factor()[1] if degree(q, X) > 0] == [1]
    return [k for _, k in factoring.factors(field, equation)] == [1]
