r"""
The inherently different models of walks in the quarter plane.

::

    sage: from sage_nearsep.walks import quadrant_models
    sage: len(list(quadrant_models(range(-1, 2))))
    79
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ._steps import Step, integer
from .model import WalkModel


def _uses_every_step(steps: Sequence[Step]) -> bool:
    """Walks can be joined, so a coordinate that can become positive can become large."""
    free_x = free_y = False
    for _ in range(2):
        for i, j in steps:
            if (i >= 0 or free_x) and (j >= 0 or free_y):
                free_x, free_y = free_x or i > 0, free_y or j > 0
    return all((i >= 0 or free_x) and (j >= 0 or free_y) for i, j in steps)


def _second_follows(steps: Sequence[Step]) -> bool:
    """Whether x >= 0 along a walk implies y >= 0: whether j >= c i for all steps and one c >= 0."""
    top, bottom = 0, 1  # the least c that the steps to the left allow
    for i, j in steps:
        if i < 0 and -j * bottom > -i * top:
            top, bottom = -j, -i
    return all(j * bottom >= top * i for i, j in steps)


def _models(values: list[int]) -> Iterator[WalkModel]:
    available = [(i, j) for i in values for j in values if i or j]
    for size in range(2, len(available) + 1):
        for steps in itertools.combinations(available, size):
            mirror = tuple(sorted([(j, i) for i, j in steps]))
            if (
                steps <= mirror
                and not _second_follows(steps)
                and not _second_follows(mirror)
                and _uses_every_step(steps)
            ):
                yield WalkModel(steps)


def quadrant_models(coordinates: Iterable[Any]) -> Iterator[WalkModel]:
    r"""
    Return an iterator over the two-dimensional quadrant models with steps in a square.

    A step set counts if each of its steps occurs in some walk in the quadrant, and neither
    of `x \ge 0` and `y \ge 0` implies the other. Of two mirror images in the diagonal, the
    lexicographically smaller is taken. Models come by their number of steps.

    INPUT:

    - ``coordinates`` -- the integers that a step may have as coordinates

    EXAMPLES::

        sage: from sage_nearsep.walks import quadrant_models
        sage: next(quadrant_models(range(-1, 2)))
        Walk model with steps (-1, -1), (-1, 1), (1, 0)
    """
    if isinstance(coordinates, str) or not isinstance(coordinates, Iterable):
        raise TypeError(f"coordinates must be integers such as range(-1, 2), not {coordinates!r}")
    return _models(sorted({integer(value, "a coordinate") for value in coordinates}))
