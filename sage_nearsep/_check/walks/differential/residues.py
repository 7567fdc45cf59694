"""Lemma 42: a linear differential system for the residues of rational functions over 1 - tS.

The *residue* of a fraction is its coefficient of 1/(xy). E(P) is the series whose coefficient of
t^n is the residue of P S^n. The lemma says:

(a) E((1 - tS) P) is the residue of P.
(b) E(G_x S_y - G_y S_x) = 0.
(c) t (t E(A S_x))' = -E(A_x), and likewise for y.

A certificate lists fractions A_k, and so the series v_k = E(A_k S_x) or E(A_k S_y). With (a) and
(b), it expresses other series through the v_k. With (c), it expresses their derivatives too.
"""

from dataclasses import dataclass
from typing import NamedTuple

from ...._arith.failures import require, require_form
from ...._arith.field import FlintField, FlintFraction, Polynomial, degree
from ...._arith.terms import Terms, X, Y
from ..steps import End
from .combinations import Combination, Connection
from .expansions import TIME, non_negative_part, slope


def with_end(R: FlintFraction, end: End) -> FlintFraction:
    """Return the P for which E(P) counts the walks with this end, given R of Lemma 41."""
    top, bottom = R
    for z, k in zip(top.context().gens(), end):
        bottom *= z - 1 if k is None else z ** (k + 1)  # 1/(z - 1) sums all powers from 0 on
    common = top.gcd(bottom)
    return top / common, bottom / common


class Numerators(NamedTuple):
    """The expressions of the lemma, each as its numerator over c D^2.

    S is a polynomial over the monomial c, and D = p(x) q(y). A fraction A is z a/D, where z is the
    variable of its side. A fraction G is xy g/D.
    """

    S: FlintFraction
    D: Polynomial

    def _derivative(self, a: Polynomial, side: int) -> Polynomial:
        """Return D^2 times the derivative of z a/D in z."""
        z_a = a * a.context().gen(side)
        return z_a.derivative(side) * self.D - z_a * self.D.derivative(side)

    def product(self, a: Polynomial, side: int) -> Polynomial:
        """Return A S_x or A S_y."""
        return a * slope(self.S, side) * self.D

    def derivative(self, a: Polynomial, side: int) -> Polynomial:
        """Return A_x or A_y."""
        _, c = self.S
        return self._derivative(a, side) * c

    def bracket(self, g: Polynomial) -> Polynomial:
        """Return G_x S_y - G_y S_x."""
        return self._derivative(g, X) * slope(self.S, Y) - self._derivative(g, Y) * slope(self.S, X)


@dataclass(frozen=True)
class Reduction:
    """An identity for some fraction P, which holds modulo 1 - tS.

    It says that ``scale`` times P is the sum of the ``factors`` times the products A_k S_x or
    A_k S_y, plus the bracket of the G whose g is the ``potential``.
    """

    scale: Terms
    factors: tuple[Terms, ...]
    potential: Terms


@dataclass(frozen=True)
class VectorField:
    """A fraction A_k, by its side and its numerator a, with the reduction of its derivative."""

    side: int
    numerator: Terms
    reduction: Reduction


class _Reducer:
    """Turns a checked reduction of P into an expression for E(P)."""

    def __init__(self, field: FlintField, over: Numerators, products: list[Polynomial]) -> None:
        self._field = field
        self._over = over
        self._products = products

    def expressed(self, P: Polynomial, reduction: Reduction) -> Combination:
        field, (S_top, c), D = self._field, self._over.S, self._over.D
        x, y, _, t = field.ring.gens()
        scale = field.polynomial(reduction.scale)
        factors = [*map(field.polynomial, reduction.factors)]
        require_form(len(factors) == len(self._products), "a reduction has too few or many factors")
        require(not scale.is_zero(), "the scale of a reduction is 0")

        # E is linear only over the functions of t.
        is_in_t = all(max(q.degrees()[:TIME]) <= 0 for q in (scale, *factors))
        require(is_in_t, "a factor of a reduction involves x or y")

        # By (b), the bracket adds nothing to E. What is left must be a multiple of 1 - tS.
        rest = scale * P - self._over.bracket(field.polynomial(reduction.potential))
        for factor, product in zip(factors, self._products):
            rest -= factor * product
        quotient, remainder = divmod(rest, c - t * S_top)
        require(remainder.is_zero(), "a reduction does not hold")

        # By (a), its E is the residue of quotient/D^2. That is the constant term of xy times this.
        residue = non_negative_part(field, quotient * x * y, D * D).subs({X: 0, Y: 0})
        return Combination([*factors, residue], scale)


@dataclass(frozen=True)
class ResidueSystem:
    """The ``denominator`` is D. The ``reduction`` is that of the P whose E counts the walks."""

    denominator: Terms
    fields: tuple[VectorField, ...]
    reduction: Reduction

    def connection(self, field: FlintField, S: FlintFraction, P: FlintFraction) -> Connection:
        """Check each reduction, and return the system that they give."""
        require_form(self.denominator, "the denominator of the fields is 0")
        require_form(all(A.side in (X, Y) for A in self.fields), "the side is neither 0 nor 1")
        t = field.ring.gen(TIME)
        D = field.polynomial(self.denominator)
        over = Numerators(S, D)

        # Part (c) needs each A_k to be free of t.
        numerators = [field.polynomial(A.numerator) for A in self.fields]
        require(all(degree(q, TIME) <= 0 for q in (D, *numerators)), "a field involves t")
        products = [over.product(a, A.side) for a, A in zip(numerators, self.fields)]
        reducer = _Reducer(field, over, products)

        # The series of the walks is E(P), and P has a denominator that divides D.
        P_top, P_bottom = P
        over_D, remainder = divmod(P_top * D, P_bottom)
        require(remainder.is_zero(), "the denominator is not that of the orbit sum")
        series = reducer.expressed(over_D * D * S[1], self.reduction)

        # Part (c): t (t v_k)' = -E(A_x). So t^2 v_k' = -(E(A_x) + t v_k).
        derivatives = []
        for k, (a, A) in enumerate(zip(numerators, self.fields)):
            entries, scale = reducer.expressed(over.derivative(a, A.side), A.reduction)  # E(A_x)
            entries[k] += t * scale
            derivatives.append(Combination([-w for w in entries], t**2 * scale).reduced())
        return Connection(series, derivatives)
