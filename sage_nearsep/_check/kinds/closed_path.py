"""Lemma 12: round a loop whose multiplier is no root of unity, a difference f - g sums to 0."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..claims import Claim
from ..curve import StatedCurve
from ..functions import check_sum, on_small_curve
from ..loops import Path, ReturnMap


def has_free_multiplier(return_map: ReturnMap, fixed: int, prime: int, precision: int) -> bool:
    """Whether the map fixes this point modulo h, and its derivative there is no root of unity.

    Here h is l to half the precision, so that a difference quotient gives the derivative modulo h.
    """
    h = prime ** (precision // 2)
    here, there = (return_map.walk(z) for z in (fixed, fixed + h))
    return (here - fixed) % h == 0 and pow((there - here) // h, prime - 1, h) != 1


@dataclass(frozen=True)
class ClosedPath:
    """The loop fixes x0 + l * offset with a free multiplier, and r has a non-zero sum along it."""

    kind: ClassVar[str] = "closed-path"
    claim: ClassVar[Claim] = Claim.DOES_NOT_DECOUPLE
    path: Path
    offset: int

    def check(self, curve: StatedCurve) -> None:
        path, prime = self.path, self.path.place.prime
        require(
            not path.extension and path.precision >= 4, "the loop needs a prime field and digits"
        )
        return_map = path.return_map(curve)
        require(return_map.order > 1, "the slope of the loop is 1")
        fixed = return_map.start + prime * self.offset % prime**path.precision
        require(
            has_free_multiplier(return_map, fixed, prime, path.precision),
            "the point is not fixed, or the multiplier may be a root of unity",
        )
        check_sum(curve.field, on_small_curve(curve), path.place, path.points)
