"""Guess recurrences of a given order, and find what Lemmas 46 to 48 need to prove them."""

import itertools
import math
from collections.abc import Iterator

from flint import fmpq, fmpq_mat, fmpq_poly, nmod, nmod_mat, nmod_poly

from ...._arith.failures import Flaw
from ...._arith.quotients import (
    VARIABLE,
    Coefficients,
    Quotient,
    greatest_integer_root,
    numerators,
    polynomial_of,
    without_content,
)
from ...._arith.unrolling import unrolled
from ...._check.walks.formulas.classes import ClassRecurrence, Shifts
from ...._check.walks.formulas.minimality import (
    PRIME,
    factor_degree,
    has_logarithm,
    least_order,
    require_minimal,
)
from ...._check.walks.formulas.series import DFiniteSeries
from ...._check.walks.kinds import DifferentialProof, MinimalProof, RecurrenceProof
from ...._check.walks.kinds.formulas import VANISHES
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._runtime import limits
from ...._runtime.deadline import Deadline
from ....errors import NotApplicableError
from .linear import first_relation
from .start import checked, series_of

Recurrence = tuple[Coefficients, ...]
_SPARE = 20  # equations beyond the number of unknowns


def _pivots(table: nmod_mat) -> list[int]:
    reduced, rank = table.rref()
    columns = iter(range(table.ncols()))
    return [next(k for k in columns if reduced[row, k] != 0) for row in range(rank)]


def _residues(Q: DFiniteSeries, size: int) -> list[int]:
    """Return the counts modulo the prime. With large weights, exact ones cost far more."""
    first = Q.counts(greatest_integer_root(Q.R[-1]) + len(Q.R))
    coefficients = {m: nmod_poly(q.numer(), PRIME) for m, q in enumerate(Q.R) if not q.is_zero()}
    try:
        images = [nmod(q.p, PRIME) / q.q for q in first]
        return [*map(int, unrolled(coefficients, images, size - 1, zero=nmod(0, PRIME)))]
    except ZeroDivisionError:
        raise NotApplicableError(f"a weight involves the prime {PRIME}") from None


