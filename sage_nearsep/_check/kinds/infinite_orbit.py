"""Lemmas 6 and 7: an orbit is infinite if a loop moves one of its values."""

from dataclasses import dataclass
from typing import ClassVar

from ..claims import Claim, require
from ..curve import Curve
from ..field import degree, to_terms
from ..hensel import Path
from ..orbits import first_value, neighbours, values
from ..terms import Terms, X


@dataclass(frozen=True)
class InfiniteOrbit:
    """Each set of the chain consists of neighbours of the one before; a loop moves the last."""

    kind: ClassVar[str] = "infinite-orbit"
    claim: ClassVar[Claim] = Claim.INFINITE_ORBIT
    start: Terms
    chain: tuple[Terms, ...]
    path: Path

    def check(self, curve: Curve) -> None:
        field, form, side = curve.field, first_value(curve, self.start), X
        for terms in self.chain:
            finite, infinity = neighbours(curve, form, side)
            side = 1 - side
            form = values(curve, terms, side)
            linked = field.divides(form, finite) if degree(form, side) else infinity
            require(linked, "the chain leaves the orbit")
        lap = self.path.lap(curve, side, turns=True)
        image = field.image(to_terms(form), self.path.place, self.path.precision)
        start = lap.root_of([c for row in image for c in row])
        require(lap.moves(start), "the loop does not move the point")
