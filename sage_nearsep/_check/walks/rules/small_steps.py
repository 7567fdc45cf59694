"""Rules 7 to 10: the published theorems on small steps."""

from ...._arith.failures import require
from ...._arith.meter import Meter
from ..model import StatedModel
from ..steps import large_steps
from .rule import (
    Evidence,
    Rule,
    Standing,
    decouples,
    has_invariants,
    require_no_half_plane,
    require_positive,
)

_NORTH_EAST = {(-1, 1), (0, 1), (1, 1), (1, 0), (1, -1)}
_ELLIPTIC = "The steps are small and lie in no half-plane, {positive}"


def _require_rational(model: StatedModel) -> None:
    *tops, bottom = model.in_generator()
    for top in tops:
        is_rational = top * bottom.leading_coefficient() == bottom * top.leading_coefficient()
        require(is_rational, "a weight is not rational")


def _require_elliptic(model: StatedModel, evidence: Evidence, meter: Meter) -> None:
    require(not large_steps(model.steps), "a step is large")
    require_no_half_plane(model)
    require_positive(model, evidence, meter)


def _require_origin(model: StatedModel) -> None:
    require(model.start == (0, 0), "the start is not the origin")


def _group_and_orbit_sum(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    _require_elliptic(model, evidence, meter)
    _require_origin(model)
    if not has_invariants(evidence):
        return "not D-finite"
    return "algebraic" if decouples(evidence) else "D-finite, not algebraic"


GROUP_AND_ORBIT_SUM = Rule(
    7,
    Standing.PUBLISHED,
    "Dreyfus, Elvey Price and Raschel, arXiv:2409.12806",
    f"{_ELLIPTIC}, {{group}}",
    ("not D-finite", "algebraic", "D-finite, not algebraic"),
    _group_and_orbit_sum,
)


def _infinite_group(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    _require_elliptic(model, evidence, meter)
    _require_rational(model)
    _require_origin(model)
    require(not has_invariants(evidence), "the group is finite")
    return "D-algebraic" if decouples(evidence) else "not D-algebraic"


INFINITE_GROUP = Rule(
    8,
    Standing.PUBLISHED,
    "Bernardi, Bousquet-Mélou and Raschel, arXiv:1708.08215; Hardouin and Singer, "
    "arXiv:2010.00963; Dreyfus and Hardouin, arXiv:1902.10558; Dreyfus for t",
    f"{_ELLIPTIC} and rational, {{group}}",
    ("D-algebraic", "not D-algebraic"),
    _infinite_group,
)


def _any_start(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    _require_elliptic(model, evidence, meter)
    if has_invariants(evidence):
        require(not decouples(evidence), "the group is finite, and the start decouples")
        return "not algebraic"
    return "not D-finite" if decouples(evidence) else "not D-algebraic"


ANY_START = Rule(
    9,
    Standing.PUBLISHED,
    "Elvey Price, arXiv:2204.06847, with Lemma 36 of the manual for the passage to one value of t",
    f"{_ELLIPTIC}, {{group}}",
    ("not algebraic", "not D-finite", "not D-algebraic"),
    _any_start,
)


def _genus_zero(model: StatedModel, evidence: Evidence, meter: Meter) -> str:
    require(not large_steps(model.steps), "a step is large")
    is_singular = {(-1, 1), (1, -1)} < set(model.steps) <= _NORTH_EAST
    require(is_singular, "the steps are not NW, SE and some of N, NE and E")
    _require_origin(model)
    require_positive(model, evidence, meter)
    _require_rational(model)
    return "not D-algebraic"


GENUS_ZERO = Rule(
    10,
    Standing.PUBLISHED,
    "Dreyfus, Hardouin, Roques and Singer, arXiv:1710.02848",
    "The steps are NW, SE and some of N, NE and E, with positive rational weights",
    ("not D-algebraic",),
    _genus_zero,
)
