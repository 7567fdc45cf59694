"""Lemma 32: an exact solution of a system, and the minimal polynomial that it gives.

The certificate gives a solution in an algebraic extension of K(t). The true series solve the system
too. Both lie in balls that hold only one solution, so they are equal. The stated polynomial is then
evaluated exactly in the extension.
"""

from ...._arith import factoring
from ...._arith.elements import (
    Arithmetic,
    Ball,
    Element,
    Exact,
    Jet,
    ball_arithmetic,
    exact_arithmetic,
    jet_arithmetic,
)
from ...._arith.failures import oversized, require
from ...._arith.field import FlintField, Polynomial, degree
from ...._arith.meter import Meter
from ...._arith.terms import Terms, TermsFraction, X, Y
from ...._runtime import limits
from ..model import StatedModel
from ..steps import End, require_end
from .pairs import require_free_names
from .systems import System


def value_at(
    p: Polynomial, z: Element, arithmetic: Arithmetic[Element], variable: int = X
) -> Element:
    """Return the value at z of a polynomial in one variable over K(t)."""
    require(degree(p, 1 - variable) <= 0, "a polynomial has the wrong variable")
    coefficients = [arithmetic.scalar(c, p**0) for c in arithmetic.field.coefficients(p, variable)]
    return arithmetic.horner(coefficients, z)


class SolvedSystem:
    """In ``extension``, ``values`` and ``equation``, the exponent of x is that of z or of Q.

    z is the root of ``extension`` that lies near ``root``, a Laurent polynomial in t. The
    ``values`` are one fraction for each unknown, and a last one for the series of the walks. In
    their denominators, y stands for the derivative of the extension at z.
    """

    end: End
    equation: Terms
    extension: Terms
    root: TermsFraction
    values: tuple[TermsFraction, ...]
    precision: int

    def system(self, model: StatedModel, meter: Meter) -> System:
        """Return the system, after checking its hypotheses."""
        raise NotImplementedError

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

    def check_series(self, system: System) -> None:
        """The least balls that hold the stated and the true solution hold no other."""
        z, slope, balls = self._root_ball(system.field)
        stated = []
        for fraction in self.values:  # this also shows that no denominator is 0
            top, bottom = map(system.field.polynomial, fraction)
            stated.append(value_at(top, z, balls) * value_at(bottom, slope, balls, Y).inverse())
        true_values = system.true_values(self.precision)
        hull = [true.at_precision((true - value).order) for true, value in zip(true_values, stated)]
        require(system.isolates(hull, balls), "the solution may be another one than the series")

    def check(self, model: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        require_free_names(model)
        require_end(self.end)
        system = self.system(model, meter)
        field = system.field
        require(len(self.values) == system.count + 1, "each unknown needs one value")
        require(self.precision > 0, "the precision is too low")
        if self.precision > limits.EQUATION_PRECISION:
            raise oversized("the precision", limits.EQUATION_PRECISION)
        require(all(bottom for _, bottom in (*self.values, self.root)), "a denominator is 0")
        extension, equation = field.polynomial(self.extension), field.polynomial(self.equation)
        require(min(degree(extension, X), degree(equation, X)) > 0, "an equation lacks its unknown")
        self.check_series(system)

        # The stated values solve the system exactly. So they are the true series.
        exact = exact_arithmetic(field, extension)
        *values, series = (exact.scalar(*map(field.polynomial, value)) for value in self.values)

        def is_zero(element: Exact) -> bool:
            return field.divides(extension, element.top)

        is_solution = all(map(is_zero, system.identities(values, exact)))
        require(is_solution, "the values do not solve the system")

        # They give the series of the walks, and its minimal polynomial is the stated one.
        walks = system.series(values, exact)
        require(is_zero(walks - series), "the stated series is not that of the walks")
        is_root = is_zero(value_at(equation, series, exact))
        require(is_root, "the series does not satisfy the equation")
        require(_is_irreducible(field, equation), "the equation is not irreducible")


def _is_irreducible(field: FlintField, equation: Polynomial) -> bool:
    """Whether a polynomial in x is irreducible over K(t)."""
    if field.degree == 1:
        return [k for q, k in equation.factor()[1] if degree(q, X) > 0] == [1]
    return [k for _, k in factoring.factors(field, equation)] == [1]
