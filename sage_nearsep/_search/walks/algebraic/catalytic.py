"""Find the equation of Q(x, 0) in one catalytic variable.

The checker computes the equation from the invariants and a decoupling (Lemma 30). What is left for
the search is to prepare the decoupling, and to make sure that the equation is no power of another.
"""

import dataclasses
from functools import partial

from ...._algebra.field import Pair
from ...._algebra.pencils import compose
from ...._arith import factoring
from ...._arith.meter import Meter, run
from ...._arith.terms import X, Y
from ...._check.walks.kinds.catalytic import CatalyticProof, Monomial
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._runtime.deadline import Deadline
from ...._runtime.sage import Univariate
from ....errors import NotApplicableError
from ..facts import Facts
from .least_degree import require_least_degree
from .pairs import Pairs, find_pairs, first_term, order_of_pole


def _values_at_roots(pairs: Pairs, factor: Univariate, side: int) -> Univariate:
    """Return the squarefree polynomial of the values of U at the roots of a polynomial."""
    field = pairs.field
    top, bottom, roots = map(
        field.to_flint, field.to_multivariate([*pairs.invariants[side], factor], side)
    )
    values = field.flint.resultant(top - field.flint.ring.gen(1 - side) * bottom, roots, side)
    return field.factor(field.to_univariate(field.from_flint(values), 1 - side))[0][0]


def _times(pairs: Pairs, first: Pair, second: Pair) -> Pair:
    f, g = (pairs.lowest_terms(a * c, b * d) for (a, b), (c, d) in zip(first, second))
    return f, g


def _without_other_poles(pairs: Pairs) -> tuple[Pair, Pair]:
    """Return a polynomial M in U, and M times the decoupling.

    That product has small poles only where U has.
    """
    one = pairs.field.univariate_ring.one()
    multiplier: Pair = (one, one), (one, one)
    decoupling = pairs.decoupling
    for side in X, Y:
        has_pole = order_of_pole(pairs.invariants[side]) > 0
        while unwanted := [
            factor
            for factor, _ in pairs.field.factor(decoupling[side][1])
            if pairs.has_other_small_root(factor, side) or not (factor[0] or has_pole)
        ]:
            values = _values_at_roots(pairs, unwanted[0], side), one
            factor = compose(values, pairs.invariants[X]), compose(values, pairs.invariants[Y])
            multiplier = _times(pairs, multiplier, factor)
            decoupling = _times(pairs, decoupling, factor)
    return multiplier, decoupling


def _with_lower_poles(pairs: Pairs, decoupling: Pair) -> Pair:
    """Subtract powers of U while that lowers each pole, since a lower pole needs fewer unknowns."""
    poles = pairs.poles()
    while True:
        powers = {divmod(order_of_pole(decoupling[side]), m) for side, m in poles.items()}
        (k, rest), *others = powers
        if others or rest or k <= 0:
            return decoupling
        c, *scales = (
            first_term(decoupling[side]) / first_term(pairs.invariants[side]) ** k for side in poles
        )
        if any(scale != c for scale in scales):
            return decoupling
        f, g = (
            pairs.lowest_terms(top * b**k - bottom * a**k * c, bottom * b**k)
            for (top, bottom), (a, b) in zip(decoupling, pairs.invariants)
        )
        decoupling = f, g


def _with_equation(model: StatedModel, proof: CatalyticProof) -> CatalyticProof:
    """Return the proof with the equation that it gives, without a common factor of its terms."""
    field, (unknowns, derived) = model.field(), proof.derived(model, Meter())
    keys = sorted(derived)
    coefficients = [derived[key] for key in keys]
    common = factoring.gcd(field, coefficients)
    if field.degree > 1:  # a quotient is known up to a scalar only, so all are divided as one
        y = field.ring.gen(Y)
        whole = factoring.divided(
            field, sum((c * y**k for k, c in enumerate(coefficients)), 0 * y), common
        )
        coefficients = field.coefficients(whole, Y)
    else:
        coefficients = [c / common for c in coefficients]
    tables = factoring.joint_terms(*factoring.normalized(field, *coefficients))
    return dataclasses.replace(
        proof, unknowns=tuple(unknowns), equation=tuple(map(Monomial, keys, tables))
    )


def find_catalytic_equation(model: StatedModel, facts: Facts, deadline: Deadline) -> ModelRecord:
    """Return the checked certificate."""
    if model.start[Y] % model.strides[Y]:
        raise NotApplicableError("no walk from this start ends on the x-axis, so that Q(x, 0) is 0")
    pairs = find_pairs(model, facts, deadline)
    multiplier, decoupling = _without_other_poles(pairs)
    decoupling = _with_lower_poles(pairs, decoupling)
    bare = CatalyticProof(
        pairs.stated(pairs.invariants), pairs.stated(multiplier), pairs.stated(decoupling), (), ()
    )
    proof = deadline.guard(partial(_with_equation, model, bare))
    record = ModelRecord(model, proof)
    run(record.check, deadline)
    require_least_degree(model, proof, deadline)
    return record
