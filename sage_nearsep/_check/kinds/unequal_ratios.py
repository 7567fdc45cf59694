"""Lemma 11: two factors with unequal ratios of bidegree bound the size of a finite orbit."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import Flaw, require
from ..._arith.field import to_terms
from ..._arith.places import Place
from ..._arith.terms import Terms, bidegree
from ..claims import Claim
from ..curve import StatedCurve
from ..orbits import first_value, outgrows


def bounds(whole: tuple[int, int], factor: tuple[int, int]) -> tuple[int, int] | None:
    """Return the most values of x and of y in a finite orbit; None for equal ratios."""
    (m, n), (a, b) = whole, factor
    gap = abs(a * n - b * m)
    return (2 * a * (m - a) * n // gap, 2 * b * (n - b) * m // gap) if gap else None


@dataclass(frozen=True)
class UnequalRatios:
    """Modulo l, the orbit of the start is larger than the factor lets a finite orbit be."""

    kind: ClassVar[str] = "unequal-ratios"
    claim: ClassVar[Claim] = Claim.INFINITE_ORBIT
    start: Terms
    factor: Terms
    place: Place

    def check(self, curve: StatedCurve) -> None:
        field = curve.field
        require(
            field.divides(field.polynomial(self.factor), curve.polynomial),
            "the factor does not divide the polynomial",
        )
        largest = bounds(curve.bidegree, bidegree(self.factor))
        if largest is None:
            raise Flaw("the ratios of bidegree are equal")
        image = field.image(to_terms(first_value(curve, self.start)), self.place)
        require(
            outgrows(curve, self.place, [row[0] for row in image], largest),
            "the orbit stays within the bound",
        )
