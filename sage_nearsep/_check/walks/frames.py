"""The same walks in other coordinates."""

from ..._arith.failures import require
from ..._arith.terms import X, Y
from .model import StatedModel
from .steps import End


def frame(
    model: StatedModel, end: End, *, side: int = X, is_reversed: bool = False
) -> tuple[StatedModel, End | None]:
    """Return the same walks with the strides 1, and their end.

    They are mirrored for the side of y, and may be run backwards. The end is ``None`` if it lies
    in another class modulo the strides than the start, so that no walk reaches it.
    """
    if is_reversed:
        i, j = end
        require(i is not None and j is not None, "only walks to a point can be reversed")
        model, end = model.reversed((i or 0, j or 0)), model.start

    coordinates: list[int | None] = []
    is_reached = True
    for first, last, stride in zip(model.start, end, model.strides):
        coordinates.append(None if last is None else last // stride)
        is_reached &= last is None or (last - first) % stride == 0

    divided = model.divided()
    if side == Y:
        divided = divided.mirrored()
        coordinates.reverse()
    return divided, (coordinates[X], coordinates[Y]) if is_reached else None
