"""Guess polynomial relations between power series in t modulo a prime.

This is Hermite-Pade approximation, by Beckermann and Labahn's iteration on an order basis. A guess
proves nothing, and whoever uses one checks its consequences exactly.
"""

import math
from collections.abc import Sequence
from typing import Any

from flint import nmod_mpoly_ctx, nmod_poly

from .._runtime import limits

_SPARE = 20  # conditions that a relation must meet beyond its number of coefficients


def _order_basis(series: Sequence[nmod_poly], precision: int) -> list[list[nmod_poly]]:
    """Return the rows of an order basis that meet more conditions than chance allows."""
    prime, size = series[0].modulus(), len(series)
    # A row has the coefficient of t^n in c_k at the position n * size + k.
    rows = [nmod_poly([1], prime).left_shift(k) for k in range(size)]
    residuals, degrees = [q.truncate(precision) for q in series], [0] * size
    for n in range(precision):  # each residual is divided by t^n
        limits.checkpoint()
        live = [k for k in range(size) if residuals[k][0]]
        pivot = min(live, key=degrees.__getitem__, default=None)
        for k in live:
            if k != pivot and pivot is not None:
                ratio = residuals[k][0] / residuals[pivot][0]
                rows[k] -= rows[pivot] * ratio
                residuals[k] -= residuals[pivot] * ratio
        for k in range(size):
            if k == pivot:
                residuals[k] = residuals[k].truncate(precision - n - 1)
            else:
                residuals[k] = residuals[k].right_shift(1)
        if pivot is not None:
            rows[pivot], degrees[pivot] = rows[pivot].left_shift(size), degrees[pivot] + 1
    found = []
    for best in sorted(range(size), key=degrees.__getitem__):
        if (degrees[best] + 1) * size + max(_SPARE, size) <= precision:
            packed = [*map(int, rows[best].coeffs())]
            found.append([nmod_poly(packed[k::size], prime) for k in range(size)])
    return found


def order_of(series: nmod_poly) -> int:
    """Return the least exponent in a series; for the series 0 it is 0."""
    return next((n for n in range(len(series)) if series[n]), 0)


def _relations(series: Sequence[nmod_poly], precision: int) -> list[list[nmod_poly]]:
    """Return the relations that chance does not explain, from the least degree on.

    The walks of a model often have a period, so that each series is a power of t times a series in
    t^period. Its other terms impose no condition, so the relations are sought in t^period.
    """
    prime, orders = series[0].modulus(), [*map(order_of, series)]
    rows = [[*map(int, q.truncate(precision).coeffs())] for q in series]
    gaps = (n - order for row, order in zip(rows, orders) for n, c in enumerate(row) if c)
    period = math.gcd(*gaps) or 1
    offsets = [-order % period for order in orders]
    deflated = [nmod_poly(([0] * k + row)[::period], prime) for k, row in zip(offsets, rows)]
    found, inflation = [], nmod_poly([1], prime).left_shift(period)
    for relation in _order_basis(deflated, precision // period):
        inflated = [c.compose(inflation).left_shift(k) for c, k in zip(relation, offsets)]
        common = min(order_of(c) for c in inflated if c)
        found.append([c.right_shift(common) for c in inflated])
    return found


def linear_relation(series: Sequence[nmod_poly], precision: int) -> list[nmod_poly] | None:
    """Return c_k of least degree for which the sum of c_k series[k] is O(t^precision)."""
    return next(iter(_relations(series, precision)), None)


def powers(z: nmod_poly, count: int, precision: int) -> list[nmod_poly]:
    found = [z**0]
    for _ in range(count - 1):
        found.append(found[-1].mul_low(z, precision))
    return found


def algebraic_relation(z: nmod_poly, degree: int, precision: int) -> list[nmod_poly] | None:
    """Return the minimal polynomial of a series, if it has at most the given degree."""
    prime, basis = z.modulus(), powers(z, degree + 1, precision)
    ring = nmod_mpoly_ctx.get(("v", 2), modulus=prime)
    whole = ring.from_dict({})
    for relation in _relations(basis, precision):
        table: dict[Any, int] = {
            (k, n): int(c) for k, q in enumerate(relation) for n, c in enumerate(q.coeffs())
        }
        multiple = ring.from_dict(table)
        if whole.is_zero() or (whole.gcd(multiple)).degrees()[0] > 0:  # else it holds by chance
            whole = whole.gcd(multiple)
    for factor, _ in whole.factor()[1]:
        terms, (m, d) = factor.to_dict(), map(int, factor.degrees())
        found = [
            nmod_poly([int(terms.get((k, n), 0)) for n in range(d + 1)], prime)
            for k in range(m + 1)
        ]
        value = sum((c * q for c, q in zip(found, basis)), 0 * z)
        if m and value.truncate(precision - _SPARE).is_zero():
            return found
    return None
