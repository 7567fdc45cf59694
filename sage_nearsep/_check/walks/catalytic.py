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

from ..._arith.elements import Arithmetic, Element, exact_arithmetic
from ..._arith.failures import oversized, require
from ..._arith.field import FlintField, FlintFraction, Polynomial
from ..._arith.meter import Meter
from ..._arith.series import (
    LocalParameter,
    Series,
    expansion,
    leading_term,
    pole_order,
    series_product,
    series_sum,
)
from ..._arith.terms import Exponents, Terms, X, Y
from ..._runtime import limits
from .model import StatedModel
from .pairs import KernelCurve, Pair, StatedPair
from .steps import Step


@dataclass(frozen=True)
class Monomial:
    """A term of an equation: the exponents of Q and of each unknown, and a coefficient."""

    powers: tuple[int, ...]
    coefficient: Terms


class Derivation(NamedTuple):
    """The coefficients of P(U, V) by the exponents of U and V, over a field with the unknowns."""

    field: FlintField  # its last parameters are Q, and then the unknowns
    unknowns: list[Step]
    coefficients: dict[tuple[int, int], Element]
    invariants: Pair
    second: Element  # the numerator of V on the side of x
    denominator: Element


def _is_symmetric(model: StatedModel) -> bool:
    weights = dict(zip(model.steps, model.weights or [None] * len(model.steps)))
    mirrored = {(j, i): weight for (i, j), weight in weights.items()}
    return weights == mirrored and model.start[X] == model.start[Y]


@dataclass(frozen=True)
class CatalyticEquation:
    """With r the start's monomial, ``decoupling`` has the difference ``multiplier`` times r.

    The multiplier is a pair of invariants that cancels the other small poles of a decoupling.
    """

    kind: ClassVar[str] = "catalytic-equation"
    claim: ClassVar[str] = "catalytic equation"

    invariants: StatedPair
    multiplier: StatedPair
    decoupling: StatedPair
    unknowns: tuple[Step, ...]
    equation: tuple[Monomial, ...]

    def derivation(self, model: StatedModel, meter: Meter) -> Derivation:
        """Return P, for a model whose strides are 1."""
        curve = KernelCurve(model, model.field(meter))
        invariants, multiplier = curve.pair(self.invariants), curve.pair(self.multiplier)
        require(not multiplier[X][0].is_zero(), "the multiplier is 0")
        curve.pair(self.decoupling, (multiplier[X][0] * curve.monomial(), multiplier[X][1]))
        orders = {side: pole_order(invariants[side], side) for side in curve.simple_sides()}
        poles = {side: self._pole(curve.field, side) for side in orders}
        require(
            all(poles[k] <= 0 for k in orders if orders[k] <= 0), "V has a pole where U has none"
        )
        orders = {side: m for side, m in orders.items() if m > 0}
        require(orders, "the invariants have no pole at 0")
        degree = sum(orders.values())
        slope = max(Fraction(max(poles[side], 0), m) for side, m in orders.items())
        # A term of V that is smaller than U^((1 - degree) slope) does not reach P.
        highest = {side: math.floor((degree - 1) * slope * m) for side, m in orders.items()}
        reach = max(highest[k] + max(pole_order(multiplier[k], k), 0) for k in orders) + 1
        if reach > limits.UNKNOWNS:
            raise oversized("the number of unknowns", limits.UNKNOWNS)
        unknowns = [(i, 0) for i in range(reach)] + [(0, j) for j in range(1, reach)]
        field = FlintField(model.modulus, curve.field.parameter_count + 1 + len(unknowns), meter)
        wide, arithmetic = KernelCurve(model, field), exact_arithmetic(field)
        section, *symbols = (
            arithmetic.scalar(q, q**0) for q in field.ring.gens()[-1 - len(unknowns) :]
        )
        on_axis = [
            symbols[:reach],
            symbols[:reach] if _is_symmetric(model) else symbols[:1] + symbols[reach:],
        ]
        bounds = [math.floor((degree - k) * slope) for k in range(1, degree + 1)]
        sums: list[Series] = [{} for _ in bounds]
        for side in orders:
            v = self._second(wide, side, on_axis[side], highest[side], arithmetic)
            u = self._function(field, self.invariants, side)
            sums = [*map(series_sum, sums, _power_sums(u, v, side, slope, degree, arithmetic))]
        f_top, f_bottom = self._function(field, self.decoupling, X)
        m_top, m_bottom = self._function(field, self.multiplier, X)
        k_top, k_bottom = wide.on_axis(X)
        second = field.product(f_top, m_bottom, k_bottom) + field.product(
            f_bottom, m_top, k_top, section.top
        )
        pair = self._function(field, self.invariants, X), self._function(field, self.invariants, Y)
        return Derivation(
            field,
            unknowns,
            _from_power_sums(sums, bounds, arithmetic),
            pair,
            second,
            field.product(f_bottom, m_bottom, k_bottom),
        )

    @staticmethod
    def _function(field: FlintField, pair: StatedPair, side: int) -> tuple[Polynomial, Polynomial]:
        return field.polynomial(pair[side][0]), field.polynomial(pair[side][1])

    def _pole(self, field: FlintField, side: int) -> int:
        """Return a bound for the order of the pole of V."""
        orders = (
            pole_order(self._function(field, q, side), side)
            for q in (self.decoupling, self.multiplier)
        )
        return max(orders)

    def _second(
        self,
        curve: KernelCurve,
        side: int,
        on_axis: list[Element],
        highest: int,
        arithmetic: Arithmetic,
    ) -> Series:
        """Return the expansion of V, which is f + M R on the side of x and g + M T on that of y."""
        multiplier = self._function(curve.field, self.multiplier, side)
        reach = highest + max(pole_order(multiplier, side), 0)
        kernel = expansion(curve.on_axis(side), side, reach, arithmetic)
        boundary = series_product(kernel, dict(enumerate(on_axis)), reach)
        if side == Y:  # T is K(0, 0) Q(0, 0) - K(0, y) Q(0, y)
            boundary = {n: arithmetic.zero - c for n, c in boundary.items() if n}
        known = expansion(
            self._function(curve.field, self.decoupling, side), side, highest, arithmetic
        )
        return series_sum(
            known,
            series_product(expansion(multiplier, side, highest, arithmetic), boundary, highest),
        )

    def derived(
        self, given: StatedModel, meter: Meter
    ) -> tuple[list[Step], dict[Exponents, Polynomial]]:
        """Return the unknowns that occur, and the coefficient of each monomial in Q and in them."""
        (a, b), (i, j) = given.strides, given.start
        require(j % b == 0, "no walk ends on the x-axis")
        field, unknowns, coefficients, invariants, top, bottom = self.derivation(
            given.divided(), meter
        )
        common = reduce(lambda p, q: p * (q / p.gcd(q)), (c.bottom for c in coefficients.values()))
        height, degree = (max(exponents) for exponents in zip(*coefficients))
        table = [[0 * common] * (height + 1) for _ in range(degree + 1)]
        for (k, n), c in coefficients.items():
            table[n][k] = c.top * (common / c.bottom)
        total = field.homogeneous_value(
            [field.homogeneous_value(row, invariants[X]) for row in table], (top, bottom)
        )
        width = field.ring.nvars() - len(unknowns) - 1
        used = [k for k in range(len(unknowns)) if total.degrees()[width + 1 + k] > 0]
        parts: dict[Exponents, dict[Exponents, object]] = defaultdict(dict)
        for e, c in total.terms():
            # On the given lattice, Q(x, 0) is x^(i mod a) times the divided series at x^a.
            powers = (int(e[width]), *(int(e[width + 1 + k]) for k in used))
            parts[powers][(a * e[X] + i % a * (degree - e[width]), *e[1:width])] = c
        ring = given.field().ring
        points = [(a * unknowns[k][X] + i % a, b * unknowns[k][Y]) for k in used]
        return points, {powers: ring.from_dict(terms) for powers, terms in parts.items()}  # type: ignore[arg-type]

    def check(self, model: StatedModel, meter: Meter) -> None:
        meter.require_confinement()
        field, (unknowns, derived) = model.field(meter), self.derived(model, meter)
        stated = {term.powers: field.polynomial(term.coefficient) for term in self.equation}
        is_same = tuple(unknowns) == self.unknowns and stated.keys() == derived.keys()
        require(is_same and len(stated) == len(self.equation), "the equation has other terms")
        first = max(derived)
        require(
            not stated[first].is_zero() and all(q.degrees()[Y] <= 0 for q in stated.values()),
            "the equation is 0, or involves y",
        )
        for key, c in derived.items():
            is_equal = field.product(stated[key], derived[first]) == field.product(stated[first], c)
            require(is_equal, "the equation is not the one that the invariants give")


