"""Rational functions of one variable over any field: normal form and composition.

A generator of a field of rational functions is unique only up to a Moebius transformation. The
normal form picks one, and it commutes with reduction modulo almost all primes. That is what lets
images at different primes be combined.
"""

from collections.abc import Sequence

from .._runtime.sage import Scalar, Univariate
from .field import Pair, UnivariateFraction


def degree(f: UnivariateFraction) -> int:
    return int(max(f[0].degree(), f[1].degree()))


def monic(f: UnivariateFraction) -> UnivariateFraction:
    """Return the same function with a monic denominator."""
    scale = ~f[1].leading_coefficient()
    return f[0] * scale, f[1] * scale


def normal_form(f: UnivariateFraction, g: UnivariateFraction) -> Pair:
    """Return the generator of K((f, g)) in normal form.

    Its f has a pole at infinity, a monic numerator and denominator, and no constant term
    in its polynomial part. Its g has a monic denominator.
    """
    if f[0].degree() <= f[1].degree():
        value = f[0][f[1].degree()] / f[1].leading_coefficient()
        f, g = ((bottom, top - bottom * value) for top, bottom in (f, g))
    f, g = monic(f), monic(g)
    scale = ~f[0].leading_coefficient()
    constant = (f[0] // f[1])[0]
    f, g = (((top - bottom * constant) * scale, bottom) for top, bottom in (f, g))
    return f, g


def power_basis(u: UnivariateFraction, order: int) -> list[Univariate]:
    """Return the numerators of 1, u, ..., u^order over their common denominator."""
    tops, bottoms = [u[0] ** 0], [u[0] ** 0]
    for _ in range(order):
        tops.append(tops[-1] * u[0])
        bottoms.append(bottoms[-1] * u[1])
    return [top * bottom for top, bottom in zip(tops, reversed(bottoms))]


def compose(h: UnivariateFraction, u: UnivariateFraction) -> UnivariateFraction:
    basis = power_basis(u, degree(h))
    top, bottom = (sum((b * c for b, c in zip(basis, q.list())), 0 * basis[0]) for q in h)
    return top, bottom


def coordinates(polynomial: Univariate, basis: Sequence[Univariate]) -> list[Scalar] | None:
    """Write a polynomial in a basis of monic polynomials of rising degree, if possible."""
    found = []
    for element in reversed(basis):
        found.append(polynomial[element.degree()])
        if found[-1]:
            polynomial -= element * found[-1]
    return None if polynomial else found[::-1]
