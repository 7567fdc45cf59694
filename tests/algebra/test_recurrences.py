"""Blocks of terms must be the terms that the recurrence defines."""

import itertools
import random

import pytest

from sage_nearsep._algebra import recurrences
from sage_nearsep._algebra.primes import line


@pytest.mark.parametrize("order", [1, 3, 31, 32, 45])
@pytest.mark.parametrize("size", [2, 7])
@pytest.mark.parametrize("density", [0.1, 1])
def test_terms_obey_the_recurrence(order, size, density):
    rng, ring = random.Random(order), line(1009)

    def draw(density):
        return ring([rng.randrange(1009) * (rng.random() < density) for _ in range(size)])

    modulus = draw(density) + ring.gen() ** size
    recurrence, terms = ([draw(d) for _ in range(order)] for d in (density, 1))
    recurrence[0] += 1  # a sparse recurrence must not vanish
    blocks = recurrences.leading(recurrence, terms[:], modulus)
    found = list(itertools.islice((c for block, _ in blocks for c in block), 100))
    for _ in range(100):
        terms.append(sum(a * b for a, b in zip(recurrence, terms[-order:])) % modulus)
    assert any(found) and found == [term[size - 1] for term in terms[order:]]
