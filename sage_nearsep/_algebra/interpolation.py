"""Rational functions of the parameters from their values modulo one prime.

The parameters enter one at a time (Zippel's method): the monomials found so far say how
many samples the next parameter needs, so the cost follows the number of terms.
"""

import contextlib
import math
from collections.abc import Callable
from functools import partial
from operator import mul

from .._runtime import work
from .._runtime.deadline import Search
from .._runtime.sage import Univariate
from .modular import kernel, pade
from .primes import Random, Unlucky, line

Monomial = tuple[int, ...]
Support = tuple[list[Monomial], list[Monomial]]  # of a numerator and of a denominator
Sampler = Callable[[Monomial], Search[list[int]]]
_DRAWS = 400  # enough where one point in 24 has a sample, as for a general quartic


class Skip(Unlucky):
    """There is no sample at this point, though there are at others."""


def _draw(
    sample: Sampler, count: int, rest: Monomial, prime: int, rng: Random
) -> Search[tuple[Monomial, list[int]]]:
    """Return a random point and its sample. If none has one, the values ``rest`` are to blame."""
    for _ in range(_DRAWS if count else 1):
        point = rng.values(count, prime)
        with contextlib.suppress(Skip):
            return point, (yield from sample(point + rest))
        yield work.small_steps(20)
    raise Skip


def _monomials(monomials: list[Monomial], point: Monomial, prime: int) -> list[int]:
    return [math.prod(pow(v, k, prime) for v, k in zip(point, e)) % prime for e in monomials]


def fit(
    supports: list[Support], sample: Sampler, rest: Monomial, prime: int, rng: Random
) -> Search[list[int]]:
    """Return the coefficients of fractions with known monomials, in one list.

    The last coefficient of each denominator is 1. The parameters that the monomials do
    not cover take the values ``rest``.
    """
    parameter_count = len(supports[0][1][0])
    needed = [max(len(top) + len(bottom) - 1, 1) for top, bottom in supports]
    samples = []
    for _ in range(max(needed)):
        samples.append((yield from _draw(sample, parameter_count, rest, prime, rng)))
    coefficients = []
    for index, (top, bottom) in enumerate(supports):
        if not top:
            coefficients.append(1)
            continue
        rows = [
            _monomials(top, point, prime)
            + [-values[index] * m for m in _monomials(bottom, point, prime)]
            for point, values in samples[: needed[index]]
        ]
        if len(rows) == 1:
            coefficients += [-rows[0][1] * pow(rows[0][0], -1, prime) % prime, 1]
            continue
        basis = kernel(rows, prime)
        if len(basis) != 1 or basis[0][-1] != 1:
            raise Unlucky
        coefficients += basis[0]
        yield work.conversion(len(rows) ** 2)
    return coefficients


def _univariate(
    sample: Sampler, prime: int, rng: Random
) -> Search[list[tuple[Univariate, Univariate]]]:
    """Return a vector of rational functions of one variable."""
    ring = line(prime)
    scalars = ring.base_ring()
    nodes, mixture = ring.one(), ring.zero()
    samples, weights = [], None
    while True:
        point, values = yield from _draw(sample, 1, (), prime, rng)
        weights = weights or rng.values(len(values), prime)
        node = scalars(point[0])
        newton = nodes * ~nodes(node)
        samples.append((node, newton, values))
        mixture += newton * (scalars(sum(map(mul, weights, values))) - mixture(node))
        nodes *= ring([-node, 1])
        # A random mixture of the entries has their common denominator.
        fraction = yield from pade(nodes, mixture)
        if fraction:
            break
    common = fraction[1]
    scales = [common(node) for node, _, _ in samples]
    fractions = []
    for index, first in enumerate(samples[0][2]):
        if first == samples[-1][2][index]:
            fractions.append((ring([first]), ring.one()))
            continue
        top = ring.zero()
        for (node, newton, values), scale in zip(samples, scales):
            top += newton * (scale * scalars(values[index]) - top(node))
        gcd = top.gcd(common)
        fractions.append((top // gcd, common // gcd))
        yield work.small_steps(4 * len(samples))
    return fractions


def discover(
    sample: Sampler, anchor: Monomial, size: int, prime: int, rng: Random
) -> Search[tuple[list[Support], list[int]]]:
    """Return the monomials of ``size`` fractions, and their coefficients as in :func:`fit`."""
    supports: list[Support] = [([()], [()])] * size
    coefficients: list[int] = []

    def slice_at(supports: list[Support], rest: Monomial, value: Monomial) -> Search[list[int]]:
        return fit(supports, sample, value + rest, prime, rng)

    for stage in range(len(anchor)):
        entries = iter(
            (yield from _univariate(partial(slice_at, supports, anchor[stage + 1 :]), prime, rng))
        )
        widened, coefficients = [], []
        for support in supports:
            parts = [[(e, *next(entries)) for e in monomials] for monomials in support]
            common = line(prime).one()
            for _, _, denominator in parts[0] + parts[1]:
                common *= denominator // common.gcd(denominator)
            top, bottom = (
                [
                    ((*e, k), int(c))
                    for e, numerator, denominator in part
                    for k, c in enumerate((numerator * (common // denominator)).list())
                    if c
                ]
                for part in parts
            )
            scale = pow(bottom[-1][1], -1, prime)
            widened.append(([e for e, _ in top], [e for e, _ in bottom]))
            coefficients += [c * scale % prime for _, c in top + bottom]
        supports = widened
    return supports, coefficients
