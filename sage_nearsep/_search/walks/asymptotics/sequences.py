"""The counts divided by growth^n: from a proved recurrence, or from a count in floating point."""

import math
from collections.abc import Sequence

import numpy
from flint import arb, arb_poly

from ...._algebra.extrapolation import BITS
from ...._arith.field import Polynomial
from ...._arith.precision import precision
from ...._arith.reals import to_flint
from ...._arith.terms import A, Terms, X, Y
from ...._arith.unrolling import unrolled
from ...._check.walks.asymptotics.regimes import Regime
from ...._check.walks.differential.recurrence import natural_roots, recurrence_of
from ...._check.walks.kinds.asymptotics import AsymptoticsProof
from ...._counting.counter import Counter
from ...._counting.numbers import Floats
from ...._counting.series import counted, counted_polynomials
from .scales import Scales

LONGEST = 18000
_FLOAT_BITS = 100  # for numbers that end up in floating point


def by_recurrence(
    regime: Regime, proof: AsymptoticsProof, operator: Sequence[Terms], length: int
) -> list[arb]:
    """Rounding errors may grow with each term, so the precision is high."""
    model, bits = regime.model, BITS + 3 * length
    field, time = model.field(), model.time
    tables = [*map(field.polynomial, recurrence_of(model, operator))]
    known = len(tables) - 1 + max([0, *natural_roots(tables[-1], time)])
    counts = list(counted_polynomials(model, min(known, length), regime.end))
    with precision(bits):
        generator = model.generator_ball(proof.embedding, bits)

        def real(p: Polynomial) -> arb_poly:
            coefficients = [arb(0)] * (max(p.degrees()[time], 0) + 1)
            for e, c in p.terms():
                coefficients[e[time]] += c * generator ** e[A]
            return arb_poly(coefficients)

        coefficients = dict(enumerate(map(real, tables)))
        unit = real(model.common_denominator(field))[0]
        first = [real(count)[0] / unit**n for n, count in enumerate(counts)]
    growth = proof.growth.refined(BITS)
    terms = unrolled(coefficients, first, length, zero=arb(0), rounded=arb.mid)
    scaled = []
    for n in range(length + 1):
        with precision(bits):
            count = next(terms)
        with precision(BITS):
            scaled.append((count / growth**n).mid())
    return scaled


class TiltedWalks:
    """The walks with the weights w a^i b^j/growth. Their counts suit floating point."""

    def __init__(self, regime: Regime, proof: AsymptoticsProof, scales: Scales) -> None:
        self._start, self._end = regime.model.start, regime.end
        with precision(_FLOAT_BITS):
            a, b = self._tilt = [arb(to_flint(coordinate)) for coordinate in scales.tilt]
            given = regime.model.positive_weights(proof.embedding, proof.tilt.bits + _FLOAT_BITS)
            self._weights = {
                (i, j): float(w * a**i * b**j / proof.growth.ball())
                for (i, j), w in zip(regime.model.steps, given)
            }
            # A summed coordinate weighs each end z by its tilt to the power -z.
            u, v = (float(1 / q) if c is None else 1.0 for q, c in zip((a, b), self._end))
            self._decay = u, v
            # A random walk stays within so many standard deviations of its mean, up to 10^-20.
            self._width = math.sqrt(100 + 4 * abs(float(proof.exponent.ball())))

    def _ceiling(self, side: int, length: int) -> int | None:
        """Return the coordinate above which the walks are neglected."""
        weights = self._weights
        if not abs(sum(weights.values()) - 1) < 1e-9:  # they are no probabilities
            return None
        variance = sum(w * step[side] ** 2 for step, w in weights.items())
        drift = sum(w * step[side] for step, w in weights.items())
        longest = max(abs(step[side]) for step in weights)
        room = self._width * (math.sqrt(variance * length) + longest) + max(drift, 0) * length
        return max(self._start[side], self._end[side] or 0) + math.ceil(room)

    def _numbers(self, length: int) -> Floats:
        ceiling = self._ceiling(X, length), self._ceiling(Y, length)
        return Floats(self._weights, self._decay, ceiling)

    def _work(self, length: int) -> float:
        counter = Counter(self._numbers(length), self._start, length, self._end)
        cells = sum(counter.cells(length * k // 8) + 2000 for k in range(1, 9)) / 8
        return cells * length * len(self._weights)

    def affordable_length(self, budget: float) -> int:
        """Return how far the walks can be counted with so many cells times steps."""
        length = 64
        while self._work(length * 5 // 4) < budget and length < LONGEST:
            length = length * 5 // 4
        return length

    def counts(self, length: int) -> list[arb]:
        with numpy.errstate(all="ignore"):  # at points that hardly matter, or cannot reach the end
            counts = list(counted(self._numbers(length), self._start, length, self._end))
        with precision(_FLOAT_BITS):
            shifts = (first - (last or 0) for first, last in zip(self._start, self._end))
            factor = math.prod(q**shift for q, shift in zip(self._tilt, shifts))
            return [(count * factor).mid() for count in counts]
