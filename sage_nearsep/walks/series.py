"""The methods of a model that count its walks."""

from typing import Any

from .._runtime.calls import protected_methods
from . import _counts
from ._counting import Target
from ._kernel import WithKernel
from ._kernel_equation import KernelEquation
from ._weights import Weights, natural_number, quadrant_point, stated_model

_AXES: dict[str, Target] = {"x-axis": (None, 0), "y-axis": (0, None)}


def _target(end: Any) -> Target:
    if end is None:
        return None, None
    if not isinstance(end, str):
        return quadrant_point(end, "end")
    if end not in _AXES:
        raise ValueError(f'the end must be a point, "x-axis", "y-axis" or None, not {end!r}')
    return _AXES[end]


@protected_methods()
class SeriesMethods(WithKernel):
    """The part of :class:`WalkModel` that counts."""

    def step_polynomial(self) -> Any:
        r"""
        Return `S(x, y)`, the sum of `w x^i y^j` over the steps `(i, j)` with their weights `w`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").step_polynomial()
            (x^2*y^2 + x + y)/(x*y)
        """
        weights, (a, b) = Weights(self._kernel), self._kernel.origin
        x, y = weights.field.ring.gens()[:2]
        terms = (w * x ** (a + i) * y ** (b + j) for (i, j), w in weights.numerators.items())
        return weights.function(sum(terms, 0 * x), weights.denominator * x**a * y**b)

    def count(
        self, length: int, end: Any = None, start: Any = (0, 0), modulus: int | None = None
    ) -> list[Any]:
        r"""
        Return the list `[a_0, \ldots, a_{length}]` of the numbers of walks in the quadrant.

        A walk counts with the product of the weights of its steps. A count that would need more
        than 4 GB is refused at once. A long one shows a progress bar, and Ctrl-C ends it.

        INPUT:

        - ``length`` -- the greatest number of steps
        - ``end`` -- a point, ``"x-axis"`` or ``"y-axis"``; by default the walks end anywhere
        - ``start`` -- a point of the quadrant
        - ``modulus`` -- a positive integer. The counts are then residues, and for a prime they
          lie in its finite field. With rational weights this is far quicker than an exact count.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("gessel")
            sage: M.count(8, end=(0, 0))
            [1, 0, 2, 0, 11, 0, 85, 0, 782]
            sage: M.count(500, end=(0, 0), modulus=101)[-1].parent()
            Finite Field of size 101
            sage: WalkModel({"N": "a", "S": 1, "E": 1/2}).count(2, end="x-axis")
            [1, 1/2, a + 1/4]
        """
        if modulus is not None and natural_number(modulus, "the modulus") == 0:
            raise ValueError("the modulus must be positive; leave it out for exact counts")
        return _counts.count(
            self._kernel,
            natural_number(length, "the length"),
            _target(end),
            quadrant_point(start, "start"),
            None if modulus is None else int(modulus),
        )

    def series(self, order: int, start: Any = (0, 0)) -> Any:
        r"""
        Return `Q(x, y; t) + O(t^{order})`, a power series over the polynomials in `x` and `y`.

        The coefficient of `x^i y^j t^n` counts the walks of length `n` from the start to `(i, j)`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").series(4)
            1 + x*y*t + (x^2*y^2 + x + y)*t^2 + (x^3*y^3 + 2*x^2*y + 2*x*y^2 + 2)*t^3 + O(t^4)
        """
        model = stated_model(self._kernel, quadrant_point(start, "start"))
        return _counts.series(self._kernel, natural_number(order, "the order"), model.start)

    def kernel_equation(self, start: Any = (0, 0)) -> KernelEquation:
        r"""
        Return the functional equation of `Q`, which the kernel method starts from.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: E = WalkModel("gessel").kernel_equation(); E
            (x*y - t*(x^2*y^2 + x^2*y + y + 1))*Q(x, y) = x*y - t*Q(x, 0) - t*(y + 1)*Q(0, y) +
            t*Q(0, 0)
            sage: E.holds(20)
            True
        """
        return KernelEquation(self._kernel, quadrant_point(start, "start"))
