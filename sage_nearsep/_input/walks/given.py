"""A model as the user has given it: the weights as Sage's objects, and perhaps a value of t."""

import math
import numbers
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from typing import Any

from ..._algebra.curve import Curve
from ..._algebra.field import MultivariateFraction
from ..._arith.names import Names
from ..._arith.terms import XY, Terms
from ..._check.lines.rows import WEIGHT_NAMES
from ..._check.walks.model import StatedModel, plain_kernel
from ..._check.walks.steps import Step
from ..._runtime.deadline import Deadline
from ..._runtime.sage import AA, QQ, ZZ, PolynomialRing, QQbar, Scalar
from ..._text.vocabulary import warn
from ...errors import NotApplicableError
from ..constants import Constants
from ..input_ring import InputRing, rational_if_so
from ..reading import primitive_curve, read
from .steps import check_dimension


@lru_cache(maxsize=1)
def _plain_ring() -> InputRing:
    return InputRing(Constants(QQ), Names(("x", "y"), ("t",)))


def _rational(weight: Any) -> Scalar | None:
    if type(weight) is int or getattr(weight, "parent", bool)() is QQ:
        return QQ(weight)
    if isinstance(weight, numbers.Rational) and not isinstance(weight, bool):
        parts = (q() if callable(q) else q for q in (weight.numerator, weight.denominator))
        return QQ(tuple(map(int, parts)))
    return None


