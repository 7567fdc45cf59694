"""The curve that a certificate is about, and Lemma 3: a proof may be about a smaller one."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter

from .._arith.failures import require
from .._arith.field import FlintField, FlintFraction, Polynomial, degree
from .._arith.terms import Terms, TermsFraction, X, Y, bidegree, degree_in


def composed(
    field: FlintField, outer: TermsFraction, side: int, inner: TermsFraction
) -> FlintFraction:
    """Return a function of one variable at another function."""
    order = max(bidegree(q)[side] for q in outer)
    value = field.polynomial(inner[0]), field.polynomial(inner[1])
    top, bottom = (field.substituted(field.polynomial(q), side, value, order) for q in outer)
    return top, bottom


@dataclass(frozen=True)
class StatedDeflation:
    """p is the numerator of P(u(x), v(y)), for this polynomial P. Either side may be a tuple."""

    u: TermsFraction
    v: TermsFraction
    polynomial: Terms

    def check(self, field: FlintField, p: Terms) -> None:
        orders, numerator = bidegree(self.polynomial), field.polynomial(self.polynomial)
        for side, inner in enumerate((self.u, self.v)):
            top, bottom = map(field.polynomial, inner)
            others = [q.degrees()[k] for q in (top, bottom) for k in field.sides[1 - side]]
            require(all(inner) and not any(others), "u or v is zero or has the wrong variable")
            require(not field.proportional(top, bottom), "u or v is constant")
            if not any(field.further):  # on a plane curve, values are counted by these degrees
                order = orders[side] * degree_in(side, *inner)
                require(bidegree(p)[side] == order, "the degrees of u and v do not fit")
                require(not field.common_degree(inner, side), "u or v is not reduced")
            numerator = field.substituted(numerator, side, (top, bottom), orders[side])
        require(
            field.proportional(numerator, field.polynomial(p)),
            "p is not the numerator of P(u(x), v(y))",
        )


class StatedCurve:
    """``given`` is p. ``terms`` is what the proof is about: P after a deflation, or else p.

    ``r`` is the function of a claim on decoupling.
    """

    def __init__(
        self,
        field: FlintField,
        given: Terms,
        deflation: StatedDeflation | None = None,
        r: TermsFraction = ({}, {}),
    ) -> None:
        self.field, self.given, self.deflation, self.r = field, given, deflation, r
        self.terms = deflation.polynomial if deflation else given
        self.bidegree = bidegree(self.terms)

    @cached_property
    def polynomial(self) -> Polynomial:
        return self.field.polynomial(self.terms)

    def check(self) -> None:
        """The standing hypotheses. A factor of p in one variable would come from one of P."""
        require(min(self.bidegree) > 0, "the polynomial lacks a variable")
        if self.deflation:
            self.deflation.check(self.field, self.given)
        for side in (X, Y):
            require(not self._has_factor_in(side), "the polynomial has a factor in one variable")

    def _has_factor_in(self, side: int) -> bool:
        """Such a factor divides the coefficient of each power of the other variable."""
        other = 1 - side
        sizes = Counter(map(itemgetter(other), self.terms))
        powers = sorted(sizes, key=sizes.__getitem__)
        for some in powers[:2], powers:  # two columns are nearly always enough
            groups: dict[int, Terms] = {power: {} for power in some}
            for e in [e for e in self.terms if e[other] in groups]:
                groups[e[other]][(*e[:other], 0, *e[other + 1 :])] = self.terms[e]
            columns = [*groups.values()]
            if len({e[side] for e in columns[0]}) == 1:  # only a power of the variable is left
                return all(e[side] for e in self.terms)
            if self.field.is_coprime_at_a_place(columns, side):
                return False
        return self.field.common_degree(columns, side) > 0


def is_squarefree(field: FlintField, p: Polynomial) -> bool:
    """For a polynomial that has no factor in one variable."""
    return not field.share_a_component(p, p.derivative(Y))


def has_same_components(field: FlintField, p: Polynomial, given: Polynomial) -> bool:
    """Whether p divides ``given``, and holds each of its factors that involve both variables.

    The derivative in y has each such factor once less, and all of the factors in x alone. The
    leading coefficient in x has those in y alone.
    """
    if degree(given, Y) <= 0 or not field.divides(p, given):
        return False
    return field.divides(given, field.product(p, given.derivative(Y), field.leading(given, X)))
