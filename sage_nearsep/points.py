r"""
The points of an orbit.

::

    sage: from sage_nearsep import PoleOrbit
    sage: PoleOrbit("x*y - x - y - x^2*y^2").first().leading_parts()
    {(2, -1): -x^2*y^2 - x}
"""

import math
from typing import Any

from ._algebra.numbers import sharpened
from ._input.labels import same
from ._output.pairlike import PairLike
from ._runtime.calls import protected_methods
from ._runtime.deadline import Deadline
from ._runtime.sage import PolynomialRing
from ._saving import portable
from ._search.orbits.enumeration import PointIndex
from ._search.orbits.points import LocalEdge, PointClass, chart

from sage.structure.element import Element


@protected_methods(plain=("__init__", "__bool__"))
class OrbitPoint(PairLike, Element):
    r"""
    A point `(x, y)` of a :class:`~sage_nearsep.PoleOrbit`. It unpacks and compares as a pair.

    EXAMPLES::

        sage: from sage_nearsep import PoleOrbit
        sage: PoleOrbit("x*y - x - y - x^2*y^2").first() == (Infinity, 0)
        True
    """

    def __init__(self, parent: Any, point_index: PointIndex, x: Any, y: Any) -> None:
        Element.__init__(self, parent)
        self._point_index, self._pair = point_index, (x, y)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: Any) -> bool:
        if isinstance(other, OrbitPoint) and other.parent() is self.parent():
            return self._point_index == other._point_index
        is_pair = isinstance(other, (tuple, OrbitPoint)) and len(other) == 2
        return is_pair and all(map(same, self, other))

    def __ne__(self, other: Any) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._pair)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.parent(), (portable(self._pair),)

    def minimal_polynomials(self) -> tuple[Any, Any]:
        r"""
        Return the coordinates' minimal polynomials over the coefficient field; 1 for infinity.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: PoleOrbit("x*(y^2 - 2) - 1").first().minimal_polynomials()
            (1, y^2 - 2)
        """
        orbit = self.parent()
        classes = orbit._enumeration.orbit.classes
        x, y = (
            orbit._input_ring.univariate(classes[k].polynomial, classes[k].side)
            for k, _ in self._point_index
        )
        return x, y

    def leading_parts(self, timeout: float | None = 60) -> dict[tuple[int, int], Any]:
        r"""
        Return the leading parts of `p` at this point, by weight.

        As in the paper, a finite coordinate is first moved to 0; its weight is negative,
        and that of an infinite one is positive. A near-separable `p` has one leading part
        at each point. At an irrational point the coefficients lie in ``QQbar``, or are
        algebraic functions of the parameters.

        EXAMPLES::

            sage: from sage_nearsep import PoleOrbit
            sage: O = PoleOrbit("x*y - 1 - y - x^2*y - x^2*y^2")
            sage: O((Infinity, -1)).leading_parts()
            {(1, -1): x^2*y - x}
            sage: len(PoleOrbit("1 + x^4 + x^3*y + y^2").first().leading_parts())
            2
        """
        return {weight: part for weight, part, _ in self._local(Deadline(timeout))}

    def _local(self, deadline: Deadline) -> list[tuple[tuple[int, int], Any, LocalEdge]]:
        orbit = self.parent()
        input_ring, enumeration = orbit._input_ring, orbit._enumeration
        classes = enumeration.conjugacy_classes(self._point_index.x[0], deadline)
        points = next(points for points, indices in classes if self._point_index in indices)
        m, n = points.curve.bidegree
        flips = points.xs.is_infinity, points.ys.is_infinity
        found = []
        for part in deadline.guard(
            points.leading_parts, points.size * input_ring.field.degree > 20
        ):
            a, b = (order if flip else -order for order, flip in zip(part.orders, flips))
            monomials = [
                (m - i if flips[0] else i, n - j if flips[1] else j) for i, j in part.terms
            ]
            if points.size == 1:
                line, (x, y) = input_ring.field.univariate_ring, input_ring.field.ring.gens()[:2]
                *values, scale = input_ring.field.to_multivariate(
                    [*map(line, part.terms.values()), line(1)], 0
                )
                top = sum(c * x**i * y**j for c, (i, j) in zip(values, monomials))
                polynomial = input_ring.polynomial(top, scale)
            else:
                values = [self._taylor(points, i, j, deadline) for i, j in part.terms]
                polynomial = PolynomialRing(
                    enumeration.embedding.closure, input_ring.names.variables
                )(dict(zip(monomials, values)))
            found.append(((a, b), polynomial, part))
        return found

    def _taylor(self, points: PointClass, i: int, j: int, deadline: Deadline) -> Any:
        enumeration = self.parent()._enumeration
        x, y = (enumeration.roots(k, deadline)[position] for k, position in self._point_index)
        columns = chart(points.curve, points.xs.is_infinity, points.ys.is_infinity)
        total = enumeration.embedding.closure.zero()
        for k in reversed(range(j, len(columns))):
            derivative = columns[k].derivative(i) if i else columns[k]
            total = total * y + math.comb(k, j) * enumeration.embedding.exact(derivative, x)
        total /= math.factorial(i)
        return total if points.curve.field.parameter_count else sharpened(total)  # it is not 0
