"""Certificates as JSON. The annotations of a proof's dataclass say how it is stored."""

import dataclasses
import json
import re
from collections.abc import Callable
from dataclasses import MISSING
from enum import EnumMeta
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, NamedTuple, TypeAlias, Union, get_args, get_origin, get_type_hints

from flint import fmpz

from .._arith.failures import oversized
from .._arith.names import Names
from .._arith.places import RATIONALS, Coefficient, Modulus, Place
from .._arith.terms import PARAMETERS, A, Terms, TermsFraction, bidegree
from .._runtime import limits
from .curve import StatedDeflation
from .kinds import KINDS
from .record import Record

Json: TypeAlias = Any  # whatever json.loads returns
# An annotation: int, Fraction, str, an enum of texts, Terms, Record, a tuple of shapes, a class of
# shapes, or a union. The members of a union are None and one shape, or classes with different keys.
Shape: TypeAlias = Any

FORMAT = "sage_nearsep.certificate"
VERSION = 1
_DEPTH = 24  # of the objects within one proof
_KEYS = {
    *("format", "version", "claim", "variables", "further_variables", "parameters", "generator"),
    *("modulus", "polynomial", "r", "part", "deflation", "kind", "proof"),
}


class _Part(NamedTuple):
    """A field of a class. One that has a default is stored only where it differs from that.

    The field's metadata may say that it ``is_nested`` or ``has_only_t``. They may give it another
    ``key`` than its name, or make it ``one_of`` several classes, each under a key of its own.
    """

    name: str
    shapes: dict[str, Shape]  # by the key; there are several only for a choice
    default: Any = MISSING
    is_flat: bool = False  # whether its own keys stand beside those of the other parts
    has_only_t: bool = False  # whether its polynomials lack the other parameters

    def entry(self, value: object) -> tuple[str, Shape]:
        """Return the key and the shape with which a value is stored."""
        entries = self.shapes.items()
        return next(entry for entry in entries if len(entries) == 1 or entry[1] is type(value))


@cache
def _parts(shape: Shape) -> list[_Part]:
    if shape is Place:
        return [_Part(name, {name: part}) for name, part in Place.__annotations__.items()]
    if not dataclasses.is_dataclass(shape):
        return []
    parts = []
    for field in dataclasses.fields(shape):
        part, options = get_type_hints(shape)[field.name], field.metadata
        is_class = part is Place or dataclasses.is_dataclass(part)
        parts.append(
            _Part(
                name=field.name,
                shapes=options.get("one_of") or {options.get("key", field.name): part},
                default=field.default,
                is_flat=is_class and not options.get("is_nested"),
                has_only_t="has_only_t" in options,
            )
        )
    return parts


@cache
def _members(shape: Shape) -> list[Shape]:
    """Return the members of a union other than None, and nothing for any other shape."""
    is_union = get_origin(shape) in (UnionType, Union)
    return [member for member in get_args(shape) if member is not NoneType] if is_union else []


def _is_enum(shape: Shape) -> bool:
    return isinstance(shape, EnumMeta)


def _number(n: int) -> int | str:
    """Many JSON readers round long numbers, and Python refuses the longest."""
    return int(n) if abs(n) < 2**53 else str(fmpz(int(n)))


@cache
def writer(shape: Shape) -> Callable[[Any], Json]:
    """Return the function that turns a value of this shape into JSON data."""
    if shape is int:
        return _number
    if shape is str:
        return str
    if shape == Terms:
        return lambda terms: [[_number(c), *e] for e, c in sorted(terms.items())]
    if shape is Record:
        return to_data
    if shape is Fraction:
        return lambda value: [_number(value.numerator), _number(value.denominator)]
    if _is_enum(shape):
        return lambda member: member.value
    if members := _members(shape):

        def write_member(value: object) -> Json:
            if value is None:
                return None
            member: Shape = type(value) if len(members) > 1 else members[0]
            return writer(member)(value)

        return write_member
    if get_origin(shape) is tuple:
        each = writer(get_args(shape)[0])
        return lambda items: list(map(each, items))
    parts = _parts(shape)

    def write(whole: Any) -> Json:
        data: Json = {}
        for part in parts:
            value = getattr(whole, part.name)
            if value != part.default:
                key, own = part.entry(value)
                data.update(writer(own)(value) if part.is_flat else {key: writer(own)(value)})
        return data

    return write


def subject(modulus: Modulus, names: Names, polynomial: Terms) -> Json:
    """Return the keys that say which curve a certificate is about."""
    return {
        "variables": list(names.variables),
        "parameters": list(names.parameters),
        "generator": names.generator,
        **({} if names.is_plane else {"further_variables": list(map(list, names.further))}),
        "modulus": [_number(c) if isinstance(c, int) else writer(Terms)(dict(c)) for c in modulus],
        "polynomial": writer(Terms)(polynomial),
    }


def proof_data(proof: Any) -> Json:
    shape: Shape = type(proof)
    return writer(shape)(proof)


