"""The weights of a family of small steps, together with the roots of its edges.

The walls of Lemma 34 are equations in those roots. Their components are found in a ring that has
the roots as further unknowns, and are then projected to the weights. For a finite group the walls
are all that matters. With four weights, that takes a second where division polynomials take
minutes.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from ..._algebra import varieties
from ..._algebra.varieties import Ideal
from ..._arith.elements import Exact, exact_arithmetic
from ..._arith.field import FlintField, Polynomial, to_terms
from ..._arith.terms import A, X, Y
from ..._check.walks.steps import Step
from ..._runtime.deadline import Deadline
from ..._runtime.sage import Multivariate
from . import torus
from .boundary import Boundary, Vector, Walls, polar_part
from .family import Family
from .torsion import conditions


class Cover:
    """The scaled weights, with one more unknown for each edge that has two roots."""

    def __init__(self, family: Family, start: Step) -> None:
        source, self.count = family.curve.field, family.parameter_count
        nonzero = [varieties.from_terms(source.to_terms(q)[0], self.count) for q in family.nonzero]
        kernel, self.units = source.flint.polynomial(family.curve.terms), torus.units(nonzero)
        self.scaled, self.back = torus.scaling(kernel, self.count, self.units)
        steps = sorted({(e[X] - 1, e[Y] - 1) for e in family.curve.terms if e[-1]})
        self.boundary, self.monomial = Boundary(steps), (start[X] + 1, start[Y] + 1)
        pairs = [k for k, point in enumerate(self.boundary.points) if (point.partner or 0) > k]
        self._size = self.count + len(pairs)
        self._field = FlintField(source.modulus, self._size + 1)  # the last parameter is 1/t
        self._arithmetic = exact_arithmetic(self._field)
        self.ring = varieties.parameter_ring(self._size)
        ones: dict[str | int, int] = {A + 1 + k: 1 for k in self.scaled}

        def moved(terms: dict[tuple[int, ...], int]) -> Polynomial:
            return self._field.polynomial({(0, 0, *e[A:-1]): c for e, c in terms.items()}).subs(
                ones
            )

        # The weights are taken times their common denominator, which only rescales t.
        self._numerators = {
            (i, j): -moved(
                {e: c for e, c in family.curve.terms.items() if e[-1] and e[:A] == (i + 1, j + 1)}
            )
            for i, j in steps
        }
        self._numerators[0, 0] = self._field.ring.gens()[-1]
        self.nonzero = [self._in_ring(moved(source.to_terms(q)[0])) for q in family.nonzero]
        self._roots, self.relations = self._factored_edges(pairs)

    def _in_ring(self, p: Polynomial) -> Multivariate:
        return varieties.from_terms(to_terms(self._field.reduce(p)), self._size)

    def _factored_edges(
        self, pairs: list[int]
    ) -> tuple[list[tuple[Polynomial, Polynomial]], list[Multivariate]]:
        """Return each z as a fraction, and the equations of the unknowns."""
        roots, relations, zero = [], [self._field.minimal], self._field.ring.constant(0)
        for k, ((a, b), (c, d), partner) in enumerate(self.boundary.points):
            first, second, third = (
                self._numerators.get((a + n * c, b + n * d), zero) for n in range(3)
            )
            if partner is None:
                roots.append((second, first))
                continue
            unknown = self._field.ring.gen(A + 1 + self.count + pairs.index(min(k, partner)))
            roots.append((unknown if k < partner else second - unknown, first))
            relations.append(unknown * (second - unknown) - first * third)
        minimal = varieties.from_terms(to_terms(self._field.minimal), self._size)
        return roots, [minimal, *map(self._in_ring, relations[1:])]

    def wall(self, exponents: Vector) -> Multivariate:
        used = [(root, k) for root, k in zip(self._roots, exponents) if k]
        one = self._field.ring.constant(1)
        top, bottom = (
            math.prod((z[(k < 0) ^ side] for z, k in used), start=one) for side in (0, 1)
        )
        return self._in_ring(top - bottom)

    def walls_of(self, prime: Ideal) -> Walls:
        """Return the walls that hold at the generic point."""
        walls = self.boundary.divisors
        return frozenset(w for w in walls if varieties.holds(prime, [self.wall(w)]))

    def _polar_part(self, k: int, is_double: bool) -> list[Exact]:
        point, scalar = self.boundary.points[k], self._arithmetic.scalar
        roots: list[Any] = [scalar(*self._roots[k])]
        if point.partner is not None:
            roots.append(None if is_double else scalar(*self._roots[point.partner]))
        weights = {step: scalar(w, w**0) for step, w in self._numerators.items()}
        return polar_part(point, roots, weights, self.monomial, self._arithmetic)

    def sums(self, walls: Walls, is_partial: bool) -> Iterator[list[Multivariate]]:
        """Yield for each sum of polar parts the conditions for it to vanish.

        A sum is over all poles of an orbit. A ``partial`` one is over some of them.
        """
        part = cache(lambda k: self._polar_part(k, self.boundary.is_double(k, walls)))
        for poles, is_symmetric in self.boundary.pole_classes(walls, self.monomial):
            sizes = range(2, len(poles)) if is_partial else [len(poles)]
            for some in (c for size in sizes for c in itertools.combinations(poles, size)):
                for j in range(1, 1 + max(order for _, order, _ in some)):
                    if j % 2 or is_partial or not is_symmetric:
                        terms = (
                            part(k)[j - 1] * self._arithmetic.number(sign ** (j + 1))
                            for k, order, sign in some
                            if j <= order
                        )
                        yield [
                            *conditions(
                                self._field, sum(terms, self._arithmetic.zero).top, self._size
                            )
                        ]

    def primes(self, walls: Walls, generators: list[Multivariate]) -> list[Ideal]:
        """Return the components on which these polynomials vanish, and no further wall holds."""
        found = varieties.components(self.ring.ideal(generators), self.nonzero)
        return [prime for prime in found if self.walls_of(prime) <= walls]

    def projected(self, prime: Ideal) -> Ideal:
        """Return the ideal of the scaled weights."""
        unknowns, ring = self.ring.gens()[self.count : -1], varieties.parameter_ring(self.count)
        images = [*ring.gens()[:-1], *[ring.zero()] * len(unknowns), ring.gens()[-1]]
        ideal = prime.elimination_ideal(list(unknowns)) if unknowns else prime
        return ring.ideal(varieties.basis(ring.ideal([q(images) for q in ideal.gens()])))

    def covers(self, scaled: Ideal, part: Ideal) -> bool:
        """Whether a component in the scaled weights holds the projection of a part of the cover."""
        images = [*self.ring.gens()[: self.count], self.ring.gens()[-1]]
        return varieties.holds(part, [q(images) for q in scaled.gens()])


def _finite_components(cover: Cover, bound: int) -> list[tuple[Ideal, int]]:
    boundary = cover.boundary
    by_order: dict[int, list[Ideal]] = defaultdict(list)
    for walls in boundary.strata():
        if order := boundary.order(walls, bound):
            primes = cover.primes(walls, [*cover.relations, *map(cover.wall, walls)])
            by_order[order] += map(cover.projected, primes)
    return [
        (torus.changed_prime(prime, cover.back, cover.units), order)
        for order, primes in by_order.items()
        for prime in varieties.minimal(primes)
    ]


def finite_group_locus(family: Family, bound: int, deadline: Deadline) -> list[tuple[Ideal, int]]:
    """Return the components on which the group has the order 2 n, with each n up to the bound."""
    varieties.require_independent(family.curve.field)
    found = deadline.guard(partial(_finite_components, Cover(family, (0, 0)), bound))
    return sorted(found, key=lambda item: (item[1], sorted(item[0].gens())))
