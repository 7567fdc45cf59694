"""The command ``sage-nearsep``."""

import json
import subprocess
import sys

import pytest

from sage_nearsep._command.main import main
from support import DATA, ROOT

LINES = '# models\nx y \u2013 x \u2013 y \u2013 x\u00b2y\u00b2\n\n"x^2 + 3*x*y + y^2"\n'
ANSWERS = "line 2: f = (x^3 + x - 1)/x^2, g = (y^3 + y - 1)/y^2\nline 4: not near-separable\n"


@pytest.fixture
def run(capsys):
    def call(*words):
        return main([str(word) for word in words]), *capsys.readouterr()

    return call


def test_in_a_new_process():
    command = [sys.executable, "-m", "sage_nearsep", "-x^2+y", "-"]
    done = subprocess.run(command, input=LINES.encode(), capture_output=True, cwd=ROOT, check=True)
    assert done.stdout.decode() == "f = x^2, g = y\n" + ANSWERS


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(run, tmp_path, encoding, end):
    (tmp_path / "list").write_bytes(LINES.replace("\n", end).encode(encoding))
    assert run(tmp_path / "list") == (0, ANSWERS, "")


def test_an_unknown_code_page_is_not_guessed(run, tmp_path):
    (tmp_path / "list").write_bytes("x^2\u2013y\nx - y\n".encode("mac-roman"))
    code, out, err = run(tmp_path / "list")
    assert (code, out) == (2, "line 1: error\nline 2: f = x, g = y\n") and "--encoding" in err
    assert run(tmp_path / "list", "--encoding", "mac-roman")[0] == 0


def test_a_bad_line_loses_no_other(run, tmp_path):
    (tmp_path / "list").write_text("x +\nx^2 - y\nsin(x) - y\n")
    code, out, err = run("--format", "json", tmp_path / "list")
    rows = [json.loads(line) for line in out.splitlines()]
    assert code == 2 and "line 3" in err
    assert [(row["status"], row["f"]) for row in rows] == [
        ("error", None),
        ("near-separable", "x^2"),
        ("error", None),
    ]


def test_options(run):
    assert run("x^2 - 1/y", "--format", "latex")[1] == "f = x^{2}, \\quad g = \\frac{1}{y}\n"
    assert run("x^2 - t*y", "--variables", "x,y", "--algorithm", "poles")[1] == "f = x^2, g = t*y\n"
    assert run("x^2+a*x*y+y^2", "--field", "a^2-2")[1] == "f = x^4, g = -y^4, where a^2 - 2 = 0\n"
    assert "sqrt2 = 1.414" in run("x - sqrt(2) y")[1]
    assert "Hence" in run("x^2 + 3*x*y + y^2", "--proof")[1]


def test_exit_codes(run):
    assert run("x - y", "--timeout", "0")[0] == 3
    for words in [], ["missing.txt"], ["x - y", "--field", "a^2-1"], ["x - y", "--variables", "x"]:
        code, out, err = run(*words)
        assert (code, out) == (2, "") and err.startswith("sage-nearsep: ")


def test_write_and_check_certificates(run, tmp_path):
    path = tmp_path / "proofs.jsonl"
    assert run("x^2 - y", "x^2 + 3*x*y + y^2", "--certificates", path)[0] == 0
    assert run("verify", path) == (
        0,
        "line 1: valid: near-separable\nline 2: valid: not near-separable\n",
        "",
    )
    assert run("verify", path, "--polynomial", "-x^2+y")[1].count("INVALID") == 1
    assert "--force" in run("x - y", "--certificates", path)[2]
    assert "also an input" in run(path, "--certificates", path, "--force")[2]
    first, second = path.read_text().splitlines()
    path.write_text(second.replace("[3, 1, 1, 0]", "[1, 1, 1, 0]"))
    assert run("verify", path)[:2] == (1, "line 1: INVALID: the leading part is near-separable\n")
    path.write_text(json.dumps(json.loads(first), indent=2), encoding="utf-16")
    assert run("verify", path)[0] == 0
    path.write_text("{]\n" + first)
    assert run("verify", path)[:2] == (2, "line 2: valid: near-separable\n")


def test_census(run, tmp_path):
    models, rows = tmp_path / "models.txt", tmp_path / "rows.jsonl"
    models.write_text("gessel\nW N E S NE  # infinite\n(-2, 0) (1, 1) (0, -1)\nx/2 + y + 1/(x y)\n")
    code, out, _ = run("census", "--file", models, "--output", rows)
    assert code == 0 and out.split()[-2:] == ["total", "4"]
    assert run("verify", rows)[1].count(": valid") == 4
    assert run("census", "--coordinates", "-1", "1")[1].split()[-1] == "79"


@pytest.mark.parametrize(
    ("key", "value", "flaw"),
    [("orbit_size", 6, "verdict"), ("steps", [[0, 1], [1, 0], [-1, -1]], "another model")],
)
def test_a_census_row_must_say_what_its_certificate_says(run, tmp_path, key, value, flaw):
    row = json.loads((DATA / "census-v1.jsonl").read_text().splitlines()[0])
    (tmp_path / "row").write_text(json.dumps(row | {key: value}))
    code, out, _ = run("verify", tmp_path / "row")
    assert code == 1 and flaw in out
