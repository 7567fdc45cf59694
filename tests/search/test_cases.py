"""The cases with known answers."""

import pytest

from sage_nearsep import Certificate, PoleOrbit, near_separate
from sage_nearsep._runtime.sage import Infinity
from support import CASES, case, degrees, fresh

SEPARABLE = [name for name, data in CASES.items() if data["degrees"]]


@pytest.mark.parametrize("name", CASES)
def test_verdict_and_certificate(name):
    p = case(name)
    problem = fresh(p)
    assert problem.is_near_separable() == (name in SEPARABLE)
    assert degrees(problem.generator()) == (CASES[name]["degrees"] or [0, 0])
    stored = Certificate.from_json(problem.certificate().to_json())
    assert stored.verify(p)
    assert stored.claim() == ("near-separable" if name in SEPARABLE else "not near-separable")
    assert "Hence" in str(stored)


@pytest.mark.parametrize("name", [name for name in SEPARABLE if not name.startswith("large-")])
@pytest.mark.sweep
def test_algorithms_agree_on_the_normal_form(name):
    p = case(name)
    f, g = near_separate(p, algorithm="poles")
    assert (f, g) == near_separate(p, algorithm="fibres")
    assert fresh(p).cofactor() * p == f - g
    x = p.parent().gen(0)
    top, bottom = (
        q.polynomial(x).change_ring(p.base_ring()) for q in (f.numerator(), f.denominator())
    )
    assert top.is_monic() and bottom.is_monic()
    assert top.degree() > bottom.degree()
    assert (top // bottom)[0] == 0


@pytest.mark.parametrize("name", [name for name in CASES if name not in SEPARABLE])
def test_poles_refutes_too(name):
    assert near_separate(case(name), algorithm="poles") is None


@pytest.mark.parametrize("name", [name for name in CASES if "poles" in CASES[name]])
def test_pole_counts(name):
    orbit = PoleOrbit(case(name))
    counts = [len(orbit.x_poles()), len(orbit.y_poles()), orbit.cardinality()]
    assert counts == CASES[name]["poles"]
    assert len(set(orbit)) == counts[2]
    assert [sum(side.values()) for side in orbit.multiplicities()] == CASES[name]["degrees"]


@pytest.mark.parametrize("name", ["golden-lines", "rotation", "modular-2"])
def test_finite_orbit_of_a_trivial_field(name):
    orbit = PoleOrbit(case(name))
    assert orbit.is_finite() and orbit.cardinality() == 1
    assert Certificate.from_json(orbit.certificate().to_json()).verify(case(name))


@pytest.mark.parametrize(
    "name",
    ["rank-one", "sixth-powers", "congruent-small", "kernel-infinite"]
    + [name for name in CASES if "dense-" in name],
)
def test_infinite_orbit(name):
    orbit = PoleOrbit(case(name))
    assert not orbit.is_finite() and orbit.cardinality() is Infinity
    stored = Certificate.from_json(orbit.certificate().to_json())
    assert stored.claim() == "infinite orbit" and stored.verify(case(name))


@pytest.mark.parametrize(("name", "k"), [("icosahedral", 2), ("octahedral", 4)])
def test_least_multiplicities_are_not_enough(name, k):
    problem = fresh(case(name))
    assert set(problem.orbit().multiplicities()[0].values()) == {k}
    assert f"{k} times the least solution" in problem.explain()
