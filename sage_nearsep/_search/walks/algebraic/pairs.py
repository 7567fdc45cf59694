"""Choose the invariants and the decoupling from which the equations of the walks are derived.

The generator of the invariants is unique up to a Moebius transformation. The equations need one
whose only small poles are at x = 0 and y = 0.
"""

from typing import NamedTuple

from ...._algebra.field import Field, Pair, UnivariateFraction
from ...._arith.failures import Flaw
from ...._arith.terms import X, Y
from ...._check.walks.algebraic.pairs import (
    KernelCurve,
    StatedPair,
    has_other_small_root,
    require_free_names,
)
from ...._check.walks.model import StatedModel
from ...._runtime.deadline import Deadline
from ...._runtime.sage import Scalar, Univariate
from ....errors import NotApplicableError
from ..facts import Facts

OTHER_POLE = (
    "has a small pole other than 0, which tends to 0 with t and cannot be removed. An equation "
    "would involve Q(x, 0) at that pole, and the package cannot prove one"
)


def order_of_pole(f: UnivariateFraction) -> int:
    return int(f[1].valuation() - f[0].valuation()) if f[0] else 0


def first_term(f: UnivariateFraction) -> Scalar:
    return f[0][f[0].valuation()] / f[1][f[1].valuation()]


class Pairs(NamedTuple):
    """A model with strides 1, its invariants U, and a decoupling of its start."""

    model: StatedModel
    field: Field
    invariants: Pair
    decoupling: Pair

    def stated(self, pair: Pair) -> StatedPair:
        return self.field.to_fraction(pair[X], X), self.field.to_fraction(pair[Y], Y)

    def has_other_small_root(self, polynomial: Univariate, side: int) -> bool:
        whole = self.field.to_flint(self.field.to_multivariate([polynomial], side)[0])
        return has_other_small_root(self.field.flint, whole, side, self.model.time)

    def lowest_terms(self, top: Univariate, bottom: Univariate) -> UnivariateFraction:
        common = self.field.common_factor(top, bottom) if top else bottom
        return top // common, bottom // common

    def poles(self) -> dict[int, int]:
        """Return the order of the pole of U on each side that counts."""
        sides = KernelCurve(self.model, self.field.flint).simple_sides()
        return {k: m for k in sides if (m := order_of_pole(self.invariants[k])) > 0}


def require_names(given: StatedModel) -> None:
    try:
        require_free_names(given)
    except Flaw as clash:
        raise NotApplicableError(f"{clash} for a series", "rename that weight") from None


def _require_equation(given: StatedModel) -> None:
    require_names(given)
    if given.divided().shift == (1, 1):
        return
    if low := [step for step in given.steps if min(step) < -1]:
        raise NotApplicableError(
            f"the step {low[0]} goes more than one unit backwards",
            "ask nature() or kernel_equation()",
            "the equation needs steps with no coordinate below -1, but",
        )
    raise NotApplicableError(
        "one axis never restricts a walk, so that there is only one catalytic variable already",
        opening="the equation needs steps that lower x and steps that lower y, but here",
    )


def _with_pole_at_zero(pair: Pair, side: int) -> Pair:
    """Return the generator that has a pole at 0 on one side."""
    top, bottom = pair[side]
    if not bottom[0]:
        return pair
    value = top[0] / bottom[0]
    f, g = ((below, above - below * value) for above, below in pair)
    return f, g


def find_pairs(given: StatedModel, facts: Facts, deadline: Deadline) -> Pairs:
    """Return the pairs, or raise ``NotApplicableError`` with the reason why there are none."""
    _require_equation(given)
    model = given.divided()
    curve = facts.curve(model, deadline)
    generator = facts.invariants(curve, model.names, deadline).pair
    if generator is None:
        raise NotApplicableError(
            "the model has no invariants", "invariants_certificate() proves that; ask nature()"
        )
    decoupling = facts.decoupling(curve, model.names, model.start, deadline).pair
    if decoupling is None:
        powers = (a * (k // a + 1) for a, k in zip(given.strides, given.start))
        x, y = (name + f"^{k}" * (k > 1) for name, k in zip("xy", powers))
        raise NotApplicableError(
            f"{x}*{y} does not decouple", "ask nature()", "there is no decoupling, since"
        )
    for side in X, Y:
        pairs = Pairs(model, curve.field, _with_pole_at_zero(generator, side), decoupling)
        if not any(pairs.has_other_small_root(pairs.invariants[k][1], k) for k in (X, Y)):
            return pairs
    raise NotApplicableError(f"each invariant with a pole at 0 {OTHER_POLE}")
