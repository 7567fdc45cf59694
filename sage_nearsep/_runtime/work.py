"""Estimates of work, in microseconds on one core of the benchmark's machine.

Searches take turns by these estimates and not by the time, so that their results repeat. Each
was fitted to a profile of its step and is good to a factor of two, which is all that turns need.
"""

import math

PARI_CALL = 100.0  # a call with small arguments, or the search for a prime's roots
EXACT_STEP = 500.0  # crossing the curve from one class of values: a resultant and its factors
GRID = 60.0  # the NumPy calls for the graph of a curve over a prime field
EXTENSION_GRID = 600.0  # those for an extension, which go through einsum
EXTENSION_FACTOR = 40  # arithmetic in an extension, against that of integers


def small_steps(count: float) -> float:
    """Operations on short polynomials or residues, where the cost is that of calling them."""
    return 2.0 * count


def product(degree: int) -> float:
    """One product of polynomials modulo a word-size prime, with its reduction.

    Up to degree 200 the cost is about linear. From there to 10,000 it follows the power 3/2.
    """
    return 0.5 + degree / 12 * max(1.0, math.sqrt(degree / 200))


def conversion(count: int) -> float:
    """Handing so many residues between Python and a library."""
    return 40.0 + 3 * count


def elimination(size: int) -> float:
    """The kernel of a square matrix modulo a prime."""
    return size**3 / 50


def grid(elements: int, degree: int, bidegree: tuple[int, int]) -> float:
    """The values of a polynomial on the whole plane over a field, at 500 products a microsecond."""
    m, n = bidegree
    row = degree**2 * (elements * n + (m + 1) * (n + 1)) / 500
    return (EXTENSION_GRID if degree > 1 else GRID) + elements * (1 + row)


def fibre_roots(bidegree: tuple[int, int]) -> float:
    """One fibre modulo a small prime, and its roots."""
    return 15.0 + 2 * sum(bidegree) + sum(bidegree) ** 2 / 8


def hensel_step(precision: int, bidegree: tuple[int, int], degree: int) -> float:
    """One step of a loop: a fibre, and a Newton step for each digit."""
    size = (bidegree[0] + 1) * (bidegree[1] + 1)
    return (4 + precision + size / 12) * (EXTENSION_FACTOR if degree > 1 else 1)
