"""Rules 12 and 13, which continue a positive function along the kernel's curve by reflections."""

from ...._arith.failures import require
from ...._arith.meter import Meter
from ..model import StatedModel
from ..steps import Step, has_forward_step
from .rule import Evidence, Rule, Standing, require_positive


def _billiard(model: StatedModel, facts: Evidence, meter: Meter) -> str:
    # The check of the angle covers the hypotheses on the steps and on the weights.
    for name in "embedding", "rational", "billiard":
        facts.need(name)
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


def _reaches_level(model: StatedModel, normal: Step, level: int, meter: Meter) -> bool:
    """Whether a walk reaches a point with ax + by >= level. Only finitely many points lie below."""
    (a, b), seen, queue = normal, {model.start}, [model.start]
    for x, y in queue:
        if a * x + b * y >= level:
            return True
        meter.spend(1000 * len(model.steps))
        new = {(x + i, y + j) for i, j in model.steps if x + i >= 0 and y + j >= 0} - seen
        seen |= new
        queue += new
    return False


def _edge(model: StatedModel, facts: Evidence, meter: Meter) -> str:
    first, second = facts.need("edge")
    require({first, second} <= set(model.steps), "an end of the edge is no step")
    is_across = first[0] < 0 < first[1] and second[1] < 0 < second[0]
    require(is_across, "the edge does not lead from north-west to south-east")

    # The two steps lie on ai + bj = c, with a, b > 0. All others lie on one side of that line.
    a, b = first[1] - second[1], second[0] - first[0]
    c = a * first[0] + b * first[1]
    levels = [a * i + b * j for i, j in model.steps]
    require(c >= 0, "the edge passes below the origin")
    require(c in (min(levels), max(levels)), "the two steps lie on no edge")
    require_positive(model, facts, meter)

    # Lemma 37: the walks reach infinitely many points if they reach the level am + bM.
    m, M = model.origin
    is_infinite = has_forward_step(model.steps) or _reaches_level(
        model, (a, b), a * m + b * M, meter
    )
    require(max(levels) > 0 and is_infinite, "the walks reach only finitely many points")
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
