"""The generic orbit of a model with large steps, as the orbit of one point on another curve."""

from typing import Any

from .._arith.names import unused
from .._input.walks.given import GivenModel
from .._input.walks.weights import WeightRing
from .._runtime import limits
from ..orbit import PoleOrbit


def generic_orbit(given: GivenModel) -> list[tuple[Any, Any]]:
    """Return the orbit of (x, y) on the curve S(X, Y) = S(x, y), whose variables are X and Y."""
    taken = given.input_ring.names.of_exponents()
    names = unused("X", taken), unused("Y", taken)
    weights = WeightRing(given, *names)
    field, model, (X, Y) = weights.field, weights.model, (top for top, _ in weights.others)
    steps, (a, b), (x, y, *others) = model.step_polynomial(field), model.shift, field.ring.gens()
    difference = steps.compose(X, Y, *others) * x**a * y**b - steps * X**a * Y**b
    points = []
    orbit_of: Any = PoleOrbit  # Sage's metaclass reads the arguments
    for point in orbit_of(weights.function(difference, x**0), ("x", "y"), names):
        limits.checkpoint()
        points.append(tuple(point))
    return points
