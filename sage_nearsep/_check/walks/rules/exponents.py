"""Rules 5 and 6, on the exponent of the walks between two points.

The check of an angle shows that the weights are positive, and that no half-plane holds the steps.
``Grounds`` takes an angle only if a step leads into the quadrant.
"""

from ...._arith.failures import require
from ...._arith.meter import Meter
from ..model import StatedModel
from .rule import Evidence, Rule, Standing

_HYPOTHESES = "No half-plane holds all steps, some step leads into the quadrant, {positive}, and"
_ASYMPTOTICS = "the asymptotics of Denisov and Wachtel, arXiv:1110.1254"


def _irrational(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    evidence.irrational_angle()
    return "not D-finite"


IRRATIONAL = Rule(
    5,
    Standing.LEMMA,
    "Lemma 35, which only language models have reviewed. It follows Bostan, Raschel and Salvy, "
    f"arXiv:1205.3300, and uses {_ASYMPTOTICS}",
    f"{_HYPOTHESES} the exponent is irrational",
    ("not D-finite",),
    _irrational,
)


def _integer(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    angle = evidence.rational_angle()
    require(angle.order % angle.turn == 0, "the exponent is no integer")  # it is -1 - order/turn
    return "not algebraic"


INTEGER = Rule(
    6,
    Standing.LEMMA,
    f"Lemma 27, which uses {_ASYMPTOTICS}",
    f"{_HYPOTHESES} the exponent is the integer {{exponent}}",
    ("not algebraic",),
    _integer,
)
