"""Private: the writer of each kind of theorem about a model. These need no Sage."""

from ..._check.walks.kinds import (
    AlgebraicProof,
    AsymptoticsProof,
    CatalyticProof,
    DifferentialProof,
    HalfPlaneProof,
    Nature,
    NonNegativePart,
    ScaledProof,
)
from .algebraic import AlgebraicWriter
from .asymptotics import AsymptoticsWriter
from .catalytic import CatalyticWriter
from .differential import DifferentialWriter, NonNegativeWriter
from .nature import NatureWriter
from .writer import TheoremWriter

WRITERS: dict[str, type[TheoremWriter]] = {
    Nature.kind: NatureWriter,
    CatalyticProof.kind: CatalyticWriter,
    AlgebraicProof.kind: AlgebraicWriter,
    HalfPlaneProof.kind: AlgebraicWriter,
    ScaledProof.kind: AlgebraicWriter,
    NonNegativePart.kind: NonNegativeWriter,
    DifferentialProof.kind: DifferentialWriter,
    AsymptoticsProof.kind: AsymptoticsWriter,
}
