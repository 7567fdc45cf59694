"""Lemma 42: a linear differential system for the residues of rational functions over 1 - tS.

The *residue* is the coefficient of 1/(xy), and that of a derivative is 0. Write E(P) for the series
of the residues of P S^n. All functions here have one denominator D = p(x) q(y), or a power of it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from ...._arith.failures import require
from ...._arith.field import FlintField, FlintFraction, Polynomial, degree
from ...._arith.terms import Terms, X, Y
from ...._runtime import limits
from ..steps import End
from .non_negative import non_negative_part, slope

TIME = 3  # the position of t


def with_end(function: FlintFraction, end: End) -> FlintFraction:
    """Multiply R by the factor that makes E count the walks with this end."""
    top, bottom = function
    for z, k in zip(top.context().gens(), end):
        bottom *= z - 1 if k is None else z ** (k + 1)  # 1/(z - 1) sums all powers from 0 on
    common = top.gcd(bottom)
    return top / common, bottom / common


class Forms(NamedTuple):
    """Numerators over c D^2, where S is a polynomial over the monomial c."""

    steps: FlintFraction
    denominator: Polynomial

    def _derivative(self, numerator: Polynomial, side: int) -> Polynomial:
        """Return D^2 times the derivative of z numerator/D, for the variable z of a side."""
        D, product = self.denominator, numerator * numerator.context().gen(side)
        return product.derivative(side) * D - product * D.derivative(side)

    def along(self, numerator: Polynomial, side: int) -> Polynomial:
        """Return U, the derivative of S along the field z numerator/D d/dz."""
        return numerator * slope(self.steps, side) * self.denominator

    def divergence(self, numerator: Polynomial, side: int) -> Polynomial:
        """Return V, the divergence of that field."""
        return self._derivative(numerator, side) * self.steps[1]

    def bracket(self, numerator: Polynomial) -> Polynomial:
        """Return G_x S_y - G_y S_x for G = xy numerator/D. Times S^n it is a sum of derivatives."""
        first = self._derivative(numerator, X) * slope(self.steps, Y)
        return first - self._derivative(numerator, Y) * slope(self.steps, X)


class SeriesRow(NamedTuple):
    """The series (w_1 v_1 + ... + w_N v_N + w_0)/bottom, where v_k = E(U_k). The w_0 comes last."""

    entries: list[Polynomial]
    bottom: Polynomial

    def reduced(self) -> "SeriesRow":
        common = reduce(Polynomial.gcd, self.entries, self.bottom)
        common *= self.bottom.leading_coefficient()
        return SeriesRow([w / common for w in self.entries], self.bottom / common)


def combined(terms: Iterable[tuple[Polynomial, SeriesRow]]) -> SeriesRow:
    """Return a sum of rows, each times a polynomial."""
    terms = list(terms)
    limits.checkpoint()
    bottom = reduce(
        lambda p, q: p * q / (p.gcd(q) * q.leading_coefficient()), (row.bottom for _, row in terms)
    )
    scaled = [[w * (c * (bottom / row.bottom)) for w in row.entries] for c, row in terms]
    return SeriesRow([sum(column, 0 * bottom) for column in zip(*scaled)], bottom).reduced()


class Connection(NamedTuple):
    """The series of the walks, and the derivative of each v_k."""

    series: SeriesRow
    derivatives: list[SeriesRow]

    def derivative(self, row: SeriesRow) -> SeriesRow:
        w, d = row
        own = SeriesRow([c.derivative(TIME) * d - c * d.derivative(TIME) for c in w], d * d)
        others = (
            (c, SeriesRow(other.entries, other.bottom * d)) for c, other in zip(w, self.derivatives)
        )
        return combined([(d**0, own), *others])

    def applied(self, operator: Sequence[Polynomial], row: SeriesRow) -> SeriesRow:
        terms = [(operator[0], row)]
        for coefficient in operator[1:]:
            terms.append((coefficient, self.derivative(terms[-1][1])))
        return combined(terms)


@dataclass(frozen=True)
class Reduction:
    """For some P: ``scale`` P = sum factors_k U_k + bracket(``potential``), modulo 1 - tS."""

    scale: Terms
    factors: tuple[Terms, ...]
    potential: Terms


@dataclass(frozen=True)
class VectorField:
    """The numerator of a field along x or along y, and the reduction of its divergence."""

    side: int
    numerator: Terms
    reduction: Reduction


@dataclass(frozen=True)
class Periods:
    """The ``reduction`` is that of the function whose E is the series of the walks."""

    denominator: Terms
    fields: tuple[VectorField, ...]
    reduction: Reduction

    def connection(
        self, field: FlintField, steps: FlintFraction, target: FlintFraction
    ) -> Connection:
        """Check each reduction, and return the system that they give."""
        (x, y, _, t), D = field.ring.gens(), field.polynomial(self.denominator)
        require(
            self.denominator and all(q.side in (X, Y) for q in self.fields), "a field is ill-formed"
        )
        forms, numerators = Forms(steps, D), [field.polynomial(q.numerator) for q in self.fields]
        require(all(degree(q, TIME) <= 0 for q in (D, *numerators)), "a field involves t")
        basis = [forms.along(a, q.side) for a, q in zip(numerators, self.fields)]

        def row(numerator: Polynomial, reduction: Reduction) -> SeriesRow:
            scale, *factors = map(field.polynomial, (reduction.scale, *reduction.factors))
            is_in_t = all(max(q.degrees()[:TIME]) <= 0 for q in (scale, *factors))
            require(
                reduction.scale and is_in_t and len(factors) == len(basis),
                "a reduction is ill-formed",
            )
            rest = scale * numerator - forms.bracket(field.polynomial(reduction.potential))
            rest -= sum((c * U for c, U in zip(factors, basis)), 0 * D)
            quotient, remainder = divmod(rest, steps[1] - t * steps[0])
            require(remainder.is_zero(), "a reduction does not hold")
            # What is left is 1 - tS times quotient/D^2, and its E is the residue of that.
            residue = non_negative_part(field, quotient * x * y, D * D).subs({X: 0, Y: 0})
            return SeriesRow([*factors, residue], scale)

        top, remainder = divmod(target[0] * D, target[1])
        require(remainder.is_zero(), "the denominator is not that of the orbit sum")
        derivatives = []
        for k, (a, q) in enumerate(zip(numerators, self.fields)):
            # The divergence of the field over 1 - tS has the residue 0: t (t v_k)' = -E(V_k).
            entries, scale = row(forms.divergence(a, q.side), q.reduction)
            entries[k] += t * scale
            derivatives.append(SeriesRow([-w for w in entries], t**2 * scale).reduced())
        return Connection(row(top * D * steps[1], self.reduction), derivatives)
