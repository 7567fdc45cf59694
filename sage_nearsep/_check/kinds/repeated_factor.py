"""Lemma 2: the numerator of a non-zero f - g has no repeated factor in both variables."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.terms import Terms
from ..claims import Claim
from ..curve import StatedCurve


@dataclass(frozen=True)
class RepeatedFactor:
    """The square of a polynomial that is no product A(x) B(y) divides p."""

    kind: ClassVar[str] = "repeated-factor"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    factor: Terms

    def check(self, curve: StatedCurve) -> None:
        field = curve.field
        h = field.polynomial(self.factor)
        require(self.factor and not field.splits(h), "the factor is a product A(x) B(y)")
        require(field.divides(field.product(h, h), curve.polynomial), "the square does not divide")
