"""Private: the values of the parameters at which a curve is near-separable.

For the bidegree (2, 2), Lemma 18 gives each component with its degree. For any other, Lemma 19
gives candidates, and the solver decides each at its generic point.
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
from . import collisions, torsion, torus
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


def _by_collisions(family: Family, bound: int, deadline: Deadline) -> list[tuple[Ideal, int]]:
    """Return the locus for a bidegree other than (2, 2), if scaling leaves one parameter."""
    invariant = torus.invariant_monomial(family)
    if invariant is None:
        names = family.names.parameters[: family.parameter_count]
        raise ValueError(
            f"for the bidegree {family.curve.bidegree} a locus is found for one parameter only, "
            "not counting those that scaling x, y and t sets to 1; fix some of " + ", ".join(names)
        )
    if not any(invariant):
        return []
    small, found = torus.on_a_line(family, invariant), []
    for prime in progress.shown(collisions.candidates(small, bound, deadline), "components"):
        deadline.tried["candidates for components"] += 1
        if (d := _degree_at(small, prime, deadline)) and d <= bound:
            found.append((torus.from_the_line(prime, invariant), d))
    return found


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
    method = torsion.components if (m, n) == (2, 2) else _by_collisions
    found += method(family, bound, deadline)
    return sorted(found, key=lambda item: (item[1], sorted(item[0].gens())))
