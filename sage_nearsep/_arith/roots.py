"""Balls round the roots of a polynomial with integer coefficients."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import acb, acb_poly, arb, fmpq_poly, fmpz_poly

from .failures import require
from .precision import precision

ROOT_BITS = 200


@lru_cache(maxsize=256)
def roots_of(coefficients: tuple[Any, ...], bits: int = ROOT_BITS) -> list[acb]:
    """Return disjoint balls round the roots of a squarefree polynomial."""
    with precision(bits):
        found: list[Any] = fmpz_poly(list(coefficients)).complex_roots()
    return [root for root, _ in found]


def real_roots(polynomial: tuple[object, ...], bits: int) -> list[arb]:
    """Return disjoint balls round the real roots of an integer polynomial, from the left."""
    return sorted((z.real for z in roots_of(polynomial, bits) if z.imag == 0), key=arb.mid)


def real_root(polynomial: tuple[object, ...], position: int, bits: int) -> arb:
    roots = real_roots(polynomial, bits)
    require(0 <= position < len(roots), "a polynomial lacks the stated real root")
    return roots[position]


def value_at(polynomial: fmpq_poly, point: arb) -> arb:
    return acb_poly(polynomial)(point).real


def bounds(ball: arb) -> tuple[Fraction, Fraction]:
    middle, radius = (Fraction(int(q.fmpq().p), int(q.fmpq().q)) for q in (ball.mid(), ball.rad()))
    return middle - radius, middle + radius
