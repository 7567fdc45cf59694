"""Polynomials as a certificate stores them: a table of integer coefficients.

The field of coefficients is K = QQ(t1, ..., ts)(a), with the parameters t1, ..., ts and one
algebraic generator a. A polynomial in K[x, y] matters only up to a factor in K, so its denominators
are cleared.
"""

import math
from collections.abc import Sequence
from operator import itemgetter

from .failures import require

Exponents = tuple[int, ...]  # of x, y, the generator a, and the parameters, in this order
Terms = dict[Exponents, int]  # the integer coefficient of each monomial
TermsFraction = tuple[Terms, Terms]  # numerator and denominator

X, Y, A = 0, 1, 2  # positions of exponents; X and Y are also called sides
XY = slice(X, A)  # the exponents of x and y
SCALAR = slice(A, None)  # those of a and the parameters, whose monomials lie in the field
PARAMETERS = slice(A + 1, None)


def bidegree(terms: Terms) -> tuple[int, int]:
    return (max(terms)[X], max(map(itemgetter(Y), terms))) if terms else (0, 0)


def degree_in(side: int, *polynomials: Terms) -> int:
    """Return the greatest degree of non-zero polynomials that involve only this variable."""
    require(all(polynomials), "a numerator or denominator is zero")
    degrees = [bidegree(q) for q in polynomials]
    require(not any(d[1 - side] for d in degrees), "a function has the wrong variable")
    return max(d[side] for d in degrees)


def leading_part(terms: Terms, weight: Sequence[int]) -> Terms:
    """Return the terms on the slanted edge of the Newton polygon with this outward normal."""
    a, b = weight
    require(a and b and math.gcd(a, b) == 1, "a weight is not slanted and primitive")
    top = max(a * e[X] + b * e[Y] for e in terms)
    part = {e: c for e, c in terms.items() if a * e[X] + b * e[Y] == top}
    require(len({e[X] for e in part}) > 1, "a weight is not the normal of an edge")
    return part
