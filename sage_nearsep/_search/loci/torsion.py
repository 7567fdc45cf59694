"""The locus of a family of bidegree (2, 2), by division polynomials.

The two involutions of such a curve compose to the translation by a point of a cubic, and the degree
of f is the order of that point (Lemma 18). So the locus for the degree n is where the n-th division
polynomial vanishes at the point, and no lower one does. Scaling first sets up to three parameters
to 1.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial

from ..._algebra import varieties
from ..._algebra.varieties import Ideal
from ..._arith.field import FlintField, Polynomial, degree, to_terms
from ..._arith.terms import XY, A, Terms, X, Y
from ..._runtime import progress
from ..._runtime.deadline import Deadline
from ..._runtime.sage import Multivariate
from . import torus
from .family import Family


def _division_polynomials(field: FlintField, p: Polynomial) -> Callable[[int], Polynomial]:
    """Return for n the factor of the n-th division polynomial that no lower one has.

    The cubic is y^2 = 4 x^3 + b2 x^2 + 2 b4 x + b6, and the point has x = 0.
    """
    zero = p * 0
    rows = [(field.coefficients(q, Y) + [zero] * 3)[:3] for q in field.coefficients(p, X)]
    (a, b, c), (d, e, f), (g, h, i) = rows
    root = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)  # of b6
    b2 = e * e - 4 * (b * h + d * f) + 8 * (a * i + c * g)
    c0, c1, c2 = field.coefficients(p, Y)
    q0, q1, q2, q3, q4 = (field.coefficients(c1 * c1 - 4 * c0 * c2, X) + [zero] * 5)[:5]
    b4 = (b2 * b2 - 12 * q0 * q4 + 3 * q1 * q3 - q2 * q2) / 24
    b6 = root * root
    b8 = (b2 * b6 - b4 * b4) / 4
    first = [zero, zero + 1, root, b8, root * (b4 * b8 - b6 * b6)]

    @cache
    def psi(n: int) -> Polynomial:
        k = n // 2
        if n < len(first):
            return first[n]
        if n % 2:
            return psi(k + 2) * psi(k) ** 3 - psi(k - 1) * psi(k + 1) ** 3
        return psi(k) * (psi(k + 2) * psi(k - 1) ** 2 - psi(k - 2) * psi(k + 1) ** 2) / root

    @cache
    def new(n: int) -> Polynomial:
        return psi(n) / math.prod((new(k) for k in range(2, n) if n % k == 0), start=zero + 1)

    return new


def conditions(
    field: FlintField, value: Polynomial, parameter_count: int
) -> Iterator[Multivariate]:
    """Yield the coefficients in x, y and the transcendental parameters, the shortest first."""
    groups: dict[tuple[int, ...], Terms] = defaultdict(dict)
    for e, c in to_terms(field.reduce(value)).items():
        groups[e[XY] + e[A + 1 + parameter_count :]][e] = c
    return (
        varieties.from_terms(terms, parameter_count) for terms in sorted(groups.values(), key=len)
    )


def _in_stratum(family: Family, n: int, zeros: tuple[int, ...]) -> list[Ideal]:
    """Return the components on which these parameters vanish, and the optional others do not."""
    field = family.curve.field
    parameter_count = family.parameter_count
    ring = varieties.parameter_ring(family.parameter_count)
    p = field.flint.polynomial(family.curve.terms).subs({A + 1 + k: 0 for k in zeros})
    if p.degrees()[XY] != (2, 2):
        return []
    nonzero = [varieties.from_terms(field.to_terms(q)[0], parameter_count) for q in family.nonzero]
    nonzero += [ring.gen(k) for k in family.optional if k not in zeros]
    units = torus.units(nonzero)
    scaled, back = torus.scaling(p, parameter_count, units)
    new = _division_polynomials(field.flint, p.subs({A + 1 + k: 1 for k in scaled}))
    divisors = [k for k in range(2, n) if n % k == 0]
    if n > 2 and any(new(k).is_zero() for k in (2, *divisors)):
        return []
    lower = [[*conditions(field.flint, new(k), parameter_count)] for k in divisors]
    ideal = varieties.ideal_of(
        field, parameter_count, [*conditions(field.flint, new(n), parameter_count)]
    )
    nonzero = [q.subs({ring.gen(k): 1 for k in scaled}) for q in nonzero]
    vanishing = ring.ideal([0, *map(ring.gen, zeros)])
    return [
        ring.ideal(varieties.basis(torus.changed_prime(prime, back, units) + vanishing))
        for prime in torus.components(list(ideal.gens()), nonzero)
        if not any(varieties.holds(prime, some) for some in lower)
    ]


def _of_order(family: Family, n: int) -> list[Ideal]:
    """Only a parameter that is not 0 can be scaled to 1, so each set of zeros has its turn."""
    sizes = range(len(family.optional) + 1)
    strata = (zeros for size in sizes for zeros in itertools.combinations(family.optional, size))
    return varieties.minimal([prime for zeros in strata for prime in _in_stratum(family, n, zeros)])


def _degeneracies(family: Family) -> list[list[Multivariate]]:
    """Return the sets of polynomials on whose common zeros a value is left out of a locus."""
    field, count = family.curve.field, family.parameter_count
    ring, p = field.flint, field.flint.polynomial(family.curve.terms)

    def resultant(first: Polynomial, second: Polynomial, side: int) -> Polynomial:
        """Return that of two quadratic forms, which vanishes at a common root at infinity too."""
        (a, b, c), (d, e, f) = (
            (ring.coefficients(q, side) + [0 * p] * 3)[:3] for q in (first, second)
        )
        return (a * f - c * d) ** 2 - (a * e - b * d) * (b * f - c * e)

    found = []
    for side in (
        X,
        Y,
    ):  # a factor in one variable, or a lower degree, is a common root of the columns
        low, middle, high = ring.coefficients(p, 1 - side)
        pairs = [(low, middle), (low, high), (middle, high), (low + middle, high)]
        pairs += [(low, middle + high), (low + high, middle)]
        # These six values span the quadratic forms in the cross product of two combinations.
        marked = (resultant(*pair, side) * ring.ring.gen(X) ** k for k, pair in enumerate(pairs))
        found.append(sum(marked, 0 * p))
    low, middle, high = ring.coefficients(p, Y)
    found.append(middle**2 - 4 * low * high)  # a repeated factor
    found += [field.to_flint(q) for q in family.nonzero]
    if family.given:
        top, bottom = map(field.to_flint, family.given)
        found += [top, bottom]
        if degree(bottom, Y) > 0:  # a factor cancels
            found.append(ring.resultant(p, bottom, Y))
    return [[*conditions(ring, q, count)] for q in found]


def components(family: Family, bound: int, deadline: Deadline) -> list[tuple[Ideal, int]]:
    """Return the components on which the point has each order from 2 to the bound."""
    found, left_out = [], deadline.guard(partial(_degeneracies, family))
    for n in progress.shown(range(2, bound + 1), "degrees"):
        deadline.tried["degree of f"] = n
        for prime in deadline.guard(partial(_of_order, family, n)):
            if not any(varieties.holds(prime, some) for some in left_out):
                found.append((prime, n))
    return found