def _power_sums(
    u: FlintFraction, v: Series, side: int, slope: Fraction, degree: int, arithmetic: Arithmetic
) -> Iterator[Series]:
    """Yield the sums of V, V^2, ... over the roots of U = u at one pole, as series in 1/u.

    Write U = c W^m. The roots differ by an m-th root of unity in W, so the sum of a series in W
    keeps each m-th term. No root grows faster than u^slope, which bounds the terms that matter.
    """
    m, (top, bottom) = pole_order(u, side), leading_term(arithmetic.field, u, side)
    highest = math.floor((degree - 1) * slope * m)
    parameter = LocalParameter.solving(arithmetic, u, side, {}, highest - min(0, *v, 0))
    root = {-j: c for j, c in parameter.coordinates(v, -highest).items()}
    lead, inverse = arithmetic.scalar(top, bottom), arithmetic.scalar(bottom, top)
    power: Series = {0: arithmetic.one}
    for k in range(1, degree + 1):
        power = series_product(power, root, math.floor((degree - k) * slope * m))
        yield {
            n // m: c
            * arithmetic.number(m)
            * arithmetic.power(inverse if n < 0 else lead, abs(n) // m)
            for n, c in power.items()
            if n % m == 0
        }


def _from_power_sums(
    sums: list[Series], bounds: list[int], arithmetic: Arithmetic
) -> dict[tuple[int, int], Element]:
    """Return the monic polynomial with these power sums of its roots, by Newton's identities."""
    found: list[Series] = [{0: arithmetic.one}]
    for k, bound in enumerate(bounds, 1):
        products = (series_product(found[k - j], sums[j - 1], bound) for j in range(1, k + 1))
        found.append(
            {n: c * arithmetic.number(-1, k) for n, c in reduce(series_sum, products).items()}
        )
    return {
        (-n, len(bounds) - k): c
        for k, series in enumerate(found)
        for n, c in series.items()
        if n <= 0 and not c.top.is_zero()
    }
