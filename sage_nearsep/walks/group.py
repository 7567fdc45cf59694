"""The group of a model with small steps, after Bousquet-Mélou and Mishna.

Write S = A(y)/x + B(y) + C(y) x. The map x -> A(y)/(C(y) x) keeps S and is its own inverse, and
there is a second such map for y. The two generate a dihedral group. It is finite exactly if the
generic orbit on the kernel's curve is, and the solver proves which is the case.
"""

from typing import Any

from .._arith.field import FlintFraction
from .._arith.terms import X, Y
from .._check.walks.steps import large_steps
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._search.separation.solver import orbit_size
from ._kernel import Kernel, WithKernel
from ._weights import Weights

Element = tuple[FlintFraction, FlintFraction]  # the images of x and of y


def require_group(kernel: Kernel) -> None:
    if large := large_steps(kernel.weights):
        raise ValueError(
            f"the group needs small steps, with coordinates from -1 to 1, and {large[0]} is a "
            "large step; ask orbit_size() or invariants(), which work for any steps"
        )
    for side, name in enumerate("xy"):
        if not {-1, 1} <= {step[side] for step in kernel.weights}:
            raise ValueError(
                f"the group needs steps that raise {name} and steps that lower it, and this model "
                "lies in a half-plane; ask nature() or orbit_size()"
            )


def _moved(weights: Weights, element: Element, side: int) -> Element:
    """Apply the involution that changes one coordinate."""
    field, (top, bottom) = weights.field, element[side]
    zero, forms = 0 * top, {}
    for sign in -1, 1:
        steps = [(sign, k) if side == X else (k, sign) for k in (-1, 0, 1)]
        coefficients = [weights.numerators.get(step, zero) for step in steps]
        forms[sign] = field.homogeneous_value(coefficients, element[1 - side])
    image = weights.lowest_terms(field.product(forms[-1], bottom), field.product(forms[1], top))
    return (image, element[Y]) if side == X else (element[X], image)


def _identity(weights: Weights) -> Element:
    x, y = weights.field.ring.gens()[:2]
    return (x, x**0), (y, y**0)


@protected_methods()
class GroupMethods(WithKernel):
    """The part of :class:`WalkModel` that is about its group."""

    def _elements(self, weights: Weights, deadline: Deadline) -> list[Element]:
        """Return the elements in cyclic order. The group does not depend on a value of t."""
        require_group(self._kernel)
        order = orbit_size(self._with_indeterminate()._decided(deadline))
        if order is None:
            raise ValueError(
                "the group is infinite, as certificate() proves; ask involutions() for its two "
                "generators, or decouple() and nature() for what follows"
            )
        elements = [_identity(weights)]
        for k in range(order - 1):
            deadline.check()
            elements.append(_moved(weights, elements[-1], k % 2))
        return elements

    def _involutions(self, weights: Weights) -> list[Element]:
        return [_moved(weights, _identity(weights), side) for side in (X, Y)]

    def involutions(self) -> tuple[tuple[Any, Any], ...]:
        r"""
        Return the two generators of the group of a model with small steps.

        Each is a pair `(X, Y)` of rational functions with `S(X, Y) = S(x, y)`. The first keeps
        `y`, and the second keeps `x`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").involutions()
            ((1/(x*y), y), (x, 1/(x^2*y)))
        """
        require_group(self._kernel)
        weights = Weights(self._kernel)
        images = self._involutions(weights)
        return tuple((weights.function(*a), weights.function(*b)) for a, b in images)

    def group(self, timeout: float | None = 60) -> list[tuple[Any, Any]]:
        r"""
        Return the elements `(X, Y)` of a finite group, for a model with small steps.

        The list starts at `(x, y)`. The two involutions are applied in turn, so the second entry
        differs from the first in `X`, the third from the second in `Y`, and so on. Large steps or
        an infinite group raise :class:`ValueError`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").group()
            [(x, y), (y/x, y), (y/x, 1/x), (1/y, 1/x), (1/y, x/y), (x, x/y)]
        """
        deadline, weights = Deadline(timeout), Weights(self._kernel)
        elements = self._elements(weights, deadline)
        return [(weights.function(*a), weights.function(*b)) for a, b in elements]

    def orbit_sum(self, r: Any = None, timeout: float | None = 60) -> Any:
        r"""
        Return the sum of `r(X, Y)` over the entries of :meth:`group`, with alternating signs.

        The function `r` defaults to `xy`. The sum is 0 exactly if `r` decouples.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").orbit_sum()
            (x^2*y^2 - x^2 - y^2 + 1)/(x*y)
            sage: WalkModel("gessel").orbit_sum()
            0
        """
        deadline, weights = Deadline(timeout), Weights(self._kernel, "x*y" if r is None else r)
        field, elements = weights.field, self._elements(weights, deadline)

        def add_up() -> FlintFraction:
            top, bottom = field.ring.constant(0), field.ring.constant(1)
            for k, element in enumerate(elements):
                above, below = field.at(element, weights.others[0])
                top = field.product(top, below) + (-1) ** k * field.product(above, bottom)
                top, bottom = weights.lowest_terms(top, field.product(bottom, below))
            return top, bottom

        return weights.function(*deadline.guard(add_up, r is not None or field.degree > 1))
