"""Count with the compiled loop: modulo a word, in floating point, or exactly from many primes.

The loop gives a *tally* for each length. That is the count on the target, or for a free end the
weight of the steps that would leave the quadrant. The latter needs only the points near the axes.
"""

import ctypes
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy
from flint import fmpz

from .._arith.terms import X, Y
from .._check.walks.lattice import Lattice
from .._check.walks.steps import Step
from .._runtime import limits
from .._runtime.cores import threads
from . import library
from .counter import Counter
from .crew import Crew
from .library import CHUNK, Bound, CellKind, LoopPlan, StepTerm, Window
from .numbers import Array, Floats

_FAR = 2**60  # beyond each coordinate
_CACHE_BYTES = 400_000  # for the rows between two layers
_SHARED_WORK = 10**6  # cells in one round, from which on threads gain time
_BAND_WORK = 10**8  # cells in one call, after which Ctrl-C has its turn
_MOST_REPEATS = 16  # up to this total, weights are repeated sums and need no product


@cache
def _prime_below(number: int) -> int:
    return next(q for q in range(number - 1, 1, -1) if fmpz(q).is_prime())


class _Rectangle(NamedTuple):
    left: int
    right: int
    bottom: int
    top: int


class _Task(NamedTuple):
    """One call of the loop. It moves a band of rows from the length n on by ``depth`` lengths."""

    lane: int  # the position of the modulus
    n: int
    depth: int
    band: tuple[int, int]  # its range of x


