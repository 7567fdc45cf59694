"""Algorithm 2, with the common factor of the multiplicities found by trial.

The paper takes the least solution of the multiplicity equations. But a closed path through
several points of the orbit can turn a local coordinate by a root of unity that no single
point shows, and then the generator needs a multiple of that solution.
"""

from collections.abc import Callable
from functools import partial

from ..._algebra import modular
from ..._algebra.curve import Curve
from ..._algebra.field import Pair
from ..._algebra.lifting import lift
from ..._algebra.modular import Image
from ..._algebra.primes import Random, Unlucky, line
from ..._arith.places import Place, residues
from ..._arith.terms import A
from ..._runtime import limits, work
from ..._runtime.deadline import Deadline, Search, with_priority
from ..._runtime.sage import Univariate
from ..orbits.layers import ConjugateValues, ExactOrbit, close, modulo_prime
from ..orbits.multiplicities import least_multiplicities
from .ansatz import Ansatz, solve

AnsatzAtPlace = Callable[[Place], Search[Ansatz]]  # gives the ansatz with the least multiplicities
_EXACT_SIZE = 60  # points of an orbit; from here on its resultants take longer than the ansatz


def _simple_poles(
    orbit: ExactOrbit, rng: Random, deadline: Deadline, place: Place
) -> Search[Ansatz]:
    (f_d, f_has), (g_d, g_has) = yield from modulo_prime(orbit, place, rng, deadline)
    return Ansatz((f_d, g_d), (f_d.degree() + f_has, g_d.degree() + g_has))


def _exact_poles(
    orbit: ExactOrbit, rng: Random, deadline: Deadline
) -> Search[AnsatzAtPlace | None]:
    """Close the orbit of infinity exactly, and return its least ansatz at any place."""
    field = orbit.curve.field
    closed = yield from close(orbit, rng, deadline)
    is_large = orbit.sizes()[0] * orbit.curve.bidegree[1] > _EXACT_SIZE
    multiplicities = (
        deadline.guard(partial(least_multiplicities, orbit, is_large)) if closed else None
    )
    if not multiplicities:
        return None
    poles = [(v, v.terms(field), m) for v, m in zip(orbit.classes, multiplicities)]

    def reduced(place: Place) -> Search[Ansatz]:
        ring = line(place.prime)
        forms, degrees = [ring.one()] * 2, [0, 0]
        for values, terms, m in poles:
            form = ring([c for row in residues(terms, place, place.prime) for c in row])
            if form.degree() < values.polynomial.degree():
                raise Unlucky
            forms[values.side] *= form.monic() ** m
            degrees[values.side] += values.size * m
            yield work.conversion(len(terms))
        return Ansatz((forms[0], forms[1]), (degrees[0], degrees[1]))

    return reduced


def _generator(
    curve: Curve,
    poles: AnsatzAtPlace,
    most: int,
    is_rational: bool,
    rng: Random,
    deadline: Deadline,
) -> Search[Pair | None]:
    """Try multiples of the multiplicities modulo one prime, and lift the first that works."""

    def recipe(k: int, place: Place) -> Search[list[Univariate]]:
        parts = yield from solve(
            Image.of(curve.terms, place), (yield from poles(place)).power(k), rng
        )
        if not parts:
            raise Unlucky
        return parts

    place = rng.place(curve.field)
    image, least = Image.of(curve.terms, place), (yield from poles(place))
    for k in range(1, min(most, limits.ANSATZ_DEGREE // least.degrees[0]) + 1):
        deadline.tried["multiples of the least multiplicities"] = k
        trial = solve(image, least.power(k), rng)
        if (yield from with_priority(trial) if k <= 6 else trial):
            lifted = lift(curve.field, partial(recipe, k), rng, deadline, is_rational)
            f_n, f_d, g_n, g_d = yield from with_priority(lifted)
            return (f_n, f_d), (g_n, g_d)
    return None


def search(curve: Curve, rng: Random, deadline: Deadline) -> Search[Pair | None]:
    """Look for the generator. ``None`` is no proof that there is none."""
    orbit = ExactOrbit(curve, ConjugateValues(0, curve.field.univariate_ring.one()))
    m, n = curve.bidegree
    simple = partial(_simple_poles, orbit, rng, deadline)
    try:
        d, e = (yield from simple(rng.place(curve.field))).degrees
    except modular.OrbitTooLarge:
        return None
    # Most large orbits are unramified, and then all their ratios are 1.
    if d * n == e * m > _EXACT_SIZE and (
        pair := (yield from _generator(curve, simple, 1, curve.is_rational, rng, deadline))
    ):
        return pair
    poles = yield from _exact_poles(orbit, rng, deadline)
    if poles is None:
        return None
    # A rational curve may have poles that split over its field, and those need a root for a.
    is_rational = curve.is_rational and not any(
        e[A] for values in orbit.classes for e in values.terms(curve.field)
    )
    return (yield from _generator(curve, poles, limits.ANSATZ_DEGREE, is_rational, rng, deadline))
