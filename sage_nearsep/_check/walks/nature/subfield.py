"""Lemma 28 (b): the same weights in a smaller field, which may have more real embeddings."""

import dataclasses
from dataclasses import dataclass

from ...._arith.failures import oversized, require
from ...._arith.field import FlintFraction
from ...._arith.meter import Meter
from ...._arith.places import RATIONALS
from ...._arith.terms import Terms, TermsFraction
from ...._runtime import limits
from ..model import StatedModel


@dataclass(frozen=True)
class Subfield:
    """A root b of ``modulus`` is the fraction ``generator`` in the model's field.

    Each weight is a polynomial in b with integer coefficients, over one ``denominator``.
    """

    modulus: tuple[int, ...]
    generator: TermsFraction
    weights: tuple[tuple[int, ...], ...]
    denominator: int

    def model(self, given: StatedModel, meter: Meter) -> StatedModel:
        """Return the model over the field of b, after checking that it has the given weights."""
        degree, field = len(self.modulus) - 1, given.field(meter)
        if degree > limits.FIELD_DEGREE:
            raise oversized("the degree of the subfield", limits.FIELD_DEGREE)
        is_monic = self.modulus == RATIONALS or (degree > 1 and self.modulus[-1] == 1)
        require(is_monic and self.denominator and self.generator[1], "the subfield is ill-formed")
        require(len(self.weights) == len(given.steps), "each step needs one weight")
        b = field.polynomial(self.generator[0]), field.polynomial(self.generator[1])

        def at_generator(coefficients: tuple[int, ...]) -> FlintFraction:
            form = [*map(field.ring.constant, coefficients)]
            return field.homogeneous_value(form, b), field.product(
                b[1] ** 0, *[b[1]] * len(form[1:])
            )

        require(at_generator(self.modulus)[0].is_zero(), "the subfield's generator is no root")
        for weight, numerator in zip(self.weights, given.numerators(field)):
            require(0 < len(weight) <= degree, "a weight is not reduced")
            top, bottom = at_generator(weight)
            left = field.product(top, given.common_denominator(field))
            is_equal = left == field.product(bottom, numerator) * self.denominator
            require(is_equal, "the subfield has other weights")

        def terms(coefficients: tuple[int, ...]) -> Terms:
            rest = (0,) * field.parameter_count
            return {(0, 0, k, *rest): c for k, c in enumerate(coefficients) if c}

        weights, denominator = tuple(map(terms, self.weights)), terms((self.denominator,))
        found = dataclasses.replace(
            given, modulus=self.modulus, weights=weights, denominator=denominator
        )
        found.check(meter)  # so the modulus is irreducible
        return found
