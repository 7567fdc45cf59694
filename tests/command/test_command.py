"""The command ``sage-nearsep``."""

import json
import subprocess
import sys

import pytest

from support import DATA, ROOT

LINES = '# models\nx y \u2013 x \u2013 y \u2013 x\u00b2y\u00b2\n\n"x^2 + 3*x*y + y^2"\n'
ANSWERS = "line 2: f = (x^3 + x - 1)/x^2, g = (y^3 + y - 1)/y^2\nline 4: not near-separable\n"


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
    (tmp_path / "list").write_text("x + * y\nx^2 - y\nsin(x) - y\n")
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


@pytest.mark.parametrize(
    "text",
    [
        "p := x*y - x\n     - y - x^2*y^2;\n",
        "x*y - x - y - x^2*\\\ny^2\n",
        "x*y - x -\n y - x^2*y^2\n",
        "x*y - (x + y\n + x^2*y^2)\n",
        "{x*y - x - \n y - x^2*y^2\n}\n",
    ],
)
def test_no_fragment_of_a_wrapped_line_gets_an_answer(run, tmp_path, text):
    (tmp_path / "saved").write_text(text)
    code, out, _ = run(tmp_path / "saved")
    assert (code, out) == (0, "line 1: f = (x^3 + x - 1)/x^2, g = (y^3 + y - 1)/y^2\n")


def test_a_list_over_several_lines(run, tmp_path):
    (tmp_path / "saved").write_text("L := [x^2 - y,\n x^2 + 3*x*y +\n y^2];\n")
    assert run(tmp_path / "saved")[1] == "line 1: f = x^2, g = y\nline 2: not near-separable\n"


def test_a_refutation_names_its_parameters(run):
    assert "transcendental w" in run("x^2 + w x y + y^2", "--variables", "x,y")[1]


def test_decouple(run, tmp_path):
    curves = "x y - x - y - x^2 y^2", "x^2 y^2 + 2 x y - x - y + 1"
    assert run("decouple", "x y^2", curves[1]) == (0, "does not decouple\n", "")
    assert run("decouple", "x y", curves[0])[1] == "f = (x - 1)/x, g = 1/y\n"
    assert "Hence r decouples" in run("decouple", "x y", curves[0], "--proof")[1].replace("\n ", "")
    assert run("decouple", "x y", curves[0], "--timeout", "0")[0] == 3
    for r, cause in ("1/(x - y)", "pole along"), ("X*Y", "foreign"):
        code, _, err = run("decouple", r, "x^2 - y^2")
        assert code == 2 and cause in err
    (tmp_path / "answers").write_text(run("decouple", "x y^2", *curves, "--format", "json")[1])
    assert run("verify", tmp_path / "answers")[0] == 0
    request = "verify", tmp_path / "answers", "--polynomial", curves[1], "--function"
    assert run(*request, "x y^2")[1].count("INVALID") == 1
    assert run(*request, "x y")[1].count("INVALID") == 2


@pytest.mark.parametrize(
    "words",
    [
        ["x^2 + sqrt(2*s^3 + 2)*x*y + (s^3 + 1)*y^2"],
        ["x^2 + 3*sqrt(s)*sqrt(2)*x*y + y^2"],
        ["x^2 - 2*cos(Pi/7)*x*y + y^2"],
        ["x^2 + 2^(1/3)*x*y + t*y^2", "--variables", "x,y"],
        ["x^2 + a*x*y + y^2", "--field", "a^2 - 2"],
        ["(a + 1)*(a^2*b^2 + a*b*c + c^2)/c", "--variables", "a b | c"],
        ["a*d + b*e + c", "--variables", "a b c | d e"],
        ["a^2*b^2 + sqrt(2*t)*a*b*c + t*c^2", "--variables", "a b | c"],
        ["decouple", "sqrt(2)*x*y", "x*y - sqrt(t)*(x + y + x^2*y^2)"],
    ],
)
def test_every_answer_is_checked_whole(run, tmp_path, words):
    code, out, _ = run(*words, "--format", "json")
    (tmp_path / "answer").write_text(out)
    assert code == 0 and run("verify", tmp_path / "answer", "--proof")[0] == 0
    answer = json.loads(out)
    (tmp_path / "answer").write_text(json.dumps(answer | {"input": answer["input"] + " + 1"}))
    assert run("verify", tmp_path / "answer")[0] == 1


def test_verify_on_several_cores(run, tmp_path, monkeypatch):
    path = tmp_path / "rows.jsonl.gz"
    assert run("census", "--coordinates", "-1", "1", "--output", path, "--decouple")[0] == 0
    alone = run("verify", path, "--workers", "1")
    monkeypatch.setattr("sage_nearsep._command.verify._ALONE", 0)
    assert run("verify", path, "--workers", "2") == alone and alone[1].count(": valid") == 79
    path.write_bytes(path.read_bytes()[:-30])
    code, out, err = run("verify", path)
    assert code == 2 and "cut short" in err and "line 1: valid" in out
