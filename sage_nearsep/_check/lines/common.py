"""What census rows and answers have in common. Every statement on a line is a claim."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..._arith.failures import Flaw, Unchecked, require
from ..._arith.field import FlintField, FlintFraction, Polynomial
from ..._arith.meter import Meter
from ..curve import composed, has_same_components, is_squarefree
from ..encoding import Json, from_data, unknown_keys
from ..kinds import Decoupling, Generator
from ..record import Record
from ..walks.record import ModelRecord, further_keys, read_certificate


class Texts(NamedTuple):
    """All the formulas of one line, and what the line itself says about their names."""

    question: Sequence[str]  # the input and the function, or t and the weights
    answer: Sequence[str] = ()  # the functions that were found
    equations: int = 0  # so many of the first texts may be equations
    variables: Sequence[str] = ()
    names: Sequence[str] = ()  # further ones that are no products
    where: str | None = None  # the equation of the field's generator
    is_where_implied: bool = False  # the line leaves that equation to its certificate
    field: str | None = None  # the polynomial of a constant in the question, if it is another
    renaming: Sequence[tuple[str, str]] = ()  # the certificate's names for a user's variables


Statements = Callable[[FlintField, list[FlintFraction], list[FlintFraction]], None]


class Entries:
    """The keys of one line. Each is taken once, and what is left over is not checked."""

    def __init__(self, data: Json, what: str) -> None:
        self._left = {key: data[key] for key in data if key not in ("format", "version")}
        self._what = what

    def __contains__(self, key: str) -> bool:
        return key in self._left

    def malformed(self, key: str, need: str) -> ValueError:
        return ValueError(f"malformed {self._what}: {key} must be {need}")

    def take(self, key: str, kind: type, is_optional: bool = False) -> Any:
        """Return a value of the given type, or ``None`` for null."""
        if key not in self._left and not is_optional:
            raise self.malformed(key, "present")
        value = self._left.pop(key, None)
        if value is not None and type(value) is not kind:
            raise self.malformed(key, f"null or of type {kind.__name__}")
        return value

    def several(self, key: str, kind: type, is_optional: bool = False) -> Any:
        values = self.take(key, list, is_optional)
        if values is not None and not all(type(value) is kind for value in values):
            raise self.malformed(key, f"null or a list of type {kind.__name__}")
        return values if values is None else tuple(values)

    def record(self, key: str, is_optional: bool = False) -> Record | None:
        data = self.take(key, dict, is_optional)
        self._left |= {f"{key}.{inner}": None for inner in unknown_keys(data or {})}
        return None if data is None else from_data(data)

    def model_record(self, key: str) -> ModelRecord | None:
        """Return a certificate about a model. The key may be absent."""
        data = self.take(key, dict, is_optional=True)
        if data is None:
            return None
        self._left |= {f"{key}.{inner}": None for inner in further_keys(data)}
        record = read_certificate(data)
        if not isinstance(record, ModelRecord):
            raise self.malformed(key, "a certificate about a model of walks")
        return record

    def rest(self) -> tuple[str, ...]:
        return tuple(self._left)


def check_all(*checks: Callable[[], object]) -> None:
    """Run each check. A false statement outweighs one that cannot be compared."""
    unchecked = None
    for check in checks:
        try:
            check()
        except Unchecked as reason:
            unchecked = unchecked or reason
    if unchecked:
        raise unchecked


def check_nothing_else(keys: Sequence[str], message: str | None) -> None:
    if keys:
        raise Unchecked(f"the key {keys[0]!r:.60} is not known")
    if message is not None:
        raise Unchecked(f"a question is left open: {message!r:.100}")


def check_curve(field: FlintField, record: Record, given: FlintFraction, flaw: str) -> None:
    """The certificate's polynomial is the numerator, without its factors in one variable.

    For a claim that does not see multiplicities, it may also lack repeated factors.
    """
    p, (top, bottom) = field.polynomial(record.polynomial), given
    rest = p**0 if field.proportional(top, p) else field.quotient(top, p)
    if rest is None or rest.is_zero():
        raise Flaw(flaw)
    is_whole = field.splits(rest) or (
        record.claim.ignores_multiplicities and has_same_components(field, p, top)
    )
    if is_whole and (field.splits(bottom) or _are_coprime(field, p, bottom)):
        return
    if field.degree > 1 and not field.splits(bottom):
        raise Unchecked("the numerator and the denominator may have a common factor")
    raise Flaw(flaw)


def _are_coprime(field: FlintField, p: Polynomial, q: Polynomial) -> bool:
    if not any(field.further):
        return not field.share_a_component(p, q)
    field.meter.spend(len(p) * len(q) * Meter.PYTHON_STEP)
    return field.degree == 1 and field.splits(p.gcd(q))


def check_equal(field: FlintField, stated: FlintFraction, proved: FlintFraction, flaw: str) -> None:
    require(field.product(stated[0], proved[1]) == field.product(stated[1], proved[0]), flaw)


def check_pair(field: FlintField, record: Record, pair: Sequence[FlintFraction]) -> None:
    """The stated functions are the certificate's f and g, or there are neither."""
    proof, deflation = record.proof, None if record.names.is_plane else record.deflation
    if not isinstance(proof, (Generator, Decoupling)):
        return require(not pair, "the verdict is not the certificate's")
    require(len(pair) == 2, "the verdict lacks f or g")
    for side, (stated, h) in enumerate(zip(pair, (proof.f, proof.g))):
        proved = field.polynomial(h[0]), field.polynomial(h[1])
        if deflation:
            proved = composed(field, h, side, (deflation.u, deflation.v)[side])
        check_equal(field, stated, proved, "the functions are not the certificate's")


def has_no_repeated_factor(record: Record, meter: Meter) -> bool:
    field = record.field(meter)
    return is_squarefree(field, field.polynomial(record.polynomial))
