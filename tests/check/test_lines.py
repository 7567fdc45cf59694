"""A line is valid only if all its statements are true, whatever a stranger has done to it."""

import copy
import gzip
import json
import random
import resource
import subprocess
import sys

import pytest

from sage_nearsep import PoleOrbit, decouple, near_separate
from sage_nearsep._check.encoding import from_data
from sage_nearsep._input.input_ring import InputRing
from sage_nearsep._runtime.sage import Infinity
from sage_nearsep.walks import WalkModel
from support import DATA, ROOT, degree, lines_of

ROWS = [
    *(row for row in lines_of("census-v1.jsonl") if row["certificate"]),
    *map(json.loads, gzip.open(DATA / "more-census-v1.jsonl.gz")),  # noqa: SIM115
]
ANSWERS = lines_of("answers-v1.jsonl") + lines_of("more-answers-v1.jsonl")
CERTIFICATES = lines_of("certificates-v1.jsonl") + lines_of("more-certificates-v1.jsonl")
WITHOUT_SAGE = (
    "import sys; sys.modules['sage'] = None; from sage_nearsep._command.main import main; "
    "sys.exit(main())"
)


def without_sage(*words, **options):
    command = [sys.executable, "-c", WITHOUT_SAGE, *map(str, words)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, **options)


def test_stored_lines_verify_without_sage():
    done = without_sage("verify", "--proof", *sorted(DATA.glob("*-v1.jsonl*")))
    assert "INVALID" not in done.stdout and "unchecked" not in done.stdout and not done.stderr
    assert done.stdout.count("Hence") > len(CERTIFICATES)
    refused = without_sage("x - y")
    assert refused.returncode == 2 and "passagemath" in refused.stderr


def test_false_claims(run):
    code, out, _ = run("verify", DATA / "false-claims.jsonl")
    assert code == 1 and out.count("INVALID") == len(lines_of("false-claims.jsonl")) == 8


def test_costly_certificates_leave_the_other_lines_their_answers(tmp_path):
    path = tmp_path / "lines"
    path.write_text((DATA / "costly-certificates.jsonl").read_text() + json.dumps(ANSWERS[0]))

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))

    done = without_sage("verify", path, "--timeout", "2", preexec_fn=cap)
    assert len((done.stdout + done.stderr).splitlines()) == 4 and "Traceback" not in done.stderr
    assert done.stdout.count(": valid") == 1 and "line 4: valid" in done.stdout


@pytest.mark.parametrize(
    "line",
    [
        ROWS[0] | {"algebraic": True},
        CERTIFICATES[0] | {"degree": 99},
        ROWS[0] | {"certificate": ROWS[0]["certificate"] | {"degree": 99}},
        ANSWERS[0] | {"certificate": ANSWERS[0]["certificate"] | {"degree": 99}},
    ],
)
def test_an_unknown_key_is_not_called_valid(run, tmp_path, line):
    (tmp_path / "row").write_text(json.dumps(line))
    code, out, _ = run("verify", tmp_path / "row")
    assert code == 3 and "unchecked" in out


def routes(value, rng, route=()):
    """Yield the way to each key, and to a few entries of each list."""
    if route:
        yield route
    if isinstance(value, (dict, list)):
        keys = (
            value if isinstance(value, dict) else rng.sample(range(len(value)), min(len(value), 2))
        )
        for key in keys:
            yield from routes(value[key], rng, (*route, key))


def changed(value, rng):
    if isinstance(value, bool) or value is None:
        return rng.choice([not value, 1, "2"] if value is None else [not value, None])
    if isinstance(value, int):
        return rng.choice([value + 1, value - 1, 2 * value + 3])
    if isinstance(value, str):
        words = ["finite", "infinite", "near-separable", "not near-separable", "y", "t"]
        return rng.choice([f"{value} + 1", f"2*({value})", rng.choice(words)])
    if isinstance(value, list) and value:
        return rng.choice([value[1:], value[::-1], value + value[:1]])
    return None


def mutants(line, seed):
    rng = random.Random(seed)
    for *route, key in routes(line, rng):
        part = mutant = copy.deepcopy(line)
        for step in route:
            part = part[step]
        part[key] = changed(part[key], rng)
        if mutant != line:
            yield mutant


