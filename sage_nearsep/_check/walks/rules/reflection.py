"""Rules 12 and 13, which continue a positive function along the kernel's curve by reflections."""

from ...._arith.failures import require
from ...._arith.meter import Meter
from ..model import StatedModel
from ..steps import reaches_infinitely_many
from .rule import Evidence, Rule, Standing, require_positive


def _billiard(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    # The check of the angle covers the hypotheses on the steps and on the weights.
    evidence.rational_angle()
    evidence.billiard()
    return "not D-finite"


BILLIARD = Rule(
    12,
    Standing.NEW,
    "Theorem 1",
    "No half-plane holds all steps, some step leads into the quadrant, {positive}, and the "
    "exponent is {exponent}. {billiard}",
    ("not D-finite",),
    _billiard,
)


def _edge(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    first, second = evidence.edge()
    require({first, second} <= set(model.steps), "an end of the edge is no step")
    is_across = first[0] < 0 < first[1] and second[1] < 0 < second[0]
    require(is_across, "the edge does not lead from north-west to south-east")

    # The two steps lie on ai + bj = c, with a, b > 0. All others lie on one side of that line.
    a, b = first[1] - second[1], second[0] - first[0]
    c = a * first[0] + b * first[1]
    levels = [a * i + b * j for i, j in model.steps]
    require(c >= 0, "the edge passes below the origin")
    require(c in (min(levels), max(levels)), "the two steps lie on no edge")
    require_positive(model, evidence, meter)
    is_infinite = reaches_infinitely_many(model.steps, model.start, meter)
    require(is_infinite, "the walks reach only finitely many points")
    return "not D-finite"


EDGE = Rule(
    13,
    Standing.NEW,
    "Theorem 2",
    "The walks reach infinitely many points, {positive}, and the steps {edge} lie on an edge of "
    "the steps' convex hull that does not pass below the origin",
    ("not D-finite",),
    _edge,
)
