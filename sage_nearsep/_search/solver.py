"""Decide a curve: the search for a generator and the search for an obstruction take turns.

Nothing leaves this module before its certificate has been checked.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from .._algebra.curve import Curve
from .._algebra.deflation import Deflation, deflate
from .._algebra.field import Field, Fraction, Pair, Terms
from .._algebra.pencils import degree
from .._algebra.primes import Random, Unlucky
from .._check.record import Names, Record
from .._check.verify import flaw
from .._runtime.deadline import Deadline, Search, logger
from . import criteria, fibres, loops
from .poles import search as poles
from .poles.layers import ExactOrbit, Values, close, value_at

ALGORITHMS = ("fibres", "poles")

# Most curves are not near-separable, so the loops get the larger share until an orbit closes.
# But first one search has a head start. With parameters that is the loop search, which then
# rarely needs deflation or an orbit. Without, it is the orbit: a small one is done in that time.
_LOOP_SHARE = 2
_LOOP_START = 6000
_ORBIT_START = 900


class Verdict(NamedTuple):
    record: Record
    pair: Pair | None


def check_algorithm(algorithm: Any) -> str:
    if algorithm is None:
        return ALGORITHMS[0]
    if not isinstance(algorithm, str) or algorithm not in ALGORITHMS:
        raise ValueError(f'unknown algorithm {algorithm!r}; use "fibres" or "poles"')
    return algorithm


def _terms(field: Field, f: Fraction, side: int) -> list[Terms]:
    return field.to_terms(*field.spread(f, side))


def _deflation_data(deflation: Deflation | None) -> dict[str, Any] | None:
    if deflation is None:
        return None
    small, u, v = deflation
    field = small.field
    return {"u": _terms(field, u, 0), "v": _terms(field, v, 1), "polynomial": small.terms}


def _until_checked(attempt: Callable[[Random], Verdict], deadline: Deadline) -> Verdict:
    """Repeat a search, with new primes, until its result is proved."""
    rng = Random()
    while True:
        rng.leave_behind()
        try:
            verdict = attempt(rng)
        except Unlucky:
            deadline.tried["unlucky primes or points"] += 1
            continue
        failure = flaw(verdict.record, deadline)
        if failure is None:
            logger.info("proved: %s (%s)", verdict.record.claim, verdict.record.kind)
            return verdict
        logger.info("candidate rejected: %s", failure)
        deadline.tried["candidates that failed the exact check"] += 1
        rng.caution *= 2


def _head_start(search: Search[Any], work: float, deadline: Deadline) -> Any:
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
    logger.info("deciding a curve of bidegree %s by %s", curve.bidegree, algorithm)

    def verdict(kind: str, proof: dict[str, Any], deflation: Deflation | None = None) -> Verdict:
        data = _deflation_data(deflation)
        return Verdict(Record(field, names, curve.terms, kind, proof, data), None)

    def attempt(rng: Random) -> Verdict:
        deadline.check()
        if obstruction := criteria.obstruction(curve, deadline):
            return verdict(*obstruction)
        refute = loops.search(curve, rng, deadline)
        if field.rank and (loop := _head_start(refute, _LOOP_START, deadline)):
            return verdict("loop", loop)
        deflation = deflate(curve, rng, deadline)
        small = deflation.curve if deflation else curve
        if deflation:
            if obstruction := criteria.obstruction(small, deadline):
                return verdict(*obstruction, deflation)
            refute = loops.search(small, rng, deadline)
        construct: Search[Any] = (
            poles.search(curve, rng, deadline)
            if algorithm == "poles"
            else fibres.search(small, rng, deadline)
        )
        found: Any = None if field.rank else _head_start(construct, _ORBIT_START, deadline)
        found = found or deadline.race((construct, 1), (refute, _LOOP_SHARE))
        if isinstance(found, dict):
            return verdict("loop", found, deflation)
        if deflation and algorithm != "poles":
            large = degree(found[0]) * degree(deflation.u) > 50 and not field.is_rational
            found = deadline.guard(lambda: deflation.inflate(found), large)
        rng.rewind()
        place = rng.place(field)
        proof = {
            "f": _terms(field, found[0], 0),
            "g": _terms(field, found[1], 1),
            **place._asdict(),
            "start": rng.randrange(place.prime),
        }
        return verdict("generator", proof, deflation)._replace(pair=found)

    return _until_checked(attempt, deadline)


def _image_of(start: Values, u: Fraction) -> Values:
    """Return u(start), for one value of x."""
    top, bottom = value_at(u, start)
    return Values(0, start.polynomial.parent()([-top, bottom]).monic())


def _escape(orbit: ExactOrbit, rng: Random, deadline: Deadline) -> Search[dict[str, Any]]:
    """Look for a loop that moves a value of the orbit; take in more values as that fails."""
    curve, field = orbit.curve, orbit.curve.field
    sources: list[loops.Source] = []
    for count, trial in enumerate(loops.schedule(curve)):
        # The first values may all be ramified, and then no loop starts at them.
        due = count >= 4 * len(orbit.links) ** 2 and not orbit.is_closed
        if due and orbit.next_cost() <= 20 + count / 4:
            orbit.grow(deadline)
            yield 1000.0
        sources += [loops.Source(v.side, v.terms(field)) for v in orbit.classes[len(sources) :]]
        found = yield from loops.attempt(
            curve, trial, rng, deadline, sources[:6] + sources[6:][-4:]
        )
        if found and found[0]:
            index = sources.index(found[0])
            return {"chain": [v.terms(field) for v in orbit.chain(index)], **found[1]}
    raise AssertionError("the schedule has no end")


def decide_orbit(orbit: ExactOrbit, names: Names, deadline: Deadline) -> Record:
    """Prove the orbit finite, by closing it, or infinite. The curve is squarefree."""
    curve, start = orbit.curve, orbit.classes[0]
    field = curve.field
    logger.info("deciding an orbit on a curve of bidegree %s", curve.bidegree)

    def attempt(rng: Random) -> Verdict:
        deflation = deflate(curve, rng, deadline)
        small = (
            ExactOrbit(deflation.curve, _image_of(start, deflation.u))
            if deflation
            else ExactOrbit(curve, start)
        )
        closing: Search[Any] = close(orbit, rng, deadline)
        found: Any = deadline.race((closing, 1), (_escape(small, rng, deadline), _LOOP_SHARE))
        if found is orbit:
            kind, deflation = "finite-orbit", None
            found = {
                key: [v.terms(field) for v in orbit.classes if v.side == side]
                for side, key in enumerate("xy")
            }
        else:
            kind = "infinite-orbit"
        proof = {"start": start.terms(field), **found}
        data = _deflation_data(deflation)
        return Verdict(Record(field, names, curve.terms, kind, proof, data), None)

    return _until_checked(attempt, deadline).record
