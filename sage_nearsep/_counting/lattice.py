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
