"""Linear recurrences whose terms are polynomials modulo a prime and modulo a fixed polynomial."""

from collections.abc import Iterator, Sequence
from operator import mul

from flint import nmod_poly

from .._runtime import work
from .._runtime.sage import Scalar, Univariate

# From this order on, blocks of terms are faster than single ones. Measured on cyclotomic curves.
_BLOCK_ORDER = 32


def leading(
    recurrence: list[Univariate], window: list[Univariate], modulus: Univariate
) -> Iterator[tuple[list[Scalar], float]]:
    """Yield the top coefficients of the terms after ``window``, some at a time, with their cost.

    A term is the sum of the products of ``recurrence`` with the terms before it, in their order.
    """
    size, n = modulus.degree(), len(recurrence)
    if n >= _BLOCK_ORDER:
        prime = int(modulus.base_ring().order())
        (divisor,), *lists = (
            [nmod_poly([int(c) for c in q.list()], prime) for q in polynomials]
            for polynomials in ([modulus], recurrence, window)
        )
        for block in _blocks(lists[0], lists[1], divisor):
            yield [int(term[size - 1]) for term in block], _BLOCK_ORDER * n * work.product(size)
    zero = modulus.parent().zero()
    while True:
        window = [*window[1:], sum(map(mul, recurrence, window), zero) % modulus]
        yield [window[-1][size - 1]], work.small_steps(2) + n * work.product(size)


def _blocks(
    recurrence: list[nmod_poly], window: list[nmod_poly], modulus: nmod_poly
) -> Iterator[list[nmod_poly]]:
    """Yield as many terms at a time as the order is, by products of power series.

    A block is what the block before contributes to it, divided by 1 - (the recurrence).
    """
    n, width = len(recurrence), 2 * modulus.degree() - 1

    def packed(series: Sequence[nmod_poly]) -> nmod_poly:
        """Kronecker's substitution: the coefficients of a product stay apart."""
        if len(series) == 1:
            return series[0]
        half = len(series) // 2
        return packed(series[:half]) + packed(series[half:]).left_shift(half * width)

    def unpacked(series: nmod_poly, count: int) -> list[nmod_poly]:
        if count == 1:
            return [series.truncate(width) % modulus]
        half = count // 2
        low, high = series.truncate(half * width), series.right_shift(half * width)
        return unpacked(low, half) + unpacked(high, count - half)

    weights = packed(recurrence[::-1])

    def following(terms: list[nmod_poly], inverse: list[nmod_poly]) -> list[nmod_poly]:
        count = len(inverse)
        end = (len(terms) - 1 + count) * width
        carried = weights.mul_low(packed(terms), end).right_shift((len(terms) - 1) * width)
        series = packed(unpacked(carried, count)).mul_low(packed(inverse), count * width)
        return unpacked(series, count)

    # The inverse obeys the recurrence too, so it doubles its own length: Newton's iteration.
    inverse = [modulus**0]
    while len(inverse) < n:
        inverse += following(inverse, inverse[: n - len(inverse)])
    while True:
        window = following(window, inverse)
        yield window
