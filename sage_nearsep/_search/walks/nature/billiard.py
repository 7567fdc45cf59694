"""Find an oval that contradicts a conclusion of Theorem 1.

Floating point follows many points on many ovals at once, in the coordinates log x and log y. It
only proposes a point. The checker's own balls refine and test each proposal.
"""

import contextlib
import dataclasses
import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy
from flint import arb, fmpq

from ...._arith.failures import Flaw
from ...._arith.meter import Meter
from ...._arith.precision import precision
from ...._arith.terms import X, Y
from ...._check.walks.angle import RationalAngle
from ...._check.walks.model import StatedModel
from ...._check.walks.nature.billiard import Billiard, Contradiction, Ratio
from ...._check.walks.nature.oval import gain
from ...._runtime import limits
from ...._runtime.deadline import Deadline
from ...separation.rectangles import Array
from ..angles import near_minimum


class _Stage(NamedTuple):
    heights: Sequence[float]  # the logarithms of the ovals' values of S over the minimum
    size: int  # the number of points on each oval
    zooms: int  # so often, more points are put where psi moves least
    most_rounds: int  # of psi, that a certificate may need


_STAGES = (
    _Stage([0.7, 1.5, 3.0], 20, 0, 60),
    _Stage(numpy.geomspace(0.1, 16, 16), 64, 4, 400),
    _Stage(numpy.geomspace(0.01, 60, 100), 256, 5, 10_000),
)
_NOISE = 1e-10  # a smaller move of psi, as an angle, may be an error of rounding
_PROPOSALS = 4  # of each kind, in one stage


def _ratio(logarithm: float, bits: int) -> Ratio:
    """Return a short fraction near the exponential of a number."""
    exponent = math.floor(logarithm / math.log(2))
    mantissa = Fraction(math.exp(logarithm - exponent * math.log(2))).limit_denominator(2**bits)
    return (mantissa * Fraction(2) ** exponent).as_integer_ratio()


def _logarithm(ratio: Ratio) -> float:
    return math.log(ratio[0]) - math.log(ratio[1])


class _FloatOvals:
    """The ovals of a model, shifted so that the minimum is 1 and lies at (0, 0)."""

    def __init__(self, model: StatedModel, embedding: int) -> None:
        self.steps = numpy.array(model.steps, float)
        sizes = [abs(c).bit_length() for terms in model.weights for c in terms.values()]
        self.bits = bits = 32 + 4 * max(sizes, default=0)
        with precision(2 * bits):
            x, y = near_minimum(model, embedding, bits)
            weights = model.positive_weights(embedding, 2 * bits)
            terms = [w * x**i * y**j for (i, j), w in zip(model.steps, weights)]
            minimum = sum(terms, arb(0))
            self._logs = numpy.array([float((term / minimum).log()) for term in terms])
            self.log_x, self.log_y, self.log_minimum = (float(q.log()) for q in (x, y, minimum))

    def _outer_root(self, offsets: Array, slopes: Array, heights: Array) -> Array:
        """Solve sum exp(offsets + slopes z) = exp(heights) for the greatest z, from above."""
        offsets = offsets - heights[:, None]
        z = numpy.where(slopes > 0, -offsets / slopes, numpy.inf).min(axis=1)
        for _ in range(60):  # Newton's method on a convex function
            terms = numpy.exp(offsets + slopes * z[:, None])
            total = terms.sum(axis=1)
            step = numpy.log(total) * total / (terms * slopes).sum(axis=1)
            z = z - step
            if not (abs(step) > 1e-9).any():
                break
        return z

    def _is_beyond(self, points: Array, side: int) -> Array:
        """Whether S grows with one coordinate."""
        return numpy.exp(self._logs + points @ self.steps.T) @ self.steps[:, side] > 0

    def points(self, heights: Array, angles: Array) -> Array:
        directions = numpy.stack([numpy.cos(angles), numpy.sin(angles)], axis=1)
        radii = self._outer_root(self._logs, directions @ self.steps.T, heights)
        return directions * radii[:, None]

    def quarters(self, points: Array) -> Array:
        is_right, is_upper = (self._is_beyond(points, side) for side in (X, Y))
        return numpy.where(is_upper, 1 - is_right, 2 + is_right)

    def moves(self, heights: Array, points: Array, k: int, n: int) -> Array:
        """Return the angle by which psi moves each point, as seen from the minimum."""

        def lifted(points: Array, quarters: Array) -> Array:
            middle = (quarters + 0.5) * math.pi / 2
            angles = numpy.arctan2(points[:, Y], points[:, X])
            return middle + (angles - middle + math.pi) % math.tau - math.pi

        points, quarters = points.copy(), self.quarters(points)
        before = lifted(points, quarters)
        for side in (Y, X) * n:
            signs = numpy.where(self._is_beyond(points, side), -1.0, 1.0)
            offsets = self._logs + points[:, [1 - side]] * self.steps[:, 1 - side]
            slopes = signs[:, None] * self.steps[:, side]
            points[:, side] = signs * self._outer_root(offsets, slopes, heights)

            # On the cover, the move reflects a half of the oval into the half that starts here.
            shift = int(side == X)
            half = (quarters - shift) // 2
            first = 2 * (-1 - half) + shift
            quarters = first + (self.quarters(points) - first + 1) % 4 - 1
        return lifted(points, quarters) - before - k * math.tau


