"""The paper's necessary conditions, read off the Newton polygon.

If p is near-separable, it has no repeated factor (Lemma 2), and the slanted edges of its Newton
polygon obey the three conditions of Lemma 4. These tests cost almost nothing, so they come before
any search. Lemma 10 adds a bound on the degree for a curve with one point at infinity, and Lemma 17
a test for several variables.
"""

import contextlib
import math
from functools import lru_cache
from operator import itemgetter

from ..._algebra.curve import Curve
from ..._algebra.field import Field
from ..._algebra.newton import Edge, edges
from ..._algebra.primes import Random
from ..._algebra.sides import random_point
from ..._arith.failures import Flaw
from ..._arith.meter import flaw
from ..._arith.names import Names
from ..._arith.places import Place, fibre
from ..._arith.terms import SCALAR, XY, Terms, X
from ..._check.curve import StatedCurve
from ..._check.kinds import (
    DegreeBound,
    Edges,
    Jacobian,
    LeadingPart,
    Multiplicities,
    Proof,
    RepeatedFactor,
)
from ..._check.kinds.leading_part import divides_binomial
from ..._check.record import Record
from ..._runtime import limits, work
from ..._runtime.deadline import Deadline, Search

# What a longer or larger edge would cost is better spent on the loops first.
_QUICK_LENGTH = 32
_QUICK_BITS = 4000
_PATIENCE = 50_000.0  # the work after which the loops have had their chance


@lru_cache(maxsize=1024)
def _is_separable(field: Field, edge: frozenset[tuple[tuple[int, ...], int]]) -> bool:
    return divides_binomial(field.flint, field.flint.polynomial(dict(edge)))


def _edge_terms(curve: Curve, edge: Edge) -> Terms:
    """Return the polynomial of an edge, in x."""
    index: dict[tuple[int, ...], int] = {point: k for k, point in enumerate(edge.points)}
    return {(index[e[XY]], 0, *e[SCALAR]): c for e, c in curve.terms.items() if e[XY] in index}


def _edge_is_obstacle(curve: Curve, edge: Edge) -> bool:
    length, field = len(edge.points) - 1, curve.field
    if length == 1 or length * field.degree * (1 + field.parameter_count) > _QUICK_LENGTH:
        return False
    terms = _edge_terms(curve, edge)
    if sum(abs(c).bit_length() + 64 for c in terms.values()) > _QUICK_BITS:
        return False
    return not _is_separable(field, frozenset(terms.items()))


def obstruction(curve: Curve, deadline: Deadline) -> Proof | None:
    """Return a necessary condition that a primitive curve fails, if there is one."""
    factor = curve.repeated_factor(deadline)
    if factor is not None:
        # This gcd has each repeated factor once less than p; its radical's square divides p.
        root = Curve.of(curve.field, factor).radical(deadline)
        return RepeatedFactor(root.terms)
    corners: dict[tuple[int, int], Edge] = {}
    for edge in edges(map(itemgetter(0, 1), curve.terms)):
        if all(edge.normal):
            other = corners.setdefault(edge.corner, edge)
            if other is not edge:
                return Edges((other.normal, edge.normal))
    for edge in corners.values():
        if _edge_is_obstacle(curve, edge):
            return LeadingPart((edge.normal,))
    weights = tuple(edge.normal for edge in corners.values())
    if len(weights) == 4:
        ratios = [(a, b) if a * b > 0 else (b, a) for a, b in weights]
        if abs(math.prod(a for a, _ in ratios)) != abs(math.prod(b for _, b in ratios)):
            return Multiplicities(weights)
    return None


def jacobian(curve: StatedCurve, place: Place, rng: Random) -> Proof | None:
    """Return the proof by a Jacobian at random points, if it holds."""
    for side in (k for k in (0, 1) if curve.field.further[k]):
        point, *others = (random_point(curve.field, k, rng) for k in (side, *[1 - side] * 3))
        proof = Jacobian(side, point, tuple(others), place)
        with contextlib.suppress(Flaw):
            proof.check(curve)
            return proof
    return None


def _binomial_order(curve: Curve, edge: Terms, rng: Random) -> int | None:
    """Return the least N for which z^N is constant modulo the edge's polynomial and a prime."""
    image = fibre(edge, rng.place(curve.field), X)
    power = image**0
    for order in range(1, limits.GENERATOR_DEGREE + 1):
        power = power.left_shift(1) % image
        if power.degree() <= 0:
            return order
    return None


def at_infinity(curve: Curve, rng: Random, deadline: Deadline) -> Search[Proof | None]:
    """Refute a curve whose only point at infinity is (oo, oo), without any loop."""
    yield _PATIENCE
    field, (m, n) = curve.field, curve.bidegree
    slanted = edges((e[0], e[1]) for e in curve.terms)
    edge = next((e for e in slanted if (e.points[0], e.points[-1]) == ((m, 0), (0, n))), None)
    if edge is None:
        return None
    terms, (a, b) = _edge_terms(curve, edge), edge.normal
    order = _binomial_order(curve, terms, rng)
    proof: Proof = LeadingPart((edge.normal,))
    if order is None:
        if (len(edge.points) - 1) * field.degree > limits.EDGE_DEGREE:
            return None
    elif order * max(a, b) > limits.GENERATOR_DEGREE:
        return None
    else:  # along the edge z is y^a/x^b
        yield work.small_steps(order * max(a, b) * (order * max(a, b) + len(curve.terms)))
        polynomial = field.to_univariate(field.to_polynomial(terms), 0)
        c = deadline.guard(
            lambda: (field.univariate_ring.gen() ** order % polynomial)[0], order > 200
        )
        top, bottom = field.to_multivariate(
            [field.univariate_ring([c]), field.univariate_ring.one()], 0
        )
        x, y = field.ring.gens()[:2]
        (binomial,) = field.to_terms(bottom * y ** (a * order) - top * x ** (b * order))
        place = rng.place(field)
        proof = DegreeBound(binomial, place, rng.randrange(place.prime))
    record = Record(
        field.modulus, Names(("x", "y"), ("t",) * field.parameter_count), curve.terms, proof
    )
    return None if flaw(record.check, deadline) else proof
