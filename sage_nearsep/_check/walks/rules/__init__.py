"""The rules on the nature of Q, under the numbers that they have in the manual."""

from ...._arith.failures import require
from ...._arith.meter import Meter
from ..model import StatedModel
from . import exponents, invariants, reflection, small_steps, structure
from .rule import CLAIMS, PROPERTIES, Answers, Evidence, Rule, Standing

__all__ = ["CLAIMS", "PROPERTIES", "RULES", "Answers", "Evidence", "Rule", "Standing", "conclusion"]

# A search tries the rules in this order, which puts those with cheap facts first.
_ALL = [
    structure.FINITE,
    structure.ONE_AXIS,
    structure.HADAMARD,
    exponents.IRRATIONAL,
    exponents.INTEGER,
    structure.INVARIANTS_AND_DECOUPLING,
    small_steps.GROUP_AND_ORBIT_SUM,
    small_steps.INFINITE_GROUP,
    small_steps.ANY_START,
    small_steps.GENUS_ZERO,
    reflection.EDGE,
    invariants.SHORT_STEPS,
    reflection.BILLIARD,
    invariants.UNIT_COFACTOR,
    structure.SPECIALISATION,
    invariants.NO_DECOUPLING,
]
RULES = {rule.number: rule for rule in _ALL}


def conclusion(number: int, model: StatedModel, evidence: Evidence, meter: Meter) -> Answers:
    """Return what a rule says of a reduced model, or raise ``Flaw`` if it does not apply."""
    require(number in RULES, "a rule is not known")
    require(model.steps or number == 1, "no walk can take a step")
    meter.spend(len(model.steps) ** 2 * Meter.PYTHON_STEP)
    return CLAIMS[RULES[number].check(model, evidence, meter)]
