"""``python -m benchmarks [section ...]`` prints tables of time and peak memory."""

import argparse
import os
import platform
import random
import subprocess
import sys
from functools import partial

from sage_nearsep import (
    Certificate,
    NearSeparationProblem,
    PoleOrbit,
    decouple,
    intersect_fields,
    near_separate,
    separated_polynomials,
)
from sage_nearsep._runtime.sage import QQ, PolynomialRing
from support import (
    CASES,
    DATA,
    FAMILIES,
    GESSEL,
    HUNTED,
    KREWERAS,
    ROOT,
    R,
    case,
    dense,
    difference,
    is_curve,
    sample,
    x,
    y,
    z,
)

from . import baselines, theorems, walks
from .counting import counting
from .measure import TALLY, Figure, measure, table, tally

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
    rows = [[name, measure(partial(solve, case(name), "poles")).time()] for name in named[2:]]
    table('The large cases by "poles".', ["case", "time"], rows)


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


def growth(options):
    """Growth with the bidegree, with deg f, and with the coefficients."""
    rng = random.Random(0)
    inputs = [(f"difference, bidegree {d - 1}", difference(rng, d)) for d in (11, 21, 51, 101)]
    inputs += [(f"dense, bidegree {d}", dense(rng, d, d)) for d in (10, 20, 50, 100)]
    for n in 15, 35, 105, 165:  # homogeneous: the bidegree is Euler's phi of deg f
        p = R(QQ["x"].cyclotomic_polynomial(n)).homogenize(y)
        inputs.append((f"cyclotomic, deg f = {n}", R(p(x + 1, y - 1))))
    for digits in 10, 100, 1000, 3000, 10_000:
        a, b, c = (rng.randrange(10**digits) for _ in range(3))
        inputs.append((f"Kreweras, {digits} digits", R(KREWERAS(a * x + b, c * y))))
    table(growth.__doc__, HEADER, [row(name, p) for name, p in inputs])


def families(options):
    """1,000 seeded polynomials of bidegree up to (10, 10), at the default timeout."""
    rows = []
    for k, name in enumerate(FAMILIES):
        curves = [sample(name, seed) for seed in range(k, 1000, len(FAMILIES))]
        rows.append([name, *tally(lambda p: near_separate(p) is not None, curves)])
    table(families.__doc__, ["family", *TALLY], rows)
    if any(row[3] for row in rows):
        raise SystemExit("some polynomials stayed undecided")


def hunt(options):
    """Curves of finite-order pieces, at a timeout of 10 s: the curve, an orbit, and xy."""
    rows = []
    for name, family in HUNTED.items():
        curves = [p for seed in range(50) if is_curve(p := family(random.Random(seed)))]
        for question, ask in (
            ("near-separable", lambda p: near_separate(p, timeout=10) is not None),
            ("orbit of 1 finite", lambda p: PoleOrbit(p, 1).is_finite(10)),
            ("xy decouples", lambda p: decouple(x * y, p, timeout=10) is not None),
        ):
            rows.append([name, question, *tally(ask, curves)])
    table(hunt.__doc__, ["family", "question", *TALLY], rows)
    w, rows = (2 * z + 1) / (z - 3), []
    for m, n in (7, 11), (11, 13), (17, 19), (23, 29):
        moved = 1 / (w**m - 2), ((w + 1) ** n + 1) / ((w + 1) ** n - 5)
        calls = [partial(intersect_fields, *pair) for pair in ((z**m, (z + 1) ** n), moved)]
        u, v, s = PolynomialRing(QQ, "x, y, s").gens()
        calls.append(partial(separated_polynomials, R((s**m - u).resultant((s + 1) ** n - v, s))))
        rows.append([(m, n), *(measure(call).time() for call in calls)])
    table("Two rotations.", ["exponents", "intersection", "after Moebius changes", "ideal"], rows)


def sides(options):
    """Five variables on each side."""
    rng, ring = random.Random(0), PolynomialRing(QQ, 10, "v")
    split, rows = (ring.gens()[:5], ring.gens()[5:]), []
    for name, count in ("8 terms", 8), ("all 56 terms", 56):
        u, v = (
            sum(
                rng.randint(1, 9) * q for q in rng.sample(((1 + sum(side)) ** 3).monomials(), count)
            )
            for side in split
        )
        rows.append((f"Gessel's curve at cubics with {name}", GESSEL(u, v)))
    for size in 10_000, 100_000:
        exponents = {tuple(rng.randrange(5) for _ in range(10)) for _ in range(size)}
        rows.append(("not near-separable", ring({e: rng.randint(1, 9) for e in exponents})))
    figures = [(name, p, measure(lambda p=p: bool(near_separate(p, split)))) for name, p in rows]
    rows = [[name, len(p.exponents()), q.time(), q.memory()] for name, p, q in figures]
    table(sides.__doc__, ["input", "terms", "time", "memory"], rows)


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
    command = [sys.executable, "-m", "sage_nearsep", "verify", DATA / "answers-v1.jsonl"]
    rows.append(
        [
            "``sage-nearsep verify`` on two lines",
            measure(lambda: bool(subprocess.check_output(command))).time(),
        ]
    )
    table(start.__doc__, ["statement", "time"], rows)


SECTIONS = {
    section.__name__: section
    for section in (
        cases,
        rivals,
        *walks.SECTIONS,
        counting,
        *theorems.SECTIONS,
        families,
        hunt,
        growth,
        sides,
        start,
    )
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
