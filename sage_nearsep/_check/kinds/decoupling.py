"""A function decouples if f and g are exhibited."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.terms import TermsFraction, X, Y, degree_in
from ..claims import Claim
from ..curve import StatedCurve


@dataclass(frozen=True)
class Decoupling:
    """p divides the numerator of r - f + g."""

    kind: ClassVar[str] = "decoupling"
    claim: ClassVar[Claim] = Claim.DECOUPLES
    f: TermsFraction
    g: TermsFraction

    def check(self, curve: StatedCurve) -> None:
        field = curve.field
        for side, (top, bottom) in (X, self.f), (Y, self.g):
            degree_in(side, top or bottom, bottom)
        r_n, r_d, f_n, f_d, g_n, g_d = map(field.polynomial, (*curve.r, *self.f, *self.g))
        difference = field.product(f_n, g_d) - field.product(g_n, f_d)
        numerator = field.product(r_n, f_d, g_d) - field.product(r_d, difference)
        require(
            field.divides(field.polynomial(curve.given), numerator),
            "r - f + g does not vanish on the curve",
        )
