"""Lemma 30: the equation of Q(x, 0) in one catalytic variable.

Let U be a pair of invariants. With a decoupling, the kernel equation gives a second pair V, which
involves Q(x, 0) and Q(0, y). If both have their small poles at 0 only, V is a root of a polynomial
whose coefficients are polynomials in U. Its roots are the expansions of V at those poles, in
powers of U. So its coefficients need only the first few series Q_i_j of the walks that end on an
axis.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import ClassVar, NamedTuple

from ...._arith.elements import Arithmetic, Exact, exact_arithmetic
from ...._arith.failures import oversized, require
from ...._arith.field import FlintField, FlintFraction, Polynomial
from ...._arith.meter import Meter
from ...._arith.series import (
    LocalParameter,
    Series,
    expansion,
    leading_term,
    pole_order,
    series_product,
    series_sum,
)
from ...._arith.terms import Exponents, Terms, X, Y
from ...._runtime import limits
from ..algebraic.pairs import KernelCurve, Pair, StatedPair, require_free_names
from ..model import StatedModel
from ..steps import X_AXIS, End, Step


@dataclass(frozen=True)
class Monomial:
    """A term of an equation: the exponents of Q and of each unknown, and a coefficient."""

    powers: tuple[int, ...]
    coefficient: Terms


class Derivation(NamedTuple):
    """The coefficients of P(U, V) by the exponents of U and V, over a field with the unknowns."""

    field: FlintField  # its last parameters are Q, and then the unknowns
    unknowns: list[Step]
    coefficients: dict[tuple[int, int], Exact]
    invariants: Pair
    second: Polynomial  # the numerator of V on the side of x
    denominator: Polynomial


class _Growth(NamedTuple):
    """How V grows with U at the poles of U, which says how many of its terms reach P."""

    orders: dict[int, int]  # of the pole of U, on each side that has one
    slope: Fraction  # at those poles, V grows at most like this power of U

    @property
    def degree(self) -> int:
        """The degree of P in V."""
        return sum(self.orders.values())

    def highest(self, side: int, factors: int = 1) -> int:
        """Return the greatest exponent of x or y that matters in a product of so many roots V."""
        return math.floor((self.degree - factors) * self.slope * self.orders[side])


def _function(field: FlintField, pair: StatedPair, side: int) -> FlintFraction:
    top, bottom = pair[side]
    return field.polynomial(top), field.polynomial(bottom)


def _is_symmetric(model: StatedModel) -> bool:
    weights = dict(zip(model.steps, model.weights or [None] * len(model.steps)))
    mirrored = {(j, i): weight for (i, j), weight in weights.items()}
    return weights == mirrored and model.start[X] == model.start[Y]


@dataclass(frozen=True)
class CatalyticProof:
    """With r the start's monomial, ``decoupling`` has the difference ``multiplier`` times r.

    The multiplier is a pair of invariants that cancels the other small poles of a decoupling.
    """

    kind: ClassVar[str] = "catalytic-equation"
    claim: ClassVar[str] = "catalytic equation"
    end: ClassVar[End] = X_AXIS

    invariants: StatedPair
    multiplier: StatedPair
    decoupling: StatedPair
    unknowns: tuple[Step, ...]
    equation: tuple[Monomial, ...]

    def _growth(self, curve: KernelCurve) -> _Growth:
        """Check the three pairs, and compare the poles of V with those of U."""
        # U and M are pairs in the ring A of Lemma 29, and f - g = M r on the curve.
        invariants = curve.pair(self.invariants)
        multiplier = curve.pair(self.multiplier)
        top, bottom = multiplier[X]
        require(not top.is_zero(), "the multiplier is 0")
        decoupling = curve.pair(self.decoupling, (top * curve.monomial(), bottom))

        # The hypothesis of Lemma 30. R and T have no pole, so those of V come from f, g and M.
        orders = {}
        slope = Fraction(0)
        for side in curve.simple_sides():
            of_u = pole_order(invariants[side], side)
            of_v = max(pole_order(decoupling[side], side), pole_order(multiplier[side], side))
            require(of_u > 0 or of_v <= 0, "V has a pole where U has none")
            if of_u > 0:
                orders[side], slope = of_u, max(slope, Fraction(of_v, of_u))
        require(orders, "the invariants have no pole at 0")
        return _Growth(orders, slope)

    def _reach(self, field: FlintField, side: int, growth: _Growth) -> int:
        """Return the greatest exponent of x in Q(x, 0), or of y in Q(0, y), that reaches P."""
        pole = pole_order(_function(field, self.multiplier, side), side)
        return growth.highest(side) + max(pole, 0)

    def derivation(self, model: StatedModel, meter: Meter) -> Derivation:
        """Return P, for a model whose strides are 1."""
        small = model.field(meter)
        growth = self._growth(KernelCurve(model, small))
        count = 1 + max(self._reach(small, side, growth) for side in growth.orders)
        if count > limits.UNKNOWNS:
            raise oversized("the number of unknowns", limits.UNKNOWNS)

        # Q(x, 0) and the first series on the two axes become further parameters of the field.
        unknowns = [(i, 0) for i in range(count)] + [(0, j) for j in range(1, count)]
        field = FlintField(model.modulus, small.parameter_count + 1 + len(unknowns), meter)
        curve, arithmetic = KernelCurve(model, field), exact_arithmetic(field)
        section, *gens = field.ring.gens()[-1 - len(unknowns) :]
        symbols = [arithmetic.scalar(q, q**0) for q in gens]
        on_x_axis = symbols[:count]
        on_y_axis = on_x_axis if _is_symmetric(model) else [symbols[0], *symbols[count:]]

        invariants = _function(field, self.invariants, X), _function(field, self.invariants, Y)

        # Lemma 30: the sums of the powers of V_1, ..., V_d, from each pole of U, determine P.
        sums: list[Series[Exact]] = [{} for _ in range(growth.degree)]
        for side in growth.orders:
            v = self._expansion(curve, side, (on_x_axis, on_y_axis)[side], growth, arithmetic)
            at_pole = _power_sums(invariants[side], v, side, growth, arithmetic)
            sums = [*map(series_sum, sums, at_pole)]
        coefficients = _from_power_sums(sums, growth, arithmetic)
        return Derivation(field, unknowns, coefficients, invariants, *self._second(curve, section))

    def _second(self, curve: KernelCurve, section: Polynomial) -> FlintFraction:
        """Return V as f + M K(x, 0) Q(x, 0), given the symbol for Q(x, 0)."""
        field = curve.field
        f_top, f_bottom = _function(field, self.decoupling, X)
        m_top, m_bottom = _function(field, self.multiplier, X)
        k_top, k_bottom = curve.on_axis(X)
        known = field.product(f_top, m_bottom, k_bottom)
        unknown = field.product(f_bottom, m_top, k_top, section)
        return known + unknown, field.product(f_bottom, m_bottom, k_bottom)

    def _expansion(
        self,
        curve: KernelCurve,
        side: int,
        on_axis: list[Exact],
        growth: _Growth,
        arithmetic: Arithmetic[Exact],
    ) -> Series[Exact]:
        """Return the expansion of V, which is f + M R on the side of x and g + M T on that of y."""
        highest, reach = growth.highest(side), self._reach(curve.field, side, growth)
        kernel = expansion(curve.on_axis(side), side, reach, arithmetic)
        # R is K(x, 0) Q(x, 0).
        boundary = series_product(kernel, dict(enumerate(on_axis)), reach)
        if side == Y:  # T is K(0, 0) Q(0, 0) - K(0, y) Q(0, y)
            boundary = {n: arithmetic.zero - c for n, c in boundary.items() if n}
        known, multiplier = (
            expansion(_function(curve.field, pair, side), side, highest, arithmetic)
            for pair in (self.decoupling, self.multiplier)
        )
        return series_sum(known, series_product(multiplier, boundary, highest))

    def derived(
        self, given: StatedModel, meter: Meter
    ) -> tuple[list[Step], dict[Exponents, Polynomial]]:
        """Return the unknowns that occur, and the coefficient of each monomial in Q and in them."""
        (a, b), (i, j) = given.strides, given.start
        require(j % b == 0, "no walk ends on the x-axis")
        derivation = self.derivation(given.divided(), meter)
        field, unknowns, coefficients, invariants, top, bottom = derivation

        # Clear the denominators of P, and put in U and V as functions of x.
        common = reduce(lambda p, q: p * (q / p.gcd(q)), (c.bottom for c in coefficients.values()))
        height, degree = (max(exponents) for exponents in zip(*coefficients))
        table = [[0 * common] * (height + 1) for _ in range(degree + 1)]
        for (k, n), c in coefficients.items():
            table[n][k] = c.top * (common / c.bottom)
        in_v = [field.homogeneous_value(row, invariants[X]) for row in table]
        total = field.homogeneous_value(in_v, (top, bottom))  # the numerator of P(U, V)

        # Sort the terms by their monomials in Q and in the unknowns that occur.
        width = field.ring.nvars() - len(unknowns) - 1  # the position of Q among the exponents
        used = [k for k in range(len(unknowns)) if total.degrees()[width + 1 + k] > 0]
        parts: dict[Exponents, dict[Exponents, object]] = defaultdict(dict)
        for e, number in total.terms():
            # On the given lattice, Q(x, 0) is x^(i mod a) times the divided series at x^a.
            powers = (int(e[width]), *(int(e[width + 1 + k]) for k in used))
            parts[powers][(a * e[X] + i % a * (degree - e[width]), *e[1:width])] = number
        ring = given.field().ring
        points = [(a * unknowns[k][X] + i % a, b * unknowns[k][Y]) for k in used]
        return points, {powers: ring.from_dict(terms) for powers, terms in parts.items()}  # type: ignore[arg-type]

    def check(self, model: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        require_free_names(model)
        field, (unknowns, derived) = model.field(meter), self.derived(model, meter)
        stated = {term.powers: field.polynomial(term.coefficient) for term in self.equation}
        is_same = tuple(unknowns) == self.unknowns and stated.keys() == derived.keys()
        require(is_same and len(stated) == len(self.equation), "the equation has other terms")

        # The stated equation is the derived one times a non-zero function of x and t.
        first = max(derived)
        require(
            not stated[first].is_zero() and all(q.degrees()[Y] <= 0 for q in stated.values()),
            "the equation is 0, or involves y",
        )
        for key, c in derived.items():
            is_equal = field.product(stated[key], derived[first]) == field.product(stated[first], c)
            require(is_equal, "the equation is not the one that the invariants give")


def _power_sums(
    u: FlintFraction, v: Series[Exact], side: int, growth: _Growth, arithmetic: Arithmetic[Exact]
) -> Iterator[Series[Exact]]:
    """Yield the sums of V, V^2, ... over the roots of U = u at one pole, as series in 1/u.

    Write U = c W^m. The roots differ by an m-th root of unity in W, so the sum of a series in W
    keeps each m-th term.
    """
    m, highest = growth.orders[side], growth.highest(side)
    top, bottom = leading_term(arithmetic.field, u, side)
    # W is the parameter with U = c W^m, and ``root`` is V as a series in 1/W.
    parameter = LocalParameter.solving(arithmetic, u, side, {}, highest - min(0, *v, 0))
    root = {-j: c for j, c in parameter.coordinates(v, -highest).items()}
    lead, inverse = arithmetic.scalar(top, bottom), arithmetic.scalar(bottom, top)
    power: Series[Exact] = {0: arithmetic.one}
    for k in range(1, growth.degree + 1):
        power = series_product(power, root, growth.highest(side, k))
        total = {}
        for n, c in power.items():
            if n % m == 0:  # 1/W^m is c/u
                scale = arithmetic.power(inverse if n < 0 else lead, abs(n) // m)
                total[n // m] = c * arithmetic.number(m) * scale
        yield total


def _from_power_sums(
    sums: list[Series[Exact]], growth: _Growth, arithmetic: Arithmetic[Exact]
) -> dict[tuple[int, int], Exact]:
    """Return the monic polynomial with these power sums of its roots, by Newton's identities."""
    found: list[Series[Exact]] = [{0: arithmetic.one}]
    for k in range(1, growth.degree + 1):
        # Later powers of 1/u cannot reach the polynomial part of any coefficient.
        bound = math.floor((growth.degree - k) * growth.slope)
        products = (series_product(found[k - j], sums[j - 1], bound) for j in range(1, k + 1))
        found.append(
            {n: c * arithmetic.number(-1, k) for n, c in reduce(series_sum, products).items()}
        )
    return {
        (-n, growth.degree - k): c
        for k, series in enumerate(found)
        for n, c in series.items()
        if n <= 0 and not c.top.is_zero()
    }
