"""What a rule on the nature of Q consists of, and the facts that several rules need."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from typing import NamedTuple, Protocol

from ...._arith.failures import Flaw, require
from ...._arith.meter import Meter
from ...claims import Claim
from ...record import Record
from ..angle import IrrationalAngle, RationalAngle, check_bits
from ..model import StatedModel
from ..nature.billiard import Billiard
from ..nature.cofactor import Cofactor
from ..steps import Step, inward_normals

PROPERTIES = "algebraic", "D-finite", "D-algebraic"  # each implies the next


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
        if first_true <= last_false:  # no certificate gets here, unless one of the rules is false
            raise Flaw("the rules contradict one another")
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


class SpecialAnswers(Protocol):
    @property
    def answers(self) -> Answers:
        """The nature of Q at some values of the symbolic weights."""


class Evidence(Protocol):
    """The facts about a reduced model. A certificate states them, and a search finds them.

    Each method returns the fact that has its name in ``Grounds``, or raises ``Flaw``.
    """

    def embedding(self) -> int: ...
    def bits(self) -> int: ...
    def irrational_angle(self) -> IrrationalAngle: ...
    def rational_angle(self) -> RationalAngle: ...
    def invariants(self) -> Record: ...
    def decoupling(self) -> Record: ...
    def special(self) -> SpecialAnswers: ...
    def billiard(self) -> Billiard: ...
    def edge(self) -> tuple[Step, Step]: ...
    def cofactor(self) -> Cofactor: ...


class Standing(Enum):
    """Who vouches for the step from a rule's hypotheses to its conclusion."""

    LEMMA = "lemma"  # the manual proves it, by known methods
    PUBLISHED = "published"  # a paper does, but the hypotheses are stated from memory
    NEW = "new"  # the manual proves it, and no mathematician has refereed the proof


class Rule(NamedTuple):
    """``check`` raises ``Flaw`` unless each hypothesis holds, and returns the claim that follows.

    It asks the evidence for the facts that it needs. ``claims`` lists all that it can return. In
    the sentence ``hypotheses``, a formula stands between dollar signs, and a name in braces stands
    for a phrase of ``NatureWriter``.
    """

    number: int
    standing: Standing
    source: str
    hypotheses: str
    claims: tuple[str, ...]
    check: Callable[[StatedModel, Evidence, Meter], str]


def has_invariants(evidence: Evidence) -> bool:
    return evidence.invariants().claim is Claim.NEAR_SEPARABLE


def decouples(evidence: Evidence) -> bool:
    return evidence.decoupling().claim is Claim.DECOUPLES


def require_positive(model: StatedModel, evidence: Evidence, meter: Meter) -> None:
    """The weights are positive numbers under the stated real embedding of their field."""
    embedding, bits = evidence.embedding(), evidence.bits()
    check_bits(bits)
    meter.spend((len(model.modulus) * bits / 16) ** 2 * len(model.steps))
    model.positive_weights(embedding, bits)


def require_no_half_plane(model: StatedModel) -> None:
    require(not any(inward_normals(model.steps)), "the steps lie in a half-plane")


def require_short_backward_steps(model: StatedModel) -> None:
    """The least first coordinate of the steps is -1, and so is the least second one."""
    require(max(model.shift) <= 1, "a step has a coordinate below -1")
    require(min(model.shift) == 1, "one of the coordinates never falls")
