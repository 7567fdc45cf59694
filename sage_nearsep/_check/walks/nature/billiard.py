"""The four ways in which one oval can contradict a conclusion of Theorem 1.

The angle theta/pi is k/n, and psi is phi^n without k full turns. If Q were D-finite, psi would have
a fixed point on each oval, the polygon of each fixed point would have the gain 1, and for
m = M = 1 each point would be fixed. Where psi touches the identity, the derivatives of psi and of
the gain would have a natural number as their quotient.
"""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from flint import acb_poly, arb, fmpq

from ...._arith.failures import require
from ...._arith.field import Polynomial
from ...._arith.meter import Meter
from ...._arith.precision import precision
from ...._arith.terms import A, X, Y
from ...._runtime import limits
from ..angle import check_bits
from ..model import StatedModel
from .oval import Oval, OvalPoint, gain

Ratio = tuple[int, int]


def _positive(ratio: Ratio) -> fmpq:
    require(min(ratio) > 0, "a number on the oval is not positive")
    return fmpq(*ratio)


class Contradiction(Enum):
    """The part of Theorem 1 that a point P contradicts."""

    # (a) Within some rounds, psi carries P past phi(P) or past phi^-1(P).
    ROTATION = "rotation"
    # (b) The polygon of P closes, and its gain is not 1. With another point, this holds for some
    # point between the two.
    GAIN = "gain"
    # (c) m = M = 1, and the polygon of P does not close.
    OPEN = "open"
    # (d) The polygon of P closes. At the distance of another point, psi moves both sides of P in
    # one direction. The quotient of the derivatives is no natural number.
    TOUCH = "touch"


