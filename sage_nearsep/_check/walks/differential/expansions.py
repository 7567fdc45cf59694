"""Fractions with a denominator p(x) q(y), expanded in 1/x and 1/y. The weights are rational."""

from ...._arith.failures import require
from ...._arith.field import FlintField, FlintFraction, Polynomial, degree
from ...._arith.places import RATIONALS
from ...._arith.terms import A, X, Y
from ..model import StatedModel

TIME = A + 1  # the position of t among the exponents, since it is the only parameter


def non_negative_part(field: FlintField, top: Polynomial, bottom: Polynomial) -> Polynomial:
    """Return the terms of a fraction in which neither x nor y has a negative exponent."""
    is_product = field.splits(bottom) and not any(bottom.degrees()[A:])
    require(is_product, "a denominator does not split")

    # The remainder of a division by p(x) gives only negative powers of x, and likewise for q(y).
    p, q = field.leading(bottom, Y), field.leading(bottom, X)
    return top * bottom.leading_coefficient() // p // q


def step_fraction(model: StatedModel, field: FlintField) -> FlintFraction:
    """Return S as a polynomial over a monomial."""
    is_rational = model.modulus == RATIONALS and model.names.parameters == ("t",)
    require(is_rational, "a weight is not rational")
    top = model.step_polynomial(field) / model.common_denominator(field)
    return top, field.polynomial({(*model.shift, 0): 1})


def slope(S: FlintFraction, side: int) -> Polynomial:
    """Return the numerator of x S_x or of y S_y, over the denominator of S."""
    top, monomial = S
    return top.context().gen(side) * top.derivative(side) - degree(monomial, side) * top
