"""Lemmas 29 and 31: the pair w with a simple pole, and the invariants as a polynomial Phi in it.

Every pair whose small poles are at 0 is a polynomial in w, or in w and 1/w. The coefficients of
Phi are the *unknowns* here. They are series in t. They solve a system of polynomial equations, and
each series Q_i_j is a polynomial in them.
"""

from functools import cache, cached_property

from ...._arith import factoring
from ...._arith.elements import (
    Arithmetic,
    Ball,
    Element,
    ball_arithmetic,
    order_in,
    truncated,
    unit_inverse,
)
from ...._arith.failures import oversized, require
from ...._arith.field import Polynomial, swapped
from ...._arith.series import (
    LocalParameter,
    Series,
    expansion,
    leading_term,
    pole_order,
    series_product,
)
from ...._arith.terms import X, Y
from ...._runtime import limits
from ..steps import Step
from .pairs import KernelCurve, StatedPair


class Uniformiser:
    """U is w^m + ... + phi_low w^low, where w = 1/x + ... at x = 0.

    If the curve passes through the origin, ``low`` is 0 and w has no constant term. Otherwise
    w = c y + ... at y = 0, and the unknowns phi_low, ..., phi_(m-1) are followed by c and 1/c.
    """

    def __init__(self, curve: KernelCurve, invariants: StatedPair, decoupling: StatedPair) -> None:
        self._curve, self.field = curve, curve.field
        require(
            curve.model.names.parameters == ("t",) and curve.model.is_numeric,
            "a weight is symbolic",
        )
        self._invariants = curve.pair(invariants)
        self._decoupling = curve.pair(decoupling, (curve.monomial(), curve.monomial() ** 0))

        # Lemma 29 has two cases. In both, U is normalised so that Phi is monic of degree m.
        self._has_two_sides = not curve.passes_origin()
        self._degree = pole_order(self._invariants[X], X)
        require(
            X in curve.simple_sides() and self._degree > 0, "the invariants have no pole at x = 0"
        )
        top, bottom = leading_term(self.field, self._invariants[X], X)
        require(top == bottom, "the first coefficient of the invariants is not 1")

        # With SW, w vanishes simply at y = 0. So the order of U there is the least power in Phi.
        self._low = -pole_order(self._invariants[Y], Y) if self._has_two_sides else 0
        require(
            self._low or not self._has_two_sides, "the invariants are not 0 or infinite at y = 0"
        )
        assert self._low <= self._degree  # by Lemma 29, U is a polynomial in w and 1/w
        self.count = self._degree - self._low + 2 * self._has_two_sides

    @cached_property
    def _critical_values(self) -> list[Polynomial]:
        """The coefficients of rho in Lemma 31, whose roots are the invariants' critical values."""
        field, product = self.field, self.field.ring.constant(1)
        for side, (top, bottom) in enumerate(self._invariants):
            slope = field.reduce(top.derivative(side) * bottom - top * bottom.derivative(side))
            # The other variable stands for the value of this invariant at a zero of its derivative.
            values = field.resultant(top - field.ring.gen(1 - side) * bottom, slope, side)
            require(not values.is_zero(), "an invariant is not in lowest terms")
            product = field.product(product, values if side == Y else swapped(values))
        return field.coefficients(factoring.squarefree_part(field, product), X)

    def _phi(self, unknowns: list[Element], arithmetic: Arithmetic[Element]) -> dict[int, Element]:
        return dict(enumerate([*unknowns[: self._degree - self._low], arithmetic.one], self._low))

    def equations(self, unknowns: list[Element], arithmetic: Arithmetic[Element]) -> list[Element]:
        """Return as many expressions as there are unknowns. They vanish at the true values."""
        phi, m, low = self._phi(unknowns, arithmetic), self._degree, self._low
        # These are the lower coefficients of Phi'/m without its power of w, which is monic.
        slope = [phi[j] * arithmetic.number(j, m) for j in range(low or 1, m)]

        def remainder(polynomial: Series[Element]) -> dict[int, Element]:
            """Reduce a polynomial in w modulo that derivative."""
            terms = dict(polynomial)
            for n in range(max(terms), len(slope) - 1, -1):
                lead = terms.pop(n, arithmetic.zero)
                for k, c in enumerate(slope, n - len(slope)):
                    terms[k] = terms.get(k, arithmetic.zero) - lead * c
            return {k: terms.get(k, arithmetic.zero) for k in range(len(slope))}

        found: list[Element] = []
        if slope:  # Lemma 31: the remainder of rho(Phi) is 0. Phi is top/w^shift.
            shift = max(-low, 0)
            top = remainder({j + shift: c for j, c in phi.items()})
            total, power = {0: arithmetic.zero}, {0: arithmetic.one}
            for value in reversed(self._critical_values):
                c = arithmetic.scalar(value, value**0)
                total = remainder(series_product(total, top, 2 * len(slope)))
                total = {k: q + c * power[k] if k in power else q for k, q in total.items()}
                power = remainder({k + shift: q for k, q in power.items()})
            found += total.values()
        if not self._has_two_sides:  # w has no constant term, which fixes phi_(m-1)
            return [
                *found,
                phi[m - 1] - expansion(self._invariants[X], X, 1 - m, arithmetic)[1 - m],
            ]
        # w = c y + ..., so the first term of U at y = 0 is phi_low c^low.
        c, inverse = unknowns[-2:]
        lead = arithmetic.scalar(*leading_term(self.field, self._invariants[Y], Y))
        on_y = phi[low] * arithmetic.power(c if low > 0 else inverse, abs(low))
        return [*found, on_y - lead, c * inverse - arithmetic.one]

    def _reciprocal_of_x(self, size: int) -> tuple[Polynomial, Polynomial, int]:
        """Return u, H and n, where the kernel is xy - t u.

        On the curve, 1/x is H/t^n plus a function of y. The proof of Lemma 29 derives the power
        series H, of which this is the part below the given degree in x and in y.
        """
        field, model = self.field, self._curve.model
        x, y, _, t = field.ring.gens()
        scale = unit_inverse(field, model.common_denominator(field), [X], 1)
        u = (x * y - field.product(model.kernel(field), scale)) / t
        n, e = order_in(u.subs({X: 0}), Y), u // x  # u = x e + y^n h(y)
        over_h = unit_inverse(field, u.subs({X: 0}) / y**n, [Y], size)
        if self._has_two_sides:  # n is 0, and 1/x = (y - t e)/(t h) on the curve
            return u, field.product(y - t * e, over_h), 1
        # Insert x = xy/(t e) - y^n h/e into itself n times, by Horner's rule.
        over_e, total = unit_inverse(field, e, [X, Y], size), x * over_h - t * y ** (n - 1)
        for k in reversed(range(n)):
            total = truncated(field, field.product(total, over_e), [X, Y], size)
            total -= t ** (n - k + 1) * y ** (k - 1) if k else 0
        return u, -field.product(e // x, total), n

    def true_values(self, precision: int) -> list[Ball]:
        """Return balls round the unknowns, by splitting 1/x into a function of x and one of y."""
        if precision > limits.EQUATION_PRECISION:
            raise oversized("the precision", limits.EQUATION_PRECISION)
        field, length = self.field, self._degree - self._low + 2
        u, rest, shift = self._reciprocal_of_x(length + precision)
        x, y, _, t = field.ring.gens()
        in_x = in_y = 0 * x
        for n in range(precision):  # on the curve xy is t u, so each round gains a factor t
            rest = truncated(field, rest, [X, Y], length + precision - n)
            in_x, in_y = in_x + rest.subs({Y: 0}), in_y + rest.subs({X: 0})
            rest = field.product(rest // (x * y), t * u)

        def ball(p: Polynomial, side: int, k: int) -> Ball:
            digits = (p // field.ring.gen(side) ** k).subs({side: 0})
            return Ball(field, digits, -shift, precision - shift)

        # So w is 1/x - in_x/t^shift, and also in_y/t^shift. The phi_j are U's coordinates in w.
        arithmetic = ball_arithmetic(field, precision)
        terms = [arithmetic.one, *(-ball(in_x, X, k) for k in range(length))]
        if not self._has_two_sides:
            terms[1] = arithmetic.zero
        series = expansion(self._invariants[X], X, -self._low, arithmetic)
        phi = LocalParameter(arithmetic, terms).coordinates(series, self._low)
        found = [phi[j] for j in range(self._low, self._degree)]
        return (
            [*found, ball(in_y, Y, 1), ball(in_y, Y, 1).inverse()] if self._has_two_sides else found
        )

    def _on_axes(
        self, unknowns: list[Element], reach: Step, arithmetic: Arithmetic[Element]
    ) -> list[Series[Element]]:
        """Return the series Q_i_0 and, with two sides, Q_0_j, as far as the given point."""
        sides = [X, Y] if self._has_two_sides else [X]
        highest = [
            reach[side] + pole_order(self._curve.on_axis(side)[::-1], side) for side in sides
        ]

        def for_other_side(polynomial: Series[Element]) -> dict[int, Element]:
            """The parameters of the two sides are w and c/w."""
            return {
                -j: q * arithmetic.power(unknowns[-2 if j > 0 else -1], abs(j))
                for j, q in polynomial.items()
            }

        # Lemma 31, second part: expand w at 0, and write the polar parts of f and g in w.
        phi, parameters, known, polar = self._phi(unknowns, arithmetic), [], [], []
        for side in sides:
            lower = for_other_side(phi) if side else dict(phi)
            del lower[max(lower)]
            count = highest[side] + max(pole_order(self._decoupling[side], side), 0)
            parameters.append(
                LocalParameter.solving(arithmetic, self._invariants[side], side, lower, count)
            )
            known.append(expansion(self._decoupling[side], side, highest[side], arithmetic))
            polar.append(parameters[side].coordinates(known[side], 1))

        # V is the sum of those polar parts. Then R = V - f and T = V - g, up to one constant.
        boundaries = []
        for side in sides:
            whole = polar[side] | (for_other_side(polar[1 - side]) if self._has_two_sides else {})
            values = (parameters[side].coefficient(whole, n) for n in range(highest[side] + 1))
            boundaries.append(
                [v - known[side].get(n, arithmetic.zero) for n, v in enumerate(values)]
            )
        corner = boundaries[X][0] - boundaries[-1][0]  # T(0) is 0, and with one side R(0) is

        # Divide by K(x, 0) and by K(0, y).
        found: list[Series[Element]] = []
        for side in sides:
            rest = boundaries[side][1:]
            products = [corner, *([arithmetic.zero - q for q in rest] if side else rest)]
            inverse = expansion(self._curve.on_axis(side)[::-1], side, reach[side], arithmetic)
            found.append(series_product(dict(enumerate(products)), inverse, reach[side]))
        return found

    def walks_to(
        self, end: Step, unknowns: list[Element], arithmetic: Arithmetic[Element]
    ) -> Element:
        """Return the series of the walks to a point, from those on the axes and the last step."""
        model, field, t = self._curve.model, self.field, self.field.ring.gen(Ball.TIME)
        weights = dict(zip(model.steps, model.numerators(field)))
        pivot = (-1, -1) if self._has_two_sides else (0, -1)
        reach = end if self._has_two_sides else (end[X] + end[Y], 0)
        if sum(end) > limits.UNKNOWNS:
            raise oversized("the distance of the end from the origin", limits.UNKNOWNS)
        axes = self._on_axes(unknowns, reach, arithmetic)
        scale = arithmetic.scalar(model.common_denominator(field), t * weights[pivot])
        others = {s: arithmetic.scalar(w, weights[pivot]) for s, w in weights.items() if s != pivot}

        @cache
        def series(i: int, j: int) -> Element:
            if j == 0 or (i == 0 and self._has_two_sides):
                return axes[X][i] if j == 0 else axes[Y][j]
            # The walks to (k, l) are sorted by their last step, and the pivot comes from (i, j).
            k, l = i + pivot[X], j + pivot[Y]  # noqa: E741
            total = (series(k, l) - arithmetic.number(int((k, l) == model.start))) * scale
            for (a, b), weight in others.items():
                if k >= a and l >= b:
                    total -= weight * series(k - a, l - b)
            return total

        return series(*end)
