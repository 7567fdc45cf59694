"""Entries for the OEIS, and b-files. Each formula is read back and compared with the terms."""

import math
import re
from fractions import Fraction

import pytest

from sage_nearsep.walks import WalkModel, _sequence


def fields(entry):
    parts = re.split(r"^([A-Z]+)\n", entry, flags=re.MULTILINE)[1:]
    return {key: text.strip() for key, text in zip(parts[::2], parts[1::2])}


def value(formula, n, terms):
    """Evaluate a formula that the package has written."""
    text = re.sub(r"(\([^()]*\)|n)!", r"factorial(\1)", formula.replace("^", "**"))
    names = {
        "n": Fraction(n),
        "a": lambda k: terms[int(k)],
        "binomial": lambda a, b: math.comb(int(a), int(b)),
        "factorial": lambda k: math.factorial(int(k)),
        "Pochhammer": lambda u, k: math.prod(u + i for i in range(int(k))),
        "F": Fraction,
    }
    return eval(re.sub(r"\d+", r"F(\g<0>)", text), names)


@pytest.mark.parametrize(
    "steps, end, first, count",
    [
        ("gessel", (0, 0), "1, 2, 11, 85, 782", 2),
        ("simple", None, "1, 2, 6, 18, 60", 3),
        ("tandem", (1, 0), "1, 5, 42, 462", 2),
        ("tandem", None, "1, 1, 2, 4, 9, 21", 1),
    ],
)
def test_formulas_fit_the_terms(steps, end, first, count):
    entry = fields(WalkModel(steps).oeis_entry(end))
    terms = [*map(int, entry["DATA"].split(", "))]
    equations = re.findall(r"^(.*) = (.*) for n >= (\d+)\.$", entry["FORMULA"], re.MULTILINE)
    assert entry["DATA"].startswith(first) and len(equations) == count
    for left, right, least in equations:
        for n in range(int(least), 8):
            assert value(left, n, terms) == value(right, n, terms)
    assert "not proved: c = " in entry["FORMULA"]


def test_a_generating_function_is_reindexed_too():
    """The series 1 + t^2 + 4 t^4 + ... is 2/t^2 times the integral of u f(u^2)."""
    entry = WalkModel("N NE S NW").oeis_entry((0, 0))
    assert "G.f.: 1/x*(Integral_{u=0..x} 1/sqrt(1+4*u)*hypergeom(" in entry


def test_a_guess_is_marked(monkeypatch):
    monkeypatch.setattr(_sequence, "_GUESS", 200)
    model = WalkModel([(2, 0), (-2, 0), (1, 0), (-1, 0), (0, 1), (0, -1)])
    entry = fields(model.oeis_entry((0, 0), timeout=600))
    assert entry["FORMULA"].startswith("Conjecture: ") and "G.f." not in entry["FORMULA"]


def test_b_files(run, monkeypatch):
    code, output, _ = run("count", "gessel", "--length", 7, "--end", 0, 0, "--reindex")
    assert code == 0 and output.splitlines()[1:] == ["0 1", "1 2", "2 11", "3 85"]
    # This model has no recurrence, and its lattice shows the period.
    _, output, _ = run("count", "NE NW SW S", "--length", 8, "--end", "y-axis", "--start", 1, 0)
    counts = WalkModel("NE NW SW S").count(8, "y-axis", (1, 0))
    assert output.splitlines()[1:] == [f"{n} {count}" for n, count in enumerate(counts)]

    counted = run("count", "king", "--length", 60)
    monkeypatch.setattr(_sequence, "counting_seconds", lambda *arguments: math.inf)
    monkeypatch.setattr(_sequence.IntegerSequence, "_counted", None)
    assert run("count", "king", "--length", 60) == counted


def test_the_lattice_reindexes_a_model_without_a_recurrence(run):
    steps = "(2,1) (-1,0) (0,-1) (-2,1)"
    _, output, _ = run("count", steps, "--length", 9, "--end", "(1, 0)", "--reindex")
    counts = WalkModel(steps).count(9, (1, 0))
    assert [int(line.split()[1]) for line in output.splitlines()[1:]] == counts[3::4]
    assert sum(counts[3::4]) == sum(counts) > 0


@pytest.mark.parametrize(
    "words, message",
    [
        (["gessel", "--length", -1], "negative"),
        (["gessel", "--length", 5, "--end", "diagonal"], "the end must be"),
        (["x/2 + y + 1/(x*y)", "--length", 5], "no integer"),
        (["gessel", "--length", 10**12], "too large"),
    ],
)
def test_bad_requests(words, message, run):
    code, output, error = run("count", *words)
    assert (code, output) == (2, "") and message in error
