"""Stored samples of each format open in every release; malformed data get clear errors."""

import copy
import json
import pickle
import shutil

import pytest

from sage_nearsep import Certificate, NearSeparationProblem, PoleOrbit
from sage_nearsep._check.kinds import KINDS
from sage_nearsep._check.walks import record as walk_records
from sage_nearsep._command.main import main
from sage_nearsep._runtime import limits
from sage_nearsep._saving import restore
from sage_nearsep.walks import WalkModel, census, read_census
from support import DATA, KREWERAS, x, y

FILES = "certificates-v1.jsonl", "more-certificates-v1.jsonl", "more-paths-v1.jsonl"
STORED = [line for name in FILES for line in (DATA / name).read_text().splitlines()]


def test_stored_certificates():
    for line in STORED:
        certificate = Certificate.from_json(line)
        assert certificate.verify() and certificate.to_json() == line
        assert str(certificate).startswith("Let p")
    assert {json.loads(line)["kind"] for line in STORED} == set(KINDS)


def test_stored_lines_on_walks(tmp_path):
    names = [
        f"walk-{q}-v1.jsonl" for q in ("certificates", "equations", "asymptotics", "closed-forms")
    ]
    lines = [line for name in names for line in (DATA / name).read_text().splitlines()]
    for line in lines:
        certificate = Certificate.from_json(line)
        assert (
            certificate.verify()
            and certificate.to_json() == line
            and "step polynomial" in " ".join(str(certificate).split())
        )
    assert {json.loads(line)["kind"] for line in lines} == set(walk_records.KINDS)
    assert main(["verify", *map(str, DATA.glob("walk-*-v?.jsonl*")), "--workers", "1"]) == 0
    path = shutil.copy(DATA / "walk-census-v1.jsonl.gz", tmp_path)
    models = [
        "gessel",
        [(-2, 0), (1, 1), (0, -1), (0, 1)],
        {"N": "ab", "W": "a", "SE": "b"},
        "simple",
    ]
    assert census(models, path, nature=True, workers=1).nature["D-finite, not algebraic"] == 1
    saved = pickle.loads((DATA / "walk-objects-v1.pickle").read_bytes())
    assert saved[0].holds() and saved[1].is_algebraic() and saved[2].holds() and saved[3].holds()
    assert "order 6" in repr(saved[4])


def test_stored_census(tmp_path):
    path = shutil.copy(DATA / "census-v1.jsonl", tmp_path)
    assert [row["status"] for row in read_census(path)] == [
        "finite",
        "infinite",
        "failed",
        "finite",
    ]
    models = [
        "gessel",
        "W S N E NE",
        "N S",
        WalkModel({"W": "w", "S": 2, "NE": 1}, t="1/3"),
        "king",
    ]
    assert census(models, path).orbit_sizes == {4: 1, 6: 1, 8: 1}


def test_stored_lines_with_later_keys(run):
    for name in "more-answers-v1.jsonl", "more-census-v1.jsonl.gz", "repeated-census-v1.jsonl":
        assert run("verify", DATA / name)[0] == 0


def test_stored_objects_with_parameters():
    point, certificate = pickle.loads((DATA / "labels-v1.pickle").read_bytes())
    assert point == PoleOrbit("x*(y^2 + t) - 1", variables="x, y").first() and certificate.verify()


def test_stored_answers(capsys):
    assert main(["verify", str(DATA / "answers-v1.jsonl")]) == 0
    assert capsys.readouterr().out.count(": valid") == 2


def test_stored_objects():
    saved = pickle.loads((DATA / "objects-v1.pickle").read_bytes())
    problem, pair, orbit, point, certificate, invariant_set, model = saved
    assert problem is NearSeparationProblem(KREWERAS) and pair == problem.generator()
    assert orbit is PoleOrbit(KREWERAS) and point == orbit.first()
    assert certificate.verify(KREWERAS) and model == WalkModel("gessel")
    assert invariant_set == problem.invariant_set().separated_closure()
    with pytest.raises(ValueError, match="newer"):
        restore(2, "PoleOrbit", ())


def test_huge_coefficients_survive():
    p = x**2 - 10**5000 * y
    assert Certificate.from_json(NearSeparationProblem(p).certificate().to_json()).verify(p)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not valid JSON"),
        (b"\xff\xfe\xfd", "not valid JSON"),
        pytest.param("[" * 100_000, "not valid JSON", id="deep"),
        ("[1]", "not a certificate"),
        pytest.param(STORED[0][:-20], "not valid JSON", id="cut"),
        pytest.param(STORED[0].replace('"version": 1', '"version": 2'), "newer", id="newer"),
        pytest.param(STORED[0].replace('"x"', '"x; import os"', 1), "names", id="name"),
        (5, "JSON text"),
    ],
)
def test_malformed(text, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        Certificate.from_json(text)


def test_oversized():
    loop = next(data for data in map(json.loads, STORED) if data["kind"] == "loop")
    texts = [" " * (limits.CERTIFICATE_LENGTH + 1), loop | {"polynomial": [[1, 10**9, 1, 0]]}]
    texts += [
        loop | {"proof": loop["proof"] | {key: 10**9}} for key in ("precision", "order", "prime")
    ]
    for text in texts:
        with pytest.raises(ValueError, match="oversized"):
            Certificate.from_json(text)


def paths(value, path=()):
    yield path
    if isinstance(value, (dict, list)):
        for key in value if isinstance(value, dict) else range(min(len(value), 2)):
            yield from paths(value[key], (*path, key))


@pytest.mark.parametrize("line", STORED, ids=lambda line: json.loads(line)["kind"])
def test_damage_gives_a_verdict_or_a_value_error(line):
    data, outcomes = json.loads(line), set()
    for *route, key in list(paths(data))[1:]:
        for junk in (None, [], 0, -1, 2, "x", 1.5):
            part = damaged = copy.deepcopy(data)
            for step in route:
                part = part[step]
            part[key] = junk
            try:
                certificate = Certificate.from_json(damaged)
            except ValueError:
                outcomes.add("error")
            else:
                outcomes.add(certificate.verify())
                assert str(certificate)
    assert {"error", False} <= outcomes
