"""Check a loop: a closed path modulo l whose lift moves a point for ever."""

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

from .._curve.field import Field, Place, Terms, residues
from .._sage import GF, ZZ, PolynomialRing


class Flaw(Exception):
    """A hypothesis of a certificate does not hold."""


def require(condition: Any, flaw: str) -> None:
    if not condition:
        raise Flaw(flaw)


def value(coefficients: Sequence[Any], z: Any) -> Any:
    total = 0
    for c in reversed(coefficients):
        total = total * z + c
    return total


def slope(coefficients: Sequence[Any], z: Any) -> Any:
    return value([k * c for k, c in enumerate(coefficients)][1:], z)


def check_place(field: Field, place: Place) -> None:
    """Check that K embeds in the l-adic numbers with the given residues."""
    prime, root, values = place
    require(5 <= prime < 2**63 and ZZ(prime).is_prime(), "the modulus is not a prime from 5 on")
    require(len(values) == field.rank, "each parameter needs one value")
    require(
        value(field.modulus, root) % prime == 0 and slope(field.modulus, root) % prime,
        "the root is not a simple root of the field's polynomial",
    )


class Unramified:
    """ZZ[w] modulo l^e and a polynomial that is irreducible modulo l; ZZ/l^e if there is none."""

    def __init__(self, prime: int, precision: int, extension: Sequence[int]) -> None:
        require(precision >= 1, "the precision is not positive")
        self.prime, self.precision, self.modulus = prime, precision, prime**precision
        self.size = prime ** max(len(extension) - 1, 1)  # of the residue field
        self.reduce: Callable[[Any], Any] = self.modulus.__rmod__
        self.residue: Callable[[Any], Any] = prime.__rmod__
        self.element: Callable[[int], Any] = int
        if extension:
            require(
                len(extension) > 2
                and extension[-1] == 1
                and PolynomialRing(GF(prime), "w")(list(extension)).is_irreducible(),
                "the extension is not a field",
            )
            ring = PolynomialRing(ZZ, "w")
            monic = ring(list(extension))
            self.reduce = lambda v: ring([c % self.modulus for c in (ring(v) % monic).list()])
            self.residue = lambda v: ring([c % prime for c in (ring(v) % monic).list()])
            self.element = lambda label: ring(ZZ(label).digits(prime))

    def inverse(self, unit: Any) -> Any:
        """Return the inverse modulo l, which is the power size - 2."""
        if self.size == self.prime:
            return pow(unit, -1, self.prime)
        result = 1
        for bit in bin(self.size - 2)[2:]:
            result = self.residue(result * result * (unit if bit == "1" else 1))
        return result

    def lift(self, coefficients: Sequence[Any], root: Any, inverse_slope: Any = None) -> Any:
        """Return the root modulo l^e above a simple root modulo l; each step gains a digit."""
        if inverse_slope is None:
            derivative = self.residue(slope(coefficients, root))
            require(derivative and not self.residue(value(coefficients, root)), "no simple root")
            inverse_slope = self.inverse(derivative)
        for _ in range(self.precision - 1):
            root = self.reduce(root - value(coefficients, root) * inverse_slope)
        return root


def embed(field: Field, terms: Terms, place: Place, precision: int) -> list[list[int]]:
    """Return the coefficients of a polynomial over K modulo l^e."""
    if field.degree > 1:
        root = Unramified(place.prime, precision, ()).lift(field.modulus, place.root)
        place = place._replace(root=root)
    return residues(terms, place, place.prime**precision)


class Loop:
    """The closed path x0, y0, x1, y1, ... through unramified points of the curve modulo l."""

    def __init__(self, rows: list[list[int]], ring: Unramified, labels: Sequence[int]) -> None:
        require(labels and len(labels) % 2 == 0, "a loop has as many values of x as of y")
        require(all(0 <= v < ring.size for v in labels), "a point is outside the residue field")
        self._ring, self._tables = ring, (list(zip(*rows)), rows)
        points = [ring.element(label) for label in labels]
        fibres = [self._fibre(k % 2, point) for k, point in enumerate(points)]
        self.start, self._steps, multiplier = points[0], [], 1
        for k, here in enumerate(points):
            after = (k + 1) % len(points)
            there = points[after]
            forward = ring.residue(slope(fibres[k], there))
            backward = ring.residue(slope(fibres[after], here))
            require(not ring.residue(value(fibres[k], there)), "a point is not on the curve")
            require(forward and backward, "a partial derivative vanishes at a point of the loop")
            inverse = ring.inverse(forward)
            self._steps.append((k % 2, there, inverse))
            multiplier = ring.residue(-multiplier * backward * inverse)
        self.order, power = 1, multiplier  # of the derivative of one lap, modulo l
        while power != 1:
            self.order, power = self.order + 1, ring.residue(power * multiplier)

    def _fibre(self, side: int, point: Any) -> list[Any]:
        """Return the coefficients of p(point, y) for side 0, and of p(x, point) for side 1."""
        table, reduce = self._tables[side], self._ring.reduce
        powers = [1]
        for _ in table[0][1:]:
            powers.append(reduce(powers[-1] * point))
        return [sum(map(mul, line, powers)) for line in table]

    def moves(self, start: Any, tick: Callable[[], None]) -> bool:
        """Whether ``order`` laps move the given lift of x0."""
        z = start
        for _ in range(self.order):
            for side, target, inverse in self._steps:
                tick()
                z = self._ring.lift(self._fibre(side, z), target, inverse)
        return bool(self._ring.reduce(z - start))
