"""Lemma 41: Q is the part of R/(1 - tS) without negative powers of x and y.

A fraction whose denominator is a product p(x) q(y) is expanded in 1/x and 1/y.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

from ...._arith.failures import require
from ...._arith.field import FlintField, FlintFraction, Polynomial, degree
from ...._arith.meter import Meter
from ...._arith.places import RATIONALS
from ...._arith.terms import TermsFraction, X, Y
from ..model import StatedModel
from ..steps import FREE, End


def non_negative_part(field: FlintField, top: Polynomial, bottom: Polynomial) -> Polynomial:
    """Divide by p(x) and by q(y), and drop both remainders. The bottom is free of t."""
    require(field.splits(bottom) and not any(bottom.degrees()[2:]), "a denominator does not split")
    p, q = field.leading(bottom, Y), field.leading(bottom, X)
    return top * bottom.leading_coefficient() // p // q


def step_fraction(model: StatedModel, field: FlintField) -> FlintFraction:
    """Return S as a polynomial over a monomial. The weights must be rational."""
    require(
        model.modulus == RATIONALS and model.names.parameters == ("t",), "a weight is not rational"
    )
    steps = model.step_polynomial(field) / model.common_denominator(field)
    return steps, field.polynomial({(*model.origin, 0): 1})


def slope(steps: FlintFraction, side: int) -> Polynomial:
    """Return the numerator of x S_x or of y S_y, over the denominator of S."""
    top, corner = steps
    return top.context().gen(side) * top.derivative(side) - degree(corner, side) * top


def _decay(field: FlintField, function: FlintFraction, side: int) -> float:
    """Return a d such that each residue of s^n times a function at s = infinity is O(1/z^d).

    Here s stands in the place of one variable, and z is the other.
    """
    (top, bottom), other = function, 1 - side
    lead = field.leading(bottom, side)
    require(degree(bottom, other) == degree(lead, other), "the orbit sum has the wrong expansion")
    # Pseudo-division leaves the proper part, top/(lead^k bottom).
    s, scale = field.ring.gen(side), 0
    while not top.is_zero() and (gap := degree(top, side) - degree(bottom, side)) >= 0:
        top = top * lead - field.leading(top, side) * s**gap * bottom
        scale += degree(lead, other)
    return math.inf if top.is_zero() else scale + degree(bottom, other) - degree(top, other)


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
        steps = step_fraction(model, field)
        require(max(map(max, model.steps)) == 1, "a step goes more than one unit forwards")
        require(
            all(any(s[k] == 1 for s in model.steps) for k in (X, Y)), "a coordinate never grows"
        )
        fractions = [
            (field.polynomial(a), field.polynomial(b)) for a, b in (self.function, self.f, self.g)
        ]
        for q in (q for fraction in fractions for q in fraction):
            require(
                not q.is_zero() and degree(q, model.time) == 0, "a function is 0, or involves t"
            )
        (top, bottom), f, g = fractions
        start = field.polynomial({(*model.start, 0): 1})
        require(non_negative_part(field, top, bottom) == start, "the orbit sum has another start")

        # So R S^n is a derivative in x and in y, up to the proper parts of g and f.
        x, y = ((z, z**0) for z in field.ring.gens()[:2])
        for side, (above, below) in (X, field.at((steps, y), g)), (Y, field.at((x, steps), f)):
            left = top * below * steps[1] * field.ring.gen(side)
            is_equal = not below.is_zero() and left == bottom * above * slope(steps, side)
            require(is_equal, "the orbit sum is no derivative")

        # The proper parts do not reach the column x = -1 or the row y = -1, nor their corner.
        decays = _decay(field, g, X), _decay(field, f, Y)
        require(min(decays) >= 1 and max(decays) >= 2, "the orbit sum has the wrong expansion")
