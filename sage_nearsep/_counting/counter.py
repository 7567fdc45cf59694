"""Count walks in the quadrant, one length after the other.

A *layer* holds the number of walks of one length to each point. The next layer is a sum of shifted
copies of it, which NumPy adds up. Two things make that fast.

- A layer is cut to the points from which the end can still be reached.
- The walks of one length end in one class of a lattice. So a layer is kept as a few *blocks*, each
  of which holds every g-th value of x and every h-th value of y, and no cell is wasted on a 0.
"""

import contextlib
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy

from .._arith.terms import X, Y
from .._check.walks.lattice import Lattice
from .._check.walks.steps import End, Step
from .._runtime import limits
from .numbers import WORD, Array, Floats, Numbers

_MOST_BLOCKS = 6  # with more, NumPy's calls cost more than the saved cells


class Block(NamedTuple):
    """The counts at the points (x + g k, y + h l), for the counter's strides g and h."""

    x: int
    y: int
    array: Array


def _strides(steps: list[Step]) -> tuple[int, int, int]:
    """Return g and h, and the number of blocks in a layer."""
    lattice = Lattice.of(steps)
    g, h = lattice.modulus(X), lattice.modulus(Y)
    blocks = lattice.h // h if lattice.spans_plane else 0
    if 0 < blocks <= _MOST_BLOCKS:
        return g * blocks, h * blocks, blocks
    return g or 1, h or 1, 1


class Counter:
    """The walks from one start that can still end on the target within ``length`` steps."""

    def __init__(self, numbers: Numbers, start: Step, length: int, target: End) -> None:
        self.numbers, self.start, self.length, self.target = numbers, start, length, target
        steps = list(numbers.weights)
        self._g, self._h, self._blocks = _strides(steps)
        self.back, self.forth = (
            [max(0, *(sign * s[k] for s in steps)) for k in (0, 1)] for sign in (-1, 1)
        )

    def highest(self, side: int, n: int) -> int:
        """Return the greatest coordinate that matters after n steps."""
        end, reach = self.target[side], self.start[side] + n * self.forth[side]
        reach = min(reach, self.numbers.ceiling[side] or reach)
        return reach if end is None else min(reach, end + (self.length - n) * self.back[side])

    def greatest(self, side: int) -> int:
        """Return the greatest coordinate that matters at any length."""
        speed, end = self.forth[side] + self.back[side], self.target[side] or 0
        turn = (end + self.length * self.back[side] - self.start[side]) // (speed or 1)
        lengths = (min(max(n, 0), self.length) for n in (0, turn, turn + 1, self.length))
        return max(self.highest(side, n) for n in lengths)

    def cells(self, n: int) -> int:
        """Return a bound for the size of a layer."""
        sizes = (
            max(self.highest(k, n) - max(self.start[k] - n * self.back[k], 0), 0) for k in (0, 1)
        )
        return self._blocks * math.prod(
            size // stride + 1 for size, stride in zip(sizes, (self._g, self._h))
        )

    def total_cells(self) -> float:
        """Return about the sum of the sizes of all layers."""
        return self.length * sum(self.cells(self.length * k // 16) for k in range(1, 16, 2)) / 8

    def nanoseconds(self) -> float:
        """Return an estimate of the time, to be compared with that of the compiled loop."""
        terms = len(self.numbers.weights)
        calls = self.length * (20_000 + 3000 * terms * self._blocks)
        cells, each = self.total_cells(), self.numbers.nanoseconds(self.length // 2)
        if self.numbers.dtype is not object:
            return calls + terms * cells * each
        # Short walks with long steps leave most cells 0, and those cost little.
        reached = min(cells, math.comb(self.length + terms, terms))
        return calls + terms * (15 * cells + reached * each)

    def peak_bytes(self) -> float:
        """Return an estimate of the memory: two layers, and a third while carries are made.

        A weight needs one more, for its product with a layer. The carries take a tenth more.
        """
        lengths = {self.length * k // 32 for k in range(33)}
        layers = 3 + any(weight != 1 for weight in self.numbers.weights.values())
        return 1.1 * layers * max(self.numbers.bytes_at(n, self.cells(n)) for n in lengths)

    def _moved(self, parts: list[tuple[int, int, Array, Any]], n: int) -> Block:
        """Return the sum of some shifted and weighted blocks that belong to one class."""
        g, h = self._g, self._h
        x, y = min(part[0] for part in parts), min(part[1] for part in parts)
        right = min(max(u + g * (a.shape[1] - 1) for u, _, a, _ in parts), self.highest(0, n))
        top = min(max(v + h * (a.shape[2] - 1) for _, v, a, _ in parts), self.highest(1, n))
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
        blocks = [Block(*self.start, numpy.ones((1, 1, 1), numbers.dtype))]
        yield blocks, []
        for n in range(1, self.length + 1):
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
        if isinstance(self.numbers, Floats):
            rows, columns = (
                self.numbers.factors(side, block[side], stride, block.array.shape[side + 1])
                for side, stride in enumerate((self._g, self._h))
            )
        ranges = [slice(None)]
        for end, first, stride in zip(self.target, block, (self._g, self._h)):
            if end is None:
                ranges.append(slice(None))
                continue
            position, rest = divmod(end - first, stride)
            if rest or position < 0:
                return 0
            ranges.append(slice(position, position + 1))
        if isinstance(self.numbers, Floats):
            return float(rows[ranges[1]] @ block.array[tuple(ranges)][0] @ columns[ranges[2]])
        return self.numbers.total(block.array[tuple(ranges)])

    def counts(self) -> Iterator[Any]:
        """Yield the number of walks of each length that end on the target."""
        if self.target != (None, None) or isinstance(self.numbers, Floats):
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
    if isinstance(weight, float) or (isinstance(weight, int) and abs(weight) < WORD):
        return weight
    wrapped = numpy.empty((), object)
    wrapped[()] = weight
    return wrapped
