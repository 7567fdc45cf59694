"""The nature of the series, its equations, and the weights at which xy decouples."""

import itertools
import os
import random
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from sage_nearsep import NearSeparationProblem, UndecidedError, decouple
from sage_nearsep._input.walks.step_texts import COMPASS
from sage_nearsep._runtime.sage import QQ, PolynomialRing
from sage_nearsep.walks import WalkModel, census, quadrant_models
from support import small_question

from .measure import TALLY, measure, table, tally

_ENDS = (0, 0), "x-axis", "y-axis", None


def nature(options):
    """A census with and without the nature, and the check of its file, on one core."""
    models, rows = list(itertools.islice(quadrant_models(range(-2, 3)), 0, None, 100)), []
    with tempfile.TemporaryDirectory() as scratch:
        path = os.path.join(scratch, "census.jsonl.gz")
        command = [sys.executable, "-m", "sage_nearsep", "verify", "--workers", "1", path]

        def write(wanted):
            open(path, "w").close()
            census(models, path, 1, progress=False, nature=wanted)

        for wanted in False, True:
            written = measure(partial(write, wanted), 600)
            checked = measure(lambda: bool(subprocess.check_output(command)), 600)
            name = "with the nature" if wanted else "without"
            rows.append([name, len(models), written.time(), written.memory(), checked.time()])
    table(nature.__doc__, ["census", "models", "writing", "memory", "verify"], rows)


def hard(options):
    """The models of hard_models.txt, which rules 1 to 11 leave open. Is the series D-finite?"""
    square = list(itertools.product(range(-2, 3), repeat=2))
    lines = (Path(__file__).parent / "hard_models.txt").read_text().splitlines()
    numbers = (int(word, 16) for line in lines if line[0] != "#" for word in line.split()[1:])
    models = (WalkModel([s for k, s in enumerate(square) if number >> k & 1]) for number in numbers)

    def is_d_finite(model):
        if not isinstance(answer := model.nature().is_d_finite(), bool):
            raise UndecidedError
        return answer

    table(hard.__doc__, TALLY, [tally(is_d_finite, models)])


def equations(options):
    """The equations of the walks from the origin, with their checks."""
    large, rows = [(-1, -1), (1, -1), (0, 1), (2, 1)], []
    names = "kreweras", "reverse-kreweras", "double-kreweras", "gessel"
    models = {name: name for name in names} | {
        "four large steps": large,
        "five large steps": [*large, (1, 0)],
    }
    for name, steps in models.items():
        catalytic = measure(lambda steps=steps: bool(WalkModel(steps).catalytic_equation()))
        algebraic = measure(
            lambda steps=steps: bool(WalkModel(steps).algebraic_equation(timeout=None)), 120
        )
        rows.append([name, catalytic.time(), algebraic.time()])
    table(equations.__doc__, ["model", "catalytic", "algebraic"], rows)


def ends(options):
    """The equations for each kind of end, with their checks, and the asymptotics."""
    algebraic = "kreweras", "reverse-kreweras", "double-kreweras", "gessel"
    finite = [m for m in quadrant_models(range(-1, 2)) if m.invariants()]
    others = [m.steps() for m in finite if m.decouple() is None]
    rows = []
    for method, models in (
        (WalkModel.algebraic_equation, algebraic),
        (WalkModel.differential_equation, others),
        (WalkModel.asymptotics, [m.steps() for m in finite]),
    ):
        cases = [(WalkModel(steps), end) for steps in models for end in _ENDS]
        found, *_, median, slowest = tally(lambda q, method=method: method(*q), cases)
        rows.append([method.__name__, len(cases), found, median, slowest])
    table(ends.__doc__, ["method", "cases", "found", "median", "slowest"], rows)
    king = measure(lambda: len(WalkModel("king").recurrence(None).terms(10_000)))
    print(f"The king's first 10,000 counts with a free end, with the recurrence: {king.time()}.\n")


def formulas(options):
    """Closed forms and shortest recurrences, each with its differential equation and all checks."""
    finite = [m for m in quadrant_models(range(-1, 2)) if m.invariants()]
    rows = []
    for name, method, models in (
        ("closed_form", WalkModel.closed_form, [m for m in finite if m.decouple() is None]),
        ("shortest", lambda model, end: model.recurrence(end).shortest(), finite),
        ("count_formula", WalkModel.count_formula, finite),
    ):
        cases = [(WalkModel(m.steps()), end) for m in models for end in _ENDS]
        found, *_, median, slowest = tally(lambda q, method=method: method(*q), cases)
        rows.append([name, len(cases), found, median, slowest])
    table(formulas.__doc__, ["method", "cases", "found", "median", "slowest"], rows)


def _family(seed, count):
    """Return a curve of bidegree (2, 2) with small coefficients, some of which are parameters."""
    rng, ring = random.Random(seed), PolynomialRing(QQ, ["x", "y", *"abc"[:count]])
    x, y, *parameters = ring.gens()
    entries = [*parameters, *(rng.choice([-2, -1, 0, 1, 1, 2]) for _ in range(7 - count))]
    rng.shuffle(entries)
    monomials = [x**i * y**j for i in range(3) for j in range(3)]
    return sum(c * q for c, q in zip([1, *entries, 1], monomials))


def weights(options):
    """Loci of many families."""
    names = {step: name for name, step in COMPASS.items()}
    small = [m for m in quadrant_models(range(-1, 2)) if any(i + j < 0 for i, j in m.steps())]
    models = [WalkModel({step: names[step] for step in m.steps()}) for m in small]
    rows = [["xy decouples: 74 models", *tally(WalkModel.decoupling_locus, models)]]
    for count in 2, 3:
        problems = [NearSeparationProblem(_family(seed, count), "x y") for seed in range(20)]
        rows.append(
            [f"degree 6: {count} parameters", *tally(lambda q: q.separable_locus(6), problems)]
        )
    table(weights.__doc__, ["locus", *TALLY], rows)


def questions(options):
    """Seeded small questions on decoupling, at a timeout of 5 s."""
    asked = filter(None, map(small_question, range(2500)))
    table(questions.__doc__, TALLY, [tally(lambda q: decouple(*q, timeout=5) is not None, asked)])


SECTIONS = nature, hard, equations, ends, formulas, weights, questions
