"""Count with the compiled loop: modulo a word, in floating point, or exactly from many primes.

The loop gives a *tally* for each length. That is the count on the target, or for a free end the
weight of the steps that would leave the quadrant. The latter needs only the points near the axes.
"""

import ctypes
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy
from flint import fmpz

from .._check.walks.lattice import Lattice
from .._check.walks.steps import End, Step
from .._runtime import limits
from .._runtime.cores import threads
from . import library
from .counter import Counter
from .crew import Crew
from .library import CHUNK, Bound, LoopPlan, StepTerm, Window
from .numbers import Floats

_FAR = 2**60  # beyond each coordinate
_CACHE_BYTES = 400_000  # for the rows between two layers
_SHARED_WORK = 10**6  # cells in one round, from which on threads gain time
_BAND_WORK = 10**8  # cells in one call, after which Ctrl-C has its turn
_MOST_REPEATS = 16  # up to this total, weights are repeated sums and need no product


@cache
def _prime_below(number: int) -> int:
    return next(q for q in range(number - 1, 1, -1) if fmpz(q).is_prime())


def _array(kind: Any, entries: Sequence[Sequence[Any]]) -> Any:
    return (kind * len(entries))(*(kind(*entry) for entry in entries))


class _Rows:
    """Memory for some rows and their labels."""

    def __init__(self, count: int, pitch: int, dtype: Any) -> None:
        # The row that starts at a multiple of 64 bytes is much quicker to write.
        size = numpy.dtype(dtype).itemsize
        whole = numpy.zeros(count * pitch + 64 // size, dtype)
        self.cells = whole[-whole.ctypes.data % 64 // size :][: count * pitch].reshape(count, pitch)
        self.labels = numpy.zeros((count, library.LABEL_WORDS), numpy.int64)
        self.addresses = self.cells.ctypes.data, self.labels.ctypes.data


class CompiledCounter:
    """The counts of a ``Counter``. Coordinates are measured from the least that a walk can have."""

    def __init__(self, counter: Counter) -> None:
        self._counter, self._numbers, self._length = counter, counter.numbers, counter.length
        self._steps, self._back = list(self._numbers.weights), counter.back
        self._corner = [max(c - self._length * k, 0) for c, k in zip(counter.start, self._back)]
        self._start, self._target = self._moved(counter.start), self._moved(counter.target)
        self._is_float = isinstance(self._numbers, Floats)
        self._counts_losses = counter.target == (None, None) and not self._is_float
        lattice = Lattice.of(self._steps)
        self._g, self._shear, self._h = lattice.g, lattice.c, lattice.h
        self._right, self._top = (
            max(counter.greatest(side), counter.start[side]) - self._corner[side] for side in (0, 1)
        )
        reach = max(abs(j) for _, j in self._steps) // self._h + 1
        self._margin = -(-reach // CHUNK) * CHUNK
        self._pitch = (self._top // self._h // CHUNK + 1) * CHUNK + 2 * self._margin
        self._rows = self._right // self._g + 1
        span = max(i for i, _ in self._steps) - min(i for i, _ in self._steps)
        self._ring = 1 << (span // self._g).bit_length()
        is_narrow = not self._is_float and (self._numbers.modulus or 0) <= 2**31
        self._cell_size = 4 if is_narrow else 8
        self._depth = min(max(_CACHE_BYTES // (self._ring * self._pitch * self._cell_size), 8), 32)
        # Each thread needs rows of its own, so a count that is near the limit gets fewer threads.
        self._threads = threads()
        while self._threads > 1 and self.peak_bytes() > limits.COUNT_MEMORY / 2:
            self._threads -= 1

    def _moved(self, point: End) -> Any:
        return tuple(None if c is None else c - least for c, least in zip(point, self._corner))

    @staticmethod
    def suits(counter: Counter) -> bool:
        """Whether the loop is there, and the layers are two-dimensional arrays of numbers."""
        weights = counter.numbers.weights
        return bool(
            library.library()
            and all(isinstance(w, (int, float)) for w in weights.values())
            and (counter.numbers.modulus or 0) < 2**64
            and len(weights) <= library.MOST_TERMS
            and Lattice.of(weights).spans_plane
            and (counter.numbers.modulus or min(counter.forth))  # thin layers do not repay primes
        )

    def peak_bytes(self) -> int:
        """Return the memory for one modulus. Several are counted at once only if they fit."""
        rows = 2 * self._rows + self._threads * self._depth * self._ring
        return rows * (self._pitch * self._cell_size + 8 * library.LABEL_WORDS)

    def nanoseconds(self) -> float:
        """Return an estimate of the time on one core, to be compared with NumPy's."""
        terms, passes = len(self._steps), self.passes()
        setting_up = 130_000 + self.peak_bytes() / 8
        rows = self._length * (2000 + 2 * self._rows * terms)
        cells = self._counter.total_cells() * terms * (0.25 if self._cell_size == 4 else 1)
        lifting = self._length * passes * (200 + 0.7 * passes)
        return passes * (setting_up + rows + cells) + lifting

    def _bounds(self) -> list[tuple[int, int, int, int]]:
        """Return the half-planes from which the target can still be reached."""
        if self._counts_losses:  # a row that is far from x = 0 matters only near y = 0
            return [(0, 1, self._length * self._back[1] - self._corner[1], self._back[1])]
        normals = {(1, 0), (0, 1)}
        for (i, j), (k, m) in itertools.combinations([*self._steps, (0, 0)], 2):
            a, b = (j - m, k - i) if k > i else (m - j, i - k)
            if b and all(a * (p - i) + b * (q - j) >= 0 for p, q in [*self._steps, (0, 0)]):
                normals.add((a // math.gcd(a, b), b // math.gcd(a, b)))
        bounds, (x, y) = [], self._target
        for a, b in sorted(normals):
            if (x is not None or not a) and (y is not None or not b):
                loss = max(0, *(-a * i - b * j for i, j in self._steps))
                bounds.append((a, b, a * (x or 0) + b * (y or 0) + self._length * loss, loss))
        return bounds

    def _windows(self) -> dict[tuple[int, int, int, int], Any]:
        """Return the rectangles whose counts make the tally, each with its weight."""
        if not self._counts_losses:
            (left, right), (bottom, top) = (
                (0, _FAR) if c is None else (c, c) for c in self._target
            )
            return {(left, right, bottom, top): 1}
        windows: dict[tuple[int, int, int, int], Any] = {}
        for step, weight in self._numbers.weights.items():
            x, y = (max(-c - least, 0) for c, least in zip(step, self._corner))
            for window in [(0, x - 1, 0, _FAR)] * (x > 0) + [(x, _FAR, 0, y - 1)] * (y > 0):
                windows[window] = windows.get(window, 0) + weight
        return windows

    def _terms(self, modulus: int) -> tuple[int, list[tuple[Any, ...]]]:
        """Return the kind of the arithmetic, and the terms of the sum for one cell."""
        weights, bits = self._numbers.weights, 8 * self._cell_size
        if self._is_float:
            return library.FLOATS, [(*step, 0, 0, w) for step, w in weights.items()]
        if bits == 32 and min(weights.values()) > 0 and sum(weights.values()) <= _MOST_REPEATS:
            return library.SUMS_32, [step for step, w in weights.items() for _ in range(w)]
        kind = library.PRODUCTS_32 if bits == 32 else library.PRODUCTS_64
        residues = ((step, w % modulus) for step, w in weights.items())
        return kind, [(*step, w, (w << bits) // modulus) for step, w in residues]

    def _plan(self, modulus: int, factors: Sequence[Any]) -> LoopPlan:
        (kind, terms), bounds = self._terms(modulus), self._bounds()
        windows = [(*window, w % modulus) for window, w in self._windows().items()]
        whole = self._length * self._back[0] - self._corner[0] if self._counts_losses else -1
        return LoopPlan(
            *(kind, self._cell_size, self._pitch, self._margin, self._rows, self._ring),
            *(*self._start, self._g, self._shear, self._h, self._top, whole, self._back[0]),
            *(len(terms), len(bounds), len(windows), modulus),
            *(_array(StepTerm, terms), _array(Bound, bounds), _array(Window, windows)),
            *(array.ctypes.data for array in factors),
        )

    def _bands(self, n: int, depth: int, lanes: int) -> tuple[list[Step], bool]:
        """Return the ranges of x for one round, and whether they are worth several threads."""
        counter, work = self._counter, self._counter.cells(n + depth) * depth
        forward = counter.start[0] + (n + depth) * counter.forth[0]
        highest = min(
            forward,
            max(counter.highest(0, n), counter.highest(0, n + depth)) + depth * counter.forth[0],
        )
        right = min(highest - self._corner[0], self._right) + 1
        is_shared = self._threads > 1 and work * lanes > _SHARED_WORK
        wanted = (
            min(2 * self._threads, self._rows // (8 * depth)) if is_shared and lanes == 1 else 1
        )
        count = max(wanted, work // _BAND_WORK + 1)
        return [*itertools.pairwise(right * k // count for k in range(count + 1))], is_shared

    def _tallies(
        self, moduli: Sequence[int], crew: Crew, done: Callable[[float], Any]
    ) -> list[Any]:
        """Return for each modulus the tallies of all lengths, as an array of Python's numbers."""
        dtype = float if self._is_float else f"uint{8 * self._cell_size}"
        factors = []
        if isinstance(self._numbers, Floats):
            sizes = self._rows * self._g, self._pitch * self._h
            factors = [
                self._numbers.factors(side, least, 1, size)
                for side, (least, size) in enumerate(zip(self._corner, sizes))
            ]
        plans, (x, y) = [self._plan(m, factors) for m in moduli], self._start
        layers = [[_Rows(self._rows, self._pitch, dtype) for _ in range(2)] for _ in moduli]
        for (first, _), modulus in zip(layers, moduli):
            k = y // self._h
            first.cells[x // self._g, self._margin + k] = self._is_float or modulus > 1
            first.labels[x // self._g] = x, 0, k, k + 1, k + 1
        spare = [_Rows(self._depth * self._ring, self._pitch, dtype) for _ in range(self._threads)]
        advance = library.library().loop_advance

        def run(task: tuple[int, int, int, Step]) -> Any:
            (lane, n, depth, band), between = task, spare.pop()
            between.labels[:, 1] = -1  # its rows may belong to another modulus
            rows = layers[lane][0], between, layers[lane][1]
            tallies = numpy.empty(depth, float if self._is_float else numpy.uint64)
            addresses = (ctypes.c_void_p * 6)(*(a for q in rows for a in q.addresses))
            advance(plans[lane], addresses, n, depth, *band, tallies.ctypes.data)
            spare.append(between)
            return tallies.astype(object)

        found = [numpy.zeros(self._length + 1, object) for _ in moduli]
        at_start = sum(
            w for (a, b, c, d), w in self._windows().items() if a <= x <= b and c <= y <= d
        )
        for tallies in found:
            tallies[0] = at_start * (factors[0][x] * factors[1][y] if factors else 1)
        for n in range(0, self._length, self._depth):
            depth = min(self._depth, self._length - n)
            bands, is_shared = self._bands(n, depth, len(moduli))
            tasks = [(lane, n, depth, band) for band in bands for lane in range(len(moduli))]
            for (lane, *_), tallies in zip(tasks, crew.map(run, tasks, is_shared)):
                found[lane][n + 1 : n + depth + 1] += tallies
            for pair in layers:
                pair.reverse()
            done(len(moduli) * depth * self._counter.cells(n + depth // 2))
        return found

    def _bits(self) -> float:
        return (self._length + 1) * math.log2(max(self._numbers.growth, 1)) + 2

    def _moduli(self) -> list[int]:
        """Return the one modulus, or enough primes for an exact tally with its sign."""
        if self._is_float or self._numbers.modulus:
            return [self._numbers.modulus or 1]
        bits = self._bits()
        primes = [_prime_below(2**30 if self._numbers.growth <= 4 else 2**29)]  # a sum fits a word
        while (bits := bits - math.log2(primes[-1])) > 0:
            limits.checkpoint()
            primes.append(_prime_below(primes[-1]))
        return primes

    def passes(self) -> int:
        """Return about the number of moduli, without a search for them."""
        is_single = self._is_float or self._numbers.modulus
        return 1 if is_single else math.ceil(self._bits() / 29)

    def counts(self, done: Callable[[float], Any]) -> Iterator[Any]:
        """Return what ``Counter.counts`` yields. ``done`` is told of each number of cells."""
        moduli, residues = self._moduli(), []
        lanes = max(min(self._threads, limits.COUNT_MEMORY // self.peak_bytes()), 1)
        crew = Crew(self._threads)
        try:
            for k in range(0, len(moduli), lanes):
                residues += self._tallies(moduli[k : k + lanes], crew, done)
        finally:
            crew.close()
        if self._is_float:
            return iter(residues[0].tolist())
        tallies, modulus = _lifted(residues, moduli), self._numbers.modulus
        if not self._counts_losses:
            return (q % modulus if modulus else q for q in tallies)
        ways = sum(self._numbers.weights.values())

        def following(count: int, lost: int) -> int:
            return (count * ways - lost) % modulus if modulus else count * ways - lost

        return itertools.accumulate(tallies[:-1], following, initial=1)


def _lifted(residues: Sequence[Any], moduli: Sequence[int]) -> list[int]:
    """Return the integers of the least size with these residues."""
    product = math.prod(moduli)
    total = residues[0] * 0
    for values, modulus in zip(residues, moduli):
        limits.checkpoint()
        others = product // modulus
        total += values * pow(others, -1, modulus) % modulus * others
    return ((total + product // 2) % product - product // 2).tolist()
