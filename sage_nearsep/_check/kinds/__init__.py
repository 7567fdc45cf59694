"""The kinds of proof. Each is a dataclass: its data, its claim, and the check of its lemma."""

from typing import ClassVar, Protocol

from ..claims import Claim
from ..curve import StatedCurve
from .closed_path import ClosedPath
from .decoupling import Decoupling
from .degree_bound import DegreeBound
from .edges import Edges
from .finite_fibre import FiniteFibre
from .finite_orbit import FiniteOrbit
from .generator import Generator
from .infinite_orbit import InfiniteOrbit
from .jacobian import Jacobian
from .leading_part import LeadingPart
from .loop import Loop
from .moving_path import MovingPath
from .multiplicities import Multiplicities
from .multiplier import Multiplier
from .polar_parts import PolarParts
from .rectangle import Rectangle
from .repeated_factor import RepeatedFactor
from .unequal_ratios import UnequalRatios


class Proof(Protocol):
    kind: ClassVar[str]
    claim: ClassVar[Claim]

    def check(self, curve: StatedCurve) -> None:
        """Raise ``Flaw`` unless each hypothesis of the lemma holds."""


_ALL: list[type[Proof]] = [
    Generator,
    RepeatedFactor,
    Edges,
    LeadingPart,
    Multiplicities,
    Loop,
    Multiplier,
    DegreeBound,
    FiniteOrbit,
    InfiniteOrbit,
    UnequalRatios,
    Decoupling,
    FiniteFibre,
    ClosedPath,
    PolarParts,
    Rectangle,
    Jacobian,
    MovingPath,
]
KINDS = {proof.kind: proof for proof in _ALL}
