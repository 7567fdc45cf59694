"""Find a product for the counts of each residue class, as Lemma 50 needs it."""

import dataclasses
from fractions import Fraction
from typing import NamedTuple

from ...._arith.quotients import (
    Quotient,
    as_fraction,
    falling_factorial,
    greatest_integer_root,
    polynomial_of,
    without_content,
)
from ...._check.walks.formulas.minimality import least_order
from ...._check.walks.formulas.products import CountProduct
from ...._check.walks.formulas.series import DFiniteSeries
from ...._check.walks.kinds import CountFormulaProof, RecurrenceProof
from ...._check.walks.record import ModelRecord
from ...._runtime.deadline import Deadline
from .products import product_with_ratio
from .recurrences import Recurrence, apparent_period, guess_recurrence, with_left_factor
from .start import checked, series_of

MOST_CLASSES = 12  # unless the period alone is greater
_MOST_DEGREE = 40  # of the quotient of two consecutive counts of a class


def _product(recurrence: Recurrence) -> CountProduct | None:
    earlier, later = map(polynomial_of, (recurrence[0], recurrence[-1]))
    if len(recurrence) == 1 or earlier.is_zero():
        return CountProduct(Fraction(0))
    return product_with_ratio(Quotient(-earlier, later))


def _first_determined(recurrence: Recurrence) -> int:
    """Return an index from which on the recurrence gives each count by the one before."""
    is_delayed = len(recurrence) == 2 and not any(recurrence[0])  # it says that b(k + 1) is 0
    return greatest_integer_root(polynomial_of(recurrence[-1])) + 1 + is_delayed


class Products(NamedTuple):
    """A guess, with a recurrence and a product for each class."""

    recurrences: list[Recurrence]
    products: tuple[CountProduct, ...]
    first: int


def _with_modulus(Q: DFiniteSeries, m: int) -> Products | None:
    recurrences, products = [], []
    for j in range(m):
        recurrence = guess_recurrence(Q, m, j, 1, _MOST_DEGREE)
        product = recurrence and _product(recurrence)
        if not recurrence or not product:
            return None
        recurrences.append(recurrence)
        products.append(product)

    first = max(*map(_first_determined, recurrences), *(T.first_regular() for T in products))
    counts = Q.counts(m * (first + 1))[m * first :]
    for j, T in enumerate(products):
        if counts[j] and T.constant:
            products[j] = dataclasses.replace(T, constant=as_fraction(counts[j] / T.value(first)))
        elif len(recurrences[j]) > 1:  # the counts of this class end
            products[j] = CountProduct(Fraction(0))
            recurrences[j] = without_content([falling_factorial(first)])
    return Products(recurrences, tuple(products), first)


def guess_products(Q: DFiniteSeries) -> Products | None:
    """Return products for as few classes as possible."""
    period, _ = apparent_period(Q)
    moduli = range(period, max(period, MOST_CLASSES) + 1, period)
    # Products for m classes give a recurrence of the order m, which Lemma 48 bounds.
    least = least_order(Q.L)
    return next(filter(None, (_with_modulus(Q, m) for m in moduli if m >= least)), None)


def find_count_formula(shortest: ModelRecord, deadline: Deadline) -> ModelRecord | None:
    """Return the checked certificate, given that of the shortest recurrence."""
    model, proof = shortest.model, shortest.proof_of(RecurrenceProof)

    def search() -> CountFormulaProof | None:
        guess = guess_products(series_of(model, proof.differential))
        if guess is None:
            return None
        R, m = [*map(polynomial_of, proof.own.coefficients)], len(guess.products)
        classes = tuple(with_left_factor(R, m, j, M) for j, M in enumerate(guess.recurrences))
        return CountFormulaProof(
            proof.differential, proof.own, classes, guess.products, guess.first
        )

    return checked(model, search, deadline)
