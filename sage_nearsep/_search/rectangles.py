"""Loops of length 4 for thousands of walk models at once.

The kernel's curve for the value t is the level set S = 1/t of the step polynomial. So one table
of S modulo a prime serves every t, and a rectangle with one value at its corners is a loop. A
model's result does not depend on the others in its batch.
"""

import itertools
import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy

Array: TypeAlias = Any
Weights = dict[tuple[int, int], int]

STEPS = set(itertools.product(range(-6, 7), repeat=2))  # those that are worth a table
# The checker walks as many laps as a loop's order. So each prime comes with the order that is
# good enough to stop there; on {-2..2}^2, a lap costs about as much as three more primes.
_PRIMES = ((13, 2), (11, 2), (7, 3), (19, 3), (17, 4), (23, 6), (31, 10), (29, 30), (37, 40))
_PRODUCT = math.prod(prime for prime, _ in _PRIMES)
_CELLS = 1 << 19  # of one array, which then stays in the processor's cache
_NONE = 1000  # the order of a model without a loop


class Rectangle(NamedTuple):
    prime: int
    level: int  # the value of S
    order: int
    points: tuple[int, ...]  # x0, y0, x1, y1


@lru_cache(maxsize=64)
def _tables(prime: int, steps: tuple[tuple[int, int], ...]) -> tuple[Array, Array, Array]:
    """Return each step's monomial on the torus, the discrete logarithms, and their orders."""
    torus = range(1, prime)
    monomials = [
        [pow(x, i, prime) * pow(y, j, prime) % prime for x in torus for y in torus]
        for i, j in steps
    ]
    root = next(g for g in torus if len({pow(g, k, prime) for k in torus}) == prime - 1)
    logarithms = numpy.zeros(prime, dtype=numpy.int64)
    logarithms[[pow(root, k, prime) for k in range(prime - 1)]] = range(prime - 1)
    orders = (prime - 1) // numpy.gcd(numpy.arange(prime - 1), prime - 1)
    return numpy.array(monomials, dtype=numpy.int32), logarithms, orders


def _lowest_bit(masks: Array) -> Array:
    return numpy.frexp(masks & (~masks + 1))[1] - 1


def _best(weights: Array, steps: tuple[tuple[int, int], ...], prime: int) -> Array:
    """Return a row (model, order, level, x0, y0, x1, y1) for the least order of each model."""
    (monomials, logarithms, orders), size, count = _tables(prime, steps), prime - 1, len(weights)
    values = numpy.einsum("ns,sp->np", weights, monomials) % prime
    # masks[x, n, v] has a bit for each y at which the model n takes the value v.
    cells = (
        values.reshape(count, size, size)
        + prime * numpy.arange(size * count).reshape(size, count).T[..., None]
    )
    bits = numpy.broadcast_to(2.0 ** numpy.arange(size), cells.shape)
    masks = numpy.bincount(cells.ravel(), bits.ravel(), size * count * prime)
    masks = masks.astype(numpy.min_scalar_type(2**size - 1)).reshape(size, count * prime)
    first, second = numpy.triu_indices(size, 1)
    shared = masks[first] & masks[second]
    rest = shared & (shared - 1)
    found = numpy.flatnonzero(rest)
    pair, cell = numpy.divmod(found, count * prime)
    (model, level), x0, x1 = numpy.divmod(cell, prime), first[pair], second[pair]
    y0, y1 = _lowest_bit(shared.ravel()[found]), _lowest_bit(rest.ravel()[found])
    # The derivative of a lap is the product of the slopes x S_x / y S_y and of their inverses.
    corners = numpy.stack([x0 * size + y0, x1 * size + y0, x1 * size + y1, x0 * size + y1])
    terms = monomials.T[corners] * weights[model]
    slopes = numpy.einsum("cks,sd->dck", terms, numpy.array(steps, dtype=numpy.int32)) % prime
    turns = logarithms[slopes[0]] - logarithms[slopes[1]]
    order = orders[(turns[0] - turns[1] + turns[2] - turns[3]) % size]
    rows = numpy.stack([model, order, level, x0 + 1, y0 + 1, x1 + 1, y1 + 1], axis=1)
    rows = rows[slopes.all(axis=(0, 1)) & (level > 0)]
    rows = rows[numpy.lexsort((rows[:, 1], rows[:, 0]))]
    return rows[numpy.unique(rows[:, 0], return_index=True)[1]]


def search(models: Sequence[Weights], skip: int = 0) -> list[Rectangle | None]:
    """Return a loop of low order for each step polynomial; ``skip`` leaves out the first primes."""
    steps = tuple(sorted(set().union(*models)))
    columns = {step: k for k, step in enumerate(steps)}
    positions = [[columns[step] for step in weights] for weights in models]
    rows = numpy.repeat(numpy.arange(len(models)), [*map(len, positions)])
    where = rows, numpy.fromiter((k for some in positions for k in some), numpy.int64)
    entries = numpy.array([c % _PRODUCT for weights in models for c in weights.values()])
    best = numpy.full((len(models), 7), _NONE)
    waiting = numpy.arange(len(models))
    for prime, enough in _PRIMES[skip:]:
        weights = numpy.zeros((len(models), len(steps)), dtype=numpy.int32)
        weights[where] = entries % prime
        size = max(2 * _CELLS // prime**3, 1)
        for some in (waiting[k : k + size] for k in range(0, len(waiting), size)):
            found = _best(weights[some], steps, prime)
            chosen, found[:, 0] = some[found[:, 0]], prime
            better = found[:, 1] < best[chosen, 1]
            best[chosen[better]] = found[better]
        waiting = waiting[best[waiting, 1] > enough]
    return [
        Rectangle(prime, level, order, tuple(points)) if order < _NONE else None
        for prime, order, level, *points in best.tolist()
    ]
