"""``python -m benchmarks [section ...]`` prints tables of time and peak memory."""

import argparse
import os
import platform
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from functools import partial

from sage_nearsep import (
    Certificate,
    NearSeparationProblem,
    PoleOrbit,
    UndecidedError,
    near_separate,
)
from sage_nearsep._runtime.sage import QQ
from sage_nearsep.walks import WalkModel, census, quadrant_models, read_census
from support import CASES, FAMILIES, KREWERAS, ROOT, WALKS, R, case, dense, difference, sample, x, y

from . import baselines
from .measure import Figure, measure, table

from sage.version import version


def solve(p, algorithm=None):
    near_separate(p, algorithm=algorithm, timeout=None)


def row(name, p):
    text = measure(lambda: NearSeparationProblem(p).certificate(None).to_json()).value
    whole, check = measure(partial(solve, p)), measure(Certificate.from_json(text).verify)
    again = measure(partial(solve, p), warm=True) if whole.seconds and whole.seconds < 1 else None
    return [name, whole.time(), again.time() if again else "", whole.memory(), check.time()]


HEADER = ["input", "first call", "second call", "memory", "check alone"]


def cases(options):
    """The cases with known answers, by the default algorithm."""
    named = ["kreweras", "gessel", *(name for name in CASES if name.startswith("large-"))]
    usual = [name for name in CASES if not name.startswith("large-")]
    times = {name: measure(partial(solve, case(name))).seconds for name in usual}
    slowest = max(usual, key=times.get)
    rows = [row(name, case(name)) for name in [*named[:2], slowest, *named[2:]]]
    rows[2][0] += " (slowest other)"
    rows.append(row("difference of degree 100", difference(random.Random(0), 100)))
    table(cases.__doc__, HEADER, rows)
    poles = {name: measure(partial(solve, case(name), "poles")) for name in usual}
    slowest = max(usual, key=lambda name: poles[name].seconds)
    print(f'Slowest by "poles", the large cases apart: {slowest}, {poles[slowest].time()}.\n')


def pole_counts(p):
    return [len(PoleOrbit(p).x_poles()), len(PoleOrbit(p).y_poles())]


def rivals(options):
    """Both algorithms beside two baselines, which find only the orbit at infinity."""
    rows = []
    for name in "gessel", "algebraic-poles", "symmetric-8", "large-difference-20":
        p = case(name)
        calls = [partial(solve, p), partial(solve, p, "poles")]
        calls += [partial(baselines.root_by_root, p), partial(baselines.by_resultants, p)]
        figures = [measure(call, options.cap) for call in calls]
        expected = measure(partial(pole_counts, p)).value
        if any(figure.value not in (None, expected) for figure in figures):
            raise SystemExit(f"a baseline is wrong on {name}")
        rows.append([name, *map(Figure.time, figures)])
    table(rivals.__doc__, ["case", "fibres", "poles", "QQbar", "resultants"], rows)


def walks(options):
    """Censuses with invariants and checked certificates, written to a file."""
    small = list(quadrant_models(range(-1, 2)))
    large = [m for m in quadrant_models(range(-2, 2)) if any(-2 in step for step in m.steps())]
    listed = {WalkModel(walk["steps"]) for walk in WALKS if walk["degrees"]}
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = os.path.join(scratch, "census.jsonl")

        def run(models, workers):
            open(path, "w").close()
            return census(models, path, workers, progress=False).counts

        for models, workers in (small, 1), (large, 1), (large, 2):
            figure = measure(partial(run, models, workers), 600)
            stored = zip(models, read_census(path), strict=True)
            if not all(
                line["status"] == ("finite" if model in listed else "infinite")
                and Certificate.from_json(line["certificate"]).verify(model.kernel())
                for model, line in stored
            ):
                raise SystemExit("the census differs from the literature")
            counts = [figure.value[status] for status in ("finite", "infinite", "undecided")]
            memory = figure.memory() if workers == 1 else ""
            rows.append([len(models), workers, figure.time(), memory, *counts])
    header = ["models", "cores", "time", "memory", "finite", "infinite", "undecided"]
    table(walks.__doc__, header, rows)


def growth(options):
    """Growth with the bidegree, with deg f, and with the coefficients."""
    rng = random.Random(0)
    inputs = [(f"difference, bidegree {d - 1}", difference(rng, d)) for d in (11, 21, 51, 101)]
    inputs += [(f"dense, bidegree {d}", dense(rng, d, d)) for d in (10, 20, 50, 100)]
    for n in 15, 35, 105, 165:  # homogeneous: the bidegree is Euler's phi of deg f
        p = R(QQ["x"].cyclotomic_polynomial(n)).homogenize(y)
        inputs.append((f"cyclotomic, deg f = {n}", R(p(x + 1, y - 1))))
    for digits in 10, 100, 1000, 10_000:
        a, b, c = (rng.randrange(10**digits) for _ in range(3))
        inputs.append((f"Kreweras, {digits} digits", R(KREWERAS(a * x + b, c * y))))
    table(growth.__doc__, HEADER, [row(name, p) for name, p in inputs])


def families(options):
    """1,000 seeded polynomials of bidegree up to (10, 10), at the default timeout."""
    counts, times = {name: Counter() for name in FAMILIES}, {name: [] for name in FAMILIES}
    for seed in range(1000):
        name = list(FAMILIES)[seed % len(FAMILIES)]
        p = sample(name, seed)
        start = time.perf_counter()
        try:
            counts[name]["no" if near_separate(p) is None else "yes"] += 1
        except UndecidedError:
            counts[name]["undecided"] += 1
        times[name].append(time.perf_counter() - start)
    rows = [
        [
            name,
            *(counts[name][key] for key in ("yes", "no", "undecided")),
            *(Figure(t).time() for t in (sorted(spent)[len(spent) // 2], max(spent))),
        ]
        for name, spent in times.items()
    ]
    table(families.__doc__, ["family", "yes", "no", "undecided", "median", "slowest"], rows)
    if any(count["undecided"] for count in counts.values()):
        raise SystemExit("some polynomials stayed undecided")


def start(options):
    """Importing the package in a process that has loaded Sage."""
    rows = []
    for statement in "import sage_nearsep", "from sage_nearsep import *":
        code = (
            f"import sage_names, time; t = time.perf_counter(); {statement}; "
            "print(time.perf_counter() - t)"
        )
        environment = os.environ | {"PYTHONPATH": f"{ROOT}{os.pathsep}{ROOT / 'tests'}"}
        runs = [
            subprocess.check_output([sys.executable, "-c", code], env=environment) for _ in range(5)
        ]
        rows.append([f"``{statement}``", Figure(sorted(map(float, runs))[2]).time()])
    table(start.__doc__, ["statement", "time"], rows)


SECTIONS = {
    section.__name__: section for section in (cases, rivals, walks, families, growth, start)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="section", help=", ".join(SECTIONS))
    parser.add_argument("--cap", type=float, default=30, help="seconds for a baseline (30)")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()}")
    print(
        f"Sage {version}, Python {platform.python_version()}, {os.cpu_count()} cores\n", flush=True
    )
    for chosen in arguments.sections or SECTIONS:
        SECTIONS[chosen](arguments)
