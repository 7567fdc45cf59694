"""Rules 12 to 16: the laws behind them against counted walks, and false certificates."""

import itertools
import json
import random

import numpy
import pytest
from flint import arb, ctx, fmpq

from sage_nearsep import Certificate
from sage_nearsep._arith.failures import Flaw
from sage_nearsep._arith.meter import Meter
from sage_nearsep._check.walks.kinds.nature import Grounds
from sage_nearsep._check.walks.nature import oval as ovals
from sage_nearsep._check.walks.rules import RULES, Answers, Standing, conclusion
from sage_nearsep._command.main import main
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._search.walks.facts import Facts
from sage_nearsep._search.walks.nature.evidence import FoundEvidence
from sage_nearsep.walks import WalkModel, census, finite_models, quadrant_models, read_census
from support import DATA, data_of, nature_failure

EXAMPLE = [(-2, 1), (-1, 0), (0, -1), (1, 0), (2, 1)]
TANDEM = [(1, -1), (-2, 0), (-1, 1), (0, 2)]


def oval_of(model, level):
    stated = model._stated((0, 0))
    return ovals.Oval(stated, stated.positive_weights(0, 200), arb(level), Meter())


@pytest.fixture(scope="module")
def stored():
    """One stored certificate for each new kind of fact, by what it shows."""
    lines = map(json.loads, (DATA / "nature-certificates-v1.jsonl").read_text().splitlines())
    found = {}
    for data in lines:
        proof = data["proof"]
        billiard = proof.get("billiard", {})
        name = billiard.get("shows", "") + " between" * (
            billiard.get("shows") == "gain" and "other" in billiard
        )
        found[name or next((k for k in ("edge", "cofactor", "subfield") if k in proof), "")] = data
    return found


def test_the_stored_certificates_say_that_they_are_not_refereed(stored):
    assert len(stored) == 9
    for name, data in stored.items():
        certificate = Certificate.from_json(data)
        assert certificate.verify() and json.loads(certificate.to_json()) == data
        for text in repr(certificate), certificate._latex_(), certificate._repr_html_():
            assert ("has not been refereed" in " ".join(text.split())) == (name != "subfield")


def test_the_gain_of_the_example():
    with ctx.workprec(200):
        oval = oval_of(WalkModel(EXAMPLE), fmpq(31, 4))
        corners = oval.polygon(oval.point(arb(2)), 2)
        assert corners[-1].quarter == corners[0].quarter + 4
        assert corners[1].coordinates[1].contains(fmpq(4, 17))
        gain = ovals.gain(corners)
        assert min(abs(gain - 0.86096), abs(1 / gain - 0.86096), key=float) < 1e-5


@pytest.mark.parametrize(
    "steps, shows, words",
    [
        ([(-2, 0), (1, 0), (0, 1), (0, -1)], "gain", "gain may be 1"),
        (TANDEM, "gain", "gain may be 1"),
        ("gessel", "open", "may close"),
        ("gessel", "rotation", "may close"),
    ],
    ids=str,
)
def test_a_d_finite_model_has_no_polygon(steps, shows, words):
    model = WalkModel(steps)
    angle = json.loads(model.report(parts="exponent,nature").to_json())["angle"]
    billiard = {"shows": shows, "level": [9, 1], "x": [5, 4], "bits": 300, "rounds": 20}
    proof = {"rules": [12], "rational": angle, "billiard": billiard}
    assert words in nature_failure(data_of(model.nature()) | {"proof": proof}, "not D-finite")


def test_derivatives_agree_with_differences(stored):
    with ctx.workprec(400):
        oval, h = oval_of(WalkModel(stored["touch"]["steps"]), 30), arb(2) ** -30
        polygons = [oval.polygon(oval.point(arb(1.25) + k * h), 3) for k in (-1, 0, 1)]
        a, g = oval.derivatives(polygons[1])
        left, middle, right = (corners[-1].coordinates[0] for corners in polygons)
        assert abs((left - 2 * middle + right) / (2 * h**2 * a) - 1) < 1e-9
        assert (
            abs((ovals.gain(polygons[2]) / ovals.gain(polygons[0])).log() / (2 * h * g) - 1) < 1e-9
        )


