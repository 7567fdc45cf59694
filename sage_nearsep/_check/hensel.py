"""Check a loop: a closed path modulo l whose lift moves a point for ever."""

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any

from .._algebra.field import Field, Place, Terms, residues
from .._runtime.sage import GF, ZZ, PolynomialRing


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
    total = 0
    for k in range(len(coefficients) - 1, 0, -1):
        total = total * z + k * coefficients[k]
    return total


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
        reduce = self.reduce
        for _ in range(self.precision - 1):
            root = reduce(root - value(coefficients, root) * inverse_slope)
        return root


def embed(field: Field, terms: Terms, place: Place, precision: int) -> list[list[int]]:
    """Return the coefficients of a polynomial over K modulo l^e."""
    if field.degree > 1:
        root = Unramified(place.prime, precision, ()).lift(field.modulus, place.root)
        place = place._replace(root=root)
    return residues(terms, place, place.prime**precision)


def in_chart(form: Sequence[int], at_infinity: bool) -> list[int]:
    """Return a binary form in z, or in 1/z. A constant is the linear form of infinity."""
    coefficients = [*form, 0] if len(form) == 1 else list(form)
    return coefficients[::-1] if at_infinity else coefficients


def _divided(coefficients: Sequence[Any], root: Any) -> list[Any]:
    """Return the quotient by z - root."""
    quotient = [0]
    for c in reversed(coefficients[1:]):
        quotient.append(quotient[-1] * root + c)
    return quotient[:0:-1]


class Loop:
    """The closed path x0, y0, x1, y1, ... through unramified points of the curve modulo l.

    The label ``ring.size`` stands for infinity, where the coordinate is the reciprocal. With
    ``turns``, the path may also go v, w, v where v is a double root of the fibre over w.
    """

    def __init__(
        self, rows: list[list[int]], ring: Unramified, labels: Sequence[int], turns: bool
    ) -> None:
        require(labels and len(labels) % 2 == 0, "a loop has as many values of x as of y")
        require(all(0 <= v <= ring.size for v in labels), "a point is outside the residue field")
        self._ring, self._tables = ring, (list(zip(*rows)), rows)
        self._signs = [-1 if label == ring.size else 1 for label in labels]
        points = [ring.element(label % ring.size) for label in labels]
        fibres = [self._fibre(k, point) for k, point in enumerate(points)]
        self.start, self._steps, multiplier, turning = points[0], [], 1, False
        for k, here in enumerate(points):
            after = (k + 1) % len(points)
            there, fibre = points[after], fibres[k][:: self._signs[after]]
            require(not ring.residue(value(fibre, there)), "a point is not on the curve")
            forward = ring.residue(slope(_divided(fibre, there) if turning else fibre, there))
            backward = ring.residue(slope(fibres[after][:: self._signs[k]], here))
            can_turn = turns and after and labels[(k + 2) % len(labels)] == labels[k]
            require(forward and (backward or can_turn), "the loop passes a ramified point")
            inverse = ring.inverse(forward)
            self._steps.append((k, self._signs[after], there, inverse, turning))
            if turning:
                multiplier = ring.residue(-multiplier)
            elif backward:
                multiplier = ring.residue(-multiplier * backward * inverse)
            turning = not backward
        self.order, power = 1, multiplier  # of the derivative of one lap, modulo l
        while power != 1:
            self.order, power = self.order + 1, ring.residue(power * multiplier)

    def _fibre(self, k: int, point: Any) -> list[Any]:
        """Return the coefficients of p(point, y) for even k, and of p(x, point) for odd k."""
        table, reduce = self._tables[k % 2], self._ring.reduce
        powers = [1, point]
        for _ in range(len(table[0]) - 2):
            powers.append(reduce(powers[-1] * point))
        if self._signs[k] < 0:
            powers.reverse()
        return [sum(map(mul, line, powers)) for line in table]

    def root_of(self, form: Sequence[int]) -> Any:
        """Return the root of a binary form above x0, where it must have a simple root."""
        return self._ring.lift(in_chart(form, self._signs[0] < 0), self.start)

    def moves(self, start: Any, tick: Callable[[], None]) -> bool:
        """Whether ``order`` laps move the given lift of x0."""
        before, z = None, start
        for _ in range(self.order):
            for k, sign, target, inverse, turning in self._steps:
                if not k % 8:
                    tick()
                fibre = self._fibre(k, z)[::sign]
                if turning:
                    fibre = _divided(fibre, before)
                before, z = z, self._ring.lift(fibre, target, inverse)
        return bool(self._ring.reduce(z - start))
