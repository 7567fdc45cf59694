"""The lengths from which on the counts follow their asymptotic formula.

Before those lengths, the counts may settle at the constant of another start or of another regime,
and no comparison of two estimates would notice that. The factors here come from experiments.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from ...._arith.meter import Meter
from ...._arith.precision import precision
from ...._arith.roots import bounds
from ...._arith.terms import X, Y
from ...._check.walks.angle import Moments, ValuesAtPoint
from ...._check.walks.asymptotics.regimes import HalfPlaneRegime, Regime
from ...._check.walks.asymptotics.tilt import Behaviour
from ...._check.walks.kinds.asymptotics import AsymptoticsProof
from ...._check.walks.lattice import Lattice
from ...._check.walks.steps import Step
from ...._runtime.deadline import Deadline
from .. import angles

# The first estimate begins at a quarter of the length. By then the walks must have covered each
# distance, and an error that falls exponentially must have begun to do so.
_FOR_DISTANCES = 4
_FOR_DECAY = 16
_RIGHT_BITS = 80  # of the tilt
_SPARE_DIGITS = 12


class Scales(NamedTuple):
    """The tilt's coordinates, and the least length at which an estimate may be trusted."""

    tilt: tuple[Fraction, Fraction]
    least_length: int


def _distance(regime: Regime, side: int) -> int:
    """Return how far from an axis the start or the end lies, and one step more."""
    step = max(abs(step[side]) for step in regime.model.steps)
    rises = max(regime.rises) if isinstance(regime, HalfPlaneRegime) else 0
    return max(regime.model.start[side], regime.end[side] or 0) + (1 + rises) * step


def _of_coordinates(
    regime: Regime, behaviours: tuple[Behaviour, ...], tilt: ValuesAtPoint
) -> Iterator[arb]:
    """Yield the lengths that the distances, the drifts and the variances need."""
    moments: Moments[arb] = tilt.balls()
    for side, behaviour in zip(regime.sides, behaviours):
        distance, drift = _distance(regime, side), moments.first(side)
        variance = moments.second(side) - drift * drift
        if behaviour is Behaviour.PUSHED:
            if regime.lasting.shift[side] > 0:  # otherwise it never meets its axis
                yield _FOR_DISTANCES * distance / drift
                yield _FOR_DECAY * variance / (drift * drift)
            continue
        if len(behaviours) == 2 and Behaviour.PUSHED not in behaviours:
            variance -= moments.xy * moments.xy / moments.second(1 - side)  # given the other
        yield _FOR_DISTANCES * distance**2 / variance
        if behaviour is Behaviour.HELD and regime.is_summed(side):
            # Without the tilt, the drift is about the variance times this logarithm.
            logarithm = tilt.numbers.ball(tilt.coordinates[side]).log()
            yield _FOR_DECAY / (variance * logarithm * logarithm)


def _of_rare_steps(
    regime: Regime, behaviours: tuple[Behaviour, ...], probabilities: dict[Step, arb]
) -> Iterator[arb]:
    """Until the rare steps occur, the walks may keep to a smaller lattice or to a low level."""
    sides = [side for side, q in zip(regime.sides, behaviours) if q is not Behaviour.PUSHED]

    def lattice(steps: list[Step]) -> tuple[int, ...]:
        found = Lattice.of(steps)
        return (found.g, found.c, found.h) if sides[1:] else (found.modulus(sides[0]),)

    if sides:
        steps = sorted(probabilities, key=lambda step: -probabilities[step].mid())
        whole = lattice(steps)
        needed = next(k for k in range(len(steps)) if lattice(steps[: k + 1]) == whole)
        yield _FOR_DECAY / probabilities[steps[needed]]
    if isinstance(regime, HalfPlaneRegime) and regime.levels.deficit:
        a, b = regime.normal
        rises = {step: a * step[X] + b * step[Y] for step in probabilities}
        drift = sum((rises[step] * p for step, p in probabilities.items()), arb(0))
        yield _FOR_DECAY * (regime.levels.deficit + max(rises.values())) / drift


def _scales_at(regime: Regime, proof: AsymptoticsProof, tilt: ValuesAtPoint) -> Scales | None:
    """Return the scales, unless the precision of the tilt is too low for them."""
    model, bits = regime.lasting, tilt.numbers.bits
    with precision(bits):
        a, b = map(tilt.numbers.ball, tilt.coordinates)
        growth = tilt.numbers.ball(tilt.moments.value, tilt.unit)
        weights = zip(model.steps, model.positive_weights(proof.embedding, bits))
        probabilities = {(i, j): w * a**i * b**j / growth for (i, j), w in weights}
        lengths = [
            *_of_coordinates(regime, proof.behaviours, tilt),
            *_of_rare_steps(regime, proof.behaviours, probabilities),
        ]
        if min(a.rel_accuracy_bits(), b.rel_accuracy_bits()) < _RIGHT_BITS:
            return None
        if not all(length.is_finite() and length.rad() < 1 + length / 100 for length in lengths):
            return None
    least = max((math.ceil(bounds(length)[0]) for length in lengths), default=0)
    return Scales((bounds(a)[0], bounds(b)[0]), least)


def find_scales(regime: Regime, proof: AsymptoticsProof, deadline: Deadline) -> Scales:
    def search() -> Scales:
        for point in angles.with_more_bits(proof.tilt, deadline):
            tilt = point.values(regime.lasting, proof.embedding, Meter())
            if found := _scales_at(regime, proof, tilt):
                return found
        raise AssertionError("the precisions end with an error")

    return deadline.guard(search, angles.is_heavy(regime.model) or len(proof.tilt.polynomial) > 8)


def digits_for_a_guess(regime: Regime) -> float:
    """Return the digits that a constant needs before a closed form may be guessed from them.

    A constant can differ from a simple number by the chance that a walk goes straight to an axis,
    or by a small difference between two weights. Both are about a power of the weights' total.
    """
    model = regime.model
    coefficients = [c for terms in model.weights for c in terms.values()] or [1] * len(model.steps)
    total = sum(map(abs, coefficients)) // math.gcd(*coefficients)
    total *= sum(abs(c) for c in model.modulus if isinstance(c, int))
    distance = 1 + sum(model.start[k] + (regime.end[k] or 0) for k in regime.sides)
    if isinstance(regime, HalfPlaneRegime):
        distance += regime.levels.deficit
    return _SPARE_DIGITS + 2 * distance * math.log10(total)
