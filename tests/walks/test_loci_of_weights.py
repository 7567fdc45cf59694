"""Loci of small steps by their walls: against the solver on grids, and against division
polynomials.
"""

import itertools
import random
import warnings

import pytest

from sage_nearsep import NearSeparationProblem
from sage_nearsep._input.ideals import outward
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._runtime.sage import QQ
from sage_nearsep._search.loci import locus
from sage_nearsep._search.loci.cover import finite_group_locus
from sage_nearsep._search.loci.decoupling import decoupling_locus
from sage_nearsep._search.loci.walks import _family
from sage_nearsep.walks import WalkModel
from support import degree


def symbolic(names):
    return WalkModel({name: name for name in names.split()})


def lies_on(ideal, values):
    return not any(q(**values) for q in ideal.gens())


@pytest.mark.parametrize(
    "names, start",
    [
        ("N NE S SW W", (0, 0)),
        ("N NE S SW W E", (0, 0)),
        ("W SW NE E SE S", (0, 0)),
        ("NW N NE W E S SE", (0, 0)),
        ("NW NE SE SW E", (0, 0)),
        ("E W NE SW", (1, 0)),
        ("N NE S SW W", (1, 1)),
        ("N E S W SW", (0, 1)),
    ],
)
@pytest.mark.sweep
def test_decoupling_locus_on_a_grid(names, start):
    model, rng, r = symbolic(names), random.Random(names), f"x^{start[0] + 1}*y^{start[1] + 1}"
    found, seen = model.decoupling_locus(None, start), {True: 0, False: 0}
    low = model.decoupling_locus(1, start)
    assert all(d <= 1 for _, d in low)
    for _ in range(3000):
        values = {name: rng.choice([1, 1, -1, 2, 2, 4]) for name in names.split()}
        is_listed = any(lies_on(ideal, values) for ideal, _ in found)
        if seen[is_listed] < 10:
            seen[is_listed] += 1
            special = model.specialize(values)
            pair = special.decouple(r)
            assert (pair is not None) == is_listed, values
            if pair and degree(pair[0]) <= 1 and not special.invariants():
                assert any(lies_on(ideal, values) for ideal, _ in low)
    assert (seen[True] or not found) and (seen[False] or found[0][0].is_zero())
    for ideal, d in found[:2]:
        special = model.specialize(ideal)
        assert degree(special.decouple(r)[0]) == d and special.decoupling_certificate(r).verify(
            special
        )


@pytest.mark.parametrize(
    "steps, start, point",
    [
        ({"NE": 1, "S": "a", "NW": "b", "SE": 2, "N": 2}, (0, 1), {"a": 2, "b": 1}),
        ({"NE": "a", "E": 2, "SE": "b", "SW": 1, "W": 1}, (1, 1), {"a": 1, "b": 1}),
    ],
)
def test_a_point_of_a_component_that_does_not_decouple_is_named(steps, start, point):
    model, r = WalkModel(steps), f"x^{start[0] + 1}*y^{start[1] + 1}"
    with pytest.warns(UserWarning, match="without a decoupling") as caught:
        ((ideal, _),) = model.decoupling_locus(start=start)
    assert all(f"{name} - {value} = 0" in str(caught[0].message) for name, value in point.items())
    assert lies_on(ideal, point) and model.specialize(point).decouple(r) is None
    assert model.specialize(ideal).decouple(r) is not None


def test_poles_that_merge_are_not_always_an_exception():
    model = WalkModel({"NW": "a", "N": "b", "NE": "c", "S": 1, "SW": 1, "W": 1})
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        found = model.decoupling_locus()
    point = {"a": 1, "b": 2, "c": 1}  # the top edge is (1 + x)^2
    assert any(lies_on(ideal, point) for ideal, _ in found)
    assert model.specialize(point).decouple() is not None


@pytest.mark.parametrize(
    "names, start",
    [
        ("N NE S SW W NW", (0, 1)),
        ("NE E SE SW W", (1, 1)),
        ("N NE SE S NW", (0, 1)),
        ("N NE SE S SW W NW", (0, 1)),
    ],
)
@pytest.mark.sweep
def test_just_the_exceptions_fail_on_a_grid(names, start):
    model, r = symbolic(names), f"x^{start[0] + 1}*y^{start[1] + 1}"
    input_ring, family = _family(model._given)
    found = decoupling_locus(family, start, None, Deadline.current())
    components = [outward(input_ring, ideal) for ideal, _ in found.components]
    exceptions = [outward(input_ring, ideal) for ideal in found.exceptions]
    seen = {True: 0, False: 0}
    for numbers in itertools.product([1, 2, -1, 4], repeat=len(names.split())):
        values = dict(zip(names.split(), numbers))
        if any(lies_on(ideal, values) for ideal in components):
            is_exception = any(lies_on(ideal, values) for ideal in exceptions)
            if seen[is_exception] < 15:
                seen[is_exception] += 1
                assert (model.specialize(values).decouple(r) is None) == is_exception, values
    assert seen[True] and seen[False]


