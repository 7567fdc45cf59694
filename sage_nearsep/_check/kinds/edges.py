"""Lemma 4 (a): each corner of the Newton polygon of a near-separable p has at most one edge."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.terms import leading_part
from ..claims import Claim
from ..curve import StatedCurve


@dataclass(frozen=True)
class Edges:
    """Two edges of the Newton polygon have outward normals with the same signs."""

    kind: ClassVar[str] = "edges"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    weights: tuple[tuple[int, int], ...]

    def check(self, curve: StatedCurve) -> None:
        require(len(self.weights) == 2, "the number of weights is wrong")
        for weight in self.weights:
            leading_part(curve.terms, weight)
        (a, b), (c, d) = self.weights
        require((a, b) != (c, d), "the normals are equal")
        require(a * c > 0 and b * d > 0, "the normals differ in sign")
