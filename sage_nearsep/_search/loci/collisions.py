"""The locus of a family with one parameter, by collisions in an orbit.

Over the field of the parameter, follow an orbit until it is too large for a generator of the given
degree. At a value of the locus it must shrink, so two of its values meet there (Lemma 19). That is
a root of a product of discriminants and resultants. Three orbits have few such roots in common.
"""

import itertools
import math
from collections.abc import Iterator

from flint import fmpq_poly

from ..._algebra import varieties
from ..._algebra.curve import Curve
from ..._algebra.field import coefficient_field
from ..._algebra.varieties import Ideal
from ..._arith.field import FlintField, Polynomial, degree, to_terms
from ..._arith.terms import A, X, Y
from ..._runtime.deadline import Deadline
from ..orbits.layers import ConjugateValues, ExactOrbit
from .family import Family

_STARTS = 3  # the second leaves few false candidates, and the third nearly none
_W = A + 1


def _norm(field: FlintField, p: Polynomial) -> fmpq_poly:
    terms = {int(e[_W]): c for e, c in field.resultant(field.minimal, p, A).terms()}
    return fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])


def _degenerate(field: FlintField, p: Polynomial) -> Iterator[Polynomial]:
    """Yield non-zero polynomials for the values where the bidegree drops or a factor splits off."""
    for side in X, Y:
        columns = field.coefficients(p, 1 - side)
        first = max(columns, key=lambda q: degree(q, side))
        yield field.leading(first, side)
        mixtures = (
            field.homogeneous_value(columns, (first**0 * k, first**0)) for k in itertools.count()
        )
        yield next(
            q
            for h in mixtures
            if not h.is_zero() and not (q := field.resultant(first, h, side)).is_zero()
        )


def _collisions(curve: Curve, start: int, bound: int, deadline: Deadline) -> list[int] | None:
    """Return a polynomial that vanishes on the locus; ``None`` if the orbit is too small."""
    field, (m, n) = curve.field, curve.bidegree
    orbit = ExactOrbit(curve, ConjugateValues(0, field.univariate_ring([-start, 1])))
    limits = bound, bound * n // m
    while not (sides := [k for k, size in enumerate(orbit.sizes()) if size > limits[k]]):
        if orbit.is_closed:
            return None
        orbit.grow(deadline)
    side, exact = sides[0], field.flint
    classes = sorted((v for v in orbit.classes if v.side == side), key=lambda v: v.size)
    sizes = itertools.accumulate(v.size for v in classes)
    classes = classes[: next(k for k, size in enumerate(sizes, 1) if size > limits[side])]

    def multiply_out() -> list[int]:
        forms = [exact.polynomial(v.terms(field)) for v in classes if not v.is_infinity]
        found = [*_degenerate(exact, exact.polynomial(curve.terms))]
        found += [exact.leading(q, side) for q in forms]
        found += [exact.resultant(q, q.derivative(side), side) for q in forms]
        found += [exact.resultant(a, b, side) for a, b in itertools.combinations(forms, 2)]
        product = math.prod((_norm(exact, q) for q in found), start=fmpq_poly([1]))
        return [int(c) for c in (product // product.gcd(product.derivative())).numer().coeffs()]

    return deadline.guard(multiply_out)


def candidates(family: Family, bound: int, deadline: Deadline) -> list[Ideal]:
    """Return the primes at which every orbit that was tried has a collision."""
    source, common, count = family.curve.field, fmpq_poly(), 0
    field = coefficient_field(source.modulus, 1)
    for start in itertools.count(2):
        p = source.flint.polynomial(family.curve.terms)
        terms = to_terms(
            p.subs(dict.fromkeys(range(_W + 1, _W + source.parameter_count), start + 3))
        )
        curve = Curve(field, {e[: _W + 1]: c for e, c in terms.items()})
        if {curve.bidegree, curve.primitive(deadline).bidegree} != {family.curve.bidegree}:
            continue
        if found := _collisions(curve, start, bound, deadline):
            common, count = common.gcd(fmpq_poly(found)), count + 1
        if count == _STARTS:
            break
    ring, primes = varieties.parameter_ring(1), []
    for factor, _ in common.factor()[1]:
        h = ring({(k, 0): int(c) for k, c in enumerate(factor.numer().coeffs())})
        ideal = varieties.ideal_of(source, 1, [h])
        primes += deadline.guard(lambda: varieties.components(ideal), source.degree > 1)  # noqa: B023
    return primes
