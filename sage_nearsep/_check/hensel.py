"""Lemmas 6 and 7: a closed path modulo l lifts to a map of an l-adic disc."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import mul
from typing import Any, TypeAlias

from flint import fmpz_poly, nmod_poly

from .._runtime import limits
from .claims import Meter, oversized, require
from .curve import Curve
from .places import Place
from .terms import Terms, X, bidegree

Residue: TypeAlias = Any  # an int; in an extension, an int or an fmpz_poly in w
Matrix = Sequence[Sequence[int]]
_SHORT = 12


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

    def _powers(self, z: Residue, count: int) -> list[Residue]:
        powers = [1]
        for _ in range(count - 1):
            powers.append(self.reduce(powers[-1] * z))
        return powers

    def values(self, table: Matrix, z: Residue) -> list[Residue]:
        """Return the value of each line. Horner's rule is the quickest way for short ones."""
        if len(table[0]) > _SHORT or self.degree > 1:
            powers = self._powers(z, len(table[0]))
            return [sum(map(mul, line, powers)) for line in table]
        found = []
        for line in table:
            total = 0
            for c in reversed(line):
                total = total * z + c
            found.append(total)
        return found

    def jets(self, table: Matrix, z: Residue) -> tuple[list[Residue], list[Residue]]:
        """Return the value and the derivative of each line."""
        if len(table[0]) > _SHORT or self.degree > 1:
            powers = self._powers(z, len(table[0]))
            derived = [0, *map(mul, range(1, len(powers)), powers)]
            found = ([sum(map(mul, line, some)) for line in table] for some in (powers, derived))
            return next(found), next(found)
        values, slopes = [], []
        for line in table:
            total = derivative = 0
            for c in reversed(line):
                total, derivative = total * z + c, derivative * z + total
            values.append(total)
            slopes.append(derivative)
        return values, slopes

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
        reduce, descending = self.reduce, form[::-1]
        for _ in range(self.precision - 1):
            total = 0
            for c in descending:
                total = total * root + c
            root = reduce(root - total * inverse)
        return root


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
        self.multiplier = multiplier  # the derivative of one lap, modulo l
        self.order, power = 1, multiplier
        while power != 1:
            self.order, power = self.order + 1, residue(power * multiplier)

    def root_of(self, form: Sequence[int]) -> Residue:
        """Return the root of a binary form above x0, where it must have a simple root."""
        self._spend(len(form) ** 2 * self._price)
        return self._ring.lift(in_chart(form, self._starts_at_infinity), self.start)

    def walk(self, start: Residue) -> Residue:
        """Return the image of a lift of x0 under one lap."""
        before, z, ring = start, start, self._ring
        for k, (table, target, inverse, turning) in enumerate(self._steps):
            if not k % 8:
                self._spend(8 * self._price)
            fibre = ring.values(table, z)
            before, z = z, ring.lift(_divided(fibre, before) if turning else fibre, target, inverse)
        return z

    def moves(self, start: Residue) -> bool:
        """Whether ``order`` laps move the given lift of x0."""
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

    def lap(self, curve: Curve, side: int = X, turns: bool = False) -> Lap:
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
        lap = Lap([images[k] for k in along], ring, self.points, turns, field.meter.spend)
        require(lap.order == self.order, "the order of the loop's derivative is wrong")
        return lap