class _Rows:
    """Memory for some rows and their labels."""

    def __init__(self, count: int, pitch: int, dtype: type | str) -> None:
        # The row that starts at a multiple of 64 bytes is much quicker to write.
        size = numpy.dtype(dtype).itemsize
        whole = numpy.zeros(count * pitch + 64 // size, dtype)
        self.cells = whole[-whole.ctypes.data % 64 // size :][: count * pitch].reshape(count, pitch)
        self.labels = numpy.zeros((count, library.LABEL_WORDS), numpy.int64)
        self.addresses = self.cells.ctypes.data, self.labels.ctypes.data


class CompiledCounter:
    """The counts of a ``Counter``. Coordinates are measured from the least that a walk can have."""

    def __init__(self, counter: Counter) -> None:
        self._counter = counter
        self._numbers = counter.numbers
        self._length = counter.length
        self._steps = list(self._numbers.weights)
        self._back = counter.back
        self._is_float = isinstance(self._numbers, Floats)
        self._counts_losses = counter.target == (None, None) and not self._is_float

        # The rectangle of all points that matter, whose corner becomes (0, 0).
        self._corner = [max(c - self._length * k, 0) for c, k in zip(counter.start, self._back)]
        self._start = [c - least for c, least in zip(counter.start, self._corner)]
        self._target = [
            None if c is None else c - least for c, least in zip(counter.target, self._corner)
        ]
        self._right, self._top = (
            max(counter.greatest(side), counter.start[side]) - self._corner[side] for side in (X, Y)
        )

        # A layer has each g-th row, and a row has each h-th cell between two margins.
        lattice = Lattice.of(self._steps)
        self._g, self._shear, self._h = lattice.g, lattice.c, lattice.h
        reach = max(abs(j) for _, j in self._steps) // self._h + 1
        self._margin = -(-reach // CHUNK) * CHUNK
        self._pitch = (self._top // self._h // CHUNK + 1) * CHUNK + 2 * self._margin
        self._rows = self._right // self._g + 1
        is_narrow = not self._is_float and (self._numbers.modulus or 0) <= 2**31
        self._cell_size = 4 if is_narrow else 8

        # One call makes ``depth`` lengths, and keeps a ring of rows for each in the cache.
        span = max(i for i, _ in self._steps) - min(i for i, _ in self._steps)
        self._ring = 1 << (span // self._g).bit_length()
        self._depth = min(max(_CACHE_BYTES // (self._ring * self._pitch * self._cell_size), 8), 32)

        # Each thread needs rows of its own, so a count that is near the limit gets fewer threads.
        self._threads = threads()
        while self._threads > 1 and self.peak_bytes() > limits.COUNT_MEMORY / 2:
            self._threads -= 1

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

    def _bounds(self) -> list[Bound]:
        """Return the half-planes from which the target can still be reached."""
        if self._counts_losses:  # a row that is far from x = 0 matters only near y = 0
            loss = self._back[Y]
            return [Bound(a=0, b=1, c=self._length * loss - self._corner[Y], d=loss)]

        # These are the inward normals of the steps' convex hull, with the origin.
        normals = {(1, 0), (0, 1)}
        for (i, j), (k, m) in itertools.combinations([*self._steps, (0, 0)], 2):
            a, b = (j - m, k - i) if k > i else (m - j, i - k)
            if b and all(a * (p - i) + b * (q - j) >= 0 for p, q in [*self._steps, (0, 0)]):
                normals.add((a // math.gcd(a, b), b // math.gcd(a, b)))
        bounds = []
        x, y = self._target
        for a, b in sorted(normals):
            if (x is not None or not a) and (y is not None or not b):
                loss = max(0, *(-a * i - b * j for i, j in self._steps))
                highest = a * (x or 0) + b * (y or 0) + self._length * loss
                bounds.append(Bound(a=a, b=b, c=highest, d=loss))
        return bounds

    def _windows(self) -> dict[_Rectangle, int]:
        """Return the rectangles whose counts make the tally, each with its weight."""
        if not self._counts_losses:
            columns, rows = ((0, _FAR) if c is None else (c, c) for c in self._target)
            return {_Rectangle(*columns, *rows): 1}
        windows: dict[_Rectangle, int] = defaultdict(int)
        for step, weight in self._numbers.weights.items():
            # From a point below x or below y, this step leaves the quadrant.
            x, y = (max(-c - least, 0) for c, least in zip(step, self._corner))
            if x > 0:
                windows[_Rectangle(left=0, right=x - 1, bottom=0, top=_FAR)] += weight
            if y > 0:
                windows[_Rectangle(left=x, right=_FAR, bottom=0, top=y - 1)] += weight
        return windows

    def _terms(self, modulus: int) -> tuple[CellKind, list[StepTerm]]:
        """Return the kind of the arithmetic, and the terms of the sum for one cell."""
        weights, bits = self._numbers.weights, 8 * self._cell_size
        if self._is_float:
            return CellKind.FLOATS, [StepTerm(i=i, j=j, real=w) for (i, j), w in weights.items()]
        if bits == 32 and min(weights.values()) > 0 and sum(weights.values()) <= _MOST_REPEATS:
            repeated = [StepTerm(i=i, j=j) for (i, j), w in weights.items() for _ in range(w)]
            return CellKind.SUMS_32, repeated
        terms = [
            StepTerm(i=i, j=j, weight=w % modulus, quotient=(w % modulus << bits) // modulus)
            for (i, j), w in weights.items()
        ]
        return CellKind.PRODUCTS_32 if bits == 32 else CellKind.PRODUCTS_64, terms

    def _plan(self, modulus: int, factors: Sequence[Array]) -> LoopPlan:
        kind, terms = self._terms(modulus)
        bounds = self._bounds()
        windows = [
            Window(**rectangle._asdict(), weight=weight % modulus)
            for rectangle, weight in self._windows().items()
        ]
        return LoopPlan(
            kind=kind,
            cell_size=self._cell_size,
            pitch=self._pitch,
            margin=self._margin,
            rows=self._rows,
            ring=self._ring,
            x=self._start[X],
            y=self._start[Y],
            g=self._g,
            shear=self._shear,
            h=self._h,
            top=self._top,
            whole=self._length * self._back[X] - self._corner[X] if self._counts_losses else -1,
            whole_loss=self._back[X],
            term_count=len(terms),
            bound_count=len(bounds),
            window_count=len(windows),
            modulus=modulus,
            terms=(StepTerm * len(terms))(*terms),
            bounds=(Bound * len(bounds))(*bounds),
            windows=(Window * len(windows))(*windows),
            x_factors=factors[X].ctypes.data if factors else None,
            y_factors=factors[Y].ctypes.data if factors else None,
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
        self, moduli: Sequence[int], crew: Crew, done: Callable[[float], object]
    ) -> list[Array]:
        """Return for each modulus the tallies of all lengths, as an array of Python's numbers."""
        dtype: type | str = float if self._is_float else f"uint{8 * self._cell_size}"
        factors = []
        if isinstance(self._numbers, Floats):
            sizes = self._rows * self._g, self._pitch * self._h
            factors = [
                self._numbers.factors(side, least, 1, size)
                for side, (least, size) in enumerate(zip(self._corner, sizes))
            ]
        plans = [self._plan(modulus, factors) for modulus in moduli]
        x, y = self._start
        layers = [[_Rows(self._rows, self._pitch, dtype) for _ in range(2)] for _ in moduli]
        for (first, _), modulus in zip(layers, moduli):
            k = y // self._h
            first.cells[x // self._g, self._margin + k] = self._is_float or modulus > 1
            first.labels[x // self._g] = x, 0, k, k + 1, k + 1
        spare = [_Rows(self._depth * self._ring, self._pitch, dtype) for _ in range(self._threads)]
        advance = library.library().loop_advance

        def run(task: _Task) -> Array:
            lane, n, depth, band = task
            between = spare.pop()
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
            tasks = [_Task(lane, n, depth, band) for band in bands for lane in range(len(moduli))]
            for task, tallies in zip(tasks, crew.map(run, tasks, is_shared)):
                found[task.lane][n + 1 : n + depth + 1] += tallies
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

    def counts(self, done: Callable[[float], object]) -> Iterator[Any]:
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


def _lifted(residues: Sequence[Array], moduli: Sequence[int]) -> list[int]:
    """Return the integers of the least size with these residues."""
    product = math.prod(moduli)
    total = residues[0] * 0
    for values, modulus in zip(residues, moduli):
        limits.checkpoint()
        others = product // modulus
        total += values * pow(others, -1, modulus) % modulus * others
    return ((total + product // 2) % product - product // 2).tolist()
