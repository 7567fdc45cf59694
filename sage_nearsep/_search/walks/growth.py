"""The growth constant and the angle at an exact point, each after its check.

Without a point, they are those of the walks between two points, and are read off the minimum of the
step polynomial. Dividing a coordinate of all steps changes neither, and makes the minimum far
simpler.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeVar

from ..._algebra.reals import quotient_at_root, rational_in_sage, real_in_sage
from ..._arith.meter import Meter, flaw
from ..._arith.reals import RealAlgebraic
from ..._check.walks.angle import ExactPoint, RationalAngle, ValuesAtPoint
from ..._check.walks.asymptotics.exponent import IrrationalTurn, RationalTurn, Turn
from ..._check.walks.model import StatedModel
from ..._runtime.deadline import Deadline
from ..._runtime.sage import QQ, Scalar, load_symbolic_ring
from ...errors import NotApplicableError
from . import angles
from .facts import Facts

T = TypeVar("T")


def from_values(
    step: Callable[[ValuesAtPoint], T],
    point: ExactPoint,
    model: StatedModel,
    embedding: int,
    deadline: Deadline,
) -> T:
    """Compute with the values at a point, in a process of its own if their field is large."""
    is_heavy = angles.is_heavy(model) or len(point.polynomial) > 8
    return deadline.guard(lambda: step(point.values(model, embedding, Meter())), is_heavy)


def growth_at(
    point: ExactPoint, model: StatedModel, embedding: int, deadline: Deadline
) -> RealAlgebraic:
    """Return the value of S at a point. It is not checked yet."""

    def value(at: ValuesAtPoint) -> RealAlgebraic:
        return quotient_at_root(at.moments.value, at.unit, point.polynomial, point.root)

    return from_values(value, point, model, embedding, deadline)


def turn_at(
    point: ExactPoint, model: StatedModel, embedding: int, facts: Facts, deadline: Deadline
) -> Turn:
    """Return the angle, given the critical point. Its cosine is not checked yet."""
    angle = facts.angle(model, embedding, deadline)
    if isinstance(angle, RationalAngle):
        return RationalTurn(Fraction(angle.turn, angle.order))

    def cosine(at: ValuesAtPoint) -> Turn:
        moments, root = at.moments, (point.polynomial, point.root)
        square = quotient_at_root(moments.xy**2, moments.xx * moments.yy, *root)
        for precise in angles.with_more_bits(point, deadline):
            values = at if precise is point else precise.values(model, embedding, Meter())
            if not (covariance := values.balls().xy).contains(0):
                break
        return IrrationalTurn(-1 if covariance > 0 else 1, square, angle)

    return from_values(cosine, point, model, embedding, deadline)


def precise_enough(
    point: ExactPoint, check: Callable[[ExactPoint, Meter], None], deadline: Deadline
) -> ExactPoint:
    """Return the point with a precision at which a check passes."""
    points = angles.with_more_bits(point, deadline)
    return next(precise for precise in points if not flaw(partial(check, precise), deadline))


def _with_minimum(given: StatedModel) -> StatedModel:
    if reason := angles.failed_condition_on_steps(given):
        need = "the growth and the exponent need steps that can go far in each direction, but"
        raise NotApplicableError(reason, opening=need)
    return given.divided()


def find_growth(
    given: StatedModel, embedding: int, facts: Facts, deadline: Deadline
) -> RealAlgebraic:
    model = _with_minimum(given)
    minimum = facts.minimum(model, embedding, deadline)
    growth = growth_at(minimum, model, embedding, deadline)

    def check(point: ExactPoint, meter: Meter) -> None:
        at = point.values(model, embedding, meter)
        at.numbers.check_value(growth, at.moments.value, at.unit, "the growth")

    precise_enough(minimum, check, deadline)
    return growth


def find_turn(given: StatedModel, embedding: int, facts: Facts, deadline: Deadline) -> Turn:
    model = _with_minimum(given)
    minimum = facts.minimum(model, embedding, deadline)
    turn = turn_at(minimum, model, embedding, facts, deadline)

    def check(point: ExactPoint, meter: Meter) -> None:
        turn.check(model, embedding, point.values(model, embedding, meter), meter)

    if isinstance(turn, IrrationalTurn):  # a fraction has passed its check with the angle
        precise_enough(minimum, check, deadline)
    return turn


def inverse_in_sage(turn: Turn) -> Scalar:
    """Return pi/theta as a rational number or a symbolic expression."""
    if isinstance(turn, RationalTurn):
        return rational_in_sage(1 / turn.fraction)
    ring, square = load_symbolic_ring(), real_in_sage(turn.square)
    root = ring(square).sqrt() if square.parent() is QQ else ring(square.sqrt())
    return ring.pi() / (turn.sign * root).arccos()
