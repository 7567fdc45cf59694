"""What a certificate holds, and its JSON form. The manual's page on formats describes it."""

import json
import re
from typing import Any, NamedTuple

from .._algebra.field import Field, Terms, bidegree, coefficient_field
from .._runtime import limits
from .._runtime.sage import ZZ

FORMAT = "sage_nearsep.certificate"
VERSION = 1

_NUMBER, _TERMS = "number", "terms"
_PLACE = {"prime": _NUMBER, "root": _NUMBER, "values": [_NUMBER]}
_LOOP = {
    **_PLACE,
    "extension": [_NUMBER],
    "points": [_NUMBER],
    "order": _NUMBER,
    "precision": _NUMBER,
}
_WEIGHTS = {"weights": [(_NUMBER, _NUMBER)]}
_FRACTION = (_TERMS, _TERMS)
_DEFLATION = {"u": _FRACTION, "v": _FRACTION, "polynomial": _TERMS}

# For each kind of proof: what it claims, and the shape of its data.
KINDS: dict[str, tuple[str, dict[str, Any]]] = {
    "generator": ("near-separable", {"f": _FRACTION, "g": _FRACTION, **_PLACE, "start": _NUMBER}),
    "repeated-factor": ("not near-separable", {"factor": _TERMS}),
    "edges": ("not near-separable", _WEIGHTS),
    "leading-part": ("not near-separable", _WEIGHTS),
    "multiplicities": ("not near-separable", _WEIGHTS),
    "loop": ("not near-separable", {**_LOOP, "offset": _NUMBER}),
    "finite-orbit": ("finite orbit", {"start": _TERMS, "x": [_TERMS], "y": [_TERMS]}),
    "infinite-orbit": ("infinite orbit", {"start": _TERMS, "chain": [_TERMS], **_LOOP}),
}


class Names(NamedTuple):
    """What the user calls things. No check depends on it."""

    variables: tuple[str, ...]
    parameters: tuple[str, ...] = ()
    generator: str = "a"


class Record(NamedTuple):
    field: Field
    names: Names
    polynomial: Terms
    kind: str
    proof: dict[str, Any]
    deflation: dict[str, Any] | None = None

    @property
    def claim(self) -> str:
        return KINDS[self.kind][0]


def _write(value: Any, shape: Any) -> Any:
    if shape == _NUMBER:
        # Many JSON readers round longer numbers, and Python refuses the longest.
        return int(value) if abs(value) < 2**53 else str(ZZ(value))
    if shape == _TERMS:
        return [[_write(c, _NUMBER), *e] for e, c in sorted(value.items())]
    if isinstance(shape, dict):
        return {key: _write(value[key], part) for key, part in shape.items()}
    return [_write(item, shape[0]) for item in value]


def to_data(record: Record) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "claim": record.claim,
        "variables": list(record.names.variables),
        "parameters": list(record.names.parameters),
        "generator": record.names.generator,
        "modulus": _write(record.field.modulus, [_NUMBER]),
        "polynomial": _write(record.polynomial, _TERMS),
        "deflation": record.deflation and _write(record.deflation, _DEFLATION),
        "kind": record.kind,
        "proof": _write(record.proof, KINDS[record.kind][1]),
    }


def _malformed(where: str, need: str) -> ValueError:
    return ValueError(f"malformed certificate: {where} must be {need}")


def _oversized(what: str, limit: int) -> ValueError:
    return ValueError(f"oversized certificate: {what} exceeds the limit of {limit}")


def _read_terms(value: Any, where: str, field: Field) -> Terms:
    width = 4 + field.rank
    if not isinstance(value, list):
        raise _malformed(where, "a list of terms")
    terms = {}
    for term in value:
        if not isinstance(term, list) or len(term) != width:
            raise _malformed(f"each term of {where}", f"a list of {width} integers")
        coefficient, exponents = _read(term[0], _NUMBER, where, field), tuple(term[1:])
        if not all(type(e) is int and e >= 0 for e in exponents):
            raise _malformed(f"each exponent in {where}", "a non-negative integer")
        if max(exponents) > limits.GENERATOR_DEGREE:
            raise _oversized(f"an exponent in {where}", limits.GENERATOR_DEGREE)
        if not coefficient or exponents in terms or exponents[2] >= field.degree:
            raise _malformed(f"the terms of {where}", "non-zero, distinct and reduced")
        terms[exponents] = coefficient
    return terms