def outline(model: StatedModel, embedding: int, value: Ratio) -> list[list[float]]:
    """Return points round an oval, for a picture."""
    floats = _FloatOvals(model, embedding)
    angles = numpy.linspace(0, math.tau, 400)
    heights = numpy.full(len(angles), _logarithm(value) - floats.log_minimum)
    with numpy.errstate(all="ignore"):
        points = floats.points(heights, angles)
    return (points + numpy.array([floats.log_x, floats.log_y])).tolist()


class _Samples(NamedTuple):
    """Points of one oval in the order of their angles, with their moves and their log x."""

    value: Ratio
    angles: Array
    moves: Array
    xs: Array
    is_upper: Array

    def rounds(self) -> float:
        """Return about how many rounds of psi make a full turn."""
        gaps = (self.angles - numpy.roll(self.angles, 1)) % math.tau
        return float((gaps / abs(self.moves)).sum())


class _Search:
    def __init__(self, model: StatedModel, embedding: int, angle: RationalAngle) -> None:
        self._model, self._embedding = model, embedding
        self._k, self._n = angle.turn, angle.order
        self.ovals = 0  # that have been tried
        self._floats = _FloatOvals(model, embedding)
        self._bits = self._floats.bits + 64 + 24 * angle.order

    def is_valid(self, billiard: Billiard) -> bool:
        with contextlib.suppress(Flaw, limits.TooLargeError):
            billiard.check(self._model, self._embedding, self._k, self._n, Meter())
            return True
        return False

    def _at(self, shows: Contradiction, value: Ratio, log_x: float, digits: int = 20) -> Billiard:
        height = int(8 * (_logarithm(value) - self._floats.log_minimum))
        x = _ratio(log_x + self._floats.log_x, digits)
        return Billiard(shows, value, x, self._bits + height)

    def _between(self, first: Billiard, second: Billiard) -> list[Billiard]:
        """Narrow a change of sign down by secants, until the gain is seen or seems to be 1."""
        with contextlib.suppress(Flaw), precision(first.bits):
            oval = first.oval(self._model, self._embedding, Meter())

            def excess(x: arb) -> arb:
                return (oval.psi(oval.point(x), self._k, self._n).coordinates[X] - x).mid()

            a, b = (arb(fmpq(*q.x)).mid() for q in (first, second))
            at_a, at_b = excess(a), excess(b)
            for _ in range(12):
                if at_a == at_b or abs(a - b) < a * arb(2) ** -(20 + 8 * self._n):
                    break
                root = (b - at_b * (b - a) / (at_b - at_a)).mid()
                a, at_a = b, at_b
                b, at_b = root, excess(root)
            if abs(gain(oval.polygon(oval.point(b), self._n)) - 1) > 1e-9:
                unit = 2 ** (20 + 10 * self._n) * first.x[1]
                middle = int((b * unit).floor().mid().fmpq())
                radius = 2 + middle // 2 ** (19 + 10 * self._n)
                ends = (middle - radius, unit), (middle + radius, unit)
                return [dataclasses.replace(first, x=ends[0], other=ends[1])]
        return []

    def _sampled(self, stage: _Stage) -> list[_Samples]:
        """Follow points of each oval. A change of sign may lie in a very narrow window."""
        floats, count = self._floats, len(stage.heights)
        ratios = [
            _ratio(floats.log_minimum + h, max(2, 3 - math.floor(math.log2(h))))
            for h in stage.heights
        ]
        heights = numpy.array([_logarithm(q) - floats.log_minimum for q in ratios])
        spacing = math.tau / stage.size
        angles = numpy.tile((numpy.arange(stage.size) + 0.3) * spacing, (count, 1))
        found = numpy.empty((4, count, 0))
        for _ in range(stage.zooms + 1):
            limits.checkpoint()
            repeated = numpy.repeat(heights, angles.shape[1])
            points = floats.points(repeated, angles.ravel())
            moves = floats.moves(repeated, points, self._k, self._n)
            new = numpy.array([angles.ravel(), moves, points[:, X], floats.quarters(points) < 2])
            found = numpy.concatenate([found, new.reshape(4, count, -1)], axis=2)

            # Zoom in where psi comes nearest to changing its direction, on the upper half.
            all_angles, all_moves, _, is_upper = found
            signs = numpy.sign(all_moves.sum(axis=1, keepdims=True))
            least = numpy.where(is_upper, signs * all_moves, numpy.inf).argmin(axis=1)
            centres = all_angles[numpy.arange(count), least]
            angles = centres[:, None] + spacing * numpy.linspace(-0.9, 0.9, 10)
            spacing /= 5
        rows = (row[:, numpy.argsort(row[0] % math.tau)] for row in found.transpose(1, 0, 2))
        return [_Samples(q, *row) for q, row in zip(ratios, rows) if numpy.isfinite(row).all()]

    def _open_polygons(self, ovals: list[_Samples]) -> Iterator[Billiard]:
        for oval in sorted(ovals, key=lambda oval: -abs(oval.moves).max())[:_PROPOSALS]:
            farthest = abs(oval.moves * oval.is_upper).argmax()
            yield self._at(Contradiction.OPEN, oval.value, oval.xs[farthest])

    def _closed_polygons(self, ovals: list[_Samples]) -> Iterator[Billiard]:
        if self._model.shift == (1, 1):  # each gain is 1
            return
        some = ovals[:: 1 + len(ovals) // 5]
        for oval, share in itertools.product(some, (0.7, 0.4)):
            yield self._at(Contradiction.GAIN, oval.value, share * oval.xs.max(), 5)

    def _rotations(self, ovals: list[_Samples], most_rounds: int) -> Iterator[Billiard]:
        drifting = [q for q in ovals if (q.moves > _NOISE).all() or (q.moves < -_NOISE).all()]
        for oval in sorted(drifting, key=_Samples.rounds)[:_PROPOSALS]:
            if (rounds := oval.rounds() * self._k / self._n) < most_rounds:
                middle = numpy.where(oval.is_upper, abs(oval.xs), numpy.inf).argmin()
                billiard = self._at(Contradiction.ROTATION, oval.value, oval.xs[middle])
                yield dataclasses.replace(billiard, rounds=int(2 * rounds) + 10)

    def _changes_of_sign(self, ovals: list[_Samples], most: int) -> Iterator[Billiard]:
        changes = []
        for oval in ovals:
            upper = oval.moves * oval.is_upper
            products = upper * numpy.roll(upper, 1)
            for q in numpy.flatnonzero(products < -(_NOISE**2)):
                changes.append((products[q], oval.value, oval.xs[q - 1], oval.xs[q]))
        for _, value, *ends in sorted(changes)[:most]:
            yield from self._between(*(self._at(Contradiction.GAIN, value, x, 40) for x in ends))

    def _through_the_minimum(self, oval: _Samples) -> Iterator[Billiard]:
        """Sometimes psi only touches the identity, on the vertical line through the minimum."""
        billiard = self._at(Contradiction.GAIN, oval.value, 0, 10)
        try:
            with precision(billiard.bits):
                balls = billiard.oval(self._model, self._embedding, Meter())
                first, *_, last = billiard.corners(balls, self._n)
        except Flaw:
            return
        if first.coordinates[X].overlaps(last.coordinates[X]):
            unit = 2 ** (20 + 10 * self._n)
            other = billiard.x[0] * (unit + 1), billiard.x[1] * unit
            yield billiard
            yield dataclasses.replace(
                billiard, shows=Contradiction.TOUCH, other=other, bits=2 * billiard.bits
            )

    def proposals(self) -> Iterator[Billiard]:
        for stage in _STAGES:
            with numpy.errstate(all="ignore"):
                ovals = self._sampled(stage)
            self.ovals += len(ovals)
            lower = ovals[: len(ovals) // 2 + 1]  # rounding matters more on large ovals
            if all(numpy.median(abs(oval.moves)) < _NOISE for oval in lower):  # psi seems trivial
                yield from self._closed_polygons(ovals)
                if stage is not _STAGES[0]:
                    return
            elif self._model.shift == (1, 1):
                yield from self._open_polygons(ovals)
            else:
                yield from self._changes_of_sign(ovals, stage.size // 5)
                yield from self._through_the_minimum(lower[-1])
                yield from self._rotations(ovals, stage.most_rounds)


def find_billiard(
    model: StatedModel, embedding: int, angle: RationalAngle, deadline: Deadline
) -> Billiard:
    """Return a checked certificate, or raise ``Flaw`` if the search finds none."""
    search = _Search(model, embedding, angle)
    for billiard in search.proposals():
        deadline.tried["ovals"] = search.ovals
        deadline.check()
        if search.is_valid(billiard):
            return billiard
    raise Flaw(f"the search found no polygon that contradicts Theorem 1, on {search.ovals} ovals")
