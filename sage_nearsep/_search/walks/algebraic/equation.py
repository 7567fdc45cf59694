"""Find the minimal polynomial of the series of the walks with one end.

There are three ways to a system for that series: one axis does not matter; invariants and a
decoupling exist; or they exist for the walks run backwards. Symbolic weights are scaled away first.
"""

import dataclasses
from collections.abc import Callable
from functools import partial

from ...._arith.elements import ball_arithmetic, exact_arithmetic
from ...._arith.failures import Flaw
from ...._arith.field import FlintFraction
from ...._arith.meter import Meter
from ...._arith.terms import X, Y
from ...._check.walks.algebraic.pairs import KernelCurve
from ...._check.walks.algebraic.quadrant import Axis, QuadrantSystem, summed_sides
from ...._check.walks.algebraic.uniformiser import Uniformiser
from ...._check.walks.frames import frame
from ...._check.walks.kinds import AlgebraicProof, CatalyticProof, HalfPlaneProof, Nature
from ...._check.walks.levels import normals_for_one_axis
from ...._check.walks.model import StatedModel
from ...._check.walks.record import ModelRecord
from ...._check.walks.steps import End, Step, inward_normals
from ...._runtime import limits
from ...._runtime.deadline import Deadline
from ....errors import NotApplicableError
from ..facts import Facts
from ..nature.rules import find_nature
from ..reach import require_walks
from .catalytic import find_catalytic_equation
from .pairs import OTHER_POLE, Pairs, find_pairs, first_term, require_names
from .scaling import scaled_equation
from .solved import UNSOLVED, solved

_PRECISION = 40  # at which a derivative that is not 0 is expected to show that


def _in_normal_form(pairs: Pairs) -> tuple[int, Pairs]:
    """Return the side that comes first, and the pairs as the checker takes them."""
    if any(pairs.has_other_small_root(pairs.decoupling[k][1], k) for k in (X, Y)):
        raise NotApplicableError(f"the decoupling {OTHER_POLE}", "catalytic_equation() still works")
    side = min(pairs.poles())
    if side == Y:
        f, g = pairs.decoupling
        of_x, of_y = pairs.invariants
        decoupling = (-g[0], g[1]), (-f[0], f[1])
        pairs = Pairs(pairs.model.mirrored(), pairs.field, (of_y, of_x), decoupling)

    # U begins with the coefficient 1 at x = 0, and it is 0 or infinite at y = 0.
    top, bottom = pairs.invariants[Y]
    value = top[0] / bottom[0] if bottom[0] else 0
    scale = ~first_term(pairs.invariants[X])
    u, v = (((above - below * value) * scale, below) for above, below in pairs.invariants)
    return side, pairs._replace(invariants=(u, v))


def _with_multiplicities(
    model: StatedModel, proof: AlgebraicProof, end: End | None
) -> AlgebraicProof:
    """At 1, the series of an axis may be a multiple root of its equation."""
    core = Uniformiser(KernelCurve(model, model.field()), proof.invariants, proof.decoupling)
    system = QuadrantSystem(model, core, end, proof.axes)
    precision = _PRECISION + 4 * sum(model.start)
    values = system.true_values(precision)
    balls = ball_arithmetic(system.field, precision)
    axes = []
    for side, axis in system.axes.items():
        terms = system.taylor(side, values, axis.degree + 1, balls)
        order = next((k for k, c in enumerate(terms) if c.excludes_zero()), None)
        if order is None:
            raise NotApplicableError(f"the catalytic equation vanishes at {'xy'[side]} = 1")
        axes.append(Axis(order, axis.equation))
    return dataclasses.replace(proof, axes=tuple(axes))


def _by_invariants(
    given: StatedModel, end: End, facts: Facts, deadline: Deadline, *, is_reversed: bool = False
) -> AlgebraicProof:
    own = given.reversed((end[X] or 0, end[Y] or 0)) if is_reversed else given
    side, pairs = _in_normal_form(find_pairs(own, facts, deadline))
    model, point = frame(given, end, side=side, is_reversed=is_reversed)
    if point and sum(c or 0 for c in point) > limits.UNKNOWNS:
        raise limits.too_large("the distance of the end from the origin", limits.UNKNOWNS)
    axes = []
    for k in summed_sides(point):
        along_axis = model.mirrored() if k else model
        record = facts.theorem(find_catalytic_equation, along_axis, deadline=deadline)
        axes.append(Axis(multiplicity=1, equation=record.proof_of(CatalyticProof)))
    proof = AlgebraicProof(
        end=end,
        side=side,
        invariants=pairs.stated(pairs.invariants),
        decoupling=pairs.stated(pairs.decoupling),
        axes=tuple(axes),
        reversed=int(is_reversed),
        **UNSOLVED,
    )
    if axes:
        proof = deadline.guard(partial(_with_multiplicities, model, proof, point))
    return solved(given, proof, deadline)


def _by_one_axis(model: StatedModel, end: End, deadline: Deadline) -> HalfPlaneProof:
    """Take the half-plane whose system has the fewest unknowns."""
    candidates = []
    reason = "both axes restrict the walks"
    for side in X, Y:
        for normal in normals_for_one_axis((model.mirrored() if side else model).steps):
            proof = HalfPlaneProof(end=end, side=side, normal=normal, **UNSOLVED)
            try:
                candidates.append((proof.system(model, Meter()).count, proof))
            except Flaw as objection:
                reason = str(objection)
    if not candidates:
        raise NotApplicableError(reason)
    _, simplest = min(candidates, key=lambda candidate: candidate[0])
    return solved(model, simplest, deadline)


def _for_numbers(
    model: StatedModel, end: End, facts: Facts, deadline: Deadline
) -> AlgebraicProof | HalfPlaneProof:
    """Try each way. The error is that of the way that suits the model."""
    ways: list[Callable[[Deadline], AlgebraicProof | HalfPlaneProof]] = [
        partial(_by_invariants, model, end, facts)
    ]
    if any(min(normal) <= 0 for normal in inward_normals(model.steps)):
        ways.insert(0, partial(_by_one_axis, model, end))
    if None not in end and max(c or 0 for c in end) < limits.DEGREE:
        ways.append(partial(_by_invariants, model, end, facts, is_reversed=True))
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
        nature = facts.theorem(find_nature, model, deadline=deadline).record.proof_of(Nature)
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
    proof = _by_invariants(model, (model.start[X] % model.strides[X], 0), facts, deadline)

    def in_extension() -> list[FlintFraction]:
        field, found = model.field(), []
        extension = field.polynomial(proof.extension)
        exact = exact_arithmetic(field, extension)
        values = [exact.scalar(*map(field.polynomial, value)) for value in proof.values[:-1]]
        slope = extension.derivative(X), extension**0
        for point in points:
            system = dataclasses.replace(proof, end=point).system(model, Meter())
            value = system.series(values, exact)
            bottom = field.homogeneous_value(field.coefficients(value.bottom, Y), slope)
            found.append((value.top, bottom))
        return found

    return proof, deadline.guard(in_extension)
