r"""
The inherently different models of walks in the quarter plane.

::

    sage: from sage_nearsep.walks import quadrant_models
    sage: len(list(quadrant_models(range(-1, 2))))
    79
"""

import itertools
from collections.abc import Iterable, Iterator
from importlib import resources
from typing import Any

import numpy

from .._input.walks.steps import integer
from .._runtime.sage import QQ
from .._search.separation.rectangles import Array
from .model import WalkModel

_SQUARE = [(i, j) for i in range(-2, 3) for j in range(-2, 3)]
_CHUNK = 4096  # sets of steps that are tested at once; each is a row of the arrays below


def _use_every_step(i: Array, j: Array) -> Array:
    """Walks can be joined, so a coordinate that can become positive can become large."""
    usable = (i >= 0) & (j >= 0)
    for _ in range(2):
        free_x, free_y = ((usable & (k > 0)).any(axis=1, keepdims=True) for k in (i, j))
        usable = ((i >= 0) | free_x) & ((j >= 0) | free_y)
    return usable.all(axis=1)


def _second_follows(i: Array, j: Array) -> Array:
    """Whether x >= 0 along a walk implies y >= 0: whether j >= c i for all steps and one c >= 0."""
    top, bottom = numpy.zeros_like(i[:, 0]), numpy.ones_like(i[:, 0])  # the least c so far
    for a, b in zip(i.T, j.T):
        raises = (a < 0) & (-b * bottom > -a * top)
        top, bottom = numpy.where(raises, -b, top), numpy.where(raises, -a, bottom)
    return (j * bottom[:, None] >= top[:, None] * i).all(axis=1)


def _models(values: list[int]) -> Iterator[WalkModel]:
    """Yield the models by their number of steps. NumPy tests thousands of sets at a time."""
    available = [(i, j) for i in values for j in values if i or j]
    positions = {step: k for k, step in enumerate(available)}
    table, mirrors = numpy.array(available), numpy.array([positions[j, i] for i, j in available])
    for size in range(2, len(available) + 1):
        sets = itertools.combinations(available, size)
        numbers = itertools.combinations(range(len(available)), size)
        while chunk := list(itertools.islice(sets, _CHUNK)):
            flat = itertools.chain.from_iterable(itertools.islice(numbers, _CHUNK))
            own = numpy.fromiter(flat, numpy.int64, size * len(chunk)).reshape(-1, size)
            gaps = numpy.sort(mirrors[own]) - own
            is_first = gaps[numpy.arange(len(own)), (gaps != 0).argmax(axis=1)] >= 0
            i, j = table[own[is_first]].transpose(2, 0, 1)
            is_first[is_first] = (
                _use_every_step(i, j) & ~_second_follows(i, j) & ~_second_follows(j, i)
            )
            for steps in itertools.compress(chunk, is_first.tolist()):
                yield WalkModel._unweighted(steps)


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


def _stored(name: str) -> list[list[str]]:
    """Return the words on each line of a list that comes with the package."""
    lines = resources.files(f"{__package__}._lists").joinpath(name).read_text().splitlines()
    return [line.split() for line in lines if not line.startswith("#")]


def finite_models() -> dict[WalkModel, int]:
    r"""
    Return the quadrant models with steps in `\{-2, \ldots, 2\}^2` whose orbit is finite.

    Each comes with the size of its orbit. The list is stored, from a census of
    ``quadrant_models(range(-2, 3))``, and has that order. Of a model and its mirror image it has
    only one, so look up both.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel, finite_models
        sage: sizes = finite_models()
        sage: len(sizes), sizes[WalkModel("kreweras")]
        (3889, 6)
        sage: M = WalkModel("tandem")
        sage: sizes.get(M) or sizes.get(M.mirror())
        6
    """
    found = {}
    for *columns, size in _stored("finite_models.txt"):
        steps = itertools.compress(_SQUARE, map(int, "".join(columns)))
        found[WalkModel._unweighted(steps)] = int(size)
    return found


def open_models() -> dict[WalkModel, Any]:
    r"""
    Return the quadrant models with steps in `\{-2, \ldots, 2\}^2` that this package leaves open.

    For these, :meth:`~WalkModel.nature` cannot say whether the series is D-finite. The literature
    may have solved some of them. Each comes with
    its exponent, which is rational. The list is stored, from a census of
    ``quadrant_models(range(-2, 3))``.

    EXAMPLES::

        sage: from sage_nearsep.walks import open_models
        sage: models = open_models()
        sage: len(models), sum(exponent == -3 for exponent in models.values())
        (113, 77)
    """
    found = {}
    for exponent, *numbers in _stored("open_models.txt"):
        for number in (int(digits, 16) for digits in numbers):
            steps = (step for k, step in enumerate(_SQUARE) if number >> k & 1)
            found[WalkModel._unweighted(steps)] = QQ(exponent)
    return found