def stated_model(
    input_ring: InputRing, weights: Mapping[Step, MultivariateFraction], start: Step
) -> StatedModel:
    """Return the model with its weights over one denominator."""
    field, common = input_ring.field, input_ring.field.ring.one()
    for _, bottom in weights.values():
        common *= bottom // common.gcd(bottom)
    *tops, denominator = field.to_terms(*(a * (common // b) for a, b in weights.values()), common)
    return StatedModel(
        field.modulus, input_ring.names, tuple(weights), start, tuple(tops), denominator
    )


class GivenModel:
    """``t`` is ``None`` if it is transcendental. All searches take the model that this states.

    ``is_plain`` marks rational weights and a transcendental t: the usual case in a census,
    which needs no arithmetic in a ring.
    """

    def __init__(self, weights: dict[Step, Any], t: Any, t_last: bool = False) -> None:
        self.t, self.weights, self.input_ring = t, weights, _plain_ring()
        self.is_weighted = any(type(w) is not int or w != 1 for w in weights.values())
        self.is_plain = t is None
        if self.is_weighted or not self.is_plain:
            rationals = [*map(_rational, weights.values())]
            self.is_plain &= all(w is not None for w in rationals)
            if self.is_plain:
                self.weights = {step: w for step, w in zip(weights, rationals) if w}
            else:
                self._read(t_last)
            self.is_weighted = any(w != 1 for w in self.weights.values())
        check_dimension(list(self.weights))

    @classmethod
    def unweighted(cls, steps: Iterable[Step]) -> "GivenModel":
        """Return the model of sorted steps that need no check."""
        given = cls.__new__(cls)
        given.t, given.weights, given.input_ring = None, dict.fromkeys(steps, 1), _plain_ring()
        given.is_weighted, given.is_plain = False, True
        return given

    def _read(self, t_last: bool) -> None:
        """Read t and the weights over one field. ``t_last`` makes t its last parameter."""
        texts, k = list(self.weights.values()), len(self.weights) * t_last
        # As a text, t could be taken for the generator of a number field.
        texts.insert(k, PolynomialRing(QQ, "t").gen() if self.t is None else self.t)
        self.input_ring, values = read(
            texts, "x y", Deadline.current(), new_ring=True, declared=WEIGHT_NAMES
        )
        time = values.pop(k)
        if self.input_ring.constants.name in ("x", "y", "t") and self.input_ring.field.degree > 1:
            warn(
                f"{self.input_ring.constants.name} names both a variable of the model and the "
                "generator of the weights' field; theorems call the generator "
                f"{self.input_ring.names.generator}, and Sage's own formulas do not tell them apart"
            )
        if any(any(q.degrees()[XY]) for h in (time, *values) for q in h if q):
            raise ValueError("a weight or t involves x or y, which are the kernel's variables")
        slot, field = self.input_ring.slots.get("t", 0), self.input_ring.field
        if self.t is None and (
            any(q.degrees()[slot] > 0 for h in values for q in h)
            or field.flint.minimal.degrees()[slot + 1] > 0
        ):
            raise ValueError("a weight involves t, which counts the steps; use another name")
        if not time[0]:
            raise ValueError("at t = 0 the kernel is a monomial; pass another value")
        self.time, self.values = time, {s: w for s, w in zip(self.weights, values) if w[0]}
        self.weights = {step: self.scalar(w, self.input_ring) for step, w in self.values.items()}
        self.t = None if self.t is None else self.scalar(time, self.input_ring)

    @staticmethod
    def scalar(fraction: MultivariateFraction, input_ring: InputRing) -> Scalar:
        return rational_if_so(input_ring.scalar(input_ring.field.scalar(*fraction)))

    @property
    def shift(self) -> Step:
        """The exponents a and b. The steps are sorted."""
        return max(0, -next(iter(self.weights))[0]), max(0, -min([j for _, j in self.weights]))

    def _over_one_denominator(self, start: Step) -> StatedModel:
        field, names = self.input_ring.field, self.input_ring.names
        if not self.is_weighted:
            return StatedModel(field.modulus, names, tuple(self.weights), start)
        if not self.is_plain:
            return stated_model(self.input_ring, self.values, start)
        fractions = {step: (field.ring(w), field.ring.one()) for step, w in self.weights.items()}
        return stated_model(self.input_ring, fractions, start)

    def stated(self, start: Step = (0, 0)) -> StatedModel:
        """Return the model as a certificate states it. Its t must be an indeterminate."""
        if self.t is not None:
            raise NotApplicableError(
                f"this is about a power series in t, but the model has the value t = {self.t}",
                "use WalkModel(M.weights()), whose t is an indeterminate",
            )
        return self._over_one_denominator(start)

    @cached_property
    def general(self) -> "GivenModel":
        """The model without its value of t."""
        return self if self.t is None else GivenModel(self.weights, None)

    def positive(self, start: Step = (0, 0)) -> tuple[StatedModel, int]:
        """Return the model over a real field, and which real root the field's generator is.

        The weights must be positive as the user's own numbers, and not only as conjugates.
        """
        given, need = self.general, "the asymptotics need positive weights, but"
        if given.input_ring.field.degree > 1 and given.stated().is_numeric:
            parent = given.input_ring.constants.parent
            has_signs = parent in (AA, QQbar) or parent.coerce_embedding() is not None
            if not has_signs and not all(w.parent() is QQ for w in given.weights.values()):
                raise NotApplicableError(
                    "the number field of the weights has no embedding, so a weight has no sign",
                    opening=need,
                )
            numbers = {step: QQbar(w) for step, w in given.weights.items()}
            is_real = has_signs and not given.input_ring.constants.generator.imag()
            if not is_real and not any(w.imag() for w in numbers.values()):
                given = GivenModel({s: rational_if_so(w.real()) for s, w in numbers.items()}, None)
        model = given.stated(start)
        if not model.is_numeric:
            raise NotApplicableError(
                "a weight is symbolic", "give it a value with specialize()", need
            )
        for step, weight in given.weights.items():
            if (number := QQbar(weight)).imag() or number.real() < 0:
                raise NotApplicableError(
                    f"the weight {weight} of the step {step} is not positive", opening=need
                )
        if len(model.modulus) == 2:
            return model, 0
        roots = PolynomialRing(ZZ, "z")(list(model.modulus)).roots(AA, multiplicities=False)
        return model, int(sorted(roots).index(given.input_ring.constants.generator.real()))

    def plain_terms(self) -> Terms:
        if not self.is_weighted:
            return plain_kernel(self.weights, self.shift)
        common = math.lcm(*[int(w.denom()) for w in self.weights.values()])
        factors = common, *(int(w * common) for w in self.weights.values())
        signs = plain_kernel(self.weights, self.shift).items()
        return {e: sign * factor for (e, sign), factor in zip(signs, factors)}

    @cached_property
    def fraction(self) -> MultivariateFraction:
        """The kernel's numerator, and its denominator in the parameters."""
        field = self.input_ring.field
        if self.is_plain:
            return self.curve.polynomial, field.ring(self.curve.terms[(*self.shift, 0, 0)])
        model, flint = self._over_one_denominator((0, 0)), field.flint
        time = field.to_flint(self.time[0]), field.to_flint(self.time[1])
        parts = model.kernel(flint, time), flint.product(model.common_denominator(flint), time[1])
        top, bottom = field.cancel(*map(field.from_flint, parts))
        return top * ~bottom.lc(), bottom * ~bottom.lc()

    @cached_property
    def curve(self) -> Curve:
        if not self.is_plain:
            return primitive_curve(self.input_ring, self.fraction[0], Deadline.current())
        # Linear in t with coprime coefficients, this kernel is irreducible.
        return Curve(self.input_ring.field, self.plain_terms(), irreducible=True)