def statement_holds(data):
    """Decide what a certificate claims by a new search, which does not look at its proof."""
    record = from_data(data)
    ring = InputRing.of(record.modulus, record.names)
    one, convert, split = ring.field.ring.one(), ring.field.to_polynomial, record.names.split()
    p = ring.polynomial(convert(record.polynomial), one)
    if record.r:
        found = decouple(ring.fraction(*map(convert, record.r)), p, split)
        return (found is not None) == (data["claim"] == "decouples")
    if "orbit" in data["claim"]:
        form = ring.field.to_univariate(convert(record.proof.start), 0)
        start = ring.scalar(-form[0] / form[1]) if form.degree() else Infinity
        return PoleOrbit(p, start, split).is_finite() == (data["claim"] == "finite orbit")
    return (near_separate(p, split) is not None) == (data["claim"] == "near-separable")


def model_holds(row):
    weights = row["weights"] or [1] * len(row["steps"])
    model = WalkModel(dict(zip(map(tuple, row["steps"]), weights)), row["t"])
    pair = model.invariants()
    return (model.orbit_size(), pair and [*map(degree, pair)]) == (
        row["orbit_size"] or Infinity,
        row["degrees"],
    )


def input_holds(answer):
    sides = [side.split() for side in answer.get("variables") or answer["certificate"]["variables"]]
    if answer.get("r"):
        return (decouple(answer["r"], answer["input"], sides) is None) == (answer["f"] is None)
    return (near_separate(answer["input"], sides) is None) == (answer["f"] is None)


def statement(line):
    """Return what a line says, without its proofs and without the keys that only locate it."""
    if not isinstance(line, dict):
        return line
    idle = "proof", "deflation", "part", "kind", "index", "file", "line"
    proof = line.get("proof") or {}
    start = {"start": proof.get("start")} if "orbit" in line.get("claim", "") else {}
    return {key: statement(value) for key, value in line.items() if key not in idle} | start


@pytest.mark.parametrize(
    "line", CERTIFICATES + ROWS + ANSWERS, ids=lambda q: q.get("kind", q["format"])
)
@pytest.mark.sweep
def test_each_mutant_is_rejected_or_true(run, tmp_path, line):
    found = list(mutants(line, json.dumps(line)))
    (tmp_path / "mutants").write_text("\n".join(map(json.dumps, found)))
    _, out, err = run("verify", tmp_path / "mutants", "--workers", "1", "--timeout", "5")
    assert len((out + err).splitlines()) == len(found)
    valid = [int(report.split()[1][:-1]) for report in out.splitlines() if ": valid" in report]
    assert len(valid) < len(found) / 2
    for mutant in (found[number - 1] for number in valid):
        if statement(mutant) == statement(line):
            continue
        if "kind" in mutant:
            assert statement_holds(mutant), mutant
            continue
        results = (
            "status",
            "orbit_size",
            "degrees",
            "invariants",
            "f",
            "g",
            "decouples",
            "decoupling",
        )
        assert all(mutant.get(key) == line.get(key) for key in results), mutant
        assert (model_holds if "steps" in mutant else input_holds)(mutant), mutant


@pytest.mark.parametrize("seed", range(3))
def test_fuzzed_lines_get_a_report_each(run, tmp_path, seed):
    rng, texts = random.Random(seed), []
    pieces = [
        "[",
        "]",
        "{}",
        '"',
        ",",
        "-",
        "9" * 30,
        "null",
        "1e9",
        "[[]]",
        "true",
        "^",
        "/0",
        "sqrt(x)",
    ]
    for _ in range(500):
        text = json.dumps(rng.choice(CERTIFICATES + ROWS + ANSWERS))
        at = rng.choice([k for k, c in enumerate(text) if c.isdigit() or c in "[]"])
        texts.append(
            text[:at] + rng.choice([*pieces, *"0123456789"]) + text[at + rng.randrange(2) :]
        )
    (tmp_path / "fuzz").write_text("\n".join(texts))
    _, out, err = run("verify", tmp_path / "fuzz", "--workers", "1", "--timeout", "1")
    assert len((out + err).splitlines()) == len(texts)
