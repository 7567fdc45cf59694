"""Turn rational functions and radicals into the products of a closed form, and measure those."""

import itertools
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from flint import fmpq_poly

from ...._arith.quotients import (
    Quotient,
    as_fraction,
    irreducible_factors,
    order_at_zero,
    polynomial_of,
    rational,
)
from ...._check.walks.formulas.derivatives import split
from ...._check.walks.formulas.expressions import (
    Addend,
    Bracket,
    Hypergeometric,
    Integral,
    PowerProduct,
    Raised,
)


def _lowest(p: fmpq_poly) -> Fraction:
    return as_fraction(p[order_at_zero(p)])


def _power(p: fmpq_poly, exponent: Fraction) -> Raised:
    return Raised(tuple(map(as_fraction, p.coeffs())), exponent)


def powers_of(q: Quotient, exponent: Fraction = Fraction(1)) -> list[Raised]:
    """Return a power of a rational function, up to a constant. Each lowest coefficient is 1."""
    above = (_power(p, k * exponent) for p, k in irreducible_factors(q.top))
    below = (_power(p, -k * exponent) for p, k in irreducible_factors(q.bottom))
    return [*above, *below]


def inverse(powers: Iterable[Raised]) -> list[Raised]:
    return [Raised(power.polynomial, -power.exponent) for power in powers]


@lru_cache(maxsize=4096)
def _size_of_power(power: Raised) -> int:
    terms = [(k, c) for k, c in enumerate(power.polynomial) if c]
    size = sum(len(str(abs(c))) * (abs(c) != 1) + 2 + min(k, 2) for k, c in terms)
    return size + 2 * (len(terms) > 1) + (abs(power.exponent) != 1) * len(str(abs(power.exponent)))


def size_of(product: PowerProduct) -> int:
    """Return about the number of characters."""
    constant = abs(product.constant)
    return len(str(constant)) * (constant != 1) + sum(map(_size_of_power, product.powers))


def size_of_formula(formula: Sequence[Addend]) -> int:
    size = 0
    for summand in formula:
        size += 3 + size_of(summand.factor)
        if isinstance(function := summand.function, Hypergeometric):
            size += 8 + 4 * len(function.upper + function.lower) + size_of(function.argument) // 2
        elif isinstance(function, Bracket):
            size += size_of_formula(function.terms)
        elif isinstance(function, Integral):
            size += 10 + size_of_formula(function.integrand)
            size += 3 + len(str(function.start)) if function.start else 0
    return size


def _merged(powers: list[Raised]) -> list[Raised]:
    """Multiply out two factors with the same exponent, as long as that is shorter."""
    for first, second in itertools.combinations(powers, 2):
        if first.exponent == second.exponent and first.polynomial[0] and second.polynomial[0]:
            p = polynomial_of(first.polynomial) * polynomial_of(second.polynomial)
            both = _power(p, first.exponent)
            gain = 4 * (first.exponent.denominator > 1)  # one root instead of two
            if _size_of_power(both) < _size_of_power(first) + _size_of_power(second) + gain - 2:
                return _merged([q for q in powers if q not in (first, second)] + [both])
    return powers


def product_of(q: Quotient, radical: Iterable[Raised] = ()) -> PowerProduct:
    """Return a rational function that is not 0, times a radical."""
    exponents = {power.polynomial: power.exponent for power in powers_of(q)}
    for power in radical:
        exponents[power.polynomial] = exponents.get(power.polynomial, 0) + power.exponent
    constant, powers = _lowest(q.top) / _lowest(q.bottom), []
    for coefficients, exponent in sorted(exponents.items()):
        p = polynomial_of(coefficients)
        if exponent.denominator == 1:  # this factor gets integer coefficients
            constant /= Fraction(int(p.denom())) ** int(exponent)
            p *= p.denom()
        if exponent:
            powers.append(_power(p, exponent))
    ordered = sorted(
        _merged(powers), key=lambda power: (bool(power.polynomial[0]), len(power.polynomial))
    )
    return PowerProduct(constant, tuple(ordered))


def _over(product: PowerProduct, divisor: PowerProduct) -> PowerProduct:
    rest, radical = split([*product.powers, *inverse(divisor.powers)])
    return product_of(rest * Quotient(rational(product.constant / divisor.constant)), radical)


def _common_factor(products: Sequence[PowerProduct]) -> PowerProduct:
    """Return the greatest common divisor, with the sign of the first product."""
    tables = []
    for product in products:
        table: dict[tuple[Fraction, ...], Fraction] = {}
        for power in product.powers:
            for q in powers_of(Quotient(polynomial_of(power.polynomial)), power.exponent):
                table[q.polynomial] = q.exponent
        tables.append(table)
    least = {p: min(q.get(p, Fraction(0)) for q in tables) for table in tables for p in table}
    bare = product_of(*split(Raised(p, e) for p, e in least.items() if e))
    constants = [_over(product, bare).constant for product in products]
    content = Fraction(
        math.gcd(*(c.numerator for c in constants)), math.lcm(*(c.denominator for c in constants))
    )
    return PowerProduct(bare.constant * content * (1 if constants[0] > 0 else -1), bare.powers)


def gathered(formula: Sequence[Addend]) -> tuple[Addend, ...]:
    """Take the common factor out of each sum where that shortens it."""
    terms = []
    for summand in formula:
        function = summand.function
        if isinstance(function, Integral):
            function = Integral(gathered(function.integrand), function.start)
        terms.append(Addend(summand.factor, function))
    if len(terms) < 2:
        return tuple(terms)
    common = _common_factor([q.factor for q in terms])
    bracket = Bracket(tuple(Addend(_over(q.factor, common), q.function) for q in terms))
    return min(tuple(terms), (Addend(common, bracket),), key=size_of_formula)
