"""Lemmas 1 and 6: a loop that moves a point shows an infinite orbit, so F(p) is trivial."""

from dataclasses import dataclass
from typing import ClassVar

from ..claims import Claim, require
from ..curve import Curve
from ..hensel import Path


@dataclass(frozen=True)
class Loop:
    """As many laps as the order of the loop's derivative move the point x0 + l * offset."""

    kind: ClassVar[str] = "loop"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    path: Path
    offset: int

    def check(self, curve: Curve) -> None:
        lap, prime = self.path.lap(curve), self.path.place.prime
        start = lap.start + prime * self.offset % prime**self.path.precision
        require(lap.moves(start), "the loop does not move the point")
