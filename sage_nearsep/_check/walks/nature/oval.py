"""The billiard of Theorem 1, in the arithmetic of balls.

The *oval* is the curve S = value for positive x and y. A point moves vertically or horizontally to
the other point of the oval. The signs of S_x and S_y cut the oval into four *quarters*. A point of
the universal cover has any integer for its quarter: 0 is NE, and the numbers grow anticlockwise.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb, ctx

from ...._arith.failures import Flaw, require
from ...._arith.meter import Meter
from ...._arith.terms import X, Y
from ..model import StatedModel

_UNCLEAR = "the precision does not tell the points of the oval apart"


def _require_clear(condition: bool) -> None:
    """The condition is true of the exact points, and the balls must be narrow enough to show it."""
    require(condition, _UNCLEAR)


def _narrowed(polynomial: acb_poly, root: acb) -> acb:
    """Take Newton's step while it helps. By the mean value theorem, the root stays in the ball."""
    slope = polynomial.derivative()
    while True:
        middle = root.mid()
        better = middle - polynomial(middle) / slope(root)
        if not 4 * better.rad() < root.rad():
            return root
        root = better


def _two_positive_roots(polynomial: acb_poly, roots: Sequence[acb]) -> tuple[arb, arb] | None:
    """Return the two points in which a line meets the oval, if the balls show that it does.

    S is convex in the logarithm. If it is below the oval's value somewhere, there are exactly two
    positive roots. So they lie in the only two balls that meet the positive axis.
    """
    balls = [z for z in roots if z.imag.contains(0) and not z.real <= 0]
    if len(balls) != 2:
        return None
    low, high = sorted((_narrowed(polynomial, z).real for z in balls), key=arb.mid)
    is_inside = polynomial(((low + high) / 2).mid()).real > 0
    return (low, high) if 0 < low < high and is_inside else None


class Fibre(NamedTuple):
    """The roots of x^m y^M (value - S) in one variable: two positive ones, and the small ones."""

    polynomial: acb_poly
    positive: tuple[arb, arb]
    small: list[acb]

    def position(self, value: arb) -> int:
        """Return 0 if a positive root is the lower one, and 1 if it is the upper one."""
        near = [k for k, root in enumerate(self.positive) if root.overlaps(value)]
        _require_clear(len(near) == 1)
        return near[0]

    def factor(self, before: arb, after: arb) -> arb:
        """Return W(after)/W(before), where W is the monic polynomial of the small roots."""
        quotient = acb(1)
        for root in (_narrowed(self.polynomial, root) for root in self.small):
            quotient *= (after - root) / (before - root)
        return quotient.real


class OvalPoint(NamedTuple):
    quarter: int
    coordinates: tuple[arb, ...]
    fibres: tuple[Fibre, ...]  # of the horizontal and of the vertical line through the point

    def lies_before(self, other: "OvalPoint") -> bool:
        """Whether this is proved to lie before another point of the cover."""
        half, x, other_x = self.quarter // 2, self.coordinates[X], other.coordinates[X]
        if half != other.quarter // 2:
            return half < other.quarter // 2
        return x < other_x if half % 2 else x > other_x  # x falls along an upper half


