"""Algebraic numbers that print their digits."""

from .._runtime.sage import QQ, Scalar


def sharpened(number: Scalar, is_zero: bool = False) -> Scalar:
    """Return an element of AA or QQbar, after raising its precision so that it prints its digits.

    A sum of large terms that nearly cancel would print as ``0.?e7``.
    """
    if is_zero:
        return number.parent().zero()
    bits = 64
    while number.interval_diameter(QQ(2) ** -bits).contains_zero():
        bits *= 2
    number.interval_diameter(QQ(2) ** -(bits + 60 * (bits > 64)))
    return number
