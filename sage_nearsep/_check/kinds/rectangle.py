"""Lemma 14: round a rectangle with u(x0) = u(x1), or v(y0) = v(y1), a difference sums to 0."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import Flaw, require
from ..._arith.padic import slope, value
from ..._arith.terms import X, Y
from ..claims import Claim
from ..curve import StatedCurve
from ..functions import check_sum, forms
from ..loops import Path


@dataclass(frozen=True)
class Rectangle:
    """Two sides of a loop of length 4 have one image on the small curve; r has a non-zero sum."""

    kind: ClassVar[str] = "rectangle"
    claim: ClassVar[Claim] = Claim.DOES_NOT_DECOUPLE
    path: Path

    def check(self, curve: StatedCurve) -> None:
        field, path, prime = curve.field, self.path, self.path.place.prime
        if not curve.deflation or path.extension or path.factors or len(path.points) != 4:
            raise Flaw("a rectangle needs a deflation, a prime field and four values")
        path.return_map(StatedCurve(field, curve.given))
        require(prime not in path.points, "the rectangle is not finite")
        is_level = False
        for side, inner in (X, curve.deflation.u), (Y, curve.deflation.v):
            top, bottom = ([c for row in q for c in row] for q in forms(field, inner, path.place))
            first, second = path.points[side::2]
            a, b = value(top, first) % prime, value(bottom, first) % prime
            fibre = [b * i - a * j for i, j in zip(top, bottom)]
            is_level |= value(fibre, second) % prime == 0 != slope(fibre, second) % prime
        require(is_level, "neither u nor v takes one value on two sides of the rectangle")
        check_sum(field, curve.r, path.place, path.points)
