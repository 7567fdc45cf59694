"""The kinds of theorem about a model. Each is a dataclass: its data, its claim, and its check."""

from typing import ClassVar, Protocol

from ...._arith.meter import Meter
from ..model import StatedModel
from ..steps import End
from .algebraic import AlgebraicProof, HalfPlaneProof, ScaledProof
from .asymptotics import AsymptoticsProof
from .catalytic import CatalyticProof
from .differential import DifferentialProof
from .formulas import ClosedFormProof, CountFormulaProof, MinimalProof, RecurrenceProof, RootProof
from .nature import Nature
from .non_negative import NonNegativePart


class ModelProof(Protocol):
    kind: ClassVar[str]

    @property
    def claim(self) -> str: ...

    @property
    def end(self) -> End: ...

    def check(self, model: StatedModel, meter: Meter, /) -> None:
        """Raise ``Flaw`` unless the claim is proved."""


_ALL: list[type[ModelProof]] = [
    Nature,
    CatalyticProof,
    AlgebraicProof,
    HalfPlaneProof,
    ScaledProof,
    NonNegativePart,
    DifferentialProof,
    AsymptoticsProof,
    MinimalProof,
    RecurrenceProof,
    CountFormulaProof,
    RootProof,
    ClosedFormProof,
]
KINDS = {proof.kind: proof for proof in _ALL}
