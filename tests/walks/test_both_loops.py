"""The compiled loop and NumPy give the same counts on seeded cases.

This file needs no Sage, so that ``.ci/loop`` can run it under the sanitizers.
"""

import random

import pytest

from sage_nearsep._counting import compiled, library
from sage_nearsep._counting.counter import Counter
from sage_nearsep._counting.numbers import Floats, integers

MODULI = (
    None,
    1,
    2,
    10,
    2**29 - 3,
    2**29,
    2**30,
    2**31 - 1,
    2**31,
    2**31 + 11,
    2**62 - 57,
    2**64 - 59,
)


def seeded_counter(seed):
    rng = random.Random(seed)
    size, scales = rng.choice([1, 1, 2, 3]), [rng.choice([1, 1, 1, 2, 3]) for _ in range(2)]
    steps = {
        tuple(k * rng.randint(-size, size) for k in scales)
        for _ in range(rng.choice([3, 4, 5, 20]))
    }
    choices = rng.choice([[1], [1], [1, 2], [-3, 1, 7], [1, -(10**25), 2**40]])
    start = tuple(rng.choice([0, 0, 1, 2, 7, 40, 10**9]) for _ in range(2))
    end = tuple(rng.choice([None, None, 0, 1, 3, c, c + 2]) for c in start)
    if seed % 5 == 0:
        weights = {step: rng.random() * 2 / len(steps) for step in steps}
        ceiling = tuple(rng.choice([None, c + 500]) for c in start)
        numbers = Floats(weights, (rng.choice([1.0, 0.5]), rng.choice([1.0, 0.9])), ceiling)
    else:
        numbers = integers({step: rng.choice(choices) for step in steps}, rng.choice(MODULI))
    return Counter(numbers, start, rng.choice([0, 1, 5, 33, 45]), end)


@pytest.mark.skipif(not library.library(), reason="the loop is not compiled")
@pytest.mark.parametrize("has_bands", [False, True])
def test_both_loops_agree(has_bands, monkeypatch):
    if has_bands:
        monkeypatch.setattr(compiled, "_BAND_WORK", 3000)
        monkeypatch.setattr(compiled, "_SHARED_WORK", 0)
        monkeypatch.setattr(compiled, "_CACHE_BYTES", 0)
    compared = 0
    for seed in range(has_bands, 500, 2):
        counter = seeded_counter(seed)
        if not compiled.CompiledCounter.suits(counter):
            continue
        found = list(compiled.CompiledCounter(counter).counts(lambda cells: None))
        expected, modulus = list(counter.counts()), counter.numbers.modulus
        if isinstance(counter.numbers, Floats):
            assert found == pytest.approx(expected, rel=1e-11, abs=1e-250), seed
        elif modulus:
            assert [q % modulus for q in found] == [q % modulus for q in expected], seed
        else:
            assert found == expected, seed
        compared += any(expected[1:])
    assert compared > 50
