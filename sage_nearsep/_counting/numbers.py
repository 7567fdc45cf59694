"""The forms in which a layer holds its counts.

A large count is spread over several machine words, whose carries are put off until a word could
overflow. So the inner loop has no large integer.
"""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy
from flint import fmpz_mat

from .._arith.field import FlintField, Polynomial, degree
from .._arith.terms import A
from .._check.walks.steps import End, Step

Array = Any  # NumPy's, with one axis for the words of a count, one for x and one for y

WORD = 2**62  # no entry of an array may exceed this


class Numbers:
    """Counts as Python's objects: any integers, perhaps modulo another, or FLINT's polynomials."""

    dtype: Any = object
    words = 1
    ceiling: End = (None, None)  # walks beyond these coordinates are neglected

    def __init__(self, weights: Mapping[Step, Any], modulus: int | None = None) -> None:
        self.weights, self.modulus = weights, modulus
        self.growth = sum(abs(w) for w in weights.values() if isinstance(w, int))

    def bytes_at(self, length: int, cells: int) -> float:
        """Return the size of so many counts of walks of this length."""
        bits = self.modulus.bit_length() if self.modulus else length * math.log2(self.growth or 1)
        return cells * (48 + (bits + self.growth.bit_length()) / 7)

    def nanoseconds(self, length: int) -> float:
        """Return about the time in which one step is added to one count of this length."""
        weight_bits = self.growth.bit_length()
        bits = self.modulus.bit_length() if self.modulus else length * weight_bits
        return 40 + (bits / 30) * (1 + weight_bits / 30) ** 0.8 / 3

    def prepared(self, arrays: list[Array]) -> list[Array]:
        """Return the blocks in a form in which one more step cannot overflow."""
        return [array % self.modulus for array in arrays] if self.modulus else arrays

    def values(self, array: Array) -> Any:
        """Return the counts that some cells stand for, with the first axis removed."""
        return array[0]

    def total(self, array: Array) -> Any:
        return array.sum()


class Polynomials(Numbers):
    """Counts for algebraic or symbolic weights."""

    def __init__(self, weights: Mapping[Step, Polynomial], field: FlintField) -> None:
        super().__init__(weights)
        self._field = field
        self.growth = sum(int(abs(c).ceil()) for w in weights.values() for c in w.coeffs())
        self.growth *= max(int(abs(c)) for c in field.minimal.coeffs())
        self._monomials = [(1, *s, *e[A + 1 :]) for s, w in weights.items() for e in w.monoms()]

    def bytes_at(self, length: int, cells: int) -> float:
        # The end of a walk fixes some of the exponents of its weight, and the others are free.
        rows = [[*map(int, row)] for row in set(self._monomials)]
        free = fmpz_mat(rows).rank() - fmpz_mat([row[:3] for row in rows]).rank()
        highest = max(sum(row[3:]) for row in rows)
        terms = min(
            cells * math.comb(length * highest + free, free),
            math.comb(length + len(rows) - 1, length),
        )
        return 200 * cells + super().bytes_at(length, min(terms * self._field.degree, 10**30))

    def _reduced(self, count: Any) -> Any:
        return count if isinstance(count, int) else self._field.reduce(count)

    def prepared(self, arrays: list[Array]) -> list[Array]:
        if all(degree(w, A) <= 0 for w in self.weights.values()):
            return arrays
        return [numpy.frompyfunc(self._reduced, 1, 1)(array) for array in arrays]


