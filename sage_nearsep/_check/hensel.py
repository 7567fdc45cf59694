"""Lemmas 6 and 7: a closed path modulo l lifts to a map of an l-adic disc."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import mul
from typing import Any, NamedTuple, TypeAlias

from flint import fmpz_poly, nmod_poly

from .._runtime import limits
from .claims import Meter, oversized, require
from .curve import Curve
from .places import Place
from .terms import Terms, X, bidegree

Residue: TypeAlias = Any  # an int; in an extension, an int or an fmpz_poly in w
Matrix = Sequence[Sequence[int]]


def value(coefficients: Sequence[Residue], z: Residue) -> Residue:
    total = 0
    for c in reversed(coefficients):
        total = total * z + c
    return total


def slope(coefficients: Sequence[Residue], z: Residue) -> Residue:
    total = 0
    for k in range(len(coefficients) - 1, 0, -1):
        total = total * z + k * coefficients[k]
    return total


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


class Unramified:
    """ZZ[w] modulo l^e and a polynomial that is irreducible modulo l; ZZ/l^e if there is none."""

    def __init__(self, prime: int, precision: int, extension: Sequence[int]) -> None:
        self.prime, self.precision, self.modulus = prime, precision, prime**precision
        self.degree = max(len(extension) - 1, 1)
        self.size = prime**self.degree  # of the residue field
        self.reduce: Callable[[Residue], Residue] = self.modulus.__rmod__
        self.residue: Callable[[Residue], Residue] = prime.__rmod__
        self.element: Callable[[int], Residue] = int
        if extension:
            monic = fmpz_poly([c % self.modulus for c in extension])
            factors = nmod_poly([c % prime for c in extension], prime).factor()[1]
            require(
                len(extension) > 2 and extension[-1] == 1 and [k for _, k in factors] == [1],
                "the extension is not a field",
            )

            def modulo(n: int) -> Callable[[Residue], Residue]:
                return lambda v: fmpz_poly([c % n for c in (fmpz_poly(v) % monic).coeffs()])

            self.reduce, self.residue = modulo(self.modulus), modulo(prime)
            digits = [prime**k for k in range(self.degree)]
            self.element = lambda label: fmpz_poly([label // d % prime for d in digits])

    def inverse(self, unit: Residue) -> Residue:
        """Return the inverse modulo l, which is the power size - 2."""
        if self.degree == 1:
            return pow(unit, -1, self.prime)
        result = 1
        for bit in bin(self.size - 2)[2:]:
            result = self.residue(result * result * (unit if bit == "1" else 1))
        return result

    def lift(self, form: Sequence[Residue], root: Residue, inverse: Residue = None) -> Residue:
        """Return the root modulo l^e above a simple root modulo l; each step gains a digit."""
        if inverse is None:
            derivative = self.residue(slope(form, root))
            require(derivative and not self.residue(value(form, root)), "no simple root")
            inverse = self.inverse(derivative)
        reduce = self.reduce
        for _ in range(self.precision - 1):
            root = reduce(root - value(form, root) * inverse)
        return root


class _Step(NamedTuple):
    table: Matrix  # a row for each power of the next coordinate
    target: Residue  # the next value, modulo l
    inverse: Residue  # of the derivative there
    turning: bool  # whether the next value is the other root near the last one


class Lap:
    """The map of one lap round a closed path x0, y0, x1, y1, ... through unramified points.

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
        require(labels and len(labels) % 2 == 0, "a loop has as many values of x as of y")
        require(all(0 <= v <= ring.size for v in labels), "a point is outside the residue field")
        self._ring, self._spend = ring, spend
        self._signs = signs = [-1 if label == ring.size else 1 for label in labels]
        tables = {id(rows): rows for rows in curves}
        m, n = max(map(len, tables.values())), max(len(rows[0]) for rows in tables.values())
        words = 1 + ring.modulus.bit_length() / 600  # Python's overhead hides shorter numbers
        operations = m * n / 4 + ring.precision * max(m, n) * (1 + max(m, n) * words / 20)
        self._price = operations * (words * ring.degree) ** 2 * Meter.PYTHON_STEP
        spend(2 * len(labels) * self._price)
        sides = {key: (list(zip(*rows)), rows) for key, rows in tables.items()}
        points = [ring.element(label % ring.size) for label in labels]
        self.start, self._steps, multiplier, turning = points[0], [], 1, False
        ahead = self._fibre(sides[id(curves[0])][0], 0, points[0])
        for k, here in enumerate(points):
            after = (k + 1) % len(points)
            there, own = points[after], sides[id(curves[k])]
            if k and curves[k] is not curves[k - 1]:
                ahead = self._fibre(own[k % 2], k, here)
            fibre, ahead = ahead[:: signs[after]], self._fibre(own[after % 2], after, there)
            require(not ring.residue(value(fibre, there)), "a point is not on the curve")
            forward = ring.residue(slope(_divided(fibre, there) if turning else fibre, there))
            backward = ring.residue(slope(ahead[:: signs[k]], here))
            returns = after and labels[(k + 2) % len(labels)] == labels[k]
            can_turn = turns and returns and curves[after] is curves[k]
            require(forward and (backward or can_turn), "the loop passes a ramified point")
            inverse = ring.inverse(forward)
            self._steps.append(_Step(own[k % 2], there, inverse, turning))
            if turning:
                multiplier = ring.residue(-multiplier)
            elif backward:
                multiplier = ring.residue(-multiplier * backward * inverse)
            turning = not backward
        spend(ring.size * ring.degree**3 * Meter.PYTHON_STEP)
        self.multiplier = multiplier  # the derivative of one lap, modulo l
        self.order, power = 1, multiplier
        while power != 1:
            self.order, power = self.order + 1, ring.residue(power * multiplier)

    def _fibre(self, table: Matrix, k: int, point: Residue) -> list[Residue]:
        """Return the coefficients of p(point, y) for even k, and of p(x, point) for odd k."""
        powers, reduce = [1, point], self._ring.reduce
        for _ in range(len(table[0]) - 2):
            powers.append(reduce(powers[-1] * point))
        if self._signs[k] < 0:
            powers.reverse()
        return [sum(map(mul, line, powers)) for line in table]

    def root_of(self, form: Sequence[int]) -> Residue:
        """Return the root of a binary form above x0, where it must have a simple root."""
        self._spend(len(form) ** 2 * self._price)
        return self._ring.lift(in_chart(form, self._signs[0] < 0), self.start)

    def walk(self, start: Residue) -> list[Residue]:
        """Return the values of one lap from a lift of x0. The last is the lap's image of it."""
        path, signs = [start], self._signs
        for k, (table, target, inverse, turning) in enumerate(self._steps):
            if not k % 8:
                self._spend(8 * self._price)
            fibre = self._fibre(table, k, path[-1])[:: signs[(k + 1) % len(signs)]]
            if turning:
                fibre = _divided(fibre, path[-2])
            path.append(self._ring.lift(fibre, target, inverse))
        return path

    def moves(self, start: Residue) -> bool:
        """Whether ``order`` laps move the given lift of x0."""
        z = start
        for _ in range(self.order):
            z = self.walk(z)[-1]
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

    def lap(self, curve: Curve, side: int = X, turns: bool = False) -> Lap:
        """Return the lift, for a path whose first point is a value of the given variable."""
        field = curve.field
        require(self.precision >= 1, "the precision is not positive")
        for terms in self.factors:
            divides = field.divides(field.polynomial(terms), curve.polynomial)
            require(divides and min(bidegree(terms)), "a factor does not divide the polynomial")
        along = self.along if self.factors or self.along else (0,) * len(self.points)
        images: list[Matrix] = [
            field.image(terms, self.place, self.precision)
            for terms in self.factors or [curve.terms]
        ]
        require(
            len(along) == len(self.points) and set(along) <= set(range(len(images))),
            "each step must name one of the factors",
        )
        images = [list(zip(*rows)) for rows in images] if side else images
        ring = Unramified(self.place.prime, self.precision, self.extension)
        require(ring.size <= limits.LOOP_FIELD, "the residue field is too large")
        lap = Lap([images[k] for k in along], ring, self.points, turns, field.meter.spend)
        require(lap.order == self.order, "the order of the loop's derivative is wrong")
        return lap
