"""Counts, series and kernel equations, against the OEIS and against a dict of walks."""

import pickle
import random
import signal
from collections import Counter

import pytest

from sage_nearsep._input.walks.step_texts import COMPASS
from sage_nearsep._runtime import limits
from sage_nearsep._runtime.sage import QQ, ZZ, NumberField, PolynomialRing, QQbar, latex
from sage_nearsep._search.walks import sections
from sage_nearsep.walks import WalkModel
from support import lines_of, z


def layers(weights, start, length):
    layer = {start: 1}
    for _ in range(length + 1):
        yield layer
        before, layer = layer, Counter()
        for (x, y), count in before.items():
            for (i, j), weight in weights.items():
                if x + i >= 0 and y + j >= 0:
                    layer[x + i, y + j] += count * weight


def by_dict(weights, length, end, start):
    tests = {None: lambda p: True, "x-axis": lambda p: not p[1], "y-axis": lambda p: not p[0]}
    is_end = tests.get(end, lambda p: p == end)
    return [sum(c for p, c in q.items() if is_end(p)) for q in layers(weights, start, length)]


def random_steps(rng, reach):
    square = [(i, j) for i in range(-reach, reach + 1) for j in range(-reach, reach + 1)]
    while True:
        steps = rng.sample(square, rng.randint(2, 5))
        if any(a * d != b * c for a, b in steps for c, d in steps):
            return steps


@pytest.mark.parametrize("case", lines_of("sequences.jsonl"), ids=lambda case: case["source"])
def test_sequences_of_the_oeis(case):
    counts = WalkModel(case["steps"]).count(len(case["terms"]) - 1, case["end"])
    assert counts == case["terms"] and all(c.parent() is ZZ for c in counts)


def test_gessels_formula_for_long_walks():
    expected = [QQ(1)]
    for n in range(150):
        expected.append(expected[-1] * 4 * (6 * n + 5) * (2 * n + 1) / ((3 * n + 5) * (n + 2)))
    model = WalkModel("gessel")
    assert model.count(300, (0, 0))[::2] == expected
    for modulus in 1, 2**29 - 3, 2**61 - 1, 2**64, 10**40 + 7:
        residues = model.count(300, (0, 0), modulus=modulus)[::2]
        assert [*map(int, residues)] == [int(c) % modulus for c in expected]


@pytest.mark.parametrize("seed", range(12))
def test_random_rational_weights(seed):
    rng = random.Random(seed)
    for _ in range(12):
        size = rng.choice([1, 3, 1000, 2**20, 2**33, 2**61, 10**30])
        weights = {
            step: rng.randint(1, size) * rng.choice([1, 1, -1])
            for step in random_steps(rng, rng.choice([1, 1, 2, 4]))
        }
        start = rng.choice([(0, 0), (rng.randrange(5), rng.randrange(5)), (40, 1)])
        end = rng.choice([None, "x-axis", "y-axis", (0, 0), (rng.randrange(6), rng.randrange(6))])
        expected, model = by_dict(weights, 18, end, start), WalkModel(weights)
        assert model.count(18, end, start) == expected
        modulus = rng.choice([2, 12, 2**31 - 1, 2**59, 2**62 + 135, 3**90])
        assert [*map(int, model.count(18, end, start, modulus))] == [c % modulus for c in expected]
        sevenths = WalkModel({step: QQ(w) / 7 for step, w in weights.items()})
        assert sevenths.count(8, end, start) == [QQ(c) / 7**n for n, c in enumerate(expected[:9])]
        residues = sevenths.count(8, end, start, modulus)
        assert [c * 7**n for n, c in enumerate(residues)] == [c % modulus for c in expected[:9]]


def kinds_of_weights():
    a, b = PolynomialRing(QQ, "a, b").gens()
    root = NumberField(z**3 - z / 2 - 2, "c").gen()
    return [(a, b), (a / 2 + b, 1 / (1 + a)), (root, 1 / (1 + root)), (QQbar(2).sqrt(), QQ(3) / 2)]


@pytest.mark.parametrize("first, second", kinds_of_weights(), ids=str)
def test_other_weights(first, second):
    weights = {(-2, 1): first, (1, -1): second, (1, 1): 1, (-1, -2): first, (0, 0): 2}
    model = WalkModel(weights)
    for end in None, "y-axis", (1, 1):
        assert model.count(6, end, (1, 0)) == by_dict(weights, 6, end, (1, 0))
    series = model.series(5, (0, 2))
    assert series.prec() == 5
    for n, layer in enumerate(layers(weights, (0, 2), 4)):
        assert {tuple(e): c for e, c in series[n].dict().items()} == layer
    assert model.kernel_equation((1, 2)).holds(6) and WalkModel(model.step_polynomial()) == model