class Words(Numbers):
    """Integers as digits to the base 2^bits, each in one machine word with room to grow."""

    dtype = numpy.int64

    def __init__(self, weights: Mapping[Step, int], modulus: int | None) -> None:
        super().__init__(weights, modulus)
        self._is_single = bool(modulus and modulus * self.growth <= WORD)
        self._bits = 24 if modulus else min(48, 61 - self.growth.bit_length())
        self._entry = self._count = 1  # bounds for an entry and for a count

    @staticmethod
    def suit(weights: Mapping[Step, int], modulus: int | None) -> bool:
        growth = sum(map(abs, weights.values()))
        return growth < 2**36 or bool(modulus and modulus * growth <= WORD)

    def _words_for(self, bits: float) -> int:
        if self.modulus:
            return (
                1 if self._is_single else min(int(bits), self.modulus.bit_length() + 72) // 24 + 1
            )
        return int(bits) // self._bits + 1

    def bytes_at(self, length: int, cells: int) -> float:
        return 8 * cells * self._words_for(length * math.log2(self.growth or 1))

    def nanoseconds(self, length: int) -> float:
        return self._words_for(length * math.log2(self.growth or 1))

    def prepared(self, arrays: list[Array]) -> list[Array]:
        if self._entry * self.growth > WORD:
            if self._is_single:
                for array in arrays:
                    array -= array // self.modulus * self.modulus  # far quicker than NumPy's %
                self._entry = self.modulus or 0
            else:
                self.words = self._words_for(self._count.bit_length())
                arrays = [self._carried(array) for array in arrays]
                self._entry = 2 ** (self._bits + 1)
        self._entry *= self.growth
        if not self._is_full():
            self._count *= self.growth
        return arrays

    def _is_full(self) -> bool:
        """Whether the counts have outgrown the modulus by three digits, and get no further word."""
        return bool(self.modulus and self._count.bit_length() >= self.modulus.bit_length() + 72)

    def _carry(self, array: Array) -> None:
        for low, high in itertools.pairwise(array):
            high += low >> self._bits
            low &= (1 << self._bits) - 1

    def _carried(self, array: Array) -> Array:
        """Return the counts with small digits. Modulo m, the highest digits are folded down."""
        modulus = self.modulus if self._is_full() else None
        longer = numpy.zeros((self.words + (2 if modulus else 0), *array.shape[1:]), self.dtype)
        longer[: len(array)] = array
        self._carry(longer)
        if modulus:
            for k in self.words, self.words + 1:
                residue = pow(2, self._bits * k, modulus)
                for j in range(self.words):
                    longer[j] += longer[k] * (residue >> self._bits * j & (1 << self._bits) - 1)
            self._carry(longer[: self.words])
        return longer[: self.words]

    def values(self, array: Array) -> Any:
        return sum(digits.astype(object) << self._bits * k for k, digits in enumerate(array))

    def total(self, array: Array) -> int:
        halves = ((part.sum(axis=(1, 2)).tolist()) for part in (array >> 31, array & 2**31 - 1))
        return sum(
            (high << 31) + low << self._bits * k for k, (high, low) in enumerate(zip(*halves))
        )


class Floats(Numbers):
    """Estimates for positive weights. The end (x, y) has the factor u^x v^y of ``decay``."""

    dtype = numpy.float64

    def __init__(
        self, weights: Mapping[Step, float], decay: tuple[float, float], ceiling: End
    ) -> None:
        super().__init__(weights)
        self._decay, self.ceiling = decay, ceiling

    def bytes_at(self, length: int, cells: int) -> float:
        return 8 * cells

    def nanoseconds(self, length: int) -> float:
        return 2

    def prepared(self, arrays: list[Array]) -> list[Array]:
        for array in arrays:
            array[array < 1e-280] = 0  # smaller numbers would become slow
        return arrays

    def factors(self, side: int, first: int, stride: int, count: int) -> Array:
        """Return the factors for some values of one coordinate."""
        return self._decay[side] ** (first + stride * numpy.arange(count, dtype=float))


def integers(weights: Mapping[Step, int], modulus: int | None) -> Numbers:
    """Return the quickest form of counts for these weights."""
    if modulus:
        weights = {step: (w + modulus // 2) % modulus - modulus // 2 for step, w in weights.items()}
    return (Words if Words.suit(weights, modulus) else Numbers)(weights, modulus)
