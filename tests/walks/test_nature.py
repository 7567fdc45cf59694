"""The nature of the series: known values, each rule against the counts, and false certificates."""

import itertools
import json
import pickle
import random
import re

import pytest
from flint import nmod_poly

from sage_nearsep import Certificate, UndecidedError
from sage_nearsep._algebra import guessing
from sage_nearsep._check import verdict
from sage_nearsep._check.walks.angle import simplest_fraction
from sage_nearsep._command.main import main
from sage_nearsep._runtime.deadline import Deadline
from sage_nearsep._runtime.sage import QQ
from sage_nearsep.walks import WalkModel, census, open_models, quadrant_models, read_census
from support import data_of, nature_failure, stated_weights

from sage.misc.unknown import Unknown

PRIME = 2**31 - 1
U = Unknown
IRRATIONAL = [(-2, 0), (1, 1), (0, -1), (0, 1)]
CASES = [  # steps, start, the three answers, the rules
    ("W S SW", (3, 4), (True, True, True), [1]),
    ([(2, -1), (-1, 2), (-1, -1)], (0, 0), (True, True, True), [1]),
    ({"E": -2, "W": "a", "NE": 1}, (1, 1), (True, True, True), [2]),
    ([(1, 1), (-1, -1), (2, -1)], (0, 3), (True, True, True), [2]),
    ([(1, 0), (-1, 0), (1, -1), (-3, -2)], (0, 1), (True, True, True), [2]),
    ("gessel", (1, 0), (True, True, True), [3]),
    ([(-2, 0), (0, -3), (2, 3), (0, 0)], (1, 2), (True, True, True), [3]),
    ({(-1, -1): 1, (1, -1): 1, (0, 1): 1, (2, 1): 1, (1, 0): "w"}, (0, 0), (True, True, True), [3]),
    ("simple", (2, 0), (False, True, True), [4, 6]),
    ({"N": -1, "S": 1, "E": 1, "W": 1}, (0, 0), (False, True, True), [4, 15]),
    ({"N": "a", "S": "b", "E": 1, "W": 1}, (0, 0), (False, True, True), [4, 11]),
    (IRRATIONAL, (5, 1), (False, False, U), [5]),
    ({"N": "sqrt(2)", "E": 1, "W": 1, "SW": 1}, (0, 0), (False, False, U), [5]),
    ([(-1, 2), (2, -1), (1, 1)], (0, 0), (False, False, U), [13]),
    ("tandem", (0, 0), (False, True, True), [7, 14, 15]),
    ("tandem", (1, 0), (False, True, True), [6, 14]),
    ({"N": "a", "W": "b", "SE": "c"}, (0, 0), (False, True, True), [11, 14]),
    ([(1, -1), (-2, 0), (-1, 1), (0, 2)], (2, 1), (False, True, True), [6, 16]),
    ([(-1, 1), (2, 0), (1, -1), (0, -2)], (0, 0), (False, True, True), [6, 16]),
    ([(-2, 1), (-1, 0), (0, -1), (1, 0), (2, 1)], (0, 3), (False, False, U), [12]),
    ([(-2, 0), (-1, -1), (0, -2), (1, 2), (2, 1)], (0, 0), (U, U, U), []),
    ("W N E SW", (0, 0), (False, False, True), [5, 8]),
    ("kreweras", (1, 0), (False, True, True), [9, 14, 15]),
    ("W N E SW", (0, 3), (False, False, False), [9]),
    ("NW N SE", (0, 0), (False, False, False), [10, 13]),
    ("NW N SE", (1, 0), (False, False, U), [13]),
    ({"E": "1 - a", "W": 1, "NE": "a", "SW": 1}, (0, 0), (False, False, False), [11]),
    ({"E": "sqrt(a)", "W": 1, "NE": 1, "SW": 1}, (0, 0), (False, False, False), [11]),
    ({"N": -1, "E": 1, "W": 1, "SW": 1}, (0, 0), (U, U, U), []),
    ([(2, -1), (-1, 2), (-1, -1)], (4, 4), (False, False, U), [13]),
]


def answers(nature):
    return nature.is_algebraic(), nature.is_d_finite(), nature.is_d_algebraic()


