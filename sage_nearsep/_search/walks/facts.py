"""The facts about a model that several answers need. Each is found once."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, TypeVar

from ..._algebra.curve import Curve
from ..._algebra.field import coefficient_field
from ..._arith.field import to_terms
from ..._arith.names import Names
from ..._check.walks.angle import ExactPoint
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import Step
from ..._runtime import limits
from ..._runtime.deadline import Deadline
from ..decoupling import decide_decoupling
from ..separation.solver import Verdict, decide, without_repeated_factors
from . import angles

T = TypeVar("T")


def _of_weights(model: StatedModel) -> tuple[Any, ...]:
    tables = *model.weights, model.denominator or {}
    return model.modulus, model.names, model.steps, *(frozenset(q.items()) for q in tables)


def _of_curve(curve: Curve, names: Names) -> Hashable:
    sign = 1 if curve.terms[max(curve.terms)] > 0 else -1
    return curve.field.modulus, names, frozenset((e, sign * c) for e, c in curve.terms.items())


class Facts:
    """What has been found for one model, and for those that it reduces to.

    A search that runs out of time leaves nothing here. Nor does one that has given up a part of
    its work for lack of time, since a later call may have more.
    """

    def __init__(self) -> None:
        self._found: dict[Hashable, Any] = {}
        self._timeouts = 0

    def _once(self, key: Hashable, search: Callable[[], T]) -> T:
        if key in self._found:
            return self._found[key]
        timeouts = self._timeouts
        result = search()
        if self._timeouts == timeouts:
            self._found[key] = result
        return result

    def note_timeout(self) -> None:
        """Say that the searches which are running go on without a part that took too long."""
        self._timeouts += 1

    def theorem(
        self, search: Callable[..., T], model: StatedModel, *arguments: Any, deadline: Deadline
    ) -> T:
        """Return the result of ``search(model, *arguments, facts, deadline)``."""
        key = search, _of_weights(model), model.start, arguments
        return self._once(key, partial(search, model, *arguments, self, deadline))

    def curve(self, model: StatedModel, deadline: Deadline) -> Curve:
        """Return the kernel's curve. The kernel is linear in t, and so irreducible."""

        def search() -> Curve:
            field = coefficient_field(model.modulus, len(model.names.parameters))
            curve = Curve(field, to_terms(model.kernel(field.flint))).primitive(deadline)
            return Curve(field, curve.terms, irreducible=True)

        return self._once(("curve", _of_weights(model)), search)

    def invariants(
        self, curve: Curve, names: Names, deadline: Deadline, known: Verdict | None = None
    ) -> Verdict:
        key = "invariants", _of_curve(curve, names)
        return self._once(key, lambda: known or decide(curve, names, "fibres", deadline))

    def orbit(self, curve: Curve, names: Names, deadline: Deadline) -> Verdict:
        """Return the verdict on the invariants of the curve without its repeated factors."""
        verdict = self.invariants(curve, names, deadline)
        key = "orbit", _of_curve(curve, names)
        return self._once(key, lambda: without_repeated_factors(curve, verdict, deadline))

    def decoupling(self, curve: Curve, names: Names, start: Step, deadline: Deadline) -> Verdict:
        """Decide whether x^(i + 1) y^(j + 1) decouples, for the start (i, j)."""
        if max(start) >= limits.DEGREE:
            raise limits.too_large(
                "a coordinate of the start, for its decoupling,", limits.DEGREE - 1
            )
        (x, y), (i, j) = curve.field.ring.gens()[:2], start
        monomial = x ** (i + 1) * y ** (j + 1), x**0
        return self._once(
            ("decoupling", _of_curve(curve, names), start),
            lambda: decide_decoupling(curve.radical(deadline), monomial, names, deadline),
        )

    def minimum(
        self, model: StatedModel, embedding: int, deadline: Deadline, fixed: tuple[int, ...] = ()
    ) -> ExactPoint:
        """Return the minimum of S over the positive points whose ``fixed`` coordinates are 1."""
        key = "minimum", _of_weights(model), embedding, fixed
        return self._once(key, partial(angles.exact_minimum, model, embedding, fixed, deadline))

    def angle(self, model: StatedModel, embedding: int, deadline: Deadline) -> angles.Angle:
        point = partial(self.minimum, model, embedding, deadline)
        key = "angle", _of_weights(model), embedding
        return self._once(key, lambda: angles.decide_angle(model, embedding, point, deadline))