def test_a_wrong_small_root_is_noticed():
    """The checker finds the small roots itself. Without a gcd of 1, one is as large as Y_1."""
    with ctx.workprec(200), pytest.raises(Flaw, match=r"apart|misses"):
        oval_of(WalkModel([(1, 0), (-1, 0), (0, 2), (0, -2)]), 9).point(arb(2))
    with ctx.workprec(200):
        oval = oval_of(WalkModel(TANDEM), 9)
        corners = oval.polygon(oval.point(arb(2)), 3)
        assert ovals.gain(corners).contains(1)
        row, column = corners[1].fibres
        corners[1] = corners[1]._replace(fibres=(row._replace(small=[]), column))
        assert not ovals.gain(corners).contains(1)


def test_the_reflection_law_on_counted_walks():
    """h/W is (Y_+ - Y_1) times a divided difference that does not involve A."""
    model, t, order = WalkModel([(1, -2), (0, -1), (-1, 0), (1, 1), (0, 1)]), 1 / 60, 60
    with ctx.workprec(200):
        column = oval_of(model, 60).point(arb(3)).fibres[1]
    x, (low, high), (small,) = 3, map(float, column.positive), map(complex, column.small)
    exits = {}
    for n, layer in enumerate(model.series(order).list()):
        for ((i, j), count), (a, b) in itertools.product(layer.dict().items(), model.steps()):
            if min(i + a, j + b) < 0:
                exits[i + a, j + b] = exits.get((i + a, j + b), 0) + float(count) * t ** (n + 1)

    def part(y, is_bottom):
        terms = (
            c * x ** (i + 1) * y ** (j + 2) for (i, j), c in exits.items() if (j < 0) == is_bottom
        )
        return sum(terms)

    nodes = high, low, small
    difference = sum(
        (x * z**2 - part(z, False)) / numpy.prod([z - w for w in nodes if w != z]) for z in nodes
    )
    h = x * high**2 - part(high, True) - part(high, False)
    assert h > 0 and abs(h / (high - small) / ((high - low) * difference) - 1) < 1e-7
    assert abs(part(high, True) / h) > 1e-5  # so the law is not seen only through r


@pytest.mark.parametrize("steps", ["E W NE SW", "E N SW S", "N W S SE NE", "W S NE"])
def test_the_integral_of_theorem_3_on_counted_walks(steps):
    model, t, radius, x0, size = WalkModel(steps), 0.01, 0.25, 1e-4, 24
    has_corner = (-1, -1) in model.steps()
    circle = radius * numpy.exp(2j * numpy.pi * numpy.arange(256) / 256)

    def small_root(z, side):
        root = 0 * z
        for _ in range(200):  # xy = t u(x, y) is a contraction in the other variable
            x, y = (z, root)[:: 1 - 2 * side]
            root = t * sum(x ** (i + 1) * y ** (j + 1) for i, j in model.steps()) / z
        return root

    # w = 1/x + sum a_k x^k equals a series in y on both circles.
    xs = numpy.concatenate([circle, small_root(circle, 1)])
    ys = numpy.concatenate([small_root(circle, 0), circle])
    in_x = numpy.arange(1 - has_corner, size)
    in_y = numpy.arange(1 if has_corner else -2, size)
    system = numpy.hstack([(xs[:, None] / radius) ** in_x, -((ys[:, None] / radius) ** in_y)])
    a = numpy.linalg.lstsq(system, -1 / xs, rcond=None)[0][: len(in_x)] / radius**in_x

    w = 1 / circle + circle[:, None] ** in_x @ a
    dw = -1 / circle + circle[:, None] ** in_x @ (a * in_x)  # this is x w'(x)
    r = circle * small_root(circle, 0)
    at_zero = (r * dw / w).mean() if has_corner else 0
    found = at_zero - (r * dw / (w - 1 / x0 - x0**in_x @ a)).mean()
    section = sum(float(c(x=x0, y=0)) * t**n for n, c in enumerate(model.series(12).list()))
    kernel = -t * sum(x0 ** (i + 1) for i, j in model.steps() if j == -1)
    assert abs(found / (kernel * section) - 1) < 1e-8


