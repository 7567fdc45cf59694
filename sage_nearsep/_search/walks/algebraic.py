"""Find the minimal polynomial of the series of the walks with one end.

There are three ways to a system for that series: one axis does not matter; invariants and a
decoupling exist; or they exist for the walks run backwards. Symbolic weights are scaled away first.
"""

import dataclasses
import math
from collections.abc import Callable
from functools import partial

from ..._arith.elements import ball_arithmetic, exact_arithmetic
from ..._arith.failures import Flaw
from ..._arith.field import FlintFraction
from ..._arith.meter import Meter
from ..._arith.terms import X, Y
from ..._check.walks.frames import frame
from ..._check.walks.kinds import AlgebraicProof, CatalyticProof, HalfPlaneProof, Nature
from ..._check.walks.kinds.ends import Axis, QuadrantSystem, summed_sides
from ..._check.walks.levels import is_for_one_axis
from ..._check.walks.model import StatedModel
from ..._check.walks.pairs import KernelCurve
from ..._check.walks.record import ModelRecord
from ..._check.walks.steps import End, Step, inward_normals
from ..._check.walks.uniformiser import Uniformiser
from ..._runtime import limits
from ..._runtime.deadline import Deadline
from ...errors import NotApplicableError
from .catalytic import find_catalytic_equation
from .facts import Facts
from .nature import find_nature
from .pairs import OTHER_POLE, Pairs, find_pairs, first_term, require_names
from .reach import require_walks
from .scaling import scaled_equation
from .solving import UNSOLVED, solved

_PRECISION = 40  # at which a derivative that is not 0 is expected to show that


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


def _with_multiplicities(
    model: StatedModel, proof: AlgebraicProof, end: End | None
) -> AlgebraicProof:
    """At 1, the series of an axis may be a multiple root of its equation."""
    core = Uniformiser(KernelCurve(model, model.field()), proof.invariants, proof.decoupling)
    system, axes = QuadrantSystem(model, core, end, proof.axes), []
    precision = _PRECISION + 4 * sum(model.start)
    values, balls = system.true_values(precision), ball_arithmetic(system.field, precision)
    for side, axis in system.axes.items():
        degree = max(term.powers[0] for term in axis.equation.equation)
        terms = system.taylor(side, values, degree + 1, balls)
        if (order := next((k for k, c in enumerate(terms) if c.excludes_zero()), None)) is None:
            raise NotApplicableError(f"the catalytic equation vanishes at {'xy'[side]} = 1")
        axes.append(Axis(order, axis.equation))
    return dataclasses.replace(proof, axes=tuple(axes))


def _by_invariants(
    given: StatedModel, end: End, is_reversed: int, facts: Facts, deadline: Deadline
) -> AlgebraicProof:
    own = given.reversed((end[X] or 0, end[Y] or 0)) if is_reversed else given
    side, pairs = _in_normal_form(find_pairs(own, facts, deadline))
    model, point = frame(given, end, side, is_reversed)
    if point and sum(c or 0 for c in point) > limits.UNKNOWNS:
        raise limits.too_large("the distance of the end from the origin", limits.UNKNOWNS)
    axes = []
    for k in summed_sides(point):
        equation = facts.theorem(
            find_catalytic_equation, model.mirrored() if k else model, deadline=deadline
        )
        assert isinstance(equation.proof, CatalyticProof)
        axes.append(Axis(1, equation.proof))
    proof = AlgebraicProof(
        end=end,
        side=side,
        invariants=pairs.stated(pairs.invariants),
        decoupling=pairs.stated(pairs.decoupling),
        axes=tuple(axes),
        reversed=is_reversed,
        **UNSOLVED,
    )
    if axes:
        proof = deadline.guard(partial(_with_multiplicities, model, proof, point))
    return solved(given, proof, deadline)


def _by_one_axis(model: StatedModel, end: End, deadline: Deadline) -> HalfPlaneProof:
    """Take the half-plane whose system has the fewest unknowns."""
    candidates, reason = [], "both axes restrict the walks"
    for side in X, Y:
        for a, b in inward_normals((model.mirrored() if side else model).steps):
            if is_for_one_axis((a, b)):
                unit = math.gcd(a, b)
                proof = HalfPlaneProof(
                    end=end, side=side, normal=(a // unit, b // unit), **UNSOLVED
                )
                try:
                    candidates.append((proof.system(model, Meter()).count, proof))
                except Flaw as objection:
                    reason = str(objection)
    if not candidates:
        raise NotApplicableError(reason)
    return solved(model, min(candidates, key=lambda pair: pair[0])[1], deadline)


def _for_numbers(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> AlgebraicProof | HalfPlaneProof:
    """Try each way. The error is that of the way that suits the model."""
    ways: list[Callable[[Deadline], AlgebraicProof | HalfPlaneProof]] = [
        partial(_by_invariants, model, end, 0, facts)
    ]
    if any(min(normal) <= 0 for normal in inward_normals(model.steps)):
        ways.insert(0, partial(_by_one_axis, model, end))
    if None not in end and max(c or 0 for c in end) < limits.DEGREE:
        ways.append(partial(_by_invariants, model, end, 1, facts))
    errors = []
    for way in ways:
        try:
            return way(deadline)
        except NotApplicableError as error:
            errors.append(error)
    raise errors[0]


def find_algebraic_equation(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> ModelRecord:
    """Return the checked certificate."""
    require_names(model)
    try:
        if model.names.parameters == ("t",):
            return ModelRecord(model, _for_numbers(model, end, facts, deadline))
        solve = partial(_for_numbers, end=end, facts=facts, deadline=deadline)
        return scaled_equation(model, end, solve, deadline)
    except NotApplicableError as error:
        require_walks(model, end)
        nature = facts.theorem(find_nature, model, deadline=deadline).record.proof
        assert isinstance(nature, Nature)
        if not nature.answers.algebraic:
            raise
        rule = f"the series is algebraic, by rule {nature.proof.rules[0]}"
        raise NotApplicableError(
            f"{rule}, but the package cannot give its equation: {error.reason}", error.args[1]
        ) from None


def find_solution(
    model: StatedModel, points: tuple[Step, ...], facts: Facts, deadline: Deadline
) -> tuple[AlgebraicProof, list[FlintFraction]]:
    """Return a checked solution of the system of Lemma 31, and the series of some points in it.

    Their denominators are polynomials in t and in the root z, which is written as x.
    """
    if model.names.parameters != ("t",):
        raise NotApplicableError(
            "the solution needs weights that are numbers", "give them values with specialize()"
        )
    proof = _by_invariants(model, (model.start[X] % model.strides[X], 0), 0, facts, deadline)

    def in_extension() -> list[FlintFraction]:
        field, found = model.field(), []
        extension = field.polynomial(proof.extension)
        exact = exact_arithmetic(field, extension)
        values = [exact.scalar(*map(field.polynomial, value)) for value in proof.values[:-1]]
        slope = extension.derivative(X), extension**0
        for point in points:
            value = (
                dataclasses.replace(proof, end=point).system(model, Meter()).series(values, exact)
            )
            found.append(
                (value.top, field.homogeneous_value(field.coefficients(value.bottom, Y), slope))
            )
        return found

    return proof, deadline.guard(in_extension)
