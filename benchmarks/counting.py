"""Counting walks, beside the loop that a user would write in C."""

import ctypes
import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from sage_nearsep.walks import WalkModel, counting_loop

from .measure import measure, table

PRIME = 2**29 - 3


def plain_loop(steps, folder):
    """Compile plain_loop.c for these steps and for this machine."""
    path = os.path.join(folder, f"{len(os.listdir(folder))}.so")
    neighbours = "+".join(f"at({i},{j})" for i, j in steps)
    options = "-O3", "-march=native", "-shared", "-fPIC", f"-DPRIME={PRIME}u"
    source = Path(__file__).with_name("plain_loop.c")
    subprocess.run(["cc", *options, f"-DSTEPS={neighbours}", source, "-o", path], check=True)

    def count(length, end):
        counts = (ctypes.c_uint64 * (length + 1))()
        ctypes.CDLL(path).count(ctypes.c_long(length), int(end is None), counts)
        return list(counts)

    return count


def own_count(model, length, end, modulus, cores=1, loop=""):
    """This runs in a process of its own, whose settings it changes."""
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])
    os.environ["SAGE_NEARSEP_LOOP"] = loop
    return [*map(int, model.count(length, end, modulus=modulus))]


def _row(name, end, length, modulus, rival):
    own = partial(own_count, WalkModel(name), length, end, modulus)
    figures = [*map(measure, (own, partial(own, 2), rival))]
    if any(figure.value != figures[0].value for figure in figures):
        raise SystemExit(f"the counts differ for {name}")
    one, two, other = figures
    times = one.time(), two.time(), one.memory(), other.time()
    return [
        name,
        "any" if end is None else "origin",
        length,
        *times,
        f"{other.seconds / one.seconds:.3g}",
    ]


def counting(options):
    """Counting walks: modulo a 29-bit prime beside a plain C loop, and exactly beside NumPy's."""
    header = ["steps", "end", "length", "one core", "two cores", "memory", "rival", "ratio"]
    modular, exact = [], []
    with tempfile.TemporaryDirectory() as folder:
        for name in "gessel", "king", "W N E SW":
            model = WalkModel(name)
            rival = plain_loop(model.steps(), folder)
            for end, length, short in ((0, 0), 3000, 700), (None, 2000, 400):
                modular.append(_row(name, end, length, PRIME, partial(rival, length, end)))
                twin = partial(own_count, model, short, end, None, 1, "numpy")
                exact.append(_row(name, end, short, None, twin))
    print(f"The loop is: {counting_loop()}.\n")
    table("Modulo a 29-bit prime, beside a plain C loop.", header, modular)
    table("Exactly, beside the loop of NumPy.", header, exact)
