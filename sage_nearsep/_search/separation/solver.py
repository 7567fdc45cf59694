"""Decide a curve: the search for a generator and the search for an obstruction take turns.

Nothing leaves this module before its certificate has been checked.
"""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ..._algebra import sides
from ..._algebra.curve import Curve
from ..._algebra.deflation import Deflation, deflate
from ..._algebra.field import Field, MultivariateFraction, Pair
from ..._algebra.pencils import degree
from ..._algebra.primes import Random, Unlucky
from ..._arith.factoring import normalized
from ..._arith.meter import flaw
from ..._arith.names import Names
from ..._arith.terms import bidegree
from ..._check.curve import composed
from ..._check.kinds import Generator, Proof, RepeatedFactor
from ..._check.record import Record
from ..._runtime.deadline import Deadline, Search, logger
from ..._runtime.garbage import collected_rarely
from . import criteria, fibres, loops, poles

ALGORITHMS = ("fibres", "poles")

# Most curves are not near-separable, so the loops get the larger share until an orbit closes.
# But first one search has a head start. With parameters that is the loop search, which then
# rarely needs deflation or an orbit. Without, it is the orbit: a small one is done in that time.
LOOP_SHARE = 2
_LOOP_START = 6000
_ORBIT_START = 900


class Verdict(NamedTuple):
    record: Record
    pair: Pair | None = None


def check_algorithm(algorithm: Any) -> str:
    if algorithm is None:
        return ALGORITHMS[0]
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise ValueError(f'unknown algorithm {algorithm!r}; use "fibres" or "poles"')
    return algorithm


def record_of(
    curve: Curve, names: Names, proof: Proof, deflation: Deflation | None = None
) -> Record:
    stored = deflation.stored() if deflation else None
    return Record(curve.field.modulus, names, curve.terms, proof, stored)


@collected_rarely()
def until_checked(attempt: Callable[[Random], Verdict], deadline: Deadline) -> Verdict:
    """Repeat a search, with new primes, until its result is proved."""
    rng = Random()
    while True:
        rng.leave_behind()
        try:
            verdict = attempt(rng)
        except Unlucky:
            deadline.tried["unlucky primes or points"] += 1
            continue
        failure = flaw(verdict.record.check, deadline)
        if failure is None:
            logger.info("proved: %s (%s)", verdict.record.claim.value, verdict.record.proof.kind)
            return verdict
        logger.info("candidate rejected: %s", failure)
        deadline.tried["candidates that failed the exact check"] += 1
        rng.caution *= 2


def head_start(search: Search[Any], work: float, deadline: Deadline) -> Any:
    """Run a search alone for so much work, and return its result if it has one by then."""
    spent = 0.0
    try:
        while spent < work:
            deadline.check()
            spent += next(search)
    except StopIteration as stop:
        return stop.value
    return None


def decide(curve: Curve, names: Names, algorithm: str, deadline: Deadline) -> Verdict:
    """Return the generator of F(p) or an obstruction, for a primitive curve."""
    field = curve.field
    if not names.is_plane:
        return _through_the_plane(curve, names, algorithm, deadline)
    logger.info("deciding a curve of bidegree %s by %s", curve.bidegree, algorithm)

    def verdict(proof: Proof, deflation: Deflation | None = None) -> Verdict:
        return Verdict(record_of(curve, names, proof, deflation))

    def attempt(rng: Random) -> Verdict:
        deadline.check()
        if obstruction := criteria.obstruction(curve, deadline):
            return verdict(obstruction)
        refute = loops.search(curve, rng, deadline)
        if field.parameter_count and (loop := head_start(refute, _LOOP_START, deadline)):
            return verdict(loop)
        deflation = deflate(curve, rng, deadline)
        small = deflation.curve if deflation else curve
        if deflation:
            if obstruction := criteria.obstruction(small, deadline):
                return verdict(obstruction, deflation)
            refute = loops.search(small, rng, deadline)
        construct: Search[Any] = (poles if algorithm == "poles" else fibres).search(
            small, rng, deadline
        )
        found: Any = (
            None if field.parameter_count else head_start(construct, _ORBIT_START, deadline)
        )
        bound = criteria.at_infinity(small, rng, deadline)
        found = found or deadline.race((construct, 1), (refute, LOOP_SHARE), (bound, 1))
        if not isinstance(found, tuple):
            return verdict(found, deflation)
        if deflation:
            large = degree(found[0]) * degree(deflation.u) > 50 and not field.is_rational
            found = deadline.guard(lambda: deflation.inflate(found), large)
        rng.rewind()
        place = rng.place(field)
        f, g = field.to_fraction(found[0], 0), field.to_fraction(found[1], 1)
        proof = Generator(f, g, place, rng.randrange(place.prime))
        return verdict(proof, deflation)._replace(pair=found)

    return until_checked(attempt, deadline)


def _through_the_plane(curve: Curve, names: Names, algorithm: str, deadline: Deadline) -> Verdict:
    """With several variables, a Jacobian refutes p, or else p deflates to a plane curve."""
    field, plane = curve.field, curve.field.plane
    whole = curve.stated

    def attempt(rng: Random) -> Verdict:
        deadline.check()
        if proof := criteria.jacobian(whole, rng.place(plane), rng):
            return Verdict(record_of(curve, names, proof))
        # A forked step leaves this process's choices unmade, but the Jacobian has moved them on.
        step = partial(sides.deflate, field, whole.polynomial, rng)
        deflation = deadline.guard(step, curve.is_heavy)
        small = Curve(plane, deflation.polynomial)
        record, pair = decide(small, names._replace(further=((), ())), algorithm, deadline)
        if record.deflation:
            raise Unlucky
        found = record.proof
        if isinstance(found, Generator):
            adjust = partial(sides.adjusted, field, deflation, found.f, found.g)
            f, g = deadline.guard(adjust, curve.is_heavy)
            found = dataclasses.replace(found, f=f, g=g)
        return Verdict(Record(field.modulus, names, curve.terms, found, deflation), pair)

    return until_checked(attempt, deadline)


def functions(field: Field, verdict: Verdict) -> list[MultivariateFraction] | None:
    """Return the generator of F(p), as fractions of polynomials in all the variables."""
    (record, pair), proof = verdict, verdict.record.proof
    if pair is None or not isinstance(proof, Generator):
        return None
    if record.names.is_plane or not record.deflation:
        parts = [field.to_multivariate(h, side) for side, h in enumerate(pair)]
    else:
        outer, inner = (proof.f, proof.g), (record.deflation.u, record.deflation.v)
        values = (composed(field.flint, outer[k], k, inner[k]) for k in (0, 1))
        parts = [[*map(field.from_flint, normalized(field.flint, *h))] for h in values]
    return [(top, bottom) for top, bottom in parts]


def without_repeated_factors(curve: Curve, verdict: Verdict, deadline: Deadline) -> Verdict:
    """Return the verdict for the same set of points, given that for the curve."""
    if not isinstance(verdict.record.proof, RepeatedFactor):
        return verdict
    return decide(curve.radical(deadline), verdict.record.names, "fibres", deadline)


def orbit_size(verdict: Verdict) -> int | None:
    """Return the number of points in a generic orbit of a squarefree curve, if that is finite."""
    return verdict.pair and degree(verdict.pair[0]) * bidegree(verdict.record.polynomial)[1]
