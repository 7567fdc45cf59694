"""Estimate the limit of a sequence c + c_1/n^e_1 + c_2/n^e_2 + ..., and guess a closed form.

Nothing here is a proof. An estimate from some lengths is compared with one from half of them.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat, fmpz_poly

from .._arith.precision import precision
from .._arith.reals import RealAlgebraic
from .._arith.roots import bounds, real_roots
from .._runtime import limits
from .._runtime.sage import pari
from .reals import root_at

BITS = 1200
_MARGIN = 10  # a correction n^(-1/4) leaves an error of five times the change from n/2 to n
_POWERS = 1, 2, 3, 4, 6, 8, 12
_SPARE_DIGITS = 12  # that a closed form must get right, beyond those that it takes to write it


class Estimate(NamedTuple):
    low: Fraction
    high: Fraction

    def accuracy(self) -> float:
        """Return the number of decimal digits that the two bounds have in common, roughly."""
        if self.low <= 0:
            return 0
        ratio = self.high / (self.high - self.low)
        return math.log10(ratio.numerator) - math.log10(ratio.denominator)


def corrections(generators: Sequence[arb], count: int) -> list[arb]:
    """Return the least positive sums of multiples of some exponents."""
    sums: dict[float, arb] = {}
    for factors in itertools.product(range(count + 1), repeat=len(generators)):
        total = sum((k * q for k, q in zip(factors, generators)), arb(0))
        sums.setdefault(round(float(total), 6), total.mid())
    return [sums[key] for key in sorted(sums)[1 : count + 1]]


def _limit(values: Mapping[int, arb], lengths: Sequence[int], exponents: Sequence[arb]) -> arb:
    """Fit the corrections at lengths that are spread over the given ones."""
    limits.checkpoint()
    count = len(exponents)
    nodes = [lengths[k * (len(lengths) - 1) // count] for k in range(count + 1)]
    logarithms = [(arb(lengths[-1]) / n).log() for n in nodes]
    with precision(min(BITS, 200 + 20 * count)):
        rows = arb_mat([[1, *((e * q).exp() for e in exponents)] for q in logarithms])
        return rows.solve(arb_mat([[values[n]] for n in nodes]), algorithm="approx")[0, 0].mid()


def estimate(
    values: Mapping[int, arb], families: Sequence[Sequence[arb]], sizes: Sequence[int], digits: int
) -> Estimate | None:
    """Return the narrowest bounds for the limit that some family of corrections gives.

    The values have at most so many right ``digits``.
    """
    last = max(values)
    late = [n for n in sorted(values) if 2 * n > last]
    early = [n for n in sorted(values) if 4 * n > last >= 2 * n]
    best: Estimate | None = None
    with precision(BITS):
        for generators in families:
            for size in (k for k in sizes if k + 1 < len(early)):
                exponents = corrections(generators, size + 1)
                centre = _limit(values, late, exponents[:-1])
                others = [_limit(values, q, exponents) for q in (early, late)]
                others.append(_limit(values, early, exponents[:-1]))
                error = _MARGIN * max(abs(centre - q).mid() for q in others)
                error += abs(centre) * arb(10) ** -digits
                found = Estimate(*bounds(arb(centre, error.mid())))
                if found.accuracy() > (best.accuracy() if best else 0):
                    best = found
                if best and best.accuracy() > digits - 1:
                    return best
    return best


class ConstantForm(NamedTuple):
    """The number base^(1/root) / (pi^(halves/2) Gamma(gamma)). The base has a degree up to 2."""

    base: RealAlgebraic
    root: int
    halves: int
    gamma: Fraction


def _polynomials(number: arb, digits: int) -> Iterator[fmpz_poly]:
    """Yield the small polynomials of degree 1 or 2 that nearly vanish at a number."""
    scale = max(abs(number), arb(1))
    for degree in 1, 2:
        column = [
            int((number**k / scale**degree * 10**digits).mid().floor().fmpq().p)
            for k in range(degree + 1)
        ]
        entries = [int(j == k) for j in range(degree + 1) for k in range(degree + 1)]
        transform = pari.matrix(degree + 2, degree + 1, entries + column).qflll()
        found = fmpz_poly([int(transform[k, 0]) for k in range(degree + 1)])
        size = sum(math.log10(abs(int(c)) + 1) for c in found.coeffs())
        if found.degree() == degree and found[0] and size < digits - _SPARE_DIGITS:
            yield found if found[degree] > 0 else -found


def closed_form(found: Estimate, exponent: Fraction) -> ConstantForm | None:
    """Return the first simple form within the bounds. Algebraic series have Gamma(exponent + 1)."""
    digits, part = int(found.accuracy()), exponent % 1
    factors = [(halves, Fraction(1)) for halves in range(5)]
    factors += [(halves, part) for halves in (0, 1, 2) if part.denominator > 2]
    with precision(BITS):
        interval = RealAlgebraic((), found.low, found.high).ball()
        for root, (halves, gamma) in itertools.product(_POWERS, factors):
            limits.checkpoint()
            factor = arb.pi().sqrt() ** halves * (arb(gamma.numerator) / gamma.denominator).gamma()
            power = (interval * factor) ** root
            for polynomial in _polynomials(power.mid(), digits - 2):
                coefficients = tuple(map(int, polynomial.coeffs()))
                for position, ball in enumerate(real_roots(coefficients, BITS)):
                    if power.overlaps(ball):
                        if coefficients[1:-1] == (0,):  # a square root
                            coefficients, position, root = coefficients[::2], 0, 2 * root
                        return ConstantForm(root_at(coefficients, position), root, halves, gamma)
    return None
