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


def summed_sides(end: End | None) -> list[int]:
    return [side for side in (X, Y) if end and end[side] is None]


class QuadrantSystem:
    """The ``end`` is ``None`` if no walk reaches it. The caller checks the catalytic equations."""

    def __init__(
        self, model: StatedModel, core: Uniformiser, end: End | None, axes: Sequence[Axis]
    ) -> None:
        self._model, self._core, self._end = model, core, end
        require(len(axes) == len(summed_sides(end)), "each free coordinate needs one equation")
        self.axes = dict(zip(summed_sides(end), axes))
        self.field, self.count = core.field, core.count + len(axes)

    def true_values(self, precision: int) -> list[Ball]:
        found, field = self._core.true_values(precision), self.field
        balls, t = ball_arithmetic(field, precision), field.ring.gen(Ball.TIME)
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
        proof, core = self.axes[side].equation, list(unknowns[: self._core.count])
        value = unknowns[self._core.count + list(self.axes).index(side)]
        points = [(j, i) if side else (i, j) for i, j in proof.unknowns]
        series = [self._core.walks_to(point, core, arithmetic) for point in points]
        coefficients = [arithmetic.zero] * (1 + max(term.powers[0] for term in proof.equation))
        for term in proof.equation:
            at_one = self.field.polynomial(term.coefficient).subs({X: 1})
            product = arithmetic.scalar(at_one, at_one**0)
            for factor, k in zip(series, term.powers[1:]):
                product *= arithmetic.power(factor, k)
            coefficients[term.powers[0]] += product
        return [
            arithmetic.horner(
                [c * arithmetic.number(math.comb(n, k)) for n, c in enumerate(coefficients)][k:],
                value,
            )
            for k in range(size)
        ]

    def _conditions(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element], first: int | None
    ) -> list[Element]:
        found = self._core.equations(list(unknowns[: self._core.count]), arithmetic)
        for side, axis in self.axes.items():
            degree = max(term.powers[0] for term in axis.equation.equation)
            require(0 < axis.multiplicity <= degree, "a multiplicity is impossible")
            found += self.taylor(side, unknowns, axis.multiplicity, arithmetic)[first:]
        return found

    def equations(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        return self._conditions(unknowns, arithmetic, -1)

    def identities(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        return self._conditions(unknowns, arithmetic, None)

    def isolates(self, balls: Sequence[Ball], arithmetic: Arithmetic[Ball]) -> bool:
        # Lemma 32 for the unknowns of Lemma 31.
        jets = [Jet(q, {k: arithmetic.one}) for k, q in enumerate(balls[: self._core.count])]
        rows = [q.slopes for q in self._core.equations(jets, jet_arithmetic(arithmetic))]
        # Lemma 38: where the m-th derivative is not 0, an m-fold root is the only one.
        return determinant(rows, arithmetic).excludes_zero() and all(
            self.taylor(side, balls, axis.multiplicity + 1, arithmetic)[-1].excludes_zero()
            for side, axis in self.axes.items()
        )

    def series(self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]) -> Element:
        if self._end is None:
            return arithmetic.zero
        core, (i, j) = list(unknowns[: self._core.count]), self._end
        if i is not None and j is not None:
            return self._core.walks_to((i, j), core, arithmetic)
        if len(self.axes) == 1:
            return unknowns[-1]

        # The kernel equation at x = y = 1.
        kernel = self._model.kernel(self.field)
        whole = kernel.subs({X: 1, Y: 1})
        on_x, on_y, corner = (
            arithmetic.scalar(kernel.subs({X: x, Y: y}), whole) for x, y in ((1, 0), (0, 1), (0, 0))
        )
        total = arithmetic.scalar(self._model.common_denominator(self.field), whole)
        total += on_x * unknowns[-2] + on_y * unknowns[-1]
        return total - corner * self._core.walks_to((0, 0), core, arithmetic)
