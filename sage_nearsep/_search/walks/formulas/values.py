"""The value of a series inside its disc of convergence, with a proved bound on the tail.

Take positive numbers a and b, each at least 1 if the end leaves its coordinate free. Let s be
S(a, b) for the moduli of the weights. A walk from (x0, y0) to (x, y) is a term of S^n that has the
monomial a^(x - x0) b^(y - y0). So the modulus of the n-th count is at most
a^(x0 - x) b^(y0 - y) s^n, with 0 in the place of a free coordinate.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq

from ...._arith.precision import precision
from ...._check.walks.formulas.series import DFiniteSeries
from ...._check.walks.model import StatedModel
from ...._check.walks.steps import End
from ...._runtime import limits

_FARTHEST = 30.0  # logarithm of a or b; in a half-plane the least value of S is only a limit


class _Bound(NamedTuple):
    """|a(n)| is at most ``factor`` times the n-th power of ``growth``."""

    factor: arb
    growth: arb


def _bound(model: StatedModel, end: End) -> _Bound:
    """Find a point near the minimum, by ternary searches on the convex function log S."""
    *tops, bottom = (q[0] for q in model.in_generator())
    weights = [abs(arb(top / bottom)) for top in tops]
    logs = [float(w.log()) for w in weights]

    def height(u: float, v: float) -> float:
        terms = [w + i * u + j * v for w, (i, j) in zip(logs, model.steps)]
        return max(terms) + math.log(sum(math.exp(term - max(terms)) for term in terms))

    def least(function: Callable[[float], float], coordinate: int | None) -> float:
        high = _FARTHEST + max(logs) - min(logs)
        low = 0.0 if coordinate is None else -high
        for _ in range(50):
            left, right = (2 * low + high) / 3, (low + 2 * high) / 3
            low, high = (low, right) if function(left) < function(right) else (left, high)
        return low

    def best_v(u: float) -> float:
        return least(lambda v: height(u, v), end[1])

    u = least(lambda u: height(u, best_v(u)), end[0])
    a, b = arb(u).exp(), arb(best_v(u)).exp()
    growth = sum((w * a**i * b**j for w, (i, j) in zip(weights, model.steps)), arb(0))
    factor = a ** (model.start[0] - (end[0] or 0)) * b ** (model.start[1] - (end[1] or 0))
    return _Bound(factor, growth)


def value_of(
    model: StatedModel, end: End, Q: DFiniteSeries, low: fmpq, high: fmpq, bits: int
) -> tuple[fmpq, fmpq]:
    """Return the centre and the radius of a ball round Q(t), for all t between two numbers."""
    with precision(bits + 64):
        t = arb(low).union(arb(high))
        factor, growth = _bound(model, end)
        ratio = (abs(t) * growth).abs_upper()
        if not ratio < 1:
            radius = (1 / growth).str(6, radius=False)
            raise ValueError(
                f"|t| must be below about {radius}, where the series is seen to converge"
            )
        size = 1
        if ratio > 0:
            needed = (factor / (1 - ratio)).log().max(arb(0)) + bits * math.log(2)
            size += int(min(float(needed / -ratio.log()), 2 * limits.VALUE_TERMS)) + 1
        if size > limits.VALUE_TERMS:
            what = "the number of terms for a value so near the radius of convergence"
            raise limits.too_large(what, limits.VALUE_TERMS)
        total, power = arb(0), arb(1)
        for count in Q.each_count(size):
            total += power * count
            power *= t
        tail = (factor * ratio**size / (1 - ratio)).abs_upper()
        return total.mid().fmpq(), (total.rad() + tail).abs_upper().fmpq()
