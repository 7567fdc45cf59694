"""The growth constant and the exponent of the walks between two points.

Both are read off the minimum of the step polynomial for positive x and y, by a theorem of Denisov
and Wachtel. Lemmas 21 and 22 prove whether the exponent is rational. Dividing a coordinate of all
steps changes neither, and makes the minimum far simpler.
"""

from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb

from ..._algebra.reals import RealAlgebraic
from ..._arith.meter import Meter
from ..._check.walks.angle import RationalAngle
from ..._check.walks.model import StatedModel
from ..._runtime.deadline import Deadline
from ..._runtime.sage import QQ, load_symbolic_ring
from ...errors import NotApplicableError
from . import angles
from .facts import Facts


class Turn(NamedTuple):
    """The angle theta: theta/pi if that is rational, and otherwise the sign and square of cos."""

    fraction: Fraction | None
    sign: int = 0
    square: RealAlgebraic | None = None

    def inverse_ball(self) -> arb:
        """Return a ball round pi/theta."""
        if self.square is None:
            assert self.fraction
            return arb(self.fraction.denominator) / self.fraction.numerator
        return arb.pi() / (self.sign * self.square.ball().sqrt()).acos()

    def inverse_in_sage(self) -> Any:
        """Return pi/theta as a rational number or a symbolic expression."""
        if self.square is None:
            assert self.fraction
            return QQ((self.fraction.denominator, self.fraction.numerator))
        ring, square = load_symbolic_ring(), self.square.in_sage()
        cosine = self.sign * (ring(square).sqrt() if square.parent() is QQ else ring(square.sqrt()))
        return ring.pi() / cosine.arccos()


def _with_minimum(given: StatedModel) -> StatedModel:
    if reason := angles.failed_condition_on_steps(given):
        need = "the growth and the exponent need steps that can go far in each direction, but"
        raise NotApplicableError(reason, opening=need)
    return given.divided()


def find_growth(
    given: StatedModel, embedding: int, facts: Facts, deadline: Deadline
) -> RealAlgebraic:
    model = _with_minimum(given)
    point = facts.critical_point(model, embedding, deadline)

    def value() -> RealAlgebraic:
        (a, b), (x, y, generator) = model.origin, point.coordinates()
        top = point.moments(model, embedding, Meter()).value
        bottom = x**a * y**b * model.in_generator()[-1](generator)
        return RealAlgebraic.quotient(top, bottom, point.polynomial, point.root)

    return deadline.guard(value, angles.is_heavy(model) or len(point.polynomial) > 8)


def find_turn(given: StatedModel, embedding: int, facts: Facts, deadline: Deadline) -> Turn:
    model = _with_minimum(given)
    angle = facts.angle(model, embedding, deadline)
    if isinstance(angle, RationalAngle):
        return Turn(Fraction(angle.turn, angle.order))
    point = facts.critical_point(model, embedding, deadline)

    def cosine() -> Turn:
        moments, root = point.moments(model, embedding, Meter()), (point.polynomial, point.root)
        square = RealAlgebraic.quotient(moments.xy**2, moments.xx * moments.yy, *root)
        covariance = RealAlgebraic.quotient(moments.xy, moments.value, *root)
        return Turn(None, -1 if covariance.low > 0 else 1, square)

    return deadline.guard(cosine, angles.is_heavy(model) or len(point.polynomial) > 8)
