"""Seeded properties of the verdict."""

import random

import pytest

from sage_nearsep import NearSeparationProblem, is_near_separated, near_separate
from sage_nearsep._algebra import primes
from sage_nearsep._runtime.sage import QQ, NumberField, PolynomialRing
from support import (
    FAMILIES,
    KREWERAS,
    R,
    degrees,
    multiple,
    planted,
    random_function,
    sample,
    substitute,
    x,
    y,
    z,
)


@pytest.mark.parametrize("seed", range(40))
def test_both_algorithms_find_a_planted_generator(seed):
    p, expected = planted(random.Random(seed), 5)
    f, g = near_separate(p)
    assert degrees((f, g)) == expected
    assert p.divides((f - g).numerator())
    assert near_separate(p, algorithm="poles") == (f, g)


@pytest.mark.parametrize("family", [*FAMILIES, "planted"])
def test_verdict_survives_moebius_changes_and_swapping(family):
    for seed in range(12):
        rng = random.Random(seed)
        p = planted(rng)[0] if family == "planted" else sample(family, seed, 6)
        expected = degrees(near_separate(p))
        moved = substitute(p, random_function(rng, 1), random_function(rng, 1))
        assert degrees(near_separate(moved)) == expected
        assert degrees(near_separate(R(p(y, x)))) == (expected and expected[::-1])


@pytest.mark.parametrize("seed", range(10))
def test_near_separated(seed):
    rng = random.Random(seed)
    p = multiple(random_function(rng, rng.randint(2, 6)), random_function(rng, rng.randint(2, 6)))
    verdict, (f, g) = is_near_separated(p * (x + 1) / y, witness=True)
    assert verdict and (f, g) == near_separate(p)
    assert R((f - g).numerator() / p).is_constant()
    assert is_near_separated(p + x**7 * y**7, witness=True) == (False, None)


@pytest.mark.parametrize("modulus", [z, z**2 - 2, 3 * z**5 - z - 1])
@pytest.mark.parametrize("parameter_count", [0, 1, 3])
def test_planted_over_other_fields(modulus, parameter_count):
    rng = random.Random(parameter_count)
    field = QQ if modulus == z else NumberField(modulus, "a")
    ring = PolynomialRing(field, ["x", "y", "r", "s", "t"][: 2 + parameter_count])
    u, v, *parameters = ring.gens()

    def coefficient():
        return rng.randint(1, 99) + rng.randint(1, 9) * field.gen() * rng.choice([1, *parameters])

    a, b, c = coefficient(), coefficient(), coefficient()
    p = a * u**2 * v - b * u**2 - c * v - u**4 * v**2  # Kreweras with weights, in u^2
    f, g = near_separate(p, (u, v))
    assert f.numerator().degree(u) == 6 and g.numerator().degree(v) == 3
    assert not (f.numerator() * g.denominator() - g.numerator() * f.denominator()).reduce([p])
    assert near_separate(p + u**4, (u, v)) is None


def test_congruences_modulo_the_packages_own_primes_mislead_nothing():
    modulus = 1
    for index in range(6):
        modulus *= primes._prime(index)
    assert near_separate(KREWERAS + modulus * x**2) is None
    assert near_separate(x**2 - y + modulus * x) == (x**2 + modulus * x, y)
    f, g = near_separate(R(KREWERAS(modulus * x, y)), algorithm="poles")
    assert (f, g) == near_separate(R(KREWERAS(modulus * x, y)))
    assert degrees((f, g)) == [3, 3]
    assert NearSeparationProblem(x**2 * y**2 * modulus + x - y).is_near_separable()


def test_results_repeat_and_leave_random_state_alone():
    from sage.misc.randstate import current_randstate

    p = sample("dense", 1)
    before = random.getstate(), current_randstate().python_random().getstate()
    proofs = set()
    for _ in range(2):
        problem = NearSeparationProblem(p)
        problem._verdicts.clear()
        proofs.add(problem.certificate().to_json())
    near_separate(KREWERAS)
    assert len(proofs) == 1
    assert (random.getstate(), current_randstate().python_random().getstate()) == before
