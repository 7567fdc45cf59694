"""Lemma 17: if p is near-separable, the ratios of its coefficients fill only a curve."""

from dataclasses import dataclass
from typing import ClassVar

from flint import nmod_mat

from ..._arith.failures import require
from ..._arith.field import FlintField, Polynomial, to_terms
from ..._arith.meter import Meter
from ..._arith.places import Place
from ..claims import Claim
from ..curve import StatedCurve


def at_point(field: FlintField, p: Polynomial, side: int, point: tuple[int, ...]) -> Polynomial:
    """Return p with integers for the variables of one side."""
    variables = field.sides[side]
    require(len(point) == len(variables), "each variable needs one value")
    size = (
        field.words(p)
        + sum(int(p.degrees()[k]) * v.bit_length() for k, v in zip(variables, point)) / 64
    )
    field.meter.spend(len(p) * (size**2 + Meter.PYTHON_STEP))
    return p.subs(dict(zip(variables, point)))


@dataclass(frozen=True)
class Jacobian:
    """At three points of the other side, p gives polynomials whose two ratios are independent."""

    kind: ClassVar[str] = "jacobian"
    claim: ClassVar[Claim] = Claim.NOT_NEAR_SEPARABLE
    side: int
    point: tuple[int, ...]
    others: tuple[tuple[int, ...], ...]
    place: Place

    def check(self, curve: StatedCurve) -> None:
        field, side, rows = curve.field, self.side, []
        require(side in (0, 1) and len(self.others) == 3, "the proof needs a side and three points")
        place = self.place._replace(values=self.place.values + (0,) * sum(field.further))
        for other in self.others:
            q = at_point(field, curve.polynomial, 1 - side, other)
            row = [q, *(q.derivative(k) for k in field.sides[side])]
            values = (to_terms(at_point(field, h, side, self.point)) for h in row)
            rows.append([field.image(terms, place)[0][0] for terms in values])
        require(nmod_mat(rows, place.prime).rank() == 3, "the Jacobian has rank below 2")
