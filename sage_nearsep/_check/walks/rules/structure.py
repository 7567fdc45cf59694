"""Rules 1 to 4 and 11, which hold for any weights."""

from ...._arith.failures import Flaw, require
from ...._arith.meter import Meter
from ...._arith.terms import X, Y
from ..model import StatedModel
from ..steps import inward_normals, reaches_infinitely_many
from .rule import (
    Answers,
    Evidence,
    Rule,
    Standing,
    decouples,
    has_invariants,
    require_short_backward_steps,
)


def _finite(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    is_infinite = reaches_infinitely_many(model.steps, model.start, meter)
    require(not is_infinite, "the walks reach infinitely many points")
    return "algebraic"


FINITE = Rule(
    1,
    Standing.LEMMA,
    "Lemma 23",
    "The walks reach only finitely many points, so that $Q$ is even rational",
    ("algebraic",),
    _finite,
)


def _one_axis(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    is_simple = any(a <= 0 or b <= 0 for a, b in inward_normals(model.steps))
    require(is_simple, "both axes restrict the walks")
    return "algebraic"


ONE_AXIS = Rule(
    2,
    Standing.LEMMA,
    "Lemma 24",
    "Only one of the two axes restricts the walks, except near the start",
    ("algebraic",),
    _one_axis,
)


def _invariants_and_decoupling(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    require_short_backward_steps(model)
    require(has_invariants(evidence), "there are no invariants")
    require(decouples(evidence), "the monomial of the start does not decouple")
    return "algebraic"


INVARIANTS_AND_DECOUPLING = Rule(
    3,
    Standing.LEMMA,
    "Lemma 26",
    "No step has a coordinate below $-1$, invariants exist, and {monomial} decouples",
    ("algebraic",),
    _invariants_and_decoupling,
)


def _hadamard(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    field, (a, b) = model.field(meter), model.shift
    for side in X, Y:
        # The steps that move this coordinate have the polynomial V(x) T(y), or its mirror.
        part = field.ring.constant(0)
        for (i, j), weight in model.weighted_steps(field).items():
            if (i, j)[side]:
                part += weight * field.polynomial({(a + i, b + j, 0): 1})
        if field.splits(part):
            return "D-finite"
    raise Flaw("the step polynomial is no Hadamard product")


HADAMARD = Rule(
    4,
    Standing.LEMMA,
    "Lemma 25, which uses Lipshitz's theorem on Hadamard products",
    "The step polynomial is $U(x) + V(x) T(y)$, or the mirror image of that",
    ("D-finite",),
    _hadamard,
)


def _specialisation(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    special = evidence.special().answers
    return Answers(*(False if answer is False else None for answer in special)).claim()


SPECIALISATION = Rule(
    11,
    Standing.LEMMA,
    "Lemma 28",
    "{special}",
    ("not algebraic", "not D-finite", "not D-algebraic"),
    _specialisation,
)
