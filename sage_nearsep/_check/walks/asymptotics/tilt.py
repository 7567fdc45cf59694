"""Lemma 44: the tilt, and how each coordinate behaves there.

A coordinate is *summed* if the end leaves it free. The *tilt* is the minimum of S over the positive
points at which each summed coordinate is at least 1. The value of S there is the growth.
"""

from enum import Enum

from ...._arith.failures import require
from ..angle import ValuesAtPoint


class Behaviour(Enum):
    """What the walks do in one coordinate, if the tilt gives the probabilities of the steps."""

    PUSHED = "pushed"  # they drift away from the axis
    CENTRED = "centred"  # they have no drift, and may end anywhere
    HELD = "held"  # they have no drift, and end near the axis


def behaviour_at(tilt: ValuesAtPoint, side: int, *, is_summed: bool) -> Behaviour:
    """Prove that no change of this coordinate lowers S, and return how the coordinate behaves."""
    numbers, name = tilt.numbers, "xy"[side]
    excess = tilt.coordinates[side] - 1
    slope = tilt.moments.first(side)

    # At its bound 1, a summed coordinate can only grow. So the slope may be positive.
    if is_summed and numbers.is_zero(excess):
        if numbers.is_zero(slope):
            return Behaviour.CENTRED
        require(numbers.ball(slope, tilt.moments.value) > 0, f"S falls as {name} grows from 1")
        return Behaviour.PUSHED

    # Any other coordinate can move both ways. So the slope must be 0.
    require(not is_summed or numbers.ball(excess) > 0, f"the summed coordinate {name} is below 1")
    require(numbers.is_zero(slope), f"the tilt is no minimum in {name}")
    return Behaviour.HELD
