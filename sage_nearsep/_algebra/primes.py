"""Word-size primes, and the private source of random choices."""

import itertools
import random
from functools import lru_cache

from .._check.places import Place
from .._runtime.sage import ZZ, PolynomialRing, Ring, Zmod, pari
from .field import Field

# Far from a power of two, where the primes that other programs use are found.
_FIRST = 4_000_000_000_987_654_321
_primes: dict[int, int] = {}


class Unlucky(Exception):
    """A prime or a point was special. The caller tries another."""


def _prime(index: int) -> int:
    for known in range(len(_primes), index + 1):
        after = _primes[known - 1] + 2 if known else _FIRST
        _primes[known] = next(n for n in itertools.count(after, 2) if ZZ(n).is_prime())
    return _primes[index]


@lru_cache(maxsize=512)
def line(prime: int) -> Ring:
    """Return FLINT's polynomials modulo a prime below 2^63."""
    return PolynomialRing(Zmod(prime), "z")  # unlike GF, this does not call PARI


@lru_cache(maxsize=8192)
def simple_roots(modulus: tuple[int, ...], prime: int) -> tuple[int, ...]:
    if len(modulus) == 2:
        return (-modulus[0] % prime,)
    polynomial = pari.Polrev(list(modulus))
    slope = polynomial.deriv()
    return tuple(int(root.lift()) for root in polynomial.polrootsmod(prime) if slope(root) != 0)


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
        while True:
            prime = _prime(self._dealt)
            self._dealt += 1
            self._unused = max(self._unused, self._dealt)
            roots = simple_roots(field.modulus, prime)
            if roots:
                return Place(prime, roots[0], self.values(field.rank, prime))
