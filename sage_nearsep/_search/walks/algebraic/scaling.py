"""Remove symbolic weights by scaling x, y and t, as in Lemma 40."""

import itertools
from collections.abc import Callable

from flint import fmpq

from ...._algebra.primes import Random
from ...._arith import factoring
from ...._arith.failures import Flaw
from ...._arith.field import FlintField, FlintFraction, to_terms
from ...._arith.meter import Meter, run
from ...._arith.places import is_relative
from ...._arith.terms import A, X
from ...._check.walks.kinds import AlgebraicProof, HalfPlaneProof, ScaledProof
from ...._check.walks.kinds.algebraic import (
    coefficients_of,
    degree_of_step,
    degree_of_term,
    without_symbols,
)
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._check.walks.steps import End
from ...._runtime.deadline import Deadline
from ...._runtime.sage import ZZ, matrix
from ....errors import NotApplicableError

_NEEDS_NUMBERS = (
    "scaling x, y and t does not turn the symbolic weights into numbers for this end",
    "give them values with specialize(), or ask catalytic_equation()",
)


def _values(model: StatedModel) -> tuple[tuple[tuple[int, int], ...], StatedModel]:
    """Return small values at which no weight vanishes, with the model there."""
    rng = Random()
    for size in itertools.count(1):
        values = tuple((rng.randint(1, size), 1) for _ in model.names.parameters)
        try:
            return values, without_symbols(model, values, Meter())
        except Flaw:
            continue
    raise AssertionError("the sizes have no end")


def _product(
    field: FlintField, fractions: list[FlintFraction], exponents: list[int]
) -> FlintFraction:
    top = bottom = field.ring.constant(1)
    for fraction, k in zip(fractions, map(int, exponents)):
        above, below = fraction if k > 0 else fraction[::-1]
        top = field.product(top, above ** abs(k))
        bottom = field.product(bottom, below ** abs(k))
    return factoring.cancel(field, top, bottom)


def scaled_equation(
    model: StatedModel,
    end: End,
    solve: Callable[[StatedModel], AlgebraicProof | HalfPlaneProof],
    deadline: Deadline,
) -> ModelRecord:
    """Return the checked certificate, given the way to the equation for numbers."""
    if is_relative(model.modulus):
        raise NotApplicableError("a symbolic weight stands under a root", _NEEDS_NUMBERS[1])
    field = model.field()
    values, special = _values(model)
    point: dict[str | int, fmpq] = {k: fmpq(*value) for k, value in enumerate(values, A + 1)}
    bottom = model.common_denominator(field)

    # Each weight over its value must be a monomial in the three scales.
    ratios = [
        (field.product(top, bottom.subs(point)), field.product(bottom, top.subs(point)))
        for top in model.numerators(field)
    ]
    of_steps = matrix(ZZ, [degree_of_step(step, end) for step in model.steps])
    echelon, change = of_steps.hermite_form(transformation=True)
    rank = echelon.rank()
    for relation in change[rank:].rows():
        top, below = _product(field, ratios, list(relation))
        if top != below:
            raise NotApplicableError(*_NEEDS_NUMBERS)
    scales = [_product(field, ratios, list(row)) for row in change[:rank].rows()]

    inner = solve(special)

    # Scale each term of the equation for numbers, and add them up over a common denominator.
    terms = coefficients_of(inner.equation, A + 1)
    x, t = field.ring.gen(X), field.ring.gen(model.time)
    degrees = matrix(ZZ, [degree_of_term(*key, model.start, end) for key in terms])
    total, common = 0 * x, x**0
    for ((b, n), c), row in zip(terms.items(), degrees.rows()):
        exponents = echelon[:rank].solve_left(row - degrees[0])
        top, below = _product(field, scales, list(exponents))
        shared = common.gcd(below)
        term = field.product(field.polynomial(c), top, common / shared) * x**b * t**n
        total = field.product(total, below / shared) + term
        common = field.product(common, below / shared)
    equation = to_terms(factoring.normalized(field, total)[0])
    record = ModelRecord(model, ScaledProof(end, equation, values, inner))
    run(record.check, deadline)
    return record
