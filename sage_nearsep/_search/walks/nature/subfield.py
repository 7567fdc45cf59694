"""Find the field that the weights of a model generate, if they are numbers."""

import itertools
import math

from flint import fmpq_mat, fmpq_poly

from ...._arith import factoring
from ...._arith.places import RATIONALS, is_relative
from ...._arith.terms import PARAMETERS, A
from ...._check.walks.model import StatedModel
from ...._check.walks.nature.subfield import Subfield
from ...._runtime import limits


def _as_numbers(model: StatedModel) -> list[fmpq_poly] | None:
    """Return the weights as polynomials in the generator, unless one involves a parameter."""
    field, found = model.field(), []
    for numerator in model.numerators(field):
        top, bottom = factoring.cancel(field, numerator, model.common_denominator(field))
        has_function = is_relative(model.modulus) and top.degrees()[A] > 0
        if not bottom.is_constant() or any(top.degrees()[PARAMETERS]) or has_function:
            return None
        parts = field.coefficients(top / bottom, A)
        found.append(fmpq_poly([0 if c.is_zero() else c.leading_coefficient() for c in parts]))
    return found


def _integers(polynomial: fmpq_poly) -> tuple[int, ...]:
    return tuple(map(int, polynomial.numer().coeffs()))


def smaller_field(model: StatedModel) -> Subfield | None:
    """Return the field of the weights, unless they are symbolic or the model has that field."""
    if model.modulus == RATIONALS and model.is_numeric:
        return None
    if (weights := _as_numbers(model)) is None:
        return None
    modulus = fmpq_poly(list(RATIONALS if is_relative(model.modulus) else model.modulus))  # type: ignore[arg-type]
    size = modulus.degree()
    for k in itertools.count(1):  # all but finitely many of these sums generate the field
        limits.checkpoint()
        z = sum((w * k**n for n, w in enumerate(weights)), fmpq_poly())
        z = fmpq_poly(z.numer()) if z.degree() > 0 else fmpq_poly()  # an algebraic integer
        powers = list(itertools.accumulate([z] * size, lambda p, q: p * q % modulus, initial=z**0))
        table = fmpq_mat([[q[n] for q in (*powers, *weights)] for n in range(size)])
        degree = fmpq_mat([[q[n] for q in powers] for n in range(size)]).rank()
        echelon, rank = table.rref()
        if rank == degree:
            break
    if degree == size and model.is_numeric:
        return None
    # The first powers are the pivots, so each column holds the coordinates in those.
    columns = [fmpq_poly([echelon[n, c] for n in range(degree)]) for c in range(table.ncols())]
    minimal = fmpq_poly([1]).left_shift(degree) - columns[degree]
    common = math.lcm(*(int(q.denom()) for q in columns[size + 1 :]))
    rest = (0,) * len(model.names.parameters)
    generator = (
        {(0, 0, n, *rest): c for n, c in enumerate(_integers(z)) if c},
        {(0, 0, 0, *rest): 1},
    )
    numerators = tuple(_integers(q * common) for q in columns[size + 1 :])
    return Subfield(_integers(minimal), generator, numerators, common)
