"""Pairs of functions that agree on the kernel's curve, and their expansions at 0.

A root in x or in y is *small* if it is a series in t without a constant term. By Lemma 26, a pair
without a small pole is constant. So a pair whose only small poles are at x = 0 and y = 0 is
determined by its expansions there. Both kinds of equation are computed from such expansions.
"""

import re
from typing import NamedTuple

from ...._arith.elements import order_in
from ...._arith.failures import require
from ...._arith.field import FlintField, FlintFraction, Polynomial
from ...._arith.terms import TermsFraction, X, Y, degree_in
from ..model import StatedModel

StatedPair = tuple[TermsFraction, TermsFraction]  # a function of x and a function of y
Pair = tuple[FlintFraction, FlintFraction]


def require_free_names(model: StatedModel) -> None:
    """In an equation, Q and Q_i_j are series, and so they must not be weights."""
    for name in model.names.of_exponents():
        require(not re.fullmatch(r"Q(_\d+_\d+)?", name), f"the equation needs the name {name}")


def has_other_small_root(field: FlintField, p: Polynomial, side: int, time: int) -> bool:
    """By Newton's polygon, it has none if its lowest coefficient has the least order in t."""
    lowest = next(c for c in field.coefficients(p, side) if not c.is_zero())
    return order_in(lowest, time) > order_in(p, time)


class KernelCurve(NamedTuple):
    """The curve of a model whose least coordinates are -1."""

    model: StatedModel
    field: FlintField

    def pair(self, stated: StatedPair, difference: FlintFraction | None = None) -> Pair:
        """Return two functions without other small poles, given their difference on the curve."""
        field, model = self.field, self.model
        require(model.shift == (1, 1), "a least coordinate is not -1")
        found = []
        for side, (top, bottom) in enumerate(stated):
            degree_in(side, top or bottom, bottom)
            found.append((field.polynomial(top), field.polynomial(bottom)))
            has_other = has_other_small_root(field, found[-1][1], side, model.time)
            require(not has_other, "a function has a small pole other than 0")

        # The kernel divides the numerator of a/b - c/d - above/below.
        (a, b), (c, d) = found
        above, below = difference or (0 * a, a**0)
        numerator = field.product(field.product(a, d) - field.product(b, c), below)
        numerator -= field.product(above, b, d)
        require(field.divides(model.kernel(field), numerator), "two functions differ on the curve")
        return (a, b), (c, d)

    def monomial(self) -> Polynomial:
        """Return the function that decouples."""
        i, j = self.model.start
        return self.field.polynomial({(i + 1, j + 1, 0): 1})

    def on_axis(self, side: int) -> FlintFraction:
        """Return K(x, 0) for the side of x, and K(0, y) for that of y."""
        kernel = self.model.kernel(self.field)
        return kernel.subs({1 - side: 0}), self.model.common_denominator(self.field)

    def passes_origin(self) -> bool:
        return (-1, -1) not in self.model.steps

    def simple_sides(self) -> list[int]:
        """Return the sides on which, by Lemma 29, some pair has a simple pole at 0."""
        if not self.passes_origin():
            return [X, Y]
        sides = [side for side, step in ((X, (0, -1)), (Y, (-1, 0))) if step in self.model.steps]
        require(sides, "the curve is singular at the origin")
        return sides[:1]
