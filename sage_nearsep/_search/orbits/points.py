"""Conjugacy classes of points of the curve, and the Newton polygon at each.

The points above a class of values of x are given by a gcd over the field of one such value. In
coordinates that vanish at a point, the edges of the Newton polygon give the orders of the curve's
branches there. The paper's Algorithm 2 takes the multiplicities of the poles from them.
"""

import math
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from ..._algebra.curve import Curve
from ..._algebra.field import Field
from ..._algebra.newton import LatticePoint, edges
from ..._runtime.sage import Scalar, Univariate
from .extensions import RootField
from .layers import ConjugateValues, ExactOrbit


class LocalEdge(NamedTuple):
    """The terms of one edge at a point, in coordinates that vanish there."""

    orders: LatticePoint  # of the two coordinates along the edge's branches; coprime
    terms: dict[LatticePoint, Scalar]
    polynomial: Univariate  # the edge's coefficients, in order
    field: Field  # of the point


def chart(curve: Curve, x_at_infinity: bool, y_at_infinity: bool) -> list[Univariate]:
    """Return the columns of p, with a variable inverted where its value is infinity."""
    columns = curve.sides[0]
    if x_at_infinity:
        columns = [column.reverse(curve.bidegree[0]) for column in columns]
    return columns[::-1] if y_at_infinity else columns


def finite(values: ConjugateValues) -> Univariate:
    """Return the minimal polynomial of the values in their chart."""
    return values.polynomial.parent().gen() if values.is_infinity else values.polynomial


_field_of = lru_cache(maxsize=16)(RootField)


class PointClass:
    """The points (alpha, beta) of the curve with alpha among ``xs`` and h(alpha, beta) = 0."""

    def __init__(
        self, curve: Curve, xs: ConjugateValues, ys: ConjugateValues, relation: list[Univariate]
    ) -> None:
        self.curve, self.xs, self.ys = curve, xs, ys
        self.relation = relation  # the coefficients of h, as polynomials in alpha over K
        self.per_x = len(relation) - 1
        self.size = xs.size * self.per_x

    @cached_property
    def _first(self) -> RootField:
        return _field_of(self.curve.field, finite(self.xs))

    @cached_property
    def _h(self) -> Univariate:
        return self._first.field.univariate_ring([*map(self._first.evaluate, self.relation)])

    def conjugacy_classes(self) -> list["PointClass"]:
        """Return the parts with h irreducible."""
        if self.xs.size == 1 or self.per_x == 1:
            return [self]
        return [
            PointClass(self.curve, self.xs, self.ys, [*map(self._first.express, h.list())])
            for h, _ in self._first.field.factor(self._h)
        ]

    def leading_parts(self) -> list[LocalEdge]:
        """Return the edges at one point of a conjugacy class, over that point's field."""
        second = RootField(self._first.field, self._h)
        columns = chart(self.curve, self.xs.is_infinity, self.ys.is_infinity)
        ring = self._h.parent()

        @cache
        def row(i: int) -> Univariate:
            values = [self._first.evaluate(q.derivative(i) if i else q) for q in columns]
            return ring(values)

        @cache
        def taylor(i: int, j: int) -> Scalar:
            shifted = ring([c * math.comb(k, j) for k, c in enumerate(row(i).list())][j:])
            return second.evaluate(shifted) / math.factorial(i)

        m, n = self.curve.bidegree
        width = next(i for i in range(m + 1) if taylor(i, 0))
        height = next(j for j in range(n + 1) if taylor(0, j))
        support = [(width, 0), (0, height)] + [
            (i, j)
            for i in range(1, width)
            for j in range(1, height)
            if i * height + j * width <= width * height and taylor(i, j)
        ]
        return [
            LocalEdge(
                (-edge.normal[0], -edge.normal[1]),
                {point: taylor(*point) for point in edge.points if taylor(*point)},
                second.field.univariate_ring([taylor(*point) for point in edge.points]),
                second.field,
            )
            for edge in edges(support)
            if edge.corner == (-1, -1)
        ]


def _common_factor(
    field: Field, modulus: Univariate, a: list[Univariate], b: list[Univariate]
) -> list[Univariate]:
    """Return the monic gcd of two polynomials whose coefficients lie in K[z]/(modulus)."""
    if field.parameter_count or field.degree == 1:
        first = _field_of(field, modulus)
        both = (first.field.univariate_ring([*map(first.evaluate, q)]) for q in (a, b))
        return [*map(first.express, first.field.common_factor(*both).list())]

    # Over a number field of degree 24, one generator for the extension takes over a minute.
    def trimmed(coefficients: list[Univariate]) -> list[Univariate]:
        reduced = [c % modulus for c in coefficients]
        while reduced and not reduced[-1]:
            reduced.pop()
        return reduced

    a, b = trimmed(a), trimmed(b)
    while b:
        common, inverse, _ = b[-1].xgcd(modulus)
        b = trimmed([c * inverse * ~common[0] for c in b])
        while (shift := len(a) - len(b)) >= 0:
            a = trimmed(a[:shift] + [c - a[-1] * d for c, d in zip(a[shift:], b)])
        a, b = b, a
    return a


def classes_above(orbit: ExactOrbit, index: int) -> list[tuple[int, PointClass]]:
    """Return the classes of points with x in one crossed class, each with its class of y."""
    curve, xs, found = orbit.curve, orbit.classes[index], []
    columns = chart(curve, xs.is_infinity, False)
    for other in orbit.links[index]:
        ys = orbit.classes[other]
        fibre = columns[::-1] if ys.is_infinity else columns  # then infinity is the root 0
        minimal = [*map(curve.field.univariate_ring, finite(ys).list())]
        points = PointClass(curve, xs, ys, _common_factor(curve.field, finite(xs), fibre, minimal))
        if points.size:
            found.append((other, points))
    return found
