"""Counting walks, beside the two programs that a user would write."""

from collections import defaultdict
from functools import partial

import numpy

from sage_nearsep.walks import WalkModel

from .measure import measure, table

PRIME = 2**29 - 3


def by_dict(steps, length, end):
    layer, counts = {(0, 0): 1}, [1]
    for _ in range(length):
        before, layer = layer, defaultdict(int)
        for (x, y), count in before.items():
            for i, j in steps:
                if x + i >= 0 and y + j >= 0:
                    layer[x + i, y + j] += count
        counts.append(layer.get(end, 0) if end else sum(layer.values()))
    return counts


def by_slices(steps, length, end):
    """Modulo the prime in ``uint32``, cut to the square from which the end can be reached."""
    reach = max(abs(c) for step in steps for c in step)
    layer, counts = numpy.ones((1, 1), numpy.uint32), [1]
    for n in range(1, length + 1):
        size = reach * (min(n, length - n) if end else n) + 1
        wide = numpy.zeros((len(layer) + 2 * reach,) * 2, numpy.uint32)
        for i, j in steps:
            wide[reach + i :, reach + j :][: len(layer), : len(layer)] += layer
        layer = wide[reach : reach + size, reach : reach + size] % PRIME
        counts.append(int(layer[end] if end else layer.sum(dtype=numpy.uint64) % PRIME))
    return counts


def counting(options):
    """Counting walks: exactly against a dict, and modulo a 29-bit prime against NumPy's slices."""
    large, rows = [(-1, -1), (1, -1), (0, 1), (2, 1), (1, 0)], []
    for name, steps, end in (
        ("Gessel, excursions", "gessel", (0, 0)),
        ("Gessel, any end", "gessel", None),
        ("five large steps, excursions", large, (0, 0)),
    ):
        model = WalkModel(steps)
        for length, modulus, rival in (200, None, by_dict), (1000, PRIME, by_slices):
            own = measure(lambda: [*map(int, model.count(length, end, modulus=modulus))])  # noqa: B023
            other = measure(partial(rival, model.steps(), length, end))
            if own.value != other.value:
                raise SystemExit(f"the counts differ for {name}")
            ratio = f"{other.seconds / own.seconds:.3g}"
            kind = "modular" if modulus else "exact"
            rows.append([name, kind, length, own.time(), own.memory(), other.time(), ratio])
    table(counting.__doc__, ["walks", "count", "length", "time", "memory", "rival", "ratio"], rows)
