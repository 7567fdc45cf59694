"""Count walks in the quadrant, one length after the other.

A *layer* holds the number of walks of one length to each point. The next layer is a sum of shifted
copies of it, which NumPy adds up. Three things make that fast.

- A layer is cut to the points from which the end can still be reached.
- The walks of one length end in one class of a lattice. So a layer is kept as a few *blocks*, each
  of which holds every g-th value of x and every h-th value of y, and no cell is wasted on a 0.
- A large count is spread over several machine words, whose carries are put off until a word could
  overflow. So the inner loop has no large integer.
"""

import contextlib
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy
from flint import fmpz_mat

from .._arith.field import FlintField, Polynomial, degree
from .._arith.terms import A
from .._check.walks.steps import Step
from .._runtime import limits

Array = Any  # NumPy's, with one axis for the words of a count, one for x and one for y
Target = tuple[int | None, int | None]  # the coordinates of the end that are prescribed

_WORD = 2**62  # no entry of an array may exceed this
_MOST_BLOCKS = 6  # with more, NumPy's calls cost more than the saved cells


class Numbers:
    """Counts as Python's objects: any integers, perhaps modulo another, or FLINT's polynomials."""

    dtype: Any = object
    words = 1

    def __init__(self, weights: Mapping[Step, Any], modulus: int | None = None) -> None:
        self.weights, self.modulus = weights, modulus
        self.growth = sum(abs(w) for w in weights.values() if isinstance(w, int))

    def bytes_at(self, length: int, cells: int) -> float:
        """Return the size of so many counts of walks of this length."""
        bits = self.modulus.bit_length() if self.modulus else length * math.log2(self.growth or 1)
        return cells * (48 + (bits + self.growth.bit_length()) / 7)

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
        self._is_single = bool(modulus and modulus * self.growth <= _WORD)
        self._bits = 24 if modulus else min(48, 61 - self.growth.bit_length())
        self._entry = self._count = 1  # bounds for an entry and for a count

    @staticmethod
    def suit(weights: Mapping[Step, int], modulus: int | None) -> bool:
        growth = sum(map(abs, weights.values()))
        return growth < 2**36 or bool(modulus and modulus * growth <= _WORD)

    def _words_for(self, bits: float) -> int:
        if self.modulus:
            return (
                1 if self._is_single else min(int(bits), self.modulus.bit_length() + 72) // 24 + 1
            )
        return int(bits) // self._bits + 1

    def bytes_at(self, length: int, cells: int) -> float:
        return 8 * cells * self._words_for(length * math.log2(self.growth or 1))

    def prepared(self, arrays: list[Array]) -> list[Array]:
        if self._entry * self.growth > _WORD:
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


