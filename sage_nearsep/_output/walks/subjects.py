"""The words with which ``verify`` says what walks a valid line is about. This needs no Sage."""

from collections.abc import Iterable, Sequence

from ..._check.encoding import Json
from ..._check.lines import reports
from ..._check.walks.record import AnyRecord, ModelRecord
from ..._check.walks.steps import End, Step
from . import WRITERS
from .writer import Style


def _steps(steps: Iterable[Step], weights: Iterable[str] | None, where: str | None) -> str:
    texts = [str(tuple(step)) for step in steps]
    if weights is not None:
        texts = [f"{step}: {weight}" for step, weight in zip(texts, weights)]
    return "steps " + ", ".join(texts) + (f", where {where}" if where else "")


def _end(end: End) -> str:
    x, y = end
    if x is None:
        return "free" if y is None else "on the x-axis"
    return "on the y-axis" if y is None else f"at {end}"


def _of_certificate(record: ModelRecord) -> list[str]:
    model, writer = record.model, WRITERS[record.proof.kind](record, Style(False))
    bottom = model.common_denominator(writer.field)
    weights = [writer.writer.fraction(top, bottom) for top in model.numerators(writer.field)]
    steps = _steps(model.steps, weights if model.weights else None, writer.where)
    return [steps, f"start {model.start}", f"end {_end(record.end)}"]


def _of_report(data: Json, records: Sequence[ModelRecord]) -> list[str]:
    """The checker has compared each of these keys with the certificates."""
    parts = [_steps(data["steps"], data.get("weights"), data.get("where"))]
    if data.get("t") is not None:
        parts.append(f"t = {data['t']}")
    parts.append(f"start {tuple(map(int, data['start']))}")
    claims = {claim for own in reports.EQUATIONS.values() for claim in own}
    with_end = [record for record in records if record.proof.claim in claims]
    return parts + [f"{record.proof.claim}: end {_end(record.end)}" for record in with_end]


def subject_of(data: Json, records: Sequence[AnyRecord]) -> str:
    """Return the steps, the start and the ends of a certificate on walks or of a report."""
    parts = []
    if data["format"] == reports.FORMAT:
        parts = _of_report(data, [q for q in records if isinstance(q, ModelRecord)])
    elif isinstance(records[0], ModelRecord):
        parts = _of_certificate(records[0])
    return f" [{'; '.join(parts)}]" if parts else ""
