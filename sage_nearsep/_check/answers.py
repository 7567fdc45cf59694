"""An answer of the command: an input, the verdict on it, and the certificate."""

from dataclasses import dataclass

from .claims import Claim, Flaw, Meter, require
from .encoding import Json, check_version, to_data
from .field import Field, Quotient
from .kinds import Generator
from .lines import (
    Entries,
    Reader,
    check_all,
    check_any,
    check_curve,
    check_equal,
    check_nothing_else,
)
from .record import Record

FORMAT = "sage_nearsep.answer"
VERSION = 1
VERDICTS = (Claim.NEAR_SEPARABLE.value, Claim.NOT_NEAR_SEPARABLE.value)
STATUSES = (*VERDICTS, "undecided", "error")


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
            line.rest(),
        )

    def to_data(self) -> Json:
        data = {"format": FORMAT, "version": VERSION, **vars(self)}
        del data["unknown_keys"]
        return data | {"certificate": self.certificate and to_data(self.certificate)}

    def check(self, reader: Reader, meter: Meter) -> None:
        record, given = self.certificate, self.input
        if record is None or given is None:
            raise Flaw("the verdict has no certificate, or no input")
        record.check(meter)
        require(self.status == record.claim.value, "the verdict is not the certificate's")
        require(self.variables == record.names.variables, "the certificate has other variables")
        check_all(
            lambda: check_input(record, self.where, given, reader, meter),
            lambda: self._check_pair(record, reader, meter),
            lambda: check_nothing_else(self.unknown_keys, self.message),
        )

    def _check_pair(self, record: Record, reader: Reader, meter: Meter) -> None:
        proof = record.proof
        if not isinstance(proof, Generator):
            require(self.f is self.g is None, "the verdict is not the certificate's")
            return
        if self.f is None or self.g is None:
            raise Flaw("the verdict lacks f or g")
        field, pair = reader.written(record, self.where, [self.f, self.g], meter)
        for stated, proved in zip(pair, (proof.f, proof.g)):
            check_equal(field, stated, proved, "f and g are not the certificate's")


def check_input(record: Record, where: str | None, p: str, reader: Reader, meter: Meter) -> None:
    """The certificate is about the polynomial that a user typed."""

    def check(field: Field, given: Quotient) -> None:
        check_curve(field, record, given, "the certificate is about another polynomial")

    check_any(reader.typed(record, where, [p], meter), check)
