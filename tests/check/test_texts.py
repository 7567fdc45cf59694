"""The texts of a line mean what they mean to its reader, whatever the certificate calls things."""

import copy
import json
import random
import re

import pytest
from test_lines import without_sage

from sage_nearsep import near_separate
from sage_nearsep._check.record import Record
from sage_nearsep._runtime.sage import AA, QQ, NumberField, PolynomialRing
from sage_nearsep.walks import WalkModel, census
from support import DATA, z

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_false_texts(run):
    code, out, err = run("verify", DATA / "false-texts.jsonl")
    assert (code, out.count("INVALID"), err) == (1, 4, "")


WRITTEN = [
    ["x - sqrt(a)*y", "--field", "a^2 + 1"],
    ["x - b*sqrt(t)*y", "--field", "2*b^2 = 3"],
    ["x^2 + sqrt(a + t)*x*y + y^2", "--field", "a^3 - 2"],
    ["x - ay", "--field", "a^2 - 5"],
    ["x - sqrt(3)*y", "--field", "a^2 - 5"],
    ["x - sqrt(2)*sqrt(3)*ax*y - sqrt(2)", "--variables", "x,y"],
    ["x - sqrt(a)*y - 2^(1/3)"],
    ["x - sqrt(1 - sqrt(2))*y + I"],
    ["x - (-2)^(1/3)*y + sqrt(-3)"],
    ["x - sqrt(2*s)*y + sqrt(s)"],
    ["x - I*y + sqrt(s)"],
    ["sqrt(2)*(x - y)"],
    ["x - RootOf(_Z^3 - 2, index = 2)*y"],
    [r"\bar x + \zeta_3 y - \alpha xy", "--variables", "x,y"],
    ["q = x*y + 1/x + 1/y", "--variables", "x,y"],
    ["p = u*v - 1."],
    ["I - d[-1,1]*y", "--variables", "I,y"],
    ["a*b - cos(pi/7)*c", "--variables", "a b | c"],
    ["decouple", "r = sqrt(2)*x*y", "x*y - x - y - x^2*y^2"],
    ["decouple", "sqrt(s)*x*y", "x*y - x - y - x^2*y^2"],
    ["decouple", "a*x*y", "x^2 + y^2 - sqrt(a)", "--field", "a^2 + 1"],
]


def test_every_written_answer_verifies(run, tmp_path):
    done = [run(*words, "--format", "json") for words in WRITTEN]
    assert [err for code, _, err in done if code] == []
    (tmp_path / "answers").write_text("".join(out for _, out, _ in done))
    reports = without_sage("verify", tmp_path / "answers").stdout.splitlines()
    assert [(w, q) for w, q in zip(WRITTEN, reports, strict=True) if ": valid" not in q] == []


def test_every_written_row_verifies(run, tmp_path):
    a, b, ab, unit, pi = PolynomialRing(QQ, "a, b, ab, I, pi").gens()
    weights = [
        (a, b, ab),
        (unit, 1, pi),
        (NumberField(z**2 - 2, "I").gen(), 1, 1),
        (NumberField(z**2 - 2, "sqrt2", embedding=-AA(2).sqrt()).gen(), 1, 1),
        (NumberField(z**2 + 1, "I").gen(), 1, 2),
        ("sqrt(2)", "I", "w"),
        ("sqrt(w)", "NE", "N*E"),
    ]
    models = [WalkModel(dict(zip(["W", "S", "NE"], some))) for some in weights]
    for _ in range(2):  # the second run resumes
        assert census(models, tmp_path / "rows", workers=1, decouple=True).counts["finite"] == 7
    code, out, _ = run("verify", tmp_path / "rows")
    assert code == 0, out


INPUTS = [
    "x - sqrt(2)*y",
    "x - I*y",
    "x^2 + I*x*y - y^2",
    "x^2 + sqrt(2)*x*y - y^2",
    "x^2 + sqrt(2)*x*y + y^2",
    "x^2 + (1 + sqrt(5))/2*x*y + y^2",
    "x^2 + (2 + sqrt(2))*x*y + y^2",
    "x^2 + w*x*y - y^2",
    "x^2 + w*x*y + w^2*y^2",
    "x - w*y - sqrt(3)",
]
NAMES = ["I", "sqrt2", "sqrt3", "a", "w", "xy"]


