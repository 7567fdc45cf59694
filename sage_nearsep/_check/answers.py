"""An answer of the command: an input, the verdict on it, and the certificate."""

from dataclasses import dataclass

from .claims import Claim, Flaw, Meter, require
from .encoding import Json, check_version, to_data
from .field import Field, Quotient
from .lines import (
    Entries,
    Reader,
    check_all,
    check_any,
    check_curve,
    check_equal,
    check_nothing_else,
    check_pair,
)
from .record import Names, Record

FORMAT = "sage_nearsep.answer"
VERSION = 1
VERDICTS = (Claim.NEAR_SEPARABLE.value, Claim.NOT_NEAR_SEPARABLE.value)
STATUSES = (*VERDICTS, Claim.DECOUPLES.value, Claim.DOES_NOT_DECOUPLE.value, "undecided", "error")


@dataclass(frozen=True)
class Answer:
    """The manual's page on formats says what each field means."""

    file: str | None
    line: int | None
    input: str | None
    status: str
    f: str | None = None
    g: str | None = None
    where: str | None = None
    certificate: Record | None = None
    message: str | None = None
    variables: tuple[str, ...] | None = None
    r: str | None = None
    unknown_keys: tuple[str, ...] = ()

    @classmethod
    def from_data(cls, data: Json) -> "Answer":
        check_version(data, FORMAT, VERSION, "line of answers")
        line = Entries(data, "line of answers")
        status, record = line.take("status", str), line.record("certificate")
        if status not in STATUSES:
            raise line.malformed("status", "one of " + ", ".join(STATUSES))
        where, variables = line.take("where", str), None
        if "variables" in line:
            variables = line.several("variables", str)
        elif record:
            # Such a line leaves the variables to its certificate, and a refutation its field too.
            # What is refuted at one value of a name is refuted for a transcendental one.
            variables = record.names.variables
            where = record.where() if where is None and status == VERDICTS[1] else where
        return cls(
            line.take("file", str),
            line.take("line", int),
            line.take("input", str),
            status,
            line.take("f", str),
            line.take("g", str),
            where,
            record,
            line.take("message", str),
            variables,
            line.take("r", str, is_optional=True),
            line.rest(),
        )

    def to_data(self) -> Json:
        data = {"format": FORMAT, "version": VERSION, **vars(self)}
        del data["unknown_keys"]
        if self.r is None:
            del data["r"]
        return data | {"certificate": self.certificate and to_data(self.certificate)}

    def check(self, reader: Reader, meter: Meter) -> None:
        record, given = self.certificate, self.input
        if record is None or given is None:
            raise Flaw("the verdict has no certificate, or no input")
        record.check(meter)
        require(self.status == record.claim.value, "the verdict is not the certificate's")
        require(self.variables == listed(record.names), "the certificate has other variables")
        require((self.r is None) == (record.r is None), "the verdict is not the certificate's")
        pair = [text for text in (self.f, self.g) if text is not None] or None
        check_all(
            lambda: check_input(record, self.where, given, self.r, reader, meter),
            lambda: check_pair(record, self.where, pair, reader, meter),
            lambda: check_nothing_else(self.unknown_keys, self.message),
        )


def listed(names: Names) -> tuple[str, ...]:
    """Return the variables as a line states them: those of one side share an entry."""
    return tuple(" ".join(side) for side in names.sides)


def check_input(
    record: Record, where: str | None, p: str, r: str | None, reader: Reader, meter: Meter
) -> None:
    """The certificate is about the polynomial that a user typed, and about the function."""

    def check(field: Field, given: Quotient, function: Quotient | None = None) -> None:
        check_curve(field, record, given, "the certificate is about another polynomial")
        if function:
            top, bottom = map(field.polynomial, record.r or ({}, {}))
            require(record.r, "the certificate is not about decoupling")
            check_equal(field, function, (top, bottom), "the certificate is about another function")

    check_any(reader.typed(record, where, [p] if r is None else [p, r], meter), check)
