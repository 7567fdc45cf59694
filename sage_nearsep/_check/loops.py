"""The map that goes once round a closed path of the curve modulo a prime l.

Each step of the path goes from a value of one variable to a neighbour. If that neighbour is a
simple root, Hensel's lemma lifts the step to nearby l-adic values. The steps compose to a map of
the disc round the first value, which keeps each point in its orbit. By Lemmas 6 and 7, a point that
a certain power of this map moves has an infinite orbit.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .._arith.failures import oversized, require
from .._arith.meter import Meter
from .._arith.padic import Matrix, Residue, Unramified, slope, value
from .._arith.places import Place
from .._arith.terms import Terms, X, bidegree
from .._runtime import limits
from .curve import StatedCurve


def in_chart(form: Sequence[int], at_infinity: bool) -> list[int]:
    """Return a binary form in z, or in 1/z. A constant is the linear form of infinity."""
    coefficients = [*form, 0] if len(form) == 1 else list(form)
    return coefficients[::-1] if at_infinity else coefficients


def _divided(coefficients: Sequence[Residue], root: Residue) -> list[Residue]:
    """Return the quotient by z - root."""
    quotient = [0]
    for c in reversed(coefficients[1:]):
        quotient.append(quotient[-1] * root + c)
    return quotient[:0:-1]


class ReturnMap:
    """The map that goes once round a closed path x0, y0, x1, y1, ... through unramified points.

    Step k runs on the curve with the coefficients ``curves[k]``. The label ``ring.size`` stands
    for infinity, where the coordinate is the reciprocal. With ``turns``, the path may also go
    v, w, v, where v is a double root of the fibre over w.
    """

    def __init__(
        self,
        curves: Sequence[Matrix],
        ring: Unramified,
        labels: Sequence[int],
        turns: bool,
        spend: Callable[[float], None],
    ) -> None:
        size, residue, length = ring.size, ring.residue, len(labels)
        require(length and length % 2 == 0, "a loop has as many values of x as of y")
        require(min(labels) >= 0 and max(labels) <= size, "a point is outside the residue field")
        self._ring, self._spend, self._starts_at_infinity = ring, spend, labels[0] == size
        distinct = {id(rows): rows for rows in curves}
        n = max([max(len(rows), len(rows[0])) for rows in distinct.values()])
        words = 1 + ring.modulus.bit_length() / 600  # Python's overhead hides shorter numbers
        operations = n * (n * words / 4 + ring.precision * (1 + n * words / 20))
        self._price = operations * (words * ring.degree) ** 2 * Meter.PYTHON_STEP
        spend(2 * length * self._price + size * ring.degree**3 * Meter.PYTHON_STEP)
        columns = {key: list(zip(*rows)) for key, rows in distinct.items()}
        points = [ring.element(label % size) for label in labels]
        self.start, multiplier, turning = points[0], 1, False
        # A step has a table with a line for each power of the next coordinate, and that
        # coordinate's value and inverse derivative modulo l.
        self._steps: list[tuple[Matrix, Residue, Residue, bool]] = []
        for k, here in enumerate(points):
            after = (k + 1) % length
            table: Matrix = curves[k] if k % 2 else columns[id(curves[k])]
            if size in (labels[k], labels[after]):
                signs = [-1 if labels[j] == size else 1 for j in (k, after)]
                table = [line[:: signs[0]] for line in table[:: signs[1]]]
            there, (fibre, slopes) = points[after], ring.jets(table, here)
            require(not residue(value(fibre, there)), "a point is not on the curve")
            forward = residue(slope(_divided(fibre, there) if turning else fibre, there))
            backward = residue(value(slopes, there))
            can_turn = turns and after and labels[(k + 2) % length] == labels[k]
            is_turn = can_turn and curves[after] is curves[k]
            require(forward and (backward or is_turn), "the loop passes a ramified point")
            inverse = ring.inverse(forward)
            self._steps.append((table, there, inverse, turning))
            if turning:
                multiplier = residue(-multiplier)
            elif backward:
                multiplier = residue(-multiplier * backward * inverse)
            turning = not backward
        self.multiplier = multiplier  # the derivative of the map, modulo l
        self.order, power = 1, multiplier
        while power != 1:
            self.order, power = self.order + 1, residue(power * multiplier)

    def root_of(self, form: Sequence[int]) -> Residue:
        """Return the root of a binary form above x0, where it must have a simple root."""
        self._spend(len(form) ** 2 * self._price)
        return self._ring.lift(in_chart(form, self._starts_at_infinity), self.start)

    def walk(self, start: Residue) -> Residue:
        """Return the image of a lift of x0 after one circuit."""
        before, z, ring = start, start, self._ring
        for k, (table, target, inverse, turning) in enumerate(self._steps):
            if not k % 8:
                self._spend(8 * self._price)
            fibre = ring.values(table, z)
            before, z = z, ring.lift(_divided(fibre, before) if turning else fibre, target, inverse)
        return z

    def moves(self, start: Residue) -> bool:
        """Whether ``order`` circuits move the given lift of x0."""
        z = start
        for _ in range(self.order):
            z = self.walk(z)
        return bool(self._ring.reduce(z - start))


@dataclass(frozen=True)
class Path:
    """A closed path as a certificate stores it. With ``factors``, step k is on ``along[k]``."""

    place: Place
    extension: tuple[int, ...]
    points: tuple[int, ...]
    order: int
    precision: int
    factors: tuple[Terms, ...] = ()
    along: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for what, size, limit in (
            ("the precision", self.precision, limits.LOOP_PRECISION),
            ("the prime", self.place.prime, limits.LOOP_FIELD),
            ("the degree of the extension", len(self.extension) - 1, limits.LOOP_EXTENSION),
            ("the length of the walk", len(self.points) * self.order, limits.LOOP_STEPS),
        ):
            if size > limit:
                raise oversized(what, limit)

    def return_map(self, curve: StatedCurve, side: int = X, turns: bool = False) -> ReturnMap:
        """Return the lift, for a path whose first point is a value of the given variable."""
        field = curve.field
        require(self.precision >= 1, "the precision is not positive")
        along = self.along if self.factors or self.along else (0,) * len(self.points)
        parts = self.factors or [curve.terms]
        for terms in self.factors:
            divides = field.divides(field.polynomial(terms), curve.polynomial)
            require(divides and min(bidegree(terms)), "a factor does not divide the polynomial")
        is_named = len(along) == len(self.points) and set(along).issubset(range(len(parts)))
        require(is_named, "each step must name one of the factors")
        images: list[Matrix] = [field.image(terms, self.place, self.precision) for terms in parts]
        images = [list(zip(*rows)) for rows in images] if side else images
        ring = Unramified(self.place.prime, self.precision, self.extension)
        require(ring.size <= limits.LOOP_FIELD, "the residue field is too large")
        return_map = ReturnMap(
            [images[k] for k in along], ring, self.points, turns, field.meter.spend
        )
        require(return_map.order == self.order, "the order of the loop's derivative is wrong")
        return return_map
