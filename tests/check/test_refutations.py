"""No function that decouples is refuted: not by the search, and not by a forged certificate."""

import random

import pytest

from sage_nearsep import decoupling_certificate
from support import (
    KREWERAS,
    RANK_ONE,
    R,
    data_of,
    flaw,
    fraction,
    planted_function,
    refutes,
    sample,
    terms,
    x,
    y,
)

CURVES = {
    "finite-fibre": (x * y**2 / (x + 3), KREWERAS),
    "polar-parts": (x * y**2, RANK_ONE),
    "closed-path": (x * y, sample("dense", 3, 4)),
    "rectangle": (x * y, RANK_ONE(x**2, y**3)),
}


@pytest.mark.parametrize("seed", range(12))
def test_planted_functions_are_never_refuted(seed):
    assert not any(refutes(seed * 100 + k) for k in range(10))


@pytest.mark.parametrize("kind", CURVES)
def test_a_proof_serves_no_planted_function(kind):
    r, p = CURVES[kind]
    data, rng = data_of(decoupling_certificate(r, p)), random.Random(0)
    assert data["kind"] == kind and flaw(data) is None
    for _ in range(40):
        assert flaw(data | {"r": fraction(planted_function(rng, p))})


def test_poles_that_meet_modulo_the_prime_refute_nothing():
    data = data_of(decoupling_certificate(x * y**2, RANK_ONE))
    prime = data["proof"]["prime"]
    first = data["proof"]["points"][0] % prime
    r = 1 / ((x - first) * (x - first - prime))
    assert "may meet" in flaw(data | {"r": fraction(r)})


def test_a_multiplier_of_finite_order_refutes_nothing():
    # This loop is x -> -x, so a solution may have a pole at its fixed point.
    data = data_of(decoupling_certificate(*CURVES["closed-path"]))
    data |= {"polynomial": terms((x - y) * (x + y)), "r": fraction(R(x + y + 1) / 1)}
    loop = {"prime": 7, "points": [0, 0], "order": 2, "offset": 0, "precision": 4}
    loop |= {"factors": [terms(x - y), terms(x + y)], "along": [0, 1]}
    assert "root of unity" in flaw(data, **loop)


def test_false_parts_and_false_decouplings():
    data = data_of(decoupling_certificate(x * y, (x - y) * (x + y) * (x + y - 1)))
    assert "part" in data and flaw(data) is None
    assert "divide" in flaw(data | {"polynomial": terms(KREWERAS)})
    assert "pole along" in flaw(data | {"r": fraction(1 / (x - y))})
    data = data_of(decoupling_certificate(x * y, KREWERAS))
    assert flaw(data) is None and "vanish" in flaw(data | {"r": fraction(x * y + 1 / x)})
    assert "variable" in flaw(data, f=fraction(x * y / 1), g=[[], terms(R.one())])
    assert "part" in flaw(
        data | {"polynomial": terms(KREWERAS * RANK_ONE), "part": terms(KREWERAS)}
    )
