"""A whole certificate about a model of walks, and its JSON form."""

from dataclasses import dataclass
from typing import TypeVar

from ..._arith.failures import oversized
from ..._arith.field import to_terms
from ..._arith.meter import Meter
from ..._arith.terms import Terms
from ..._runtime import limits
from .. import encoding
from ..encoding import Json, Shape, ShapeReader, malformed, writer
from ..kinds import Edges
from ..record import Record
from .kinds import KINDS, AsymptoticsProof, ModelProof
from .model import StatedModel
from .steps import End

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class ModelRecord:
    model: StatedModel
    proof: ModelProof

    def check(self, meter: Meter) -> None:
        self.model.check(meter)
        self.proof.check(self.model, meter)

    @property
    def end(self) -> End:
        """The end of the walks that the claim is about. It is free for a claim on all of Q."""
        return self.proof.end

    @property
    def depends_on_embedding(self) -> bool:
        """Whether the claim may fail for the conjugates of the weights."""
        return isinstance(self.proof, AsymptoticsProof) and len(self.model.modulus) > 2

    def proof_of(self, kind: type[Kind]) -> Kind:
        """Return the proof, for a caller that knows its kind."""
        assert isinstance(self.proof, kind)
        return self.proof

    def as_curve(self) -> Record:
        """Return the kernel as a record without a proof, so that it can be compared with a text."""
        model = self.model
        model.check(Meter())
        return Record(model.modulus, model.names, to_terms(model.kernel(model.field())), Edges(()))


AnyRecord = Record | ModelRecord

_KEYS = {
    *("format", "version", "claim", "variables", "parameters", "generator", "modulus"),
    *("steps", "start", "weights", "denominator", "kind", "proof"),
}
_PAIRS = tuple[tuple[int, int], ...]


def _has_own_claim(kind: Shape) -> bool:
    """Most kinds have one claim. Any other has the two parts ``claim`` and ``proof``."""
    return "claim" in encoding.keys_of(kind)


def certificate_data(record: AnyRecord) -> Json:
    """Return the JSON form of any certificate."""
    if isinstance(record, Record):
        return encoding.to_data(record)
    model, proof = record.model, record.proof
    field = encoding.subject(model.modulus, model.names, {})
    del field["polynomial"]
    data = {"format": encoding.FORMAT, "version": encoding.VERSION, "claim": proof.claim, **field}
    data |= {"steps": writer(_PAIRS)(model.steps), "start": list(model.start)}
    if model.weights:
        data["weights"] = writer(tuple[Terms, ...])(model.weights)
        data["denominator"] = writer(Terms)(model.denominator)
    written = encoding.proof_data(proof)
    return data | {
        "kind": proof.kind,
        "proof": written["proof"] if _has_own_claim(type(proof)) else written,
    }


def is_about_model(data: Json) -> bool:
    return isinstance(data, dict) and data.get("kind") in tuple(KINDS)


def read_certificate(data: Json) -> AnyRecord:
    """Return any certificate, given its JSON form."""
    if not is_about_model(data):
        return encoding.from_data(data)
    encoding.check_version(data, encoding.FORMAT, encoding.VERSION, "certificate")
    names = encoding.read_names(data)
    modulus = encoding.read_modulus(data.get("modulus"), len(names.parameters))
    reader = ShapeReader(len(modulus) - 1, len(names.parameters))
    steps = reader.read(data.get("steps"), _PAIRS, "steps")
    start = reader.read(data.get("start"), tuple[int, int], "start")
    if any(2 * abs(c) > limits.DEGREE for step in steps for c in step):
        raise oversized("a coordinate of a step", limits.DEGREE // 2)
    if max(start) > limits.START:
        raise oversized("a coordinate of the start", limits.START)
    weights = reader.read(data.get("weights", []), tuple[Terms, ...], "weights")
    denominator = (
        reader.terms(data["denominator"], "denominator") if "denominator" in data else None
    )
    model = StatedModel(modulus, names, steps, start, weights, denominator)
    kind = KINDS[data["kind"]]
    if _has_own_claim(kind):
        proof = reader.read({key: data.get(key) for key in ("claim", "proof")}, kind, kind.kind)
    else:
        proof = reader.read(data.get("proof"), kind, "proof")
    if data.get("claim") != proof.claim:
        raise malformed(f"the claim of a proof of kind {proof.kind!r}", repr(proof.claim))
    return ModelRecord(model, proof)


def further_keys(data: Json) -> tuple[str, ...]:
    """Return the keys of any certificate that ``read_certificate`` passes over."""
    if is_about_model(data):
        return tuple(key for key in data if key not in _KEYS)
    return encoding.unknown_keys(data)


def claim_of(record: AnyRecord) -> str:
    return record.claim.value if isinstance(record, Record) else record.proof.claim
