"""The paper's necessary conditions, read off the Newton polygon."""

import math
from functools import lru_cache
from typing import Any

from .._algebra.curve import Curve
from .._algebra.field import Field
from .._algebra.homogeneous import divides_binomial
from .._algebra.newton import Edge, edges
from .._runtime.deadline import Deadline

Proof = tuple[str, dict[str, Any]]  # the kind and the data


@lru_cache(maxsize=1024)
def _is_separable(field: Field, edge: frozenset[tuple[tuple[int, ...], int]]) -> bool:
    return divides_binomial(field.gather(field.to_polynomial(dict(edge)), 0))


def _edge_is_obstacle(curve: Curve, edge: Edge) -> bool:
    length, field = len(edge.points) - 1, curve.field
    # A long edge costs more than the loop search, which will refute the polynomial too.
    if length == 1 or length * field.degree * (1 + field.rank) > 32:
        return False
    index: dict[tuple[int, ...], int] = {point: k for k, point in enumerate(edge.points)}
    terms = frozenset(
        ((index[e[:2]], 0, *e[2:]), c) for e, c in curve.terms.items() if e[:2] in index
    )
    if sum(abs(c).bit_length() + 64 for _, c in terms) > 4000:
        return False
    return not _is_separable(field, terms)


def obstruction(curve: Curve, deadline: Deadline) -> Proof | None:
    """Return a necessary condition that a primitive curve fails, if there is one."""
    factor = curve.repeated_factor(deadline)
    if factor is not None:
        # This gcd has each repeated factor once less than p; its radical's square divides p.
        root = Curve.of(curve.field, factor).radical(deadline)
        return "repeated-factor", {"factor": root.terms}
    corners: dict[tuple[int, int], Edge] = {}
    for edge in edges((e[0], e[1]) for e in curve.terms):
        if all(edge.normal):
            other = corners.setdefault(edge.corner, edge)
            if other is not edge:
                return "edges", {"weights": [other.normal, edge.normal]}
    for edge in corners.values():
        if _edge_is_obstacle(curve, edge):
            return "leading-part", {"weights": [edge.normal]}
    weights = [edge.normal for edge in corners.values()]
    if len(weights) == 4:
        ratios = [(a, b) if a * b > 0 else (b, a) for a, b in weights]
        if abs(math.prod(a for a, _ in ratios)) != abs(math.prod(b for _, b in ratios)):
            return "multiplicities", {"weights": weights}
    return None
