"""A model's weights in a ring without t, where counts and the group's elements lie."""

from typing import Any

from ..._arith.field import Polynomial
from ..._check.lines.rows import WEIGHT_NAMES
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import Step
from ..._runtime.deadline import Deadline
from ..._runtime.sage import Scalar
from ...errors import NotApplicableError
from ..reading import read
from ..sources import Given
from .given import GivenModel, stated_model


class WeightRing:
    """The ring of the weights and of any ``others`` that the user passes, and the model over it."""

    def __init__(self, given: GivenModel, *others: Given, start: Step = (0, 0)) -> None:
        self.input_ring, values = read(
            [*given.weights.values(), *others],
            "x y",
            Deadline.current(),
            new_ring=True,
            declared=WEIGHT_NAMES,
        )
        field, count = self.input_ring.field, len(given.weights)
        self.model: StatedModel = stated_model(
            self.input_ring, dict(zip(given.weights, values)), start
        )
        self.field = field.flint
        self.denominator = self.model.common_denominator(self.field)
        self.others = [
            (field.to_flint(top), field.to_flint(bottom)) for top, bottom in values[count:]
        ]

    def function(self, top: Polynomial, bottom: Polynomial) -> Any:
        """Return a fraction as a rational function of x and y in the user's constants."""
        field = self.input_ring.field
        return self.input_ring.fraction(
            *field.cancel(field.from_flint(top), field.from_flint(bottom))
        )


def mean_step(given: GivenModel) -> tuple[Scalar, Scalar]:
    weights = WeightRing(given)
    field, numerators = weights.input_ring.field, weights.model.weighted_steps(weights.field)
    total, *sums = (
        field.from_flint(
            sum((w * (1, *step)[k] for step, w in numerators.items()), 0 * weights.denominator)
        )
        for k in range(3)
    )
    if not total:
        raise NotApplicableError("the weights add up to 0, so there is no mean step")
    x, y = (GivenModel.scalar((q, total), weights.input_ring) for q in sums)
    return x, y
