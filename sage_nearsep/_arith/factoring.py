"""Greatest common divisors, factors and field extensions over QQ(t1, ...)(a), without Sage.

Singular has these for number fields, but not where a depends on the parameters. As in the
checker, a result matters only up to a non-zero factor in the field.
"""

import itertools
import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from .field import FlintField, FlintFraction, Polynomial, degree, to_terms
from .places import Coefficient, Modulus
from .terms import PARAMETERS, A, Terms, X, Y


def joint_terms(*polynomials: Polynomial) -> list[Terms]:
    """Return the polynomials times one positive number, with integer coefficients."""
    common = math.lcm(*(int(c.q) for q in polynomials for c in q.coeffs()))
    return [to_terms(q * common) for q in polynomials]


def normalized(field: FlintField, *polynomials: Polynomial) -> list[Polynomial]:
    """Scale by one element of K, so that the last starts free of a and there is no content."""
    scale = field.rationalizing_factor(field.leading_scalar(polynomials[-1]))
    scaled = [q if scale.is_one() else field.product(q, scale) for q in polynomials]
    content = field.leading_scalar(scaled[-1])
    if not content.is_constant():
        content = reduce(Polynomial.gcd, scaled, content)
    content *= scaled[-1].leading_coefficient() / content.leading_coefficient()
    return [q / content for q in scaled]


def is_scalar(field: FlintField, p: Polynomial) -> bool:
    """Whether p lies in K."""
    return all(degree(p, k) <= 0 for k in field.variables)


def divided(field: FlintField, p: Polynomial, divisor: Polynomial) -> Polynomial:
    """Return an exact quotient, up to a factor in K."""
    found = p if is_scalar(field, divisor) else field.quotient(p, divisor)
    assert found is not None, "the division leaves a remainder"
    return found if found.is_zero() else normalized(field, found)[0]


def squarefree_part(field: FlintField, p: Polynomial) -> Polynomial:
    """Return the product of the distinct factors of a polynomial in x and y over K."""
    return divided(field, p, gcd(field, [p, p.derivative(X), p.derivative(Y)]))


def gcd(field: FlintField, polynomials: Sequence[Polynomial], depth: int = 0) -> Polynomial:
    """The polynomials are free of the variables before ``depth``."""
    total, *others = sorted((q for q in polynomials if not q.is_zero()), key=len)
    for other in others:
        if is_scalar(field, total):
            break
        if degree(total, A) <= 0 and degree(other, A) <= 0:
            total = total.gcd(other)
        else:
            total = _euclid(field, total, other, depth)
    return normalized(field, total)[0]


def _euclid(field: FlintField, p: Polynomial, q: Polynomial, depth: int) -> Polynomial:
    """Return a gcd by Euclid's algorithm with pseudo-division, in the variable at ``depth``."""
    variable = field.variables[depth]

    def content(*polynomials: Polynomial) -> Polynomial:
        return gcd(
            field, [c for h in polynomials for c in field.coefficients(h, variable)], depth + 1
        )

    common = content(p, q)
    while not q.is_zero():
        q = divided(field, q, content(q))
        while (shift := degree(p, variable) - degree(q, variable)) >= 0:
            top = field.leading(p, variable) * field.ring.gen(variable) ** shift
            p = field.product(p, field.leading(q, variable)) - field.product(q, top)
        p, q = q, p
    return field.product(common, p)


def cancel(
    field: FlintField, top: Polynomial, bottom: Polynomial, common: Polynomial | None = None
) -> FlintFraction:
    """Return the same fraction without a common factor; by default in lowest terms."""
    if top.is_zero():
        return top, bottom**0
    common = gcd(field, [top, bottom]) if common is None else common
    if not is_scalar(field, common):
        a, b = divided(field, top, common), divided(field, bottom, common)
        top = field.product(a, field.leading_scalar(top), field.leading_scalar(b))
        bottom = field.product(b, field.leading_scalar(bottom), field.leading_scalar(a))
    top, bottom = normalized(field, top, bottom)
    return top, bottom


def _shifted(field: FlintField, p: Polynomial, shift: int) -> Polynomial:
    """Return p(x + shift * a, y + shift^3 * a), which the opposite shift undoes."""
    x, y, a, *others = field.ring.gens()
    return field.reduce(p.compose(x + shift * a, y + shift**3 * a, a, *others)) if shift else p


def _norm_factors(field: FlintField, p: Polynomial) -> tuple[int, list[Polynomial]]:
    """Return a shift after which the norm of a squarefree p is squarefree, and its factors."""
    for shift in itertools.count():
        norm = field.resultant(field.minimal, _shifted(field, p, -shift), A)
        found = [(q, k) for q, k in norm.factor()[1] if not is_scalar(field, q)]
        if all(k == 1 for _, k in found):
            break
    return shift, [q for q, _ in found]


def factors(field: FlintField, p: Polynomial) -> list[tuple[Polynomial, int]]:
    """Return the irreducible factors of a polynomial in x and y, by Trager's method."""
    radical = squarefree_part(field, p)
    shift, norms = _norm_factors(field, radical)
    found = []
    for norm in norms:
        factor = radical if len(norms) == 1 else gcd(field, [radical, _shifted(field, norm, shift)])
        power = 0
        while (rest := field.quotient(p, factor)) is not None:
            p, power = rest, power + 1
        found.append((factor, power))
    return found


class LargerField(NamedTuple):
    """A larger field, whose generator is scale * root + shift * a."""

    field: FlintField
    old: FlintFraction  # the former a
    root: FlintFraction
    scale: Polynomial
    shift: int


def modulus_of(field: FlintField, monic: Polynomial, variable: int) -> Modulus:
    """Return a monic polynomial over the integral polynomials, as a field stores it."""
    modulus: list[Coefficient] = []
    for c in field.coefficients(monic, variable):
        terms = sorted((e[PARAMETERS], k) for e, k in to_terms(c).items())
        own = field.parameter_count - sum(field.further)
        modulus.append(
            sum(k for _, k in terms) if c.is_constant() else tuple((e[:own], k) for e, k in terms)
        )
    return tuple(modulus)


def extend(field: FlintField, h: Polynomial) -> LargerField:
    """Adjoin a root of an irreducible polynomial in x, of degree 2 or more."""
    x, y, a = field.ring.gens()[:3]
    *lower, scale = field.coefficients(field.polynomial(to_terms(normalized(field, h)[0])), X)
    n = len(lower)
    monic = sum((c * scale ** (n - 1 - k) * x**k for k, c in enumerate(lower)), x**n)
    shift, (norm,) = _norm_factors(field, monic)
    large = FlintField(
        modulus_of(field, norm / field.leading(norm, X), X),
        field.parameter_count,
        field.meter,
        field.further,
    )
    # A further shift by y moves the root of the norm by y * a. So a is a quotient of derivatives.
    moved = _shifted(field, monic, -shift)
    norm = field.resultant(field.minimal, moved - y * a * moved.derivative(X), A)
    parts = -norm.derivative(Y), norm.derivative(X)
    top, bottom = cancel(
        large, *(large.reduce(q.compose(a, 0 * y, a, *field.ring.gens()[3:])) for q in parts)
    )
    root = large.product(a, bottom) - shift * top, bottom * scale
    return LargerField(large, (top, bottom), root, scale, shift)


def mapped(
    large: FlintField, polynomials: Sequence[Polynomial], old: FlintFraction
) -> list[Polynomial]:
    """Return polynomials with a value for their generator, times one power of its denominator."""
    order = max(degree(q, A) for q in polynomials)
    return [large.substituted(q, A, old, order) for q in polynomials]
