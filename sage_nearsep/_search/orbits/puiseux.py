"""The roots of f(x) = t near t = infinity, and which pairs of them lie on a curve.

At a pole of multiplicity m, the equation has m roots, which are Puiseux series in t^(-1/m). They
are found by Lagrange's inversion. The number of pairs on the curve is known exactly, so ball
arithmetic is used only to exclude the others. The pairs form the paper's invariant set.
"""

import math
from functools import cache, partial
from typing import NamedTuple

from ..._algebra.curve import Curve
from ..._algebra.field import Field, UnivariateFraction
from ..._algebra.pencils import degree
from ..._runtime.deadline import Deadline
from ..._runtime.sage import QQ, QQbar, Scalar, Univariate
from .extensions import RootField
from .layers import ConjugateValues
from .points import chart, finite
from .roots import Embedding, narrow

from sage.rings.complex_arb import ComplexBallField


class Branch(NamedTuple):
    """The root whose coordinate at a pole starts with ``lead`` times t^(-1/multiplicity)."""

    values: ConjugateValues
    position: int  # of the pole among its conjugates
    centre: Scalar  # the pole in its chart
    multiplicity: int
    lead: Scalar


def _in_chart(f: UnivariateFraction, values: ConjugateValues) -> UnivariateFraction:
    d = degree(f)
    return (f[0].reverse(d), f[1].reverse(d)) if values.is_infinity else f


def branches(
    f: UnivariateFraction,
    values: ConjugateValues,
    multiplicity: int,
    embedding: Embedding,
    deadline: Deadline,
) -> list[Branch]:
    """Return the roots at one class of poles."""
    top, bottom = _in_chart(f, values)
    bottom = bottom.derivative(multiplicity) * QQ((1, math.factorial(multiplicity)))
    zeta = embedding.closure(QQbar.zeta(multiplicity))
    found = []
    for index, centre in enumerate(embedding.roots(finite(values), deadline)):
        ratio = embedding.exact(top, centre) / embedding.exact(bottom, centre)
        lead = ratio ** QQ((1, multiplicity)) if multiplicity > 1 else ratio
        found += [
            Branch(values, index, centre, multiplicity, lead * zeta**k) for k in range(multiplicity)
        ]
    return found


def _inverse_series(
    top: Univariate, bottom: Univariate, centre: Scalar, multiplicity: int, count: int
) -> Univariate:
    """Return the coordinate c at a pole, modulo w^count, where f = constant / w^multiplicity."""
    ring = top.parent()
    shift = ring([centre, 1])
    unit = top(shift)._mul_trunc_(
        ring(bottom(shift).list()[multiplicity:]).inverse_series_trunc(count), count
    )
    v = [unit[k] / unit[0] for k in range(count)]
    # c = w * root(c) for root = v^(1/multiplicity), which solves a linear differential equation.
    root = [ring.base_ring().one()]
    for n in range(1, count):
        weights = (QQ((k * (multiplicity + 1), multiplicity)) - n for k in range(1, n + 1))
        root.append(sum(w * v[k] * root[n - k] for k, w in enumerate(weights, 1)) / n)
    coefficients, power, factor = [0], ring.one(), ring(root)
    for n in range(1, count):  # Lagrange's inversion
        power = power._mul_trunc_(factor, count)
        coefficients.append(power[n - 1] / n)
    return ring(coefficients)


def exact_series(
    field: Field, f: UnivariateFraction, values: ConjugateValues, multiplicity: int, count: int
) -> list[Univariate]:
    """Return ``count`` coefficients of x in powers of w, as polynomials in the pole.

    At infinity they start with that of 1/w.
    """
    extension = RootField(field, finite(values))
    ring = extension.field.univariate_ring
    top, bottom = (ring([extension.embed(c) for c in q.list()]) for q in _in_chart(f, values))
    series = _inverse_series(top, bottom, extension.root, multiplicity, count + 1)
    if values.is_infinity:
        series = series.shift(-1).inverse_series_trunc(count)
    else:
        series += extension.root
    return [extension.express(series[k]) for k in range(count)]


def incidences(
    curve: Curve,
    pair: tuple[UnivariateFraction, UnivariateFraction],
    rows: list[Branch],
    columns: list[Branch],
    embedding: Embedding,
    deadline: Deadline,
) -> list[list[int]]:
    """Return for each row the columns with p(alpha, beta) = 0; there are deg_y(p) of them."""
    sides = rows, columns

    @cache
    def series(side: int, k: int, step: int, count: int, bits: int) -> Univariate:
        """A root in its chart, in powers of t^(-1/(multiplicity * step))."""
        branch, field = sides[side][k], ComplexBallField(bits)
        top, bottom = (embedding.balls(q, bits) for q in _in_chart(pair[side], branch.values))
        centre, lead = field(branch.centre), field(branch.lead)
        local = _inverse_series(top, bottom, centre, branch.multiplicity, count // step + 2)
        return top.parent()({n * step: c * lead**n for n, c in enumerate(local.list())}) + centre

    @cache
    def coefficients(x_inverted: bool, bits: int) -> list[Univariate]:
        return [embedding.balls(q, bits) for q in chart(curve, x_inverted, False)]

    @cache
    def fibre(i: int, step: int, count: int, bits: int) -> list[Univariate]:
        alpha = series(0, i, step, count, bits)
        table = coefficients(rows[i].values.is_infinity, bits)
        return [q.compose_trunc(alpha, count) for q in table]

    def may_vanish(i: int, j: int, bits: int) -> bool:
        deadline.check()
        common = math.lcm(rows[i].multiplicity, columns[j].multiplicity)
        count = (bits // 64) ** 2 // 2 + 1
        table = fibre(i, common // rows[i].multiplicity, count, bits)
        beta = series(1, j, common // columns[j].multiplicity, count, bits)
        total = beta.parent().zero()
        for c in table if columns[j].values.is_infinity else reversed(table):
            total = total._mul_trunc_(beta, count) + c
        return all(c.contains_zero() for c in total.truncate(count).list())

    n = curve.bidegree[1]
    return [
        narrow(range(len(columns)), n, partial(may_vanish, i), deadline) for i in range(len(rows))
    ]
