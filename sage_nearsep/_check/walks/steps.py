"""The geometry of a set of steps: half-planes that hold it, and the steps that a walk can take."""

from collections.abc import Collection, Iterator

from ..._runtime import limits

Step = tuple[int, int]
End = tuple[int | None, int | None]  # of a walk; a coordinate that is free is None

_MOST_POINTS = 20_000  # that are visited before the set of reachable points is taken to be large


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


def reachable_points(steps: Collection[Step], start: Step) -> set[Step] | None:
    """Return the points that a walk in the quadrant can reach; ``None`` if they are many."""
    if has_forward_step(steps):
        return None
    seen, queue = {start}, [start]
    for x, y in queue:
        limits.checkpoint()
        new = {(x + i, y + j) for i, j in steps if x + i >= 0 and y + j >= 0} - seen
        seen |= new
        queue += new
        if len(seen) > _MOST_POINTS:
            return None
    return seen


def reaches_finitely_many(steps: Collection[Step], start: Step) -> bool:
    """If ai + bj >= 0 for some negative a and b, a walk stays in a triangle."""
    normals = set(inward_normals(steps))
    sums = ((a + c, b + d) for a, b in normals for c, d in normals)
    return any(a < 0 and b < 0 for a, b in sums) or reachable_points(steps, start) is not None


def usable_steps(steps: Collection[Step], start: Step) -> list[Step]:
    """Return the steps without those that provably occur in no walk from the start."""
    if (points := reachable_points(steps, start)) is not None:
        return [(i, j) for i, j in steps if any(x + i >= 0 and y + j >= 0 for x, y in points)]
    usable = list(steps)
    for side in (0, 1):  # a coordinate that never grows allows no step below minus its start
        if all(step[side] <= 0 for step in usable):
            usable = [step for step in usable if step[side] + start[side] >= 0]
    return usable
