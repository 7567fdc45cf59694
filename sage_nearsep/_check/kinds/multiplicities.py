"""Lemma 4 (c): the slopes at the four corners of the Newton polygon fit together."""

import math
from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.terms import leading_part
from ..claims import Claim
from ..curve import StatedCurve


@dataclass(frozen=True)
class Multiplicities:
    """The edges at the four corners ask for incompatible multiplicities."""

    kind: ClassVar[str] = "multiplicities"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    weights: tuple[tuple[int, int], ...]

    def check(self, curve: StatedCurve) -> None:
        require(len(self.weights) == 4, "the number of weights is wrong")
        for weight in self.weights:
            leading_part(curve.terms, weight)
        corners = {(a > 0, b > 0) for a, b in self.weights}
        require(len(corners) == 4, "the edges are not at four corners")
        one_way = math.prod(abs(a if a * b > 0 else b) for a, b in self.weights)
        other_way = math.prod(abs(b if a * b > 0 else a) for a, b in self.weights)
        require(one_way != other_way, "the slopes are compatible")
