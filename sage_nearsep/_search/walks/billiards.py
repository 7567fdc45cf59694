"""Find an oval that contradicts a conclusion of Theorem 1.

Floating point follows many points on many ovals at once, in the coordinates log x and log y. It
only proposes a point. The checker's own balls refine and test each proposal.
"""

import contextlib
import dataclasses
import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

import numpy
from flint import arb, ctx, fmpq

from ..._arith.failures import Flaw
from ..._arith.meter import Meter
from ..._arith.terms import X, Y
from ..._check.walks.angle import RationalAngle
from ..._check.walks.billiard import Billiard, Ratio
from ..._check.walks.model import StatedModel
from ..._check.walks.oval import gain
from ..._runtime.deadline import Deadline
from ..separation.rectangles import Array
from .angles import near_minimum

# Each stage has the logarithms of some levels over the minimum, the number of points on each oval,
# and the most rounds of psi that a certificate may need.
_STAGES = (
    ([0.2, 0.7, 1.5, 3.0, 6.0], 24, 40),
    (list(numpy.geomspace(0.05, 25, 24)), 96, 400),
    (list(numpy.geomspace(0.01, 60, 160)), 256, 4000),
)
_NOISE = 1e-9  # a smaller move of psi, as an angle, may be an error of rounding
_PROPOSALS = 4  # of each kind, in one stage
_EXACT_DEGREE = 300  # that a corner may be expected to have


def _ratio(logarithm: float, bits: int) -> Ratio:
    """Return a short fraction near the exponential of a number."""
    exponent = math.floor(logarithm / math.log(2))
    mantissa = Fraction(math.exp(logarithm - exponent * math.log(2))).limit_denominator(2**bits)
    return (mantissa * Fraction(2) ** exponent).as_integer_ratio()


def _logarithm(ratio: Ratio) -> float:
    return math.log(ratio[0]) - math.log(ratio[1])


