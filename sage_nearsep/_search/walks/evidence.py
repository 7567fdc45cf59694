"""Find the facts that the rules on the nature ask for, each when it is first needed.

A fact is found by the method of ``FoundEvidence`` that has its name. If there is none, the method
raises ``Flaw`` with the reason.
"""

import contextlib
import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from ..._algebra.primes import Random
from ..._arith.failures import Flaw, require
from ..._arith.meter import Meter
from ..._arith.roots import real_roots
from ..._check.record import Record
from ..._check.walks.angle import IrrationalAngle, RationalAngle
from ..._check.walks.kinds.nature import Nature, Special
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import large_steps
from ..._runtime import limits
from ..._runtime.deadline import Deadline
from . import angles
from .facts import Facts
from .subfields import smaller_field

_DRAWS = 400  # of values for the symbolic weights, of which few may make all weights positive
_SPECIAL_MODELS = 5  # a generic one gives the strongest answer, and most are generic


def _positive_embedding(model: StatedModel) -> tuple[int, int] | None:
    """Return a real root for the generator that makes all weights positive, and enough bits."""
    for embedding in range(len(real_roots(model.modulus, 64))):
        if angles.are_positive(model, embedding):
            for bits in (64 << k for k in itertools.count()):
                with contextlib.suppress(Flaw):
                    model.positive_weights(embedding, bits)
                    return embedding, bits
    return None


def _special_models(
    model: StatedModel,
) -> Iterator[tuple[tuple[tuple[int, int], ...], StatedModel]]:
    """Yield values of the parameters at which all weights are positive, with the model there."""
    rng = Random()
    for draw in range(_DRAWS):
        limits.checkpoint()
        size, is_wide = 7 + draw // 4, draw >= 2 * _SPECIAL_MODELS
        values = tuple(
            (rng.randint(-size, size), rng.choice([1, rng.randint(1, size)]))
            if is_wide
            else (rng.randint(1, size), 1)
            for _ in model.names.parameters
        )
        with contextlib.suppress(Flaw):  # a denominator vanishes, or the field splits
            special = model.at([fmpq(*value) for value in values], Meter())
            special.check(Meter())
            subfield = smaller_field(special)
            own = subfield.model(special, Meter()) if subfield else special
            if len(special.steps) == len(model.steps) and _positive_embedding(own):
                yield values, special


class FoundEvidence:
    """``asked`` collects the facts that the rules have been given."""

    def __init__(
        self,
        model: StatedModel,
        nature_of: Callable[[StatedModel], Nature],
        facts: Facts,
        deadline: Deadline,
    ) -> None:
        self._model, self._nature_of = model, nature_of
        self._facts, self._deadline = facts, deadline
        self._found: dict[str, Any] = {}
        self.asked: dict[str, Any] = {}
        self.is_d_finite = False  # whether that is proved already

    def need(self, name: str) -> Any:
        if name not in self._found:
            self._deadline.check()
            try:
                self._found[name] = getattr(self, name)()
            except Flaw as reason:
                self._found[name] = reason
        if isinstance(self._found[name], Flaw):
            raise self._found[name]
        self.asked[name] = self._found[name]
        return self._found[name]

    @cached_property
    def _positive(self) -> tuple[int, int]:
        require(self._model.is_numeric, "a weight is symbolic")
        if (found := _positive_embedding(self._model)) is None:
            is_rational = len(self._model.modulus) == 2
            raise Flaw(
                "a weight is not positive"
                if is_rational
                else "no real embedding of their field makes all weights positive"
            )
        return found

    def embedding(self) -> int:
        return self._positive[0]

    def bits(self) -> int:
        return self._positive[1]

    def _angle(self) -> angles.Angle:
        if reason := angles.failed_condition_on_steps(self._model):
            raise Flaw(reason)
        return self._facts.angle(self._model, self.need("embedding"), self._deadline)

    def irrational(self) -> IrrationalAngle:
        if isinstance(angle := self._angle(), RationalAngle):
            raise Flaw(f"the exponent {-1 - Fraction(angle.order, angle.turn)} is rational")
        return angle

    def rational(self) -> RationalAngle:
        if isinstance(angle := self._angle(), IrrationalAngle):
            raise Flaw("the exponent is irrational")
        return angle

    def invariants(self) -> Record:
        curve = self._facts.curve(self._model, self._deadline)
        return self._facts.invariants(curve, self._model.names, self._deadline).record

    def decoupling(self) -> Record:
        model, curve = self._model, self._facts.curve(self._model, self._deadline)
        return self._facts.decoupling(curve, model.names, model.start, self._deadline).record

    def special(self) -> Special:
        """Return the values of the symbolic weights at which Q lacks the most properties."""
        require(not self._model.is_numeric, "no weight is symbolic")
        most = 1 if self.is_d_finite else 2 if large_steps(self._model.steps) else 3
        best, lacking = None, 0
        for values, model in itertools.islice(_special_models(self._model), _SPECIAL_MODELS):
            nature = self._nature_of(model)
            if nature.answers.count(False) > lacking:
                best, lacking = Special(values, nature), nature.answers.count(False)
            if lacking >= most:
                break
        if best is None:
            raise Flaw("no property was shown to fail at the values of the weights that were tried")
        return best
