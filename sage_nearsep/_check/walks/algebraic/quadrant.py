"""Lemmas 31 and 38: the system for a model with invariants and a decoupling, and any end.

An end on an axis adds the unknown Q(1, 0) or Q(0, 1), and a free end adds both. Each is a root of
its catalytic equation at the value 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...._arith.elements import (
    Arithmetic,
    Ball,
    Element,
    Jet,
    ball_arithmetic,
    determinant,
    jet_arithmetic,
)
from ...._arith.failures import require
from ...._arith.terms import X, Y
from ..counts import first_counts
from ..kinds.catalytic import CatalyticProof
from ..model import StatedModel
from ..steps import End
from .uniformiser import Uniformiser


@dataclass(frozen=True)
class Axis:
    """The catalytic equation of one axis, and the multiplicity of the series as its root at 1."""

    multiplicity: int
    equation: CatalyticProof

    @property
    def degree(self) -> int:
        """The degree of the equation in the series of the axis."""
        return max((k for term in self.equation.equation for k in term.powers[:1]), default=0)


def summed_sides(end: End | None) -> list[int]:
    return [side for side in (X, Y) if end and end[side] is None]


class QuadrantSystem:
    """The ``end`` is ``None`` if no walk reaches it. The caller checks the catalytic equations."""

    def __init__(
        self, model: StatedModel, core: Uniformiser, end: End | None, axes: Sequence[Axis]
    ) -> None:
        self._model = model
        self._core = core
        self._end = end
        require(len(axes) == len(summed_sides(end)), "each free coordinate needs one equation")
        for axis in axes:
            require(0 < axis.multiplicity <= axis.degree, "a multiplicity is impossible")
        self.axes = dict(zip(summed_sides(end), axes))
        self.field, self.count = core.field, core.count + len(axes)

    def true_values(self, precision: int) -> list[Ball]:
        field = self.field
        t = field.ring.gen(Ball.TIME)
        balls = ball_arithmetic(field, precision)
        found = self._core.true_values(precision)
        unit = balls.scalar(t, self._model.common_denominator(field))
        for side in self.axes:
            counts = first_counts(self._model, (0, None) if side else (None, 0), precision, field)
            series = balls.horner([balls.scalar(c, t**0) for c in counts], unit)
            found.append(series.at_precision(min(series.precision, precision)))
        return found

    def taylor(
        self, side: int, unknowns: Sequence[Element], size: int, arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        """Return the first Taylor coefficients of an axis's equation, at its unknown."""
        axis = self.axes[side]
        core = list(unknowns[: self._core.count])
        z = unknowns[self._core.count + list(self.axes).index(side)]

        # Lemma 38: put x = 1 and the series of the points into the equation. That gives Phi(Z).
        points = [(j, i) if side else (i, j) for i, j in axis.equation.unknowns]
        series = [self._core.walks_to(point, core, arithmetic) for point in points]
        Phi = [arithmetic.zero] * (axis.degree + 1)
        for term in axis.equation.equation:
            at_one = self.field.polynomial(term.coefficient).subs({X: 1})
            product = arithmetic.scalar(at_one, at_one**0)
            for factor, k in zip(series, term.powers[1:]):
                product *= arithmetic.power(factor, k)
            Phi[term.powers[0]] += product

        # The k-th derivative of Phi over k! is evaluated by Horner's rule, as the lemma demands.
        found = []
        for k in range(size):
            derivative = [c * arithmetic.number(math.comb(n, k)) for n, c in enumerate(Phi)][k:]
            found.append(arithmetic.horner(derivative, z))
        return found

    def equations(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        """An m-fold root of Phi is a simple one of its derivative of the order m - 1."""
        found = self._core.equations(list(unknowns[: self._core.count]), arithmetic)
        for side, axis in self.axes.items():
            found.append(self.taylor(side, unknowns, axis.multiplicity, arithmetic)[-1])
        return found

    def identities(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        """At an m-fold root, all derivatives below the order m vanish."""
        found = self._core.equations(list(unknowns[: self._core.count]), arithmetic)
        for side, axis in self.axes.items():
            found += self.taylor(side, unknowns, axis.multiplicity, arithmetic)
        return found

    def isolates(self, balls: Sequence[Ball], arithmetic: Arithmetic[Ball]) -> bool:
        # Lemma 32 for the unknowns of Lemma 31: the Jacobian determinant is not 0.
        jets = [Jet(q, {k: arithmetic.one}) for k, q in enumerate(balls[: self._core.count])]
        rows = [q.slopes for q in self._core.equations(jets, jet_arithmetic(arithmetic))]
        if not determinant(rows, arithmetic).excludes_zero():
            return False

        # Lemma 38: where the m-th derivative is not 0, an m-fold root is the only one.
        return all(
            self.taylor(side, balls, axis.multiplicity + 1, arithmetic)[-1].excludes_zero()
            for side, axis in self.axes.items()
        )

    def series(self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]) -> Element:
        if self._end is None:
            return arithmetic.zero
        core = list(unknowns[: self._core.count])
        i, j = self._end
        if i is not None and j is not None:
            return self._core.walks_to((i, j), core, arithmetic)
        if len(self.axes) == 1:
            return unknowns[-1]

        # At x = y = 1, the kernel equation says that K(1, 1) Q(1, 1) is
        # 1 + K(1, 0) Q(1, 0) + K(0, 1) Q(0, 1) - K(0, 0) Q(0, 0).
        kernel = self._model.kernel(self.field)
        whole = kernel.subs({X: 1, Y: 1})
        on_x, on_y, corner = (
            arithmetic.scalar(kernel.subs({X: x, Y: y}), whole) for x, y in ((1, 0), (0, 1), (0, 0))
        )
        total = arithmetic.scalar(self._model.common_denominator(self.field), whole)
        total += on_x * unknowns[-2] + on_y * unknowns[-1]
        return total - corner * self._core.walks_to((0, 0), core, arithmetic)
