"""Walk models and their lists."""

import copy
import pickle
import random
from collections import Counter

import pytest
import sage_names as sage

from sage_nearsep._runtime.sage import QQ, Infinity, QQbar
from sage_nearsep.walks import WalkModel, finite_models, quadrant_models
from support import CASES, WALKS, case, degrees, x, y


def test_small_steps():
    models = list(quadrant_models(range(-1, 2)))
    assert Counter(model.orbit_size() for model in models) == {4: 16, 6: 5, 8: 2, Infinity: 56}
    assert all(model.certificate().verify(model.kernel()) for model in models)


@pytest.mark.sweep
def test_large_steps():
    models = [m for m in quadrant_models(range(-2, 2)) if any(-2 in step for step in m.steps())]
    listed = {WalkModel(walk["steps"]): walk for walk in WALKS if walk["family"] == "large"}
    assert len(models) == 13_110 and len(listed) == 240 and set(listed) <= set(models)
    for model in [*listed, *random.Random(0).sample(models, 600)]:
        walk = listed.get(model, {"degrees": None, "orbit_size": Infinity})
        assert degrees(model.invariants()) == walk["degrees"], model
        assert model.orbit_size() == walk["orbit_size"]
        assert model.certificate().verify()


def test_listing_is_lazy():
    assert len(next(quadrant_models(range(-5, 6))).steps()) <= 3


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("simple", 4),
        ("king", 4),
        ("tandem", 6),
        ("Kreweras", 6),
        ("reverse Kreweras", 6),
        ("double_kreweras", 6),
        ("gessel", 8),
        ("Gouyou-Beauchamps", 8),
    ],
)
def test_named_models(name, size):
    assert WalkModel(name).orbit_size() == size


def test_ways_to_give_steps():
    u, v = sage.LaurentPolynomialRing(QQ, "u, v").gens()
    forms = [
        [(1, 1), (-1, 0), (0, -1)],
        {(-1, 0), (0, -1), (1, 1)},
        [sage.vector([1, 1]), [-1, 0], "s"],
        {"W": 1, "S": QQ(1), "NE": 1, "E": 0},
        "W, S, NE",
        "[(-1, 0), (0, \u22121), (1, 1)]",
        "{{-1, 0}, {0, -1}, {1, 1}}",
        u * v + ~u + ~v,
        x * y + 1 / x + 1 / y,
        sage.SR(x * y + 1 / x + 1 / y),
    ]
    for form in forms:
        assert WalkModel(form) == WalkModel("kreweras")
        assert WalkModel(form).kernel() == case("kernel-kreweras")


def test_symbolic_weights():
    w = sage.SR.var("w")
    u, v = QQ["u, v"].gens()
    models = {
        "kernel-weighted": WalkModel({(2, 1): 1, (1, 0): w, (0, 1): 1, (1, -1): 1, (-1, -1): 1}),
        "kernel-hadamard": WalkModel({(1, 0): u, (0, 1): v, (-1, 0): v, (0, -2): 1, (-2, 0): 1}),
        "kernel-infinite": WalkModel("E N S SW"),
    }
    for name, model in models.items():
        assert model.kernel() == case(name)
        assert degrees(model.invariants()) == CASES[name]["degrees"]
        assert pickle.loads(pickle.dumps(model)) == model


def test_algebraic_weights_and_given_t():
    model = WalkModel({"W": QQbar(2).sqrt(), "S": "1/3", "NE": 1}, t=QQ((1, 5)))
    assert model.orbit_size() == 6 and model.decouple() is not None
    radicals = WalkModel({"W": "sqrt(2)", "S": sage.sqrt(3), "NE": "w"})
    assert radicals.weights()[-1, 0] ** 2 == 2 and "?" not in str(radicals.invariants())
    assert pickle.loads(pickle.dumps(radicals)).orbit_size() == 6
    assert WalkModel("kreweras", t=1).invariants()[0] == (x**3 + x - 1) / x**2
    # At t = 1 this kernel is (x + y - 1)^2, whose orbits are single points.
    square = WalkModel(1 - (x + y - 1) ** 2, t=1)
    assert square.invariants() is None and square.orbit_size() == 1


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ([], "empty"),
        ({"N": 0}, "empty"),
        ("N S", "one-dimensional"),
        ([(1, 1), (-2, -2)], "one-dimensional"),
        (x + 1 / x, "one-dimensional"),
        ([(0.5, 1), (1, 0)], "integer"),
        ([(QQ((1, 2)), 1), (1, 0)], "integer"),
        ([(1, 0, 0), (0, 1, 0)], "ambiguous.*three-dimensional"),
        ("x + y + z + 1/(x*y*z)", "three-dimensional"),
        ("x/(1 - x) + y + 1/y", "rational step series"),
        (["N", "UPP"], "compass"),
        (["N", "E", (0, 1)], "twice"),
        ("gesel", "unknown model"),
        ({"N": 0.5, "E": 1}, "floating-point"),
        ({"N": "t", "E": 1}, "involves t"),
        ({"N": x, "E": 1}, "involves x"),
        (x / (y + 1), "Laurent"),
        ([(10**9, 0), (0, 1)], "limit"),
        (None, "NoneType"),
    ],
)
def test_bad_steps(steps, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        WalkModel(steps)


def test_steps_without_a_list():
    with pytest.raises(TypeError, match="one list"):
        WalkModel((1, 0), (0, 1), (-1, -1), (1, 1))


def test_a_copy_keeps_t():
    model = WalkModel("kreweras", t="1/3")
    assert WalkModel(model) == model == copy.copy(model) != WalkModel("kreweras")


def test_stored_finite_models():
    sizes, rng = finite_models(), random.Random(0)
    listed = {WalkModel(walk["steps"]) for walk in WALKS if walk["degrees"]}
    assert len(sizes) == 3889 and listed <= sizes.keys()
    assert all(model.orbit_size() == sizes[model] for model in rng.sample(list(sizes), 40))
