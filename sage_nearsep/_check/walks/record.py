"""A whole certificate about a model of walks, and its JSON form."""

import dataclasses
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

from ..._arith.failures import oversized
from ..._arith.field import to_terms
from ..._arith.meter import Meter
from ..._arith.terms import Terms
from ..._runtime import limits
from .. import encoding
from ..encoding import Json, Shape, ShapeReader, malformed, writer
from ..kinds import Edges
from ..record import Record
from .algebraic import AlgebraicEquation
from .angle import IrrationalAngle, RationalAngle
from .catalytic import CatalyticEquation
from .model import StatedModel
from .nature import CLAIMS, Nature, Special


class ModelProof(Protocol):
    kind: ClassVar[str]

    @property
    def claim(self) -> str: ...

    def check(self, model: StatedModel, meter: Meter, /) -> None:
        """Raise ``Flaw`` unless the claim is proved."""


@dataclass(frozen=True)
class ModelRecord:
    model: StatedModel
    proof: ModelProof

    def check(self, meter: Meter) -> None:
        self.model.check(meter)
        self.proof.check(self.model, meter)

    def as_curve(self) -> Record:
        """Return the kernel as a record without a proof, so that it can be compared with a text."""
        model = self.model
        model.check(Meter())
        return Record(model.modulus, model.names, to_terms(model.kernel(model.field())), Edges(()))


AnyRecord = Record | ModelRecord

_EQUATIONS: dict[str, Any] = {proof.kind: proof for proof in (CatalyticEquation, AlgebraicEquation)}
KINDS = (Nature.kind, *_EQUATIONS)
_KEYS = {
    *("format", "version", "claim", "variables", "parameters", "generator", "modulus"),
    *("steps", "start", "weights", "denominator", "kind", "proof"),
}
_PAIRS = tuple[tuple[int, int], ...]
# The parts of a proof of the nature that have a plain shape. Each may be left out.
_FACTS: dict[str, Shape] = {
    "embedding": int,
    "bits": int,
    "irrational": IrrationalAngle,
    "rational": RationalAngle,
}
_CERTIFICATES = "invariants", "decoupling"
_DEFAULTS = {part.name: part.default for part in dataclasses.fields(Nature)}


def _nature_data(proof: Nature) -> Json:
    data: Json = {"rules": list(proof.rules)}
    for key, shape in _FACTS.items():
        if getattr(proof, key) != _DEFAULTS[key]:
            data[key] = writer(shape)(getattr(proof, key))
    for key in _CERTIFICATES:
        if record := getattr(proof, key):
            data[key] = encoding.to_data(record)
    if special := proof.special:
        values, nature = writer(_PAIRS)(special.values), special.nature
        data["special"] = {"values": values, "claim": nature.claim, "proof": _nature_data(nature)}
    return data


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
    written = _nature_data(proof) if isinstance(proof, Nature) else writer(type(proof))(proof)
    return data | {"kind": proof.kind, "proof": written}


def _read_nature(claim: Json, data: Json, reader: ShapeReader, is_special: bool = False) -> Nature:
    """Read a proof of the nature. The one for special values has no such proof of its own."""
    if not isinstance(claim, str) or claim not in CLAIMS:
        raise malformed("the claim", "one of " + "; ".join(CLAIMS))
    keys = {"rules", *_FACTS, *_CERTIFICATES, *(() if is_special else ["special"])}
    if not isinstance(data, dict) or not {"rules"} <= data.keys() <= keys:
        raise malformed(
            "proof", "an object with the key rules, and otherwise only " + ", ".join(sorted(keys))
        )
    parts = {key: reader.read(data[key], _FACTS[key], key) for key in _FACTS if key in data}
    for key in (key for key in _CERTIFICATES if key in data):
        parts[key] = encoding.from_data(data[key])
        if encoding.unknown_keys(data[key]):
            raise malformed(key, "a certificate without further keys")
    if "special" in data:
        special = data["special"]
        if not isinstance(special, dict) or special.keys() != {"values", "claim", "proof"}:
            raise malformed("special", "an object with the keys values, claim, proof")
        nature = _read_nature(special["claim"], special["proof"], reader, is_special=True)
        parts["special"] = Special(reader.read(special["values"], _PAIRS, "values"), nature)
    return Nature(CLAIMS[claim], reader.read(data["rules"], tuple[int, ...], "rules"), **parts)


def is_about_model(data: Json) -> bool:
    return isinstance(data, dict) and data.get("kind") in KINDS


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
    if data["kind"] == Nature.kind:
        return ModelRecord(model, _read_nature(data.get("claim"), data.get("proof"), reader))
    proof = reader.read(data.get("proof"), _EQUATIONS[data["kind"]], "proof")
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
