"""The first and the last step of each search in this folder."""

from collections.abc import Callable

from ...._arith.meter import Meter, flaw
from ...._check.walks.formulas.series import DFiniteSeries, has_rational_weights
from ...._check.walks.kinds import DifferentialProof, ModelProof
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._runtime import limits
from ...._runtime.deadline import Deadline
from ....errors import NotApplicableError


def require_rational(model: StatedModel) -> None:
    if not has_rational_weights(model):
        raise NotApplicableError("a weight is not rational")


def series_of(model: StatedModel, proof: DifferentialProof) -> DFiniteSeries:
    """Return the series of a checked equation."""
    require_rational(model)
    return DFiniteSeries(model, proof.end, proof.operator, Meter())


def checked(
    model: StatedModel, search: Callable[[], ModelProof | None], deadline: Deadline
) -> ModelRecord | None:
    """Run a search where the deadline can end it. Return its result if that passes the checker."""
    proof = deadline.guard(search, memory=limits.SEARCH_MEMORY)
    if proof is None:
        return None
    record = ModelRecord(model, proof)
    return None if flaw(record.check, deadline) else record
