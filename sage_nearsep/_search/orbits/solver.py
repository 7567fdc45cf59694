"""Decide whether one orbit is finite.

Two searches take turns. One adds neighbours until the orbit closes. The other looks for a loop that
moves one of its values (Lemmas 6 and 7), or for two factors that bound the size of a finite orbit
(Lemma 11).
"""

from typing import Any

from ..._algebra.curve import Curve
from ..._algebra.deflation import deflate
from ..._algebra.field import UnivariateFraction
from ..._algebra.primes import Random
from ..._arith.meter import flaw
from ..._arith.names import Names
from ..._arith.places import Place
from ..._arith.terms import Terms
from ..._check.kinds import FiniteOrbit, InfiniteOrbit, Proof, UnequalRatios, unequal_ratios
from ..._check.record import Record
from ..._runtime import work
from ..._runtime.deadline import Deadline, Search, logger
from ..separation import loops
from ..separation.loops import OrbitValues
from ..separation.solver import LOOP_SHARE, Verdict, record_of, until_checked
from .layers import ConjugateValues, ExactOrbit, close, value_at

_BEFORE_FACTORING = 12  # trials; most orbits need fewer, and so are spared the factorisation


def _image_of(start: ConjugateValues, u: UnivariateFraction) -> ConjugateValues:
    """Return u(start), for one value of x."""
    top, bottom = value_at(u, start)
    return ConjugateValues(0, start.polynomial.parent()([-top, bottom]).monic())


def _by_ratios(
    orbit: ExactOrbit, factors: list[Curve], names: Names, rng: Random, deadline: Deadline
) -> tuple[Terms, Place] | None:
    """Return a factor and a place with which Lemma 11 shows that the orbit is infinite."""
    curve = orbit.curve
    bounds = [unequal_ratios.bounds(curve.bidegree, q.bidegree) for q in factors]
    for _, k in sorted((bound, k) for k, bound in enumerate(bounds) if bound)[:1]:
        factor, place = factors[k].terms, rng.place(curve.field)
        proof = UnequalRatios(orbit.classes[0].terms(curve.field), factor, place)
        if not flaw(record_of(curve, names, proof).check, deadline):
            return factor, place
    return None


def _escape(
    orbit: ExactOrbit, start: Terms, names: Names, rng: Random, deadline: Deadline
) -> Search[Proof]:
    """Look for a loop that moves a value of the orbit; take in more values as that fails."""
    curve, field = orbit.curve, orbit.curve.field
    sources: list[OrbitValues] = []
    factors: list[Curve] = []
    for count, trial in enumerate(loops.schedule(curve)):
        if count == _BEFORE_FACTORING and len(found := curve.factors(deadline)) > 1:
            factors = found
            if bound := _by_ratios(orbit, factors, names, rng, deadline):
                return UnequalRatios(start, *bound)
        # The first values may all be ramified, and then no loop starts at them.
        due = count >= 4 * len(orbit.links) ** 2 and not orbit.is_closed
        if due and orbit.next_cost() <= 20 + count / 4:
            orbit.grow(deadline)
            yield 2 * work.EXACT_STEP
        sources += [OrbitValues(v.side, v.terms(field)) for v in orbit.classes[len(sources) :]]
        loop = yield from loops.attempt(
            curve, trial, rng, deadline, sources[:6] + sources[6:][-4:], factors=factors
        )
        if loop and loop.source:
            chain = orbit.chain(sources.index(loop.source))
            return InfiniteOrbit(start, tuple(v.terms(field) for v in chain), loop.path)
    raise AssertionError("the schedule has no end")


def decide_orbit(orbit: ExactOrbit, names: Names, deadline: Deadline) -> Record:
    """Prove the orbit finite, by closing it, or infinite. The curve is squarefree."""
    curve, first = orbit.curve, orbit.classes[0]
    field, start = curve.field, first.terms(curve.field)
    logger.info("deciding an orbit on a curve of bidegree %s", curve.bidegree)

    def attempt(rng: Random) -> Verdict:
        deflation = deflate(curve, rng, deadline)
        small = (
            ExactOrbit(deflation.curve, _image_of(first, deflation.u))
            if deflation
            else ExactOrbit(curve, first)
        )
        closing: Search[Any] = close(orbit, rng, deadline)
        escape = _escape(small, start, names, rng, deadline)
        found: Any = deadline.race((closing, 1), (escape, LOOP_SHARE))
        if found is not orbit:
            return Verdict(record_of(curve, names, found, deflation))
        xs, ys = (tuple(v.terms(field) for v in orbit.classes if v.side == k) for k in (0, 1))
        return Verdict(record_of(curve, names, FiniteOrbit(start, xs, ys)))

    return until_checked(attempt, deadline).record
