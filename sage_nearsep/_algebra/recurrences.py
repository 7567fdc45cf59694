"""Linear recurrences whose terms are polynomials modulo a prime and modulo a fixed polynomial."""

from collections.abc import Sequence
from operator import mul

from flint import nmod_poly

from .._runtime import work
from .._runtime.deadline import Search
from .._runtime.sage import Univariate

# Blocks are faster than single terms from this order on, for twice as many terms.
# Measured on cyclotomic curves and on differences.
_BLOCK = 32
_LARGEST = 60_000  # residues in a block; it then takes 0.2 s, during which no deadline is watched


class PowerRecurrence:
    """A term is the sum of the products of ``weights`` with the terms before it, in their order.

    ``tops`` has the coefficient of z^(d - 1) in each term so far, for a modulus of degree d.
    """

    def __init__(
        self, weights: list[Univariate], first: list[Univariate], modulus: Univariate
    ) -> None:
        self._weights, self._window, self._modulus = weights, first, modulus
        self._blocks: _Blocks | None = None
        self.tops = [int(term[modulus.degree() - 1]) for term in first]

    def extend(self, length: int) -> Search[None]:
        """Compute terms until ``tops`` has the given length."""
        modulus, size, n = self._modulus, self._modulus.degree(), len(self._weights)
        while (missing := length - len(self.tops)) > 0:
            if self._blocks is None and (min(n, missing / 2) < _BLOCK or n * size > _LARGEST):
                term = sum(map(mul, self._weights, self._window), modulus.parent().zero()) % modulus
                self._window = [*self._window[1:], term]
                self.tops.append(int(term[size - 1]))
                yield work.small_steps(2) + n * work.product(size)
            else:
                for _ in range(_BLOCK):  # paid in advance, as another search may finish sooner
                    yield n * work.product(size)
                self._blocks = self._blocks or _Blocks(self._weights, self._window, modulus)
                self.tops += [int(term[size - 1]) for term in self._blocks.advance(missing)]


class _Blocks:
    """Up to as many terms at a time as the order is, by products of power series.

    A block is what the terms before contribute to it, divided by 1 - (the weights' series).
    """

    def __init__(
        self, weights: list[Univariate], window: list[Univariate], modulus: Univariate
    ) -> None:
        prime = int(modulus.base_ring().order())
        (self._modulus,), series, self._window = (
            [nmod_poly([int(c) for c in q.list()], prime) for q in polynomials]
            for polynomials in ([modulus], weights[::-1], window)
        )
        self._width = 2 * modulus.degree() - 1
        self._weights = self._packed(series)
        # The inverse obeys the recurrence too, so it doubles its own length: Newton's iteration.
        self._inverse = [self._modulus**0]
        while missing := len(window) - len(self._inverse):
            self._inverse += self._following(self._inverse, missing)

    def _packed(self, series: Sequence[nmod_poly]) -> nmod_poly:
        """Kronecker's substitution: the coefficients of a product stay apart."""
        if len(series) == 1:
            return series[0]
        half = len(series) // 2
        low, high = self._packed(series[:half]), self._packed(series[half:])
        return low + high.left_shift(half * self._width)

    def _unpacked(self, series: nmod_poly, count: int) -> list[nmod_poly]:
        if count == 1:
            return [series.truncate(self._width) % self._modulus]
        half = count // 2
        low, high = series.truncate(half * self._width), series.right_shift(half * self._width)
        return self._unpacked(low, half) + self._unpacked(high, count - half)

    def _following(self, terms: list[nmod_poly], most: int) -> list[nmod_poly]:
        inverse = self._inverse[:most]
        count, start = len(inverse), (len(terms) - 1) * self._width
        length = count * self._width
        carried = self._weights.mul_low(self._packed(terms), start + length).right_shift(start)
        reduced = self._packed(self._unpacked(carried, count))
        return self._unpacked(reduced.mul_low(self._packed(inverse), length), count)

    def advance(self, most: int) -> list[nmod_poly]:
        block = self._following(self._window, most)
        self._window = self._window[len(block) :] + block
        return block
