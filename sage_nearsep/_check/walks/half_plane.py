"""Lemma 39: the system for walks that only the x-axis restricts.

The *level* ax + by never falls along a walk, and b <= 0. The steps that keep it have the polynomial
S_0(y), and y^M (1 - t S_0) = y^M - t u is N B, where N is monic with the M small roots. The walks
that end on one level have a series P(y)/B^k. A polynomial in y is the list of its coefficients.
"""

import itertools
from collections.abc import Sequence
from typing import Generic

from ..._arith.elements import Arithmetic, Ball, Element, ball_arithmetic
from ..._arith.failures import require
from ..._arith.field import FlintField, Polynomial
from ..._arith.terms import X, Y
from ..._runtime import limits
from .levels import Levels
from .model import StatedModel
from .steps import End, Step


class _Polynomials(Generic[Element]):
    def __init__(self, arithmetic: Arithmetic[Element]) -> None:
        self.zero, self.one = arithmetic.zero, arithmetic.one

    def sum(self, p: Sequence[Element], q: Sequence[Element]) -> list[Element]:
        return [a + b for a, b in itertools.zip_longest(p, q, fillvalue=self.zero)]

    def product(self, p: Sequence[Element], *others: Sequence[Element]) -> list[Element]:
        for q in others:
            total = [self.zero] * (len(p) + len(q) - 1)
            for i, a in enumerate(p):
                limits.checkpoint()
                for j, b in enumerate(q):
                    total[i + j] += a * b
            p = total
        return list(p)

    def divided(
        self, p: Sequence[Element], lower: Sequence[Element]
    ) -> tuple[list[Element], list[Element]]:
        """Divide by the monic polynomial with these lower coefficients."""
        rest, size = [*p, *[self.zero] * (len(lower) + 1 - len(p))], len(lower)
        for n in range(len(rest) - 1, size - 1, -1):
            limits.checkpoint()
            for k, c in enumerate(lower, n - size):
                rest[k] -= rest[n] * c
        return rest[size:], rest[:size]