def integers(weights: Mapping[Step, int], modulus: int | None) -> Numbers:
    """Return the quickest form of counts for these weights."""
    if modulus:
        weights = {step: (w + modulus // 2) % modulus - modulus // 2 for step, w in weights.items()}
    return (Words if Words.suit(weights, modulus) else Numbers)(weights, modulus)


class Block(NamedTuple):
    """The counts at the points (x + g k, y + h l), for the counter's strides g and h."""

    x: int
    y: int
    array: Array


def _strides(steps: list[Step]) -> tuple[int, int, int]:
    """Return g and h, and the number of blocks in a layer."""
    differences = [(i - steps[0][0], j - steps[0][1]) for i, j in steps]
    g, h = (math.gcd(*coordinates) for coordinates in zip(*differences))
    index = math.gcd(*(a * d - b * c for a, b in differences for c, d in differences))
    if index and index // (g * h) <= _MOST_BLOCKS:
        return index // h, index // g, index // (g * h)
    return g or 1, h or 1, 1


class Counter:
    """The walks from one start that can still end on the target within ``length`` steps."""

    def __init__(self, numbers: Numbers, start: Step, length: int, target: Target) -> None:
        self.numbers, self._start, self._length, self._target = numbers, start, length, target
        steps = list(numbers.weights)
        self._g, self._h, self._blocks = _strides(steps)
        self._back, self._forth = (
            [max(0, *(sign * s[k] for s in steps)) for k in (0, 1)] for sign in (-1, 1)
        )

    def _highest(self, side: int, n: int) -> int:
        """Return the greatest coordinate that matters after n steps."""
        end, reach = self._target[side], self._start[side] + n * self._forth[side]
        return reach if end is None else min(reach, end + (self._length - n) * self._back[side])

    def cells(self, n: int) -> int:
        """Return a bound for the size of a layer."""
        sizes = (
            max(self._highest(k, n) - max(self._start[k] - n * self._back[k], 0), 0) for k in (0, 1)
        )
        return self._blocks * math.prod(
            size // stride + 1 for size, stride in zip(sizes, (self._g, self._h))
        )

    def peak_bytes(self) -> float:
        """Return an estimate of the memory: two layers, and a third while one is multiplied."""
        lengths = {self._length * k // 32 for k in range(33)}
        return 3 * max(self.numbers.bytes_at(n, self.cells(n)) for n in lengths)

    def _moved(self, parts: list[tuple[int, int, Array, Any]], n: int) -> Block:
        """Return the sum of some shifted and weighted blocks that belong to one class."""
        g, h = self._g, self._h
        x, y = min(part[0] for part in parts), min(part[1] for part in parts)
        right = min(max(u + g * (a.shape[1] - 1) for u, _, a, _ in parts), self._highest(0, n))
        top = min(max(v + h * (a.shape[2] - 1) for _, v, a, _ in parts), self._highest(1, n))
        rows, columns = max((right - x) // g + 1, 0), max((top - y) // h + 1, 0)
        total = numpy.zeros((self.numbers.words, rows, columns), self.numbers.dtype)
        for u, v, array, weight in parts:
            row, column = (u - x) // g, (v - y) // h
            if row < rows and column < columns:
                source = array[:, : rows - row, : columns - column]
                place = total[:, row : row + source.shape[1], column : column + source.shape[2]]
                place += source if weight == 1 else source * _scalar(weight)
            if total.size > 10**5 or total.dtype == object:
                limits.checkpoint()
        return Block(x, y, total)

    def layers(self) -> Iterator[tuple[list[Block], list[Array]]]:
        """Yield the blocks of each length, with the counts that left the quadrant at that step."""
        g, h, numbers = self._g, self._h, self.numbers
        blocks = [Block(*self._start, numpy.ones((1, 1, 1), numbers.dtype))]
        yield blocks, []
        for n in range(1, self._length + 1):
            limits.checkpoint()
            classes: dict[Step, list[tuple[int, int, Array, Any]]] = {}
            for (x, y, _), array in zip(blocks, numbers.prepared([b.array for b in blocks])):
                for (i, j), weight in numbers.weights.items():
                    key = (x + i) % g, (y + j) % h
                    classes.setdefault(key, []).append((x + i, y + j, array, weight))
            blocks, lost = [], []
            with _unbuffered():
                moved = [self._moved(parts, n) for parts in classes.values()]
            for x, y, array in moved:
                row, column = max(-(x // g), 0), max(-(y // h), 0)  # the first inside the quadrant
                lost += [array[:, :row], array[:, row:, :column]]
                if row < array.shape[1] and column < array.shape[2]:
                    blocks.append(Block(x + g * row, y + h * column, array[:, row:, column:]))
            yield blocks, lost

    def _on_target(self, block: Block) -> Any:
        """Return the number of a block's walks that end on the target."""
        ranges = [slice(None)]
        for end, first, stride in zip(self._target, block, (self._g, self._h)):
            if end is None:
                ranges.append(slice(None))
                continue
            position, rest = divmod(end - first, stride)
            if rest or position < 0:
                return 0
            ranges.append(slice(position, position + 1))
        return self.numbers.total(block.array[tuple(ranges)])

    def counts(self) -> Iterator[Any]:
        """Yield the number of walks of each length that end on the target."""
        if self._target != (None, None):
            yield from (sum(map(self._on_target, blocks)) for blocks, _ in self.layers())
            return
        # Each walk goes on in all ways but those that leave, and those are few to add up.
        count, ways = 1, sum(self.numbers.weights.values())
        for n, (_, lost) in enumerate(self.layers()):
            count = count * ways - sum(map(self.numbers.total, lost)) if n else 1
            count = count % self.numbers.modulus if self.numbers.modulus else count
            yield count

    def tables(self) -> Iterator[dict[Step, Any]]:
        """Yield for each length the number of walks to each point."""
        for blocks, _ in self.layers():
            yield {
                (x + self._g * k, y + self._h * j): count
                for x, y, array in blocks
                for k, row in enumerate(self.numbers.values(array).tolist())
                for j, count in enumerate(row)
                if count != 0
            }


@contextlib.contextmanager
def _unbuffered() -> Iterator[None]:
    """NumPy copies rows that are shorter than its buffer, which triples the time of a sum."""
    before = numpy.setbufsize(64)
    try:
        yield
    finally:
        numpy.setbufsize(before)


def _scalar(weight: Any) -> Any:
    """NumPy would take a polynomial for a sequence, and a long integer for an error."""
    if isinstance(weight, int) and abs(weight) < _WORD:
        return weight
    wrapped = numpy.empty((), object)
    wrapped[()] = weight
    return wrapped
