"""Steps 7 to 9 of Algorithm 2: the numerators, given the poles and their multiplicities.

The cofactor is eliminated: p divides f_n g_d - g_n f_d exactly when f is constant on each
fibre p(x, b) = 0, and that constant is g(b).
"""

from typing import NamedTuple

from ..._algebra.modular import Image, kernel
from ..._algebra.pencils import normal_form
from ..._algebra.primes import Random, Unlucky
from ..._runtime import work
from ..._runtime.deadline import Search
from ..._runtime.sage import Scalar, Univariate


class Ansatz(NamedTuple):
    """The denominators of f and g modulo a place, and the degrees that bound the numerators."""

    denominators: tuple[Univariate, Univariate]
    degrees: tuple[int, int]

    def power(self, k: int) -> "Ansatz":
        (f, g), (d, e) = self
        return Ansatz((f**k, g**k), (d * k, e * k))


def _equations(fibre: Univariate, denominator: Univariate, degree: int) -> list[list[Scalar]]:
    """Return the conditions for f_n to be a multiple of the denominator modulo the fibre."""
    target = denominator % fibre
    pivot, size = target.degree(), fibre.degree()
    target = target * ~target.leading_coefficient()
    power, columns = fibre.parent().one(), []
    for _ in range(degree + 1):
        columns.append((power - target * power[pivot]).padded_list(size))
        power = power.shift(1) % fibre
    return [list(row) for k, row in enumerate(zip(*columns)) if k != pivot]


def solve(image: Image, ansatz: Ansatz, rng: Random) -> Search[list[Univariate]]:
    """Return f_n, f_d, g_n and g_d in normal form, or nothing if only constants fit."""
    (f_d, g_d), (d, e), ring, m = *ansatz, image.ring, len(image.sides[1]) - 1

    def fibre_at(value: int) -> Univariate:
        fibre = image.fibre(1, value)
        if fibre.degree() < m or not f_d % fibre:
            raise Unlucky
        return fibre

    # This first row sets aside the constant solution f_n = f_d.
    rows: list[list[Scalar]] = [[int(i == f_d.degree()) for i in range(d + 1)]]
    # Twice as many random conditions as unknowns leave no solution by chance.
    for value in rng.values(2 * d // (m - 1) + 2, image.prime) if m > 1 else ():
        rows += _equations(fibre_at(value), f_d, d)
        yield work.conversion(d * m)
    yield work.elimination(d)
    solutions = kernel(rows, image.prime)
    if len(solutions) != 1:  # more would make this a multiple of the least ansatz that works
        return []
    f_n, g_n, nodes = ring(solutions[0]), ring.zero(), ring.one()
    for node in map(ring.base_ring(), rng.values(e + 1, image.prime)):  # Newton's interpolation
        fibre = fibre_at(node)
        top, bottom = f_n % fibre, f_d % fibre
        value = top[bottom.degree()] / bottom.leading_coefficient() * g_d(node)
        g_n += nodes * ((value - g_n(node)) / nodes(node))
        nodes *= ring([-node, 1])
        yield work.conversion(m)
    f, g = normal_form((f_n, f_d), (g_n, g_d))
    return [*f, *g]
