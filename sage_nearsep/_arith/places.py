"""Reduction of the field of coefficients modulo a prime l.

A place is a prime, a value for each parameter, and a simple root modulo l of the polynomial of a.
By Lemma 5 it comes from an embedding of the field in the l-adic numbers. So a computation modulo
l^e at a place is a computation with the true coefficients.
"""

import itertools
import math
import random
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from flint import fmpz, nmod_poly

from .._runtime import limits
from .failures import require
from .terms import SCALAR, Terms, bidegree

# The monic polynomial of a, from its constant term up. A coefficient that involves parameters is
# a sorted tuple of terms, each with the parameters' exponents and an integer.
Coefficient = int | tuple[tuple[tuple[int, ...], int], ...]
Modulus = tuple[Coefficient, ...]
RATIONALS: Modulus = (0, 1)  # a = 0


class Place(NamedTuple):
    """A prime, with residues for a and for the parameters."""

    prime: int
    root: int
    values: tuple[int, ...]


def is_relative(modulus: Modulus) -> bool:
    """Whether a is a function of the parameters, and not a number."""
    return not all(isinstance(c, int) for c in modulus)


def specialised(modulus: Modulus, values: Sequence[int], power: int) -> list[int]:
    """Return the polynomial of a at values of the parameters, modulo ``power``."""
    if modulus == RATIONALS:
        return [0, 1]
    powers = itertools.repeat(power)
    return [
        (c if isinstance(c, int) else sum(k * math.prod(map(pow, values, e, powers)) for e, k in c))
        % power
        for c in modulus
    ]


def _jet(coefficients: Sequence[int], z: int, power: int) -> tuple[int, int]:
    """Return the value and the derivative of a polynomial."""
    value = slope = 0
    for c in reversed(coefficients):
        value, slope = (value * z + c) % power, (slope * z + value) % power
    return value, slope


def check_place(place: Place, modulus: Modulus, parameter_count: int) -> None:
    prime, root, values = place
    require(5 <= prime < 2**63 and fmpz(prime).is_prime(), "the modulus is not a prime from 5 on")
    require(len(values) == parameter_count, "each parameter needs one value")
    value, slope = _jet(specialised(modulus, values, prime), root % prime, prime)
    require(slope and not value, "the root is not a simple root of the field's polynomial")


def refine(place: Place, modulus: Modulus, precision: int) -> Place:
    """Return the place with the root modulo l^e, by Newton's method."""
    power = place.prime**precision
    if modulus == RATIONALS:
        return place if place.root == 0 else place._replace(root=place.root % power)
    root, coefficients = place.root % power, specialised(modulus, place.values, power)
    for _ in range(precision.bit_length()):
        value, slope = _jet(coefficients, root, power)
        root = (root - value * pow(slope, -1, power)) % power
    return Place(place.prime, root, place.values)


def residues(terms: Terms, place: Place, power: int) -> list[list[int]]:
    """Return the matrix whose entry (i, j) is the coefficient of x^i y^j modulo ``power``."""
    m, n = bidegree(terms)
    rows = [[0] * (n + 1) for _ in range(m + 1)]
    if len(next(iter(terms), ())) == 3 and not any(map(itemgetter(2), terms)):  # integers only
        for (i, j, _), coefficient in terms.items():
            rows[i][j] = coefficient % power
        return rows
    if len(next(iter(terms), ())) == 4 and set(map(itemgetter(2, 3), terms)) <= {
        (0, 0),
        (0, 1),
    }:  # a kernel
        factors = 1, place.values[0]
        for (i, j, _, k), coefficient in terms.items():
            rows[i][j] = (rows[i][j] + coefficient * factors[k]) % power
        return rows
    point, powers = (place.root, *[v % power for v in place.values]), itertools.repeat(power)
    weights: dict[tuple[int, ...], int] = {}
    for exponents, coefficient in terms.items():
        weight = weights.get(rest := exponents[SCALAR])
        if weight is None:
            weight = weights[rest] = math.prod(map(pow, point, rest, powers))
        row, j = rows[exponents[0]], exponents[1]
        row[j] = (row[j] + coefficient * weight) % power
    return rows


def fibre(terms: Terms, place: Place, side: int, other: int = 1) -> nmod_poly:
    """Return the image as a polynomial in one variable, with a value for the other."""
    prime = place.prime
    point = [other, other, place.root, *place.values]
    point[side] = 1
    coefficients = [0] * (bidegree(terms)[side] + 1)
    for e, c in terms.items():
        coefficients[e[side]] += c * math.prod(map(pow, point, e, itertools.repeat(prime)))
    return nmod_poly([c % prime for c in coefficients], prime)


@lru_cache(maxsize=64)
def trial_place(modulus: Modulus, parameter_count: int) -> tuple[Place, int]:
    """Return a large place and a residue for x or y, at which quick tests usually succeed."""
    rng = random.Random(0)
    while True:
        limits.checkpoint()
        prime = rng.randrange(2**61, 2**62) | 1
        if fmpz(prime).is_prime():
            value, *values = (rng.randrange(prime) for _ in range(parameter_count + 1))
            for root, multiplicity in nmod_poly(specialised(modulus, values, prime), prime).roots():
                if multiplicity == 1:
                    return Place(prime, int(root), tuple(values)), value
