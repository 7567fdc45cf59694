"""An answer of the command: an input, the verdict on it, and the certificate."""

from dataclasses import dataclass

from ..._arith.failures import Flaw, require
from ..._arith.field import FlintField, FlintFraction
from ..._arith.meter import Meter
from ..._arith.names import Names
from ..claims import Claim
from ..encoding import Json, check_version, to_data
from ..record import Record
from .common import (
    Entries,
    Texts,
    check_all,
    check_curve,
    check_equal,
    check_nothing_else,
    check_pair,
)
from .texts import compare_texts

FORMAT = "sage_nearsep.answer"
VERSION = 1
VERDICTS = (Claim.NEAR_SEPARABLE.value, Claim.NOT_NEAR_SEPARABLE.value)
STATUSES = (*VERDICTS, Claim.DECOUPLES.value, Claim.DOES_NOT_DECOUPLE.value, "undecided", "error")


_UNSTATED: tuple[str, ...] = ()  # the variables of a line that leaves them to its certificate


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
    field: str | None = None
    unknown_keys: tuple[str, ...] = ()

    @classmethod
    def from_data(cls, data: Json) -> "Answer":
        check_version(data, FORMAT, VERSION, "line of answers")
        line = Entries(data, "line of answers")
        status, record = line.take("status", str), line.record("certificate")
        if status not in STATUSES:
            raise line.malformed("status", "one of " + ", ".join(STATUSES))
        variables = line.several("variables", str) if "variables" in line else _UNSTATED
        return cls(
            line.take("file", str),
            line.take("line", int),
            line.take("input", str),
            status,
            line.take("f", str),
            line.take("g", str),
            line.take("where", str),
            record,
            line.take("message", str),
            variables,
            line.take("r", str, is_optional=True),
            line.take("field", str, is_optional=True),
            line.rest(),
        )

    def to_data(self) -> Json:
        data = {"format": FORMAT, "version": VERSION, **vars(self)}
        del data["unknown_keys"]
        for key in "r", "field":
            if data[key] is None:
                del data[key]
        return data | {"certificate": self.certificate and to_data(self.certificate)}

    def check(self, meter: Meter) -> None:
        record, given = self.certificate, self.input
        if record is None or given is None:
            raise Flaw("the verdict has no certificate, or no input")
        record.check(meter)
        require(self.status == record.claim.value, "the verdict is not the certificate's")
        is_stated = self.variables != _UNSTATED
        has_other = is_stated and self.variables != listed(record.names)
        require(not has_other, "the certificate has other variables")
        require((self.r is None) == (record.r is None), "the verdict is not the certificate's")
        # A refutation without variables leaves its field to the certificate too. What is refuted
        # at one value of a name is refuted for a transcendental one.
        is_implied = not is_stated and self.where is None and self.status == VERDICTS[1]
        texts = Texts(
            question=[given] if self.r is None else [given, self.r],
            answer=[text for text in (self.f, self.g) if text is not None],
            equations=1,
            variables=sum(record.names.sides, ()) if is_stated else (),
            where=record.where() if is_implied else self.where,
            is_where_implied=is_implied,
            field=self.field,
        )

        def statements(
            field: FlintField, question: list[FlintFraction], pair: list[FlintFraction]
        ) -> None:
            check_all(
                lambda: check_question(field, record, *question),
                lambda: check_pair(field, record, pair),
            )

        check_all(
            lambda: compare_texts(record, texts, meter, statements),
            lambda: check_nothing_else(self.unknown_keys, self.message),
        )


def listed(names: Names) -> tuple[str, ...]:
    """Return the variables as a line states them: those of one side share an entry."""
    return tuple(" ".join(side) for side in names.sides)


def check_question(
    field: FlintField, record: Record, p: FlintFraction, r: FlintFraction | None = None
) -> None:
    """The certificate is about the polynomial that a user typed, and about the function."""
    check_curve(field, record, p, "the certificate is about another polynomial")
    if r:
        top, bottom = map(field.polynomial, record.r or ({}, {}))
        require(record.r, "the certificate is not about decoupling")
        check_equal(field, r, (top, bottom), "the certificate is about another function")
