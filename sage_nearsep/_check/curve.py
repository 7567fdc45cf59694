"""The curve that a certificate is about, and Lemma 3: a proof may be about a smaller one."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from .claims import require
from .field import Field, Polynomial, degree
from .terms import Fraction, Terms, X, Y, bidegree, degree_in


@dataclass(frozen=True)
class Deflation:
    """p is the numerator of P(u(x), v(y)), for this polynomial P."""

    u: Fraction
    v: Fraction
    polynomial: Terms

    def check(self, field: Field, p: Terms) -> None:
        (m, n), d, e = bidegree(self.polynomial), degree_in(X, *self.u), degree_in(Y, *self.v)
        require(bidegree(p) == (m * d, n * e), "the degrees of u and v do not fit")
        common = field.common_degree(self.u, X), field.common_degree(self.v, Y)
        require(not any(common), "u or v is not reduced")
        composed = field.polynomial(self.polynomial)
        for side, (top, bottom) in enumerate((self.u, self.v)):
            inner = field.polynomial(top), field.polynomial(bottom)
            composed = field.homogeneous_value(field.coefficients(composed, side), inner)
        require(
            field.proportional(composed, field.polynomial(p)),
            "p is not the numerator of P(u(x), v(y))",
        )


class Curve:
    """``given`` is p. ``terms`` is what the proof is about: P after a deflation, or else p."""

    def __init__(self, field: Field, given: Terms, deflation: Deflation | None = None) -> None:
        self.field, self.given, self.deflation = field, given, deflation
        self.terms = deflation.polynomial if deflation else given
        self.bidegree = bidegree(self.terms)

    @cached_property
    def polynomial(self) -> Polynomial:
        return self.field.polynomial(self.terms)

    def check(self) -> None:
        """The standing hypotheses. A factor of p in one variable would come from one of P."""
        require(min(self.bidegree) > 0, "the polynomial lacks a variable")
        self.field.check()
        if self.deflation:
            self.deflation.check(self.field, self.given)
        for side in (X, Y):
            require(not self._has_factor_in(side), "the polynomial has a factor in one variable")

    def _has_factor_in(self, side: int) -> bool:
        """Such a factor divides the coefficient of each power of the other variable."""
        other = 1 - side
        groups = defaultdict(list)
        for e in self.terms:
            groups[e[other]].append(e)
        keys = sorted(groups.values(), key=len)
        if len({e[side] for e in keys[0]}) == 1:  # only a power of the variable is left to try
            return all(e[side] for e in self.terms)
        for some in keys[:2], keys:  # two columns are nearly always enough
            columns = [{(*e[:other], 0, *e[other + 1 :]): self.terms[e] for e in k} for k in some]
            if self.field.is_coprime_at_a_place(columns, side):
                return False
        return self.field.common_degree(columns, side) > 0


def is_squarefree(field: Field, p: Polynomial) -> bool:
    """For a polynomial that has no factor in one variable."""
    return not field.share_a_component(p, p.derivative(Y))


def has_same_components(field: Field, p: Polynomial, given: Polynomial) -> bool:
    """Whether p divides ``given``, and holds each of its factors that involve both variables.

    The derivative in y has each such factor once less, and all of the factors in x alone. The
    leading coefficient in x has those in y alone.
    """
    if degree(given, Y) <= 0 or not field.divides(p, given):
        return False
    return field.divides(given, field.product(p, given.derivative(Y), field.leading(given, X)))
