"""The single points of an orbit, made on demand from its conjugacy classes."""

from typing import NamedTuple

from ..._runtime.deadline import Deadline
from ..._runtime.sage import Scalar
from .layers import ExactOrbit
from .points import PointClass, classes_above, finite
from .roots import Embedding


class PointIndex(NamedTuple):
    """A point: for x and for y, the class in the orbit and the position in the class."""

    x: tuple[int, int]
    y: tuple[int, int]


class Enumeration:
    """Lists the points of an orbit in a fixed order, and grows the orbit as needed."""

    def __init__(self, orbit: ExactOrbit, embedding: Embedding) -> None:
        self.orbit, self.embedding = orbit, embedding
        self.indices: list[PointIndex] = []
        self._listed = 0  # classes whose points are in ``indices``
        self._blocks: dict[int, list[tuple[int, PointClass]]] = {}
        self._roots: dict[int, list[Scalar]] = {}

    def roots(self, index: int, deadline: Deadline) -> list[Scalar]:
        """Return the values of a class, with 0 for infinity."""
        if index not in self._roots:
            self._roots[index] = self.embedding.roots(finite(self.orbit.classes[index]), deadline)
        return self._roots[index]

    def blocks(self, index: int, deadline: Deadline) -> list[tuple[int, PointClass]]:
        """Return the points above a class of x, grouped by their class of y."""
        orbit = self.orbit
        if orbit.classes[index].side:
            return []
        while len(orbit.links) <= index:
            orbit.grow(deadline)
        if index not in self._blocks:
            field = orbit.curve.field
            heavy = (orbit.classes[index].size - 1) * field.degree * 8**field.parameter_count > 15
            self._blocks[index] = deadline.guard(lambda: classes_above(orbit, index), heavy)
        return self._blocks[index]

    def indices_of(
        self, index: int, other: int, points: PointClass, deadline: Deadline
    ) -> list[PointIndex]:
        """Return the single points of a block above the class of x at ``index``."""
        ys = self.roots(other, deadline)
        return [
            PointIndex((index, i), (other, j))
            for i, x in enumerate(self.roots(index, deadline))
            for j in self.embedding.partners(points, x, ys, deadline)
        ]

    def reach(self, count: int, deadline: Deadline) -> bool:
        """List at least ``count`` points; return whether the orbit has so many."""
        while len(self.indices) < count:
            index = self._listed
            while index == len(self.orbit.classes):
                if self.orbit.is_closed:
                    return False
                self.orbit.grow(deadline)
            self.indices = self.indices + [
                point_index
                for other, points in self.blocks(index, deadline)
                for point_index in self.indices_of(index, other, points, deadline)
            ]
            self._listed = index + 1
        return True

    def conjugacy_classes(
        self, index: int, deadline: Deadline
    ) -> list[tuple[PointClass, list[PointIndex]]]:
        return [
            (points, self.indices_of(index, other, points, deadline))
            for other, block in self.blocks(index, deadline)
            for points in deadline.guard(block.conjugacy_classes, block.size > 20)
        ]
