"""The weights of a model with small steps at which the monomial of a start decouples.

By Lemma 34, it decouples exactly if its polar parts cancel along each orbit. The walls say which
poles share an orbit. So each set of walls, with its sums of polar parts, gives an ideal in the
weights and in the roots of the edges. The roots are eliminated, and the solver confirms each
component at its generic point.

A component is closed, but the set of the weights that decouple need not be. It can lack points at
which two poles merge. These *exceptions* are found from the walls too, and confirmed by the solver.
"""

from functools import partial
from typing import NamedTuple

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


class DecouplingLocus(NamedTuple):
    components: list[tuple[Ideal, int]]  # each with the degree of f
    exceptions: list[Ideal]  # inside the components, without a decoupling at their generic points


class _Component(NamedTuple):
    scaled: Ideal  # in the scaled weights
    with_roots: Ideal  # in these and the roots of the edges
    degree: int


def _candidates(cover: Cover, walls: Walls, accepted: list[Ideal]) -> tuple[bool, list[Ideal]]:
    """Return whether the accepted components cover these walls, and else new candidates."""
    generators = [*cover.relations, *map(cover.wall, walls)]
    # The sums rule out most of these parts at once, while their primes can take minutes to find.
    whole = varieties.parts(cover.ring.ideal(generators), cover.nonzero)
    left = [part for part in whole if not any(cover.covers(q, part) for q in accepted)]
    if not left:
        return True, []
    sums = [q for some in cover.sums(walls, False) for q in some]
    found = [
        piece
        for part in left
        for piece in cover.primes(walls, [*part.gens(), *(q.reduce(part.gens()) for q in sums)])
    ]
    return False, found


def _of_lower_degree(cover: Cover, walls: Walls, prime: Ideal) -> list[Ideal]:
    """Return the subvarieties on which a pole of f may vanish although no further wall holds."""
    smaller = (some for some in cover.sums(walls, True) if not varieties.holds(prime, some))
    return [piece for some in smaller for piece in cover.primes(walls, [*prime.gens(), *some])]


def _exceptions(cover: Cover, prime: Ideal) -> list[Ideal]:
    """Return the scaled weights of a component at which the polar parts no longer cancel.

    By Lemma 34 (c), that can happen only where the two poles of an edge merge.
    """
    found = []
    for equation in map(cover.wall, cover.boundary.merging_walls(cover.monomial)):
        if varieties.holds(prime, [equation]):
            continue
        merged = cover.ring.ideal([*prime.gens(), equation])
        for piece in varieties.components(merged, cover.nonzero):
            sums = cover.sums(cover.walls_of(piece), False)
            if all(varieties.holds(piece, some) for some in sums):
                found += _exceptions(cover, piece)
            else:
                found.append(cover.projected(piece))
    return found


def _degree_at(family: Family, cover: Cover, scaled: Ideal, deadline: Deadline) -> int | None:
    """Return the degree of f at the generic point, or ``None`` for no decoupling. It is checked."""
    ring = scaled.ring()
    point = ring.ideal(
        varieties.basis(scaled + ring.ideal([0, *(ring.gen(k) - 1 for k in cover.scaled)]))
    )
    curve, names = deadline.guard(partial(curve_at, family, point))
    x, y = curve.field.ring.gens()[:2]
    monomial = x ** cover.monomial[X] * y ** cover.monomial[Y]
    pair = decide_decoupling(curve.primitive(deadline), (monomial, x**0), names, deadline).pair
    return None if pair is None else degree(pair[0])


def _components(
    family: Family, cover: Cover, bound: int | None, deadline: Deadline
) -> list[_Component]:
    """Return the components on which f has at most that degree. None lies inside another."""
    boundary, settled = cover.boundary, list[Walls]()
    accepted: list[_Component] = []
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
            partial(_candidates, cover, walls, [q.scaled for q in accepted])
        )
        settled += [walls] if is_settled else []
        for prime in primes:
            if any(cover.covers(q.scaled, prime) for q in accepted):
                continue
            scaled = deadline.guard(partial(cover.projected, prime))
            d = _degree_at(family, cover, scaled, deadline)
            if d is None:
                raise RuntimeError("the polar parts cancel, but the solver refutes the decoupling")
            if bound is None or d <= bound:
                accepted.append(_Component(scaled, prime, d))
            else:
                primes += deadline.guard(partial(_of_lower_degree, cover, walls, prime))
    largest = varieties.minimal([q.scaled for q in accepted])
    return [q for q in accepted if any(q.scaled is other for other in largest)]


def decoupling_locus(
    family: Family, start: Step, bound: int | None, deadline: Deadline
) -> DecouplingLocus:
    """Return the components and their exceptions. The kernel has t as its last parameter."""
    varieties.require_independent(family.curve.field)
    cover = Cover(family, start)
    components = _components(family, cover, bound, deadline)
    inside = (deadline.guard(partial(_exceptions, cover, q.with_roots)) for q in components)
    exceptions = varieties.minimal([scaled for some in inside for scaled in some])
    for scaled in exceptions:
        if _degree_at(family, cover, scaled, deadline) is not None:
            raise RuntimeError("the polar parts do not cancel, but the solver finds a decoupling")

    def unscaled(prime: Ideal) -> Ideal:
        return deadline.guard(partial(torus.changed_prime, prime, cover.back, cover.units))

    found = [(unscaled(q.scaled), q.degree) for q in components]
    return DecouplingLocus(
        sorted(found, key=lambda item: (item[1], sorted(item[0].gens()))),
        sorted(map(unscaled, exceptions), key=lambda prime: sorted(prime.gens())),
    )
