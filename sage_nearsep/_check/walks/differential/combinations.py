"""Linear combinations of the series v_k of Lemma 42, and their derivatives."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from ...._arith.field import Polynomial
from ...._runtime import limits
from .expansions import TIME


class Combination(NamedTuple):
    """The series (w_1 v_1 + ... + w_N v_N + w_0)/bottom. Among the entries, w_0 comes last."""

    entries: list[Polynomial]
    bottom: Polynomial

    def reduced(self) -> "Combination":
        """Return the same in lowest terms, over a monic denominator."""
        common = reduce(Polynomial.gcd, self.entries, self.bottom)
        common *= self.bottom.leading_coefficient()
        return Combination([w / common for w in self.entries], self.bottom / common)


def _common_multiple(p: Polynomial, q: Polynomial) -> Polynomial:
    return p * q / (p.gcd(q) * q.leading_coefficient())


def _sum(terms: Sequence[tuple[Polynomial, Combination]]) -> Combination:
    """Return a sum of combinations, each times a polynomial."""
    limits.checkpoint()
    bottom = reduce(_common_multiple, (series.bottom for _, series in terms))
    rows = []
    for coefficient, series in terms:
        factor = coefficient * (bottom / series.bottom)
        rows.append([factor * w for w in series.entries])
    return Combination([sum(column, 0 * bottom) for column in zip(*rows)], bottom).reduced()


class Connection(NamedTuple):
    """The series of the walks, and the derivative of each v_k."""

    series: Combination
    derivatives: list[Combination]

    def derivative(self, series: Combination) -> Combination:
        """By Leibniz's rule, (w v_k/d)' is (w/d)' v_k + w v_k'/d."""
        entries, d = series
        slopes = [w.derivative(TIME) * d - w * d.derivative(TIME) for w in entries]
        terms = [(d**0, Combination(slopes, d * d))]
        for w, of_v in zip(entries, self.derivatives):
            terms.append((w, Combination(of_v.entries, of_v.bottom * d)))
        return _sum(terms)

    def applied(self, operator: Sequence[Polynomial], series: Combination) -> Combination:
        """Return the image under a differential operator."""
        terms = [(operator[0], series)]
        for coefficient in operator[1:]:
            series = self.derivative(series)
            terms.append((coefficient, series))
        return _sum(terms)
