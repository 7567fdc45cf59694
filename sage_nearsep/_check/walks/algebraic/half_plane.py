"""Lemma 39: the system for walks that only the x-axis restricts.

The steps that keep the level have the polynomial S_0(y), and go at most M units down. The kernel
y^M (1 - t S_0) is N B, where N is monic with the M small roots. The walks that end on one level
have a series P(y)/B^r.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from ...._arith.elements import Arithmetic, Ball, Element, ball_arithmetic
from ...._arith.failures import require
from ...._arith.field import FlintField, Polynomial
from ...._arith.terms import Y
from ...._runtime import limits
from ..levels import Levels
from ..model import StatedModel
from ..steps import End, Step
from .polynomials import PolynomialsInY


@dataclass(frozen=True)
class _OverB(Generic[Element]):
    """The series P/B^r in y."""

    P: list[Element]
    r: int


class _Factorisation(Generic[Element]):
    """N and B at some values of the unknowns, and the steps of the proof that use them.

    The unknowns are beta = 1/B(0), the lower coefficients of N, and for several levels those of
    the ``inverse`` of B modulo N.
    """

    def __init__(
        self,
        kept: list[Element],
        M: int,
        unknowns: Sequence[Element],
        arithmetic: Arithmetic[Element],
    ) -> None:
        """The ``kept`` steps come as t y^M S_0."""
        self._arithmetic: Arithmetic[Element] = arithmetic
        self.ring: PolynomialsInY[Element] = PolynomialsInY(arithmetic)
        self.beta: Element = unknowns[0]
        self.N: Sequence[Element] = unknowns[1 : M + 1]
        self._inverse: Sequence[Element] = unknowns[M + 1 :]

        # With t y^M S_0 = q N + rest, the factorisation says that N = y^M - rest and B = 1 - q.
        division = self.ring.divided(kept, self.N)
        self._q: list[Element] = division[0]
        self._rest: list[Element] = division[1]

    @property
    def B(self) -> list[Element]:
        return self.ring.difference([self.ring.one], self._q)

    def _modulo_N(self, p: Sequence[Element]) -> list[Element]:
        return self.ring.divided(p, self.N)[1]

    def images(self) -> list[Element]:
        """The true unknowns are the fixed point of this map. Its slopes are multiples of t."""
        ring = self.ring
        beta = ring.one + self._q[0] * self.beta  # since beta B(0) = 1
        N = [-c for c in self._rest]
        if not self._inverse:
            return [beta, *N]
        inverse = ring.sum([ring.one], self._modulo_N(ring.product(self._q, self._inverse)))
        return [beta, *N, *inverse]

    def times_B(self, p: Sequence[Element], r: int) -> list[Element]:
        return self.ring.product(p, *[self.B] * r)

    def without_first_terms(self, series: _OverB[Element], count: int) -> list[Element]:
        """Return the numerator of a series less its first terms, and divided by y^count."""
        ring, P = self.ring, series.P
        normed = self.times_B([self._arithmetic.power(self.beta, series.r)], series.r)
        for _ in range(count):  # the constant term is P(0) beta^r
            P = ring.difference(P, ring.product([P[0]], normed))[1:] or [ring.zero]
        return P

    def continued(self, F: _OverB[Element]) -> _OverB[Element]:
        """Return W with N B W = y^M F - L, given the walks F that enter a level above its floor."""
        ring, M = self.ring, len(self.N)
        top = ring.shifted(F.P, M)

        # L counts the steps that leave. Its degree is below M, and N divides y^M P - L B^r.
        L = self._modulo_N(ring.product(top, *[self._inverse] * F.r)) if M else []
        W, _ = ring.divided(ring.difference(top, self.times_B(L, F.r)), self.N)
        return _OverB(W, F.r + 1)


class HalfPlaneSystem:
    """The equations for the unknowns of a ``_Factorisation``, and the series that they give."""

    def __init__(self, model: StatedModel, normal: Step, end: End, field: FlintField) -> None:
        require(model.names.parameters == ("t",) and model.is_numeric, "a weight is symbolic")
        levels = Levels(model, normal, end)
        require(not levels.deficit, "the other axis restricts the walks near their start")
        if max(model.start[Y], end[Y] or 0) > limits.UNKNOWNS:
            raise limits.too_large("a distance of the start or the end", limits.UNKNOWNS)
        M = max([0, *(-j for _, j in levels.kept)])
        if M * max([0, *(j for _, j in levels.kept)]) > limits.HALF_LINE_STEPS:
            what = "the product of the longest steps towards an axis and away from it"
            raise limits.too_large(what, limits.HALF_LINE_STEPS)
        self._model = model
        self._levels = levels
        self._M = M
        self.field = field
        self.count = 1 + M if levels.last == levels.first else 1 + 2 * M

    def _weights(self, rise: int) -> dict[int, Polynomial]:
        """Return the numerator of the steps that raise the level by so much, by their move in y."""
        table: dict[int, Polynomial] = {}
        for step, weight in self._model.weighted_steps(self.field).items():
            if self._levels.of(step) == rise:
                table[step[Y]] = table.get(step[Y], 0 * weight) + weight
        return table

    def _steps(self, rise: int, shift: int, arithmetic: Arithmetic[Element]) -> list[Element]:
        """Return t y^shift times the polynomial of those steps."""
        t = self.field.ring.gen(Ball.TIME)
        bottom = self._model.common_denominator(self.field)
        tops = self._weights(rise)
        moves = range(-shift, max(tops, default=-shift) + 1)
        return [arithmetic.scalar(t * tops.get(j, 0 * t), bottom) for j in moves]

    def _factorisation(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> _Factorisation[Element]:
        return _Factorisation(self._steps(0, self._M, arithmetic), self._M, unknowns, arithmetic)

    def true_values(self, precision: int) -> list[Ball]:
        arithmetic = ball_arithmetic(self.field, precision)
        balls = [arithmetic.zero.at_precision(0)] * self.count  # all are power series
        for _ in range(precision):  # each round gains a power of t
            balls = self._factorisation(balls, arithmetic).images()
        return [ball.at_precision(min(ball.precision, precision)) for ball in balls]

    def equations(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        images = self._factorisation(unknowns, arithmetic).images()
        return [unknown - image for unknown, image in zip(unknowns, images)]

    identities = equations

    def isolates(self, balls: Sequence[Ball], arithmetic: Arithmetic[Ball]) -> bool:
        return all(ball.order >= 0 for ball in balls)  # the map contracts the power series

    def _by_level(
        self, kernel: _Factorisation[Element], arithmetic: Arithmetic[Element]
    ) -> dict[int, _OverB[Element]]:
        """Return the series of the walks that end on each level, by induction."""
        ring, levels = kernel.ring, self._levels
        back = self._model.shift[Y]  # no step goes further down
        rises = sorted({levels.of(step) for step in self._model.steps} - {0})
        found: dict[int, _OverB[Element]] = {}
        for level in range(levels.first, levels.last + 1):
            # The walks whose last step leads to this level have the series F/y^back.
            earlier = {rise: found[level - rise] for rise in rises if level - rise in found}
            if not earlier and level > levels.first:
                continue
            r = max((series.r for series in earlier.values()), default=0)
            F = [] if earlier else ring.shifted([ring.one], back + self._model.start[Y])
            for rise, series in earlier.items():
                moved = ring.product(series.P, self._steps(rise, back, arithmetic))
                F = ring.sum(F, kernel.times_B(moved, r - series.r))

            # Drop those that land outside the quadrant, and shift the floor y_0 to 0 and back.
            y_0 = levels.floor(level)
            inside = kernel.without_first_terms(_OverB(F, r), back + y_0)
            W = kernel.continued(_OverB(inside, r))
            found[level] = _OverB(ring.shifted(W.P, y_0), W.r)
        return found

    def series(self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]) -> Element:
        kernel = self._factorisation(unknowns, arithmetic)
        by_level = self._by_level(kernel, arithmetic)

        # 1/B(1) is N(1)/(1 - t S_0(1)).
        t = self.field.ring.gen(Ball.TIME)
        bottom = self._model.common_denominator(self.field)
        S_0_at_one = sum(self._weights(0).values(), 0 * t)
        N_at_one = sum(kernel.N, arithmetic.one)
        over_B_at_one = N_at_one * arithmetic.scalar(bottom, bottom - t * S_0_at_one)

        # An ending takes the value at y = 1, or one coefficient.
        total = arithmetic.zero
        for level, y in self._levels.endings:
            if (walks := by_level.get(level)) is None:
                continue
            if y is None:
                total += sum(walks.P, arithmetic.zero) * arithmetic.power(over_B_at_one, walks.r)
            else:
                first, *_ = kernel.without_first_terms(walks, y)
                total += first * arithmetic.power(kernel.beta, walks.r)
        return total
