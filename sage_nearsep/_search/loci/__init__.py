"""Private: the values of the parameters at which a curve is near-separable.

Each method gives candidates that provably include all components. The solver decides each at its
generic point.
"""

import numbers
from functools import partial
from typing import Any

from ..._algebra.curve import Curve
from ..._algebra.pencils import degree
from ..._algebra.varieties import Ideal, generic_point, ideal_of, require_independent
from ..._arith.names import Names
from ..._runtime import limits, progress
from ..._runtime.deadline import Deadline
from ..separation.solver import decide
from . import collisions, torsion
from .family import Family

__all__ = ["Family", "check_bound", "curve_at", "locus"]


class Degenerate(ValueError):
    """The family has no curve at these values of its parameters."""


def check_bound(bound: Any, name: str) -> int:
    if isinstance(bound, bool) or not isinstance(bound, numbers.Integral) or int(bound) < 1:
        raise ValueError(f"{name} must be a positive integer, not {bound!r}")
    if int(bound) > limits.LOCUS_BOUND:
        raise limits.too_large(name, limits.LOCUS_BOUND)
    return int(bound)


def curve_at(family: Family, prime: Ideal) -> tuple[Curve, Names]:
    """Return the numerator at the generic point of a prime ideal, or raise ``Degenerate``."""
    source = family.curve.field
    point, one = generic_point(prime, source, family.names), source.ring.one()
    top, bottom = family.given or (family.curve.polynomial, one)
    for what, q in ("a denominator", bottom), *(("a weight", q) for q in family.nonzero):
        if not point.fraction(q, one)[0]:
            raise Degenerate(f"{what} vanishes on this component")
    if not (numerator := point.fraction(top, bottom)[0]):
        raise Degenerate("the polynomial vanishes on this component")
    return Curve.of(point.field, numerator), point.names


def _degree_at(family: Family, prime: Ideal, deadline: Deadline) -> int | None:
    """Return the degree of f at the generic point; ``None`` if there is none, or it is left out."""
    try:
        curve, names = deadline.guard(partial(curve_at, family, prime))
    except Degenerate:
        return None
    if curve.field.degree > limits.FIELD_DEGREE:
        raise deadline.undecided("since a candidate's field is too large", "Lower the bound.")
    curve = curve.primitive(deadline) if all(curve.bidegree) else curve
    if curve.bidegree != family.curve.bidegree:
        return None
    pair = decide(curve, names, "fibres", deadline).pair
    return pair and degree(pair[0])


def locus(family: Family, bound: int, deadline: Deadline) -> list[tuple[Ideal, int]]:
    """Return the components with the degree of f, for each degree up to the bound."""
    curve, (m, n) = family.curve, family.curve.bidegree
    require_independent(curve.field)
    found, pair = [], decide(curve, family.names, "fibres", deadline).pair
    if pair:  # a special value can only lower the degree
        if degree(pair[0]) <= bound:
            found.append((ideal_of(curve.field, family.parameter_count, []), degree(pair[0])))
        bound = min(bound, degree(pair[0]) - 1)
    if bound < m or curve.repeated_factor(deadline) is not None:
        return found
    if (m, n) != (2, 2) and family.parameter_count > 1:
        raise ValueError(
            f"for the bidegree {(m, n)} a locus is found for one parameter only; fix all but one "
            f"of {', '.join(family.names.parameters[: family.parameter_count])}"
        )
    method = torsion if (m, n) == (2, 2) else collisions
    candidates = method.candidates(family, bound, deadline)
    for prime, expected in progress.shown(candidates, "components"):
        deadline.tried["candidates for components"] += 1
        d = _degree_at(family, prime, deadline)
        if d and d <= bound and expected in (d, None):
            found.append((prime, d))
    return sorted(found, key=lambda item: (item[1], sorted(item[0].gens())))