def test_the_weights_need_not_be_plain_names():
    model = WalkModel({"N": "a + 1", "NE": "sqrt(2)", "S": "a", "SW": "b^2", "W": 3, (0, 0): "c"})
    ((ideal, _),) = model.decoupling_locus()
    a, b = (ideal.ring()(name) for name in "ab")
    assert a * (a + 1) - ideal.ring().base_ring().gen() * b**2 in ideal
    assert [ideal.is_zero() for ideal, _ in symbolic("W S NE").decoupling_locus()] == [True]
    assert symbolic("N W SE").decoupling_locus() == []


@pytest.mark.sweep
def test_eight_weights_that_are_not_linear_in_the_parameters():
    numbers = {"N": 2, "E": 1, "SE": 1, "S": 2, "SW": 2, "W": 2}
    model = WalkModel({**numbers, "NW": "a + 1", "NE": "a*b"})
    found = model.decoupling_locus(start=(1, 0), timeout=600)
    for a, b in itertools.product([1, 2, -2], repeat=2):
        is_listed = any(lies_on(ideal, {"a": a, "b": b}) for ideal, _ in found)
        assert (model.specialize(a=a, b=b).decouple("x^2*y") is not None) == is_listed


@pytest.mark.parametrize(
    "steps, words",
    [
        ({(2, 1): "a", "W": 1, "S": 1}, "small steps"),
        ({"NW": "a", "N": 1, "SE": 1}, "half-plane"),
        ("gessel", "no symbolic"),
    ],
)
def test_refused(steps, words):
    with pytest.raises(ValueError, match=words):
        WalkModel(steps).decoupling_locus()


@pytest.mark.parametrize(
    "names", ["E W NE SW", "N NE S SW W E", "W SW NE E SE S", "NW NE SE SW", "N S NW SE E"]
)
def test_walls_and_division_polynomials_agree(names):
    family = _family(symbolic(names)._given)[1]
    assert finite_group_locus(family, 6, Deadline.current()) == locus(family, 6, Deadline.current())


def test_two_points_with_a_group_of_order_ten():
    model = WalkModel({"NW": 1, "N": "a", "NE": 1, "W": 1, "E": "b", "S": "c", "SE": "d"})
    tens = [ideal for ideal, size in model.finite_orbit_locus() if size == 10]
    assert len(tens) == 2 and all(model.specialize(q).orbit_size() == 10 for q in tens)


def test_large_steps_are_scaled():
    steps = [(-1, -1), (1, -1), (0, 1), (2, 1)]
    model = WalkModel(dict(zip(steps, "abcd")))
    ((ideal, size),) = model.finite_orbit_locus()
    a, b, c, d = map(ideal.ring(), "abcd")
    assert (ideal, size) == (ideal.ring().ideal(a * d - b * c), 12)
    assert model.specialize(a=2, b=3, c=4, d=6).orbit_size() == 12
    assert WalkModel({(-2, 0): "a", (1, 1): "b", (0, -1): "c"}).finite_orbit_locus() == []
    with pytest.raises(ValueError, match="one parameter"):
        WalkModel(dict(zip([*steps, (1, 0), (0, -1)], "abcdef"))).finite_orbit_locus()


def test_values_by_name():
    model = WalkModel({"N": "a", "W": "b/(a - 1)", "SE": "a*b", "E": "c"})
    assert model.specialize(a=2, c=0) == WalkModel({"N": 2, "W": "b", "SE": "2*b"})
    assert model.specialize({"a": "b", "b": "a"}) == WalkModel(
        {"N": "b", "W": "a/(b - 1)", "SE": "a*b", "E": "c"}
    )
    assert model.specialize(a=2, b="sqrt(2)", c=QQ(1) / 2).weights()[-1, 0] ** 2 == 2
    assert WalkModel("gessel").specialize(t="1/5") == WalkModel("gessel", t="1/5")
    problem = NearSeparationProblem("x^2 + w*x*y + y^2", "x y")
    assert (
        problem.specialize(w=1).is_near_separable()
        and not problem.specialize({"w": 3}).is_near_separable()
    )
    for values, words in (
        ({"z": 1}, "no parameter z"),
        ({"a": 1}, "vanishes"),
        ({"a": "x"}, "free of"),
    ):
        with pytest.raises(ValueError, match=words):
            model.specialize(values)
