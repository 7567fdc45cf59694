"""Steps, ends and equations as users paste them."""

import errno
import fcntl
import gzip
import os
import subprocess
import sys
import warnings

import pytest

from sage_nearsep import intersect_fields, near_separate
from sage_nearsep.walks import WalkModel, census
from support import ROOT

DOUBLED = "2*x + 1/x + y + 1/y"


@pytest.mark.parametrize(
    "given, meant",
    [
        ("{0,E,S,NW,SE}", "(0,0) E S NW SE"),
        ("(-2,1) or (1,-2)", [(-2, 1), (1, -2)]),
        ("up, down, left, right", "simple"),
        ("Up-Right; left; down", "kreweras"),
        ("North (0,1), South (0,-1), East (1,0), West (-1,0)", "simple"),
        ("N = (0,1), S = (0,-1), E = (1,0), W = (-1,0)", "simple"),
        ("(0,1) north, (-1,0) west, (1,-1) south-east", "tandem"),
        ("U=(1,1), D=(1,-1), H=(1,0)", "NE SE E"),
        ("S = (0,1), (-1,0), (1,-1)", "tandem"),
        ("(1,1), W, S", "kreweras"),
        ("[(1,1), N]", "NE N"),
        ("steps := [[0,1],[-1,0],[1,-1]]: # tandem, not (1,1)", "tandem"),
        ("{{0,1},{-1,0},{1,-1}} (* tandem *)", "tandem"),
        ([[[1, 0], 2], [[-1, 0], 1], [[0, 1], 1], [[0, -1], 1]], DOUBLED),
        ("[[[1, 0], 2], [[-1, 0], 1], [[0, 1], 1], [[0, -1], 1]]", DOUBLED),
        ("{(1, 0): 2, (-1, 0): 1, (0, 1): 1, (0, -1): 1, (1, 1): 0}", DOUBLED),
        ("{'E': 2, 'W': 1, 'N': 1, 'S': 1}", DOUBLED),
        ([("E", 2), "W", "N", (0, -1)], DOUBLED),
        ("E: a/2, N: b", {"E": "a/2", "N": "b"}),
    ],
    ids=str,
)
def test_spellings_of_steps(given, meant):
    assert WalkModel(given) == WalkModel(meant)


@pytest.mark.parametrize(
    "given, words",
    [
        ("NSWE", "'N, S, W, E'"),
        ("up down left right", "'down-left' for one step"),
        ("North (1,0), South (-1,0), East (0,1)", "stands beside"),
        ("N, (0,1), E, S", "list it once"),
        ([(1, 0), (-1, 0)], r"step \(1, k\)"),
        ([1, -1], r"step \(1, k\)"),
        ("x + 1/x", r"step \(1, k\)"),
        ([(1, -1), (-1, 1)], "on a segment"),
        ("E: 2, N, S: 0", "weight"),
    ],
    ids=str,
)
def test_refused_steps_get_sound_advice(given, words):
    with pytest.raises(ValueError, match=words):
        WalkModel(given)


def test_spellings_of_ends():
    model = WalkModel("SW S N NE")
    for ends in (
        ("y-axis", "vertical axis", "the Y axis", "x = 0", (0, None)),
        ("x-axis", "horizontal axis", "x_axis", "y=0"),
        (None, "anywhere", "free"),
        ((0, 0), "origin", "(0, 0)"),
    ):
        assert len({tuple(model.count(7, end)) for end in ends}) == 1
    assert model.count(5, "vertical axis") == [1, 1, 3, 6, 21, 52]
    for end in "x", "axis", "diagonal":
        with pytest.raises(ValueError, match="where y = 0"):
            model.count(3, end)
    assert WalkModel({"W": "a", "S": 2, "NE": 1}).count(3, modulus=1) == [0] * 4


@pytest.mark.parametrize(
    "text",
    [
        "A(x) = 1 + x*A(x) + x^2*A(x)^2",
        "64*t^6*Q(t)^3 + 16*t^3*Q(t)^2 + (1 - 72*t^3)*Q(t) + 54*t^3 - 1",
        "y (x)^2 + x*y + 1",
        r"A\left(x\right)^{2} + x A + 1",
        "A(x^2) + A^2 + x",
        "A(-x) + A^2 + x^3",
    ],
)
def test_a_name_that_looks_like_a_function(text):
    with pytest.warns(UserWarning, match="looks like a function.*write . alone"):
        near_separate(text)


def test_a_product_stays_one():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert near_separate("x(y + 1) - y(1 - x^2)") == near_separate("x*(y + 1) - y*(1 - x^2)")
    with pytest.raises(ValueError, match="looks like a function"):
        near_separate("x + y*Q(x, 0)")
    with pytest.raises(ValueError, match="two functions"):
        intersect_fields("z^2", "z^3", "z^5")


@pytest.mark.parametrize("words", [["N E S W"], ["gessel"], ["(1,1)", "(-1,0)", "(0,-1)"]])
def test_steps_without_the_word_walk(run, words):
    assert "sage-nearsep walk" in run(*words)[2]
    assert "walk" not in run("x*y - x - 1")[2]


def test_an_empty_last_gzip_member(run, tmp_path):
    line = f"{WalkModel('kreweras').certificate().to_json()}\n".encode()
    (path := tmp_path / "lines.jsonl.gz").write_bytes(gzip.compress(line) + gzip.compress(b"") * 2)
    assert run("verify", path)[0] == 0
    path.write_bytes(path.read_bytes()[:-1])
    assert run("verify", path)[0] != 0


def test_a_census_says_that_it_has_no_lock(tmp_path, monkeypatch):
    def refuse(*arguments):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    with pytest.warns(UserWarning, match="cannot lock"):
        assert census(["gessel"], tmp_path / "rows", workers=1).total == 1


def test_the_helper_of_a_census_in_a_checkout():
    code = (
        "from sage_nearsep.walks._census import helper\n"
        "class Stop(Exception): pass\n"
        "def record(words, **options): print(words[-1]); raise Stop\n"
        "helper.subprocess.Popen = record\n"
        "helper._Helper(bool)"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert f"sys.path = [{str(ROOT)!r}," in done.stdout


def test_the_start_up_file_is_silent_without_the_package(tmp_path):
    (tmp_path / "hook.pth").write_text((ROOT / "sage_nearsep_flint.pth").read_text())
    code = f"import site; site.addsitedir({str(tmp_path)!r})"
    done = subprocess.run(
        [sys.executable, "-I", "-S", "-c", code], cwd=tmp_path, capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_run_leaves_no_environment_without_wheels(tmp_path):
    for name in "run", "pyproject.toml":
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    python = tmp_path / "python"  # it makes an environment whose pip finds nothing
    python.write_text(
        '#!/bin/sh\ncase "$*" in\n"-m venv"*) mkdir -p "$3/bin"; cp "$0" "$3/bin/python";;\n'
        "--version) echo Python 3.99;;\n*) exit 1;;\nesac\n"
    )
    python.chmod(0o755)
    variables = os.environ | {"PYTHON": str(python), "SAGE_PYTHON": ""}
    done = subprocess.run(
        ["bash", tmp_path / "run", "x*y - 1"], env=variables, capture_output=True, text=True
    )
    assert done.returncode == 1 and "Python 3.99" in done.stderr and "too new" in done.stderr
    assert not (tmp_path / ".venv").exists()
