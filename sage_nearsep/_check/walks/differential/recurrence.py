"""Lemma 45: the recurrence that a differential equation gives for the counts a(n).

Its coefficients are polynomials in n. They are written with t in the place of n.
"""

import math
from collections.abc import Sequence
from functools import reduce

from flint import fmpq

from ...._arith.factoring import joint_terms
from ...._arith.field import Polynomial, degree
from ...._arith.terms import Terms
from ...._runtime import limits
from ..model import StatedModel


def natural_roots(polynomial: Polynomial, variable: int) -> list[int]:
    """Return the integers n >= 0 at which a polynomial vanishes for all other variables."""
    roots = []
    for factor, _ in polynomial.factor()[1]:
        if factor.total_degree() == degree(factor, variable) == 1:
            (constant,) = factor.subs({variable: 0}).coeffs() or [fmpq(0)]
            root = -constant / factor.leading_coefficient()
            if root.q == 1 and root >= 0:
                roots.append(int(root.p))
    return sorted(roots)


def recurrence_of(model: StatedModel, operator: Sequence[Terms]) -> list[Terms]:
    """Return q_0, ..., q_s with sum q_m(n) a(n + m) = 0 for all n >= 0."""
    field, time = model.field(), model.time
    n = field.ring.gen(time)

    # The term c t^j D^k has the shift k - j. It adds c (n + m) ... (n + m - k + 1) to q_m, where m
    # is the excess of its shift over the least one.
    shifts = [k - e[time] for k, terms in enumerate(operator) for e in terms]
    least = min(shifts)
    q = [0 * n] * (max(shifts) - least + 1)
    for k, terms in enumerate(operator):
        limits.checkpoint()
        for j, c in enumerate(field.coefficients(field.polynomial(terms), time)):
            if not c.is_zero():
                m = k - j - least
                q[m] += c * math.prod((n + m - i for i in range(k)), start=n**0)

    # A common factor may go, except where it vanishes at some n >= 0.
    common = reduce(Polynomial.gcd, q)
    for root in natural_roots(common, time):
        while (common % (n - root)).is_zero():
            common /= n - root

    # The coefficients become coprime integers, and the leading one is positive.
    tables = joint_terms(*(q_m / common for q_m in q))
    content = math.gcd(*(c for table in tables for c in table.values()))
    content *= 1 if tables[-1][max(tables[-1])] > 0 else -1
    return [{e: c // content for e, c in table.items()} for table in tables]
