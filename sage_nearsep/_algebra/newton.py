"""The Newton polygon of p: the convex hull of its exponents, by Andrew's monotone chain."""

import math
from collections.abc import Iterable
from typing import NamedTuple

LatticePoint = tuple[int, int]


class Edge(NamedTuple):
    """An edge of the polygon."""

    normal: LatticePoint  # outward and primitive
    points: list[LatticePoint]  # every lattice point on the edge, in order

    @property
    def corner(self) -> LatticePoint:
        """The signs of the normal."""
        a, b = self.normal
        return (a > 0) - (a < 0), (b > 0) - (b < 0)


def vertices(support: Iterable[LatticePoint]) -> list[LatticePoint]:
    """Return the vertices of the convex hull, anticlockwise."""
    inside = sorted(support)  # only the ends of each column can be vertices
    points = sorted({*dict(inside).items(), *dict(reversed(inside)).items()})
    hull: list[LatticePoint] = []
    for half in (points, points[::-1]):
        chain: list[LatticePoint] = []
        for x, y in half:
            while len(chain) > 1:
                (x0, y0), (x1, y1) = chain[-2:]
                if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                    break
                chain.pop()
            chain.append((x, y))
        hull += chain[:-1]
    return hull or points


def edges(support: Iterable[LatticePoint]) -> list[Edge]:
    """Return the edges, anticlockwise. A segment has two, with opposite normals."""
    hull = vertices(support)
    found = []
    for (x0, y0), (x1, y1) in zip(hull, hull[1:] + hull[:1]):
        if length := math.gcd(x1 - x0, y1 - y0):
            dx, dy = (x1 - x0) // length, (y1 - y0) // length
            found.append(Edge((dy, -dx), [(x0 + k * dx, y0 + k * dy) for k in range(length + 1)]))
    return found
