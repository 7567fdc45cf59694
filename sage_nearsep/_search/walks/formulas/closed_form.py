"""Find a closed form: in radicals, with the period of the kernel's curve, or as a sum of pFq."""

import itertools
from collections.abc import Iterator, Sequence

from ...._arith.quotients import VARIABLE, Quotient, numerators, rational
from ...._check.walks.differential.exponents import greatest_exponent
from ...._check.walks.formulas.derivatives import Basic, Calculus, Formal, scaled, summed
from ...._check.walks.formulas.expressions import (
    Addend,
    Hypergeometric,
    Integral,
    hypergeometric_series,
)
from ...._check.walks.formulas.series import DFiniteSeries
from ...._check.walks.kinds import ClosedFormProof, DifferentialProof
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._runtime.deadline import Deadline
from .ansatz import Integrands, PeriodAnsatz, radical_series
from .count_formula import guess_products
from .linear import combination, first_relation, padded
from .periods import Period, periods_of
from .products import Parameters
from .radicals import RadicalSolutions, radical_solutions
from .shortening import Formula, Shortener, bases
from .start import checked, series_of
from .writing import gathered, inverse, product_of, size_of_formula

_PERIODS = 2  # ways to write the period, of which the one with the shorter formula wins
_CHOICES = 4  # of integrands for one radical, that are written out and compared


def _in_radicals(Q: DFiniteSeries, solutions: list[RadicalSolutions]) -> Formula | None:
    members = [(q.radical, r) for q in solutions for r in q.factors]
    tops, bottom = numerators(r for _, r in members)
    size = 2 * max(p.length() for p in [bottom, *tops]) + 4 * len(members) + 20
    size += greatest_exponent(Q.L)  # so many terms determine a solution
    columns = [radical_series(h, size) * top for (h, _), top in zip(members, tops)]
    factors = combination(
        [padded(q, size) for q in columns], padded(Q.truncated(size) * bottom, size)
    )
    if factors is None:
        return None
    parts = ({Basic(h, None): r * Quotient(c)} for (h, r), c in zip(members, factors))
    vector = sorted(summed(*parts).items(), key=lambda item: len(item[0].radical))
    return gathered([Addend(product_of(c, basic.radical)) for basic, c in vector])


def _number_of_terms(choice: Integrands) -> int:
    return sum(bool(c) for row in choice for c in row)


class _WithPeriod:
    """The formulas that one solvable ansatz gives."""

    def __init__(
        self, ansatz: PeriodAnsatz, solutions: list[RadicalSolutions], period: Period
    ) -> None:
        self._ansatz, self._solutions = ansatz, solutions
        self._shortener = Shortener(period)

    def _integrals(self, solutions: RadicalSolutions, choice: Integrands) -> Formal:
        """Write the sum over one radical with as few integrals as the integrands' rank allows."""
        h, options = solutions.radical, []
        for basis in bases(choice):
            factors = [combination(basis, row) or [] for row in choice]
            vector: Formal = {}
            for k, member in enumerate(basis):
                terms = (r * Quotient(row[k]) for r, row in zip(solutions.factors, factors))
                integrand = self._shortener.of_period(*self._ansatz.pair_of(member))
                integral = Integral(
                    self._shortener.flat(scaled(integrand, Quotient(1), inverse(h)))
                )
                vector[Basic(h, integral)] = sum(terms, Quotient(0))
            options.append(vector)
        return min(options, key=lambda vector: size_of_formula(self._shortener.flat(vector)))

    def _vector(self, choices: Sequence[Integrands]) -> Formal | None:
        solved = self._ansatz.solved(choices)
        if solved is None:
            return None
        plain = {Basic(q.radical, None): r for q, r in zip(self._solutions, solved.plain)}
        integrals = map(self._integrals, self._solutions, choices)
        return summed(self._shortener.of_period(*solved.outside), plain, *integrals)

    def formula(self) -> Formula | None:
        """Choose the integrands of one radical after the other, and then nest the integrals."""
        options = [self._ansatz.integrands(k) for k in range(len(self._solutions))]
        if not all(options):
            return None
        choices, best = [own[-1] for own in options], None
        for k, own in enumerate(options):
            found = []
            for choice in sorted(own, key=_number_of_terms)[:_CHOICES]:
                if vector := self._vector([*choices[:k], choice, *choices[k + 1 :]]):
                    found.append((size_of_formula(self._shortener.flat(vector)), choice, vector))
            if found:
                _, choices[k], best = min(found, key=lambda entry: entry[0])
        best = best or self._vector(choices)
        return self._shortener.nested(best) if best else None


