"""Loops of length 4 for thousands of walk models at once.

The kernel's curve for the value t is the level set S = 1/t of the step polynomial. So one table
of S modulo a prime serves every t, and a rectangle with one value at its corners is a loop. A
model's result does not depend on the others in its batch.
"""

import itertools
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy

Array: TypeAlias = Any
Steps = tuple[tuple[int, int], ...]
Weights = dict[tuple[int, int], int]

STEPS = set(itertools.product(range(-6, 7), repeat=2))  # those that are worth a table
_PRIMES = (13, 11, 17, 19, 7, 23, 29, 31, 37)  # on {-2..2}^2, the most loops for the work first
_CELLS = 1 << 19  # of one array, which then stays in the processor's cache


class FoundRectangle(NamedTuple):
    """If ``is_closed``, the points are on the level set modulo l^2. If not, the loop moves x0."""

    prime: int
    level: int  # the value of S, modulo l^2
    is_closed: int
    points: tuple[int, ...]  # x0, y0, x1, y1


@lru_cache(maxsize=64)
def _tables(prime: int, steps: Steps) -> tuple[Array, Array, Array]:
    """Return modulo l^2 the monomials on the torus, the inverses, and what is no root of unity."""
    square, torus = prime**2, range(1, prime)
    powers = {k: numpy.array([pow(z, k, square) for z in torus]) for step in steps for k in step}
    monomials = [numpy.outer(powers[i], powers[j]).ravel() % square for i, j in steps]
    inverses = [pow(z, -1, square) if z % prime else 0 for z in range(square)]
    is_free = [pow(z, prime - 1, square) != 1 for z in range(square)]
    return numpy.array(monomials, dtype=numpy.int32), numpy.array(inverses), numpy.array(is_free)


def _lowest_bit(masks: Array) -> Array:
    return numpy.frexp(masks & (~masks + 1))[1] - 1


def _rectangles(values: Array, prime: int) -> tuple[Array, Array]:
    """Return the model and the four values of each rectangle, given the tables modulo l."""
    count, size = len(values), prime - 1
    # masks[x, n, v] has a bit for each y at which the model n takes the value v.
    offsets = prime * numpy.arange(size * count).reshape(size, count).T[..., None]
    cells = values.reshape(count, size, size) + offsets
    bits = numpy.broadcast_to(2.0 ** numpy.arange(size), cells.shape)
    masks = numpy.bincount(cells.ravel(), bits.ravel(), size * count * prime)
    masks = masks.astype(numpy.min_scalar_type(2**size - 1)).reshape(size, count * prime)
    masks[:, ::prime] = 0  # the level 0 belongs to no t
    first, second = numpy.triu_indices(size, 1)
    shared = masks[first] & masks[second]
    rest = shared & (shared - 1)
    found = numpy.flatnonzero(rest != 0)
    pair, cell = numpy.divmod(found, count * prime)
    y0, y1 = _lowest_bit(shared.ravel()[found]), _lowest_bit(rest.ravel()[found])
    return cell // prime, 1 + numpy.stack([first[pair], y0, second[pair], y1])


def _loops(weights: Array, steps: Steps, prime: int) -> Array:
    """Return a row (model, level, is_closed, x0, y0, x1, y1) for each model that has a loop."""
    monomials, inverses, is_free = _tables(prime, steps)
    square, exponents = prime**2, numpy.array(steps)
    model, points = _rectangles(numpy.einsum("ns,sp->np", weights, monomials) % prime, prime)
    xs, ys = points[[0, 2, 2, 0]], points[[1, 1, 3, 3]]  # of the four corners
    terms = monomials.T[(xs - 1) * (prime - 1) + ys - 1] * weights[model].astype(numpy.int64)
    values, (along_x, along_y) = terms.sum(axis=2), (terms @ exponents).transpose(2, 0, 1) % prime
    level = (values[0] + prime) % square
    errors = (values - level) // prime
    # A value z is lifted to z (1 + l h). Each corner gives the next h, as a + b h0.
    here, ahead = (
        [q[k % 2][k] for k in range(4)] for q in ((along_x, along_y), (along_y, along_x))
    )
    a, b = [0 * level], [0 * level + 1]
    for k in range(4):
        rate = -inverses[ahead[k]]
        a.append((errors[k] + here[k] * a[-1]) * rate % prime)
        b.append(here[k] * b[-1] * rate % prime)
    fixed = a[4] * inverses[(1 - b[4]) % prime]
    shifts = (numpy.array(a[:4]) + numpy.array(b[:4]) * fixed) % prime
    moves = (
        shifts[[0, 2, 2, 0], :, None] * exponents[:, 0]
        + shifts[[1, 1, 3, 3], :, None] * exponents[:, 1]
    )
    along_x, along_y = (terms * (1 + prime * moves) @ exponents).transpose(2, 0, 1) % square
    slopes = along_x * inverses[along_y] % square
    multiplier = slopes[0] * slopes[2] * inverses[slopes[1] * slopes[3] % square] % square
    is_closed = b[4] != 1
    lifted = numpy.where(is_closed, points * (1 + prime * shifts) % square, points)
    rows = numpy.vstack([model, level, is_closed, lifted]).T
    rows = rows[(b[4] != 0) & numpy.where(is_closed, is_free[multiplier], a[4] != 0)]
    return rows[numpy.unique(rows[:, 0], return_index=True)[1]]


def table_of(models: Sequence[Weights]) -> tuple[Steps, Array]:
    """Return the steps that occur, and a row of weights for each model."""
    steps = tuple(sorted(set().union(*models)))
    columns = {step: k for k, step in enumerate(steps)}
    rows = numpy.repeat(numpy.arange(len(models)), [*map(len, models)])
    where = rows, numpy.fromiter(map(columns.get, itertools.chain(*models)), int, len(rows))
    entries = [*itertools.chain(*map(dict.values, models))]
    is_small = max(map(abs, set(entries))) < 2**62
    table = numpy.zeros((len(models), len(steps)), numpy.int64 if is_small else object)
    table[where] = numpy.array(entries, table.dtype)
    return steps, table


def search(models: Sequence[Weights]) -> list[FoundRectangle | None]:
    """Return a loop for each step polynomial that has one modulo the primes."""
    steps, table = table_of(models)
    found: list[FoundRectangle | None] = [None] * len(models)
    is_open = numpy.ones(len(models), bool)
    for prime in _PRIMES:
        size, waiting = max(2 * _CELLS // prime**3, 1), numpy.flatnonzero(is_open)
        for some in (waiting[k : k + size] for k in range(0, len(waiting), size)):
            loops = _loops((table[some] % prime**2).astype(numpy.int32), steps, prime)
            loops[:, 0] = some[loops[:, 0]]
            is_open[loops[:, 0]] = False
            for k, level, is_closed, x0, y0, x1, y1 in loops.tolist():
                found[k] = FoundRectangle(prime, level, is_closed, (x0, y0, x1, y1))
    return found
