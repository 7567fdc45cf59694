"""The recurrence of a differential operator, and the test of an operator on the counts."""

import math
from collections.abc import Sequence
from functools import reduce

from flint import fmpq

from ..._arith.factoring import joint_terms
from ..._arith.field import Polynomial, degree
from ..._arith.terms import Terms
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import End
from ..._counting.series import satisfy, series_to


def natural_roots(polynomial: Polynomial, variable: int) -> list[int]:
    """Return the integers n >= 0 at which a polynomial vanishes for all other variables."""
    roots = []
    for factor, _ in polynomial.factor()[1]:
        if factor.total_degree() == degree(factor, variable) == 1:
            root = (
                -(factor.subs({variable: 0}).coeffs() or [fmpq()])[0] / factor.leading_coefficient()
            )
            roots += [int(root.p)] if root.q == 1 and root >= 0 else []
    return sorted(roots)


def recurrence_of(model: StatedModel, operator: Sequence[Terms]) -> list[Terms]:
    """Return q_0, ..., q_s with sum q_k(n) a(n + k) = 0 for all n >= 0. They have t for n.

    The term t^j D^k takes a(m) t^m to a multiple of t^(m - k + j), so it belongs to a(n + k - j).
    """
    field, time = model.field(), model.time
    n, shifts = field.ring.gen(time), [k - e[time] for k, p in enumerate(operator) for e in p]
    found = [0 * n] * (max(shifts) - min(shifts) + 1)
    for k, terms in enumerate(operator):
        for j, c in enumerate(field.coefficients(field.polynomial(terms), time)):
            if not c.is_zero():
                index = k - j - min(shifts)
                found[index] += c * math.prod((n + index - m for m in range(k)), start=n**0)
    # A common factor may go, except where it vanishes at some n >= 0.
    common = reduce(Polynomial.gcd, found)
    for root in natural_roots(common, time):
        while (common % (n - root)).is_zero():
            common /= n - root
    tables = joint_terms(*(q / common for q in found))
    content = math.gcd(*(c for table in tables for c in table.values()))
    content *= 1 if tables[-1][max(tables[-1])] > 0 else -1
    return [{e: c // content for e, c in table.items()} for table in tables]


def kills_counts(model: StatedModel, end: End, operator: Sequence[Terms], order: int) -> bool:
    """Whether the operator takes the counted series to O(t^order)."""
    field = model.field()
    # The series has t times the denominator d in the place of t, so D becomes D/d.
    series, d = [series_to(model, order + len(operator), end)], model.common_denominator(field)
    for _ in operator[1:]:
        series.append(series[-1].derivative(model.time))
    scaled = (
        field.product(field.polynomial(p), d ** (len(operator) - k)) for k, p in enumerate(operator)
    )
    units = [tuple(int(j == k) for j in range(len(operator))) for k in range(len(operator))]
    return satisfy(model, series, dict(zip(units, joint_terms(*scaled))), order)
