"""The formula a(n) ~ C_r growth^n n^exponent, where r is the residue of n modulo a period.

The claim says which constants C_r are positive. It says nothing of their values.
"""

from dataclasses import dataclass, field
from typing import ClassVar

from ...._arith.failures import require, require_form
from ...._arith.meter import Meter
from ...._arith.reals import RealAlgebraic
from ...._arith.terms import X, Y
from ..angle import ExactPoint
from ..asymptotics.exponent import Exponent
from ..asymptotics.regimes import NO_WALK, HalfPlaneRegime, QuadrantRegime, Regime
from ..asymptotics.tilt import Behaviour
from ..frames import frame
from ..model import StatedModel
from ..steps import End, Step, require_end


@dataclass(frozen=True)
class HalfPlane:
    """The ``normal`` is (a, b) of Theorem 6. If ``side`` is 1, it is that of the mirror image."""

    side: int
    normal: Step


def regime_of(
    given: StatedModel, given_end: End, half_plane: HalfPlane | None, meter: Meter
) -> Regime:
    """Check the hypotheses on the steps and the end, for the model that ``frame`` gives."""
    require_end(given_end)
    side = half_plane.side if half_plane else X
    require_form(side in (X, Y), "the side is neither 0 nor 1")
    model, end = frame(given, given_end, side=side)
    require(end, NO_WALK)
    assert end
    if half_plane:
        return HalfPlaneRegime(model, end, half_plane.normal, meter)
    return QuadrantRegime(model, end, meter)


@dataclass(frozen=True)
class AsymptoticsProof:
    """The field's generator is the real root of its polynomial with the position ``embedding``.

    ``Conclusion`` says what the residues ``positive`` and ``smaller`` are.
    """

    kind: ClassVar[str] = "asymptotics"
    claim: ClassVar[str] = "growth, exponent and period"

    end: End
    growth: RealAlgebraic = field(metadata={"is_nested": True})
    exponent: Exponent = field(metadata={"is_nested": True})
    period: int
    positive: tuple[int, ...]
    behaviours: tuple[Behaviour, ...]
    tilt: ExactPoint = field(metadata={"is_nested": True})
    smaller: tuple[int, ...] = ()
    embedding: int = 0
    half_plane: HalfPlane | None = None

    def check(self, given: StatedModel, meter: Meter) -> None:
        regime = regime_of(given, self.end, self.half_plane, meter)

        # Lemma 44: the stated point is the tilt, and the growth is the value there.
        tilt = self.tilt.values(regime.lasting, self.embedding, meter)
        given.positive_weights(self.embedding, self.tilt.bits)
        found = regime.conclusion(tilt)
        require(self.behaviours == found.behaviours, "a coordinate behaves in another way")
        tilt.numbers.check_value(self.growth, tilt.moments.value, tilt.unit, "the growth")

        # The exponent. If it involves the angle, nothing is pushed, and so the tilt is critical.
        exponent = self.exponent
        is_same = (exponent.rational, exponent.multiple) == (found.rational, found.multiple)
        require(is_same, "the exponent is another one")
        require(bool(exponent.turn) == bool(found.multiple), "the exponent and the angle differ")
        if exponent.turn:
            exponent.turn.check(regime.model, self.embedding, tilt, meter)

        # The residue classes.
        require(self.period == found.period, "the period is another one")
        require(self.positive == found.positive, "other residues have a positive constant")
        require(self.smaller == found.smaller, "other residues have a smaller exponent")