def _read(value: Any, shape: Any, where: str, field: Field) -> Any:
    if shape == _NUMBER:
        if isinstance(value, str) and re.fullmatch("-?[0-9]+", value):
            return int(ZZ(value, 10))
        if type(value) is not int:
            raise _malformed(where, "an integer")
        return value
    if shape == _TERMS:
        return _read_terms(value, where, field)
    if isinstance(shape, dict):
        if not isinstance(value, dict) or value.keys() != shape.keys():
            raise _malformed(where, "an object with the keys " + ", ".join(shape))
        return {
            key: _read(value[key], part, f"{where}.{key}", field) for key, part in shape.items()
        }
    if not isinstance(value, list) or (isinstance(shape, tuple) and len(value) != len(shape)):
        raise _malformed(where, "a pair" if isinstance(shape, tuple) else "a list")
    return [_read(item, shape[0], where, field) for item in value]


def _read_names(data: dict[str, Any]) -> Names:
    variables, parameters, generator = (data.get(key) for key in Names._fields)
    if not (isinstance(variables, list) and len(variables) == 2 and isinstance(parameters, list)):
        raise _malformed("variables and parameters", "lists, of two names and of any number")
    if len(parameters) > limits.PARAMETERS:
        raise _oversized("the number of parameters", limits.PARAMETERS)
    names = [*variables, *parameters, generator]
    valid = all(isinstance(n, str) and n.isidentifier() and n[0].isalpha() for n in names)
    if not valid or len(set(names)) < len(names):
        raise _malformed("the variables, the parameters and the generator", "distinct names")
    return Names(tuple(variables), tuple(parameters), str(generator))


def parse_json(text: str | bytes) -> Any:
    if len(text) > limits.CERTIFICATE_LENGTH:
        raise _oversized("the number of characters", limits.CERTIFICATE_LENGTH)
    try:
        text = text.lstrip("\ufeff") if isinstance(text, str) else text
        # Python's own conversion refuses integers of a few thousand digits.
        return json.loads(text, parse_int=lambda s: int(s if len(s) < 100 else ZZ(s, 10)))
    except (ValueError, RecursionError) as error:
        raise ValueError(f"malformed certificate: it is not valid JSON ({error})") from None


def check_version(data: Any, name: str, version: int, what: str) -> None:
    """Refuse data that are not in the named format, or are in a later version of it."""
    if not isinstance(data, dict) or data.get("format") != name:
        raise ValueError(f'not a {what}: expected a JSON object with "format": "{name}"')
    found = data.get("version")
    if type(found) is not int or found < 1:
        raise ValueError(f"malformed {what}: version must be a positive integer")
    if found > version:
        raise ValueError(
            f"this {what} has format version {found}, newer than the version {version} "
            "that this release reads; upgrade sage_nearsep"
        )


def from_data(data: Any) -> Record:
    check_version(data, FORMAT, VERSION, "certificate")
    names = _read_names(data)
    modulus = tuple(_read(data.get("modulus"), [_NUMBER], "modulus", coefficient_field()))
    if len(modulus) < 2 or modulus[-1] != 1 or (len(modulus) == 2 and modulus[0]):
        raise _malformed("modulus", "[0, 1], or a monic polynomial of degree 2 or more")
    if len(modulus) - 1 > limits.FIELD_DEGREE:
        raise _oversized("the degree of the number field", limits.FIELD_DEGREE)
    field = coefficient_field(modulus, len(names.parameters))
    kind = data.get("kind")
    if not isinstance(kind, str) or kind not in KINDS:
        raise _malformed("kind", "one of " + ", ".join(KINDS))
    claim, shape = KINDS[kind]
    if data.get("claim") != claim:
        raise _malformed(f"the claim of a proof of kind {kind!r}", repr(claim))
    polynomial = _read_terms(data.get("polynomial"), "polynomial", field)
    if max(bidegree(polynomial)) > limits.DEGREE:
        raise _oversized("the degree of the polynomial", limits.DEGREE)
    proof = _read(data.get("proof"), shape, "proof", field)
    if "points" in proof:
        for what, size, limit in (
            ("the precision", proof["precision"], limits.LOOP_PRECISION),
            ("the prime", proof["prime"], limits.LOOP_FIELD),
            ("the degree of the extension", len(proof["extension"]) - 1, 8),
            ("the length of the walk", len(proof["points"]) * proof["order"], limits.LOOP_STEPS),
        ):
            if size > limit:
                raise _oversized(what, limit)
    deflation = data.get("deflation")
    if deflation is not None:
        deflation = _read(deflation, _DEFLATION, "deflation", field)
    return Record(field, names, polynomial, kind, proof, deflation)
