"""Steps 7 to 9 of Algorithm 2: the numerators, given the poles and their multiplicities.

The cofactor is eliminated: p divides f_n g_d - g_n f_d exactly when f is constant on each
fibre p(x, b) = 0, and that constant is g(b).
"""

from collections.abc import Iterator
from typing import NamedTuple

from ..._algebra import modular
from ..._algebra.curve import Curve
from ..._algebra.field import Pair
from ..._algebra.pencils import normal_form
from ..._algebra.primes import Random, Unlucky
from ..._check.places import residues
from ..._runtime import work
from ..._runtime.deadline import Search
from ..._runtime.sage import Scalar, Univariate, matrix


class Ansatz(NamedTuple):
    """The denominators of f and g, and the degrees that bound the numerators."""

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


def has_solution(curve: Curve, ansatz: Ansatz, k: int, rng: Random) -> Search[bool]:
    """Whether k times the multiplicities admit a non-constant f modulo a prime."""
    field, degree, m = curve.field, ansatz.degrees[0] * k, curve.bidegree[0]
    if m == 1:
        return True
    place = rng.place(field)
    image = modular.Image.of(curve.terms, place)
    (terms,) = field.to_terms(*field.spread(ansatz.denominators[:1], 0))
    denominator = image.ring([row[0] for row in residues(terms, place, place.prime)]) ** k
    rows = []
    # Twice as many random conditions as unknowns leave no solution by chance.
    for value in rng.values(2 * degree // (m - 1) + 4, place.prime):
        fibre = image.fibre(1, value)
        if fibre.degree() < m or not denominator % fibre:
            raise Unlucky
        rows += _equations(fibre, denominator, degree)
        yield work.conversion(degree * m)
    yield work.elimination(degree)
    return len(modular.kernel(rows, place.prime)) > 1


def _fibres(curve: Curve, ansatz: Ansatz) -> Iterator[tuple[int, Univariate]]:
    """Yield the fibres p(x, b) of full degree over small integers b that are no poles of g."""
    b = 0
    while True:
        fibre = curve.field.line([row(b) for row in curve.sides[1]])
        if fibre.degree() == curve.bidegree[0] and ansatz.denominators[1](b):
            yield b, fibre.monic()
        b = -b if b > 0 else 1 - b


def solve(curve: Curve, ansatz: Ansatz) -> Pair | None:
    """Return the pair with these poles in normal form, or ``None`` if only constants fit."""
    field, (f_d, g_d), (d, e) = curve.field, ansatz.denominators, ansatz.degrees
    m = curve.bidegree[0]
    # This first row sets aside the constant solution f_n = f_d.
    rows = [[int(i == f_d.degree()) for i in range(d + 1)]]
    fibres = _fibres(curve, ansatz)
    while True:
        wanted = len(rows) + (d if len(rows) == 1 else d // 2 + 1)
        while m > 1 and len(rows) < wanted:
            rows += _equations(next(fibres)[1], f_d, d)
        system = matrix(field.scalars, rows).echelon_form()
        pivots = system.pivots()
        if len(pivots) >= d:
            break
        rows = [list(row) for row in system[: len(pivots)]]
        rows += _equations(next(fibres)[1], f_d, d)
    if tuple(pivots) != tuple(range(d)):
        return None
    f_n = field.line([-system[i, d] for i in range(d)] + [1])
    points = []
    for b, fibre in _fibres(curve, ansatz):
        top, bottom = f_n % fibre, f_d % fibre
        points.append((b, top[bottom.degree()] / bottom.leading_coefficient() * g_d(b)))
        if len(points) > e:
            break
    return normal_form((f_n, f_d), (field.line.lagrange_polynomial(points), g_d))
