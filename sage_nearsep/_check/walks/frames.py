"""The same walks in other coordinates."""

from ..._arith.failures import require
from .model import StatedModel
from .steps import End


def frame(
    model: StatedModel, end: End, side: int, is_reversed: int
) -> tuple[StatedModel, End | None]:
    """Return the same walks with the strides 1, perhaps mirrored or run backwards, and their end.

    The end is ``None`` if it lies in another class of the lattice than the start.
    """
    if is_reversed:
        i, j = end
        require(i is not None and j is not None, "only walks to a point can be reversed")
        model, end = model.reversed((i or 0, j or 0)), model.start
    parts = [*zip(end, model.start, model.strides)]
    i, j = (None if c is None else c // stride for c, _, stride in parts)
    is_reached = all(c is None or (c - start) % stride == 0 for c, start, stride in parts)
    divided = model.divided().mirrored() if side else model.divided()
    return divided, ((j, i) if side else (i, j)) if is_reached else None
