"""Find the minimal polynomial of the series of the walks between two points.

The unknowns of Lemma 31 are Laurent series in t. Their algebraic equations are guessed modulo
primes, and lifted to the field of the weights. The checker proves the result without any count of
agreeing terms (Lemma 32).
"""

import dataclasses
import itertools
from functools import partial
from typing import Any

from ..._algebra.field import Field, coefficient_field
from ..._algebra.lifting import lift
from ..._algebra.primes import Random, Unlucky, line
from ..._arith import factoring
from ..._arith.elements import (
    Ball,
    Jet,
    ball_arithmetic,
    determinant,
    exact_arithmetic,
    jet_arithmetic,
)
from ..._arith.failures import Flaw
from ..._arith.field import FlintField, FlintFraction, Polynomial, swapped, to_terms
from ..._arith.meter import flaw
from ..._arith.places import Place
from ..._arith.terms import XY, A, Exponents, Terms, TermsFraction, X, Y
from ..._check.walks.kinds.algebraic import AlgebraicProof, frame, value_at
from ..._check.walks.model import StatedModel
from ..._check.walks.pairs import KernelCurve
from ..._check.walks.record import ModelRecord
from ..._check.walks.steps import Step
from ..._check.walks.uniformiser import Uniformiser
from ..._runtime import limits, work
from ..._runtime.deadline import Deadline, Search
from ..._runtime.sage import Univariate
from ...errors import NotApplicableError
from .facts import Facts
from .pairs import OTHER_POLE, Pairs, find_pairs, first_term
from .solution import Guesser, PrimitiveElement


def _in_normal_form(pairs: Pairs) -> tuple[int, Pairs]:
    """Return the side that comes first, and the pairs as the checker takes them."""
    if any(pairs.has_other_small_root(pairs.decoupling[k][1], k) for k in (X, Y)):
        raise NotApplicableError(f"the decoupling {OTHER_POLE}", "catalytic_equation() still works")
    side = min(pairs.poles())
    if side == Y:
        (f, g), (a, b) = pairs.decoupling, pairs.invariants
        pairs = Pairs(pairs.model.mirrored(), pairs.field, (b, a), ((-g[0], g[1]), (-f[0], f[1])))
    top, bottom = pairs.invariants[Y]
    value, scale = top[0] / bottom[0] if bottom[0] else 0, ~first_term(pairs.invariants[X])
    u, v = (((above - below * value) * scale, below) for above, below in pairs.invariants)
    return side, pairs._replace(invariants=(u, v))


def _isolating_balls(system: Uniformiser, deadline: Deadline) -> tuple[int, list[Ball]]:
    """Return a precision at which the system takes no value twice near the true series."""
    for precision in (round(8 * 1.4**k) for k in itertools.count()):
        deadline.check()
        balls = ball_arithmetic(system.field, precision)
        try:
            values = system.true_values(precision)
        except Flaw:  # an unknown is not yet seen to differ from 0
            continue
        jets = [Jet(value, {k: balls.one}) for k, value in enumerate(values)]
        rows = [q.slopes for q in system.equations(jets, jet_arithmetic(balls))]
        if determinant(rows, balls).excludes_zero():
            return precision, values
    raise AssertionError("the precisions have no end")


def _in_z(field: Field, coefficients: list[Univariate]) -> Polynomial:
    """Return the polynomial in x and t, given the coefficients of the powers of x."""
    constants, ring = coefficient_field(field.modulus), field.flint.ring
    table: dict[Exponents, Any] = {
        (k, 0, e[A], e[X]): c
        for k, q in enumerate(coefficients)
        for e, c in constants.to_flint(constants.to_multivariate([q], X)[0]).terms()
    }
    return ring.from_dict(table)


def _fraction(top: Polynomial, bottom: Polynomial) -> TermsFraction:
    above, below = factoring.joint_terms(top, bottom)
    return above, below


def _stated_solution(
    field: Field, z: PrimitiveElement, lifted: list[Univariate]
) -> tuple[Terms, list[TermsFraction]]:
    """Return the extension and the unknowns, given all their coefficients in a row."""
    size = z.degree + 1
    extension = _in_z(field, lifted[:size])
    stated, values = to_terms(extension), []
    # In a denominator, y is the derivative of the stated extension, which has other coefficients.
    scale = extension.leading_coefficient() / field.flint.polynomial(stated).leading_coefficient()
    derivative = scale * field.flint.ring.gen(Y) if z.has_kronecker_form else 1
    for k in range(size, len(lifted), size):
        *top, bottom = lifted[k : k + size]
        values.append(_fraction(_in_z(field, top), _in_z(field, [bottom]) * derivative))
    return stated, values


def _power_of_t(field: FlintField, exponent: int) -> FlintFraction:
    t = field.ring.gen(Ball.TIME)
    return t ** max(exponent, 0), t ** max(-exponent, 0)


