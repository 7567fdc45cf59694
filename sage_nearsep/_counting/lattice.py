"""The lengths that a walk between two points can have."""

import itertools
import math
from collections.abc import Sequence

from .._check.walks.steps import Step


def _index(vectors: Sequence[Step]) -> int:
    """Return the index in Z^2 of the lattice that some vectors span, or 0 if it is infinite."""
    return math.gcd(*(a * d - b * c for (a, b), (c, d) in itertools.combinations(vectors, 2)))


def period(steps: Sequence[Step]) -> int:
    """Return the greatest p for which the two ends of a walk fix its length modulo p.

    The steps must span the plane. The answer is 0 if the ends fix the length itself.
    """
    differences = [(i - steps[0][0], j - steps[0][1]) for i, j in steps]
    return _index(differences) // _index(steps)


def triangular_basis(steps: Sequence[Step]) -> tuple[int, int, int]:
    """Return g, c and h such that (g, c) and (0, h) span the differences of the steps."""
    g = c = h = 0
    for i, j in ((i - steps[0][0], j - steps[0][1]) for i, j in steps):
        while i:  # Euclid's algorithm on the first coordinates
            (g, c), (i, j) = (i, j), (g % i, c - g // i * j)
        h = math.gcd(h, j)
    g, c = (-g, -c) if g < 0 else (g, c)
    return g, c % h if h else c, h
