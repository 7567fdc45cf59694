"""Arithmetic modulo a power of a prime l, in the integers or in an unramified extension of them.

Hensel's lemma lifts a simple root modulo l to a root modulo l^e. The loops of Lemmas 6 and 7 take
one such lift at each step.
"""

from collections.abc import Callable, Sequence
from operator import mul
from typing import Any, TypeAlias

from flint import fmpz_poly, nmod_poly

from .failures import require

Residue: TypeAlias = Any  # an int; in an extension, an int or an fmpz_poly in w


Matrix = Sequence[Sequence[int]]  # entry (i, j) is the coefficient of x^i y^j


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
