"""How many counts a conjecture must see before it may be printed.

Until a long step can be taken, or the first walk reaches the end, the counts are those of a simpler
model. An equation that is guessed from them passes a test on a few more terms, and is false.
"""

from typing import NamedTuple

from ...._arith.terms import X, Y
from ...._check.walks.lattice import Lattice
from ...._check.walks.model import StatedModel
from ...._check.walks.steps import End
from ...._runtime import limits
from ..reach import has_long_walks

_ROUNDS = 8  # of the time that the longest steps need to take their effect
_PERIODS = 30
_NON_ZERO_TERMS = 30


def _period(model: StatedModel, end: End) -> int:
    """Return the modulus to which the lattice ties the length of a walk to the end, or else 0."""
    lattice = Lattice.of(model.steps)
    fixed = [side for side in (X, Y) if end[side] is not None]
    if len(fixed) == 2:
        return lattice.period()
    return lattice.period_along(fixed[0]) if fixed else 1


class Horizon(NamedTuple):
    """The least numbers of terms for the guess, for its test, and that are not 0 among all."""

    terms: int
    further_terms: int
    non_zero_terms: int

    @classmethod
    def of(cls, given: StatedModel, end: End) -> "Horizon":
        # A step that loses m in one coordinate may have to wait for m others, each of which may
        # have to wait in the other coordinate. A coordinate matters unless it is free and never
        # falls.
        model, widths, distance = given.divided(), [1, 1], 0
        for side, stride in enumerate(given.strides):
            moves = [0, *(step[side] for step in model.steps)]
            if end[side] is not None or min(moves) < 0:
                widths[side] = max(max(moves) - min(moves), 1)
                distance = max(distance, model.start[side], (end[side] or 0) // stride)
        delay = widths[X] * widths[Y]
        period = _period(model, end)
        terms = max(_ROUNDS * delay, _PERIODS * period, 100 + 2 * distance * max(widths))
        if terms > limits.GUESS_TERMS:
            what = f"the number of terms that a guess needs for these walks, which is {terms},"
            raise limits.too_large(what, limits.GUESS_TERMS)
        non_zero = _NON_ZERO_TERMS if has_long_walks(given, end) else 0
        return cls(terms, max(2 * delay, 4 * period), non_zero)
