"""An orbit is finite if it lies in a finite set that holds all neighbours of its members."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.field import FlintField, Polynomial, degree
from ..._arith.terms import Terms, X, Y
from ..claims import Claim
from ..curve import StatedCurve
from ..orbits import first_value, neighbours, values


@dataclass(frozen=True)
class FiniteOrbit:
    """The listed values hold the start, and with each value all its neighbours."""

    kind: ClassVar[str] = "finite-orbit"
    claim: ClassVar[Claim] = Claim.FINITE_ORBIT
    start: Terms
    x: tuple[Terms, ...]
    y: tuple[Terms, ...]

    def check(self, curve: StatedCurve) -> None:
        field, start = curve.field, first_value(curve, self.start)
        sets = [[values(curve, q, side) for q in s] for side, s in enumerate((self.x, self.y))]
        require(
            _covers(field, sets[X], X, start, degree(start, X) == 0), "the start is not in the set"
        )
        for side in (X, Y):
            for form in sets[side]:
                found = neighbours(curve, form, side)
                require(_covers(field, sets[1 - side], 1 - side, *found), "the set is not closed")


def _covers(
    field: FlintField, forms: list[Polynomial], side: int, finite: Polynomial, infinity: bool
) -> bool:
    """Whether the forms have all roots of finite, and infinity if that is asked for."""
    for form in forms:
        while degree(form, side) and (rest := field.quotient(finite, form)):
            finite = rest
    has_infinity = any(degree(form, side) == 0 for form in forms)
    return degree(finite, side) == 0 and (has_infinity or not infinity)