@dataclass(frozen=True)
class Billiard:
    """A point P with the first coordinate ``x``, on the upper half of the oval S = ``value``.

    The ``other`` point is given by its first coordinate too.
    """

    shows: Contradiction
    value: Ratio = dataclasses.field(metadata={"key": "level"})
    x: Ratio
    bits: int
    other: Ratio | None = None
    rounds: int = 0

    def oval(self, model: StatedModel, embedding: int, meter: Meter) -> Oval:
        """The caller sets the precision."""
        weights = model.positive_weights(embedding, self.bits)
        return Oval(model, weights, arb(_positive(self.value)), meter)

    def check(self, model: StatedModel, embedding: int, k: int, n: int, meter: Meter) -> None:
        """The model must have the angle pi k/n, so that it has the hypotheses of Theorem 1."""
        check_bits(self.bits)
        with precision(self.bits):
            oval = self.oval(model, embedding, meter)
            if self.shows is Contradiction.ROTATION:
                self._check_rotation(oval, oval.point(arb(_positive(self.x))), k, n)
            elif self.shows is Contradiction.OPEN:  # Theorem 1 (c)
                require(model.shift == (1, 1), "a step has a coordinate below -1")
                point = oval.point(arb(_positive(self.x)))
                require(_direction(oval, point, k, n), "the polygon may close")
            elif self.shows is Contradiction.TOUCH:
                self._check_touch(model, oval, k, n, meter)
            else:  # Theorem 1 (b)
                corners = self.corners(oval, n)
                require(not gain(corners).contains(1), "the gain may be 1")
                require(self._closes(model, oval, corners, k, meter), "the polygon may not close")

    def corners(self, oval: Oval, n: int) -> list[OvalPoint]:
        """Return balls round the corners of the polygons of all points from P to the other one."""
        x = arb(_positive(self.x)).union(arb(_positive(self.other or self.x)))
        return oval.polygon(oval.point(x), n)

    def _check_rotation(self, oval: Oval, start: OvalPoint, k: int, n: int) -> None:
        """Theorem 1 (a). With one fixed point, psi would have its images under phi too.

        Those would confine each orbit of psi. Since psi is increasing, an iterate may be replaced
        by a point behind it, and so the balls do not grow.
        """
        direction, ahead = _direction(oval, start, k, n), oval.polygon(start, 1)[-1]
        require(direction, "the polygon may close")
        point = start
        for _ in range(self.rounds):
            point = oval.psi(point, k, n)
            if direction > 0 and ahead.lies_before(point):
                return
            if direction < 0 and oval.polygon(point, 1)[-1].lies_before(start):
                return
            half, x = point.quarter // 2, point.coordinates[X]
            does_x_grow = (direction > 0) == (half % 2 == 1)
            point = oval.point(x.lower() if does_x_grow else x.upper(), half)
        require(False, "the rotation number may be that of the angle")

    def _check_touch(self, model: StatedModel, oval: Oval, k: int, n: int, meter: Meter) -> None:
        """Theorem 1 (d), at the fixed point P.

        If psi does not touch the identity at P, it has a second fixed point between the two ends.
        The gain is strictly monotonic there, and then Theorem 1 (b) fails.
        """
        alone = dataclasses.replace(self, other=None)
        require(
            alone._closes(model, oval, alone.corners(oval, n), k, meter),
            "the polygon may not close",
        )
        middle, other = _positive(self.x), _positive(self.other or self.x)
        ends = arb(other), arb(2 * middle - other)
        require(ends[1] > 0, "a number on the oval is not positive")
        first, second = (_direction(oval, oval.point(x), k, n) for x in ends)
        require(first * second > 0, "psi may cross the identity")
        a, g = oval.derivatives(oval.polygon(oval.point(ends[0].union(ends[1])), n))
        require(not a.contains(0) and not g.contains(0), "a derivative may be 0")
        require(g / a < 0 or not (g / a).contains_integer(), "the quotient may be a natural number")

    def _closes(
        self, model: StatedModel, oval: Oval, corners: Sequence[OvalPoint], k: int, meter: Meter
    ) -> bool:
        """Whether one of these polygons is proved to close after k turns."""
        if self.other is None:
            is_back = corners[-1].quarter == corners[0].quarter + 4 * k
            is_near = corners[-1].coordinates[X].overlaps(corners[0].coordinates[X])
            return is_back and is_near and self._returns_exactly(model, corners, meter)
        # If psi moves the two ends in opposite directions, it fixes a point between them.
        ends = (oval.point(arb(_positive(x))) for x in (self.x, self.other))
        first, second = (_direction(oval, end, k, len(corners) // 2) for end in ends)
        return first * second < 0

    def _returns_exactly(
        self, model: StatedModel, corners: Sequence[OvalPoint], meter: Meter
    ) -> bool:
        """Follow the minimal polynomial over Q of the coordinate that has just moved."""
        field = model.field(meter)
        curve = model.kernel(field).subs({model.time: 1 / _positive(self.value)})
        if field.degree > 1:  # the product of the conjugate curves
            curve = curve.resultant(field.minimal, A)
        first = minimal = field.ring.gen(X) - _positive(self.x)
        for side, corner in zip((Y, X) * len(corners), corners[1:]):
            size = int(minimal.total_degree() * curve.total_degree())
            if size > limits.POLYGON_DEGREE:
                raise limits.too_large("the degree of a corner", limits.POLYGON_DEGREE)
            meter.spend(size**3 * field.words(minimal) * field.words(curve))
            # The coordinate is a root of this resultant, and so of the one factor that may vanish.
            _, factors = curve.resultant(minimal, 1 - side).factor()
            value = corner.coordinates[side]
            vanishing = [q for q, _ in factors if _value(q, side, value).contains(0)]
            require(len(vanishing) == 1, "the precision does not tell the corners apart")
            (minimal,) = vanishing
        return minimal / minimal.leading_coefficient() == first


def _value(polynomial: Polynomial, side: int, point: arb) -> arb:
    table = {int(e[side]): c for e, c in polynomial.terms()}
    return acb_poly([table.get(k, 0) for k in range(max(table) + 1)])(point).real


def _direction(oval: Oval, point: OvalPoint, k: int, n: int) -> int:
    """Return 1 or -1 if psi is proved to move a point forwards or backwards, and otherwise 0."""
    image = oval.psi(point, k, n)
    return int(point.lies_before(image)) - int(image.lies_before(point))
