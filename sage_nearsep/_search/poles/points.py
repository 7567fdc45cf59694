"""Conjugacy classes of points of the curve, and the Newton polygon at each."""

import math
from functools import cache, cached_property
from typing import Any, NamedTuple

from ..._algebra.curve import Curve
from ..._algebra.modular import inverse
from ..._algebra.newton import Point, edges
from ..._runtime.sage import PolynomialRing, Scalar, Univariate
from .extensions import Extension
from .layers import ExactOrbit, Values


class LeadingPart(NamedTuple):
    """The terms of one edge at a point, in coordinates that vanish there."""

    orders: Point  # of the two coordinates along the edge's branches; coprime
    terms: dict[Point, Scalar]
    polynomial: Univariate  # the edge's coefficients, in order


def chart(curve: Curve, x_at_infinity: bool, y_at_infinity: bool) -> list[Univariate]:
    """Return the columns of p, with a variable inverted where its value is infinity."""
    columns = curve.sides[0]
    if x_at_infinity:
        columns = [column.reverse(curve.bidegree[0]) for column in columns]
    return columns[::-1] if y_at_infinity else columns


def finite(values: Values) -> Univariate:
    """Return the minimal polynomial of the values in their chart."""
    return values.polynomial.parent().gen() if values.is_infinity else values.polynomial


def _gcd_modulo(a: list[Univariate], b: list[Univariate], modulus: Univariate) -> list[Univariate]:
    """Euclid's algorithm over K[z]/(modulus), for a field with parameters; ``a`` is monic."""
    while True:
        b = [c % modulus for c in b]
        while len(b) >= len(a) or (b and not b[-1]):
            lead = b.pop()
            for k in range(1, len(a) if lead else 0):
                b[-k] = (b[-k] - lead * a[-1 - k]) % modulus
        if not b:
            return a
        scale = inverse(b[-1], modulus)
        a, b = [c * scale % modulus for c in b], a


class PointClass:
    """The points (alpha, beta) of the curve with alpha among ``xs`` and h(alpha, beta) = 0.

    With parameters, an irrational alpha has no field: then ``first`` is ``None``, and h is the
    list of its coefficients as polynomials in alpha.
    """

    def __init__(self, curve: Curve, xs: Values, ys: Values, first: Any, h: Any) -> None:
        self.curve, self.xs, self.ys = curve, xs, ys
        self._first, self._h = first, h
        self.per_x = len(h) - 1 if first is None else int(h.degree())
        self.size = xs.size * self.per_x

    def conjugacy_classes(self) -> list["PointClass"]:
        """Return the parts with h irreducible. With parameters, the class stays whole."""
        if self.xs.size == 1 or self.per_x == 1 or self.curve.field.rank:
            return [self]
        return [
            PointClass(self.curve, self.xs, self.ys, self._first, h) for h, _ in self._h.factor()
        ]

    @cached_property
    def relation(self) -> list[Univariate]:
        """The coefficients of h, as polynomials in alpha over K."""
        return self._h if self._first is None else [self._first.express(c) for c in self._h.list()]

    def leading_parts(self) -> list[LeadingPart]:
        """Return the edges at one point of a conjugacy class, over that point's field."""
        second = Extension(self._h, "c")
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
        line = PolynomialRing(second.field, "z")
        return [
            LeadingPart(
                (-edge.normal[0], -edge.normal[1]),
                {point: taylor(*point) for point in edge.points if taylor(*point)},
                line([taylor(*point) for point in edge.points]),
            )
            for edge in edges(support)
            if edge.corner == (-1, -1)
        ]


def classes_above(orbit: ExactOrbit, index: int) -> list[tuple[int, PointClass]]:
    """Return the classes of points with x in one crossed class, each with its class of y."""
    curve, xs = orbit.curve, orbit.classes[index]
    modulus, columns = finite(xs), chart(curve, xs.is_infinity, False)
    first = None if curve.field.rank and xs.size > 1 else Extension(modulus)
    found = []
    for other in orbit.links[index]:
        ys = orbit.classes[other]
        # Infinity is the root 0 of the reversed fibre.
        fibre = columns[::-1] if ys.is_infinity else columns
        if first is None:
            h = _gcd_modulo([*map(curve.field.line, finite(ys).list())], fibre, modulus)
        else:
            ring = PolynomialRing(first.field, "Y")
            h = ring([first.embed(c) for c in finite(ys).list()])
            h = h.gcd(ring([first.evaluate(column) for column in fibre])).monic()
        points = PointClass(curve, xs, ys, first, h)
        if points.size:
            found.append((other, points))
    return found
