"""The weights of a model with small steps at which the monomial of a start decouples.

By Lemma 34, it decouples exactly if its polar parts cancel along each orbit. The walls say which
poles share an orbit. So each set of walls, with its sums of polar parts, gives an ideal in the
weights and in the roots of the edges. The roots are eliminated, and the solver confirms each
component at its generic point.
"""

from functools import partial

from ..._algebra import varieties
from ..._algebra.pencils import degree
from ..._algebra.varieties import Ideal
from ..._arith.terms import X, Y
from ..._check.walks.steps import Step
from ..._runtime import progress
from ..._runtime.deadline import Deadline
from ..decoupling import decide_decoupling
from . import curve_at, torus
from .boundary import Walls
from .cover import Cover
from .family import Family


def _candidates(cover: Cover, walls: Walls, accepted: list[Ideal]) -> tuple[bool, list[Ideal]]:
    """Return whether the accepted components cover these walls, and else new candidates."""
    generators = [*cover.relations, *map(cover.wall, walls)]
    whole = varieties.components(cover.ring.ideal(generators), cover.nonzero)
    left = [prime for prime in whole if not any(cover.covers(q, prime) for q in accepted)]
    if not left:
        return True, []
    sums = [q for some in cover.sums(walls, False) for q in some]
    found = [
        piece
        for prime in left
        for piece in cover.primes(walls, [*prime.gens(), *(q.reduce(prime.gens()) for q in sums)])
    ]
    return False, found


def _of_lower_degree(cover: Cover, walls: Walls, prime: Ideal) -> list[Ideal]:
    """Return the subvarieties on which a pole of f may vanish although no further wall holds."""
    smaller = (some for some in cover.sums(walls, True) if not varieties.holds(prime, some))
    return [piece for some in smaller for piece in cover.primes(walls, [*prime.gens(), *some])]


def _degree_at(family: Family, cover: Cover, scaled: Ideal, deadline: Deadline) -> int:
    """Return the degree of f at the generic point, from a checked decoupling."""
    ring = scaled.ring()
    point = ring.ideal(
        varieties.basis(scaled + ring.ideal([0, *(ring.gen(k) - 1 for k in cover.scaled)]))
    )
    curve, names = deadline.guard(partial(curve_at, family, point))
    x, y = curve.field.ring.gens()[:2]
    monomial = x ** cover.monomial[X] * y ** cover.monomial[Y]
    pair = decide_decoupling(curve.primitive(deadline), (monomial, x**0), names, deadline).pair
    assert pair is not None, "the polar parts cancel, but the solver has refuted the decoupling"
    return degree(pair[0])


def decoupling_locus(
    family: Family, start: Step, bound: int | None, deadline: Deadline
) -> list[tuple[Ideal, int]]:
    """Return the components with the degree of f. The kernel has t as its last parameter."""
    varieties.require_independent(family.curve.field)
    cover = Cover(family, start)
    boundary, settled = cover.boundary, list[Walls]()
    accepted: list[tuple[Ideal, int]] = []
    strata = [
        w
        for w in boundary.strata()
        if all(c.can_cancel() for c in boundary.pole_classes(w, cover.monomial))
    ]
    for walls in progress.shown(strata, "sets of walls"):
        if any(boundary.contains(walls, others) for others in settled):
            continue
        deadline.tried["sets of walls"] += 1
        is_settled, primes = deadline.guard(
            partial(_candidates, cover, walls, [q for q, _ in accepted])
        )
        settled += [walls] if is_settled else []
        for prime in primes:
            if any(cover.covers(q, prime) for q, _ in accepted):
                continue
            scaled = deadline.guard(partial(cover.projected, prime))
            d = _degree_at(family, cover, scaled, deadline)
            if bound is None or d <= bound:
                accepted.append((scaled, d))
            else:
                primes += deadline.guard(partial(_of_lower_degree, cover, walls, prime))
    largest = varieties.minimal([q for q, _ in accepted])
    found = [
        (deadline.guard(partial(torus.changed_prime, q, cover.back, cover.units)), d)
        for q, d in accepted
        if any(q is other for other in largest)
    ]
    return sorted(found, key=lambda item: (item[1], sorted(item[0].gens())))
