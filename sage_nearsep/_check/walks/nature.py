"""The nature of the series Q: whether it is algebraic, D-finite or D-algebraic.

A proof lists rules by the numbers that they have in the manual. Each rule is one function here. It
raises ``Flaw`` unless all its hypotheses hold, and returns what follows from them. The rules are
applied to the reduced model of Lemma 20.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from flint import fmpq

from ..._arith.failures import Flaw, require
from ..._arith.meter import Meter
from ..._arith.terms import X, Y
from ..claims import Claim
from ..record import Record
from .angle import IrrationalAngle, RationalAngle, check_bits
from .model import StatedModel
from .steps import inward_normals, large_steps, reaches_finitely_many

PROPERTIES = "algebraic", "D-finite", "D-algebraic"  # each implies the next
_NORTH_EAST = {(-1, 1), (0, 1), (1, 1), (1, 0), (1, -1)}


class Answers(NamedTuple):
    """``None`` stands for unknown."""

    algebraic: bool | None = None
    d_finite: bool | None = None
    d_algebraic: bool | None = None

    @classmethod
    def joined(cls, parts: Iterable["Answers"]) -> "Answers":
        """Return all that follows from several conclusions."""
        first_true, last_false = 3, -1
        for part in parts:
            for k, answer in enumerate(part):
                if answer:
                    first_true = min(first_true, k)
                elif answer is not None:
                    last_false = max(last_false, k)
        require(last_false < first_true, "the rules contradict one another")
        return cls(*[None if last_false < k < first_true else k >= first_true for k in range(3)])

    def claim(self) -> str:
        """Return the strongest property that holds, and the weakest that fails."""
        holding = [name for name, answer in zip(PROPERTIES, self) if answer]
        failing = [f"not {name}" for name, answer in zip(PROPERTIES, self) if answer is False]
        return ", ".join(holding[:1] + failing[-1:]) or "unknown"


def _consistent_answers() -> Iterator[Answers]:
    """Yield each way in which some properties fail, the next are unknown, and the rest hold."""
    for failing, unknown in itertools.combinations_with_replacement(range(4), 2):
        yield Answers(*[False] * failing, *[None] * (unknown - failing), *[True] * (3 - unknown))


CLAIMS = {answers.claim(): answers for answers in _consistent_answers()}


@dataclass(frozen=True)
class Special:
    """Values of the parameters, each a numerator and a denominator, and the nature of Q there."""

    values: tuple[tuple[int, int], ...]
    nature: "Nature"

    def model(self, general: StatedModel, meter: Meter) -> StatedModel:
        require(all(bottom for _, bottom in self.values), "a value divides by zero")
        return general.at([fmpq(*value) for value in self.values], meter)


@dataclass(frozen=True)
class Nature:
    """The answers, the rules that give them, and the facts that those rules need.

    ``embedding`` is the position of the field's generator among the real roots of its polynomial,
    and ``bits`` is a precision at which the weights are then seen to be positive.
    """

    kind: ClassVar[str] = "nature"

    answers: Answers
    rules: tuple[int, ...]
    embedding: int = 0
    bits: int = 64
    irrational: IrrationalAngle | None = None
    rational: RationalAngle | None = None
    invariants: Record | None = None
    decoupling: Record | None = None
    special: Special | None = None

    @property
    def claim(self) -> str:
        return self.answers.claim()

    def check(self, given: StatedModel, meter: Meter) -> None:
        model = given.reduced()
        self._check_facts(model, meter)
        require(len(set(self.rules)) == len(self.rules), "a rule is listed twice")
        found = Answers.joined([conclusion(number, model, self, meter) for number in self.rules])
        require(found == self.answers, "the rules do not give the stated nature")

    def _check_facts(self, model: StatedModel, meter: Meter) -> None:
        """Each fact that the proof holds is true of this model, whether or not a rule uses it."""
        for angle in self.irrational, self.rational:
            if angle:
                require(model.steps, "no walk can take a step")
                angle.check(model, self.embedding, meter)
        for record in self.invariants, self.decoupling:
            if record:
                require(model.steps and model.origin == (1, 1), "a least coordinate is not -1")
                model.check_curve(record, meter)
                record.check(meter)
        if self.invariants:
            is_on_invariants = not self.invariants.claim.ignores_multiplicities
            require(is_on_invariants, "the certificate is not about invariants")
        if self.decoupling:
            field, (i, j) = model.field(meter), model.start
            require(self.decoupling.r, "the certificate is not about decoupling")
            top, bottom = map(field.polynomial, self.decoupling.r or ())
            is_monomial = top == bottom * field.polynomial({(i + 1, j + 1, 0): 1})
            require(is_monomial, "the decoupling is that of another start")
        if self.special:
            require(not self.special.nature.special, "the special model has a special model")
            special = self.special.model(model, meter)
            special.check(meter)
            self.special.nature.check(special, meter)

    def has_invariants(self) -> bool:
        if self.invariants is None:
            raise Flaw("it is not known whether invariants exist")
        return self.invariants.claim is Claim.NEAR_SEPARABLE

    def decouples(self) -> bool:
        if self.decoupling is None:
            raise Flaw("it is not known whether the start decouples")
        return self.decoupling.claim is Claim.DECOUPLES


def _require_positive(model: StatedModel, proof: Nature, meter: Meter) -> None:
    check_bits(proof.bits)
    meter.spend((len(model.modulus) * proof.bits / 16) ** 2 * len(model.steps))
    model.positive_weights(proof.embedding, proof.bits)


def _require_rational(model: StatedModel) -> None:
    *tops, bottom = model.in_generator()
    for top in tops:
        is_rational = top * bottom.leading_coefficient() == bottom * top.leading_coefficient()
        require(is_rational, "a weight is not rational")


def _require_elliptic(model: StatedModel, proof: Nature, meter: Meter) -> None:
    """The hypotheses that rules 7 to 9 have in common."""
    require(not large_steps(model.steps), "a step is large")
    require(not any(inward_normals(model.steps)), "the steps lie in a half-plane")
    _require_positive(model, proof, meter)


def _finite(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    require(reaches_finitely_many(model.steps, model.start), "many points can be reached")
    return Answers(algebraic=True)


def _one_counter(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    is_simple = any(a <= 0 or b <= 0 for a, b in inward_normals(model.steps))
    require(is_simple, "both axes restrict the walks")
    return Answers(algebraic=True)


def _invariants_and_decoupling(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    require(proof.has_invariants(), "there are no invariants")
    require(proof.decouples(), "the start does not decouple")
    return Answers(algebraic=True)


def _hadamard(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    field = model.field(meter)
    for side in X, Y:
        # The steps that move this coordinate have the polynomial V(x) T(y), or its mirror.
        (a, b), part = model.origin, field.ring.constant(0)
        for (i, j), weight in zip(model.steps, model.numerators(field)):
            if (i, j)[side]:
                part += weight * field.polynomial({(a + i, b + j, 0): 1})
        if field.splits(part):
            return Answers(d_finite=True)
    raise Flaw("S is not of the form U(x) + V(x) T(y)")


def _irrational_exponent(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    require(proof.irrational, "the exponent is not known to be irrational")
    return Answers(d_finite=False)


def _integer_exponent(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    angle = proof.rational
    require(angle and angle.order % angle.turn == 0, "the exponent is not known to be an integer")
    return Answers(algebraic=False)


def _group_and_orbit_sum(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    _require_elliptic(model, proof, meter)
    require(model.start == (0, 0), "the start is not the origin")
    is_finite = proof.has_invariants()
    return Answers(is_finite and proof.decouples(), is_finite)


def _decoupling_and_infinite_group(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    _require_elliptic(model, proof, meter)
    _require_rational(model)
    require(model.start == (0, 0), "the start is not the origin")
    require(not proof.has_invariants(), "the group is finite")
    return Answers(d_algebraic=proof.decouples())


def _any_start(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    _require_elliptic(model, proof, meter)
    is_finite, decouples = proof.has_invariants(), proof.decouples()
    require(not (is_finite and decouples), "the group is finite, and the start decouples")
    if is_finite:
        return Answers(algebraic=False)
    return Answers(d_finite=False) if decouples else Answers(d_algebraic=False)


def _genus_zero(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    is_singular = {(-1, 1), (1, -1)} < set(model.steps) <= _NORTH_EAST
    require(is_singular, "the steps are not NW, SE and some of N, NE and E")
    require(model.start == (0, 0), "the start is not the origin")
    _require_positive(model, proof, meter)
    _require_rational(model)
    return Answers(d_algebraic=False)


def _specialisation(model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    if proof.special is None:
        raise Flaw("no values of the weights are given")
    return Answers(*(False if answer is False else None for answer in proof.special.nature.answers))


RULES: dict[int, Callable[[StatedModel, Nature, Meter], Answers]] = {
    1: _finite,
    2: _one_counter,
    3: _invariants_and_decoupling,
    4: _hadamard,
    5: _irrational_exponent,
    6: _integer_exponent,
    7: _group_and_orbit_sum,
    8: _decoupling_and_infinite_group,
    9: _any_start,
    10: _genus_zero,
    11: _specialisation,
}


def conclusion(number: int, model: StatedModel, proof: Nature, meter: Meter) -> Answers:
    """Return what a rule says of a reduced model, given the facts in the proof."""
    require(number in RULES, "a rule is not known")
    require(model.steps or number == 1, "no walk can take a step")
    meter.spend(len(model.steps) ** 2 * Meter.PYTHON_STEP)
    return RULES[number](model, proof, meter)
