"""Real numbers in text or LaTeX: exactly where that is short, and else by digits that are right."""

import math
from fractions import Fraction

from flint import fmpz

from .._arith.reals import RealAlgebraic

_DIGITS = 10
_SMALL_PRIMES = 200  # so many are tried, to take a power out of a root


def decimal(low: Fraction, high: Fraction, tex: bool, digits: int = _DIGITS) -> str:
    """Return the first digits that all numbers between two bounds of one sign share."""
    if high < 0:
        return "-" + decimal(-high, -low, tex, digits)
    size = len(str(fmpz(low.numerator))) - len(str(fmpz(low.denominator)))
    size -= low < Fraction(10) ** size  # now it is the exponent of the first digit
    exponent = 0 if -5 < size < 20 else size
    places = digits - 1 + max(exponent - size, 0)
    scale = Fraction(10) ** -exponent
    while len({math.floor(q * scale * 10**places) for q in (low, high)}) > 1 and places:
        places -= 1
    whole, part = divmod(math.floor(low * scale * 10**places), 10**places)
    text = f"{whole}.{part:0{places}}" if places else str(whole)
    if tex:
        return text + r"\ldots" + (rf" \cdot 10^{{{exponent}}}" if exponent else "")
    return f"{text}..." + (f"*10^{exponent}" if exponent else "")


def rational(value: Fraction, tex: bool, factor: str = "") -> str:
    """Return a rational number, which may have a further factor."""
    top, bottom = str(fmpz(abs(value.numerator))), str(fmpz(value.denominator))
    if factor:
        top = factor if top == "1" else f"{top}{' ' if tex else '*'}{factor}"
    sign = "-" * (value < 0)
    if bottom == "1":
        return sign + top
    return sign + (rf"\frac{{{top}}}{{{bottom}}}" if tex and factor else f"{top}/{bottom}")


def radical(radicand: Fraction, order: int, tex: bool) -> str:
    """Return the positive root of a positive number."""
    inside, outside = radicand.numerator * radicand.denominator ** (order - 1), 1
    for base, power in fmpz(inside).factor(trial_limit=_SMALL_PRIMES):
        outside *= int(base) ** (power // order)
    inside //= outside**order
    if tex:
        root = rf"\sqrt{f'[{order}]' * (order > 2)}{{{fmpz(inside)}}}"
    else:
        root = f"sqrt({fmpz(inside)})" if order == 2 else f"{fmpz(inside)}^(1/{order})"
    return rational(Fraction(outside, radicand.denominator), tex, root)


def in_radicals(number: RealAlgebraic, tex: bool) -> str | None:
    """Return a rational number, a quadratic one or a pure root exactly, and no other."""
    *others, lead = number.polynomial
    if len(others) == 1:
        return rational(number.low, tex)
    if max(map(abs, number.polynomial)) > 10**40:
        return None
    if not any(others[1:]):
        return "-" * (number.low < 0) + radical(abs(Fraction(others[0], lead)), len(others), tex)
    if len(others) > 2:
        return None
    centre = Fraction(-others[1], 2 * lead)
    root = radical(centre**2 - Fraction(others[0], lead), 2, tex)
    return f"{rational(centre, tex)} {'+' if number.low > centre else '-'} {root}"


def real_number(number: RealAlgebraic, tex: bool) -> str:
    return in_radicals(number, tex) or decimal(number.low, number.high, tex)