def forged(lines, rng):
    """Return a line whose parts are renamed, conjugated, or taken from another line."""
    line = copy.deepcopy(rng.choice(lines))
    for _ in range(rng.randint(1, 3)):
        certificate, move = line["certificate"], rng.randrange(7)
        keys = rng.sample(["input", "f", "g", "where"], rng.randint(1, 4))
        change = {}
        if move == 0:
            certificate["generator"] = rng.choice(NAMES)
        elif move == 1 and certificate["parameters"]:
            certificate["parameters"] = [rng.choice(NAMES)]
            change = {r"\bw\b": certificate["parameters"][0]}
        elif move == 2:
            change = {r"\b(I|sqrt\d|a)\b|sqrt\(\d\)": rng.choice([*NAMES, "sqrt(2)"])}
        elif move == 3:
            change = {r"\b(I|sqrt\d|a)\b|sqrt\(\d\)": r"(-\g<0>)"}
        elif move == 4:
            other = rng.choice(lines)
            line |= copy.deepcopy({key: other[key] for key in rng.sample([*other], 4)})
        elif move == 5:
            line["where"] = rng.choice([None, (line["where"] or "").partition(",")[0] or None])
        elif line["status"] != "near-separable":
            line["where"] = None
            line["drop"] = True
        for pattern, new in change.items():
            line |= {key: re.sub(pattern, new, line[key]) for key in keys if line[key]}
    return {
        k: v for k, v in line.items() if k != "drop" and (k != "variables" or "drop" not in line)
    }


def holds(line):
    """Ask the solver about the texts, for each number that ``where`` may name."""
    where = line["where"] or "unused = 0"
    if line["where"] is None and "variables" not in line:
        return near_separate(line["input"], "x y") is None
    name, values = re.search(r"[a-zA-Z]\w*", where)[0], ["0"]
    if line["where"]:
        polynomial = re.sub(rf"\b{name}\b", "_Z", where.partition("=")[0])
        values = [f"RootOf({polynomial}, index = {k})" for k in (1, 2)]

    def holds_at(value):
        p, f, g = (
            text and (text if name in NAMES[:3] else re.sub(rf"\b{name}\b", value, text))
            for text in (line["input"], line["f"], line["g"])
        )
        if f is None:
            return near_separate(p, "x y") is None
        return str(near_separate(f"({f}) - ({g}) + 0*({p})", "x y")) == str(
            near_separate(f"({p}) + 0*({f}) + 0*({g})", "x y")
        )

    return any(map(holds_at, values))


@pytest.mark.sweep
def test_forged_lines_are_rejected_or_true(run, tmp_path):
    out = run(*INPUTS, "--variables", "x,y", "--format", "json")[1]
    lines, rng = [*map(json.loads, out.splitlines())], random.Random(0)
    forgeries = [*{json.dumps(forged(lines, rng)): None for _ in range(900)}]
    (tmp_path / "lines").write_text("\n".join(forgeries))
    _, out, err = run("verify", tmp_path / "lines", "--workers", "1")
    valid = [int(report.split()[1][:-1]) for report in out.splitlines() if ": valid" in report]
    assert "internal" not in err and 50 < len(valid) < len(forgeries) - 200
    texts = {
        json.dumps({k: v for k, v in json.loads(forgeries[n - 1]).items() if k != "certificate"})
        for n in valid
    }
    assert [text for text in texts if not holds(json.loads(text))] == []


@pytest.mark.parametrize(
    ("polynomial", "code"),
    [("u^2 + u*v + v^2", 0), ("u^2 + 3*u*v + v^2", 1), ("(x^2 + x*y + y^2)*(x - y)", 1)],
)
def test_a_request_has_one_verdict_with_and_without_sage(run, tmp_path, polynomial, code):
    run("x^2 + x*y + y^2", "--certificates", tmp_path / "proof")
    words = "verify", tmp_path / "proof", "--polynomial", polynomial
    alone = without_sage(*words)
    assert run(*words)[:2] == (alone.returncode, alone.stdout) and alone.returncode == code


def test_the_report_says_when_sage_compared(run, tmp_path):
    run("x^2 + x*y + y^2", "--certificates", tmp_path / "proof")
    words = "verify", tmp_path / "proof", "--polynomial", "sqrt(2)*(x^2 + x*y + y^2)"
    assert without_sage(*words).returncode == 3
    code, out, _ = run(*words)
    assert code == 0 and "Sage compared" in out


def test_an_internal_error_is_not_invalid(run, monkeypatch):
    monkeypatch.setattr(Record, "check", lambda *_: {}["key"])
    code, out, err = run("verify", DATA / "answers-v1.jsonl")
    assert (code, out, err.count("internal error")) == (4, "", 2)