@pytest.mark.parametrize("steps, start, expected, rules", CASES, ids=str)
def test_each_rule(steps, start, expected, rules):
    model = WalkModel(steps)
    nature = model.nature(start)
    assert all(a is b for a, b in zip(answers(nature), expected)), answers(nature)
    assert data_of(nature)["proof"]["rules"] == rules
    certificate = Certificate.from_json(nature.certificate().to_json())
    assert certificate.verify(model, start=start) and not certificate.verify(start=(9, 9))
    text = " ".join(repr(nature).split())
    assert all(f"Rule {rule}." in text for rule in rules) and not text.endswith("since .")
    assert ("unknown" in text) == any(answer is U for answer in expected)


def relation(model, start, kind):
    """Guess an equation for the walks that end on the x-axis, modulo a prime."""
    terms = 400
    series = nmod_poly([*map(int, model.count(terms + 9, "x-axis", start, PRIME))], PRIME)
    if kind == "algebraic":
        return guessing.algebraic_relation(series, 8, terms)
    derivatives = itertools.accumulate(range(7), lambda q, _: q.derivative(), initial=series)
    return guessing.linear_relation(list(derivatives), terms)


@pytest.mark.parametrize(
    "steps, start",
    [
        ("W S SW", (3, 4)),
        ({"E": -2, "W": 3, "NE": 1, "S": 1}, (1, 1)),
        ({"E": -2, "W": 3, "NE": 1}, (1, 0)),
        ([(1, 1), (-1, -1), (1, -1)], (0, 2)),
        ("kreweras", (1, 1)),
        ("simple", (0, 0)),
        ({"E": 2, "W": 1, "N": 1, "S": 1}, (0, 0)),
        ("tandem", (0, 0)),
        (IRRATIONAL, (0, 0)),
        ("W N E SW", (0, 0)),
    ],
    ids=str,
)
def test_against_guessed_equations(steps, start):
    model = WalkModel(steps)
    algebraic, d_finite, _ = answers(model.nature(start))
    assert algebraic is U or algebraic == bool(relation(model, start, "algebraic"))
    assert (
        d_finite is U or algebraic is True or d_finite == bool(relation(model, start, "D-finite"))
    )


def test_no_rule_applies_outside_its_hypotheses():
    """Each certificate is tried with each other case's model, and with each other rule."""
    plain = [case for case in CASES if not isinstance(case[0], dict)]
    stored = [(data_of(WalkModel(steps).nature(start)), known) for steps, start, known, _ in plain]
    for (data, claimed), (other, known) in itertools.permutations(stored, 2):
        if nature_failure(data, steps=other["steps"], start=other["start"]) is None:
            assert all(a is U or a is b for a, b in zip(claimed, known))
    gessel = data_of(WalkModel("gessel").nature())
    for rule in 1, 2, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17:
        assert nature_failure(gessel, rules=[rule])
    assert "another start" in nature_failure(gessel, start=[0, 1])
    assert "another model" in nature_failure(gessel, **stated_weights(1, 2, 1, 1))
    assert "not about invariants" in nature_failure(
        gessel, invariants=gessel["proof"]["decoupling"]
    )
    assert "not positive" in nature_failure(
        data_of(WalkModel("NW N SE").nature()), **stated_weights(1, -1, 1)
    )


def test_special_values_prove_only_that_a_property_fails():
    data = data_of(WalkModel({"E": "a", "W": 1, "NE": 1, "SW": 1}).nature())
    gessel = data_of(WalkModel("gessel").nature())
    ones = {"values": [[1, 1], [1, 1]]}
    assert nature_failure(data) is None and nature_failure(
        data, special=data["proof"]["special"] | ones
    )
    assert "divides by zero" in nature_failure(
        data, special=data["proof"]["special"] | {"values": [[1, 0]] * 2}
    )
    assert not Certificate.from_json(gessel).verify(WalkModel({"E": "a", "W": 1, "NE": 1, "SW": 1}))
    simple = data_of(WalkModel({"N": "a", "S": 1, "E": 1, "W": 1}).nature())
    assert "stated nature" in nature_failure(simple, rules=[11])