class Oval:
    """The weights must be positive, and no half-plane may hold the steps."""

    def __init__(
        self, model: StatedModel, weights: Sequence[arb], value: arb, meter: Meter
    ) -> None:
        self._terms, self._shift = [*zip(model.steps, weights)], model.shift
        self._value, self._meter = value, meter

    def _fibre(self, side: int, other: arb) -> Fibre:
        """Return the fibre of one coordinate, for each value in a ball of the other."""
        lowest = self._shift[side]  # this is m or M
        table = {lowest: self._value}
        for step, weight in self._terms:
            k = lowest + step[side]
            table[k] = table.get(k, 0) - weight * other ** step[1 - side]
        polynomial = acb_poly([table.get(k, 0) for k in range(max(table) + 1)])
        self._meter.spend((len(polynomial) ** 3 + len(self._terms)) * (ctx.prec + 100))
        try:
            roots = polynomial.roots(maxprec=4 * ctx.prec)
        except ValueError:
            raise Flaw(_UNCLEAR) from None

        positive = _two_positive_roots(polynomial, roots)
        require(positive, "a line misses the oval")
        assert positive
        low, high = positive

        # Step 2 of the proof: exactly m - 1 or M - 1 roots are smaller than the lower one.
        small = [z for z in roots if abs(z) < low]
        _require_clear(len(small) == lowest - 1)
        return Fibre(polynomial, (low, high), small)

    @staticmethod
    def _placed(first: int, coordinates: Sequence[arb], fibres: Sequence[Fibre]) -> OvalPoint:
        """Return the point of the cover in the quarter ``first`` or in the next one."""
        is_right, is_upper = (fibre.position(c) for fibre, c in zip(fibres, coordinates))
        quarter = 1 - is_right if is_upper else 2 + is_right
        return OvalPoint(first + (quarter - first) % 4, tuple(coordinates), tuple(fibres))

    def point(self, x: arb, half: int = 0) -> OvalPoint:
        """Return the point above x in the quarter 2 * half or in the next one."""
        column = self._fibre(Y, x)
        y = column.positive[1 - half % 2]
        return self._placed(2 * half, (x, y), (self._fibre(X, y), column))

    def moved(self, point: OvalPoint, side: int) -> OvalPoint:
        """Return s_1 of a point if its y moves, and s_2 if its x does."""
        coordinates, fibres = list(point.coordinates), list(point.fibres)
        own = fibres[side]
        coordinates[side] = own.positive[1 - own.position(coordinates[side])]
        fibres[1 - side] = self._fibre(1 - side, coordinates[side])
        # s_1 exchanges the quarters 0, 1 with -2, -1. s_2 exchanges -1, 0 with 1, 2.
        shift = int(side == X)
        half = (point.quarter - shift) // 2
        return self._placed(2 * (-1 - half) + shift, coordinates, fibres)

    def polygon(self, point: OvalPoint, n: int) -> list[OvalPoint]:
        """Return the 2n + 1 corners from a point to its image under phi^n, where phi = s_2 s_1."""
        corners = [point]
        for side in (Y, X) * n:
            corners.append(self.moved(corners[-1], side))
        return corners

    def psi(self, point: OvalPoint, k: int, n: int) -> OvalPoint:
        """Apply phi^n, and then take back k full turns."""
        last = self.polygon(point, n)[-1]
        return last._replace(quarter=last.quarter - 4 * k)

    def _root_series(
        self, side: int, fibre: Fibre, other: acb_series, root: acb | arb
    ) -> acb_series:
        """Return three terms of a simple root of a fibre, given those of the other coordinate."""
        terms, slope = [acb(root)], fibre.polynomial.derivative()(root)
        for k in 1, 2:  # implicit differentiation: the k-th term of the kernel must vanish
            z, lowest = acb_series(terms, prec=3), self._shift[side]
            total = z**lowest * self._value
            for step, weight in self._terms:
                total -= z ** (lowest + step[side]) * other ** step[1 - side] * weight
            terms.append(-total[k] / slope)
        return acb_series(terms, prec=3)

    def derivatives(self, corners: Sequence[OvalPoint]) -> tuple[arb, arb]:
        """Return psi''/2 and G'/G at the first corner of a polygon, with x as the coordinate."""
        first = corners[0]
        x = acb_series([first.coordinates[X], 1], prec=3)
        series = [x, self._root_series(Y, first.fibres[Y], x, first.coordinates[Y])]
        logarithmic = acb(0)
        for side, before, after in zip((Y, X) * len(corners), corners, corners[1:]):
            fibre, other = before.fibres[side], series[1 - side]
            old, series[side] = (
                series[side],
                self._root_series(side, fibre, other, after.coordinates[side]),
            )
            for root in fibre.small:
                small = self._root_series(side, fibre, other, _narrowed(fibre.polynomial, root))
                top, bottom = series[side] - small, old - small
                logarithmic += top[1] / top[0] - bottom[1] / bottom[0]
        return series[X][2].real, logarithmic.real


def gain(corners: Sequence[OvalPoint]) -> arb:
    """Return the product of the factors of a polygon's moves."""
    product = arb(1)
    for side, before, after in zip((Y, X) * len(corners), corners, corners[1:]):
        product *= before.fibres[side].factor(before.coordinates[side], after.coordinates[side])
    return product
