"""Censuses, decoupling and loci."""

import itertools
import os
import tempfile
from functools import partial

from sage_nearsep import NearSeparationProblem
from sage_nearsep.walks import WalkModel, census, quadrant_models, read_census
from support import WALKS, refutes

from .measure import TALLY, measure, table, tally


def _large_steps():
    return [m for m in quadrant_models(range(-2, 2)) if any(-2 in step for step in m.steps())]


def walks(options):
    """Censuses with invariants and checked certificates, written to a compressed file."""
    listed = {WalkModel(walk["steps"]) for walk in WALKS if walk["degrees"]}
    sample = list(itertools.islice(quadrant_models(range(-2, 3)), 0, None, 40))
    lists = [
        ("small steps", list(quadrant_models(range(-1, 2))), 1),
        ("large steps", _large_steps(), 1),
    ]
    lists += [("each 40th of {-2..2}^2", sample, workers) for workers in (1, 2)]
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = os.path.join(scratch, "census.jsonl.gz")

        def run(models, workers):
            open(path, "w").close()
            return census(models, path, workers, progress=False).counts

        for name, models, workers in lists:
            figure = measure(partial(run, models, workers), 600)
            stored = zip(models, read_census(path), strict=True)
            if models is not sample and any(
                (row["status"] == "finite") != (m in listed) for m, row in stored
            ):
                raise SystemExit("the census differs from the literature")
            counts = [figure.value[status] for status in ("finite", "undecided")]
            memory = figure.memory() if workers == 1 else ""
            rows.append([name, len(models), workers, figure.time(), memory, *counts])
    table(walks.__doc__, ["list", "models", "cores", "time", "memory", "finite", "undecided"], rows)


def decoupling(options):
    """Whether xy decouples, with checked certificates, on one core."""
    infinite = [m for m in _large_steps() if m.invariants() is None]
    rows = []
    for name, models in (
        ("small steps", quadrant_models(range(-1, 2))),
        ("large steps, infinite", infinite),
    ):
        figure = measure(partial(tally, WalkModel.decouple, list(models)), 900)
        rows.append([name, *figure.value, figure.time()])
    table(decoupling.__doc__, ["models", *TALLY, "all"], rows)
    wrong = sum(map(refutes, range(3000)))
    print(f"Of 3000 seeded functions that decouple, {wrong} were refuted.\n")
    if wrong:
        raise SystemExit("a refutation is wrong")


def loci(options):
    """Loci, with each component confirmed."""
    steps = {(-1, -1): 1, (1, -1): 1, (0, 1): 1, (2, 1): 1, (1, 0): 1}
    gessel, eight = (
        WalkModel({step: step for step in names.split()}).finite_orbit_locus
        for names in ("E W NE SW", "N NE E SE S SW W NW")
    )
    first, second = (WalkModel(steps | {step: "w"}).finite_orbit_locus for step in ((1, 0), (0, 1)))
    lyness = NearSeparationProblem("(x + 1)*(y + 1)*(x + y + a) - w*x*y", "x y").separable_locus
    seven = WalkModel({"NW": 1, "N": "a", "NE": 1, "W": 1, "E": "b", "S": "c", "SE": "d"})
    curve = NearSeparationProblem("x^2*y^2 - x^2*y*w + x^2*v + 2*x*v - y - w", "x y")
    calls = {
        "Gessel's steps": (gessel, 12),
        "eight small steps": (eight, 12),
        "eight small steps, zeros allowed": (partial(eight, nonzero=False), 10),
        "five large steps, weight on (1, 0)": (first, 12),
        "five large steps, weight on (0, 1)": (second, 12),
        "the same": (second, 40),
        "Lyness's curve": (lyness, 6),
        "the same curve": (lyness, 12),
        "seven small steps, four weights": (seven.finite_orbit_locus, 12),
        "a curve with two parameters": (curve.separable_locus, 6),
    }
    rows = []
    for name, (call, bound) in calls.items():
        figure = measure(lambda call=call, bound=bound: len(call(bound, None)))
        rows.append([name, bound, figure.value, figure.time()])
    table(loci.__doc__, ["family", "bound", "components", "time"], rows)


SECTIONS = walks, decoupling, loci
