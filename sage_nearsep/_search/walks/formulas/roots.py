"""Guess the minimal polynomial of a series that has a differential equation, for Lemma 51."""

import itertools

from flint import fmpq_poly, nmod_poly

from ...._algebra import guessing
from ...._arith.quotients import order_at_zero, without_content
from ...._arith.terms import Terms
from ...._check.walks.differential.exponents import greatest_exponent
from ...._check.walks.formulas.minimality import PRIME
from ...._check.walks.formulas.series import DFiniteSeries
from ...._check.walks.kinds import DifferentialProof, RootProof
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._runtime.deadline import Deadline
from .linear import kernel
from .start import checked, series_of

SIZES = (4, 100), (8, 300), (16, 800)  # the degrees that are tried, with their numbers of terms


def _equation(Q: DFiniteSeries, degree: int, size: int) -> list[fmpq_poly] | None:
    """Find the shape of the equation modulo a prime, and then its coefficients exactly."""
    q = Q.truncated(size)
    if q.is_zero() or q.denom() % PRIME == 0:
        return None
    image = nmod_poly(q.numer(), PRIME) * pow(int(q.denom()), -1, PRIME)
    shape = guessing.algebraic_relation(image, degree, size)
    if not shape:
        return None
    powers = itertools.accumulate(shape[1:], lambda p, _: p.mul_low(q, size), initial=q**0)
    monomials, columns = [], []
    for k, (coefficient, power) in enumerate(zip(shape, powers)):
        for n in (n for n, c in enumerate(coefficient.coeffs()) if c):
            monomials.append((k, n))
            columns.append(power.left_shift(n))
    relations = kernel([[column[i] for i in range(size)] for column in columns])
    if not relations:
        return None
    found = [fmpq_poly() for _ in shape]
    for (k, n), c in zip(monomials, relations[0]):
        found[k][n] = c
    return found


def _root_proof(Q: DFiniteSeries, proof: DifferentialProof) -> RootProof | None:
    for degree, size in SIZES:
        if E := _equation(Q, degree, size):
            q, slope = Q.truncated(size), fmpq_poly()
            for k in reversed(range(1, len(E))):
                slope = slope.mul_low(q, size) + k * E[k]
            v = order_at_zero(slope)
            rows = enumerate(without_content(E))
            terms: Terms = {(k, 0, 0, n): c for k, row in rows for n, c in enumerate(row) if c}
            return RootProof(proof, terms, 1 + v + max(v, greatest_exponent(Q.L)))
    return None


def find_root(
    model: StatedModel, proof: DifferentialProof, deadline: Deadline
) -> ModelRecord | None:
    """Return the checked certificate of an algebraic equation."""
    return checked(model, lambda: _root_proof(series_of(model, proof), proof), deadline)