def test_simplest_fractions():
    for low, high in itertools.combinations_with_replacement(range(-5, 40), 2):
        least = next(q for q in range(1, 38) if -(-low * q // 37) * 37 <= high * q)
        found = simplest_fraction(low, high, 37, 37)
        assert simplest_fraction(low, high, 37, found.denominator) == found
        assert simplest_fraction(low, high, 37, found.denominator - 1) is None
        assert found.denominator == least and low <= found * 37 <= high


def test_refusals_and_saving():
    with pytest.raises(ValueError, match="indeterminate"):
        WalkModel("gessel", t=QQ(1) / 5).nature()
    with pytest.raises(UndecidedError):
        WalkModel("gessel").nature(timeout=0)
    nature = WalkModel("tandem").nature((1, 0))
    assert repr(pickle.loads(pickle.dumps(nature))) == repr(nature)
    assert not nature.certificate().verify(WalkModel("tandem", t=2))


def test_census_of_the_small_steps(tmp_path):
    path = tmp_path / "small.jsonl"
    summary = census(quadrant_models(range(-1, 2)), path, nature=True, workers=1)
    assert [n for n in summary.nature.values() if n] == [4, 19, 9, 47]
    assert main(["verify", str(path), "--workers", "1"]) == 0
    assert census(quadrant_models(range(-1, 2)), path, nature=True).nature == summary.nature
    with pytest.raises(ValueError, match="nature=True"):
        census(quadrant_models(range(-1, 2)), path)


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    path = tmp_path_factory.mktemp("nature") / "rows.jsonl"
    models = [*itertools.islice(quadrant_models(range(-2, 3)), 20_000, 24_000, 100)]
    models += [
        {(2, 1): 3, (-1, 0): QQ(1) / 2, (0, -2): 1, (1, -1): 1},
        {"N": "a", "S": "sqrt(2)", "E": 1, "W": 1},
    ]
    census(models, path, nature=True, workers=1)
    for model, row in zip(models, read_census(path)):
        keys = [row[key] for key in ("algebraic", "d_finite", "d_algebraic")]
        assert keys == [None if a is U else a for a in answers(WalkModel(model).nature())]
        assert Certificate.from_json(row["nature_certificate"]).verify(WalkModel(model))
    return path.read_text().splitlines()


def judged(line):
    helpers = verdict.Helpers(lambda _: None, lambda _: None)
    try:
        return verdict.judge(
            json.loads(line), verdict.Request(), helpers, Deadline.current()
        ).status.value
    except ValueError:
        return "malformed"


def test_false_rows(rows):
    assert {judged(line) for line in rows} == {"valid"}
    first, second = map(json.loads, rows[:2])
    moved = first["nature_certificate"] | {"start": [1, 0]}
    for change in (
        {"d_finite": True},
        {"d_algebraic": False},
        {"algebraic": None},
        {"nature_certificate": None},
        {"nature_certificate": moved},
        {"nature_certificate": second["nature_certificate"]},
    ):
        assert judged(json.dumps(first | change)) == "INVALID"


def test_verify_names_the_nature_and_prints_its_proof(rows, tmp_path, capsys):
    path = tmp_path / "rows.jsonl"
    path.write_text("\n".join(rows) + "\n")
    claims = [json.loads(line)["nature_certificate"]["claim"] for line in rows]
    for options in [], ["--proof"]:  # the first takes the quick reading where it can
        assert main(["verify", str(path), "--workers", "1", *options]) == 0
        printed = capsys.readouterr().out
        assert re.findall(r"(?m)^line \d+: valid: [a-z -]+; (.*)$", printed) == claims
        assert printed.count("Let Q(x, y; t) count") == (len(rows) if options else 0)


def test_the_quick_reading_accepts_only_what_the_general_one_does(rows):
    rng, accepted = random.Random(0), 0
    assert sum(map(bool, map(verdict.judge_usual, rows))) > 30
    for line in rows[:40] * 60:
        k = rng.choice([k for k, c in enumerate(line) if c in "0123456789[]"])
        changed = line[:k] + rng.choice(["", "-1", "0", "1", "2", "00", "], ["]) + line[k + 1 :]
        if verdict.judge_usual(changed):
            accepted += 1
            assert judged(changed) == "valid"
    assert 0 < accepted < 1200


def test_the_stored_open_models():
    models = open_models()
    assert len(models) == 113
    for model in random.Random(0).sample(list(models), 8):
        assert model.nature().is_d_finite() is U
        assert model.exponent() == models[model]
