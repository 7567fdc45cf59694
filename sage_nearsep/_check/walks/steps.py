"""The geometry of a set of steps: half-planes that hold it, and the steps that a walk can take."""

import itertools
from collections.abc import Collection, Iterator
from fractions import Fraction

from ..._arith.failures import require
from ..._arith.meter import Meter
from ..._runtime import limits

Step = tuple[int, int]
End = tuple[int | None, int | None]  # of a walk; a coordinate that is free is None

FREE: End = (None, None)
X_AXIS: End = (None, 0)

_MOST_POINTS = 20_000  # that are listed to find unused steps; stored proofs rely on this number


def inward_normals(steps: Collection[Step]) -> Iterator[Step]:
    """Yield pairs (a, b) with ai + bj >= 0 on all steps, among them each extreme one.

    Such pairs form a cone. It is all of the plane, or each of its edges is orthogonal to a step.
    """
    candidates = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    candidates += [(sign * j, -sign * i) for i, j in steps if i or j for sign in (1, -1)]
    return ((a, b) for a, b in candidates if all(a * i + b * j >= 0 for i, j in steps))


def large_steps(steps: Collection[Step]) -> list[Step]:
    """Return the steps with a coordinate other than -1, 0 and 1."""
    return [step for step in steps if max(map(abs, step)) > 1]


def has_forward_step(steps: Collection[Step]) -> bool:
    """Whether some step other than (0, 0) has no negative coordinate."""
    return any(i >= 0 and j >= 0 and i + j > 0 for i, j in steps)


def require_end(end: End) -> None:
    """An end is a point of the quadrant, an axis, or free."""
    is_line = None in end and any(end)
    require(not is_line and all(c is None or c >= 0 for c in end), "the end is not allowed")


def reachable_points(steps: Collection[Step], start: Step, meter: Meter) -> Iterator[Step]:
    """Yield each point that a walk in the quadrant can reach, once."""
    seen, waiting = {start}, [start]
    while waiting:
        limits.checkpoint()
        meter.spend(2 * Meter.PYTHON_STEP * len(steps))
        x, y = waiting.pop()
        yield x, y
        new = {(x + i, y + j) for i, j in steps if x + i >= 0 and y + j >= 0} - seen
        seen |= new
        waiting += new


def reaches_infinitely_many(steps: Collection[Step], start: Step, meter: Meter) -> bool:
    """Lemma 37: whether the walks from the start reach infinitely many points."""
    if has_forward_step(steps):
        return True

    # Take the steps (-m, p) and (q, -M) that gain the most for what they lose.
    west = [(Fraction(j, -i), -i, j) for i, j in steps if i < 0 < j]
    east = [(Fraction(i, -j), i, -j) for i, j in steps if j < 0 < i]
    if not west or not east:
        return False
    _, m, p = max(west)
    _, q, M = max(east)
    if p * q <= m * M:
        return False

    # Both raise kx + ly, and from the value km + lM on one of them can always be taken.
    k, l = p + M, q + m  # noqa: E741
    return any(k * x + l * y >= k * m + l * M for x, y in reachable_points(steps, start, meter))


def usable_steps(steps: Collection[Step], start: Step) -> list[Step]:
    """Return the steps without those that provably occur in no walk from the start."""
    if not has_forward_step(steps):
        points = [*itertools.islice(reachable_points(steps, start, Meter()), _MOST_POINTS + 1)]
        if len(points) <= _MOST_POINTS:
            return [(i, j) for i, j in steps if any(x + i >= 0 and y + j >= 0 for x, y in points)]
    usable = list(steps)
    for side in (0, 1):  # a coordinate that never grows allows no step below minus its start
        if all(step[side] <= 0 for step in usable):
            usable = [step for step in usable if step[side] + start[side] >= 0]
    return usable
