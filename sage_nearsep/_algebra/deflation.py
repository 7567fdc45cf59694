"""Deflation: write p as the numerator of P(u(x), v(y)), with u and v of the greatest degrees.

Two values of x have the same u exactly if p has proportional coefficients at them. So modulo a
prime, a gcd gives a fibre of u, and two fibres give u. The result is lifted to the field of
coefficients. By Lemma 3, every question about p is then one about the smaller curve P.
"""

from functools import partial
from typing import NamedTuple

from .._arith.places import Place
from .._check.curve import StatedDeflation
from .._runtime import work
from .._runtime.deadline import Deadline, Search
from .._runtime.sage import Univariate
from .curve import Curve
from .field import Pair, UnivariateFraction
from .lifting import lift
from .modular import Image
from .pencils import compose, coordinates, normal_form, power_basis
from .primes import Random, Unlucky


class Deflation(NamedTuple):
    """The smaller curve P, with the functions that lead to it."""

    curve: Curve
    u: UnivariateFraction
    v: UnivariateFraction

    def stored(self) -> StatedDeflation:
        """Return the deflation as a certificate holds it."""
        field = self.curve.field
        u, v = field.to_fraction(self.u, 0), field.to_fraction(self.v, 1)
        return StatedDeflation(u, v, self.curve.terms)

    def inflate(self, pair: Pair) -> Pair:
        """Return the generator for p, given the one for P."""
        return normal_form(compose(pair[0], self.u), compose(pair[1], self.v))


def _fibre(columns: list[Univariate], rng: Random) -> Univariate:
    """Return the values at which the columns have the same ratios as at a random one."""
    last = columns[-1]
    scalars = last.base_ring()
    point = scalars(rng.randrange(int(scalars.order())))
    value, fibre = last(point), last.parent().zero()
    for column in columns[:-1]:
        fibre = fibre.gcd(column * value - last * column(point))
        if fibre.degree() == 1:
            break
    return fibre


def _images(curve: Curve, rng: Random, place: Place) -> Search[list[Univariate]]:
    """Return u, v and the columns of P modulo a place."""
    image = Image.of(curve.terms, place)
    rows = image.sides[0]
    inner: list[Univariate] = []
    for side in (0, 1):
        u = _fibre(image.sides[side], rng), _fibre(image.sides[side], rng)
        if u[0].degree() != u[1].degree() or u[0].degree() < 1 or u[0].gcd(u[1]).degree():
            raise Unlucky
        u = normal_form(u, u)[0]
        inner += u
        basis = power_basis(u, curve.bidegree[side] // u[0].degree())
        table = [coordinates(row, basis) for row in rows]
        if None in table:
            raise Unlucky
        rows = [image.ring(list(row)) for row in zip(*table)]
        yield work.conversion(len(table) * len(basis))
    scale = ~rows[-1].leading_coefficient()
    return inner + [row * scale for row in rows]


def deflate(curve: Curve, rng: Random, deadline: Deadline) -> Deflation | None:
    """Return the deflation of a primitive curve, or ``None`` if u and v are linear.

    The result comes from a lift; checking the certificate that holds it proves it.
    """
    if all(_fibre(columns, rng).degree() == 1 for columns in curve.probe.sides):
        return None
    field, recipe = curve.field, partial(_images, curve, rng)
    u_top, u_bottom, v_top, v_bottom, *columns = deadline.finish(
        lift(field, recipe, rng, deadline, curve.is_rational)
    )
    if u_top.degree() == v_top.degree() == 1:
        return None
    y = field.ring.gen(1)
    small = field.ring.sum(
        column * y**j for j, column in enumerate(field.to_multivariate(columns, 0))
    )
    return Deflation(Curve.of(field, small), (u_top, u_bottom), (v_top, v_bottom))