def new_answers(model, start):
    """Return what the new rules alone say."""
    reduced, found = Grounds(()).model(model._stated(start), Meter()), []
    evidence = FoundEvidence(reduced, None, Facts(), Deadline.current())
    for number in (k for k, rule in RULES.items() if rule.standing is Standing.NEW):
        try:
            found.append(conclusion(number, reduced, evidence, Meter()))
        except Flaw:
            continue
    return found


def decided_models(count, seed):
    """Yield small-step models and models with a finite orbit, with random starts and weights."""
    rng = random.Random(seed)
    small, finite = list(quadrant_models(range(-1, 2))), list(finite_models())
    for k in range(count):
        steps = rng.choice(finite if k % 2 else small).steps()
        a, b, c = (fmpq(rng.randint(1, 4), rng.randint(1, 3)) for _ in range(3))
        scaled = {(i, j): str(a**i * b**j * c) for i, j in steps}  # this keeps the orbit
        arbitrary = {step: rng.randint(1, 3) for step in steps}
        yield WalkModel(arbitrary if k % 4 == 0 else scaled), (rng.randrange(3), rng.randrange(3))


@pytest.mark.parametrize("count", [12, pytest.param(400, marks=pytest.mark.sweep)])
def test_the_new_rules_contradict_no_others(count):
    agreements = 0
    for model, start in decided_models(count, count):
        new, known = new_answers(model, start), model.nature(start)._answers
        assert Answers.joined([*new, known]) == known, (model, start)
        agreements += len(new)
    assert agreements > count // 3


@pytest.mark.parametrize("stride", [200, pytest.param(3, marks=pytest.mark.sweep)])
def test_each_polygon_of_a_d_finite_model_has_the_gain_1(stride):
    checked = 0
    for model in list(finite_models())[::stride]:
        stated = model._stated((0, 0))
        if stated.strides == (1, 1) and model.nature().is_d_finite() is True:
            turn = -1 / (model.exponent() + 1)
            with ctx.workprec(500):
                oval = oval_of(model, 3 * len(model.steps()))
                corners = oval.polygon(oval.point(arb(fmpq(9, 7))), int(turn.denom()))
                assert corners[-1].quarter - corners[0].quarter == 4 * turn.numer()
                assert abs(ovals.gain(corners) - 1) < 1e-30, model
            checked += 1
    assert checked > 1000 // stride


def test_retry_brings_an_unknown_row_up_to_date(tmp_path):
    path = tmp_path / "rows.jsonl"
    census([EXAMPLE, "gessel"], path, nature=True, workers=1)
    first, second = read_census(path)
    first |= {"algebraic": None, "d_finite": None}
    first["nature_certificate"] |= {"claim": "unknown", "proof": {"rules": []}}
    path.write_text(f"{json.dumps(first)}\n{json.dumps(second)}\n")
    assert main(["verify", str(path), "--workers", "1"]) == 0
    assert census([EXAMPLE, "gessel"], path, nature=True).nature["unknown"] == 1
    assert census([EXAMPLE, "gessel"], path, nature=True, retry=True).nature["not D-finite"] == 1
    assert [row["d_finite"] for row in read_census(path)] == [False, True]


def test_the_picture_has_the_polygon(stored):
    picture = Certificate.from_json(stored["gain"]).plot()
    assert sorted(len(part.xdata) for part in picture if hasattr(part, "xdata")) == [5, 5, 400]
