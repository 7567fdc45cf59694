"""The first numbers of walks, by the definition."""

from ..._arith.field import FlintField, Polynomial
from ..._arith.meter import Meter
from .model import StatedModel
from .steps import End


def first_counts(model: StatedModel, end: End, size: int, field: FlintField) -> list[Polynomial]:
    """Return the counts of the lengths n below ``size``, each times the weights' denominator^n."""
    steps, corner = model.step_polynomial(field), field.polynomial({(*model.shift, 0): 1})
    layer, found = field.polynomial({(*model.start, 0): 1}), []
    for n in range(size):
        if n:  # division by a monomial drops the terms that it does not divide
            layer = field.product(layer, steps) // corner
        field.meter.spend(len(layer) * Meter.PYTHON_STEP)
        count = layer
        for side, k in enumerate(end):
            count = (
                count.subs({side: 1})
                if k is None
                else (count // field.ring.gen(side) ** k).subs({side: 0})
            )
        found.append(count)
    return found
