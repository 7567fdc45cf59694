"""Find the certificate for the growth, the exponent and the period.

The checker's own code tests the hypotheses and draws the conclusion. This search only proposes a
half-plane and a tilt.
"""

import dataclasses
from collections.abc import Iterator
from functools import partial

from ...._arith.failures import Flaw
from ...._arith.meter import Meter, run
from ...._arith.terms import X, Y
from ...._check.walks.angle import ExactPoint
from ...._check.walks.asymptotics.exponent import Exponent
from ...._check.walks.asymptotics.regimes import NO_WALK, Conclusion, Regime
from ...._check.walks.kinds.asymptotics import AsymptoticsProof, HalfPlane, regime_of
from ...._check.walks.levels import normals_for_one_axis
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._check.walks.steps import End, inward_normals, reaches_infinitely_many
from ...._runtime import limits
from ...._runtime.deadline import Deadline
from ....errors import NotApplicableError, TooLargeError
from .. import angles
from ..facts import Facts
from ..growth import growth_at, precise_enough, turn_at


def _refusal(reason: str) -> NotApplicableError:
    return NotApplicableError(reason, opening="there is no asymptotic formula here:")


def _half_planes(model: StatedModel) -> Iterator[HalfPlane]:
    """Yield the half-planes of the steps in which only one axis restricts the walks."""
    for side in X, Y:
        divided = model.divided().mirrored() if side else model.divided()
        normals = normals_for_one_axis(divided.steps)
        for normal in sorted(normals, key=lambda normal: (normal[Y] != 0, -normal[X], normal)):
            yield HalfPlane(side, normal)


def find_regime(model: StatedModel, end: End) -> tuple[HalfPlane | None, Regime]:
    """Return the first regime whose hypotheses hold. The error names a hypothesis that fails."""
    if not reaches_infinitely_many(model.steps, model.start, Meter()):
        raise _refusal("the walks reach only finitely many points")
    candidates: list[HalfPlane | None] = [None]
    if any(inward_normals(model.steps)):
        candidates = [*_half_planes(model)]
    if not candidates:
        reason = angles.failed_condition_on_steps(model)
        raise _refusal(f"{reason}, and both axes restrict the walks")

    objections, limit = [], None
    for half_plane in candidates:
        try:
            return half_plane, regime_of(model, end, half_plane, Meter())
        except Flaw as objection:
            objections.append(str(objection))
        except TooLargeError as error:  # another half-plane may bring the end nearer
            limit = error
    if NO_WALK in objections:
        raise _refusal(NO_WALK)
    raise limit or _refusal(objections[-1])


def _borders(regime: Regime) -> Iterator[tuple[int, ...]]:
    """Yield each set of coordinates that may be 1 at the tilt, from the simplest case on."""
    for fixed in (X, Y), (X,), (Y,), ():
        free = {X, Y}.difference(fixed)
        may_be_fixed = all(regime.is_summed(side) for side in fixed if side in regime.sides)
        can_fall = all(regime.lasting.shift[side] > 0 for side in free)
        if may_be_fixed and can_fall and free <= set(regime.sides):
            yield fixed


def _tilt(
    regime: Regime, embedding: int, facts: Facts, deadline: Deadline
) -> tuple[ExactPoint, Conclusion]:
    """Return the one candidate that the checker takes for the tilt, and what follows from it."""

    def conclusion(point: ExactPoint, meter: Meter) -> Conclusion:
        return regime.conclusion(point.values(regime.lasting, embedding, meter))

    factor = 1
    while True:
        for fixed in _borders(regime):
            point = facts.minimum(regime.lasting, embedding, deadline, fixed)
            if factor * point.bits > limits.BALL_BITS:
                raise deadline.undecided("at the limit of precision", "The weights are too large.")
            point = dataclasses.replace(point, bits=factor * point.bits)
            try:
                return point, run(partial(conclusion, point), deadline)
            except Flaw:  # it is another point, or the precision does not show a sign yet
                deadline.tried["candidates for the tilt"] += 1
        factor *= 2


def find_asymptotics(
    model: StatedModel, embedding: int, end: End, facts: Facts, deadline: Deadline
) -> ModelRecord:
    """Return the checked certificate."""
    deadline.check()
    half_plane, regime = find_regime(model, end)
    tilt, found = _tilt(regime, embedding, facts, deadline)
    growth = growth_at(tilt, regime.lasting, embedding, deadline)
    turn = turn_at(tilt, regime.model, embedding, facts, deadline) if found.multiple else None

    def record(point: ExactPoint) -> ModelRecord:
        proof = AsymptoticsProof(
            end=end,
            growth=growth,
            exponent=Exponent(found.rational, found.multiple, turn),
            period=found.period,
            positive=found.positive,
            behaviours=found.behaviours,
            tilt=point,
            smaller=found.smaller,
            embedding=embedding,
            half_plane=half_plane,
        )
        return ModelRecord(model, proof)

    return record(precise_enough(tilt, lambda point, meter: record(point).check(meter), deadline))