def _with_degree(Q: DFiniteSeries, lengths: range, order: int, degree: int) -> Recurrence | None:
    """Return the recurrence of the least degree, if that is at most the given one.

    The terms b(k) are the counts of these lengths. The unknown at the position e (order + 1) + i is
    the factor of k^e b(k + i).
    """
    width = order + 1
    residues = _residues(Q, lengths.stop)[lengths.start :: lengths.step]
    rows = []
    for k in range(len(lengths) - order):
        window = residues[k : k + width]
        powers = [pow(k, e, PRIME) for e in range(degree + 1)]
        rows.append([power * value % PRIME for power in powers for value in window])
    pivots = _pivots(nmod_mat(rows, PRIME))
    last = next((k for k, column in enumerate(pivots) if column != k), len(pivots))
    if last == len(rows[0]):
        return None

    # The first unknown that depends on the earlier ones gets the value 1.
    values = []
    if last:
        chosen = _pivots(nmod_mat([row[:last] for row in rows], PRIME).transpose())
        b = Q.counts(lengths[max(chosen) + order] + 1)[lengths.start :: lengths.step]
        exact = [[b[k + n % width] * k ** (n // width) for n in range(last + 1)] for k in chosen]
        left = fmpq_mat([row[:-1] for row in exact])
        values = left.solve(fmpq_mat([[-row[-1]] for row in exact])).entries()
    found = [fmpq_poly([*values, fmpq(1)][i::width]) for i in range(width)]
    while found[-1].is_zero():
        found.pop()
    return without_content(found)


def guess_recurrence(
    Q: DFiniteSeries, m: int, j: int, order: int, most_degree: int
) -> Recurrence | None:
    """Guess a recurrence for b(k) = a(mk + j). Its order may be below the given one."""
    # The counts may be 0 at first, and the proved recurrence cannot see how long.
    delay = (greatest_integer_root(Q.R[-1]) + len(Q.R)) // m
    degree = 3
    while True:
        limits.checkpoint()
        degree = min(degree * 3 // 2 + 1, most_degree)
        size = (order + 1) * (degree + 2) + _SPARE + delay
        if m * size > limits.FORMULA_TERMS:
            return None
        found = _with_degree(Q, range(j, m * size, m), order, degree)
        if found or degree == most_degree:
            return found


def _left_quotient(X: Shifts, M: Shifts) -> Recurrence | None:
    """Return A if A M is X times a polynomial."""
    rest, quotient = [*map(Quotient, X)], list[Quotient]()
    while len(rest) >= len(M):
        shift = len(rest) - len(M)
        *others, lead = (Quotient(q(VARIABLE + shift)) for q in M)
        factor = rest.pop() / lead
        quotient.insert(0, factor)
        for i, q in enumerate(others):
            rest[shift + i] -= factor * q
    return None if any(rest) else without_content(numerators(quotient)[0])


def _shifts_modulo(R: Shifts, m: int, j: int, M: Shifts) -> Iterator[dict[int, Quotient]]:
    """Yield (M b)(k), (M b)(k + 1), ... by a(n), ..., a(n + s - 1), where R has the order s."""
    s = len(R) - 1
    terms = [[Quotient(int(i == k)) for i in range(s)] for k in range(s)]

    def combined(pairs: list[tuple[Quotient, int]]) -> list[Quotient]:
        return [sum((c * terms[k][i] for c, k in pairs), Quotient(0)) for i in range(s)]

    for shift in itertools.count():
        while len(terms) <= m * (shift + len(M) - 1):
            limits.checkpoint()
            back = len(terms) - s
            *others, lead = (q(m * VARIABLE + j + back) for q in R)
            terms.append(combined([(Quotient(-q, lead), back + i) for i, q in enumerate(others)]))
        pairs = [(Quotient(q(VARIABLE + shift)), m * (shift + i)) for i, q in enumerate(M)]
        yield dict(enumerate(combined(pairs)))


def with_left_factor(R: Shifts, m: int, j: int, recurrence: Recurrence) -> ClassRecurrence:
    """Find A of Lemma 46. Often R relates only the counts of one class, and a division does it."""
    M = [*map(polynomial_of, recurrence)]
    left = None
    if all(q.is_zero() for i, q in enumerate(R) if i % m):
        left = _left_quotient([q(m * VARIABLE + j) for q in R[::m]], M)
    return ClassRecurrence(recurrence, left or first_relation(_shifts_modulo(R, m, j, M)))


def terms_for_minimality(Q: DFiniteSeries) -> int:
    """Return a number of terms that shows the operator to be minimal, or else 0."""
    try:
        unknowns = (len(Q.L) - 1) * (factor_degree(Q.L) + 1)
    except Flaw:
        return 0
    if unknowns > limits.FORMULA_UNKNOWNS:
        return 0
    least = unknowns + 2 * _SPARE + greatest_integer_root(Q.R[-1]) + len(Q.R)
    for terms in least, 2 * least:
        try:
            require_minimal(Q, terms)
        except Flaw:
            continue
        return terms
    return 0


def find_minimality(
    model: StatedModel, proof: DifferentialProof, deadline: Deadline
) -> ModelRecord | None:
    """Return the checked certificate. It says so if the series is seen to be transcendental."""

    def search() -> MinimalProof | None:
        Q = series_of(model, proof)
        terms = terms_for_minimality(Q)
        return MinimalProof(proof, terms, int(has_logarithm(Q.L))) if terms else None

    return checked(model, search, deadline)


def apparent_period(Q: DFiniteSeries) -> tuple[int, int]:
    """Return the greatest p and the r for which the counts seem to vanish off pk + r."""
    size = greatest_integer_root(Q.R[-1]) + 4 * len(Q.R) + _SPARE
    lengths = [n for n, count in enumerate(Q.counts(size)) if count]
    period = math.gcd(*(n - lengths[0] for n in lengths))
    return (period, lengths[0] % period) if period else (1, 0)


def _shortest(Q: DFiniteSeries, period: int, residue: int) -> Recurrence:
    """Guess at the order that Lemma 48 allows. Else take what the differential equation gives."""
    order = -(-least_order(Q.L) // period)
    is_of_class = all(q.is_zero() for i, q in enumerate(Q.R) if i % period)
    given = [q(period * VARIABLE + residue) for q in (Q.R[::period] if is_of_class else Q.R)]
    if not is_of_class or order < len(given) - 1:
        most_degree = limits.FORMULA_UNKNOWNS // (order + 1)
        if found := guess_recurrence(Q, period, residue, order, most_degree):
            return found
    if is_of_class:
        return without_content(given)
    return first_relation(_shifts_modulo(Q.R, period, residue, [fmpq_poly([1])]))


def _on_all_lengths(recurrence: Recurrence, period: int, residue: int) -> Recurrence:
    """Return the recurrence for a(n), given that for the only class that does not vanish."""
    index = (VARIABLE - residue) / period
    spread = [fmpq_poly()] * (period * (len(recurrence) - 1) + 1)
    spread[::period] = [polynomial_of(q)(index) for q in recurrence]
    return without_content(spread)


def _is_least(Q: DFiniteSeries, period: int, recurrence: Recurrence) -> bool:
    return period * (len(recurrence) - 2) < least_order(Q.L)


def _required(record: ModelRecord | None, deadline: Deadline) -> ModelRecord:
    if record is None:
        raise deadline.undecided(
            "because a guessed recurrence failed its proof", "The given recurrence still holds."
        )
    return record


def find_reindexed(model: StatedModel, proof: DifferentialProof, deadline: Deadline) -> ModelRecord:
    """Return the checked certificate of a shortest recurrence for the counts that are not 0."""

    def search() -> RecurrenceProof:
        Q = series_of(model, proof)
        period, residue = apparent_period(Q)
        own = _shortest(Q, period, residue)
        classes = tuple(
            with_left_factor(Q.R, period, j, own if j == residue else VANISHES)
            for j in range(period)
        )
        terms = terms_for_minimality(Q) if len(own) > 1 else 1
        return RecurrenceProof(proof, classes, residue, terms * _is_least(Q, period, own))

    return _required(checked(model, search, deadline), deadline)


def find_shortest(reindexed: ModelRecord, deadline: Deadline) -> ModelRecord:
    """Return the same for all counts."""
    model, given = reindexed.model, reindexed.proof_of(RecurrenceProof)
    if given.period == 1:
        return reindexed

    def search() -> RecurrenceProof:
        Q = series_of(model, given.differential)
        own = _on_all_lengths(given.own.coefficients, given.period, given.residue)
        classes = (with_left_factor(Q.R, 1, 0, own),)
        return RecurrenceProof(given.differential, classes, 0, given.terms * _is_least(Q, 1, own))

    return _required(checked(model, search, deadline), deadline)
