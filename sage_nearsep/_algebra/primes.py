"""Word-size primes, and the private source of random choices."""

import itertools
import math
import random
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

from flint import fmpz, nmod_poly

from .._arith.places import RATIONALS, Modulus, Place, specialised
from .._runtime import limits
from .._runtime.sage import PolynomialRing, Ring, Zmod
from .field import Field

# Far from a power of two, where the primes that other programs use are found.
_FIRST = 4_000_000_000_987_654_321
_primes: dict[int, int] = {}


class Unlucky(Exception):
    """A prime or a point was special. The caller tries another."""


def _prime(index: int) -> int:
    for known in range(len(_primes), index + 1):
        after = _primes[known - 1] + 2 if known else _FIRST
        _primes[known] = next(n for n in itertools.count(after, 2) if fmpz(n).is_prime())
    return _primes[index]


@lru_cache(maxsize=512)
def line(prime: int) -> Ring:
    """Return FLINT's polynomials modulo a prime below 2^63."""
    return PolynomialRing(Zmod(prime), "z")  # unlike GF, this does not call PARI


def simple_roots(modulus: Modulus, prime: int, values: Sequence[int] = ()) -> list[int]:
    """Return the residues that a may take at a prime and at values of the parameters."""
    if modulus == RATIONALS:
        return [0]
    return _simple_roots(tuple(specialised(modulus, values, prime)), prime)


@lru_cache(maxsize=8192)
def _simple_roots(coefficients: tuple[int, ...], prime: int) -> list[int]:
    return sorted(int(z) for z, power in nmod_poly(list(coefficients), prime).roots() if power == 1)


class ProductTree:
    """Reduces modulo many primes, and combines residues, in nearly linear time."""

    def __init__(self, primes: Sequence[int]) -> None:
        self._levels: list[list[Any]] = [[fmpz(prime) for prime in primes]]
        while len(level := self._levels[-1]) > 1:
            self._levels.append([math.prod(level[k : k + 2]) for k in range(0, len(level), 2)])
        self.product = int(level[0])

    def reduce(self, number: int | fmpz, power: int = 1) -> list[fmpz]:
        """Return the residues modulo the given power of each prime."""
        residues = [fmpz(number)]
        for level in reversed(self._levels):
            residues = [residues[k // 2] % modulus**power for k, modulus in enumerate(level)]
        return residues

    @cached_property
    def _weights(self) -> list[int]:
        """For each prime, the inverse of the product of the others."""
        parts = zip(self.reduce(self.product, 2), map(int, self._levels[0]))
        return [pow(int(residue) // prime, -1, prime) for residue, prime in parts]

    def combine(self, residues: Sequence[int]) -> int:
        """Return the least non-negative number with these residues."""
        if len(set(residues)) == 1:
            return residues[0]
        sums = [c * weight for c, weight in zip(residues, self._weights)]
        for level in self._levels[:-1]:
            pairs = zip(sums[::2], sums[1::2], level[::2], level[1::2])
            sums = [a * n + b * m for a, b, m, n in pairs] + sums[len(sums) & ~1 :]
        return int(sums[0] % self._levels[-1][0])


class Random(random.Random):
    """Seeded choices for one call."""

    def __init__(self) -> None:
        super().__init__(1)
        self._first = self._dealt = self._unused = 0  # positions in the list of primes
        self.caution = 1  # raised after a lift that turned out wrong

    def rewind(self) -> None:
        """Deal this attempt's primes again, since a ring for a new prime takes a millisecond."""
        self._dealt = self._first

    def leave_behind(self) -> None:
        """Start an attempt with primes that no earlier one has seen."""
        self._first = self._dealt = self._unused

    def values(self, count: int, prime: int) -> tuple[int, ...]:
        return tuple(self.randrange(1, prime) for _ in range(count))

    def place(self, field: Field) -> Place:
        """Return a place at the next prime at which the field's polynomial has a simple root."""
        while True:
            limits.checkpoint()
            prime = _prime(self._dealt)
            self._dealt += 1
            self._unused = max(self._unused, self._dealt)
            values = self.values(field.parameter_count, prime)
            if roots := simple_roots(field.modulus, prime, values):
                return Place(prime, roots[0], values)
