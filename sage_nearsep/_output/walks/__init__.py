"""Private: the writer of each kind of theorem about a model. These need no Sage."""

from ..._check.walks.kinds import (
    AlgebraicProof,
    AsymptoticsProof,
    CatalyticProof,
    ClosedFormProof,
    CountFormulaProof,
    DifferentialProof,
    HalfPlaneProof,
    MinimalProof,
    Nature,
    NonNegativePart,
    RecurrenceProof,
    RootProof,
    ScaledProof,
)
from .algebraic import AlgebraicWriter
from .asymptotics import AsymptoticsWriter
from .catalytic import CatalyticWriter
from .differential import DifferentialWriter, NonNegativeWriter
from .formulas import ClosedFormWriter, CountFormulaWriter, MinimalWriter, RecurrenceWriter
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
    MinimalProof.kind: MinimalWriter,
    RecurrenceProof.kind: RecurrenceWriter,
    CountFormulaProof.kind: CountFormulaWriter,
    RootProof.kind: AlgebraicWriter,
    ClosedFormProof.kind: ClosedFormWriter,
}
