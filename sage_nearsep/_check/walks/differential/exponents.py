"""The exponents of a differential operator over the rational numbers.

An *operator* lists the polynomials in t that multiply the derivatives, from the order 0 on.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from ...._arith.field import Polynomial
from ...._arith.quotients import VARIABLE, falling_factorial, greatest_integer_root
from .expansions import TIME

Operator = Sequence[fmpq_poly]


def as_univariate(polynomial: Polynomial) -> fmpq_poly:
    table = {int(e[TIME]): c for e, c in polynomial.terms()}
    return fmpq_poly([table.get(k, 0) for k in range(max(table, default=-1) + 1)])


class Indicial(NamedTuple):
    """At a point c, the operator takes (t - c)^e to a series of an order of at least e + ``drop``.

    For a rational e, the order is greater exactly if e is a root of the ``polynomial``.
    """

    polynomial: fmpq_poly
    drop: int

    def exponents(self) -> list[fmpq]:
        """Return the rational exponents in rising order, each as often as it occurs."""
        return sorted(root for root, times in self.polynomial.roots() for _ in range(times))


def indicial_at(L: Operator, p: fmpq_poly) -> Indicial:
    """Return the indicial polynomial at each root c of an irreducible polynomial p."""
    # The k-th coefficient is (t - c)^v times a unit, whose value is a polynomial in c.
    drops, values = {}, {}
    for k, coefficient in enumerate(L):
        if not coefficient.is_zero():
            v = 0
            while (coefficient % p).is_zero():
                coefficient //= p
                v += 1
            drops[k] = v - k
            values[k] = coefficient * p.derivative() ** v % p
    drop = min(drops.values())

    # At a rational number, a polynomial over Q(c) vanishes as often as all its coordinates do.
    common = fmpq_poly()
    for i in range(p.degree()):
        terms = (falling_factorial(k) * values[k][i] for k in drops if drops[k] == drop)
        common = common.gcd(sum(terms, fmpq_poly()))
    return Indicial(common, drop)


def indicial_at_infinity(L: Operator) -> Indicial:
    """Return the indicial polynomial for the powers of 1/t."""
    rises = {k: c.degree() - k for k, c in enumerate(L) if not c.is_zero()}
    rise = max(rises.values())
    terms = (falling_factorial(k) * L[k].leading_coefficient() for k in rises if rises[k] == rise)
    return Indicial(sum(terms, fmpq_poly())(-VARIABLE), -rise)


def greatest_exponent(L: Operator) -> int:
    """Return e of Lemma 43: the greatest integer exponent at 0, or else -1."""
    return greatest_integer_root(indicial_at(L, VARIABLE).polynomial)
