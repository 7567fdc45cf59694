"""Lemmas 6 and 7: an orbit is infinite if a loop moves one of its values."""

from dataclasses import dataclass
from typing import ClassVar

from ..._arith.failures import require
from ..._arith.field import degree, to_terms
from ..._arith.terms import Terms, X
from ..claims import Claim
from ..curve import StatedCurve
from ..loops import Path
from ..orbits import first_value, neighbours, values


@dataclass(frozen=True)
class InfiniteOrbit:
    """Each set of the chain consists of neighbours of the one before; a loop moves the last."""

    kind: ClassVar[str] = "infinite-orbit"
    claim: ClassVar[Claim] = Claim.INFINITE_ORBIT
    start: Terms
    chain: tuple[Terms, ...]
    path: Path

    def check(self, curve: StatedCurve) -> None:
        field, form, side = curve.field, first_value(curve, self.start), X
        for terms in self.chain:
            finite, infinity = neighbours(curve, form, side)
            side = 1 - side
            form = values(curve, terms, side)
            linked = field.divides(form, finite) if degree(form, side) else infinity
            require(linked, "the chain leaves the orbit")
        return_map = self.path.return_map(curve, side, turns=True)
        image = field.image(to_terms(form), self.path.place, self.path.precision)
        start = return_map.root_of([c for row in image for c in row])
        require(return_map.moves(start), "the loop does not move the point")