def _with_equation(
    proof: AlgebraicProof, system: Uniformiser, z: PrimitiveElement, end: Step | None
) -> AlgebraicProof:
    """Add the series of the walks in the extension, and its minimal polynomial."""
    field = system.field
    (x, y), extension = field.ring.gens()[XY], field.polynomial(proof.extension)
    exact = exact_arithmetic(field, extension)
    if end is None:
        series = exact.zero
    elif z.factors:
        values = [exact.scalar(*map(field.polynomial, value)) for value in proof.values]
        series = system.walks_to(end, values, exact)
    else:
        series = exact.scalar(x, x**0) * exact.scalar(*_power_of_t(field, -z.shift))
    # The resultant is a power of the minimal polynomial, with y in the place of Q.
    bottom = exact.scalar(series.bottom, x**0)
    power = field.resultant(extension, bottom.top * y - series.top * bottom.bottom, X)
    equation = factoring.squarefree_part(field, swapped(power))
    stated = *proof.values, _fraction(series.top, series.bottom)
    return dataclasses.replace(proof, equation=to_terms(equation), values=stated)


def _first_terms(
    system: Uniformiser, z: PrimitiveElement, end: Step | None, precision: int
) -> Ball:
    """Return a ball round the true generator."""
    balls, unknowns = ball_arithmetic(system.field, precision), system.true_values(precision)
    total: Ball = balls.zero
    if not z.factors and end is not None:
        total = system.walks_to(end, unknowns, balls)
    for factor, unknown in zip(z.factors, unknowns):
        if factor:
            total += unknown * balls.number(factor)
    total *= balls.scalar(*_power_of_t(system.field, z.shift))
    return total


def _isolated_root(
    proof: AlgebraicProof, system: Uniformiser, z: PrimitiveElement, end: Step | None
) -> Ball:
    """Return a ball round z on which the derivative of its polynomial is not 0."""
    extension = system.field.polynomial(proof.extension)
    precision = proof.precision
    while precision <= limits.EQUATION_PRECISION:
        ball = _first_terms(system, z, end, precision)
        slope = value_at(extension.derivative(X), ball, ball_arithmetic(system.field, precision))
        if slope.excludes_zero():
            return ball
        precision = 3 * precision // 2
    raise Unlucky


def _with_root(
    proof: AlgebraicProof, system: Uniformiser, generator: PrimitiveElement, end: Step | None
) -> AlgebraicProof:
    """Add so many terms of the root z that the checker can tell the solution from all others."""
    z = _isolated_root(proof, system, generator, end)
    field, extension = system.field, system.field.polynomial(proof.extension)
    t, digits = field.ring.gen(Ball.TIME), z.precision
    while digits <= limits.EQUATION_PRECISION:
        candidate = dataclasses.replace(
            proof, root=_fraction(z.digits * t ** max(z.order, 0), t**0)
        )
        try:
            candidate.check_series(system)
        except Flaw:
            digits = 3 * digits // 2 + 1
        else:
            return candidate
        balls = ball_arithmetic(field, 3 * digits)
        for _ in range(2):  # Newton's method
            z = z.at_precision(3 * digits)
            jet = value_at(extension, Jet(z, {0: balls.one}), jet_arithmetic(balls))
            z = (z - jet.value * jet.slopes[0].inverse()).at_precision(digits)
    raise Unlucky


def find_algebraic_equation(
    given: StatedModel, end: Step, facts: Facts, deadline: Deadline
) -> ModelRecord:
    """Return the checked certificate."""
    if given.names.parameters != ("t",):
        raise NotApplicableError(
            "the algebraic equation needs weights that are numbers",
            "give the symbolic ones values with specialize(), or ask catalytic_equation()",
        )
    if sum(end) > limits.UNKNOWNS:
        raise limits.too_large("the distance of the end from the origin", limits.UNKNOWNS)
    side, pairs = _in_normal_form(find_pairs(given, facts, deadline))
    field, stated = pairs.field, (pairs.stated(pairs.invariants), pairs.stated(pairs.decoupling))
    system = Uniformiser(KernelCurve(pairs.model, field.flint), *stated)
    _, point = frame(given, end, side)
    precision, balls = _isolating_balls(system, deadline)
    constants, rng = coefficient_field(field.modulus), Random()

    def attempt() -> AlgebraicProof:
        plan = Guesser(system, balls, point, rng.place(constants), deadline).explore(rng)

        def recipe(place: Place) -> Search[list[Univariate]]:
            groups = Guesser(system, balls, point, place, deadline).solution(plan)
            yield work.PARI_CALL
            return [line(place.prime)([*map(int, c.coeffs())]) for group in groups for c in group]

        lifted = deadline.finish(lift(constants, recipe, rng, deadline))
        extension, values = _stated_solution(field, plan.generator, lifted)
        proof = AlgebraicProof(
            end, {}, side, *stated, extension, ({}, {}), tuple(values), precision
        )
        for completion in _with_root, _with_equation:
            proof = deadline.guard(partial(completion, proof, system, plan.generator, point))
        return proof

    while True:
        rng.leave_behind()
        try:
            record = ModelRecord(given, attempt())
        except Unlucky:
            deadline.tried["unlucky primes or points"] += 1
            continue
        deadline.tried["candidates that reached the exact check"] += 1
        if not flaw(record.check, deadline):
            return record
        rng.caution *= 2
