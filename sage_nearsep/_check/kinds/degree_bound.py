"""Lemma 10: with one point at infinity, the leading part there bounds the size of all orbits."""

import math
from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.places import Place
from ..._arith.terms import XY, Terms, bidegree, leading_part
from ..claims import Claim
from ..curve import StatedCurve
from ..orbits import outgrows


@dataclass(frozen=True)
class DegreeBound:
    """The leading part divides c x^d - c' y^e, yet the orbit of x = start modulo l is larger."""

    kind: ClassVar[str] = "degree-bound"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    binomial: Terms
    place: Place
    start: int

    def check(self, curve: StatedCurve) -> None:
        field, (m, n), (d, e) = curve.field, curve.bidegree, bidegree(self.binomial)
        common = math.gcd(m, n)
        part = leading_part(curve.terms, (n // common, m // common))
        require(
            {(m, 0), (0, n)} <= {exponents[XY] for exponents in part},
            "the Newton polygon has no edge from (m, 0) to (0, n)",
        )
        support = {exponents[XY] for exponents in self.binomial}
        require(d and e and support == {(d, 0), (0, e)}, "the binomial is not c x^d - c' y^e")
        require(
            field.divides(field.polynomial(part), field.polynomial(self.binomial)),
            "the leading part does not divide the binomial",
        )
        require(
            outgrows(curve, self.place, [-self.start, 1], (d, e)),
            "the orbit stays within the degrees of the binomial",
        )
