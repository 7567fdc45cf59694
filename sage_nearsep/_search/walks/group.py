"""The group of a model with small steps, after Bousquet-Mélou and Mishna.

Write S = A(y)/x + B(y) + C(y) x. The map x -> A(y)/(C(y) x) keeps S and is its own inverse, and
there is a second such map for y. The two generate a dihedral group of maps of the kernel's curve.
Its order is the size of a generic orbit, which the solver proves. For a value of t, it may be
smaller than the group that the two maps generate on the plane.
"""

from collections.abc import Collection, Sequence

from ..._algebra.curve import Curve
from ..._algebra.field import coefficient_field
from ..._arith.field import FlintFraction, Polynomial
from ..._arith.names import Names
from ..._arith.terms import X, Y
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import Step, large_steps
from ..._runtime.deadline import Deadline
from ...errors import NotApplicableError
from ..separation.solver import orbit_size
from .facts import Facts

Image = tuple[FlintFraction, FlintFraction]  # of x and of y


def require_group(steps: Collection[Step]) -> None:
    if large := large_steps(steps):
        raise NotApplicableError(
            f"the group needs small steps, with coordinates from -1 to 1, and {large[0]} is a "
            "large step",
            "ask orbit_size() or invariants(), which work for any steps",
        )
    for side, name in enumerate("xy"):
        if not {-1, 1} <= {step[side] for step in steps}:
            raise NotApplicableError(
                f"the group needs steps that raise {name} and steps that lower it, and this model "
                "lies in a half-plane",
                "ask nature() or orbit_size()",
            )


def group_order(curve: Curve, names: Names, facts: Facts, deadline: Deadline) -> int | None:
    """Return the order of the group on the curve, or ``None`` if it is infinite."""
    if curve.bidegree != (2, 2) or curve.radical(deadline) is not curve:
        raise NotApplicableError(
            "at this value of t the kernel has a repeated factor or one in a single variable, so "
            "the involutions do not act on all of its curve",
            "ask orbit_size(), or leave t out",
        )
    return orbit_size(facts.invariants(curve, names, deadline))


def _lowest_terms(model: StatedModel, top: Polynomial, bottom: Polynomial) -> FlintFraction:
    field = coefficient_field(model.modulus, len(model.names.parameters))
    above, below = field.cancel(field.from_flint(top), field.from_flint(bottom))
    return field.to_flint(above), field.to_flint(below)


def _moved(model: StatedModel, element: Image, side: int) -> Image:
    """Apply the involution that changes one coordinate."""
    field, (top, bottom) = model.field(), element[side]
    weights, forms = model.weighted_steps(field), {}
    for sign in -1, 1:
        steps = [(sign, k) if side == X else (k, sign) for k in (-1, 0, 1)]
        coefficients = [weights.get(step, 0 * top) for step in steps]
        forms[sign] = field.homogeneous_value(coefficients, element[1 - side])
    image = _lowest_terms(model, field.product(forms[-1], bottom), field.product(forms[1], top))
    return (image, element[Y]) if side == X else (element[X], image)


def _identity(model: StatedModel) -> Image:
    x, y = model.field().ring.gens()[:2]
    return (x, x**0), (y, y**0)


def involutions(model: StatedModel) -> list[Image]:
    require_group(model.steps)
    return [_moved(model, _identity(model), side) for side in (X, Y)]


def elements(model: StatedModel, order: int, deadline: Deadline) -> list[Image]:
    """Return the elements of a finite group in cyclic order."""

    def listed() -> list[Image]:
        found = [_identity(model)]
        for k in range(order - 1):
            deadline.check()
            found.append(_moved(model, found[-1], k % 2))
        return found

    return deadline.guard(listed, order > 10)


def alternating_sum(
    model: StatedModel, images: Sequence[Image], r: FlintFraction, time: FlintFraction | None = None
) -> FlintFraction:
    """Return the orbit sum of r. For a value of t, it is 0 if it vanishes on the curve."""
    field = model.field()
    top, bottom = field.ring.constant(0), field.ring.constant(1)
    for k, image in enumerate(images):
        above, below = field.at(image, r)
        top = field.product(top, below) + (-1) ** k * field.product(above, bottom)
        top, bottom = _lowest_terms(model, top, field.product(bottom, below))
    if time and field.divides(model.kernel(field, time), top):
        return 0 * top, top**0
    return top, bottom
