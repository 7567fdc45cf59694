"""The nature of the series Q: whether it is algebraic, D-finite or D-algebraic.

A proof lists rules, and holds the facts that they need. The facts are checked first, and then the
rules are applied to the reduced model of Lemma 20.
"""

from dataclasses import dataclass, field
from typing import ClassVar, TypeVar

from flint import fmpq

from ...._arith.failures import Flaw, require
from ...._arith.meter import Meter
from ...encoding import malformed
from ...record import Record
from ..angle import IrrationalAngle, RationalAngle
from ..model import StatedModel
from ..nature.billiard import Billiard
from ..nature.cofactor import Cofactor
from ..nature.subfield import Subfield
from ..rules import CLAIMS, Answers, conclusion
from ..rules.invariants import UNIT_COFACTOR
from ..rules.reflection import EDGE
from ..steps import FREE, End, Step, has_forward_step

Fact = TypeVar("Fact")


@dataclass(frozen=True)
class Grounds:
    """The numbers of the rules, and the facts.

    ``embedding`` is the position of the field's generator among the real roots of its polynomial,
    and ``bits`` is a precision at which the weights are then seen to be positive.
    """

    rules: tuple[int, ...]
    subfield: Subfield | None = None
    embedding: int = 0
    bits: int = 64
    irrational_angle: IrrationalAngle | None = field(default=None, metadata={"key": "irrational"})
    rational_angle: RationalAngle | None = field(default=None, metadata={"key": "rational"})
    invariants: Record | None = None
    decoupling: Record | None = None
    special: "Special | None" = None
    billiard: Billiard | None = None
    edge: tuple[Step, Step] | None = None
    cofactor: Cofactor | None = None

    def model(self, given: StatedModel, meter: Meter) -> StatedModel:
        """Return the model that the facts and the rules are about."""
        return self.subfield.model(given.reduced(), meter) if self.subfield else given.reduced()

    def check(self, model: StatedModel, meter: Meter) -> None:
        """Each fact is true of this model, whether or not a rule uses it.

        The last two serve one rule each, and that rule checks them.
        """
        for fact, rule in (self.edge, EDGE), (self.cofactor, UNIT_COFACTOR):
            require(fact is None or rule.number in self.rules, "a fact stands without its rule")
        for angle in self.irrational_angle, self.rational_angle:
            if angle:
                require(has_forward_step(model.steps), "no step leads into the quadrant")
                angle.check(model, self.embedding, meter)
        if self.billiard:
            angle = StatedEvidence(self).rational_angle()
            self.billiard.check(model, self.embedding, angle.turn, angle.order, meter)
        for record in self.invariants, self.decoupling:
            if record:
                is_plane = all(any(step[side] for step in model.steps) for side in (0, 1))
                require(is_plane, "the steps lie on an axis")
                model.check_curve(record, meter)
                record.check(meter)
        if self.invariants:
            is_on_invariants = not self.invariants.claim.ignores_multiplicities
            require(is_on_invariants, "the certificate is not about invariants")
        if self.decoupling:
            require(self.decoupling.r, "the certificate is not about decoupling")
            polynomial = model.field(meter).polynomial
            top, bottom = map(polynomial, self.decoupling.r or ())
            i, j = model.start
            is_monomial = top == bottom * polynomial({(i + 1, j + 1, 0): 1})
            require(is_monomial, "the decoupling is that of another start")
        if self.special:
            self.special.check(model, meter)


def _stated(fact: Fact | None, key: str) -> Fact:
    if fact is None:
        raise Flaw(f"a rule needs the fact {key!r}, which the proof lacks")
    return fact


class StatedEvidence:
    """The facts of a certificate, as the rules ask for them."""

    def __init__(self, grounds: Grounds) -> None:
        self._grounds = grounds

    def embedding(self) -> int:
        return self._grounds.embedding

    def bits(self) -> int:
        return self._grounds.bits

    def irrational_angle(self) -> IrrationalAngle:
        return _stated(self._grounds.irrational_angle, "irrational")

    def rational_angle(self) -> RationalAngle:
        return _stated(self._grounds.rational_angle, "rational")

    def invariants(self) -> Record:
        return _stated(self._grounds.invariants, "invariants")

    def decoupling(self) -> Record:
        return _stated(self._grounds.decoupling, "decoupling")

    def special(self) -> "Special":
        return _stated(self._grounds.special, "special")

    def billiard(self) -> Billiard:
        return _stated(self._grounds.billiard, "billiard")

    def edge(self) -> tuple[Step, Step]:
        return _stated(self._grounds.edge, "edge")

    def cofactor(self) -> Cofactor:
        return _stated(self._grounds.cofactor, "cofactor")


@dataclass(frozen=True)
class Nature:
    kind: ClassVar[str] = "nature"
    end: ClassVar[End] = FREE

    claim: str
    proof: Grounds = field(metadata={"is_nested": True})

    def __post_init__(self) -> None:
        if self.claim not in CLAIMS:
            raise malformed("the claim", "one of " + "; ".join(CLAIMS))

    @property
    def answers(self) -> Answers:
        return CLAIMS[self.claim]

    def check(self, given: StatedModel, meter: Meter) -> None:
        model, rules = self.proof.model(given, meter), self.proof.rules
        self.proof.check(model, meter)
        require(len(set(rules)) == len(rules), "a rule is listed twice")
        evidence = StatedEvidence(self.proof)
        found = Answers.joined([conclusion(number, model, evidence, meter) for number in rules])
        require(found == self.answers, "the rules do not give the stated nature")


@dataclass(frozen=True)
class Special:
    """Values of the parameters, each a numerator and a denominator, and the nature of Q there."""

    values: tuple[tuple[int, int], ...]
    nature: Nature

    @property
    def answers(self) -> Answers:
        return self.nature.answers

    def model(self, general: StatedModel, meter: Meter) -> StatedModel:
        require(all(bottom for _, bottom in self.values), "a value divides by zero")
        return general.at([fmpq(*value) for value in self.values], meter)

    def check(self, general: StatedModel, meter: Meter) -> None:
        require(not self.nature.proof.special, "the special model has a special model")
        model = self.model(general, meter)
        model.check(meter)
        self.nature.check(model, meter)
