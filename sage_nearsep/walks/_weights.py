"""A model's weights over one common denominator, for counting and for the checker."""

import numbers
from collections.abc import Iterable
from typing import Any

from .._algebra.field import Field, MultivariateFraction
from .._arith.field import Polynomial
from .._arith.terms import Terms
from .._check.lines.rows import WEIGHT_NAMES
from .._check.walks.model import StatedModel
from .._check.walks.steps import Step
from .._input.reading import read
from .._input.sources import Given
from .._runtime import limits
from .._runtime.deadline import Deadline
from ._kernel import Kernel


def natural_number(value: Any, what: str) -> int:
    """Return a length, an order or a coordinate, or say why it is none."""
    if isinstance(value, bool) or not isinstance(value, numbers.Rational) or value != int(value):  # type: ignore[call-overload]
        raise TypeError(f"{what} must be an integer, not {value!r}")
    number: int = int(value)  # type: ignore[call-overload]
    if number < 0:
        raise ValueError(f"{what} must not be negative, but it is {number}")
    return number


def quadrant_point(value: Any, what: str) -> Step:
    """Return the start or the end of a walk."""
    is_sequence = isinstance(value, Iterable) and not isinstance(value, (str, bytes, set, dict))
    coordinates = list(value) if is_sequence else []
    if len(coordinates) != 2:
        raise TypeError(f"the {what} must be a point, such as (0, 0), not {value!r}")
    try:
        i, j = (natural_number(c, f"a coordinate of the {what}") for c in coordinates)
    except ValueError:
        raise ValueError(
            f"the {what} {tuple(coordinates)} lies outside the quadrant; it has a negative "
            f"coordinate"
        ) from None
    if max(i, j) > limits.START:
        raise limits.too_large(f"a coordinate of the {what}", limits.START)
    return i, j


def _over_one_denominator(field: Field, fractions: Iterable[MultivariateFraction]) -> list[Terms]:
    """Return the numerators, and then the denominator."""
    fractions, common = list(fractions), field.ring.one()
    for _, bottom in fractions:
        common *= bottom // common.gcd(bottom)
    return field.to_terms(*(top * (common // bottom) for top, bottom in fractions), common)


def stated_model(kernel: Kernel, start: Step) -> StatedModel:
    """Return the model as a certificate states it. Its t must be an indeterminate."""
    if kernel.t is not None:
        raise ValueError(
            f"this is about a power series in t, but the model has the value t = {kernel.t}; "
            "use WalkModel(M.weights()), whose t is an indeterminate"
        )
    field, steps = kernel.input_ring.field, tuple(kernel.weights)
    if not kernel.is_weighted:
        return StatedModel(field.modulus, kernel.input_ring.names, steps, start)
    plain = ((field.ring(w), field.ring.one()) for w in kernel.weights.values())
    *weights, denominator = _over_one_denominator(
        field, plain if kernel.is_plain else kernel.values.values()
    )
    return StatedModel(
        field.modulus, kernel.input_ring.names, steps, start, tuple(weights), denominator
    )


class Weights:
    """The weights in a ring without t, together with any ``others`` that the user passes."""

    def __init__(self, kernel: Kernel, *others: Given) -> None:
        given = [*kernel.weights.values(), *others]
        self.input_ring, values = read(
            given, "x y", Deadline(), new_ring=True, declared=WEIGHT_NAMES
        )
        field, count = self.input_ring.field, len(kernel.weights)
        self.field = field.flint
        *tops, self.denominator = map(
            self.field.polynomial, _over_one_denominator(field, values[:count])
        )
        self.numerators = dict(zip(kernel.weights, tops))
        self.others = [
            (field.to_flint(top), field.to_flint(bottom)) for top, bottom in values[count:]
        ]

    def lowest_terms(self, top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
        field = self.input_ring.field
        above, below = field.cancel(field.from_flint(top), field.from_flint(bottom))
        return field.to_flint(above), field.to_flint(below)

    def function(self, top: Polynomial, bottom: Polynomial) -> Any:
        """Return a fraction as a rational function of x and y in the user's constants."""
        return self.input_ring.fraction(
            *map(self.input_ring.field.from_flint, self.lowest_terms(top, bottom))
        )
