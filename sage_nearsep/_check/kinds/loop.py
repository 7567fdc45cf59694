"""Lemmas 1 and 6: a loop that moves a point shows an infinite orbit, so F(p) is trivial."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..claims import Claim
from ..curve import StatedCurve
from ..loops import Path


@dataclass(frozen=True)
class Loop:
    """As many circuits as the order of the loop's derivative move the point x0 + l * offset."""

    kind: ClassVar[str] = "loop"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    path: Path
    offset: int

    def check(self, curve: StatedCurve) -> None:
        return_map, prime = self.path.return_map(curve), self.path.place.prime
        start = return_map.start + prime * self.offset % prime**self.path.precision
        require(return_map.moves(start), "the loop does not move the point")
