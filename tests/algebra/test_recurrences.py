"""Blocks of terms must be the terms that the recurrence defines."""

import random

import pytest

from sage_nearsep._algebra.primes import line
from sage_nearsep._algebra.recurrences import PowerRecurrence
from sage_nearsep._runtime.deadline import Deadline


@pytest.mark.parametrize("order", [1, 3, 32, 67])
@pytest.mark.parametrize("size", [2, 7])
@pytest.mark.parametrize("density", [0.1, 1])
def test_terms_obey_the_recurrence(order, size, density):
    rng, ring = random.Random(order), line(1009)

    def draw(density):
        return ring([rng.randrange(1009) * (rng.random() < density) for _ in range(size)])

    modulus = draw(density) + ring.gen() ** size
    recurrence, terms = ([draw(d) for _ in range(order)] for d in (density, 1))
    recurrence[0] += 1  # a sparse recurrence must not vanish
    found = PowerRecurrence(recurrence, terms[:], modulus)
    for count in 2, 80, 81, 200:  # single terms, then blocks, short and full
        Deadline.current().finish(found.extend(order + count))
    for _ in range(200):
        terms.append(sum(a * b for a, b in zip(recurrence, terms[-order:])) % modulus)
    assert any(found.tops[order:]) and found.tops == [term[size - 1] for term in terms]
