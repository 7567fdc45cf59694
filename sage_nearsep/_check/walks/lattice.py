"""The lattice that the differences of the steps span.

All walks of one length from one start end in one class of it. That limits the lengths which a walk
between two points can have.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..._arith.terms import X, Y
from .steps import End, Step


def _divides(divisor: int, number: int) -> bool:
    return number % divisor == 0 if divisor else number == 0


def _order(number: int, modulus: int) -> int:
    """Return the least k > 0 for which the modulus divides k times the number, or else 0."""
    return modulus // math.gcd(modulus, number) if number else 1


class Lattice(NamedTuple):
    """Each step is ``step`` plus a combination of (g, c) and (0, h). If g is 0, so is c."""

    step: Step
    g: int
    c: int
    h: int

    @classmethod
    def of(cls, steps: Iterable[Step]) -> "Lattice":
        first, *others = steps
        g = c = h = 0
        for step in others:
            i = step[X] - first[X]
            j = step[Y] - first[Y]
            while i:  # Euclid's algorithm on the first coordinates
                (g, c), (i, j) = (i, j), (g % i, c - g // i * j)
            h = math.gcd(h, j)
        if g < 0:
            g, c = -g, -c
        return cls(first, g, c % h if h else c, h)

    @property
    def spans_plane(self) -> bool:
        return self.g > 0 and self.h > 0

    def modulus(self, side: int) -> int:
        """Return the greatest number modulo which all steps agree in one coordinate, or else 0."""
        return self.g if side == X else math.gcd(self.c, self.h)

    def period_along(self, side: int) -> int:
        """Return the same as ``period``, if only one coordinate of the two ends is known."""
        return _order(self.step[side], self.modulus(side))

    def period(self) -> int:
        """Return the greatest p for which the two ends of a walk fix its length modulo p.

        It is the least p > 0 for which p steps sum to a point of the lattice. The answer is 0 if
        the ends fix the length itself.
        """
        i, j = self.step
        k = self.period_along(X)
        rest = k * j - (k * i // self.g * self.c if self.g else 0)
        return k * _order(rest, self.h)

    def allows(self, start: Step, end: End, length: int) -> bool:
        """Whether the end meets the class in which the walks of this length end."""
        i, j = (
            None if last is None else last - first - length * move
            for first, last, move in zip(start, end, self.step)
        )
        if i is None:
            return j is None or _divides(self.modulus(Y), j)
        if not _divides(self.g, i):
            return False
        return j is None or _divides(self.h, j - (i // self.g * self.c if self.g else 0))
