"""Separated polynomials in ideals, against plain linear algebra."""

import random

import pytest

from sage_nearsep import separated_polynomials
from sage_nearsep._runtime.sage import QQ, ZZ, NumberField, matrix
from support import KREWERAS, R, dense, multiple, random_function, x, y, z

BOUND = 10


def by_linear_algebra(ideal):
    """Return the space of the coefficients of f and g, both of degree up to the bound."""
    forms = [ideal.reduce(sign * v**k) for v, sign in ((x, 1), (y, -1)) for k in range(BOUND + 1)]
    monomials = sorted({m for q in forms for m in q.monomials()}) or [R.one()]
    return matrix(QQ, [[q.monomial_coefficient(m) for m in monomials] for q in forms]).left_kernel()


def generated(pairs):
    """Return the same space for the algebra with these generators."""
    top = BOUND + 8  # products of higher degree may cancel down

    def vector(pair):
        return [
            h.monomial_coefficient(v**k) for k in range(top, -1, -1) for h, v in zip(pair, (x, y))
        ]

    basis = [(R.one(), R.one())]
    space = matrix(QQ, [vector(basis[0])]).row_space()
    for f, g in basis:
        for product in ((f * a, g * b) for a, b in pairs):
            if (
                max(h.degree() for h in product) <= top
                and space.ambient_module()(vector(product)) not in space
            ):
                basis.append(product)
                space = matrix(QQ, [vector(pair) for pair in basis]).row_space()
    cut = 2 * (top - BOUND)
    low = [list(row)[cut:][::-1] for row in space.echelonized_basis() if not row[:cut]]
    return matrix(QQ, [row[1::2] + row[::2] for row in low]).row_space()


def points(rng):
    return R.ideal([dense(rng, 1, 1, 2) + x**2, dense(rng, 1, 1, 2) + y**2])


def fat_point(rng):
    return R.ideal([x - rng.randint(-1, 1), y - rng.randint(-1, 1)]) ** rng.randint(1, 3)


def separable(rng):
    f, g = (random_function(rng, rng.randint(1, 2), 2, polynomial=True) for _ in range(2))
    return R.ideal(rng.choice([multiple(f, g), x**2 + x * y + y**2]))


KINDS = {
    "points": points,
    "fat point": fat_point,
    "principal": separable,
    "curve and points": lambda rng: separable(rng) * rng.choice([points, fat_point])(rng),
    "one variable": lambda rng: rng.choice([x, y**2 - 1]) * rng.choice([points, fat_point])(rng),
    "line and curve": lambda rng: rng.choice([x, y - 1]) * separable(rng),
    "no polynomial pair": lambda rng: (
        rng.choice([KREWERAS, x * y - 1, (x - y) ** 2, x * y]) * points(rng)
    ),
    "zero or unit": lambda rng: R.ideal(rng.randrange(2)),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sweep
def test_against_linear_algebra(kind):
    for seed in range(6):
        ideal = KINDS[kind](random.Random(seed))
        pairs = separated_polynomials(ideal)
        assert all(f.parent() is R and f - g in ideal for f, g in pairs)
        assert generated(pairs) == by_linear_algebra(ideal), ideal


def test_not_the_intersection_of_the_parts():
    assert separated_polynomials((x - y) * R.ideal(x, y)) == [(x**2, y**2), (x**3, y**3)]


def test_other_fields():
    t, u, v = ZZ["t, u, v"].gens()
    pairs = separated_polynomials([(2 * u - t * v) * u, (2 * u - t * v) * v], (u, v))
    assert pairs == [(4 * u**2, t**2 * v**2), (8 * u**3, t**3 * v**3)]
    field = NumberField(z**2 - 2, "a")
    u, v = field["u, v"].gens()
    assert separated_polynomials(u**2 + field.gen() * u * v + v**2) == [(u**4, -(v**4))]
    pairs = separated_polynomials(["x - sqrt(2) t y", "y^2 - t"], "x y")
    assert len(pairs) == 5 and str(pairs[0][0]) == "x"


def test_bad_input():
    with pytest.raises(ValueError, match="denominator"):
        separated_polynomials([x / y])
    with pytest.raises(ValueError, match="variables="):
        separated_polynomials(["x^2"])
