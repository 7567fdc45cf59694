"""Lemma 41: Q is the part of R/(1 - tS) without negative powers of x and y."""

import math
from dataclasses import dataclass
from typing import ClassVar

from ...._arith.failures import require, require_form
from ...._arith.field import FlintField, FlintFraction, degree
from ...._arith.meter import Meter
from ...._arith.terms import TermsFraction, X, Y
from ..differential.expansions import TIME, non_negative_part, slope, step_fraction
from ..model import StatedModel
from ..steps import FREE, End


def _order_of_decay(field: FlintField, function: FlintFraction, side: int) -> float:
    """Return a d such that the coefficients of all negative powers of s are O(1/z^d).

    Here s stands in the place of the variable of this side, and z is the other variable.
    """
    top, bottom = function
    s, other = field.ring.gen(side), 1 - side

    # If the leading coefficient in s has the greatest degree in z, then expanding 1/bottom in 1/s
    # raises no degree in z.
    lead = field.leading(bottom, side)
    require(degree(bottom, other) == degree(lead, other), "the decay of the orbit sum is not shown")

    # Pseudo-division leaves the part with negative powers of s. It is top/(lead^k bottom).
    k = 0
    while not top.is_zero() and (gap := degree(top, side) - degree(bottom, side)) >= 0:
        top = top * lead - field.leading(top, side) * s**gap * bottom
        k += 1
    if top.is_zero():
        return math.inf
    return k * degree(lead, other) + degree(bottom, other) - degree(top, other)


def _fraction(field: FlintField, stated: TermsFraction) -> FlintFraction:
    top, bottom = map(field.polynomial, stated)
    require_form(not top.is_zero() and not bottom.is_zero(), "a function is 0 or infinite")
    require(degree(top, TIME) == degree(bottom, TIME) == 0, "a function involves t")
    return top, bottom


@dataclass(frozen=True)
class NonNegativePart:
    """The ``function`` R is S_y f(x, S) and S_x g(S, y). In f the letter y stands for S, in g x."""

    kind: ClassVar[str] = "non-negative-part"
    claim: ClassVar[str] = "non-negative part"
    end: ClassVar[End] = FREE

    function: TermsFraction
    f: TermsFraction
    g: TermsFraction

    def check(self, model: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        field = model.field(meter)
        S = step_fraction(model, field)

        # In each variable, S has a simple pole at infinity.
        for side in X, Y:
            longest = max(step[side] for step in model.steps)
            require(longest <= 1, "a step goes more than one unit forwards")
            require(longest == 1, "a coordinate never grows")

        # R has the non-negative part x^i y^j.
        R_top, R_bottom = _fraction(field, self.function)
        start = field.polynomial({(*model.start, 0): 1})
        is_start = non_negative_part(field, R_top, R_bottom) == start
        require(is_start, "the orbit sum has another start")

        # R = S_x g(S, y) and R = S_y f(x, S). The slope is x S_x or y S_y.
        f, g = _fraction(field, self.f), _fraction(field, self.g)
        x, y = ((z, z**0) for z in field.ring.gens()[:2])
        for side, (top, bottom) in (X, field.at((S, y), g)), (Y, field.at((x, S), f)):
            left = R_top * bottom * S[1] * field.ring.gen(side)
            right = R_bottom * top * slope(S, side)
            require(not bottom.is_zero() and left == right, "the orbit sum is no derivative")

        # So R S^n has no term on the column x = -1 or the row y = -1, nor at their corner.
        orders = _order_of_decay(field, g, X), _order_of_decay(field, f, Y)
        require(min(orders) >= 1, "the orbit sum reaches a line next to an axis")
        require(max(orders) >= 2, "the orbit sum reaches the point (-1, -1)")
