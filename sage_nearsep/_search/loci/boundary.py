"""Lemma 34: the boundary points of a curve of small steps, and their orbits.

Let the steps lie in no half-plane. The curve S = 1/t has genus 1, and a monomial has its poles at
the *boundary points*, which are the roots of the edges of the Newton polygon. Along an edge the
weights form the polynomial w (1 + z_1 m)(1 + z_2 m), or w (1 + z_1 m), in a monomial m. A *wall* is
one of finitely many multiplicative relations between the numbers z. Which boundary points lie in
one orbit depends only on the walls that hold.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from flint import fmpz_mat

from ..._algebra.newton import edges
from ..._arith.elements import Arithmetic, Exact
from ..._arith.series import Series, series_product, series_sum
from ..._check.walks.steps import Step
from ..._runtime import limits

Vector = tuple[int, ...]  # with an entry for each boundary point
Walls = frozenset[Vector]  # the exponents of the z in each relation


class BoundaryPoint(NamedTuple):
    """A root of an edge, which runs anticlockwise from ``vertex`` in steps of ``direction``."""

    vertex: Step
    direction: Step
    partner: int | None  # the position of the other root of this edge

    def exponents(self, step: Step) -> Step:
        """Write x^i y^j in m and v. The monomial v vanishes on the edge, and 1/v is its vertex."""
        (a, b), (c, d) = self.vertex, self.direction
        return a * step[1] - b * step[0], c * step[1] - d * step[0]


def _span(rows: Sequence[Vector]) -> tuple[Vector, ...]:
    """Return the normal form of a lattice."""
    return tuple(
        tuple(map(int, row)) for row in fmpz_mat([[*q] for q in rows]).hnf().tolist() if any(row)
    )


def _holds(lattice: tuple[Vector, ...], vector: Sequence[int]) -> bool:
    rest = list(vector)
    for row in lattice:
        k, pivot = next((k, c) for k, c in enumerate(row) if c)
        factor = rest[k] // pivot
        rest = [a - factor * b for a, b in zip(rest, row)]
    return not any(rest)


class PoleClass(NamedTuple):
    """The poles in one orbit, each with its order and the parity of the moves that lead to it."""

    poles: list[tuple[int, int, int]]  # position, order, sign
    is_symmetric: bool  # whether an involution fixes a point of the orbit

    def can_cancel(self) -> bool:
        highest = max(order for _, order, _ in self.poles)
        count = sum(order == highest for _, order, _ in self.poles)
        return count > 1 or (self.is_symmetric and highest % 2 == 0)


class Boundary:
    def __init__(self, steps: Sequence[Step]) -> None:
        self.points: list[BoundaryPoint] = []
        for (a, b), (c, d), *more in (edge.points for edge in edges(steps)):
            first = len(self.points)
            partners = [first + 1, first] if more else [None]
            self.points += [BoundaryPoint((a, b), (c - a, d - b), k) for k in partners]

    def _unit(self, *positions: int) -> Vector:
        return tuple(positions.count(k) for k in range(len(self.points)))

    def difference(self, i: int, j: int) -> Vector:
        return tuple(a - b for a, b in zip(self._unit(min(i, j)), self._unit(max(i, j))))

    def _orders(self, step: Step) -> Vector:
        return tuple(point.exponents(step)[1] for point in self.points)

    @cached_property
    def divisors(self) -> dict[Vector, Vector]:
        """For each wall, the divisor of a function that exists where the wall holds."""
        size, found = len(self.points), {}
        for i, point in enumerate(self.points):
            if point.partner is not None:
                found[self.difference(i, point.partner)] = self.difference(i, point.partner)
        for some in (c for n in range(2, size) for c in itertools.combinations(range(size), n)):
            moves = [self.points[k].direction for k in some]
            corners = list(itertools.accumulate(moves, lambda p, q: (p[0] + q[0], p[1] + q[1])))
            # These roots may be those of a factor of S - c. A longer segment is no irreducible one.
            if corners[-1] == (0, 0) and (len(some) == 2 or len(set(moves)) > 2):
                lowest = map(min, *map(self._orders, corners))
                found[self._unit(*some)] = tuple(map(sum, zip(self._unit(*some), lowest)))
        return found

    def _mirror_images(self, walls: Walls) -> Iterator[Walls]:
        """Yield the sets of walls that differ by exchanging the two roots of some edges."""
        choices = [
            [(k, k), (k, q.partner)] for k, q in enumerate(self.points) if (q.partner or 0) > k
        ]
        for swaps in itertools.product(*choices):
            order = list(range(len(self.points)))
            for i, j in swaps:
                order[i], order[j or 0] = j or 0, i
            yield frozenset(w if min(w) < 0 else tuple(w[k] for k in order) for w in walls)

    def strata(self) -> list[Walls]:
        """Return the sets of walls that can hold together, up to those exchanges, by size."""
        everything = self._unit(*range(len(self.points)))  # the product of all z is 1
        found: list[Walls] = [frozenset()]
        seen, lattices = set(found), set()
        for walls in found:
            limits.checkpoint()
            for wall in self.divisors.keys() - walls:
                if (lattice := _span([everything, wall, *walls])) not in lattices:
                    lattices.add(lattice)
                    closed = frozenset(w for w in self.divisors if _holds(lattice, w))
                    if closed not in seen:
                        seen.update(self._mirror_images(closed))
                        found.append(closed)
        return sorted(found, key=lambda walls: (len(walls), sorted(walls)))

    def contains(self, walls: Walls, others: Walls) -> bool:
        return any(image <= walls for image in self._mirror_images(others))

    def is_double(self, k: int, walls: Walls) -> bool:
        partner = self.points[k].partner
        return partner is not None and self.difference(k, partner) in walls

    def merging_walls(self, monomial: Step) -> list[Vector]:
        """Return the walls on which two poles of a monomial become one."""
        return [
            self.difference(k, point.partner)
            for k, (point, order) in enumerate(zip(self.points, self._orders(monomial)))
            if order < 0 and point.partner is not None and k < point.partner
        ]

    @cached_property
    def _fibres(self) -> tuple[Vector, Vector]:
        """A fibre of x, and its difference from one of y. The group translates by the latter."""
        along_x, along_y = ([max(k, 0) for k in self._orders(step)] for step in ((1, 0), (0, 1)))
        return tuple(along_x), tuple(a - b for a, b in zip(along_x, along_y))

    def _principal(self, walls: Walls, *further: Vector) -> tuple[Vector, ...]:
        """Return the lattice of the divisors of functions, with some further divisors."""
        monomials = self._orders((1, 0)), self._orders((0, 1))
        return _span([*further, *monomials, *map(self.divisors.__getitem__, walls)])

    def order(self, walls: Walls, bound: int) -> int | None:
        """Return half the order of the group, if that is at most the bound."""
        lattice, shift = self._principal(walls), self._fibres[1]
        return next(
            (n for n in range(1, bound + 1) if _holds(lattice, [n * k for k in shift])), None
        )

    def pole_classes(self, walls: Walls, monomial: Step) -> list[PoleClass]:
        """Return the poles of a monomial by their orbits."""
        along_x, shift = self._fibres
        lattice = self._principal(walls, shift)

        def is_odd(i: int, j: int) -> bool:
            return _holds(lattice, [a - b for a, b in zip(self._unit(i, j), along_x)])

        classes: list[PoleClass] = []
        for k, order in enumerate(self._orders(monomial)):
            is_double = self.is_double(k, walls)
            if order >= 0 or (is_double and (self.points[k].partner or 0) < k):
                continue
            for found in classes:
                first = found.poles[0][0]
                if (is_even := _holds(lattice, self.difference(first, k))) or is_odd(first, k):
                    found.poles.append((k, -order * (1 + is_double), 1 if is_even else -1))
                    break
            else:
                classes.append(PoleClass([(k, -order * (1 + is_double), 1)], is_odd(k, k)))
        return classes


def _power(series: Series, exponent: int, size: int, arithmetic: Arithmetic) -> Series:
    """Return so many terms of a power of a series with a constant term."""
    if exponent < 0:
        first = arithmetic.scalar(series[0].bottom, series[0].top)
        inverse = {0: first}
        for n in range(1, size):
            terms = (series[k] * inverse[n - k] for k in range(1, n + 1) if k in series)
            inverse[n] = arithmetic.zero - first * sum(terms, arithmetic.zero)
        series = inverse
    total: Series = {0: arithmetic.one}
    for _ in range(abs(exponent)):
        total = series_product(total, series, size - 1)
    return total


def polar_part(
    point: BoundaryPoint,
    roots: Sequence[Exact],
    weights: dict[Step, Exact],
    monomial: Step,
    arithmetic: Arithmetic,
) -> list[Exact]:
    """Return the coefficients of 1/u, 1/u^2, ... in a monomial, for the time u at a boundary point.

    ``roots`` has the z of this point, and then the other z of its edge; ``None`` if the two are
    equal. The weight of the step (0, 0) is that of S - 1/t.
    """
    one, zero, (alpha, beta) = arithmetic.one, arithmetic.zero, point.exponents(monomial)
    contact = 1 + (roots[-1] is None)
    size, centre = -beta * contact, zero - arithmetic.scalar(roots[0].bottom, roots[0].top)

    def power(series: Series, exponent: int) -> Series:
        return _power(series, exponent, size, arithmetic)

    def times(*factors: Series) -> Series:
        total = factors[0]
        for factor in factors[1:]:
            total = series_product(total, factor, size - 1)
        return total

    # With m = centre (1 + s), the curve is s^contact edge + v row_1 + v^2 row_2 + ... = 0.
    m, rows = {0: centre, 1: centre}, dict[int, Series]()
    for step, weight in weights.items():
        across, height = point.exponents(step)
        if height >= 0:
            rows[height + 1] = series_sum(
                rows.get(height + 1, {}), times({0: weight}, power(m, across))
            )
    edge: Series = {0: weights[point.vertex] * arithmetic.number((-1) ** contact)}
    if len(roots) > contact:
        edge = times(edge, series_sum({0: one}, times({0: roots[1]}, m)))
    unit: Series = {}  # v is s^contact times this

    def in_v(polynomial: dict[int, Series]) -> Series:
        v, total = {n + contact: c for n, c in unit.items()}, dict[int, Exact]()
        for k in range(max(polynomial), -1, -1):
            total = series_sum(times(total, v), polynomial.get(k, {}))
        return total

    for _ in range(math.ceil(size / contact)):
        unit = times(
            {0: zero - one}, edge, power(in_v({k - 1: row for k, row in rows.items()}), -1)
        )
    slope = in_v({k - 1: times({0: arithmetic.number(k)}, row) for k, row in rows.items()})
    speed = power(times({0: one, 1: one}, slope), -1)  # du/ds
    time = {n + 1: c * arithmetic.number(1, n + 1) for n, c in speed.items()}
    integrand, found = times(power(m, alpha), power(unit, beta), speed), []
    for _ in range(size):  # the coefficient of 1/u^j is the residue of r u^(j - 1) du
        found.append(integrand.get(size - 1, zero))
        integrand = times(integrand, time)
    return found
