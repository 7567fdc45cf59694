"""Lemma 8: a pair generates F(p) if one orbit is too large for a pair of half its degree."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.places import Place
from ..._arith.terms import TermsFraction, X, Y, bidegree, degree_in
from ..claims import Claim
from ..curve import StatedCurve
from ..orbits import outgrows


@dataclass(frozen=True)
class Generator:
    """p divides f_n g_d - g_n f_d, and the orbit of x = start modulo l is large."""

    kind: ClassVar[str] = "generator"
    claim: ClassVar[Claim] = Claim.NEAR_SEPARABLE
    f: TermsFraction
    g: TermsFraction
    place: Place
    start: int

    def check(self, curve: StatedCurve) -> None:
        field = curve.field
        d, e = degree_in(X, *self.f), degree_in(Y, *self.g)
        require(
            field.vanishes_on(curve.given, self.f, self.g),
            "p does not divide f_n g_d - g_n f_d, or that is 0",
        )
        # After a deflation, each value on P stands for deg u or deg v values on p.
        u, v = (a // b for a, b in zip(bidegree(curve.given), curve.bidegree))
        require(
            outgrows(curve, self.place, [-self.start, 1], (d // (2 * u), e // (2 * v))),
            "the orbit is too small to show that the pair is minimal",
        )
