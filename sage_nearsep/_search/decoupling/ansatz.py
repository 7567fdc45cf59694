"""The search for f and g with r = f - g on the curve.

If a solution exists, one has its poles on the orbits of the poles of r. So an ansatz widens
along those orbits and in the multiplicity. It is solved modulo primes, lifted, and checked.
"""

import heapq

from ..._algebra.curve import Curve
from ..._algebra.field import Pair, coefficient_field
from ..._algebra.lifting import lift
from ..._algebra.modular import (
    Image,
    OrbitTooLarge,
    cross,
    inverse,
    kernel,
    radical,
    resultant,
    revert,
)
from ..._algebra.pencils import monic
from ..._algebra.primes import Random, Unlucky
from ..._arith.places import Place
from ..._arith.terms import A, TermsFraction
from ..._check.functions import forms
from ..._runtime import work
from ..._runtime.deadline import Deadline, Search, with_priority
from ..._runtime.sage import Univariate


def _is_rational(curve: Curve, r: TermsFraction) -> bool:
    return curve.is_rational and not any(e[A] for terms in r for e in terms)


class _Poles:
    """The candidate poles modulo one place, by their distance from the poles of r."""

    def __init__(
        self, curve: Curve, r: TermsFraction, place: Place, rng: Random, deadline: Deadline
    ) -> None:
        self.image, self._rng = Image.of(curve.terms, place), rng
        # A place for rational p and r has no root for the generator of the field.
        field = (
            coefficient_field(parameter_count=curve.field.parameter_count)
            if _is_rational(curve, r)
            else curve.field
        )
        place = place._replace(root=0) if field.degree == 1 else place
        self.r = [Image(form, place.prime) for form in forms(field.flint, r, place)]
        # In random coordinates no value lies at infinity.
        self._centre = rng.randrange(place.prime)
        self._moved, bottom = (q.inverted(self._centre) for q in (self.image, self.r[1]))
        heavy = len(curve.terms) * len(bottom.sides[0]) * len(bottom.sides[1]) > 10**5
        seeds = deadline.guard(
            lambda: [resultant(self._moved, bottom, side) for side in (0, 1)], heavy
        )
        if not all(seeds):
            raise Unlucky
        self._depths = [[self.image.ring.one()] * 2, [radical(seed).monic() for seed in seeds]]

    def within(self, depth: int) -> Search[list[tuple[Univariate, bool]]]:
        """Return for x and for y the finite candidates, and whether infinity is one."""
        while len(self._depths) < depth + 2:
            before, last = self._depths[-2:]
            grown = list(last)
            for side in (0, 1):
                layer = last[side] // before[side]
                if layer.degree() > 0:
                    known = last[1 - side]
                    grown[1 - side] *= yield from cross(self._moved, side, layer, known, self._rng)
            self._depths.append(grown)
        return [revert(form, self._centre) for form in self._depths[depth + 1]]

    def sizes(self, depth: int) -> Search[list[int]]:
        return [form.degree() + infinity for form, infinity in (yield from self.within(depth))]

    def solve(self, depth: int, multiplicity: int) -> Search[list[Univariate]]:
        """Return f_n, f_d, g_n and g_d, or nothing if the ansatz has no solution."""
        ring, prime, rng = self.image.ring, self.image.prime, self._rng
        f_d, g_d = (form**multiplicity for form, _ in (yield from self.within(depth)))
        d, e = (size * multiplicity for size in (yield from self.sizes(depth)))
        rows = []
        # Each row is a random condition over a random x, and so cuts the solutions down.
        for x in rng.values(d + e + 5, prime):
            fibre = self.image.fibre(0, x)
            if fibre.degree() < 1 or not f_d(x):
                raise Unlucky
            top, bottom = (part.fibre(0, x) for part in self.r)
            weight = ring(list(rng.values(fibre.degree(), prime)))
            row = [int(weight[0] / f_d(x))]
            for _ in range(d):
                row.append(row[-1] * x % prime)
            power = -weight * inverse(g_d, fibre) % fibre
            for _ in range(e + 1):
                row.append(power[0])
                power = power.shift(1) % fibre
            rows.append([*row, (-weight * top * inverse(bottom, fibre) % fibre)[0]])
            yield work.conversion(len(row))
        yield work.conversion(len(rows) ** 2)
        vector = kernel(rows, prime)[-1]
        if not vector[-1]:
            return []
        f_n, g_n = ring(vector[: d + 1]), ring(vector[d + 1 : -1])
        constant = (g_n // g_d)[0]
        parts: list[Univariate] = []
        for top, bottom in (f_n - f_d * constant, f_d), (g_n - g_d * constant, g_d):
            common = top.gcd(bottom)
            parts += monic((top // common, bottom // common))
        return parts


def _next(n: int) -> int:
    return n + max(1, n // 2)


def _first_stage(
    poles: _Poles, limit: int | None, deadline: Deadline
) -> Search[tuple[int, int] | None]:
    """Try depths and multiplicities by the size of their ansatz; return the first that works."""
    queue = [(0, 0, 1)]
    while queue:
        _, depth, multiplicity = heapq.heappop(queue)
        sizes = yield from poles.sizes(depth)
        if limit is not None and max(sizes) * multiplicity > limit:
            continue
        deadline.tried["degree of the largest ansatz"] = max(sizes) * multiplicity
        if (yield from poles.solve(depth, multiplicity)):
            return depth, multiplicity
        heapq.heappush(queue, (sum(sizes) * _next(multiplicity), depth, _next(multiplicity)))
        if multiplicity == 1:
            for further in range(depth + 1, _next(depth) + 1):
                wider = yield from poles.sizes(further)
                if limit is not None and max(wider) > limit:
                    break
            if wider != sizes:
                heapq.heappush(queue, (sum(wider), further, 1))
    return None


def search(
    curve: Curve, r: TermsFraction, limit: int | None, rng: Random, deadline: Deadline
) -> Search[Pair | None]:
    """Look for f and g of degree up to the limit. ``None`` is no proof that there are none."""
    field = curve.field
    rational = _is_rational(curve, r)
    try:
        poles = _Poles(curve, r, rng.place(field), rng, deadline)
        stage = yield from _first_stage(poles, limit, deadline)
    except OrbitTooLarge:
        return None
    if stage is None:
        return None

    def recipe(place: Place) -> Search[list[Univariate]]:
        parts = yield from _Poles(curve, r, place, rng, deadline).solve(*stage)
        if not parts:
            raise Unlucky
        return parts

    f_n, f_d, g_n, g_d = yield from with_priority(lift(field, recipe, rng, deadline, rational))
    return (f_n, f_d), (g_n, g_d)