def _with_periods(
    model: StatedModel, Q: DFiniteSeries, solutions: list[RadicalSolutions]
) -> Iterator[Formula | None]:
    for period in periods_of(model)[:_PERIODS]:
        ansatzes = (PeriodAnsatz(Q, solutions, period, margin) for margin in range(3))
        if ansatz := next((q for q in ansatzes if q.is_solvable), None):
            yield _WithPeriod(ansatz, solutions, period).formula()


def _from_products(Q: DFiniteSeries) -> Formula | None:
    """Return the first terms, and a pFq for the others of each class."""
    guess = guess_products(Q)
    if guess is None:
        return None
    m, first = len(guess.products), guess.first
    start = Q.truncated(m * first)
    found = [] if start.is_zero() else [Addend(product_of(Quotient(start)))]
    for j, T in enumerate(guess.products):
        if not T.constant:
            continue
        # The quotient of two terms of a pFq has k + 1 below.
        ratio = T.ratio()
        shifted = Quotient(
            ratio.top(VARIABLE + first) * (VARIABLE + 1), ratio.bottom(VARIABLE + first)
        )
        base, powers, rest = Parameters.of(shifted)
        if rest.top.degree() or rest.bottom.degree():
            return None
        argument = product_of(Quotient(VARIABLE**m * rational(base)))
        upper, lower = (tuple(sorted(side.elements())) for side in (+powers, -powers))
        factor = product_of(Quotient(VARIABLE ** (m * first + j) * T.value(first)))
        found.append(Addend(factor, Hypergeometric(upper, lower, argument)))
    return tuple(found)


def _with_series(
    model: StatedModel, Q: DFiniteSeries, solutions: list[RadicalSolutions]
) -> Formula | None:
    """Return the shortest formula with hypergeometric series. A single pFq is short enough."""
    of_products = _from_products(Q)
    if of_products is not None and len(of_products) <= 1:
        return of_products
    found = [of_products]
    if len(Q.L) - 1 - sum(len(q.factors) for q in solutions) == 2:
        found += _with_periods(model, Q, solutions)
    return min(filter(None, found), key=size_of_formula, default=None)


def _with_left_operator(
    Q: DFiniteSeries, proof: DifferentialProof, formula: Formula
) -> ClosedFormProof:
    calculus = Calculus(hypergeometric_series(formula))
    image = calculus.applied(Q.L, calculus.vector(formula))
    derivatives = itertools.accumulate(
        itertools.count(), lambda vector, _: calculus.derivative(vector), initial=image
    )
    return ClosedFormProof(proof, formula, first_relation(derivatives))


def find_closed_form(
    model: StatedModel,
    proof: DifferentialProof,
    deadline: Deadline,
) -> ModelRecord | None:
    """Return the checked certificate of a formula. One in radicals comes first."""

    def search() -> ClosedFormProof | None:
        Q = series_of(model, proof)
        solutions = list(radical_solutions(Q.L))
        formula = _in_radicals(Q, solutions) if solutions else None
        if formula is None:
            formula = _with_series(model, Q, solutions)
        return None if formula is None else _with_left_operator(Q, proof, formula)

    return checked(model, search, deadline)
