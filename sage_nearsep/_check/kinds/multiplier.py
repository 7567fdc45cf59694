"""Lemmas 1 and 15: a loop whose multiplier is no root of unity shows an infinite orbit."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.meter import Meter
from ..._arith.padic import Unramified, slope, value
from ..._arith.places import Place
from ..._runtime import limits
from ..claims import Claim
from ..curve import StatedCurve
from ..functions import corners
from ..loops import Path


@dataclass(frozen=True)
class Multiplier:
    """The path x0, y0, x1, ... is closed modulo l^2, where its multiplier is no root of unity."""

    kind: ClassVar[str] = "multiplier"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    place: Place
    points: tuple[int, ...]

    @property
    def path(self) -> Path:
        return Path(self.place, (), tuple(v % self.place.prime for v in self.points), 1, 2)

    def check(self, curve: StatedCurve) -> None:
        prime, (m, n) = self.place.prime, curve.bidegree
        columns = list(zip(*curve.field.image(curve.terms, self.place, 2)))
        require(prime <= limits.LOOP_FIELD, "the residue field is too large")
        require(self.points and len(self.points) % 2 == 0, "a loop has as many x as y")
        ring, square, product = Unramified(prime, 2, ()), prime**2, [1, 1]
        require(min(self.points) >= 0 and max(self.points) < square, "a value is not reduced")
        curve.field.meter.spend(len(self.points) * (m + n + 2) * (n + 2) * Meter.PYTHON_STEP)
        fibres = {x: ring.jets(columns, x) for x in self.points[::2]}
        for k, (x, y) in enumerate(corners(self.points)):
            fibre, slopes = fibres[x]
            require(not value(fibre, y) % square, "a point is not on the curve")
            product[k % 2] = product[k % 2] * value(slopes, y) % square
            product[1 - k % 2] = product[1 - k % 2] * slope(fibre, y) % square
        require(product[0] % prime and product[1] % prime, "the loop passes a ramified point")
        multiplier = product[0] * pow(product[1], -1, square)
        require(multiplier % prime != 1, "the slope of the loop is 1")
        require(pow(multiplier, prime - 1, square) != 1, "the multiplier may be a root of unity")
