"""Whether any walks reach an end. Each answer "yes" is proved, and "no" only means not shown."""

from ..._arith.meter import Meter
from ..._arith.terms import X, Y
from ..._check.walks.lattice import Lattice
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import (
    End,
    inward_normals,
    reachable_points,
    reaches_infinitely_many,
)
from ...errors import NotApplicableError, TooLargeError
from .asymptotics.regimes import find_regime

_FARTHEST = 200  # coordinate from which a finite set of points is still listed


def _is_trapped_away(model: StatedModel, end: End) -> bool:
    """Whether the walks reach finitely many points, and none of them lies on the end."""
    if reaches_infinitely_many(model.steps, model.start, Meter()):
        return False
    points = reachable_points(model.steps, model.start, Meter())
    return not any(end[X] in (None, x) and end[Y] in (None, y) for x, y in points)


def _is_unreached(model: StatedModel, end: End) -> bool:
    if not Lattice.of([(0, 0), *model.steps]).allows(model.start, end, 0):
        return True
    x, y = end
    for a, b in inward_normals(model.steps):
        is_bounded = (x is not None or a <= 0) and (y is not None or b <= 0)
        if is_bounded and a * (x or 0) + b * (y or 0) < a * model.start[X] + b * model.start[Y]:
            return True  # no step lowers ax + by
    if max(*model.start, x or 0, y or 0) > _FARTHEST:
        return False
    if x is not None and y is not None and _is_trapped_away(model.reversed((x, y)), model.start):
        return True
    return _is_trapped_away(model, end)


def require_walks(model: StatedModel, end: End) -> None:
    """Refuse an end of which it is seen that no walk reaches it."""
    if _is_unreached(model, end):
        raise NotApplicableError("no walk reaches the end, so that its series is 0")


def has_long_walks(model: StatedModel, end: End) -> bool:
    """Whether Theorem 5 or 6 shows that walks of ever greater lengths reach the end."""
    try:
        find_regime(model, end)
    except (NotApplicableError, TooLargeError):
        return False
    return True
