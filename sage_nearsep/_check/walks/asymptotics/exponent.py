"""An exponent: a rational number, plus a rational multiple of pi/theta."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

from flint import arb

from ...._arith.failures import oversized, require
from ...._arith.meter import Meter
from ...._arith.precision import precision
from ...._arith.reals import RealAlgebraic, to_flint
from ...._arith.roots import bounds
from ...._runtime import limits
from ..angle import IrrationalAngle, ValuesAtPoint
from ..model import StatedModel

_BITS = 160  # that are right in a ball round pi/theta


@dataclass(frozen=True)
class RationalTurn:
    """The angle theta is this fraction of pi."""

    fraction: Fraction

    def inverse_ball(self) -> arb:
        """Return a ball round pi/theta, at the current precision."""
        return arb(to_flint(1 / self.fraction))

    def check(self, model: StatedModel, embedding: int, at: ValuesAtPoint, meter: Meter) -> None:
        at.check_angle(self.fraction.numerator, self.fraction.denominator)


@dataclass(frozen=True)
class IrrationalTurn:
    """The ``sign`` and the ``square`` are those of cos(theta), and theta/pi is irrational."""

    sign: int
    square: RealAlgebraic = field(metadata={"is_nested": True})
    irrational: IrrationalAngle = field(metadata={"is_nested": True})

    def inverse_ball(self) -> arb:
        """Return a narrow ball round pi/theta. A small angle needs many bits of its cosine."""
        bits = 2 * _BITS
        square = self.square.ball
        while bits <= limits.BALL_BITS:
            with precision(bits):
                inverse = arb.pi() / (self.sign * square().sqrt()).acos()
            if inverse.is_finite() and inverse.rel_accuracy_bits() > _BITS:
                return inverse
            bits *= 2
            square = partial(self.square.refined, bits)
        raise oversized("the precision", limits.BALL_BITS)

    def check(self, model: StatedModel, embedding: int, at: ValuesAtPoint, meter: Meter) -> None:
        self.irrational.check(model, embedding, meter)

        # The cosine is -B/sqrt(A C).
        A, B, C = at.moments.xx, at.moments.xy, at.moments.yy
        at.numbers.check_value(self.square, B**2, A * C, "the squared cosine")
        has_sign = abs(self.sign) == 1 and at.numbers.ball(self.sign * B, at.moments.value) < 0
        require(has_sign, "the cosine has the other sign")


Turn = RationalTurn | IrrationalTurn


@dataclass(frozen=True)
class Exponent:
    """The number ``rational`` + ``multiple`` pi/theta. Without a ``turn`` it is the first part."""

    rational: Fraction
    multiple: Fraction = Fraction(0)
    turn: RationalTurn | IrrationalTurn | None = None

    def exact(self) -> Fraction | None:
        """Return the exponent if it is rational."""
        if self.turn is None:
            return self.rational
        if isinstance(self.turn, RationalTurn):
            return self.rational + self.multiple / self.turn.fraction
        return None

    def ball(self) -> arb:
        """Return a ball round the exponent, at the current precision."""
        inverse = self.turn.inverse_ball() if self.turn else arb(0)
        return inverse * to_flint(self.multiple) + to_flint(self.rational)

    def bounds(self) -> tuple[Fraction, Fraction]:
        with precision(_BITS):
            return bounds(self.ball())