class _Table:
    """The ovals of a model, shifted so that the minimum is 1 and lies at (0, 0)."""

    def __init__(self, model: StatedModel, embedding: int, bits: int) -> None:
        self.steps = numpy.array(model.steps, float)
        with ctx.workprec(2 * bits):
            x, y = near_minimum(model, embedding, bits)
            weights = model.positive_weights(embedding, 2 * bits)
            terms = [w * x**i * y**j for (i, j), w in zip(model.steps, weights)]
            minimum = sum(terms, arb(0))
            self._logs = numpy.array([float((term / minimum).log()) for term in terms])
            self.log_x, self.log_minimum = float(x.log()), float(minimum.log())

    def _outer_root(self, offsets: Array, slopes: Array, levels: Array) -> Array:
        """Solve sum exp(offsets + slopes z) = exp(levels) for the greatest z, from above."""
        offsets = offsets - levels[:, None]
        z = numpy.where(slopes > 0, -offsets / slopes, numpy.inf).min(axis=1)
        for _ in range(60):  # Newton's method on a convex function
            terms = numpy.exp(offsets + slopes * z[:, None])
            total = terms.sum(axis=1)
            step = numpy.log(total) * total / (terms * slopes).sum(axis=1)
            z = z - step
            if not (abs(step) > 1e-11).any():
                break
        return z

    def _is_beyond(self, points: Array, side: int) -> Array:
        """Whether S grows with one coordinate."""
        return numpy.exp(self._logs + points @ self.steps.T) @ self.steps[:, side] > 0

    def points(self, levels: Array, angles: Array) -> Array:
        directions = numpy.stack([numpy.cos(angles), numpy.sin(angles)], axis=1)
        return directions * self._outer_root(self._logs, directions @ self.steps.T, levels)[:, None]

    def quarters(self, points: Array) -> Array:
        is_right, is_upper = (self._is_beyond(points, side) for side in (X, Y))
        return numpy.where(is_upper, 1 - is_right, 2 + is_right)

    def moves(self, levels: Array, points: Array, k: int, n: int) -> Array:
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
            points[:, side] = signs * self._outer_root(offsets, slopes, levels)
            shift = int(side == X)
            first = 2 * (-1 - (quarters - shift) // 2) + shift
            quarters = first + (self.quarters(points) - first + 1) % 4 - 1
        return lifted(points, quarters) - before - k * math.tau


class _Search:
    def __init__(self, model: StatedModel, embedding: int, angle: RationalAngle, bits: int) -> None:
        self._model, self._embedding = model, embedding
        self._k, self._n = angle.turn, angle.order
        self._table, self._bits = _Table(model, embedding, bits), bits + 64 + 24 * angle.order

    def is_valid(self, billiard: Billiard) -> bool:
        with contextlib.suppress(Flaw):
            billiard.check(self._model, self._embedding, self._k, self._n, Meter())
            return True
        return False

    def _at(self, shows: str, level: Ratio, log_x: float, digits: int = 20) -> Billiard:
        height = int(8 * (_logarithm(level) - self._table.log_minimum))
        x = _ratio(log_x + self._table.log_x, digits)
        return Billiard(shows, level, x, self._bits + height)

    def _between(self, first: Billiard, second: Billiard) -> Iterator[Billiard]:
        """Narrow a change of sign down by secants, until the gain is seen or seems to be 1."""
        with contextlib.suppress(Flaw), ctx.workprec(first.bits):
            oval = first.oval(self._model, self._embedding, Meter())

            def excess(x: arb) -> arb:
                return (oval.psi(oval.point(x), self._k, self._n).coordinates[X] - x).mid()

            a, b = (arb(fmpq(*q.x)).mid() for q in (first, second))
            at_a, at_b = excess(a), excess(b)
            for _ in range(12):
                if at_a == at_b or abs(a - b) < a * arb(2) ** -(20 + 8 * self._n):
                    break
                a, at_a, b = b, at_b, (b - at_b * (b - a) / (at_b - at_a)).mid()
                at_b = excess(b)
            if abs(gain(oval.polygon(oval.point(b), self._n)) - 1) > 1e-9:
                unit = 2 ** (20 + 10 * self._n) * first.x[1]
                middle = int((b * unit).floor().mid().fmpq())
                radius = 2 + middle // 2 ** (19 + 10 * self._n)
                yield dataclasses.replace(
                    first, x=(middle - radius, unit), other=(middle + radius, unit)
                )

    def proposals(self, heights: list[float], size: int, most_rounds: int) -> Iterator[Billiard]:
        table, k, n = self._table, self._k, self._n
        bits = [max(2, 3 - math.floor(math.log2(h))) for h in heights]
        ratios = [_ratio(table.log_minimum + h, b) for h, b in zip(heights, bits)]
        levels = numpy.repeat([_logarithm(q) - table.log_minimum for q in ratios], size)
        angles = numpy.tile((numpy.arange(size) + 0.3) * math.tau / size, len(heights))
        with numpy.errstate(all="ignore"):
            points = table.points(levels, angles)
            moves = table.moves(levels, points, k, n).reshape(-1, size)
            is_upper = (table.quarters(points) < 2).reshape(-1, size)
            # So many rounds of psi make up for one of phi.
            rounds = (math.tau * k / n / abs(moves)).mean(axis=1)
        xs = points[:, X].reshape(-1, size)
        usable = [row for row in range(len(heights)) if numpy.isfinite(moves[row]).all()]

        def inner(row: int) -> list[int]:
            """The points of an upper half, from its middle outwards."""
            return sorted(numpy.flatnonzero(is_upper[row]), key=lambda q: abs(xs[row, q]))

        if self._model.origin == (1, 1):
            strengths = {(row, q): abs(moves[row, q]) for row in usable for q in inner(row)}
            for row, q in sorted(strengths, key=strengths.__getitem__, reverse=True)[:_PROPOSALS]:
                if strengths[row, q] > _NOISE:
                    yield self._at("open", ratios[row], xs[row, q])
            return
        drifting = [row for row in usable if abs(numpy.sign(moves[row]).sum()) == size]
        for row in sorted(drifting, key=rounds.__getitem__)[:_PROPOSALS]:
            for q in inner(row)[:1] if rounds[row] < most_rounds else ():
                billiard = self._at("rotation", ratios[row], xs[row, q])
                yield dataclasses.replace(billiard, rounds=int(3 * rounds[row]) + 10)
        closed = [row for row in usable if numpy.median(abs(moves[row])) < _NOISE]
        degree = max(numpy.ptp(table.steps, axis=0)) - 1
        if len(self._model.modulus) * degree ** min(n, 3) < _EXACT_DEGREE:
            for row, share in itertools.islice(itertools.product(closed, (0.7, 0.4, 0.9)), 6):
                yield self._at("gain", ratios[row], share * xs[row].max(), 3 + bits[row])
        changes = [
            (abs(moves[row, q] - moves[row, q - 1]), row, q)
            for row in usable
            for q in inner(row)
            if moves[row, q] * moves[row, q - 1] < -(_NOISE**2) and is_upper[row, q - 1]
            if row not in closed
        ]
        for _, row, q in sorted(changes, reverse=True)[: _PROPOSALS * size // 24]:
            yield from self._between(
                *(self._at("gain", ratios[row], xs[row, p]) for p in (q, q - 1))
            )


def find_billiard(
    model: StatedModel, embedding: int, angle: RationalAngle, deadline: Deadline
) -> Billiard:
    """Return a checked certificate, or raise ``Flaw`` if the search finds none."""
    sizes = [abs(c).bit_length() for terms in model.weights for c in terms.values()]
    search = _Search(model, embedding, angle, 32 + 4 * max(sizes, default=0))
    for stage in _STAGES:
        deadline.check()
        deadline.tried["ovals"] += len(stage[0])
        for billiard in search.proposals(*stage):
            deadline.check()
            if search.is_valid(billiard):
                return billiard
    ovals = sum(len(heights) for heights, _, _ in _STAGES)
    raise Flaw(f"the search found no polygon that contradicts Theorem 1, on {ovals} ovals")