def to_data(record: Record) -> Json:
    return {
        "format": FORMAT,
        "version": VERSION,
        "claim": record.claim.value,
        **subject(record.modulus, record.names, record.polynomial),
        **({} if record.r is None else {"r": writer(TermsFraction)(record.r)}),
        **({} if record.part is None else {"part": writer(Terms)(record.part)}),
        "deflation": record.deflation and writer(StatedDeflation)(record.deflation),
        "kind": record.proof.kind,
        "proof": proof_data(record.proof),
    }


def malformed(where: str, need: str) -> ValueError:
    return ValueError(f"malformed certificate: {where} must be {need}")


def _read_number(value: Json, where: str) -> int:
    if type(value) is int:
        return value
    if isinstance(value, str) and re.fullmatch("-?[0-9]+", value):
        return int(fmpz(value))
    raise malformed(where, "an integer")


@cache
def keys_of(shape: Shape) -> dict[str, bool]:
    """Return the keys of a class, each with whether it may be left out."""
    keys: dict[str, bool] = {}
    for part in _parts(shape):
        is_optional = part.default is not MISSING or len(part.shapes) > 1
        for key, own in part.shapes.items():
            keys |= keys_of(own) if part.is_flat else {key: is_optional}
    return keys


def _member_with_keys(members: list[Shape], value: Json) -> Shape:
    """Return the class of a union that has all keys of an object, or else the first member."""
    if len(members) > 1 and isinstance(value, dict):
        for member in members:
            if value.keys() <= keys_of(member).keys():
                return member
    return members[0]


class ShapeReader:
    """Reads JSON data by their shape, and refuses what is malformed or too large."""

    def __init__(self, degree: int, parameter_count: int) -> None:
        self._degree, self._width = degree, 4 + parameter_count

    def terms(self, value: Json, where: str) -> Terms:
        if not isinstance(value, list):
            raise malformed(where, "a list of terms")
        if not all(type(term) is list and len(term) == self._width for term in value):
            raise malformed(f"each term of {where}", f"a list of {self._width} integers")
        if not value:
            return {}
        coefficients, *exponents = zip(*value)
        for k, column in enumerate(exponents):
            if set(map(type, column)) != {int} or min(column) < 0:
                raise malformed(f"each exponent in {where}", "a non-negative integer")
            limit = limits.GENERATOR_DEGREE if k <= A else limits.PARAMETER_EXPONENT
            if max(column) > limit:
                raise oversized(f"an exponent in {where}", limit)
        terms = dict(zip(zip(*exponents), [_read_number(c, where) for c in coefficients]))
        if len(terms) < len(value) or not all(terms.values()) or max(exponents[A]) >= self._degree:
            raise malformed(f"the terms of {where}", "non-zero, distinct and reduced")
        return terms

    def read(self, value: Json, shape: Shape, where: str) -> Any:
        if shape is int:
            return _read_number(value, where)
        if shape == Terms:
            return self.terms(value, where)
        if shape is str:
            if not isinstance(value, str):
                raise malformed(where, "a text")
            return value
        if shape is Record:
            record = from_data(value)
            if unknown_keys(value):
                raise malformed(where, "a certificate without further keys")
            return record
        if members := _members(shape):
            if value is None and NoneType in get_args(shape):
                return None
            return self.read(value, _member_with_keys(members, value), where)
        if keys := keys_of(shape):
            needed = [key for key, is_optional in keys.items() if not is_optional]
            if not isinstance(value, dict) or not set(needed) <= value.keys() <= keys.keys():
                others = ", ".join(key for key in keys if key not in needed)
                further = f", and otherwise only {others}" if others else ""
                raise malformed(where, f"an object with the keys {', '.join(needed)}{further}")
            return self._build(value, shape, where)
        if shape is Fraction:
            numerator, denominator = self.read(value, tuple[int, int], where)
            if denominator <= 0:
                raise malformed(f"the denominator of {where}", "positive")
            return Fraction(numerator, denominator)
        if _is_enum(shape):
            texts = [member.value for member in shape]
            if value not in texts:
                raise malformed(where, "one of " + ", ".join(texts))
            return shape(value)
        part, second = get_args(shape)
        if not isinstance(value, list) or (second is not ... and len(value) != 2):
            raise malformed(where, "a list" if second is ... else "a pair")
        return tuple([self.read(item, part, where) for item in value])

    def _build(self, value: Json, shape: Shape, where: str) -> Any:
        """Return an object of a class, given a table that has its keys."""
        if where.count(".") > _DEPTH:
            raise oversized("the depth of nesting", _DEPTH)
        arguments = []
        for part in _parts(shape):
            keys = list(part.shapes)
            if len(keys) > 1:
                keys = [key for key in keys if value.get(key) is not None]
                if len(keys) != 1:
                    raise malformed(
                        where, f"an object with exactly one of {', '.join(part.shapes)}"
                    )
            (key,) = keys
            if part.is_flat:
                arguments.append(self._build(value, part.shapes[key], where))
            elif key in value:
                reader = ShapeReader(self._degree, 1) if part.has_only_t else self
                arguments.append(reader.read(value[key], part.shapes[key], f"{where}.{key}"))
            else:
                arguments.append(part.default)
        return shape(*arguments)


