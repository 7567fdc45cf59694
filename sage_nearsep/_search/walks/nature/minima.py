"""The minima of thousands of step polynomials at once, in floating point.

The points only guide: each goes into a certificate, which is checked exactly. The arithmetic is
of the four basic operations in a fixed order, so a model's point depends neither on the machine
nor on the other models of its batch.
"""

from collections.abc import Sequence

import numpy

from ...._check.walks.angle import IrrationalAngle, Moments
from ...separation.rectangles import Array, Weights, table_of

_ITERATIONS = 12  # of Newton's method; a model that needs more is left to the general search
_BITS = 48


def _powers(z: Array, exponents: Sequence[int]) -> dict[int, Array]:
    powers = {0: numpy.ones_like(z)}
    for k in range(1, 1 + max(map(abs, exponents))):
        powers[k] = powers[k - 1] * z
        powers[-k] = 1 / powers[k]
    return powers


def search(models: Sequence[Weights]) -> list[IrrationalAngle | None]:
    """Return a candidate for the proof that each angle is irrational."""
    steps, table = table_of(models)
    weights = numpy.clip(table, -(2**62), 2**62).astype(float).T.copy()
    x, y = numpy.ones(len(models)), numpy.ones(len(models))
    with numpy.errstate(all="ignore"):  # steps in a half-plane have no minimum
        for _ in range(_ITERATIONS):
            xs, ys = (_powers(z, exponents) for z, exponents in zip((x, y), zip(*steps)))
            here = Moments.of(steps, [w * xs[i] * ys[j] for (i, j), w in zip(steps, weights)])
            determinant = here.xx * here.yy - here.xy * here.xy
            du = (here.xy * here.y - here.yy * here.x) / determinant
            dv = (here.xy * here.x - here.xx * here.y) / determinant
            # The step is for log x and log y. It is shortened, and (2 + u)/(2 - u) stands for e^u.
            two = numpy.maximum(2, 2 * (abs(du) + abs(dv)))
            x, y = x * (two + du) / (two - du), y * (two + dv) / (two - dv)
        is_usable = (numpy.minimum(x, y) > 2**-10) & (numpy.maximum(x, y) < 2 ** (53 - _BITS))
        points = numpy.where(is_usable, numpy.array([x, y]) * 2**_BITS, 0).astype(numpy.int64)
    return [IrrationalAngle(a, b, _BITS) if a else None for a, b in points.T.tolist()]