class HalfPlaneSystem:
    """The unknowns are 1/B(0), the lower coefficients of N, and for several levels 1/B modulo N."""

    def __init__(self, model: StatedModel, normal: Step, end: End, field: FlintField) -> None:
        require(model.names.parameters == ("t",) and model.is_numeric, "a weight is symbolic")
        levels = Levels(model, normal, end)
        require(not levels.deficit, "the other axis restricts the walks near their start")
        if max(model.start[Y], end[Y] or 0) > limits.UNKNOWNS:
            raise limits.too_large("a distance of the start or the end", limits.UNKNOWNS)
        self._model, self._normal, self.field = model, levels.normal, field
        self._first, self._last, self._endings = levels.first, levels.last, levels.endings
        self._M = max([0, *(-j for _, j in levels.kept)])
        if self._M * max([0, *(j for _, j in levels.kept)]) > limits.HALF_LINE_STEPS:
            what = "the product of the longest steps towards an axis and away from it"
            raise limits.too_large(what, limits.HALF_LINE_STEPS)
        self.count = 1 + self._M * (1 if self._last == self._first else 2)

    def _steps(self, rise: int, shift: int, arithmetic: Arithmetic[Element]) -> list[Element]:
        """Return y^shift t S for the steps that raise the level by so much."""
        (a, b), t = self._normal, self.field.ring.gen(Ball.TIME)
        table: dict[int, Polynomial] = {}
        for (i, j), weight in self._model.weighted_steps(self.field).items():
            if a * i + b * j == rise:
                table[shift + j] = table.get(shift + j, 0 * t) + t * weight
        bottom = self._model.common_denominator(self.field)
        return [
            arithmetic.scalar(table.get(k, 0 * t), bottom) for k in range(max(table, default=0) + 1)
        ]

    def _images(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        """The true values are the fixed point of this map. Its slopes are multiples of t."""
        ring, M = _Polynomials(arithmetic), self._M
        beta, lower, inverse = unknowns[0], unknowns[1 : M + 1], unknowns[M + 1 :]
        # With t u = q N + r, we have N = y^M - r and B = 1 - q.
        q, r = ring.divided(self._steps(0, M, arithmetic), lower)
        found = [ring.one + q[0] * beta, *(-c for c in r)]
        if inverse:
            found += ring.sum([ring.one], ring.divided(ring.product(q, inverse), lower)[1])
        return found

    def true_values(self, precision: int) -> list[Ball]:
        arithmetic = ball_arithmetic(self.field, precision)
        balls = [arithmetic.zero.at_precision(0)] * self.count  # all are power series
        for _ in range(precision):
            balls = self._images(balls, arithmetic)
        return [ball.at_precision(min(ball.precision, precision)) for ball in balls]

    def equations(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        return [old - new for old, new in zip(unknowns, self._images(unknowns, arithmetic))]

    identities = equations

    def isolates(self, balls: Sequence[Ball], arithmetic: Arithmetic[Ball]) -> bool:
        return all(ball.order >= 0 for ball in balls)  # the map contracts the power series

    def series(self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]) -> Element:
        ring, M, (_, b) = _Polynomials(arithmetic), self._M, self._normal
        beta, lower, inverse = unknowns[0], unknowns[1 : M + 1], unknowns[M + 1 :]
        B = ring.sum(
            [ring.one], [-c for c in ring.divided(self._steps(0, M, arithmetic), lower)[0]]
        )
        back = self._model.origin[Y]

        def dropped(P: list[Element], k: int, count: int) -> list[Element]:
            """Take the first terms from the series P/B^k, and divide the rest by y^count."""
            normed = ring.product([arithmetic.power(beta, k)], *[B] * k)
            for _ in range(count):
                P = ring.sum(P, ring.product([-P[0]], normed))[1:] or [ring.zero]
            return P

        # Each level has P and k. The walks enter it with the series F/(y^back B^k).
        found: dict[int, tuple[list[Element], int]] = {}
        rises = {self._normal[X] * i + b * j for i, j in self._model.steps} - {0}
        for level in range(self._first, self._last + 1):
            earlier = [
                (rise, *found[level - rise]) for rise in sorted(rises) if level - rise in found
            ]
            if not earlier and level > self._first:
                continue
            k = max((power for _, _, power in earlier), default=0)
            F = [] if earlier else [ring.zero] * (back + self._model.start[Y]) + [ring.one]
            for rise, P, power in earlier:
                F = ring.sum(
                    F, ring.product(P, self._steps(rise, back, arithmetic), *[B] * (k - power))
                )
            floor = max(0, -(level // -b)) if b else 0  # the least y with x >= 0 on this level
            top = [ring.zero] * M + dropped(F, k, back + floor)
            # The walks that leave are a polynomial of degree below M, which makes N divide the top.
            leaving = ring.divided(ring.product(top, *[inverse] * k), lower)[1] if M else []
            top = ring.sum(top, ring.product([-c for c in leaving], *[B] * k))
            found[level] = [ring.zero] * floor + ring.divided(top, lower)[0], k + 1

        # 1/B(1) is N(1)/(1 - t S_0(1)).
        kept = [
            w
            for (i, j), w in self._model.weighted_steps(self.field).items()
            if self._normal[X] * i + b * j == 0
        ]
        bottom, t = self._model.common_denominator(self.field), self.field.ring.gen(Ball.TIME)
        at_one = sum(lower, ring.one) * arithmetic.scalar(bottom, bottom - t * sum(kept))
        total = ring.zero
        for level, y in self._endings:
            P, k = found.get(level, ([ring.zero], 0))
            if y is None:
                total += sum(P, ring.zero) * arithmetic.power(at_one, k)
            else:
                total += dropped(P, k, y)[0] * arithmetic.power(beta, k)
        return total
