"""The levels of walks that only the x-axis restricts, as Lemma 39 and Theorem 6 use them.

The *level* of a point is ax + by. No step lowers it. Either a > 0 >= b, or a < 0 = b.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

from ..._arith.failures import require
from ..._runtime import limits
from .model import StatedModel
from .steps import End, Step, inward_normals


def is_for_one_axis(normal: Step) -> bool:
    """Whether the levels of this (a, b) leave a walk in y alone."""
    a, b = normal
    return (a > 0 >= b) or (a < 0 == b)


def normals_for_one_axis(steps: Collection[Step]) -> list[Step]:
    """Return such pairs for some steps, in lowest terms, with each extreme one among them."""
    normals = (normal for normal in inward_normals(steps) if is_for_one_axis(normal))
    return list(dict.fromkeys((a // math.gcd(a, b), b // math.gcd(a, b)) for a, b in normals))


class Ending(NamedTuple):
    """A part of the end that lies on one level. Its y is ``None`` if that is free."""

    level: int
    y: int | None


class Levels:
    """The walks start on the level ``first``, and their ``endings`` lie at most on ``last``.

    If x is free and a > 0, then x >= 0 follows from y >= 0 on each level from 0 on. Then only y
    matters, and (a, b) is replaced by (0, 0), so that all steps keep the level.
    """

    def __init__(self, model: StatedModel, normal: Step, end: End) -> None:
        (a, b), (i, j), (x, y) = normal, model.start, end
        require(all(a * p + b * q >= 0 for p, q in model.steps), "a step lowers the level")
        require(is_for_one_axis(normal), "both axes restrict the walks")
        self.deficit = 0  # how far the start lies below the level from which only y matters
        if x is None and a > 0:
            self.deficit = max(-(a * i + b * j), 0)
            a = b = 0
        self.normal = a, b
        self.first = a * i + b * j
        self.kept = [step for step in model.steps if self.of(step) == 0]

        if x is None:  # the level is 0 alone, or else it is a x for each x that is left
            count = i + 1 if a else 1
            endings = (Ending(a * k, y) for k in range(count))
        elif y is None and b < 0:  # only finitely many points of this line lie on later levels
            count = (self.first - a * x) // b + 1
            endings = (Ending(a * x + b * k, k) for k in range(count))
        else:
            count = 1
            endings = (Ending(a * x + b * (y or 0), y) for _ in range(count))
        self.last = max(self.first, a * (x or 0) + b * (y or 0))
        if self.last - self.first > limits.UNKNOWNS:  # this also bounds the count
            raise limits.too_large("a distance of the start or the end", limits.UNKNOWNS)
        self.endings = list(endings)

    def of(self, point: Step) -> int:
        """Return the level of a point, or what a step adds to the level."""
        (a, b), (x, y) = self.normal, point
        return a * x + b * y

    def floor(self, level: int) -> int:
        """Return the least y at which a point of this level has x >= 0 and y >= 0."""
        _, b = self.normal
        return max(0, -(level // -b)) if b else 0