def read_names(data: Json) -> Names:
    """Return the names of a certificate, which must be distinct identifiers."""
    variables, parameters, generator = (data.get(key) for key in Names._fields[:3])
    further = data.get("further_variables", [[], []])
    lists = [variables, parameters, further, *(further if isinstance(further, list) else ())]
    if not all(isinstance(names, list) for names in lists) or {len(variables), len(further)} != {2}:
        raise malformed("variables and parameters", "lists, of two names and of any number")
    if len(parameters) > limits.PARAMETERS:
        raise oversized("the number of parameters", limits.PARAMETERS)
    if 2 + sum(map(len, further)) > limits.VARIABLES:
        raise oversized("the number of variables", limits.VARIABLES)
    xs, ys = map(tuple, further)
    found = Names(tuple(variables), tuple(parameters), generator, (xs, ys))
    names = found.of_exponents()
    valid = all(isinstance(n, str) and n.isidentifier() and n[0].isalpha() for n in names)
    if not valid or len(set(names)) < len(names):
        raise malformed("the variables, the parameters and the generator", "distinct names")
    return found


def _read_coefficient(value: Json, parameter_count: int) -> Coefficient:
    if not isinstance(value, list):
        return _read_number(value, "modulus")
    padded = [[*term[:1], 0, 0, 0, *term[1:]] if type(term) is list else term for term in value]
    terms = ShapeReader(1, parameter_count).terms(padded, "modulus")
    if not any(map(any, terms)):
        raise malformed("a constant coefficient of modulus", "an integer")
    return tuple(sorted((e[PARAMETERS], c) for e, c in terms.items()))


def read_modulus(value: Json, parameter_count: int) -> Modulus:
    """Return the polynomial of the field's generator."""
    if not isinstance(value, list):
        raise malformed("modulus", "a list")
    if len(value) - 1 > limits.FIELD_DEGREE:
        raise oversized("the degree of the number field", limits.FIELD_DEGREE)
    modulus = tuple(_read_coefficient(c, parameter_count) for c in value)
    if modulus != RATIONALS and (len(modulus) < 3 or modulus[-1] != 1):
        raise malformed("modulus", "[0, 1], or a monic polynomial of degree 2 or more")
    return modulus


def _object(pairs: list[tuple[str, Json]]) -> Json:
    """A person may read the first of two equal keys, where a program takes the last."""
    if len(data := dict(pairs)) < len(pairs):
        raise ValueError("a key occurs twice")
    return data


def parse_json(text: str | bytes) -> Json:
    """Parse a text whose integers may have any length, and whose keys must be distinct."""
    if len(text) > limits.CERTIFICATE_LENGTH:
        raise oversized("the number of characters", limits.CERTIFICATE_LENGTH)
    try:
        text = text.lstrip("\ufeff") if isinstance(text, str) else text
        # Python's own conversion refuses integers of a few thousand digits.
        integer = (lambda digits: int(fmpz(digits))) if len(text) > 4000 else None
        return json.loads(text, parse_int=integer, object_pairs_hook=_object)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"malformed certificate: it is not valid JSON ({error})") from None


def check_version(data: Json, name: str, version: int, what: str) -> None:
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


def unknown_keys(data: Json) -> tuple[str, ...]:
    """Return the keys of a certificate that ``from_data`` passes over."""
    return tuple(key for key in data if key not in _KEYS)


def from_data(data: Json) -> Record:
    check_version(data, FORMAT, VERSION, "certificate")
    names, kind = read_names(data), data.get("kind")
    modulus = read_modulus(data.get("modulus"), len(names.parameters))
    if not isinstance(kind, str) or kind not in KINDS:
        raise malformed("kind", "one of " + ", ".join(KINDS))
    claim = KINDS[kind].claim
    if data.get("claim") != claim.value:
        raise malformed(f"the claim of a proof of kind {kind!r}", repr(claim.value))
    if ("r" in data) != claim.has_function:
        raise malformed("r", "present for a claim on decoupling, and only then")
    # Only p, u and v have exponents for the further variables.
    wide, plane = (
        ShapeReader(len(modulus) - 1, n) for n in (names.shape()[0], len(names.parameters))
    )
    polynomial = wide.terms(data.get("polynomial"), "polynomial")
    proof, deflation = plane.read(data.get("proof"), KINDS[kind], "proof"), data.get("deflation")
    if deflation is not None:
        if not isinstance(deflation, dict) or deflation.keys() != {"u", "v", "polynomial"}:
            raise malformed("deflation", "an object with the keys u, v, polynomial")
        u, v = (wide.read(deflation[key], TermsFraction, f"deflation.{key}") for key in "uv")
        deflation = StatedDeflation(
            u, v, plane.terms(deflation["polynomial"], "deflation.polynomial")
        )
    r, part = (
        plane.read(data[key], shape, key) if key in data else None
        for key, shape in (("r", TermsFraction), ("part", Terms))
    )
    curves = polynomial, deflation.polynomial if deflation else {}, *(r or ())
    if max(d for terms in curves for d in bidegree(terms)) > limits.DEGREE:
        raise oversized("the degree of the polynomial", limits.DEGREE)
    return Record(modulus, names, polynomial, proof, deflation, r, part)