def test_symbolic_and_algebraic_weights_modulo_a_number():
    steps = {"E": 1, "W": "a/3", "N": 1}
    exact, residues = WalkModel(steps).count(7), WalkModel(steps).count(7, modulus=10)
    assert residues == [c.change_ring(residues[0].base_ring()) for c in exact]
    last = WalkModel(steps | {"W": "sqrt(2)"}).count(7, modulus=5)[-1]
    assert last.list() == [c % 5 for c in WalkModel(steps | {"W": "sqrt(2)"}).count(7)[-1].list()]


def test_a_weight_with_a_root_of_a_parameter():
    model = WalkModel({"E": "sqrt(a)", "W": "sqrt(a)", "N": 1})
    assert str(model.count(4, (0, 0))) == "[1, 0, a, 0, 2*a^2]"
    assert str(model.series(2)[1]) == "sqrt(a)*x + y" and model.kernel_equation().holds(5)
    assert "sqrt(a)" in repr(model.kernel_equation())


@pytest.mark.parametrize("seed", range(10))
def test_kernel_equation_with_sages_own_series(seed):
    rng = random.Random(seed)
    model = WalkModel({step: rng.randint(1, 3) for step in random_steps(rng, 3)})
    start = rng.randrange(3), rng.randrange(3)
    equation, ring = model.kernel_equation(start), PolynomialRing(QQ, "x, y, t")
    x, y, t = ring.gens()

    def section(k, j):
        return sum(
            c * x ** (p[0] * (k is None)) * y ** (p[1] * (j is None)) * t**n
            for n, layer in enumerate(layers(model.weights(), start, 6))
            for p, c in layer.items()
            if k in (None, p[0]) and j in (None, p[1])
        )

    kernel = ring(str(model.kernel()))
    right = kernel(t=0) * x ** start[0] * y ** start[1]
    right += sum(ring(str(c)) * section(*key) for key, c in equation.sections().items())
    assert (t**7).divides(kernel * section(None, None) - right) and equation.holds(7)


def test_a_false_kernel_equation_does_not_hold(monkeypatch):
    equation = WalkModel([(-2, -1), (1, 1), (0, 1)]).kernel_equation()
    assert "Q_{1,-}(y)" in latex(equation) and "Q_{1,0}" in repr(equation)
    assert repr(pickle.loads(pickle.dumps(equation))) == repr(equation)
    true = sections.sections
    monkeypatch.setattr(sections, "sections", lambda model: [(s, 2 * c) for s, c in true(model)])
    assert equation.holds(1) and not equation.holds(6)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda m: m.count(-1), "negative"),
        (lambda m: m.count(2.5), "integer"),
        (lambda m: m.count(3, start=(-1, 0)), "start .* outside the quadrant"),
        (lambda m: m.count(3, end=(0, -2)), "end .* outside the quadrant"),
        (lambda m: m.count(3, end="diagonal"), "x-axis"),
        (lambda m: m.count(3, end=0), "must be a point"),
        (lambda m: m.count(3, modulus=0), "positive"),
        (lambda m: m.count(10**5), "memory"),
        (lambda m: m.count(10**30, modulus=7), "limit"),
        (lambda m: m.series(10**4), "memory"),
        (lambda m: m.series(-1), "negative"),
        (lambda m: m.kernel_equation((0, -1)), "outside the quadrant"),
        (lambda m: WalkModel(m, t=QQ(1) / 5).series(3), "indeterminate"),
        (lambda m: WalkModel({"N": QQ(1) / 2, "E": 1}).count(3, modulus=4), "no inverse"),
        (lambda m: WalkModel({s: s for s in COMPASS}).count(200), "memory"),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call(WalkModel("gessel"))


def test_a_long_count_shows_a_bar_and_obeys_an_interrupt(monkeypatch, capsys):
    monkeypatch.setattr("sage_nearsep._runtime.progress.is_watched", lambda: True)
    monkeypatch.setattr("sage_nearsep._runtime.progress._DELAY", 0)
    calls = iter(range(30))
    monkeypatch.setattr(
        limits,
        "checkpoint",
        lambda: (
            (next(calls, None) is None and signal.raise_signal(signal.SIGINT))
            or limits.supervisor.checkpoint()
        ),
    )
    with pytest.raises(KeyboardInterrupt):
        WalkModel("king").count(1000)
    assert "counting" in capsys.readouterr().err
